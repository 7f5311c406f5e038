//! The operators on symbols. Each side condition, and each choice between two cases, becomes a condition.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivEuclid};
use mentre_accelerate::counters::{Counted, Floor};
use mentre_outcome::Division;

use super::{Prover, Source, Symbol};
use crate::Operator::{self, *};
use crate::integer::{gcd, isqrt};
use crate::watch::refusal::Refusal;
use crate::{Exponentiation, Tag, Value, Wrapping, bits, divisions, on_words};

/// A power with a higher exponent is not multiplied out.
const LARGEST_EXPONENT: u8 = 16;

impl Prover<'_, '_> {
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: Symbol,
        right: Symbol,
    ) -> Result<Symbol, Refusal> {
        match (&left, &right) {
            (&Symbol::Other(a), &Symbol::Other(b)) if a.tag == b.tag && operator.takes(a.tag) => {
                return on_words(operator, a.word, b.word).map(Symbol::from).ok_or(Refusal::Ends);
            }
            (Symbol::Other(_), _) | (_, Symbol::Other(_)) => return Err(Refusal::Ends),
            _ if !operator.takes(Tag::Small) => return Err(Refusal::Ends),
            (Symbol::Integer(a), Symbol::Integer(b)) => match self.on_integers(operator, a, b) {
                Err(Refusal::NoFormula | Refusal::Large) if self.may_defer() => {}
                result => return result,
            },
            (Symbol::Deferred(_), _) | (_, Symbol::Deferred(_)) => {}
        }
        self.defer(operator, left, right)
    }

    fn on_integers(&mut self, operator: Operator, left: &Floor, right: &Floor) -> Result<Symbol, Refusal> {
        if let [Some(a), Some(b)] = [left, right].map(|it| i64::try_from(it.as_integer()?).ok()) {
            match on_words(operator, a, b) {
                Some(Value { tag: Tag::Small, word }) => return self.make(IBig::from(word).into()),
                Some(truth) => return Ok(truth.into()),
                None if operator != operator.exact() => return Err(Refusal::Ends),
                None => {}
            }
        }
        if operator.is_comparison() {
            return Ok(Value::truth(self.compare(operator, left, right)?).into());
        }
        let result = self.arithmetic(operator, left, right)?;
        self.make(result)
    }

    /// Notes an integer that the machine makes, and that therefore has to stay within the limit.
    pub(super) fn make(&mut self, integer: Floor) -> Result<Symbol, Refusal> {
        let length = integer.dividend().bits().max(bits(integer.divisor()));
        match integer.as_integer() {
            Some(constant) if bits(constant) > self.machine.settings.limits.bits => {
                return Err(Refusal::Ends);
            }
            _ if length > self.longest_bits => return Err(Refusal::Large),
            Some(_) => {}
            None => self.pass().envelope.cover(&integer),
        }
        Ok(Symbol::Integer(integer))
    }

    fn arithmetic(&mut self, operator: Operator, left: &Floor, right: &Floor) -> Result<Floor, Refusal> {
        let zero = Floor::from(IBig::ZERO);
        Ok(match operator {
            Add => self.sum(left, right)?,
            Subtract => self.sum(left, &right.negated())?,
            NaturalSubtract => {
                let difference = self.arithmetic(Subtract, left, right)?;
                self.assume(difference.dividend().clone(), Source::Test)?;
                difference
            }
            Multiply => self.expanded(left)?.times(&self.expanded(right)?, self.work)?.into(),
            divisions!() => {
                let (division, gives_remainder) = operator.division().expect("it divides");
                self.divide(left, right, division, gives_remainder)?
            }
            Monus => {
                let difference = self.arithmetic(Subtract, left, right)?;
                if self.is_negative(&difference)? { zero } else { difference }
            }
            MonusNegate => self.arithmetic(Monus, &zero, left)?,
            Abs => {
                if self.is_negative(left)? {
                    left.negated()
                } else {
                    left.clone()
                }
            }
            Min => if self.compare(Less, left, right)? { left } else { right }.clone(),
            Max => if self.compare(Less, left, right)? { right } else { left }.clone(),
            Power => self.power(left, right)?,
            Gcd => self.common_divisor(left, right)?,
            Isqrt => self.root(left)?,
            Wrap32(wrapping) => self.wrapped(wrapping, 32, left, right)?,
            Wrap64(wrapping) => self.wrapped(wrapping, 64, left, right)?,
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different | And
            | Or => {
                unreachable!("{operator:?} gives no integer")
            }
        })
    }

    fn sum(&mut self, left: &Floor, right: &Floor) -> Result<Floor, Refusal> {
        match (left.as_polynomial(), right.as_polynomial()) {
            (_, Some(right)) => Ok(left.plus(right, self.work)?),
            (Some(left), None) => Ok(right.plus(left, self.work)?),
            (None, None) => Ok(left.plus(&self.expanded(right)?, self.work)?),
        }
    }

    fn compare(&mut self, operator: Operator, left: &Floor, right: &Floor) -> Result<bool, Refusal> {
        let difference = self.sum(left, &right.negated())?;
        let ordering = difference.at_origin().cmp(&IBig::ZERO);
        let holds = operator.holds(ordering);
        // Each side of zero that would give the other answer is ruled out. A difference that is not zero stays on its side.
        let [below, at, above] = [-1, 0, 1].map(|it| operator.holds(it.cmp(&0)) == holds);
        let (least, most) = match (below, at, above) {
            (false, true, false) => (Some(0), Some(0)),
            (false, true, true) => (Some(0), None),
            (true, true, _) => (None, Some(0)),
            (_, false, _) if ordering.is_gt() => (Some(1), None),
            (_, false, _) => (None, Some(-1)),
        };
        for (side, bound) in [(difference.negated(), most), (difference, least.map(|least: i32| -least))] {
            if let Some(bound) = bound {
                let margin = side.plus(&Counted::integer(bound.into()), self.work)?;
                self.assume(margin.dividend().clone(), Source::Test)?;
            }
        }
        Ok(holds)
    }

    fn is_negative(&mut self, integer: &Floor) -> Result<bool, Refusal> {
        self.compare(Less, integer, &IBig::ZERO.into())
    }

    pub(super) fn fits_word(&mut self, integer: &Floor) -> Result<bool, Refusal> {
        let [least, most] = [i64::MIN, i64::MAX].map(|end| Floor::from(IBig::from(end)));
        Ok(self.compare(LessOrEqual, integer, &most)? && self.compare(GreaterOrEqual, integer, &least)?)
    }

    /// Tells whether a divisor is negative, and makes sure that it is never zero.
    pub(super) fn divisor_is_negative(&mut self, divisor: &Floor) -> Result<bool, Refusal> {
        if self.compare(Equal, divisor, &IBig::ZERO.into())? {
            return Err(Refusal::Ends);
        }
        Ok(divisor.dividend().starts_negative())
    }

    fn divide(
        &mut self,
        dividend: &Floor,
        divisor: &Floor,
        division: Division,
        gives_remainder: bool,
    ) -> Result<Floor, Refusal> {
        let is_negative = self.divisor_is_negative(divisor)?;
        let magnitude = self.expanded(&if is_negative { divisor.negated() } else { divisor.clone() })?;
        let rounds_up = match division {
            Division::Truncate => self.is_negative(dividend)?,
            Division::Floor => is_negative,
            Division::Euclid => false,
        };
        let quotient = if rounds_up {
            self.rounded_down(&dividend.negated(), &magnitude)?.negated()
        } else {
            self.rounded_down(dividend, &magnitude)?
        };
        if gives_remainder {
            let multiple = self.expanded(&quotient)?.times(&magnitude, self.work)?;
            return Ok(dividend.plus(&multiple.negated(), self.work)?);
        }
        Ok(if is_negative { quotient.negated() } else { quotient })
    }

    /// The divisor is positive. If it changes, the quotient has to stay what it is.
    fn rounded_down(&mut self, dividend: &Floor, divisor: &Counted) -> Result<Floor, Refusal> {
        if let Some(divisor) = divisor.as_integer() {
            return Ok(dividend.over(divisor, self.work)?);
        }
        let dividend = self.expanded(dividend)?;
        self.work.spend_on_product(dividend.bits(), divisor.bits())?;
        let quotient = dividend.at_origin().div_euclid(divisor.at_origin());
        let remainder = dividend.minus(&divisor.scaled(&quotient, self.work)?, self.work)?;
        self.confine(remainder, divisor, u64::MAX)?;
        Ok(quotient.into())
    }

    /// One operand has to be constant, and so has the other's remainder by it.
    fn common_divisor(&mut self, left: &Floor, right: &Floor) -> Result<Floor, Refusal> {
        let (varying, constant) = if right.as_integer().is_some() { (left, right) } else { (right, left) };
        let divisor = constant.as_integer().ok_or(Refusal::NoFormula)?;
        let reduced = if varying.as_integer().is_some() || divisor.is_zero() {
            varying.clone()
        } else {
            self.divide(varying, constant, Division::Euclid, true)?
        };
        let reduced = reduced.as_integer().ok_or(Refusal::NoFormula)?;
        self.work.spend_on_product(bits(reduced), bits(divisor))?;
        Ok(gcd(reduced, divisor).into())
    }

    /// The root has to stay what it is.
    fn root(&mut self, radicand: &Floor) -> Result<Floor, Refusal> {
        let radicand = self.expanded(radicand)?;
        self.assume(radicand.clone(), Source::Test)?;
        self.work.spend_on_product(radicand.bits(), radicand.bits())?;
        let root = isqrt(&radicand.at_origin());
        if radicand.as_integer().is_none() {
            self.confine(radicand.offset(&-(&root * &root)), &Counted::integer(2 * &root + 1), u64::MAX)?;
        }
        Ok(root.into())
    }

    fn power(&mut self, base: &Floor, exponent: &Floor) -> Result<Floor, Refusal> {
        self.assume(exponent.dividend().clone(), Source::Test)?;
        match (base.as_integer(), exponent.as_integer()) {
            (Some(base), Some(exponent)) => {
                let power = Exponentiation::new(base, exponent);
                if power.fewest_bits() > self.longest_bits {
                    return Err(Refusal::Large);
                }
                self.work.spend_on_product(power.fewest_bits(), power.fewest_bits())?;
                Ok(power.value().into())
            }
            (Some(base), None) if *base == IBig::NEG_ONE => {
                let parity = self.divide(exponent, &IBig::from(2).into(), Division::Euclid, true)?;
                let is_even = self.compare(Equal, &parity, &IBig::ZERO.into())?;
                Ok(if is_even { IBig::ONE } else { IBig::NEG_ONE }.into())
            }
            (None, Some(exponent)) if *exponent <= LARGEST_EXPONENT.into() => {
                let (base, mut power) = (self.expanded(base)?, Counted::ONE);
                for bit in (0..exponent.bit_len()).rev() {
                    power = power.times(&power, self.work)?;
                    if exponent.bit(bit) {
                        power = power.times(&base, self.work)?;
                    }
                }
                Ok(power.into())
            }
            (_, None) | (None, Some(_)) => Err(Refusal::NoFormula),
        }
    }

    fn wrapped(
        &mut self,
        wrapping: Wrapping,
        bits: usize,
        left: &Floor,
        right: &Floor,
    ) -> Result<Floor, Refusal> {
        let exact = if wrapping == Wrapping::Negate {
            left.negated()
        } else {
            self.arithmetic(wrapping.exact(), left, right)?
        };
        let half = Counted::integer(IBig::ONE << (bits - 1));
        let raised = exact.plus(&half, self.work)?;
        let residue = self.divide(&raised, &(IBig::ONE << bits).into(), Division::Euclid, true)?;
        Ok(residue.plus(&half.negated(), self.work)?)
    }

    /// Gives a polynomial that is the integer, under conditions that it adds.
    pub(super) fn expanded(&mut self, integer: &Floor) -> Result<Counted, Refusal> {
        if let Some(polynomial) = integer.as_polynomial() {
            return Ok(polynomial.clone());
        }
        let (quotient, remainder) = integer.expand(self.work)?;
        let periods = u64::try_from(integer.period()).unwrap_or(u64::MAX);
        self.confine(remainder, &Counted::integer(integer.divisor().clone()), periods)?;
        Ok(quotient)
    }

    pub(super) fn polynomial(&mut self, symbol: Symbol) -> Result<Counted, Refusal> {
        match symbol {
            Symbol::Integer(integer) => self.expanded(&integer),
            Symbol::Deferred(_) | Symbol::Other(_) => Err(Refusal::NoFormula),
        }
    }

    /// Adds the conditions that a remainder is from 0 to below its divisor.
    pub(super) fn confine(
        &mut self,
        remainder: Counted,
        divisor: &Counted,
        periods: u64,
    ) -> Result<(), Refusal> {
        let pc = self.cursor.pc;
        if self.may_defer() && self.unexpanded.contains(&pc) {
            return Err(Refusal::NoFormula);
        }
        let source = Source::Expansion { pc, periods };
        self.assume(divisor.minus(&remainder, self.work)?.offset(&IBig::NEG_ONE), source)?;
        self.assume(remainder, source)
    }
}
