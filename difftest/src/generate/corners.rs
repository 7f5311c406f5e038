//! Operations that go wrong only if both operands are just so, as −2⁶³ / −1 does.

use mentre_syntax::tree::Operator::{Add, Divide, Multiply, Remainder, Subtract};

use super::Generator;
use super::numbers::Magnitude;
use crate::mutable_tree::{Form, Node, binary, numeral};
use crate::vocabulary::Feature;

impl Generator<'_> {
    pub(super) fn corner(&mut self) -> Option<Node> {
        if self.magnitude == Magnitude::Small || self.has_only_naturals() || !self.has(Subtract) {
            return None;
        }
        if self.magnitude == Magnitude::Big && self.has(Multiply) && self.has(Divide) && self.chance(40) {
            return Some(self.nearly_exact_quotient());
        }
        let bits = self.pick(&[31, 32, 63, 63, 63, 63]);
        let (least, greatest) = (-1_i128 << bits, (1_i128 << bits) - 1);
        let pairs = [
            (least, Divide, -1),
            (least, Remainder, -1),
            (least, Multiply, -1),
            (-1, Multiply, least),
            (0, Subtract, least),
            (-1, Subtract, least),
            (least, Add, -1),
            (greatest, Add, 1),
            (least, Divide, least),
            (greatest, Remainder, least),
            (-least, Divide, -1),
            (greatest / 2 + 1, Multiply, self.pick(&[-2, 2])),
        ];
        let (left, operator, right) = self.pick(&pairs);
        if self.has(Feature::Negation) && self.chance(20) {
            return Some(Form::Negate.with([self.arriving_at(least)]));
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
    fn arriving_at(&mut self, value: i128) -> Node {
        let Some((counter, range)) = self.counter().filter(|_| self.has(Multiply) && self.chance(50)) else {
            return self.known(value);
        };
        let distance = binary(numeral(2), Multiply, binary(self.literal(range.high), Subtract, counter));
        binary(self.known(value), if value < -1 { Add } else { Subtract }, distance)
    }
}
