//! Lets native code be stopped from another thread, although it does not poll while nobody asks.
//!
//! The flag is raised while the run's cancellation is, and while an alarm rings.
//!
//! A loop's head starts with a poll of the flag, but the jumps to the head are redirected to just after the
//! poll. They are turned back while the flag is raised. Either way the code is right, since a poll changes nothing
//! that is used later, and each jump changes in one byte, which a processor cannot see half written. Where a jump is
//! not redirected, its loop just polls.
//!
//! A callee has no poll. A cancellation lowers the limit on frames, which its prologue checks anyway.

use std::ops::Range;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

use cranelift_codegen::CompiledCode;
use mentre_outcome::{Cancellation, FlagListener};
use region::Protection;

/// What the native code of one run shares with the threads that may cancel it.
#[derive(Debug, Default)]
pub struct Tripwires {
    /// The address of the highest frame that may make calls.
    limit: AtomicUsize,
    /// This and the next change only under the lock.
    flag: AtomicBool,
    /// A bit for each [`Bell`].
    ringing: AtomicU8,
    code: Mutex<Code>,
}

/// What an alarm rings for. Native code then leaves at the head of any loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bell {
    /// It stops calls too, since a tail recursion may be skipped.
    Look = 1,
    Spreading = 2,
}

#[derive(Debug, Default)]
struct Code {
    is_cancelling: bool,
    /// Each unit's addresses, with its jumps to polls.
    units: Vec<(Range<usize>, Vec<Bypass>)>,
}

/// A jump to a poll, which can be made to pass it by. The offsets count from the start of the unit.
#[derive(Clone, Debug)]
pub struct Bypass {
    pub poll: Range<u32>,
    /// Where the lowest byte of the jump's distance is.
    at: usize,
    to_poll: u8,
    past_poll: u8,
}

impl Tripwires {
    pub(super) fn limit_address(&self) -> i64 {
        self.limit.as_ptr().expose_provenance() as i64
    }

    pub fn flag_address(&self) -> i64 {
        self.flag.as_ptr().expose_provenance() as i64
    }

    pub fn set_ringing(&self, bell: Bell, is_ringing: bool) {
        let code = self.code();
        let others = self.ringing.load(SeqCst) & !(bell as u8);
        self.ringing.store(others | if is_ringing { bell as u8 } else { 0 }, SeqCst);
        if is_ringing && bell == Bell::Look {
            self.limit.store(0, SeqCst);
        }
        self.update_flag(&code);
    }

    #[inline]
    pub fn is_ringing(&self, bell: Bell) -> bool {
        self.ringing.load(SeqCst) & bell as u8 != 0
    }

    fn update_flag(&self, code: &Code) {
        let is_raised = code.is_cancelling || self.ringing.load(SeqCst) != 0;
        if self.flag.swap(is_raised, SeqCst) != is_raised {
            for (unit, bypasses) in &code.units {
                // SAFETY: `add_unit` has been promised this, and the lock keeps `forget_units` waiting.
                unsafe { redirect(unit, bypasses, is_raised) };
            }
        }
    }

    #[inline]
    pub(super) fn set_limit(&self, limit: usize, cancellation: Option<&Cancellation>) {
        self.limit.store(limit, SeqCst);
        // The store may have undone that of `follow` or of `set_ringing`.
        if self.is_ringing(Bell::Look)
            || cancellation.is_some_and(|cancellation| cancellation.flag().load(SeqCst) != 0)
        {
            self.limit.store(0, SeqCst);
        }
    }

    /// # Safety
    /// The unit must be the executable code in which the bypasses were found, on pages of its own, and stay mapped
    /// until `forget_units`.
    pub(super) unsafe fn add_unit(&self, unit: Range<usize>, bypasses: Vec<Bypass>) {
        if bypasses.is_empty() {
            return;
        }
        let mut code = self.code();
        // SAFETY: The caller vouches for the unit.
        if unsafe { redirect(&unit, &bypasses, self.flag.load(SeqCst)) } {
            code.units.push((unit, bypasses));
        }
    }

    pub(super) fn forget_units(&self) {
        self.code().units.clear();
    }

