//! Symbolic execution of one round of a loop: its instructions run on unknowns.
//!
//! A method that gives `None` abandons the path, which the loop's own code then runs.

use std::collections::BTreeMap;

use mentre_accelerate::{Guard, Recurrence, Sign, SolverBudget, magnitude_bits};
use mentre_outcome::Division;
use mentre_vm::summary::{Path, Place, Root};
use mentre_vm::{Holder, Instruction, Operator, Tag, Tags, arithmetic_operators, divisions};

use super::Environment;

type Polynomial = mentre_accelerate::Polynomial<Place>;

#[derive(Clone, Debug)]
enum Symbolic {
    Integer(Polynomial),
    Truth(bool),
    /// Whatever the place held when the round began.
    Initial(Place),
    Address(Root),
    /// A value that is of no use to a formula.
    Opaque,
}

/// A round as far as it has come.
#[derive(Clone)]
pub(super) struct Round<'a> {
    environment: Environment<'a>,
    budget: &'a SolverBudget,
    /// The index of its next instruction.
    pub next: usize,
    stack: Vec<Symbolic>,
    written: BTreeMap<Place, Symbolic>,
    needs: BTreeMap<Place, Tags>,
    recurrence: Recurrence<Place>,
}

impl<'a> Round<'a> {
    pub fn new(head: usize, environment: Environment<'a>, budget: &'a SolverBudget) -> Self {
        Self {
            environment,
            budget,
            next: head,
            stack: Vec::new(),
            written: BTreeMap::new(),
            needs: BTreeMap::new(),
            recurrence: Recurrence::default(),
        }
    }

    /// Gives a copy, if the budget pays for it.
    pub fn fork(&self) -> Option<Self> {
        let parts = self.stack.len() + self.written.len() + self.needs.len() + self.recurrence.parts();
        self.budget.algebra.spend(parts as u64)?;
        Some(self.clone())
    }

    /// Runs one instruction. A comparison puts the round in which it is false into `fork`.
    pub fn step(&mut self, instruction: Instruction, fork: &mut Option<Self>) -> Option<()> {
        use Instruction::*;
        let algebra = &self.budget.algebra;
        self.next += 1;
        match instruction {
            Integer(word) => self.stack.push(Symbolic::Integer(Polynomial::constant(word))),
            BigInteger(entry) => {
                let numeral = &self.environment.big_integers[entry as usize];
                // An exponent can make a short numeral dear to compute, and no polynomial holds a longer one.
                let most_bits = self.environment.bounds.solver.polynomial_size * u64::from(u64::BITS);
                let integer = &numeral
                    .value_within(most_bits.min(algebra.work_left().saturating_mul(u64::BITS.into())))?;
                if magnitude_bits(integer) > self.environment.most_bits {
                    return None;
                }
                self.stack.push(Symbolic::Integer(algebra.constant(integer)?));
            }
            Truth(truth) => self.stack.push(Symbolic::Truth(truth)),
            Unit | Nothing => self.stack.push(Symbolic::Opaque),
            Pop => _ = self.stack.pop()?,

            Load(slot) | Take(slot) => self.stack.push(self.load(Root::Slot(slot).into())),
            LoadGlobal(slot) => self.stack.push(self.load(Root::Global(slot).into())),
            Address(hops, slot) => self.stack.push(Symbolic::Address(Root::Outer { hops, slot })),
            GlobalAddress(slot) => self.stack.push(Symbolic::Address(Root::Global(slot))),
            Fetch => {
                let source = self.stack.pop()?;
                self.stack.push(self.fetch(source)?);
            }
            Store(slot) | Replace(Holder::Slot(slot)) => self.pop_into(Root::Slot(slot).into())?,
            StoreGlobal(slot) | Replace(Holder::Global(slot)) => self.pop_into(Root::Global(slot).into())?,
            StoreAt => {
                let address = self.stack.remove(self.stack.len().checked_sub(2)?);
                self.pop_into(pointee(&address)?)?;
            }

            Binary(operator) => {
                let result = self.binary(operator, fork)?;
                self.stack.push(result);
            }
            Negate => {
                let operand = self.pop_integer()?;
                self.stack.push(Symbolic::Integer(algebra.combination(&[(-1, &operand)], 0)?));
            }
            Not => {
                let operand = self.pop_truth()?;
                self.stack.push(Symbolic::Truth(!operand));
            }
            Require(tags, _) => {
                let value = self.stack.last()?.clone();
                self.require(&value, tags)?;
            }

            Jump(target) => self.next = target as usize,
            JumpIf(sense, target) => {
                if self.pop_truth()? == sense {
                    self.next = target as usize;
                }
            }
            Spend => self.recurrence.spend_fuel(algebra)?,

            // No formula says what these do.
            Label(_) | Closure(..) | Duplicate | Find(_) | RequireArity(..) | JumpUnless(..) => return None,
            Fail(_) | Call(_) | CallClosure(..) | Return | Halt | Read(_) | Print(_) => return None,
            Replace(Holder::At(_)) | Array(_) | Fill | Open(_) | Peek(_) => return None,
            Element(_) | StoreElement(_) | Length(_) => return None,
            Summarise(_) | Yield | Choose(_) | Fork(..) => return None,
        }
        Some(())
    }

