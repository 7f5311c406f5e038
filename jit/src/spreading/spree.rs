//! One stretch of a run in which a loop is spread: chunks are handed out ahead, and committed in order.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use mentre_outcome::{Statistics, Topic};
use mentre_vm::spread::{Chunk, Committed, SpreadLoop};
use mentre_vm::{Halt, Machine};

use super::crew::{Arrival, Crew};
use super::pace::{Pace, Verdict};

/// The run's cancellation is polled at least this often.
const POLLING: Duration = Duration::from_millis(20);

/// Except after the loop, the machine is left at its head, and goes on alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    LoopLeft,
    Paused,
    /// The next rounds get stuck, run out of fuel, come near a limit or leave in a way that cannot be committed.
    Unusual,
    Overdue,
    NoGain,
    NoRoom,
}

impl Ending {
    /// Its line in `--stats`, if a user would want to know.
    pub fn complaint(self) -> Option<&'static str> {
        match self {
            Self::LoopLeft | Self::Paused | Self::Unusual => None,
            Self::Overdue => Some("spreading given up: a round took far longer than the others"),
            Self::NoGain => Some("spreading given up: it was no faster"),
            Self::NoRoom => Some("spreading put off: the limits or the arrays to copy do not allow it"),
        }
    }
}

pub struct Spree {
    pub pace: Pace,
    chunks: u64,
    rounds: u64,
}

impl Spree {
    pub fn new(pace: Pace) -> Self {
        Self { pace, chunks: 0, rounds: 0 }
    }

    pub fn lead(
        &mut self,
        spread: &SpreadLoop,
        window: usize,
        crew: &mut dyn Crew,
        machine: &mut Machine,
    ) -> Result<Ending, Halt> {
        self.pace.note_start();
        let (mut out, mut verdict) = (VecDeque::<Chunk>::new(), Verdict::GoOn);
        loop {
            // A flag has changed, or the counter has not moved as it should.
            if out.front().is_some_and(|next| !spread.comes_next(next, machine)) {
                crew.withdraw();
                out.clear();
            }
            while verdict == Verdict::GoOn && out.len() < window {
                let ahead = out.iter().map(|chunk| u64::from(chunk.rounds)).sum();
                let chunk = spread.chunk(machine, ahead, self.pace.next_rounds());
                let Some(chunk) = chunk.filter(|it| ahead > 0 || spread.comes_next(it, machine)) else {
                    return Ok(Ending::Unusual);
                };
                crew.hand_out(chunk.clone());
                out.push_back(chunk);
            }
            if out.pop_front().is_none() {
                return Ok(if verdict == Verdict::Pause { Ending::Paused } else { Ending::NoGain });
            }
            let (result, time) = match self.wait(crew, machine)? {
                Arrival::Done(result, time) => (result, time),
                Arrival::Failed => return Ok(Ending::Unusual),
                Arrival::NotYet => return Ok(Ending::Overdue),
            };
            let committed = spread.commit(&result, machine)?;
            if committed == Committed::Nothing {
                return Ok(Ending::Unusual);
            }
            self.chunks += 1;
            self.rounds += u64::from(result.rounds);
            let latest = self.pace.note(&result, time);
            if committed == Committed::AfterLoop {
                return Ok(Ending::LoopLeft);
            }
            if verdict == Verdict::GoOn {
                verdict = latest;
            }
        }
    }

    fn wait(&self, crew: &mut dyn Crew, machine: &Machine) -> Result<Arrival, Halt> {
        let (clock, patience) = (Instant::now(), self.pace.patience());
        loop {
            machine.check_cancellation()?;
            let arrival = crew.wait_for_next(POLLING);
            if !matches!(arrival, Arrival::NotYet) || clock.elapsed() >= patience {
                return Ok(arrival);
            }
        }
    }

    /// Tells whether anything was committed.
    pub fn report(&self, statistics: &mut Statistics) -> bool {
        statistics.add(Topic::Tier, "loops spread over cores", (self.chunks > 0).into());
        statistics.add(Topic::Tier, "loops spread, chunks", self.chunks);
        statistics.add(Topic::Tier, "loops spread, rounds", self.rounds);
        self.chunks > 0
    }
}
