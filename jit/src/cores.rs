//! The cores that this process may use.

use std::sync::LazyLock;

/// Asking the system takes as long as a short program does, so it is done once, and only when it matters.
pub fn cores() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    *CORES
}
