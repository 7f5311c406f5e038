//! Standard input and output, the terminal behind them, and interruptions.

mod empty_cells;
mod grouped_digits;
pub mod interrupt;
pub mod status_line;
mod stdin;
mod stdout;
pub mod terminal;
mod whole_input;

pub use stdin::{Input, words_of_option};
pub use stdout::Stdout;
pub use whole_input::{whole_input, whole_input_text};
