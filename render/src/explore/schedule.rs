//! A schedule, move by move.

use mentre_outcome::Move;
use mentre_semantics_ref::term::Term;
use mentre_semantics_ref::{Action, ReplayedMove, replay};

use super::Findings;
use crate::line::{Line, Token, counted};
use crate::notation::{Notation, value};
use crate::table::Table;

impl Findings<'_> {
    /// Shows only the two ends of a long schedule.
    pub(super) fn schedule(&self, notation: &mut Notation, schedule: &[Move], width: usize) -> Table {
        let left_out = self.moves.div_ceil(2)..schedule.len().saturating_sub(self.moves / 2);
        let mut played =
            replay(self.subject.code, self.input, schedule, |index| !left_out.contains(&index)).into_iter();
        let mut rows = Vec::new();
        for (index, Move { side, at }) in schedule.iter().enumerate() {
            if left_out.contains(&index) {
                let gap = || {
                    ["", "", &format!("… {}", counted(left_out.len(), "move")), ""].map(Line::prose).into()
                };
                rows.extend((index == left_out.start).then(gap));
                continue;
            }
            let side: Vec<String> = side.iter().map(|operand| (operand + 1).to_string()).collect();
            let (line, column) = self.subject.source.line_column(*at);
            let [action, effect] =
                played.next().map(|played| describe(notation, &played, width / 2)).unwrap_or_default();
            rows.push(vec![
                Line::prose(&side.join(".")),
                Line::prose(&format!("{line}:{column}")),
                action,
                effect,
            ]);
        }
        Table::new(["side", "at", "move", "effect"].map(Line::prose).into(), rows)
    }
}

fn describe(notation: &mut Notation, played: &ReplayedMove, budget: usize) -> [Line; 2] {
    let code = notation.code;
    let change =
        |(name, new)| Line::of("_ ↦ _", [Token::name(code.name(name)).into(), value(&new, code.language)]);
    let effect = Line::joined(notation.changes(&played.after, &played.before).into_iter().map(change), ", ");
    let mut writer = notation.writer(&played.terms);
    match played.action {
        Action::Reduction(redex) => [writer.exposed(redex, budget), effect],
        Action::Declaration(id) => [writer.declaration(id, budget), effect],
        Action::Test(condition, truth) => [
            Line::sentence("test {}", [writer.within(Term::Phrase(condition), budget)]),
            Line::of(if truth { "true" } else { "false" }, []),
        ],
        Action::Choice(chosen) => {
            [Line::sentence("choose {}", [writer.within(Term::Phrase(chosen), budget)]), effect]
        }
    }
}
