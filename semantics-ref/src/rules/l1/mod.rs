//! `l1`: Sewell's L1, in which everything is an expression.

pub(crate) mod natural;
pub(crate) mod schemas;
pub(crate) mod small_step;

use super::{Conventions, FreeName};

pub(super) const CONVENTIONS: Conventions = Conventions {
    free_name: FreeName::OutsideStore,
    has_procedure_environment: false,
    compares_truths: false,
    skip_is_a_value: true,
    calls_any_routine: false,
    has_labels: false,
};

/// A pattern for the phrases that the checks before the run keep out of this language.
macro_rules! foreign_phrases {
    () => {
        Phrase::Input(_)
            | Phrase::Unary { .. }
            | Phrase::Call { .. }
            | Phrase::Text(_)
            | Phrase::Skip
            | Phrase::Abort { .. }
            | Phrase::Update { .. }
            | Phrase::Target(_)
            | Phrase::Repeat { .. }
            | Phrase::Assert { .. }
            | Phrase::Or { .. }
            | Phrase::Par { .. }
            | Phrase::Print(_)
            | Phrase::Read { .. }
            | Phrase::Discard(_)
            | Phrase::Return(_)
            | Phrase::Block(_)
            | Phrase::Declare { .. }
            | Phrase::Labels { .. }
            | Phrase::Labelled { .. }
            | Phrase::Goto(_)
            | crate::phrase::extended_phrases!()
    };
}
use foreign_phrases;
