//! Which options hold for a program, and how they have its text read.

use std::collections::BTreeMap;

use mentre_outcome::{Conditions, Literal};
use mentre_syntax::ParseOptions;

use crate::options::{DialectChoice, DialectFile};
use crate::{Error, Language, Options};

/// The caller's options decide, then the `// mentre:` comment, then the dialect file or the extension of `name`.
pub(crate) fn language(name: &str, given: &Options, comment: &Options) -> Language {
    let by_extension = Language::of_file(name);
    let by_file = dialect_file(given, comment).map_or(by_extension, |file| file.language(by_extension));
    given.language.or(comment.language).or(by_file).unwrap_or(Language::While)
}

/// The caller's options over those of the comment, and both over those of the dialect file.
pub(crate) fn layered(language: Language, given: &Options, comment: &Options) -> Result<Options, Error> {
    let mut options = given.over(comment);
    if let Some(flag) = options.switches.first_chosen().filter(|_| language != Language::While) {
        return Err(Error::new(format!(
            "{flag} belongs to `while`, and this program is in `{}`",
            language.inner()
        )));
    }
    if let Some(file) = dialect_file(given, comment) {
        options = options.over(&file.options_for(language)?);
    }
    Ok(options)
}

/// A comment's `--dialect none` turns off a file that was only found.
fn dialect_file<'o>(given: &'o Options, comment: &Options) -> Option<&'o DialectFile> {
    match &given.dialect {
        Some(DialectChoice::File(file)) if file.is_named() || comment.dialect.is_none() => Some(file),
        _ => None,
    }
}

pub(crate) fn parse_options(language: Language, options: &Options) -> ParseOptions {
    let dialect = options.switches.dialect();
    // Of two entries for one name the later counts. A bad entry is reported by the run.
    let named = options.start.iter().map(|(name, value)| (mentre_syntax::canonical_name(name), value));
    let start: BTreeMap<_, _> = named.collect();
    let is_integer = |value: &&String| match Literal::parse(value) {
        Some(Literal::Array(_)) => false,
        Some(Literal::Truth(_)) => dialect.conditions == Conditions::Integers,
        Some(Literal::Integer(_)) | None => true,
    };
    let has_other_values = || options.starts_with_any_value || !start.values().all(is_integer);
    ParseOptions {
        language: language.inner(),
        layout: options.layout.unwrap_or(false),
        dialect,
        starts_with_integers: language != Language::While || !has_other_values(),
    }
}
