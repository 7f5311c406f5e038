//! What can be chosen about a run. The options are listed once, in `table`, for flags, comments and the library.

mod comment;
#[doc(hidden)]
mod dialect_file;
mod limits;
mod switches;
#[doc(hidden)]
mod table;
mod values;

use std::sync::Arc;

use mentre_outcome::Cancellation;

pub use dialect_file::{DialectFile, Entry};
use switches::Switches;
pub use table::{Argument, Group, OPTIONS, OptionSpec};
pub use values::count;
pub(crate) use values::{items, literal};

use crate::{CancelToken, Error, Language, Pass, Scope, Semantics};

/// What a run is given, as the command line's options of the same names give it.
/// Whatever is not chosen here comes from the program's `// mentre:` comment, then from the
/// [dialect file](Self::dialect), or else has its default.
///
/// ```
/// use mentre_driver::{Engine, Language, Options, Pass, Program};
///
/// let program = Program::parse("begin proc p(a) is read a; call p(x); print x end", Language::While)?;
/// let options = Options::new().input("7");
/// assert_eq!(program.run(Engine::Vm, &options)?.output, ["0"]);
/// assert_eq!(program.run(Engine::Vm, &options.pass(Pass::Reference))?.output, ["7"]);
/// # Ok::<(), mentre_driver::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) language: Option<Language>,
    pub(crate) layout: Option<bool>,
    pub(crate) switches: Switches,
    pub(crate) dialect: Option<DialectChoice>,
    pub(crate) scope: Option<Scope>,
    pub(crate) pass: Option<Pass>,
    /// The names and values are as they were given, and a bad one is reported by the run. Of two entries for
    /// one name, the later counts.
    pub(crate) start: Vec<(String, String)>,
    /// Some start state besides `start` holds more than integers.
    pub(crate) starts_with_any_value: bool,
    pub(crate) input: Option<String>,
    pub(crate) fuel: Option<u64>,
    pub(crate) seed: Option<u64>,
    pub(crate) max_depth: Option<u64>,
    pub(crate) max_memory: Option<u64>,
    pub(crate) max_bits: Option<u64>,
    pub(crate) semantics: Option<Semantics>,
    pub(crate) optimise: Option<bool>,
    pub(crate) no_accelerate: Option<bool>,
    pub(crate) threads: Option<usize>,
    pub(crate) cancellation: Option<Cancellation>,
}

/// What `--dialect` says.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub enum DialectChoice {
    None,
    /// The command line has yet to read it.
    Path(String),
    File(Arc<DialectFile>),
}

impl Options {
    /// Chooses nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads options as the command line writes them: those that a `// mentre:` comment can carry, and
    /// `--max-memory`, `--semantics`, `-O0`, `--no-accelerate` and `--threads`. The dialect switches, such as
    /// `--division floor`, are among them.
    ///
    /// ```
    /// use mentre_driver::{Engine, Language, Options, Program, Status};
    ///
    /// let options = Options::from_args(["--set", "x=3,y=4", "--fuel=1e3"])?;
    /// let program = Program::parse("while true do x := x + y", Language::While)?;
    /// let outcome = program.run(Engine::Auto, &options)?;
    /// assert_eq!((outcome.status, &outcome.state["x"][..]), (Status::OutOfFuel, "4003"));
    /// assert!(Options::from_args(["--fule", "5"]).unwrap_err().to_string().contains("--fuel"));
    /// # Ok::<(), mentre_driver::Error>(())
    /// ```
    pub fn from_args(words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        comment::read_words(words, |_| Ok(())).map_err(Error::new)
    }

    /// Takes the contents of a dialect file, whose options yield to all others and to the `// mentre:` comment.
    /// Problems are shown under `name`.
    ///
    /// ```
    /// use mentre_driver::{Engine, Language, Options, Program};
    ///
    /// let course = Options::new().dialect("course.toml", "division = 'floor'")?;
    /// let program = Program::parse("print -7 / 2", Language::While)?;
    /// assert_eq!(program.run(Engine::Auto, &course)?.output, ["-4"]);
    /// # Ok::<(), mentre_driver::Error>(())
    /// ```
    pub fn dialect(self, name: &str, contents: impl AsRef<[u8]>) -> Result<Self, Error> {
        Ok(self.with_dialect_file(Arc::new(DialectFile::parse(name, contents.as_ref(), true)?)))
    }

