//! Warnings about braces, which courses use for groups, annotations, comments and even `else`.

use std::collections::HashSet;

use mentre_outcome::Language;

use crate::reading::{Accepted, Scan};
use crate::tokens::TokenKind::*;
use crate::tokens::structure::Closing;
use crate::tokens::{Token, TokenSet};
use crate::{Diagnostic, MAX_DIAGNOSTICS};

const NO_ANNOTATION: &str = "this is read as an assignment, not as an annotation";
const HOW_TO_ANNOTATE: &str = "put an annotation in a comment, test it with `assert`, or assign with `:=`";

/// A line `{ x = n }` in a program that assigns with `:=` is more likely an assertion of Hoare logic.
pub(super) fn annotation_lookalikes(scan: &Scan) -> impl Iterator<Item = Diagnostic> {
    let tokens = &scan.lexed.tokens;
    let applies = scan.language == Language::While && tokens.iter().any(|token| token.kind == Assign);
    let lines = tokens.chunk_by(|_, next| !next.starts_line && next.kind != EndOfProgram);
    lines.filter(move |_| applies).filter_map(|line| {
        let [open, name, sign, .., close] = line else { return None };
        let is_annotation =
            [open.kind, name.kind, sign.kind, close.kind] == [OpenBrace, Name, Equal, CloseBrace];
        is_annotation
            .then(|| Diagnostic::warning(open.span.to(close.span), NO_ANNOTATION).with_help(HOW_TO_ANNOTATE))
    })
}

pub(super) fn doubts(scan: &Scan, accepted: &Accepted, closing: Closing) -> Vec<Diagnostic> {
    if scan.language != Language::While {
        return Vec::new();
    }
    let tokens = &accepted.structure.tokens;
    let invariants = (0..tokens.len()).filter(|&at| closing.closes_loops() && tokens[at].kind == Do);
    let invariants = invariants.filter_map(|at| assigning_invariant(&tokens[at + 1..]));
    invariants
        .chain(second_blocks(scan, accepted))
        .chain(comments_for_bodies(scan, accepted))
        .take(MAX_DIAGNOSTICS)
        .collect()
}

/// Recognises `{x = e}` at the start of a longer body.
fn assigning_invariant(body: &[Token]) -> Option<Diagnostic> {
    let [open, name, sign, rest @ ..] = body else { return None };
    if [open.kind, name.kind, sign.kind] != [OpenBrace, Name, Equal] {
        return None;
    }
    let of_expressions = TokenSet::OPERAND_STARTS | TokenSet::OPERAND_ENDS | TokenSet::OPERATORS | Comma;
    let [close, next, ..] = rest[rest.iter().position(|token| !token.is(of_expressions))?..] else {
        return None;
    };
    let is_invariant = close.kind == CloseBrace && next.is(TokenSet::STATEMENT_STARTS);
    is_invariant
        .then(|| Diagnostic::warning(open.span.to(close.span), NO_ANNOTATION).with_help(HOW_TO_ANNOTATE))
}

/// One course writes `if b { … } { … }` for a conditional with two branches.
fn second_blocks(scan: &Scan, accepted: &Accepted) -> impl Iterator<Item = Diagnostic> {
    let tokens = &accepted.structure.tokens;
    accepted.tree.bodies.iter().filter_map(|body| {
        let (keyword, first, next) =
            (tokens[body.keyword], tokens[body.tokens.start], tokens[body.tokens.end]);
        let is_bracket = first.is(OpenBrace | OpenParen | Begin) && first.text(scan.text) != "[";
        (keyword.kind == If && is_bracket && next.kind == first.kind).then(|| {
            Diagnostic::warning(next.span, "this block comes after the `if`, and is not its `else`")
                .with_related(keyword.span, "this `if` has one branch")
                .with_help("write `else` before the block, or `;` if it is to run in any case")
        })
    })
}

/// Braces that were read as a comment may be a faulty body, whose place the next statement then takes.
fn comments_for_bodies(scan: &Scan, accepted: &Accepted) -> impl Iterator<Item = Diagnostic> {
    let tokens = &accepted.structure.tokens;
    let open_bodies = accepted
        .tree
        .bodies
        .iter()
        .filter(|body| !body.is_closed && !scan.lexed.doubtful_comments.is_empty());
    let starts: HashSet<_> = open_bodies.map(|body| body.tokens.start).collect();
    let in_braces = scan
        .lexed
        .doubtful_comments
        .iter()
        .filter(|comment| scan.text[comment.start as usize..].starts_with('{'));
    in_braces.filter_map(move |&comment| {
        let after = tokens.partition_point(|token| token.span.start < comment.end).min(tokens.len() - 1);
        let is_empty_body = after > 0
            && tokens[after - 1].is(Then | Do | Else)
            && tokens[after].is(TokenSet::CLOSERS | Else | ElseIf);
        (is_empty_body || starts.contains(&after) && !tokens[after].is(TokenSet::OPENERS)).then(|| {
            Diagnostic::warning(
                comment,
                "these braces hold no statement, so they are read as a comment and not as the body",
            )
            .with_help("correct the statement, or write the comment with `//`")
        })
    })
}
