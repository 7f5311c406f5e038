//! A copy of an array that shares nothing with a machine. Rows that were shared stay so within the copy.

use dashu_int::IBig;
use hashbrown::HashMap;

use super::{Array, BYTES_PER_ARRAY, Handle, Item, Layout, Storage, Tagged};
use crate::{Halt, Machine, footprint};

/// Each row comes before the arrays that hold it, and the whole array is last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FlatArray(Vec<Row>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Row {
    is_open: bool,
    elements: Elements,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Elements {
    Words(Vec<i64>),
    Truths(Vec<bool>),
    Tagged(Vec<Element>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Element {
    Small(i64),
    Big(IBig),
    Truth(i64),
    Row(usize),
}

impl FlatArray {
    /// Gives nothing if that would take more than the bytes that are left.
    pub fn of(whole: &Handle, bytes_left: &mut u64) -> Option<Self> {
        let (order, numbers) = rows_in_order(whole, bytes_left)?;
        let mut rows = Vec::with_capacity(order.len());
        for array in order {
            let element = |tagged: &Tagged| match &tagged.item {
                &Item::Small(word) => Some(Element::Small(word)),
                &Item::Truth(word) => Some(Element::Truth(word)),
                Item::Array(row) => Some(Element::Row(numbers[&row.word()])),
                Item::Big(held) => {
                    let digits = held.digits().integer.view();
                    *bytes_left = bytes_left.checked_sub(footprint::integer(digits.bits()))?;
                    Some(Element::Big(digits.to_ibig()))
                }
            };
            let elements = match &array.storage {
                Storage::Words(words) => Elements::Words(words.clone()),
                Storage::Truths(truths) => Elements::Truths(truths.clone()),
                Storage::Tagged(items) => Elements::Tagged(items.iter().map(element).collect::<Option<_>>()?),
            };
            rows.push(Row { is_open: array.is_open, elements });
        }
        Some(Self(rows))
    }

    /// Big integers pass through the slot on their way.
    pub fn rebuild(&self, machine: &mut Machine, address: usize) -> Result<(), Halt> {
        let mut rows: Vec<Handle> = Vec::with_capacity(self.0.len());
        for Row { is_open, elements } in &self.0 {
            let storage = match elements {
                Elements::Words(words) => {
                    machine.memory.allocator().admit(words.len(), Layout::Words)?;
                    Storage::Words(words.clone())
                }
                Elements::Truths(truths) => {
                    machine.memory.allocator().admit(truths.len(), Layout::Truths)?;
                    Storage::Truths(truths.clone())
                }
                Elements::Tagged(elements) => {
                    machine.memory.allocator().admit(elements.len(), Layout::Tagged)?;
                    let mut items = Vec::with_capacity(elements.len());
                    for element in elements {
                        items.push(Tagged::new(match element {
                            &Element::Small(word) => Item::Small(word),
                            &Element::Truth(word) => Item::Truth(word),
                            &Element::Row(number) => Item::Array(rows[number].clone()),
                            Element::Big(integer) => {
                                machine.set_integer(address, integer.clone())?;
                                machine.memory.item_at(address)?
                            }
                        }));
                    }
                    Storage::Tagged(items)
                }
            };
            rows.push(Array::allocate(storage, *is_open, machine.memory.allocator().ledger));
        }
        machine.memory.set_array(address, rows.pop().expect("the whole array is last"));
        Ok(())
    }
}

/// The distinct arrays, each after its rows, and their numbers by address. It counts their bytes before any is copied.
fn rows_in_order<'a>(
    whole: &'a Handle,
    bytes_left: &mut u64,
) -> Option<(Vec<&'a Handle>, HashMap<i64, usize>)> {
    let (mut order, mut numbers) = (Vec::new(), HashMap::new());
    // Each comes with the index from which its rows have yet to be looked at.
    let mut waiting = vec![(whole, 0)];
    while let Some((array, from)) = waiting.pop() {
        if from == 0 {
            let bytes = BYTES_PER_ARRAY + (array.length * array.layout.element_bytes()) as u64;
            *bytes_left = bytes_left.checked_sub(bytes)?;
        }
        let end = if array.layout == Layout::Tagged { array.length } else { 0 };
        let mut inner = (from..end).filter_map(|index| Some((index, array.row(index)?)));
        if let Some((index, row)) = inner.find(|(_, row)| !numbers.contains_key(&row.word())) {
            waiting.extend([(array, index + 1), (row, 0)]);
        } else {
            numbers.insert(array.word(), order.len());
            order.push(array);
        }
    }
    Some((order, numbers))
}
