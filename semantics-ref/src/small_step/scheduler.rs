//! One computation, with its choices made from the seed.

use fastrand::Rng;
use mentre_outcome::{Console, Limit, Status};

use super::configuration::{Configuration, Contraction, SideId};
use crate::choice::{Chooser, takes_last};
use crate::halt::Halt;
use crate::phrase::Code;
use crate::rule_set::Uses;
use crate::state::State;

/// Picks among the sides evenly, so each that can move does so in the end.
#[derive(Debug)]
pub(crate) struct Scheduler<'c> {
    pub configuration: Configuration<'c>,
    pub uses: Uses,
    ready: Vec<SideId>,
    /// Sides that were stuck when they were last tried.
    waiting: Vec<SideId>,
    /// Counts the steps since the first waiting side got stuck. The waiting sides are tried again after as many steps as there are of them.
    steps_waited: usize,
    /// Sides whose silent steps come first, since they may make room for a call.
    hurried: Vec<SideId>,
    random: Rng,
}

impl<'c> Scheduler<'c> {
    pub fn start(code: &'c Code) -> Self {
        Self::start_in(State::start(code))
    }

    pub fn start_in(state: State<'c>) -> Self {
        let mut ready = Vec::new();
        let configuration = Configuration::start_in(state, &mut ready);
        Self::with_ready(configuration, ready)
    }

    /// Goes on from the middle of a computation.
    pub fn resume(configuration: Configuration<'c>) -> Self {
        let ready = configuration.leaves().collect();
        Self::with_ready(configuration, ready)
    }

    fn with_ready(configuration: Configuration<'c>, ready: Vec<SideId>) -> Self {
        let random = Rng::with_seed(configuration.state.code.settings.seed);
        Self {
            configuration,
            uses: Uses::default(),
            ready,
            waiting: Vec::new(),
            steps_waited: 0,
            hurried: Vec::new(),
            random,
        }
    }

    /// Makes a step in a configuration that is not final. `before` sees each side that is about to be tried.
    /// A `chooser` decides an `or` in place of the seed.
    #[inline]
    pub fn contract(
        &mut self,
        console: &mut dyn Console,
        mut chooser: Option<Chooser>,
        mut before: impl FnMut(&Configuration<'c>, SideId),
    ) -> Result<Contraction, Halt> {
        loop {
            let picked = self.pick();
            // When no side can move, the leftmost gives the reason.
            let side =
                picked.or_else(|| self.configuration.leaves().next()).expect("the program has not ended");
            before(&self.configuration, side);
            let mut choose = |others| match &mut chooser {
                Some(choose) => choose(others),
                None => takes_last(&mut self.random, others),
            };
            match self.configuration.contract(side, console, &mut choose, &mut self.uses) {
                Err(halt)
                    if picked.is_some() && matches!(*halt, Status::Stuck(_)) && self.has_other_sides() =>
                {
                    self.waiting.push(side);
                }
                Err(halt) if *halt == Status::Limit(Limit::CallDepth) && self.hurry_silent_sides() => {
                    self.ready.push(side);
                }
                result => {
                    self.steps_waited += usize::from(!self.waiting.is_empty());
                    return result;
                }
            }
        }
    }

    /// Makes a whole step, with nobody watching.
    #[inline]
    pub fn step(&mut self, console: &mut dyn Console, chooser: Option<Chooser>) -> Result<(), Halt> {
        let contraction = self.contract(console, chooser, |_, _| {})?;
        let contraction = self.end_commands(contraction);
        self.refocus(contraction);
        Ok(())
    }

    #[inline]
    pub fn end_commands(&mut self, contraction: Contraction) -> Contraction {
        self.configuration.end_commands(contraction, &mut self.uses)
    }

    #[inline]
    pub fn refocus(&mut self, Contraction { side, focus, .. }: Contraction) {
        self.configuration.refocus(side, focus, &mut self.ready);
    }

    /// Has a side tried first.
    pub fn prefer(&mut self, side: SideId) {
        for sides in [&mut self.ready, &mut self.waiting, &mut self.hurried] {
            sides.retain(|&other| other != side);
        }
        self.hurried.push(side);
    }

    /// Puts the sides that have a silent step before the others, and tells whether there are any.
    #[cold]
    fn hurry_silent_sides(&mut self) -> bool {
        self.hurried.extend(self.ready.extract_if(.., |side| self.configuration.is_silent(*side)));
        !self.hurried.is_empty()
    }

    fn has_other_sides(&self) -> bool {
        !self.ready.is_empty() || !self.waiting.is_empty()
    }

    #[inline]
    fn pick(&mut self) -> Option<SideId> {
        if let Some(side) = self.hurried.pop() {
            return Some(side);
        }
        if self.steps_waited > 0 && (self.ready.is_empty() || self.steps_waited >= self.waiting.len()) {
            self.ready.append(&mut self.waiting);
            self.steps_waited = 0;
        }
        match self.ready.len() {
            0 | 1 => self.ready.pop(),
            count => Some(self.ready.swap_remove(self.random.u32(..count as u32) as usize)),
        }
    }
}
