//! Counts the memory that the stack machine holds.

use std::cell::Cell;
use std::ops::Deref;
use std::rc::Rc;

use dashu_int::IBig;
use mentre_outcome::{Limit, Status};

use super::{Activation, StackValue};
use crate::footprint;
use crate::headroom::Headroom;
use crate::integer::bits;

#[derive(Debug)]
pub(super) struct Ledger {
    /// The bytes that are left below the limit. Each charge gives its own back when it is dropped.
    room: Rc<Cell<u64>>,
    headroom: Headroom,
}

impl Ledger {
    pub fn new(limit: u64) -> Self {
        Self { room: Rc::new(Cell::new(limit)), headroom: Headroom::default() }
    }

    pub fn room(&self) -> u64 {
        self.room.get()
    }

    pub fn headroom(&self) -> &Headroom {
        &self.headroom
    }

    /// Makes sure that an operation can use so many bytes while it runs.
    pub fn admit(&self, bytes: u64) -> Result<(), Status> {
        if bytes > self.room() {
            return Err(Status::Limit(Limit::Memory));
        }
        self.headroom.claim(bytes).map_err(Status::Limit)
    }

    /// Counts so many bytes until they are released.
    pub fn hold(&self, bytes: u64) -> Result<(), Status> {
        self.admit(bytes)?;
        self.room.update(|room| room - bytes);
        Ok(())
    }

    pub fn release(&self, bytes: u64) {
        self.room.update(|room| room + bytes);
    }

    /// Makes room in a vector for elements whose bytes are counted apart.
    pub fn grow<T>(&self, vector: &mut Vec<T>, more: usize) -> Result<(), Status> {
        self.headroom.grow(vector, more).map_err(Status::Limit)
    }

    /// Counts so many bytes until the charge is dropped.
    pub fn charge(&self, bytes: u64) -> Result<Charge, Status> {
        self.hold(bytes)?;
        Ok(Charge { bytes, room: Rc::clone(&self.room) })
    }

    pub fn raise(&self, charge: &mut Charge, bytes: u64) -> Result<(), Status> {
        self.hold(bytes)?;
        charge.bytes += bytes;
        Ok(())
    }

    pub fn hold_integer(&self, integer: IBig) -> Result<HeldInteger, Status> {
        let charge = self.charge(footprint::integer(bits(&integer)))?;
        Ok(HeldInteger(Rc::new((integer, charge))))
    }
}

#[derive(Debug)]
pub(super) struct Charge {
    bytes: u64,
    room: Rc<Cell<u64>>,
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.room.update(|room| room + self.bytes);
    }
}

/// An integer that counts towards the memory limit for as long as any copy of it exists.
#[derive(Clone, Debug)]
pub struct HeldInteger(Rc<(IBig, Charge)>);

impl Deref for HeldInteger {
    type Target = IBig;

    fn deref(&self) -> &IBig {
        &self.0.0
    }
}

impl Activation {
    /// The bytes that it takes, besides its frame, while it waits for a callee.
    pub(super) fn waiting_bytes(&self) -> u64 {
        (2 * size_of::<Self>() + self.stack.capacity() * size_of::<StackValue>()) as u64
    }
}
