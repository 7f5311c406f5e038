//! Making arrays, and all changes to them that may allocate.

use std::cell::Cell;
use std::rc::Rc;

use mentre_outcome::Limit;

use super::{Array, BYTES_PER_ARRAY, BYTES_PER_HOLDING, Handle, HeldDigits, Item, Layout, Storage, Tagged};
use crate::headroom::Headroom;
use crate::register::digits::Digits;

/// Each allocation is admitted before it is made. A refusal leaves every array with the value that it had.
#[derive(Clone, Copy)]
pub(crate) struct Allocator<'a> {
    pub(super) ledger: &'a Rc<Cell<u64>>,
    pub(super) copies: &'a Cell<u64>,
    /// All arrays together may take so many bytes.
    pub(super) most_bytes: u64,
    pub(super) headroom: &'a Headroom,
}

impl Allocator<'_> {
    pub fn filled(self, length: usize, item: Item) -> Result<Handle, Limit> {
        self.admit(length, item.layout())?;
        let storage = match item {
            Item::Small(word) => Storage::Words(vec![word; length]),
            Item::Truth(word) => Storage::Truths(vec![word != 0; length]),
            Item::Big(_) | Item::Array(_) => Storage::Tagged(vec![Tagged::new(item); length]),
        };
        Ok(Array::allocate(storage, false, self.ledger))
    }

    pub fn of_items(self, items: Vec<Item>) -> Result<Handle, Limit> {
        let layout = items.iter().map(Item::layout).reduce(Layout::join).unwrap_or_default();
        self.admit(items.capacity(), layout)?;
        let words = items.iter().filter_map(Item::plain).map(|value| value.word);
        let storage = match layout {
            Layout::Words => Storage::Words(words.collect()),
            Layout::Truths => Storage::Truths(words.map(|word| word != 0).collect()),
            Layout::Tagged => Storage::Tagged(items.into_iter().map(Tagged::new).collect()),
        };
        Ok(Array::allocate(storage, false, self.ledger))
    }

    pub fn hold_digits(self, digits: &Rc<Digits>) -> Result<Item, Limit> {
        self.admit_bytes(BYTES_PER_HOLDING)?;
        Ok(Item::Big(HeldDigits::new(digits, self.ledger)))
    }

    pub fn open(self, handle: &mut Handle) -> Result<(), Limit> {
        self.unshare(handle)?.is_open = true;
        Ok(())
    }

    /// Writes the element at the end of a path, which must lead through arrays. The last is extended if need be.
    pub fn store(self, handle: &mut Handle, path: &[usize], item: &Item) -> Result<(), Limit> {
        let (&index, rows) = path.split_last().expect("there is an index");
        self.change_row(handle, rows, |array| {
            self.fit(array, index, item.layout())?;
            match (&mut array.storage, item) {
                (Storage::Words(words), &Item::Small(word)) => words[index] = word,
                (Storage::Truths(truths), &Item::Truth(word)) => truths[index] = word != 0,
                (Storage::Tagged(items), _) => items[index] = Tagged::new(item.clone()),
                (Storage::Words(_) | Storage::Truths(_), _) => unreachable!("the layout has been widened"),
            }
            Ok(())
        })
    }

    /// Does all that [`Self::store`] does before it writes a value of this layout. Extending an array changes its
    /// value, so the write has to follow.
    pub fn make_room(
        self,
        handle: &mut Handle,
        rows: &[usize],
        index: usize,
        wanted: Layout,
    ) -> Result<(), Limit> {
        self.change_row(handle, rows, |array| self.fit(array, index, wanted))
    }

    /// Unshares the arrays on the way through `rows`, and changes the last.
    fn change_row(
        self,
        handle: &mut Handle,
        rows: &[usize],
        change: impl FnOnce(&mut Array) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        let mut array = self.unshare(handle)?;
        let Some((&last, outer)) = rows.split_last() else { return change(array) };
        // An outer row has tags, so its mirror has no length, and nothing reads the rest of that.
        for &index in outer {
            array = self.unshare(array.tagged_mut(index).row_mut())?;
        }
        let element = array.tagged_mut(last);
        let changed = self.unshare(element.row_mut()).and_then(change);
        element.mirror_row();
        changed
    }

    /// Makes the array reach `index`, and hold a value of the `wanted` layout.
    fn fit(self, array: &mut Array, index: usize, wanted: Layout) -> Result<(), Limit> {
        let length = array.length.max(index.checked_add(1).ok_or(Limit::Memory)?);
        let kept = (array.length > 0).then_some(array.layout);
        let zeros = (index > array.length).then_some(Layout::Words);
        let layout = kept.into_iter().chain(zeros).fold(wanted, Layout::join);
        if layout != array.layout {
            self.admit(length, layout)?;
            let mut storage = Storage::with_capacity(layout, length);
            if let Storage::Tagged(items) = &mut storage {
                items.extend((0..).map_while(|index| array.get(index)).map(Tagged::new));
            }
            array.edit(|old| *old = storage);
        }
        if length > array.length {
            self.extend(array, length)?;
        }
        Ok(())
    }

    fn unshare(self, handle: &mut Handle) -> Result<&mut Array, Limit> {
        if handle.is_shared() {
            self.admit(handle.length, handle.layout)?;
            let storage = match &handle.storage {
                Storage::Words(words) => Storage::Words(words.clone()),
                Storage::Truths(truths) => Storage::Truths(truths.clone()),
                Storage::Tagged(items) => Storage::Tagged(items.clone()),
            };
            self.copies.update(|copies| copies + 1);
            *handle = Array::allocate(storage, handle.is_open, self.ledger);
        }
        Ok(handle.get_mut().expect("a copy is not shared"))
    }

    /// The capacity grows by a share of itself, so growing by single elements takes linear time. The share is small
    /// for a long array, and less where the limit leaves no more.
    fn extend(self, array: &mut Array, length: usize) -> Result<(), Limit> {
        const LONG: usize = 1 << 16;
        let capacity = array.storage.capacity();
        let mut wanted = capacity;
        if length > capacity {
            let room =
                self.most_bytes.saturating_sub(self.ledger.get()) / array.layout.element_bytes() as u64;
            let step = if capacity < LONG { capacity } else { capacity / 8 };
            wanted = length.max(capacity + (room / 2).min(step as u64) as usize);
            self.admit(wanted - capacity, array.layout)?;
        }
        array.edit(|storage| match storage {
            Storage::Words(words) => resize(words, wanted, length, 0),
            Storage::Truths(truths) => resize(truths, wanted, length, false),
            Storage::Tagged(items) => resize(items, wanted, length, Tagged::new(Item::Small(0))),
        })
    }

    /// Admits an array of so many elements.
    pub fn admit(self, length: usize, layout: Layout) -> Result<(), Limit> {
        let bytes = (length as u64).saturating_mul(layout.element_bytes() as u64);
        self.admit_bytes(bytes.saturating_add(BYTES_PER_ARRAY))
    }

    fn admit_bytes(self, bytes: u64) -> Result<(), Limit> {
        if self.ledger.get().saturating_add(bytes) > self.most_bytes {
            return Err(Limit::Memory);
        }
        self.headroom.claim(bytes)
    }
}

