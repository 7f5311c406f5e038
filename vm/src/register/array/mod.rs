//! The arrays of the register machine. Slots and other arrays share one until it is written.
//!
//! The elements are plain words while all are small integers, and bytes while all are truth values. Only an array
//! with other contents has a tag for each.

mod flat;
mod handle;
mod table;
mod write;

use std::cell::Cell;
use std::mem::offset_of;
use std::rc::Rc;

use super::digits::Digits;
use crate::array_text::{Listed, ListedArray};
use crate::{Tag, Value};
pub(crate) use flat::FlatArray;
pub(crate) use handle::Handle;
pub(crate) use table::ArrayTable;
pub(crate) use write::Allocator;

/// How an array keeps its elements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Layout {
    #[default]
    Words,
    Truths,
    Tagged,
}

/// Native code reads the fields whose offsets are given below, and writes plain elements.
#[repr(C)]
pub struct Array {
    references: Cell<usize>,
    /// These four mirror `storage`. Under each layout but its own, an array has the length 0, so that one
    /// comparison checks both the layout and an index.
    elements: *mut u8,
    length_as: [usize; Layout::ALL.len()],
    length: usize,
    layout: Layout,
    /// Past its end it reads as 0, and a write there extends it.
    is_open: bool,
    storage: Storage,
    /// The bytes of all arrays of the run.
    ledger: Rc<Cell<u64>>,
}

enum Storage {
    Words(Vec<i64>),
    Truths(Vec<bool>),
    Tagged(Vec<Tagged>),
}

/// An element with its tag. For a row it repeats what indexing needs, so that a walk down a column touches no header.
#[derive(Clone)]
#[repr(C)]
pub struct Tagged {
    item: Item,
    row_elements: *mut u8,
    /// The row's length as words and as truth values. One that does not fit is less than it should be.
    row_length_as: [u32; 2],
}

/// A value that an array can hold.
#[derive(Clone)]
#[repr(u8)]
pub(crate) enum Item {
    Small(i64) = Tag::Small as u8,
    Big(HeldDigits) = Tag::Big as u8,
    Truth(i64) = Tag::Truth as u8,
    Array(Handle) = Tag::Array as u8,
}

/// Digits in an array. They count towards the memory limit once, however many elements hold them.
#[derive(Clone)]
pub(crate) struct HeldDigits(Rc<Holding>);

struct Holding {
    digits: Rc<Digits>,
    ledger: Rc<Cell<u64>>,
}

/// What an array takes besides its elements, with the allocator's headers.
const BYTES_PER_ARRAY: u64 = size_of::<Array>() as u64 + 32;
const BYTES_PER_HOLDING: u64 = size_of::<Holding>() as u64 + 32;

impl Layout {
    pub const ALL: [Self; 3] = [Self::Words, Self::Truths, Self::Tagged];

    pub const fn element_bytes(self) -> usize {
        match self {
            Self::Words => size_of::<i64>(),
            Self::Truths => size_of::<bool>(),
            Self::Tagged => size_of::<Tagged>(),
        }
    }

    /// The tag of all elements, unless each has its own.
    pub const fn tag(self) -> Option<Tag> {
        match self {
            Self::Words => Some(Tag::Small),
            Self::Truths => Some(Tag::Truth),
            Self::Tagged => None,
        }
    }

    /// The narrowest layout for elements with this tag.
    pub fn of(tag: Tag) -> Self {
        Self::ALL.into_iter().find(|layout| layout.tag() == Some(tag)).unwrap_or(Self::Tagged)
    }

    /// The narrowest layout that holds the elements of both.
    fn join(self, other: Self) -> Self {
        if self == other { self } else { Self::Tagged }
    }
}

impl Array {
    pub const REFERENCES: usize = offset_of!(Self, references);
    pub const ELEMENTS: usize = offset_of!(Self, elements);
    pub const LENGTH: usize = offset_of!(Self, length);
    /// This and the next are bytes.
    pub const LAYOUT: usize = offset_of!(Self, layout);
    pub const IS_OPEN: usize = offset_of!(Self, is_open);

