//! The helpers that native code calls: for wide integers, functions of words, copies of big ones, arrays, unexpected
//! results, and words of input and output.

use std::panic::{AssertUnwindSafe, catch_unwind};

use mentre_vm::{Executed, Failure, Layout, Machine, Tag, Value, words};

use super::runtime::Runtime;
use crate::ir::{Helper, NO_WORD, Signedness, WIDE};
use crate::reciprocal::Reciprocal;

/// A reciprocal costs about two divisions, so it is made only for a divisor that has missed so often in a row.
const MISSES_PER_RECIPROCAL: u8 = 3;

impl Helper {
    /// Its code, which takes the runtime and then the helper's words.
    pub(super) fn address(self) -> *const () {
        match self {
            Self::Box(Signedness::Signed) => Runtime::box_signed as _,
            Self::Box(Signedness::Unsigned) => Runtime::box_unsigned as _,
            Self::Unbox(Signedness::Signed) => Runtime::unbox_signed as _,
            Self::Unbox(Signedness::Unsigned) => Runtime::unbox_unsigned as _,
            Self::IsTwoToThe128 => Runtime::is_two_to_the_128 as _,
            Self::KeepResult => Runtime::keep_result as _,
            Self::Divide => Runtime::divide as _,
            Self::Power => Runtime::power as _,
            Self::WrappingPower => Runtime::wrapping_power as _,
            Self::Gcd => Runtime::gcd as _,
            Self::Isqrt => Runtime::isqrt as _,
            Self::Copy => Runtime::copy::<false> as _,
            Self::Move => Runtime::copy::<true> as _,
            Self::Release => Runtime::release as _,
            Self::PrepareWrite { layout: Layout::Words, .. } => {
                Runtime::prepare_write::<{ Layout::Words as usize }> as _
            }
            Self::PrepareWrite { layout: Layout::Truths, .. } => {
                Runtime::prepare_write::<{ Layout::Truths as usize }> as _
            }
            Self::PrepareWrite { layout: Layout::Tagged, .. } => {
                Runtime::prepare_write::<{ Layout::Tagged as usize }> as _
            }
            Self::ReadWord => Runtime::read_word as _,
            Self::PrintWord => Runtime::print_word as _,
        }
    }
}

fn join(low: u64, high: u64) -> u128 {
    u128::from(high) << u64::BITS | u128::from(low)
}

fn split(bits: u128) -> [u64; 2] {
    [bits as u64, (bits >> u64::BITS) as u64]
}

