//! Marks students' derivation sequences under the options of a course.

use mentre_marking::{Grade, Marks, Task, first_block_or_call, plain_text};
use mentre_outcome::Language::{self, L1, Lw, Nat, Small, While};
use mentre_outcome::{Settings, split_input};
use mentre_semantics_ref::phrase::OperandOrder;
use mentre_syntax::tree::Span;
use mentre_syntax::{Diagnostic, Source};

use crate::job::Job;
use crate::{Error, Options, Program, reading};

/// What answers are held against.
#[derive(Clone, Debug)]
pub struct Question {
    /// Without a program of its own, the question has one that only carries the options.
    job: Job,
    has_program: bool,
    /// Nothing has said what the language is.
    is_language_assumed: bool,
    order: Option<OperandOrder>,
}

/// An answer that could be read.
#[derive(Clone, Debug)]
pub struct Marked {
    pub marks: Marks,
    /// The lines of the marks are those of this text.
    pub source: Source,
}

impl Question {
    /// Any derivation sequence will do. Without a `--lang` among the options, the extension of `name` decides.
    pub fn open(name: &str, options: &Options) -> Result<Self, Error> {
        let language = reading::language(name, options, &Options::new());
        refuse_language(language.inner())?;
        let job = Job::new(&Program::load(name, "skip", options)?, options)?;
        if !options.start.is_empty() {
            return Err(Error::new("--set needs --program, since an answer has its own start state"));
        }
        let is_language_assumed = options.language.is_none() && crate::Language::of_file(name).is_none();
        Ok(Self {
            job: job.with_default_bits(Job::BITS_IN_VIEWS),
            has_program: false,
            is_language_assumed,
            order: None,
        })
    }

    /// The first configuration has to be the start of this job.
    pub fn about(job: Job) -> Result<Self, Error> {
        refuse_language(job.tree().language)?;
        if let Some(start) = first_block_or_call(job.tree()) {
            let refusal = Diagnostic::error(
                Span { start, end: start },
                "a program with a block or a call cannot be marked",
            );
            return Err(Error::of(&[refusal], job.source()));
        }
        Ok(Self {
            job: job.with_default_bits(Job::BITS_IN_VIEWS),
            has_program: true,
            is_language_assumed: false,
            order: None,
        })
    }

    /// Says whether either operand may step, in place of the language's book.
    pub fn any_order(self, any_order: bool) -> Result<Self, Error> {
        let language = self.job.tree().language;
        if any_order && !language.traits().has_any_order {
            return Err(Error::new(format!(
                "--order any belongs to `nat` and `l1`, and the answers are in `{language}`"
            )));
        }
        Ok(Self {
            order: Some(if any_order { OperandOrder::Any } else { OperandOrder::LeftToRight }),
            ..self
        })
    }

    /// Takes the contents of a file, in any encoding that a program may have. It is an error if they cannot be read.
    pub fn mark(&self, name: &str, contents: &[u8]) -> Result<Marked, Error> {
        let source = plain_text(&decode(name, contents)?);
        let input = self.job.options().chosen_input().map(split_input);
        let task = Task {
            language: self.job.tree().language,
            settings: &self.job.settings,
            order: self.order,
            program: self.has_program.then(|| self.job.tree()),
            input: input.as_deref(),
        };
        let marks = crate::on_large_stack(|| mentre_marking::mark(&source, task));
        if self.is_language_assumed
            && task.language == While
            && !marks.as_ref().is_ok_and(|marks| marks.grade() == Grade::Right)
            && let Some(language) = other_language(&source, task)
        {
            let message = format!(
                "{name}: this answer is right in `{language}`, but not in `while`; say which is meant with --lang"
            );
            return Err(Error::new(message));
        }
        match marks {
            Ok(marks) => Ok(Marked { marks, source }),
            Err(error) => Err(Error::of(&[error], &source)),
        }
    }
}

fn refuse_language(language: Language) -> Result<(), Error> {
    match language {
        While | Nat | L1 => Ok(()),
        Lw | Small => Err(Error::new(format!(
            "only answers in `while`, `nat` and `l1` can be marked, not in `{language}`"
        ))),
    }
}

fn decode(name: &str, contents: &[u8]) -> Result<Source, Error> {
    const DOCUMENTS: [(&[u8], &str); 4] = [
        (b"%PDF-", "a PDF"),
        (b"PK\x03\x04", "a word processor's document or an archive"),
        (b"\xd0\xcf\x11\xe0", "a word processor's document"),
        (b"{\\rtf", "rich text"),
    ];
    const MOST_BYTES: usize = 16 << 20;
    match DOCUMENTS.iter().find(|(start, _)| contents.starts_with(start)) {
        Some((_, kind)) => {
            Err(Error::new(format!("{name}: this is {kind}; save or export it as plain text")))
        }
        None if contents.len() > MOST_BYTES => {
            Err(Error::new(format!("{name}: an answer may have at most {} MiB", MOST_BYTES >> 20)))
        }
        None => Source::decode(name, contents).map_err(|refusal| Error::new(format!("{name}: {refusal}"))),
    }
}

/// An answer must not be called wrong only because `--lang` was forgotten.
fn other_language(source: &Source, task: Task) -> Option<Language> {
    // Many a mistake in `while` is right in one of the others, so their notation has to be there too.
    let has = |signs: &str| source.text().contains(signs);
    let languages =
        [(Nat, "[("), (L1, "{")].into_iter().filter(|(_, brackets)| has(brackets) && !has("⇒") && !has("=>"));
    languages.map(|(language, _)| language).find(|&language| {
        let settings = Settings { limits: task.settings.limits, ..Settings::default_for(language) };
        let marks = crate::on_large_stack(|| {
            mentre_marking::mark(source, Task { language, settings: &settings, ..task })
        });
        marks.is_ok_and(|marks| marks.grade() == Grade::Right)
    })
}
