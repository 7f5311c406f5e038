//! Checks that bytecode stays within its frames, its stacks and its tables.
//!
//! The fast interpreter and native code rely on this, and index without checks.

use std::fmt;

use crate::summary::Root;
use crate::{Bytecode, Function, Instruction, MAIN, Tag, Tags};

/// A fault of the compiler, never of the user's program.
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
    (0..bytecode.functions.len() as u32).map(|number| Verifier::new(bytecode, number).heights()).collect()
}

struct Verifier<'a> {
    bytecode: &'a Bytecode,
    number: u32,
    function: &'a Function,
}

type Check = Result<(), &'static str>;

fn ensure(holds: bool, problem: &'static str) -> Check {
    if holds { Ok(()) } else { Err(problem) }
}

impl<'a> Verifier<'a> {
    fn new(bytecode: &'a Bytecode, number: u32) -> Self {
        Self { bytecode, number, function: &bytecode.functions[number as usize] }
    }

    fn heights(&self) -> Result<Heights, Malformed> {
        let malformed =
            |instruction, problem| Malformed { function: self.function.name.clone(), instruction, problem };
        self.header().map_err(|problem| malformed(0, problem))?;
        let mut heights = vec![None; self.function.instructions.len()];
        let mut waiting = vec![(0, 0)];
        while let Some((index, height)) = waiting.pop() {
            self.visit(index, height, &mut heights, &mut waiting)
                .map_err(|problem| malformed(index, problem))?;
        }
        Ok(heights)
    }

    fn header(&self) -> Check {
        let function = self.function;
        ensure(function.places.len() == function.instructions.len(), "an instruction has no place")?;
        ensure(function.slots() >= function.parameters.max(1), "the frame is too small")?;
        ensure(function.link.is_none() || function.parameters > 0, "the link is no parameter")?;
        ensure(self.number != MAIN || function.parameters == 0, "the program has parameters")
    }

    fn visit(
        &self,
        index: usize,
        height: u32,
        heights: &mut Heights,
        waiting: &mut Vec<(usize, u32)>,
    ) -> Check {
        if let Some(known) = heights.get_mut(index).ok_or("control leaves the function")?.replace(height) {
            return ensure(known == height, "paths meet with stacks of different heights");
        }
        let instruction = self.function.instructions[index];
        self.operands(instruction, height)?;
        let (pops, pushes) = self.bytecode.stack_effect(self.function, instruction).ok_or("no such entry")?;
        let after = height.checked_sub(pops).ok_or("the stack runs out")? + pushes;
        waiting.extend(instruction.target().map(|target| (target as usize, after)));
        waiting.extend(instruction.falls_through().then_some((index + 1, after)));
        Ok(())
    }

    fn operands(&self, instruction: Instruction, height: u32) -> Check {
        use Instruction::*;
        let entry = |index: u32, length: usize| ensure((index as usize) < length, "no such entry");
        match instruction {
            BigInteger(index) => entry(index, self.bytecode.big_integers.len()),
            Require(_, fault) | RequireArity(_, fault) | Fail(fault) => {
                entry(fault, self.bytecode.faults.len())
            }
            Load(slot) | Store(slot) => self.root(Root::Slot(slot)),
            LoadGlobal(slot) | StoreGlobal(slot) | GlobalAddress(slot) => self.root(Root::Global(slot)),
            Address(hops, slot) => self.root(Root::Outer { hops, slot }),
            Closure(tag, function, hops) => {
                let callee = self.callee(function)?;
                ensure(Tags::CLOSURE.contains(tag), "the tag is not of a closure")?;
                ensure(callee.has_result == (tag != Tag::Procedure), "the tag does not fit the function")?;
                ensure(callee.link == Some(self.outer(hops)?), "the closure is over another frame")
            }
            Call(function) => self.callee(function).map(drop),
            CallClosure(tag, _) => ensure(Tags::CLOSURE.contains(tag), "the tag is not of a closure"),
            Fork(first, count) => {
                ensure(count > 0 && height == 0, "a fork has no sides, or operands wait")?;
                (first..first.saturating_add(count)).try_for_each(|side| {
                    let side = self.callee(side)?;
                    let fits = side.link == Some(self.number) && side.parameters == 1 && !side.has_result;
                    ensure(fits, "a side takes more than its link")
                })
            }
            Summarise(index) => {
                let summary = self.bytecode.summaries.get(index as usize).ok_or("no such entry")?;
                summary.places().try_for_each(|place| self.root(place.root))
            }
            Return => ensure(self.number != MAIN, "the program returns"),
            Halt => ensure(self.number == MAIN, "a function halts"),
            Integer(_) | Truth(_) | Unit | Nothing | Label(_) | Pop | Duplicate | Fetch | StoreAt
            | Find(_) => Ok(()),
            Binary(_) | Negate | Not | Jump(_) | JumpIf(..) | JumpUnless(..) | Choose(_) => Ok(()),
            Read(_) | Print(_) | Spend | Yield => Ok(()),
        }
    }

    fn root(&self, root: Root) -> Check {
        let (owner, slot) = match root {
            Root::Slot(slot) => return ensure(slot < self.function.slots(), "no such slot"),
            Root::Global(slot) => (MAIN, slot),
            Root::Outer { hops, slot } => (self.outer(hops)?, slot),
        };
        let shared = &self.bytecode.functions[owner as usize].shared;
        ensure(*shared.get(slot as usize).ok_or("no such slot")?, "the slot is not shared")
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

#[cfg(test)]
mod tests {
    use super::*;
    use Instruction::*;

    fn problem(instructions: &[Instruction]) -> Option<&'static str> {
        let main = Function {
            shared: vec![false],
            places: vec![0; instructions.len()],
            instructions: instructions.to_vec(),
            ..Function::default()
        };
        verify(&Bytecode { functions: vec![main], ..Bytecode::default() }).err().map(|error| error.problem)
    }

    #[test]
    fn accepts_a_loop() {
        assert_eq!(problem(&[Integer(1), Store(0), Truth(true), JumpIf(true, 0), Halt]), None);
    }

    #[test]
    fn refuses_each_kind_of_fault() {
        for (instructions, expected) in [
            (&[Pop, Halt][..], "the stack runs out"),
            (&[Unit], "control leaves the function"),
            (&[Jump(7)], "control leaves the function"),
            (&[Unit, Jump(0)], "paths meet with stacks of different heights"),
            (&[Load(1), Halt], "no such slot"),
            (&[Address(0, 0), Halt], "the slot is not shared"),
            (&[Address(1, 0), Halt], "no such link"),
            (&[Call(0), Halt], "no such function"),
            (&[Fail(0)], "no such entry"),
            (&[Return], "the program returns"),
        ] {
            assert_eq!(problem(instructions), Some(expected), "{instructions:?}");
        }
    }
}
