//! Checks all that emission assumes of a unit, and all that can be checked of what running it assumes.

mod flow;
mod operands;

use std::fmt;

use mentre_vm::Verified;

use super::unit::Unit;
use super::value::TreeId;

/// A fault of the JIT, never of the user's program.
#[derive(Debug)]
pub struct InvalidUnit {
    tree: TreeId,
    step: Option<String>,
    problem: &'static str,
}

impl fmt::Display for InvalidUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.step {
            Some(step) => write!(f, "`{step}` in tree{}: {}", self.tree, self.problem),
            None => write!(f, "tree{}: {}", self.tree, self.problem),
        }
    }
}

pub fn validate(unit: &Unit, program: &Verified) -> Result<(), InvalidUnit> {
    if unit.trees.first().is_none_or(|prologue| !prologue.parameters.is_empty()) {
        return Err(InvalidUnit { tree: 0, step: None, problem: "there is no prologue without parameters" });
    }
    for (number, tree) in unit.trees.iter().enumerate() {
        let checked = flow::check(&tree.steps).and_then(|()| operands::check(unit, number, program));
        checked.map_err(|(index, problem)| {
            let step = tree.steps.get(index).map(ToString::to_string);
            InvalidUnit { tree: number, step, problem }
        })?;
    }
    Ok(())
}
