//! The inner loops, behind functions that check the lengths of their slices. All of the crate's unsafe code is here.

#![allow(unsafe_code)]

/// Evaluates the first arm with a length from 1 to 16 as a constant, and the second for any other length.
macro_rules! with_constant {
    ($length:expr, $name:ident => $short:expr, _ => $other:expr) => {
        with_constant!($length, $name, $short, $other, 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)
    };
    ($length:expr, $name:ident, $short:expr, $other:expr, $($constant:literal)*) => {
        match $length {
            $($constant => {
                const $name: usize = $constant;
                $short
            })*
            _ => $other,
        }
    };
}

mod portable;
mod schoolbook;
#[cfg(target_arch = "x86_64")]
mod transform;
#[cfg(target_arch = "x86_64")]
mod x86_64;

/// What a row does with its product: it stores it, adds it to a base, or subtracts it from one.
pub type Mode = u8;
pub const SET: Mode = 0;
pub const ADD: Mode = 1;
pub const SUBTRACT: Mode = 2;

/// A transform takes a longer factor in pieces of at most so many times the shorter, which bounds its memory.
const MOST_IMBALANCE: usize = 3;

/// The loops that each kind of processor provides. Those that give a word give the carry or the borrow.
///
/// For every function, the processor must support the implementation. Each pointer must be valid for `n` or `N`
/// words, and `out` may be equal to another pointer but not otherwise overlap it.
trait Loops {
    unsafe fn add(out: *mut u64, a: *const u64, b: *const u64, n: usize) -> u64;
    unsafe fn subtract(out: *mut u64, a: *const u64, b: *const u64, n: usize) -> u64;
    /// `out = base ± (a × factor + carry)`, or without the base.
    unsafe fn row<const MODE: Mode>(
        out: *mut u64,
        base: *const u64,
        a: *const u64,
        n: usize,
        factor: u64,
        carry: u64,
    ) -> u64;
    unsafe fn short_row<const MODE: Mode, const N: usize>(
        out: *mut u64,
        base: *const u64,
        a: *const u64,
        factor: u64,
        carry: u64,
    ) -> u64;
    /// Here `out` has `2 n` words and lies apart from `a`, and `n` is not zero.
    unsafe fn double_and_add_squares(out: *mut u64, a: *const u64, n: usize);
    unsafe fn funnel(out: &mut [u64], a: &[u64], shift: u32);
    /// `high` must be less than `divisor`.
    unsafe fn divide_wide(high: u64, low: u64, divisor: u64) -> (u64, u64);
}

/// A choice of loops that the processor supports.
#[derive(Clone, Copy, Debug)]
pub struct Kernels {
    #[cfg(target_arch = "x86_64")]
    uses_assembly: bool,
}

/// Evaluates the expression with `L` as the chosen loops, which `Kernels::new` has found to be supported.
macro_rules! chosen {
    ($kernels:expr, $call:expr) => {
        match $kernels {
            #[cfg(target_arch = "x86_64")]
            Kernels { uses_assembly: true } => {
                type L = x86_64::Assembly;
                $call
            }
            _ => {
                type L = portable::Portable;
                $call
            }
        }
    };
}

