//! Takes a run back and forth between the VM and native code.
//!
//! Where the VM's ticks run out often, code is hot. The VM then profiles it for a while, and marks it. When it
//! next comes to the mark, the code is compiled for the values that it finds there, and takes over the frame.
//! That is on-stack replacement.

mod alarm;
mod background;
mod budget;
mod build;
mod compile;
mod deoptimise;
mod entry_choice;
mod manager;
mod profiling;
mod record;
mod watching;

pub use manager::TierManager;
