//! What names mean at a point of the text.

use mentre_outcome::{Offset, Traits};
use mentre_syntax::tree::{Symbol, Type};
use mentre_vm::{Instruction, Tag};

use crate::assembler::Label;
use crate::definite_assignment::Tracked;

/// A name in its name space. Only `while` keeps procedures apart from variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Key(pub u32);

impl Key {
    pub fn variable(symbol: Symbol) -> Self {
        Self(2 * symbol.0)
    }

    pub fn routine(symbol: Symbol, traits: &Traits) -> Self {
        Self(2 * symbol.0 + u32::from(traits.has_two_namespaces))
    }

    pub fn symbol(self) -> Symbol {
        Symbol(self.0 / 2)
    }

    pub fn is_variable(self) -> bool {
        self == Self::variable(self.symbol())
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn count(symbols: usize) -> usize {
        2 * symbols
    }
}

/// A slot of one of the functions being compiled. `depth` counts those around it, so a global has 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub depth: usize,
    pub index: u32,
}

/// What a declaration declares.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Entity {
    /// `constant` pushes its value if that never changes. `tracked` is there if it starts without one.
    Variable {
        slot: Slot,
        constant: Option<Instruction>,
        tracked: Option<Tracked>,
        ty: Option<Type>,
    },
    Constant {
        slot: Slot,
        constant: Option<Instruction>,
    },
    /// The slot holds an address or, in `small`, perhaps a value.
    Reference(Slot),
    /// The slot holds a thunk.
    Thunk(Slot),
    Routine {
        function: u32,
        tag: Tag,
        parameters: usize,
        has_link: bool,
    },
    /// Its index among all labels of the program.
    Label(u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub entity: Entity,
    /// The depth of the function that declares it.
    pub depth: usize,
    pub at: Offset,
}

#[derive(Clone, Debug)]
pub(crate) struct GotoLabel {
    pub target: Label,
    /// Its block's index among those that are open.
    pub block: usize,
    /// Of equal labels the last counts, so its target is bound when no occurrence is left.
    pub occurrences_left: u32,
    /// A jump may come to it by unwinding.
    pub is_awaited: bool,
}

/// The names that are in scope.
#[derive(Debug)]
pub(crate) struct SymbolTable {
    /// For each key, its bindings from the outermost in.
    bindings: Vec<Vec<Binding>>,
    declared: Vec<Key>,
}

impl SymbolTable {
    pub fn new(symbols: usize) -> Self {
        Self { bindings: vec![Vec::new(); Key::count(symbols)], declared: Vec::new() }
    }

    pub fn find(&self, key: Key) -> Option<Binding> {
        self.bindings[key.index()].last().copied()
    }

    pub fn declare(&mut self, key: Key, binding: Binding) {
        self.bindings[key.index()].push(binding);
        self.declared.push(key);
    }

    pub fn mark(&self) -> usize {
        self.declared.len()
    }

    pub fn leave(&mut self, mark: usize) {
        for key in self.declared.drain(mark..) {
            self.bindings[key.index()].pop();
        }
    }
}
