//! The instructions that push numerals.

use dashu_int::IBig;
use mentre_outcome::{Offset, split_numeral};
use mentre_vm::{
    Exponentiation, Instruction, Numeral, bits, bits_of_word, fewest_bits_of_numeral, wrap_numeral,
};

use super::Lowering;
use crate::fold;

/// A longer power of constants is left to the run, so that a short text cannot make the bytecode huge.
const MOST_BITS_OF_FOLDED_POWER: u64 = 2048;

impl Lowering<'_> {
    pub(super) fn numeral(&mut self, text: &str) -> Instruction {
        let most_bits = self.settings.limits.bits;
        let wrapped = self.settings.dialect.integers.wrapping_bits().map(|bits| wrap_numeral(text, bits));
        let numeral = match wrapped.or_else(|| text.parse().ok()) {
            Some(word) if bits_of_word(word) <= most_bits => return Instruction::Integer(word),
            Some(word) => IBig::from(word).into(),
            // The run will refuse digits that exceed the limit, so a power of two that does can stand in for them.
            None if fewest_bits_of_numeral(split_numeral(text).0) > most_bits => {
                (IBig::ONE << most_bits as usize).into()
            }
            None => Numeral::parse(text),
        };
        self.big_numeral(numeral)
    }

    /// Replaces the two words that were pushed last by their power, if that is no word. So `2 ^ 64` is as good a
    /// modulus as its numeral.
    pub(super) fn fold_big_power(&mut self, at: Offset) -> Option<()> {
        let most_bits = self.settings.limits.bits.min(MOST_BITS_OF_FOLDED_POWER);
        let (optimise, assembler) = (self.options.optimise, &mut self.current().assembler);
        let [.., Instruction::Integer(base), Instruction::Integer(exponent @ 0..)] =
            *assembler.straight_code()
        else {
            return None;
        };
        let base = base.into();
        let power = Exponentiation::new(&base, &exponent.into());
        let value = (optimise && power.fewest_bits() <= most_bits).then(|| power.value())?;
        if i64::try_from(&value).is_ok() || bits(&value) > most_bits {
            return None;
        }
        assembler.take_back(2);
        let numeral = self.big_numeral(value.into());
        self.emit(numeral, at);
        self.count(fold::FOLDED);
        Some(())
    }

    fn big_numeral(&mut self, numeral: Numeral) -> Instruction {
        self.bytecode.big_integers.push(numeral);
        Instruction::BigInteger(self.bytecode.big_integers.len() as u32 - 1)
    }
}