impl Kernels {
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub fn new(allows_assembly: bool) -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            uses_assembly: allows_assembly && x86_64::is_available(),
        }
    }

    /// Whether [`Self::transform`] takes a product whose shorter factor has so many words.
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    #[inline(always)]
    pub fn can_transform(self, shorter: usize) -> bool {
        #[cfg(target_arch = "x86_64")]
        return self.uses_assembly && shorter <= transform::LONGEST_PRODUCT / (1 + MOST_IMBALANCE);
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    /// `out = long × short`, by number-theoretic transforms. It has the length of both together.
    pub fn transform(self, out: &mut [u64], long: &[u64], short: &[u64]) {
        assert!(self.can_transform(short.len()));
        out.fill(0);
        let length = long.len().div_ceil(long.len().div_ceil(MOST_IMBALANCE * short.len()));
        #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
        for (index, piece) in long.chunks(length).enumerate() {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `uses_assembly` is set only if the processor has AVX2.
            unsafe {
                transform::add_product(&mut out[index * length..], piece, short);
            }
        }
    }

    /// `out = a ± b`, all of one length. Gives the carry or the borrow.
    #[inline(always)]
    pub fn combine<const MODE: Mode>(self, out: &mut [u64], a: &[u64], b: &[u64]) -> u64 {
        assert!(a.len() == out.len() && b.len() == out.len());
        let (n, out, a, b) = (out.len(), out.as_mut_ptr(), a.as_ptr(), b.as_ptr());
        // SAFETY: All three have `n` words, and `out` is borrowed exclusively.
        unsafe { chosen!(self, if MODE == ADD { L::add(out, a, b, n) } else { L::subtract(out, a, b, n) }) }
    }

    /// `out ±= b`, both of one length.
    #[inline(always)]
    pub fn combine_in_place<const MODE: Mode>(self, out: &mut [u64], b: &[u64]) -> u64 {
        assert!(b.len() == out.len());
        let (n, out, b) = (out.len(), out.as_mut_ptr(), b.as_ptr());
        // SAFETY: Both have `n` words, and `out` is borrowed exclusively.
        unsafe {
            chosen!(self, if MODE == ADD { L::add(out, out, b, n) } else { L::subtract(out, out, b, n) })
        }
    }

    /// `out = base ± (a × factor + carry)`, all of one length. [`SET`] ignores the base.
    #[inline(always)]
    pub fn row<const MODE: Mode>(
        self,
        out: &mut [u64],
        base: &[u64],
        a: &[u64],
        factor: u64,
        carry: u64,
    ) -> u64 {
        assert!(base.len() == out.len() && a.len() == out.len());
        let (n, out) = (out.len(), out.as_mut_ptr());
        // SAFETY: All three have `n` words, and `out` is borrowed exclusively.
        unsafe { chosen!(self, L::row::<MODE>(out, base.as_ptr(), a.as_ptr(), n, factor, carry)) }
    }

    /// `out ±= a × factor`, both of one length.
    #[inline(always)]
    pub fn row_in_place<const MODE: Mode>(self, out: &mut [u64], a: &[u64], factor: u64) -> u64 {
        assert!(a.len() == out.len());
        let (n, out) = (out.len(), out.as_mut_ptr());
        // SAFETY: Both have `n` words, and `out` is borrowed exclusively.
        unsafe { chosen!(self, L::row::<MODE>(out, out, a.as_ptr(), n, factor, 0)) }
    }

    /// `out = a × b`, with a row for each word of `b`.
    #[inline(always)]
    pub fn product(self, out: &mut [u64], a: &[u64], b: &[u64]) {
        // SAFETY: The loops are supported.
        unsafe { chosen!(self, schoolbook::product::<L>(out, a, b)) }
    }

    #[inline(always)]
    pub fn square(self, out: &mut [u64], a: &[u64]) {
        // SAFETY: The loops are supported.
        unsafe { chosen!(self, schoolbook::square::<L>(out, a)) }
    }

    /// For factors of `n` words, sets the `n + 1` words of `out` to the sum of `aᵢ bⱼ Bᵏ` over `k = i + j + 1 − n ≥ 0`.
    #[inline(always)]
    pub fn high_product(self, out: &mut [u64], a: &[u64], b: &[u64]) {
        // SAFETY: The loops are supported.
        unsafe { chosen!(self, schoolbook::high_product::<L>(out, a, b)) }
    }

    /// `out −= a × b` modulo `Bⁿ`, all of `n` words.
    #[inline(always)]
    pub fn subtract_low_product(self, out: &mut [u64], a: &[u64], b: &[u64]) {
        // SAFETY: The loops are supported.
        unsafe { chosen!(self, schoolbook::subtract_low_product::<L>(out, a, b)) }
    }

    /// Fills `out` with the words of `a`, which has one more, shifted right by 1 to 63 bits.
    #[inline(always)]
    pub fn funnel(self, out: &mut [u64], a: &[u64], shift: u32) {
        assert!(a.len() == out.len() + 1);
        // SAFETY: The loops are supported.
        unsafe { chosen!(self, L::funnel(out, a, shift)) }
    }

    /// The quotient and the remainder of two words by one that is greater than the high one.
    #[inline(always)]
    pub fn divide_wide(self, high: u64, low: u64, divisor: u64) -> (u64, u64) {
        assert!(high < divisor);
        // SAFETY: That has just been checked.
        unsafe { chosen!(self, L::divide_wide(high, low, divisor)) }
    }
}
