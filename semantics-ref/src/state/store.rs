//! The cells that names stand for.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use mentre_syntax::tree::{Symbol, Type};

use crate::phrase::{Id, Routine};
use crate::resources::memory::{Charge, bytes_of};
use crate::state::environment::Environment;
use crate::state::ledger::Ledger;
use crate::value::{Location, Value};

/// What a name denotes.
///
/// The books keep all but variables in the environment. With them in the store no environment owns another,
/// so recursion makes no cycle and dropping one never goes deep.
#[derive(Clone, Debug)]
pub(crate) enum Cell {
    Unbound,
    /// A variable without a value.
    Unset(Type),
    Variable(Value),
    Constant(Value),
    /// The environment is that of the declaration, with the routines that the body sees, itself as a rule.
    Routine(Rc<Routine>, Environment),
    /// A by-name or by-text argument, with the caller's environment.
    Argument(Id, Environment),
    Label(Landing),
}

/// Where a jump goes on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Landing {
    pub label: Symbol,
    pub command: Id,
    /// How many scopes are open in the command that owns the label.
    pub scopes: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    cells: Vec<Cell>,
    unused: Vec<Location>,
    charge: Charge,
    /// A store that has one must not be cloned.
    pub ledger: Option<Ledger>,
}

impl Store {
    pub fn allocate(&mut self, cell: Cell) -> Location {
        let location = match self.unused.pop() {
            Some(location) => {
                self.cells[location.0 as usize] = cell;
                location
            }
            None => {
                self.cells.push(cell);
                self.charge.set(bytes_of(&self.cells) + bytes_of(&self.unused));
                Location(self.cells.len() as u32 - 1)
            }
        };
        if let Some(ledger) = &self.ledger {
            ledger.renew(location);
        }
        location
    }

    pub(super) fn release(&mut self, location: Location) {
        self.cells[location.0 as usize] = Cell::Unbound;
        self.unused.push(location);
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }
}

impl Index<Location> for Store {
    type Output = Cell;

    #[inline]
    fn index(&self, location: Location) -> &Cell {
        &self.cells[location.0 as usize]
    }
}

impl IndexMut<Location> for Store {
    #[inline]
    fn index_mut(&mut self, location: Location) -> &mut Cell {
        if let Some(ledger) = &self.ledger {
            ledger.touch(location);
        }
        &mut self.cells[location.0 as usize]
    }
}

impl Cell {
    /// How a message calls it.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Unbound => "nothing",
            Self::Unset(_) | Self::Variable(_) => "a variable",
            Self::Constant(_) => "a constant",
            Self::Routine(routine, _) if routine.is_function => "a function",
            Self::Routine(..) => "a procedure",
            Self::Argument(..) => "a parameter",
            Self::Label(_) => "a label",
        }
    }
}
