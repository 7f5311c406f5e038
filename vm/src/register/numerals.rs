//! The register machine's numerals: those of the code, of the start state and of the input.

use mentre_outcome::Integers;

use crate::numeral::footprint_of_numeral;
use crate::{Halt, Machine, Numeral, Value, bits_of_word, fewest_bits_of_numeral, words, wrap_numeral};

impl Machine<'_> {
    /// A numeral of the code is converted when it is first reached, and shared from then on.
    pub(super) fn load_numeral(&mut self, address: usize, entry: u32) -> Result<(), Halt> {
        if self.memory.share_numeral(address, entry).is_some() {
            return Ok(());
        }
        let numeral = &self.program.bytecode().big_integers[entry as usize];
        self.memory.admit_bits(numeral.fewest_bits())?;
        self.admit_bytes(numeral.footprint())?;
        self.set_integer(address, numeral.value())?;
        self.memory.keep_numeral(address, entry);
        Ok(())
    }

    /// Takes the next item of input if it is a word that nothing can refuse. The console may decline.
    #[inline]
    pub fn take_word(&mut self) -> Option<i64> {
        match self.settings.dialect.integers {
            _ if !self.settings.limits.admit_every_word() => None,
            Integers::Exact | Integers::Wrap64 => self.console.take_word(),
            Integers::Wrap32 => self.console.take_word().map(|word| words::wrap(word, 32)),
            // A negative word has to stay in the input.
            Integers::Naturals => None,
        }
    }

    /// Stores an integer of the start state or of the input, reduced if the integers wrap around.
    pub(super) fn set_numeral(&mut self, address: usize, text: &str) -> Result<(), Halt> {
        let wrapped = self.settings.dialect.integers.wrapping_bits().map(|bits| wrap_numeral(text, bits));
        if let Some(word) = wrapped.or_else(|| text.parse().ok()) {
            self.memory.admit_bits(bits_of_word(word))?;
            self.memory.slots[address] = Value::small(word);
            return Ok(());
        }
        self.memory.admit_bits(fewest_bits_of_numeral(text))?;
        self.admit_bytes(footprint_of_numeral(text))?;
        self.set_integer(address, Numeral::parse(text).value())
    }
}
