//! Telling a process that the system starved from one that crashed.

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

/// The phrases are those of Rust's allocator, of dashu, of the system for `ENOMEM` and for a thread that it cannot
/// start, and of the runtimes of other languages.
pub fn tells_of_refused_memory(crash_report: &str) -> bool {
    let report = crash_report.to_lowercase();
    [
        "memory allocation of",
        "out of memory",
        "cannot allocate",
        "resource temporarily unavailable",
        "memoryerror",
        "out_of_memory",
        "bad_alloc",
        "could not reserve",
        "could not allocate",
        "failed to reserve",
        "failed to map segment",
        "insufficient memory",
        "process oom",
    ]
    .iter()
    .any(|phrase| report.contains(phrase))
}

/// Under a cap, a stack that cannot grow ends a worker without a word.
pub fn tells_of_refused_stack(crash_report: &str) -> bool {
    crash_report.contains("SIGSEGV") && crash_report.lines().count() == 1
}

/// Whether a command has met a full disk, or a limit on processes, processor time or the size of files.
pub fn tells_of_other_refusal(crash_report: &str) -> bool {
    let report = crash_report.to_lowercase();
    ["no space left on device", "disk quota exceeded", "cannot fork", "fork: ", "sigxcpu", "sigxfsz"]
        .iter()
        .any(|phrase| report.contains(phrase))
}
