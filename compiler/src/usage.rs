//! Usage analysis: what the whole text does with each name, whatever the scope.

use std::collections::{BTreeMap, HashMap};

use mentre_outcome::{Pass, Settings};
use mentre_syntax::tree::{Declaration, Definition, Kind, Mark, Parameter, Program, Symbol, Term};
use mentre_vm::{Tag, Tags};

use crate::scope::Key;
use crate::static_scope::{StaticScope, Visited};
use crate::with_stack_room;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Usage {
    pub declarations: u32,
    /// The tags that its bindings can have at run time.
    pub kinds: Tags,
    pub is_assigned: bool,
    /// Some routine of this name has a `return` with a result, and some may end without one.
    pub gives_result: bool,
    pub may_lack_result: bool,
}

#[derive(Debug)]
pub(crate) struct UsageAnalysis {
    usages: Vec<Usage>,
    /// The symbol of each name of the start state, if the text has it.
    pub start_symbols: Vec<Option<Symbol>>,
    /// A variable may be assigned under another name.
    pub has_aliases: bool,
    /// For each routine's name and each position, whether some parameter there is passed by value, and some otherwise.
    modes: BTreeMap<(Key, usize), [bool; 2]>,
    /// A procedure may run as part of a side of a `par`.
    pub has_call_in_par: bool,
}

impl UsageAnalysis {
    pub fn of(program: &Program, settings: &Settings) -> Self {
        let symbols: HashMap<&str, u32> = program.symbols.iter().copied().zip(0..).collect();
        let mut analysis = Self {
            usages: vec![Usage::default(); Key::count(program.symbols.len())],
            start_symbols: settings
                .start
                .iter()
                .map(|(name, _)| symbols.get(&name[..]).copied().map(Symbol))
                .collect(),
            has_aliases: false,
            modes: BTreeMap::new(),
            has_call_in_par: false,
        };
        if program.language.traits().has_denotations {
            for symbol in analysis.start_symbols.clone().into_iter().flatten() {
                analysis.declare(Key::variable(symbol), Tag::Address.into());
            }
        }
        let mut waiting = vec![(program.body, false)];
        while let Some((term, is_in_par)) = waiting.pop() {
            match term.kind {
                Kind::Assign { target, .. } | Kind::Read(target) => {
                    analysis.usages[Key::variable(target.symbol).index()].is_assigned = true;
                }
                Kind::Block { declarations, .. } => {
                    declarations.iter().for_each(|declaration| analysis.note(declaration, program, settings));
                }
                Kind::Declare(declaration) => analysis.note(declaration, program, settings),
                Kind::Labelled { label, .. } => {
                    analysis.declare(Key::variable(label.symbol), Tag::Label.into())
                }
                Kind::Call(call) => {
                    analysis.has_aliases |= settings.pass != Pass::Value && !call.arguments.is_empty();
                    analysis.has_call_in_par |= is_in_par;
                }
                Kind::Apply(_) => {
                    analysis.has_aliases |=
                        settings.pass != Pass::Value && program.language.traits().calls_any_routine;
                }
                Kind::Numeral(_) | Kind::Truth(_) | Kind::Variable(_) | Kind::Input => {}
                Kind::Negate(_) | Kind::Not(_) | Kind::Chain { .. } | Kind::BuiltIn { .. } => {}
                Kind::Array(_) | Kind::Element(_) | Kind::AssignElement { .. } | Kind::ReadElement(_) => {}
                Kind::Skip | Kind::Abort | Kind::Sequence { .. } | Kind::If { .. } => {}
                Kind::While { .. } | Kind::Repeat { .. } | Kind::Assert(_) | Kind::Or(_) => {}
                Kind::Par(_) | Kind::Print(_) | Kind::Goto(_) | Kind::Items(_) => {}
                Kind::Return(_) | Kind::For { .. } | Kind::Break | Kind::Continue | Kind::Halt => {}
            }
            term.for_each_child(|child| {
                waiting.push((child, is_in_par || matches!(term.kind, Kind::Par(_))))
            });
        }
        if program.language.traits().calls_any_routine {
            analysis.note_results(program);
        }
        analysis
    }

