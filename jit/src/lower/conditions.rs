//! The comparisons that the latest truth values of a tree were made of, so that a jump on one can be split.

use mentre_vm::{Operator, Pc};

use super::comparison::Comparison;
use crate::bounds::Bounds;
use crate::ir::SsaValue;

#[derive(Debug)]
pub struct Conditions {
    latest: Vec<(SsaValue, Condition)>,
    remembered: usize,
    most_comparisons: usize,
}

#[derive(Clone, Debug)]
pub struct Condition {
    /// It is `And` or `Or`, if there are several comparisons.
    pub connective: Option<Operator>,
    /// Each comes with its operation.
    pub comparisons: Vec<(Comparison, Pc)>,
}

impl Conditions {
    pub fn new(bounds: &Bounds) -> Self {
        Self {
            latest: Vec::new(),
            remembered: usize::from(bounds.remembered_conditions),
            most_comparisons: usize::from(bounds.split_comparisons),
        }
    }

    pub fn note_comparison(&mut self, truth: SsaValue, comparison: Comparison, pc: Pc) {
        self.note(truth, Condition { connective: None, comparisons: vec![(comparison, pc)] });
    }

    pub fn note_connective(
        &mut self,
        truth: SsaValue,
        connective: Operator,
        left: SsaValue,
        right: SsaValue,
    ) {
        let part = |word| self.find(word).filter(|part| part.connective.is_none_or(|it| it == connective));
        let (Some(left), Some(right)) = (part(left), part(right)) else { return };
        let comparisons = [&left.comparisons[..], &right.comparisons].concat();
        if comparisons.len() <= self.most_comparisons {
            self.note(truth, Condition { connective: Some(connective), comparisons });
        }
    }

    fn note(&mut self, truth: SsaValue, condition: Condition) {
        // Only a register has one meaning on every path.
        if matches!(truth, SsaValue::Register(_)) {
            self.latest.drain(..self.latest.len().saturating_sub(self.remembered));
            self.latest.push((truth, condition));
        }
    }

    pub fn find(&self, truth: SsaValue) -> Option<&Condition> {
        self.latest.iter().rfind(|(word, _)| *word == truth).map(|(_, condition)| condition)
    }
}
