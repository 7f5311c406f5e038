//! Derivation trees: of a whole run by the natural rules, or of one small step.

use std::io::Write;

use mentre_outcome::{Console, Outcome, Status};
use mentre_render::derive::{run, step};
use mentre_semantics_ref::Computation;
use serde_json::json;

use super::{Format, Report, View, ViewError};
use crate::Problem;
use crate::ending::describe_limit;
use crate::job::Job;

impl Job {
    /// The report has a problem exactly if no tree was written.
    pub fn derive(
        &self,
        view: &View,
        input: &mut dyn Console,
        out: &mut dyn Write,
    ) -> Result<Report, ViewError> {
        let code = self.code(view)?;
        let mut refuse = |reason: &str, message: String| {
            if view.format() == Format::Json {
                writeln!(out, "{}", json!({"status": "limit", "reason": reason}))?;
            }
            Ok(Report::limit(message))
        };
        let most = view.max_judgements;
        let Some(derivation) =
            mentre_semantics_ref::derive(&code, input, most.try_into().unwrap_or(usize::MAX))
        else {
            let message = format!(
                "the tree has more than {most} judgements, or the run is endless and has none; --max-judgements raises this limit"
            );
            return refuse("judgements", message);
        };
        let status = &derivation.outcome.status;
        match (status, view.page_format()) {
            (&Status::Limit(limit), _) => {
                return refuse(limit.word(), describe_limit(limit, &self.settings.limits));
            }
            (Status::Cancelled, _) => {
                return Err(ViewError::refused("the run was cancelled, so it has no tree"));
            }
            (_, Some(format)) => run::write(out, format, self.subject(&code), &derivation)?,
            (_, None) => run::write_json(out, self.subject(&code), &derivation)?,
        }
        Ok(Report::after(status, self))
    }

    /// Derives one step of the trace. `number` counts from 1.
    pub fn derive_step(
        &self,
        number: u64,
        view: &View,
        input: &mut dyn Console,
        out: &mut dyn Write,
    ) -> Result<Report, ViewError> {
        let code = self.code(view)?;
        let mut computation = Computation::start(&code, input);
        let made = computation.skip_to(number - 1).and_then(|()| match computation.outcome() {
            Some(outcome) => Err(Box::new(outcome)),
            None => computation.step().map_err(|stop| Box::new(stop.outcome)),
        });
        match (made, view.page_format()) {
            (Ok(transition), Some(format)) => step::write(out, format, self.subject(&code), &transition)?,
            (Ok(transition), None) => step::write_json(out, self.subject(&code), &transition)?,
            (Err(outcome), _) => {
                let message =
                    format!("there is no step {number}: the computation has only {}", computation.steps());
                return self.ended_too_soon(message, &outcome, view, out);
            }
        }
        Ok(Report::default())
    }

    fn ended_too_soon(
        &self,
        message: String,
        outcome: &Outcome,
        view: &View,
        out: &mut dyn Write,
    ) -> Result<Report, ViewError> {
        if outcome.status == Status::Done {
            return Err(ViewError::refused(message));
        }
        if view.format() == Format::Json {
            writeln!(out, "{}", json!(outcome.to_json(|at| self.source().line_column(at))))?;
        }
        let mut problems = vec![Problem::error(message)];
        problems.extend(self.explain(&outcome.status));
        Ok(Report { verdict: (&outcome.status).into(), problems, is_cut: false })
    }
}
