//! Arithmetic on machine words that the processor has no instruction for.
//!
//! All of it is inlined, so that the fast path makes no call and keeps its registers.

/// The quotient rounded down, and its remainder, unless the divisor is zero or the quotient is no word.
#[inline(always)]
pub(crate) fn floor_division(dividend: i64, divisor: i64) -> Option<(i64, i64)> {
    let (quotient, remainder) = (dividend.checked_div(divisor)?, dividend % divisor);
    let is_rounded_up = remainder != 0 && (remainder ^ divisor) < 0;
    Some(if is_rounded_up { (quotient - 1, remainder + divisor) } else { (quotient, remainder) })
}

/// The word that is congruent to this one in the two's complement of so many bits, which are from 1 to 64.
#[inline(always)]
pub fn wrap(word: i64, bits: u32) -> i64 {
    let unused = i64::BITS - bits;
    word << unused >> unused
}

/// The power, unless the exponent is negative or the power is no word.
#[inline(always)]
pub fn power(base: i64, exponent: i64) -> Option<i64> {
    power_by(base, exponent, i64::checked_mul)
}

/// The power modulo 2⁶⁴, unless the exponent is negative.
#[inline(always)]
pub fn wrapping_power(base: i64, exponent: i64) -> Option<i64> {
    power_by(base, exponent, |left, right| Some(left.wrapping_mul(right)))
}

/// The standard library's powers take only 32 bits of an exponent.
#[inline(always)]
fn power_by(mut base: i64, exponent: i64, multiply: impl Fn(i64, i64) -> Option<i64>) -> Option<i64> {
    let (mut power, mut exponent) = (1, u64::try_from(exponent).ok()?);
    loop {
        if exponent & 1 == 1 {
            power = multiply(power, base)?;
        }
        exponent >>= 1;
        if exponent == 0 {
            return Some(power);
        }
        base = multiply(base, base)?;
    }
}

/// Stein's algorithm, which only subtracts and shifts. The result may be 2⁶³.
#[inline(always)]
pub fn gcd(left: i64, right: i64) -> u64 {
    let (mut a, mut b) = (left.unsigned_abs(), right.unsigned_abs());
    if a == 0 || b == 0 {
        return a | b;
    }
    let common_twos = (a | b).trailing_zeros();
    (a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while a != b {
        // A difference and its negation end in equally many zeros, so counting them need not wait for the order.
        (a, b) = (a.min(b), a.abs_diff(b) >> a.wrapping_sub(b).trailing_zeros());
    }
    a << common_twos
}

/// The square root rounded down, unless the radicand is negative.
#[inline(always)]
pub fn isqrt(radicand: i64) -> Option<i64> {
    let unsigned = u64::try_from(radicand).ok()?;
    // Rounding to 53 bits never takes the root below a whole number, but may take it up to the next one.
    let root = (radicand as f64).sqrt() as u64;
    Some((root - u64::from(root * root > unsigned)) as i64)
}

#[test]
fn roots_are_right_on_both_sides_of_a_square() {
    let mut random = fastrand::Rng::with_seed(1);
    let largest = i64::MAX.isqrt();
    for root in (1..100).chain([largest]).chain((0..20_000).map(|_| random.i64(1 << 26..largest))) {
        assert_eq!(isqrt(root * root), Some(root));
        assert_eq!(isqrt(root * root - 1), Some(root - 1));
    }
    assert_eq!(isqrt(i64::MAX), Some(largest));
}