// These are private and only native code calls them, so `machine` is set whenever they run.
impl Runtime {
    fn machine(&mut self) -> &mut Machine<'static> {
        // SAFETY: `Backend::run` sets it from its exclusive reference, which it leaves alone meanwhile.
        unsafe { &mut *self.machine }
    }

    extern "C" fn box_signed(&mut self, address: usize, low: u64, high: u64) {
        let integer = join(low, high) as i128;
        self.set_wide(address, integer < 0, integer.unsigned_abs());
    }

    extern "C" fn box_unsigned(&mut self, address: usize, low: u64, high: u64) {
        self.set_wide(address, false, join(low, high));
    }

    /// Without memory the slot is left without a value, so native code leaves before it uses or prints one.
    fn set_wide(&mut self, address: usize, is_negative: bool, magnitude: u128) {
        if let Err(halt) = self.machine().set_wide(address, is_negative, magnitude) {
            self.failure.get_or_insert(Failure::Halt(halt));
        }
    }

    extern "C" fn keep_result(&mut self, address: usize, tag: i64, word: i64) {
        if tag == WIDE {
            self.box_signed(address, word as u64, self.scratch[1]);
        } else if let Some(tag) = Tag::ALL.into_iter().find(|&it| it as i64 == tag) {
            // SAFETY: The address is that of the callee's first slot, which the caller's check for room covers.
            unsafe { self.memory.add(address).write(Value { tag, word }) };
        }
    }

    extern "C" fn unbox_signed(&mut self, address: usize) -> u64 {
        let integer =
            self.machine().wide_at(address).and_then(|(is_negative, magnitude)| match is_negative {
                true => 0i128.checked_sub_unsigned(magnitude),
                false => magnitude.try_into().ok(),
            });
        self.give(integer.map(|integer| integer as u128))
    }

    extern "C" fn unbox_unsigned(&mut self, address: usize) -> u64 {
        let integer = self.machine().wide_at(address).filter(|&(is_negative, _)| !is_negative);
        self.give(integer.map(|(_, magnitude)| magnitude))
    }

    fn give(&mut self, bits: Option<u128>) -> u64 {
        self.scratch[..2].copy_from_slice(&split(bits.unwrap_or(0)));
        bits.is_some().into()
    }

    extern "C" fn is_two_to_the_128(&mut self, address: usize) -> u64 {
        (self.machine().power_of_two_at(address) == Some(u128::BITS)).into()
    }

    extern "C" fn copy<const IS_LAST_USE: bool>(&mut self, to: usize, from: usize) {
        self.machine().copy(to, from, IS_LAST_USE);
    }

    extern "C" fn release(&mut self, address: usize) {
        self.machine().release_overwritten(address);
    }

    extern "C" fn prepare_write<const LAYOUT: usize>(
        &mut self,
        address: usize,
        first: usize,
        indices: usize,
    ) -> u64 {
        self.machine().prepare_write(address, first..first + indices, Layout::ALL[LAYOUT]).into()
    }

    /// After a failure this declines, and the VM's way of reading then halts.
    extern "C" fn read_word(&mut self) -> u64 {
        let word = self.on_console(|machine| machine.take_word()).flatten();
        self.give(word.map(|word| word as u128))
    }

    extern "C" fn print_word(&mut self, word: i64) -> Executed {
        match self.on_console(|machine| machine.print_word(word)) {
            Some(Ok(())) => return Executed::GoesOn,
            Some(Err(halt)) => self.failure = Some(Failure::Halt(halt)),
            None => {}
        }
        Executed::Halted
    }

    /// Gives nothing if the run has failed. A console may run the library user's code, which may panic.
    #[inline]
    fn on_console<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> Option<T> {
        if self.failure.is_some() {
            return None;
        }
        catch_unwind(AssertUnwindSafe(|| work(self.machine())))
            .map_err(|panic| self.failure = Some(Failure::Panic(panic)))
            .ok()
    }

    extern "C" fn power(&mut self, base: i64, exponent: i64) -> i64 {
        words::power(base, exponent).unwrap_or(NO_WORD)
    }

    extern "C" fn wrapping_power(&mut self, base: i64, exponent: i64) -> i64 {
        words::wrapping_power(base, exponent).unwrap_or(NO_WORD)
    }

    extern "C" fn gcd(&mut self, left: i64, right: i64) -> u64 {
        words::gcd(left, right)
    }

    extern "C" fn isqrt(&mut self, radicand: i64) -> i64 {
        words::isqrt(radicand).unwrap_or(NO_WORD)
    }

    extern "C" fn divide(&mut self, entry: usize, low: u64, high: u64, divisor_low: u64, divisor_high: u64) {
        let (dividend, divisor) = (join(low, high), join(divisor_low, divisor_high));
        let quotient = dividend / divisor;
        self.scratch[..2].copy_from_slice(&split(quotient));
        self.scratch[2..].copy_from_slice(&split(dividend - quotient * divisor));
        let (last, misses) = &mut self.reciprocal_misses[entry];
        (*last, *misses) = (divisor_low, if *last == divisor_low { misses.saturating_add(1) } else { 1 });
        let is_missing = divisor_high == 0 && self.reciprocals[entry].divisor != divisor_low;
        if *misses >= MISSES_PER_RECIPROCAL && is_missing {
            self.reciprocals[entry] = Reciprocal::of(divisor_low);
        }
    }
}
