//! The arrays of the stack machine: vectors of values, which are shared until they are written.

use std::fmt;
use std::rc::Rc;

use dashu_int::IBig;
use mentre_outcome::{ArrayToken, Cause, Limit, Literal, Status, Stuck, array_tokens};

use super::ledger::{Charge, Ledger};
use super::store::Location;
use super::{StackMachine, StackValue as Value};
use crate::array_text::{Listed, ListedArray};
use crate::integer::{bits_of_word, brief};
use crate::{Access, Holder, Tag};

pub struct Array {
    elements: Vec<Value>,
    /// Past its end it reads as 0, and a write there extends it.
    is_open: bool,
    charge: Charge,
}

impl Array {
    pub(super) fn elements(&self) -> &[Value] {
        &self.elements
    }

    /// An empty array with room for so many elements.
    fn with_capacity(capacity: usize, is_open: bool, ledger: &Ledger) -> Result<Self, Status> {
        let mut array =
            Self { elements: Vec::new(), is_open, charge: ledger.charge(4 * size_of::<Self>() as u64)? };
        array.reserve(capacity, ledger)?;
        Ok(array)
    }

    fn reserve(&mut self, capacity: usize, ledger: &Ledger) -> Result<(), Status> {
        let more = (capacity - self.elements.capacity()) as u64;
        ledger.raise(&mut self.charge, more.saturating_mul(size_of::<Value>() as u64))?;
        ledger.headroom().grow_to(&mut self.elements, capacity).map_err(Status::Limit)
    }

    /// The array itself if nothing else refers to it, and else a copy that takes its place.
    fn unshare<'a>(array: &'a mut Rc<Self>, ledger: &Ledger) -> Result<&'a mut Self, Status> {
        if Rc::strong_count(array) > 1 {
            let mut copy = Self::with_capacity(array.elements.len(), array.is_open, ledger)?;
            copy.elements.extend_from_slice(&array.elements);
            *array = Rc::new(copy);
        }
        Ok(Rc::get_mut(array).expect("a copy is not shared"))
    }
}

/// The rows that die with it are emptied here, so that no depth of nesting makes the drop recurse.
impl Drop for Array {
    fn drop(&mut self) {
        while let Some(element) = self.elements.pop() {
            if let Value::Array(row) = element
                && let Some(mut row) = Rc::into_inner(row)
            {
                self.elements.append(&mut row.elements);
            }
        }
    }
}

impl fmt::Debug for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Array of {}", self.elements.len())
    }
}

impl ListedArray for Array {
    fn listed(&self, index: usize) -> Option<Listed<'_>> {
        self.elements.get(index)?.listed()
    }
}

