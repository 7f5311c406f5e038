//! What native code reads and calls while it runs.

use std::panic::{AssertUnwindSafe, catch_unwind};

use mentre_vm::{Executed, Failure, Flow, Machine, Pc, Value};

use crate::ir::SCRATCH_WORDS;
use crate::reciprocal::{CACHED_RECIPROCALS, Reciprocal};

/// The addresses that all the code of one run has built in.
#[derive(Clone, Copy, Debug)]
pub struct Linkage {
    pub runtime: i64,
    pub code_table: i64,
    pub parameters_table: i64,
    /// The word that holds the address of the highest frame that may make calls.
    pub limit: i64,
    /// The byte that loops poll.
    pub flag: i64,
    /// The code through which seldom calls go, once a unit has needed it.
    pub trampoline: Option<i64>,
}

/// Native code has the address of this built in, and reads the first six fields.
#[repr(C)]
pub struct Runtime {
    /// The machine's slots. They do not move while native code runs.
    pub memory: *mut Value,
    pub fuel: u64,
    /// The rounds that watched units may make before the next look.
    pub ticks: u64,
    pub machine: *mut Machine<'static>,
    pub scratch: [u64; SCRATCH_WORDS],
    pub reciprocals: [Reciprocal; CACHED_RECIPROCALS as usize],
    /// For each of those, the last divisor that was missing, and how often in a row.
    pub reciprocal_misses: [(u64, u8); CACHED_RECIPROCALS as usize],
    /// The number of each exit taken with its unit's frame, innermost first. Its capacity is
    /// reserved beforehand, since running out of memory within native code could not be reported.
    pub exits: Vec<(u32, u32)>,
    pub failure: Option<Failure>,
}

impl Default for Runtime {
    fn default() -> Self {
        let memory = std::ptr::null_mut();
        Self {
            memory,
            fuel: 0,
            ticks: 0,
            scratch: [0; _],
            reciprocals: [Reciprocal::default(); _],
            reciprocal_misses: [(0, 0); _],
            machine: std::ptr::null_mut(),
            exits: Vec::new(),
            failure: None,
        }
    }
}

impl Runtime {
    fn address(&self, frame: *mut Value) -> usize {
        (frame.addr() - self.memory.addr()) / size_of::<Value>()
    }

    pub extern "C" fn record_exit(&mut self, frame: *mut Value, exit: u64) {
        self.exits.push((exit as u32, self.address(frame) as u32));
    }

    /// # Safety
    /// `machine` must be set, and not be in use.
    pub unsafe extern "C" fn execute(&mut self, frame: *mut Value, pc: u64) -> Executed {
        // Boxing has run out of memory, and has lost a value.
        if self.failure.is_some() {
            return Executed::Halted;
        }
        // SAFETY: `Backend::run` sets it from its exclusive reference, which it leaves alone meanwhile.
        let machine = unsafe { &mut *self.machine };
        let frame = self.address(frame);
        machine.fuel = self.fuel;
        let executed = catch_unwind(AssertUnwindSafe(|| {
            machine.resume_at(pc as Pc, frame);
            Ok(match machine.execute()? {
                Flow::Jump(_) => Executed::Jumps,
                Flow::Choose(_) if machine.choose() => Executed::Jumps,
                // Native code does the returning itself, and runs only while no `par` does.
                Flow::Next | Flow::Choose(_) | Flow::Return | Flow::Yield => Executed::GoesOn,
                Flow::Call { .. } | Flow::Fork { .. } => unreachable!("the VM is never entered recursively"),
            })
        }));
        self.fuel = machine.fuel;
        self.failure = Some(match executed {
            Ok(Ok(executed)) => return executed,
            Ok(Err(halt)) => Failure::Halt(halt),
            Err(panic) => Failure::Panic(panic),
        });
        Executed::Halted
    }
}