    /// Goes on from the head of an inner loop, after all the rounds that it makes on `path`.
    pub fn skip_inner_loop(mut self, path: &Path) -> Option<Self> {
        let mut inputs = BTreeMap::new();
        for &(place, tags) in &path.needs {
            let value = self.load(place);
            self.require(&value, tags)?;
            if Tags::INTEGER.includes(tags) {
                inputs.insert(place, self.integer(value)?);
            }
        }
        let values = self.recurrence.skip_inner_loop(self.budget, &path.solution, &inputs)?;
        for (formula, value) in path.solution.formulas.iter().zip(values) {
            self.write(formula.variable, value.map_or(Symbolic::Opaque, Symbolic::Integer))?;
        }
        Some(self)
    }

    /// Turns a round that has come back to its head into formulas for any number of such rounds.
    pub fn solve(self) -> Option<Path> {
        let mut updates = BTreeMap::new();
        for (&place, value) in &self.written {
            let Symbolic::Integer(value) = value else { return None };
            // What the round needs of a variable must hold in later rounds too, and addresses must stay put.
            let stays_fit = self.needs.get(&place).is_none_or(|&tags| tags.includes(Tags::INTEGER));
            let fetched = Place { is_fetched: true, ..place };
            let is_root = !place.is_fetched
                && (self.needs.contains_key(&fetched) || self.written.contains_key(&fetched));
            if !stays_fit || is_root {
                return None;
            }
            updates.insert(place, value.clone());
        }
        let solution = self.recurrence.solve(self.budget, updates)?;
        Some(Path { needs: self.needs.into_iter().collect(), solution })
    }

    fn binary(&mut self, operator: Operator, fork: &mut Option<Self>) -> Option<Symbolic> {
        use Operator::*;
        let algebra = &self.budget.algebra;
        if let And | Or = operator {
            let (right, left) = (self.pop_truth()?, self.pop_truth()?);
            return Some(Symbolic::Truth(if operator == And { left && right } else { left || right }));
        }
        let (right, left) = (self.pop_integer()?, self.pop_integer()?);
        let zero = Polynomial::constant(0);
        let result = match operator {
            Add => algebra.plus(&left, &right)?,
            Subtract => algebra.minus(&left, &right)?,
            NaturalSubtract => {
                self.assume(GreaterOrEqual, &left, &right)?;
                algebra.minus(&left, &right)?
            }
            Multiply => algebra.times(&left, &right)?,
            // None of these is longer than its operands, so none can be the first to exceed the limit.
            divisions!() => return self.divide(operator, &left, &right, fork).map(Symbolic::Integer),
            Abs => {
                return self.either(
                    GreaterOrEqual,
                    [&left, &zero],
                    [&left, &algebra.minus(&zero, &left)?],
                    fork,
                );
            }
            Min => return self.either(LessOrEqual, [&left, &right], [&left, &right], fork),
            Max => return self.either(GreaterOrEqual, [&left, &right], [&left, &right], fork),
            MonusNegate => {
                return self.either(
                    GreaterOrEqual,
                    [&left, &zero],
                    [&zero, &algebra.minus(&zero, &left)?],
                    fork,
                );
            }
            Monus => {
                let difference = algebra.minus(&left, &right)?;
                self.either(GreaterOrEqual, [&left, &right], [&difference, &zero], fork)?;
                difference
            }
            Power => {
                let exponent = u8::try_from(right.as_constant()?).ok()?;
                (0..exponent).try_fold(Polynomial::constant(1), |power, _| algebra.times(&power, &left))?
            }
            // No polynomial says what these give.
            Gcd | Isqrt | Wrap32(_) | Wrap64(_) => return None,
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different => {
                return self.split(operator, &left, &right, [true, false].map(Symbolic::Truth), fork);
            }
            And | Or => unreachable!("these take truth values"),
        };
        self.recurrence.make(self.budget, &result);
        Some(Symbolic::Integer(result))
    }

