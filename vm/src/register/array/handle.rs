//! A counted reference to an array.
//!
//! It is an `Rc` whose count and pointer lie where native code can read them, and whose drop does not recurse.

#![allow(unsafe_code)]

use std::ops::Deref;
use std::ptr::NonNull;

use super::Array;

#[repr(transparent)]
pub(crate) struct Handle(NonNull<Array>);

impl Handle {
    pub(super) fn new(array: Array) -> Self {
        array.references.set(1);
        Self(NonNull::from(Box::leak(Box::new(array))))
    }

    /// The word of a slot that holds it.
    pub fn word(&self) -> i64 {
        self.0.as_ptr().expose_provenance() as i64
    }

    pub fn is_shared(&self) -> bool {
        self.references.get() > 1
    }

    /// Gives nothing if the array is shared.
    pub(super) fn get_mut(&mut self) -> Option<&mut Array> {
        if self.is_shared() {
            return None;
        }
        // SAFETY: The count shows that this is the only handle, and it is borrowed exclusively.
        Some(unsafe { self.0.as_mut() })
    }
}

impl Deref for Handle {
    type Target = Array;

    fn deref(&self) -> &Array {
        // SAFETY: The count includes this handle, so the array has not been freed.
        unsafe { self.0.as_ref() }
    }
}

impl Clone for Handle {
    fn clone(&self) -> Self {
        // Each handle takes memory, so the count cannot overflow.
        self.references.update(|count| count + 1);
        Self(self.0)
    }
}

impl Drop for Handle {
    #[inline]
    fn drop(&mut self) {
        self.references.update(|count| count - 1);
        if self.references.get() == 0 {
            // SAFETY: It came from `Box::leak`, and the count shows that no other handle is left.
            free_rows(&mut *unsafe { Box::from_raw(self.0.as_ptr()) });
        }
    }
}

/// Each row that dies with the array is emptied here before it is dropped, so that its own drop finds no rows.
#[inline(never)]
fn free_rows(array: &mut Array) {
    let mut dying: Vec<Handle> = Vec::new();
    loop {
        let innermost = dying.last_mut().map_or(Some(&mut *array), Handle::get_mut);
        match innermost.and_then(Array::pop_row) {
            Some(row) => dying.push(row),
            None if dying.pop().is_none() => return,
            None => {}
        }
    }
}
