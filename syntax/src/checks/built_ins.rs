//! Warns of calls of built-in functions that have the wrong number of arguments.

use super::arguments;
use crate::tree::{BuiltIn, Kind, Program, Span};
use crate::{Diagnostic, MAX_DIAGNOSTICS};

pub(super) fn warnings(program: &Program) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    program.body.contains(|term| {
        let Kind::BuiltIn { function, arguments: given } = term.kind else { return false };
        let (fewest, most) = match function {
            BuiltIn::Len | BuiltIn::Abs | BuiltIn::Isqrt => (1, 1),
            BuiltIn::Min | BuiltIn::Max | BuiltIn::Gcd => (2, 2),
            BuiltIn::Array => (1, 2),
        };
        if !(fewest..=most).contains(&given.len()) {
            let takes =
                if fewest < most { format!("{fewest} or {}", arguments(most)) } else { arguments(most) };
            let (name, given) = (function.name(), given.len());
            let message =
                format!("`{name}` takes {takes} but is given {given}, so the run is stuck if it gets here");
            warnings.push(Diagnostic::warning(Span { end: term.span.start, ..term.span }, message));
        }
        warnings.len() == MAX_DIAGNOSTICS
    });
    warnings
}