    /// The solver's quotients truncate. The others are followed where the divisor is positive, and so round down.
    fn divide(
        &mut self,
        operator: Operator,
        dividend: &Polynomial,
        divisor: &Polynomial,
        fork: &mut Option<Self>,
    ) -> Option<Polynomial> {
        let (algebra, zero) = (&self.budget.algebra, Polynomial::constant(0));
        let (rounding, is_remainder) = operator.division()?;
        let result_of = |quotient: Polynomial| {
            if is_remainder {
                algebra.minus(dividend, &algebra.times(&quotient, divisor)?)
            } else {
                Some(quotient)
            }
        };
        let truncates = rounding == Division::Truncate;
        self.assume(if truncates { Operator::NotEqual } else { Operator::Greater }, divisor, &zero)?;
        let truncated = result_of(algebra.quotient(dividend, divisor)?)?;
        if !truncates {
            // Below zero, ⌊a / b⌋ is (a + 1) / b − 1.
            let raised = algebra.quotient(&algebra.combination(&[(1, dividend)], 1)?, divisor)?;
            let lowered = result_of(algebra.combination(&[(1, &raised)], -1)?)?;
            self.either(Operator::GreaterOrEqual, [dividend, &zero], [&truncated, &lowered], fork)?;
        }
        Some(truncated)
    }

    /// Gives the first result where the comparison holds. The other round goes into `fork`, with the second.
    fn either(
        &mut self,
        comparison: Operator,
        [left, right]: [&Polynomial; 2],
        results: [&Polynomial; 2],
        fork: &mut Option<Self>,
    ) -> Option<Symbolic> {
        self.split(comparison, left, right, results.map(|result| Symbolic::Integer(result.clone())), fork)
    }

    fn split(
        &mut self,
        comparison: Operator,
        left: &Polynomial,
        right: &Polynomial,
        [yes, no]: [Symbolic; 2],
        fork: &mut Option<Self>,
    ) -> Option<Symbolic> {
        let mut other = self.fork()?;
        if other.assume(comparison.negated()?, left, right).is_some() {
            other.stack.push(no);
            *fork = Some(other);
        }
        self.assume(comparison, left, right)?;
        Some(yes)
    }

    /// Restricts the path to where the comparison holds.
    fn assume(&mut self, comparison: Operator, left: &Polynomial, right: &Polynomial) -> Option<()> {
        use Operator::*;
        // The guard is on `direction * (left - right) + offset`.
        let (direction, offset, sign) = match comparison {
            Less => (-1, -1, Sign::NotNegative),
            LessOrEqual => (-1, 0, Sign::NotNegative),
            Greater => (1, -1, Sign::NotNegative),
            GreaterOrEqual => (1, 0, Sign::NotNegative),
            Equal | Same => (1, 0, Sign::Zero),
            NotEqual | Different => (1, 0, Sign::NotZero),
            arithmetic_operators!() | And | Or => {
                unreachable!("{comparison:?} is no comparison")
            }
        };
        let algebra = &self.budget.algebra;
        let value = algebra.combination(&[(direction, left), (-direction, right)], offset)?;
        self.recurrence.assume(algebra, Guard { value, sign })
    }

    fn load(&self, place: Place) -> Symbolic {
        self.written.get(&place).cloned().unwrap_or(Symbolic::Initial(place))
    }

    fn fetch(&self, source: Symbolic) -> Option<Symbolic> {
        match source {
            Symbolic::Integer(_) | Symbolic::Truth(_) => Some(source),
            Symbolic::Initial(_) | Symbolic::Address(_) | Symbolic::Opaque => {
                Some(self.load(pointee(&source)?))
            }
        }
    }

    fn pop_into(&mut self, place: Place) -> Option<()> {
        let mut value = self.stack.pop()?;
        if let Symbolic::Initial(_) = value {
            value = Symbolic::Integer(self.integer(value)?);
        }
        self.write(place, value)
    }

    fn write(&mut self, place: Place, value: Symbolic) -> Option<()> {
        if self.written.insert(place, value).is_some() {
            self.recurrence.reassign();
        }
        (self.written.len() <= self.environment.bounds.places).then_some(())
    }

    fn require(&mut self, value: &Symbolic, tags: Tags) -> Option<()> {
        let possible = match *value {
            Symbolic::Integer(_) => Tags::INTEGER,
            Symbolic::Truth(_) => Tag::Truth.into(),
            Symbolic::Address(_) => Tag::Address.into(),
            Symbolic::Opaque => return None,
            Symbolic::Initial(place) => {
                let needed = self.needs.entry(place).or_insert(Tags::ALL);
                *needed = *needed & tags;
                return (self.needs.len() <= self.environment.bounds.places).then_some(());
            }
        };
        tags.includes(possible).then_some(())
    }

    fn integer(&mut self, value: Symbolic) -> Option<Polynomial> {
        self.require(&value, Tags::INTEGER)?;
        match value {
            Symbolic::Integer(polynomial) => Some(polynomial),
            Symbolic::Initial(place) => Some(self.recurrence.read(place)),
            Symbolic::Truth(_) | Symbolic::Address(_) | Symbolic::Opaque => None,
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
        Symbolic::Address(root) => Some(root.into()),
        Symbolic::Initial(Place { root, is_fetched: false }) => Some(Place { root, is_fetched: true }),
        Symbolic::Initial(_) | Symbolic::Integer(_) | Symbolic::Truth(_) | Symbolic::Opaque => None,
    }
}
