//! Spreads the rounds of a loop over threads. The VM's `spread` proves that they are independent, and commits them.
//!
//! When hot code has such a loop, an alarm interrupts the run now and then, and the `scout` looks for one that has
//! lasted. A `spree` then hands chunks of it to a `crew` and commits them in order, at the `pace` that pays. The clock
//! decides only which thread runs a round, never the outcome.

mod crew;
mod pace;
mod scout;
mod spree;

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use mentre_outcome::{Cancellation, Settings, Statistics, Topic};
use mentre_vm::spread::{Plan, Resources, SpreadLoop};
use mentre_vm::{Halt, Machine, Pc};

use crate::alarm::Alarm;
use crate::cores::cores;
use crate::native::{Bell, Tripwires};
use crate::options::Spreading;
pub use crew::Shift;
use crew::{Crew, Pool, Work};
use pace::Pace;
pub use scout::Target;
use scout::{Scout, Sight};
use spree::{Ending, Spree};

/// So many chunks are handed out for each thread, so that a slow one keeps no thread idle.
const CHUNKS_PER_THREAD: usize = 4;
/// A loop is spread when it has run for this long, and for so many times what a worker takes to compile it.
const SHORTEST_RIPENING: Duration = Duration::from_millis(16);
const RIPENING_PER_WARM_UP: u32 = 4;
const LONGEST_WARM_UP: Duration = Duration::from_millis(100);
/// The rest between two attempts starts at this, and doubles while they come to nothing.
const SHORTEST_REST: Duration = Duration::from_millis(1);
const LONGEST_FUTILE_REST: Duration = Duration::from_millis(250);
/// After an attempt that has lost time, the run goes on alone for so many times as long.
const REST_PER_LOSS: u32 = 64;
/// Leaving native code hands each call under way to the VM, and this is a hundred times what that takes.
const REST_PER_CALL: Duration = Duration::from_micros(10);
/// For so long a run is left to the watcher, while that has hopes of skipping its rounds.
const WATCHERS_TURN: Duration = Duration::from_secs(1);
/// Arrays are copied to a worker in about an eighth of the time in which a run earns so many bytes.
const BYTES_PER_MICROSECOND: u64 = 128;
/// A drawn run is spread at most so often.
const MOST_DRAWN_SPREES: u32 = 6;

pub struct Spreader {
    mode: Spreading,
    memory_limit: u64,
    start: Instant,
    scout: Scout,
    alarm: Option<Alarm>,
    pool: Option<Pool>,
    rest: Duration,
    /// These two are for [`Spreading::Drawn`].
    random: fastrand::Rng,
    sprees: u32,
}

impl Spreader {
    pub fn new(mode: Spreading, memory_limit: u64) -> Option<Self> {
        let seed = match mode {
            Spreading::Off | Spreading::Timed { most_threads: 0 | 1 } => return None,
            Spreading::Timed { .. } => 0,
            Spreading::Drawn { seed, .. } => seed,
        };
        Some(Self {
            mode,
            memory_limit,
            start: Instant::now(),
            scout: Scout::default(),
            alarm: None,
            pool: None,
            rest: SHORTEST_REST,
            random: fastrand::Rng::with_seed(seed),
            sprees: 0,
        })
    }

    fn threads(&self) -> usize {
        match self.mode {
            Spreading::Off => 0,
            Spreading::Timed { most_threads } => most_threads.min(cores()),
            Spreading::Drawn { threads, .. } => threads,
        }
    }

    fn is_timed(&self) -> bool {
        matches!(self.mode, Spreading::Timed { .. })
    }

    /// Whether native code has to poll for the alarm.
    pub fn may_ring(&self) -> bool {
        self.is_timed() && self.threads() > 1
    }

    /// Sets the alarm if these hot operations of the present call lie in an independent loop, or have one. Other runs are
    /// never interrupted.
    pub fn consider(
        &mut self,
        hot: Range<Pc>,
        machine: &Machine,
        wires: &Arc<Tripwires>,
        statistics: &mut Statistics,
    ) {
        if self.alarm.is_none() && self.may_ring() && self.scout.has_candidate(hot, machine, statistics) {
            self.alarm = Alarm::start(wires.clone(), Bell::Spreading);
            self.ring_after(Duration::ZERO);
        }
    }

    #[inline]
    pub fn is_due(&mut self) -> bool {
        match &self.alarm {
            Some(alarm) => alarm.silence(),
            None => !self.is_timed() && self.sprees < MOST_DRAWN_SPREES && self.random.u32(..3) == 0,
        }
    }

