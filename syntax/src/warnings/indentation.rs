//! Warnings where the indentation says one thing and the grammar another.

use mentre_outcome::Language;

use crate::grammar::BodyExtent;
use crate::reading::{Accepted, Scan};
use crate::tokens::lines::Lines;
use crate::tokens::structure::{BodyEnd, Closing};
use crate::tokens::{Token, TokenKind, TokenSet};
use crate::{Diagnostic, MAX_DIAGNOSTICS};

const USE_PARENTHESES: &str = "use parentheses to show what belongs together";

pub(super) fn disagreements(scan: &Scan, accepted: &Accepted, closing: Closing) -> Vec<Diagnostic> {
    let tokens = &accepted.structure.tokens;
    if accepted.tree.bodies.is_empty() && accepted.structure.dangling.is_empty() {
        return Vec::new();
    }
    let lines = Lines::new(scan.text, tokens);
    let hint = match (scan.language, closing.bodies) {
        (Language::Lw, _) => "use braces to show what belongs together".to_owned(),
        (_, BodyEnd::Open) => format!("{USE_PARENTHESES}, or pass `--layout` to go by the indentation"),
        _ => USE_PARENTHESES.to_owned(),
    };
    // Bodies that end together are listed from the innermost out, and one warning is enough for them.
    let groups = accepted.tree.bodies.chunk_by(|inner, outer| inner.tokens.end == outer.tokens.end);
    let left_out = groups.filter_map(|bodies| {
        let next = *tokens[bodies[0].tokens.end..].iter().find(|token| token.kind != TokenKind::Semicolon)?;
        let body = bodies.iter().find(|body| seems_inside(next, body, tokens, &lines))?;
        let (keyword, last) = (tokens[body.keyword], tokens[body.tokens.end - 1]);
        let (whole, hint) = match keyword.kind {
            TokenKind::While | TokenKind::For => ("loop", hint.as_str()),
            TokenKind::Proc => ("procedure", USE_PARENTHESES),
            TokenKind::Function => ("function", hint.as_str()),
            _ => ("branch", hint.as_str()),
        };
        let message =
            format!("this statement is indented as part of the {whole}, but it comes after the {whole}");
        let (warning, word) = (Diagnostic::warning(next.span, message), keyword.text(scan.text));
        Some(if body.is_closed {
            warning
                .with_related(last.span, format!("this closes the `{word}`"))
                .with_help("is a closing word missing?")
        } else {
            warning.with_related(keyword.span, format!("this `{word}` takes one statement")).with_help(hint)
        })
    });
    let misaligned = accepted.structure.dangling.iter().filter(|dangling| dangling.is_out_of_line(&lines));
    let misaligned = misaligned.map(|dangling| {
        let message = "this `else` belongs to the nearest `if`, not to the one that it lines up with";
        Diagnostic::warning(dangling.otherwise.span, message)
            .with_related(dangling.nearest.span, "it belongs to this `if`")
            .with_help(&hint)
    });
    left_out.chain(misaligned).take(MAX_DIAGNOSTICS).collect()
}

fn seems_inside(next: Token, body: &BodyExtent, tokens: &[Token], lines: &Lines) -> bool {
    let (keyword, first) = (tokens[body.keyword], tokens[body.tokens.start]);
    if !next.is(TokenSet::STATEMENT_STARTS | TokenKind::Numeral) || first.kind == TokenKind::Indent {
        return false;
    }
    let shows_its_end = body.is_closed || first.is(TokenSet::OPENERS);
    if first.starts_line {
        let indent = lines.of(first).indent;
        indent > lines.of(keyword).indent
            && lines.of(next).indent >= indent
            && (next.starts_line || !shows_its_end)
    } else {
        // Many people indent a block's command under its last declaration.
        next.starts_line
            && !shows_its_end
            && !keyword.is(TokenKind::Proc | TokenKind::Function)
            && lines.column(next) > lines.column(keyword)
    }
}
