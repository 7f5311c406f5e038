//! The least and the greatest of wide integers, their natural difference, and their small powers.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::Operator;

use crate::domain::{Wide, WideRange};
use crate::ir::{Carrying, Pair, SsaValue, Test};
use crate::lower::lowering::Lowering;

impl Lowering<'_, '_> {
    pub(super) fn wide_minimum(&mut self, left: Wide, right: Wide) -> Wide {
        let (words, a, b) = self.left_if_wide(Operator::LessOrEqual, left, right);
        Wide::new(words, WideRange { below: a.below.max(b.below), above: a.above.min(b.above) })
    }

    pub(super) fn wide_maximum(&mut self, left: Wide, right: Wide) -> Wide {
        let (words, a, b) = self.left_if_wide(Operator::GreaterOrEqual, left, right);
        Wide::new(words, WideRange { below: a.below.min(b.below), above: a.above.max(b.above) })
    }

    /// It also gives both ranges, which are read in the same way.
    fn left_if_wide(
        &mut self,
        comparison: Operator,
        left: Wide,
        right: Wide,
    ) -> (Pair, WideRange, WideRange) {
        let (flag, left, right) = self.order(comparison, left, right);
        let holds = Test(IntCC::NotEqual, flag, SsaValue::Constant(0));
        let [low, high] = [(left.words.low, right.words.low), (left.words.high, right.words.high)]
            .map(|(yes, no)| if yes == no { yes } else { self.select(holds, yes, no) });
        (Pair { low, high }, left.range, right.range)
    }

    pub(super) fn wide_monus(&mut self, left: Wide, right: Wide) -> Wide {
        let greater = self.wide_maximum(left, right);
        let difference = self.add_wide(Carrying::Subtract, greater, right);
        Wide::new(difference.words, WideRange::up_to(difference.range.above))
    }

    /// The exponent is positive.
    pub(super) fn wide_power(&mut self, base: Wide, exponent: i64) -> Wide {
        if exponent == 1 {
            return base;
        }
        let root = self.wide_power(base, exponent / 2);
        let square = self.multiply_wide(root, root, true);
        if exponent % 2 == 0 { square } else { self.multiply_wide(square, base, false) }
    }
}
