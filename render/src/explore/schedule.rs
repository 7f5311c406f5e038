//! A schedule, move by move.

use mentre_outcome::Move;
use mentre_semantics_ref::term::Term;
use mentre_semantics_ref::{Action, ReplayedMove, Turn, replay};

use super::Findings;
use crate::line::{Line, counted};
use crate::notation::Notation;
use crate::table::Table;

impl Findings<'_> {
    /// Shows only the two ends of a long schedule. One that is shown whole also comes as `trace --schedule` takes it.
    pub(super) fn schedule(
        &self,
        notation: &mut Notation,
        schedule: &[Move],
        width: usize,
    ) -> (Table, Option<String>) {
        let left_out = self.moves.div_ceil(2)..schedule.len().saturating_sub(self.moves / 2);
        let mut played =
            replay(self.subject.code, self.input, schedule, |index| !left_out.contains(&index)).into_iter();
        let (mut rows, mut turns) = (Vec::new(), Vec::new());
        for (index, Move { side, at }) in schedule.iter().enumerate() {
            if left_out.contains(&index) {
                let gap = || {
                    ["", "", &format!("… {}", counted(left_out.len(), "move")), ""].map(Line::prose).into()
                };
                rows.extend((index == left_out.start).then(gap));
                continue;
            }
            let played = played.next();
            let takes_right = played.as_ref().and_then(|played| match played.action {
                Action::Choice(_, takes_right) => Some(takes_right),
                _ => None,
            });
            if !side.is_empty() || takes_right.is_some() {
                turns.push(Turn { side: side.clone(), takes_right }.to_string());
            }
            let (line, column) = self.subject.source.line_column(*at);
            let [action, effect] =
                played.map(|played| describe(notation, &played, width / 2)).unwrap_or_default();
            rows.push(vec![
                Line::prose(&Turn { side: side.clone(), takes_right: None }.to_string()),
                Line::prose(&format!("{line}:{column}")),
                action,
                effect,
            ]);
        }
        let table = Table::new(["side", "at", "move", "effect"].map(Line::prose).into(), rows);
        (table, (left_out.is_empty() && !turns.is_empty()).then(|| turns.join(",")))
    }
}

fn describe(notation: &mut Notation, played: &ReplayedMove, budget: usize) -> [Line; 2] {
    let changes = notation.changes(&played.after, &played.before);
    let updates = changes.iter().flat_map(|change| notation.updates(change, &played.before));
    let effect = Line::joined(updates.map(|update| Line::of("_ ↦ _", update)), ", ");
    let mut writer = notation.writer(&played.terms);
    match played.action {
        Action::Reduction(redex) => [writer.exposed(redex, budget), effect],
        Action::Declaration(id) => [writer.declaration(id, budget), effect],
        Action::Test(condition, truth) => [
            Line::sentence("test {}", [writer.within(Term::Phrase(condition), budget)]),
            Line::of(if truth { "true" } else { "false" }, []),
        ],
        Action::BeginTest(condition) => {
            [Line::sentence("test {}", [writer.within(Term::Phrase(condition), budget)]), effect]
        }
        Action::CopyBack(call) => {
            [Line::sentence("copy back from {}", [writer.within(Term::Phrase(call), budget)]), effect]
        }
        Action::Choice(chosen, _) => {
            [Line::sentence("choose {}", [writer.within(Term::Phrase(chosen), budget)]), effect]
        }
    }
}
