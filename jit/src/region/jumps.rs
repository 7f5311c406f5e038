//! Which calls of a callee to itself its unit makes as jumps.

use mentre_vm::{Pc, Slot, Tag, Tags};

use super::request::{Request, Start};
use crate::ir::{Accumulator, SkippedCalls};
use crate::optimisation::Optimisation;
use crate::shape::{Shape, TailCall};

/// The marker is looked for among so many slots.
const MARKER_CANDIDATES: Slot = 4;

#[derive(Debug, Default)]
pub struct Jumps {
    pub calls: Vec<TailCall>,
    /// It is there if any of the calls leaves something pending.
    pub accumulator: Option<Accumulator>,
    pub marker: Option<Slot>,
}

impl Jumps {
    pub fn choose(request: &Request, shape: &Shape) -> Self {
        if matches!(request.start, Start::Osr(_)) || !request.options.enables(Optimisation::TailCalls) {
            return Self::default();
        }
        let mut calls: Vec<&TailCall> =
            shape.tail_calls.iter().filter(|call| may_jump(request, call)).collect();
        let accumulator_of = |call: &TailCall| call.pending.as_ref()?.accumulator;
        let busiest = calls.iter().filter(|call| accumulator_of(call).is_some());
        let busiest = busiest.max_by_key(|call| request.profile[call.pc as usize].visits);
        let accumulator = busiest.and_then(|call| accumulator_of(call)).unwrap_or(Accumulator::Sum);
        calls.retain(|call| accumulator_of(call).is_none_or(|own| own == accumulator));

        let is_like_first = |call: &&TailCall| call.pending.is_none() && call.frame == calls[0].frame;
        let mut marker = None;
        if calls.len() > 1 && !calls.iter().all(is_like_first) {
            let is_free =
                |slot, call: &TailCall| slot < call.frame && call.slots_needed().all(|it| it != slot);
            let served = |&slot: &Slot| calls.iter().filter(|call| is_free(slot, call)).count();
            marker = (0..MARKER_CANDIDATES).max_by_key(served).filter(|slot| served(slot) > 1);
            match marker {
                Some(slot) => calls.retain(|call| is_free(slot, call)),
                None => calls.truncate(1),
            }
        }
        Self {
            accumulator: calls.iter().any(|call| call.pending.is_some()).then_some(accumulator),
            calls: calls.into_iter().cloned().collect(),
            marker,
        }
    }

    pub fn index_of(&self, pc: Pc) -> Option<usize> {
        self.calls.binary_search_by_key(&pc, |call| call.pc).ok()
    }

    pub fn skipped_calls(&self) -> SkippedCalls {
        SkippedCalls {
            sites: self.calls.iter().map(|call| (call.pc, call.frame)).collect(),
            marker: self.marker,
        }
    }
}

/// An accumulator is a speculation that all results and operands are words.
fn may_jump(request: &Request, call: &TailCall) -> bool {
    let Some(pending) = &call.pending else { return true };
    let has_seen_only_words = |pc: Pc| {
        let observed = request.profile[pc as usize];
        Tags::NONE.with(Tag::Small).includes(observed.results) && !observed.has_met_big_integers()
    };
    request.options.enables(Optimisation::Accumulation)
        && request.allows_speculation()
        && !request.unit_history.has_failed_to_accumulate
        && has_seen_only_words(call.pc)
        && pending.operands.iter().all(|&(pc, _)| has_seen_only_words(pc))
}
