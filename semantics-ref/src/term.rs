//! What is left of a program in the middle of a computation, in a form that can be shown.

use std::ops::Index;

use mentre_syntax::tree::Symbol;

use crate::phrase::Id;
use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A phrase as the program has it.
    Phrase(Id),
    /// Only the declarations that a phrase starts with, which may be none.
    Declarations(Id),
    /// A [`Node`] of some [`Terms`].
    Made(usize),
}

/// Holds the terms that steps have made. It is flat, so a deep term is dropped without recursion.
#[derive(Debug, Default)]
pub struct Terms(Vec<Node>);

#[derive(Debug)]
pub enum Node {
    Value(Value),
    /// The location of a variable.
    Place(Symbol),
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
    pub meaning: Meaning,
    /// By the step that has led here.
    pub is_changed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    Variable(Value),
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
        self.0.push(node);
        Term::Made(self.0.len() - 1)
    }
}

impl Index<usize> for Terms {
    type Output = Node;

    fn index(&self, index: usize) -> &Node {
        &self.0[index]
    }
}
