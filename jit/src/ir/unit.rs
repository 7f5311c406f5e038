//! A unit: the code that Cranelift compiles as one function.

use hashbrown::HashSet;
use mentre_vm::Verified;

use super::skipped::SkippedCalls;
use super::step::Step;
use super::value::{SsaValue, TreeId};
use crate::effort::{self, Effort};
use crate::operations::{Effect, effect};
use crate::optimisation::Optimisation;

#[derive(Clone, Debug)]
pub struct Unit {
    /// The first is the prologue. The others follow in the order of the program's text.
    pub trees: Vec<Tree>,
    /// For a unit that native code calls, how many words of arguments come in registers.
    pub arguments: Option<usize>,
    /// The slots of its frame and of the frames inlined in it.
    pub extent: u32,
    /// The most inlined calls that are under way at once.
    pub inlining_depth: usize,
    pub skipped_calls: SkippedCalls,
    pub is_in_main: bool,
    pub instrumentation: Instrumentation,
    /// Each is listed as often as it was applied.
    pub optimisations: Vec<Optimisation>,
}

#[derive(Clone, Debug)]
pub struct Tree {
    /// The words of cells that are passed to its root, in order.
    pub parameters: Vec<SsaValue>,
    pub steps: Vec<Step>,
}

/// What a unit does beside the program's own work.
#[derive(Clone, Copy, Debug)]
pub struct Instrumentation {
    pub spends_fuel: bool,
    pub polls_cancellation: bool,
    /// Only in this may the units of one run differ.
    pub watched: Watched,
}

/// The loops of a unit that count their rounds, so that the watcher gets to see them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Watched {
    None,
    /// Those that the profile has never seen run.
    Unseen,
    All,
}

impl Instrumentation {
    pub fn of(program: &Verified, polls_cancellation: bool) -> Self {
        let code = program.code();
        let spends_fuel = (0..code.length()).any(|pc| effect(code.operation(pc)) == Effect::SpendsFuel);
        Self { spends_fuel, polls_cancellation, watched: Watched::None }
    }
}

impl Unit {
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.trees.iter().flat_map(|tree| &tree.steps)
    }

    /// Each jump from a tree to a tree, which may be the same.
    pub fn jumps(&self) -> impl Iterator<Item = (TreeId, TreeId)> {
        let target = |step: &Step| if let Step::Enter(to, _) = *step { Some(to) } else { None };
        let trees = self.trees.iter().enumerate();
        trees.flat_map(move |(from, tree)| tree.steps.iter().filter_map(target).map(move |to| (from, to)))
    }

    pub fn jumps_backward(&self) -> impl Iterator<Item = (TreeId, TreeId)> {
        self.jumps().filter(|(from, to)| to <= from)
    }

    /// The lowest frame at which it makes a native call, if it makes any.
    pub fn lowest_call(&self) -> Option<u32> {
        let frame = |step: &Step| if let Step::Call { frame, .. } = *step { Some(frame) } else { None };
        self.steps().filter_map(frame).min()
    }

    /// What Cranelift will need for it.
    pub fn effort_to_generate(&self) -> Effort {
        let (mut steps, mut blocks, mut arguments) = (0, 0, 0);
        for step in self.steps() {
            steps += 1;
            blocks += 2 * u64::from(step.target().is_some());
            if let Step::Enter(tree, _) = *step {
                arguments += self.trees[tree].parameters.len() as u64;
            }
        }
        let variables: HashSet<SsaValue> =
            self.trees.iter().flat_map(|tree| &tree.parameters).copied().collect();
        steps * effort::GENERATED_STEP
            + variables.len() as u64 * blocks * effort::VARIABLE_IN_BLOCK
            + arguments * effort::BLOCK_ARGUMENT
    }
}
