//! Suggests an option under which a refused text would be a program.

use bumpalo::Bump;
use mentre_outcome::{Conditions, Dialect, Language};

use crate::foreign_words::TRY_WHILE;
use crate::reading::search;
use crate::tree::{Kind, Program};
use crate::{Diagnostic, ParseOptions};

/// Adds the suggestion, if there is one, to the text's first `error`.
pub(crate) fn suggest_option(error: &mut Diagnostic, text: &str, options: ParseOptions, has_parsed: bool) {
    let fits = |options| {
        search(&Bump::new(), text, options).is_ok_and(|(.., accepted)| is_typical(&accepted.tree.program))
    };
    // Whatever `nat` has, `while` has too.
    let mut others =
        Language::ALL.iter().filter(|&&other| other != options.language && other != Language::Nat);
    let may_be_layout = !options.layout && options.language != Language::Lw && text.contains(['\n', '\r']);
    let in_language = |language: Language| ParseOptions { layout: options.layout, ..language.into() };
    // No switch of a dialect mends the syntax.
    let fits_dialect = |dialect| {
        has_parsed
            && options.language == Language::While
            && dialect != options.dialect
            && fits(ParseOptions { dialect, ..options })
    };
    if let Some(language) = others.find(|&&language| fits(in_language(language))) {
        error.help.retain(|help| help != TRY_WHILE);
        error.help.push(format!("the text is a valid program of `{language}`: try `--lang {language}`"));
    } else if may_be_layout && fits(ParseOptions { layout: true, ..options }) {
        error.help.push("the text is a valid program if indentation counts: try `--layout`".into());
    } else if fits_dialect(Dialect { greedy: true, ..options.dialect }) {
        error.help.push(
            "the text is a valid program if bodies reach to the closing bracket: try `--greedy`".into(),
        );
    } else if fits_dialect(Dialect { conditions: Conditions::Integers, ..options.dialect }) {
        error.help.push(
            "the text is a valid program if tests give 1 or 0, as in C: try `--conditions integers`".into(),
        );
    }
}

/// Having no static checks, `l1` and `small` take many a faulty `while` program, only to get stuck in it.
fn is_typical(program: &Program) -> bool {
    let has = |test: fn(Kind) -> bool| program.body.contains(|term| test(term.kind));
    match program.language {
        Language::L1 => {
            has(|kind| matches!(kind, Kind::Variable(_)))
                || !has(|kind| matches!(kind, Kind::Assign { .. } | Kind::Skip))
        }
        Language::Small => {
            has(|kind| matches!(kind, Kind::Block { declarations: [_, ..], .. } | Kind::Labelled { .. }))
                || program.symbols.is_empty() && program.has_output()
        }
        Language::While | Language::Nat | Language::Lw => true,
    }
}
