use crate::Error;
use crate::pipeline::options::{LimitOptions, Meaning, literal};

/// Defines a public twin of the enum of the same name in `mentre_outcome`.
macro_rules! twin {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name { $($(#[$variant_doc])* $variant,)* }

        impl $name {
            pub(crate) fn inner(self) -> mentre_outcome::$name {
                match self { $(Self::$variant => mentre_outcome::$name::$variant,)* }
            }
        }
    };
}

twin! {
    /// The language of a program.
    Language {
        /// Nielson's While, with blocks, procedures, `or` and `par`.
        While,
        /// Gabbrielli and Martini's language over the natural numbers.
        Nat,
        /// Sewell's L1.
        L1,
        /// A typed language with nested functions, written like C.
        Lw,
        /// Gordon's SMALL.
        Small,
    }
}

twin! {
    /// Where a procedure's body finds the names that it does not declare.
    Scope {
        /// Where it was declared.
        Static,
        /// Variables at the call, procedures where it was declared. Only in `while`.
        Mixed,
        /// At the call.
        Dynamic,
    }
}

twin! {
    /// What a parameter is bound to. `while` has the first two.
    Pass {
        /// A new location with the argument's value.
        Value,
        /// The argument's location.
        Reference,
        /// A new location, copied back when the body ends.
        ValueResult,
        /// The argument, evaluated at each use in the caller's environment.
        Name,
        /// The argument, evaluated at each use in the environment of that use.
        Text,
    }
}

twin! {
    /// The rules that [`Engine::Reference`](crate::Engine::Reference) follows.
    Semantics {
        /// Structural operational semantics, the default.
        SmallStep,
        /// Big-step semantics.
        Natural,
        /// Not for `nat` or `l1`, nor for programs with `or` or `par`.
        Denotational,
    }
}

/// What a run is given, as the command line's options of the same names give it.
/// Whatever is not chosen here comes from the program's `// mentre:` comment, or else has its default.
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
    meaning: Meaning,
    /// As they were given: a bad value is reported by the run.
    bindings: Vec<(String, String)>,
    pub(crate) limits: LimitOptions,
    pub(crate) semantics: Option<Semantics>,
}

impl Options {
    /// Chooses nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a variable its value at the start: an integer, as a number or as text of any length, or a `bool`.
    pub fn set(mut self, name: &str, value: impl ToString) -> Self {
        self.bindings.push((name.to_owned(), value.to_string()));
        self
    }

    /// Integers and truth values, separated by white space or commas.
    pub fn input(mut self, words: &str) -> Self {
        self.meaning.input = Some(words.to_owned());
        self
    }

    /// For `while` and `small` only.
    pub fn scope(mut self, scope: Scope) -> Self {
        self.meaning.scope = Some(scope.inner());
        self
    }

    /// For `while` and `small` only.
    pub fn pass(mut self, pass: Pass) -> Self {
        self.meaning.pass = Some(pass.inner());
        self
    }

    /// For the reference. Other engines ignore it.
    pub fn semantics(mut self, semantics: Semantics) -> Self {
        self.semantics = Some(semantics);
        self
    }

    /// Stops the run after this many loop rounds, calls and jumps.
    pub fn fuel(mut self, units: u64) -> Self {
        self.meaning.fuel = Some(units);
        self
    }

    /// Decides the choices of `or` and `par`.
    pub fn seed(mut self, seed: u64) -> Self {
        self.meaning.seed = Some(seed);
        self
    }

    /// Bounds the calls under way. The default is a million.
    pub fn max_depth(mut self, calls: u64) -> Self {
        self.limits.max_depth = Some(calls);
        self
    }

    /// Bounds the memory that the run holds. The default is 4 GiB.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.limits.max_memory = Some(bytes);
        self
    }

    /// Bounds the size of one integer. The default is 2²⁸ bits.
    pub fn max_bits(mut self, bits: u64) -> Self {
        self.limits.max_bits = Some(bits);
        self
    }

    pub(crate) fn meaning(&self) -> Result<Meaning, Error> {
        let binding =
            |(name, value): &(String, String)| Ok((name.clone(), literal(value).map_err(Error::new)?));
        Ok(Meaning {
            set: self.bindings.iter().map(binding).collect::<Result<_, _>>()?,
            ..self.meaning.clone()
        })
    }
}
