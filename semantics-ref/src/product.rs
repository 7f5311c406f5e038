//! Products of integers of millions of digits, by a number-theoretic transform.
//!
//! `num-bigint` stops at Toom-3, with which a number that squares itself would take minutes to pass its limit.

use std::hint::select_unpredictable;

use num_bigint::{BigInt, BigUint};

/// In both factors. Below this the library is quicker.
const LONG_BITS: u64 = 1 << 19;

/// 2⁶⁴ − 2³² + 1, whose multiplicative group has a subgroup of order 2³².
const PRIME: u64 = 0xffff_ffff_0000_0001;
const GENERATOR: u64 = 7;
/// 2⁶⁴ modulo the prime.
const WRAP: u64 = 0xffff_ffff;

pub(crate) fn product(n: &BigInt, m: &BigInt) -> BigInt {
    if n.bits().min(m.bits()) < LONG_BITS {
        return n * m;
    }
    BigInt::from_biguint(n.sign() * m.sign(), convolve(n.magnitude(), m.magnitude()))
}

fn convolve(n: &BigUint, m: &BigUint) -> BigUint {
    // A coefficient is a sum of products of two digits, one for each digit of the shorter factor.
    let fits =
        |&width: &u64| u128::from(n.bits().min(m.bits()).div_ceil(width)) << (2 * width) < PRIME.into();
    let width = (1..32).rfind(fits).expect("a factor has fewer than 2⁶² bits");
    let length = ((n.bits().div_ceil(width) + m.bits().div_ceil(width)) as usize).next_power_of_two();
    let roots = roots_in_bit_reversed_order(length);
    let spectrum = |factor| {
        let mut digits = split(factor, width, length);
        transform(&mut digits, 0, &roots);
        digits
    };
    let (mut points, scale) = (spectrum(n), power(length as u64, PRIME - 2));
    let others = (n != m).then(|| spectrum(m));
    for (index, point) in points.iter_mut().enumerate() {
        *point = multiply(multiply(*point, others.as_ref().map_or(*point, |others| others[index])), scale);
    }
    transform_back(&mut points, 0, &roots);
    // The way back has used the roots in place of their inverses, which mirrors the result.
    points[1..].reverse();
    join(&points, width)
}

/// Reduces a polynomial modulo x^h − w and x^h + w, and so on in each half.
fn transform(points: &mut [u64], block: usize, roots: &[u64]) {
    let (low, high) = points.split_at_mut(points.len() / 2);
    for (low, high) in low.iter_mut().zip(high.iter_mut()) {
        let turned = multiply(*high, roots[block]);
        (*low, *high) = (add(*low, turned), subtract(*low, turned));
    }
    if low.len() > 1 {
        transform(low, 2 * block, roots);
        transform(high, 2 * block + 1, roots);
    }
}

fn transform_back(points: &mut [u64], block: usize, roots: &[u64]) {
    let (low, high) = points.split_at_mut(points.len() / 2);
    if low.len() > 1 {
        transform_back(low, 2 * block, roots);
        transform_back(high, 2 * block + 1, roots);
    }
    for (low, high) in low.iter_mut().zip(high.iter_mut()) {
        (*low, *high) = (add(*low, *high), multiply(subtract(*low, *high), roots[block]));
    }
}

fn roots_in_bit_reversed_order(length: usize) -> Vec<u64> {
    let mut roots = Vec::with_capacity(length / 2);
    roots.push(1);
    while roots.len() < length / 2 {
        let primitive = power(GENERATOR, (PRIME - 1) / (4 * roots.len() as u64));
        (0..roots.len()).for_each(|index| roots.push(multiply(roots[index], primitive)));
    }
    roots
}

/// Digits of `width` bits, lowest first.
fn split(number: &BigUint, width: u64, length: usize) -> Vec<u64> {
    let (mut words, mut pending, mut bits) = (number.iter_u32_digits(), 0u64, 0);
    let digit = |_| {
        if bits < width {
            pending |= u64::from(words.next().unwrap_or(0)) << bits;
            bits += 32;
        }
        let digit = pending & ((1 << width) - 1);
        (pending, bits) = (pending >> width, bits - width);
        digit
    };
    (0..length).map(digit).collect()
}

/// Σ coefficientᵢ · 2^(i · width)
fn join(coefficients: &[u64], width: u64) -> BigUint {
    let (mut words, mut pending, mut shift) = (Vec::new(), 0u128, 0);
    for &coefficient in coefficients {
        pending += u128::from(coefficient) << shift;
        shift += width;
        if shift >= 32 {
            words.push(pending as u32);
            (pending, shift) = (pending >> 32, shift - 32);
        }
    }
    words.extend((0..4).map(|index| (pending >> (32 * index)) as u32));
    BigUint::new(words)
}

#[inline]
fn add(a: u64, b: u64) -> u64 {
    subtract(a, PRIME - b)
}

#[inline]
fn subtract(a: u64, b: u64) -> u64 {
    let (difference, has_wrapped) = a.overflowing_sub(b);
    select_unpredictable(has_wrapped, difference.wrapping_sub(WRAP), difference)
}

/// Modulo the prime, 2⁶⁴ is 2³² − 1 and 2⁹⁶ is −1.
#[inline]
fn multiply(a: u64, b: u64) -> u64 {
    let whole = u128::from(a) * u128::from(b);
    let (low, high) = (whole as u64, (whole >> 64) as u64);
    let (sum, has_wrapped) = subtract(low, high >> 32).overflowing_add((high & WRAP) * WRAP);
    // Adding `WRAP` both makes up for a lost 2⁶⁴ and takes away the prime.
    let (reduced, is_too_large) = sum.overflowing_add(WRAP);
    select_unpredictable(has_wrapped | is_too_large, reduced, sum)
}

fn power(base: u64, exponent: u64) -> u64 {
    (0..64).rev().fold(1, |so_far, bit| {
        multiply(multiply(so_far, so_far), if exponent >> bit & 1 == 1 { base } else { 1 })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_transform_agrees_with_the_library() {
        let mut random = fastrand::Rng::with_seed(1);
        let all_ones = |bits: usize| (BigUint::from(1u8) << bits) - 1u8;
        for round in 0..200 {
            let [n, m] = [(); 2].map(|()| match (random.usize(1..1 << (round % 13 + 1)), round % 3) {
                (words, 0) => all_ones(words * 7),
                (words, _) => BigUint::new((0..words).map(|_| random.u32(1..)).collect()),
            });
            assert_eq!(convolve(&n, &m), &n * &m);
            assert_eq!(convolve(&n, &n), &n * &n);
        }
    }

    #[test]
    fn long_factors_keep_their_signs() {
        let n: BigInt = (BigInt::from(1) << LONG_BITS) - 12345;
        assert_eq!([product(&-&n, &n), product(&-&n, &-&n)], [-(&n * &n), &n * &n]);
    }
}
