//! Words for a text that does not parse.

use crate::Diagnostic;
use crate::reading::{Scan, Stop};
use crate::tokens::structure::Ending;

pub(crate) fn explain_all(scan: &Scan, _: Ending, stop: Stop) -> Vec<Diagnostic> {
    if stop.is_limit() {
        return vec![Diagnostic::too_deep(stop.found.span)];
    }
    let expected = [crate::tokens::Tag::Semicolon].into_iter().filter(|&tag| stop.expected.has(tag));
    let hint = expected
        .filter_map(crate::tokens::spellings::plain_spelling)
        .map(|sign| format!(", expected `{sign}`"));
    let place = if stop.is_in_state { " in the state" } else { "" };
    let message = format!("unexpected `{}`{place}{}", stop.found.text(scan.text), hint.collect::<String>());
    vec![Diagnostic::error(stop.found.span, message)]
}
