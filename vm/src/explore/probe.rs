//! Finds out early that a search cannot be complete.
//!
//! A *probe* follows one computation from the start, which is some ten times as quick as searching, since it keeps
//! hardly any configuration. If it exceeds a limit, or passes more configurations than the search may keep, so would
//! the search.

use mentre_outcome::{InputItem, Limit, Settings, Status};

use super::Cut;
use super::budget::Budget;
use super::encoding::Encoder;
use super::interner::ByteInterner;
use super::stepper::{Step, Stepper};
use super::transcript::Transcript;
use crate::{Halt, Machine, Verified};

/// A probe gives up if its tables grow faster than this, as they do when integers get ever longer.
const BYTES_PER_STEP: u64 = 1 << 10;
const BYTES_AT_FIRST: u64 = 1 << 24;
/// With more segments than this, a configuration is too long to be compared or searched through at each step.
const MOST_SEGMENTS: usize = 32;

/// Which thread moves, and which operand of an `or` is taken. It depends on the configuration alone, so a computation
/// that comes to a configuration again goes round for ever.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Policy {
    Leftmost,
    Rightmost,
}

/// Gives what would cut the search, if a probe finds it within `room` bytes.
pub(super) fn foresee_cut(
    program: &Verified,
    settings: &Settings,
    input: &[InputItem],
    room: u64,
) -> Option<Cut> {
    [Policy::Rightmost, Policy::Leftmost].into_iter().find_map(|policy| {
        let budget = &Budget::new(room);
        let transcript = &Transcript::new(input, budget);
        let mut console = transcript;
        let mut stepper =
            Stepper::new(Machine::new(program, settings, &mut console), transcript, budget).ok()?;
        match follow(&mut stepper, policy, budget).map_err(|halt| *halt.0) {
            Ok(has_too_many) => has_too_many.then_some(Cut(None)),
            Err(Status::Limit(limit @ (Limit::CallDepth | Limit::IntegerSize))) => Some(limit.into()),
            Err(_) => None,
        }
    })
}

/// Tells whether the computation is shown to pass more configurations than the search may keep.
///
/// One configuration in each stride is kept. If the computation has come round by some step, the stride of
/// configurations from there on repeats an earlier stretch of that length, and so includes one that was kept.
fn follow(stepper: &mut Stepper, policy: Policy, budget: &Budget) -> Result<bool, Halt> {
    let (settings, stride) = (stepper.machine.settings, stepper.machine.program.bounds().probe_stride);
    let most_states = settings.limits.states;
    let (mut kept, mut encoder, mut has_kept_all) = (ByteInterner::default(), Encoder::default(), true);
    stepper.start()?;
    for step in 0..most_states.saturating_add(stride) {
        let is_narrow = stepper.configuration.segments.len() <= MOST_SEGMENTS;
        let is_kept = step & (stride - 1) == 0;
        if is_kept || step >= most_states {
            has_kept_all &= is_narrow;
            if has_kept_all {
                encoder.0.clear();
                stepper.configuration.encode(&mut encoder, budget)?;
                let Err(missing) = kept.find(&encoder.0) else { return Ok(false) };
                if is_kept {
                    kept.add(missing, budget)?;
                }
            }
        }
        if budget.held() > BYTES_AT_FIRST.saturating_add(BYTES_PER_STEP.saturating_mul(step)) {
            return Ok(false);
        }
        stepper.machine.check_cancellation()?;
        let mut segments = stepper.configuration.segments.iter();
        let index = match policy {
            Policy::Leftmost if !is_narrow => None,
            Policy::Leftmost => segments.position(|segment| segment.thread().is_some()),
            Policy::Rightmost => segments.rposition(|segment| segment.thread().is_some()),
        };
        let Some(index) = index else { return Ok(false) };
        if let Step::Blocked(_) = stepper.step(index, policy == Policy::Rightmost)? {
            return Ok(false);
        }
    }
    Ok(has_kept_all)
}