    /// The loop to spread next, if there is one. `is_promising` says whether the watcher has hopes.
    pub fn choose(
        &mut self,
        machine: &Machine,
        is_promising: bool,
        statistics: &mut Statistics,
    ) -> Option<Target> {
        if !self.is_timed() {
            return self.scout.draw(machine, &mut self.random, statistics);
        }
        let (target, wait) = if is_promising && self.start.elapsed() < WATCHERS_TURN {
            (None, self.longer_rest())
        } else {
            match self.scout.observe(
                machine,
                SHORTEST_RIPENING.max(RIPENING_PER_WARM_UP * warm_up(statistics)),
                statistics,
            ) {
                // The alarm rings again in case the head is never reached.
                Sight::Ripe(target, age) => (Some(target), age),
                Sight::Young(wait) => (None, wait),
                Sight::Nothing => (None, self.longer_rest()),
            }
        };
        self.ring_after(
            wait.max(REST_PER_CALL.saturating_mul(machine.depth().try_into().unwrap_or(u32::MAX))),
        );
        target
    }

    fn longer_rest(&mut self) -> Duration {
        self.rest = LONGEST_FUTILE_REST.max(self.rest).min(2 * self.rest);
        self.rest
    }

    fn ring_after(&self, wait: Duration) {
        if let Some(alarm) = &self.alarm {
            alarm.set(wait);
        }
    }

    /// The machine must be at the target's head.
    pub fn spread(
        &mut self,
        target: &Target,
        machine: &mut Machine,
        settings: &Settings,
        work: Work,
        statistics: &mut Statistics,
    ) -> Result<(), Halt> {
        self.sprees += 1;
        let pace = if self.is_timed() {
            Pace::timed(target.round, self.start.elapsed(), warm_up(statistics))
        } else {
            Pace::drawn(self.random.fork())
        };
        let mut spree = Spree::new(pace);
        let ending = self.run(&mut spree, target, machine, settings, work, statistics);
        let wait = match spree.pace.loss() {
            Some(loss) => {
                if !matches!(ending, Ok(Ending::NoRoom)) {
                    self.scout.forget();
                }
                self.longer_rest().max(REST_PER_LOSS * loss)
            }
            None => {
                self.rest = SHORTEST_REST;
                if matches!(ending, Ok(Ending::Unusual | Ending::Overdue)) {
                    spree.pace.passage()
                } else {
                    self.rest
                }
            }
        };
        self.ring_after(wait);
        if let Some(name) = ending?.complaint().filter(|_| self.is_timed()) {
            statistics.add(Topic::Tier, name, 1);
        }
        Ok(())
    }

    fn run(
        &mut self,
        spree: &mut Spree,
        target: &Target,
        machine: &mut Machine,
        settings: &Settings,
        work: Work,
        statistics: &mut Statistics,
    ) -> Result<Ending, Halt> {
        let Ok(plan) = Plan::of(machine, &target.activation) else { return Ok(Ending::Unusual) };
        let (threads, stop) = (self.threads(), Cancellation::default());
        let (window, most_input_bytes) = if self.is_timed() {
            (CHUNKS_PER_THREAD * threads, BYTES_PER_MICROSECOND * self.start.elapsed().as_micros() as u64)
        } else {
            (self.random.usize(1..=4), u64::MAX)
        };
        let cancellation = if threads == 0 { settings.cancellation.clone() } else { Some(stop.clone()) };
        let resources = Resources { workers: threads.max(1), window, most_input_bytes, cancellation };
        let Some(spread) = SpreadLoop::new(plan, machine, resources) else { return Ok(Ending::NoRoom) };
        let mut lead = |crew: &mut dyn Crew| spree.lead(&spread, window, crew, machine);
        let ending = if threads == 0 {
            crew::without_threads(&spread, work, &mut lead)
        } else {
            self.pool = self.pool.take().or_else(|| Pool::new(threads, self.memory_limit));
            self.pool.as_ref().map(|pool| pool.with_crew(&spread, &stop, work, &mut lead))
        };
        if spree.report(statistics) {
            spread.count_roles(statistics);
        }
        ending.unwrap_or(Ok(Ending::NoRoom))
    }
}

/// A worker compiles no more than the run has.
fn warm_up(statistics: &Statistics) -> Duration {
    LONGEST_WARM_UP.min(statistics.native_compile_time + statistics.background_compile_time)
}