    /// Gives a variable its value at the start: an integer, as a number or as text of any length, a `bool`, a
    /// [`Value`](crate::Value), or an array as text, such as `"[1, [2, 3]]"`.
    pub fn set(mut self, name: &str, value: impl ToString) -> Self {
        self.start.push((name.to_owned(), value.to_string()));
        self
    }

    /// Integers and truth values, separated by white space, commas or semicolons.
    pub fn input(self, words: &str) -> Self {
        Self { input: Some(words.to_owned()), ..self }
    }

    /// The most cores that the independent rounds of a long loop are spread over, which never changes an outcome.
    /// [`Engine::Auto`](crate::Engine::Auto) takes all by default, so choose 1 where many runs share the machine. 0 counts as 1.
    pub fn threads(self, most: usize) -> Self {
        Self { threads: Some(most), ..self }
    }

    /// For `while` and `small` only.
    pub fn scope(self, scope: Scope) -> Self {
        Self { scope: Some(scope), ..self }
    }

    /// For `while` and `small` only.
    pub fn pass(self, pass: Pass) -> Self {
        Self { pass: Some(pass), ..self }
    }

    /// For the reference. Other engines ignore it.
    pub fn semantics(self, semantics: Semantics) -> Self {
        Self { semantics: Some(semantics), ..self }
    }

    /// Stops the run after this many loop rounds, calls and jumps.
    pub fn fuel(self, units: u64) -> Self {
        Self { fuel: Some(units), ..self }
    }

    /// Decides the choices of `or` and `par`.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Bounds the calls under way. The default is a million.
    pub fn max_depth(self, calls: u64) -> Self {
        Self { max_depth: Some(calls), ..self }
    }

    /// Bounds the memory that the run holds. The default is 4 GiB.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Bounds the size of one integer. The default is 2²⁸ bits.
    pub fn max_bits(self, bits: u64) -> Self {
        Self { max_bits: Some(bits), ..self }
    }

    /// Lets `token` stop the run. Native code is then a little slower, since each loop looks at the token.
    pub fn cancel_with(self, token: &CancelToken) -> Self {
        Self { cancellation: Some(token.0.clone()), ..self }
    }

    /// These options, with `weaker` filling their gaps.
    #[doc(hidden)]
    pub fn over(&self, weaker: &Self) -> Self {
        Self {
            language: self.language.or(weaker.language),
            layout: self.layout.or(weaker.layout),
            switches: self.switches.over(weaker.switches),
            dialect: self.dialect.as_ref().or(weaker.dialect.as_ref()).cloned(),
            scope: self.scope.or(weaker.scope),
            pass: self.pass.or(weaker.pass),
            start: [&weaker.start[..], &self.start].concat(),
            starts_with_any_value: self.starts_with_any_value || weaker.starts_with_any_value,
            input: self.input.as_ref().or(weaker.input.as_ref()).cloned(),
            fuel: self.fuel.or(weaker.fuel),
            seed: self.seed.or(weaker.seed),
            max_depth: self.max_depth.or(weaker.max_depth),
            max_memory: self.max_memory.or(weaker.max_memory),
            max_bits: self.max_bits.or(weaker.max_bits),
            semantics: self.semantics.or(weaker.semantics),
            optimise: self.optimise.or(weaker.optimise),
            no_accelerate: self.no_accelerate.or(weaker.no_accelerate),
            threads: self.threads.or(weaker.threads),
            cancellation: self.cancellation.as_ref().or(weaker.cancellation.as_ref()).cloned(),
        }
    }

    /// Whether these options give a value to the variable with this canonical name.
    #[doc(hidden)]
    pub fn sets(&self, name: &str) -> bool {
        self.start.iter().any(|(given, _)| mentre_syntax::canonical_name(given).as_deref() == Some(name))
    }

    #[doc(hidden)]
    pub fn with_dialect_file(self, file: Arc<DialectFile>) -> Self {
        Self { dialect: Some(DialectChoice::File(file)), ..self }
    }

    #[doc(hidden)]
    pub fn chosen_dialect(&self) -> Option<&DialectChoice> {
        self.dialect.as_ref()
    }

    #[doc(hidden)]
    pub fn chosen_input(&self) -> Option<&str> {
        self.input.as_deref()
    }

    #[doc(hidden)]
    pub fn chosen_seed(&self) -> Option<u64> {
        self.seed
    }

    #[doc(hidden)]
    pub fn chosen_semantics(&self) -> Option<Semantics> {
        self.semantics
    }
}
