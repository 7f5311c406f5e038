//! A text with its options, and the program that it holds.

use std::path::Path;
use std::sync::OnceLock;

use bumpalo::Bump;
use mentre::pipeline::{self, options::Comment};
use mentre_outcome::{InputItem, Language, Limit, Settings};
use mentre_syntax::tree::{Kind, Program};
use mentre_syntax::{ParseOptions, Source};

use super::origin::{Origin, language_of};
use crate::cli::diagnostics::Message;
use crate::cli::ending::describe_limit;
use crate::cli::exit::Failure;
use crate::cli::options::{LimitOptions, Meaning};
use crate::cli::streams::{Input, terminal, words_of_option};

pub struct File {
    pub source: Source,
    pub language: Language,
    /// The command line's options over those of the `// mentre:` comment.
    pub meaning: Meaning,
    limits: LimitOptions,
    arena: Bump,
}

/// A program that has passed every check before the run, with settings that fit it.
#[derive(Clone)]
pub struct Job<'a> {
    pub source: &'a Source,
    pub program: Program<'a>,
    pub settings: Settings,
    /// The value of `--input`.
    pub given_input: Option<&'a str>,
}

impl File {
    pub fn open(origin: &Origin, meaning: &Meaning, limits: LimitOptions) -> Result<Self, Failure> {
        let source = origin.read()?;
        let comment = Comment::of(source.text()).map_err(|error| Failure::of(&[error], &source))?;
        let (meaning, limits) = (meaning.over(comment.meaning), limits.over(comment.limits));
        let language = meaning.lang.or(language_of(Path::new(source.name()))).unwrap_or(Language::While);
        Ok(Self { source, language, meaning, limits, arena: Bump::new() })
    }

    /// The limit on integers, if neither the command line nor the comment gives one.
    pub fn with_default_bits(mut self, bits: u64) -> Self {
        self.limits.max_bits.get_or_insert(bits);
        self
    }

    /// Writes the warnings to standard error.
    pub fn parse(&self) -> Result<Job<'_>, Failure> {
        let (job, warnings) = self.parse_silently()?;
        Message::tell_all(&warnings);
        Ok(job)
    }

    /// Gives the warnings back.
    pub fn parse_silently(&self) -> Result<(Job<'_>, Vec<Message>), Failure> {
        let Self { source, meaning, .. } = self;
        let options = ParseOptions { language: self.language, layout: meaning.layout };
        let parsed = mentre_syntax::parse(&self.arena, source.text(), options)
            .map_err(|errors| Failure::of(&errors, source))?;
        let (settings, more_warnings) = pipeline::settle(&parsed, meaning, self.limits.limits())
            .map_err(|error| Failure::of(&[error], source))?;
        let warnings =
            parsed.warnings.iter().chain(&more_warnings).map(|warning| Message::of(warning, source));
        let job = Job { source, program: parsed.program, settings, given_input: meaning.input.as_deref() };
        Ok((job, warnings.collect()))
    }
}

impl Job<'_> {
    /// For one run, which reads it as it needs it.
    pub fn input(&self) -> Input {
        Input::new(self.given_input, &self.settings.limits)
    }

    /// [`Self::whole_input`], in the form that `--input` takes.
    pub fn whole_input_text(&self) -> Result<String, Failure> {
        let spelled = |word| match word {
            InputItem::Value(value) => value.to_string(),
            InputItem::Bad(text) => text,
            InputItem::End => String::new(),
        };
        Ok(self.whole_input()?.into_iter().map(spelled).collect::<Vec<_>>().join(" "))
    }

    /// For several runs. Standard input is read only for a program that reads, and once for all programs.
    pub fn whole_input(&self) -> Result<Vec<InputItem>, Failure> {
        static STANDARD_INPUT: OnceLock<Vec<InputItem>> = OnceLock::new();
        if let Some(text) = self.given_input {
            return Ok(words_of_option(text));
        }
        if !self.program.body.contains(|term| matches!(term.kind, Kind::Read(_) | Kind::Input)) {
            return Ok(Vec::new());
        }
        if let Some(words) = STANDARD_INPUT.get() {
            return Ok(words.clone());
        }
        if std::io::IsTerminal::is_terminal(&std::io::stdin()) {
            terminal::tell("Type the program's whole input and end it with Ctrl-D, or give it with --input.");
        }
        let limits = &self.settings.limits;
        let words = self.input().into_words(limits.memory)?.ok_or_else(|| {
            Failure::new(format!(
                "cannot keep all of standard input: {}",
                describe_limit(Limit::Memory, limits)
            ))
        })?;
        Ok(STANDARD_INPUT.get_or_init(|| words).clone())
    }
}
