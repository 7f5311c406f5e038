//! The fast path's form of each operation. There is one opcode for each, under the same index.

use crate::{Operand, Operation, Operator, Pc, RegisterCode, Slot, Tag, Tags, Value};

/// A slot, as its distance in bytes from the start of the frame or of the memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place(pub u32);

/// A jump, as its distance in bytes from its own opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Distance(pub i32);

/// The destination comes first. A name that ends in `Constant` has one as its last operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opcode {
    /// Left to `execute`.
    General,
    /// Native code takes over here.
    Marked,
    Skip,
    Move(Place, Place),
    Set(Tag, Place, i64),
    LoadGlobal(Place, Place),
    StoreGlobal(Place, Place),
    SetGlobal(Tag, Place, i64),
    Address(Place, u32, Slot),
    Fetch(Place, Place),
    StoreAt(Place, Place),

    Add(Place, Place, Place),
    Subtract(Place, Place, Place),
    NaturalSubtract(Place, Place, Place),
    Multiply(Place, Place, Place),
    Divide(Place, Place, Place),
    Remainder(Place, Place, Place),
    AddConstant(Place, Place, i32),
    SubtractFromConstant(Place, Place, i32),
    NaturalSubtractConstant(Place, Place, i32),
    MultiplyConstant(Place, Place, i32),
    /// The divisor is positive.
    DivideConstant(Place, Place, u32),
    RemainderConstant(Place, Place, u32),
    /// The divisor is two to this power.
    DividePower(Place, Place, u32),
    RemainderPower(Place, Place, u32),
    /// Any operator, on operands with this tag.
    Binary(Operator, Tag, Place, Place, Place),
    BinaryConstant(Operator, Place, Place, i32),
    Not(Place, Place),

    Require(Tags, Place),
    Jump(Distance),
    JumpIf(bool, Place, Distance),
    JumpUnless(Tags, Place, Distance),
    IfLess(Place, Place, Distance),
    IfLessOrEqual(Place, Place, Distance),
    IfEqual(Place, Place, Distance),
    IfNotEqual(Place, Place, Distance),
    IfLessConstant(Place, i32, Distance),
    IfGreaterConstant(Place, i32, Distance),
    IfEqualConstant(Place, i32, Distance),
    IfNotEqualConstant(Place, i32, Distance),
    /// The start of the callee's frame, and its end.
    Call(Place, Place, Distance),
    Return,
    ReturnSlot(Place),
    Spend,
}

/// With `has_fast_arithmetic` false, `execute` computes every integer.
pub(crate) fn select_opcodes(code: &RegisterCode, has_fast_arithmetic: bool) -> Vec<Opcode> {
    (0..code.length()).map(|pc| select_opcode(code, pc, has_fast_arithmetic)).collect()
}

pub(crate) fn select_opcode(code: &RegisterCode, pc: Pc, has_fast_arithmetic: bool) -> Opcode {
    match code.operation(pc) {
        Operation::Binary { .. } | Operation::Negate { .. } if !has_fast_arithmetic => Opcode::General,
        operation => specialise(code, pc, operation).unwrap_or(Opcode::General),
    }
}

fn specialise(code: &RegisterCode, pc: Pc, operation: Operation) -> Option<Opcode> {
    let distance = |target: Pc| {
        let bytes = (i64::from(target) - i64::from(pc)) * size_of::<Opcode>() as i64;
        i32::try_from(bytes).ok().map(Distance)
    };
    Some(match operation {
        Operation::Move { to, from: Operand::Constant(value) } => {
            Opcode::Set(value.tag, place(to)?, value.word)
        }
        Operation::Move { to, from } => Opcode::Move(place(to)?, slot(from)?),
        Operation::Address { to, hops, slot } => Opcode::Address(place(to)?, hops, slot),
        Operation::Fetch { to, from: Operand::Slot(from) } => Opcode::Fetch(place(to)?, place(from)?),
        Operation::Fetch { to, from } => Opcode::LoadGlobal(place(to)?, global(from)?),
        Operation::StoreAt { address: Operand::Slot(address), from } => {
            Opcode::StoreAt(place(address)?, slot(from)?)
        }
        Operation::StoreAt { address, from: Operand::Constant(value) } => {
            Opcode::SetGlobal(value.tag, global(address)?, value.word)
        }
        Operation::StoreAt { address, from } => Opcode::StoreGlobal(global(address)?, slot(from)?),
        Operation::Binary { to, operator, left, right } => binary(place(to)?, operator, left, right)?,
        Operation::Negate { to, from } => Opcode::SubtractFromConstant(place(to)?, slot(from)?, 0),
        Operation::Not { to, from } => Opcode::Not(place(to)?, slot(from)?),
        Operation::Require { value, tags, .. } => Opcode::Require(tags, slot(value)?),
        Operation::Jump { target } => Opcode::Jump(distance(target)?),
        Operation::JumpIf { condition, sense, target } => {
            Opcode::JumpIf(sense, slot(condition)?, distance(target)?)
        }
        Operation::JumpUnless { value, tags, target } => {
            Opcode::JumpUnless(tags, slot(value)?, distance(target)?)
        }
        Operation::Branch { operator, left, right, sense, target } => {
            branch(if sense { operator } else { operator.negated()? }, left, right, distance(target)?)?
        }
        Operation::Call { function, frame } => {
            let callee = code.body(function);
            Opcode::Call(place(frame)?, place(frame + callee.frame_size)?, distance(callee.operations.start)?)
        }
        Operation::Return { result: None } => Opcode::Return,
        Operation::Return { result: Some(result) } => Opcode::ReturnSlot(slot(result)?),
        Operation::Spend => Opcode::Spend,
        Operation::Yield => Opcode::Skip,
        Operation::BigInteger { .. }
        | Operation::Closure { .. }
        | Operation::Find { .. }
        | Operation::RequireArity { .. }
        | Operation::Fail { .. }
        | Operation::CallClosure { .. }
        | Operation::Halt { .. }
        | Operation::Read { .. }
        | Operation::Print { .. }
        | Operation::Summarise { .. }
        | Operation::Choose { .. }
        | Operation::Fork { .. } => return None,
    })
}

