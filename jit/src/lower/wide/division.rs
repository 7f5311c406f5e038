//! Quotients and remainders of wide integers. No processor divides 128 bits by 128, and few divide them by 64.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_outcome::Division;
use mentre_vm::Operand;

use super::operands::WRONG_WIDTH;
use crate::domain::{Wide, WideRange};
use crate::ir::ExitReason::Failed;
use crate::ir::{
    Arithmetic, Carrying, Helper, Label, Operands, Pair, Speculation, SsaValue, Step, Table, Test,
};
use crate::lower::lowering::{Lowering, Path};
use crate::optimisation::Optimisation;
use crate::reciprocal::{CACHED_RECIPROCALS, Reciprocal};

const ZERO: SsaValue = SsaValue::Constant(0);
/// Without a reciprocal a helper divides, so one pays after a few uses.
const USES_PER_DIVISOR: u16 = 8;

/// The words of a [`Reciprocal`] that divide two words by one.
#[derive(Clone, Copy)]
struct Inverse {
    shift: SsaValue,
    normalised: SsaValue,
    inverse: SsaValue,
}

impl Lowering<'_, '_> {
    pub(super) fn divide_wide(
        &mut self,
        left: Operand,
        right: Operand,
        (rounding, is_remainder): (Division, bool),
    ) -> Path<Wide> {
        let observed = self.observed();
        let [dividend_width, divisor_width] = observed.operand_widths;
        let dividend = self.wide_operand(left, dividend_width)?;
        let dividend = self.not_negative_as_seen(dividend, dividend_width);
        let divisor = match observed.divisors.power_of_two() {
            Some(exponent) => self.require_power_of_two(right, exponent)?,
            None => self.wide_operand(right, divisor_width)?,
        };
        let mut divisor = self.not_negative_as_seen(divisor, divisor_width);
        if observed.visits > 0 && WideRange::expected(divisor_width) == Some(WideRange::UNSIGNED_WORD) {
            divisor = self.restrict(divisor, WideRange::UNSIGNED_WORD, WRONG_WIDTH);
        }
        match divisor.words.bits() {
            Some(0) => return self.leave(Failed(Speculation::SideCondition)),
            Some(_) => {}
            None if divisor.range.magnitude() == 0 => return self.leave(Failed(Speculation::SideCondition)),
            None => {
                let bits = self.compute(Arithmetic::Or, divisor.words.low, divisor.words.high);
                self.exit_if(Test(IntCC::Equal, bits, ZERO), Failed(Speculation::SideCondition));
            }
        }
        let ((dividend, dividend_sign), (divisor, divisor_sign)) =
            (self.magnitude(dividend), self.magnitude(divisor));
        let rounds_away = match rounding {
            Division::Truncate => ZERO,
            Division::Floor => self.compute(Arithmetic::Xor, divisor_sign, dividend_sign),
            Division::Euclid => dividend_sign,
        };
        let magnitude = if rounds_away == ZERO {
            self.divide_naturals(dividend, divisor, is_remainder)
        } else {
            self.divide_naturals_up_if(rounds_away, dividend, divisor, is_remainder)
        };
        let sign = match rounding {
            _ if !is_remainder => self.compute(Arithmetic::Xor, dividend_sign, divisor_sign),
            Division::Truncate => dividend_sign,
            Division::Floor => divisor_sign,
            Division::Euclid => ZERO,
        };
        Ok(self.with_sign(magnitude, sign))
    }

