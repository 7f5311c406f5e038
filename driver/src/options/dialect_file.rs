//! Reads options from TOML, whose keys are the long options' names.

use std::ops::Range;

use mentre_outcome::{Brief, Offset};
use mentre_syntax::tree::Span;
use mentre_syntax::{Diagnostic, Severity, Source, canonical_name};
use toml::de::{DeTable, DeValue};

use super::comment::{fits_comment, nearest_name};
use super::{Argument, Group, OPTIONS, OptionSpec, Options};
use crate::{Error, Language};

/// The options of `gen`, `fuzz` and `diff` that describe another implementation, and whether each is a list.
/// The command line checks their values.
const TESTING_KEYS: [(&str, bool); 15] = [
    ("bodies", false),
    ("spell", true),
    ("style", true),
    ("constructs", true),
    ("operators", true),
    ("with", true),
    ("without", true),
    ("bits", false),
    ("no-negative-division", false),
    ("assign-first", false),
    ("names", true),
    ("prefix", false),
    ("suffix", false),
    ("state", false),
    ("numbers", false),
];

#[derive(Debug)]
pub struct DialectFile {
    source: Source,
    /// The user has named it. One that was only found near a program may be meant for other programs.
    is_named: bool,
    options: Options,
    entries: Vec<Entry>,
}

/// A key, with what its flag would be given at each use.
#[derive(Debug)]
pub struct Entry {
    pub key: &'static str,
    pub values: Vec<String>,
    span: Span,
}

impl DialectFile {
    pub const MOST_BYTES: usize = 1 << 20;

    pub fn parse(name: &str, contents: &[u8], is_named: bool) -> Result<Self, Error> {
        if contents.len() > Self::MOST_BYTES {
            return Err(Error::new(format!("{name} is too large: a dialect file has at most 1 MiB")));
        }
        let source =
            Source::decode(name, contents).map_err(|refusal| Error::new(format!("{name}: {refusal}")))?;
        // Dotted keys in inline tables can nest some thousand levels deep within the bounds of `toml`.
        let read = crate::on_large_stack(|| read(source.text()));
        let (options, entries) = read.map_err(|mut error| {
            if error.span.is_none() {
                error.message = format!("{name}: {error}");
            }
            Error::of(&[error], &source)
        })?;
        let file = Self { source, is_named, options, entries };
        file.options.language.map_or(Ok(()), |language| file.check_switches(language))?;
        Ok(file)
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn is_named(&self) -> bool {
        self.is_named
    }

    /// They are in the order of the text.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// An error at the entry's value.
    pub fn refuse(&self, entry: &Entry, why: &str) -> Error {
        Error::of(&[Diagnostic::error(entry.span, format!("`{}`: {why}", entry.key))], &self.source)
    }

    /// The language of a program whose extension stands for `by_extension`.
    pub(crate) fn language(&self, by_extension: Option<Language>) -> Option<Language> {
        // Courses give the extensions of `while` to programs of any language.
        let own = by_extension.filter(|&language| !self.is_named && language != Language::While);
        own.or(self.options.language).or(by_extension)
    }

    /// The options for a program in `language`. A file that was only found gives those that fit it.
    pub(crate) fn options_for(&self, language: Language) -> Result<Options, Error> {
        let all = self.options.clone();
        if self.is_named {
            return self.check_switches(language).map(|()| all);
        }
        if all.language.is_some_and(|own| own != language) {
            return Ok(Options::new());
        }
        let (scopes, passes) = (language.inner().scopes(), language.inner().passes());
        let is_meant = all.language.unwrap_or(Language::While) == language;
        Ok(Options {
            switches: if language == Language::While { all.switches } else { Default::default() },
            scope: all.scope.filter(|scope| scopes.len() > 1 && scopes.contains(&scope.inner())),
            pass: all.pass.filter(|pass| passes.len() > 1 && passes.contains(&pass.inner())),
            start: if is_meant { all.start } else { Vec::new() },
            ..all
        })
    }

    fn check_switches(&self, language: Language) -> Result<(), Error> {
        let is_switch = |entry: &&Entry| entry.spec().is_some_and(|spec| spec.group == Group::Switches);
        match self.entries.iter().find(is_switch).filter(|_| language != Language::While) {
            Some(entry) => Err(self.refuse(
                entry,
                &format!("it belongs to `while`, and the language is `{}`", language.inner()),
            )),
            None => Ok(()),
        }
    }
}

impl Entry {
    /// Its row in the table of options. The options that describe another implementation have none.
    pub fn spec(&self) -> Option<&'static OptionSpec> {
        OPTIONS.iter().find(|spec| spec.name == self.key)
    }
}

