//! The quickened form, which the fast path runs.
//!
//! Each operation has one entry, under the same index, that is specialised to its operator and to the kinds of
//! its operands. An operation whose constant, slot or jump is too wide for an entry is left to the slow path.

use crate::Operator::*;
use crate::{
    Access, Holder, Operand, Operation, Operator, Pc, RegisterCode, Slot, Tag, Tags, Value, Wrapping,
    arithmetic_operators,
};

/// A slot, as its distance in bytes from the start of the frame or of the memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SlotOffset(pub u32);

/// A jump, as its distance in bytes from its own entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Distance(pub i32);

/// Where the offset of a [`Holder`] leads to its variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Base {
    Frame,
    Globals,
    /// The slot in the frame has the variable's address.
    Indirect,
}

/// The destination comes first. A name that ends in `Constant` has one as its last operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quickened {
    /// The operation is left to the slow path.
    Slow,
    /// Native code takes over here.
    Marked,
    Skip,
    Move(SlotOffset, SlotOffset),
    Set(Tag, SlotOffset, i64),
    LoadGlobal(SlotOffset, SlotOffset),
    StoreGlobal(SlotOffset, SlotOffset),
    SetGlobal(Tag, SlotOffset, i64),
    Address(SlotOffset, u32, Slot),
    Fetch(SlotOffset, SlotOffset),
    StoreAt(SlotOffset, SlotOffset),
    Replace(Base, SlotOffset, SlotOffset),
    ReplaceConstant(Base, Tag, SlotOffset, i64),
    /// In this and the next two, the number of indices is followed by the value, the holder and the first index.
    Element(Base, u8, SlotOffset, SlotOffset, SlotOffset),
    StoreElement(Base, u8, SlotOffset, SlotOffset, SlotOffset),
    Length(Base, u8, SlotOffset, SlotOffset, SlotOffset),

    Add(SlotOffset, SlotOffset, SlotOffset),
    Subtract(SlotOffset, SlotOffset, SlotOffset),
    NaturalSubtract(SlotOffset, SlotOffset, SlotOffset),
    Multiply(SlotOffset, SlotOffset, SlotOffset),
    Divide(SlotOffset, SlotOffset, SlotOffset),
    Remainder(SlotOffset, SlotOffset, SlotOffset),
    AddConstant(SlotOffset, SlotOffset, i32),
    SubtractFromConstant(SlotOffset, SlotOffset, i32),
    NaturalSubtractConstant(SlotOffset, SlotOffset, i32),
    MultiplyConstant(SlotOffset, SlotOffset, i32),
    /// The divisor is positive.
    DivideConstant(SlotOffset, SlotOffset, u32),
    RemainderConstant(SlotOffset, SlotOffset, u32),
    /// The divisor is two to this power.
    DividePower(SlotOffset, SlotOffset, u32),
    RemainderPower(SlotOffset, SlotOffset, u32),
    /// These two round down, and their divisor is two to this power.
    Shift(SlotOffset, SlotOffset, u32),
    Mask(SlotOffset, SlotOffset, u32),
    Monus(SlotOffset, SlotOffset, SlotOffset),
    MonusConstant(SlotOffset, SlotOffset, i32),
    /// These reduce their result to so many bits.
    WrappingAdd(u8, SlotOffset, SlotOffset, SlotOffset),
    WrappingSubtract(u8, SlotOffset, SlotOffset, SlotOffset),
    WrappingMultiply(u8, SlotOffset, SlotOffset, SlotOffset),
    WrappingAddConstant(u8, SlotOffset, SlotOffset, i32),
    WrappingMultiplyConstant(u8, SlotOffset, SlotOffset, i32),
    /// This serves any operator, on operands with the given tag.
    Binary(Operator, Tag, SlotOffset, SlotOffset, SlotOffset),
    BinaryConstant(Operator, SlotOffset, SlotOffset, i32),
    /// The constant is any word, and the left operand if the flag says so. Short offsets make room for it.
    BinaryWord(Operator, bool, u16, u16, i64),
    Not(SlotOffset, SlotOffset),

    Require(Tags, SlotOffset),
    Jump(Distance),
    JumpIf(bool, SlotOffset, Distance),
    JumpUnless(Tags, SlotOffset, Distance),
    IfLess(SlotOffset, SlotOffset, Distance),
    IfLessOrEqual(SlotOffset, SlotOffset, Distance),
    IfEqual(SlotOffset, SlotOffset, Distance),
    IfNotEqual(SlotOffset, SlotOffset, Distance),
    IfLessConstant(SlotOffset, i32, Distance),
    IfGreaterConstant(SlotOffset, i32, Distance),
    IfEqualConstant(SlotOffset, i32, Distance),
    IfNotEqualConstant(SlotOffset, i32, Distance),
    /// The offsets are those of the start and the end of the callee's frame.
    Call(SlotOffset, SlotOffset, Distance),
    Return,
    ReturnSlot(SlotOffset),
    Spend,
}