    /// Where the mask is all ones, this rounds the quotient up, and gives the magnitude of the remainder that leaves.
    /// For a dividend above zero, ⌈a / b⌉ is (a − 1) / b + 1.
    fn divide_naturals_up_if(
        &mut self,
        mask: SsaValue,
        dividend: Wide,
        divisor: Wide,
        is_remainder: bool,
    ) -> Wide {
        let bits = self.compute(Arithmetic::Or, dividend.words.low, dividend.words.high);
        let mask = self.select(Test(IntCC::Equal, bits, ZERO), ZERO, mask);
        let masks = Pair { low: mask, high: mask };
        let lowered = Wide::new(self.carry(Carrying::Add, dividend.words, masks), dividend.range);
        let Wide { words, range } = self.divide_naturals(lowered, divisor, is_remainder);
        if !is_remainder {
            let most = range.above.saturating_add(1).min(dividend.range.above);
            return Wide::new(self.carry(Carrying::Subtract, words, masks), WideRange::up_to(most));
        }
        let [low, high] = [words.low, words.high].map(|word| self.compute(Arithmetic::Xor, word, mask));
        let complemented = Pair { low, high };
        let [low, high] =
            [divisor.words.low, divisor.words.high].map(|word| self.compute(Arithmetic::And, word, mask));
        let words = self.carry(Carrying::Add, complemented, Pair { low, high });
        Wide::new(words, WideRange::up_to(divisor.range.above.saturating_sub(1)))
    }

    /// The divisor is not zero.
    fn divide_naturals(&mut self, dividend: Wide, divisor: Wide, is_remainder: bool) -> Wide {
        let words = match divisor.natural() {
            Some(power) if power.is_power_of_two() => {
                self.by_power_of_two(dividend.words, power.ilog2(), is_remainder)
            }
            Some(constant) if let Ok(constant) = u64::try_from(constant) => {
                self.by_constant(dividend, constant, is_remainder)
            }
            Some(_) | None => self.by_variable(dividend.words, divisor.words, is_remainder),
        };
        let most = if is_remainder {
            dividend.range.above.min(divisor.range.above.saturating_sub(1))
        } else {
            dividend.range.above / divisor.natural().unwrap_or(1)
        };
        Wide::new(words, WideRange::up_to(most))
    }

    /// The exponent is below 128 for a quotient, and at most 128 for a remainder.
    pub fn by_power_of_two(&mut self, Pair { low, high }: Pair, exponent: u32, is_remainder: bool) -> Pair {
        let (is_in_low_word, bits) = (exponent < u64::BITS, exponent % u64::BITS);
        let mut apply = |arithmetic, word, constant: u64| {
            self.compute(arithmetic, word, SsaValue::Constant(constant as i64))
        };
        match (is_remainder, is_in_low_word) {
            (true, _) if exponent == u128::BITS => Pair { low, high },
            (true, true) => Pair { low: apply(Arithmetic::And, low, (1 << bits) - 1), high: ZERO },
            (true, false) => Pair { low, high: apply(Arithmetic::And, high, (1 << bits) - 1) },
            (false, false) => Pair { low: apply(Arithmetic::ShiftRight, high, bits.into()), high: ZERO },
            (false, true) if bits == 0 => Pair { low, high },
            (false, true) => {
                let kept = apply(Arithmetic::ShiftRight, low, bits.into());
                let carried = apply(Arithmetic::ShiftLeft, high, (u64::BITS - bits).into());
                let high = apply(Arithmetic::ShiftRight, high, bits.into());
                Pair { low: self.compute(Arithmetic::Or, kept, carried), high }
            }
        }
    }

    /// The divisor is no power of two.
    fn by_constant(&mut self, dividend: Wide, divisor: u64, is_remainder: bool) -> Pair {
        let Pair { low, high } = dividend.words;
        if high == ZERO {
            let [quotient, remainder] = self.word_by_constant(low, divisor);
            return Pair { low: if is_remainder { remainder } else { quotient }, high };
        }
        let divisor_bits = divisor.ilog2() + 1;
        let is_mostly_short = u32::from(self.observed().operand_widths[0].bits) <= divisor_bits + u64::BITS;
        let [upper_quotient, rest] = if dividend.range.above >> u64::BITS < divisor.into() {
            [ZERO, high]
        } else if is_mostly_short && self.observed().has_met_big_integers() {
            let is_long = Test(IntCC::UnsignedGreaterThanOrEqual, high, SsaValue::Constant(divisor as i64));
            self.unless_rarely(is_long, [ZERO, high], |this| this.word_by_constant(high, divisor))
        } else {
            self.word_by_constant(high, divisor)
        };
        let Reciprocal { shift, normalised, inverse, .. } = Reciprocal::of(divisor);
        let [shift, normalised, inverse] =
            [shift, normalised, inverse].map(|word| SsaValue::Constant(word as i64));
        let low =
            self.by_inverse(Pair { low, high: rest }, Inverse { shift, normalised, inverse }, is_remainder);
        Pair { low, high: if is_remainder { ZERO } else { upper_quotient } }
    }

