//! `lw`: a typed language in the style of C. Its natural rules also define its semantic functions.

pub(crate) mod natural;
pub(crate) mod schemas;
pub(crate) mod small_step;

use super::{Conventions, FreeName};

pub(super) const CONVENTIONS: Conventions = Conventions {
    free_name: FreeName::Unbound,
    has_procedure_environment: false,
    compares_truths: true,
    skip_is_a_value: false,
    calls_any_routine: true,
    has_labels: false,
};

/// A pattern for the phrases that the checks before the run keep out of this language.
macro_rules! foreign_phrases {
    () => {
        Phrase::Input(_)
            | Phrase::Text(_)
            | Phrase::Abort { .. }
            | Phrase::Update { .. }
            | Phrase::Target(_)
            | Phrase::Repeat { .. }
            | Phrase::Assert { .. }
            | Phrase::Or { .. }
            | Phrase::Par { .. }
            | Phrase::Labels { .. }
            | Phrase::Labelled { .. }
            | Phrase::Goto(_)
            | crate::phrase::extended_phrases!()
    };
}
use foreign_phrases;