    /// The offset of a word that is the length if the array has this layout, and else 0.
    pub const fn length_as(layout: Layout) -> usize {
        offset_of!(Self, length_as) + layout as usize * size_of::<usize>()
    }

    pub(crate) fn length(&self) -> usize {
        self.length
    }

    pub(crate) fn layout(&self) -> Layout {
        self.layout
    }

    pub(crate) fn is_open(&self) -> bool {
        self.is_open
    }

    pub(crate) fn is_shared(&self) -> bool {
        self.references.get() > 1
    }

    /// Gives nothing past the end.
    pub(crate) fn get(&self, index: usize) -> Option<Item> {
        match &self.storage {
            Storage::Words(words) => words.get(index).copied().map(Item::Small),
            Storage::Truths(truths) => truths.get(index).map(|&truth| Item::Truth(truth.into())),
            Storage::Tagged(items) => items.get(index).map(|it| it.item.clone()),
        }
    }

    /// The element, if it is there and is a word or a truth value.
    #[inline(always)]
    pub(crate) fn plain(&self, index: usize) -> Option<Value> {
        match &self.storage {
            Storage::Words(words) => words.get(index).copied().map(Value::small),
            Storage::Truths(truths) => truths.get(index).copied().map(Value::truth),
            Storage::Tagged(items) => items.get(index)?.item.plain(),
        }
    }

    /// The element, if it is there and is an array.
    #[inline(always)]
    pub(crate) fn row(&self, index: usize) -> Option<&Handle> {
        let Storage::Tagged(items) = &self.storage else { return None };
        if let Item::Array(row) = &items.get(index)?.item { Some(row) } else { None }
    }

    /// Overwrites a plain element with a plain value that the layout holds, and else declines.
    #[inline(always)]
    pub(crate) fn set_plain(&mut self, index: usize, value: Value) -> Option<()> {
        match &mut self.storage {
            Storage::Words(words) if value.tag == Tag::Small => *words.get_mut(index)? = value.word,
            Storage::Truths(truths) if value.tag == Tag::Truth => *truths.get_mut(index)? = value.word != 0,
            Storage::Tagged(items) => {
                items.get_mut(index).filter(|old| old.item.plain().is_some())?.item = Item::of_plain(value)?;
            }
            Storage::Words(_) | Storage::Truths(_) => return None,
        }
        Some(())
    }

    fn allocate(storage: Storage, is_open: bool, ledger: &Rc<Cell<u64>>) -> Handle {
        let mut array = Self {
            references: Cell::new(0),
            elements: std::ptr::null_mut(),
            length_as: [0; _],
            length: 0,
            layout: Layout::Words,
            is_open,
            storage: Storage::Words(Vec::new()),
            ledger: Rc::clone(ledger),
        };
        ledger.update(|bytes| bytes + BYTES_PER_ARRAY);
        array.edit(|empty| *empty = storage);
        Handle::new(array)
    }

    /// Every change that may move or resize the storage goes through here, to keep its mirror and its count right.
    fn edit<T>(&mut self, change: impl FnOnce(&mut Storage) -> T) -> T {
        let before = self.storage.bytes();
        let result = change(&mut self.storage);
        self.ledger.update(|bytes| bytes + self.storage.bytes() - before);
        (self.layout, self.length, self.elements) = match &mut self.storage {
            Storage::Words(words) => (Layout::Words, words.len(), words.as_mut_ptr().cast()),
            Storage::Truths(truths) => (Layout::Truths, truths.len(), truths.as_mut_ptr().cast()),
            Storage::Tagged(items) => (Layout::Tagged, items.len(), items.as_mut_ptr().cast()),
        };
        self.length_as = [0; _];
        self.length_as[self.layout as usize] = self.length;
        result
    }

    /// Drops the elements of a dying array from its end, up to the next that is an array.
    fn pop_row(&mut self) -> Option<Handle> {
        let Storage::Tagged(items) = &mut self.storage else { return None };
        std::iter::from_fn(|| items.pop().map(|it| it.item))
            .find_map(|item| if let Item::Array(row) = item { Some(row) } else { None })
    }
}

impl Drop for Array {
    fn drop(&mut self) {
        self.ledger.update(|bytes| bytes - BYTES_PER_ARRAY - self.storage.bytes());
    }
}

