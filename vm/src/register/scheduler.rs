//! Runs a `par` to its end. Each step goes to a side drawn at random, so no side waits for ever.

use super::machine::{Halt, Machine};
use super::threads::{Moved, ROOT, Threads};

impl Machine<'_> {
    /// The current operation is the `Fork`, before and after.
    pub(crate) fn interleave(&mut self) -> Result<(), Halt> {
        let (pc, frame) = (self.pc, self.frame);
        let mut threads = Threads::default();
        threads.root_rests = true;
        threads.clear(self.address(self.code.body(self.code.function_at(pc)).frame_size));
        threads.spawn(None);
        (threads.all[ROOT].pc, threads.all[ROOT].frame) = (pc, frame);
        self.has_threads = true;
        threads.start(self, ROOT)?;

        let mut stuck = Vec::new();
        while !threads.ready.is_empty() {
            let id = threads.ready.swap_remove(self.random.usize(..threads.ready.len()));
            let jumps = self.choose();
            match threads.step(self, id, jumps)? {
                Moved::Yes => threads.ready.extend(stuck.drain(..).map(|(id, _)| id)),
                Moved::Stuck(halt) => stuck.push((id, halt)),
            }
        }
        let leftmost = threads.leftmost();
        if let Some((_, halt)) = stuck.into_iter().find(|&(id, _)| id == leftmost) {
            return Err(halt);
        }

        for (&cell, &binding) in self.program.bytecode().binding_cells.iter().zip(&threads.all[ROOT].bindings)
        {
            self.memory.slots[cell as usize] = binding;
        }
        (self.has_threads, self.memory.other_bytes) = (false, 0);
        self.resume_at(pc, frame);
        Ok(())
    }
}
