//! Arrays as typed values. They are stored flat, so that nothing recurses, however deeply they are nested.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use crate::Value;

/// An array of values, which prints as `[1, [2, 3], true]`. It is safe to clone, compare, print and drop at any
/// depth of nesting, and it shares its storage with its clones and with the arrays in it.
///
/// ```
/// use mentre_driver::{Engine, Language, Options, Program, Value};
///
/// let program = Program::parse("a[1][0] := len(a)", Language::While)?;
/// let outcome = program.run(Engine::Auto, &Options::new().set("a", "[1, [0, 3], true]"))?;
/// let Some(Value::Array(a)) = outcome.get("a") else { panic!("a is an array") };
/// assert_eq!((a.len(), a.get(2)), (3, Some(Value::Truth(true))));
/// assert_eq!(a.iter().map(|element| element.to_string()).collect::<Vec<_>>(), ["1", "[3, 3]", "true"]);
/// # Ok::<(), mentre_driver::Error>(())
/// ```
#[derive(Clone)]
pub struct Array {
    storage: Arc<Storage>,
    place: Place,
}

struct Storage {
    /// The text of the outermost array.
    text: String,
    /// The elements of each array lie side by side.
    elements: Vec<Place>,
}

/// Where a value's parts lie in the [`Storage`].
#[derive(Clone)]
struct Place {
    text: Range<usize>,
    elements: Range<usize>,
}

impl Array {
    /// The number of elements.
    pub fn len(&self) -> usize {
        self.place.elements.len()
    }

    /// Whether there is no element.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The element at an index from 0, if there is one.
    pub fn get(&self, index: usize) -> Option<Value> {
        let place = self.storage.elements[self.place.elements.clone()].get(index)?;
        match &self.storage.text[place.text.clone()] {
            text if text.starts_with('[') => {
                Some(Value::Array(Self { storage: Arc::clone(&self.storage), place: place.clone() }))
            }
            text => Value::of(text),
        }
    }

    /// The elements in order.
    pub fn iter(&self) -> impl Iterator<Item = Value> {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    /// `text` is that of a [`mentre_outcome::Literal::Array`].
    pub(crate) fn of(text: String) -> Self {
        let (mut elements, mut waiting) = (Vec::new(), Vec::new());
        // For each array that is open, where its text starts, and where its elements do in `waiting`.
        let mut open = Vec::new();
        let mut word_start = 0;
        for (at, sign) in text.match_indices(['[', ']', ',', ' ']) {
            if word_start < at {
                waiting.push(Place { text: word_start..at, elements: 0..0 });
            }
            word_start = at + 1;
            if sign == "[" {
                open.push((at, waiting.len()));
            } else if sign == "]" {
                let (start, first_waiting) = open.pop().expect("the brackets are balanced");
                let first = elements.len();
                elements.extend(waiting.drain(first_waiting..));
                waiting.push(Place { text: start..at + 1, elements: first..elements.len() });
            }
        }
        let place = waiting.pop().expect("the text is an array");
        Self { storage: Arc::new(Storage { text, elements }), place }
    }

    fn text(&self) -> &str {
        &self.storage.text[self.place.text.clone()]
    }
}

impl PartialEq for Array {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text()
    }
}

impl Eq for Array {}

impl Hash for Array {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text().hash(state);
    }
}

impl fmt::Display for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text())
    }
}

impl fmt::Debug for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text())
    }
}
