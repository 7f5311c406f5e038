//! An array as text, as in `[1, [2, 3], true]`. It is flat, so no depth of nesting makes anything recurse.

/// A part of an array's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArrayToken<'a> {
    Open,
    Close,
    /// It is in the form that [`crate::numeral`] gives.
    Integer(&'a str),
    Truth(bool),
}

/// The parts of a text that an engine or [`crate::Literal`] has written.
pub fn array_tokens(mut text: &str) -> impl Iterator<Item = ArrayToken<'_>> {
    std::iter::from_fn(move || {
        text = text.trim_start_matches([',', ' ']);
        let length = text.find([',', '[', ']']).unwrap_or(text.len()).max(1);
        let (token, rest) = text.split_at_checked(length)?;
        text = rest;
        Some(match token {
            "[" => ArrayToken::Open,
            "]" => ArrayToken::Close,
            "true" => ArrayToken::Truth(true),
            "false" => ArrayToken::Truth(false),
            digits => ArrayToken::Integer(digits),
        })
    })
}

#[cfg(test)]
mod tests {
    use super::ArrayToken::*;
    use super::*;

    #[test]
    fn nested_arrays_come_apart() {
        let tokens: Vec<_> = array_tokens("[-1, [], [true]]").collect();
        assert_eq!(tokens, [Open, Integer("-1"), Open, Close, Open, Truth(true), Close, Close]);
    }
}
