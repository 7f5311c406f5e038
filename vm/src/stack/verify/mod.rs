//! The verifier, which makes one pass over each function. The fast path and native code index without checks
//! where it has made them.
//!
//! # What it guarantees
//!
//! - Control stays within its function. The operand stack never runs out, and has one height at each instruction.
//! - Every slot, global, function and table entry that an instruction names exists. A slot that another function or
//!   an address reaches is marked as shared.
//! - A function with a link is entered with the address of a frame of the function that its link names. Where that
//!   is the main function it may be `nothing` instead, whose word is that same address.
//! - No instruction and no summary loads or stores the slot of a link, and its address is only ever passed as a link.
//! - A closure is over a frame of its function's link, and its tag says whether the function has a result.
//! - `require-arity` gets a closure. A procedure or a function is called through a closure only after a `require`
//!   of its tag and a `require-arity` of the number of arguments. All thunks take the number of arguments that every
//!   call of a thunk gives.
//!
//! # What a machine checks as it runs
//!
//! - `store-at` gets an address, the slot of a holder that names one has it, an element is an integer, a truth
//!   value or an array, and the call of a thunk gets a thunk. A machine panics otherwise.
//!
//! # What nothing checks
//!
//! - No address or closure is used after the call that owns its frame has returned.
//! - A function other than the main one stores to a variable before it loads it.
//! - `find` gets `nothing` or the address of a record whose three slots lie in one frame.
//! - A step of a side of a `par` changes nothing before it gets stuck, and a side leaves the binding cells as it
//!   found them.
//!
//! Bytecode that breaks one of the first three can read or overwrite a link, so native code rests on the compiler
//! for them. The interpreters do not: they check every computed address against the bounds of the memory, and can
//! at worst give a wrong outcome or panic.

mod operands;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;

use crate::summary::Root;
use crate::{Bytecode, Function, Holder, Instruction, MAIN, Tag, Tags};
use operands::{OperandKind, StackId, Stacks};

/// This is a fault of the compiler, never of the user's program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Malformed {
    function: String,
    instruction: usize,
    problem: &'static str,
}

impl fmt::Display for Malformed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "instruction {} of `{}`: {}", self.instruction, self.function, self.problem)
    }
}

/// The height of the operand stack before each instruction, or `None` where it cannot be reached.
pub(crate) type Heights = Vec<Option<u32>>;

pub(crate) fn verify(bytecode: &Bytecode) -> Result<Vec<Heights>, Malformed> {
    let globals = bytecode.functions.first().map_or(0, Function::slots);
    let listed = bytecode.state.iter().map(|(_, global)| global);
    let mut named = listed.chain(&bytecode.start).chain(&bytecode.binding_cells);
    if bytecode.functions.is_empty() || named.any(|&global| global >= globals) {
        return Err(Malformed { function: "main".into(), instruction: 0, problem: "a global is missing" });
    }
    let mut thunk_arguments = None;
    let functions = (0..).zip(&bytecode.functions).map(|(number, function)| {
        let thunk_arguments = &mut thunk_arguments;
        Verifier { bytecode, number, function, stacks: Stacks::new(), thunk_arguments }.heights()
    });
    functions.collect()
}

struct Verifier<'a> {
    bytecode: &'a Bytecode,
    number: u32,
    function: &'a Function,
    stacks: Stacks,
    /// The number of arguments of the thunks and the calls of thunks that have been seen in the whole program.
    thunk_arguments: &'a mut Option<u32>,
}

type Check = Result<(), &'static str>;

fn ensure(holds: bool, problem: &'static str) -> Check {
    if holds { Ok(()) } else { Err(problem) }
}

