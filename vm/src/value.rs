//! What a slot holds.

use std::fmt;
use std::ops::{BitAnd, BitOr};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Tag {
    /// An integer that fits the word. It is zero so that one `or` tests two operands.
    Small = 0,
    /// Any other integer. Its digits lie beside the slot, so overwriting a slot never has to free them.
    Big,
    /// The word is 0 or 1.
    Truth,
    /// The value of a command in `l1`.
    Unit,
    /// No value yet, or no binding.
    Nothing,
    /// The word is the index of a slot in the whole memory.
    Address,
    /// The word tells labels apart.
    Label,
    /// These three are closures: a function with the address of the frame that declared it.
    Procedure,
    Function,
    Thunk,
}

impl Tag {
    pub const ALL: [Self; 10] = [
        Self::Small,
        Self::Big,
        Self::Truth,
        Self::Unit,
        Self::Nothing,
        Self::Address,
        Self::Label,
        Self::Procedure,
        Self::Function,
        Self::Thunk,
    ];
}

/// A set of tags.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Tags(u16);

impl Tags {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self((1 << Tag::ALL.len()) - 1);
    pub const INTEGER: Self = Self::of(Tag::Small).with(Tag::Big);
    pub const STORABLE: Self = Self::INTEGER.with(Tag::Truth);
    pub const CLOSURE: Self = Self::of(Tag::Procedure).with(Tag::Function).with(Tag::Thunk);

    pub const fn of(tag: Tag) -> Self {
        Self(1 << tag as u8)
    }

    pub const fn with(self, tag: Tag) -> Self {
        Self(self.0 | Self::of(tag).0)
    }

    pub const fn without(self, tag: Tag) -> Self {
        Self(self.0 & !Self::of(tag).0)
    }

    pub const fn contains(self, tag: Tag) -> bool {
        self.0 & Self::of(tag).0 != 0
    }

    pub const fn includes(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// Bit `n` stands for the tag numbered `n`.
    pub const fn bits(self) -> u16 {
        self.0
    }

    pub fn only(self) -> Option<Tag> {
        self.0.is_power_of_two().then(|| Tag::ALL[self.0.trailing_zeros() as usize])
    }
}

impl From<Tag> for Tags {
    fn from(tag: Tag) -> Self {
        Self::of(tag)
    }
}

impl BitOr for Tags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Tags {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl fmt::Debug for Tags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(Tag::ALL.into_iter().filter(|&tag| self.contains(tag))).finish()
    }
}

/// Native code reads and writes this layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Value {
    pub word: i64,
    pub tag: Tag,
}

impl Value {
    pub const NOTHING: Self = Self { word: 0, tag: Tag::Nothing };
    pub const UNIT: Self = Self { word: 0, tag: Tag::Unit };
    pub const BIG: Self = Self { word: 0, tag: Tag::Big };

    pub const fn small(word: i64) -> Self {
        Self { word, tag: Tag::Small }
    }

    pub const fn truth(truth: bool) -> Self {
        Self { word: truth as i64, tag: Tag::Truth }
    }

    pub const fn address(address: usize) -> Self {
        Self { word: address as i64, tag: Tag::Address }
    }

    /// Addresses fit 32 bits, so the function's number can take the upper half of the word.
    pub const fn closure(tag: Tag, function: u32, frame: usize) -> Self {
        Self { word: (function as i64) << 32 | frame as i64, tag }
    }

    pub const fn closure_function(self) -> u32 {
        (self.word >> 32) as u32
    }

    pub const fn closure_frame(self) -> usize {
        self.word as u32 as usize
    }
}
