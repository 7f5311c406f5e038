//! Upper bounds on the bytes that dashu or a `Calculator` allocates for one operation, its result included.
//!
//! Neither survives an allocation that fails, so a machine asks for this much room before the operation. Operands are
//! given by their lengths in bits. `tests/footprint.rs` holds the bounds against a counting allocator.

use crate::integer::{bits_of_power, most_characters};

/// An integer that is kept. dashu allows a quarter of spare capacity, and the rest is for headers.
pub fn integer(bits: u64) -> u64 {
    let bytes = bits / 8;
    bytes + bytes / 4 + 96
}

/// A sum, a difference or a negation. A carry can move the digits to a longer buffer.
pub fn sum(left: u64, right: u64) -> u64 {
    2 * integer(left.max(right))
}

/// The transform of Schönhage and Strassen holds two spectra, each of a little over twice the product's length, and
/// the product once more. A much longer factor is multiplied in chunks of twice the length of the shorter. Our own
/// transform holds two spectra of up to twice the length of a chunk's product, and two results.
pub fn product(left: u64, right: u64) -> u64 {
    let whole = left.saturating_add(right);
    let transformed = whole.min(left.min(right).saturating_mul(4));
    // Even a short product by our kernels has some scratch space.
    integer(whole) + transformed / 8 * 7 + if left.min(right) > 1024 { 1500 } else { 0 }
}

/// A quotient or a remainder. Both operands are copied, and the scratch space is that of products of the divisor.
pub fn quotient(dividend: u64, divisor: u64) -> u64 {
    2 * integer(dividend) + (divisor.min(dividend) / 8).saturating_mul(12)
}

/// No system holds an integer of so many bits, and bounds that are computed from it do not overflow.
const TOO_MANY_BITS: u64 = 1 << 59;

/// A power, given by its own length. dashu may reserve twice that length, and the scratch space for squaring as much.
pub fn power(base: u64, power: u64) -> u64 {
    3 * integer(base) + 14 * integer(power.min(TOO_MANY_BITS))
}

/// An integer times a power of ten.
pub fn scaled(significand: u64, exponent: u64) -> u64 {
    if exponent == 0 {
        return integer(significand);
    }
    let scale = TOO_MANY_BITS.min(*bits_of_power(&10.into(), exponent).end());
    power(4, scale).max(integer(scale) + product(significand, scale))
}

/// A greatest common divisor. Both operands are copied for dashu, which copies them again and divides them.
pub fn gcd(left: u64, right: u64) -> u64 {
    2 * (integer(left) + integer(right)) + quotient(left.max(right), left.min(right))
}

/// A square root. The radicand is copied for dashu, which shifts it and divides its halves.
pub fn root(radicand: u64) -> u64 {
    8 * integer(radicand)
}

/// A calculator copies huge factors for dashu, and copies their product back.
pub fn calculated_product(left: u64, right: u64) -> u64 {
    let shorter = left.min(right);
    product(left, right)
        + if shorter > 64 { 2 * integer(left.saturating_add(right)) + scratch(shorter) } else { 0 }
}

/// A calculator may compute a reciprocal of the divisor first.
pub fn calculated_quotient(dividend: u64, divisor: u64) -> u64 {
    quotient(dividend, divisor) + if divisor > 64 { 2 * scratch(divisor.min(dividend)) } else { 0 }
}

/// A division that does not truncate is a truncated one, and a sum that corrects it.
pub fn rounded_quotient(dividend: u64, divisor: u64) -> u64 {
    calculated_quotient(dividend, divisor) + sum(dividend, divisor)
}

/// A calculator's scratch space stops growing at the length from which it leaves products to dashu.
fn scratch(bits: u64) -> u64 {
    (bits / 8).min(1 << 16) * 14 + 1500
}

/// The conversion keeps a table of powers of ten, and divides by each.
pub fn to_decimal(bits: u64) -> u64 {
    integer(bits).saturating_mul(12).saturating_add(most_characters(bits))
}

/// The conversion keeps a table of powers of ten, and multiplies by each.
pub fn from_decimal(digits: u64) -> u64 {
    integer(digits.saturating_mul(10) / 3).saturating_mul(10)
}
