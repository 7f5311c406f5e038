//! The inner loops for x86-64 with BMI2, ADX and AVX2.
//!
//! `mulx` leaves the flags alone, `adcx` uses only the carry flag and `adox` only the overflow flag. So a row can
//! run two chains of carries at once, which no compiler does.

use std::arch::{asm, is_x86_feature_detected};

use super::{ADD, Loops, Mode, SET, portable};

pub struct Assembly;

pub fn is_available() -> bool {
    is_x86_feature_detected!("bmi2") && is_x86_feature_detected!("adx") && is_x86_feature_detected!("avx2")
}

/// The text of `{n}` steps, at most 16. They take turns with the registers `{even}` and `{odd}` for the high word,
/// the first finds its carry in `{odd}`, and the last high word ends up there.
macro_rules! steps {
    ($step:ident) => {
        concat!(steps!($step: 0 1, 2 3, 4 5, 6 7, 8 9, 10 11, 12 13, 14 15), ".if {n} & 1\nmov {odd}, {even}\n.endif")
    };
    ($step:ident: $($even:literal $odd:literal),*) => {
        concat!($(steps!($step, $even, "{even}", "{odd}"), steps!($step, $odd, "{odd}", "{even}")),*)
    };
    ($step:ident, $index:literal, $high:literal, $carry:literal) => {
        concat!(
            ".if {n} > ", $index, "\n",
            "mulx ", $high, ", {low}, [{a} + 8 * ", $index, "]\n",
            $step!($index, $carry),
            "mov [{out} + 8 * ", $index, "], {low}\n",
            ".endif\n",
        )
    };
}

macro_rules! set_step {
    ($index:literal, $carry:literal) => {
        concat!("adc {low}, ", $carry, "\n")
    };
}

macro_rules! add_step {
    ($index:literal, $carry:literal) => {
        concat!("adox {low}, ", $carry, "\nadcx {low}, [{base} + 8 * ", $index, "]\n")
    };
}

/// A subtraction would overwrite both flags, so this adds the complement, and the carry flag means "no borrow".
macro_rules! subtract_step {
    ($index:literal, $carry:literal) => {
        concat!("adox {low}, ", $carry, "\nnot {low}\nadcx {low}, [{base} + 8 * ", $index, "]\n")
    };
}

/// Adds or subtracts `$n` words, first singly and then in eights. `dec`, `lea` and `jrcxz` keep the carry flag.
macro_rules! carry_chain {
    ($instruction:literal, $out:ident, $a:ident, $b:ident, $n:ident) => {{
        let carry: u64;
        asm!(
            "test {singles}, {singles}",
            "jz 3f",
            "2:",
            carry_chain!($instruction, 8: 0),
            "dec {singles}",
            "jnz 2b",
            "3:",
            "jrcxz 6f",
            "jmp 4f",
            "6:",
            "jmp 5f",
            ".p2align 5",
            "4:",
            carry_chain!($instruction, 64: 0 8 16 24 32 40 48 56),
            "dec rcx",
            "jnz 4b",
            "5:",
            "setc cl",
            singles = inout(reg) $n % 8 => _,
            out = inout(reg) $out => _,
            a = inout(reg) $a => _,
            b = inout(reg) $b => _,
            word = out(reg) _,
            inout("rcx") $n / 8 => carry,
            options(nostack),
        );
        carry
    }};
    ($instruction:literal, $bytes:literal: $($offset:literal)*) => {
        concat!(
            $(
                "mov {word}, [{a} + ", $offset, "]\n",
                $instruction, " {word}, [{b} + ", $offset, "]\n",
                "mov [{out} + ", $offset, "], {word}\n",
            )*
            "lea {a}, [{a} + ", $bytes, "]\n",
            "lea {b}, [{b} + ", $bytes, "]\n",
            "lea {out}, [{out} + ", $bytes, "]",
        )
    };
}

impl Loops for Assembly {
    #[inline(always)]
    unsafe fn add(out: *mut u64, a: *const u64, b: *const u64, n: usize) -> u64 {
        // SAFETY: The loops touch `n % 8 + n / 8 * 8` words of each pointer, for which the caller vouches.
        unsafe { carry_chain!("adc", out, a, b, n) }
    }

