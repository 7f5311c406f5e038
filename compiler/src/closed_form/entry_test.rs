//! The code before a loop that decides whether its summary is worth trying.
//!
//! It asks whether some path's guards still hold after the worthwhile number of rounds. That takes a few
//! operations on words, so a short loop that is entered often loses next to nothing.
//!
//! The program has not asked for these operations, so none of them may be stuck, dear, or exceed a limit. Any
//! operand but a word therefore leaves the question to the summary, and each divisor is tested first.

use std::collections::BTreeSet;

use dashu_int::IBig;
use mentre_accelerate::{Algebra, Guard, Monomial, Polynomial, Sign, Unknown};
use mentre_vm::summary::{Path, Place, Root, Summary};
use mentre_vm::{Instruction, Operator, Tag};

use super::Environment;
use super::constants::Constants;

/// Jumps to these are resolved once their targets are known.
const NEXT_PATH: u32 = u32::MAX;
const SUMMARISE: u32 = u32::MAX - 1;
const LOOP: u32 = u32::MAX - 2;

pub(super) enum EntryTest {
    /// It ends with the `summarise`, and its jumps count from its own start.
    Code(Vec<Instruction>),
    /// Constants show that the loop is short.
    NeverPasses,
    /// A guard is curved, so that one round tells nothing of the others, or it is too large to compute.
    Unsuitable,
}

/// `entry` is the summary's number.
pub(super) fn compile(
    summary: &Summary,
    entry: u32,
    constants: &Constants,
    environment: Environment,
) -> EntryTest {
    let mut builder = Builder {
        environment,
        // The work is bounded by the size of the guards, and solving has paid for that.
        algebra: Algebra::new(environment.bounds.solver, u64::MAX),
        constants,
        code: Vec::new(),
        words: BTreeSet::new(),
    };
    match builder.test_summary(summary) {
        Ok(()) => EntryTest::Code(builder.finish(entry)),
        Err(NoCode::Fails) => EntryTest::NeverPasses,
        Err(NoCode::Unsuitable) => EntryTest::Unsuitable,
    }
}

enum NoCode {
    /// Constants show that the test fails.
    Fails,
    Unsuitable,
}

struct Builder<'a> {
    environment: Environment<'a>,
    algebra: Algebra,
    constants: &'a Constants,
    code: Vec<Instruction>,
    /// The places that are known to hold words where the code ends.
    words: BTreeSet<Place>,
}

