//! The work and the memory that the closed forms of one program may take.
//!
//! Nothing tells before the run how long a loop is. So the work is in proportion to the program's length, with
//! a fixed share besides for the few loops whose formulas are long.

use mentre_accelerate::SolverBudget;
use mentre_outcome::Limits;
use mentre_vm::Bytecode;

use super::Loop;
use crate::Bounds;

/// The system is asked for room each time that the closed forms have grown by so many bytes.
const BATCH_BYTES: u64 = 1 << 20;
/// This covers the polynomials that come and go while one loop is solved.
const SCRATCH_BYTES: u64 = 16 << 20;
/// This covers what is made of an instruction later: the verifier's tables, the register form and the profile.
const LATER_BYTES_PER_INSTRUCTION: u64 = 256;
/// This covers a summary's own record and its trigger, in all the forms that those take.
const BYTES_PER_PATH: u64 = 512 + 16 * LATER_BYTES_PER_INSTRUCTION;

pub(super) struct ProgramBudget<'a> {
    bounds: &'a Bounds,
    shared_work: u64,
    bytes_left: u64,
    /// What is left of the batch that the system has last been asked for.
    granted_bytes: u64,
    /// The bytes that have to stay free for the rest of the compilation.
    later_bytes: u64,
}

impl<'a> ProgramBudget<'a> {
    pub fn new(bytecode: &Bytecode, limits: Limits, bounds: &'a Bounds) -> Self {
        let instructions: usize = bytecode.functions.iter().map(|function| function.instructions.len()).sum();
        Self {
            bounds,
            shared_work: bounds.shared_work,
            bytes_left: bounds.summary_bytes.min(limits.memory / 4),
            granted_bytes: BATCH_BYTES,
            later_bytes: instructions as u64 * LATER_BYTES_PER_INSTRUCTION,
        }
    }

    /// Lets `solve` work on a loop of so many instructions. It gives `None` if there is no room for the result.
    pub fn spend_on(
        &mut self,
        instructions: usize,
        solve: impl FnOnce(&SolverBudget) -> Loop,
    ) -> Option<Loop> {
        if self.bytes_left == 0 {
            return None;
        }
        let own_work = self.bounds.work_per_instruction * instructions.min(self.bounds.steps) as u64;
        let work = own_work + self.shared_work / 2;
        let budget = SolverBudget::new(self.bounds.solver, work);
        let solved = solve(&budget);
        self.shared_work -= (work - budget.work_left()).saturating_sub(own_work);

        let trigger_bytes = solved.paths.len() as u64 * BYTES_PER_PATH;
        let bytes = trigger_bytes + solved.paths.iter().map(|path| path.solution.bytes()).sum::<u64>();
        self.bytes_left = self.bytes_left.checked_sub(bytes)?;
        self.later_bytes += trigger_bytes;
        if bytes > self.granted_bytes {
            if !system_grants(self.later_bytes + BATCH_BYTES + SCRATCH_BYTES) {
                self.bytes_left = 0;
                return None;
            }
            self.granted_bytes = bytes + BATCH_BYTES;
        }
        self.granted_bytes -= bytes;
        Some(solved)
    }
}

/// The system may grant less than the limit on memory allows, as under `ulimit -v`.
fn system_grants(bytes: u64) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_granted = usize::try_from(bytes).is_ok_and(|bytes| trial.try_reserve_exact(bytes).is_ok());
    // The optimiser may otherwise drop an allocation that nothing uses, and take it to succeed.
    std::hint::black_box(&trial);
    is_granted
}
