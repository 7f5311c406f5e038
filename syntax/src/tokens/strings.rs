//! The escapes of a string, read and written.

/// The letter after a `\`, and what the two stand for.
const ESCAPES: [(char, char); 4] = [('n', '\n'), ('t', '\t'), ('"', '"'), ('\\', '\\')];

/// What a string, quotes included, stands for. An unknown escape stays as it is written.
pub(crate) fn unquote(quoted: &str) -> String {
    let mut characters = quoted.chars();
    characters.next();
    characters.next_back();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        let escape =
            ESCAPES.iter().find(|(letter, _)| character == '\\' && characters.as_str().starts_with(*letter));
        text.push(escape.map_or(character, |&(_, meaning)| {
            characters.next();
            meaning
        }));
    }
    text
}

/// The string that stands for `text`.
pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match ESCAPES.iter().find(|&&(_, meaning)| meaning == character) {
            Some(&(letter, _)) => quoted.extend(['\\', letter]),
            None => quoted.push(character),
        }
    }
    quoted + "\""
}
