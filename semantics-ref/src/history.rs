//! Notices when a computation comes back to where it has been.

use hashbrown::HashMap;

use crate::fingerprint::Fingerprint;

/// Keeps every configuration at first, and later only ones that are ever further apart, as in Brent's method.
/// So it stays small, and still finds every cycle in the end.
#[derive(Default)]
pub(crate) struct History {
    pub present: Fingerprint,
    steps: HashMap<Box<[u8]>, u64>,
    bytes: usize,
}

impl History {
    /// The latest step that is known to have led to the present configuration too.
    pub fn meet(&mut self, step: u64) -> Option<u64> {
        const ROOM: usize = 8 << 20;
        const BYTES_PER_ENTRY: usize = 64;
        let bytes = self.present.bytes();
        if let Some(earlier) = self.steps.get_mut(bytes) {
            return Some(std::mem::replace(earlier, step));
        }
        if self.bytes < ROOM || step.is_power_of_two() {
            self.bytes += bytes.len() + BYTES_PER_ENTRY;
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
        let (mut history, start, length) = (History::default(), 200_000, 1000);
        let met = (0..2 * start).find_map(|step| {
            history.present = Fingerprint::default();
            history.present.count(if step < start { step } else { start + step % length });
            history.meet(step as u64).map(|earlier| step - earlier as usize)
        });
        assert!(met == Some(length) && history.steps.len() < start);
    }
}
