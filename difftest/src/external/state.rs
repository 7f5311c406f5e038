//! Reading a final state in the notation of any usual host language.

use std::collections::{BTreeMap, BTreeSet};

use mentre_outcome::Literal;

/// Whatever follows one of these is the variable's value, be it a number or not.
const SIGNS: [&str; 13] = ["|->", "->", "=>", ":=", "==", "<-", "↦", "→", "⟼", "←", "⇒", "=", ":"];
/// A constructor or a label around a value has one of these in its name. `Neg` or `Succ` would change the value.
const WRAPPERS: [&str; 14] = [
    "int", "num", "val", "nat", "big", "bool", "lit", "const", "some", "just", "right", "arr", "list", "vec",
];
const LONGEST_QUOTE: usize = 60;

/// Finds the value of each of `variables` that the text gives. A value is in the form that `print` shows, or else
/// as it was written.
///
/// A trace may come first. If the last state in it has all of `required`, only that counts, since the pieces of
/// program in a trace look like bindings too. Otherwise the last value for each name does.
pub(super) fn read_state<'v>(
    text: &str,
    variables: &BTreeSet<&'v str>,
    required: &[&str],
) -> BTreeMap<&'v str, String> {
    let bindings = read_bindings(text, variables);
    let (mut last_state, last_sign) = (BTreeMap::new(), bindings.last().and_then(|it| it.sign));
    for Binding { name, sign, value } in bindings.iter().rev() {
        if *sign != last_sign || last_state.contains_key(name) {
            break;
        }
        last_state.insert(*name, value.clone());
    }
    if required.iter().all(|name| last_state.contains_key(name)) {
        return last_state;
    }
    bindings.into_iter().map(|it| (it.name, it.value)).collect()
}

struct Binding<'v> {
    name: &'v str,
    sign: Option<&'static str>,
    value: String,
}

fn read_bindings<'v>(text: &str, variables: &BTreeSet<&'v str>) -> Vec<Binding<'v>> {
    let text = without_colours(text);
    let (mut bindings, mut rest) = (Vec::new(), text.as_str());
    while let Some(start) = rest.find(is_in_name) {
        let before = &text[..text.len() - rest.len() + start];
        let (mut word, mut after) = split_while(&rest[start..], is_in_name);
        let primed = &rest[start..start + word.len() + split_while(after, |it| it == '\'').0.len()];
        if !before.ends_with('\'') && variables.contains(primed) {
            (word, after) = (primed, &rest[start + primed.len()..]);
        }
        rest = after;
        // Common Lisp prints names in capitals.
        let Some(&name) = variables.get(word).or_else(|| variables.get(word.to_lowercase().as_str())) else {
            continue;
        };
        // The name may be in brackets, as in `s(x) = 1` and `Var("x") -> 1`.
        let closed = after.trim_start_matches(|it| is_padding(it) || matches!(it, ')' | ']'));
        let sign = SIGNS.into_iter().find(|sign| closed.starts_with(sign));
        let found = match sign.map(|sign| &closed[sign.len()..]) {
            Some(value) => read_value(value, variables).or_else(|| Some((quote(value)?, value))),
            None => read_pair(before, after, variables),
        };
        if let Some((value, after)) = found {
            bindings.push(Binding { name, sign, value });
            rest = after;
        }
    }
    bindings
}

/// The value of the name between `before` and `after`, if a comma, a space or the like parts them. Those also stand
/// in prose, so they count only in a pair or a table, and before something like a number.
fn read_pair<'t>(before: &str, after: &'t str, variables: &BTreeSet<&str>) -> Option<(String, &'t str)> {
    let opener = before.trim_end_matches(is_padding).chars().next_back();
    let is_quoted = before.ends_with(['"', '\'']);
    if !is_quoted && !opener.is_none_or(|it| "([{<⟨:|│,\n".contains(it)) {
        return None;
    }
    let spaced = after.trim_start_matches(|it| is_padding(it) || (is_quoted && it == ')'));
    let value = [",", ". ", "|", "│", "is "].iter().find_map(|sign| spaced.strip_prefix(sign));
    // Prolog writes a pair as `x-1`.
    let value =
        value.or_else(|| after.strip_prefix('-')).or((spaced.len() < after.len()).then_some(spaced))?;
    let is_numeric = value.trim_start_matches(|it| is_padding(it) || is_minus(it)).starts_with(is_digit);
    read_value(value, variables).or_else(|| Some((quote(value).filter(|_| is_numeric)?, value)))
}

