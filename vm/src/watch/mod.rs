//! Skips rounds by watching a run.
//!
//! Now and then the watcher takes a *look*. It runs the machine one operation at a time, and keeps a `history` of the
//! *paths* from one loop's head to the next (`recording`). When the latest steps have come twice in a row, they are the
//! `shape` of a *period*, for which it seeks a `proof`. The *rule* that this gives is applied (`skipping`), and is from
//! then on one step of the history, so that rules nest. Periods too long for the history are found as a `cycle`.
//!
//! Only whole periods that come back to their head are skipped. Leaving a loop, getting stuck and running out of fuel are
//! left to the machine. `budget` says how long a look may last, with the help of the `outlook`.

mod bounds;
mod budget;
mod chart;
mod cycle;
mod endless;
mod history;
mod inspection;
mod outlook;
mod proof;
mod recording;
mod refusal;
mod resumption;
mod shape;
mod skipping;

use std::rc::Rc;
use std::time::Duration;

use hashbrown::HashMap;
use mentre_accelerate::counters::Work;
use mentre_outcome::{Endless, Statistics, Topic};

use crate::{Halt, Machine, Pc};
pub use bounds::WatchBounds;
use budget::Budget;
use chart::Chart;
pub use endless::seek_endless;
use history::{History, Position};
use outlook::{Guess, Outlook};
use refusal::Refusal;
use shape::Shape;
pub use skipping::OPTIMISATIONS;

const TURNS_AFTER_LEARNING: u32 = 3;
/// Applying a closed form or a rule takes at least as long as so many rounds.
const ROUNDS_PER_SKIP: u64 = 256;
/// A unit of work takes about a quarter of a percent of this, which leaves room for a busy machine.
const TIME_PER_EARNED_UNIT: Duration = Duration::from_micros(20);

/// What a look has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prospect {
    Poor,
    /// A loop seems too long to be run, so that its only hope is to be skipped later.
    Astronomic,
    /// The rounds that were skipped would have cost more than the look.
    Paid,
}

/// What the watcher keeps from one look to the next.
#[derive(Debug)]
pub(crate) struct Watcher {
    chart: Chart,
    budget: Budget,
    rules: HashMap<Pc, Vec<KnownRule>>,
    /// Counts the rules that have been applied.
    clock: u64,
    endless: Option<Endless>,
    statistics: Statistics,
}

/// A rule is kept as its shape alone, and is proved afresh from each state.
#[derive(Clone, Debug)]
struct KnownRule {
    shape: Rc<Shape>,
    defers: bool,
    last_applied: u64,
}

/// One look, which goes on in turns.
struct Look<'l, 'a> {
    machine: &'l mut Machine<'a>,
    watcher: &'l mut Watcher,
    bounds: WatchBounds,
    history: History,
    /// The head at which the present path has started, and its hash so far.
    path: Option<(Position, u64)>,
    /// The loops whose closed forms have been passed over on entry, the innermost last.
    passed_over: Vec<Position>,
    /// For each loop with a closed form, the rounds since it was last skipped.
    unskipped_rounds: HashMap<Pc, u32>,
    /// For each head, the work of the last turn that has learnt a rule for it.
    learnt_with: HashMap<Pc, u64>,
    refusal: Refusal,
    guess: Guess,
    turn: Turn,
}

struct Turn {
    allowance: u64,
    work: Work,
    outlook: Outlook,
    /// The paths that were skipped, and that no closed form would have.
    saved_paths: u64,
    has_learnt: bool,
    /// It has met an operation that no rule covers.
    is_obstructed: bool,
    /// The heads from which an endless output has been sought.
    printing_loops: Vec<Pc>,
}

impl Turn {
    fn new(work: u64) -> Self {
        Self {
            allowance: work,
            work: Work::new(work),
            outlook: Outlook::default(),
            saved_paths: 0,
            has_learnt: false,
            is_obstructed: false,
            printing_loops: Vec::new(),
        }
    }
}

