//! Arithmetic on integers of any size, from slots into spare digits.
//!
//! A function here gives `None`, and changes no value, if an operand is no integer, if the operation is stuck, or if
//! its checks are pending and it might exceed a limit.

use std::cmp::Ordering;
use std::rc::Rc;

use mentre_integer::{Calculator, View};

use super::digits::{Checks, Digits, Pool, Spare};
use super::divisions::Division;
use super::memory::Memory;
use crate::Operator::{self, *};
use crate::{Operand, Pc, Slot, Tag, Value, bits_of_word, divisions, on_words};

/// Up to this length, a product or a dividend needs less scratch space than the headroom keeps free.
pub(super) const MOST_UNCHECKED_WORDS: usize = 1 << 12;

/// A result that is in no slot yet.
pub(crate) enum Answer {
    Word(i64),
    Digits(Spare),
}

impl Answer {
    #[inline(always)]
    pub(super) fn of(result: Spare, pool: &mut Pool, checks: Checks) -> Option<Self> {
        let answer = match result.view().to_i64() {
            Some(word) => Some(Self::Word(word)),
            None if result.is_oversized() => Self::copy_of(result.view(), pool, checks),
            None => return Some(Self::Digits(result)),
        };
        pool.put_back(result);
        answer
    }

    #[inline]
    pub(super) fn copy_of(view: View, pool: &mut Pool, checks: Checks) -> Option<Self> {
        if let Some(word) = view.to_i64() {
            return Some(Self::Word(word));
        }
        let mut copy = pool.take(view.words().len(), checks)?;
        copy.integer().set(view);
        Some(Self::Digits(copy))
    }

    /// A word's magnitude is put in `place`.
    pub(super) fn view<'a>(&'a self, place: &'a mut u64) -> View<'a> {
        match self {
            &Self::Word(word) => View::of_word(word, place),
            Self::Digits(digits) => digits.view(),
        }
    }

    /// Gives its digits back to the pool.
    pub(super) fn discard(self, pool: &mut Pool) {
        if let Self::Digits(digits) = self {
            pool.put_back(digits);
        }
    }

    pub(super) fn bits(&self) -> u64 {
        match self {
            &Self::Word(word) => bits_of_word(word),
            Self::Digits(digits) => digits.view().bits(),
        }
    }
}

/// An integer in a slot or a constant.
#[derive(Clone, Copy)]
pub(crate) enum Number<'a> {
    Word(i64),
    Digits(&'a Digits),
}

impl<'a> Number<'a> {
    #[inline(always)]
    pub(super) fn at(
        slots: &[Value],
        digits: &'a [Option<Rc<Digits>>],
        frame: usize,
        operand: Operand,
    ) -> Option<Self> {
        match operand {
            Operand::Constant(value) => (value.tag == Tag::Small).then_some(Self::Word(value.word)),
            Operand::Slot(slot) => {
                let address = frame + slot as usize;
                match slots[address] {
                    Value { tag: Tag::Big, .. } => {
                        Some(Self::Digits(digits[address].as_ref().expect("a big integer has digits")))
                    }
                    Value { tag, word } => (tag == Tag::Small).then_some(Self::Word(word)),
                }
            }
        }
    }

    /// A word's magnitude is put in `place`.
    #[inline(always)]
    pub fn view<'b>(self, place: &'b mut u64) -> View<'b>
    where
        'a: 'b,
    {
        match self {
            Self::Word(word) => View::of_word(word, place),
            Self::Digits(digits) => digits.integer.view(),
        }
    }

    pub fn bits(self) -> u64 {
        self.view(&mut 0).bits()
    }

    #[inline(always)]
    pub(super) fn compare(self, other: Self) -> Ordering {
        // Digits never hold what fits a word, so their sign says on which side of a word they lie.
        let side = |digits: &Digits| {
            if digits.integer.view().is_negative() { Ordering::Less } else { Ordering::Greater }
        };
        match (self, other) {
            (Self::Word(a), Self::Word(b)) => a.cmp(&b),
            (Self::Digits(a), Self::Word(_)) => side(a),
            (Self::Word(_), Self::Digits(b)) => side(b).reverse(),
            (Self::Digits(a), Self::Digits(b)) => a.integer.view().cmp(&b.integer.view()),
        }
    }
}

