//! A computation, one configuration after another.

use std::io::Write;

use mentre_outcome::{Console, Language};
use mentre_render::trace::{self, End, Plan};
use mentre_semantics_ref::Schedule;

use super::{Format, Report, View, ViewError};
use crate::job::Job;

impl Job {
    /// The program's output is part of the document, so `input` should drop what is printed to it.
    pub fn trace(
        &self,
        view: &View,
        input: &mut dyn Console,
        out: &mut dyn Write,
    ) -> Result<Report, ViewError> {
        self.trace_along(Schedule::default(), view, input, out)
    }

    /// A schedule that the rules do not allow is refused after the document, which goes as far as they do.
    pub fn trace_along(
        &self,
        schedule: Schedule,
        view: &View,
        input: &mut dyn Console,
        out: &mut dyn Write,
    ) -> Result<Report, ViewError> {
        let code = self.code(view)?;
        if !schedule.is_finished() && !code.makes_choices {
            return Err(ViewError::refused("--schedule needs a program with `par` or `or`, or --order any"));
        }
        // The small steps of `while` take 𝒜 and ℬ as given, so a page shows their equations.
        if self.is_expression() && code.language == Language::While && view.format() != Format::Json {
            return self.unfold(view, input, out);
        }
        let plan = Plan { most_steps: view.steps, schedule, blanks: view.blanks };
        let end = trace::write(out, view.page_format(), self.subject(&code), input, plan)?;
        Ok(match (&end, end.status()) {
            (End::OffSchedule(why), _) => return Err(ViewError::refused(format!("--schedule: {why}"))),
            (_, Some(status)) => Report::after(status, self),
            (_, None) => Report { is_cut: matches!(end, End::Cut), ..Report::default() },
        })
    }
}
