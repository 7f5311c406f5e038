//! Divisions of big integers, and what one leaves for the next.
//!
//! Values are known by their stamps, so none of this depends on how the program is written. A divisor that comes
//! again is prepared. Where `x % d` was followed by `x / d`, or the reverse, the first computes both next time.

use mentre_integer::{Calculator, Divisor, Integer, View, Wanted};
use mentre_outcome::Division as Rounding;

use super::calculation::{Answer, MOST_UNCHECKED_WORDS, Number};
use super::digits::{Checks, Digits, Pool};
use crate::Pc;

const PREPARED_DIVISORS: usize = 4;

/// The dividend's stamp, and the divisor's stamp or its word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Operands {
    dividend: u64,
    big_divisor: u64,
    small_divisor: i64,
}

#[derive(Default)]
pub(crate) struct Divisions {
    last: Operands,
    last_was_remainder: bool,
    /// The bit of the last division's operation in `paired`.
    last_site: u64,
    /// The result that the last division was not asked for. It has a meaning only if `has_other`.
    other: Integer,
    has_other: bool,
    /// A bit for the operations whose other result was asked for next. Operations may share a bit.
    paired: u64,
    prepared: [(u64, Divisor); PREPARED_DIVISORS],
    oldest: usize,
}

/// One division, apart from its divisor.
#[derive(Clone, Copy)]
pub(super) struct Division<Dividend> {
    pub pc: Pc,
    pub is_remainder: bool,
    pub dividend: Dividend,
    pub checks: Checks,
}

impl Divisions {
    /// The divisor is not zero.
    #[inline(always)]
    pub(super) fn rounded(
        &mut self,
        tools: (&mut Calculator, &mut Pool),
        rounding: Rounding,
        division: Division<Number>,
        divisor: Number,
    ) -> Option<Answer> {
        let is_negative = |number: Number| number.view(&mut 0).is_negative();
        let rounds_away = match rounding {
            Rounding::Truncate => false,
            Rounding::Floor => is_negative(division.dividend) != is_negative(divisor),
            Rounding::Euclid => is_negative(division.dividend),
        };
        if rounds_away {
            self.away_from_zero(tools, division, divisor)
        } else {
            self.truncated(tools, division, divisor)
        }
    }

    /// Only the remainder tells whether a quotient has to be corrected. As a pair, both are computed at once.
    #[inline(never)]
    fn away_from_zero(
        &mut self,
        (calculator, pool): (&mut Calculator, &mut Pool),
        division: Division<Number>,
        divisor: Number,
    ) -> Option<Answer> {
        let mut result =
            self.truncated((calculator, pool), Division { is_remainder: true, ..division }, divisor)?;
        let is_exact = matches!(result, Answer::Word(0));
        if !division.is_remainder {
            result.discard(pool);
            result = self.truncated((calculator, pool), division, divisor)?;
        }
        if is_exact {
            return Some(result);
        }
        let [divisor_place, result_place] = &mut [0; 2];
        let (divisor, truncated) = (divisor.view(divisor_place), result.view(result_place));
        let is_dividend_negative = division.dividend.view(&mut 0).is_negative();
        let correction = if division.is_remainder {
            View::new(divisor.words(), !is_dividend_negative)
        } else {
            View::new(&[1], is_dividend_negative != divisor.is_negative())
        };
        let mut sum =
            pool.take(truncated.words().len().max(correction.words().len()) + 1, division.checks)?;
        calculator.add(sum.integer(), truncated, correction);
        result.discard(pool);
        Answer::of(sum, pool, division.checks)
    }

    #[inline(always)]
    fn truncated(
        &mut self,
        (calculator, pool): (&mut Calculator, &mut Pool),
        Division { pc, is_remainder, dividend, checks }: Division<Number>,
        divisor: Number,
    ) -> Option<Answer> {
        let [left_place, right_place] = &mut [0; 2];
        let (a, b) = (dividend.view(left_place), divisor.view(right_place));
        let (m, n) = (a.words().len(), b.words().len());
        let division = |dividend| Division { pc, is_remainder, dividend, checks };
        match (dividend, divisor) {
            (Number::Digits(dividend), Number::Word(divisor)) => {
                self.by_word((calculator, pool), division(dividend), divisor)
            }
            (Number::Digits(dividend), Number::Digits(divisor)) if m >= n => {
                self.by_digits((calculator, pool), division(dividend), divisor)
            }
            _ if m < n && is_remainder => Answer::copy_of(a, pool, checks),
            _ if m < n => Some(Answer::Word(0)),
            _ => {
                // A word is divided by one word, which may be beyond the signed range, as may the quotient.
                let (x, y) = (a.words()[0], b.words()[0]);
                let (word, is_flipped) = if is_remainder { (x % y, false) } else { (x / y, b.is_negative()) };
                Answer::copy_of(View::new(&[word], a.is_negative() != is_flipped), pool, checks)
            }
        }
    }

