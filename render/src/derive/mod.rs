//! Derivation trees: of a whole run by the natural rules, or of one small step.

pub(crate) mod inspector;
pub mod json;
pub mod run;
pub(crate) mod sides;
pub mod step;

use std::io;

use mentre_semantics_ref::{Context, JudgementForm};

use crate::line::Line;
use crate::notation::Notation;
use crate::page::Page;
use crate::tree::Subtree;

/// A state that is no wider than this is never named.
const SHORT_STATE: usize = 12;

/// The name of the rule where none applies.
const NO_RULE: &str = "?";

/// ℬ⟦B⟧s = T
pub(crate) fn side_condition(condition: Line, state: Line, truth: Line) -> Line {
    Line::of("ℬ⟦_⟧_ = _", [condition, state, truth])
}

pub(crate) fn truth(truth: bool) -> Line {
    Line::of(if truth { "T" } else { "F" }, [])
}

/// What 𝒜 and ℬ are given: a state as it is, and a store as (sto ∘ eᵥ).
fn expression_state(notation: &mut Notation, memory: Line, context: Option<&Context>) -> Line {
    match context.filter(|_| notation.form == JudgementForm::Stores) {
        Some(context) => Line::of("(_ ∘ _)", [memory, notation.variables(context)]),
        None => memory,
    }
}

fn draw(page: &mut dyn Page, parts: &[Subtree], legend: &[Line]) -> io::Result<()> {
    parts.iter().try_for_each(|part| page.tree(part))?;
    page.legend(legend)
}
