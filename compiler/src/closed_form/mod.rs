//! Closed forms for loops.
//!
//! `round` runs a loop's bytecode on unknowns, one path through the body at a time. `solve` turns a path
//! that only adds polynomials to variables into formulas for any number of rounds, with the conditions
//! under which the loop stays on it. Inner loops come first, and their formulas stand in for them. The
//! loop itself stays, and runs whatever is left: so the last round, and getting stuck, need no formulas.

mod algebra;
mod entry;
mod inner;
mod round;
mod solve;

use std::collections::BTreeMap;

use dashu_int::IBig;
use mentre_outcome::{Statistics, Topic};
use mentre_vm::summary::{Path, Summary};
use mentre_vm::{Bytecode, Function, Instruction, MAIN};

use algebra::Algebra;

pub(crate) const FOUND: &str = "closed form";

/// The loops of one function, by the index of their heads.
type Loops = BTreeMap<usize, Loop>;

#[derive(Debug, Default)]
struct Loop {
    /// The last instruction that jumps back to the head.
    end: usize,
    paths: Vec<Path>,
    /// 1 if it has no loop inside.
    depth: u32,
}

pub(crate) fn summarise_loops(bytecode: &mut Bytecode, threshold: u64, statistics: &mut Statistics) {
    for (number, function) in (0..).zip(&mut bytecode.functions) {
        let (mut entries, mut enclosed_until) = (BTreeMap::new(), 0);
        for (head, Loop { mut paths, depth, end }) in analyse(function, &bytecode.big_integers) {
            // Where a loop may be entered often, the test before it has to be cheap.
            if number != MAIN || head < enclosed_until {
                paths.retain(|path| path.guards.last().is_none_or(|own| own.value.by_power().len() <= 2));
            }
            enclosed_until = enclosed_until.max(end);
            if paths.is_empty() {
                continue;
            }
            // The rounds of a nest multiply.
            let worthwhile_rounds = (threshold as f64).powf(1.0 / f64::from(depth)).ceil() as u64;
            let summary = Summary { paths, worthwhile_rounds };
            entries.insert(head, entry::code(&summary, bytecode.summaries.len() as u32, threshold));
            bytecode.summaries.push(summary);
        }
        statistics.add(Topic::Optimisation, FOUND, entries.len() as u64);
        insert_entries(function, &entries);
    }
}

fn analyse(function: &Function, big_integers: &[IBig]) -> Loops {
    let mut loops = Loops::new();
    for (index, instruction) in function.instructions.iter().enumerate() {
        if let Some(head) = instruction.target().map(|target| target as usize).filter(|&head| head <= index) {
            loops.entry(head).or_default().end = index;
        }
    }
    let heads: Vec<usize> = loops.keys().copied().collect();
    for head in heads.into_iter().rev() {
        let (rounds, inner_depth) = round::rounds(&function.instructions, big_integers, &loops, head);
        let paths = rounds.into_iter().filter_map(solve::solve).collect();
        loops.entry(head).and_modify(|own| (own.paths, own.depth) = (paths, inner_depth + 1));
    }
    loops
}

/// Puts each entry's code before its head, where only those who come from outside the loop run it.
/// The jumps of an entry count from its own start.
fn insert_entries(function: &mut Function, entries: &BTreeMap<usize, Vec<Instruction>>) {
    if entries.is_empty() {
        return;
    }
    let entry_length = |index: usize| entries.get(&index).map_or(0, Vec::len) as u32;
    let mut moved = Vec::with_capacity(function.instructions.len());
    for index in 0..function.instructions.len() {
        moved.push(moved.last().map_or(0, |previous| previous + 1) + entry_length(index));
    }
    let old =
        std::mem::take(&mut function.instructions).into_iter().zip(std::mem::take(&mut function.places));
    for (index, (mut instruction, place)) in old.enumerate() {
        let start = function.instructions.len() as u32;
        for mut instruction in entries.get(&index).into_iter().flatten().copied() {
            instruction.target_mut().into_iter().for_each(|target| *target += start);
            function.instructions.push(instruction);
        }
        // Code that cannot be reached may jump past the end.
        if let Some(target) = instruction.target_mut().filter(|target| (**target as usize) < moved.len()) {
            let old = *target as usize;
            *target = moved[old] - if old > index { entry_length(old) } else { 0 };
        }
        function.instructions.push(instruction);
        function.places.resize(function.instructions.len(), place);
    }
}
