//! Which reading of a text counts.

use std::collections::HashSet;

use bumpalo::Bump;
use mentre_outcome::{Language, Literal};

use crate::reading::{Failure, Fit, Scan};
use crate::tokens::Tag;
use crate::tokens::spellings::Vocabulary;
use crate::tokens::structure::Ending;
use crate::tree::Program;
use crate::{Diagnostic, MAX_DIAGNOSTICS, MAX_SOURCE_BYTES, indentation, mistakes, same_tree, source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParseOptions {
    pub language: Language,
    /// Whether indentation says where bodies end. It never does in `lw`.
    pub layout: bool,
}

impl From<Language> for ParseOptions {
    fn from(language: Language) -> Self {
        Self { language, layout: false }
    }
}

#[derive(Clone, Debug)]
pub struct Parsed<'a> {
    pub program: Program<'a>,
    pub warnings: Vec<Diagnostic>,
    /// The state of a configuration, and 0 for each other global that a declaration only names.
    pub start: Vec<(String, Literal)>,
}

/// Parses `text`, and makes every check before the run. There is at least one error if it fails.
pub fn parse<'a>(arena: &'a Bump, text: &str, options: ParseOptions) -> Result<Parsed<'a>, Vec<Diagnostic>> {
    // Decoding can triple a file's size, and the limit is on the file.
    if text.len() > MAX_SOURCE_BYTES && text.chars().count() > MAX_SOURCE_BYTES {
        return Err(vec![source::too_large()]);
    }
    match search(arena, text, options) {
        Ok((scan, ending, fit)) => {
            let mut warnings = comment_warnings(&scan);
            warnings.extend(indentation::disagreements(&scan, &fit, ending));
            warnings.extend(rival_reading(&scan, ending, &fit.tree.program));
            warnings.sort_by_key(|warning| warning.span.map(|span| span.start));
            Ok(Parsed { program: fit.tree.program, warnings, start: start_state(fit) })
        }
        Err(furthest) => {
            let mut errors = match furthest.failure {
                Failure::Checks(errors) => errors,
                Failure::Syntax(stop) => {
                    let scan = Scan::new(text, options.language, furthest.vocabulary);
                    mistakes::explain_all(&scan, furthest.ending, stop)
                }
            };
            if !errors[0].is_limit() {
                errors[0].help.extend(other_options(text, options));
            }
            Err(errors)
        }
    }
}

struct Furthest {
    vocabulary: Vocabulary,
    ending: Ending,
    failure: Failure,
}

/// The first reading that fits, or else the one that came furthest.
fn search<'t, 'a>(
    arena: &'a Bump,
    text: &'t str,
    ParseOptions { language, layout }: ParseOptions,
) -> Result<(Scan<'t>, Ending, Fit<'a>), Furthest> {
    let unclosed = if layout && language != Language::Lw { Ending::Indented } else { Ending::Open };
    let mut furthest: Option<Furthest> = None;
    for vocabulary in [Vocabulary::Strict, Vocabulary::Lenient, Vocabulary::HashIsNotEqual] {
        if vocabulary == Vocabulary::HashIsNotEqual && !text.contains('#') {
            break;
        }
        let scan = Scan::new(text, language, vocabulary);
        for ending in [unclosed].into_iter().chain(closed_endings(&scan)) {
            let failure = match scan.read(arena, ending) {
                Ok(fit) => return Ok((scan, ending, fit)),
                Err(failure) => failure,
            };
            // At the same place a lenient reading knows better than the strict one what could have come.
            let is_further = |best: &Furthest| {
                failure.progress() > best.failure.progress()
                    || failure.progress() == best.failure.progress() && best.vocabulary == Vocabulary::Strict
            };
            if furthest.as_ref().is_none_or(is_further) {
                furthest = Some(Furthest { vocabulary, ending, failure });
            }
        }
    }
    Err(furthest.expect("a reading was tried"))
}

