//! The text of an array, whichever machine holds it. Nothing here recurses, since arrays nest to any depth.

use std::fmt::Write;

use dashu_int::IBig;
use hashbrown::HashMap;
use mentre_integer::View;
use mentre_outcome::{Limit, Settings, Status};

use crate::footprint;
use crate::headroom::Headroom;
use crate::integer::{bits, bits_of_word, most_characters, write_decimal};

/// A value that has a text.
pub(crate) enum Listed<'a> {
    Word(i64),
    Integer(&'a IBig),
    /// It is converted only once there is room for that.
    Digits(View<'a>),
    Truth(bool),
    Array(&'a dyn ListedArray),
}

pub(crate) trait ListedArray {
    /// Gives nothing past the end.
    fn listed(&self, index: usize) -> Option<Listed<'_>>;
}

/// What the text of a value comes to. The sums stop at the largest word.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    /// The size that [`mentre_outcome::SHOWN_BITS_AFTER_LIMIT`] bounds.
    pub size: u64,
    /// The text has no more characters than this.
    pub characters: u64,
    longest_bits: u64,
}

impl Extent {
    /// The bytes that making the text takes.
    pub fn bytes(self) -> u64 {
        self.characters.saturating_add(footprint::to_decimal(self.longest_bits))
    }

    fn add_element(&mut self, element: Self) {
        self.size = self.size.saturating_add(element.size).saturating_add(1);
        self.characters =
            self.characters.saturating_add(element.characters).saturating_add(", ".len() as u64);
        self.longest_bits = self.longest_bits.max(element.longest_bits);
    }
}

impl Listed<'_> {
    /// An array that occurs several times is measured once, so this is quick even where the text would be endless.
    pub fn extent(&self, headroom: &Headroom) -> Result<Extent, Limit> {
        let identity = |array: &dyn ListedArray| std::ptr::from_ref(array).addr();
        let Self::Array(outermost) = *self else { return Ok(self.own_extent()) };
        let mut measured: HashMap<usize, Extent> = HashMap::new();
        let mut open = vec![(outermost, 0, self.own_extent())];
        loop {
            let (array, index, extent) = open.last_mut().expect("the outermost array ends the loop");
            match array.listed(*index) {
                Some(element @ Listed::Array(inner)) => match measured.get(&identity(inner)) {
                    Some(&known) => extent.add_element(known),
                    None => {
                        headroom.push(&mut open, (inner, 0, element.own_extent()))?;
                        continue;
                    }
                },
                Some(element) => extent.add_element(element.own_extent()),
                None => {
                    let (finished, whole) = (identity(*array), *extent);
                    open.pop();
                    if open.is_empty() {
                        return Ok(whole);
                    }
                    measured.try_reserve(1).map_err(|_| Limit::Memory)?;
                    measured.insert(finished, whole);
                    continue;
                }
            }
            *index += 1;
        }
    }

    /// For an array, this leaves out the elements.
    fn own_extent(&self) -> Extent {
        let bits = match *self {
            Self::Word(word) => bits_of_word(word),
            Self::Integer(integer) => bits(integer),
            Self::Digits(view) => view.bits(),
            Self::Truth(_) => return Extent { characters: "false".len() as u64, ..Extent::default() },
            Self::Array(_) => return Extent { characters: "[]".len() as u64, ..Extent::default() },
        };
        Extent { size: bits, characters: most_characters(bits), longest_bits: bits }
    }

    /// Appends the text, whose bytes the caller has admitted.
    pub fn write(self, text: &mut String, extent: Extent, settings: &Settings) -> Result<(), Status> {
        let length = usize::try_from(extent.characters).unwrap_or(usize::MAX);
        text.try_reserve(length).map_err(|_| Status::Limit(Limit::Memory))?;
        let mut open: Vec<(&dyn ListedArray, usize)> = Vec::new();
        let mut next = Some(self);
        loop {
            match next {
                Some(Self::Word(word)) => _ = write!(text, "{word}"),
                Some(Self::Integer(integer)) => write_decimal(text, integer),
                Some(Self::Digits(view)) => write_decimal(text, &view.to_ibig()),
                Some(Self::Truth(truth)) => _ = write!(text, "{truth}"),
                Some(Self::Array(array)) => {
                    text.push('[');
                    open.try_reserve(1).map_err(|_| Status::Limit(Limit::Memory))?;
                    open.push((array, 0));
                }
                None => {
                    text.push(']');
                    open.pop();
                }
            }
            let Some((array, index)) = open.last_mut() else { return Ok(()) };
            if *index > 0 && settings.is_cancelled() && text.len() > UNINTERRUPTED_BYTES {
                return Err(Status::Cancelled);
            }
            next = array.listed(*index);
            if next.is_some() && *index > 0 {
                text.push_str(", ");
            }
            *index += 1;
        }
    }
}

/// A text up to this length is finished despite a cancellation, so a cancelled run still lists its small arrays.
const UNINTERRUPTED_BYTES: usize = 1 << 20;
