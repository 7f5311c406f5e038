//! The options that a program's own text can carry, in the same words as the command line.

mod limits;
mod values;

use clap::{Args, Parser};
use mentre_outcome::{Language, Literal, Pass, Scope};
use mentre_syntax::Diagnostic;

pub use limits::LimitOptions;
use values::binding;
pub use values::{count, literal, one_of, positive_count};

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

/// What clap objects to, on one line and without its usage summary.
pub fn complaint(error: &clap::Error) -> String {
    let text = error.to_string();
    let first_paragraph = text.trim_start_matches("error: ").lines().take_while(|line| !line.is_empty());
    first_paragraph.map(str::trim).collect::<Vec<_>>().join(" ")
}
