//! Values as a message shows them, which is never at length.

use std::fmt;

/// A longer integer is not turned into decimal for a message, nor for the state after a limit, since that
/// would delay the refusal.
///
/// That state also leaves out an array of a greater size. Each element that its text would show, at any depth,
/// counts one, and an integer counts the bits of its magnitude besides.
pub const SHOWN_BITS_AFTER_LIMIT: u64 = 1 << 16;

/// The last digits and the length of an integer that is too long to convert, or `None` if it is not.
///
/// `bits` is the length of the magnitude, and `words` gives the magnitude from its most significant word down.
pub fn brief_integer<W: Into<u64>>(
    is_negative: bool,
    bits: u64,
    words: impl Iterator<Item = W>,
) -> Option<String> {
    const DIGITS: usize = 18;
    const MODULUS: u128 = 10_u128.pow(DIGITS as u32);
    if bits <= SHOWN_BITS_AFTER_LIMIT {
        return None;
    }
    let last =
        words.fold(0, |high: u128, word| (high << (8 * size_of::<W>()) | u128::from(word.into())) % MODULUS);
    let sign = if is_negative { "-" } else { "" };
    Some(format!("{sign}…{last:0DIGITS$} ({bits} bits)"))
}

/// Shows only the two ends of a text that would fill the screen.
pub struct Brief<'a>(pub &'a str);

impl fmt::Display for Brief<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const END: usize = 24;
        let text = self.0;
        if text.len() <= 3 * END {
            return f.write_str(text);
        }
        let (head, tail) = (text.floor_char_boundary(END), text.ceil_char_boundary(text.len() - END));
        write!(f, "{}…{}", &text[..head], &text[tail..])
    }
}

#[cfg(test)]
mod tests {
    use std::iter::{once, repeat_n};

    use super::*;

    #[test]
    fn a_huge_integer_shows_its_last_digits_whatever_the_width_of_its_words() {
        // 2^65536 ends in these digits.
        let expected = Some("-…587895905719156736 (65537 bits)".to_owned());
        assert_eq!(brief_integer(true, 65537, once(1_u64).chain(repeat_n(0, 1024))), expected);
        assert_eq!(brief_integer(true, 65537, once(1_u32).chain(repeat_n(0, 2048))), expected);
        assert_eq!(brief_integer(false, 65536, repeat_n(u64::MAX, 1024)), None);
    }
}
