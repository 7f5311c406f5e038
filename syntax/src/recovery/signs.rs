//! Operators and comments as other notations write them.

use mentre_outcome::Language;

use super::{Diagnosis, Site};
use crate::Diagnostic;
use crate::tokens::TokenKind::*;
use crate::tokens::TokenSet;
use crate::tree::Operator;

pub(super) fn assignment_or_comparison(site: &Site) -> Option<Diagnosis> {
    let (last, found, next) = (site.near(-1), site.found(), site.near(1));
    let language = site.scan.language;
    let (is_lw, after_operand) = (language == Language::Lw, site.expected.has(Plus));
    let after_target = site.is_after_first_name();
    let is_equals = found.kind == Equal || found.kind == EqualEqual && language != Language::L1;
    Some(match (last.kind, found.kind, next.kind) {
        (_, Colon, Equal) | (_, Less, Minus) | (_, Equal, Colon) if after_target => {
            site.respell(0..2, Assign, "assignment is written `:=`")
        }
        (Equal, Colon, _) if site.touches_last() => site.respell(-1..1, Assign, "assignment is written `:=`"),
        _ if after_target && is_equals => site.respell(0..1, Assign, "assignment is written `:=`"),
        (_, Assign, _) if after_operand && is_in_condition(site) => {
            let equality = Operator::Equal.sign(language);
            let message = format!("`{}` assigns, and a comparison is written `{equality}`", site.text(found));
            site.respell(0..1, EqualEqual, &message)
        }
        (_, Equal, _) if is_lw && after_operand => site.past_phrase(
            Diagnostic::error(found.span, "only a variable can stand left of `=`")
                .with_help("compare with `==`, or put the assignment in parentheses"),
        ),
        (Equal, Greater, _) => site.respell(-1..1, GreaterOrEqual, "this comparison is written `>=`"),
        (Equal, Bang, _) if site.touches_last() => {
            site.respell(-1..1, NotEqual, "this comparison is written `!=`")
        }
        (EqualEqual | NotEqual, Equal, _) => {
            site.respell(-1..1, last.kind, &format!("this comparison is written `{}`", site.text(last)))
        }
        (Less, Equal, _) => site.respell(-1..1, LessOrEqual, "`<=` is written without a space"),
        (Greater, Equal, _) => site.respell(-1..1, GreaterOrEqual, "`>=` is written without a space"),
        _ => return None,
    })
}

fn is_in_condition(site: &Site) -> bool {
    let bounds = TokenSet::ASSIGNMENTS.and(&[Semicolon, Then, Do, Else, If, While, Until]);
    site.tokens[..site.at]
        .iter()
        .rfind(|token| token.is(bounds))
        .is_some_and(|token| token.is(If | While | Until))
}

pub(super) fn arithmetic(site: &Site) -> Option<Diagnosis> {
    let (last, found, next) = (site.near(-1), site.found(), site.near(1));
    let language = site.scan.language;
    let at_found = |message: &str, help: &str| Diagnostic::error(found.span, message).with_help(help);
    let error = match (last.kind, found.kind) {
        (_, Not | Bang) if last.is(TokenSet::OPERATORS) && language != Language::L1 => at_found(
            &format!("`{}` binds more weakly than `{}`", site.text(found), site.text(last)),
            "put the negation in parentheses",
        ),
        (_, Increment | Decrement) => at_found(
            &format!("`{}` can only follow a variable, as a statement of its own", site.text(found)),
            &format!("write `x{}`", site.text(found)),
        ),
        _ if is_update(site) => at_found(
            &format!("`{language}` has no such shorthand"),
            &format!("write it out, as in `x {} x + 1`", if language == Language::Lw { "=" } else { ":=" }),
        ),
        (Numeral, Name) if site.touches_last() => {
            Diagnostic::error(site.span(-1..1), "this is neither a numeral nor a name")
                .with_help("numerals are decimal, as in `1_000` or `1e6`, and a product needs its `*`")
        }
        (Numeral | CloseParen, OpenParen) if site.touches_last() && site.expected.has(Star) => {
            at_found("expected an operator before `(`", "a product needs its `*`")
        }
        (Numeral, Comma)
            if next.kind == Numeral && site.touches_last() && found.span.end == next.span.start =>
        {
            Diagnostic::error(site.span(-1..2), "a numeral cannot hold a `,`")
                .with_help("every number is an integer; group its digits as in `1_000`")
        }
        _ => return None,
    };
    Some(site.past_phrase(error))
}

/// Recognises `x /= 2`, and outside `while` and `lw` also `x += 2` and `x++`.
fn is_update(site: &Site) -> bool {
    let (last, found, next) = (site.near(-1), site.found(), site.near(1));
    let is_sign = |first, second| match second {
        Equal => matches!(first, Plus | Minus | Star | Slash | Percent),
        _ => first == second && matches!(first, Plus | Minus),
    };
    let is_decrement = last.kind == Minus && site.near(-2).kind == Minus && found.is(Semicolon | CloseParen);
    is_decrement
        || site.touches_last() && is_sign(last.kind, found.kind)
        || site.is_after_first_name() && (site.text(found) == "/=" || is_sign(found.kind, next.kind))
}

/// `--text` is two minus signs, and `%` after a statement is the remainder.
pub(super) fn comment(site: &Site) -> Option<Diagnosis> {
    let start = site.tokens[..=site.at].iter().rposition(|token| token.starts_line).unwrap_or(0);
    let line = &site.tokens[start..(site.at + 3).min(site.tokens.len())];
    let is_prose = site.near(-1).kind == Name && site.found().kind == Name;
    let error = line.windows(3).take(site.at + 1 - start).find_map(|three| {
        let is_joined = three[0].span.end == three[1].span.start && three[1].span.end == three[2].span.start;
        match [three[0].kind, three[1].kind, three[2].kind] {
            [Minus, Minus, Name] if is_joined => {
                let error = Diagnostic::error(three[0].span.to(three[1].span), "this `--` starts no comment");
                Some(error.with_help("put a space on both sides of it, or write `//`"))
            }
            [Percent, Name, Name] if is_prose && site.text(three[0]) == "%" && !three[2].starts_line => {
                let error =
                    Diagnostic::error(three[0].span, "this `%` is the remainder, and starts no comment");
                Some(error.with_help("write `//`"))
            }
            _ => None,
        }
    });
    error.map(Diagnosis::last)
}
