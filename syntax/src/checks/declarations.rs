//! `while` and `small`: uses of names that get stuck if they are reached.

use std::collections::{HashMap, HashSet};

use mentre_outcome::{Language, Pass, Scope, Settings};

use super::{arguments, place};
use crate::names::is_slip_for;
use crate::tokens::spellings::{Dictionary, Vocabulary};
use crate::tree::{Call, Declaration, Definition, Kind, Name, Program, Term};
use crate::{Diagnostic, MAX_DIAGNOSTICS, deeper, foreign_words};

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
    if program.language == Language::Small {
        settings.start.iter().for_each(|(name, _)| walk.declare(name, None, Meaning::Variable));
    }
    walk.with_labels(program.body);
    let misuses = walk.misuses.iter().filter(|misuse| {
        !misuse.is_found_late
            || !misuse.wanted.meanings().any(|meaning| walk.anywhere.contains(&(misuse.name.text, meaning)))
    });
    misuses.take(MAX_DIAGNOSTICS).map(|misuse| walk.warning(misuse)).collect()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Meaning {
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
    Exactly(Meaning),
}

#[derive(Clone, Copy)]
struct Binding<'a> {
    meaning: Meaning,
    /// None for a name of the start state.
    declaration: Option<Name<'a>>,
    level: usize,
}

struct Misuse<'a> {
    name: Name<'a>,
    wanted: Use,
    binding: Option<Binding<'a>>,
    /// The run looks the name up in an environment that the text does not show, so any declaration may serve.
    is_found_late: bool,
}

struct Walk<'a> {
    language: Language,
    settings: &'a Settings,
    /// For each name, its declarations in scope, the innermost last.
    bindings: HashMap<&'a str, Vec<Binding<'a>>>,
    declared: Vec<&'a str>,
    anywhere: HashSet<(&'a str, Meaning)>,
    /// How many bodies and arguments around this place may run in another environment than they stand in.
    level: usize,
    misuses: Vec<Misuse<'a>>,
}

impl<'a> Walk<'a> {
    fn term(&mut self, term: &'a Term<'a>) {
        // In `while` every variable exists, and procedures have names of their own.
        let has_variables = self.language == Language::Small;
        match term.kind {
            Kind::Variable(name) if has_variables => self.refer(name, Use::Value),
            Kind::Assign { target, .. } if has_variables => self.refer(target, Use::Location),
            Kind::Goto(label) => self.refer(label, Use::Exactly(Meaning::Label)),
            Kind::Call(call) => return self.call(call, Meaning::Procedure(call.arguments.len())),
            Kind::Apply(call) => return self.call(call, Meaning::Function(call.arguments.len())),
            Kind::Block { declarations, body } => {
                return self.scoped(false, |walk| {
                    declarations.iter().for_each(|declaration| walk.declaration(declaration));
                    walk.with_labels(body);
                });
            }
            _ => {}
        }
        deeper(|| term.for_each_child(|child| self.term(child)));
    }

    fn call(&mut self, call: &'a Call<'a>, callee: Meaning) {
        self.refer(call.callee, Use::Exactly(callee));
        self.scoped(self.settings.pass == Pass::Text, |walk| {
            call.arguments.iter().for_each(|argument| walk.term(argument))
        });
    }

    fn declaration(&mut self, declaration: &'a Declaration<'a>) {
        let (name, is_small) = (declaration.name, self.language == Language::Small);
        let (meaning, routine) = match declaration.definition {
            Definition::Procedure(routine) => (Meaning::Procedure(routine.parameters.len()), routine),
            Definition::Function(routine) => (Meaning::Function(routine.parameters.len()), routine),
            _ if !is_small => return,
            definition => {
                declaration.term().into_iter().for_each(|value| self.term(value));
                let is_constant = matches!(definition, Definition::Constant(_));
                return self.declare(
                    name.text,
                    Some(name),
                    if is_constant { Meaning::Constant } else { Meaning::Variable },
                );
            }
        };
        self.declare(name.text, Some(name), meaning);
        self.scoped(self.settings.scope == Scope::Dynamic, |walk| {
            for parameter in routine.parameters.iter().filter(|_| is_small) {
                walk.declare(parameter.name.text, Some(parameter.name), Meaning::Parameter);
            }
            walk.with_labels(&routine.body);
        });
    }

