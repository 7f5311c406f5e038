//! Warns of the uses of names in `while` and `small` that get stuck if they are reached.

use std::collections::{HashMap, HashSet};

use mentre_outcome::{Language, Pass, Scope, Settings};

use super::{arguments, name_span};
use crate::names::is_typo_for;
use crate::tokens::spellings::{Dictionary, Vocabulary};
use crate::tree::{BuiltIn, Call, Declaration, Definition, Kind, Name, Program, Term};
use crate::{Diagnostic, MAX_DIAGNOSTICS, foreign_words, with_stack_room};

pub(super) fn warnings(program: &Program, settings: &Settings) -> Vec<Diagnostic> {
    let mut walk = Walk {
        language: program.language,
        settings,
        bindings: HashMap::new(),
        declared: Vec::new(),
        anywhere: HashSet::new(),
        level: 0,
        misuses: Vec::new(),
    };
    if program.language.traits().has_denotations {
        settings.start.iter().for_each(|(name, _)| walk.declare(name, None, NameKind::Variable));
    }
    walk.with_labels(program.body);
    let misuses = walk.misuses.iter().filter(|misuse| {
        !misuse.is_found_late
            || !misuse.wanted.kinds().any(|kind| walk.anywhere.contains(&(misuse.name.text, kind)))
    });
    misuses.take(MAX_DIAGNOSTICS).map(|misuse| walk.warning(misuse)).collect()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum NameKind {
    Variable,
    Constant,
    Parameter,
    Procedure(usize),
    Function(usize),
    Label,
}

#[derive(Clone, Copy)]
enum Use {
    Value,
    Location,
    Exactly(NameKind),
}

#[derive(Clone, Copy)]
struct NameInScope<'a> {
    kind: NameKind,
    /// A name of the start state has no declaration.
    declaration: Option<Name<'a>>,
    level: usize,
}

struct Misuse<'a> {
    name: Name<'a>,
    wanted: Use,
    binding: Option<NameInScope<'a>>,
    /// The run looks the name up in an environment that the text does not show, so any declaration may serve.
    is_found_late: bool,
}

struct Walk<'a> {
    language: Language,
    settings: &'a Settings,
    /// For each name, its declarations in scope, the innermost last.
    bindings: HashMap<&'a str, Vec<NameInScope<'a>>>,
    declared: Vec<&'a str>,
    anywhere: HashSet<(&'a str, NameKind)>,
    /// How many bodies and arguments around this place may run in another environment than they stand in.
    level: usize,
    misuses: Vec<Misuse<'a>>,
}

impl<'a> Walk<'a> {
    fn term(&mut self, term: &'a Term<'a>) {
        // In `while` every variable exists, and procedures have names of their own.
        let has_variables = self.language.traits().has_denotations;
        match term.kind {
            Kind::Variable(name) if has_variables => self.refer(name, Use::Value),
            Kind::Assign { target, .. } if has_variables => self.refer(target, Use::Location),
            Kind::Goto(label) => self.refer(label, Use::Exactly(NameKind::Label)),
            Kind::Call(call) => return self.call(call, NameKind::Procedure(call.arguments.len())),
            Kind::Apply(call) => return self.call(call, self.function(call.arguments.len())),
            Kind::Block { declarations, body } => {
                return self.scoped(false, |walk| {
                    let is_function =
                        |it: &Declaration| !has_variables && matches!(it.definition, Definition::Function(_));
                    declarations
                        .chunk_by(|one, next| is_function(one) && is_function(next))
                        .for_each(|run| walk.declarations(run));
                    walk.with_labels(body);
                });
            }
            Kind::Numeral(_)
            | Kind::Truth(_)
            | Kind::Variable(_)
            | Kind::Input
            | Kind::Negate(_)
            | Kind::Not(_)
            | Kind::Chain { .. } => {}
            Kind::Skip
            | Kind::Abort
            | Kind::Assign { .. }
            | Kind::Sequence { .. }
            | Kind::If { .. }
            | Kind::While { .. }
            | Kind::Repeat { .. }
            | Kind::Assert(_)
            | Kind::Or(_)
            | Kind::Par(_)
            | Kind::Print(_)
            | Kind::Read(_)
            | Kind::Labelled { .. }
            | Kind::Items(_)
            | Kind::Declare(_)
            | Kind::AssignElement { .. }
            | Kind::ReadElement(_)
            | Kind::Break
            | Kind::Continue
            | Kind::Halt
            | Kind::For { .. }
            | Kind::BuiltIn { .. }
            | Kind::Array(_)
            | Kind::Element(_)
            | Kind::Return(_) => {}
        }
        with_stack_room(|| term.for_each_child(|child| self.term(child)));
    }

