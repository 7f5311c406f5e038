//! The options that raise or lower a run's limits.

use clap::Args;
use mentre_outcome::Limits;

use super::values::{bytes, count};

#[derive(Args, Clone, Copy, Debug, Default)]
#[command(next_help_heading = "Limits", about = None, long_about = None)]
pub struct LimitOptions {
    /// Calls under way [default: 1000000]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    pub max_depth: Option<u64>,
    /// Memory that one run holds, as in 512M [default: 4G]
    #[arg(long, value_name = "BYTES", value_parser = bytes)]
    pub max_memory: Option<u64>,
    /// Bits in one integer [default: 268435456]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    pub max_bits: Option<u64>,
}

impl LimitOptions {
    pub fn over(self, weaker: Self) -> Self {
        Self {
            max_depth: self.max_depth.or(weaker.max_depth),
            max_memory: self.max_memory.or(weaker.max_memory),
            max_bits: self.max_bits.or(weaker.max_bits),
        }
    }

    pub fn limits(&self) -> Limits {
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
