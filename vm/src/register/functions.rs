//! Powers, greatest common divisors and square roots beyond a word, which dashu computes.

use dashu_int::IBig;
use mentre_outcome::Cause;

use crate::integer::{Exponentiation, gcd, isqrt};
use crate::{Halt, Machine, Operand, footprint};

// Each stores its result at `address`. The operands are integers.
impl Machine<'_> {
    pub(super) fn power(&mut self, address: usize, base: Operand, exponent: Operand) -> Result<(), Halt> {
        if self.number(exponent).view(&mut 0).is_negative() {
            let (base, exponent) = (self.brief(base), self.brief(exponent));
            return Err(self.stuck(Cause::NegativeExponent { base, exponent }));
        }
        let (base, exponent) = (self.copy_for_dashu(base)?, self.copy_for_dashu(exponent)?);
        let power = Exponentiation::new(&base, &exponent);
        self.memory.admit_bits(power.fewest_bits())?;
        self.admit_bytes(power.footprint())?;
        self.set_integer(address, power.value())
    }

    pub(super) fn gcd(&mut self, address: usize, left: Operand, right: Operand) -> Result<(), Halt> {
        self.admit_bytes(footprint::gcd(self.number(left).bits(), self.number(right).bits()))?;
        let (left, right) = (self.copy_for_dashu(left)?, self.copy_for_dashu(right)?);
        self.set_integer(address, gcd(&left, &right))
    }

    pub(super) fn isqrt(&mut self, address: usize, radicand: Operand) -> Result<(), Halt> {
        if self.number(radicand).view(&mut 0).is_negative() {
            return Err(self.stuck(Cause::NegativeRadicand { radicand: self.brief(radicand) }));
        }
        self.admit_bytes(footprint::root(self.number(radicand).bits()))?;
        let radicand = self.copy_for_dashu(radicand)?;
        self.set_integer(address, isqrt(&radicand))
    }

    fn copy_for_dashu(&mut self, operand: Operand) -> Result<IBig, Halt> {
        self.admit_bytes(footprint::integer(self.number(operand).bits()))?;
        Ok(self.number(operand).view(&mut 0).to_ibig())
    }
}
