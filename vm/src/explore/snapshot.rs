//! A configuration as a few bytes, the same wherever its frames happen to lie.
//!
//! Threads are written from the left, each with its frames from the outermost. An address is written as
//! it would be with the frames end to end in that order, which is how they are laid out again.

use dashu_int::IBig;

use super::transcript::Transcript;
use crate::register::machine::{Caller, Halt, Machine};
use crate::register::threads::{ROOT, ThreadId, Threads};
use crate::{Operation, Pc, Tag, Tags, Value};

/// A value's first byte is its tag, or this much more than a small natural number.
const FIRST_NATURAL: u8 = Tag::ALL.len() as u8;

#[derive(Default)]
pub(super) struct Packer {
    bytes: Vec<u8>,
    /// The frames written so far: where each lies, its size, and where it will lie.
    frames: Vec<(usize, usize, usize)>,
    waiting: Vec<Option<ThreadId>>,
    unread: Vec<Option<(ThreadId, usize)>>,
    /// After `unpack`, the threads that can be asked to move, from the left.
    pub movers: Vec<ThreadId>,
}

impl Packer {
    pub fn pack(&mut self, machine: &Machine, threads: &Threads, transcript: &Transcript) -> &[u8] {
        self.bytes.clear();
        self.frames.clear();
        self.number(machine.fuel);
        self.number(transcript.words_read.get() as u64);
        self.number(transcript.output_id.get() as u64);
        self.waiting.push(Some(ROOT));
        while let Some(side) = self.waiting.pop() {
            let Some(thread) = side.map(|id| &threads.all[id]) else {
                self.number(0);
                continue;
            };
            self.number(thread.callers.len() as u64 + 1);
            for caller in &thread.callers {
                self.frame(machine, caller.resume - 1, caller.frame as usize);
            }
            self.frame(machine, thread.pc, thread.frame);
            thread.bindings.iter().for_each(|&binding| self.value(binding));
            self.waiting.extend(thread.sides.iter().rev());
        }
        &self.bytes
    }

    fn frame(&mut self, machine: &Machine, pc: Pc, frame: usize) {
        let size = machine.code.body(machine.code.function_at(pc)).frame_size as usize;
        let laid_at = self.frames.last().map_or(0, |&(_, size, laid_at)| laid_at + size);
        self.frames.push((frame, size, laid_at));
        self.number(pc.into());
        let cells = if frame == 0 { &machine.program.bytecode().binding_cells[..] } else { &[] };
        for address in frame..frame + live_slots(machine, pc) {
            match machine.memory.slots[address] {
                // The cells hold whichever thread ran last, and each thread's are written with it.
                _ if cells.binary_search(&(address as u32)).is_ok() => self.value(Value::NOTHING),
                Value { tag: Tag::Big, .. } => {
                    let digits = machine.memory.digits(address).to_le_bytes();
                    self.bytes.push(Tag::Big as u8);
                    self.number(digits.len() as u64);
                    self.bytes.extend_from_slice(&digits);
                }
                value => self.value(value),
            }
        }
    }

    fn value(&mut self, value: Value) {
        if value.tag == Tag::Small && (0..=i64::from(u8::MAX - FIRST_NATURAL)).contains(&value.word) {
            return self.bytes.push(FIRST_NATURAL + value.word as u8);
        }
        let is_closure = Tags::CLOSURE.contains(value.tag);
        let laid_out = match value.tag {
            Tag::Address => self.lay_out(value.word as usize).map(Value::address),
            tag if is_closure => self
                .lay_out(value.closure_frame())
                .map(|frame| Value::closure(tag, value.closure_function(), frame)),
            _ => Some(value),
        };
        // What points into a frame that has gone is dead itself.
        let Value { tag, word } = laid_out.unwrap_or(Value::NOTHING);
        self.bytes.push(tag as u8);
        if tag != Tag::Nothing {
            self.number(((word << 1) ^ (word >> 63)) as u64);
        }
    }

    /// A live address is in a frame that waits for this one, and so is written already.
    fn lay_out(&self, address: usize) -> Option<usize> {
        let holds = |&&(frame, size, _): &&(usize, usize, usize)| (frame..frame + size).contains(&address);
        // Frames that were unpacked are still in order, which makes a search among many quick.
        let likely = self.frames.partition_point(|&(frame, ..)| frame <= address).saturating_sub(1);
        let found = self.frames.get(likely).filter(holds).or_else(|| self.frames.iter().rev().find(holds));
        found.map(|&(frame, _, laid_at)| laid_at + address - frame)
    }

    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    pub fn unpack(
        &mut self,
        bytes: &[u8],
        machine: &mut Machine,
        threads: &mut Threads,
        transcript: &Transcript,
    ) -> Result<(), Halt> {
        let mut reader = Reader(bytes);
        machine.fuel = reader.number();
        transcript.words_read.set(reader.number() as usize);
        transcript.output_id.set(reader.number() as usize);
        threads.clear(0);
        self.movers.clear();
        self.unread.clear();
        self.unread.push(None);
        while let Some(parent) = self.unread.pop() {
            let Some(callers) = reader.number().checked_sub(1) else { continue };
            let id = threads.spawn(parent);
            if let Some((parent, operand)) = parent {
                threads.all[parent].sides[operand] = Some(id);
                threads.all[parent].sides_running += 1;
            }
            for _ in 0..callers {
                let (pc, frame) = reader.frame(machine, threads)?;
                threads.all[id].callers.push(Caller { resume: pc + 1, frame: frame as u32 });
            }
            threads.calls_under_way += callers;
            let (pc, frame) = reader.frame(machine, threads)?;
            let thread = &mut threads.all[id];
            (thread.pc, thread.frame) = (pc, frame);
            thread.bindings.extend(machine.program.bytecode().binding_cells.iter().map(|_| reader.value()));
            if let Operation::Fork { count, .. } = machine.code.operation(pc) {
                thread.sides.resize(count as usize, None);
                self.unread.extend((0..count as usize).rev().map(|operand| Some((id, operand))));
            } else {
                self.movers.push(id);
            }
        }
        Ok(())
    }
}

fn live_slots(machine: &Machine, pc: Pc) -> usize {
    machine.code.operation(pc).callee_frame().unwrap_or_else(|| machine.code.slots_in_use(pc)) as usize
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn frame(&mut self, machine: &mut Machine, threads: &mut Threads) -> Result<(Pc, usize), Halt> {
        let pc = self.number() as Pc;
        let frame = threads.allocate_frame(machine, machine.code.function_at(pc))?;
        for address in frame..frame + live_slots(machine, pc) {
            if self.0[0] == Tag::Big as u8 {
                self.byte();
                let length = self.number() as usize;
                let digits = self.0.split_off(..length).expect("packed above");
                machine.memory.set_integer(address, IBig::from_le_bytes(digits))?;
            } else {
                machine.memory.slots[address] = self.value();
            }
        }
        Ok((pc, frame))
    }

    fn value(&mut self) -> Value {
        let first = self.byte();
        match Tag::ALL.get(usize::from(first)) {
            None => Value::small((first - FIRST_NATURAL).into()),
            Some(Tag::Nothing) => Value::NOTHING,
            Some(&tag) => {
                let folded = self.number();
                Value { tag, word: (folded >> 1) as i64 ^ -((folded & 1) as i64) }
            }
        }
    }

    fn number(&mut self) -> u64 {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = self.byte();
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return number;
            }
            shift += 7;
        }
    }

    fn byte(&mut self) -> u8 {
        *self.0.split_off_first().expect("packed above")
    }
}
