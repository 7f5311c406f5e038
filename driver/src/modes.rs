//! The languages and their modes. These types are the library's own, so that the inner crates stay free to change.

use std::path::Path;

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

            pub(crate) fn from_inner(inner: mentre_outcome::$name) -> Self {
                match inner { $(mentre_outcome::$name::$variant => Self::$variant,)* }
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

impl Language {
    /// The language that a file's extension stands for, in upper or lower case.
    ///
    /// ```
    /// use mentre_driver::Language;
    ///
    /// assert_eq!(Language::of_file("gcd.IMP"), Some(Language::While));
    /// assert_eq!(Language::of_file("notes.txt"), None);
    /// ```
    pub fn of_file(name: impl AsRef<Path>) -> Option<Self> {
        let extension = name.as_ref().extension()?;
        let has_it = |language: &&mentre_outcome::Language| {
            language.traits().extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
        };
        mentre_outcome::Language::ALL.iter().find(has_it).map(|&language| Self::from_inner(language))
    }
}
