//! Sums, products and comparisons of wide integers.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Operand, Operator, Tag, Value, Width, divisions};

use super::operands::WRONG_WIDTH;
use crate::domain::{Known, Wide, WideRange};
use crate::ir::ExitReason::{self, Failed};
use crate::ir::{Arithmetic, Carrying, Pair, Signedness, SlotRef, Speculation, SsaValue, Step, Test};
use crate::lower::branch::condition_of;
use crate::lower::functions::MOST_MULTIPLIED_OUT;
use crate::lower::lowering::{Lowering, Path};
use crate::optimisation::Optimisation;

pub(super) const TOO_WIDE: ExitReason = Failed(Speculation::TwoWords);
const ZERO: SsaValue = SsaValue::Constant(0);

/// A difference or a quotient that has stayed so far within a word is speculated to be one.
const CLEARLY_A_WORD: u8 = 48;

/// Whether native code computes the operator on two words. If not, the VM does.
pub fn has_wide_form(operator: Operator, right: Operand) -> bool {
    use Operator::*;
    match operator {
        Add | Subtract | NaturalSubtract | Multiply | divisions!() => true,
        Monus | MonusNegate | Abs | Min | Max | And | Or => true,
        Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different => true,
        Power => small_exponent(right).is_some(),
        Gcd | Isqrt | Wrap32(_) | Wrap64(_) => false,
    }
}

fn small_exponent(exponent: Operand) -> Option<i64> {
    let Operand::Constant(Value { tag: Tag::Small, word }) = exponent else { return None };
    (1..=MOST_MULTIPLIED_OUT).contains(&word).then_some(word)
}

impl Lowering<'_, '_> {
    pub fn wide_binary(&mut self, to: SlotRef, operator: Operator, left: Operand, right: Operand) -> Path {
        use Operator::*;
        if operator.is_comparison() {
            let truth = self.compare_wide(operator, left, right)?;
            self.write(to, truth);
            return Ok(());
        }
        self.count(Optimisation::TwoWords);
        let result = match operator {
            Add => self.wide_operands(left, right).map(|(a, b)| self.add_wide(Carrying::Add, a, b))?,
            Subtract | NaturalSubtract => {
                let (left, right) = self.wide_operands(left, right)?;
                let mut difference = self.add_wide(Carrying::Subtract, left, right);
                if operator == NaturalSubtract {
                    difference =
                        self.restrict(difference, WideRange::UNSIGNED, Failed(Speculation::SideCondition));
                }
                self.narrow_as_seen(difference)
            }
            Multiply => {
                let ((left, right), [left_width, right_width]) =
                    (self.wide_operands(left, right)?, self.observed().operand_widths);
                let (a, b) = (self.factor_as_seen(left, left_width), self.factor_as_seen(right, right_width));
                self.multiply_wide(a, b, left == right)
            }
            divisions!() => self
                .divide_wide(left, right, operator.division().expect("it is a division"))
                .map(|result| self.narrow_as_seen(result))?,
            Monus | MonusNegate => {
                let (left, right) = self.wide_operands(left, right)?;
                let zero = Wide::new(Pair::constant(0), WideRange::up_to(0));
                let difference = if operator == Monus {
                    self.wide_monus(left, right)
                } else {
                    self.wide_monus(zero, left)
                };
                self.narrow_as_seen(difference)
            }
            Power => {
                let (base, _) = self.wide_operands(left, right)?;
                let base = self.factor_as_seen(base, self.observed().operand_widths[0]);
                self.wide_power(base, small_exponent(right).expect("it has a wide form"))
            }
            Abs => self.wide_operands(left, right).map(|(operand, _)| self.magnitude(operand).0)?,
            Min => self.wide_operands(left, right).map(|(a, b)| self.wide_minimum(a, b))?,
            Max => self.wide_operands(left, right).map(|(a, b)| self.wide_maximum(a, b))?,
            Gcd | Isqrt | Wrap32(_) | Wrap64(_) => unreachable!("{operator:?} has no wide form"),
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different | And
            | Or => {
                return self.leave(Failed(Speculation::Tag));
            }
        };
        // A value that leaves the top bit free can meet negative ones without a check.
        let is_top_bit_free = WideRange::expected(self.observed().result_width) != Some(WideRange::UNSIGNED);
        let result =
            if is_top_bit_free { self.restrict(result, WideRange::SIGNED, WRONG_WIDTH) } else { result };
        self.write_wide(to, result);
        Ok(())
    }

