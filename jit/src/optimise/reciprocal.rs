//! Division by a constant, as a shift or as a multiplication by its reciprocal.

use cranelift_codegen::ir::condcodes::IntCC;

use crate::domain::Known;
use crate::ir::{Arithmetic, SsaValue, Test};
use crate::lower::{Lowering, SignedRemainder};
use crate::optimisation::Optimisation;

impl Lowering<'_, '_> {
    /// The divisor is at least 2.
    pub fn quotient_by_constant(&mut self, dividend: Known, divisor: i64) -> SsaValue {
        self.count(Optimisation::DivisionByConstant);
        let (word, is_signed) = (dividend.word, dividend.interval.low < 0);
        let shift_right = if is_signed { Arithmetic::ShiftRightSigned } else { Arithmetic::ShiftRight };
        if divisor.count_ones() == 1 {
            // A shift rounds down, so a negative dividend is raised first.
            let raised = if is_signed {
                let raised = self.with_constant(Arithmetic::Add, word, divisor - 1);
                self.select(Test(IntCC::SignedLessThan, word, SsaValue::Constant(0)), raised, word)
            } else {
                word
            };
            return self.with_constant(shift_right, raised, divisor.trailing_zeros().into());
        }
        let largest = dividend.interval.low.unsigned_abs().max(dividend.interval.high.unsigned_abs());
        let (factor, shift) = reciprocal(divisor as u64, largest);
        let factor = factor as i64;
        let product = match (shift < u64::BITS, is_signed) {
            (true, _) => self.with_constant(Arithmetic::Multiply, word, factor),
            (false, false) => self.with_constant(Arithmetic::MultiplyHigh, word, factor),
            (false, true) => {
                // A factor with its top bit set counts as 2^64 less than it is.
                let high = self.with_constant(Arithmetic::MultiplyHighSigned, word, factor);
                if factor < 0 { self.compute(Arithmetic::Add, high, word) } else { high }
            }
        };
        let rounded_down = self.with_constant(shift_right, product, (shift % u64::BITS).into());
        if !is_signed {
            return rounded_down;
        }
        let sign = self.with_constant(Arithmetic::ShiftRightSigned, word, 63);
        self.compute(Arithmetic::Subtract, rounded_down, sign)
    }

    /// The divisor is at least 2.
    pub fn remainder_by_constant(&mut self, dividend: Known, divisor: i64) -> SsaValue {
        let (word, is_signed, is_power) =
            (dividend.word, dividend.interval.low < 0, divisor.count_ones() == 1);
        if is_power && !is_signed {
            self.count(Optimisation::DivisionByConstant);
            return self.with_constant(Arithmetic::And, word, divisor - 1);
        }
        if !is_signed && dividend.interval.high / 2 < divisor {
            self.count(Optimisation::DivisionByConstant);
            let reduced = self.with_constant(Arithmetic::Subtract, word, divisor);
            return self.select(
                Test(IntCC::SignedLessThan, word, SsaValue::Constant(divisor)),
                word,
                reduced,
            );
        }
        let quotient = self.quotient_by_constant(dividend, divisor);
        let multiple = self.with_constant(Arithmetic::Multiply, quotient, divisor);
        let result = self.compute(Arithmetic::Subtract, word, multiple);
        if is_power {
            self.last_remainder = Some(SignedRemainder { result, dividend: word, power: divisor });
        }
        result
    }

    fn with_constant(&mut self, arithmetic: Arithmetic, word: SsaValue, constant: i64) -> SsaValue {
        self.compute(arithmetic, word, SsaValue::Constant(constant))
    }
}

/// Gives `factor` and `shift` with `n * factor >> shift == n / divisor` for every `n` up to `largest`, and
/// one less than that for `-n`. With a shift below 64 the product is a word. The divisor is no power of two.
///
/// `factor / 2^shift` exceeds `1 / divisor` by `excess / (divisor * 2^shift)`, and the quotient is right
/// as long as `n` times that is less than `1 / divisor` (Granlund and Montgomery).
fn reciprocal(divisor: u64, largest: u64) -> (u64, u32) {
    let (divisor, largest) = (u128::from(divisor), u128::from(largest));
    let suits = |shift: u32| {
        let factor = (1u128 << shift).div_ceil(divisor);
        let excess = factor * divisor - (1 << shift);
        let fits = shift >= u64::BITS || i64::try_from(factor * largest).is_ok();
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
            for largest in [1, 100, (1 << 31) - 1, 1 << 32, 1 << 47, most - 1, most, most + 1] {
                let (factor, shift) = reciprocal(divisor, largest);
                let last_multiple = largest / divisor * divisor;
                for n in [0, largest / 2, last_multiple.saturating_sub(1), last_multiple, largest] {
                    for n in [i128::from(n), -i128::from(n)] {
                        let product = n * i128::from(factor);
                        let product = if shift < 64 { i128::from(product as i64) } else { product };
                        assert_eq!(
                            (product >> shift) + i128::from(n < 0),
                            n / i128::from(divisor),
                            "{n} / {divisor}"
                        );
                    }
                }
            }
        }
    }
}
