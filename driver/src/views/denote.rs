//! The denotational semantics: equations unfolded, or approximations F⁰⊥, F¹⊥, … as a table over chosen states.

use std::io::Write;

use mentre_outcome::{Brief, Console, InputItem, Recorder, Status};
use mentre_render::denote::{Approximations, Recursion, equations};
use mentre_semantics_ref::phrase::Code;
use mentre_semantics_ref::{Declared, Loop};

use super::start_states::{StartStates, ranges};
use super::{Report, View, ViewError};
use crate::job::Job;

/// What to show the meaning of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// The whole program at its start state, equation by equation.
    Program,
    /// The loop with this number in the order of the text, from 1.
    Loop(u32),
    /// The first procedure or function of this name.
    Routine(String),
}

#[derive(Clone, Debug)]
pub struct Denotation {
    /// Without one it is the first loop, or the program if that has no loop and no states are chosen.
    pub of: Option<Meaning>,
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
        let of = match &table.of {
            Some(meaning) => meaning,
            None if table.over.is_empty() && Loop::find(&self.code(view)?, 0).is_err() => &Meaning::Program,
            None => &Meaning::Loop(1),
        };
        if *of == Meaning::Program {
            return self.unfold(view, &mut Recorder::new(input, 0), out);
        }
        let (last_column, rounds) = (table.up_to.into(), table.rounds.max(table.up_to.into()));
        self.settings.fuel.get_or_insert(Denotation::FUEL.saturating_add(rounds));
        let code = self.code(view)?;
        let chosen = recursion(&code, of).map_err(ViewError::refused)?;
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

    /// Unfolds the equations of the whole program at its start state.
    pub(super) fn unfold(
        &self,
        view: &View,
        input: &mut dyn Console,
        out: &mut dyn Write,
    ) -> Result<Report, ViewError> {
        self.show_derivation(view, input, out, |out, subject, derivation| match view.page_format() {
            Some(format) => equations::write(out, format, subject, derivation, view.blanks),
            None => equations::write_json(out, subject, derivation),
        })
    }
}

fn recursion(code: &Code, of: &Meaning) -> Result<Recursion, String> {
    match of {
        Meaning::Loop(number) => {
            Loop::find(code, *number as usize - 1).map(Recursion::Loop).map_err(|loops| match loops {
                0 => "this program has no loop; --procedure tabulates a procedure".to_owned(),
                _ => format!("there is no --loop {number}: the program has only {loops}"),
            })
        }
        Meaning::Routine(name) => {
            let symbol = mentre_syntax::canonical_name(name).and_then(|name| code.symbol(&name));
            let found = symbol.and_then(|symbol| Declared::find(code, symbol)).map(Recursion::Routine);
            found.ok_or_else(|| {
                format!("--procedure: the program declares no procedure or function `{}`", Brief(name))
            })
        }
        Meaning::Program => unreachable!("a program has no table"),
    }
}
