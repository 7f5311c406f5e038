//! Polynomials, recurrences and their solver, below both the compiler and the engines.

#![doc(hidden)]
#![forbid(unsafe_code)]

mod series;

pub use series::Series;
