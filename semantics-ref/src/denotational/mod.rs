//! The machinery of the denotational semantics: its domains, and the approximations of a loop.
//!
//! The equations are in `rules/while/denotational.rs`.

mod approximation;
mod surroundings;

use std::rc::Rc;

use bumpalo::Bump;
use mentre_outcome::{Console, Outcome, Statistics};

pub use self::approximation::{Chain, Fate};
pub use self::surroundings::Loop;
use crate::halt::Halt;
use crate::phrase::{Code, Id, Routine};
use crate::resources::memory::{Charge, bytes_of, descend};
use crate::rule_set::Uses;
use crate::rules::r#while::denotational::{Denotations, RULES};
use crate::state::State;
use crate::state::environment::Environment;
use crate::state::store::Cell;
use crate::value::{Location, Value};

/// A state transformer: Env → (Store ↪ Store)
pub(crate) type Transformer<'d> = &'d dyn Fn(&Environment, &mut World<'d>) -> Result<(), Halt>;

/// Env → (Store → 𝔹)
pub(crate) type Predicate<'d> = &'d dyn Fn(&Environment, &State) -> Result<bool, Halt>;

/// Extends an environment.
pub(crate) type Update<'d> = &'d dyn Fn(&mut Environment, &mut World<'d>) -> Result<(), Halt>;

/// (ℤ + Loc)* → (Store ↪ Store). It is also given the caller's environment, for dynamic scope.
pub(crate) type Procedure<'d> = Rc<dyn Fn(&Environment, Vec<Value>, &mut World<'d>) -> Result<(), Halt> + 'd>;

/// The store, with the input and the output.
pub(crate) struct World<'d> {
    pub state: State<'d>,
    pub console: &'d mut dyn Console,
    /// The meaning of each procedure is at the index of its location.
    procedures: Vec<Option<Procedure<'d>>>,
    /// The locations of the blocks and calls under way, innermost last.
    pub taken: Vec<Location>,
    pub uses: Box<Uses>,
    charge: Charge,
}

/// Whether an approximation of a loop is defined at a store.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Approximated {
    Defined,
    /// ⊥ was applied, to the store as it now is.
    Bottom,
}

pub(crate) fn bottom(_: &mut World) -> Approximated {
    Approximated::Bottom
}

pub(crate) fn run(code: &Code, console: &mut dyn Console, statistics: &mut Statistics) -> Outcome {
    let arena = Bump::new();
    let program = Denotations { code, arena: &arena }.statement(code.root);
    let mut world = World::new(State::start(code), console);
    let ending = program(&Environment::default(), &mut world);
    world.uses.report(&RULES, statistics);
    world.state.outcome(ending.map(|()| None))
}

/// Gives meaning e sto, with room on the stack.
#[inline(never)]
pub(crate) fn apply<'d>(
    meaning: Transformer<'d>,
    e: &Environment,
    world: &mut World<'d>,
) -> Result<(), Halt> {
    descend(world.state.allowance, move || meaning(e, world))
}

impl<'d> World<'d> {
    pub fn new(state: State<'d>, console: &'d mut dyn Console) -> Self {
        Self {
            state,
            console,
            procedures: Vec::new(),
            taken: Vec::new(),
            uses: Box::default(),
            charge: Charge::default(),
        }
    }

    /// e p
    #[inline(never)]
    pub fn callee(&self, e: &Environment, call: Id) -> Result<Procedure<'d>, Halt> {
        let location = self.state.callee(e, call)?.location;
        Ok(self.procedures[location.0 as usize].clone().expect("it has been declared"))
    }

    #[inline(never)]
    pub fn bind_parameters(&mut self, e: &mut Environment, routine: &Routine, actuals: Vec<Value>) {
        for (&(parameter, _), actual) in routine.parameters.iter().zip(actuals) {
            let location = match actual {
                Value::Location(location) => location,
                value => self.take(Cell::Variable(value)),
            };
            e.names.bind(parameter, location);
        }
    }

    pub fn define(&mut self, location: Location, procedure: Procedure<'d>) {
        self.procedures.resize(self.state.store.len(), None);
        self.procedures[location.0 as usize] = Some(procedure);
        self.charge.set(bytes_of(&self.procedures) + bytes_of(&self.taken));
    }

    /// Gives a new location, for as long as the innermost block or call lasts.
    pub fn take(&mut self, cell: Cell) -> Location {
        *self.taken.push_mut(self.state.store.allocate(cell))
    }

    /// Releases all locations but the first `kept` that were taken.
    #[inline(never)]
    pub fn release(&mut self, kept: usize) {
        for location in self.taken.drain(kept..).rev() {
            self.state.store.release(location);
            self.procedures.get_mut(location.0 as usize).map(Option::take);
        }
    }
}