impl StackMachine<'_> {
    pub(super) fn locate(&self, holder: Holder) -> Location {
        let frame = self.running.frame;
        match holder {
            Holder::Slot(slot) => Location { frame, slot },
            Holder::Global(slot) => Location::global(slot),
            Holder::At(slot) => self.store[Location { frame, slot }].location().expect("it has an address"),
        }
    }

    pub(super) fn array_of(&self, elements: Vec<Value>) -> Result<Value, Status> {
        let mut array = Array::with_capacity(elements.len(), false, &self.ledger)?;
        array.elements.extend(elements);
        Ok(Value::Array(Rc::new(array)))
    }

    pub(super) fn fill(&self, length: Value, element: Value) -> Result<Value, Status> {
        let Value::Integer(integer) = &length else {
            return Err(self.stuck(Cause::Operands { operator: "array", operands: vec![length.to_string()] }));
        };
        let length =
            natural(integer).ok_or_else(|| self.stuck(Cause::NegativeLength { length: brief(integer) }))?;
        let mut array = Array::with_capacity(length, false, &self.ledger)?;
        array.elements.resize(length, element);
        Ok(Value::Array(Rc::new(array)))
    }

    pub(super) fn open(&mut self, location: Location) -> Result<(), Status> {
        if self.store[location].tag() == Tag::Nothing {
            self.store[location] = self.array_of(Vec::new())?;
        }
        if let Value::Array(array) = &mut self.store[location] {
            Array::unshare(array, &self.ledger)?.is_open = true;
        }
        Ok(())
    }

    pub(super) fn element(&self, access: Access, indices: &[Value]) -> Result<Value, Status> {
        Ok(self.follow(access, indices)?.0)
    }

    pub(super) fn length(&self, access: Access, indices: &[Value]) -> Result<Value, Status> {
        let value = self.element(access, indices)?;
        let Value::Array(array) = &value else {
            return Err(self.stuck(Cause::Operands { operator: "len", operands: vec![value.to_string()] }));
        };
        let length = array.elements.len() as i64;
        if bits_of_word(length) > self.settings.limits.bits {
            return Err(Status::Limit(Limit::IntegerSize));
        }
        self.constant(length)
    }

    pub(super) fn store_element(
        &mut self,
        access: Access,
        indices: &[Value],
        value: Value,
    ) -> Result<(), Status> {
        let (path, zero) = (self.follow(access, indices)?.1, self.constant(0)?);
        let location = self.locate(access.holder);
        let mut place = &mut self.store[location];
        for index in path {
            let Value::Array(array) = place else { unreachable!("the path has been followed") };
            let array = Array::unshare(array, &self.ledger)?;
            if index >= array.elements.len() {
                let length = index.saturating_add(1);
                if length > array.elements.capacity() {
                    array.reserve(length.max(2 * array.elements.len()), &self.ledger)?;
                }
                array.elements.resize(length, zero.clone());
            }
            place = &mut array.elements[index];
        }
        *place = value;
        Ok(())
    }

    /// Makes the checks of `x[i][j]`, and gives its value and its indices.
    fn follow(&self, access: Access, indices: &[Value]) -> Result<(Value, Vec<usize>), Status> {
        let (name, at) = &self.bytecode.indexed[access.entry as usize];
        let stuck = |cause| Status::Stuck(Stuck { cause, at: *at });
        let (mut value, mut path) = (self.store[self.locate(access.holder)].clone(), Vec::new());
        if value.tag() == Tag::Nothing {
            return Err(stuck(Cause::NoValue { name: name.clone() }));
        }
        for index in indices {
            let Value::Array(array) = &value else {
                return Err(stuck(Cause::WrongKind { wanted: "an array", found: value.to_string() }));
            };
            let Value::Integer(index) = index else {
                return Err(stuck(Cause::WrongKind { wanted: "an integer", found: index.to_string() }));
            };
            let length = array.elements.len();
            let Some(index) = natural(index).filter(|&index| index < length || array.is_open) else {
                return Err(stuck(Cause::IndexOutOfRange { index: brief(index), length: length as u64 }));
            };
            path.push(index);
            value = array.elements.get(index).cloned().map_or_else(|| self.constant(0), Ok)?;
        }
        Ok((value, path))
    }

    pub(super) fn array_of_text(&self, text: &str) -> Result<Value, Status> {
        let mut open = vec![Vec::new()];
        for token in array_tokens(text) {
            let element = match token {
                ArrayToken::Open => {
                    open.push(Vec::new());
                    continue;
                }
                ArrayToken::Close => self.array_of(open.pop().expect("the brackets match"))?,
                ArrayToken::Truth(truth) => Value::Truth(truth),
                ArrayToken::Integer(digits) => self.value_of(&Literal::Integer(digits.to_owned()))?,
            };
            open.last_mut().expect("the brackets match").push(element);
        }
        Ok(open[0].pop().expect("the text is one array"))
    }
}

/// No array is as long as the largest `usize`, so that stands for all that are larger.
fn natural(integer: &IBig) -> Option<usize> {
    (*integer >= IBig::ZERO).then(|| usize::try_from(integer).unwrap_or(usize::MAX))
}
