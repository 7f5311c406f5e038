//! Functions, arrays and their like in a shape that `while` does not take.

use mentre_outcome::Language;

use super::{Diagnosis, Site};
use crate::Diagnostic;
use crate::tokens::TokenKind::*;
use crate::tokens::spellings::contextual_keyword;
use crate::tokens::{Token, TokenSet};

pub(super) fn misused(site: &Site) -> Option<Diagnosis> {
    if site.scan.language != Language::While {
        return None;
    }
    let (last, found, next) = (site.near(-1), site.found(), site.near(1));
    let is_word =
        |token: Token, kind| token.kind == Name && contextual_keyword(site.text(token)) == Some(kind);
    let expects = |kind| site.expected.has(kind);
    let (place, message, help) = match found.kind {
        _ if last.is(Step | By) || site.near(-2).is(Step | By) && found.is(TokenSet::OPERATORS) => (
            found,
            "the step of a `for` is a numeral above 0",
            "count down with `downto`, or write `for (i := a; i <= b; i += s)`",
        ),
        Assign if last.kind == Name && site.near(-2).kind == OrWord => (
            site.near(-2),
            "after a test or a call, `or` is the operator",
            "for the choice, put the statement before it in parentheses",
        ),
        OpenParen if last.kind == CloseParen && expects(Semicolon) && is_after_lone_if(site) => (
            found,
            "a second block after an `if` is not its `else`",
            "write `else` before the block, or `;` if it is to run in any case",
        ),
        Comma if expects(CloseSquare) => (found, "each index has its own brackets", "write `a[i][j]`"),
        OpenSquare if last.kind == CloseParen || last.kind == CloseSquare && !found.starts_line => {
            (found, "only a variable can be indexed", "assign the array to a variable first")
        }
        Dot if last.is(Name | CloseSquare) && next.kind == Name && !next.starts_line => {
            (found, "`while` has no records or methods", "the length of an array is `len(a)`")
        }
        Name if is_word(last, Let) => {
            (last, "this `let` has no `in`", "write `let x := e in … end`, or `var x := e;`")
        }
        _ if is_word(last, In) && site.near(-3).kind == For
            || is_word(found, In) && site.near(-2).kind == For =>
        {
            (
                site.near(if is_word(last, In) { -3 } else { -2 }),
                "`while` has no `for … in` loop",
                "count through the indices, as in `for i from 0 to len(a) do …`",
            )
        }
        _ if is_word(last, In) || is_word(found, In) => (
            if is_word(last, In) { last } else { found },
            "this `in` belongs to no `let`",
            "`while` has no sets; a local variable is written `let x := e in … end`",
        ),
        Do if is_word(last, For) => {
            (last, "this loop needs the number of its rounds", "write `loop n do …`, or `while true do …`")
        }
        RoutineEnd if !expects(Closer) => (
            found,
            "this word closes no procedure",
            "if one procedure of a file has a closing word, each needs its own or brackets",
        ),
        _ => return None,
    };
    Some(Diagnosis::last(Diagnostic::error(place.span, message).with_help(help)))
}

/// Whether the statement before the error starts with `if`, and has no `else`.
fn is_after_lone_if(site: &Site) -> bool {
    let mut depth = 0;
    let mut outermost = site.tokens[..site.at].iter().rev().filter(|token| {
        depth += i64::from(token.kind == CloseParen) - i64::from(token.kind == OpenParen);
        depth <= 0
    });
    !site.expected.has(Plus)
        && outermost
            .find(|token| token.is(If | Else | Semicolon | While | For))
            .is_some_and(|token| token.kind == If)
}
