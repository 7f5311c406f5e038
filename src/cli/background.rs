//! Threads that mostly wait.

/// The thread's stack is small, since address space may be capped.
pub fn in_background(work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).map(drop)
}
