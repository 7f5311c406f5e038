//! From the value of `--against` or `--build` to the words of a command. No shell is involved.

use crate::cli::exit::Failure;

pub fn split(flag: &str, line: &str) -> Result<Vec<String>, Failure> {
    if let Some(operator) = shell_operator(line) {
        let way_out = if operator == '<' {
            "--stdin sends the program on standard input".into()
        } else {
            format!(
                "for one, write {flag} \"sh -c '… \\\"\\$1\\\" …' sh {{}}\"; --stdin sends the program on standard input"
            )
        };
        return Err(Failure::new(format!(
            "{flag}: no shell runs the command, so `{operator}` would be an argument; {way_out}"
        )));
    }
    let words = if cfg!(windows) { split_keeping_backslashes(line) } else { shlex::split(line) };
    match words {
        None => Err(Failure::new(format!("{flag}: a quote is not closed"))),
        Some(words) if words.is_empty() => Err(Failure::new(format!("{flag} needs a command"))),
        Some(words) => Ok(words),
    }
}

/// A redirection, pipe or separator that is not quoted. Inside a word, as in `sed s|a|b|`, it is taken as meant.
fn shell_operator(line: &str) -> Option<char> {
    let (mut quote, mut is_escaped) = (None, false);
    for (place, character) in line.char_indices() {
        match character {
            _ if is_escaped => is_escaped = false,
            '\\' if quote != Some('\'') && !cfg!(windows) => is_escaped = true,
            _ if quote.is_some() => quote = quote.filter(|&open| open != character),
            '"' | '\'' => quote = Some(character),
            '<' | '>' | '|' | '&' | ';' => {
                let (before, after) = (&line[..place], &line[place + 1..]);
                let starts_word =
                    before.trim_end_matches(['1', '2']).ends_with(char::is_whitespace) || before.is_empty();
                if starts_word
                    || before.ends_with("{}")
                    || after.trim_start().starts_with("{}") && character == '<'
                {
                    return Some(character);
                }
            }
            _ => {}
        }
    }
    None
}

/// On Windows a backslash is part of a path, so only quotes are special.
fn split_keeping_backslashes(line: &str) -> Option<Vec<String>> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for character in line.chars() {
        match quote {
            Some(open) if open == character => quote = None,
            // An apostrophe inside a word belongs to it, as in a user's name.
            None if character == '"' || (character == '\'' && word.is_none()) => {
                quote = Some(character);
                word.get_or_insert_default();
            }
            None if character.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    quote.is_none().then_some(words)
}

/// Quotes a word so that a program on Windows gets it back. Backslashes are doubled only before a quote.
pub fn windows_word(word: &str) -> String {
    if !word.is_empty() && word.chars().all(|it| it.is_alphanumeric() || "=-_./\\:".contains(it)) {
        return word.into();
    }
    let doubled = |piece: &str| format!("{piece}{}", &piece[piece.trim_end_matches('\\').len()..]);
    format!("\"{}\"", word.split('"').map(doubled).collect::<Vec<_>>().join("\\\""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_paths_keep_their_backslashes() {
        let line = r#""C:\Program Files\py.exe" .\o'neil\while.py \\server\share\ '' {}"#;
        let words = [r"C:\Program Files\py.exe", r".\o'neil\while.py", r"\\server\share\", "", "{}"];
        assert_eq!(split_keeping_backslashes(line).unwrap(), words);
        assert_eq!(split_keeping_backslashes("a \"b"), None);
        assert_eq!(windows_word(r"findings\a.while"), r"findings\a.while");
        assert_eq!(windows_word(r#""C:\a b\" {} c\"#), r#""\"C:\a b\\\" {} c\\""#);
    }

    #[test]
    fn only_an_operator_that_a_shell_would_see_is_refused() {
        for (line, operator) in [
            ("a < {}", '<'),
            ("a<{}", '<'),
            ("a {}|b", '|'),
            ("a {} 2>&1", '>'),
            ("cd d && a {}", '&'),
            ("a {}; b", ';'),
        ] {
            assert_eq!(shell_operator(line), Some(operator), "{line}");
        }
        for line in ["sh -c 'a < $0' {}", "a \"x | y\" {}", "sed s|a|b| {}", "java -cp a;b Main {}"] {
            assert_eq!(shell_operator(line), None, "{line}");
        }
    }
}
