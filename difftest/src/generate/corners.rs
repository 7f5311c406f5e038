//! Operations that go wrong only if both operands are just so, as −2⁶³ / −1 does.

use mentre_syntax::tree::Operator::{Add, Divide, Multiply, Remainder, Subtract};
use num_bigint::BigInt;

use super::Generator;
use super::numbers::Magnitude;
use super::wide_numbers::power_of_two;
use crate::mutable_tree::{Form, Node, binary, numeral};
use crate::vocabulary::Feature;

impl Generator<'_> {
    pub(super) fn corner(&mut self) -> Option<Node> {
        let is_wide = self.wide_phrases > 0;
        if (self.magnitude == Magnitude::Small && !is_wide) || self.has_only_naturals() || !self.has(Subtract)
        {
            return None;
        }
        if self.magnitude == Magnitude::Big && self.has(Multiply) && self.has(Divide) && self.chance(40) {
            return Some(self.nearly_exact_quotient());
        }
        let bits = self.pick(if is_wide { &[63, 64, 127, 127, 127, 128] } else { &[31, 32, 63, 63, 63, 63] });
        let (least, greatest) = (|| -power_of_two(bits), || power_of_two(bits) - 1);
        let small = BigInt::from;
        let pairs = [
            (least(), Divide, small(-1)),
            (least(), Remainder, small(-1)),
            (least(), Multiply, small(-1)),
            (small(-1), Multiply, least()),
            (small(0), Subtract, least()),
            (small(-1), Subtract, least()),
            (least(), Add, small(-1)),
            (greatest(), Add, small(1)),
            (least(), Divide, least()),
            (greatest(), Remainder, least()),
            (-least(), Divide, small(-1)),
            (power_of_two(bits - 1), Multiply, small(self.pick(&[-2, 2]))),
            (-power_of_two(bits / 2), Multiply, power_of_two(bits.div_ceil(2)) * self.pick(&[-1, 1])),
        ];
        let (left, operator, right) = self.pick(&pairs);
        if self.has(Feature::Negation) && self.chance(20) {
            return Some(Form::Negate.with([self.arriving_at(least())]));
        }
        self.has(operator).then(|| binary(self.arriving_at(left), operator, self.arriving_at(right)))
    }

    /// A quotient so near to a whole number that only the last digits of its operands decide it.
    fn nearly_exact_quotient(&mut self) -> Node {
        let divisor = self.huge();
        let multiple = binary(divisor.clone(), Multiply, self.integer_variable());
        let distance = if self.chance(50) { self.numeral() } else { self.huge() };
        binary(binary(multiple, Subtract, distance), Divide, divisor)
    }

    /// An expression with this value, always or at the high end of a counter's range. Below that it is nearer
    /// to zero if the value is large, and never zero if the value is odd.
    pub(super) fn arriving_at(&mut self, value: BigInt) -> Node {
        let Some((counter, range)) = self.counter().filter(|_| self.has(Multiply) && self.chance(50)) else {
            return self.known(value);
        };
        let distance = binary(numeral(2), Multiply, binary(self.literal(range.high), Subtract, counter));
        let operator = if value < BigInt::from(-1) { Add } else { Subtract };
        binary(self.known(value), operator, distance)
    }
}
