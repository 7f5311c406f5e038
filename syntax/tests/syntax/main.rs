//! The crate through its public functions.

mod cases;
mod dialects;
mod errors;
mod extensions;
#[path = "../../../fuzz/properties.rs"]
mod fuzz_properties;
mod limits;
mod printing;
mod spellings;
mod warnings;

use bumpalo::Bump;
use mentre_outcome::{Dialect, Language, Settings};
use mentre_syntax::{Diagnostic, ParseOptions, Parsed, Source, check_settings, parse};

fn with_layout(language: Language) -> ParseOptions {
    ParseOptions { layout: true, ..language.into() }
}

fn in_dialect(dialect: Dialect) -> ParseOptions {
    ParseOptions { dialect, ..Language::While.into() }
}

#[track_caller]
fn accepted<'a>(arena: &'a Bump, text: &str, options: impl Into<ParseOptions>) -> Parsed<'a> {
    match parse(arena, text, options.into()) {
        Ok(parsed) => parsed,
        Err(errors) => panic!("{text:.2000}\nis refused:\n{}", outline(text, &errors)),
    }
}

#[track_caller]
fn refused(text: &str, options: impl Into<ParseOptions>) -> Vec<Diagnostic> {
    match parse(&Bump::new(), text, options.into()) {
        Ok(_) => panic!("{text:.2000}\nis accepted"),
        Err(errors) => errors,
    }
}

/// Those of the reading, and those of the language's default settings.
fn all_warnings(parsed: &Parsed) -> Vec<Diagnostic> {
    let settings = Settings { start: parsed.start.clone(), ..Settings::default_for(parsed.program.language) };
    [parsed.warnings.clone(), check_settings(&parsed.program, &settings).unwrap()].concat()
}

/// A line for each: `1:5 message | 1:1 related note | help`.
fn outline(text: &str, diagnostics: &[Diagnostic]) -> String {
    let source = Source::new("", text);
    let line = |diagnostic: &Diagnostic| {
        let main = diagnostic.span.map(|span| (span, diagnostic.message.clone()));
        let placed = main.iter().chain(&diagnostic.related).map(|(span, note)| {
            let (line, column) = source.line_column(span.start);
            format!("{line}:{column} {note}")
        });
        placed.chain(diagnostic.help.iter().cloned()).collect::<Vec<_>>().join(" | ")
    };
    diagnostics.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// Each line of `expected` outlines one diagnostic, with `…` for what is left out.
#[track_caller]
fn assert_outline(text: &str, diagnostics: &[Diagnostic], expected: &str) {
    let found = outline(text, diagnostics);
    let fits = |(line, pattern): (&str, &str)| {
        let mut pieces = pattern.split('…');
        let rest = pieces.next().and_then(|start| line.strip_prefix(start));
        let rest = pieces.fold(rest, |rest, piece| Some(rest?.split_once(piece)?.1));
        rest.is_some_and(|rest| rest.is_empty() || pattern.ends_with('…'))
    };
    let is_as_many = diagnostics.len() == expected.lines().count();
    assert!(
        is_as_many && found.lines().zip(expected.lines()).all(fits),
        "{text}\ngives\n{found}\nnot\n{expected}"
    );
}
