//! Whether a program can run with given settings, and what is likely to go wrong if it does.

use std::collections::HashMap;

use mentre_outcome::{Domain, Language, Literal, Settings, Undeclared};

use super::{built_ins, declarations, lw, unassigned};
use crate::tree::{Declaration, Definition, Kind, Program, Type};
use crate::{Diagnostic, Severity};

/// Gives the warnings that depend on the settings, or the usage error that forbids them.
pub fn check_settings(program: &Program, settings: &Settings) -> Result<Vec<Diagnostic>, Diagnostic> {
    check_start(program, settings)?;
    let traits = program.language.traits();
    let mut warnings = Vec::new();
    // In these languages only the run finds out whether a name is declared as what it is used for.
    if traits.has_two_namespaces || traits.has_denotations {
        warnings.extend(declarations::warnings(program, settings));
    }
    if traits.undeclared != Undeclared::Unbound {
        warnings.extend(unassigned::warnings(program, settings));
    }
    if program.language == Language::While {
        warnings.extend(built_ins::warnings(program));
    }
    warnings.extend(lw::idle_main(program));
    warnings.sort_by_key(|warning| warning.span.map(|span| span.start));
    Ok(warnings)
}

/// Checks that the language has the modes of `settings`, and that the program can take their start state.
pub fn check_start(program: &Program, settings: &Settings) -> Result<(), Diagnostic> {
    match missing_mode(program.language, settings).or_else(|| wrong_start(program, settings)) {
        Some(message) => Err(Diagnostic::new(Severity::Error, None, message)),
        None => Ok(()),
    }
}

fn missing_mode(language: Language, settings: &Settings) -> Option<String> {
    if !language.scopes().contains(&settings.scope) {
        return Some(format!("`{language}` has no `--scope {}`", settings.scope));
    }
    (!language.passes().contains(&settings.pass))
        .then(|| format!("`{language}` has no `--pass {}`", settings.pass))
}

fn wrong_start(program: &Program, settings: &Settings) -> Option<String> {
    if !program.language.traits().is_typed || settings.start.is_empty() {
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
                let fits =
                    matches!((ty, value), (Type::Bool, Literal::Truth(_)) | (Type::Int, Literal::Integer(_)));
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
    let held = match (language.traits().domain, value) {
        _ if language == Language::While => return None,
        (Domain::Naturals, Literal::Integer(digits)) if !digits.starts_with('-') => return None,
        (Domain::Naturals, _) => "natural numbers",
        (Domain::Integers, Literal::Truth(_) | Literal::Array(_)) => "integers",
        (Domain::IntegersAndTruths, Literal::Array(_)) => "integers and truth values",
        (Domain::Integers, Literal::Integer(_)) | (Domain::IntegersAndTruths, _) => return None,
    };
    Some(format!("`{name}` cannot start as {value}: the states of `{language}` hold only {held}"))
}
