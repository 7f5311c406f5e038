//! A checked text, which is parsed again only for options that have it read otherwise.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError};

use bumpalo::Bump;
use mentre_syntax::{Diagnostic, ParseOptions, Parsed, Source};
use self_cell::{MutBorrow, self_cell};

use crate::job::Job;
use crate::views::parse_expression;
use crate::{Engine, Error, Language, Options, Outcome, Problem, reading};

/// A text that has passed the checks before a run. It can be shared between threads, and a clone is cheap.
#[derive(Clone)]
pub struct Program(Arc<Loaded>);

struct Loaded {
    source: Source,
    parsing: ParseOptions,
    /// The text is no program but an expression, which only views can show.
    is_expression: bool,
    /// Nothing changes the tree or its arena after parsing, so no panic can leave them half changed.
    tree: AssertUnwindSafe<OwnedTree>,
    /// The options that were given to `load` and hold for every run.
    lasting: Options,
    comment: Options,
    warnings: Vec<Problem>,
    /// The same text as a run last needed it, if that was under other [`ParseOptions`].
    other_reading: Mutex<Option<Program>>,
}

self_cell! {
    /// A tree with the arena that it lies in. Only the parser ever reaches the arena, so threads can share it.
    struct OwnedTree {
        owner: MutBorrow<Bump>,
        #[covariant]
        dependent: Parsed,
    }
}

impl Program {
    /// Takes every spelling that the command line takes. A `// mentre:` comment counts, except for its `--lang`.
    ///
    /// A run whose options change how the text is read, such as `--greedy` or a start value that is no integer,
    /// has it read again. For a text that is valid only under such options, use [`load`](Self::load).
    pub fn parse(text: &str, language: Language) -> Result<Self, Error> {
        Self::from_source(
            Source::new("", text),
            &Options { language: Some(language), ..Options::new() },
            false,
        )
    }

    /// Takes the contents of a file as the command line does, in UTF-8, UTF-16 or Windows-1252.
    ///
    /// The text is read as `options` say. Their `--lang`, `--layout`, dialect switches and dialect file stay with
    /// the program; any other has to be given to each run. Without a `--lang` from them or from the `// mentre:`
    /// comment, the extension of `name` decides. Problems are shown under that name.
    ///
    /// ```
    /// use mentre_driver::{Language, Options, Program};
    ///
    /// let program = Program::load("sum.l1", b"l := !l + 1", &Options::new())?;
    /// assert_eq!(program.language(), Language::L1);
    /// # Ok::<(), mentre_driver::Error>(())
    /// ```
    pub fn load(name: &str, contents: impl AsRef<[u8]>, options: &Options) -> Result<Self, Error> {
        Self::from_source(decode(name, contents.as_ref())?, options, false)
    }

    /// Like [`load`](Self::load), but also takes a bare expression, which only a trace, a tree or equations can show.
    /// A text that is neither gets the errors of a program, unless those take it for an expression.
    #[doc(hidden)]
    pub fn load_or_expression(
        name: &str,
        contents: impl AsRef<[u8]>,
        options: &Options,
    ) -> Result<Self, Error> {
        let read =
            |is_expression| Self::from_source(decode(name, contents.as_ref())?, options, is_expression);
        read(false).or_else(|as_program| {
            let is_expression = as_program.problems()[0].message.starts_with("this is an expression");
            read(true).map_err(|as_expression| if is_expression { as_expression } else { as_program })
        })
    }

    fn from_source(source: Source, options: &Options, is_expression: bool) -> Result<Self, Error> {
        let comment = Options::of_comment(source.text()).map_err(|error| Error::of(&[error], &source))?;
        let language = reading::language(source.name(), options, &comment);
        let parsing = reading::parse_options(language, &reading::layered(language, options, &comment)?);
        let (layout, switches, dialect) = (options.layout, options.switches, options.dialect.clone());
        Self::read(
            source,
            parsing,
            Options { layout, switches, dialect, ..Options::new() },
            comment,
            is_expression,
        )
    }

    fn read(
        source: Source,
        parsing: ParseOptions,
        lasting: Options,
        comment: Options,
        is_expression: bool,
    ) -> Result<Self, Error> {
        let parse = if is_expression { parse_expression } else { mentre_syntax::parse };
        let tree = OwnedTree::try_new(MutBorrow::new(Bump::new()), |arena| {
            parse(arena.borrow_mut(), source.text(), parsing)
        });
        let tree = AssertUnwindSafe(tree.map_err(|errors| Error::of(&errors, &source))?);
        let warnings = Problem::list(&tree.borrow_dependent().warnings, &source);
        Ok(Self(Arc::new(Loaded {
            source,
            parsing,
            is_expression,
            tree,
            lasting,
            comment,
            warnings,
            other_reading: Mutex::default(),
        })))
    }

    /// All the options of a run that is given `options`, and the program as they have it read.
    pub(crate) fn under(&self, options: &Options) -> Result<(Self, Options), Error> {
        let Loaded { source, lasting, comment, other_reading, .. } = &*self.0;
        let options = reading::layered(self.language(), &options.over(lasting), comment)?;
        let parsing = reading::parse_options(self.language(), &options);
        if parsing == self.parsing() {
            return Ok((self.clone(), options));
        }
        let mut other = other_reading.lock().unwrap_or_else(PoisonError::into_inner);
        let program = match other.take().filter(|program| program.parsing() == parsing) {
            Some(program) => program,
            None => {
                Self::read(source.clone(), parsing, lasting.clone(), comment.clone(), self.is_expression())?
            }
        };
        Ok((other.insert(program).clone(), options))
    }

    /// The language that the text was read in.
    pub fn language(&self) -> Language {
        Language::from_inner(self.0.parsing.language)
    }

    /// Places where the text may not mean what its author meant.
    pub fn warnings(&self) -> &[Problem] {
        &self.0.warnings
    }

    /// Gives what `mentre check` reports: an error if the options do not fit the program, and otherwise the
    /// [`warnings`](Self::warnings) with those that depend on the options, such as a variable that is never set.
    pub fn check(&self, options: &Options) -> Result<Vec<Problem>, Error> {
        Ok(Job::new(self, options)?.warnings_of_check())
    }

    /// Fails only before the run: if the options do not fit the program, or the engine is not available.
    ///
    /// This compiles the program anew. For many runs, [`compile`](Self::compile) it once.
    pub fn run(&self, engine: Engine, options: &Options) -> Result<Outcome, Error> {
        self.compile(engine, options)?.run(&Options::new())
    }

    pub(crate) fn source(&self) -> &Source {
        &self.0.source
    }

    pub(crate) fn parsing(&self) -> ParseOptions {
        self.0.parsing
    }

    pub(crate) fn is_expression(&self) -> bool {
        self.0.is_expression
    }

    pub(crate) fn parsed(&self) -> &Parsed<'_> {
        self.0.tree.borrow_dependent()
    }
}

fn decode(name: &str, contents: &[u8]) -> Result<Source, Error> {
    Source::decode(name, contents).map_err(|refusal| {
        let refusal = Diagnostic { message: format!("{name}: {refusal}"), ..refusal };
        Error::of(&[refusal], &Source::new(name, ""))
    })
}

/// The tree is left out, since printing it would recurse as deep as it is nested.
impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Program");
        fields
            .field("language", &self.language())
            .field("text", &self.source().text())
            .finish_non_exhaustive()
    }
}