    /// The divisor is not zero.
    #[inline(always)]
    fn by_word(
        &mut self,
        (calculator, pool): (&Calculator, &mut Pool),
        division: Division<&Digits>,
        divisor: i64,
    ) -> Option<Answer> {
        let Division { is_remainder, dividend, checks, .. } = division;
        let operands = Operands { dividend: dividend.stamp, big_divisor: 0, small_divisor: divisor };
        let (dividend, magnitude) = (dividend.integer.view(), divisor.unsigned_abs());
        let words = dividend.words().len();
        // A remainder is less than its divisor, and so fits a signed word.
        let signed =
            |remainder: u64| if dividend.is_negative() { -(remainder as i64) } else { remainder as i64 };
        let wants_both = !magnitude.is_power_of_two() && {
            if self.recalls(operands, &division) {
                return Answer::copy_of(self.other.view(), pool, checks);
            }
            self.paired & self.last_site != 0
        };
        if is_remainder && !wants_both {
            return Some(Answer::Word(signed(calculator.remainder_by_word(dividend, magnitude))));
        }
        if wants_both && self.other.capacity() < words.max(2) {
            pool.grow(&mut self.other, words.max(2), checks)?;
        }
        if is_remainder {
            self.has_other = true;
            return Some(Answer::Word(signed(calculator.divide_by_word(
                &mut self.other,
                dividend,
                magnitude,
                divisor < 0,
            ))));
        }
        let mut quotient = pool.take(words, checks)?;
        let remainder = calculator.divide_by_word(quotient.integer(), dividend, magnitude, divisor < 0);
        if wants_both {
            self.other.set_wide(remainder.into(), dividend.is_negative());
            self.has_other = true;
        }
        Answer::of(quotient, pool, checks)
    }

    /// The divisor is no longer than the dividend.
    #[inline(always)]
    fn by_digits(
        &mut self,
        (calculator, pool): (&mut Calculator, &mut Pool),
        division: Division<&Digits>,
        divisor: &Digits,
    ) -> Option<Answer> {
        let Division { is_remainder, dividend, checks, .. } = division;
        let operands = Operands { dividend: dividend.stamp, big_divisor: divisor.stamp, small_divisor: 0 };
        let views: (View, View) = (dividend.integer.view(), divisor.integer.view());
        let (m, n) = (views.0.words().len(), views.1.words().len());
        if checks == Checks::Pending && m > MOST_UNCHECKED_WORDS {
            return None;
        }
        if self.recalls(operands, &division) {
            return Answer::copy_of(self.other.view(), pool, checks);
        }
        let (own_words, other_words) = if is_remainder { (m + 1, m + 1 - n) } else { (m + 1 - n, m + 1) };
        if self.other.capacity() < other_words {
            pool.grow(&mut self.other, other_words, checks)?;
        }
        let mut result = pool.take(own_words, checks)?;
        self.has_other = self.paired & self.last_site != 0;
        let (alone, results) = if is_remainder {
            (Wanted::Remainder, (&mut self.other, result.integer()))
        } else {
            (Wanted::Quotient, (result.integer(), &mut self.other))
        };
        let (prepared, oldest) = (&mut self.prepared, &mut self.oldest);
        let wanted = if self.has_other { Wanted::Both } else { alone };
        calculator.divide(wanted, results, views, || known(prepared, oldest, divisor.stamp));
        Answer::of(result, pool, checks)
    }

    /// Whether `other` is the result. If not, this division becomes the last one.
    #[inline(always)]
    fn recalls(&mut self, operands: Operands, division: &Division<&Digits>) -> bool {
        if operands == self.last && division.is_remainder != self.last_was_remainder {
            self.paired |= self.last_site;
            if self.has_other {
                // With this, the next division does not take the result for wasted.
                self.last_site = 0;
                return true;
            }
        } else if self.has_other {
            self.paired &= !self.last_site;
        }
        (self.last, self.last_was_remainder) = (operands, division.is_remainder);
        (self.last_site, self.has_other) = (1 << (division.pc % u64::BITS), false);
        false
    }

    /// Frees the other result. Prepared divisors stay, since they are few and short.
    pub fn clear(&mut self) {
        (self.other, self.has_other) = (Integer::default(), false);
    }
}

#[inline(always)]
fn known<'a>(
    prepared: &'a mut [(u64, Divisor); PREPARED_DIVISORS],
    oldest: &mut usize,
    stamp: u64,
) -> &'a mut Divisor {
    let index = prepared.iter().position(|&(known, _)| known == stamp).unwrap_or_else(|| {
        *oldest = (*oldest + 1) % PREPARED_DIVISORS;
        prepared[*oldest] = (stamp, Divisor::default());
        *oldest
    });
    &mut prepared[index].1
}
