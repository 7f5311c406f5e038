//! A jump on `a and b` or `a or b` becomes a jump on each comparison.
//!
//! This is for `small`, which evaluates both operands; they have been computed by the time of the jump. It
//! saves making truth values of them, and the intervals learn from each comparison.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Operator, Pc};

use crate::ir::Word;
use crate::lower::{Comparison, Lowering};
use crate::region::Point;

pub const SPLIT: &str = "condition split into jumps";

const MOST_COMPARISONS: usize = 4;
const REMEMBERED: usize = 8;
/// The jumps together may surprise the processor more than a single one, but only once in so many times.
const RAREST_EXTRA_MISS: u32 = 12;

/// The latest truth values of a tree that were made of comparisons.
#[derive(Debug, Default)]
pub struct Conditions(Vec<(Word, Condition)>);

#[derive(Clone, Debug)]
struct Condition {
    /// `And` or `Or`, where there are several.
    connective: Option<Operator>,
    /// Each with its operation.
    comparisons: Vec<(Comparison, Pc)>,
}

impl Conditions {
    pub fn note_comparison(&mut self, truth: Word, comparison: Comparison, pc: Pc) {
        self.note(truth, Condition { connective: None, comparisons: vec![(comparison, pc)] });
    }

    pub fn note_connective(&mut self, truth: Word, connective: Operator, left: Word, right: Word) {
        let part = |word| self.find(word).filter(|part| part.connective.is_none_or(|it| it == connective));
        let (Some(left), Some(right)) = (part(left), part(right)) else { return };
        let comparisons = [&left.comparisons[..], &right.comparisons].concat();
        if comparisons.len() <= MOST_COMPARISONS {
            self.note(truth, Condition { connective: Some(connective), comparisons });
        }
    }

    fn note(&mut self, truth: Word, condition: Condition) {
        // Only a register has one meaning on every path.
        if matches!(truth, Word::Register(_)) {
            self.0.drain(..self.0.len().saturating_sub(REMEMBERED));
            self.0.push((truth, condition));
        }
    }

    fn find(&self, truth: Word) -> Option<&Condition> {
        self.0.iter().rfind(|(word, _)| *word == truth).map(|(_, condition)| condition)
    }
}

impl Lowering<'_, '_> {
    /// Tries it on the current jump, which is taken if `test` holds, and tells where control goes on.
    pub fn try_splitting(&mut self, test: Comparison, target: Pc) -> Option<Point> {
        let jumps_if_true = match (test.condition, test.right.word) {
            (IntCC::NotEqual, Word::Constant(0)) => true,
            (IntCC::Equal, Word::Constant(0)) => false,
            _ => return None,
        };
        let condition = self.conditions.find(test.left.word)?;
        let is_disjunction = condition.connective? == Operator::Or;
        (self.region.request.options.optimise && self.is_as_predictable(condition)).then_some(())?;
        let deciding = |&(it, _): &(Comparison, Pc)| if is_disjunction { it } else { it.negated() };
        let deciding: Vec<_> = condition.comparisons.iter().map(deciding).collect();
        let (taken, not_taken) = (self.at.to(target), self.at.next());
        let (if_any, if_none) =
            if is_disjunction == jumps_if_true { (taken, not_taken) } else { (not_taken, taken) };
        self.count(SPLIT);
        self.fork(&deciding, if_any);
        Some(if_none)
    }

    fn is_as_predictable(&self, condition: &Condition) -> bool {
        let misses = |pc: Pc| u32::from(self.region.request.profile[pc as usize].predictor.lasting_misses());
        let apart: u32 = condition.comparisons.iter().map(|&(_, pc)| misses(pc)).sum();
        apart <= misses(self.at.pc) + u32::from(self.observed().visits) / RAREST_EXTRA_MISS
    }
}
