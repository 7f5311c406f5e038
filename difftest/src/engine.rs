//! What the tester asks of an engine, and which engines it asks.

use fastrand::Rng;
use mentre_outcome::{Exploration, InputItem, Outcome, Settings, Statistics};
use mentre_syntax::tree::Program;
use serde::{Deserialize, Serialize};

use crate::generate::draw_weighted;

#[derive(Clone, Copy)]
pub struct Query<'j> {
    pub program: &'j Program<'j>,
    pub settings: &'j Settings,
    pub input: &'j [InputItem],
}

impl Query<'_> {
    /// What an engine draws its options from. It depends on the run's seed and the engine's name alone, so a saved
    /// program meets the same options again, also while it is shrunk.
    pub fn rng_for(&self, engine: &str) -> Rng {
        let mix = |state, byte| Rng::with_seed(state).u64(..) ^ u64::from(byte);
        Rng::with_seed(engine.bytes().fold(self.settings.seed, mix))
    }
}

#[derive(Clone, Debug)]
pub enum Answer {
    /// The outcome includes the output.
    Run(Outcome),
    Search(Exploration),
}

/// One way to run programs, or to search through their choices, with all of its options fixed.
pub trait Engine: Send + Sync {
    fn name(&self) -> &str;

    fn accepts(&self, program: &Program<'_>) -> bool;

    fn answer(&self, query: Query<'_>, statistics: &mut Statistics) -> Answer;

    /// Whether its answers are [`Answer::Search`]es.
    fn searches(&self) -> bool;

    /// False if it tries only some schedules of `par` and gives up where the others would go on, as the natural
    /// semantics does. Only its finished outcomes are then held against the oracle's.
    fn interleaves(&self) -> bool {
        true
    }
}

pub struct EngineMatrix {
    /// Judges programs that make no choices.
    pub oracle: Box<dyn Engine>,
    /// Judges those that do.
    pub oracle_search: Box<dyn Engine>,
    /// These two are quick, and tell whether a program without choices, or with them, stays within the limits.
    pub scout: Box<dyn Engine>,
    pub scout_search: Box<dyn Engine>,
    /// This skips rounds, and cancels its own run after an amount of work that is the same on every machine.
    pub impatient_scout: Box<dyn Engine>,
    /// The names of the engines that users get by default. They are compared even at a limit that is dear to reach.
    pub defaults: &'static [&'static str],
    pub sampler: crate::sampled::Sampler,
    pub groups: Vec<EngineGroup>,
}

/// Engines of which one run of a generated program meets at most one.
pub struct EngineGroup {
    /// The chance in a hundred that it meets one. A program with choices always does, since those are few.
    pub share: u32,
    /// Each engine comes with its weight in the draw.
    pub engines: Vec<(u32, Box<dyn Engine>)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Selection {
    AllBut(Vec<String>),
    Only(Vec<String>),
}

impl Selection {
    pub const ALL: Self = Self::AllBut(Vec::new());

    pub(crate) fn has_left_out(&self, engine: &str) -> bool {
        matches!(self, Self::AllBut(names) if names.iter().any(|name| name == engine))
    }

    pub fn leave_out(&mut self, engine: &str) {
        match self {
            Self::AllBut(names) => names.push(engine.into()),
            Self::Only(names) => names.retain(|name| name != engine),
        }
    }
}

impl EngineMatrix {
    pub fn select(&self, selection: &Selection) -> Vec<&dyn Engine> {
        let (names, is_wanted) = match selection {
            Selection::AllBut(names) => (names, false),
            Selection::Only(names) => (names, true),
        };
        let engines = self.groups.iter().flat_map(|group| &group.engines).map(|(_, engine)| &**engine);
        engines.filter(|engine| names.iter().any(|name| name == engine.name()) == is_wanted).collect()
    }

    pub(crate) fn draw(&self, program: &Program<'_>, rng: &mut Rng) -> Vec<&dyn Engine> {
        let (mut drawn, makes_choices) = (Vec::new(), program.makes_choices());
        for group in &self.groups {
            if rng.u32(..100) >= group.share && !makes_choices {
                continue;
            }
            let able = group.engines.iter().filter(|(weight, engine)| *weight > 0 && engine.accepts(program));
            let options: Vec<_> = able.map(|(weight, engine)| (*weight, &**engine)).collect();
            if !options.is_empty() {
                drawn.push(draw_weighted(rng, &options));
            }
        }
        drawn
    }

    pub(crate) fn scout_for(&self, program: &Program<'_>) -> &dyn Engine {
        if program.makes_choices() { &*self.scout_search } else { &*self.scout }
    }

    pub fn judge_of(&self, program: &Program<'_>) -> &dyn Engine {
        if program.makes_choices() { &*self.oracle_search } else { &*self.oracle }
    }
}