impl ListedArray for Array {
    fn listed(&self, index: usize) -> Option<Listed<'_>> {
        Some(match &self.storage {
            Storage::Words(words) => Listed::Word(*words.get(index)?),
            Storage::Truths(truths) => Listed::Truth(*truths.get(index)?),
            Storage::Tagged(items) => match &items.get(index)?.item {
                &Item::Small(word) => Listed::Word(word),
                Item::Big(held) => Listed::Digits(held.digits().integer.view()),
                &Item::Truth(word) => Listed::Truth(word != 0),
                Item::Array(row) => Listed::Array(&**row),
            },
        })
    }
}

impl Storage {
    fn capacity(&self) -> usize {
        match self {
            Self::Words(words) => words.capacity(),
            Self::Truths(truths) => truths.capacity(),
            Self::Tagged(items) => items.capacity(),
        }
    }

    fn bytes(&self) -> u64 {
        let layout = match self {
            Self::Words(_) => Layout::Words,
            Self::Truths(_) => Layout::Truths,
            Self::Tagged(_) => Layout::Tagged,
        };
        (self.capacity() * layout.element_bytes()) as u64
    }
}

impl Tagged {
    /// The tag is a byte.
    pub const TAG: usize = offset_of!(Self, item);
    /// The word of a plain element, or the address of a row.
    pub const WORD: usize = Self::TAG + size_of::<i64>();
    pub const ROW_ELEMENTS: usize = offset_of!(Self, row_elements);

    /// The offset of 32 bits that are a row's length if it has this layout, which has no tags, and else 0.
    pub const fn row_length_as(layout: Layout) -> usize {
        assert!(layout.tag().is_some());
        offset_of!(Self, row_length_as) + layout as usize * size_of::<u32>()
    }

    fn new(item: Item) -> Self {
        let mut tagged = Self { item, row_elements: std::ptr::null_mut(), row_length_as: [0; _] };
        tagged.mirror_row();
        tagged
    }

    /// It has to be called whenever the row may have been replaced, moved or resized.
    fn mirror_row(&mut self) {
        if let Item::Array(row) = &self.item {
            self.row_elements = row.elements;
            self.row_length_as =
                std::array::from_fn(|layout| row.length_as[layout].try_into().unwrap_or(u32::MAX));
        }
    }
}

impl Item {
    #[inline(always)]
    pub fn of_plain(Value { tag, word }: Value) -> Option<Self> {
        if tag == Tag::Small {
            Some(Self::Small(word))
        } else {
            (tag == Tag::Truth).then(|| Self::Truth(word))
        }
    }

    #[inline(always)]
    pub fn plain(&self) -> Option<Value> {
        match *self {
            Self::Small(word) => Some(Value::small(word)),
            Self::Truth(word) => Some(Value { tag: Tag::Truth, word }),
            Self::Big(_) | Self::Array(_) => None,
        }
    }

    fn layout(&self) -> Layout {
        self.plain().map_or(Layout::Tagged, |value| Layout::of(value.tag))
    }
}

impl HeldDigits {
    fn new(digits: &Rc<Digits>, ledger: &Rc<Cell<u64>>) -> Self {
        let first_bytes =
            if digits.holdings.replace(digits.holdings.get() + 1) == 0 { digits.bytes() } else { 0 };
        ledger.update(|bytes| bytes + BYTES_PER_HOLDING + first_bytes);
        Self(Rc::new(Holding { digits: Rc::clone(digits), ledger: Rc::clone(ledger) }))
    }

    pub fn digits(&self) -> &Rc<Digits> {
        &self.0.digits
    }
}

impl Drop for Holding {
    fn drop(&mut self) {
        self.digits.holdings.update(|count| count - 1);
        let last_bytes = if self.digits.holdings.get() == 0 { self.digits.bytes() } else { 0 };
        self.ledger.update(|bytes| bytes - BYTES_PER_HOLDING - last_bytes);
    }
}

// An enum with `repr(u8)` lays each variant out as a C struct that starts with the tag.
const _: () = assert!(size_of::<Item>() == 2 * size_of::<i64>());
