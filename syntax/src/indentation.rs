//! Warnings where the indentation says one thing and the grammar another.

use mentre_outcome::Language;

use crate::grammar::OpenBody;
use crate::reading::{Fit, Scan};
use crate::tokens::lines::Lines;
use crate::tokens::structure::Ending;
use crate::tokens::{Tag, Tags, Token};
use crate::{Diagnostic, MAX_DIAGNOSTICS};

pub(crate) fn disagreements(scan: &Scan, fit: &Fit, ending: Ending) -> Vec<Diagnostic> {
    let tokens = &fit.structure.tokens;
    if fit.tree.open_bodies.is_empty() && fit.structure.dangling.is_empty() {
        return Vec::new();
    }
    let lines = Lines::new(scan.text, tokens);
    let way_out = match (scan.language, ending) {
        (Language::Lw, _) => "use braces to show what belongs together",
        (_, Ending::Open) => {
            "use parentheses to show what belongs together, or pass `--layout` to go by the indentation"
        }
        _ => "use parentheses to show what belongs together",
    };
    // Bodies that end together are listed from the innermost out, and one warning is enough for them.
    let groups = fit.tree.open_bodies.chunk_by(|inner, outer| inner.tokens.end == outer.tokens.end);
    let left_out = groups.filter_map(|bodies| {
        let next = *tokens[bodies[0].tokens.end..].iter().find(|token| token.tag != Tag::Semicolon)?;
        let body = bodies.iter().find(|body| seems_inside(next, body, tokens, &lines))?;
        let keyword = tokens[body.keyword];
        let whole = if keyword.is(Tag::While | Tag::For) { "loop" } else { "branch" };
        let message =
            format!("this statement is indented as part of the {whole}, but it comes after the {whole}");
        let note = format!("this `{}` takes one statement", keyword.text(scan.text));
        Some(Diagnostic::warning(next.span, message).with_related(keyword.span, note))
    });
    let misaligned = fit.structure.dangling.iter().filter(|(otherwise, own)| {
        lines.column(*otherwise) < lines.of(*own).indent && ending != Ending::Indented
    });
    let misaligned = misaligned.map(|(otherwise, own)| {
        Diagnostic::warning(
            otherwise.span,
            "this `else` belongs to the nearest `if`, not to the one that it lines up with",
        )
        .with_related(own.span, "it belongs to this `if`")
    });
    left_out.chain(misaligned).take(MAX_DIAGNOSTICS).map(|warning| warning.with_help(way_out)).collect()
}

fn seems_inside(next: Token, body: &OpenBody, tokens: &[Token], lines: &Lines) -> bool {
    let (keyword, first) = (tokens[body.keyword], tokens[body.tokens.start]);
    if !next.is(Tags::STATEMENT_STARTS | Tag::Numeral) || first.tag == Tag::Indent {
        return false;
    }
    let header_indent = lines.of(keyword).indent;
    if first.starts_line {
        let is_as_deep = lines.of(next).indent >= lines.of(first).indent;
        lines.of(first).indent > header_indent && is_as_deep && (next.starts_line || !first.is(Tags::OPENERS))
    } else {
        next.starts_line && !first.is(Tags::OPENERS) && lines.column(next) > lines.column(keyword)
    }
}
