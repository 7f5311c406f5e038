//! A short run on the VM's slow path, which fills the profile before a unit is compiled.

use std::cmp::Reverse;

use mentre_vm::{Halt, Machine, Pc, RegisterCode};

#[derive(Debug)]
pub struct ProfilingRun {
    /// The hot operation at which it started.
    pub entry: Pc,
    operations_left: u32,
    /// The outermost loop so far, by the calls that were left there and by its head.
    outermost: Option<(Reverse<u64>, Pc)>,
    rounds: u32,
}

impl ProfilingRun {
    pub fn new(entry: Pc, operations: u32) -> Self {
        Self { entry, operations_left: operations, outermost: None, rounds: 0 }
    }

    /// Goes on up to its end or to a mark, and tells whether it has ended.
    pub fn go_on(&mut self, machine: &mut Machine, code: &RegisterCode) -> Result<bool, Halt> {
        while self.operations_left > 0 {
            let pc = machine.pc();
            self.operations_left -= 1;
            if machine.is_marked(pc) {
                return Ok(false);
            }
            machine.step()?;
            if machine.pc() <= pc && code.operation(pc).target().is_some() {
                self.note_round(machine);
            }
        }
        Ok(true)
    }

    /// The head of the outermost loop that has come round, and how often it has.
    pub fn outermost_loop(&self) -> Option<(Pc, u32)> {
        self.outermost.map(|(_, head)| (head, self.rounds))
    }

    fn note_round(&mut self, machine: &Machine) {
        let head = (Reverse(machine.calls_left()), machine.pc());
        if self.outermost.is_none_or(|outermost| head < outermost) {
            (self.outermost, self.rounds) = (Some(head), 0);
        }
        self.rounds += u32::from(self.outermost == Some(head));
    }
}
