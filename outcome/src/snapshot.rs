//! A configuration in the middle of a run, in terms of the source text alone.

use std::collections::BTreeMap;

use crate::Offset;

/// It is taken just before a unit of fuel is spent.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Snapshot {
    /// The variables that an outcome would list.
    pub globals: BTreeMap<String, Vec<Token>>,
    /// The program, and then the calls under way.
    pub frames: Vec<Frame>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// The calls under way around it. Tail calls that keep no frame leave a gap.
    pub depth: u64,
    /// The name in the call that it waits for. The innermost has the place of what is about to spend fuel.
    pub at: Offset,
    /// It stands for itself and the tail calls in the gap after it, so its place and variables may be those of any of them.
    pub is_merged: bool,
    /// The parameters and the declarations that control is in the scope of, in that order, the shadowed ones too.
    pub variables: Vec<(String, Held)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Held {
    Value(Vec<Token>),
    Unset,
    /// A parameter by reference.
    Alias(Owner),
    /// No later step reads it, or it is an argument by name or text, which the place of the call determines.
    Irrelevant,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Global(String),
    /// An entry of the variables of the frame with this depth.
    Local {
        depth: u64,
        index: usize,
    },
}

/// A value is a flat list of these, since a program decides how deep arrays nest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Token {
    Word(i64),
    Long(Box<LongInteger>),
    Truth(bool),
    /// The elements of an array follow, up to the matching `End`.
    Array {
        is_open: bool,
    },
    End,
    /// It stands for a whole value that is too large to keep. No run can go on from it.
    Digest(u64),
}

/// An integer that does not fit a word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LongInteger {
    pub is_negative: bool,
    /// The least significant comes first, and the last is not zero.
    pub digits: Vec<u64>,
}

impl Snapshot {
    /// Arrays that share their rows can stand for more elements than any memory holds, so a snapshot has at most so
    /// many tokens and digits.
    pub const MOST_SIZE: u64 = 1 << 24;

    pub fn innermost(&self) -> &Frame {
        self.frames.last().expect("the program has a frame")
    }

    pub fn values(&self) -> impl Iterator<Item = &[Token]> {
        let locals = self.frames.iter().flat_map(|frame| &frame.variables);
        let held =
            locals.filter_map(|(_, held)| if let Held::Value(value) = held { Some(value) } else { None });
        self.globals.values().chain(held).map(Vec::as_slice)
    }
}

impl Token {
    /// What it counts towards [`Snapshot::MOST_SIZE`].
    pub fn size(&self) -> u64 {
        if let Self::Long(long) = self { 4 + long.digits.len() as u64 } else { 1 }
    }
}
