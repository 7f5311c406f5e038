//! Calls that a unit makes as jumps. Each still moves the frame up, so a side exit can tell the VM of them.

use mentre_vm::{Pc, Slot};

/// How to find the calls that lie between the frame at which a unit was entered and its current one.
#[derive(Clone, Debug, Default)]
pub struct SkippedCalls {
    /// Each call, with the slot where its callee's frame starts.
    pub sites: Vec<(Pc, Slot)>,
    /// The slot in which each frame that is left behind has the index of its site. Without one, the first
    /// site stands for them all.
    pub marker: Option<Slot>,
}
