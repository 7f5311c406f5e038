//! How long chunks are, how long to wait for one, and when to stop.

use std::time::{Duration, Instant};

use mentre_vm::spread::ChunkResult;

/// A chunk should take this long: far longer than handing it out, and not worth much when it is thrown away.
const CHUNK: Duration = Duration::from_micros(1500);
/// Workers start on the VM, which is so many times slower.
const FIRST_CHUNK_PARTS: u32 = 8;
const MOST_GROWTH: u32 = 4;
/// The JIT takes the countdown for a signed word of 32 bits.
const MOST_ROUNDS: u32 = 1 << 30;
/// A spree has this long to warm up, beside the time of so many of its longest chunks. No chunk gets much longer either,
/// since it may be in a round that never ends, whose output and place only the run's own machine can show.
const GRACE: Duration = Duration::from_millis(25);
const LONGEST_CHUNKS: u32 = 8;
/// What a spree has gained buys patience, up to this.
const MOST_BOUGHT_PATIENCE: Duration = Duration::from_secs(1);
/// A spree that is no faster than this is not worth its cores.
const LEAST_SPEED_UP: f64 = 1.1;
/// Holding a line back takes about this long, which one core would not have spent.
const HELD_PRINT: Duration = Duration::from_nanos(40);
/// Workers see only short loops, so they never find that all the rest can be skipped. A spree pauses for the run's own
/// watcher after this, or after so many times the run's time before it.
const SHORTEST_TERM: Duration = Duration::from_secs(2);
const TERM_PER_PAST: u32 = 4;

pub enum Pace {
    Timed(Timed),
    Drawn { random: fastrand::Rng, chunks_left: u32 },
}

pub struct Timed {
    start: Instant,
    term: Duration,
    warm_up: Duration,
    rounds: u32,
    longest_chunk: Duration,
    /// What the committed chunks have taken, and so what the run would have taken alone.
    work: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    GoOn,
    Pause,
    GiveUp,
}

impl Pace {
    /// `warm_up` is what a worker is expected to spend on compiling.
    pub fn timed(round: Duration, past: Duration, warm_up: Duration) -> Self {
        Self::Timed(Timed {
            start: Instant::now(),
            term: SHORTEST_TERM.max(TERM_PER_PAST * past),
            rounds: rounds_within(CHUNK / FIRST_CHUNK_PARTS, 1, round),
            warm_up,
            longest_chunk: round,
            work: Duration::ZERO,
        })
    }

    pub fn drawn(mut random: fastrand::Rng) -> Self {
        let chunks_left = 1 << random.u32(..8);
        Self::Drawn { random, chunks_left }
    }

    /// The workers are about to start. Each takes its inputs in about the time that it took to copy them out.
    pub fn note_start(&mut self) {
        if let Self::Timed(timed) = self {
            timed.warm_up += timed.start.elapsed();
        }
    }

    pub fn next_rounds(&mut self) -> u32 {
        match self {
            Self::Timed(timed) => timed.rounds,
            Self::Drawn { random, .. } => {
                let most = 2 << random.u32(..3);
                random.u32(1..=most)
            }
        }
    }

    /// How long the chunk that comes next is waited for.
    pub fn patience(&self) -> Duration {
        match self {
            Self::Timed(timed) => {
                timed.grace() + timed.work.saturating_sub(timed.start.elapsed()).min(MOST_BOUGHT_PATIENCE)
            }
            Self::Drawn { .. } => MOST_BOUGHT_PATIENCE,
        }
    }

    /// Notes a chunk that has been committed.
    pub fn note(&mut self, result: &ChunkResult, time: Duration) -> Verdict {
        match self {
            Self::Timed(timed) => timed.note(result.rounds, result.prints(), time),
            Self::Drawn { chunks_left, .. } => {
                *chunks_left = chunks_left.saturating_sub(1);
                if *chunks_left == 0 { Verdict::GiveUp } else { Verdict::GoOn }
            }
        }
    }

    /// The time in which the run gets past the chunk that has ended the spree.
    pub fn passage(&self) -> Duration {
        match self {
            Self::Timed(timed) => 2 * timed.longest_chunk,
            Self::Drawn { .. } => Duration::ZERO,
        }
    }

    /// The time that has been lost, unless the spree has paid.
    pub fn loss(&self) -> Option<Duration> {
        match self {
            Self::Timed(timed) if !timed.has_paid() => Some(timed.start.elapsed().saturating_sub(timed.work)),
            Self::Timed(_) | Self::Drawn { .. } => None,
        }
    }
}

impl Timed {
    fn note(&mut self, rounds: u32, prints: usize, time: Duration) -> Verdict {
        let holding = HELD_PRINT.saturating_mul(prints.try_into().unwrap_or(u32::MAX));
        self.work += time.saturating_sub(holding);
        self.longest_chunk = self.longest_chunk.max(time);
        self.rounds = rounds_within(CHUNK, rounds, time).min(rounds.saturating_mul(MOST_GROWTH)).max(1);
        let elapsed = self.start.elapsed();
        if (elapsed > self.grace() || holding > time) && !self.has_paid() {
            Verdict::GiveUp
        } else if elapsed > self.term.max(self.grace() * LONGEST_CHUNKS) {
            Verdict::Pause
        } else {
            Verdict::GoOn
        }
    }

    fn grace(&self) -> Duration {
        GRACE + LONGEST_CHUNKS * (self.longest_chunk + self.warm_up / 2)
    }

    fn has_paid(&self) -> bool {
        self.work >= self.start.elapsed().mul_f64(LEAST_SPEED_UP)
    }
}

/// The rounds that fit into `wanted`, if so many have taken `time`.
fn rounds_within(wanted: Duration, rounds: u32, time: Duration) -> u32 {
    let fitting = wanted.as_nanos() * u128::from(rounds) / time.as_nanos().max(1);
    fitting.clamp(1, MOST_ROUNDS.into()) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECOND: Duration = Duration::from_secs(1);

    /// A spree that has started so long ago. The work that is noted is far from what a slow test could add to that.
    fn after(elapsed: Duration) -> Timed {
        let Pace::Timed(timed) = Pace::timed(Duration::from_nanos(100), 1000 * SECOND, Duration::ZERO) else {
            unreachable!("it is timed")
        };
        Timed { start: timed.start - elapsed, ..timed }
    }

    #[test]
    fn chunks_grow_slowly_and_shrink_at_once() {
        let mut pace = after(Duration::ZERO);
        pace.note(1000, 0, Duration::from_micros(1));
        assert_eq!(pace.rounds, 4000);
        pace.note(4000, 0, 100 * CHUNK);
        assert_eq!(pace.rounds, 40);
        pace.note(1, 0, SECOND);
        assert_eq!(pace.rounds, 1);
    }

    #[test]
    fn only_a_spree_that_pays_goes_on() {
        assert_eq!(after(SECOND).note(1000, 0, CHUNK), Verdict::GiveUp);
        assert_eq!(Timed { work: 1000 * SECOND, ..after(SECOND) }.note(1000, 0, CHUNK), Verdict::GoOn);
        assert_eq!(after(Duration::ZERO).note(1000, 100_000, CHUNK), Verdict::GiveUp);
    }
}
