//! Integers of up to 128 bits as a sign and a magnitude, for native code, which keeps them in registers.

use dashu_int::ops::{PowerOfTwo, UnsignedAbs};
use dashu_int::{IBig, Sign};
use mentre_integer::View;

use super::machine::{Halt, Machine};
use crate::integer::bits;
use crate::{Operand, Value, Verified};

impl Machine<'_> {
    /// Whether the integer at the address is negative, and its magnitude, if that is short enough.
    pub fn wide_at(&self, address: usize) -> Option<(bool, u128)> {
        let place = &mut 0;
        let view = self.memory.number(address, Operand::Slot(0))?.view(place);
        Some((view.is_negative(), view.to_wide()?))
    }

    /// The exponent of the integer at the address, if that is a power of two of at most 129 bits.
    pub fn power_of_two_at(&self, address: usize) -> Option<u32> {
        let place = &mut 0;
        let view = self.memory.number(address, Operand::Slot(0))?.view(place);
        if view.words().len() > 3 { None } else { exponent(&view.to_ibig()) }
    }

    /// This never sweeps, so the machine's pc and frame may be stale. If it fails, the slot has no value.
    pub fn set_wide(&mut self, address: usize, is_negative: bool, magnitude: u128) -> Result<(), Halt> {
        self.memory.slots[address] = Value::NOTHING;
        Ok(self
            .memory
            .set_view(address, View::new(&[magnitude as u64, (magnitude >> 64) as u64], is_negative))?)
    }
}

impl Verified {
    /// The same as [`Machine::wide_at`] for an entry of `big_integers`.
    pub fn wide_numeral(&self, entry: u32) -> Option<(bool, u128)> {
        sign_and_magnitude(&self.short_numeral(entry)?)
    }

    /// The same as [`Machine::power_of_two_at`] for an entry of `big_integers`.
    pub fn numeral_exponent(&self, entry: u32) -> Option<u32> {
        exponent(&self.short_numeral(entry)?)
    }

    /// It gives every numeral of up to 129 bits, and few others.
    fn short_numeral(&self, entry: u32) -> Option<IBig> {
        self.bytecode().big_integers[entry as usize].value_within(u64::from(u128::BITS) + 1)
    }
}

fn sign_and_magnitude(integer: &IBig) -> Option<(bool, u128)> {
    let fits = bits(integer) <= u128::BITS.into();
    fits.then(|| Some((integer.sign() == Sign::Negative, integer.unsigned_abs().try_into().ok()?)))?
}

fn exponent(integer: &IBig) -> Option<u32> {
    let exponent = bits(integer).checked_sub(1).filter(|&exponent| exponent <= u128::BITS.into())?;
    (integer.sign() == Sign::Positive && integer.unsigned_abs().is_power_of_two()).then_some(exponent as u32)
}
