//! Keeps the JIT from taking memory that the run needs, where the system caps it, as `ulimit -v` does.
//!
//! Cranelift's allocations and the growth of a stack cannot fail gracefully, so room is tested beforehand.

use ::region::Protection;
use mentre_vm::Verified;

use crate::effort::{BYTES_PER_EFFORT, Effort};

/// A thread's stack and heap, the largest unit and all the code fit in this, beside the run's own memory.
const AMPLE_BYTES: u64 = 1 << 30;
/// A higher limit on memory is taken to mean that there is none.
const LARGEST_RUN_BYTES: u64 = 64 << 30;

const SMALLEST_STACK_BYTES: u64 = 1 << 20;
const STACK_SIZES: [u64; 3] = [32 << 20, 8 << 20, 2 << 20];
/// A stack takes at most one part in so many of what is left, and building a unit likewise.
const STACK_PARTS: u64 = 16;
const BUILDING_PARTS: u64 = 4;
/// Setting Cranelift up and building the smallest unit take no more than this.
const FEWEST_BUILDING_BYTES: u64 = 2 << 20;
/// The shapes of all functions and the tables of callees take no more than this.
const BYTES_PER_OPERATION: u64 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AddressSpace {
    /// It holds all that the run may take, and all that the JIT may take besides.
    Ample,
    Scarce,
}

impl AddressSpace {
    pub fn for_run(memory_limit: u64) -> Self {
        if Self::holds(memory_limit, 0) { Self::Ample } else { Self::Scarce }
    }

    /// Whether it is ample even without so many bytes.
    pub fn holds(memory_limit: u64, further_bytes: u64) -> bool {
        can_map(memory_limit.min(LARGEST_RUN_BYTES) + AMPLE_BYTES + further_bytes, Protection::NONE)
    }

    /// Runs `work` on a stack whose whole length can be used, or gives `None` if there is no room for one.
    /// The main thread's stack is mapped as it grows, which is fatal once the address space is full.
    pub fn on_safe_stack<T>(self, work: impl FnOnce() -> T) -> Option<T> {
        let remaining = stacker::remaining_stack().unwrap_or(0) as u64;
        if self == Self::Ample && remaining >= SMALLEST_STACK_BYTES {
            return Some(work());
        }
        let size =
            STACK_SIZES.into_iter().find(|size| can_map(STACK_PARTS * size, Protection::READ_WRITE))?;
        Some(stacker::grow(size as usize, work))
    }

    /// As much of the effort as there is memory for now, or `None` if there is none for any unit. So many
    /// other bytes have to fit too.
    pub fn admit(self, mut effort: Effort, program: &Verified, other_bytes: u64) -> Option<Effort> {
        if self == Self::Ample {
            return Some(effort);
        }
        let tables = u64::from(program.code().length()) * BYTES_PER_OPERATION + other_bytes;
        loop {
            let bytes = (effort * BYTES_PER_EFFORT).max(FEWEST_BUILDING_BYTES);
            if can_map(BUILDING_PARTS * (bytes + tables), Protection::READ_WRITE) {
                return Some(effort);
            }
            if bytes == FEWEST_BUILDING_BYTES {
                return None;
            }
            effort /= 2;
        }
    }
}

/// The mapping is never touched, and is given back at once.
fn can_map(bytes: u64, protection: Protection) -> bool {
    usize::try_from(bytes).is_ok_and(|bytes| ::region::alloc(bytes, protection).is_ok())
}
