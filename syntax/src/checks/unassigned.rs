//! Warns of variables that are read, never get a value, and look like a typo for another name or for a keyword.

use std::collections::HashSet;

use mentre_outcome::{Language, Pass, Settings};

use super::name_span;
use crate::names::is_typo_for;
use crate::tree::{Definition, Kind, Name, Program};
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
    program.body.contains(|term| {
        match term.kind {
            // Terms come from the last to the first.
            Kind::Variable(name) => first_reads[name.symbol.0 as usize] = Some(name),
            Kind::Assign { target, .. } | Kind::Read(target) => give(target),
            Kind::Call(_) if pass == Pass::Reference => term.for_each_child(|argument| {
                if let Kind::Variable(name) = argument.kind {
                    give(name);
                }
            }),
            Kind::Block { declarations, .. } => {
                for declaration in declarations {
                    match declaration.definition {
                        Definition::Procedure(routine) => {
                            routine.parameters.iter().for_each(|parameter| give(parameter.name))
                        }
                        Definition::Variable { .. } | Definition::Constant(_) | Definition::Function(_) => {
                            give(declaration.name)
                        }
                    }
                }
            }
            Kind::Numeral(_)
            | Kind::Truth(_)
            | Kind::Input
            | Kind::Negate(_)
            | Kind::Not(_)
            | Kind::Chain { .. }
            | Kind::Apply(_) => {}
            Kind::Skip
            | Kind::Abort
            | Kind::Sequence { .. }
            | Kind::If { .. }
            | Kind::While { .. }
            | Kind::Repeat { .. }
            | Kind::Assert(_)
            | Kind::Call(_)
            | Kind::Or(_)
            | Kind::Par(_)
            | Kind::Print(_)
            | Kind::Labelled { .. }
            | Kind::Goto(_)
            | Kind::Items(_)
            | Kind::Declare(_)
            | Kind::AssignElement { .. }
            | Kind::ReadElement(_)
            | Kind::Break
            | Kind::Continue
            | Kind::Halt
            | Kind::For { .. }
            | Kind::BuiltIn { .. }
            | Kind::Array(_)
            | Kind::Element(_)
            | Kind::Return(_) => {}
        }
        false
    });
    (first_reads.into_iter().flatten().collect(), is_given)
}

fn keyword_meant(name: &str, language: Language) -> Option<&'static str> {
    let is_like =
        |keywords: [&str; 2]| keywords.iter().any(|&keyword| name == keyword || is_typo_for(name, keyword));
    if language == Language::While && is_like(["read", "input"]) {
        Some("did you mean `read`? Input is written `read x`")
    } else if language != Language::L1 && is_like(["true", "false"]) {
        Some("did you mean `true` or `false`? Variables hold only integers, so use 1 and 0")
    } else {
        None
    }
}
