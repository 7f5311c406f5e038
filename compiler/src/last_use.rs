//! A local variable hands its array over at its last use, so that `a := f(a)` lets `f` write it without a copy.

use std::collections::HashMap;

use mentre_vm::{Function, Holder, Instruction};

pub(crate) const MOVED: &str = "array moved at its last use";

/// One bit for each variable that is followed.
type Live = u64;

/// Each level of loops takes a pass, and a function with more levels is left as it is.
const MOST_PASSES: usize = 12;

/// Turns each `load` of one of the slots into a `take` where the slot is dead afterwards, and tells how many.
pub(crate) fn move_at_last_uses(function: &mut Function, slots: &[u32]) -> u64 {
    let followed = slots.iter().filter(|&&slot| !function.shared[slot as usize]);
    let bits: HashMap<u32, Live> = followed.copied().zip((0..Live::BITS).map(|bit| 1 << bit)).collect();
    if bits.is_empty() {
        return 0;
    }
    let bit = |slot: u32| bits.get(&slot).copied().unwrap_or(0);
    let mut before = vec![0; function.instructions.len() + 1];
    if (0..MOST_PASSES).all(|_| improve(&mut before, &function.instructions, bit)) {
        return 0;
    }
    let mut moved = 0;
    for (instruction, after) in function.instructions.iter_mut().zip(&before[1..]) {
        if let Instruction::Load(slot) = *instruction
            && bit(slot) & !after != 0
        {
            *instruction = Instruction::Take(slot);
            moved += 1;
        }
    }
    moved
}

/// Makes one pass backward, and tells whether anything has changed.
fn improve(before: &mut [Live], code: &[Instruction], bit: impl Fn(u32) -> Live) -> bool {
    let mut has_changed = false;
    for (index, &instruction) in code.iter().enumerate().rev() {
        let next = if instruction.falls_through() { before[index + 1] } else { 0 };
        let after = next | instruction.target().and_then(|to| before.get(to as usize).copied()).unwrap_or(0);
        let (read, assigned) = read_and_assigned(instruction);
        let live = after & !assigned.map_or(0, &bit) | read.map_or(0, &bit);
        has_changed |= std::mem::replace(&mut before[index], live) != live;
    }
    has_changed
}

/// Summaries are added later, and read only what their loops read.
fn read_and_assigned(instruction: Instruction) -> (Option<u32>, Option<u32>) {
    use Instruction::*;
    match instruction {
        Load(slot) | Take(slot) | Open(slot) | Replace(Holder::At(slot)) => (Some(slot), None),
        Element(access) | StoreElement(access) | Length(access) => (access.holder.slot(), None),
        Store(slot) | Replace(Holder::Slot(slot)) => (None, Some(slot)),
        // These reach only shared slots.
        LoadGlobal(_) | StoreGlobal(_) | Replace(Holder::Global(_)) | Address(..) | GlobalAddress(_) => {
            (None, None)
        }
        Fetch | StoreAt | Find(_) | Closure(..) | Call(_) | CallClosure(..) | Fork(..) => (None, None),
        Integer(_) | BigInteger(_) | Truth(_) | Unit | Nothing | Label(_) | Pop | Duplicate => (None, None),
        Array(_) | Fill | Binary(_) | Negate | Not | Require(..) | RequireArity(..) | Fail(_) => (None, None),
        Jump(_) | JumpIf(..) | JumpUnless(..) | Choose(_) | Return | Halt => (None, None),
        Read(_) | Peek(_) | Print(_) | Spend | Summarise(_) | Yield => (None, None),
    }
}
