//! The calls of a function to itself after which it only returns, or adds or multiplies and returns.

use mentre_vm::{Operand, Operation, Operator, Pc, RegisterCode, Slot, Tags, Value};

use crate::ir::Accumulator;
use crate::operations::exposes_frame;

#[derive(Clone, Debug)]
pub struct TailCall {
    pub pc: Pc,
    /// The slot where the callee's frame starts.
    pub frame: Slot,
    /// What is still to be done with the result, unless it is returned whatever it is.
    pub pending: Option<Pending>,
}

/// The result has to be an integer, and is combined with some operands.
#[derive(Clone, Debug)]
pub struct Pending {
    /// Without operands, either accumulator will do.
    pub accumulator: Option<Accumulator>,
    /// Each comes with its operation. A slot among them lies below the callee's frame.
    pub operands: Vec<(Pc, Operand)>,
}

impl TailCall {
    /// The slots that the caller reads once the call is back, apart from the result.
    pub fn slots_needed(&self) -> impl Iterator<Item = Slot> {
        self.pending.iter().flat_map(|pending| &pending.operands).filter_map(|(_, operand)| operand.slot())
    }
}

/// Those calls are found that return within `most_operations`.
pub fn find(code: &RegisterCode, function: u32, most_operations: usize) -> Vec<TailCall> {
    let operations = code.body(function).operations.clone();
    // A callee could reach the variables of such a frame, and so change an operand.
    if operations.clone().any(|pc| exposes_frame(code.operation(pc))) {
        return Vec::new();
    }
    let tail_call = |pc| {
        let Operation::Call { function: callee, frame } = code.operation(pc) else { return None };
        if callee == function { follow(code, pc, frame, most_operations) } else { None }
    };
    operations.filter_map(tail_call).collect()
}

#[expect(clippy::wildcard_enum_match_arm, reason = "any other operation rules a tail call out")]
fn follow(code: &RegisterCode, call: Pc, frame: Slot, most_operations: usize) -> Option<TailCall> {
    let (mut pc, mut result, mut written) = (call + 1, Operand::Slot(frame), Vec::new());
    let (mut pending, mut needs_integer) = (Pending { accumulator: None, operands: Vec::new() }, false);
    for _ in 0..most_operations {
        let operation = code.operation(pc);
        match operation {
            Operation::Return { result: returned } if returned.is_none_or(|it| it == result) => {
                return Some(TailCall { pc: call, frame, pending: needs_integer.then_some(pending) });
            }
            Operation::Jump { .. } => {}
            Operation::Move { from, .. } if from == result => {}
            // Neither does anything to an integer.
            Operation::Fetch { from, .. } if from == result => needs_integer = true,
            Operation::Require { value, tags, .. } if value == result && tags.includes(Tags::INTEGER) => {
                needs_integer = true
            }
            Operation::Binary { operator, left, right, .. } => {
                let (accumulator, operand) = combination(operator, left, right, result)?;
                let is_there_at_call = |slot| slot < frame && !written.contains(&slot);
                if !operand.slot().is_none_or(is_there_at_call)
                    || *pending.accumulator.get_or_insert(accumulator) != accumulator
                {
                    return None;
                }
                pending.operands.push((pc, operand));
                needs_integer = true;
            }
            _ => return None,
        }
        if let Some(to) = operation.destination() {
            result = Operand::Slot(to);
            written.push(to);
        }
        pc = operation.target().unwrap_or(pc + 1);
    }
    None
}

/// The operation as a sum or a product of `result` and another operand.
fn combination(
    operator: Operator,
    left: Operand,
    right: Operand,
    result: Operand,
) -> Option<(Accumulator, Operand)> {
    let other = [(left, right), (right, left)].into_iter().find(|&(one, _)| one == result)?.1;
    match (operator, right) {
        (Operator::Add, _) => Some((Accumulator::Sum, other)),
        (Operator::Multiply, _) => Some((Accumulator::Product, other)),
        (Operator::Subtract, Operand::Constant(constant)) => {
            let negated = Value { word: constant.word.checked_neg()?, ..constant };
            Some((Accumulator::Sum, Operand::Constant(negated)))
        }
        _ => None,
    }
}