impl Machine<'_> {
    pub fn is_watched(&self) -> bool {
        self.program.bytecode().is_watched
    }

    pub fn watch_bounds(&self) -> WatchBounds {
        self.program.bounds().watch
    }

    /// Notes that the VM has made so many backward jumps and calls, and takes a look if one is due.
    #[inline]
    pub fn count_ticks(&mut self, ticks: u64) -> Result<(), Halt> {
        self.ticks_to_look = self.ticks_to_look.saturating_sub(ticks);
        if self.ticks_to_look == 0 { self.look_when_due() } else { Ok(()) }
    }

    /// A loop around a closed form makes few ticks for its time, and would otherwise earn its looks far too slowly.
    pub(crate) fn count_closed_form(&mut self) {
        if self.ticks_to_look != u64::MAX {
            self.ticks_to_look = self.ticks_to_look.saturating_sub(ROUNDS_PER_SKIP).max(1);
        }
    }

    #[cold]
    fn look_when_due(&mut self) -> Result<(), Halt> {
        self.ticks_to_look = u64::MAX;
        if self.is_watched() {
            self.ticks_to_look = self.with_watcher(|machine, watcher| {
                watcher.budget.end_wait();
                let prospect = Look::new(machine, watcher).take()?;
                Ok(watcher.budget.next_wait(prospect))
            })?;
        }
        Ok(())
    }

    /// Runs on for a while, and skips what can be skipped. The machine may be at any operation outside a `par`.
    pub fn look(&mut self) -> Result<Prospect, Halt> {
        if !self.is_watched() {
            return Ok(Prospect::Poor);
        }
        self.with_watcher(|machine, watcher| Look::new(machine, watcher).take())
    }

    /// Takes a look that may cost a small part of the time that has passed without one.
    pub fn look_after(&mut self, time: Duration) -> Result<Prospect, Halt> {
        self.with_watcher(|_, watcher| {
            watcher.budget.earn((time.as_nanos() / TIME_PER_EARNED_UNIT.as_nanos()) as u64);
            Ok(())
        })?;
        self.look()
    }

    /// Runs on for about so many units of work, and tells whether the run has come into a loop that is provably endless.
    /// It skips rounds on the way, even where the bytecode is not to be watched.
    pub fn prove_endless(&mut self, work: u64) -> Result<Option<Endless>, Halt> {
        self.with_watcher(|machine, watcher| {
            Look::new(machine, watcher).seek_endless(work)?;
            Ok(watcher.endless.clone())
        })
    }

    fn with_watcher<T>(
        &mut self,
        act: impl FnOnce(&mut Self, &mut Watcher) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let mut watcher = self.watcher.take().unwrap_or_else(|| {
            Box::new(Watcher {
                chart: Chart::new(self.program),
                budget: Budget::new(self.watch_bounds()),
                rules: HashMap::new(),
                clock: 0,
                endless: None,
                statistics: Statistics::default(),
            })
        });
        let result = act(self, &mut watcher);
        self.watcher = Some(watcher);
        result
    }
}

impl Watcher {
    pub fn report(&self, statistics: &mut Statistics) {
        statistics.absorb(&self.statistics);
    }
}

impl<'l, 'a> Look<'l, 'a> {
    fn new(machine: &'l mut Machine<'a>, watcher: &'l mut Watcher) -> Self {
        Self {
            bounds: machine.watch_bounds(),
            machine,
            watcher,
            history: History::default(),
            path: None,
            passed_over: Vec::new(),
            unskipped_rounds: HashMap::new(),
            learnt_with: HashMap::new(),
            refusal: Refusal::default(),
            guess: Guess::default(),
            turn: Turn::new(0),
        }
    }

    fn take(mut self) -> Result<Prospect, Halt> {
        self.watcher.statistics.add(Topic::Tier, "looks at hot loops", 1);
        let (mut work, mut prospect) = (self.bounds.glance, Prospect::Poor);
        loop {
            let mut guess = self.take_turn(work)?;
            // Rules for a loop's own rounds are a reason to look for longer ones, even if its end cannot be foreseen.
            let learnt_with = guess.head.and_then(|head| self.learnt_with.get(&head));
            if guess.is_doubtful && learnt_with.is_some_and(|&then| work <= then << TURNS_AFTER_LEARNING) {
                guess.rounds = guess.rounds.max(self.bounds.astronomic_rounds);
            }
            let mut spent = work;
            let may_go_on = self.refusal != Refusal::Endless
                && !self.turn.is_obstructed
                && self.watcher.budget.affords(work, guess.rounds);
            if may_go_on && !self.turn.has_learnt && self.watcher.budget.worth(self.turn.saved_paths) < work {
                spent += self.seek_cycle(guess, work)?;
            }
            self.watcher.statistics.add(Topic::Tier, "looks, units of work", spent);
            let saved = self.watcher.budget.settle(spent, self.turn.saved_paths);
            if self.refusal == Refusal::Endless {
                break;
            } else if saved >= spent {
                (prospect, self.refusal) = (Prospect::Paid, Refusal::default());
                work = saved.min(2 * work).min(self.bounds.largest_loan.max(work));
            } else if !self.turn.is_obstructed && self.watcher.budget.affords(2 * work, guess.rounds) {
                work *= 2;
            } else {
                if guess.rounds >= self.bounds.astronomic_rounds && !self.turn.is_obstructed {
                    prospect = prospect.max(Prospect::Astronomic);
                }
                break;
            }
        }
        if prospect != Prospect::Paid || self.refusal == Refusal::Endless {
            self.watcher.statistics.add(Topic::Tier, self.refusal.name(), 1);
        }
        self.catch_up_on_summaries()?;
        Ok(prospect)
    }

    fn seek_endless(mut self, most_work: u64) -> Result<(), Halt> {
        let mut work = self.bounds.glance.min(most_work / 4).max(1);
        while work <= most_work / 4 && self.watcher.endless.is_none() {
            let guess = self.take_turn(work)?;
            if !self.turn.has_learnt {
                self.seek_cycle(guess, work)?;
            }
            work *= 2;
        }
        self.catch_up_on_summaries()
    }

    fn take_turn(&mut self, work: u64) -> Result<Guess, Halt> {
        self.turn = Turn::new(work);
        self.record()?;
        if self.guess.rounds == 0 {
            self.survey(work / 4)?;
        }
        let guess = self.turn.outlook.guess(self.machine, &self.watcher.chart, &self.bounds);
        // A turn that has gone into proofs has seen too few tests to overrule the one before.
        if guess.rounds >= self.guess.rounds || self.turn.outlook.is_ample() {
            self.guess = guess;
        }
        Ok(self.guess)
    }

    fn position(&self) -> Position {
        (self.machine.frame, self.machine.pc)
    }

    fn refuse(&mut self, refusal: Refusal) {
        self.refusal = self.refusal.max(refusal);
    }
}
