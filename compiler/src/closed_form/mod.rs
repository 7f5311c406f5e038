//! Closed forms for loops.
//!
//! `paths` runs a loop's bytecode on unknowns, one path through the body at a time, and has the solver turn each
//! path into formulas for any number of rounds. Inner loops come first, and their formulas stand in for them.
//! The paths of a loop make its summary, and `trigger` adds the code that decides when to try that.
//!
//! The loop itself stays, and runs whatever is left. So the last round, getting stuck and exceeding a limit need
//! no formulas.

mod budget;
mod constants;
mod entry_test;
mod paths;
mod round;
mod trigger;

use std::collections::BTreeMap;

use mentre_outcome::{Limits, Statistics, Topic};
use mentre_vm::summary::{Path, Summary};
use mentre_vm::{Bytecode, Function, Instruction, MAIN, Numeral};

use crate::{Bounds, Options};
use budget::ProgramBudget;
use constants::ConstantsOnEntry;
use entry_test::EntryTest;
use trigger::Trigger;

pub(crate) const FOUND: &str = "closed form";

/// The loops of one function, by the index of their heads.
type Loops = BTreeMap<usize, Loop>;

#[derive(Debug, Default)]
struct Loop {
    /// The last instruction that jumps back to the head.
    end: usize,
    paths: Vec<Path>,
    /// It is 1 if the paths cover no inner loop.
    depth: u32,
}

/// What is the same for all the loops of a program.
#[derive(Clone, Copy)]
struct Environment<'a> {
    big_integers: &'a [Numeral],
    bounds: &'a Bounds,
    /// The limit on the size of integers.
    most_bits: u64,
    /// The rounds, those of inner loops included, from which a summary is quicker than its loop.
    threshold: u64,
}

pub(crate) fn summarise_loops(
    bytecode: &mut Bytecode,
    limits: Limits,
    options: &Options,
    statistics: &mut Statistics,
) {
    let mut budget = ProgramBudget::new(bytecode, limits, &options.bounds);
    let Bytecode { functions, big_integers, summaries, .. } = bytecode;
    let environment = Environment {
        big_integers,
        bounds: &options.bounds,
        most_bits: limits.bits,
        threshold: options.summary_threshold,
    };
    let mut globals = functions[MAIN as usize].slots();
    for (number, function) in (0..).zip(functions.iter_mut()) {
        let loops = analyse(function, environment, &mut budget);
        let constants = ConstantsOnEntry::new(&function.instructions, options.bounds.look_back);
        let mut triggers = BTreeMap::new();
        let mut enclosed_until = 0;
        for (head, Loop { mut paths, depth, end }) in loops {
            let is_entered_once = number == MAIN && head >= enclosed_until;
            enclosed_until = enclosed_until.max(end);
            if !is_entered_once {
                // A loop with a curved bound is nearly always short, and a countdown would slow each round.
                let is_linear = |path: &Path| {
                    path.solution.guards.last().is_none_or(|own| own.value.degree_in_rounds() <= 1)
                };
                paths.retain(is_linear);
            }
            if paths.is_empty() {
                continue;
            }
            // The rounds of a nest multiply.
            let worthwhile_rounds = (environment.threshold as f64).powf(1.0 / f64::from(depth)).ceil() as u64;
            let mut summary =
                Summary { paths, worthwhile_rounds, countdown: None, bounds: options.bounds.summary };
            let entry = summaries.len() as u32;
            let trigger = match entry_test::compile(&summary, entry, &constants.at(head), environment) {
                EntryTest::NeverPasses => continue,
                EntryTest::Code(code) => Trigger::OnEntry(code),
                EntryTest::Unsuitable if is_entered_once => {
                    Trigger::OnEntry(vec![Instruction::Summarise(entry)])
                }
                EntryTest::Unsuitable => {
                    summary.countdown = Some(globals);
                    globals += 1;
                    Trigger::countdown(globals - 1, worthwhile_rounds, entry, limits.bits)
                }
            };
            triggers.insert(head, trigger);
            summaries.push(summary);
        }
        trigger::insert(function, &triggers);
    }
    trigger::declare_countdowns(&mut functions[MAIN as usize], globals);
    statistics.add(Topic::Optimisation, FOUND, summaries.len() as u64);
}

fn analyse(function: &Function, environment: Environment, budget: &mut ProgramBudget) -> Loops {
    let mut loops = Loops::new();
    for (index, instruction) in function.instructions.iter().enumerate() {
        if let Some(head) = instruction.target().map(|target| target as usize).filter(|&head| head <= index) {
            loops.entry(head).or_default().end = index;
        }
    }
    let extents: Vec<(usize, usize)> = loops.iter().map(|(&head, own)| (head, own.end)).collect();
    for (head, end) in extents.into_iter().rev() {
        let solved = budget.spend_on(end + 1 - head, |budget| {
            paths::solve(&function.instructions, &loops, head, environment, budget)
        });
        if let Some(solved) = solved {
            loops.insert(head, solved);
        }
    }
    loops
}
