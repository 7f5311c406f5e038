//! Turns what a user chose into settings that fit the program.

use std::collections::BTreeMap;
use std::fmt::Display;

use mentre_outcome::{Language, Limits, Literal, Settings};
use mentre_syntax::{Diagnostic, Parsed, Severity};

use super::options::Meaning;

/// Gives the settings, with the warnings that depend on them.
pub fn settle(
    parsed: &Parsed,
    meaning: &Meaning,
    limits: Limits,
) -> Result<(Settings, Vec<Diagnostic>), Diagnostic> {
    let language = parsed.program.language;
    let mut start: BTreeMap<String, Literal> = parsed.start.iter().cloned().collect();
    for (name, value) in &meaning.set {
        let name = mentre_syntax::canonical_name(name)
            .ok_or_else(|| refusal(format!("--set: `{name}` is not a name")))?;
        start.insert(name.into_owned(), value.clone());
    }
    let settings = Settings {
        scope: mode("--scope", meaning.scope, language.scopes(), language)?,
        pass: mode("--pass", meaning.pass, language.passes(), language)?,
        start: start.into_iter().collect(),
        fuel: meaning.fuel,
        seed: meaning.seed.unwrap_or_default(),
        limits,
        reports_state: true,
        cancellation: None,
    };
    let warnings = mentre_syntax::check_settings(&parsed.program, &settings)?;
    Ok((settings, warnings))
}

/// `offered` has the language's default first.
fn mode<T: Copy + PartialEq + Display>(
    option: &str,
    chosen: Option<T>,
    offered: &[T],
    language: Language,
) -> Result<T, Diagnostic> {
    match chosen {
        None => Ok(offered[0]),
        Some(_) if offered.len() == 1 => Err(refusal(format!(
            "{option} belongs to `while` and `small`, and this program is in `{language}`"
        ))),
        Some(chosen) if offered.contains(&chosen) => Ok(chosen),
        Some(chosen) => {
            let offered: Vec<String> = offered.iter().map(T::to_string).collect();
            Err(refusal(format!("`{language}` has no {option} {chosen}; it has {}", offered.join(", "))))
        }
    }
}

fn refusal(message: String) -> Diagnostic {
    Diagnostic::new(Severity::Error, None, message)
}