/// Reads a whole value at the start of `text`, inside any wrappers such as `IntVal (-3)` or `Int(value=3)`.
fn read_value<'t>(mut text: &'t str, variables: &BTreeSet<&str>) -> Option<(String, &'t str)> {
    for _ in 0..12 {
        text = text.trim_start_matches(is_padding);
        if let Some(found) = read_array(text).or_else(|| read_scalar(text)) {
            return Some(found);
        }
        let (word, after) = split_while(text, |it| is_in_name(it) || matches!(it, ':' | '.'));
        let is_wrapper = ["I", "N", "V", "Z", "B", "Ok"].contains(&word)
            || WRAPPERS.iter().any(|part| word.to_lowercase().contains(part));
        text = if is_wrapper && !variables.contains(word.trim_end_matches(':')) {
            after.trim_start_matches(is_padding).trim_start_matches([':', '='])
        } else {
            text.strip_prefix(['(', '{'])?
        };
    }
    None
}

fn read_scalar(text: &str) -> Option<(String, &str)> {
    let magnitude =
        text.strip_prefix(|it| is_minus(it) || it == '+').map_or(text, |it| it.trim_start_matches(' '));
    let mut word =
        split_while(magnitude, |it| is_in_name(it) || matches!(it, '.' | '#')).0.trim_end_matches('.');
    if (1..=3).contains(&word.len()) && word.chars().all(is_digit) {
        while let Some(group) = magnitude[word.len()..].strip_prefix(',')
            && split_while(group, is_digit).0.len() == 3
        {
            word = &magnitude[..word.len() + 4];
        }
    }
    let sign = if text.starts_with(is_minus) { "-" } else { "" };
    let after = &magnitude[word.len()..];
    Some((scalar(&format!("{sign}{}", word.replace(',', "")))?, after)).filter(|_| !goes_on(after))
}

/// Whether the value before `text` has more to it, as in `1/2`, `2 500` or `1 + y`.
fn goes_on(text: &str) -> bool {
    let text =
        text.trim_start_matches(|it: char| it == ')' || it == '"' || (it.is_whitespace() && it != '\n'));
    let operand = text.trim_start_matches(|it: char| is_minus(it) || " ,.':/%^(÷×".contains(it));
    operand.starts_with(is_digit)
        || (text.starts_with(['+', '*']) && text[1..].trim_start_matches(' ').starts_with(is_in_name))
}

fn scalar(word: &str) -> Option<String> {
    // Standard ML writes a negative number with a tilde, and several languages mark a long integer with a letter.
    let word = word.replace('~', "-");
    let unmarked = word.strip_suffix(['n', 'N', 'l', 'L', 'I']).filter(|digits| digits.ends_with(is_digit));
    match word.as_str() {
        "#t" => Some("true".into()),
        "#f" => Some("false".into()),
        _ => Literal::parse(unmarked.unwrap_or(&word)).map(|literal| literal.to_string()),
    }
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
            _ => shown += &scalar(&text[..length])?,
        }
        text = text[length..].trim_start_matches(is_between);
    }
}

/// What stands in the place of a value, up to the end of its entry. It never reads as a value itself.
fn quote(text: &str) -> Option<String> {
    let text = text.trim_start_matches(' ');
    let text = &text[..text.floor_char_boundary(LONGEST_QUOTE)];
    let mut depth = 0;
    let end = text.char_indices().find(|&(place, it)| {
        depth += i32::from("([{".contains(it)) - i32::from(")]}".contains(it));
        let is_next_entry = it == ',' && !text[place + 1..].trim_start().starts_with(is_digit);
        it == '\n' || depth < 0 || (depth == 0 && (it == ';' || is_next_entry))
    });
    let quoted = text[..end.map_or(text.len(), |(place, _)| place)].trim_end();
    (!quoted.is_empty())
        .then(|| if Literal::parse(quoted).is_some() { format!("{quoted}…") } else { quoted.into() })
}

fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\u{1b}[");
    let first = pieces.next().unwrap_or_default();
    let later = pieces.map(|piece| {
        piece.trim_start_matches(|it| is_digit(it) || it == ';').strip_prefix('m').unwrap_or(piece)
    });
    std::iter::once(first).chain(later).collect()
}

