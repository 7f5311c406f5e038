//! The chain F⁰⊥ ⊑ F¹⊥ ⊑ … of one procedure, where F g = 𝒮⟦S⟧ e[p ↦ g].
//!
//! Fⁿ⊥ is defined at a state exactly if the body ends there with fewer than n calls of p under way at any time.

use std::cell::Cell as Counter;

use hashbrown::HashSet;
use mentre_outcome::{InputItem, Scope, Status};
use mentre_syntax::tree::{Mark, Symbol};

use super::approximation::{Chain, Fate, Feed, exceeded_at_start};
use super::surroundings::Declared;
use crate::halt::Halt;
use crate::natural::{Answer, Prover};
use crate::phrase::{Code, Parameter};
use crate::resources::memory::Charge;
use crate::state::State;
use crate::state::locals::Locals;
use crate::state::store::Cell;
use crate::value::{Location, Value};

/// All that a call depends on: the values of the variables that it can reach, and the position in the input.
type Entry = (Vec<Option<Value>>, usize);

impl Declared {
    /// Climbs the chain as far as F^`most`⊥, at the state in which [`Declared::variables`] have the `given` values.
    pub fn chain(&self, code: &Code, given: &[(Symbol, Value)], input: &[InputItem], most: u64) -> Chain {
        let (mut state, mut locals, items_read) = (State::start(code), Locals::default(), Counter::new(0));
        let routines = self.surroundings.declare(&mut state, &mut locals, given);
        let start = state.visible(&locals.environment);
        if let Some(fate) = exceeded_at_start(code, given) {
            return Chain { start, undefined_up_to: 0, fate, result: None };
        }
        let (environment, parameters) = (locals.environment.clone(), &self.routine.parameters);
        for parameter in parameters.iter().filter(|parameter| parameter.mark == Some(Mark::Result)) {
            state.update(environment.location(parameter.symbol), Value::Word(0));
        }
        let local: HashSet<Symbol> =
            parameters.iter().filter(|it| code.passes_value(**it)).map(|it| it.symbol).collect();
        let is_this = |location: &Location| matches!(&state.store[*location], Cell::Routine(routine, _) if routine.body == self.routine.body);
        let mut nesting = Nesting {
            routine: routines.into_iter().find(is_this).expect("it is among its own surroundings"),
            parameters,
            outer_cells: state.store.len() - parameters.len(),
            compares_entries: code.settings.scope == Scope::Static && local.len() == parameters.len(),
            items_read: &items_read,
            most,
            calls: Vec::new(),
            entries: HashSet::new(),
            deepest: 0,
            fate: None,
        };
        let (mut console, mut no_choices) = (Feed { input, items_read: &items_read }, |_| false);
        let mut on_scope = |state: &State, locals: &Locals| nesting.enter(state, locals);
        let mut prover = Prover::new(state, &mut console, &mut no_choices);
        prover.locals = locals;
        prover.on_scope = Some(&mut on_scope);
        let answer = prover.prove(self.routine.body, false);
        let end =
            prover.state.visible(&environment).iter().filter(|it| !local.contains(&it.0)).cloned().collect();
        let (fate, result) = match answer {
            Ok(Answer::Continue | Answer::Result(Value::Skip)) => (Fate::Defined(end), None),
            Ok(Answer::Value(value) | Answer::Result(value)) => (Fate::Defined(end), Some(value)),
            Ok(Answer::Jump(_) | Answer::Exit(_)) => (Fate::Left(end), None),
            Err(halt) => (nesting.fate.unwrap_or(Fate::Halted(*halt)), None),
        };
        Chain { start, undefined_up_to: nesting.deepest, fate, result }
    }
}

/// Follows the calls of one routine from within its body.
struct Nesting<'n> {
    routine: Location,
    parameters: &'n [Parameter],
    /// The cells before this number are those of the declarations around the routine.
    outer_cells: usize,
    /// Only under static scope and without aliases is an [`Entry`] all that a call depends on.
    compares_entries: bool,
    items_read: &'n Counter<usize>,
    most: u64,
    /// Each call under way has its number of open scopes.
    calls: Vec<(usize, Option<Entry>, Charge)>,
    entries: HashSet<Entry>,
    deepest: u64,
    /// This says why the body was stopped.
    fate: Option<Fate>,
}

impl Nesting<'_> {
    fn enter(&mut self, state: &State, locals: &Locals) -> Result<(), Halt> {
        let depth = locals.scopes.len();
        while let Some((_, entry, _)) = self.calls.pop_if(|(scopes, ..)| *scopes >= depth) {
            if let Some(entry) = entry {
                self.entries.remove(&entry);
            }
        }
        if locals.callee(state) != Some(self.routine) {
            return Ok(());
        }
        let entry = self.compares_entries.then(|| self.entry(state, locals));
        let is_repeated = entry.clone().is_some_and(|entry| !self.entries.insert(entry));
        let bytes = entry.as_ref().map_or(0, |(values, _)| 2 * size_of_val(&values[..]));
        self.calls.push((depth, entry, Charge::new(bytes)));
        self.deepest = self.deepest.max(self.calls.len() as u64);
        if is_repeated || self.deepest >= self.most {
            self.fate = Some(if is_repeated { Fate::Cycle } else { Fate::Open });
            return Err(Box::new(Status::Cancelled));
        }
        Ok(())
    }

    fn entry(&self, state: &State, locals: &Locals) -> Entry {
        let parameters =
            self.parameters.iter().map(|parameter| locals.environment.location(parameter.symbol));
        let value = |location| match &state.store[location] {
            Cell::Variable(value) => Some(value.clone()),
            _ => None,
        };
        (
            (0..self.outer_cells as u32).map(Location).chain(parameters).map(value).collect(),
            self.items_read.get(),
        )
    }
}
