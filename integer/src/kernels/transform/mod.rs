//! Long products by number-theoretic transforms, with AVX2.
//!
//! A factor is a polynomial in x = 2³², and each eight of its digits are one coefficient of a polynomial in y = x⁸. That is
//! transformed modulo three primes, and the Chinese remainder theorem puts the product's digits together. All is exact.

mod field;
mod truncated;

use std::arch::x86_64::_mm256_setr_epi64x;

use self::field::{Field, LANES, Lanes, TWO_ADICITY, splat, to_array};
use self::truncated::{SHORTEST, Transform};
use crate::magnitude::propagate;

const FIRST: u32 = (119 << TWO_ADICITY) + 1;
const SECOND: u32 = (107 << TWO_ADICITY) + 1;
const THIRD: u32 = (105 << TWO_ADICITY) + 1;
const WORDS: usize = LANES / 2;

/// The primes have roots of unity for a product of so many words.
pub const LONGEST_PRODUCT: usize = WORDS << TWO_ADICITY;
// A coefficient of such a product is a sum of as many products of two digits at most, and the residues determine it.
const _: () = assert!((LONGEST_PRODUCT as u128) << 64 < FIRST as u128 * SECOND as u128 * THIRD as u128);

/// `out += a × b`, which must fit. It allocates up to seven times the length of that product.
#[target_feature(enable = "avx2")]
pub fn add_product(out: &mut [u64], a: &[u64], b: &[u64]) {
    let words = a.len() + b.len();
    assert!(words <= LONGEST_PRODUCT);
    let mut spare = Vec::new();
    let first = residues::<FIRST>(a, b, &mut spare);
    let second = residues::<SECOND>(a, b, &mut spare);
    let third = residues::<THIRD>(a, b, &mut spare);

    let over_first = Field::<SECOND>::factor(const { Field::<SECOND>::inverse(FIRST) });
    let [third_over_first, third_over_second] =
        const { [Field::<THIRD>::inverse(FIRST), Field::<THIRD>::inverse(SECOND)] }
            .map(|it| Field::<THIRD>::factor(it));
    let (out, above) = out.split_at_mut(words);
    let mut carry = 0_u128;
    for (((out, low), second), third) in out.chunks_mut(WORDS).zip(first).zip(second).zip(third) {
        // Garner's method gives the digits of each coefficient in the mixed base of the primes.
        let middle = Field::<SECOND>::times(Field::<SECOND>::difference(second, low), over_first);
        let middle = Field::<SECOND>::reduced(middle);
        let high = Field::<THIRD>::times(Field::<THIRD>::difference(third, low), third_over_first);
        let high = Field::<THIRD>::times(Field::<THIRD>::difference(high, middle), third_over_second);
        let [low, middle, high] = [low, middle, Field::<THIRD>::reduced(high)].map(to_array);
        let coefficient = |lane: usize| {
            let upper = u64::from(middle[lane]) + u64::from(high[lane]) * u64::from(SECOND);
            u128::from(low[lane]) + u128::from(upper) * u128::from(FIRST)
        };
        for (index, word) in out.iter_mut().enumerate().take(WORDS) {
            carry += u128::from(*word) + coefficient(2 * index) + (coefficient(2 * index + 1) << 32);
            (*word, carry) = (carry as u64, carry >> 64);
        }
    }
    propagate::<{ super::ADD }>(above, carry as u64);
}

/// The coefficients of the product, each below `P`.
#[target_feature(enable = "avx2")]
fn residues<const P: u32>(a: &[u64], b: &[u64], spare: &mut Vec<Lanes>) -> Vec<Lanes> {
    let points = (a.len() + b.len()).div_ceil(WORDS).next_multiple_of(SHORTEST);
    let length = points.next_power_of_two();
    let transform = Transform::<P>::new(length);
    let evaluate = |words: &[u64], spectrum: &mut Vec<Lanes>| {
        let (whole, rest) = words.as_chunks();
        let last = std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0));
        let load = |&[a, b, c, d]: &[u64; WORDS]| {
            Field::<P>::lowered(_mm256_setr_epi64x(a as i64, b as i64, c as i64, d as i64))
        };
        spectrum.clear();
        spectrum.reserve_exact(length);
        spectrum.extend(whole.iter().map(load));
        spectrum.push(load(&last));
        spectrum.resize(length, splat(0));
        transform.forward(spectrum, 0, points);
    };

    let (mut product, is_square) = (Vec::new(), std::ptr::eq(a, b));
    evaluate(a, &mut product);
    if !is_square {
        evaluate(b, spare);
    }
    for (index, value) in product[..points].iter_mut().enumerate() {
        let other = if is_square { *value } else { spare[index] };
        *value = Field::<P>::convolution(*value, other, Field::<P>::factor(transform.point(index)));
    }
    product[points..].fill(splat(0));
    transform.inverse(&mut product, 0, points);

    product.truncate(points);
    product.shrink_to_fit();
    // This undoes the convolutions' division by 2³², and the inverse's multiplication by the length.
    let scale = Field::<P>::factor((1 << (32 - length.ilog2())) % P);
    for coefficient in &mut product {
        *coefficient = Field::<P>::reduced(Field::<P>::times(*coefficient, scale));
    }
    product
}
