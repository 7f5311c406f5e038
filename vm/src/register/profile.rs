//! What `execute` has seen at each operation. The fast path notes nothing.

use std::ops::BitOr;

use mentre_outcome::{Statistics, Topic};

use crate::{
    Access, Instruction, Layout, Machine, Operand, Operation, Pc, Slot, Tag, Tags, Value, bits_of_word,
};

#[derive(Clone, Copy, Debug, Default)]
pub struct Observed {
    /// The tags of its operands, and of the value that it wrote or that its callee returned.
    pub operands: Tags,
    pub results: Tags,
    /// The bitwise or of its operands' words, which shows their width and whether one was negative.
    pub words: i64,
    /// The widths of the integers among its first two operands, and among its results.
    pub operand_widths: [Width; 2],
    pub result_width: Width,
    pub divisors: Divisors,
    /// The layout that the innermost array of its access last had, and whether its last index was ever past the end.
    pub layout: Option<Layout>,
    pub has_passed_end: bool,
    /// How often it ran, and how often of those it jumped or gave `true`. Both stop when the first is full.
    pub visits: u16,
    pub jumps: u16,
    pub predictor: Predictor,
}

/// The size of some integers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Width {
    /// The length of the longest magnitude. It stops at 255.
    pub bits: u8,
    /// Whether any was negative.
    pub is_negative: bool,
}

impl Width {
    pub fn fits_word(self) -> bool {
        u32::from(self.bits) < i64::BITS
    }
}

impl BitOr for Width {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { bits: self.bits.max(other.bits), is_negative: self.is_negative || other.is_negative }
    }
}

/// What a division has divided by.
#[derive(Clone, Copy, Debug, Default)]
pub struct Divisors {
    /// How often the divisor was another than the time before. It stops with the visits.
    pub changes: u16,
    /// This is a hash of the last one.
    last: u16,
    powers: Powers,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Powers {
    #[default]
    Unseen,
    Exponent(u8),
    Other,
}

impl Divisors {
    /// The exponent, if all were the same power of two, and that is at most 2¹²⁸.
    pub fn power_of_two(self) -> Option<u32> {
        if let Powers::Exponent(exponent) = self.powers { Some(exponent.into()) } else { None }
    }
}

/// A small model of the processor's: it expects what followed the last four outcomes the last time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Predictor {
    history: u8,
    expectations: u16,
    pub misses: u16,
}

impl Predictor {
    /// Without those that it needs to learn an outcome that never changes.
    pub fn lasting_misses(self) -> u16 {
        self.misses.saturating_sub(u16::BITS.ilog2() as u16 + 1)
    }
}

impl Observed {
    pub fn has_met_big_integers(&self) -> bool {
        (self.operands | self.results).contains(Tag::Big)
    }

    fn note_divisor(&mut self, low_word: u64, exponent: Option<u32>, is_counted: bool) {
        let Divisors { changes, last, powers } = &mut self.divisors;
        let hash = (low_word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48) as u16;
        if std::mem::replace(last, hash) != hash && is_counted && (1..u16::MAX).contains(&self.visits) {
            *changes += 1;
        }
        let this = exponent.map_or(Powers::Other, |exponent| Powers::Exponent(exponent as u8));
        *powers = if *powers == Powers::Unseen || *powers == this { this } else { Powers::Other };
    }

    pub(crate) fn count_visit(&mut self, jumps: bool) {
        let Some(visits) = self.visits.checked_add(1) else { return };
        (self.visits, self.jumps) = (visits, self.jumps + u16::from(jumps));
        let Predictor { history, expectations, misses } = &mut self.predictor;
        let miss = (*expectations >> *history & 1) ^ u16::from(jumps);
        *expectations ^= miss << *history;
        *misses += miss;
        *history = (*history << 1 | u8::from(jumps)) % u16::BITS as u8;
    }
}

