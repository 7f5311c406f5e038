use std::time::Duration;

use mentre_outcome::Limits;

use crate::bounds::Bounds;
use crate::optimisation::{Optimisation, Optimisations};

/// When code is compiled. A tick is a round of a loop or a call, on the VM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tiering {
    /// When it is hot, and only while compiling stays a small part of the run. This reads the clock.
    Adaptive,
    /// As `Adaptive`, but on one thread, and by a clock on which each tick lasts so many microseconds. It is
    /// the same in every run, so tests can repeat it.
    Simulated(u32),
    /// After this many ticks, which is the same in every run. Zero compiles from the start.
    Counted(u32),
    /// As `Counted`, but on another thread, and the code comes after as many ticks again. This lets tests
    /// repeat what `Adaptive` does with a spare core.
    Lagging(u32),
}

impl Tiering {
    /// The ticks after which code is compiled, unless a clock decides that.
    pub(crate) fn count(self) -> Option<u32> {
        match self {
            Self::Adaptive | Self::Simulated(_) => None,
            Self::Counted(count) | Self::Lagging(count) => Some(count),
        }
    }
}

/// Whether other threads run the rounds of a loop, where those are independent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spreading {
    Off,
    /// On at most so many cores, once a loop has run long enough, and for as long as that pays. This reads the clock.
    Timed {
        most_threads: usize,
    },
    /// After a few rounds, and in chunks of a few rounds, all drawn from the seed. Without threads the run's own runs the
    /// chunks, which is the same in every run.
    Drawn {
        threads: usize,
        seed: u64,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub tiering: Tiering,
    pub spreading: Spreading,
    /// Without it there is no optimisation, and no analysis of intervals.
    pub optimise: bool,
    /// These stay off even if `optimise` is on.
    pub disabled: Optimisations,
    pub bounds: Bounds,
    /// Whether the IR is validated, as it always is in a debug build, and Cranelift checks its input too.
    /// A fault is then a panic, not a region left to the VM.
    pub verify: bool,
    /// Cranelift allocates registers in one pass, which makes slower code sooner.
    pub allocates_quickly: bool,
    /// Native loops that count no rounds get a look after so long, and then after twice as long each time.
    pub alarm: Option<Duration>,
}

impl Options {
    /// Those of a user's run. The default ones have no alarm, so that a test can do without the clock.
    pub fn usual(tiering: Tiering) -> Self {
        // Leaving native code may cost the compiling of another entry, which takes some milliseconds.
        Self { tiering, alarm: Some(Duration::from_millis(250)), ..Self::default() }
    }

    /// The same options, without those optimisations that would not notice an integer beyond the limit.
    pub(crate) fn within(mut self, limits: Limits) -> Self {
        let pair = u64::from(u128::BITS);
        // Each operation of a wrapping expression takes at most one more pair in.
        let wrapped = pair * (u64::from(self.bounds.wrapping_size) + 1);
        // In the program's own order, a sum of words may take more than a word on its way.
        let needs = [
            (Optimisation::TwoWords, pair),
            (Optimisation::Wrapping, wrapped),
            (Optimisation::Accumulation, pair),
        ];
        for (optimisation, bits) in needs {
            if limits.bits < bits {
                self.disabled = self.disabled.with(optimisation);
            }
        }
        self
    }

    pub(crate) fn enables(&self, optimisation: Optimisation) -> bool {
        self.optimise && !self.disabled.contains(optimisation)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tiering: Tiering::Adaptive,
            spreading: Spreading::Off,
            optimise: true,
            disabled: Optimisations::NONE,
            bounds: Bounds::USUAL,
            verify: false,
            allocates_quickly: false,
            alarm: None,
        }
    }
}
