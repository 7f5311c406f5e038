//! Standard input and output, the terminal behind them, and interruptions.

pub mod interrupt;
mod stdin;
mod stdout;
pub mod terminal;

pub use stdin::Input;
pub use stdout::Stdout;

/// Starts a thread that mostly sleeps. Its stack is small, since address space may be capped.
fn spawn_watcher(work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).map(drop)
}
