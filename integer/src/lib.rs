//! Big integers whose operations write into a destination that is reused, so that a steady loop allocates nothing.
//!
//! An [`Integer`] is a sign and a buffer of 64-bit words, least significant first. A [`Calculator`] does the signed
//! operations. Below it, `product`, `division`, `barrett` and `word_division` work on magnitudes, and `kernels` has
//! their inner loops. Decimal text is left to dashu, and so are huge products on a processor without AVX2.
//!
//! Comments write `B` for 2⁶⁴.

#![doc(hidden)]

mod barrett;
mod calculator;
mod division;
mod integer;
mod kernels;
mod magnitude;
mod product;
mod signed_division;
mod thresholds;
mod word_division;

pub use calculator::{Calculator, product};
pub use integer::{Integer, View};
pub use signed_division::{Divisor, Wanted};
pub use thresholds::Thresholds;
