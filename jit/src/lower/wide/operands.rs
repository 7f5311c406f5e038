//! Which operations work on two words, and the checks that keep their values in a range.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Operand, Tag, Tags, Width};

use crate::domain::{Known, Wide, WideRange};
use crate::ir::ExitReason::{self, Failed};
use crate::ir::{Arithmetic, Cell, Pair, SlotRef, Speculation, SsaValue, Step, Test};
use crate::lower::cells::ValueSource;
use crate::lower::lowering::{Ended, Lowering, OnFailure, Path};
use crate::optimisation::Optimisation;

/// The profile learns the true width from the operation that has failed.
pub(super) const WRONG_WIDTH: ExitReason = Failed(Speculation::OperandWidth);

impl Lowering<'_, '_> {
    pub fn allows_two_words(&self) -> bool {
        let request = &self.region.request;
        self.enables(Optimisation::TwoWords)
            && request.allows_speculation()
            && !request.operation_history.too_wide.contains(&self.at.pc)
            && !matches!(self.mode, OnFailure::Attempting { .. })
    }

    /// Whether the current operator is expected to need two words, and no more.
    pub fn expects_two_words(&self, left: Operand, right: Operand) -> bool {
        let observed = self.observed();
        let is_wide = |operand| matches!(self.source(operand), ValueSource::Wide(_));
        (observed.has_met_big_integers() || is_wide(left) || is_wide(right))
            && Tags::INTEGER.includes(observed.operands)
            && WideRange::expected(self.widest()).is_some()
            && self.allows_two_words()
    }

    /// The width that covers the current operation's operands and its result.
    pub(super) fn widest(&self) -> Width {
        let observed = self.observed();
        observed.operand_widths[0] | observed.operand_widths[1] | observed.result_width
    }

    /// An integer that has had this width so far.
    pub fn wide_operand(&mut self, operand: Operand, width: Width) -> Path<Wide> {
        let known = match self.source(operand) {
            ValueSource::Wide(wide) => return Ok(wide),
            ValueSource::Known(known) => known,
            ValueSource::Memory(place) if width.fits_word() => self.load(place, Tag::Small, WRONG_WIDTH),
            ValueSource::Memory(place) => {
                return match WideRange::expected(width) {
                    Some(range) => Ok(self.load_wide(place, range, WRONG_WIDTH)),
                    None => self.leave(WRONG_WIDTH),
                };
            }
        };
        if known.tag == Tag::Small { Ok(self.widen(known)) } else { self.leave(Failed(Speculation::Tag)) }
    }

    /// The same value, unboxed if the profile expects an integer of two words in its slot.
    pub fn unbox_if_wide(&mut self, source: ValueSource, seen: Tags, width: Width) -> ValueSource {
        match (source, WideRange::expected(width)) {
            (ValueSource::Memory(place), Some(range))
                if seen.contains(Tag::Big) && Tags::INTEGER.includes(seen) && self.allows_two_words() =>
            {
                ValueSource::Wide(self.load_wide(place, range, WRONG_WIDTH))
            }
            _ => source,
        }
    }

    pub fn widen(&mut self, known: Known) -> Wide {
        Wide::of_word(known, |word| self.sign_of(word))
    }

    /// All ones for a negative word, and else zero.
    pub fn sign_of(&mut self, word: SsaValue) -> SsaValue {
        self.compute(Arithmetic::ShiftRightSigned, word, SsaValue::Constant(63))
    }