impl Memory {
    #[inline(always)]
    pub(super) fn number(&self, frame: usize, operand: Operand) -> Option<Number<'_>> {
        Number::at(&self.slots, &self.digits, frame, operand)
    }

    /// Computes and stores the result of an operator that gives an integer, if that plainly exceeds no limit.
    #[inline(always)]
    pub(super) fn try_binary(
        &mut self,
        (pc, frame): (Pc, usize),
        to: Slot,
        operator: Operator,
        (left, right): (Operand, Operand),
    ) -> Option<()> {
        let address = frame + to as usize;
        if let Number::Word(b) = self.number(frame, right)? {
            if let Number::Word(a) = self.number(frame, left)? {
                if let Some(word) = on_words(operator, a, b).filter(|_| self.safe_words > 0) {
                    self.slots[address] = word;
                    return Some(());
                }
            } else if matches!(operator, Add | Subtract) && left == Operand::Slot(to) {
                let place = &mut 0;
                let term = View::of_word(b, place);
                if self
                    .add_in_place(address, if matches!(operator, Add) { term } else { term.negated() })
                    .is_some()
                {
                    return Some(());
                }
            }
        }
        let answer = self.calculate((pc, frame), operator, (left, right), Checks::Pending)?;
        self.store(address, answer);
        Some(())
    }

    /// The operator is one that gives an integer.
    #[inline(always)]
    pub(super) fn calculate(
        &mut self,
        (pc, frame): (Pc, usize),
        operator: Operator,
        (left, right): (Operand, Operand),
        checks: Checks,
    ) -> Option<Answer> {
        let left = Number::at(&self.slots, &self.digits, frame, left)?;
        let right = Number::at(&self.slots, &self.digits, frame, right)?;
        let (calculator, pool) = (&mut self.calculator, &mut self.pool);
        let is_pending = checks == Checks::Pending;
        let [left_place, right_place] = &mut [0; 2];
        let (a, b) = (left.view(left_place), right.view(right_place));
        let (m, n) = (a.words().len(), b.words().len());
        match operator {
            Monus if a < b => Some(Answer::Word(0)),
            Add | Subtract | NaturalSubtract | Monus => {
                let words = m.max(n) + 1;
                if (is_pending && words > self.safe_words) || (matches!(operator, NaturalSubtract) && a < b) {
                    return None;
                }
                let mut sum = pool.take(words, checks)?;
                calculator.add(sum.integer(), a, if matches!(operator, Add) { b } else { b.negated() });
                Answer::of(sum, pool, checks)
            }
            Multiply => product((calculator, pool), self.safe_words, a, b, checks),
            Power if matches!(right, Number::Word(2)) => {
                product((calculator, pool), self.safe_words, a, a, checks)
            }
            divisions!() | MonusNegate | Abs | Min | Max if is_pending && self.safe_words == 0 => None,
            divisions!() if n == 0 => None,
            divisions!() => {
                let (rounding, is_remainder) = operator.division()?;
                let division = Division { pc, is_remainder, dividend: left, checks };
                self.divisions.rounded((calculator, pool), rounding, division, right)
            }
            MonusNegate if !a.is_negative() => Some(Answer::Word(0)),
            MonusNegate | Abs => Answer::copy_of(View::new(a.words(), false), pool, checks),
            Min => Answer::copy_of(a.min(b), pool, checks),
            Max => Answer::copy_of(a.max(b), pool, checks),
            // These are left to dashu or to the words.
            Power | Gcd | Isqrt | Wrap32(_) | Wrap64(_) => None,
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different | And
            | Or => {
                unreachable!("{operator:?} gives no integer")
            }
        }
    }

    /// `±(left × right) ± term` in one pass, if a factor has one word and neither result can exceed a limit.
    #[inline(always)]
    pub(super) fn calculate_fused(
        &mut self,
        frame: usize,
        [left, right, term]: [Operand; 3],
        (negates_product, negates_term): (bool, bool),
    ) -> Option<Answer> {
        let [left_place, right_place, term_place] = &mut [0; 3];
        let a = Number::at(&self.slots, &self.digits, frame, left)?.view(left_place);
        let b = Number::at(&self.slots, &self.digits, frame, right)?.view(right_place);
        let c = Number::at(&self.slots, &self.digits, frame, term)?.view(term_place);
        let (long, short) = if a.words().len() < b.words().len() { (b, a) } else { (a, b) };
        let words = (long.words().len() + 1).max(c.words().len()) + 1;
        if short.words().len() > 1 || words > self.safe_words {
            return None;
        }
        let short = if negates_product { short.negated() } else { short };
        let mut sum = self.pool.take(words, Checks::Pending)?;
        self.calculator.multiply_add(sum.integer(), long, short, if negates_term { c.negated() } else { c });
        Answer::of(sum, &mut self.pool, Checks::Pending)
    }

    /// Adds a word to the digits at `address` where they lie, if they are long, not shared, and within the limit.
    #[inline(always)]
    fn add_in_place(&mut self, address: usize, term: View) -> Option<()> {
        let digits = Rc::get_mut(self.digits[address].as_mut()?)?;
        // Three words cannot shrink to one.
        let is_safe = (3..self.safe_words).contains(&digits.integer.view().words().len());
        (is_safe && self.calculator.try_accumulate(&mut digits.integer, term))
            .then(|| digits.stamp = self.pool.new_stamp())
    }
}

#[inline(always)]
fn product(
    (calculator, pool): (&mut Calculator, &mut Pool),
    safe_words: usize,
    a: View,
    b: View,
    checks: Checks,
) -> Option<Answer> {
    let (m, n) = (a.words().len(), b.words().len());
    if checks == Checks::Pending && (m + n > safe_words || (m + n > MOST_UNCHECKED_WORDS && m.min(n) > 1)) {
        return None;
    }
    let mut product = pool.take(m + n, checks)?;
    calculator.multiply(product.integer(), a, b);
    Answer::of(product, pool, checks)
}
