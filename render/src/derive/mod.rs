//! Derivation trees: of a whole run by the natural rules, or of one small step.

pub mod run;
pub mod step;

use std::io;

use crate::line::Line;
use crate::page::Page;
use crate::tree::Subtree;

/// A state that is no wider than this is never named.
const SHORT_STATE: usize = 12;

/// The name of the rule where none applies.
const NO_RULE: &str = "?";

/// ℬ⟦B⟧s = T
fn side_condition(condition: Line, state: Line, truth: bool) -> Line {
    Line::of(if truth { "ℬ⟦_⟧_ = T" } else { "ℬ⟦_⟧_ = F" }, [condition, state])
}

fn draw(page: &mut dyn Page, parts: &[Subtree], legend: &[Line]) -> io::Result<()> {
    parts.iter().try_for_each(|part| page.tree(part))?;
    page.legend(legend)
}
