//! The fast path, which runs the quickened form. It handles machine words, also in arrays, and stops before anything else.

#![allow(unsafe_code)]

use super::array::Array;
use super::machine::{Caller, Machine};
use super::quickened::{Base, Distance, Quickened, SlotOffset};
use crate::{Operator, Pc, Tag, Value, on_words, words};

impl Machine<'_> {
    /// Stops when the ticks run out, at a mark, or before an operation that is for the slow path. It does not say
    /// which, since every entry would then have to set the answer before its checks.
    #[inline(never)]
    pub(crate) fn run_fast_path(&mut self) {
        let quickened = self.quickened.as_ptr();
        let memory = self.memory.slots.as_mut_ptr();
        let slots = self.memory.slots.len();
        let most_callers =
            usize::try_from(self.settings.limits.depth - self.calls_in_chains).unwrap_or(usize::MAX);
        let most_callers = most_callers.min(self.callers.capacity());
        let mut ticks = self.ticks.max(1);

        // SAFETY: Every access is within `quickened`, the slots or the capacity of `callers`, and none of them
        // moves here.
        // - The verifier has checked that control stays within its function, and that each slot and global that
        //   an operation names lies within its frame. The main function's frame lies at address 0.
        // - The frame and the `pc` at the start, and those of each caller, have been through `check_frame` or the check
        //   of the `Call` arm, so the frame lies within the slots and `pc` in a function of that size.
        // - `pointee!` checks each address that comes from a slot, links included. So an address that has outlived
        //   its frame, which nothing rules out, reaches a wrong slot but never leaves the memory.
        // - Only whole values with their tags are written, so every slot holds a valid `Value`.
        // - A slot with the tag `Array` has the address of an array that the table keeps alive, and an array keeps its
        //   rows alive. One is written only if its count, and that of each on the way, shows that nothing shares it.
        unsafe {
            // The loop is a fifth slower if its dispatch straddles two cache lines. With this, changes
            // elsewhere in the program cannot move it there.
            #[cfg(target_arch = "x86_64")]
            std::arch::asm!(".p2align 6", options(nomem, nostack, preserves_flags));
            let mut next = quickened.add(self.pc as usize);
            let mut frame = memory.add(self.frame);
            'run: loop {
                macro_rules! at {
                    ($offset:expr) => {
                        at!(frame, $offset)
                    };
                    ($base:expr, $offset:expr) => {{
                        let SlotOffset(bytes) = $offset;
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
                    ($offset:expr) => {{
                        require!((*at!($offset)).tag == Tag::Small);
                        (*at!($offset)).word
                    }};
                }
                macro_rules! some {
                    ($option:expr) => {{
                        let Some(it) = $option else {
                            std::hint::cold_path();
                            break 'run;
                        };
                        it
                    }};
                }
                macro_rules! set {
                    ($to:expr, $value:expr) => {{
                        let Value { word, tag } = some!($value);
                        let to: *mut Value = $to;
                        (*to).word = word;
                        (*to).tag = tag;
                    }};
                }
                macro_rules! copy {
                    ($to:expr, $from:expr) => {{
                        let from: *mut Value = $from;
                        let (word, tag) = ((*from).word, (*from).tag);
                        set!($to, tag.is_plain().then_some(Value { word, tag }))
                    }};
                }
                macro_rules! pointee {
                    ($word:expr) => {{
                        let address = $word as usize;
                        require!(address < slots);
                        memory.add(address)
                    }};
                }
                macro_rules! variable {
                    ($base:expr, $offset:expr) => {
                        match $base {
                            Base::Frame => at!($offset),
                            Base::Globals => at!(memory, $offset),
                            Base::Indirect => {
                                require!((*at!($offset)).tag == Tag::Address);
                                pointee!((*at!($offset)).word)
                            }
                        }
                    };
                }
                macro_rules! index {
                    ($first:expr, $position:expr) => {{
                        let index = at!($first).add($position as usize);
                        require!((*index).tag == Tag::Small);
                        usize::try_from((*index).word as u64).unwrap_or(usize::MAX)
                    }};
                }
                // Follows so many indices from a variable to an array. If that is to be written, none may be shared.
                macro_rules! row {
                    ($variable:expr, $first:expr, $indices:expr, $is_written:expr) => {{
                        let variable: *mut Value = $variable;
                        require!((*variable).tag == Tag::Array);
                        let mut word = (*variable).word;
                        for position in 0..$indices {
                            let array = &*std::ptr::with_exposed_provenance::<Array>(word as usize);
                            require!(!($is_written && array.is_shared()));
                            word = some!(array.row(index!($first, position))).word();
                        }
                        let array = std::ptr::with_exposed_provenance_mut::<Array>(word as usize);
                        require!(!($is_written && (*array).is_shared()));
                        array
                    }};
                }
                macro_rules! compute {
                    ($operator:ident, $to:expr, $left:expr, $right:expr) => {
                        set!(at!($to), on_words(Operator::$operator, $left, $right))
                    };
                }
                macro_rules! wrap {
                    ($bits:expr, $to:expr, $word:expr) => {
                        set!(at!($to), Some(Value::small(words::wrap($word, $bits.into()))))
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
                            if bytes <= 0 {
                                tick!()
                            }
                            // As a conditional move, the jump would make every entry wait for the comparison.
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
                        next = quickened.add(caller.resume as usize);
                        frame = memory.add(caller.frame as usize);
                        continue;
                    }};
                }
                match *next {
                    Quickened::Slow | Quickened::Marked => break,
                    Quickened::Skip => {}
                    Quickened::Move(to, from) => copy!(at!(to), at!(from)),
                    Quickened::Set(tag, to, word) => set!(at!(to), Some(Value { word, tag })),
                    Quickened::LoadGlobal(to, from) => copy!(at!(to), at!(memory, from)),
                    Quickened::StoreGlobal(to, from) => copy!(at!(memory, to), at!(from)),
                    Quickened::SetGlobal(tag, to, word) => set!(at!(memory, to), Some(Value { word, tag })),
                    Quickened::Address(to, hops, slot) => {
                        let mut outer = frame;
                        for _ in 0..hops {
                            outer = pointee!((*outer).word);
                        }
                        set!(
                            at!(to),
                            Some(Value::address(outer.offset_from_unsigned(memory) + slot as usize))
                        );
                    }
                    Quickened::Fetch(to, from) if (*at!(from)).tag == Tag::Address => {
                        copy!(at!(to), pointee!((*at!(from)).word));
                    }
                    Quickened::Fetch(to, from) => copy!(at!(to), at!(from)),
                    Quickened::StoreAt(address, from) => {
                        require!((*at!(address)).tag == Tag::Address);
                        copy!(pointee!((*at!(address)).word), at!(from));
                    }
                    Quickened::Replace(base, to, from) => {
                        let variable = variable!(base, to);
                        require!((*variable).tag != Tag::Array);
                        copy!(variable, at!(from));
                    }
                    Quickened::ReplaceConstant(base, tag, to, word) => {
                        let variable = variable!(base, to);
                        require!((*variable).tag != Tag::Array);
                        set!(variable, Some(Value { word, tag }));
                    }
                    Quickened::Element(base, indices, to, holder, first) => {
                        let array = row!(variable!(base, holder), first, indices - 1, false);
                        set!(at!(to), (*array).plain(index!(first, indices - 1)));
                    }
                    Quickened::StoreElement(base, indices, from, holder, first) => {
                        let array = row!(variable!(base, holder), first, indices - 1, true);
                        some!((*array).set_plain(index!(first, indices - 1), *at!(from)));
                    }
                    Quickened::Length(base, indices, to, holder, first) => {
                        let array = row!(variable!(base, holder), first, indices, false);
                        set!(at!(to), Some(Value::small((*array).length() as i64)));
                    }

                    Quickened::Add(to, a, b) => compute!(Add, to, word!(a), word!(b)),
                    Quickened::Subtract(to, a, b) => compute!(Subtract, to, word!(a), word!(b)),
                    Quickened::NaturalSubtract(to, a, b) => compute!(NaturalSubtract, to, word!(a), word!(b)),
                    Quickened::Multiply(to, a, b) => compute!(Multiply, to, word!(a), word!(b)),
                    Quickened::Divide(to, a, b) => compute!(Divide, to, word!(a), word!(b)),
                    Quickened::Remainder(to, a, b) => compute!(Remainder, to, word!(a), word!(b)),
                    Quickened::AddConstant(to, a, b) => compute!(Add, to, word!(a), b.into()),
                    Quickened::SubtractFromConstant(to, a, b) => compute!(Subtract, to, b.into(), word!(a)),
                    Quickened::NaturalSubtractConstant(to, a, b) => {
                        compute!(NaturalSubtract, to, word!(a), b.into())
                    }
                    Quickened::MultiplyConstant(to, a, b) => compute!(Multiply, to, word!(a), b.into()),
                    Quickened::DivideConstant(to, a, b) => compute!(Divide, to, word!(a), b.into()),
                    Quickened::RemainderConstant(to, a, b) => compute!(Remainder, to, word!(a), b.into()),
                    Quickened::DividePower(to, a, power) => {
                        set!(at!(to), Some(Value::small(toward_zero(word!(a), power) >> power)));
                    }
                    Quickened::RemainderPower(to, a, power) => {
                        let dividend = word!(a);
                        set!(
                            at!(to),
                            Some(Value::small(dividend - (toward_zero(dividend, power) & (-1 << power))))
                        );
                    }
                    Quickened::Shift(to, a, power) => set!(at!(to), Some(Value::small(word!(a) >> power))),
                    Quickened::Mask(to, a, power) => {
                        set!(at!(to), Some(Value::small(word!(a) & !(-1 << power))))
                    }
                    Quickened::Monus(to, a, b) => compute!(Monus, to, word!(a), word!(b)),
                    Quickened::MonusConstant(to, a, b) => compute!(Monus, to, word!(a), b.into()),
                    Quickened::WrappingAdd(bits, to, a, b) => {
                        wrap!(bits, to, word!(a).wrapping_add(word!(b)))
                    }
                    Quickened::WrappingSubtract(bits, to, a, b) => {
                        wrap!(bits, to, word!(a).wrapping_sub(word!(b)))
                    }
                    Quickened::WrappingMultiply(bits, to, a, b) => {
                        wrap!(bits, to, word!(a).wrapping_mul(word!(b)))
                    }
                    Quickened::WrappingAddConstant(bits, to, a, b) => {
                        wrap!(bits, to, word!(a).wrapping_add(b.into()))
                    }
                    Quickened::WrappingMultiplyConstant(bits, to, a, b) => {
                        wrap!(bits, to, word!(a).wrapping_mul(b.into()))
                    }
                    Quickened::Binary(operator, tag, to, a, b) => {
                        require!((*at!(a)).tag == tag && (*at!(b)).tag == tag);
                        set!(at!(to), on_words(operator, (*at!(a)).word, (*at!(b)).word));
                    }
                    Quickened::BinaryConstant(operator, to, a, b) => {
                        set!(at!(to), on_words(operator, word!(a), b.into()))
                    }
                    Quickened::BinaryWord(operator, is_left, to, a, b) => {
                        let a = word!(SlotOffset(a.into()));
                        let (left, right) = if is_left { (b, a) } else { (a, b) };
                        set!(at!(SlotOffset(to.into())), on_words(operator, left, right))
                    }
                    Quickened::Not(to, from) => {
                        require!((*at!(from)).tag == Tag::Truth);
                        set!(at!(to), Some(Value::truth((*at!(from)).word == 0)));
                    }

                    Quickened::Require(tags, value) => require!(tags.contains((*at!(value)).tag)),
                    Quickened::Jump(distance) => jump_if!(true, distance),
                    Quickened::JumpIf(sense, condition, distance) => {
                        require!((*at!(condition)).tag == Tag::Truth);
                        jump_if!((*at!(condition)).word == i64::from(sense), distance);
                    }
                    Quickened::JumpUnless(tags, value, distance) => {
                        jump_if!(!tags.contains((*at!(value)).tag), distance)
                    }
                    Quickened::IfLess(a, b, distance) => jump_if!(word!(a) < word!(b), distance),
                    Quickened::IfLessOrEqual(a, b, distance) => jump_if!(word!(a) <= word!(b), distance),
                    Quickened::IfEqual(a, b, distance) => jump_if!(word!(a) == word!(b), distance),
                    Quickened::IfNotEqual(a, b, distance) => jump_if!(word!(a) != word!(b), distance),
                    Quickened::IfLessConstant(a, b, distance) => jump_if!(word!(a) < b.into(), distance),
                    Quickened::IfGreaterConstant(a, b, distance) => jump_if!(word!(a) > b.into(), distance),
                    Quickened::IfEqualConstant(a, b, distance) => {
                        jump_if!(word!(a) == i64::from(b), distance)
                    }
                    Quickened::IfNotEqualConstant(a, b, distance) => {
                        jump_if!(word!(a) != i64::from(b), distance)
                    }
                    Quickened::Call(start, SlotOffset(end), Distance(bytes)) => {
                        let (depth, address) = (self.callers.len(), frame.offset_from_unsigned(memory));
                        require!(
                            depth < most_callers && address + end as usize / size_of::<Value>() <= slots
                        );
                        let caller = Caller {
                            resume: next.offset_from_unsigned(quickened) as Pc + 1,
                            frame: address as u32,
                        };
                        self.callers.as_mut_ptr().add(depth).write(caller);
                        self.callers.set_len(depth + 1);
                        frame = at!(start);
                        next = next.byte_offset(bytes as isize);
                        tick!();
                        continue;
                    }
                    Quickened::Return => leave!({}),
                    Quickened::ReturnSlot(result) => leave!(copy!(frame, at!(result))),
                    Quickened::Spend => {
                        require!(self.fuel > 0);
                        self.fuel -= 1;
                    }
                }
                next = next.add(1);
            }
            self.pc = next.offset_from_unsigned(quickened) as Pc;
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
