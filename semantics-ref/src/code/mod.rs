//! A program in the books' abstract syntax, and how it is made from the parser's tree.

mod globals;
pub mod phrase;
mod translate;
