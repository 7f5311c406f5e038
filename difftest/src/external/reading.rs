//! Holding what another implementation has printed against the outcome by the rules.

use mentre_outcome::{Language, Outcome, Undeclared};
use mentre_syntax::tree::Program;

use super::message::{is_complaint, message_line};
use super::state::read_state;
use crate::difference::{Difference, NOTHING};

/// What the printed text is taken to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PrintedAs {
    /// What `mentre run` prints, but for white space at the ends of lines and of the text.
    #[default]
    Output,
    /// The numbers of that output, among any other text.
    Numbers,
    /// The final state, in any usual notation.
    State,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reading {
    Agrees,
    /// A command that does nothing would have agreed too.
    Vacuous,
    Differs(Difference),
    /// The text is no answer at all. What was "found" is its most telling line.
    Unreadable(Difference),
}

/// `given` is the text that the implementation had, of which an echo is no answer.
pub fn read_printed(
    program: &Program<'_>,
    expected: &Outcome,
    given: &str,
    printed: &str,
    printed_as: PrintedAs,
) -> Reading {
    if printed_as == PrintedAs::State {
        return read_final_state(program.language, expected, after_echo(given, printed));
    }
    let state = expected.state.iter().filter(|_| !program.has_output());
    let state = state.map(|(name, value)| format!("{name} = {value}"));
    let wanted: Vec<_> = expected.output.iter().chain(&expected.value).cloned().chain(state).collect();
    let wanted = wanted.join("\n");
    let (wanted_items, found_items) = if printed_as == PrintedAs::Numbers {
        (numbers(&wanted), numbers(after_echo(given, printed)))
    } else {
        (lines(&wanted), lines(printed))
    };
    let Some(mut difference) = Difference::in_lines(&wanted_items, &found_items) else {
        return if wanted_items.is_empty() { Reading::Vacuous } else { Reading::Agrees };
    };
    if printed.trim() == given.trim() || (is_complaint(printed) && !is_complaint(&wanted)) {
        let first = wanted_items.first().map_or(NOTHING, String::as_str);
        return Reading::Unreadable(Difference::new("the output", first, message_line(printed)));
    }
    if printed_as == PrintedAs::Numbers {
        difference.what = difference.what.replace("output line", "number");
    }
    Reading::Differs(difference)
}

/// Some implementations show the program before its results. Where nothing follows, it may be the state itself.
pub(super) fn after_echo<'p>(given: &str, printed: &'p str) -> &'p str {
    let given = given.trim();
    let ends_line = |rest: &&str| rest.trim_start_matches(' ').starts_with('\n');
    let rest = printed.split_once(given).map(|(_, rest)| rest).filter(ends_line);
    // `x = 1` is a program, and also the first line of a state that goes on.
    let may_be_state = given.lines().all(|line| line.split_whitespace().count() <= 3) && !given.contains(';');
    rest.filter(|rest| !may_be_state && rest.contains(char::is_alphanumeric)).unwrap_or(printed)
}

pub(super) fn lines(text: &str) -> Vec<String> {
    text.trim_end().lines().map(|line| line.trim_end().to_owned()).collect()
}

/// Each is taken whole, so `1/2` and `3.5` are not integers.
pub(super) fn numbers(text: &str) -> Vec<String> {
    let words = text.split(|it: char| !it.is_alphanumeric() && !"-−~+./_".contains(it));
    let words = words.map(|word| word.trim_end_matches('.').replace(['−', '~'], "-"));
    words.filter(|word| word.trim_start_matches('-').starts_with(|it: char| it.is_ascii_digit())).collect()
}

fn read_final_state(language: Language, expected: &Outcome, printed: &str) -> Reading {
    // Most interpreters list only what was assigned, and in `while` the rest is 0 or an empty open array.
    let may_be_unlisted =
        |value: &str| language.traits().undeclared == Undeclared::Zero && ["0", "[]"].contains(&value);
    let required: Vec<_> = expected
        .state
        .iter()
        .filter(|(_, value)| !may_be_unlisted(value))
        .map(|(name, _)| name.as_str())
        .collect();
    let found = read_state(printed, &expected.state.keys().map(String::as_str).collect(), &required);
    if found.is_empty() {
        let Some(&name) = required.first() else { return Reading::Vacuous };
        let binding = format!("{name} = {}", expected.state[name]);
        return Reading::Unreadable(Difference::new("the state", binding, message_line(printed)));
    }
    let difference = expected.state.iter().find_map(|(name, value)| {
        let theirs = found.get(name.as_str()).or(may_be_unlisted(value).then_some(value));
        Difference::of(&format!("variable {name}"), Some(value), theirs)
    });
    difference.map_or(Reading::Agrees, Reading::Differs)
}
