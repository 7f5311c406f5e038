//! Tests a loop's condition before the loop and after its body, so that a round takes one jump, not two.

use mentre_syntax::tree::{Kind, Term};

pub(crate) const ROTATED: &str = "loop rotated";

const MOST_TERMS_WRITTEN_TWICE: usize = 32;

pub(crate) fn is_worthwhile(condition: &Term) -> bool {
    let mut terms = 0;
    !condition.contains(|term| {
        terms += 1;
        terms > MOST_TERMS_WRITTEN_TWICE || matches!(term.kind, Kind::While { .. } | Kind::Apply(_))
    })
}