impl<'a> Verifier<'a> {
    /// Takes the instructions in order, so that all forward jumps to one have been seen before it is checked.
    fn heights(mut self) -> Result<Heights, Malformed> {
        let function = self.function;
        let malformed =
            |instruction, problem| Malformed { function: function.name.clone(), instruction, problem };
        self.header().map_err(|problem| malformed(0, problem))?;
        let mut stacks_before = vec![None; function.instructions.len()];
        let mut heights = vec![None; function.instructions.len()];
        let mut waiting = BinaryHeap::from([Reverse(0)]);
        stacks_before[0] = Some(StackId::EMPTY);
        while let Some(Reverse(index)) = waiting.pop() {
            let (instruction, before) =
                (function.instructions[index], stacks_before[index].expect("it waits"));
            heights[index] = Some(self.stacks.height(before));
            let after = self.instruction(instruction, before).map_err(|problem| malformed(index, problem))?;
            let mut flow_to = |next: usize| {
                let known = stacks_before.get_mut(next).ok_or("control leaves the function")?;
                let Some(known) = known else {
                    *known = Some(after);
                    waiting.push(Reverse(next));
                    return Ok(());
                };
                let joined = self.stacks.join(*known, after)?;
                ensure(joined == *known || heights[next].is_none(), "a loop changes an operand that waits")?;
                *known = joined;
                Ok(())
            };
            if instruction.falls_through() {
                flow_to(index + 1).map_err(|problem| malformed(index, problem))?;
            }
            if let Some(target) = instruction.target() {
                flow_to(target as usize).map_err(|problem| malformed(index, problem))?;
            }
        }
        Ok(heights)
    }

    fn header(&self) -> Check {
        let function = self.function;
        ensure(!function.instructions.is_empty(), "control leaves the function")?;
        ensure(function.places.len() == function.instructions.len(), "an instruction has no place")?;
        ensure(function.slots() >= function.parameters.max(1), "the frame is too small")?;
        ensure(function.link.is_none() || function.parameters > 0, "the link is no parameter")?;
        ensure(self.number != MAIN || function.parameters == 0, "the program has parameters")
    }