fn split_while(text: &str, belongs: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|it| !belongs(it)).unwrap_or(text.len()))
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn is_digit(character: char) -> bool {
    character.is_ascii_digit()
}

fn is_minus(character: char) -> bool {
    matches!(character, '-' | '−' | '~')
}

fn is_padding(character: char) -> bool {
    matches!(character, ' ' | '\t' | '"' | '\'')
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> BTreeMap<&'static str, String> {
        read_state(text, &["x", "y2", "a", "p"].into(), &["x"])
    }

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
            "fromList [(\"x\",IntVal 1),(\"y2\",IntVal (-20))]",
            "[(Var \"x\",Just 1),(Var \"y2\",Just (-20))]",
            "x=7 y2=0\nx=+01;y2=(-20)",
            "((x . 1) (y2 . -20))",
            "((X 1) (Y2 (- 20)))",
            "#hash((x . 1) (y2 . -20))",
            "{:x 1N, :y2 -20N}",
            "Map(2) { 'x' => 1n, 'y2' => -20n }",
            "Map(Var(x) -> IntV(1), Var(y2) -> IntV(-20))",
            "{\"x\": Value::Int(1), \"y2\": Int { value: -20 }}",
            "{'x': Num(value=1), 'y2': Num(value=-20)}",
            "[{\"name\": \"x\", \"value\": 1}, {\"name\": \"y2\", \"value\": -20}]",
            "[[\"x\", 1], [\"y2\", -20]]",
            "{\n  \"x\": 1,\n  \"y2\": -20\n}",
            "map[x:1 y2:-20]",
            "[x-1,y2- -20]",
            "s(x) = 1, s(y2) = -20",
            "val x = 1 : int\ny2 : int = -20",
            "x 1\ny2\t-20",
            "x,1\ny2,-20",
            "| x  | 1   |\n+----+-----+\n| y2 | -20 |",
            "x is 1\ny2 is -20\nIt took a while: 3 ms",
            "\u{1b}[1mx\u{1b}[0m = \u{1b}[33m1\u{1b}[39m, y2 = -20",
        ] {
            assert_eq!(read(text), expected, "{text}");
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
            "((a . [1n [-2n true] []]) (p . #f))",
        ] {
            assert_eq!(read(text), expected, "{text}");
        }
    }

    #[test]
    fn a_value_is_never_taken_for_its_first_part() {
        for value in [
            "1/2",
            "1 / 2",
            "1 % 2",
            "3.5",
            "1.0",
            "2,5",
            "2, 500",
            "2 500",
            "2\u{a0}500",
            "2'500",
            "1.5e+21",
            "1 + y",
            "1-2",
            "1x",
            "0x1F",
            "None",
            "NaN",
            "Neg 3",
            "Fraction(1, 2)",
            "Int(1, 2)",
            "[1.5]",
            "(1)/2",
        ] {
            for text in [format!("x = {value}\n"), format!("{{x: {value}, p: true}}")] {
                assert_eq!(read(&text)["x"], value, "{text}");
            }
        }
        assert_eq!(read("(x . 1/2)")["x"], "1/2");
        assert_eq!(read("a = [1, 2\nx = 2,500,000")["a"], "[1, 2");
        assert_eq!(read("x = -2,500,000, p = true")["x"], "-2500000");
    }

    #[test]
    fn the_pieces_of_program_in_a_trace_are_no_part_of_the_state() {
        let only_x = BTreeMap::from([("x", "2".to_owned())]);
        for text in [
            "⇒ if a = 3 then p := 5 else x := 2, {x → 1}\n⇒ x := 2, {x → 1}\n⇒ skip, {x → 2}",
            "x := 2; if false then a := 5\nx = 2",
        ] {
            assert_eq!(read(text), only_x, "{text}");
        }
        // A log of assignments has no state that is whole.
        assert_eq!(
            read("x = 2\na = 1\na = 3"),
            BTreeMap::from([("x", "2".to_owned()), ("a", "3".to_owned())])
        );
    }

    #[test]
    fn prose_is_no_state() {
        for text in ["syntax error near :=", "expected a 3 or x, 4 lines on", "x\n1", "no value for x:"] {
            assert_eq!(read(text), BTreeMap::new(), "{text}");
        }
    }
}
