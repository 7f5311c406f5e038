//! Warns of variables that are read, never get a value, and look like a typo for another name or for a keyword.

use std::collections::HashSet;

use mentre_outcome::{Language, Pass, Settings};

use super::name_span;
use crate::names::is_typo_for;
use crate::tree::{Definition, Kind, Mark, Name, Program};
use crate::{Diagnostic, MAX_DIAGNOSTICS};

/// Each suspect is compared with every other name, so in a huge program only the first few are.
const MAX_COMPARISONS: usize = 200_000;

pub(super) fn warnings(program: &Program, settings: &Settings) -> Vec<Diagnostic> {
    let (mut first_reads, is_given) = survey(program, settings.pass);
    let given = program.symbols.iter().zip(is_given).filter_map(|(&text, is_given)| is_given.then_some(text));
    let given: Vec<_> = given.chain(settings.start.iter().map(|(name, _)| name.as_str())).collect();
    let has_value: HashSet<_> = given.iter().collect();
    first_reads.retain(|name| !has_value.contains(&name.text));
    first_reads.sort_by_key(|name| name.at);
    first_reads.truncate(MAX_COMPARISONS.div_ceil(given.len().max(1)));
    let warning = |name: &Name| {
        let help = match given.iter().find(|other| is_typo_for(name.text, other)) {
            Some(other) => format!("did you mean `{other}`?"),
            None => keyword_meant(name.text, program.language)?.to_owned(),
        };
        let message = format!("`{}` is read, but never given a value", name.text);
        Some(Diagnostic::warning(name_span(*name), message).with_help(help))
    };
    first_reads.iter().filter_map(warning).take(MAX_DIAGNOSTICS).collect()
}

/// The first read of each variable, and for each symbol whether anything can give it a value.
fn survey<'a>(program: &Program<'a>, pass: Pass) -> (Vec<Name<'a>>, Vec<bool>) {
    let mut first_reads: Vec<Option<Name>> = vec![None; program.symbols.len()];
    let mut is_given = vec![false; program.symbols.len()];
    let mut give = |name: Name| is_given[name.symbol.0 as usize] = true;
    // These are the calls' callees with a variable that they are passed, and the parameters that can set one.
    let (mut passed, mut settable) = (Vec::new(), HashSet::new());
    program.body.contains(|term| {
        if let Kind::Variable(name) = term.kind {
            // Terms come from the last to the first.
            first_reads[name.symbol.0 as usize] = Some(name);
        } else if let Some(name) = term.variable() {
            // An array that is only indexed is open, so it has a value too.
            give(name);
        } else if let Kind::Call(call) | Kind::Apply(call) = term.kind {
            for (position, argument) in call.arguments.iter().enumerate() {
                if let Kind::Variable(name) = argument.kind {
                    passed.push((call.callee.symbol, position, name));
                }
            }
        } else if let Kind::Block { declarations, .. } = term.kind {
            for declaration in declarations {
                let (Definition::Procedure(routine) | Definition::Function(routine)) = declaration.definition
                else {
                    give(declaration.name);
                    continue;
                };
                for (position, parameter) in routine.parameters.iter().enumerate() {
                    give(parameter.name);
                    if matches!(parameter.mark, Some(Mark::Result | Mark::Reference)) {
                        settable.insert((declaration.name.symbol, position));
                    }
                }
            }
        }
        false
    });
    for (callee, position, name) in passed {
        if pass == Pass::Reference || settable.contains(&(callee, position)) {
            give(name);
        }
    }
    (first_reads.into_iter().flatten().collect(), is_given)
}

fn keyword_meant(name: &str, language: Language) -> Option<&'static str> {
    let is_like =
        |keywords: [&str; 2]| keywords.iter().any(|&keyword| name == keyword || is_typo_for(name, keyword));
    if language == Language::While && is_like(["read", "input"]) {
        Some("did you mean `read`? Input is written `read x`")
    } else if language != Language::L1 && is_like(["true", "false"]) {
        Some(match language {
            Language::While => "did you mean `true` or `false`? Write them in lower case",
            Language::Nat | Language::L1 | Language::Lw | Language::Small => {
                "did you mean `true` or `false`? Variables hold only integers, so use 1 and 0"
            }
        })
    } else {
        None
    }
}
