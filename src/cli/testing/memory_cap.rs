//! Telling a worker that the system starved from one that crashed.

/// Whether a limit such as `ulimit -v` holds for this process, and so for its workers.
#[cfg(unix)]
pub fn is_memory_capped() -> bool {
    use rustix::process::{Resource, getrlimit};
    #[cfg(not(target_os = "openbsd"))]
    if getrlimit(Resource::As).current.is_some() {
        return true;
    }
    cfg!(target_os = "linux") && getrlimit(Resource::Data).current.is_some()
}

#[cfg(not(unix))]
pub fn is_memory_capped() -> bool {
    false
}

/// The phrases are those of Rust's allocator, of dashu, and of the system for `ENOMEM` and for a thread that it
/// cannot start.
pub fn tells_of_refused_memory(crash_report: &str) -> bool {
    ["memory allocation of", "out of memory", "Cannot allocate memory", "Resource temporarily unavailable"]
        .iter()
        .any(|phrase| crash_report.contains(phrase))
}
