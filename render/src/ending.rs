//! Says why a computation goes no further.

use mentre_outcome::{Cause, Language, Status, Stuck};

use crate::Subject;
use crate::line::{Line, Token};

/// `redex` is the phrase that no rule applies to, if that is known.
pub(crate) fn explanation(subject: Subject, status: &Status, redex: Option<Line>) -> Line {
    match status {
        Status::Stuck(stuck) => self::stuck(subject, stuck, redex),
        Status::OutOfFuel => Line::prose(&format!(
            "Out of fuel: the run needs more than --fuel {}.",
            subject.code.settings.fuel.unwrap_or(0)
        )),
        Status::Limit(limit) => Line::prose(&format!("The run exceeds the {limit} limit.")),
        Status::Cancelled => Line::prose("The run was cancelled."),
        Status::Done | Status::OutputClosed => Line::default(),
    }
}

fn stuck(subject: Subject, Stuck { cause, at }: &Stuck, redex: Option<Line>) -> Line {
    let (line, column) = subject.source.line_column(*at);
    let mut text = Line::prose(&format!("Stuck at line {line}, column {column}: {cause}."));
    if let Some(redex) = redex {
        text = text.then(Line::sentence(" No rule applies to {}", [redex]));
        text = text.then(match side_condition(cause, subject.code.language) {
            Some(condition) => Line::sentence(", since the side condition {} fails.", [condition]),
            None => Line::prose("."),
        });
    }
    text
}

/// The condition of the rule that comes nearest to applying. For some phrases there is no such rule.
fn side_condition(cause: &Cause, language: Language) -> Option<Line> {
    let name = |name: &str| Line::from(Token::name(name));
    let in_domain = |variable: &str, of| Line::of("_ ∈ _(_)", [name(variable), name("dom"), of]);
    Some(match (cause, language) {
        (Cause::NegativeResult { .. }, _) => Line::of("_ ≥ _", [name("n"), name("m")]),
        (Cause::NoValue { name: variable }, Language::Nat) => in_domain(variable, Line::of("σ", [])),
        (Cause::NotInStore { name: location }, _) => in_domain(location, name("s")),
        (Cause::NoValue { name: variable }, Language::While) => {
            Line::of("_(_) ≠ ⊥", [name("s"), name(variable)])
        }
        (Cause::IndexOutOfRange { .. }, _) => Line::of("0 ≤ _ < _", [name("index"), name("length")]),
        (Cause::NegativeLength { .. }, _) => Line::of("_ ≥ 0", [name("length")]),
        (Cause::NegativeExponent { .. }, _) => Line::of("_ ≥ 0", [name("exponent")]),
        (Cause::NegativeRadicand { .. }, _) => Line::of("_ ≥ 0", [name("radicand")]),
        (Cause::NoValue { name: variable }, _) => {
            Line::of("_(_(_)) ≠ ⊥", [name("s"), name("r"), name(variable)])
        }
        (Cause::Unbound { name: unbound }, _) => in_domain(unbound, name("env")),
        (Cause::DivisionByZero { .. }, _) => Line::of("_ ≠ 0", [name("divisor")]),
        _ => return None,
    })
}
