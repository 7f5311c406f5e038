//! The stack machine's run, one instruction after another.

use std::io::Write;

use mentre_outcome::{Console, Statistics};
use mentre_render::machine;

use super::{Report, View, ViewError};
use crate::job::Job;

impl Job {
    /// Runs the code of `-O0`. The program's output is part of the document, so `input` should drop it.
    pub fn trace_machine(
        &self,
        view: &View,
        input: &mut dyn Console,
        out: &mut dyn Write,
    ) -> Result<Report, ViewError> {
        let refusals = [
            (view.any_order, "the machine evaluates from left to right, so it has no --order any"),
            (view.blanks.hides_anything(), "--blank belongs to the steps of the rules, not to --machine"),
            (self.is_expression(), "the machine runs programs; assign the expression to a variable"),
        ];
        if let Some((_, why)) = refusals.into_iter().find(|&(applies, _)| applies) {
            return Err(ViewError::refused(why));
        }
        let code = self.code(view)?;
        let options = mentre_compiler::Options { optimise: false, names_slots: true, ..Default::default() };
        let program =
            mentre_compiler::compile(self.tree(), &self.settings, &options, &mut Statistics::default());
        Ok(match machine::write(out, view.page_format(), self.subject(&code), &program, input, view.steps)? {
            Some(status) => Report::after(&status, self),
            None => Report { is_cut: true, ..Report::default() },
        })
    }
}
