//! Operations on big integers that are decoded once, and then called directly by native code.
//!
//! Each has an entry point for its operator. That handles the common case at once, and leaves the rest to the slow
//! path, so it is right for operands of every kind. It spends no fuel, and notes nothing in the profile.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::memory::Memory;
use crate::{Flow, Halt, Machine, Operand, Operation, Operator, Pc, RegisterCode, Slot, Value};

/// `frame` points into the machine's slots, which do not move during the call.
pub type BigEntry =
    extern "C" fn(machine: &mut Machine, frame: *const Value, operation: &BigOperation) -> Executed;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum Executed {
    GoesOn = 0,
    Jumps = 1,
    /// [`Machine::take_failure`] says why.
    Halted = 2,
}

#[derive(Debug)]
pub enum Failure {
    Halt(Halt),
    /// It is carried past the native frames, which cannot unwind.
    Panic(Box<dyn Any + Send>),
}

/// One operation, or a product with the sum that pops it.
#[derive(Clone, Copy, Debug)]
pub struct BigOperation {
    entry: BigEntry,
    pc: Pc,
    /// The slot of the product, if this is a pair.
    product: Option<Slot>,
    to: Slot,
    /// It matters only to the entry point that the rarer operators share.
    operator: Operator,
    operands: [Operand; 3],
    /// The index of a numeral.
    numeral: u32,
    /// A comparison's answer when its left operand is less, equal and greater.
    answers: [bool; 3],
    /// Whether a move's source is dead afterwards.
    is_last_use: bool,
}

/// How the common case ended, or the first operation that is left to the slow path.
type Tried = Result<Executed, Pc>;

