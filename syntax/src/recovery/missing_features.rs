//! Errors that come from using a feature of some other language.

use mentre_outcome::Language;
use unicode_normalization::UnicodeNormalization;

use super::{Diagnosis, Site};
use crate::Diagnostic;
use crate::foreign_words::{self, ARRAYS, FRACTIONS, INTERVALS, MissingFeature, POWERS, QUANTIFIERS, SETS};
use crate::tokens::TokenKind::*;
use crate::tokens::soft_keywords::BEFORE_OPERANDS;
use crate::tokens::{Token, TokenSet};
use crate::tree::Span;

/// Diagnoses a token that no grammar takes, or that only a missing feature would explain.
pub(super) fn sign(site: &Site) -> Option<Diagnosis> {
    let (last, found, language) = (site.near(-1), site.found(), site.scan.language);
    let first = site.text(found).chars().next()?;
    let opener = |length: usize| Span { end: found.span.start + length as u32, ..found.span };
    let (is_while, after_operand) = (language == Language::While, site.expected.has(Plus));
    let feature = |name, hint| MissingFeature { feature: Some(name), hint };
    let missing = match found.kind {
        UnclosedComment => {
            return Some(Diagnosis::last(Diagnostic::error(opener(2), "this comment is never closed")));
        }
        UnclosedText if is_while => {
            let error = Diagnostic::error(opener(first.len_utf8()), "this string is not closed on its line");
            return Some(Diagnosis::last(error));
        }
        Text | UnclosedText if !is_while => feature("strings", "only the `print` of `while` takes them"),
        Text if after_operand || last.kind == Text => return None,
        Text => feature(
            "strings as values",
            "a string can only be a part of a `print`, as in `print \"total:\", x`",
        ),
        Plus if last.kind == Text => {
            feature("strings as values", "separate the parts of a `print` with commas")
        }
        Fraction => FRACTIONS,
        Dot if site.near(1).kind == Dot => INTERVALS,
        Semicolon
            if site.expected.has(CloseSquare)
                && site.expected.has(Comma)
                && site.near(1).is(Numeral | Minus) =>
        {
            INTERVALS
        }
        OpenBrace | EmptySet
            if site.expected.has(Numeral)
                && !site.expected.has(While)
                && !found.starts_line
                && !last.is(If | While) =>
        {
            SETS
        }
        Unknown if matches!(first, '∈' | '∉' | '∪' | '∩' | '⊆' | '⊂') => SETS,
        Unknown if matches!(first, '∀' | '∃') => QUANTIFIERS,
        Increment | Decrement if site.expected.has(Numeral) && !site.expected.has(While) || after_operand => {
            let error = Diagnostic::error(
                found.span,
                format!("`{language}` has no `{}` inside an expression", site.text(found)),
            );
            return Some(site.past_phrase(
                error.with_help(format!("write `x{}` as a statement of its own", site.text(found))),
            ));
        }
        Star | Unknown
            if last.kind == Assign
                && matches!(first, '*' | '?')
                && !site.near(1).is(TokenSet::OPERAND_STARTS) =>
        {
            feature(
                "arbitrary values, as `havoc` gives",
                "give the variable a value with `--set` or from the input",
            )
        }
        Raised if !is_while => POWERS,
        Raised => feature("raised exponents", "write a power as `x ^ 2`"),
        OpenSquare if is_while => return None,
        Dot if site.near(1).kind == Numeral && !site.near(1).starts_line => FRACTIONS,
        OpenSquare if site.expected.has(While) && !last.is(TokenSet::OPERAND_ENDS) || last.is(If | While) => {
            feature(
                "labelled blocks",
                "leave out the square brackets and the labels; to group, use `(` and `)`",
            )
        }
        OpenSquare => ARRAYS,
        Star if last.kind == Star && site.touches_last() => POWERS,
        Unknown if first == '^' => POWERS,
        Unknown | Question if first == '?' && after_operand && !found.starts_line => {
            feature("`? :`", "write an `if`")
        }
        Bang if after_operand && site.touches_last() && site.near(1).kind != OpenParen => {
            feature("factorial sign", "multiply in a loop")
        }
        Unknown if first == '\u{1b}' => {
            let error = Diagnostic::error(found.span, "this is a terminal's escape code, as for a colour");
            return Some(Diagnosis::last(error.with_help("save the program as plain text")));
        }
        Unknown => return Some(site.past_phrase(meaningless(found, first))),
        _ => return None,
    };
    Some(site.past_phrase(refusal(site, found, missing)))
}

fn meaningless(token: Token, character: char) -> Diagnostic {
    let described = match character.is_ascii_graphic() && character != '`' {
        true => format!("`{character}`"),
        false => format!("the character `{}` (U+{:04X})", character.escape_debug(), u32::from(character)),
    };
    let mut error = Diagnostic::error(token.span, format!("{described} has no meaning here"));
    // Keyboards for Chinese and Japanese type wide twins of the signs.
    let twin: String = character.nfkc().collect();
    if !character.is_ascii() && twin.bytes().all(|byte| byte.is_ascii_punctuation()) {
        error.help.push(format!("it looks like `{twin}`, but is another character"));
    }
    error
}

/// Diagnoses a keyword of another language, which this one took for a name.
pub(super) fn word(site: &Site) -> Option<Diagnosis> {
    let is_operand = |at: usize| at > 0 && site.tokens[at - 1].is(BEFORE_OPERANDS);
    quantifier(site).into_iter().chain(site.suspect_names().filter(|&at| !is_operand(at))).find_map(|at| {
        let missing = foreign_words::missing_feature(site.text(site.tokens[at]), site.scan.language)?;
        Some(Diagnosis::last(refusal(site, site.tokens[at], missing)))
    })
}

/// Finds a `forall` or `exists` shortly before the error, with its variable after it.
fn quantifier(site: &Site) -> Option<usize> {
    (site.at.saturating_sub(4)..site.at).find(|&at| {
        ["forall", "exists"].iter().any(|word| site.tokens[at].spells(word, site.scan.text))
            && site.tokens[at + 1].is(Name | Int | OpenParen)
    })
}

/// Diagnoses a program such as `(seq (:= x 1) (while (< x 3) …))`, whose operators come first in their parentheses.
pub(super) fn s_expression(site: &Site) -> Option<Diagnosis> {
    let first = site.tokens[0];
    let is_prefix =
        |pair: &[Token]| pair[0].kind == OpenParen && pair[1].is(TokenSet::OPERATORS.without(Minus) | Assign);
    let is_list = matches!(site.tokens, [_, head, operand, ..] if head.kind == Name && operand.is(Name | Numeral))
        && !site.tokens.iter().any(|token| token.is(Semicolon | Assign | Equal));
    let missing = MissingFeature {
        feature: Some("S-expressions"),
        hint: "write operators between their operands, as in `x := x + 1`",
    };
    (first.kind == OpenParen && (is_list || site.tokens.windows(2).any(is_prefix)))
        .then(|| Diagnosis::last(refusal(site, first, missing)))
}

fn refusal(site: &Site, token: Token, missing: MissingFeature) -> Diagnostic {
    let what = missing.feature.map_or_else(|| format!("`{}`", site.text(token)), str::to_owned);
    Diagnostic::error(token.span, format!("`{}` has no {what}", site.scan.language)).with_help(missing.hint)
}
