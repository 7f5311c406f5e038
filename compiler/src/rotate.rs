//! Loop rotation: tests a loop's condition before the loop and after its body, so that a round takes one jump, not two.

use mentre_syntax::tree::{Kind, Term};

pub(crate) const ROTATED: &str = "loop rotated";

/// The condition is written twice, so it must be short. A call or a loop in it would dwarf the jump that is saved.
pub(crate) fn is_worthwhile(condition: &Term, most_terms: usize) -> bool {
    let mut terms = 0;
    !condition.contains(|term| {
        terms += 1;
        terms > most_terms || matches!(term.kind, Kind::While { .. } | Kind::Apply(_))
    })
}
