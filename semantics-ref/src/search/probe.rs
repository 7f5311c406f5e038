//! Finds out early that a search cannot be complete.
//!
//! A search goes over all computations abreast, so where they branch it would fill the memory long before one of
//! them exceeded the limit on depth or on integers. A probe follows a single computation far ahead. If that exceeds
//! a limit, the search would too, and so it stops.

use fastrand::Rng;
use mentre_outcome::{Console, InputItem, Limit, Refusal, Status};

use super::replayed_input::{IoPosition, ReplayedInput};
use crate::choice::Chooser;
use crate::halt::Halt;
use crate::resources::work;
use crate::state::State;

/// A search does this much work in any case, so that it lists the outcomes near the start despite a limit.
const FIRST_CHECKPOINT: u64 = 1 << 28;

/// Tells a search when to probe: each time that its work has doubled.
pub(crate) struct Checkpoints {
    start: u64,
    next: u64,
}

impl Checkpoints {
    pub fn from_now() -> Self {
        Self { start: work::done(), next: FIRST_CHECKPOINT }
    }

    #[inline]
    pub fn is_due(&self) -> bool {
        work::done() - self.start >= self.next
    }

    /// Gives the limit that a probe has found. `follow` runs one computation from `position` until it halts.
    #[cold]
    pub fn probe(
        &mut self,
        state: &State,
        replayed: &mut ReplayedInput,
        position: IoPosition,
        mut follow: impl FnMut(&mut dyn Console, Chooser, Budget) -> Result<(), Halt>,
    ) -> Option<Limit> {
        let (searched, resumed_at) = (work::done() - self.start, replayed.position);
        let mut random = Rng::with_seed(searched);
        // The first probe takes every left operand, the second every right one, and the third tosses a coin.
        let policies = [Some(false), Some(true), None];
        let found = policies.iter().take(if state.code.makes_choices { 3 } else { 1 }).find_map(|policy| {
            replayed.position = position;
            let budget = Budget { start: work::done(), calls_at_start: state.calls(), most: searched };
            let mut choose = |_| policy.unwrap_or_else(|| random.bool());
            match *follow(&mut Muted(replayed), &mut choose, budget).err()? {
                Status::Limit(limit @ (Limit::CallDepth | Limit::IntegerSize)) => Some(limit),
                _ => None,
            }
        });
        replayed.position = resumed_at;
        (self.start, self.next) = (work::done() - searched, 2 * searched);
        found
    }
}

/// The work that one probe may do. It is little unless the calls go ever deeper, and never more than the search's.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    start: u64,
    calls_at_start: u64,
    most: u64,
}

impl Budget {
    /// Pays for a step, and cancels the probe when it cannot.
    #[inline]
    pub fn spend_step(&self, state: &State) -> Result<(), Halt> {
        const AT_FIRST: u64 = 1 << 23;
        const PER_CALL: u64 = 200 * work::PER_STEP;
        work::add(work::PER_STEP);
        let earned = AT_FIRST + PER_CALL * state.calls().saturating_sub(self.calls_at_start);
        if work::done() - self.start > earned.min(self.most) {
            Err(Box::new(Status::Cancelled))
        } else {
            Ok(())
        }
    }
}

/// Drops the output of a probe.
struct Muted<'m, 't>(&'m mut ReplayedInput<'t>);

impl Console for Muted<'_, '_> {
    fn peek(&mut self) -> InputItem {
        self.0.peek()
    }

    fn advance(&mut self) {
        self.0.advance();
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        work::add(work::PER_ENCODED_BYTE * line.len() as u64);
        Ok(())
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        self.print(text)
    }
}
