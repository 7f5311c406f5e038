//! The store, which maps locations to values.

use std::ops::{Index, IndexMut};

use mentre_outcome::Status;

use super::StackValue;
use super::ledger::Ledger;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FrameId(usize);

impl FrameId {
    /// The main function's frame is allocated first.
    pub const MAIN: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub frame: FrameId,
    pub slot: u32,
}

impl Location {
    pub fn global(slot: u32) -> Self {
        Self { frame: FrameId::MAIN, slot }
    }
}

/// The sides of a `par` end their calls in any order, so the frames do not form a stack.
#[derive(Debug, Default)]
pub(super) struct Store {
    frames: Vec<Vec<StackValue>>,
    vacant: Vec<FrameId>,
}

impl Store {
    /// A frame that starts with the given values, and has nothing in its other slots.
    pub fn allocate(
        &mut self,
        mut values: Vec<StackValue>,
        slots: u32,
        ledger: &Ledger,
    ) -> Result<FrameId, Status> {
        ledger.hold(frame_bytes(slots as usize))?;
        values.reserve_exact(slots as usize - values.len());
        values.resize(slots as usize, StackValue::Nothing);
        if let Some(frame) = self.vacant.pop() {
            self.frames[frame.0] = values;
            return Ok(frame);
        }
        ledger.grow(&mut self.frames, 1)?;
        self.frames.push(values);
        ledger.headroom().grow_to(&mut self.vacant, self.frames.capacity()).map_err(Status::Limit)?;
        Ok(FrameId(self.frames.len() - 1))
    }

    pub fn free(&mut self, frame: FrameId, ledger: &Ledger) {
        let values = std::mem::take(&mut self.frames[frame.0]);
        ledger.release(frame_bytes(values.len()));
        self.vacant.push(frame);
    }

    pub fn frame(&self, frame: FrameId) -> &[StackValue] {
        &self.frames[frame.0]
    }
}

fn frame_bytes(slots: usize) -> u64 {
    const HEADERS: usize = 48;
    (slots * size_of::<StackValue>() + HEADERS) as u64
}

impl Index<Location> for Store {
    type Output = StackValue;

    fn index(&self, location: Location) -> &StackValue {
        &self.frames[location.frame.0][location.slot as usize]
    }
}

impl IndexMut<Location> for Store {
    fn index_mut(&mut self, location: Location) -> &mut StackValue {
        &mut self.frames[location.frame.0][location.slot as usize]
    }
}
