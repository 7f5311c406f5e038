//! Finds entries whose native runs are too short to pay for going in and coming out.

use std::time::{Duration, Instant};

const RUNS_PER_SAMPLE: u32 = 61;
const SAMPLES_PER_VERDICT: u32 = 32;
/// A run shorter than this, with the reading of the clock, is mostly overhead.
const SHORTEST_WORTHWHILE: Duration = Duration::from_nanos(120);

#[derive(Debug, Default)]
pub struct Probation {
    runs: u32,
    samples: u32,
    sampled_time: Duration,
}

impl Probation {
    /// Starts the clock, now and then.
    pub fn begin_run(&mut self) -> Option<Instant> {
        self.runs = (self.runs + 1) % RUNS_PER_SAMPLE;
        (self.runs == 0).then(Instant::now)
    }

    /// Tells whether the entry has failed. A run that was not useful counts as taking no time.
    pub fn end_run(&mut self, start: Instant, was_useful: bool) -> bool {
        self.sampled_time += if was_useful { start.elapsed() } else { Duration::ZERO };
        self.samples = (self.samples + 1) % SAMPLES_PER_VERDICT;
        self.samples == 0
            && std::mem::take(&mut self.sampled_time) < SHORTEST_WORTHWHILE * SAMPLES_PER_VERDICT
    }
}