    /// Checks an instruction, and gives the stack after it.
    fn instruction(&mut self, instruction: Instruction, mut stack: StackId) -> Result<StackId, &'static str> {
        let height = self.stacks.height(stack);
        let (pops, pushes) = self.bytecode.stack_effect(self.function, instruction).ok_or("no such entry")?;
        let mut deepest = OperandKind::Unknown;
        for _ in 0..pops {
            deepest.escape()?;
            deepest = self.stacks.pop(&mut stack)?;
        }
        if !matches!(instruction, Instruction::Call(_) | Instruction::Pop) {
            deepest.escape()?;
        }
        let result = self.operands(instruction, deepest, height)?;
        Ok((0..pushes).fold(stack, |stack, _| self.stacks.push(stack, result)))
    }

    /// Checks what an instruction names and the deepest operand that it pops, and gives the kind that it pushes.
    fn operands(
        &mut self,
        instruction: Instruction,
        deepest: OperandKind,
        height: u32,
    ) -> Result<OperandKind, &'static str> {
        use Instruction::*;
        let entry = |index: u32, length: usize| ensure((index as usize) < length, "no such entry");
        let faults = self.bytecode.faults.len();
        match instruction {
            Nothing => return Ok(OperandKind::Nothing),
            BigInteger(index) => entry(index, self.bytecode.big_integers.len())?,
            Load(slot) | Store(slot) | Take(slot) | Open(slot) => self.variable(Root::Slot(slot))?,
            Replace(holder) => self.holder(holder)?,
            Element(access) | StoreElement(access) | Length(access) => {
                entry(access.entry, self.bytecode.indexed.len())?;
                ensure(access.indices > 0 || matches!(instruction, Length(_)), "an element has no index")?;
                self.holder(access.holder)?;
            }
            LoadGlobal(slot) | StoreGlobal(slot) => self.variable(Root::Global(slot))?,
            GlobalAddress(slot) => return self.address(MAIN, slot),
            Address(hops, slot) => return self.address(self.outer(hops)?, slot),
            Closure(tag, function, hops) => self.closure(tag, function, hops)?,
            Require(tags, fault) => {
                entry(fault, faults)?;
                let closure_tag = tags.only().filter(|&tag| Tags::CLOSURE.contains(tag));
                return Ok(closure_tag.map_or(deepest, |tag| OperandKind::Closure(tag, None)));
            }
            RequireArity(arguments, fault) => {
                entry(fault, faults)?;
                let OperandKind::Closure(tag, _) = deepest else {
                    return Err("the operand may be no closure");
                };
                return Ok(OperandKind::Closure(tag, Some(arguments)));
            }
            Fail(fault) => entry(fault, faults)?,
            Call(function) => self.call(function, deepest)?,
            CallClosure(Tag::Thunk, arguments) => self.thunk_takes(arguments)?,
            CallClosure(tag, arguments) => {
                let is_checked = deepest == OperandKind::Closure(tag, Some(arguments));
                ensure(is_checked, "a closure is called without a check of its tag and its arity")?;
            }
            Fork(first, count) => {
                ensure(count > 0 && height == 0, "a fork has no sides, or operands wait")?;
                for side in first..first.checked_add(count).ok_or("no such function")? {
                    let side = self.callee(side)?;
                    let fits = side.link == Some(self.number) && side.parameters == 1 && !side.has_result;
                    ensure(fits, "a side takes more than its link")?;
                }
            }
            Summarise(index) => {
                let summary = self.bytecode.summaries.get(index as usize).ok_or("no such entry")?;
                summary.places().try_for_each(|place| self.variable(place.root))?;
            }
            Return => ensure(self.number != MAIN, "the program returns")?,
            Integer(_) | Truth(_) | Unit | Label(_) | Pop | Duplicate | Fetch | StoreAt | Find(_) => {}
            Binary(_) | Negate | Not | Jump(_) | JumpIf(..) | JumpUnless(..) | Choose(_) => {}
            Array(_) | Fill | Read(_) | Peek(_) | Print(_) | Spend | Yield | Halt => {}
        }
        Ok(OperandKind::Unknown)
    }

    fn call(&self, function: u32, first_argument: OperandKind) -> Check {
        let Some(link) = self.callee(function)?.link else { return first_argument.escape() };
        let fits = match first_argument {
            OperandKind::Frame(owner) | OperandKind::LinkedFrame(owner) => owner == link,
            OperandKind::Nothing => link == MAIN,
            OperandKind::Unknown | OperandKind::Closure(..) => false,
        };
        ensure(fits, "the first argument is not the callee's link")
    }

    fn closure(&mut self, tag: Tag, function: u32, hops: u32) -> Check {
        let callee = self.callee(function)?;
        ensure(Tags::CLOSURE.contains(tag), "the tag is not of a closure")?;
        ensure(callee.has_result == (tag != Tag::Procedure), "the tag does not fit the function")?;
        ensure(callee.link == Some(self.outer(hops)?), "the closure is over another frame")?;
        if tag == Tag::Thunk { self.thunk_takes(callee.parameters.saturating_sub(1)) } else { Ok(()) }
    }

    fn thunk_takes(&mut self, arguments: u32) -> Check {
        ensure(*self.thunk_arguments.get_or_insert(arguments) == arguments, "thunks differ in their arity")
    }

    fn holder(&self, holder: Holder) -> Check {
        self.variable(match holder {
            Holder::Slot(slot) | Holder::At(slot) => Root::Slot(slot),
            Holder::Global(slot) => Root::Global(slot),
        })
    }

    /// Checks a slot that is read or written.
    fn variable(&self, root: Root) -> Check {
        let (owner, slot) = match root {
            Root::Slot(slot) => {
                ensure(slot < self.function.slots(), "no such slot")?;
                return ensure(slot > 0 || self.function.link.is_none(), "a link is used as a variable");
            }
            Root::Global(slot) => (MAIN, slot),
            Root::Outer { hops, slot } => (self.outer(hops)?, slot),
        };
        self.address(owner, slot)?.escape()
    }

    /// Checks a slot that is reached from outside its function's own loads and stores.
    fn address(&self, owner: u32, slot: u32) -> Result<OperandKind, &'static str> {
        let function = &self.bytecode.functions[owner as usize];
        ensure(*function.shared.get(slot as usize).ok_or("no such slot")?, "the slot is not shared")?;
        Ok(match (slot, function.link) {
            (0, Some(_)) => OperandKind::LinkedFrame(owner),
            (0, None) => OperandKind::Frame(owner),
            (1.., _) => OperandKind::Unknown,
        })
    }

    fn callee(&self, number: u32) -> Result<&'a Function, &'static str> {
        self.bytecode.functions.get(number as usize).filter(|_| number != MAIN).ok_or("no such function")
    }

    fn outer(&self, hops: u32) -> Result<u32, &'static str> {
        let functions = &self.bytecode.functions;
        (0..hops).try_fold(self.number, |number, _| {
            let link = functions[number as usize].link;
            link.filter(|&link| (link as usize) < functions.len()).ok_or("no such link")
        })
    }
}
