//! Standard input and output, the terminal behind them, and interruptions.

pub mod interrupt;
mod stdin;
mod stdout;
pub mod terminal;

pub use stdin::Input;
pub use stdout::Stdout;
