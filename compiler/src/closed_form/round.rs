//! Runs one round of a loop on unknowns, along each path from its head back to its head.

use std::collections::BTreeMap;

use dashu_int::IBig;
use mentre_vm::summary::{Guard, Place, Polynomial, Root, Sign};
use mentre_vm::{Instruction, Operator, Tag, Tags};

use super::Loops;
use super::algebra::{Algebra, constant, start};

const DEEPEST_NEST: u32 = 8;
const MOST_PATHS: usize = 12;
const MOST_GUARDS: usize = 32;
const MOST_PLACES: usize = 64;
/// The work that a loop may cost, for each of its instructions and in all.
const STEPS_PER_INSTRUCTION: usize = 64;
const MOST_STEPS: usize = 8000;

#[derive(Clone, Debug)]
pub(super) enum Symbolic {
    Integer(Polynomial),
    Truth(bool),
    /// Whatever the place held when the round began.
    Initial(Place),
    Address(Root),
    /// Of no use to a formula.
    Opaque,
}

/// A round as far as it has come.
#[derive(Clone, Debug, Default)]
pub(super) struct Round {
    next: usize,
    stack: Vec<Symbolic>,
    pub written: BTreeMap<Place, Symbolic>,
    pub needs: BTreeMap<Place, Tags>,
    pub guards: Vec<Guard>,
    pub fuel: Polynomial,
    /// Of each inner loop so far, with those inside it.
    pub inner_rounds: Vec<Option<Polynomial>>,
}

/// The rounds that come back, and the depth of the deepest nest that stood in for an inner loop.
pub(super) fn rounds(
    code: &[Instruction],
    big_integers: &[IBig],
    loops: &Loops,
    head: usize,
) -> (Vec<Round>, u32) {
    let end = loops[&head].end;
    let (mut complete, mut inner_depth) = (Vec::new(), 0);
    let mut steps = (STEPS_PER_INSTRUCTION * (end + 1 - head)).min(MOST_STEPS);
    let mut waiting = vec![Round { next: head, ..Round::default() }];
    while let Some(mut round) = waiting.pop().filter(|_| steps > 0 && complete.len() < MOST_PATHS) {
        steps -= 1;
        let index = round.next;
        round.next += 1;
        let mut others = Vec::new();
        let survives = round.run(code[index], big_integers, &mut others).is_some();
        for round in others.into_iter().chain(survives.then_some(round)) {
            if round.next == head {
                complete.push(round);
            } else if round.next <= index || round.next > end {
                // It leaves the loop, or goes round an inner one more often than that one's formulas said.
            } else if let Some(inner) = loops.get(&round.next) {
                if inner.depth == DEEPEST_NEST || inner.paths.is_empty() {
                    continue;
                }
                inner_depth = inner_depth.max(inner.depth);
                steps = steps.saturating_sub(8 * inner.paths.len());
                let skipped: Vec<Round> =
                    inner.paths.iter().filter_map(|path| round.clone().skip(path)).collect();
                waiting.extend(skipped.is_empty().then_some(round));
                waiting.extend(skipped);
            } else {
                waiting.push(round);
            }
        }
    }
    (complete, inner_depth)
}

impl Round {
    /// `None` abandons the path. A comparison puts the round in which it is false into `others`.
    fn run(&mut self, instruction: Instruction, big_integers: &[IBig], others: &mut Vec<Self>) -> Option<()> {
        let direct = |root| Place { root, is_fetched: false };
        let pushed = match instruction {
            Instruction::Integer(word) => Symbolic::Integer(constant(word)),
            Instruction::BigInteger(entry) => {
                Symbolic::Integer(constant(big_integers[entry as usize].clone()).if_small()?)
            }
            Instruction::Truth(truth) => Symbolic::Truth(truth),
            Instruction::Unit | Instruction::Nothing => Symbolic::Opaque,
            Instruction::Load(slot) => self.load(direct(Root::Slot(slot))),
            Instruction::LoadGlobal(slot) => self.load(direct(Root::Global(slot))),
            Instruction::Address(hops, slot) => Symbolic::Address(Root::Outer { hops, slot }),
            Instruction::GlobalAddress(slot) => Symbolic::Address(Root::Global(slot)),
            Instruction::Fetch => {
                let source = self.stack.pop()?;
                self.fetch(source)?
            }
            Instruction::Negate => Symbolic::Integer(self.pop_integer()?.negated()),
            Instruction::Not => Symbolic::Truth(!self.pop_truth()?),
            Instruction::Binary(operator) => self.binary(operator, others)?,
            Instruction::Require(tags, _) => {
                let value = self.stack.pop()?;
                self.require(&value, tags)?;
                value
            }
            other => return self.run_effect(other),
        };
        self.stack.push(pushed);
        Some(())
    }

    fn run_effect(&mut self, instruction: Instruction) -> Option<()> {
        let (place, value) = match instruction {
            Instruction::Store(slot) => {
                (Place { root: Root::Slot(slot), is_fetched: false }, self.stack.pop()?)
            }
            Instruction::StoreGlobal(slot) => {
                (Place { root: Root::Global(slot), is_fetched: false }, self.stack.pop()?)
            }
            Instruction::StoreAt => {
                let (value, address) = (self.stack.pop()?, self.stack.pop()?);
                (pointee(&address)?, value)
            }
            Instruction::Pop => return self.stack.pop().map(drop),
            Instruction::Spend => {
                self.fuel = self.fuel.plus(&constant(1));
                return Some(());
            }
            Instruction::Jump(target) => {
                self.next = target as usize;
                return Some(());
            }
            Instruction::JumpIf(sense, target) => {
                if self.pop_truth()? == sense {
                    self.next = target as usize;
                }
                return Some(());
            }
            _ => return None,
        };
        let value =
            if let Symbolic::Initial(_) = value { Symbolic::Integer(self.integer(value)?) } else { value };
        self.written.insert(place, value);
        (self.written.len() <= MOST_PLACES).then_some(())
    }

