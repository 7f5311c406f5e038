//! What is known about a value of one word.

use mentre_vm::{Tag, Value};

use super::interval::Interval;
use crate::ir::SsaValue;

/// An unboxed value: its tag is known at compile time, and is a plain one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Known {
    pub tag: Tag,
    pub word: SsaValue,
    pub interval: Interval,
}

impl Known {
    /// The value may be any word that the tag allows.
    pub fn any(tag: Tag, word: SsaValue) -> Self {
        if let SsaValue::Constant(word) = word {
            return Self::constant(Value { tag, word });
        }
        match tag {
            Tag::Unit | Tag::Nothing => Self::constant(Value { tag, word: 0 }),
            Tag::Truth => Self { tag, word, interval: Interval::new(0, 1) },
            Tag::Small | Tag::Address | Tag::Label | Tag::Procedure | Tag::Function | Tag::Thunk => {
                Self { tag, word, interval: Interval::ALL }
            }
            Tag::Big | Tag::Array => unreachable!("only plain values are unboxed"),
        }
    }

    pub fn constant(Value { word, tag }: Value) -> Self {
        Self { tag, word: SsaValue::Constant(word), interval: Interval::new(word, word) }
    }

    pub fn small(word: i64) -> Self {
        Self::constant(Value::small(word))
    }

    /// The word, if it is the same whenever control comes here.
    pub fn fixed_word(self) -> Option<SsaValue> {
        match self.word {
            SsaValue::Frame(_) => Some(self.word),
            SsaValue::Constant(_)
            | SsaValue::Register(_)
            | SsaValue::Cell(_)
            | SsaValue::High(_)
            | SsaValue::View(..) => self.interval.only().map(SsaValue::Constant),
        }
    }
}
