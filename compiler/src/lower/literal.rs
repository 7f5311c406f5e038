//! The instructions that push numerals.

use dashu_int::IBig;
use mentre_vm::{Instruction, bits_of_word, fewest_bits_of_numeral};

use super::Lowering;

impl Lowering<'_> {
    pub(super) fn numeral(&mut self, digits: &str) -> Instruction {
        let most_bits = self.settings.limits.bits;
        if let Ok(word) = digits.parse::<i64>()
            && bits_of_word(word) <= most_bits
        {
            return Instruction::Integer(word);
        }
        // The run will refuse a numeral that exceeds the limit, so a power of two that does can stand in for it.
        let exceeds_limit = fewest_bits_of_numeral(digits) > most_bits;
        let integer = if exceeds_limit {
            IBig::ONE << most_bits as usize
        } else {
            digits.parse().expect("a numeral is decimal")
        };
        self.bytecode.big_integers.push(integer);
        Instruction::BigInteger(self.bytecode.big_integers.len() as u32 - 1)
    }
}
