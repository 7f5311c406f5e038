//! The sizes at which the VM changes how it works. None of them changes an outcome.

use mentre_integer::Thresholds;

use crate::WatchBounds;

/// A test campaign makes these small, so that short programs cross them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// The translation defers so many operands at the top of the stack, which must be one or more. Deeper ones
    /// are in their own slots, which keeps the work for one instruction constant.
    pub(crate) deferred_operands: usize,
    /// The digits of dead integers are not swept up before so many bytes of digits have been allocated.
    pub(crate) bytes_between_sweeps: u64,
    /// A run that can be cancelled leaves the fast path after so many backward jumps and calls.
    pub(crate) ticks_between_polls: u32,
    /// The lengths from which each algorithm on big integers is used.
    pub(crate) integers: Thresholds,
    /// A search keeps slots in trees whose nodes have two to this power of children. It is from 1 to 4.
    pub(crate) fanout_bits: u32,
    /// A search keeps integers and addresses of more bits than this in a table. It is at most 30.
    pub(crate) immediate_bits: u32,
    /// A search that ends within so much work is too short to be worth a probe.
    pub(crate) least_work_before_probe: u64,
    /// A probe keeps one configuration in so many. It is a power of two.
    pub(crate) probe_stride: u64,
    pub(crate) watch: WatchBounds,
}

impl Bounds {
    pub const USUAL: Self = Self {
        deferred_operands: 4,
        bytes_between_sweeps: 1 << 20,
        ticks_between_polls: 1 << 12,
        integers: Thresholds::USUAL,
        fanout_bits: 4,
        immediate_bits: 30,
        least_work_before_probe: 1 << 24,
        probe_stride: 1 << 10,
        watch: WatchBounds::USUAL,
    };

    pub fn watching(self, watch: WatchBounds) -> Self {
        Self { watch, ..self }
    }

    pub fn polling(self, ticks_between_polls: u32) -> Self {
        Self { ticks_between_polls, ..self }
    }

    /// Small bounds that differ with the seed.
    pub fn drawn(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        Self {
            deferred_operands: random.usize(1..=3),
            bytes_between_sweeps: if random.bool() { 0 } else { random.u64(..2000) },
            ticks_between_polls: random.u32(1..8),
            integers: Thresholds::drawn(random.u64(..)),
            fanout_bits: random.u32(1..=2),
            immediate_bits: random.u32(..8),
            least_work_before_probe: 0,
            probe_stride: 1 << random.u32(..6),
            watch: WatchBounds::USUAL,
        }
    }
}
