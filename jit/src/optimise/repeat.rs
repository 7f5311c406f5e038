//! What has just been computed or checked on the way to a point is not computed or checked again.

use crate::ir::{Arithmetic, Test, Word};

pub const SHARED: &str = "repeated check dropped";

const REMEMBERED: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    Computed(Arithmetic, Word, Word),
    ComputedChecked(Arithmetic, Word, Word),
    Refuted(Test),
}

/// The work on the way from the root of a tree, each with its result.
#[derive(Debug, Default)]
pub struct Done(Vec<(Work, Option<Word>)>);

impl Done {
    pub fn find(&self, work: Work) -> Option<Option<Word>> {
        self.0.iter().rev().take(REMEMBERED).find(|(done, _)| *done == work).map(|&(_, result)| result)
    }

    pub fn add(&mut self, work: Work, result: Option<Word>) {
        self.0.push((work, result));
    }

    pub fn mark(&self) -> usize {
        self.0.len()
    }

    /// For another way on from where the mark was taken.
    pub fn go_back(&mut self, mark: usize) {
        self.0.truncate(mark);
    }
}
