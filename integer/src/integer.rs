//! The integers themselves, and their conversions.

use std::cmp::Ordering;

use dashu_int::{IBig, Sign, UBig, Word};
use mentre_outcome::brief_integer;

use crate::magnitude::{compare, trimmed};

/// A sign and a magnitude, in a buffer that outlives the value.
#[derive(Clone, Debug, Default)]
pub struct Integer {
    /// The words from `length` up mean nothing.
    buffer: Box<[u64]>,
    length: usize,
    is_negative: bool,
}

/// A borrowed integer. The last word is not zero, and zero is not negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct View<'a> {
    pub(crate) words: &'a [u64],
    pub(crate) is_negative: bool,
}

impl Integer {
    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        View { words: &self.buffer[..self.length], is_negative: self.is_negative }
    }

    /// The words that it can hold without allocating.
    #[inline(always)]
    pub fn capacity(&self) -> usize {
        self.buffer.len()
    }

    /// The capacity that a buffer gets when it has to hold so many words. It leaves room to grow.
    pub fn capacity_for(words: usize) -> usize {
        words + words / 8 + 2
    }

    /// Makes room for so many words. The value is lost.
    #[inline(always)]
    pub fn reserve(&mut self, words: usize) -> &mut [u64] {
        if self.buffer.len() < words {
            self.replace_buffer(words);
        }
        &mut self.buffer[..words]
    }

    #[cold]
    fn replace_buffer(&mut self, words: usize) {
        // The old buffer goes first, so that both are never held at once.
        *self = Self::default();
        self.buffer = vec![0; Self::capacity_for(words)].into();
    }

    /// Gives back the capacity beyond what a new buffer would have.
    pub fn shrink(&mut self) {
        let mut buffer = std::mem::take(&mut self.buffer).into_vec();
        buffer.truncate(Self::capacity_for(self.length));
        self.buffer = buffer.into();
    }

    /// Takes the first words of the buffer, some of which may be zeros, as the magnitude.
    #[inline(always)]
    pub(crate) fn finish(&mut self, words: usize, is_negative: bool) {
        // Whether the last word is zero is often as good as random, so that takes no branch.
        let words = words - usize::from(self.buffer[..words].last() == Some(&0));
        self.length = trimmed(&self.buffer[..words]).len();
        self.is_negative = is_negative && self.length > 0;
    }

    /// The whole buffer, for an operation in place.
    #[inline(always)]
    pub(crate) fn buffer(&mut self) -> &mut [u64] {
        &mut self.buffer
    }

    #[inline]
    pub fn set(&mut self, value: View) {
        self.reserve(value.words.len()).copy_from_slice(value.words);
        (self.length, self.is_negative) = (value.words.len(), value.is_negative);
    }

    #[inline(always)]
    pub(crate) fn set_word(&mut self, magnitude: u64, is_negative: bool) {
        self.reserve(1)[0] = magnitude;
        (self.length, self.is_negative) = (usize::from(magnitude != 0), is_negative && magnitude != 0);
    }

    #[inline]
    pub fn set_wide(&mut self, magnitude: u128, is_negative: bool) {
        self.reserve(2).copy_from_slice(&[magnitude as u64, (magnitude >> 64) as u64]);
        self.finish(2, is_negative);
    }

    pub fn set_ibig(&mut self, value: &IBig) {
        let (sign, words) = value.as_sign_words();
        let length = words.len().div_ceil(DASHU_WORDS);
        from_dashu_words(self.reserve(length), words);
        self.finish(length, sign == Sign::Negative);
    }
}

impl<'a> View<'a> {
    /// The words may have zeros at the top.
    #[inline(always)]
    pub fn new(words: &'a [u64], is_negative: bool) -> Self {
        let words = trimmed(words);
        Self { words, is_negative: is_negative && !words.is_empty() }
    }

    /// A view of a signed word, whose magnitude is put in `place`.
    #[inline(always)]
    pub fn of_word(word: i64, place: &'a mut u64) -> Self {
        *place = word.unsigned_abs();
        Self { words: &std::slice::from_ref(place)[..usize::from(word != 0)], is_negative: word < 0 }
    }

    #[inline(always)]
    pub fn words(self) -> &'a [u64] {
        self.words
    }

    #[inline(always)]
    pub fn is_negative(self) -> bool {
        self.is_negative
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self { words: self.words, is_negative: !self.is_negative && !self.words.is_empty() }
    }

    /// The length of the magnitude.
    #[inline]
    pub fn bits(self) -> u64 {
        self.words.last().map_or(0, |top| 64 * self.words.len() as u64 - u64::from(top.leading_zeros()))
    }

    #[inline(always)]
    pub fn to_i64(self) -> Option<i64> {
        match *self.words {
            [] => Some(0),
            [word] if self.is_negative => 0_i64.checked_sub_unsigned(word),
            [word] => word.try_into().ok(),
            _ => None,
        }
    }

    /// The magnitude, if it fits.
    #[inline]
    pub fn to_wide(self) -> Option<u128> {
        match *self.words {
            [] => Some(0),
            [low] => Some(low.into()),
            [low, high] => Some(u128::from(high) << 64 | u128::from(low)),
            _ => None,
        }
    }

    /// The text in a message. A huge integer is not converted.
    pub fn brief(self) -> String {
        brief_integer(self.is_negative, self.bits(), self.words.iter().rev().copied())
            .unwrap_or_else(|| self.to_ibig().to_string())
    }

    pub fn to_ibig(self) -> IBig {
        IBig::from_parts(if self.is_negative { Sign::Negative } else { Sign::Positive }, to_ubig(self.words))
    }
}

impl Ord for View<'_> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.is_negative, other.is_negative) {
            (false, false) => compare(self.words, other.words),
            (true, true) => compare(other.words, self.words),
            (own, others) => others.cmp(&own),
        }
    }
}

impl PartialOrd for View<'_> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// So many of dashu's words make one of ours. Its words have 32 bits on some targets.
const DASHU_WORDS: usize = (u64::BITS / Word::BITS) as usize;

pub(crate) fn to_ubig(words: &[u64]) -> UBig {
    #[cfg(target_arch = "x86_64")]
    return UBig::from_words(words);
    #[cfg(not(target_arch = "x86_64"))]
    {
        let parts =
            |word: u64| (0..DASHU_WORDS as u32).map(move |part| (word >> (part * Word::BITS)) as Word);
        let mut all = Vec::with_capacity(words.len() * DASHU_WORDS);
        all.extend(words.iter().copied().flat_map(parts));
        UBig::from_words(&all)
    }
}

/// Fills `out`, with zeros at the top.
#[allow(clippy::useless_conversion, reason = "dashu's words are narrower on some targets")]
pub(crate) fn from_dashu_words(out: &mut [u64], words: &[Word]) {
    let (filled, rest) = out.split_at_mut(words.len().div_ceil(DASHU_WORDS));
    for (out, parts) in filled.iter_mut().zip(words.chunks(DASHU_WORDS)) {
        *out = parts.iter().zip(0..).map(|(&part, index)| u64::from(part) << (index * Word::BITS)).sum();
    }
    rest.fill(0);
}