/// An entry point that tries the given method first.
macro_rules! entry {
    ($quick:ident $(, $argument:expr)*) => {{
        extern "C" fn $quick(machine: &mut Machine, frame: *const Value, operation: &BigOperation) -> Executed {
            operation.enter(machine, frame, #[inline(always)] |memory, frame| operation.$quick(memory, frame $(, $argument)*))
        }
        $quick as BigEntry
    }};
}

impl BigOperation {
    /// The operation at `pc`, if it is one that can work on big integers.
    #[expect(clippy::wildcard_enum_match_arm, reason = "the slow path runs every other operation")]
    pub fn at(code: &RegisterCode, pc: Pc) -> Option<Self> {
        use Operator::*;
        let zero = Operand::Constant(Value::small(0));
        let new = |entry, to, left, right| Self {
            entry,
            pc,
            product: None,
            to,
            operator: Add,
            operands: [left, right, zero],
            numeral: 0,
            answers: [false; 3],
            is_last_use: false,
        };
        let answers =
            |operator: Operator, sense| [-1, 0, 1].map(|side: i8| operator.holds(side.cmp(&0)) == sense);
        Some(match code.operation(pc) {
            Operation::Binary { to, operator, left, right } => {
                let entry = match operator {
                    Add => entry!(binary, Add),
                    Subtract => entry!(binary, Subtract),
                    NaturalSubtract => entry!(binary, NaturalSubtract),
                    Multiply => entry!(binary, Multiply),
                    Divide => entry!(binary, Divide),
                    Remainder => entry!(binary, Remainder),
                    FloorDivide => entry!(binary, FloorDivide),
                    FloorRemainder => entry!(binary, FloorRemainder),
                    EuclidDivide => entry!(binary, EuclidDivide),
                    EuclidRemainder => entry!(binary, EuclidRemainder),
                    Monus | MonusNegate | Power | Abs | Min | Max | Gcd | Isqrt | Wrap32(_) | Wrap64(_) => {
                        entry!(any_binary)
                    }
                    Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different => {
                        let comparison = new(entry!(compare), to, left, right);
                        return Some(Self { answers: answers(operator, true), ..comparison });
                    }
                    And | Or => return None,
                };
                Self { operator, ..new(entry, to, left, right) }
            }
            Operation::Negate { to, from } => new(entry!(binary, Subtract), to, zero, from),
            Operation::Branch { operator, left, right, sense, .. } => {
                Self { answers: answers(operator, sense), ..new(entry!(branch), 0, left, right) }
            }
            Operation::Move { to, from: from @ Operand::Slot(slot) } => {
                Self { is_last_use: code.is_last_use(pc, slot), ..new(entry!(copy), to, from, zero) }
            }
            Operation::BigInteger { to, entry } => {
                Self { numeral: entry, ..new(entry!(numeral), to, zero, zero) }
            }
            _ => return None,
        })
    }

    /// The product at `pc` together with the next operation, if that is a sum or a difference that pops it.
    pub fn fused_at(code: &RegisterCode, pc: Pc) -> Option<Self> {
        let Operation::Binary { to: product, operator: Operator::Multiply, left: a, right: b } =
            code.operation(pc)
        else {
            return None;
        };
        let Operation::Binary { to, operator, left, right } = code.operation(pc + 1) else { return None };
        let is_left = left == Operand::Slot(product);
        if !code.is_operand(pc, product) || is_left == (right == Operand::Slot(product)) {
            return None;
        }
        let entry = match (operator, is_left) {
            (Operator::Add, _) => entry!(fused, Operator::Add, true),
            (Operator::Subtract, true) => entry!(fused, Operator::Subtract, true),
            (Operator::Subtract, false) => entry!(fused, Operator::Subtract, false),
            _ => return None,
        };
        let operands = [a, b, if is_left { right } else { left }];
        Some(Self { entry, product: Some(product), to, operands, ..Self::at(code, pc)? })
    }

    pub fn entry(&self) -> BigEntry {
        self.entry
    }

    #[inline(always)]
    fn enter(
        &self,
        machine: &mut Machine,
        frame: *const Value,
        quick: impl FnOnce(&mut Memory, usize) -> Tried,
    ) -> Executed {
        let frame = (frame.addr() - machine.memory.slots.as_ptr().addr()) / size_of::<Value>();
        let run = AssertUnwindSafe(
            #[inline(always)]
            || {
                let tried = if machine.settings.is_cancelled() {
                    Err(self.pc)
                } else {
                    quick(&mut machine.memory, frame)
                };
                tried.unwrap_or_else(|declined| self.fall_back(machine, frame, declined))
            },
        );
        catch_unwind(run).unwrap_or_else(|panic| machine.fail_with(Failure::Panic(panic)))
    }

    #[cold]
    fn fall_back(&self, machine: &mut Machine, frame: usize, declined: Pc) -> Executed {
        let mut executed = Executed::GoesOn;
        for pc in declined..=self.pc + Pc::from(self.product.is_some()) {
            machine.resume_at(pc, frame);
            match machine.check_stop().and_then(|()| machine.effect(machine.code.operation(pc))) {
                Ok(Flow::Jump(_)) => executed = Executed::Jumps,
                Ok(_) => {}
                Err(halt) => return machine.fail_with(Failure::Halt(halt)),
            }
        }
        executed
    }

    #[inline(always)]
    fn binary(&self, memory: &mut Memory, frame: usize, operator: Operator) -> Tried {
        let [left, right, _] = self.operands;
        memory.try_binary((self.pc, frame), self.to, operator, (left, right)).ok_or(self.pc)?;
        Ok(Executed::GoesOn)
    }

    #[inline(always)]
    fn any_binary(&self, memory: &mut Memory, frame: usize) -> Tried {
        self.binary(memory, frame, self.operator)
    }

    #[inline(always)]
    fn fused(&self, memory: &mut Memory, frame: usize, operator: Operator, is_product_left: bool) -> Tried {
        let subtracts = operator == Operator::Subtract;
        let negated = (subtracts && !is_product_left, subtracts && is_product_left);
        if let Some(answer) = memory.calculate_fused(frame, self.operands, negated) {
            memory.store(frame + self.to as usize, answer);
            return Ok(Executed::GoesOn);
        }
        let ([a, b, term], product) = (self.operands, self.product.ok_or(self.pc)?);
        memory.try_binary((self.pc, frame), product, Operator::Multiply, (a, b)).ok_or(self.pc)?;
        let operands =
            if is_product_left { (Operand::Slot(product), term) } else { (term, Operand::Slot(product)) };
        memory.try_binary((self.pc + 1, frame), self.to, operator, operands).ok_or(self.pc + 1)?;
        Ok(Executed::GoesOn)
    }

    #[inline(always)]
    fn holds(&self, memory: &Memory, frame: usize) -> Result<bool, Pc> {
        let [left, right, _] = self.operands;
        let (left, right) = memory.number(frame, left).zip(memory.number(frame, right)).ok_or(self.pc)?;
        Ok(self.answers[(left.compare(right) as i8 + 1) as usize])
    }

    #[inline(always)]
    fn compare(&self, memory: &mut Memory, frame: usize) -> Tried {
        memory.slots[frame + self.to as usize] = Value::truth(self.holds(memory, frame)?);
        Ok(Executed::GoesOn)
    }

    #[inline(always)]
    fn branch(&self, memory: &mut Memory, frame: usize) -> Tried {
        Ok(if self.holds(memory, frame)? { Executed::Jumps } else { Executed::GoesOn })
    }

    #[inline(always)]
    fn copy(&self, memory: &mut Memory, frame: usize) -> Tried {
        let from = self.operands[0].slot().ok_or(self.pc)?;
        memory.copy(frame + self.to as usize, frame + from as usize, self.is_last_use);
        Ok(Executed::GoesOn)
    }

    #[inline(always)]
    fn numeral(&self, memory: &mut Memory, frame: usize) -> Tried {
        memory.share_numeral(frame + self.to as usize, self.numeral).ok_or(self.pc)?;
        Ok(Executed::GoesOn)
    }
}

impl Machine<'_> {
    /// Why an entry point has given [`Executed::Halted`].
    pub fn take_failure(&mut self) -> Option<Failure> {
        self.failure.take()
    }

    #[cold]
    fn fail_with(&mut self, failure: Failure) -> Executed {
        self.failure = Some(failure);
        Executed::Halted
    }

    /// Like [`Self::step`], but through an entry point where there is one, so the profile may miss the operation.
    pub(crate) fn step_unobserved(&mut self) -> Result<(), Halt> {
        let (code, pc) = (self.code, self.pc);
        let Some(operation) = BigOperation::fused_at(code, pc).or_else(|| BigOperation::at(code, pc)) else {
            return self.step();
        };
        let frame = self.memory.slots[self.frame..].as_ptr();
        self.pc = match (operation.entry)(self, frame, &operation) {
            Executed::GoesOn => pc + 1 + Pc::from(operation.product.is_some()),
            Executed::Jumps => code.operation(pc).target().expect("only a branch jumps"),
            Executed::Halted => match self.take_failure().expect("it has halted") {
                Failure::Halt(halt) => return Err(halt),
                Failure::Panic(panic) => resume_unwind(panic),
            },
        };
        Ok(())
    }
}
