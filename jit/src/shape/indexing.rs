//! Where indices come from, and the variables that bound a loop's indices from above.
//!
//! If each of those is within its array before the loop, the lowering can show that the index is in every round. That
//! is so for an index that only falls, and for one that the loop's test keeps below a limit which does not grow.
//!
//! All of this only suggests what to check. The lowering proves whatever it relies on.

use std::ops::Range;

use mentre_vm::{Holder, Operand, Operation, Operator, Pc, RegisterCode, Slot, Tag, Value};

/// A variable plus a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sum {
    pub summand: Summand,
    pub offset: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Summand {
    Zero,
    Slot(Slot),
    Global(Slot),
    /// The length of some array, which the loop measures anew for each test.
    Length,
}

/// An index that the loop uses is at most `limit`, whatever the round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IndexLimit {
    pub array: Holder,
    /// For a second index, this is the first.
    pub row: Option<Sum>,
    pub limit: Sum,
}

/// An operand is computed within so many operations before its use.
const MOST_LOOK_BACK: u32 = 24;

/// Where the slot that the operation at `pc` reads seems to come from.
pub fn origin(code: &RegisterCode, pc: Pc, slot: Slot) -> Option<Sum> {
    Scan { code, operations: code.body(code.function_at(pc)).operations.clone() }
        .origin(pc, Operand::Slot(slot))
}

/// Whether none of the operations assigns the variable by name.
pub fn is_invariant(code: &RegisterCode, operations: Range<Pc>, variable: Summand) -> bool {
    Scan { code, operations }.assignments(variable).next().is_none()
}

/// The operations must be those of a loop.
pub fn limits(code: &RegisterCode, operations: Range<Pc>) -> Vec<IndexLimit> {
    let scan = Scan { code, operations: operations.clone() };
    let mut limits = Vec::new();
    for (pc, (access, first)) in operations.filter_map(|pc| Some((pc, code.operation(pc).access()?))) {
        let mut row = None;
        for slot in (first..first + access.indices).take(2) {
            let Some(index) = scan.origin(pc, Operand::Slot(slot)) else { break };
            let own = IndexLimit { array: access.holder, row: row.replace(index), limit: index };
            if scan.never_grows(index.summand) {
                limits.push(own);
            } else if let Some(limit) = scan.tested_limit(index.summand).and_then(|it| it.plus(index.offset))
            {
                limits.extend([own, IndexLimit { limit, ..own }]);
            }
        }
    }
    limits
}

impl Sum {
    fn plus(self, addend: i64) -> Option<Self> {
        Some(Self { offset: self.offset.checked_add(addend)?, ..self })
    }
}

impl From<Summand> for Sum {
    fn from(summand: Summand) -> Self {
        Self { summand, offset: 0 }
    }
}

struct Scan<'a> {
    code: &'a RegisterCode,
    operations: Range<Pc>,
}

impl Scan<'_> {
    fn origin(&self, pc: Pc, operand: Operand) -> Option<Sum> {
        self.origin_since(pc.saturating_sub(MOST_LOOK_BACK).max(self.operations.start), pc, operand)
    }

    #[expect(clippy::wildcard_enum_match_arm, reason = "any other operation gives no such sum")]
    fn origin_since(&self, earliest: Pc, pc: Pc, operand: Operand) -> Option<Sum> {
        let slot = match operand {
            Operand::Constant(Value { tag, word }) => {
                return (tag == Tag::Small).then_some(Sum { summand: Summand::Zero, offset: word });
            }
            Operand::Slot(slot) if !self.code.is_operand(pc, slot) => {
                return Some(Summand::Slot(slot).into());
            }
            Operand::Slot(slot) => slot,
        };
        let pc = (earliest..pc).rfind(|&pc| self.code.operation(pc).destination() == Some(slot))?;
        match self.code.operation(pc) {
            Operation::Move { from, .. } => self.origin_since(earliest, pc, from),
            Operation::Fetch { from: Operand::Constant(Value { tag: Tag::Address, word }), .. } => {
                Some(Summand::Global(word as Slot).into())
            }
            Operation::Length { .. } => Some(Summand::Length.into()),
            operation => {
                let (from, addend) = addition(operation)?;
                self.origin_since(earliest, pc, from)?.plus(addend)
            }
        }
    }

    fn assignments(&self, variable: Summand) -> impl Iterator<Item = Operation> {
        self.operations.clone().map(|pc| self.code.operation(pc)).filter(move |operation| match variable {
            Summand::Slot(slot) => operation.destination() == Some(slot),
            Summand::Global(slot) => {
                let global = Operand::Constant(Value::address(slot as usize));
                matches!(operation, Operation::StoreAt { address, .. } if *address == global)
            }
            Summand::Zero | Summand::Length => false,
        })
    }

    fn never_grows(&self, variable: Summand) -> bool {
        self.assignments(variable).all(|operation| {
            addition(operation)
                .is_some_and(|(from, addend)| from.slot() == operation.destination() && addend <= 0)
        })
    }

    /// The most that a test lets the variable be and stay in the loop, if that does not grow.
    fn tested_limit(&self, variable: Summand) -> Option<Sum> {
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
            let (tested, limit) = (self.origin(pc, lesser)?, self.origin(pc, greater)?);
            let limit = limit
                .plus(tested.offset.checked_neg()?)?
                .plus(-i64::from(comparison == Some(Operator::Less)))?;
            (tested.summand == variable && self.never_grows(limit.summand)).then_some(limit)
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
