//! What `execute` has seen at each operation. The fast path notes nothing.

use mentre_outcome::{Statistics, Topic};

use crate::{Instruction, Machine, Tags};

#[derive(Clone, Copy, Debug, Default)]
pub struct Observed {
    /// The tags of its operands, and of the value that it wrote or that its callee returned.
    pub operands: Tags,
    pub results: Tags,
    /// The bitwise or of its operands' words, which shows their width and whether one was negative.
    pub words: i64,
    /// How often it ran, and how often of those it jumped or gave `true`. Both stop when the first is full.
    pub visits: u16,
    pub jumps: u16,
    pub predictor: Predictor,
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
