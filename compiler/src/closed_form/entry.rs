//! The code before a loop that decides whether its closed form is worth using.
//!
//! It asks whether some path's guards still hold after the worthwhile number of rounds. That takes a few
//! operations on words, so a short loop that is entered often loses next to nothing.

use std::collections::BTreeSet;

use mentre_vm::summary::{Guard, Path, Place, Polynomial, Root, Sign, Summary, Unknown};
use mentre_vm::{Instruction, Operator, Tags};

use super::algebra::{Algebra, constant};

/// Jumps to these are resolved once their places are known.
const NEXT_PATH: u32 = u32::MAX;
const SUMMARISE: u32 = u32::MAX - 1;

/// Its jumps count from its own start. `threshold` counts the rounds of inner loops too.
pub(super) fn code(summary: &Summary, entry: u32, threshold: u64) -> Vec<Instruction> {
    let mut code = Vec::new();
    let resolve = |code: &mut Vec<Instruction>, mark: u32, index: usize| {
        let targets = code.iter_mut().filter_map(Instruction::target_mut);
        targets.filter(|target| **target == mark).for_each(|target| *target = index as u32);
    };
    for (index, path) in summary.paths.iter().enumerate() {
        test_path(&mut code, path, summary.worthwhile_rounds, threshold);
        let is_last = index + 1 == summary.paths.len();
        code.push(if is_last { Instruction::Summarise(entry) } else { Instruction::Jump(SUMMARISE) });
        let end = code.len();
        resolve(&mut code, NEXT_PATH, end);
    }
    let summarise = code.len() - 1;
    resolve(&mut code, SUMMARISE, summarise);
    code
}

fn test_path(code: &mut Vec<Instruction>, path: &Path, rounds: u64, threshold: u64) {
    let mut checked = BTreeSet::new();
    let mut jump_on = |guard: &Guard, rounds: u64, jump: Instruction| {
        let (places, test) = guard_test(guard, rounds)?;
        for place in places.into_iter().filter(|&place| checked.insert(place)) {
            code.extend(load(place));
            code.push(Instruction::JumpUnless(Tags::INTEGER, NEXT_PATH));
        }
        code.extend(test.into_iter().chain([jump]));
        Some(())
    };
    // The loop's own condition comes last, and is the likeliest to fail.
    let guards = || path.guards.iter().rev();
    guards().for_each(|guard| _ = jump_on(guard, rounds, Instruction::JumpIf(false, NEXT_PATH)));
    // Few rounds are worthwhile only if the inner loops are long.
    if let Some(inner_rounds) = path.inner_rounds.as_ref().filter(|_| rounds < threshold) {
        let are_many = Guard { value: inner_rounds.minus(&constant(threshold)), sign: Sign::NotNegative };
        if jump_on(&are_many, rounds, Instruction::JumpIf(true, SUMMARISE)).is_some() {
            guards().for_each(|guard| _ = jump_on(guard, threshold, Instruction::JumpIf(false, NEXT_PATH)));
        }
    }
}

/// The places that the test reads, and its code. `None` for a guard that is too costly to test here.
fn guard_test(guard: &Guard, rounds: u64) -> Option<(Vec<Place>, Vec<Instruction>)> {
    let (mut places, mut code) = (Vec::new(), Vec::new());
    let later = guard.value.at_round(&constant(rounds))?;
    let mut compare =
        |value: &Polynomial, operator| compare_with_zero(value, operator, &mut places, &mut code);
    match (guard.sign, &guard.value.by_power()[..]) {
        (Sign::NotNegative, _) => compare(&later, Operator::GreaterOrEqual)?,
        (Sign::Zero, _) => compare(&later, Operator::Equal)?,
        (Sign::NotZero, [_]) => compare(&later, Operator::NotEqual)?,
        (Sign::NotZero, coefficients) => {
            // It has not met zero if it is still on the same side.
            compare(&coefficients[0], Operator::Greater)?;
            compare(&later, Operator::Greater)?;
            code.push(Instruction::Binary(Operator::Same));
        }
    }
    Some((places, code))
}

fn compare_with_zero(
    value: &Polynomial,
    operator: Operator,
    places: &mut Vec<Place>,
    code: &mut Vec<Instruction>,
) -> Option<()> {
    const MOST_TERMS: usize = 8;
    (value.terms.len() <= MOST_TERMS).then_some(())?;
    // The terms with a plus stand on the left and those with a minus on the right.
    for is_right in [false, true] {
        let mut terms = 0;
        for (unknowns, numerator) in &value.terms {
            let numerator = i64::try_from(numerator).ok()?;
            if (numerator < 0) != is_right {
                continue;
            }
            let has_factor = numerator.checked_abs()? != 1 || unknowns.is_empty();
            code.extend(has_factor.then_some(Instruction::Integer(numerator.abs())));
            for (index, unknown) in unknowns.iter().enumerate() {
                let &Unknown::Start(place) = unknown else { return None };
                places.push(place);
                code.extend(load(place));
                code.extend((has_factor || index > 0).then_some(Instruction::Binary(Operator::Multiply)));
            }
            terms += 1;
            code.extend((terms > 1).then_some(Instruction::Binary(Operator::Add)));
        }
        code.extend((terms == 0).then_some(Instruction::Integer(0)));
    }
    code.push(Instruction::Binary(operator));
    Some(())
}

fn load(place: Place) -> Vec<Instruction> {
    let mut code = match place.root {
        Root::Slot(slot) => vec![Instruction::Load(slot)],
        Root::Global(slot) => vec![Instruction::LoadGlobal(slot)],
        Root::Outer { hops, slot } => vec![Instruction::Address(hops, slot), Instruction::Fetch],
    };
    code.extend(place.is_fetched.then_some(Instruction::Fetch));
    code
}
