//! Statements and declarations that are cut short, run together, or have the wrong shape.

use mentre_outcome::Language;

use super::repair::Edit;
use super::wording::{missing_after, quote};
use super::{Diagnosis, Site};
use crate::Diagnostic;
use crate::tokens::TokenKind::*;
use crate::tokens::TokenSet;

/// A line that ends in an operator or in `:=` takes the first name of the next line for its operand.
pub(super) fn unfinished_line(site: &Site) -> Option<Diagnosis> {
    let (sign, name) = (site.near(-2), site.near(-1));
    let wants_operand = sign.is(TokenSet::OPERATORS | Assign | Print);
    (wants_operand && name.kind == Name && name.starts_line && site.found().is(TokenSet::ASSIGNMENTS)).then(
        || {
            let before_name = site.at - 1;
            Diagnosis {
                error: missing_after(site.scan.text, sign, "an expression"),
                edits: vec![Edit { replaced: before_name..before_name, kind: Numeral }],
            }
        },
    )
}

pub(super) fn punctuation(site: &Site) -> Option<Diagnosis> {
    let (last, found, next) = (site.near(-1), site.found(), site.near(1));
    let expects = |kind| site.expected.has(kind);
    let refuse = |message: &str, help: &str| Diagnostic::error(found.span, message).with_help(help);
    let is_assignment_next = next.kind == Name && site.near(2).is(TokenSet::ASSIGNMENTS | Equal);
    Some(match found.kind {
        Colon if last.kind == Else || expects(Then) || expects(Do) => Diagnosis::last(refuse(
            "a body does not start with `:`",
            "write `then` or `do`, or nothing after `else`; `--layout` makes the indentation count",
        )),
        Semicolon if last.is(Then | Do | Else) || expects(While) && (expects(Then) || expects(Do)) => {
            let error = refuse(
                "this `;` stands where the body should start",
                "remove it, or write `skip` for no body",
            );
            Diagnosis { error, edits: site.removal().into_iter().collect() }
        }
        Comma if expects(Semicolon) && is_assignment_next => {
            site.respell(0..1, Semicolon, "statements are separated by `;`, not by `,`")
        }
        Assign if last.kind == Name && site.near(-2).kind == Or && site.scan.language == Language::While => {
            let error = Diagnostic::error(site.near(-2).span, "this sign joins conditions, not statements");
            Diagnosis::last(
                error.with_help("write `par` to interleave two statements, or `or` to choose one"),
            )
        }
        _ => return None,
    })
}

pub(super) fn declaration(site: &Site) -> Option<Diagnosis> {
    let (before, last, found, next) = (site.near(-2), site.near(-1), site.found(), site.near(1));
    let (place, message, help) = match site.scan.language {
        Language::While if site.is_after_first_name() && found.is(Colon | Comma) && is_typed_list(site) => {
            (last, "each list of variables needs its own `var`", "write `var x : int; var y : int;`")
        }
        Language::While if site.expected.has(Is) => (
            found,
            "expected `is` before the procedure's body",
            "write `proc p is …;` or `proc p(x, y) is …;`",
        ),
        Language::Small if before.is(Var | Const) && found.is(Semicolon | Comma | Colon) => (
            last,
            "in `small`, a declaration gives one name its first value",
            "write `var x = 0; var y = 0;`",
        ),
        Language::Small if before.is(Proc | Fun) && last.kind == Name => {
            (found, "expected `(` after the name", "write `()` for no parameters")
        }
        Language::Lw
            if before.kind == Name && last.kind == OpenParen && found.is(Int | Bool) && next.kind == Name =>
        {
            (before, "a function needs a result type", "start it with `int`, `bool` or `void`")
        }
        _ => return None,
    };
    Some(Diagnosis::last(Diagnostic::error(place.span, message).with_help(help)))
}

/// Recognises `y, z : int`, from its first `,` or its `:` on.
fn is_typed_list(site: &Site) -> bool {
    let mut rest = site.tokens[site.at..].iter().skip_while(|token| token.is(Name | Comma));
    rest.next().is_some_and(|token| token.kind == Colon) && rest.next().is_some_and(|token| token.kind == Int)
}

pub(super) fn missing_semicolon(site: &Site) -> Option<Diagnosis> {
    let (found, language) = (site.found(), site.scan.language);
    let starts_statement = match found.kind {
        Name if !found.starts_line => site.near(1).is(TokenSet::ASSIGNMENTS | Equal | OpenParen),
        OpenParen => found.starts_line,
        EndOfProgram => language == Language::Lw,
        Bang => matches!(language, Language::Lw | Language::L1),
        _ => found.is(TokenSet::STATEMENT_STARTS | Const | Fun),
    };
    (site.expected.has(Semicolon) && starts_statement).then(|| Diagnosis {
        error: missing_after(site.scan.text, site.near(-1), "`;`"),
        edits: vec![site.insert(Semicolon)],
    })
}

/// Diagnoses something that starts like an assignment or an expression, and is no statement.
pub(super) fn not_a_statement(site: &Site) -> Option<Diagnosis> {
    let (last, found, language) = (site.near(-1), site.found(), site.scan.language);
    let is_numeral_first = found.kind == Numeral && site.expected.has(While) && !site.expected.has(Then);
    if !site.is_after_first_name() && !is_numeral_first {
        return None;
    }
    let (first, phrase) =
        (if is_numeral_first { found } else { last }, &site.tokens[site.at..site.phrase_end()]);
    let error = match phrase.iter().position(|token| token.kind == Assign) {
        _ if language == Language::L1 => {
            Diagnostic::error(last.span, "a location by itself is no expression")
                .with_help(format!("write `!{}` for its value", site.text(last)))
        }
        Some(sign) if found.is(TokenSet::OPERATORS | Comma | Numeral) && sign > 0 => {
            let target = first.span.to(phrase[sign - 1].span);
            let error = Diagnostic::error(target, "only one variable can stand left of `:=`");
            match found.kind {
                Comma => error.with_help("write an assignment for each"),
                Minus if site.touches_last() => error.with_help("a name may hold `_`, but not `-`"),
                _ => error,
            }
        }
        None if phrase.is_empty() && found.kind != Is
            || found.starts_line
            || found.is(TokenSet::OPERATORS)
            || is_numeral_first =>
        {
            let end = phrase.last().filter(|_| is_numeral_first || !found.starts_line).unwrap_or(&first);
            let error = Diagnostic::error(first.span.to(end.span), "this is an expression, not a statement");
            error.with_help(match language {
                _ if site.near(-2).kind == OpenBrace && found.is(TokenSet::COMPARISONS) => {
                    "braces group statements: put an annotation in a comment"
                }
                Language::While => "assign it, as in `y := x`, or write it with `print`",
                Language::Small => {
                    "assign it, as in `y := x`, or write it with `output`; a call needs its `()`"
                }
                _ => "assign it, as in `Y := X`",
            })
        }
        _ => {
            let (name, found) = (quote(site.scan.text, last), quote(site.scan.text, found));
            Diagnostic::error(site.found().span, format!("expected `:=` after {name}, found {found}"))
                .with_help(format!(
                    "{name} is not a keyword, so it starts an assignment; a comment starts with `//`"
                ))
        }
    };
    Some(site.past_phrase(error))
}