impl Array {
    fn tagged_mut(&mut self, index: usize) -> &mut Tagged {
        let Storage::Tagged(items) = &mut self.storage else { panic!("the path leads through arrays") };
        &mut items[index]
    }

    /// Appends an element that is about to be overwritten, if the array is open and has the room.
    #[inline]
    fn push_placeholder(&mut self) -> Option<()> {
        if !self.is_open || self.length == self.storage.capacity() {
            return None;
        }
        match &mut self.storage {
            Storage::Words(words) => words.push(0),
            Storage::Truths(truths) => truths.push(false),
            Storage::Tagged(items) => items.push(Tagged::new(Item::Small(0))),
        }
        self.length += 1;
        self.length_as[self.layout as usize] = self.length;
        Some(())
    }
}

impl Tagged {
    fn row_mut(&mut self) -> &mut Handle {
        let Item::Array(row) = &mut self.item else { panic!("the path leads through arrays") };
        row
    }
}

fn resize<T: Clone>(elements: &mut Vec<T>, capacity: usize, length: usize, zero: T) -> Result<(), Limit> {
    elements.try_reserve_exact(capacity - elements.len()).map_err(|_| Limit::Memory)?;
    elements.resize(length, zero);
    Ok(())
}

impl Storage {
    fn with_capacity(layout: Layout, capacity: usize) -> Self {
        match layout {
            Layout::Words => Self::Words(Vec::with_capacity(capacity)),
            Layout::Truths => Self::Truths(Vec::with_capacity(capacity)),
            Layout::Tagged => Self::Tagged(Vec::with_capacity(capacity)),
        }
    }
}

impl Handle {
    /// The quick way to make room for a write just past the end, which declines if that would allocate.
    #[inline]
    pub fn append_for_write(&mut self, index: i64, layout: Layout) -> Option<()> {
        self.get_mut()
            .filter(|array| array.length as i64 == index && array.layout == layout)?
            .push_placeholder()
    }

    /// What a slot holds during a search, which keeps its arrays elsewhere under such numbers. No limit counts it.
    pub fn stand_in(number: u32) -> Self {
        Array::allocate(Storage::Words(vec![number.into()]), false, &Rc::default())
    }

    pub fn stands_for(&self) -> u32 {
        self.plain(0).expect("it is a stand-in").word as u32
    }
}
