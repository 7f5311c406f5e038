//! Follows each path from the head of a loop back to its head, and solves it.

use mentre_accelerate::SolverBudget;
use mentre_vm::Instruction;

use super::round::Round;
use super::{Environment, Loop, Loops};

/// Letting one path of an inner loop stand in for its rounds counts as so many steps.
const STEPS_PER_INNER_PATH: usize = 8;

/// The loops inside this one must have been solved.
pub(super) fn solve(
    code: &[Instruction],
    loops: &Loops,
    head: usize,
    environment: Environment,
    budget: &SolverBudget,
) -> Loop {
    let (bounds, end) = (environment.bounds, loops[&head].end);
    let mut solved = Loop { end, paths: Vec::new(), depth: 1 };
    let mut steps_left = (bounds.steps_per_instruction * (end + 1 - head)).min(bounds.steps);
    let mut paths_left = bounds.paths;
    let mut waiting = vec![Round::new(head, environment, budget)];
    while steps_left > 0
        && paths_left > 0
        && let Some(mut round) = waiting.pop()
    {
        steps_left -= 1;
        let index = round.next;
        let mut fork = None;
        let survives = round.step(code[index], &mut fork).is_some();
        for round in [fork, survives.then_some(round)].into_iter().flatten() {
            if round.next == head {
                paths_left = paths_left.saturating_sub(1);
                solved.paths.extend(round.solve());
            } else if round.next <= index || round.next > end {
                // It leaves the loop, or goes round an inner one more often than that one's formulas said.
            } else if let Some(inner) = loops.get(&round.next) {
                if inner.depth >= bounds.nest_depth || inner.paths.is_empty() {
                    continue;
                }
                solved.depth = solved.depth.max(inner.depth + 1);
                steps_left = steps_left.saturating_sub(STEPS_PER_INNER_PATH * inner.paths.len());
                let before = waiting.len();
                waiting.extend(inner.paths.iter().filter_map(|path| round.fork()?.skip_inner_loop(path)));
                if waiting.len() == before {
                    // The inner loop may still be left in its first round.
                    waiting.push(round);
                }
            } else {
                waiting.push(round);
            }
        }
    }
    solved.paths.shrink_to_fit();
    solved
}