impl Builder<'_> {
    fn test_summary(&mut self, summary: &Summary) -> Result<(), NoCode> {
        let rounds = summary.worthwhile_rounds;
        let is_common =
            |guard: &Guard<Place>| summary.paths.iter().all(|path| path.solution.guards.contains(guard));
        for guard in likeliest_to_fail(&summary.paths[0]).filter(|guard| is_common(guard)) {
            self.require(guard, rounds, LOOP)?;
        }
        if let [only] = &summary.paths[..] {
            // No other path can lead the loop onto this one, so it has to start there.
            for guard in likeliest_to_fail(only).skip(1).filter(|guard| guard.value.degree_in_rounds() > 0) {
                self.require(guard, 0, LOOP)?;
            }
        }
        let mut result = Err(NoCode::Fails);
        for path in &summary.paths {
            let (start, words) = (self.code.len(), self.words.clone());
            let mut own_guards = likeliest_to_fail(path).filter(|guard| !is_common(guard));
            let tested = own_guards.try_for_each(|guard| self.require(guard, rounds, NEXT_PATH));
            match tested.and_then(|()| self.test_inner_rounds(path, rounds)) {
                Ok(()) => {
                    self.code.push(Instruction::Jump(SUMMARISE));
                    self.resolve(NEXT_PATH, self.code.len());
                    result = Ok(());
                }
                Err(NoCode::Fails) => self.code.truncate(start),
                Err(NoCode::Unsuitable) => return Err(NoCode::Unsuitable),
            }
            self.words = words;
        }
        result
    }

    /// The few rounds that are asked of a nest are worthwhile only if its inner loops are long.
    fn test_inner_rounds(&mut self, path: &Path, rounds: u64) -> Result<(), NoCode> {
        let threshold = self.environment.threshold;
        let Some(inner_rounds) = path.solution.inner_rounds.as_ref().filter(|_| rounds < threshold) else {
            return Ok(());
        };
        let surplus = self.algebra.minus(inner_rounds, &Polynomial::constant(threshold));
        let Some(surplus) = surplus.and_then(|surplus| self.at_round(&surplus, rounds).ok()) else {
            return Ok(());
        };
        let are_many = Guard { value: surplus, sign: Sign::NotNegative };
        match are_many.decided() {
            Some(true) => return Ok(()),
            Some(false) => {}
            None => {
                self.compare_with_zero(&are_many.value, Operator::GreaterOrEqual, NEXT_PATH);
                self.code.push(Instruction::JumpIf(true, SUMMARISE));
            }
        }
        match likeliest_to_fail(path).try_for_each(|guard| self.require(guard, threshold, NEXT_PATH)) {
            Err(NoCode::Fails) if are_many.decided().is_none() => {
                self.code.push(Instruction::Jump(NEXT_PATH));
                Ok(())
            }
            tested => tested,
        }
    }

    /// Jumps to `otherwise` unless the guard holds after so many rounds.
    fn require(&mut self, guard: &Guard<Place>, rounds: u64, otherwise: u32) -> Result<(), NoCode> {
        let degree = guard.value.degree_in_rounds();
        if degree > 1 {
            return Err(NoCode::Unsuitable);
        }
        let later = Guard { value: self.at_round(&guard.value, rounds)?, sign: guard.sign };
        if guard.sign == Sign::NotZero && degree == 1 && rounds > 0 {
            // It has not met zero if it is still on the same side.
            let first = self.at_round(&guard.value, 0)?;
            if let (Some(first), Some(later)) = (first.as_constant(), later.value.as_constant()) {
                return if (first > IBig::ZERO) == (later > IBig::ZERO) {
                    Ok(())
                } else {
                    Err(NoCode::Fails)
                };
            }
            self.check_operands(&first, otherwise);
            self.check_operands(&later.value, otherwise);
            self.push_comparison(&first, Operator::Greater);
            self.push_comparison(&later.value, Operator::Greater);
            self.code.push(Instruction::Binary(Operator::Same));
        } else if let Some(holds) = later.decided() {
            return if holds { Ok(()) } else { Err(NoCode::Fails) };
        } else {
            let operator = match guard.sign {
                Sign::NotNegative => Operator::GreaterOrEqual,
                Sign::Zero => Operator::Equal,
                Sign::NotZero => Operator::NotEqual,
            };
            self.compare_with_zero(&later.value, operator, otherwise);
        }
        self.code.push(Instruction::JumpIf(false, otherwise));
        Ok(())
    }

    /// Puts in the rounds and the constants, and makes sure that the rest is safe to compute on words.
    fn at_round(&self, value: &Polynomial<Place>, rounds: u64) -> Result<Polynomial<Place>, NoCode> {
        let later = self.algebra.at_round(value, &Polynomial::constant(rounds));
        let later = later.and_then(|later| self.algebra.substitute(&later, self.constants));
        let is_suitable = |value: &Polynomial<Place>| {
            // Each unit of size adds at most a word to the length of any value on the way.
            let is_within_limit = value.size() * u64::from(i64::BITS) <= self.environment.most_bits;
            let is_cheap =
                value.size() <= self.environment.bounds.tested_size && has_word_coefficients(value);
            value.as_constant().is_some() || (is_within_limit && is_cheap)
        };
        later.filter(is_suitable).ok_or(NoCode::Unsuitable)
    }

    fn compare_with_zero(&mut self, value: &Polynomial<Place>, operator: Operator, on_zero_divisor: u32) {
        self.check_operands(value, on_zero_divisor);
        self.push_comparison(value, operator);
    }

    /// Leaves the test unless every variable holds a word, and no divisor is zero.
    fn check_operands(&mut self, value: &Polynomial<Place>, on_zero_divisor: u32) {
        for factor in value.terms().iter().flat_map(|term| &term.factors) {
            match factor {
                Unknown::Start(place) if self.words.insert(*place) => {
                    self.load(*place);
                    self.code.push(Instruction::JumpUnless(Tag::Small.into(), SUMMARISE));
                }
                Unknown::Start(_) | Unknown::Rounds => {}
                Unknown::Quotient(quotient) => {
                    self.check_operands(&quotient.dividend, on_zero_divisor);
                    if quotient.divisor.as_constant().is_none() {
                        self.compare_with_zero(&quotient.divisor, Operator::Equal, on_zero_divisor);
                        self.code.push(Instruction::JumpIf(true, on_zero_divisor));
                    }
                }
            }
        }
    }

    /// The terms with a plus stand on the left, and those with a minus on the right.
    fn push_comparison(&mut self, value: &Polynomial<Place>, operator: Operator) {
        if let Some(constant) = value.as_constant() {
            // Only its sign matters, and it may be too long for a word.
            self.code
                .extend([Instruction::Integer(constant.cmp(&IBig::ZERO) as i64), Instruction::Integer(0)]);
        } else {
            self.push_sum(value.terms().iter().filter(|term| !is_negative(term)));
            self.push_sum(value.terms().iter().filter(|term| is_negative(term)));
        }
        self.code.push(Instruction::Binary(operator));
    }

    fn push_value(&mut self, value: &Polynomial<Place>) {
        self.push_sum(value.terms().iter().filter(|term| !is_negative(term)));
        if value.terms().iter().any(is_negative) {
            self.push_sum(value.terms().iter().filter(|term| is_negative(term)));
            self.code.push(Instruction::Binary(Operator::Subtract));
        }
        if !value.denominator().is_one() {
            let denominator = magnitude(value.denominator()).expect("the coefficients are words");
            self.code.extend([Instruction::Integer(denominator), Instruction::Binary(Operator::Divide)]);
        }
    }

    /// Adds up the terms without their signs.
    fn push_sum<'t>(&mut self, mut terms: impl Iterator<Item = &'t Monomial<Place>>) {
        let Some(first) = terms.next() else { return self.code.push(Instruction::Integer(0)) };
        self.push_term(first);
        for term in terms {
            self.push_term(term);
            self.code.push(Instruction::Binary(Operator::Add));
        }
    }

    fn push_term(&mut self, term: &Monomial<Place>) {
        let coefficient = magnitude(&term.numerator).expect("the coefficients are words");
        let has_coefficient = coefficient != 1 || term.factors.is_empty();
        if has_coefficient {
            self.code.push(Instruction::Integer(coefficient));
        }
        for (index, factor) in term.factors.iter().enumerate() {
            match factor {
                Unknown::Rounds => unreachable!("the rounds have been put in"),
                Unknown::Start(place) => self.load(*place),
                Unknown::Quotient(quotient) => {
                    self.push_value(&quotient.dividend);
                    self.push_value(&quotient.divisor);
                    self.code.push(Instruction::Binary(Operator::Divide));
                }
            }
            if has_coefficient || index > 0 {
                self.code.push(Instruction::Binary(Operator::Multiply));
            }
        }
    }

    fn load(&mut self, place: Place) {
        match place.root {
            Root::Slot(slot) => self.code.push(Instruction::Load(slot)),
            Root::Global(slot) => self.code.push(Instruction::LoadGlobal(slot)),
            Root::Outer { hops, slot } => {
                self.code.extend([Instruction::Address(hops, slot), Instruction::Fetch])
            }
        }
        if place.is_fetched {
            self.code.push(Instruction::Fetch);
        }
    }

    /// The last path's jump to the `summarise` becomes that instruction.
    fn finish(mut self, entry: u32) -> Vec<Instruction> {
        let last = self.code.len() - 1;
        self.code[last] = Instruction::Summarise(entry);
        self.resolve(SUMMARISE, last);
        self.resolve(LOOP, last + 1);
        self.code
    }

    fn resolve(&mut self, mark: u32, index: usize) {
        for target in self.code.iter_mut().filter_map(Instruction::target_mut) {
            if *target == mark {
                *target = index as u32;
            }
        }
    }
}

/// The loop's own condition is a path's last guard.
fn likeliest_to_fail(path: &Path) -> impl Iterator<Item = &Guard<Place>> {
    path.solution.guards.iter().rev()
}

fn is_negative(term: &Monomial<Place>) -> bool {
    term.numerator < IBig::ZERO
}

fn magnitude(coefficient: &IBig) -> Option<i64> {
    i64::try_from(coefficient).ok()?.checked_abs()
}

fn has_word_coefficients(value: &Polynomial<Place>) -> bool {
    let is_fit = |factor: &Unknown<Place>| match factor {
        Unknown::Rounds | Unknown::Start(_) => true,
        Unknown::Quotient(quotient) => {
            has_word_coefficients(&quotient.dividend) && has_word_coefficients(&quotient.divisor)
        }
    };
    magnitude(value.denominator()).is_some()
        && value
            .terms()
            .iter()
            .all(|term| magnitude(&term.numerator).is_some() && term.factors.iter().all(is_fit))
}
