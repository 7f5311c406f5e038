//! Warnings that a text may not mean what it was read as.

mod indentation;

use bumpalo::Bump;
use mentre_outcome::Language;

use crate::reading::{Fit, Scan};
use crate::tokens::Tag;
use crate::tokens::structure::Ending;
use crate::{Diagnostic, MAX_DIAGNOSTICS, same_tree};

/// In the order of the text.
pub(crate) fn about_reading(scan: &Scan, ending: Ending, fit: &Fit) -> Vec<Diagnostic> {
    let mut warnings: Vec<_> = comment_lookalikes(scan)
        .chain(annotation_lookalikes(scan))
        .chain(idle_options(scan))
        .take(MAX_DIAGNOSTICS)
        .collect();
    warnings.extend(indentation::disagreements(scan, fit, ending));
    warnings.extend(rival_reading(scan, ending, fit));
    warnings.sort_by_key(|warning| warning.span.map(|span| span.start));
    warnings
}

fn comment_lookalikes(scan: &Scan) -> impl Iterator<Item = Diagnostic> {
    scan.lexed.comment_lookalikes.iter().map(|&span| {
        let (reading, other_way) = match scan.text.as_bytes()[span.start as usize] {
            b'%' => ("`%` is read as the remainder", "put `%` at the end of the line before"),
            _ => ("`--` is read as two minus signs", "write `- -`"),
        };
        Diagnostic::warning(span, format!("this {reading}, not as a comment"))
            .with_help(format!("start a comment with `//`; for arithmetic, {other_way}"))
    })
}

/// A line `{ x = n }` in a program that assigns with `:=` is more likely an assertion of Hoare logic.
fn annotation_lookalikes(scan: &Scan) -> impl Iterator<Item = Diagnostic> {
    let tokens = &scan.lexed.tokens;
    let applies = scan.language == Language::While && tokens.iter().any(|token| token.tag == Tag::Assign);
    let lines = tokens.chunk_by(|_, next| !next.starts_line && next.tag != Tag::EndOfProgram);
    lines.filter(move |_| applies).filter_map(|line| {
        let [open, name, sign, .., close] = line else { return None };
        let is_annotation = [open.tag, name.tag, sign.tag, close.tag]
            == [Tag::OpenBrace, Tag::Name, Tag::Equal, Tag::CloseBrace];
        is_annotation.then(|| {
            Diagnostic::warning(
                open.span.to(close.span),
                "this is read as an assignment, not as an annotation",
            )
            .with_help("put an annotation in a comment, test it with `assert`, or assign with `:=`")
        })
    })
}

/// Only the first `// mentre:` comment counts, and only before the program.
fn idle_options(scan: &Scan) -> impl Iterator<Item = Diagnostic> {
    let counted = crate::leading_options(scan.text).map(|(_, span)| span);
    scan.lexed.options.iter().filter(move |&&span| Some(span) != counted).map(|&span| {
        Diagnostic::warning(span, "these options have no effect")
            .with_help("put all options in one `// mentre:` comment, before the program")
    })
}

/// Another way to pair the closing words that also fits, with a different tree.
fn rival_reading(scan: &Scan, chosen: Ending, fit: &Fit) -> Option<Diagnostic> {
    let end = fit.structure.tokens.iter().find(|token| token.tag == Tag::Closer)?;
    let has = |tags| scan.lexed.tokens.iter().any(|token| token.is(tags));
    if !has(Tag::While | Tag::For) || !has(Tag::If.into()) {
        return None;
    }
    let mut later = scan.endings(&scan.lexed.tokens).skip_while(|&ending| ending != chosen).skip(1);
    let rival = later.find(|&ending| {
        scan.read(&Bump::new(), ending).is_ok_and(|other| !same_tree(&other.tree.program, &fit.tree.program))
    })?;
    let describe = |ending| match ending {
        Ending::LoopsClosed => "loops alone",
        Ending::ConditionalsClosed => "conditionals alone",
        _ => "loops and conditionals",
    };
    let message = format!(
        "`end` was read as closing {}, but the program also makes sense if it closes {}",
        describe(chosen),
        describe(rival)
    );
    Some(Diagnostic::warning(end.span, message).with_help("close loops with `od` and conditionals with `fi`"))
}