    fn binary(&mut self, operator: Operator, others: &mut Vec<Self>) -> Option<Symbolic> {
        if let Operator::And | Operator::Or = operator {
            let (right, left) = (self.pop_truth()?, self.pop_truth()?);
            return Some(Symbolic::Truth(if operator == Operator::And {
                left && right
            } else {
                left || right
            }));
        }
        let (right, left) = (self.pop_integer()?, self.pop_integer()?);
        let result = match operator {
            Operator::Add => left.plus(&right),
            Operator::Subtract => left.minus(&right),
            Operator::NaturalSubtract => {
                self.assume(comparison(Operator::GreaterOrEqual, &left, &right))?;
                left.minus(&right)
            }
            Operator::Multiply => left.times(&right)?,
            Operator::Divide | Operator::Remainder => {
                self.assume(Guard { value: right.clone(), sign: Sign::NotZero })?;
                let quotient = left.quotient(&right)?;
                if operator == Operator::Divide { quotient } else { left.minus(&quotient.times(&right)?) }
            }
            _ => {
                let mut other = self.clone();
                if other.assume(comparison(operator.negated()?, &left, &right)).is_some() {
                    other.stack.push(Symbolic::Truth(false));
                    others.push(other);
                }
                self.assume(comparison(operator, &left, &right))?;
                return Some(Symbolic::Truth(true));
            }
        };
        result.if_small().map(Symbolic::Integer)
    }

    /// `None` if the guard plainly contradicts those so far.
    pub fn assume(&mut self, guard: Guard) -> Option<()> {
        if let Some(value) = guard.value.as_constant() {
            let holds = match guard.sign {
                Sign::NotNegative => value >= IBig::ZERO,
                Sign::Zero => value.is_zero(),
                Sign::NotZero => !value.is_zero(),
            };
            return holds.then_some(());
        }
        for known in &self.guards {
            if known == &guard {
                return Some(());
            }
            let contradicts = match (known.sign, guard.sign) {
                (Sign::NotNegative, Sign::NotNegative) => {
                    known.value.plus(&guard.value).as_constant().is_some_and(|sum| sum < IBig::ZERO)
                }
                (Sign::Zero, Sign::NotZero) | (Sign::NotZero, Sign::Zero) => known.value == guard.value,
                _ => false,
            };
            if contradicts {
                return None;
            }
        }
        self.guards.push(guard);
        (self.guards.len() <= MOST_GUARDS).then_some(())
    }

    pub fn load(&self, place: Place) -> Symbolic {
        self.written.get(&place).cloned().unwrap_or(Symbolic::Initial(place))
    }

    fn fetch(&self, source: Symbolic) -> Option<Symbolic> {
        match source {
            Symbolic::Integer(_) | Symbolic::Truth(_) => Some(source),
            _ => Some(self.load(pointee(&source)?)),
        }
    }

    pub fn require(&mut self, value: &Symbolic, tags: Tags) -> Option<()> {
        let possible = match *value {
            Symbolic::Integer(_) => Tags::INTEGER,
            Symbolic::Truth(_) => Tag::Truth.into(),
            Symbolic::Address(_) => Tag::Address.into(),
            Symbolic::Opaque => return None,
            Symbolic::Initial(place) => {
                let needed = self.needs.entry(place).or_insert(Tags::ALL);
                *needed = *needed & tags;
                return (self.needs.len() <= MOST_PLACES).then_some(());
            }
        };
        tags.includes(possible).then_some(())
    }

    pub fn integer(&mut self, value: Symbolic) -> Option<Polynomial> {
        self.require(&value, Tags::INTEGER)?;
        match value {
            Symbolic::Integer(polynomial) => Some(polynomial),
            Symbolic::Initial(place) => Some(start(place)),
            _ => None,
        }
    }

    fn pop_integer(&mut self) -> Option<Polynomial> {
        let value = self.stack.pop()?;
        self.integer(value)
    }

    fn pop_truth(&mut self) -> Option<bool> {
        if let Symbolic::Truth(truth) = self.stack.pop()? { Some(truth) } else { None }
    }
}

fn pointee(address: &Symbolic) -> Option<Place> {
    match *address {
        Symbolic::Address(root) => Some(Place { root, is_fetched: false }),
        Symbolic::Initial(Place { root, is_fetched: false }) => Some(Place { root, is_fetched: true }),
        _ => None,
    }
}

fn comparison(operator: Operator, left: &Polynomial, right: &Polynomial) -> Guard {
    let (difference, one) = (left.minus(right), constant(1));
    let (value, sign) = match operator {
        Operator::Less => (difference.negated().minus(&one), Sign::NotNegative),
        Operator::LessOrEqual => (difference.negated(), Sign::NotNegative),
        Operator::Greater => (difference.minus(&one), Sign::NotNegative),
        Operator::GreaterOrEqual => (difference, Sign::NotNegative),
        Operator::Equal | Operator::Same => (difference, Sign::Zero),
        _ => (difference, Sign::NotZero),
    };
    Guard { value, sign }
}