    /// The quotient and the remainder of any unsigned word. The factor that rounds up has 65 bits, so its top bit
    /// is added apart (Granlund and Montgomery).
    fn word_by_constant(&mut self, word: SsaValue, divisor: u64) -> [SsaValue; 2] {
        let bits = divisor.ilog2() + 1;
        let excess = (1u128 << bits) - u128::from(divisor);
        let factor = ((excess << u64::BITS) / u128::from(divisor)) as u64 + 1;
        let high = self.compute(Arithmetic::MultiplyHigh, word, SsaValue::Constant(factor as i64));
        let rest = self.compute(Arithmetic::Subtract, word, high);
        let half = self.compute(Arithmetic::ShiftRight, rest, SsaValue::Constant(1));
        let mean = self.compute(Arithmetic::Add, half, high);
        let quotient = self.compute(Arithmetic::ShiftRight, mean, SsaValue::Constant((bits - 1).into()));
        let multiple = self.compute(Arithmetic::Multiply, quotient, SsaValue::Constant(divisor as i64));
        [quotient, self.compute(Arithmetic::Subtract, word, multiple)]
    }

    /// Algorithm 4 of Möller and Granlund. The dividend's high word is below the divisor.
    fn by_inverse(&mut self, dividend: Pair, divisor: Inverse, is_remainder: bool) -> SsaValue {
        use Arithmetic::*;
        let (Inverse { shift, normalised, inverse }, one) = (divisor, SsaValue::Constant(1));
        let Pair { low, high } = self.shift_left(dividend, shift);
        let (product, raised) = (self.full_product(high, inverse), self.compute(Add, high, one));
        let Pair { low: fraction, high: guess } =
            self.carry(Carrying::Add, product, Pair { low, high: raised });
        let multiple = self.compute(Multiply, guess, normalised);
        let rest = self.compute(Subtract, low, multiple);
        let is_too_large = Test(IntCC::UnsignedGreaterThan, rest, fraction);
        let restored = self.compute(Add, rest, normalised);
        let rest = self.select(is_too_large, restored, rest);
        let is_too_small = Test(IntCC::UnsignedGreaterThanOrEqual, rest, normalised);
        if is_remainder {
            let [rest] =
                self.unless_rarely(is_too_small, [rest], |this| [this.compute(Subtract, rest, normalised)]);
            return self.compute(ShiftRight, rest, shift);
        }
        let lowered = self.compute(Subtract, guess, one);
        let quotient = self.select(is_too_large, lowered, guess);
        self.unless_rarely(is_too_small, [quotient], |this| [this.compute(Add, quotient, one)])[0]
    }

    /// The count is below 64.
    fn shift_left(&mut self, Pair { low, high }: Pair, count: SsaValue) -> Pair {
        use Arithmetic::*;
        let carried = match count {
            ZERO => return Pair { low, high },
            SsaValue::Constant(count) => self.compute(ShiftRight, low, SsaValue::Constant(64 - count)),
            // A count of 64 would be taken for 0, so this shifts twice.
            SsaValue::Register(_)
            | SsaValue::Cell(_)
            | SsaValue::High(_)
            | SsaValue::View(..)
            | SsaValue::Frame(_) => {
                let halved = self.compute(ShiftRight, low, SsaValue::Constant(1));
                let rest = self.compute(Xor, count, SsaValue::Constant(63));
                self.compute(ShiftRight, halved, rest)
            }
        };
        let kept = self.compute(ShiftLeft, high, count);
        Pair { low: self.compute(ShiftLeft, low, count), high: self.compute(Or, kept, carried) }
    }