    /// Walks the command of a block, a procedure or the program, with its labels in scope.
    fn with_labels(&mut self, command: &'a Term<'a>) {
        let mut waiting = if self.language == Language::Small { vec![command] } else { Vec::new() };
        while let Some(term) = waiting.pop() {
            if let Kind::Labelled { label, .. } = term.kind {
                self.declare(label.text, Some(label), Meaning::Label);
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
        deeper(|| inside(self));
        self.level -= usize::from(runs_elsewhere);
        for name in self.declared.drain(outside..) {
            self.bindings.get_mut(name).and_then(Vec::pop);
        }
    }

    fn declare(&mut self, name: &'a str, declaration: Option<Name<'a>>, meaning: Meaning) {
        self.bindings.entry(name).or_default().push(Binding { meaning, declaration, level: self.level });
        self.declared.push(name);
        self.anywhere.insert((name, meaning));
    }

    fn refer(&mut self, name: Name<'a>, wanted: Use) {
        let binding = self.bindings.get(name.text).and_then(|bindings| bindings.last()).copied();
        if !binding.is_some_and(|binding| wanted.meanings().any(|meaning| meaning == binding.meaning)) {
            let is_found_late = binding.map_or(0, |binding| binding.level) < self.level;
            self.misuses.push(Misuse { name, wanted, binding, is_found_late });
        }
    }

    fn warning(&self, &Misuse { name, wanted, binding, .. }: &Misuse) -> Diagnostic {
        let warning = |complaint| {
            Diagnostic::warning(
                place(name),
                format!("`{}` {complaint}, so the run is stuck if it gets here", name.text),
            )
        };
        let Some(binding) = binding else {
            let mut warning = warning("is not declared at this place".to_owned());
            warning.help.extend(self.way_out(name.text, wanted));
            return warning;
        };
        let mut warning = warning(match (binding.meaning, wanted) {
            (Meaning::Procedure(takes), Use::Exactly(Meaning::Procedure(given)))
            | (Meaning::Function(takes), Use::Exactly(Meaning::Function(given))) => {
                format!("takes {} but is given {given}", arguments(takes))
            }
            (meaning, Use::Exactly(other)) => format!("is a {}, not a {}", meaning.noun(), other.noun()),
            (meaning, Use::Value) => format!("is a {}, not a value", meaning.noun()),
            (meaning, Use::Location) => format!("is a {}, not a variable", meaning.noun()),
        });
        warning.related.extend(binding.declaration.map(|name| (place(name), "declared here".to_owned())));
        warning
    }

    fn way_out(&self, name: &str, wanted: Use) -> Option<String> {
        if wanted.meanings().any(|meaning| self.anywhere.contains(&(name, meaning))) {
            return Some("it is declared later, or in a block that does not reach here".into());
        }
        if let Some(lack) =
            foreign_words::lack(name, self.language).filter(|_| matches!(wanted, Use::Exactly(_)))
        {
            return Some(lack.way_out.into());
        }
        let declared =
            self.anywhere.iter().map(|&(other, _)| other).filter(|other| is_slip_for(name, other)).min();
        let mut keywords =
            Dictionary::of(self.language, Vocabulary::Lenient).keywords().map(|(keyword, _)| keyword);
        let other =
            declared.or_else(|| keywords.find(|keyword| name.len() > 3 && is_slip_for(name, keyword)))?;
        Some(format!("did you mean `{other}`?"))
    }
}

impl Use {
    fn meanings(self) -> impl Iterator<Item = Meaning> {
        let (fixed, exact): (&[Meaning], _) = match self {
            Self::Value => (&[Meaning::Variable, Meaning::Parameter, Meaning::Constant], None),
            Self::Location => (&[Meaning::Variable, Meaning::Parameter], None),
            Self::Exactly(meaning) => (&[], Some(meaning)),
        };
        fixed.iter().copied().chain(exact)
    }
}

impl Meaning {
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
