//! Upper bounds on words in terms of the lengths of arrays, which intervals cannot express.

use super::known::Known;
use crate::ir::SsaValue;

/// No allocation has more bytes than this, so no array has more elements. A length plus a slack fits a word.
pub const LONGEST: i64 = 1 << 60;

/// Only so many of the latest bounds are kept, which bounds the work for one operation.
const MOST_BOUNDS: usize = 48;

/// `word <= length + slack`. The only constant word is 0, whose bound says how long the array is at least.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IndexBound {
    pub word: SsaValue,
    pub length: SsaValue,
    pub slack: i64,
}

/// They relate values, not cells, so no write makes one false.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct IndexBounds(Vec<IndexBound>);

impl IndexBounds {
    pub fn iter(&self) -> impl Iterator<Item = IndexBound> {
        self.0.iter().copied()
    }

    /// The least slack that is known for the value and the length.
    pub fn slack(&self, value: Known, length: SsaValue) -> Option<i64> {
        let of_bound = |bound: IndexBound| match bound.word == SsaValue::Constant(0) {
            true => bound.slack.checked_add(value.interval.high),
            false => (bound.word == value.word).then_some(bound.slack),
        };
        let known = self.iter().filter(|bound| bound.length == length).filter_map(of_bound);
        known.chain((value.word == length).then_some(0)).min()
    }

    /// Notes that `word <= length + slack`.
    pub fn add(&mut self, mut word: SsaValue, length: SsaValue, mut slack: i128) {
        if let SsaValue::Constant(constant) = word {
            (word, slack) = (SsaValue::Constant(0), slack - i128::from(constant));
        }
        let Some(slack) = i64::try_from(slack).ok().filter(|slack| (-LONGEST..=LONGEST).contains(slack))
        else {
            return;
        };
        match self.0.iter_mut().find(|bound| (bound.word, bound.length) == (word, length)) {
            Some(bound) => bound.slack = bound.slack.min(slack),
            None => self.0.push(IndexBound { word, length, slack }),
        }
        self.0.drain(..self.0.len().saturating_sub(MOST_BOUNDS));
    }

    /// Those that the other has too.
    pub fn common_with(&self, other: &Self) -> Self {
        Self(self.iter().filter(|bound| other.0.contains(bound)).collect())
    }
}
