//! Reads options from words, such as those of a `// mentre:` comment.

use mentre_outcome::Brief;
use mentre_syntax::Diagnostic;

use super::{Argument, DialectChoice, Group, OPTIONS, OptionSpec, Options};

/// A flag that is at least this like a known one, by the Jaro similarity, is taken for a typo of it.
const LEAST_SIMILARITY: f64 = 0.8;

impl Options {
    /// The options in the `// mentre:` comment before the text's first token, if it has one.
    pub(crate) fn of_comment(text: &str) -> Result<Self, Diagnostic> {
        let Some((text, span)) = mentre_syntax::leading_options(text) else { return Ok(Self::default()) };
        let words = shlex::split(text).ok_or_else(|| "a quote is not closed".to_owned());
        words.and_then(|words| read_words(words, fits_comment)).map_err(|why| {
            let fitting =
                OPTIONS.iter().filter(|spec| spec.group != Group::File && fits_comment(spec).is_ok());
            let mut flags: Vec<String> = fitting.map(OptionSpec::flag).collect();
            let last = flags.pop().unwrap_or_default();
            Diagnostic::error(span, format!("in the `// mentre:` comment: {why}"))
                .with_help(format!("it can carry {} and {last}", flags.join(", ")))
        })
    }
}

/// A comment says what the program means wherever it runs.
pub(super) fn fits_comment(spec: &OptionSpec) -> Result<(), String> {
    let why = match spec.group {
        Group::Limits if spec.name == "max-memory" => "it depends on the machine",
        Group::Run | Group::Switches | Group::File | Group::Limits => return Ok(()),
        Group::Rules | Group::Optimiser | Group::Cores => "it does not change what the program means",
    };
    Err(format!("{} is for the command line, since {why}", spec.flag()))
}

/// Takes `--name value`, `--name=value` and `-O0`. Of an option that is given twice, the later counts.
pub(super) fn read_words(
    words: impl IntoIterator<Item = impl AsRef<str>>,
    admit: fn(&OptionSpec) -> Result<(), String>,
) -> Result<Options, String> {
    let mut options = Options::default();
    let mut words = words.into_iter().peekable();
    while let Some(word) = words.next() {
        // A command line may end with the sign that no more flags follow.
        if word.as_ref() == "--" && words.peek().is_none() {
            break;
        }
        let (spec, attached) = look_up(word.as_ref())?;
        admit(spec)?;
        let flag = spec.flag();
        let value = match (spec.argument, attached) {
            (Argument::Switch, None) => "true".to_owned(),
            (_, Some(value)) => value.to_owned(),
            (_, None) => words.next().ok_or_else(|| format!("{flag} needs a value"))?.as_ref().to_owned(),
        };
        (spec.apply)(&mut options, &value)
            .map_err(|why| format!("invalid value '{}' for {flag}: {why}", Brief(&value)))?;
    }
    if matches!(options.dialect, Some(DialectChoice::Path(_))) {
        return Err("only the command line reads a file, so here --dialect can only be `none`".into());
    }
    Ok(options)
}

/// The option that a word names, with the value that is part of the same word.
fn look_up(word: &str) -> Result<(&'static OptionSpec, Option<&str>), String> {
    for spec in OPTIONS {
        let Some(rest) = word.strip_prefix(&spec.flag()) else { continue };
        match rest.strip_prefix('=') {
            Some(value) => return Ok((spec, Some(value))),
            None if rest.is_empty() => return Ok((spec, None)),
            None if spec.name.len() == 1 => return Ok((spec, Some(rest))),
            None => {}
        }
    }
    let flag = word.split('=').next().unwrap_or(word);
    Err(match nearest_name(flag.trim_start_matches('-'), OPTIONS, |spec| spec.name) {
        Some(spec) => format!("there is no option '{flag}'; did you mean {}?", spec.flag()),
        None => format!("there is no option '{flag}'"),
    })
}

/// The item whose name `typed` is most likely a typo of.
pub(super) fn nearest_name<T>(
    typed: &str,
    known: impl IntoIterator<Item = T>,
    name: fn(&T) -> &str,
) -> Option<T> {
    let scored = known.into_iter().map(|item| (strsim::jaro(typed, name(&item)), item));
    let (similarity, nearest) = scored.max_by(|one, other| one.0.total_cmp(&other.0))?;
    (similarity >= LEAST_SIMILARITY).then_some(nearest)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn comment(words: &str) -> Result<Options, String> {
        Options::of_comment(&format!("// mentre: {words}\nskip")).map_err(|error| error.message)
    }

    #[test]
    fn a_comment_is_read_as_a_command_line_is() {
        let options =
            comment("--fuel 1 --fuel=2_000 --set 'x = 1,y=-2' --set=z=tt --input --fuel --layout --")
                .unwrap();
        assert_eq!(
            (options.fuel, options.input.as_deref(), options.layout),
            (Some(2000), Some("--fuel"), Some(true))
        );
        assert_eq!(
            options.start,
            [("x", "1"), ("y", "-2"), ("z", "tt")].map(|(name, value)| (name.into(), value.into()))
        );
        assert_eq!(comment("--input=").unwrap().input.as_deref(), Some(""));
    }

    #[test]
    fn each_fault_is_named() {
        for (words, expected) in [
            ("--fule 3", "did you mean --fuel?"),
            ("--fuels=3", "no option '--fuels'"),
            ("-- --layout", "no option '--'"),
            ("--fuel", "--fuel needs a value"),
            ("--layout=no", "expected true or false"),
            ("--dialect course.toml", "can only be `none`"),
            ("--set a=[1,2", "`[1,2` is not an array"),
            ("--scope lexical", "expected one of static, mixed, dynamic"),
            ("--set x=1,", "expected a name"),
            ("--max-memory 1G", "depends on the machine"),
            ("-O0", "-O is for the command line"),
        ] {
            let message = comment(words).unwrap_err();
            assert!(message.contains(expected), "{words}: {message}");
        }
    }
}