    #[inline(always)]
    unsafe fn subtract(out: *mut u64, a: *const u64, b: *const u64, n: usize) -> u64 {
        // SAFETY: The loops touch `n % 8 + n / 8 * 8` words of each pointer, for which the caller vouches.
        unsafe { carry_chain!("sbb", out, a, b, n) }
    }

    #[inline(always)]
    unsafe fn short_row<const MODE: Mode, const N: usize>(
        out: *mut u64,
        base: *const u64,
        a: *const u64,
        factor: u64,
        mut carry: u64,
    ) -> u64 {
        const { assert!(N <= 16) };
        macro_rules! run {
            ($($text:expr),*; $($operands:tt)*) => {
                asm!(
                    $($text),*,
                    n = const N,
                    out = in(reg) out,
                    a = in(reg) a,
                    odd = inout(reg) carry,
                    even = out(reg) _,
                    low = out(reg) _,
                    $($operands)*
                    in("rdx") factor,
                    options(nostack),
                )
            };
        }
        // SAFETY: Step `i` is assembled only if `i < N`, and touches word `i` of each pointer. The caller vouches for
        // those words, and for BMI2 and ADX.
        unsafe {
            match MODE {
                SET => run!("xor {low:e}, {low:e}", steps!(set_step), "adc {odd}, 0";),
                ADD => run!(
                    "xor {zero:e}, {zero:e}", steps!(add_step), "adox {odd}, {zero}", "adcx {odd}, {zero}";
                    base = in(reg) base, zero = out(reg) _,
                ),
                _ => run!(
                    "xor {zero:e}, {zero:e}", "stc", steps!(subtract_step), "adox {odd}, {zero}", "sbb {odd}, -1";
                    base = in(reg) base, zero = out(reg) _,
                ),
            }
        }
        carry
    }

    #[inline(never)]
    unsafe fn row<const MODE: Mode>(
        mut out: *mut u64,
        mut base: *const u64,
        mut a: *const u64,
        mut n: usize,
        factor: u64,
        mut carry: u64,
    ) -> u64 {
        // SAFETY: The pieces add up to the `n` words for which the caller vouches.
        unsafe {
            while n > 16 {
                carry = Self::short_row::<MODE, 16>(out, base, a, factor, carry);
                (out, base, a, n) = (out.add(16), base.add(16), a.add(16), n - 16);
            }
            with_constant!(n, N => Self::short_row::<MODE, N>(out, base, a, factor, carry), _ => carry)
        }
    }

    #[inline(always)]
    unsafe fn double_and_add_squares(out: *mut u64, a: *const u64, n: usize) {
        // SAFETY: Each of the `n` rounds reads one word of `a` and updates two of `out`. The caller vouches for
        // those words, for `n > 0`, and for BMI2 and ADX.
        unsafe {
            asm!(
                "xor edx, edx",
                "2:",
                "mov rdx, [{a}]",
                "mulx rdx, {low}, rdx",
                "mov {first}, [{out}]",
                "mov {second}, [{out} + 8]",
                "adcx {first}, {first}",
                "adcx {second}, {second}",
                "adox {first}, {low}",
                "adox {second}, rdx",
                "mov [{out}], {first}",
                "mov [{out} + 8], {second}",
                "lea {a}, [{a} + 8]",
                "lea {out}, [{out} + 16]",
                "lea rcx, [rcx - 1]",
                "jrcxz 3f",
                "jmp 2b",
                "3:",
                out = inout(reg) out => _,
                a = inout(reg) a => _,
                low = out(reg) _,
                first = out(reg) _,
                second = out(reg) _,
                inout("rcx") n => _,
                out("rdx") _,
                options(nostack),
            );
        }
    }

    #[target_feature(enable = "avx2,bmi2")]
    unsafe fn funnel(out: &mut [u64], a: &[u64], shift: u32) {
        portable::funnel(out, a, shift);
    }

    #[inline(always)]
    unsafe fn divide_wide(high: u64, low: u64, divisor: u64) -> (u64, u64) {
        let (quotient, remainder);
        // SAFETY: The caller vouches that `high < divisor`, so the quotient fits and `div` does not trap.
        unsafe {
            asm!(
                "div {}",
                in(reg) divisor,
                inout("rax") low => quotient,
                inout("rdx") high => remainder,
                options(nomem, nostack),
            );
        }
        (quotient, remainder)
    }
}
