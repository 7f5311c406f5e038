//! Warnings that a text may not mean what it was read as.

mod braces;
mod indentation;

use std::collections::HashMap;

use bumpalo::Bump;

use crate::reading::{Accepted, Scan};
use crate::tokens::structure::{ClosedRoutines, Closing};
use crate::tokens::{Token, TokenKind};
use crate::{Diagnostic, MAX_DIAGNOSTICS, same_tree};

/// Gives the warnings in the order of the text.
pub(crate) fn about_reading(scan: &Scan, closing: Closing, accepted: &Accepted) -> Vec<Diagnostic> {
    let mut warnings: Vec<_> = comment_lookalikes(scan)
        .chain(braces::annotation_lookalikes(scan))
        .chain(idle_options(scan))
        .take(MAX_DIAGNOSTICS)
        .collect();
    warnings.extend(accepted.tree.remarks.iter().cloned());
    warnings.extend(braces::doubts(scan, accepted, closing));
    warnings.extend(accepted.structure.invariant.map(|span| {
        Diagnostic::warning(span, "invariants are not checked")
            .with_help("`assert b` in the loop's body tests one in each round")
    }));
    warnings.extend(remainder_among_comments(scan));
    warnings.extend(indentation::disagreements(scan, accepted, closing));
    warnings.extend(rival_reading(scan, closing, accepted));
    warnings.sort_by_key(|warning| warning.span.map(|span| span.start));
    warnings.dedup();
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

/// In a file with trailing `%` comments, a `%` before a last word is likely one too, if it is set off or the
/// word stands nowhere else.
fn remainder_among_comments(scan: &Scan) -> Vec<Diagnostic> {
    let has_comments = scan
        .lexed
        .doubtful_comments
        .iter()
        .any(|comment| scan.text[comment.start as usize..].starts_with('%'));
    let tokens = if has_comments { &scan.lexed.tokens[..] } else { &[] };
    let mut uses = HashMap::new();
    for name in tokens.iter().filter(|token| token.kind == TokenKind::Name) {
        *uses.entry(name.text(scan.text)).or_insert(0) += 1;
    }
    let lookalikes = tokens.windows(4).filter(|four| {
        let gap = &scan.text[four[0].span.end as usize..four[1].span.start.max(four[0].span.end) as usize];
        four[1].text(scan.text) == "%"
            && four[2].kind == TokenKind::Name
            && (gap.len() > usize::from(gap.starts_with(' ')) || uses[four[2].text(scan.text)] == 1)
            && (four[3].starts_line || four[3].kind == TokenKind::EndOfProgram)
    });
    let warning = |four: &[Token]| {
        Diagnostic::warning(four[1].span, "this `%` is read as the remainder, not as a comment")
            .with_help("start a comment with `//`; for arithmetic, put the divisor in parentheses")
    };
    lookalikes.map(warning).take(MAX_DIAGNOSTICS).collect()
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
fn rival_reading(scan: &Scan, chosen: Closing, accepted: &Accepted) -> Option<Diagnostic> {
    let closers = || accepted.structure.tokens.iter().filter(|token| token.kind == TokenKind::Closer);
    let end = closers().next()?;
    let has = |kinds| scan.lexed.tokens.iter().any(|token| token.is(kinds));
    let (has_loops, has_conditionals) = (has(TokenKind::While | TokenKind::For), has(TokenKind::If.into()));
    // The indentation has decided whose closers they are, if they all start their lines.
    let has_shape = closers().all(|closer| {
        closer.starts_line || !closer.spells("end", scan.text) && !closer.spells("od", scan.text)
    });
    let is_rival = |other: &Closing| match other.routines == chosen.routines {
        true => has_loops && has_conditionals,
        false => !has_shape,
    };
    let later = scan.closings(&scan.lexed.tokens).skip_while(|&closing| closing != chosen).skip(1);
    let rival = later.filter(is_rival).find(|&closing| {
        scan.read(&Bump::new(), closing)
            .is_ok_and(|other| !same_tree(&other.tree.program, &accepted.tree.program))
    })?;
    let (word, help) = match rival.routines == chosen.routines {
        true => ("end", "close loops with `od` and conditionals with `fi`"),
        false => (end.text(scan.text), "put the body of each procedure in brackets"),
    };
    let closed_by = |closing: Closing| {
        let kinds = [
            (closing.routines != ClosedRoutines::None, "procedures"),
            (closing.closes_loops() && has_loops, "loops"),
            (closing.closes_conditionals() && has_conditionals, "conditionals"),
        ];
        let kinds: Vec<_> =
            kinds.into_iter().filter(|&(is_closed, _)| is_closed).map(|(_, kind)| kind).collect();
        kinds.join(" and ") + if kinds.len() == 1 { " alone" } else { "" }
    };
    let message = format!(
        "`{word}` was read as closing {}, but the program also makes sense if it closes {}",
        closed_by(chosen),
        closed_by(rival)
    );
    Some(Diagnostic::warning(end.span, message).with_help(help))
}
