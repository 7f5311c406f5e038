//! Warnings where the indentation says one thing and the grammar another.

use mentre_outcome::Language;

use crate::grammar::Extent;
use crate::reading::{Fit, Scan};
use crate::tokens::lines::Lines;
use crate::tokens::structure::Ending;
use crate::tokens::{Tag, Tags, Token};
use crate::{Diagnostic, MAX_DIAGNOSTICS};

const USE_PARENTHESES: &str = "use parentheses to show what belongs together";

pub(super) fn disagreements(scan: &Scan, fit: &Fit, ending: Ending) -> Vec<Diagnostic> {
    let tokens = &fit.structure.tokens;
    if fit.tree.bodies.is_empty() && fit.structure.dangling.is_empty() {
        return Vec::new();
    }
    let lines = Lines::new(scan.text, tokens);
    let way_out = match (scan.language, ending) {
        (Language::Lw, _) => "use braces to show what belongs together".to_owned(),
        (_, Ending::Open) => format!("{USE_PARENTHESES}, or pass `--layout` to go by the indentation"),
        _ => USE_PARENTHESES.to_owned(),
    };
    // Bodies that end together are listed from the innermost out, and one warning is enough for them.
    let groups = fit.tree.bodies.chunk_by(|inner, outer| inner.tokens.end == outer.tokens.end);
    let left_out = groups.filter_map(|bodies| {
        let next = *tokens[bodies[0].tokens.end..].iter().find(|token| token.tag != Tag::Semicolon)?;
        let body = bodies.iter().find(|body| seems_inside(next, body, tokens, &lines))?;
        let (keyword, last) = (tokens[body.keyword], tokens[body.tokens.end - 1]);
        let (whole, way_out) = match keyword.tag {
            Tag::While | Tag::For => ("loop", way_out.as_str()),
            Tag::Proc => ("procedure", USE_PARENTHESES),
            _ => ("branch", way_out.as_str()),
        };
        let message =
            format!("this statement is indented as part of the {whole}, but it comes after the {whole}");
        let (warning, word) = (Diagnostic::warning(next.span, message), keyword.text(scan.text));
        Some(if body.is_closed {
            warning
                .with_related(last.span, format!("this closes the `{word}`"))
                .with_help("is a closing word missing?")
        } else {
            warning
                .with_related(keyword.span, format!("this `{word}` takes one statement"))
                .with_help(way_out)
        })
    });
    let misaligned = fit.structure.dangling.iter().filter(|dangling| dangling.is_out_of_line(&lines));
    let misaligned = misaligned.map(|dangling| {
        let message = "this `else` belongs to the nearest `if`, not to the one that it lines up with";
        Diagnostic::warning(dangling.otherwise.span, message)
            .with_related(dangling.nearest.span, "it belongs to this `if`")
            .with_help(&way_out)
    });
    left_out.chain(misaligned).take(MAX_DIAGNOSTICS).collect()
}

fn seems_inside(next: Token, body: &Extent, tokens: &[Token], lines: &Lines) -> bool {
    let (keyword, first) = (tokens[body.keyword], tokens[body.tokens.start]);
    if !next.is(Tags::STATEMENT_STARTS | Tag::Numeral) || first.tag == Tag::Indent {
        return false;
    }
    let shows_its_end = body.is_closed || first.is(Tags::OPENERS);
    if first.starts_line {
        let indent = lines.of(first).indent;
        indent > lines.of(keyword).indent
            && lines.of(next).indent >= indent
            && (next.starts_line || !shows_its_end)
    } else {
        // Many people indent a block's command under its last declaration.
        next.starts_line
            && !shows_its_end
            && keyword.tag != Tag::Proc
            && lines.column(next) > lines.column(keyword)
    }
}
