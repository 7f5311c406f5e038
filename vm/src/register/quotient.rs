//! A quotient that is much shorter than its divisor, from the leading words of the operands alone.
//!
//! Let `A` and `B` be the magnitudes without their last words, and `A = q B + r`. The true quotient is at
//! least `A / (B + 1)` and at most `A / B`, both rounded down, and these are equal just when `r ≥ q`.

use dashu_int::ops::DivRem;
use dashu_int::{IBig, UBig};

use crate::Bounds;

/// Gives `None` where the whole division has to be done: the quotient is long, or the division is nearly exact.
pub fn from_leading_words(dividend: &IBig, divisor: &IBig, bounds: Bounds) -> Option<IBig> {
    let ((dividend_sign, dividend), (divisor_sign, divisor)) =
        (dividend.as_sign_words(), divisor.as_sign_words());
    let kept = dividend.len().checked_sub(divisor.len())? + bounds.quotient_spare_words;
    if divisor.len() < bounds.quotient_shortening * kept {
        return None;
    }
    let leading = |words: &[_]| UBig::from_words(&words[divisor.len() - kept..]);
    let (quotient, remainder) = leading(dividend).div_rem(leading(divisor));
    (remainder >= quotient).then(|| IBig::from_parts(dividend_sign * divisor_sign, quotient))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn from_leading_words(dividend: &IBig, divisor: &IBig) -> Option<IBig> {
        super::from_leading_words(dividend, divisor, Bounds::USUAL)
    }

    fn power(base: i64, exponent: usize) -> IBig {
        IBig::from(base).pow(exponent)
    }

    #[test]
    fn a_short_quotient_is_found_with_its_sign() {
        let divisor = power(3, 2000);
        let dividend = &divisor * 7 + &divisor / 2;
        assert_eq!(from_leading_words(&dividend, &divisor), Some(7.into()));
        assert_eq!(from_leading_words(&-&dividend, &divisor), Some((-7).into()));
        assert_eq!(from_leading_words(&-dividend, &-divisor), Some(7.into()));
    }

    #[test]
    fn a_long_or_nearly_exact_quotient_is_declined() {
        let divisor = power(3, 2000);
        assert_eq!(from_leading_words(&power(5, 4000), &divisor), None);
        assert_eq!(from_leading_words(&(&divisor * 7 - 1), &divisor), None);
        assert_eq!(from_leading_words(&divisor, &IBig::ZERO), None);
    }

    #[test]
    fn no_answer_is_wrong_at_any_distance_from_a_multiple() {
        let (mut found, mut declined) = (0, 0);
        for divisor in [power(3, 1000), power(2, 1536), power(2, 1536) - 1, power(2, 1599) + 1] {
            for factor in [0.into(), 1.into(), 10.into(), power(2, 64) - 1, power(2, 64), power(7, 60)] {
                for offset in (0..1530).flat_map(|bit| [power(2, bit), -power(2, bit)]) {
                    let dividend: IBig = &divisor * &factor + offset;
                    let Some(quotient) = from_leading_words(&dividend, &divisor) else {
                        declined += 1;
                        continue;
                    };
                    assert_eq!(quotient, &dividend / &divisor, "{dividend} / {divisor}");
                    found += 1;
                }
            }
        }
        assert!(found > 1000 && declined > 1000, "{found} found, {declined} declined");
    }
}
