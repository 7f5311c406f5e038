//! The current environment, and the blocks and calls that it will be restored from.

use std::rc::Rc;

use mentre_syntax::tree::{Symbol, Type};

use crate::phrase::{Definition, Id, Phrase, Routine};
use crate::resources::memory::{Charge, bytes_of};
use crate::state::State;
use crate::state::environment::Environment;
use crate::state::store::{Cell, Landing};
use crate::value::{Location, Value};

#[derive(Clone, Debug, Default)]
pub(crate) struct Locals {
    pub environment: Environment,
    pub scopes: Vec<OpenScope>,
    pub bindings: Vec<Binding>,
    charge: Charge,
}

/// A block or a call that is under way.
#[derive(Clone, Debug)]
pub(crate) struct OpenScope {
    pub(super) outer: Environment,
    pub first_binding: usize,
    /// The call, or the use of a by-name or by-text parameter, that opened it. A block has none.
    pub call: Option<Id>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub symbol: Symbol,
    pub location: Location,
    pub ownership: Ownership,
}

/// What becomes of a binding's location when its scope ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ownership {
    /// The location is released.
    Owned,
    /// The location stays, since it is that of an argument by reference.
    Borrowed,
    /// The location is released after its value has gone to this argument.
    CopiedTo(Location),
}

impl Locals {
    pub fn within(environment: Environment) -> Self {
        Self { environment, ..Self::default() }
    }

    pub fn open_block(&mut self) {
        self.open(self.environment.clone(), None);
    }

    pub fn open(&mut self, inner: Environment, call: Option<Id>) {
        let outer = std::mem::replace(&mut self.environment, inner);
        self.scopes.push(OpenScope { outer, first_binding: self.bindings.len(), call });
        self.charge.set(bytes_of(&self.scopes) + bytes_of(&self.bindings));
    }

    /// Ends the innermost scope in the normal way.
    pub fn close(&mut self, state: &mut State) {
        for binding in self.bindings_of(self.scopes.len() - 1) {
            if let Ownership::CopiedTo(argument) = binding.ownership {
                state.store[argument] = state.store[binding.location].clone();
            }
        }
        self.abandon(state);
    }

    /// Ends the innermost scope and copies nothing back.
    pub fn abandon(&mut self, state: &mut State) {
        let scope = self.scopes.pop().expect("a scope is open");
        for binding in self.bindings.drain(scope.first_binding..).rev() {
            if binding.ownership != Ownership::Borrowed {
                state.release(binding.location);
            }
        }
        if scope.call.is_some() {
            state.end_call();
        }
        self.environment = scope.outer;
    }

    /// The environment around an open scope, or the present one if there are not so many.
    pub fn environment_outside(&self, scope: usize) -> &Environment {
        self.scopes.get(scope).map_or(&self.environment, |scope| &scope.outer)
    }

    pub fn bindings_of(&self, scope: usize) -> &[Binding] {
        let end = self.scopes.get(scope + 1).map_or(self.bindings.len(), |inner| inner.first_binding);
        &self.bindings[self.scopes[scope].first_binding..end]
    }

    /// The name that a location was made for.
    pub fn owner(&self, location: Location) -> Symbol {
        let is_owner =
            |binding: &&Binding| binding.location == location && binding.ownership != Ownership::Borrowed;
        self.bindings.iter().rfind(is_owner).map_or(Symbol(location.0), |binding| binding.symbol)
    }

    pub fn bind(&mut self, symbol: Symbol, location: Location, ownership: Ownership) {
        self.environment.names.bind(symbol, location);
        self.bindings.push(Binding { symbol, location, ownership });
    }

    /// Carries out a [`Phrase::Declare`] whose expression, if it has one, has given `value`.
    pub fn declare(&mut self, state: &mut State, declaration: &Phrase, value: Option<Value>) -> Location {
        let Phrase::Declare { name, definition, is_outermost, .. } = declaration else {
            unreachable!("only a declaration declares")
        };
        let symbol = name.symbol;
        let location = if *is_outermost { Location(symbol.0) } else { state.store.allocate(Cell::Unbound) };
        if let Definition::Routine(routine) = definition {
            state.record_routine(location, routine, &self.environment);
            if state.code.conventions.has_procedure_environment {
                self.declare_procedure(state, symbol, location, routine);
                return location;
            }
        }
        if !is_outermost {
            self.bind(symbol, location, Ownership::Owned);
        } else if state.store.ledger.is_some() {
            // The environment that is shown for a function's body must lack the globals that come after it.
            self.environment.names.bind(symbol, location);
        }
        state.store[location] = match (definition, value) {
            (Definition::Routine(routine), _) => Cell::Routine(routine.clone(), self.environment.clone()),
            (Definition::Constant(_), Some(value)) => Cell::Constant(value),
            (_, Some(value)) => Cell::Variable(value),
            (Definition::Variable { ty: Some(ty), .. }, None) => Cell::Unset(*ty),
            (_, None) => Cell::Unset(Type::Int),
        };
        location
    }

    /// The last of some consecutive functions gives its environment to all of them, so that they see each other.
    fn declare_procedure(
        &mut self,
        state: &mut State,
        symbol: Symbol,
        location: Location,
        routine: &Rc<Routine>,
    ) {
        let without_itself = (!state.sees_itself(routine)).then(|| self.environment.clone());
        self.environment.procedures.bind(symbol, location);
        self.bindings.push(Binding { symbol, location, ownership: Ownership::Owned });
        let declared_in = without_itself.unwrap_or_else(|| self.environment.clone());
        state.store[location] = Cell::Routine(Rc::clone(routine), declared_in);
        for function in &self.bindings[self.bindings.len() - routine.completes..] {
            if let Cell::Routine(_, declared_in) = &mut state.store[function.location] {
                *declared_in = self.environment.clone();
            }
        }
        for routine in &self.bindings[self.bindings.len() - routine.completes.max(1)..] {
            state.record_recursion(routine.location);
        }
    }

    /// Opens the scope of a [`Phrase::Labels`].
    pub fn open_labels(&mut self, state: &mut State, labels: &[(Symbol, Id)]) {
        self.open_block();
        for &(symbol, command) in labels {
            let location = state.store.allocate(Cell::Label(Landing {
                label: symbol,
                command,
                scopes: self.scopes.len() as u32,
            }));
            self.bind(symbol, location, Ownership::Owned);
        }
    }
}
