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
