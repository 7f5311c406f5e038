//! The interpreter's fast path. It handles words, and stops before anything else.

#![allow(unsafe_code)]

mod opcode;

use opcode::{Distance, Place, select_opcode};
pub(crate) use opcode::{Opcode, select_opcodes};

use crate::machine::{Caller, Halt, Machine};
use crate::{Operation, Operator, Pc, Tag, Value, on_words};

/// Why `interpret` came back before the end of the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// The ticks ran out, at the head of a loop or of a function.
    Tick,
    /// The next operation is marked.
    Mark,
}

impl Machine<'_> {
    /// Runs until the end or a pause.
    pub fn interpret(&mut self) -> Result<Pause, Halt> {
        loop {
            self.run_fast();
            let pc = self.pc;
            if self.ticks == 0 {
                return Ok(Pause::Tick);
            }
            if self.is_marked(pc) {
                return Ok(Pause::Mark);
            }
            self.step()?;
            if self.is_tick(pc) {
                self.ticks = self.ticks.saturating_sub(1);
                if self.ticks == 0 {
                    return Ok(Pause::Tick);
                }
            }
        }
    }

    /// Whether the operation at `pc`, which has just run, was a call or a jump backward.
    fn is_tick(&self, pc: Pc) -> bool {
        match self.code.operation(pc) {
            Operation::Call { .. } | Operation::CallClosure { .. } => true,
            operation => operation.target().is_some() && self.pc <= pc,
        }
    }

    /// Makes `interpret` pause before this operation, or no longer.
    pub fn set_mark(&mut self, pc: Pc, is_marked: bool) {
        self.opcodes[pc as usize] = if is_marked {
            Opcode::Marked
        } else {
            select_opcode(self.code, pc, self.settings.limits.admit_every_word())
        };
    }

    pub fn is_marked(&self, pc: Pc) -> bool {
        matches!(self.opcodes[pc as usize], Opcode::Marked)
    }

    /// Stops when the ticks run out, at a mark, or before an operation that is for `execute`. It does not say
    /// which, since every opcode would then have to set the answer before its checks.
    #[inline(never)]
    fn run_fast(&mut self) {
        let opcodes = self.opcodes.as_ptr();
        let memory = self.memory.slots.as_mut_ptr();
        let slots = self.memory.slots.len();
        let most_callers = usize::try_from(self.settings.limits.depth).unwrap_or(usize::MAX);
        let most_callers = most_callers.min(self.callers.capacity());
        let mut ticks = self.ticks.max(1);

        // SAFETY: The verifier has checked that control stays within a function, and that slots and globals
        // lie within their frames. `check_frame` and the `Call` arm check that frames lie within the memory,
        // which does not move here. Addresses that the program computes are checked where they are used.
        unsafe {
            // The loop is a fifth slower if its dispatch straddles two cache lines. With this, changes
            // elsewhere in the program cannot move it there.
            #[cfg(target_arch = "x86_64")]
            std::arch::asm!(".p2align 6", options(nomem, nostack, preserves_flags));
            let mut next = opcodes.add(self.pc as usize);
            let mut frame = memory.add(self.frame);
            'run: loop {
                macro_rules! at {
                    ($place:expr) => {
                        at!(frame, $place)
                    };
                    ($base:expr, $place:expr) => {{
                        let Place(bytes) = $place;
                        $base.byte_add(bytes as usize)
                    }};
                }
                macro_rules! require {
                    ($holds:expr) => {
                        if !$holds {
                            std::hint::cold_path();
                            break 'run;
                        }
                    };
                }
                macro_rules! word {
                    ($place:expr) => {{
                        require!((*at!($place)).tag == Tag::Small);
                        (*at!($place)).word
                    }};
                }
                macro_rules! set {
                    ($to:expr, $value:expr) => {{
                        let Some(Value { word, tag }) = $value else {
                            std::hint::cold_path();
                            break 'run;
                        };
                        let to: *mut Value = $to;
                        (*to).word = word;
                        (*to).tag = tag;
                    }};
                }
                macro_rules! copy {
                    ($to:expr, $from:expr) => {{
                        let from: *mut Value = $from;
                        let (word, tag) = ((*from).word, (*from).tag);
                        set!($to, (tag != Tag::Big).then_some(Value { word, tag }))
                    }};
                }
                macro_rules! pointee {
                    ($word:expr) => {{
                        let address = $word as usize;
                        require!(address < slots);
                        memory.add(address)
                    }};
                }
                macro_rules! compute {
                    ($operator:ident, $to:expr, $left:expr, $right:expr) => {
                        set!(at!($to), on_words(Operator::$operator, $left, $right))
                    };
                }
                macro_rules! tick {
                    () => {{
                        ticks -= 1;
                        if ticks == 0 {
                            std::hint::cold_path();
                            break 'run;
                        }
                    }};
                }
                macro_rules! jump_if {
                    ($taken:expr, $distance:expr) => {
                        if $taken {
                            let Distance(bytes) = $distance;
                            next = next.byte_offset(bytes as isize);
                            if bytes <= 0 { tick!() }
                            // As a conditional move, the jump would make every opcode wait for the comparison.
                            std::hint::black_box(());
                            continue;
                        }
                    };
                }
                macro_rules! leave {
                    ($result:expr) => {{
                        let Some(&caller) = self.callers.last() else { break 'run };
                        $result;
                        self.callers.pop();
                        next = opcodes.add(caller.resume as usize);
                        frame = memory.add(caller.frame as usize);
                        continue;
                    }};
                }
                match *next {
                    Opcode::General | Opcode::Marked => break,
                    Opcode::Skip => {}
                    Opcode::Move(to, from) => copy!(at!(to), at!(from)),
                    Opcode::Set(tag, to, word) => set!(at!(to), Some(Value { word, tag })),
                    Opcode::LoadGlobal(to, from) => copy!(at!(to), at!(memory, from)),
                    Opcode::StoreGlobal(to, from) => copy!(at!(memory, to), at!(from)),
                    Opcode::SetGlobal(tag, to, word) => set!(at!(memory, to), Some(Value { word, tag })),
                    Opcode::Address(to, hops, slot) => {
                        let mut outer = frame;
                        for _ in 0..hops {
                            outer = pointee!((*outer).word);
                        }
                        set!(
                            at!(to),
                            Some(Value::address(outer.offset_from_unsigned(memory) + slot as usize))
                        );
                    }
                    Opcode::Fetch(to, from) if (*at!(from)).tag == Tag::Address => {
                        copy!(at!(to), pointee!((*at!(from)).word));
                    }
                    Opcode::Fetch(to, from) => copy!(at!(to), at!(from)),
                    Opcode::StoreAt(address, from) => copy!(pointee!((*at!(address)).word), at!(from)),

                    Opcode::Add(to, a, b) => compute!(Add, to, word!(a), word!(b)),
                    Opcode::Subtract(to, a, b) => compute!(Subtract, to, word!(a), word!(b)),
                    Opcode::NaturalSubtract(to, a, b) => compute!(NaturalSubtract, to, word!(a), word!(b)),
                    Opcode::Multiply(to, a, b) => compute!(Multiply, to, word!(a), word!(b)),
                    Opcode::Divide(to, a, b) => compute!(Divide, to, word!(a), word!(b)),
                    Opcode::Remainder(to, a, b) => compute!(Remainder, to, word!(a), word!(b)),
                    Opcode::AddConstant(to, a, b) => compute!(Add, to, word!(a), b.into()),
                    Opcode::SubtractFromConstant(to, a, b) => compute!(Subtract, to, b.into(), word!(a)),
                    Opcode::NaturalSubtractConstant(to, a, b) => {
                        compute!(NaturalSubtract, to, word!(a), b.into())
                    }
                    Opcode::MultiplyConstant(to, a, b) => compute!(Multiply, to, word!(a), b.into()),
                    Opcode::DivideConstant(to, a, b) => compute!(Divide, to, word!(a), b.into()),
                    Opcode::RemainderConstant(to, a, b) => compute!(Remainder, to, word!(a), b.into()),
                    Opcode::DividePower(to, a, power) => {
                        set!(at!(to), Some(Value::small(toward_zero(word!(a), power) >> power)));
                    }
                    Opcode::RemainderPower(to, a, power) => {
                        let dividend = word!(a);
                        set!(
                            at!(to),
                            Some(Value::small(dividend - (toward_zero(dividend, power) & (-1 << power))))
                        );
                    }
                    Opcode::Binary(operator, tag, to, a, b) => {
                        require!((*at!(a)).tag == tag && (*at!(b)).tag == tag);
                        set!(at!(to), on_words(operator, (*at!(a)).word, (*at!(b)).word));
                    }
                    Opcode::BinaryConstant(operator, to, a, b) => {
                        set!(at!(to), on_words(operator, word!(a), b.into()))
                    }
                    Opcode::Not(to, from) => {
                        require!((*at!(from)).tag == Tag::Truth);
                        set!(at!(to), Some(Value::truth((*at!(from)).word == 0)));
                    }

                    Opcode::Require(tags, value) => require!(tags.contains((*at!(value)).tag)),
                    Opcode::Jump(distance) => jump_if!(true, distance),
                    Opcode::JumpIf(sense, condition, distance) => {
                        require!((*at!(condition)).tag == Tag::Truth);
                        jump_if!((*at!(condition)).word == i64::from(sense), distance);
                    }
                    Opcode::JumpUnless(tags, value, distance) => {
                        jump_if!(!tags.contains((*at!(value)).tag), distance)
                    }
                    Opcode::IfLess(a, b, distance) => jump_if!(word!(a) < word!(b), distance),
                    Opcode::IfLessOrEqual(a, b, distance) => jump_if!(word!(a) <= word!(b), distance),
                    Opcode::IfEqual(a, b, distance) => jump_if!(word!(a) == word!(b), distance),
                    Opcode::IfNotEqual(a, b, distance) => jump_if!(word!(a) != word!(b), distance),
                    Opcode::IfLessConstant(a, b, distance) => jump_if!(word!(a) < b.into(), distance),
                    Opcode::IfGreaterConstant(a, b, distance) => jump_if!(word!(a) > b.into(), distance),
                    Opcode::IfEqualConstant(a, b, distance) => jump_if!(word!(a) == i64::from(b), distance),
                    Opcode::IfNotEqualConstant(a, b, distance) => {
                        jump_if!(word!(a) != i64::from(b), distance)
                    }
                    Opcode::Call(start, Place(end), Distance(bytes)) => {
                        let (depth, address) = (self.callers.len(), frame.offset_from_unsigned(memory));
                        require!(
                            depth < most_callers && address + end as usize / size_of::<Value>() <= slots
                        );
                        let caller = Caller {
                            resume: next.offset_from_unsigned(opcodes) as Pc + 1,
                            frame: address as u32,
                        };
                        self.callers.as_mut_ptr().add(depth).write(caller);
                        self.callers.set_len(depth + 1);
                        frame = at!(start);
                        next = next.byte_offset(bytes as isize);
                        tick!();
                        continue;
                    }
                    Opcode::Return => leave!({}),
                    Opcode::ReturnSlot(result) => leave!(copy!(frame, at!(result))),
                    Opcode::Spend => {
                        require!(self.fuel > 0);
                        self.fuel -= 1;
                    }
                }
                next = next.add(1);
            }
            self.pc = next.offset_from_unsigned(opcodes) as Pc;
            self.frame = frame.offset_from_unsigned(memory);
            self.ticks = ticks;
        }
    }
}

/// Raises a negative dividend so that a shift, which rounds down, truncates.
#[inline(always)]
fn toward_zero(dividend: i64, power: u32) -> i64 {
    dividend + ((dividend >> 63) & !(-1 << power))
}
