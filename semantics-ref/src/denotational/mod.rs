//! The machinery of the denotational semantics: its domains, and the approximations of a loop or a procedure.
//!
//! The equations are in `rules/while/denotational/`.

mod approximation;
mod recursion;
mod surroundings;

use std::rc::Rc;

use bumpalo::Bump;
use mentre_outcome::{Console, Outcome, Statistics};
use mentre_syntax::tree::Mark;

pub use self::approximation::{Chain, Fate};
pub use self::surroundings::{Declared, Loop};
use crate::halt::Halt;
use crate::phrase::{Code, Id, Routine};
use crate::resources::memory::{Charge, bytes_of, descend, has_room};
use crate::rule_set::Uses;
use crate::rules::r#while::denotational::{Denotations, RULES};
use crate::state::State;
use crate::state::environment::Environment;
use crate::state::store::Cell;
use crate::value::{Location, Value};

/// Env → (Store ↪ T × Store)
pub(crate) type Meaning<'d, T> = &'d dyn Fn(&Environment, &mut World<'d>) -> Result<T, Halt>;

/// A state transformer. It is the book's Env → (Store ↪ Store) where every flow is [`Flow::Next`].
pub(crate) type Transformer<'d> = Meaning<'d, Flow>;

/// Where control goes after a statement. After a `halt` it goes nowhere, so that is a [`Halt`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    Next,
    Break,
    Continue,
    /// The value is in [`World::result`].
    Return,
}

/// Extends an environment.
pub(crate) type Update<'d> = &'d dyn Fn(&mut Environment, &mut World<'d>) -> Result<(), Halt>;

/// (Value + Loc)* → (Store ↪ Store), with a [`World::result`]. It is also given the caller's environment, for dynamic scope.
pub(crate) type Procedure<'d> = Rc<dyn Fn(&Environment, Vec<Value>, &mut World<'d>) -> Result<(), Halt> + 'd>;

/// The store, with the input and the output.
pub(crate) struct World<'d> {
    pub state: State<'d>,
    pub console: &'d mut dyn Console,
    /// The meaning of each procedure is at the index of its location.
    procedures: Vec<Option<Procedure<'d>>>,
    /// The locations of the blocks and calls under way, innermost last.
    pub taken: Vec<Location>,
    /// What the last `return` has given, until its call takes it. [`Value::Skip`] stands for no result.
    pub result: Value,
    pub uses: Box<Uses>,
    charge: Charge,
}

/// Whether an approximation of a loop is defined at a store.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Approximated {
    Defined,
    /// It is defined, since the round was left by `break`, with the flow [`Flow::Next`], or by `return`.
    Left(Flow),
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
    world.state.outcome(ending.map(|_| None))
}

/// Gives meaning e sto, with room on the stack.
#[inline(never)]
pub(crate) fn apply<'d, T>(
    meaning: Meaning<'d, T>,
    e: &Environment,
    world: &mut World<'d>,
) -> Result<T, Halt> {
    if has_room() { meaning(e, world) } else { apply_on_new_segment(meaning, e, world) }
}

/// This is apart from [`apply`], so that the frame of that, which each level of a recursion has, stays small.
#[cold]
#[inline(never)]
fn apply_on_new_segment<'d, T>(
    meaning: Meaning<'d, T>,
    e: &Environment,
    world: &mut World<'d>,
) -> Result<T, Halt> {
    descend(world.state.allowance, move || meaning(e, world))
}

impl<'d> World<'d> {
    pub fn new(state: State<'d>, console: &'d mut dyn Console) -> Self {
        Self {
            state,
            console,
            procedures: Vec::new(),
            taken: Vec::new(),
            result: Value::Skip,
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

    /// Gives the location of each `res` parameter with that of its argument.
    #[inline(never)]
    pub fn bind_parameters(
        &mut self,
        e: &mut Environment,
        routine: &Routine,
        actuals: Vec<Value>,
    ) -> Box<[(Location, Location)]> {
        let mut copies = Vec::new();
        for (parameter, actual) in routine.parameters.iter().zip(actuals) {
            let location = match actual {
                Value::Location(argument) if parameter.mark == Some(Mark::Result) => {
                    copies.push_mut((self.take(Cell::Variable(Value::Word(0))), argument)).0
                }
                Value::Location(location) => location,
                value => self.take(Cell::Variable(value)),
            };
            e.names.bind(parameter.symbol, location);
        }
        copies.into()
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
            self.state.release(location);
            self.procedures.get_mut(location.0 as usize).map(Option::take);
        }
    }
}
