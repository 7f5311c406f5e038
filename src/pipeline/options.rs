//! The options that a program's own text can carry, in the same words as the command line.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser};
use mentre_outcome::{Language, Limits, Literal, Pass, Scope};
use mentre_syntax::Diagnostic;

/// The options in a `// mentre:` comment.
#[derive(Clone, Debug, Default, Parser)]
#[command(no_binary_name = true, disable_help_flag = true, args_override_self = true)]
pub struct Comment {
    #[command(flatten)]
    pub meaning: Meaning,
    #[command(flatten)]
    pub limits: LimitOptions,
}

impl Comment {
    pub fn of(text: &str) -> Result<Self, Diagnostic> {
        let Some((text, span)) = mentre_syntax::leading_options(text) else { return Ok(Self::default()) };
        let refuse = |why: &str| {
            Diagnostic::error(span, format!("in the `// mentre:` comment: {why}"))
                .with_help("it can carry --lang, --scope, --pass, --set, --input, --fuel, --seed, --layout, --max-depth and --max-bits")
        };
        let words = shlex::split(text).ok_or_else(|| refuse("a quote is not closed"))?;
        let comment = Self::try_parse_from(words).map_err(|error| refuse(&complaint(&error)))?;
        match comment.limits.max_memory {
            Some(_) => Err(refuse("--max-memory is for the command line, since it depends on the machine")),
            None => Ok(comment),
        }
    }
}

/// The options that say what a program means. A `// mentre:` comment may carry them too.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "What the program means", about = None, long_about = None)]
pub struct Meaning {
    /// The language [default: by the file's extension, else while]
    #[arg(long, value_parser = one_of(Language::ALL, Language::word))]
    pub lang: Option<Language>,
    /// Where a procedure's body finds names, in while and small [default: static]
    #[arg(long, value_parser = one_of(Scope::ALL, Scope::word))]
    pub scope: Option<Scope>,
    /// How arguments are passed [default: value in while, reference in small]
    #[arg(long, value_name = "MODE", value_parser = one_of(Pass::ALL, Pass::word))]
    pub pass: Option<Pass>,
    /// The start state, as in x=3 or x=3,y=4 (repeatable)
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',', value_parser = binding)]
    pub set: Vec<(String, Literal)>,
    /// The input, as in '1 2 3' [default: standard input]
    #[arg(long, value_name = "WORDS", allow_hyphen_values = true)]
    pub input: Option<String>,
    /// Stop after this many loop rounds, calls and jumps
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    pub fuel: Option<u64>,
    /// Decides the choices of `or` and `par` [default: 0]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    pub seed: Option<u64>,
    /// Let indentation delimit the bodies of loops and conditionals
    #[arg(long)]
    pub layout: bool,
}

impl Meaning {
    /// These options, with `weaker` filling their gaps. Of two bindings of one name in `set`, the later counts.
    pub fn over(&self, weaker: Self) -> Self {
        Self {
            lang: self.lang.or(weaker.lang),
            scope: self.scope.or(weaker.scope),
            pass: self.pass.or(weaker.pass),
            set: weaker.set.into_iter().chain(self.set.iter().cloned()).collect(),
            input: self.input.clone().or(weaker.input),
            fuel: self.fuel.or(weaker.fuel),
            seed: self.seed.or(weaker.seed),
            layout: self.layout || weaker.layout,
        }
    }
}

#[derive(Args, Clone, Copy, Debug, Default)]
#[command(next_help_heading = "Limits", about = None, long_about = None)]
pub struct LimitOptions {
    /// Calls under way [default: 1000000]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    pub max_depth: Option<u64>,
    /// Memory that one run holds, as in 512M [default: 4G]
    #[arg(long, value_name = "BYTES", value_parser = bytes)]
    pub max_memory: Option<u64>,
    /// Bits in one integer [default: 268435456]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    pub max_bits: Option<u64>,
}

impl LimitOptions {
    pub fn over(self, weaker: Self) -> Self {
        Self {
            max_depth: self.max_depth.or(weaker.max_depth),
            max_memory: self.max_memory.or(weaker.max_memory),
            max_bits: self.max_bits.or(weaker.max_bits),
        }
    }

    pub fn limits(&self) -> Limits {
        let default = Limits::default();
        Limits {
            depth: self.max_depth.unwrap_or(default.depth),
            memory: self.max_memory.unwrap_or_else(|| default.memory.min(memory_to_spare())),
            bits: self.max_bits.unwrap_or(default.bits),
            ..default
        }
    }
}

/// Under `ulimit -v` or `-d` a run must meet our limit, which has a message, before the system's, which aborts.
/// A vector may reserve twice its contents, and the stack and the program need room too.
#[cfg(unix)]
fn memory_to_spare() -> u64 {
    use rustix::process::{Resource, getrlimit};
    #[cfg(not(target_os = "openbsd"))]
    const CAPS: &[Resource] = &[Resource::As, Resource::Data];
    #[cfg(target_os = "openbsd")]
    const CAPS: &[Resource] = &[Resource::Data];
    CAPS.iter().filter_map(|&cap| getrlimit(cap).current).min().map_or(u64::MAX, |cap| cap / 3)
}

#[cfg(not(unix))]
fn memory_to_spare() -> u64 {
    u64::MAX
}

/// Parses one of a fixed list of words, which the help and the completions then offer.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    word: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&value| word(value))).map(move |given| {
        *all.iter().find(|&&value| word(value) == given).expect("clap admits only the listed words")
    })
}

fn binding(text: &str) -> Result<(String, Literal), String> {
    let (name, value) = text.split_once('=').ok_or("expected a name, `=` and a value, as in x=3")?;
    Ok((name.trim().to_owned(), literal(value.trim())?))
}

pub fn literal(word: &str) -> Result<Literal, String> {
    Literal::parse(word).ok_or_else(|| format!("`{word}` is neither an integer nor a truth value"))
}

/// A number such as `1000000`, `1_000_000` or `1e6`.
fn count(text: &str) -> Result<u64, String> {
    let text = text.replace('_', "");
    let (digits, zeros) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let number = || digits.parse::<u64>().ok()?.checked_mul(10u64.checked_pow(zeros.parse().ok()?)?);
    number().ok_or_else(|| format!("expected a whole number from 0 to {}, as in 5000 or 1e9", u64::MAX))
}

fn bytes(text: &str) -> Result<u64, String> {
    parse_size::Config::new()
        .with_binary()
        .parse_size(text)
        .map_err(|_| "expected a size, as in 512M or 4G".into())
}

/// What clap objects to, on one line and without its usage summary.
pub fn complaint(error: &clap::Error) -> String {
    let text = error.to_string();
    let first_paragraph = text.trim_start_matches("error: ").lines().take_while(|line| !line.is_empty());
    first_paragraph.map(str::trim).collect::<Vec<_>>().join(" ")
}
