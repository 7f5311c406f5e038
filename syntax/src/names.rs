//! What a name is, and when two are the same or nearly so.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The form that `written` has in a tree and a state, or `None` if it is no name.
pub fn canonical_name(written: &str) -> Option<Cow<'_, str>> {
    (written.starts_with(starts_name) && written.chars().all(continues_name)).then(|| normalise(written))
}

pub(crate) fn starts_name(character: char) -> bool {
    (character.is_alphabetic() || character == '_') && continues_name(character)
}

pub(crate) fn continues_name(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphanumeric() || matches!(character, '_' | '\'');
    }
    // `x²` is a power and `x½` a product, not names.
    let is_arithmetic = matches!(character, '²' | '³' | '¹' | '⁰'..='⁹' | '¼'..='¾');
    character.is_alphanumeric() && !is_arithmetic || is_combining_mark(character) || is_prime(character)
}

/// The label of a call has a raised part and a lowered one.
pub(crate) fn is_label_digit(character: char) -> bool {
    matches!(character, '⁰' | '¹' | '²' | '³' | '⁴'..='⁹' | '₀'..='₉')
}

/// Word processors turn a typed `'` into `’`, so that counts as a prime too.
fn is_prime(character: char) -> bool {
    matches!(character, '′' | '’')
}

pub(crate) fn normalise(written: &str) -> Cow<'_, str> {
    if written.is_ascii() {
        return written.into();
    }
    let plain = |character: char| match character {
        '₀'..='₉' => char::from(b'0' + (character as u32 - '₀' as u32) as u8),
        _ if is_prime(character) => '\'',
        _ => character,
    };
    written.nfc().map(plain).collect()
}

/// Tells whether `written` could be a typo for `meant`: it differs in case, or by one wrong, missing, extra or
/// swapped letter. Very short names and numbered ones are that close on purpose, so they do not count.
pub(crate) fn is_typo_for(written: &str, meant: &str) -> bool {
    const LONGEST_COMPARED: usize = 64;
    if written == meant || written.len().abs_diff(meant.len()) > 2 || written.len() > LONGEST_COMPARED {
        return false;
    }
    // One typo leaves one end alone, and most names of a large program are told apart by that.
    let ends =
        |word: &str| [word.chars().next(), word.chars().next_back()].map(|end| end?.to_lowercase().next());
    if ends(written).iter().zip(ends(meant)).all(|(one, other)| *one != other) {
        return false;
    }
    let (written, meant) = (written.to_lowercase(), meant.to_lowercase());
    let is_mark = |character: char| character.is_ascii_digit() || character == '\'';
    written == meant
        || written.chars().count().max(meant.chars().count()) >= 3
            && written.trim_end_matches(is_mark) != meant.trim_end_matches(is_mark)
            && strsim::osa_distance(&written, &meant) == 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_have_one_form() {
        for (written, form) in [("X₁", "X1"), ("pero\u{300}", "però"), ("s′", "s'"), ("_a", "_a")] {
            assert_eq!(canonical_name(written).as_deref(), Some(form));
        }
        for written in ["", "1x", "a b", "x²", "'x"] {
            assert_eq!(canonical_name(written), None, "{written}");
        }
    }

    #[test]
    fn typos_are_told_from_other_names() {
        for (written, meant) in [("totla", "total"), ("N", "n"), ("cont", "count"), ("READ", "read")] {
            assert!(is_typo_for(written, meant), "{written}");
        }
        for (written, meant) in [("x", "y"), ("sum1", "sum2"), ("sum'", "sum"), ("left", "right")] {
            assert!(!is_typo_for(written, meant), "{written}");
        }
    }
}
