//! Arithmetic on eight residues at once, modulo a prime below 2³⁰.
//!
//! A residue is reduced only as far as the next operation needs, so each function says what it takes and gives.

use std::arch::x86_64::*;

pub type Lanes = __m256i;
pub const LANES: usize = 8;
/// Each prime is one more than a multiple of two to this power.
pub const TWO_ADICITY: usize = 23;

pub struct Field<const P: u32>;

/// A residue below `P` in every lane, with the quotient for Shoup's multiplication by it.
#[derive(Clone, Copy)]
pub struct Factor {
    value: Lanes,
    quotient: Lanes,
}

pub fn to_array(lanes: Lanes) -> [u32; LANES] {
    // SAFETY: Both are 32 bytes, of which every pattern is valid.
    unsafe { std::mem::transmute(lanes) }
}

impl<const P: u32> Field<P> {
    /// Roots of unity of the orders 4, 8, 16 and so on, each the square of the next.
    pub const ROOTS: [u32; TWO_ADICITY - 1] = {
        assert!(P < 1 << 30 && (P - 1).trailing_zeros() as usize >= TWO_ADICITY);
        let mut no_square = 2;
        while Self::power(no_square, P / 2) == 1 {
            no_square += 1;
        }
        let (mut roots, mut index) = ([0; TWO_ADICITY - 1], 0);
        while index < roots.len() {
            roots[index] = Self::power(no_square, (P - 1) >> (index + 2));
            index += 1;
        }
        roots
    };
    /// This is −1 / `P` modulo 2³², since (`P` − 1)² is a multiple of that.
    const MONTGOMERY: u32 = P - 2;

    pub const fn product(a: u32, b: u32) -> u32 {
        (a as u64 * b as u64 % P as u64) as u32
    }

    pub const fn power(mut base: u32, mut exponent: u32) -> u32 {
        let mut power = 1;
        while exponent > 0 {
            if exponent % 2 == 1 {
                power = Self::product(power, base);
            }
            (base, exponent) = (Self::product(base, base), exponent / 2);
        }
        power
    }

    pub const fn inverse(value: u32) -> u32 {
        Self::power(value, P - 2)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn factor(value: u32) -> Factor {
        Factor { value: splat(value), quotient: splat(((u64::from(value) << 32) / u64::from(P)) as u32) }
    }

    /// Subtracts 2 `P` from the lanes that have as much.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn lowered(a: Lanes) -> Lanes {
        _mm256_min_epu32(a, _mm256_sub_epi32(a, splat(2 * P)))
    }

    /// From below 2 `P` to below `P`.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn reduced(a: Lanes) -> Lanes {
        _mm256_min_epu32(a, _mm256_sub_epi32(a, splat(P)))
    }

    /// From below 2 `P` to below 4 `P`.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn sum(a: Lanes, b: Lanes) -> Lanes {
        _mm256_add_epi32(a, b)
    }

    /// From below 2 `P` to below 4 `P`.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn difference(a: Lanes, b: Lanes) -> Lanes {
        _mm256_sub_epi32(_mm256_add_epi32(a, splat(2 * P)), b)
    }

    /// From any size to below 2 `P`.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn times(a: Lanes, Factor { value, quotient }: Factor) -> Lanes {
        let quotients = high_halves(_mm256_mul_epu32(a, quotient), _mm256_mul_epu32(odd_lanes(a), quotient));
        _mm256_sub_epi32(_mm256_mullo_epi32(a, value), _mm256_mullo_epi32(quotients, splat(P)))
    }

    /// Multiplies two polynomials of eight terms modulo x⁸ − `wrap`, and divides by 2³². From below 4 `P` to below 2 `P`.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn convolution(a: Lanes, b: Lanes, wrap: Factor) -> Lanes {
        let (a, b) = (Self::reduced(Self::lowered(a)), to_array(Self::reduced(Self::lowered(b))));
        let wrapped = Self::reduced(Self::times(a, wrap));
        let halfway = _mm256_permute2x128_si256::<0x21>(wrapped, a);
        // These are `a` times the powers of x. The first only brings the odd lanes of `a` into even ones.
        let shifted = [
            odd_lanes(a),
            a,
            _mm256_alignr_epi8::<12>(a, halfway),
            _mm256_alignr_epi8::<8>(a, halfway),
            _mm256_alignr_epi8::<4>(a, halfway),
            halfway,
            _mm256_alignr_epi8::<12>(halfway, wrapped),
            _mm256_alignr_epi8::<8>(halfway, wrapped),
            _mm256_alignr_epi8::<4>(halfway, wrapped),
        ];
        // Eight products stay below 2⁶³.
        let (mut even, mut odd) = (splat(0), splat(0));
        for (power, term) in b.into_iter().enumerate() {
            even = _mm256_add_epi64(even, _mm256_mul_epu32(shifted[power + 1], splat(term)));
            odd = _mm256_add_epi64(odd, _mm256_mul_epu32(shifted[power], splat(term)));
        }
        Self::lowered(high_halves(Self::cleared(even), Self::cleared(odd)))
    }

    /// Adds to each word the multiple of `P` that makes its low half zero.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn cleared(words: Lanes) -> Lanes {
        _mm256_add_epi64(words, _mm256_mul_epu32(_mm256_mul_epu32(words, splat(Self::MONTGOMERY)), splat(P)))
    }
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn splat(value: u32) -> Lanes {
    _mm256_set1_epi32(value as i32)
}

#[inline]
#[target_feature(enable = "avx2")]
fn odd_lanes(a: Lanes) -> Lanes {
    _mm256_srli_epi64::<32>(a)
}

/// The high halves of four words for the even lanes, and of four for the odd ones.
#[inline]
#[target_feature(enable = "avx2")]
fn high_halves(even: Lanes, odd: Lanes) -> Lanes {
    _mm256_blend_epi32::<0b1010_1010>(odd_lanes(even), odd)
}