    fn wide_operands(&mut self, left: Operand, right: Operand) -> Path<(Wide, Wide)> {
        let [left_width, right_width] = self.observed().operand_widths;
        Ok((self.wide_operand(left, left_width)?, self.wide_operand(right, right_width)?))
    }

    /// Keeps ranges from spreading where the values have not.
    fn narrow_as_seen(&mut self, result: Wide) -> Wide {
        let observed = self.observed();
        if observed.visits == 0 {
            return result;
        }
        let result = self.not_negative_as_seen(result, observed.result_width);
        if observed.result_width.bits <= CLEARLY_A_WORD {
            self.restrict(result, WideRange::WORD, WRONG_WIDTH)
        } else {
            result
        }
    }

    pub(super) fn not_negative_as_seen(&mut self, wide: Wide, width: Width) -> Wide {
        let is_seen = self.observed().visits > 0 && !width.is_negative && wide.words.bits().is_none();
        if is_seen { self.restrict(wide, WideRange::UNSIGNED, WRONG_WIDTH) } else { wide }
    }

    /// Brings both operands into one range, which is signed if the operation has met a negative value.
    fn align(&mut self, left: Wide, right: Wide) -> (Wide, Wide, Signedness) {
        let both_are = |range| left.range.is_within(range) && right.range.is_within(range);
        let signedness = match self.widest() {
            Width { is_negative: true, .. } => Signedness::Signed,
            _ if both_are(WideRange::UNSIGNED) || self.observed().visits > 0 => Signedness::Unsigned,
            _ => Signedness::Signed,
        };
        let [left, right] = [left, right].map(|wide| self.restrict(wide, signedness.into(), WRONG_WIDTH));
        (left, right, signedness)
    }

    pub fn compare_wide(&mut self, operator: Operator, left: Operand, right: Operand) -> Path<Known> {
        self.count(Optimisation::TwoWords);
        let (left, right) = self.wide_operands(left, right)?;
        Ok(Known::any(Tag::Truth, self.order(operator, left, right).0))
    }

    /// The flag of a comparison, and both operands in ranges that are read in the same way.
    pub(super) fn order(&mut self, operator: Operator, left: Wide, right: Wide) -> (SsaValue, Wide, Wide) {
        let both_are = |range| left.range.is_within(range) && right.range.is_within(range);
        let (left, right, signedness) = if both_are(WideRange::UNSIGNED) {
            (left, right, Signedness::Unsigned)
        } else if both_are(WideRange::SIGNED) {
            (left, right, Signedness::Signed)
        } else {
            self.align(left, right)
        };
        let condition = match signedness {
            Signedness::Signed => condition_of(operator),
            Signedness::Unsigned => condition_of(operator).unsigned(),
        };
        let (a, b) = (left.words, right.words);
        let flag = if a.high == ZERO && b.high == ZERO {
            self.define(|to| Step::Flag(to, Test(condition.unsigned(), a.low, b.low)))
        } else {
            self.define(|to| Step::FlagWide(to, condition, a, b))
        };
        (flag, left, right)
    }

    pub(super) fn add_wide(&mut self, carrying: Carrying, left: Wide, right: Wide) -> Wide {
        let exact = match carrying {
            Carrying::Add => left.range.sum(right.range),
            Carrying::Subtract => left.range.difference(right.range),
        };
        if let Some(range) = exact {
            return Wide::new(self.carry(carrying, left.words, right.words), range);
        }
        let (left, right, signedness) = self.align(left, right);
        let (exit, low, high) = (self.exit_label(TOO_WIDE), self.fresh(), self.fresh());
        self.emit(Step::ComputeWide(
            [low, high],
            carrying,
            left.words,
            right.words,
            Some((signedness, exit)),
        ));
        Wide::new(Pair { low: SsaValue::Register(low), high: SsaValue::Register(high) }, signedness.into())
    }

    /// A sum or a difference modulo 2¹²⁸.
    pub fn carry(&mut self, carrying: Carrying, left: Pair, right: Pair) -> Pair {
        let (low, high) = (self.fresh(), self.fresh());
        self.emit(Step::ComputeWide([low, high], carrying, left, right, None));
        Pair { low: SsaValue::Register(low), high: SsaValue::Register(high) }
    }

    fn factor_as_seen(&mut self, factor: Wide, width: Width) -> Wide {
        let factor = self.not_negative_as_seen(factor, width);
        match WideRange::expected(width).filter(|_| self.observed().has_met_big_integers()) {
            Some(range @ (WideRange::WORD | WideRange::UNSIGNED_WORD)) => {
                self.restrict(factor, range, WRONG_WIDTH)
            }
            _ => factor,
        }
    }

