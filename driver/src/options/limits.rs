//! The limits that the options choose.

use mentre_outcome::Limits;

use super::Options;

impl Options {
    pub(crate) fn limits(&self) -> Limits {
        let default = Limits::default();
        Limits {
            depth: self.max_depth.unwrap_or(default.depth),
            memory: self.max_memory.unwrap_or_else(|| default.memory.min(memory_to_spare())),
            bits: self.max_bits.unwrap_or(default.bits),
            ..default
        }
    }
}

/// Under `ulimit -v` or `-d` a run must meet our limit, which has a message, before the system's, which aborts.
/// A vector may reserve twice its contents, and the stack and the program need room too.
#[cfg(unix)]
fn memory_to_spare() -> u64 {
    use rustix::process::{Resource, getrlimit};
    #[cfg(not(target_os = "openbsd"))]
    const CAPS: &[Resource] = &[Resource::As, Resource::Data];
    #[cfg(target_os = "openbsd")]
    const CAPS: &[Resource] = &[Resource::Data];
    CAPS.iter().filter_map(|&cap| getrlimit(cap).current).min().map_or(u64::MAX, |cap| cap / 3)
}

#[cfg(not(unix))]
fn memory_to_spare() -> u64 {
    u64::MAX
}
