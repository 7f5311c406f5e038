//! Suggests an option under which a refused text would be a program.

use bumpalo::Bump;
use mentre_outcome::Language;

use crate::foreign_words::TRY_WHILE;
use crate::reading::search;
use crate::tree::{Kind, Program};
use crate::{Diagnostic, ParseOptions};

/// Adds the suggestion, if there is one, to the text's first `error`.
pub(crate) fn suggest_option(error: &mut Diagnostic, text: &str, options: ParseOptions) {
    let fits = |options| {
        search(&Bump::new(), text, options).is_ok_and(|(.., accepted)| is_typical(&accepted.tree.program))
    };
    // Whatever `nat` has, `while` has too.
    let mut others =
        Language::ALL.iter().filter(|&&other| other != options.language && other != Language::Nat);
    let may_be_layout = !options.layout && options.language != Language::Lw && text.contains(['\n', '\r']);
    if let Some(language) = others.find(|&&language| fits(ParseOptions { language, ..options })) {
        error.help.retain(|help| help != TRY_WHILE);
        error.help.push(format!("the text is a valid program of `{language}`: try `--lang {language}`"));
    } else if may_be_layout && fits(ParseOptions { layout: true, ..options }) {
        error.help.push("the text is a valid program if indentation counts: try `--layout`".into());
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
