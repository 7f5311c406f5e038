//! Takes back a step that changed only slots, which is quicker than unpacking its configuration again.

use super::transcript::Transcript;
use crate::register::machine::Machine;
use crate::register::threads::{ThreadId, Threads};
use crate::{Pc, Tag, Value};

#[derive(Default)]
pub(super) struct Undo {
    slots: Vec<Value>,
    movers: Vec<(ThreadId, Pc)>,
    fuel: u64,
    words_read: usize,
    output_id: usize,
    /// Digits and each thread's bindings are not saved.
    is_whole: bool,
}

impl Undo {
    pub fn save(
        &mut self,
        machine: &Machine,
        threads: &mut Threads,
        movers: &[ThreadId],
        transcript: &Transcript,
    ) {
        machine.memory.slots[..threads.end].clone_into(&mut self.slots);
        self.movers.clear();
        self.movers.extend(movers.iter().map(|&id| (id, threads.all[id].pc)));
        (self.fuel, self.words_read, self.output_id) =
            (machine.fuel, transcript.words_read.get(), transcript.output_id.get());
        self.is_whole = machine.program.bytecode().binding_cells.is_empty()
            && self.slots.iter().all(|value| value.tag != Tag::Big);
        threads.have_frames_changed = false;
    }

    /// Tells whether it could.
    pub fn restore(&self, machine: &mut Machine, threads: &mut Threads, transcript: &Transcript) -> bool {
        if !self.is_whole || threads.have_frames_changed {
            return false;
        }
        machine.memory.slots[..self.slots.len()].copy_from_slice(&self.slots);
        self.movers.iter().for_each(|&(id, pc)| threads.all[id].pc = pc);
        threads.ready.clear();
        machine.fuel = self.fuel;
        transcript.words_read.set(self.words_read);
        transcript.output_id.set(self.output_id);
        true
    }
}