    /// The divisor is not zero. What the usual way cannot do is left to a helper.
    fn by_variable(&mut self, dividend: Pair, divisor: Pair, is_remainder: bool) -> Pair {
        let arithmetic = if is_remainder { Arithmetic::Remainder } else { Arithmetic::Quotient };
        let highs = self.compute(Arithmetic::Or, dividend.high, divisor.high);
        if highs == ZERO {
            return Pair {
                low: self.compute(arithmetic(Operands::Unsigned), dividend.low, divisor.low),
                high: ZERO,
            };
        }
        let is_cached = divisor.high == ZERO && self.expects_steady_divisor(USES_PER_DIVISOR);
        // The constant 2⁶⁴ · k has a low word of zero, by which nothing may divide.
        if divisor.low == ZERO {
            let [low, high] = self.divide_by_helper(dividend, divisor, is_remainder);
            return Pair { low, high };
        }
        let (unusual, done) = (self.fresh(), self.fresh());
        self.jump_with(done, |this| {
            if !is_cached {
                this.emit(Step::Branch(Test(IntCC::NotEqual, highs, ZERO), unusual));
                return [this.compute(arithmetic(Operands::Unsigned), dividend.low, divisor.low), ZERO];
            }
            this.branch_unless_cached(divisor.low, unusual);
            this.emit(Step::Branch(
                Test(IntCC::UnsignedGreaterThanOrEqual, dividend.high, divisor.low),
                unusual,
            ));
            let fields = [
                offset_of!(Reciprocal, shift),
                offset_of!(Reciprocal, normalised),
                offset_of!(Reciprocal, inverse),
            ];
            let [shift, normalised, inverse] = fields.map(|field| this.cached(field));
            [this.by_inverse(dividend, Inverse { shift, normalised, inverse }, is_remainder), ZERO]
        });
        self.emit(if is_cached { Step::ColdLabel(unusual) } else { Step::Label(unusual) });
        self.jump_with(done, |this| this.divide_by_helper(dividend, divisor, is_remainder));
        let [low, high] = self.merge(done);
        Pair { low, high }
    }

    /// This also caches the reciprocal of a divisor that keeps coming.
    pub fn divide_by_helper(&mut self, dividend: Pair, divisor: Pair, is_remainder: bool) -> [SsaValue; 2] {
        let entry = SsaValue::Constant(self.cache_entry().into());
        self.emit(Step::Help(
            None,
            Helper::Divide,
            vec![entry, dividend.low, dividend.high, divisor.low, divisor.high],
        ));
        let first = if is_remainder { 2 } else { 0 };
        [self.scratch(first), self.scratch(first + 1)]
    }

    /// Whether each divisor of the current division has been used so often in a row, on average.
    pub fn expects_steady_divisor(&self, uses: u16) -> bool {
        let observed = self.observed();
        self.enables(Optimisation::CachedReciprocal)
            && observed.visits > 0
            && observed.divisors.changes <= observed.visits / uses
    }

    pub fn branch_unless_cached(&mut self, divisor: SsaValue, label: Label) {
        self.count(Optimisation::CachedReciprocal);
        let cached = self.cached(offset_of!(Reciprocal, divisor));
        self.emit(Step::Branch(Test(IntCC::NotEqual, cached, divisor), label));
    }

    /// The word at this offset in the current division's entry of the cache.
    pub fn cached(&mut self, offset: usize) -> SsaValue {
        let index = self.cache_entry() as usize * Reciprocal::WORDS + offset / size_of::<u64>();
        self.define(|to| Step::LookUp(to, Table::Reciprocals, SsaValue::Constant(index as i64)))
    }

    fn cache_entry(&self) -> u32 {
        self.at.pc % CACHED_RECIPROCALS
    }
}