const _: () = assert!(size_of::<Quickened>() == 16, "four entries fill a cache line");

/// With `has_fast_arithmetic` false, the slow path computes every integer.
pub(crate) fn quicken_all(code: &RegisterCode, has_fast_arithmetic: bool) -> Vec<Quickened> {
    (0..code.length()).map(|pc| quicken(code, pc, has_fast_arithmetic)).collect()
}

pub(crate) fn quicken(code: &RegisterCode, pc: Pc, has_fast_arithmetic: bool) -> Quickened {
    specialise(code, pc, has_fast_arithmetic).unwrap_or(Quickened::Slow)
}

fn specialise(code: &RegisterCode, pc: Pc, has_fast_arithmetic: bool) -> Option<Quickened> {
    let distance = |target: Pc| {
        let bytes = (i64::from(target) - i64::from(pc)) * size_of::<Quickened>() as i64;
        i32::try_from(bytes).ok().map(Distance)
    };
    Some(match code.operation(pc) {
        Operation::Binary { .. } | Operation::Negate { .. } | Operation::Length { .. }
            if !has_fast_arithmetic =>
        {
            return None;
        }
        Operation::Move { to, from: Operand::Constant(value) } => {
            Quickened::Set(value.tag, offset(to)?, value.word)
        }
        Operation::Move { to, from } => Quickened::Move(offset(to)?, slot(from)?),
        Operation::Address { to, hops, slot } => Quickened::Address(offset(to)?, hops, slot),
        Operation::Fetch { to, from: Operand::Slot(from) } => Quickened::Fetch(offset(to)?, offset(from)?),
        Operation::Fetch { to, from } => Quickened::LoadGlobal(offset(to)?, global(from)?),
        Operation::StoreAt { address: Operand::Slot(address), from } => {
            Quickened::StoreAt(offset(address)?, slot(from)?)
        }
        Operation::StoreAt { address, from: Operand::Constant(value) } => {
            Quickened::SetGlobal(value.tag, global(address)?, value.word)
        }
        Operation::StoreAt { address, from } => Quickened::StoreGlobal(global(address)?, slot(from)?),
        Operation::Take { to, from } => Quickened::Move(offset(to)?, offset(from)?),
        Operation::Replace { holder, from } => match (locate(holder)?, from) {
            ((base, to), Operand::Slot(from)) => Quickened::Replace(base, to, offset(from)?),
            ((base, to), Operand::Constant(value)) => {
                Quickened::ReplaceConstant(base, value.tag, to, value.word)
            }
        },
        Operation::Element { to, access, first } => indexing(Quickened::Element, to, access, first)?,
        Operation::StoreElement { access, first, from } => {
            indexing(Quickened::StoreElement, from, access, first)?
        }
        Operation::Length { to, access, first } => indexing(Quickened::Length, to, access, first)?,
        Operation::Binary { to, operator, left, right } => {
            let to = offset(to)?;
            binary(to, operator, left, right).or_else(|| binary_with_word(to, operator, left, right))?
        }
        Operation::Negate { to, from } => Quickened::SubtractFromConstant(offset(to)?, slot(from)?, 0),
        Operation::Not { to, from } => Quickened::Not(offset(to)?, slot(from)?),
        Operation::Require { value, tags, .. } => Quickened::Require(tags, slot(value)?),
        Operation::Jump { target } => Quickened::Jump(distance(target)?),
        Operation::JumpIf { condition, sense, target } => {
            Quickened::JumpIf(sense, slot(condition)?, distance(target)?)
        }
        Operation::JumpUnless { value, tags, target } => {
            Quickened::JumpUnless(tags, slot(value)?, distance(target)?)
        }
        Operation::Branch { operator, left, right, sense, target } => {
            branch(if sense { operator } else { operator.negated()? }, left, right, distance(target)?)?
        }
        Operation::Call { function, frame } => {
            let callee = code.body(function);
            Quickened::Call(
                offset(frame)?,
                offset(frame + callee.frame_size)?,
                distance(callee.operations.start)?,
            )
        }
        Operation::Return { result: None } => Quickened::Return,
        Operation::Return { result: Some(result) } => Quickened::ReturnSlot(slot(result)?),
        Operation::Spend => Quickened::Spend,
        Operation::Yield => Quickened::Skip,
        Operation::BigInteger { .. }
        | Operation::Closure { .. }
        | Operation::Find { .. }
        | Operation::Array { .. }
        | Operation::Fill { .. }
        | Operation::Open { .. }
        | Operation::Peek { .. }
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

fn binary(to: SlotOffset, operator: Operator, left: Operand, right: Operand) -> Option<Quickened> {
    let bits = if let Wrap32(_) = operator { 32 } else { 64 };
    if let (Some(left), Some(right)) = (slot(left), slot(right)) {
        return Some(match operator {
            Add => Quickened::Add(to, left, right),
            Subtract => Quickened::Subtract(to, left, right),
            NaturalSubtract => Quickened::NaturalSubtract(to, left, right),
            Multiply => Quickened::Multiply(to, left, right),
            Divide => Quickened::Divide(to, left, right),
            Remainder => Quickened::Remainder(to, left, right),
            Monus => Quickened::Monus(to, left, right),
            Wrap32(Wrapping::Add) | Wrap64(Wrapping::Add) => Quickened::WrappingAdd(bits, to, left, right),
            Wrap32(Wrapping::Subtract) | Wrap64(Wrapping::Subtract) => {
                Quickened::WrappingSubtract(bits, to, left, right)
            }
            Wrap32(Wrapping::Multiply) | Wrap64(Wrapping::Multiply) => {
                Quickened::WrappingMultiply(bits, to, left, right)
            }
            FloorDivide | FloorRemainder | EuclidDivide | EuclidRemainder | MonusNegate | Power | Abs
            | Min | Max | Gcd | Isqrt | Wrap32(_) | Wrap64(_) => {
                Quickened::Binary(operator, Tag::Small, to, left, right)
            }
            And | Or => Quickened::Binary(operator, Tag::Truth, to, left, right),
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different => {
                Quickened::Binary(operator, Tag::Small, to, left, right)
            }
        });
    }
    let Some(left) = slot(left) else {
        let variable = slot(right)?;
        if operator == Subtract {
            return Some(Quickened::SubtractFromConstant(to, variable, constant(left)?));
        }
        return binary(to, operator.mirrored()?, right, left);
    };
    let divisor = word(right).and_then(|word| u32::try_from(word).ok()).filter(|&divisor| divisor > 0);
    let power = word(right).filter(|&word| word > 0 && word.count_ones() == 1).map(i64::trailing_zeros);
    // A quotient by a positive divisor never wraps around.
    let is_exact = operator.divides() && word(right).is_some_and(|divisor| divisor > 0);
    Some(match (if is_exact { operator.exact() } else { operator }, power) {
        (Add, _) => Quickened::AddConstant(to, left, constant(right)?),
        (Subtract, _) => Quickened::AddConstant(to, left, constant(right)?.checked_neg()?),
        (NaturalSubtract, _) => Quickened::NaturalSubtractConstant(to, left, constant(right)?),
        (Multiply, _) => Quickened::MultiplyConstant(to, left, constant(right)?),
        (Divide, Some(power)) => Quickened::DividePower(to, left, power),
        (Remainder, Some(power)) => Quickened::RemainderPower(to, left, power),
        (Divide, None) => Quickened::DivideConstant(to, left, divisor?),
        (Remainder, None) => Quickened::RemainderConstant(to, left, divisor?),
        (FloorDivide | EuclidDivide, Some(power)) => Quickened::Shift(to, left, power),
        (FloorRemainder | EuclidRemainder, Some(power)) => Quickened::Mask(to, left, power),
        (Monus, _) => Quickened::MonusConstant(to, left, constant(right)?),
        (Wrap32(Wrapping::Add) | Wrap64(Wrapping::Add), _) => {
            Quickened::WrappingAddConstant(bits, to, left, constant(right)?)
        }
        (Wrap32(Wrapping::Subtract) | Wrap64(Wrapping::Subtract), _) => {
            Quickened::WrappingAddConstant(bits, to, left, constant(right)?.checked_neg()?)
        }
        (Wrap32(Wrapping::Multiply) | Wrap64(Wrapping::Multiply), _) => {
            Quickened::WrappingMultiplyConstant(bits, to, left, constant(right)?)
        }
        (
            FloorDivide | FloorRemainder | EuclidDivide | EuclidRemainder | MonusNegate | Power | Abs | Min
            | Max | Gcd | Isqrt | Wrap32(_) | Wrap64(_),
            _,
        ) => Quickened::BinaryConstant(operator, to, left, constant(right)?),
        (And | Or, _) => return None,
        (Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different, _) => {
            Quickened::BinaryConstant(operator, to, left, constant(right)?)
        }
    })
}

/// An operator on a slot and a constant that no other entry has room for.
fn binary_with_word(to: SlotOffset, operator: Operator, left: Operand, right: Operand) -> Option<Quickened> {
    let is_left = left.slot().is_none();
    let (variable, word) = if is_left { (slot(right)?, word(left)?) } else { (slot(left)?, word(right)?) };
    let short = |SlotOffset(bytes)| u16::try_from(bytes).ok();
    let entry = Quickened::BinaryWord(operator, is_left, short(to)?, short(variable)?, word);
    operator.takes(Tag::Small).then_some(entry)
}

fn branch(comparison: Operator, left: Operand, right: Operand, distance: Distance) -> Option<Quickened> {
    if let (Some(left), Some(right)) = (slot(left), slot(right)) {
        return Some(match comparison {
            Less => Quickened::IfLess(left, right, distance),
            LessOrEqual => Quickened::IfLessOrEqual(left, right, distance),
            Greater => Quickened::IfLess(right, left, distance),
            GreaterOrEqual => Quickened::IfLessOrEqual(right, left, distance),
            Equal | Same => Quickened::IfEqual(left, right, distance),
            NotEqual | Different => Quickened::IfNotEqual(left, right, distance),
            arithmetic_operators!() | And | Or => return None,
        });
    }
    let Some(left) = slot(left) else {
        return slot(right).and_then(|_| branch(comparison.mirrored()?, right, left, distance));
    };
    let right = constant(right)?;
    Some(match comparison {
        Less => Quickened::IfLessConstant(left, right, distance),
        LessOrEqual => Quickened::IfLessConstant(left, right.checked_add(1)?, distance),
        Greater => Quickened::IfGreaterConstant(left, right, distance),
        GreaterOrEqual => Quickened::IfGreaterConstant(left, right.checked_sub(1)?, distance),
        Equal | Same => Quickened::IfEqualConstant(left, right, distance),
        NotEqual | Different => Quickened::IfNotEqualConstant(left, right, distance),
        arithmetic_operators!() | And | Or => return None,
    })
}

fn indexing(
    entry: fn(Base, u8, SlotOffset, SlotOffset, SlotOffset) -> Quickened,
    value: Slot,
    access: Access,
    first: Slot,
) -> Option<Quickened> {
    let (base, holder) = locate(access.holder)?;
    Some(entry(base, access.indices.try_into().ok()?, offset(value)?, holder, offset(first)?))
}

fn locate(holder: Holder) -> Option<(Base, SlotOffset)> {
    Some(match holder {
        Holder::Slot(slot) => (Base::Frame, offset(slot)?),
        Holder::Global(slot) => (Base::Globals, offset(slot)?),
        Holder::At(slot) => (Base::Indirect, offset(slot)?),
    })
}

fn offset(slot: Slot) -> Option<SlotOffset> {
    slot.checked_mul(size_of::<Value>() as u32).map(SlotOffset)
}

fn slot(operand: Operand) -> Option<SlotOffset> {
    offset(operand.slot()?)
}

fn global(operand: Operand) -> Option<SlotOffset> {
    let Operand::Constant(Value { tag: Tag::Address, word }) = operand else { return None };
    offset(Slot::try_from(word).ok()?)
}

fn word(operand: Operand) -> Option<i64> {
    let Operand::Constant(Value { tag: Tag::Small, word }) = operand else { return None };
    Some(word)
}

fn constant(operand: Operand) -> Option<i32> {
    i32::try_from(word(operand)?).ok()
}
