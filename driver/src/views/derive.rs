//! Derivation trees: of a whole run by the natural rules, or of one small step.

use std::io::{self, Write};

use mentre_outcome::{Console, InputItem, Outcome, Refusal, Status};
use mentre_render::Subject;
use mentre_render::derive::{json, run, step};
use mentre_semantics_ref::{Computation, Derivation, Detail};
use mentre_syntax::Diagnostic;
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
        self.show_derivation(view, input, out, |out, subject, derivation| match view.page_format() {
            Some(format) => run::write(out, format, subject, derivation, view.blanks),
            None => json::write_run(out, subject, derivation, view.blanks),
        })
    }

    /// Derives the whole run and has `write` show it, unless it is too large.
    pub(super) fn show_derivation(
        &self,
        view: &View,
        input: &mut dyn Console,
        out: &mut dyn Write,
        write: impl FnOnce(&mut dyn Write, Subject, &Derivation) -> io::Result<()>,
    ) -> Result<Report, ViewError> {
        let code = self.code(view)?;
        let mut input = Remembering { console: input, items: Vec::new() };
        let most = view.max_judgements;
        let derivation =
            mentre_semantics_ref::derive(&code, &mut input, most.try_into().unwrap_or(usize::MAX));
        let mut refuse = |reason: &str, message: String| {
            let mut object = json!({"status": "limit", "reason": reason});
            let mut report = Report::limit(message);
            if !self.is_expression()
                && let Some(proof) = self.prove_endless(&input.items)
            {
                let (span, why) = self.why_endless(&proof);
                let (line, column) = self.source().line_column(span.start);
                object["endless"] = json!({"line": line, "column": column, "reason": why});
                let message = format!("no derivation exists, since this loop never ends: {why}");
                report.problems = vec![Problem::of(&Diagnostic::error(span, message), self.source())];
            }
            if view.format() == Format::Json {
                writeln!(out, "{object}")?;
            }
            Ok(report)
        };
        let Some(mut derivation) = derivation else {
            let message = format!(
                "the tree has more than {most} judgements, or the run is endless and has none; --max-judgements raises this limit"
            );
            return refuse("judgements", message);
        };
        if let Some(expression) = code.expression {
            derivation.narrow_to(expression);
        }
        let status = &derivation.outcome.status;
        match status {
            &Status::Limit(limit) => {
                return refuse(limit.word(), describe_limit(limit, &self.settings.limits));
            }
            Status::Cancelled => {
                return Err(ViewError::refused("the run was cancelled, so it has no tree"));
            }
            _ => write(out, self.subject(&code), &derivation)?,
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
        let mut computation = Computation::in_detail(&code, input, Detail::Derivation);
        let made = computation.skip_to(number - 1).and_then(|()| match computation.outcome() {
            Some(outcome) => Err(Box::new(outcome)),
            None => computation.step().map_err(|stop| Box::new(stop.outcome)),
        });
        match (made, view.page_format()) {
            (Ok(transition), Some(format)) => {
                step::write(out, format, self.subject(&code), &transition, view.blanks)?
            }
            (Ok(transition), None) => json::write_step(out, self.subject(&code), &transition, view.blanks)?,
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

/// Keeps the input that has been read, so that a proof can run on it again.
struct Remembering<'c> {
    console: &'c mut dyn Console,
    items: Vec<InputItem>,
}

impl Console for Remembering<'_> {
    fn peek(&mut self) -> InputItem {
        self.console.peek()
    }

    fn advance(&mut self) {
        self.items.push(self.console.peek());
        self.console.advance();
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        self.console.print(line)
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        self.console.write(text)
    }
}
