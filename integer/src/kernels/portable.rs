//! The inner loops for every processor.

use super::{ADD, Loops, Mode, SET};

pub struct Portable;

impl Loops for Portable {
    #[inline(never)]
    unsafe fn add(out: *mut u64, a: *const u64, b: *const u64, n: usize) -> u64 {
        let mut carry = false;
        for i in 0..n {
            // SAFETY: The caller vouches for `n` words.
            unsafe { (*out.add(i), carry) = (*a.add(i)).carrying_add(*b.add(i), carry) };
        }
        carry.into()
    }

    #[inline(never)]
    unsafe fn subtract(out: *mut u64, a: *const u64, b: *const u64, n: usize) -> u64 {
        let mut borrow = false;
        for i in 0..n {
            // SAFETY: The caller vouches for `n` words.
            unsafe { (*out.add(i), borrow) = (*a.add(i)).borrowing_sub(*b.add(i), borrow) };
        }
        borrow.into()
    }

    #[inline(always)]
    unsafe fn short_row<const MODE: Mode, const N: usize>(
        out: *mut u64,
        base: *const u64,
        a: *const u64,
        factor: u64,
        carry: u64,
    ) -> u64 {
        // SAFETY: The caller vouches for `N` words.
        unsafe { Self::row::<MODE>(out, base, a, N, factor, carry) }
    }

    #[cfg_attr(target_arch = "x86_64", inline(never))]
    unsafe fn row<const MODE: Mode>(
        out: *mut u64,
        base: *const u64,
        a: *const u64,
        n: usize,
        factor: u64,
        mut carry: u64,
    ) -> u64 {
        for i in 0..n {
            // SAFETY: The caller vouches for `n` words.
            unsafe {
                (*out.add(i), carry) = match MODE {
                    SET => (*a.add(i)).carrying_mul(factor, carry),
                    ADD => (*a.add(i)).carrying_mul_add(factor, *base.add(i), carry),
                    _ => {
                        let (low, high) = (*a.add(i)).carrying_mul(factor, carry);
                        let (difference, borrow) = (*base.add(i)).overflowing_sub(low);
                        (difference, high + u64::from(borrow))
                    }
                };
            }
        }
        carry
    }

    unsafe fn double_and_add_squares(out: *mut u64, a: *const u64, n: usize) {
        let (mut doubling, mut carry) = (false, false);
        for i in 0..n {
            // SAFETY: The caller vouches for `n` words of `a`, and twice as many of `out`.
            unsafe {
                let (low, high) = (*a.add(i)).carrying_mul(*a.add(i), 0);
                for (word, half) in [(out.add(2 * i), low), (out.add(2 * i + 1), high)] {
                    (*word, doubling) = (*word).carrying_add(*word, doubling);
                    (*word, carry) = (*word).carrying_add(half, carry);
                }
            }
        }
    }

    #[inline(never)]
    unsafe fn funnel(out: &mut [u64], a: &[u64], shift: u32) {
        funnel(out, a, shift);
    }

    #[inline(never)]
    unsafe fn divide_wide(high: u64, low: u64, divisor: u64) -> (u64, u64) {
        let quotient = ((u128::from(high) << 64 | u128::from(low)) / u128::from(divisor)) as u64;
        (quotient, low.wrapping_sub(quotient.wrapping_mul(divisor)))
    }
}

/// The compiler vectorises this for the features of the function that it is inlined in.
#[inline(always)]
pub fn funnel(out: &mut [u64], a: &[u64], shift: u32) {
    for ((out, low), high) in out.iter_mut().zip(a).zip(&a[1..]) {
        *out = low >> shift | high << (64 - shift);
    }
}
