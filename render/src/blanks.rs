//! What an exercise sheet leaves for the student to fill in.

use std::str::FromStr;

use mentre_outcome::Brief;

use crate::line::{BLANK_RULE, Line};

/// The columns of a gap. They never depend on what it hides.
pub(crate) const STATE_GAP: usize = 12;
pub(crate) const TERM_GAP: usize = 18;
pub(crate) const VALUE_GAP: usize = 4;

/// The first configuration is the question, and is never hidden.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Blanks {
    /// This includes environments, stores, values and output.
    pub states: bool,
    pub rules: bool,
    pub terms: bool,
}

impl Blanks {
    pub const USUAL: Self = Self { states: true, rules: true, terms: false };

    pub fn hides_anything(self) -> bool {
        self != Self::default()
    }

    /// Whether it would give something away to say why a run ends, or that two configurations are equal.
    pub(crate) fn hides_configurations(self) -> bool {
        self.states || self.terms
    }

    /// The value of a condition follows from the state, and tells the rule.
    pub(crate) fn hides_conditions(self) -> bool {
        self.states || self.rules
    }

    pub(crate) fn rule(self, name: &'static str) -> &'static str {
        if self.rules { BLANK_RULE } else { name }
    }

    /// What is hidden is never written, so it puts no name into the legend.
    pub(crate) fn state(self, write: impl FnOnce() -> Line) -> Line {
        if self.states { Line::blank(STATE_GAP) } else { write() }
    }

    pub(crate) fn term(self, write: impl FnOnce() -> Line) -> Line {
        if self.terms { Line::blank(TERM_GAP) } else { write() }
    }

    pub(crate) fn value(self, write: impl FnOnce() -> Line) -> Line {
        if self.states { Line::blank(VALUE_GAP) } else { write() }
    }
}

impl FromStr for Blanks {
    type Err = String;

    /// Reads a list such as `states,rules`.
    fn from_str(list: &str) -> Result<Self, String> {
        list.split(',').try_fold(Self::default(), |blanks, word| match word.trim() {
            "states" => Ok(Self { states: true, ..blanks }),
            "rules" => Ok(Self { rules: true, ..blanks }),
            "terms" => Ok(Self { terms: true, ..blanks }),
            other => Err(format!("--blank hides states, rules or terms, not `{}`", Brief(other))),
        })
    }
}
