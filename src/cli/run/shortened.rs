//! Values that would fill a terminal.

use std::borrow::Cow;

use indicatif::HumanCount;
use mentre_outcome::Brief;

const MOST_DIGITS: usize = 2000;

/// The two ends and the length of a long integer or array. The letters of a truth value count as digits.
pub fn shortened(value: &str) -> Cow<'_, str> {
    let digits = value.bytes().filter(u8::is_ascii_alphanumeric).count();
    if digits <= MOST_DIGITS {
        return value.into();
    }
    let (length, unit) =
        if value.starts_with('[') { (elements(value), "element") } else { (digits, "digit") };
    let plural = if length == 1 { "" } else { "s" };
    format!("{} ({} {unit}{plural}; --state prints all)", Brief(value), HumanCount(length as u64)).into()
}

/// The array is not empty.
fn elements(array: &str) -> usize {
    let (mut depth, mut count) = (0_usize, 1);
    for byte in array.bytes() {
        match byte {
            b'[' => depth += 1,
            b']' => depth -= 1,
            b',' if depth == 1 => count += 1,
            _ => {}
        }
    }
    count
}
