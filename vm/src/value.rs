//! What a slot of the register machine holds.

use crate::Tag;

/// Native code reads and writes this layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