    fn code(&self) -> MutexGuard<'_, Code> {
        self.code.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl FlagListener for Tripwires {
    fn follow(&self, is_raised: bool) {
        if is_raised {
            self.limit.store(0, SeqCst);
        }
        let mut code = self.code();
        code.is_cancelling = is_raised;
        self.update_flag(&code);
    }
}

/// Gives false if the system does not let running code be written.
///
/// # Safety
/// As for [`Tripwires::add_unit`].
unsafe fn redirect(unit: &Range<usize>, bypasses: &[Bypass], is_polling: bool) -> bool {
    let start = std::ptr::with_exposed_provenance_mut::<u8>(unit.start);
    // SAFETY: The pages hold only this unit, and stay executable throughout. Each byte lies in the unit, and only
    // processors read it meanwhile. Taking the right to write away again makes every core fetch the code anew.
    unsafe {
        if region::protect(start, unit.len(), Protection::READ_WRITE_EXECUTE).is_err() {
            return false;
        }
        for bypass in bypasses {
            let byte = if is_polling { bypass.to_poll } else { bypass.past_poll };
            AtomicU8::from_ptr(start.add(bypass.at)).store(byte, SeqCst);
        }
        _ = region::protect(start, unit.len(), Protection::READ_EXECUTE);
    }
    true
}

/// The jumps to blocks that hold nothing but a poll of the flag at this address.
///
/// They are found by decoding, since Cranelift's `bb_edges` mixes blocks up once cold ones have been moved.
#[cfg(target_arch = "x86_64")]
pub fn bypasses(compiled: &CompiledCode, flag: i64) -> Vec<Bypass> {
    use iced_x86::{Decoder, DecoderOptions, OpKind};

    const SHORTEST_NEAR_JUMP: usize = 5;
    let (bytes, starts) = (compiled.code_buffer(), &compiled.bb_starts);
    let blocks = starts.windows(2).map(|pair| pair[0]..pair[1]);
    let polls: hashbrown::HashMap<u64, Range<u32>> = blocks
        .filter(|block| {
            bytes.get(block.start as usize..block.end as usize).is_some_and(|it| is_poll(it, flag))
        })
        .map(|block| (block.start.into(), block))
        .collect();
    // Constants come only after the last block.
    let Some(&end) = starts.last().filter(|_| !polls.is_empty()) else { return Vec::new() };
    let bypass = |jump: iced_x86::Instruction| {
        if jump.op0_kind() != OpKind::NearBranch64 || jump.len() < SHORTEST_NEAR_JUMP {
            return None;
        }
        let poll = polls.get(&jump.near_branch64())?.clone();
        let at = jump.next_ip() as usize - size_of::<i32>();
        let past_poll = bytes[at].checked_add(poll.len().try_into().ok()?)?;
        Some(Bypass { poll, at, to_poll: bytes[at], past_poll })
    };
    let instructions = Decoder::new(64, &bytes[..end as usize], DecoderOptions::NONE).into_iter();
    instructions.take_while(|instruction| !instruction.is_invalid()).filter_map(bypass).collect()
}

#[cfg(not(target_arch = "x86_64"))]
pub fn bypasses(_: &CompiledCode, _: i64) -> Vec<Bypass> {
    Vec::new()
}

/// Whether these are just `mov r, flag; movzx s, byte [r]; test s, s; jnz`.
#[cfg(target_arch = "x86_64")]
fn is_poll(block: &[u8], flag: i64) -> bool {
    let rest = match (block, u32::try_from(flag)) {
        ([0x48 | 0x49, 0xb8..=0xbf, rest @ ..], _) => rest.strip_prefix(&flag.to_le_bytes()),
        ([0x41, 0xb8..=0xbf, rest @ ..] | [0xb8..=0xbf, rest @ ..], Ok(low)) => {
            rest.strip_prefix(&low.to_le_bytes())
        }
        _ => None,
    };
    let Some([0x48..=0x4f, 0x0f, 0xb6, operands, rest @ ..]) = rest else { return false };
    // As a base, `r12` takes one more byte, and so do `rbp` and `r13`.
    let further_bytes = usize::from(matches!(operands & 7, 4 | 5));
    matches!(
        rest.get(further_bytes..),
        Some([0x40..=0x47, 0x84, _, 0x0f, 0x85, _, _, _, _] | [0x84, _, 0x0f, 0x85, _, _, _, _])
    )
}