fn binary(to: Place, operator: Operator, left: Operand, right: Operand) -> Option<Opcode> {
    if let (Some(left), Some(right)) = (slot(left), slot(right)) {
        return Some(match operator {
            Operator::Add => Opcode::Add(to, left, right),
            Operator::Subtract => Opcode::Subtract(to, left, right),
            Operator::NaturalSubtract => Opcode::NaturalSubtract(to, left, right),
            Operator::Multiply => Opcode::Multiply(to, left, right),
            Operator::Divide => Opcode::Divide(to, left, right),
            Operator::Remainder => Opcode::Remainder(to, left, right),
            Operator::And | Operator::Or => Opcode::Binary(operator, Tag::Truth, to, left, right),
            comparison => Opcode::Binary(comparison, Tag::Small, to, left, right),
        });
    }
    let Some(left) = slot(left) else {
        return match operator {
            Operator::Subtract => Some(Opcode::SubtractFromConstant(to, slot(right)?, constant(left)?)),
            _ => slot(right).and_then(|_| binary(to, operator.mirrored()?, right, left)),
        };
    };
    let divisor = word(right).and_then(|word| u32::try_from(word).ok()).filter(|&divisor| divisor > 0);
    let power = word(right).filter(|&word| word > 0 && word.count_ones() == 1).map(i64::trailing_zeros);
    Some(match (operator, power) {
        (Operator::Add, _) => Opcode::AddConstant(to, left, constant(right)?),
        (Operator::Subtract, _) => Opcode::AddConstant(to, left, constant(right)?.checked_neg()?),
        (Operator::NaturalSubtract, _) => Opcode::NaturalSubtractConstant(to, left, constant(right)?),
        (Operator::Multiply, _) => Opcode::MultiplyConstant(to, left, constant(right)?),
        (Operator::Divide, Some(power)) => Opcode::DividePower(to, left, power),
        (Operator::Remainder, Some(power)) => Opcode::RemainderPower(to, left, power),
        (Operator::Divide, None) => Opcode::DivideConstant(to, left, divisor?),
        (Operator::Remainder, None) => Opcode::RemainderConstant(to, left, divisor?),
        (Operator::And | Operator::Or, _) => return None,
        (comparison, _) => Opcode::BinaryConstant(comparison, to, left, constant(right)?),
    })
}

fn branch(comparison: Operator, left: Operand, right: Operand, distance: Distance) -> Option<Opcode> {
    if let (Some(left), Some(right)) = (slot(left), slot(right)) {
        return Some(match comparison {
            Operator::Less => Opcode::IfLess(left, right, distance),
            Operator::LessOrEqual => Opcode::IfLessOrEqual(left, right, distance),
            Operator::Greater => Opcode::IfLess(right, left, distance),
            Operator::GreaterOrEqual => Opcode::IfLessOrEqual(right, left, distance),
            Operator::Equal | Operator::Same => Opcode::IfEqual(left, right, distance),
            _ => Opcode::IfNotEqual(left, right, distance),
        });
    }
    let Some(left) = slot(left) else {
        return slot(right).and_then(|_| branch(comparison.mirrored()?, right, left, distance));
    };
    let right = constant(right)?;
    Some(match comparison {
        Operator::Less => Opcode::IfLessConstant(left, right, distance),
        Operator::LessOrEqual => Opcode::IfLessConstant(left, right.checked_add(1)?, distance),
        Operator::Greater => Opcode::IfGreaterConstant(left, right, distance),
        Operator::GreaterOrEqual => Opcode::IfGreaterConstant(left, right.checked_sub(1)?, distance),
        Operator::Equal | Operator::Same => Opcode::IfEqualConstant(left, right, distance),
        _ => Opcode::IfNotEqualConstant(left, right, distance),
    })
}

fn place(slot: Slot) -> Option<Place> {
    slot.checked_mul(size_of::<Value>() as u32).map(Place)
}

fn slot(operand: Operand) -> Option<Place> {
    match operand {
        Operand::Slot(slot) => place(slot),
        Operand::Constant(_) => None,
    }
}

fn global(operand: Operand) -> Option<Place> {
    match operand {
        Operand::Constant(Value { tag: Tag::Address, word }) => place(Slot::try_from(word).ok()?),
        _ => None,
    }
}

fn word(operand: Operand) -> Option<i64> {
    match operand {
        Operand::Constant(Value { tag: Tag::Small, word }) => Some(word),
        _ => None,
    }
}

fn constant(operand: Operand) -> Option<i32> {
    i32::try_from(word(operand)?).ok()
}
