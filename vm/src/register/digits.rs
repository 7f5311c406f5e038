//! The digits of big integers, and the pool that recycles them.
//!
//! Slots share digits, so a copy costs nothing. A result is computed into spare digits, and those that it replaces
//! become spare in turn. So a steady loop allocates nothing, and a variable keeps its value if an operation fails.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use mentre_integer::{Integer, View};

/// Buffers whose lengths are within a factor of four form a class, so that short values do not occupy long ones.
const CLASSES: usize = usize::BITS as usize / 2;
const MOST_SPARES_PER_CLASS: usize = 6;

#[derive(Debug)]
pub(crate) struct Digits {
    pub integer: Integer,
    /// No other value of the run has the same stamp, and none has zero.
    pub stamp: u64,
    /// How often arrays hold it.
    pub holdings: Cell<usize>,
    class: usize,
}

impl Digits {
    pub fn bytes(&self) -> u64 {
        bytes_of(self.integer.capacity())
    }
}

impl PartialEq for Digits {
    fn eq(&self, other: &Self) -> bool {
        self.integer.view() == other.integer.view()
    }
}

impl Eq for Digits {}

impl Hash for Digits {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.integer.view().hash(state);
    }
}

/// The memory that digits of this capacity take, with their counts and the allocator's headers.
pub(crate) fn bytes_of(capacity: usize) -> u64 {
    8 * capacity as u64 + 96
}

/// Digits that nothing else refers to.
pub(crate) struct Spare(Rc<Digits>);

impl Spare {
    #[inline(always)]
    pub fn integer(&mut self) -> &mut Integer {
        &mut self.digits().integer
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        self.0.integer.view()
    }

    /// Whether the value fills so little of the buffer that keeping it there would waste memory.
    #[inline(always)]
    pub fn is_oversized(&self) -> bool {
        self.0.integer.capacity() > 10 * self.view().words().len() + 16
    }

    #[inline(always)]
    fn digits(&mut self) -> &mut Digits {
        Rc::get_mut(&mut self.0).expect("spare digits are not shared")
    }
}

/// Who answers for the limits while an operation runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Checks {
    /// Nobody: the operation declines unless it plainly stays within them.
    Pending,
    /// The caller has admitted the memory, and checks the length of the result.
    ByCaller,
}

#[derive(Default)]
pub(crate) struct Pool {
    spares: [Vec<Spare>; CLASSES],
    stamps: u64,
    /// The bytes that have been allocated since the last sweep.
    pub allocated_bytes: u64,
    /// The bytes that have been admitted ahead, for operations whose checks are pending.
    pub allowance: u64,
}

impl Pool {
    /// Digits with room for so many words.
    #[inline(always)]
    pub fn take(&mut self, words: usize, checks: Checks) -> Option<Spare> {
        let class = (words | 4).ilog2() as usize / 2;
        match self.spares[class].pop() {
            Some(spare) if spare.0.integer.capacity() >= words => Some(spare),
            short => self.allocate(short, words, class, checks),
        }
    }

    #[cold]
    fn allocate(
        &mut self,
        short: Option<Spare>,
        words: usize,
        class: usize,
        checks: Checks,
    ) -> Option<Spare> {
        let new = || {
            Spare(Rc::new(Digits { integer: Integer::default(), stamp: 0, holdings: Cell::new(0), class }))
        };
        let mut spare = short.unwrap_or_else(new);
        self.grow(spare.integer(), words, checks)?;
        Some(spare)
    }

    /// Makes room for so many words, and counts them. The value is lost.
    #[cold]
    pub fn grow(&mut self, integer: &mut Integer, words: usize, checks: Checks) -> Option<()> {
        let bytes = bytes_of(Integer::capacity_for(words));
        if checks == Checks::Pending {
            self.allowance = self.allowance.checked_sub(bytes)?;
        }
        self.allocated_bytes += bytes;
        integer.reserve(words);
        Some(())
    }

    /// Makes the digits a value that slots may share.
    #[inline(always)]
    pub fn seal(&mut self, mut spare: Spare) -> Rc<Digits> {
        spare.digits().stamp = self.new_stamp();
        spare.0
    }

    #[inline(always)]
    pub fn new_stamp(&mut self) -> u64 {
        self.stamps += 1;
        self.stamps
    }

    #[inline(always)]
    pub fn put_back(&mut self, spare: Spare) {
        let spares = &mut self.spares[spare.0.class % CLASSES];
        if spares.len() < MOST_SPARES_PER_CLASS {
            spares.push(spare);
        }
    }

    /// Drops one reference, and keeps the digits if it was the last.
    #[inline(always)]
    pub fn release(&mut self, digits: Option<Rc<Digits>>) {
        if let Some(digits) = digits
            && Rc::strong_count(&digits) == 1
        {
            self.put_back(Spare(digits));
        }
    }

    pub fn clear(&mut self) {
        self.spares.iter_mut().for_each(Vec::clear);
        (self.allocated_bytes, self.allowance) = (0, 0);
    }
}
