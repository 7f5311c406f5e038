//! The one form of an integer's text.
//!
//! It is decimal digits without leading zeros, after a `-` if the integer is negative. An integer that was written
//! with a large exponent keeps it, as in `25e1000`, so that a limit can refuse it before it takes any memory.

/// An exponent up to this one is written out as zeros.
const MOST_ZEROS_WRITTEN_OUT: u64 = 64;

/// Gives the form of `digits` times ten to the `exponent`. `digits` are decimal, and may start with zeros.
pub fn numeral(is_negative: bool, digits: &str, exponent: u64) -> String {
    let sign = if is_negative { "-" } else { "" };
    match digits.trim_start_matches('0') {
        "" => "0".to_owned(),
        digits if exponent > MOST_ZEROS_WRITTEN_OUT => format!("{sign}{digits}e{exponent}"),
        digits => format!("{sign}{digits}{}", "0".repeat(exponent as usize)),
    }
}

/// Splits an integer's text into its digits, with their sign, and the number of zeros that follow them.
pub fn split_numeral(numeral: &str) -> (&str, u64) {
    match numeral.split_once('e') {
        Some((digits, exponent)) => (digits, exponent.parse().unwrap_or(u64::MAX)),
        None => (numeral, 0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_large_exponent_is_kept() {
        assert_eq!(numeral(true, "025", 3), "-25000");
        assert_eq!(numeral(true, "00", 1000), "0");
        assert_eq!(numeral(false, "25", 1000), "25e1000");
        assert_eq!(split_numeral("-25e1000"), ("-25", 1000));
        assert_eq!(split_numeral("25"), ("25", 0));
    }
}