/// The closed readings that have a chance: those that find a closing word to spare.
fn closed_endings(scan: &Scan) -> impl Iterator<Item = Ending> + use<> {
    let count = |tags| scan.lexed.tokens.iter().filter(|token| token.is(tags)).count();
    let has_closers = scan.vocabulary != Vocabulary::Strict
        && count(Tag::LoopEnd | Tag::IfEnd | Tag::End) > count(Tag::Begin.into());
    Ending::CLOSED.into_iter().filter(move |_| has_closers)
}

fn rival_reading(scan: &Scan, chosen: Ending, program: &Program) -> Option<Diagnostic> {
    let describe = |ending| match ending {
        Ending::LoopsClosed => "loops alone",
        Ending::ConditionalsClosed => "conditionals alone",
        _ => "loops and conditionals",
    };
    let has = |tags| scan.lexed.tokens.iter().any(|token| token.is(tags));
    let has_both_kinds = has(Tag::While | Tag::For) && has(Tag::If.into());
    let rival = closed_endings(scan).skip_while(|&ending| ending != chosen).skip(1).find(|&ending| {
        has_both_kinds
            && scan.read(&Bump::new(), ending).is_ok_and(|fit| !same_tree(&fit.tree.program, program))
    })?;
    let message = format!(
        "`end` was read as closing {}, but the program also makes sense if it closes {}",
        describe(chosen),
        describe(rival)
    );
    let end = scan.lexed.tokens.iter().find(|token| token.tag == Tag::End)?;
    Some(Diagnostic::warning(end.span, message).with_help("close loops with `od` and conditionals with `fi`"))
}

fn comment_warnings(scan: &Scan) -> Vec<Diagnostic> {
    let lookalikes = scan.lexed.comment_lookalikes.iter().map(|&span| {
        let (message, other_way) = match scan.text.as_bytes()[span.start as usize] {
            b'%' => (
                "this `%` is read as the remainder, not as a comment",
                "put `%` at the end of the line before",
            ),
            _ => ("this `--` is read as two minus signs, not as a comment", "write `- -`"),
        };
        Diagnostic::warning(span, message)
            .with_help(format!("start a comment with `//`; for arithmetic, {other_way}"))
    });
    let first_token = scan.lexed.tokens[0].span.start;
    let is_idle = |&(index, span): &(usize, &crate::tree::Span)| {
        index > 0 || span.start > first_token && first_token > 0
    };
    let idle_options = scan.lexed.options.iter().enumerate().filter(is_idle).map(|(_, &span)| {
        Diagnostic::warning(span, "these options have no effect")
            .with_help("put all options in one `// mentre:` comment, before the program")
    });
    lookalikes.chain(idle_options).take(MAX_DIAGNOSTICS).collect()
}

fn start_state(fit: Fit) -> Vec<(String, Literal)> {
    let given = fit.state.into_iter().map(|binding| (binding.name, binding.value));
    let named = fit.tree.globals.iter().map(|name| (name.text.to_owned(), Literal::Integer("0".into())));
    let mut seen = HashSet::new();
    given.chain(named).filter(|(name, _)| seen.insert(name.clone())).collect()
}

/// Names an option under which a text that was refused is a program.
fn other_options(text: &str, options: ParseOptions) -> Option<String> {
    let fits = |options| search(&Bump::new(), text, options).is_ok();
    let mut others = Language::ALL.iter().filter(|&&language| language != options.language);
    if let Some(language) = others.find(|&&language| fits(ParseOptions { language, ..options })) {
        return Some(format!("this is a program of `{language}`: try `--lang {language}`"));
    }
    let may_be_layout = !options.layout && options.language != Language::Lw && text.contains(['\n', '\r']);
    (may_be_layout && fits(ParseOptions { layout: true, ..options }))
        .then(|| "this is a program if indentation counts: try `--layout`".to_owned())
}
