//! Warnings that a text may not mean what it was read as.

mod indentation;

use bumpalo::Bump;
use mentre_outcome::Language;

use crate::reading::{Accepted, Scan};
use crate::tokens::TokenKind;
use crate::tokens::structure::BodyEnd;
use crate::{Diagnostic, MAX_DIAGNOSTICS, same_tree};

/// Gives the warnings in the order of the text.
pub(crate) fn about_reading(scan: &Scan, body_end: BodyEnd, accepted: &Accepted) -> Vec<Diagnostic> {
    let mut warnings: Vec<_> = comment_lookalikes(scan)
        .chain(annotation_lookalikes(scan))
        .chain(idle_options(scan))
        .take(MAX_DIAGNOSTICS)
        .collect();
    warnings.extend(indentation::disagreements(scan, accepted, body_end));
    warnings.extend(rival_reading(scan, body_end, accepted));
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
    let applies =
        scan.language == Language::While && tokens.iter().any(|token| token.kind == TokenKind::Assign);
    let lines = tokens.chunk_by(|_, next| !next.starts_line && next.kind != TokenKind::EndOfProgram);
    lines.filter(move |_| applies).filter_map(|line| {
        let [open, name, sign, .., close] = line else { return None };
        let is_annotation = [open.kind, name.kind, sign.kind, close.kind]
            == [TokenKind::OpenBrace, TokenKind::Name, TokenKind::Equal, TokenKind::CloseBrace];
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

/// Warns if the closing words can also be paired in another way, which gives a different tree.
fn rival_reading(scan: &Scan, chosen: BodyEnd, accepted: &Accepted) -> Option<Diagnostic> {
    let end = accepted.structure.tokens.iter().find(|token| token.kind == TokenKind::Closer)?;
    let has = |kinds| scan.lexed.tokens.iter().any(|token| token.is(kinds));
    if !has(TokenKind::While | TokenKind::For) || !has(TokenKind::If.into()) {
        return None;
    }
    let mut later = scan.body_ends(&scan.lexed.tokens).skip_while(|&body_end| body_end != chosen).skip(1);
    let rival = later.find(|&body_end| {
        scan.read(&Bump::new(), body_end)
            .is_ok_and(|other| !same_tree(&other.tree.program, &accepted.tree.program))
    })?;
    let describe = |body_end| match body_end {
        BodyEnd::LoopsClosed => "loops alone",
        BodyEnd::ConditionalsClosed => "conditionals alone",
        _ => "loops and conditionals",
    };
    let message = format!(
        "`end` was read as closing {}, but the program also makes sense if it closes {}",
        describe(chosen),
        describe(rival)
    );
    Some(Diagnostic::warning(end.span, message).with_help("close loops with `od` and conditionals with `fi`"))
}
