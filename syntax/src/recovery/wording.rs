//! The message "expected this, found that", for an error that has no better diagnosis.

use mentre_outcome::Language;

use super::Site;
use crate::Diagnostic;
use crate::reading::ParseStop;
use crate::tokens::TokenKind::{self, *};
use crate::tokens::spellings::plain_spelling;
use crate::tokens::{Token, TokenSet};
use crate::tree::Span;

const LONGEST_QUOTE: usize = 30;

/// The single tokens worth naming, in the order in which they are named.
#[rustfmt::skip]
const NAMED: [TokenKind; 18] = [
    Assign, Equal, Then, Do, Is, To, In, Else, Until, End,
    OpenParen, OpenBrace, Comma, Semicolon, CloseParen, CloseBrace, CloseSquare, MapsTo,
];

pub(super) fn unexpected(site: &Site) -> Diagnostic {
    let (found, last) = (site.found(), site.near(-1));
    let expected = alternatives(site.expected, site.scan.language);
    // Something that is missing at the end of a line is reported there, not on the next line.
    let is_cut_short =
        site.at > 0 && found.starts_line && !site.expected.has(If) && !site.expected.has(Semicolon);
    if is_cut_short || found.kind == EndOfProgram && site.at > 0 {
        return missing_after(site.scan.text, last, &expected);
    }
    Diagnostic::error(found.span, format!("expected {expected}, found {}", quote(site.scan.text, found)))
}

pub(super) fn missing_after(text: &str, last: Token, missing: &str) -> Diagnostic {
    let message = format!("expected {missing} after {}", quote(text, last));
    Diagnostic::error(Span { start: last.span.end, ..last.span }, message)
}

pub(super) fn in_state(text: &str, stop: ParseStop) -> Diagnostic {
    let expected = match stop.expected {
        kinds if kinds.has(Numeral) => "an integer",
        kinds if kinds.has(Name) => "a name",
        kinds if kinds.has(MapsTo) => "`↦`",
        kinds if kinds.has(CloseParen) => "`)`",
        _ => "`,`",
    };
    Diagnostic::error(
        stop.found.span,
        format!("expected {expected} in the state, found {}", quote(text, stop.found)),
    )
    .with_help("a state is written `[x ↦ 3, y ↦ 4]` or `{x -> 3, y -> 4}`")
}

pub(super) fn quote(text: &str, token: Token) -> String {
    let written = token.text(text);
    match written.char_indices().nth(LONGEST_QUOTE) {
        _ if token.kind == EndOfProgram => "the end of the program".to_owned(),
        _ if written.is_empty() => sign(token.kind),
        Some((cut, _)) => format!("`{}…`", &written[..cut]),
        None => format!("`{written}`"),
    }
}

pub(super) fn sign(kind: TokenKind) -> String {
    format!("`{}`", plain_spelling(kind).unwrap_or("…"))
}

fn alternatives(expected: TokenSet, language: Language) -> String {
    let has_statement = expected.has(While) && language != Language::L1;
    let (has_operand, has_operator) = (expected.has(Numeral), expected.has(Plus));
    let prefers_equal = matches!(language, Language::Lw | Language::Small);
    let is_named = |kind: &TokenKind| match kind {
        _ if !expected.has(*kind) => false,
        // These start a phrase, or go on with one, that is named as a whole.
        OpenParen | OpenBrace => !has_statement && !has_operand && !has_operator,
        Assign => !has_operator && (!prefers_equal || !expected.has(Equal)),
        Equal => !has_operator && (prefers_equal || !expected.has(Assign)),
        Comma | Then | Do => true,
        _ => !has_statement && !has_operand,
    };
    let mut names: Vec<_> = NAMED.into_iter().filter(is_named).map(sign).collect();
    let phrases = [
        (has_statement, "a statement"),
        (has_operand && !has_statement, "an expression"),
        (expected.has(Name) && !has_statement && !has_operand, "a name"),
        (expected.has(Int) && !has_statement && !expected.has(Name), "a type"),
        (has_operator && !has_statement, "an operator"),
    ];
    names.extend(
        phrases.into_iter().filter(|(is_expected, _)| *is_expected).map(|(_, phrase)| phrase.to_owned()),
    );
    match names.split_last() {
        None => "something else".to_owned(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}
