//! Notices when a computation comes back to where it has been.

use hashbrown::HashMap;

use crate::resources::memory::Charge;
use crate::search::encoding::CanonicalEncoding;

/// Keeps every configuration at first, and later only ones that are ever further apart, as in Brent's method.
/// So it stays small, and still finds every cycle in the end.
pub(crate) struct History {
    pub present: CanonicalEncoding,
    steps: HashMap<Box<[u8]>, u64>,
    bytes: usize,
    room: usize,
    charge: Charge,
}

impl History {
    /// Takes only a small share of `memory`, the run's limit.
    pub fn within(memory: u64) -> Self {
        const MOST_ROOM: u64 = 8 << 20;
        let (present, steps, charge) = Default::default();
        Self { present, steps, bytes: 0, room: MOST_ROOM.min(memory / 8) as usize, charge }
    }

    /// The latest step that is known to have led to the present configuration too.
    pub fn meet(&mut self, step: u64) -> Option<u64> {
        const BYTES_PER_ENTRY: usize = 64;
        let bytes = self.present.bytes();
        if let Some(earlier) = self.steps.get_mut(bytes) {
            return Some(std::mem::replace(earlier, step));
        }
        if self.bytes < self.room || step.is_power_of_two() {
            self.bytes += bytes.len() + BYTES_PER_ENTRY;
            self.charge.set(self.bytes);
            self.steps.insert(bytes.into(), step);
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_is_found_after_more_steps_than_are_remembered() {
        let (mut history, start, length) = (History::within(u64::MAX), 200_000, 1000);
        let met = (0..2 * start).find_map(|step| {
            history.present = CanonicalEncoding::default();
            history.present.count(if step < start { step } else { start + step % length });
            history.meet(step as u64).map(|earlier| step - earlier as usize)
        });
        assert!(met == Some(length) && history.steps.len() < start);
    }
}
