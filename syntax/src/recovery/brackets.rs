//! Brackets and closing words that do not pair up.

use super::wording::{quote, sign};
use super::{Diagnosis, Site};
use crate::Diagnostic;
use crate::tokens::TokenKind::*;
use crate::tokens::lines::Lines;
use crate::tokens::structure::innermost_opener;
use crate::tokens::{Token, TokenSet};

pub(super) fn unbalanced(site: &Site) -> Option<Diagnosis> {
    let (found, text) = (site.found(), site.scan.text);
    if site.at == 0 && found.is(OpenAngle | Less) {
        let error = Diagnostic::error(found.span, "this opens a configuration, but no state closes it")
            .with_help("`nat`, `l1` and `while` take `⟨program, [x ↦ 3]⟩` or `<program, {x -> 3}>`");
        return Some(Diagnosis::last(error));
    }
    let Some(opener) = innermost_opener(&site.tokens[..site.at], site.scan, site.closing) else {
        return (found.is(TokenSet::CLOSERS) && site.expected.has(EndOfProgram)).then(|| stray(site));
    };
    let closer = opener.kind.closer();
    if !site.expected.has(closer.unwrap_or(Closer)) {
        return None;
    }
    let wanted = match closer {
        Some(closer) => sign(closer),
        None if opener.kind == If => "`fi` or `end`".to_owned(),
        None if opener.is(Proc | Function) => "`end`".to_owned(),
        None => "`od` or `end`".to_owned(),
    };
    let is_in_expression = !site.expected.has(Semicolon) && !site.expected.has(While);
    let ends_expression = found.starts_line || found.is(Semicolon | Then | Do | Else | OpenBrace);
    let mut error = if found.kind == EndOfProgram {
        Diagnostic::error(opener.span, format!("this {} is never closed", quote(text, opener)))
            .with_related(found.span, format!("expected {wanted} by here"))
    } else if found.is(LoopEnd | IfEnd)
        && !site.closing.closes_loops()
        && !site.closing.closes_conditionals()
        && !is_in_expression
    {
        return Some(stray(site));
    } else if found.is(TokenSet::CLOSERS) || is_in_expression && ends_expression {
        Diagnostic::error(found.span, format!("expected {wanted}, found {}", quote(text, found)))
            .with_related(opener.span, format!("to close this {}", quote(text, opener)))
    } else {
        return None;
    };
    if closer.is_none() {
        error = error.with_help(match opener.kind {
            If => "if one `if` of a file has a closing word, each needs its own, also after `else`",
            Proc | Function => {
                "if one procedure of a file has a closing word, each needs its own or brackets"
            }
            _ => "if one loop of a file has a closing word, each needs its own",
        });
    } else if let Some(likely) =
        closed_out_of_line(site).filter(|likely| !is_in_expression && likely.span != opener.span)
    {
        error = error.with_related(likely.span, "by the indentation, this is the one that is not closed");
    }
    let edits = closer.filter(|_| is_in_expression).map(|closer| site.insert(closer));
    Some(Diagnosis { error, edits: edits.into_iter().collect() })
}

fn stray(site: &Site) -> Diagnosis {
    let found = site.found();
    let mut error =
        Diagnostic::error(found.span, format!("this {} closes nothing", quote(site.scan.text, found)));
    if found.is(LoopEnd | IfEnd) {
        error = error.with_help("`od` closes a loop, `fi` a conditional, and `end` either");
    }
    Diagnosis { error, edits: site.removal().into_iter().collect() }
}

/// The first opener whose closer starts a line further left than its own.
fn closed_out_of_line(site: &Site) -> Option<Token> {
    let lines = Lines::new(site.scan.text, site.tokens);
    let mut open: Vec<Token> = Vec::new();
    site.tokens[..site.at].iter().find_map(|&token| {
        if token.is(TokenSet::OPENERS) {
            open.push(token);
        }
        let opener = open.pop_if(|opener| opener.kind.closer() == Some(token.kind))?;
        (token.starts_line && lines.of(token).indent < lines.of(opener).indent).then_some(opener)
    })
}