    pub(super) fn multiply_wide(&mut self, left: Wide, right: Wide, is_square: bool) -> Wide {
        if let Some(range) = left.range.product(right.range) {
            let range = if is_square { WideRange::up_to(range.above) } else { range };
            return Wide::new(self.wrapping_product(left, right), range);
        }
        let ((left, left_sign), (right, right_sign)) = (self.magnitude(left), self.magnitude(right));
        let product = self.checked_product(left, right);
        let sign = if is_square { ZERO } else { self.compute(Arithmetic::Xor, left_sign, right_sign) };
        self.with_sign(product, sign)
    }

    /// The product modulo 2¹²⁸.
    pub fn wrapping_product(&mut self, left: Wide, right: Wide) -> Pair {
        let (a, b) = (left.words, right.words);
        let is_signed = left.may_be_negative() || right.may_be_negative();
        if is_signed && left.as_word().is_some() && right.as_word().is_some() {
            let high = self.compute(Arithmetic::MultiplyHighSigned, a.low, b.low);
            return Pair { high, low: self.compute(Arithmetic::Multiply, a.low, b.low) };
        }
        let Pair { low, mut high } = self.full_product(a.low, b.low);
        for (upper, lower) in
            [(a.high, b.low), (b.high, a.low)].into_iter().filter(|&(upper, _)| upper != ZERO)
        {
            let cross = self.compute(Arithmetic::Multiply, upper, lower);
            high = self.compute(Arithmetic::Add, high, cross);
        }
        Pair { low, high }
    }

    /// The high word comes first, since it takes the processor longer.
    pub fn full_product(&mut self, left: SsaValue, right: SsaValue) -> Pair {
        let high = self.compute(Arithmetic::MultiplyHigh, left, right);
        Pair { high, low: self.compute(Arithmetic::Multiply, left, right) }
    }

    /// Neither factor is negative.
    fn checked_product(&mut self, left: Wide, right: Wide) -> Wide {
        if let Some(range) = left.range.product(right.range) {
            return Wide::new(self.wrapping_product(left, right), range);
        }
        let (a, b) = (left.words, right.words);
        if a.high != ZERO && b.high != ZERO {
            let lesser = self.select(Test(IntCC::UnsignedLessThan, a.high, b.high), a.high, b.high);
            self.exit_if(Test(IntCC::NotEqual, lesser, ZERO), TOO_WIDE);
        }
        let Pair { low, mut high } = self.full_product(a.low, b.low);
        for (upper, lower) in
            [(a.high, b.low), (b.high, a.low)].into_iter().filter(|&(upper, _)| upper != ZERO)
        {
            let cross = self.full_product(upper, lower);
            self.exit_if(Test(IntCC::NotEqual, cross.high, ZERO), TOO_WIDE);
            high = self.compute(Arithmetic::Add, high, cross.low);
            self.exit_if(Test(IntCC::UnsignedLessThan, high, cross.low), TOO_WIDE);
        }
        Wide::new(Pair { low, high }, WideRange::UNSIGNED)
    }

    /// The magnitude, and a word that is all ones if the value is negative, and else zero.
    pub(super) fn magnitude(&mut self, wide: Wide) -> (Wide, SsaValue) {
        if !wide.may_be_negative() {
            return (wide, ZERO);
        }
        let range = WideRange::up_to(wide.range.magnitude());
        if let Some(bits) = wide.words.bits().filter(|&bits| (bits as i128) < 0) {
            return (Wide::new(Pair::constant(bits.wrapping_neg()), range), SsaValue::Constant(-1));
        }
        let sign = self.sign_of(wide.words.high);
        (Wide::new(self.negate_if(wide.words, sign), range), sign)
    }

    pub(super) fn with_sign(&mut self, magnitude: Wide, sign: SsaValue) -> Wide {
        if sign == ZERO {
            return magnitude;
        }
        let Wide { words, range } = self.restrict(magnitude, WideRange::SIGNED, TOO_WIDE);
        Wide::new(self.negate_if(words, sign), WideRange { below: range.above, ..range })
    }

    fn negate_if(&mut self, words: Pair, sign: SsaValue) -> Pair {
        let [low, high] = [words.low, words.high].map(|word| self.compute(Arithmetic::Xor, word, sign));
        self.carry(Carrying::Subtract, Pair { low, high }, Pair { low: sign, high: sign })
    }
}
