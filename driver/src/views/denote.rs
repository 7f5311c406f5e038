//! A loop's approximations F⁰⊥, F¹⊥, … as a table over chosen states.

use std::io::Write;

use mentre_outcome::{InputItem, Status};
use mentre_render::denote::Approximations;
use mentre_semantics_ref::Loop;

use super::start_states::{StartStates, ranges};
use super::{Report, View, ViewError};
use crate::job::Job;

/// Which table to make.
#[derive(Clone, Debug)]
pub struct Denotation {
    /// The loop's number in the order of the text, from 1.
    pub number: u32,
    /// Without any, the variables of the condition get small values.
    pub over: Vec<StartStates>,
    /// The last approximation to show.
    pub up_to: u16,
    /// The last approximation to try, when looking for later changes.
    pub rounds: u64,
}

impl Denotation {
    /// The defaults of `--max-bits` and `--fuel` bound the work at each state, since a table has many states
    /// and some never end.
    pub const BITS: u64 = 1 << 16;
    const FUEL: u64 = 100_000;
}

impl Job {
    pub fn denote(
        mut self,
        table: &Denotation,
        view: &View,
        input: &[InputItem],
        out: &mut dyn Write,
    ) -> Result<Report, ViewError> {
        if self.tree().makes_choices() {
            return Err(ViewError::refused("the denotational semantics gives no meaning to `or` and `par`"));
        }
        let (last_column, rounds) = (table.up_to.into(), table.rounds.max(table.up_to.into()));
        self.settings.fuel.get_or_insert(Denotation::FUEL.saturating_add(rounds));
        let code = self.code(view)?;
        let chosen = Loop::find(&code, table.number as usize - 1).map_err(|loops| match loops {
            0 => ViewError::refused("this program has no loop"),
            _ => ViewError::refused(format!(
                "there is no --loop {}: the program has only {loops}",
                table.number
            )),
        })?;
        let ranges = ranges(&code, &chosen, &table.over).map_err(ViewError::refused)?;
        let approximations = Approximations::over(self.subject(&code), chosen, &ranges, input, rounds);
        match view.page_format() {
            Some(format) => approximations.write(out, format, last_column)?,
            None => writeln!(out, "{}", approximations.to_json(last_column))?,
        }
        Ok(approximations
            .limit()
            .map_or_else(Report::default, |limit| Report::after(&Status::Limit(limit), &self)))
    }
}