fn read(text: &str) -> Result<(Options, Vec<Entry>), Diagnostic> {
    let table = DeTable::parse(text).map_err(|error| {
        let message = format!("the dialect file is not valid TOML: {}", error.message());
        Diagnostic::new(Severity::Error, error.span().map(span), message).with_help(
            "each option has one line, such as `division = \"floor\"`, with words in straight quotes",
        )
    })?;
    let mut pairs: Vec<_> = table.get_ref().iter().collect();
    pairs.sort_by_key(|(key, _)| key.span().start);
    let (mut options, mut entries) = (Options::new(), Vec::new());
    for (key, value) in pairs {
        let is_table = value.get_ref().is_table();
        let (name, is_list) = look_up(key.get_ref(), is_table, span(key.span()))?;
        let refuse = |why: String| Diagnostic::error(span(value.span()), format!("`{name}`: {why}"));
        let values = values(name, is_list, value.get_ref()).map_err(refuse)?;
        let entry = Entry { key: name, values, span: span(value.span()) };
        if let Some(spec) = entry.spec() {
            entry.values.iter().try_for_each(|value| (spec.apply)(&mut options, value)).map_err(refuse)?;
        }
        if name == "set"
            && let Some((bad, _)) = options.start.iter().find(|(name, _)| canonical_name(name).is_none())
        {
            return Err(refuse(format!("`{}` is not a name", Brief(bad))));
        }
        entries.push(entry);
    }
    Ok((options, entries))
}

/// Each key, and whether it is a list.
fn keys() -> impl Iterator<Item = (&'static str, bool)> {
    let fitting = OPTIONS.iter().filter(|spec| spec.group != Group::File && fits_comment(spec).is_ok());
    fitting.map(|spec| (spec.name, matches!(spec.argument, Argument::List(_)))).chain(TESTING_KEYS)
}

fn look_up(key: &str, is_table: bool, at: Span) -> Result<(&'static str, bool), Diagnostic> {
    if let Some(known) = keys().find(|known| known.0 == key) {
        return Ok(known);
    }
    let error = Diagnostic::error(at, format!("a dialect file has no key `{}`", Brief(key)));
    let typed = key.trim_start_matches('-').to_lowercase();
    Err(error.with_help(if matches!(key, "against" | "build") {
        format!("it never holds a command; give --{key} on the command line")
    } else if OPTIONS.iter().any(|spec| spec.name == key) {
        "this option is for the command line".into()
    } else if let Some((nearest, _)) = nearest_name(&typed, keys(), |known| known.0) {
        format!("did you mean `{nearest}`?")
    } else if is_table {
        "the options stand at the top of the file, under no heading".into()
    } else {
        format!("the keys are {}", keys().map(|known| known.0).collect::<Vec<_>>().join(", "))
    }))
}

/// What the flag would be given at each use.
fn values(key: &str, is_list: bool, value: &DeValue) -> Result<Vec<String>, String> {
    let pair = |(name, value): (&toml::Spanned<_>, &toml::Spanned<DeValue>)| match key {
        "set" => Ok(format!("{name}={}", start_value(value.get_ref())?)),
        _ => Ok(format!("{name} {}", word(value.get_ref())?)),
    };
    let words = |items: &[toml::Spanned<DeValue>]| {
        items.iter().map(|item| word(item.get_ref())).collect::<Result<Vec<_>, _>>()
    };
    match value {
        DeValue::Table(pairs) if matches!(key, "set" | "spell") => pairs.iter().map(pair).collect(),
        DeValue::Array(items) if is_list => words(items),
        DeValue::Array(items) if key == "input" => Ok(vec![words(items)?.join(" ")]),
        _ => Ok(vec![word(value)?]),
    }
}

/// `toml` bounds the depth of arrays, and with it this recursion.
fn start_value(value: &DeValue) -> Result<String, String> {
    let DeValue::Array(items) = value else { return word(value) };
    let items: Result<Vec<_>, _> = items.iter().map(|item| start_value(item.get_ref())).collect();
    Ok(format!("[{}]", items?.join(", ")))
}

fn word(value: &DeValue) -> Result<String, String> {
    match value {
        DeValue::String(text) => Ok(text.to_string()),
        DeValue::Integer(integer) => Ok(i128::from_str_radix(integer.as_str(), integer.radix())
            .map_or_else(|_| integer.to_string(), |integer| integer.to_string())),
        DeValue::Float(number) => Ok(number.to_string()),
        DeValue::Boolean(truth) => Ok(truth.to_string()),
        DeValue::Datetime(_) | DeValue::Array(_) | DeValue::Table(_) => {
            Err(format!("expected a string, a number, true or false in place of this {}", value.type_str()))
        }
    }
}

fn span(range: Range<usize>) -> Span {
    Span { start: range.start as Offset, end: range.end as Offset }
}
