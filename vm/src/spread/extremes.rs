//! Recognises `if e > best then (best := e; witness := …)`, with any ordering.
//!
//! A chunk starts from an earlier value of the extreme, so it takes the branch whenever the run would, and at other times
//! too. That is harmless if the branch spends no fuel, and does nothing but store to variables that the loop never loads.

use std::ops::Range;

use hashbrown::HashSet;

use super::usage::{Cell, Cells, Site, Usage, Usages};
use crate::{Access, Instruction, Operator, Verified};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Extreme {
    /// It holds between a value and the extreme that this value replaces.
    pub ordering: Operator,
    pub witnesses: Cells,
}

impl Extreme {
    pub fn of(cell: Cell, usages: &Usages, program: &Verified) -> Option<Self> {
        let usage = &usages.0[cell];
        if !usage.escapes.is_empty() {
            return None;
        }
        let (mut extreme, mut guarded) = (None, Vec::new());
        for &(site, is_left) in &usage.comparisons {
            let update = Update::at(site, is_left, program)?;
            let mut stored: Cells = 0;
            for &index in &update.stores {
                let site = Site { index, ..site };
                let target =
                    usages.0.iter().position(|it| it.stores.iter().any(|store| store.site == site))?;
                if target == cell && !update.stores_candidate(index) {
                    return None;
                }
                stored |= 1 << target;
                guarded.push(site);
            }
            let this = Self { ordering: update.ordering, witnesses: stored & !(1 << cell) };
            if stored & 1 << cell == 0 || *extreme.get_or_insert(this) != this {
                return None;
            }
        }
        let is_kept_apart = |(other, usage): (Cell, &Usage)| {
            let is_witness = extreme.is_some_and(|it| it.witnesses & 1 << other != 0);
            let is_guarded = usage.stores.iter().all(|store| guarded.contains(&store.site));
            if is_witness { is_guarded && !usage.is_loaded } else { is_guarded || other != cell }
        };
        extreme.filter(|_| usages.0.iter().enumerate().all(is_kept_apart))
    }
}

/// A comparison with the branch that it guards.
struct Update<'p> {
    program: &'p Verified,
    function: u32,
    ordering: Operator,
    /// The instructions that compute the value which is compared with the extreme.
    candidate: Range<usize>,
    stores: Vec<usize>,
}

impl<'p> Update<'p> {
    fn at(Site { function, index, .. }: Site, is_left: bool, program: &'p Verified) -> Option<Self> {
        let instructions = &program.function(function).instructions;
        let [Instruction::Binary(operator), Instruction::JumpIf(sense, end)] = instructions[index..index + 2]
        else {
            return None;
        };
        let entering = if sense { operator.negated()? } else { operator };
        let ordering = if is_left { entering.mirrored()? } else { entering };
        let mut update = Self { program, function, ordering, candidate: 0..0, stores: Vec::new() };
        let right = update.operand_before(index)?;
        let left = update.operand_before(right.start)?;
        let first = left.start;
        update.candidate = if is_left { right } else { left };
        let mut next = index + 2;
        while next != end as usize && instructions[next] != Instruction::Jump(end) {
            let is_further_test = matches!(instructions[next], Instruction::JumpIf(_, to) if to == end);
            match kind(instructions[next]) {
                Kind::Computes => {}
                Kind::Stores => update.stores.push(next),
                Kind::Other if is_further_test && update.stores.is_empty() => {}
                Kind::Other => return None,
            }
            next += 1;
        }
        let targets: HashSet<u32> = instructions.iter().filter_map(|it| it.target()).collect();
        let is_entered_midway = (first + 1..next).any(|index| targets.contains(&(index as u32)));
        (!is_entered_midway).then_some(update)
    }

    fn stores_candidate(&self, store: usize) -> bool {
        self.operand_before(store)
            .is_some_and(|value| self.meaning(value).eq(self.meaning(self.candidate.clone())))
    }

    /// The instructions that push the operand which is on top before `end`, if they only compute.
    fn operand_before(&self, end: usize) -> Option<Range<usize>> {
        let function = self.program.function(self.function);
        let (mut start, mut wanted) = (end, 1_u32);
        while wanted > 0 {
            start = start.checked_sub(1)?;
            let instruction = Some(function.instructions[start]).filter(|&it| kind(it) == Kind::Computes)?;
            let (pops, pushes) = self.program.bytecode().stack_effect(function, instruction)?;
            wanted = wanted.checked_sub(pushes)? + pops;
        }
        Some(start..end)
    }

    /// The instructions, without what only matters to a run that gets stuck.
    fn meaning(&self, range: Range<usize>) -> impl Iterator<Item = Instruction> {
        let instructions = self.program.function(self.function).instructions[range].iter();
        instructions.filter(|it| !matches!(it, Instruction::Require(..))).map(|&instruction| {
            if let Instruction::Element(access) = instruction {
                Instruction::Element(Access { entry: 0, ..access })
            } else if let Instruction::Length(access) = instruction {
                Instruction::Length(Access { entry: 0, ..access })
            } else {
                instruction
            }
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Computes,
    Stores,
    Other,
}

fn kind(instruction: Instruction) -> Kind {
    use Instruction::*;
    match instruction {
        Integer(_) | BigInteger(_) | Truth(_) | Load(_) | LoadGlobal(_) | Fetch | Require(..) => {
            Kind::Computes
        }
        Address(..) | GlobalAddress(_) | Element(_) | Length(_) | Binary(_) | Negate | Not => Kind::Computes,
        Array(_) => Kind::Computes,
        Store(_) | StoreGlobal(_) | StoreAt | Replace(_) => Kind::Stores,
        Unit | Nothing | Label(_) | Closure(..) | Pop | Duplicate | Find(_) | Take(_) | Fill | Open(_) => {
            Kind::Other
        }
        StoreElement(_) | RequireArity(..) | Fail(_) | Jump(_) | JumpIf(..) | JumpUnless(..) => Kind::Other,
        Call(_) | CallClosure(..) | Return | Halt | Read(_) | Peek(_) | Print(_) => Kind::Other,
        Spend | Summarise(_) | Yield | Choose(_) | Fork(..) => Kind::Other,
    }
}
