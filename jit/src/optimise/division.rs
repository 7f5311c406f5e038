//! Cheaper division: unsigned, in 32 bits, or by a shift or a multiplication.

use cranelift_codegen::ir::condcodes::IntCC;

use super::interval::Interval;
use crate::exit::Reason;
use crate::ir::{Arithmetic, Operands, Test, Word};
use crate::lower::{Lowering, Path};
use crate::state::Known;

pub const BY_CONSTANT: &str = "division by a constant";
pub const UNSIGNED: &str = "unsigned division";
pub const NARROW: &str = "32-bit division";

impl Lowering<'_, '_> {
    /// Guesses that the operands stay as narrow as the VM has seen them.
    pub fn narrow_for_division(&mut self, dividend: Known, divisor: Known) -> Path<(Known, Known)> {
        let observed = self.observed();
        if observed.visits == 0 || observed.words < 0 || !self.may_guess() {
            return Ok((dividend, divisor));
        }
        let is_narrow = Interval::UNSIGNED_32.contains(observed.words) && divisor.interval.only().is_none();
        let bounds = if is_narrow { Interval::UNSIGNED_32 } else { Interval::NOT_NEGATIVE };
        let dividend = self.guard_within(dividend, bounds, Reason::OperandWidth)?;
        Ok((dividend, self.guard_within(divisor, bounds, Reason::OperandWidth)?))
    }

    /// The cheapest of the processor's divisions for these operands.
    pub fn division_operands(&mut self, dividend: Known, divisor: Known) -> Operands {
        let both = dividend.interval.hull(divisor.interval);
        if both.is_within(Interval::UNSIGNED_32) {
            self.count(NARROW);
            Operands::Unsigned32
        } else if both.low >= 0 {
            self.count(UNSIGNED);
            Operands::Unsigned
        } else {
            Operands::Signed
        }
    }

    /// Cranelift has its own sequence for a dividend that may be negative.
    pub fn divide_by_constant(
        &mut self,
        dividend: Known,
        divisor: Known,
        is_remainder: bool,
    ) -> Option<Word> {
        let divisor = divisor.interval.only().filter(|&divisor| divisor > 0 && dividend.interval.low >= 0)?;
        let (word, largest) = (dividend.word, dividend.interval.high);
        self.count(BY_CONSTANT);
        let mut by =
            |arithmetic, word, constant: i64| self.compute(arithmetic, word, Word::Constant(constant));
        if divisor.count_ones() == 1 {
            return Some(match is_remainder {
                true => by(Arithmetic::And, word, divisor - 1),
                false => by(Arithmetic::ShiftRight, word, divisor.trailing_zeros().into()),
            });
        }
        if is_remainder && largest / 2 < divisor {
            let reduced = by(Arithmetic::Subtract, word, divisor);
            return Some(self.select(
                Test(IntCC::SignedLessThan, word, Word::Constant(divisor)),
                word,
                reduced,
            ));
        }
        let (factor, shift) = reciprocal(divisor as u64, largest as u64);
        let multiply = if shift < u64::BITS { Arithmetic::Multiply } else { Arithmetic::MultiplyHigh };
        let product = by(multiply, word, factor as i64);
        let quotient = by(Arithmetic::ShiftRight, product, (shift % u64::BITS).into());
        if !is_remainder {
            return Some(quotient);
        }
        let multiple = by(Arithmetic::Multiply, quotient, divisor);
        Some(self.compute(Arithmetic::Subtract, word, multiple))
    }
}

/// Gives `factor` and `shift` with `n * factor >> shift == n / divisor` for every `n` up to `largest`.
/// With a shift below 64 the product fits 64 bits. Both arguments are below 2^63.
///
/// `factor / 2^shift` exceeds `1 / divisor` by `excess / (divisor * 2^shift)`, and the quotient is right
/// as long as `n` times that is less than `1 / divisor` (Granlund and Montgomery).
fn reciprocal(divisor: u64, largest: u64) -> (u64, u32) {
    let (divisor, largest) = (u128::from(divisor), u128::from(largest));
    let suits = |shift: u32| {
        let factor = (1u128 << shift).div_ceil(divisor);
        let excess = factor * divisor - (1 << shift);
        let fits = shift >= u64::BITS || (factor * largest) >> u64::BITS == 0;
        (fits && excess * largest < 1 << shift).then_some((factor as u64, shift))
    };
    (0..u128::BITS).find_map(suits).expect("63 bits more than the divisor has are enough")
}

#[cfg(test)]
mod tests {
    use super::reciprocal;

    #[test]
    fn reciprocals_give_exact_quotients() {
        let most = i64::MAX as u64;
        for divisor in [3, 7, 10, 641, 1000, 65537, 2147483647, (1 << 32) + 1, (1 << 62) + 1, most] {
            for largest in [0, 1, 100, (1 << 31) - 1, 1 << 32, 1 << 47, most - 1, most] {
                let (factor, shift) = reciprocal(divisor, largest);
                let last_multiple = largest / divisor * divisor;
                for n in [0, largest / 2, last_multiple.saturating_sub(1), last_multiple, largest] {
                    let product = u128::from(n) * u128::from(factor);
                    let product = if shift < 64 { product as u64 as u128 } else { product };
                    assert_eq!((product >> shift) as u64, n / divisor, "{n} / {divisor}");
                }
            }
        }
    }
}
