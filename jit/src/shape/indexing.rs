//! The variables that bound a loop's indices from above.
//!
//! If each of them is within its array before the loop, the lowering can show that the index is in every round. That
//! is so for an index that only falls, and for one that the loop's test keeps below a limit which does not grow.

use std::ops::Range;

use mentre_vm::{Holder, Operand, Operation, Operator, Pc, RegisterCode, Slot, Tag, Value};

/// An index that the loop uses is at most `limit + offset`, whatever the round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IndexLimit {
    pub array: Holder,
    pub limit: Limit,
    pub offset: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Zero,
    Slot(Slot),
    Global(Slot),
    /// The length of some array, which the loop measures anew for each test.
    Length,
}

/// An operand is computed within so many operations before its use.
const MOST_LOOK_BACK: u32 = 12;

/// The operations must be those of a loop. Only an access's first index counts, since rows differ in length.
pub fn find(code: &RegisterCode, operations: Range<Pc>) -> Vec<IndexLimit> {
    let scan = Scan { code, operations: operations.clone() };
    let mut limits = Vec::new();
    for pc in operations {
        let Some((access, first)) = code.operation(pc).access().filter(|(access, _)| access.indices > 0)
        else {
            continue;
        };
        let Some((index, offset)) = scan.origin(pc, Operand::Slot(first)) else { continue };
        let own = IndexLimit { array: access.holder, limit: index, offset };
        if scan.never_grows(index) {
            limits.push(own);
        } else if let Some((limit, excess)) = scan.tested_limit(index) {
            limits.push(own);
            limits.extend(offset.checked_add(excess).map(|offset| IndexLimit { limit, offset, ..own }));
        }
    }
    limits
}

struct Scan<'a> {
    code: &'a RegisterCode,
    operations: Range<Pc>,
}

impl Scan<'_> {
    /// The operand at `pc` as a variable plus a constant.
    #[expect(clippy::wildcard_enum_match_arm, reason = "any other operation gives no such sum")]
    fn origin(&self, pc: Pc, operand: Operand) -> Option<(Limit, i64)> {
        let slot = match operand {
            Operand::Constant(value) => {
                return (value.tag == Tag::Small).then_some((Limit::Zero, value.word));
            }
            Operand::Slot(slot) if !self.code.is_operand(pc, slot) => return Some((Limit::Slot(slot), 0)),
            Operand::Slot(slot) => slot,
        };
        let mut earlier = pc.saturating_sub(MOST_LOOK_BACK).max(self.operations.start)..pc;
        let pc = earlier.rfind(|&pc| self.code.operation(pc).destination() == Some(slot))?;
        match self.code.operation(pc) {
            Operation::Move { from, .. } => self.origin(pc, from),
            Operation::Fetch { from: Operand::Constant(Value { tag: Tag::Address, word }), .. } => {
                Some((Limit::Global(word as Slot), 0))
            }
            Operation::Length { .. } => Some((Limit::Length, 0)),
            operation => {
                let (from, addend) = addition(operation)?;
                let (variable, offset) = self.origin(pc, from)?;
                Some((variable, offset.checked_add(addend)?))
            }
        }
    }

    fn never_grows(&self, variable: Limit) -> bool {
        self.operations.clone().map(|pc| self.code.operation(pc)).all(|operation| match variable {
            Limit::Slot(slot) if operation.destination() == Some(slot) => {
                addition(operation).is_some_and(|(from, addend)| from == Operand::Slot(slot) && addend <= 0)
            }
            Limit::Global(slot) => {
                let global = Operand::Constant(Value::address(slot as usize));
                !matches!(operation, Operation::StoreAt { address, .. } if address == global)
            }
            Limit::Zero | Limit::Slot(_) | Limit::Length => true,
        })
    }

    /// A limit that does not grow, with the most by which a test lets the variable exceed it and stay in the loop.
    fn tested_limit(&self, variable: Limit) -> Option<(Limit, i64)> {
        self.operations.clone().find_map(|pc| {
            let Operation::Branch { operator, left, right, sense, target } = self.code.operation(pc) else {
                return None;
            };
            let stays_if_taken = self.operations.contains(&target);
            if stays_if_taken == self.operations.contains(&(pc + 1)) {
                return None;
            }
            let staying = if stays_if_taken == sense { operator } else { operator.negated()? };
            let ways = [(Some(staying), left, right), (staying.mirrored(), right, left)];
            let (comparison, lesser, greater) = ways
                .into_iter()
                .find(|(it, ..)| matches!(it, Some(Operator::Less | Operator::LessOrEqual)))?;
            let ((tested, added), (limit, offset)) = (self.origin(pc, lesser)?, self.origin(pc, greater)?);
            let excess =
                offset.checked_sub(added)?.checked_sub((comparison == Some(Operator::Less)).into())?;
            (tested == variable && self.never_grows(limit)).then_some((limit, excess))
        })
    }
}

/// The operation as an operand plus a constant.
fn addition(operation: Operation) -> Option<(Operand, i64)> {
    let Operation::Binary {
        operator, left, right: Operand::Constant(Value { tag: Tag::Small, word }), ..
    } = operation
    else {
        return None;
    };
    if operator == Operator::Add {
        Some((left, word))
    } else {
        Some((left, word.checked_neg().filter(|_| operator == Operator::Subtract)?))
    }
}
