//! Common subexpressions: what has just been computed or checked on the way to a point is not done again.

use crate::ir::{Arithmetic, Overflowing, SsaValue, Test};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expression {
    Computed(Arithmetic, SsaValue, SsaValue),
    ComputedChecked(Overflowing, SsaValue, SsaValue),
    /// A side exit would have been taken if the test held.
    Refuted(Test),
    /// It keeps the place of an expression, so that marks stay right.
    Withdrawn,
}

/// The expressions on the way from the root of a tree, each with its result.
#[derive(Debug)]
pub struct Available {
    expressions: Vec<(Expression, Option<SsaValue>)>,
    /// Only so many of the latest are searched.
    remembered: usize,
}

impl Available {
    pub fn new(remembered: usize) -> Self {
        Self { expressions: Vec::new(), remembered }
    }

    pub fn find(&self, expression: Expression) -> Option<Option<SsaValue>> {
        let mut latest = self.expressions.iter().rev().take(self.remembered);
        latest.find(|(other, _)| *other == expression).map(|&(_, result)| result)
    }

    /// The word whose lower half was extended to give this one, if that has just happened.
    pub fn unextended(&self, word: SsaValue) -> Option<SsaValue> {
        let mut latest = self.expressions.iter().rev().take(self.remembered);
        latest.find_map(|&(expression, result)| {
            let Expression::Computed(Arithmetic::SignExtend, source, _) = expression else { return None };
            (result == Some(word)).then_some(source)
        })
    }

    /// The word as another plus a constant, if it has just been computed so.
    pub fn as_sum(&self, word: SsaValue) -> Option<(SsaValue, i64)> {
        let mut latest = self.expressions.iter().rev().take(self.remembered);
        let &(expression, _) = latest.find(|(_, result)| *result == Some(word))?;
        let Expression::Computed(arithmetic, other, SsaValue::Constant(constant)) = expression else {
            return None;
        };
        let sign =
            [(Arithmetic::Add, 1), (Arithmetic::Subtract, -1)].into_iter().find(|it| it.0 == arithmetic)?.1;
        Some((other, constant.checked_mul(sign)?))
    }

    /// Makes a later use of the word's expression compute it anew, so that no register has to keep it until then.
    pub fn withdraw(&mut self, word: SsaValue) {
        let latest = self.expressions.iter_mut().rev().take(self.remembered);
        for entry in latest.filter(|(_, result)| *result == Some(word)) {
            *entry = (Expression::Withdrawn, None);
        }
    }

    pub fn add(&mut self, expression: Expression, result: Option<SsaValue>) {
        self.expressions.push((expression, result));
    }

    pub fn mark(&self) -> usize {
        self.expressions.len()
    }

    /// Forgets all since the mark was taken, so that another way can go on from there.
    pub fn go_back(&mut self, mark: usize) {
        self.expressions.truncate(mark);
    }
}
