//! Everything besides the text and the input that decides what a program means.

use crate::worded::worded_enum;
use crate::{Cancellation, Dialect, Language, Literal, Offset};

worded_enum! {
    /// Where a procedure's body finds the names that it does not declare.
    Scope { Static = "static", Mixed = "mixed", Dynamic = "dynamic", }
}

worded_enum! {
    /// What a parameter is bound to.
    Pass { Value = "value", Reference = "reference", ValueResult = "value-result", Name = "name", Text = "text", }
}

worded_enum! {
    /// A set of rules that the reference can follow.
    Semantics { SmallStep = "small-step", Natural = "natural", Denotational = "denotational", }
}

/// The bounds past which a run ends with [`crate::Status::Limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Calls under way.
    pub depth: u64,
    /// Bytes that one run holds.
    pub memory: u64,
    /// Bits in the magnitude of one integer.
    pub bits: u64,
    /// Configurations that a search keeps.
    pub states: u64,
}

impl Limits {
    /// Whether arithmetic on machine words can do without checking `bits`.
    pub fn admit_every_word(&self) -> bool {
        self.bits >= i64::BITS.into()
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self { depth: 1_000_000, memory: 4 << 30, bits: 1 << 28, states: 10_000_000 }
    }
}

/// Engines assume that these fit the program: the language has the modes, and its variables can hold `start`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub scope: Scope,
    pub pass: Pass,
    /// It is the one that the text was parsed in.
    pub dialect: Dialect,
    /// The start state, each name once. Bytecode depends on its names and their order, but not on its values.
    pub start: Vec<(String, Literal)>,
    pub fuel: Option<u64>,
    /// Decides `or` and `par`.
    pub seed: u64,
    pub limits: Limits,
    /// When false the outcome's state is left empty, which spares turning huge values into decimal.
    pub reports_state: bool,
    /// When false a search leaves its schedules empty, which may be far larger than its states.
    pub reports_schedules: bool,
    /// Only a run that has one pays for polling it.
    pub cancellation: Option<Cancellation>,
}

impl Settings {
    pub fn default_for(language: Language) -> Self {
        Self {
            scope: language.scopes()[0],
            pass: language.passes()[0],
            dialect: Dialect::USUAL,
            start: Vec::new(),
            fuel: None,
            seed: 0,
            limits: Limits::default(),
            reports_state: true,
            reports_schedules: true,
            cancellation: None,
        }
    }

    /// Tells whether the run has to stop, and gives its place to whoever has asked.
    #[inline]
    pub fn poll(&self, place: impl FnOnce() -> Offset) -> bool {
        self.cancellation.as_ref().is_some_and(|cancellation| cancellation.poll(place))
    }

    /// A cancelled run lists its state in any case, since nothing else shows how far it has come.
    pub fn lists_state(&self) -> bool {
        self.reports_state || self.is_cancelled()
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancellation.as_ref().is_some_and(Cancellation::is_requested)
    }
}
