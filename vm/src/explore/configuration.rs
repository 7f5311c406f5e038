//! A configuration of the search, and its few bytes.
//!
//! The frames form a cactus stack. It is cut into *segments*: a thread owns the frames that it alone can reach, and
//! the sides of a `par` share those that wait for it. Each side's segment starts at the address where the shared
//! one ends. Sides thus use the same addresses, which does no harm, since no address passes from one to another.
//! Every address then follows from the calls that are under way, so equal configurations have equal bytes.
//!
//! When only one side of a `par` is left, the shared segment becomes part of its own. So there are fewer shared
//! segments than threads, however deep the `par`s are nested.

use mentre_outcome::Limit;

use super::budget::Budget;
use super::continuation::ContinuationId;
use super::encoding::{Decoder, Encoder};
use super::slots::Slots;
use super::transcript::Position;
use super::trie::Forest;
use crate::{MAIN, Pc, Verified};

#[derive(Debug, Default)]
pub(super) struct Configuration {
    pub fuel: u64,
    pub console: Position,
    /// The calls under way, in all threads together.
    pub depth: u64,
    /// The main function's variables. Its binding cells hold nothing here, since each thread has its own.
    pub globals: Slots,
    /// Each shared segment is followed by those of its sides, from the left.
    pub segments: Vec<Segment>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub slots: Slots,
    pub owner: Owner,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Owner {
    Thread(Thread),
    /// So many sides, which are two or more, share the segment.
    Sides(u32),
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Thread {
    /// Between steps, this is a `Yield`.
    pub pc: Pc,
    pub frame: u32,
    pub continuation: ContinuationId,
    /// The calls that wait for it, those around its `par` included.
    pub depth: u32,
    /// The values of the binding cells, in the order of [`crate::Bytecode::binding_cells`].
    pub bindings: Slots,
}

impl Segment {
    pub fn thread(&self) -> Option<&Thread> {
        match &self.owner {
            Owner::Thread(thread) => Some(thread),
            Owner::Sides(_) => None,
        }
    }
}

impl Configuration {
    pub fn copy_from(&mut self, other: &Self, budget: &Budget) -> Result<(), Limit> {
        let mut segments = std::mem::take(&mut self.segments);
        segments.clear();
        budget.grow(&mut segments, other.segments.len())?;
        segments.extend_from_slice(&other.segments);
        *self = Self { segments, ..*other };
        Ok(())
    }

    pub fn thread_mut(&mut self, index: usize) -> &mut Thread {
        match &mut self.segments[index].owner {
            Owner::Thread(thread) => thread,
            Owner::Sides(_) => panic!("a shared segment is taken for a thread"),
        }
    }

    /// The slots in which the thread at `index` finds an address. The segments between a side and the one that it
    /// shares start no lower than its own.
    #[inline]
    pub fn slots_at(&mut self, index: usize, address: u32) -> &mut Slots {
        if address < self.globals.end() {
            return &mut self.globals;
        }
        let mut candidates = self.segments[..=index].iter_mut().map(|segment| &mut segment.slots);
        candidates.rfind(|slots| slots.start() <= address).expect("the first segment follows the globals")
    }

    /// Takes away the side at `index`, which has ended.
    pub fn remove_side(&mut self, index: usize, forest: &mut Forest) -> Result<(), Limit> {
        let start = self.segments.remove(index).slots.start();
        // Only the first segment can be empty.
        let shared = self.segments[..index].iter().rposition(|it| it.slots.start() < start).unwrap_or(0);
        let Owner::Sides(sides) = self.segments[shared].owner else { panic!("a side shares a segment") };
        self.share(shared, sides - 1, forest)
    }

    /// Says how many sides share the segment at `index`. A single one takes it over.
    pub fn share(&mut self, index: usize, sides: u32, forest: &mut Forest) -> Result<(), Limit> {
        if sides > 1 {
            self.segments[index].owner = Owner::Sides(sides);
        } else {
            let shared = self.segments.remove(index).slots;
            self.segments[index].slots = shared.concatenate(&self.segments[index].slots, forest)?;
        }
        Ok(())
    }

    /// Appends its bytes to those of the encoder.
    pub fn encode(&self, encoder: &mut Encoder, budget: &Budget) -> Result<(), Limit> {
        // No number takes more than twice its size in memory.
        budget.grow(&mut encoder.0, 2 * (size_of::<Self>() + size_of_val(&self.segments[..])))?;
        encoder.number(self.fuel);
        encoder.number(self.console.items_read as u64);
        encoder.number(self.console.output);
        encoder.number(self.depth);
        self.globals.encode(encoder);
        for Segment { slots, owner } in &self.segments {
            encoder.number(slots.start() - self.globals.end());
            encoder.number(slots.end() - slots.start());
            slots.encode(encoder);
            match owner {
                Owner::Sides(sides) => encoder.number(u64::from(*sides) << 1),
                Owner::Thread(thread) => {
                    encoder.number(u64::from(thread.pc) << 1 | 1);
                    encoder.number(thread.continuation);
                    encoder.number(thread.depth);
                    thread.bindings.encode(encoder);
                }
            }
        }
        Ok(())
    }

    pub fn decode(
        &mut self,
        bytes: &[u8],
        program: &Verified,
        forest: &Forest,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let decoder = &mut Decoder(bytes);
        let (globals, cells) =
            (program.function(MAIN).slots(), program.bytecode().binding_cells.len() as u32);
        self.fuel = decoder.wide_number();
        self.console = Position { items_read: decoder.wide_number() as usize, output: decoder.number() };
        self.depth = decoder.wide_number();
        self.globals.decode(0, globals, decoder, forest);
        self.segments.clear();
        while !decoder.0.is_empty() {
            // A segment is filled where it lies, since copying what has just been written stalls the processor.
            budget.grow(&mut self.segments, 1)?;
            let index = self.segments.len();
            self.segments.push(Segment { slots: Slots::default(), owner: Owner::Thread(Thread::default()) });
            let start = globals + decoder.number();
            let end = start + decoder.number();
            self.segments[index].slots.decode(start, end, decoder, forest);
            let header = decoder.wide_number();
            if header & 1 == 0 {
                self.segments[index].owner = Owner::Sides((header >> 1) as u32);
                continue;
            }
            let thread = self.thread_mut(index);
            thread.pc = (header >> 1) as Pc;
            thread.frame = end - program.code().slots_in_use(thread.pc);
            (thread.continuation, thread.depth) = (decoder.number(), decoder.number());
            thread.bindings.decode(0, cells, decoder, forest);
        }
        Ok(())
    }
}
