//! What is left of a program in the middle of a computation, in a form that can be shown.

use std::ops::Index;

use hashbrown::HashMap;
use mentre_syntax::tree::Symbol;

use crate::phrase::Id;
use crate::state::ledger::Place;
use crate::value::Value;

/// A page holds about this much for each judgement of a tree, until the tree has been laid out.
pub(crate) const BYTES_TO_SHOW_A_JUDGEMENT: u64 = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A phrase as the program has it.
    Phrase(Id),
    /// Only the declarations that a phrase starts with, which may be none.
    Declarations(Id),
    /// Only the first of those, up to where variables give way to routines or routines to variables.
    Group(Id),
    /// A [`Node`] of some [`Terms`].
    Made(usize),
}

/// Holds the terms that steps have made. It is flat, so a deep term is dropped without recursion.
#[derive(Debug, Default)]
pub struct Terms {
    nodes: Vec<Node>,
    /// The place of each [`Node::Location`], where judgements have stores.
    places: HashMap<Term, Place>,
}

#[derive(Debug)]
pub enum Node {
    Value(Value),
    /// The location of a variable.
    Location(Symbol),
    /// A phrase whose first [`crate::phrase::Phrase::parts`] have become these.
    Partial {
        phrase: Id,
        parts: Vec<Term>,
    },
    /// A block under way, or else the call or the use of a parameter that `call` is.
    Scope {
        call: Option<Id>,
        entries: Vec<Entry>,
        body: Term,
    },
}

/// A name that a scope has declared.
#[derive(Debug)]
pub struct Entry {
    pub name: Symbol,
    pub denoted: Denoted,
    /// Where judgements have stores, a variable has its place, and one that is copied back that of its argument too.
    pub places: Option<(Place, Option<Place>)>,
    /// The last step has changed what it denotes.
    pub is_changed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Denoted {
    Variable(Value),
    /// A `res` parameter, with the variable that will get its value.
    Result(Value, Symbol),
    Unset,
    Constant(Value),
    /// The location of another variable.
    Alias(Symbol),
    /// A by-name or by-text argument.
    Argument(Id),
    Routine,
}

impl Terms {
    pub(crate) fn add(&mut self, node: Node) -> Term {
        self.nodes.push(node);
        Term::Made(self.nodes.len() - 1)
    }

    pub(crate) fn add_location(&mut self, owner: Symbol, place: Option<Place>) -> Term {
        let term = self.add(Node::Location(owner));
        self.places.extend(place.map(|place| (term, place)));
        term
    }

    pub fn place(&self, location: Term) -> Option<Place> {
        self.places.get(&location).copied()
    }
}

impl Index<usize> for Terms {
    type Output = Node;

    fn index(&self, index: usize) -> &Node {
        &self.nodes[index]
    }
}
