//! Whether a program can run with given settings, and what is likely to go wrong if it does.

use std::collections::HashMap;

use mentre_outcome::{Language, Literal, Settings};

use super::{declarations, lw, unassigned};
use crate::tree::{Declaration, Definition, Kind, Program, Type};
use crate::{Diagnostic, Severity};

/// Gives the warnings that depend on the settings, or the usage error that forbids them.
pub fn check_settings(program: &Program, settings: &Settings) -> Result<Vec<Diagnostic>, Diagnostic> {
    if let Some(message) = missing_mode(program.language, settings).or_else(|| wrong_start(program, settings))
    {
        return Err(Diagnostic::new(Severity::Error, None, message));
    }
    let mut warnings = Vec::new();
    if matches!(program.language, Language::While | Language::Small) {
        warnings.extend(declarations::warnings(program, settings));
    }
    if matches!(program.language, Language::While | Language::Nat | Language::L1) {
        warnings.extend(unassigned::warnings(program, settings));
    }
    warnings.extend(lw::idle_main(program));
    warnings.sort_by_key(|warning| warning.span.map(|span| span.start));
    Ok(warnings)
}

fn missing_mode(language: Language, settings: &Settings) -> Option<String> {
    if !language.scopes().contains(&settings.scope) {
        return Some(format!("`{language}` has no `--scope {}`", settings.scope));
    }
    (!language.passes().contains(&settings.pass))
        .then(|| format!("`{language}` has no `--pass {}`", settings.pass))
}

fn wrong_start(program: &Program, settings: &Settings) -> Option<String> {
    if program.language != Language::Lw {
        return settings.start.iter().find_map(|(name, value)| misfit(program.language, name, value));
    }
    let mut outermost = HashMap::new();
    program.body.for_each_child(|item| {
        if let Kind::Declare(Declaration { name, definition, .. }) = item.kind {
            outermost.insert(name.text, definition);
        }
    });
    settings.start.iter().find_map(|(name, value)| {
        let why = match outermost.get(name.as_str()) {
            Some(&&Definition::Variable { ty: Some(ty), initialiser: None }) => {
                let fits = (ty == Type::Bool) == matches!(value, Literal::Truth(_));
                (!fits).then(|| format!("it is {}", lw::with_article(ty)))?
            }
            Some(Definition::Variable { .. }) => "its declaration gives it a value".into(),
            _ => "the program declares no such outermost variable".into(),
        };
        Some(format!("`{name}` cannot start as {value}: {why}"))
    })
}

/// Why no variable of `language` can hold `value`.
pub(super) fn misfit(language: Language, name: &str, value: &Literal) -> Option<String> {
    let held = match (language, value) {
        (Language::Nat, Literal::Integer(digits)) if !digits.starts_with('-') => return None,
        (Language::Nat, _) => "natural numbers",
        (Language::While | Language::L1, Literal::Truth(_)) => "integers",
        _ => return None,
    };
    Some(format!("`{name}` cannot start as {value}: the states of `{language}` hold only {held}"))
}
