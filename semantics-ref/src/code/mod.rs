//! A program in the books' abstract syntax, and how it is made from the parser's tree.

mod globals;
mod parts;
pub mod phrase;
mod start_state;
mod translate;
