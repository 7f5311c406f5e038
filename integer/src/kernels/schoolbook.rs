//! Products row by row. Rows of up to 16 words are unrolled in place, since a call would cost as much as the row.

use super::{ADD, Loops, SET, SUBTRACT};

/// Runs the body for each length from 1 to `$most`, with `$row` as a row of that length that works in place.
macro_rules! staircase {
    ($loops:ty, $mode:ident, $most:expr, |$length:ident, $row:ident| $body:block) => {
        staircase!($loops, $mode, $most, $length, $row, $body, 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)
    };
    ($loops:ty, $mode:ident, $most:expr, $length:ident, $row:ident, $body:block, $($short:literal)*) => {
        'rows: {
            $(
                if $most < $short {
                    break 'rows;
                }
                let $length: usize = $short;
                let $row = |out: *mut u64, a, factor| <$loops>::short_row::<$mode, $short>(out, out, a, factor, 0);
                $body
            )*
            for $length in 17..$most + 1 {
                let $row = |out: *mut u64, a, factor| <$loops>::row::<$mode>(out, out, a, $length, factor, 0);
                $body
            }
        }
    };
}

/// # Safety
/// The processor must support `L`. This holds for every function here.
#[inline(never)]
pub unsafe fn product<L: Loops>(out: &mut [u64], a: &[u64], b: &[u64]) {
    let n = a.len();
    assert!(out.len() == n + b.len() && !b.is_empty());
    let (out, a) = (out.as_mut_ptr(), a.as_ptr());
    // SAFETY: Row `i` reads the `n` words of `a`, and touches words `i` to `i + n` of `out`, where `i < b.len()`.
    unsafe {
        macro_rules! rows {
            ($row:ident, $($constant:ident)?, $($length:ident)?) => {{
                *out.add(n) = L::$row::<SET, $($constant)?>(out, out, a, $($length,)? b[0], 0);
                for i in 1..b.len() {
                    let at = out.add(i);
                    *at.add(n) = L::$row::<ADD, $($constant)?>(at, at, a, $($length,)? b[i], 0);
                }
            }};
        }
        with_constant!(n, N => rows!(short_row, N,), _ => rows!(row, , n))
    }
}

#[inline(never)]
pub unsafe fn square<L: Loops>(out: &mut [u64], a: &[u64]) {
    let n = a.len();
    assert!(out.len() == 2 * n && n > 0);
    let (out, a) = (out.as_mut_ptr(), a.as_ptr());
    // SAFETY: Row `i` reads words 0 to `i` of `a`, and touches words `i` to `2 i + 1` of `out`, where `i < n`.
    unsafe {
        (*out, *out.add(1)) = (0, 0);
        staircase!(L, ADD, n - 1, |i, row| {
            *out.add(2 * i) = row(out.add(i), a, *a.add(i));
            *out.add(2 * i + 1) = 0;
        });
        L::double_and_add_squares(out, a, n);
    }
}

#[inline(never)]
pub unsafe fn high_product<L: Loops>(out: &mut [u64], a: &[u64], b: &[u64]) {
    let n = a.len();
    assert!(out.len() == n + 1 && b.len() == n);
    let (out, a, b) = (out.as_mut_ptr(), a.as_ptr(), b.as_ptr());
    // SAFETY: A row reads the last `length` words of `b` and word `length - 1` of `a`, and touches words 0 to
    // `length` of `out`, where `1 <= length <= n`.
    unsafe {
        *out = 0;
        staircase!(L, ADD, n, |length, row| {
            *out.add(length) = row(out, b.add(n - length), *a.add(length - 1));
        });
    }
}

#[inline(never)]
pub unsafe fn subtract_low_product<L: Loops>(out: &mut [u64], a: &[u64], b: &[u64]) {
    let n = out.len();
    assert!(a.len() == n && b.len() == n);
    let (out, a, b) = (out.as_mut_ptr(), a.as_ptr(), b.as_ptr());
    // SAFETY: A row reads the first `length` words of `b` and word `n - length` of `a`, and touches the last
    // `length` words of `out`, where `1 <= length <= n`.
    unsafe {
        staircase!(L, SUBTRACT, n, |length, row| {
            row(out.add(n - length), b, *a.add(n - length));
        });
    }
}
