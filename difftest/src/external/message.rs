//! The error messages of other programs, in any host language.

use std::collections::HashSet;

const COMPLAINTS: [&str; 21] = [
    "error",
    "exception",
    "panic",
    "fatal",
    "fail",
    "abort",
    "assert",
    "expect",
    "invalid",
    "illegal",
    "unknown",
    "unbound",
    "unrecogni",
    "cannot",
    "can't",
    "could not",
    "no parse",
    "missing",
    "mismatched",
    "extraneous",
    "no viable",
];

pub fn is_complaint(text: &str) -> bool {
    let text = text.to_lowercase();
    COMPLAINTS.iter().any(|word| text.contains(word)) || text.starts_with("usage")
}

/// The line that says what went wrong, without the stack trace before or after it.
pub fn message_line(text: &str) -> String {
    let all: Vec<_> = text.lines().filter(|line| !line.trim().is_empty()).collect();
    let outer: Vec<_> = all.iter().copied().filter(|line| !line.starts_with(char::is_whitespace)).collect();
    let lines = if outer.is_empty() { all } else { outer };
    match lines.iter().rposition(|line| is_complaint(line)) {
        // A Rust program names the place of a panic on one line, and its cause on the next.
        Some(index) if lines[index].ends_with(':') => {
            lines[index..].iter().take(2).copied().collect::<Vec<_>>().join(" ")
        }
        Some(index) => lines[index].into(),
        None => lines.last().map_or(crate::difference::NOTHING, |line| line.trim()).into(),
    }
}

/// Whether two messages differ only in what they quote: numbers, signs, and words of the `programs` that caused them.
pub fn is_same_message(one: &str, other: &str, programs: [&str; 2]) -> bool {
    let quoted: HashSet<_> = programs.into_iter().flat_map(words).map(str::to_lowercase).collect();
    let kind = |text: &str| -> Vec<String> {
        let line = message_line(text).to_lowercase();
        words(&line).filter(|&word| word.len() > 2 && !quoted.contains(word)).map(String::from).collect()
    };
    kind(one) == kind(other)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric())
        .filter(|word| !word.is_empty() && !word.contains(char::is_numeric))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_message_is_found_in_a_stack_trace() {
        for (trace, message) in [
            (
                "Traceback (most recent call last):\n  File \"a.py\", line 3\n    raise Error\nKeyError: 'x'",
                "KeyError: 'x'",
            ),
            (
                "Exception in thread \"main\" Oops: / by zero\n\tat Main.error(Main.java:3)",
                "Exception in thread \"main\" Oops: / by zero",
            ),
            (
                "a.js:3\n  throw new Error(m)\n  ^\n\nRangeError: big\n    at f (a.js:3:9)\n\nNode.js v20.1.0",
                "RangeError: big",
            ),
            (
                "thread 'main' panicked at a.rs:1:2:\nattempt to add\nnote: more",
                "thread 'main' panicked at a.rs:1:2: attempt to add",
            ),
            ("starting\nno rule for `%`\n", "no rule for `%`"),
        ] {
            assert_eq!(message_line(trace), message);
        }
    }

    #[test]
    fn a_message_keeps_its_kind_when_only_its_quotations_change() {
        let programs = ["order := 700; while total < 3 do skip", "odd := 1"];
        assert!(is_same_message(
            "line 12: error while reading 'order'",
            "line 1: error while reading 'odd'",
            programs
        ));
        assert!(!is_same_message("OverflowError: too large", "AssertionError: too large", programs));
        assert!(!is_same_message("error: division by zero", "error: unbound variable", programs));
    }
}