    /// The positions at which routines of one name differ in whether they take an argument by value.
    pub fn positions_with_mixed_modes(&self, key: Key) -> impl Iterator<Item = usize> {
        let positions = self.modes.range((key, 0)..=(key, usize::MAX));
        positions.filter(|&(_, &seen)| seen == [true; 2]).map(|(&(_, position), _)| position)
    }

    /// Whether the routines of this name take the argument at this position by value, if any takes one there.
    pub fn is_by_value(&self, key: Key, position: usize) -> Option<bool> {
        self.modes.get(&(key, position)).map(|&[by_value, _]| by_value)
    }

    fn note_results(&mut self, program: &Program) {
        let index = |symbol| Key::routine(symbol, program.language.traits()).index();
        StaticScope::walk(program, |visited, scope| match visited {
            Visited::Term(term) => {
                if let (Kind::Return(result), Some(routine)) = (term.kind, scope.routine) {
                    self.usages[index(routine)].gives_result |= result.is_some();
                    self.usages[index(routine)].may_lack_result |= result.is_none();
                }
            }
            Visited::Declaration(Declaration { name, definition, .. }) => {
                if let Definition::Procedure(routine) | Definition::Function(routine) = definition {
                    self.usages[index(name.symbol)].may_lack_result |= !never_ends_normally(&routine.body);
                }
            }
        });
    }

    pub fn of_name(&self, key: Key) -> Usage {
        self.usages[key.index()]
    }

    fn note(&mut self, declaration: &Declaration, program: &Program, settings: &Settings) {
        let symbol = declaration.name.symbol;
        let (routine, tag) = match declaration.definition {
            Definition::Variable { .. } => return self.declare(Key::variable(symbol), Tag::Address.into()),
            Definition::Constant(_) => return self.declare(Key::variable(symbol), Tags::STORABLE),
            Definition::Procedure(routine) => (routine, Tag::Procedure),
            Definition::Function(routine) => (routine, Tag::Function),
        };
        let key = Key::routine(symbol, program.language.traits());
        self.declare(key, tag.into());
        for (position, parameter) in routine.parameters.iter().enumerate() {
            let is_by_value = passing_mode(parameter, settings) == Pass::Value;
            self.modes.entry((key, position)).or_default()[usize::from(!is_by_value)] = true;
            self.has_aliases |= parameter.mark.is_some() && !is_by_value;
        }
        let kinds = match settings.pass {
            Pass::Reference if program.language.traits().has_denotations => Tags::STORABLE.with(Tag::Address),
            Pass::Name | Pass::Text => Tag::Thunk.into(),
            Pass::Value | Pass::Reference | Pass::ValueResult => Tag::Address.into(),
        };
        routine
            .parameters
            .iter()
            .for_each(|parameter| self.declare(Key::variable(parameter.name.symbol), kinds));
    }

    fn declare(&mut self, key: Key, kinds: Tags) {
        let usage = &mut self.usages[key.index()];
        usage.declarations += 1;
        usage.kinds = usage.kinds | kinds;
    }
}

/// What a call hands over for the parameter. For a `res` parameter that is the address to copy back to.
pub(crate) fn passing_mode(parameter: &Parameter, settings: &Settings) -> Pass {
    match parameter.mark {
        None => settings.pass,
        Some(Mark::Value) => Pass::Value,
        Some(Mark::Result | Mark::Reference) => Pass::Reference,
    }
}

/// Whether its form alone shows that control never comes to the end of a statement outside every loop.
fn never_ends_normally(statement: &Term) -> bool {
    with_stack_room(|| {
        if let Kind::Sequence { items, .. } = statement.kind {
            items.iter().any(never_ends_normally)
        } else if let Kind::If { arms, otherwise: Some(otherwise) } = statement.kind {
            arms.iter().map(|arm| &arm.then).chain([otherwise]).all(never_ends_normally)
        } else if let Kind::Block { body, .. } = statement.kind {
            never_ends_normally(body)
        } else {
            matches!(statement.kind, Kind::Return(_) | Kind::Halt | Kind::Abort)
        }
    })
}
