//! Tail calls that keep no frames, but count towards the limit on depth until their chain returns.

use mentre_outcome::Limit;

use super::machine::{Caller, Halt, Machine};
use crate::{Pc, Slot};

/// The calls that wait for a frame which stands for a chain of tail calls.
///
/// They are set aside, so that the fast path finds no caller for that frame and leaves its return to the slow path.
#[derive(Debug)]
pub(crate) struct Chain {
    callers: Vec<Caller>,
    elided_calls: u64,
}

impl Machine<'_> {
    /// Makes the tail call that is the next operation in the present frame. The caller of that must have made a tail
    /// call of the same kind.
    pub(crate) fn replace_call(&mut self, function: u32, frame: Slot) -> Result<(), Halt> {
        if self.calls_left() == 0 {
            return Err(Limit::CallDepth.into());
        }
        for slot in 0..self.program.function(function).parameters {
            self.memory.copy(self.address(slot), self.address(frame + slot), true);
        }
        self.elide_calls(1);
        let caller = self.chains.last_mut().and_then(|chain| chain.callers.last_mut());
        caller.expect("the present frame has a caller").resume = self.pc + 1;
        self.resume_at(self.code.body(function).operations.start, self.frame);
        Ok(())
    }

    /// Counts so many more calls as under way, until the present one returns.
    pub(crate) fn elide_calls(&mut self, calls: u64) {
        if calls == 0 {
            return;
        }
        if !self.callers.is_empty() {
            self.calls_in_chains += self.callers.len() as u64;
            self.chains.push(Chain { callers: std::mem::take(&mut self.callers), elided_calls: 0 });
        }
        self.chains.last_mut().expect("the present frame has a caller").elided_calls += calls;
        self.calls_in_chains += calls;
    }

    /// The present frame is about to return.
    pub(super) fn end_chain(&mut self) {
        if self.callers.is_empty()
            && let Some(Chain { callers, elided_calls }) = self.chains.pop()
        {
            self.calls_in_chains -= callers.len() as u64 + elided_calls;
            self.callers = callers;
        }
    }

    /// The calls that have frames and wait, the innermost first.
    pub(crate) fn waiting_calls(&self) -> impl Iterator<Item = Caller> {
        self.chains.iter().flat_map(|chain| &chain.callers).chain(&self.callers).rev().copied()
    }

    /// The same, the outermost first, each with the calls without frames that follow it.
    pub(crate) fn callers_with_gaps(&self) -> impl Iterator<Item = (Caller, u64)> {
        let chains = self.chains.iter().map(|chain| (&chain.callers, chain.elided_calls));
        chains.chain([(&self.callers, 0)]).flat_map(|(callers, elided)| {
            (1..)
                .zip(callers)
                .map(move |(count, &caller)| (caller, if count == callers.len() { elided } else { 0 }))
        })
    }

    /// Where control goes on when the present call returns.
    pub(crate) fn resume(&self) -> Option<Pc> {
        self.waiting_calls().next().map(|caller| caller.resume)
    }
}
