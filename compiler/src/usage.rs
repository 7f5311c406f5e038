//! Usage analysis: what the whole text does with each name, whatever the scope.

use std::collections::HashMap;

use mentre_outcome::{Pass, Settings};
use mentre_syntax::tree::{Declaration, Definition, Kind, Program, Symbol};
use mentre_vm::{Tag, Tags};

use crate::scope::Key;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Usage {
    pub declarations: u32,
    /// The tags that its bindings can have at run time.
    pub kinds: Tags,
    pub is_assigned: bool,
}

#[derive(Debug)]
pub(crate) struct UsageAnalysis {
    usages: Vec<Usage>,
    /// The symbol of each name of the start state, if the text has it.
    pub start_symbols: Vec<Option<Symbol>>,
    /// A variable may be assigned under another name.
    pub has_aliases: bool,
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
                Kind::Numeral(_) | Kind::Truth(_) | Kind::Variable(_) | Kind::Input => {}
                Kind::Negate(_) | Kind::Not(_) | Kind::Chain { .. } | Kind::Apply(_) => {}
                Kind::Skip | Kind::Abort | Kind::Sequence { .. } | Kind::If { .. } => {}
                Kind::While { .. } | Kind::Repeat { .. } | Kind::Assert(_) | Kind::Or(_) => {}
                Kind::Par(_) | Kind::Print(_) | Kind::Goto(_) | Kind::Items(_) => {}
                Kind::Return(_) => {}
            }
            term.for_each_child(|child| {
                waiting.push((child, is_in_par || matches!(term.kind, Kind::Par(_))))
            });
        }
        analysis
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
        self.declare(Key::routine(symbol, program.language.traits()), tag.into());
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