    /// Leaves unless the value lies in the range, which must be one of the named ones.
    pub fn restrict(&mut self, wide: Wide, range: WideRange, reason: ExitReason) -> Wide {
        if wide.range.is_within(range) {
            return wide;
        }
        let (Pair { low, high }, zero) = (wide.words, SsaValue::Constant(0));
        let narrowed = wide.range.meet(range);
        if let Some(word) = wide.as_word() {
            // The word's own interval learns this too, so that a loop can carry it round.
            self.exit_if(Test(IntCC::SignedLessThan, low, zero), reason);
            let interval = Wide::new(wide.words, narrowed).as_word().expect("it is narrower").interval;
            self.state.narrow(word.word, interval);
        } else if range == WideRange::WORD && wide.may_be_negative() {
            let sign = self.sign_of(low);
            self.exit_if(Test(IntCC::NotEqual, high, sign), reason);
        } else if range == WideRange::WORD || range == WideRange::UNSIGNED_WORD {
            if high != zero {
                self.exit_if(Test(IntCC::NotEqual, high, zero), reason);
            }
            if range == WideRange::WORD {
                self.exit_if(Test(IntCC::SignedLessThan, low, zero), reason);
            }
        } else {
            // The top bit is set just where the signed and the unsigned reading differ.
            self.exit_if(Test(IntCC::SignedLessThan, high, zero), reason);
        }
        self.learn(wide, Wide::new(wide.words, narrowed))
    }

    /// Leaves unless the value lies in any range of its own signedness.
    pub(super) fn restrict_exactly(&mut self, wide: Wide, range: WideRange, reason: ExitReason) -> Wide {
        let mut require = |condition, bound: u128| {
            let fails = self.define(|to| Step::FlagWide(to, condition, wide.words, Pair::constant(bound)));
            self.exit_if(Test(IntCC::NotEqual, fails, SsaValue::Constant(0)), reason);
        };
        if wide.range.below > range.below {
            require(IntCC::SignedLessThan, range.below.wrapping_neg());
        }
        if wide.range.above > range.above {
            require(
                if wide.may_be_negative() { IntCC::SignedGreaterThan } else { IntCC::UnsignedGreaterThan },
                range.above,
            );
        }
        self.learn(wide, Wide::new(wide.words, wide.range.meet(range)))
    }

    /// Leaves unless the value is the constant. Their words must be read in the same way.
    pub(super) fn require_constant(&mut self, wide: Wide, constant: Wide, reason: ExitReason) -> Wide {
        for (word, wanted) in [(wide.words.low, constant.words.low), (wide.words.high, constant.words.high)] {
            if word != wanted {
                self.exit_if(Test(IntCC::NotEqual, word, wanted), reason);
            }
        }
        self.learn(wide, constant)
    }

    /// Notes what a check has shown, in every cell that holds the value.
    fn learn(&mut self, old: Wide, new: Wide) -> Wide {
        for held in self.state.wides.values_mut().filter(|held| held.wide == old) {
            held.wide = new;
        }
        new
    }

    /// Leaves unless the divisor is this power of two, as it has always been.
    pub fn require_power_of_two(&mut self, divisor: Operand, exponent: u32) -> Path<Wide> {
        let (power, cell) = (Wide::power_of_two(exponent), divisor.slot().map(|slot| self.local(slot)));
        if let (true, Some(cell)) = (self.region.is_surveying, cell) {
            self.region.survey.powers_of_two.insert(cell, exponent);
        }
        if power == Wide::TWO_TO_THE_128 {
            return cell.map_or(Err(Ended), |cell| self.require_two_to_the_128(cell));
        }
        let divisor = self.wide_operand(divisor, Width { bits: exponent as u8 + 1, is_negative: false })?;
        let divisor = self.restrict(divisor, WideRange::UNSIGNED, WRONG_WIDTH);
        Ok(self.require_constant(divisor, power, WRONG_WIDTH))
    }

    fn require_two_to_the_128(&mut self, cell: Cell) -> Path<Wide> {
        if !matches!(self.source_at(SlotRef::Cell(cell)), ValueSource::Memory(_)) {
            return self.leave(WRONG_WIDTH);
        }
        if self.state.wides.get(cell).is_none() {
            self.load_expected(cell, Wide::TWO_TO_THE_128, WRONG_WIDTH);
        }
        if self.region.is_surveying {
            let position = self.region.position(self.at);
            self.region
                .survey
                .wide_loads
                .entry(position)
                .or_default()
                .insert(cell, Wide::TWO_TO_THE_128.range);
        }
        Ok(Wide::TWO_TO_THE_128)
    }
}