    fn call(&mut self, call: &'a Call<'a>, callee: NameKind) {
        self.refer(call.callee, Use::Exactly(callee));
        self.scoped(self.settings.pass == Pass::Text, |walk| {
            call.arguments.iter().for_each(|argument| walk.term(argument))
        });
    }

    /// In `while` a function is a procedure, and any procedure may be called in an expression.
    fn function(&self, parameters: usize) -> NameKind {
        if self.language == Language::While {
            NameKind::Procedure(parameters)
        } else {
            NameKind::Function(parameters)
        }
    }

    /// Walks one declaration, or a run of functions that see each other.
    fn declarations(&mut self, run: &'a [Declaration<'a>]) {
        let has_variables = self.language.traits().has_denotations;
        let sees_itself = match run[0].definition {
            Definition::Procedure(_) => {
                !self.settings.dialect.no_recursion || self.settings.scope == Scope::Dynamic
            }
            Definition::Function(_) => true,
            Definition::Variable { .. } | Definition::Constant(_) => false,
        };
        if !sees_itself {
            run.iter().for_each(|declaration| self.definition(declaration));
        }
        for &Declaration { name, definition, .. } in run {
            let kind = match definition {
                Definition::Procedure(routine) => NameKind::Procedure(routine.parameters.len()),
                Definition::Function(routine) => self.function(routine.parameters.len()),
                Definition::Variable { .. } | Definition::Constant(_) if !has_variables => continue,
                Definition::Variable { .. } => NameKind::Variable,
                Definition::Constant(_) => NameKind::Constant,
            };
            self.declare(name.text, Some(name), kind);
        }
        if sees_itself {
            run.iter().for_each(|declaration| self.definition(declaration));
        }
    }

    fn definition(&mut self, declaration: &'a Declaration<'a>) {
        let (Definition::Procedure(routine) | Definition::Function(routine)) = declaration.definition else {
            if let Some(value) = declaration.term() {
                self.term(value);
            }
            return;
        };
        self.scoped(self.settings.scope == Scope::Dynamic, |walk| {
            if walk.language.traits().has_denotations {
                for parameter in routine.parameters {
                    walk.declare(parameter.name.text, Some(parameter.name), NameKind::Parameter);
                }
            }
            walk.with_labels(&routine.body);
        });
    }

    /// Walks the command of a block, a procedure or the program, with its labels in scope.
    fn with_labels(&mut self, command: &'a Term<'a>) {
        let mut waiting = if self.language.traits().has_labels { vec![command] } else { Vec::new() };
        while let Some(term) = waiting.pop() {
            if let Kind::Labelled { label, .. } = term.kind {
                self.declare(label.text, Some(label), NameKind::Label);
            }
            if !matches!(term.kind, Kind::Block { .. }) {
                term.for_each_child(|child| waiting.push(child));
            }
        }
        self.term(command);
    }

    fn scoped(&mut self, runs_elsewhere: bool, inside: impl FnOnce(&mut Self)) {
        let outside = self.declared.len();
        self.level += usize::from(runs_elsewhere);
        with_stack_room(|| inside(self));
        self.level -= usize::from(runs_elsewhere);
        for name in self.declared.drain(outside..) {
            self.bindings.get_mut(name).and_then(Vec::pop);
        }
    }

    fn declare(&mut self, name: &'a str, declaration: Option<Name<'a>>, kind: NameKind) {
        self.bindings.entry(name).or_default().push(NameInScope { kind, declaration, level: self.level });
        self.declared.push(name);
        self.anywhere.insert((name, kind));
    }

    fn refer(&mut self, name: Name<'a>, wanted: Use) {
        let binding = self.bindings.get(name.text).and_then(|bindings| bindings.last()).copied();
        if !binding.is_some_and(|binding| wanted.kinds().any(|kind| kind == binding.kind)) {
            let is_found_late = binding.map_or(0, |binding| binding.level) < self.level;
            self.misuses.push(Misuse { name, wanted, binding, is_found_late });
        }
    }

    fn warning(&self, &Misuse { name, wanted, binding, .. }: &Misuse) -> Diagnostic {
        let warning = |complaint| {
            Diagnostic::warning(
                name_span(name),
                format!("`{}` {complaint}, so the run is stuck if it gets here", name.text),
            )
        };
        let Some(binding) = binding else {
            let mut warning = warning("is not declared at this place".to_owned());
            warning.help.extend(self.hint(name.text, wanted));
            return warning;
        };
        let mut warning = warning(match (binding.kind, wanted) {
            (NameKind::Procedure(takes), Use::Exactly(NameKind::Procedure(given)))
            | (NameKind::Function(takes), Use::Exactly(NameKind::Function(given))) => {
                format!("takes {} but is given {given}", arguments(takes))
            }
            (kind, Use::Exactly(other)) => format!("is a {}, not a {}", kind.noun(), other.noun()),
            (kind, Use::Value) => format!("is a {}, not a value", kind.noun()),
            (kind, Use::Location) => format!("is a {}, not a variable", kind.noun()),
        });
        warning.related.extend(binding.declaration.map(|name| (name_span(name), "declared here".to_owned())));
        warning
    }

    fn hint(&self, name: &str, wanted: Use) -> Option<String> {
        if wanted.kinds().any(|kind| self.anywhere.contains(&(name, kind))) {
            return Some(match self.settings.dialect.no_recursion {
                true => {
                    "it is declared later or elsewhere; under `--no-recursion` a `proc` does not see itself"
                        .into()
                }
                false => "it is declared later, or in a block that does not reach here".into(),
            });
        }
        if self.language == Language::While && BuiltIn::named(name).is_some() {
            return Some("the built-in function of that name stands only in an expression".into());
        }
        if let Some(missing) =
            foreign_words::missing_feature(name, self.language).filter(|_| matches!(wanted, Use::Exactly(_)))
        {
            return Some(missing.hint.into());
        }
        let declared =
            self.anywhere.iter().map(|&(other, _)| other).filter(|other| is_typo_for(name, other)).min();
        let mut keywords =
            Dictionary::of(self.language, Vocabulary::Lenient).keywords().map(|(keyword, _)| keyword);
        let built_in = || {
            BuiltIn::ALL
                .map(BuiltIn::name)
                .into_iter()
                .find(|other| self.language == Language::While && is_typo_for(name, other))
        };
        let other = declared
            .or_else(built_in)
            .or_else(|| keywords.find(|keyword| name.len() > 3 && is_typo_for(name, keyword)))?;
        Some(format!("did you mean `{other}`?"))
    }
}

impl Use {
    fn kinds(self) -> impl Iterator<Item = NameKind> {
        let (fixed, exact): (&[NameKind], _) = match self {
            Self::Value => (&[NameKind::Variable, NameKind::Parameter, NameKind::Constant], None),
            Self::Location => (&[NameKind::Variable, NameKind::Parameter], None),
            Self::Exactly(kind) => (&[], Some(kind)),
        };
        fixed.iter().copied().chain(exact)
    }
}

impl NameKind {
    fn noun(self) -> &'static str {
        match self {
            Self::Variable => "variable",
            Self::Constant => "constant",
            Self::Parameter => "parameter",
            Self::Procedure(_) => "procedure",
            Self::Function(_) => "function",
            Self::Label => "label",
        }
    }
}
