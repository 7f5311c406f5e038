//! The code before a loop that decides whether its closed form is worth using.
//!
//! It asks whether some path's guards still hold after the worthwhile number of rounds. That takes a few
//! operations on words, so a short loop that is entered often loses next to nothing.

use std::collections::BTreeSet;

use mentre_vm::summary::{Guard, Path, Place, Polynomial, Root, Sign, Summary, Unknown};
use mentre_vm::{Instruction, Operator, Tags};

use super::algebra::{Algebra, constant};

/// Its jumps count from its own start.
pub(super) fn code(summary: &Summary, entry: u32) -> Vec<Instruction> {
    const UNSET: u32 = u32::MAX;
    let mut code = Vec::new();
    let mut successes = Vec::new();
    for (index, path) in summary.paths.iter().enumerate() {
        let start = code.len();
        test_path(&mut code, path, summary.worthwhile_rounds, UNSET);
        let tests = start..code.len();
        if index + 1 < summary.paths.len() {
            successes.push(code.len());
            code.push(Instruction::Jump(UNSET));
        } else {
            let summarise = code.len() as u32;
            successes.iter().for_each(|&success| code[success] = Instruction::Jump(summarise));
            code.push(Instruction::Summarise(entry));
        }
        let next = code.len() as u32;
        code[tests].iter_mut().filter_map(Instruction::target_mut).for_each(|target| *target = next);
    }
    code
}

fn test_path(code: &mut Vec<Instruction>, path: &Path, rounds: u64, failure: u32) {
    let mut checked = BTreeSet::new();
    // The loop's own condition comes last, and is the likeliest to fail.
    for guard in path.guards.iter().rev() {
        let Some((places, test)) = guard_test(guard, rounds) else { continue };
        for place in places.into_iter().filter(|&place| checked.insert(place)) {
            code.extend(load(place));
            code.push(Instruction::JumpUnless(Tags::INTEGER, failure));
        }
        code.extend(test);
        code.push(Instruction::JumpIf(false, failure));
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