impl Machine<'_> {
    /// Notes the operands of the current operation, which is about to run.
    pub(super) fn note_operands(&mut self, operation: Operation, is_counted: bool) {
        for (index, operand) in operation.operands().enumerate() {
            let value = self.value(operand);
            let width = self.width(value, operand.slot().map_or(0, |slot| self.address(slot)));
            let observed = &mut self.profile[self.pc as usize];
            observed.operands = observed.operands.with(value.tag);
            observed.words |= value.word;
            observed.operand_widths[index] = observed.operand_widths[index] | width;
        }
        if let Some((access, first)) = operation.access() {
            self.note_access(access, first, matches!(operation, Operation::Length { .. }));
        }
        if let Operation::Binary { operator, right, .. } = operation
            && operator.divides()
        {
            let Value { tag, word } = self.value(right);
            let (low_word, exponent) = match right.slot().map(|slot| self.address(slot)) {
                Some(address) if tag == Tag::Big => (
                    self.wide_at(address).map_or(0, |(_, magnitude)| magnitude as u64),
                    self.power_of_two_at(address),
                ),
                _ => (word as u64, word.checked_ilog2().filter(|_| word.count_ones() == 1)),
            };
            self.profile[self.pc as usize].note_divisor(low_word, exponent, is_counted);
        }
    }

    /// An access that is about to be stuck notes nothing.
    fn note_access(&mut self, access: Access, first: Slot, ends_at_array: bool) -> Option<()> {
        let address = self.holder_address(access.holder);
        let index = |slot| {
            Some(self.value(Operand::Slot(slot))).filter(|it| it.tag == Tag::Small).map(|it| it.word as usize)
        };
        let outermost =
            (self.memory.slots[address].tag == Tag::Array).then(|| self.memory.arrays.get(address))?;
        let last = first + access.indices - u32::from(!ends_at_array);
        let array = (first..last).try_fold(outermost, |array, slot| array.row(index(slot)?))?;
        let is_past_end = !ends_at_array && index(last).is_none_or(|index| index >= array.length());
        let observed = &mut self.profile[self.pc as usize];
        observed.layout = Some(array.layout());
        observed.has_passed_end |= is_past_end;
        Some(())
    }

    /// Notes the value at the address as a result of the operation at `pc`.
    pub fn note_result(&mut self, pc: Pc, address: usize) {
        let value = self.memory.slots[address];
        let width = self.width(value, address);
        let observed = &mut self.profile[pc as usize];
        observed.results = observed.results.with(value.tag);
        observed.result_width = observed.result_width | width;
    }

    /// Only a big integer needs its address. Other values than integers have no width.
    #[inline]
    fn width(&self, Value { tag, word }: Value, address: usize) -> Width {
        let (bits, is_negative) = if tag == Tag::Big {
            let integer = self.memory.digits(address).integer.view();
            (integer.bits(), integer.is_negative())
        } else if tag == Tag::Small {
            (bits_of_word(word), word < 0)
        } else {
            (0, false)
        };
        Width { bits: bits.try_into().unwrap_or(u8::MAX), is_negative }
    }

    /// Counts each instruction that was reached, once.
    pub(crate) fn count_instructions(&self, statistics: &mut Statistics) {
        let origins = &self.code.origins;
        for (pc, origin) in origins.iter().enumerate().filter(|&(pc, _)| self.profile[pc].visits > 0) {
            let instructions = &self.program.function(origin.function).instructions;
            // An operation also stands for the pushes and stores that were absorbed since the one before it.
            let previous = origins[..pc].last().filter(|previous| previous.function == origin.function);
            let since = previous.map_or(0, |previous| previous.instruction + 1);
            let absorbed = (since..=origin.instruction).rev().map(|index| instructions[index as usize]);
            let reached =
                |&(back, instruction): &(usize, Instruction)| back == 0 || instruction.falls_through();
            for (_, instruction) in absorbed.enumerate().take_while(reached) {
                statistics.add(Topic::Instruction, instruction.mnemonic(), 1);
            }
        }
    }
}
