//! Environments, which always have a name.

use std::collections::HashMap;

use mentre_outcome::Language;
use mentre_semantics_ref::term::Term;
use mentre_semantics_ref::{Bindings, Closure, Context, Denotable, JudgementForm, with_room};
use mentre_syntax::tree::Symbol;

use super::stores::location;
use super::{Notation, value};
use crate::line::{Line, Token, TokenKind};

/// A body in an environment has this many columns.
const BODY_WIDTH: usize = 24;

#[derive(Default)]
pub(super) struct Environments {
    names: HashMap<(Kind, Bindings), Token>,
    /// They are in the order in which they were named.
    named: Vec<(Kind, Bindings)>,
    meanings: HashMap<usize, Token>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Variables,
    Procedures,
}

impl Notation<'_> {
    /// eᵥ, or the one environment r of `lw` and `small`.
    pub fn variables(&mut self, context: &Context) -> Line {
        self.environment(Kind::Variables, &context.variables, context)
    }

    pub fn procedures(&mut self, context: &Context) -> Line {
        self.environment(Kind::Procedures, &context.procedures, context)
    }

    /// Those that stand before the ⊢ of a judgement.
    pub fn environments(&mut self, context: &Context) -> Vec<Line> {
        match (self.form, self.code.language) {
            (JudgementForm::States, _) => Vec::new(),
            (JudgementForm::Procedures, _) => vec![self.procedures(context)],
            (JudgementForm::Stores, Language::While) => {
                vec![self.variables(context), self.procedures(context)]
            }
            (JudgementForm::Stores, _) => vec![self.variables(context)],
        }
    }

    /// Whether a judgement would write different environments for the two.
    pub fn differ_in_environments(&self, left: &Context, right: &Context) -> bool {
        left.procedures != right.procedures
            || self.form == JudgementForm::Stores && left.variables != right.variables
    }

    /// What an environment maps a name to.
    pub fn denotable(&mut self, denotable: &Denotable, context: &Context) -> Line {
        match *denotable {
            Denotable::Location(place) => location(place),
            Denotable::Constant(ref known) => value(known, self.code.language),
            Denotable::Label(command) => self.phrase(Term::Phrase(command), BODY_WIDTH),
            Denotable::Closure(number) if self.has_meanings => self.meaning(number, context),
            Denotable::Closure(number) => {
                let closure = context.closure(number);
                let parameters = closure.routine.iter().flat_map(|routine| &routine.parameters);
                let mut parts: Vec<Line> =
                    parameters.map(|it| Token::name(self.code.name(it.symbol)).into()).collect();
                parts.push(self.phrase(Term::Phrase(closure.body), BODY_WIDTH));
                parts.extend(closure.variables.map(|kept| self.environment(Kind::Variables, &kept, context)));
                parts.extend(
                    closure.procedures.map(|kept| self.environment(Kind::Procedures, &kept, context)),
                );
                Line::tuple(parts)
            }
        }
    }

    /// [x ↦ v] after a map, which `lw` and `small` write [v/x].
    pub fn update(&self, key: Line, new: Line) -> Line {
        match self.code.language {
            Language::Lw | Language::Small => Line::of("[_/_]", [new, key]),
            Language::Nat => Line::of("[_ ← _]", [key, new]),
            Language::While | Language::L1 => Line::of("[_ ↦ _]", [key, new]),
        }
    }

    fn environment(&mut self, kind: Kind, bindings: &Bindings, context: &Context) -> Line {
        let key = (kind, bindings.clone());
        if let Some(name) = self.environments.names.get(&key) {
            return name.clone().into();
        }
        // The environment that a routine keeps is older than that which has the routine, so it is named first.
        let origin =
            bindings.iter().filter_map(closure_number).max().filter(|_| !self.has_meanings).and_then(
                |number| {
                    let Closure { variables, procedures, .. } = context.closure(number);
                    if kind == Kind::Variables { variables } else { procedures }
                },
            );
        if let Some(origin) = &origin {
            with_room(|| self.environment(kind, origin, context));
        }
        let base = self.nearest_environment(kind, bindings, origin);
        let letter = match (kind, self.code.language) {
            (Kind::Procedures, _) => "eₚ",
            (Kind::Variables, Language::While) => "eᵥ",
            (Kind::Variables, _) => "r",
        };
        let name = self.new_name(letter, 0);
        self.environments.names.insert(key.clone(), name.clone());
        self.environments.named.push(key);
        let shown = base.as_ref().map_or_else(|| bindings.iter().collect(), |base| additions(bindings, base));
        let entry = |(name, denotable): &(Symbol, Denotable)| {
            [Token::name(self.code.name(*name)).into(), with_room(|| self.denotable(denotable, context))]
        };
        let entries: Vec<[Line; 2]> = shown.into_iter().map(entry).collect();
        let definition = match base {
            Some(base) => {
                let base = Line::from(self.environments.names[&(kind, base)].clone());
                entries.into_iter().map(|[key, new]| self.update(key, new)).fold(base, Line::then)
            }
            None => {
                Line::of("[_]", [Line::joined(entries.into_iter().map(|it| Line::of("_ ↦ _", it)), ", ")])
            }
        };
        self.define(&name, definition);
        name.into()
    }

    /// Chooses an environment to define another by, unless that is short enough to be written out.
    fn nearest_environment(
        &self,
        kind: Kind,
        bindings: &Bindings,
        origin: Option<Bindings>,
    ) -> Option<Bindings> {
        const LONGEST_WRITTEN_OUT: usize = 4;
        const MOST_TRIED: usize = 8;
        if bindings.len() <= LONGEST_WRITTEN_OUT
            && bindings.iter().all(|entry| closure_number(entry).is_none())
        {
            return None;
        }
        let latest =
            self.environments.named.iter().rev().filter(|(other, _)| *other == kind).take(MOST_TRIED);
        let has = |name: Symbol| {
            bindings.binary_search_by_key(&self.code.name(name), |it| self.code.name(it.0)).is_ok()
        };
        let candidates = origin.into_iter().chain(latest.map(|(_, base)| base.clone()));
        let bases = candidates.filter(|base| base.iter().all(|entry| has(entry.0)));
        let (count, base) =
            bases.map(|base| (additions(bindings, &base).len(), base)).min_by_key(|(count, _)| *count)?;
        (count < bindings.len()).then_some(base)
    }

    /// The function g that a routine of `while` denotes. It takes the environments that it does not keep.
    fn meaning(&mut self, number: usize, context: &Context) -> Line {
        if let Some(name) = self.environments.meanings.get(&number) {
            return name.clone().into();
        }
        let name = self.new_name("g", 1);
        self.environments.meanings.insert(number, name.clone());
        let Closure { routine, body, variables, recursive_procedures, .. } = context.closure(number);
        let has_stores = self.form == JudgementForm::Stores;
        let letter = |text: &str| Line::formula(text);
        let (mut arguments, mut from_caller) = (Vec::new(), Vec::new());
        let mut kept = |kind, bindings: Option<Bindings>, letter: Line| match bindings {
            Some(bindings) => self.environment(kind, &bindings, context),
            None => from_caller.push_mut(letter).clone(),
        };
        let mut variables =
            if has_stores { kept(Kind::Variables, variables, letter("eᵥ")) } else { Line::default() };
        let procedures = kept(Kind::Procedures, recursive_procedures, letter("eₚ"));
        let start = letter(if has_stores { "sto" } else { "s" });
        let (mut memory, mut afterwards) = (start.clone(), Line::default());
        let parameters = routine.as_ref().map_or(&[][..], |routine| &routine.parameters);
        for (index, &parameter) in (1..).zip(parameters) {
            let nth = |text| match parameters.len() {
                1 => letter(text),
                _ => Token::new(TokenKind::Power(index), text).into(),
            };
            let name = Line::from(Token::name(self.code.name(parameter.symbol)));
            let is_result = parameter.mark == Some(mentre_syntax::tree::Mark::Result);
            if !has_stores {
                memory = memory.then(self.update(name.clone(), arguments.push_mut(nth("v")).clone()));
                afterwards = afterwards.then(Line::sentence(", and {} is restored", [name]));
                continue;
            }
            variables = variables.then(self.update(name, nth("l")));
            if self.code.passes_value(parameter) {
                memory = memory.then(self.update(nth("l"), arguments.push_mut(nth("v")).clone()));
                afterwards = afterwards.then(Line::sentence(", with {} new", [nth("l")]));
            } else if is_result {
                memory = memory.then(self.update(nth("l"), letter("0")));
                let argument = arguments.push_mut(nth("k")).clone();
                afterwards = afterwards
                    .then(Line::sentence(", with {} new and then copied to {}", [nth("l"), argument]));
            } else {
                arguments.push(nth("l"));
            }
        }
        let body = Line::of("𝒮⟦_⟧", [self.phrase(Term::Phrase(body), BODY_WIDTH)]);
        let left = [name.clone().into()].into_iter().chain(arguments).chain(from_caller).chain([start]);
        let right = [body, variables, procedures, memory].into_iter().filter(|part| !part.is_empty());
        self.legend.push(Line::of("_ = __", [Line::joined(left, " "), Line::joined(right, " "), afterwards]));
        name.into()
    }
}

fn closure_number((_, denotable): &(Symbol, Denotable)) -> Option<usize> {
    if let Denotable::Closure(number) = denotable { Some(*number) } else { None }
}

/// The entries that `base` lacks. Each of its names is among those of `bindings`, in the same order.
fn additions<'b>(bindings: &'b Bindings, base: &Bindings) -> Vec<&'b (Symbol, Denotable)> {
    let mut base = base.iter().peekable();
    bindings.iter().filter(|entry| base.next_if(|old| old.0 == entry.0) != Some(*entry)).collect()
}
