//! Standard input and output, the terminal behind them, and interruptions.

mod grouped_digits;
pub mod interrupt;
mod stdin;
mod stdout;
pub mod terminal;

pub use stdin::{Input, words_of_option};
pub use stdout::Stdout;
