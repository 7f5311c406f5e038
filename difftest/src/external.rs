//! Judging what someone else's implementation prints.

use std::collections::BTreeMap;

use mentre_outcome::{Language, Literal, Outcome, Undeclared};
use mentre_syntax::tree::Program;

use crate::difference::{Difference, NOTHING};

/// What the printed text is taken to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrintedAs {
    /// What `mentre run` prints, but for white space at the ends of lines and of the text.
    Output,
    /// The final state, in any usual notation.
    State,
}

pub fn compare_printed(
    program: &Program<'_>,
    expected: &Outcome,
    printed: &str,
    printed_as: PrintedAs,
) -> Option<Difference> {
    if printed_as == PrintedAs::State {
        return compare_state(program.language, expected, &read_state(printed));
    }
    let state = expected
        .state
        .iter()
        .filter(|_| !program.has_output())
        .map(|(name, value)| format!("{name} = {value}"));
    let wanted: Vec<_> = expected.output.iter().chain(&expected.value).cloned().chain(state).collect();
    let wanted = wanted.join("\n");
    let [wanted, printed] =
        [&wanted, printed].map(|text| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>());
    Difference::in_lines(&wanted, &printed)
}

fn compare_state(
    language: Language,
    expected: &Outcome,
    found: &BTreeMap<&str, String>,
) -> Option<Difference> {
    expected.state.iter().find_map(|(name, value)| {
        let theirs = found.get(name.as_str()).map(String::as_str);
        // Most interpreters list only what was assigned, and in `while` the rest is 0 or an empty open array.
        let is_untouched =
            language.traits().undeclared == Undeclared::Zero && ["0", "[]"].contains(&value.as_str());
        let unlisted = if is_untouched { value.as_str() } else { NOTHING };
        Difference::of(&format!("variable {name}"), Some(value.as_str()), theirs.or(Some(unlisted)))
    })
}

/// Finds every `name SIGN value`. The last for a name counts, so a trace of states may come first.
fn read_state(text: &str) -> BTreeMap<&str, String> {
    const SIGNS: [&str; 11] = ["|->", "->", "=>", ":=", "==", "↦", "→", "⟼", "=", ":", ","];
    let is_in_name = |it: char| it.is_alphanumeric() || it == '_';
    let is_padding = |it: char| matches!(it, ' ' | '\t' | '"' | '\'');
    let (mut state, mut rest) = (BTreeMap::new(), text);
    while let Some(start) = rest.find(is_in_name) {
        let is_in_pair = rest[..start].trim_end_matches(is_padding).ends_with('(');
        let (name, after) =
            rest[start..].split_at(rest[start..].find(|it| !is_in_name(it)).unwrap_or(rest.len() - start));
        rest = after;
        let after = after.trim_start_matches(is_padding);
        let Some(sign) = SIGNS.iter().find(|&&sign| after.starts_with(sign) && (sign != "," || is_in_pair))
        else {
            continue;
        };
        let value = after[sign.len()..].trim_start_matches(|it| is_padding(it) || it == '(');
        if let Some((array, after)) = read_array(value) {
            state.insert(name, array);
            rest = after;
            continue;
        }
        let end = value
            .find(|it| !is_in_name(it) && !matches!(it, '-' | '−' | '~' | '+' | '.'))
            .unwrap_or(value.len());
        // Standard ML writes a negative number with a tilde.
        let word = value[..end].trim_end_matches('.').replace('~', "-");
        match Literal::parse(&word) {
            Some(literal) => drop(state.insert(name, literal.to_string())),
            None if word.contains(|it: char| it.is_ascii_digit()) => drop(state.insert(name, word)),
            None => {}
        }
    }
    state
}

/// Reads an array at the start of `text`, in the brackets and with the separators of any usual language, and gives
/// it as `print` shows it, with the text after it.
fn read_array(mut text: &str) -> Option<(String, &str)> {
    let is_between = |it: char| it.is_whitespace() || matches!(it, ',' | ';' | '|' | '"' | '\'');
    let (mut shown, mut depth) = (String::new(), 0_usize);
    loop {
        // Standard ML writes a vector as `#[1, 2]`.
        text = text.trim_start_matches('#');
        let first = text.chars().next().filter(|first| depth > 0 || matches!(first, '[' | '{'))?;
        let length = text.find(|it| is_between(it) || "[]{}".contains(it))?.max(first.len_utf8());
        if !matches!(first, ']' | '}') && !shown.is_empty() && !shown.ends_with('[') {
            shown += ", ";
        }
        match first {
            '[' | '{' => (shown, depth) = (shown + "[", depth + 1),
            ']' | '}' if depth == 1 => return Some((shown + "]", &text[1..])),
            ']' | '}' => (shown, depth) = (shown + "]", depth - 1),
            _ => shown += &Literal::parse(&text[..length].replace('~', "-"))?.to_string(),
        }
        text = text[length..].trim_start_matches(is_between);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn states_are_read_in_the_usual_notations() {
        let expected = BTreeMap::from([("x", "1".to_owned()), ("y2", "-20".to_owned())]);
        for text in [
            "x = 1\ny2 = -20\n",
            "Final state:\n  x: 1\n  y2: −20.",
            "{x → 1, y2 → -20}",
            "[x |-> 1, y2 |-> ~20]",
            "state: {'x': 1, \"y2\": \"-20\"}",
            "fromList [(\"x\",1),(\"y2\",-20)]",
            "x=7 y2=0\nx=+01;y2=(-20)",
        ] {
            assert_eq!(read_state(text), expected, "{text}");
        }
    }

    #[test]
    fn arrays_and_truth_values_are_read_in_the_usual_notations() {
        let expected = BTreeMap::from([("a", "[1, [-2, true], []]".to_owned()), ("p", "false".to_owned())]);
        for text in [
            "a = [1, [-2, true], []]\np = false",
            "{'a': [1, [-2, True], []], 'p': False}",
            "state = {a: {1,{-2,true},{}}, p: ff}",
            "a -> [|1; [|-2; true|]; [||]|], p -> false",
            "[(\"a\", #[1, #[~2, true], #[]]), (\"p\", false)]",
            "a=[1 [-2\n true] []] p=FALSE",
        ] {
            assert_eq!(read_state(text), expected, "{text}");
        }
    }

    #[test]
    fn an_array_that_is_not_closed_or_holds_a_fraction_is_not_read() {
        assert_eq!(read_state("a = [1, 2\nb = [1.5]\nc = [[3]"), BTreeMap::new());
    }

    #[test]
    fn a_fraction_is_not_taken_for_its_whole_part() {
        assert_eq!(read_state("x = 3.5")["x"], "3.5");
    }
}
