//! A computation, one configuration after another. Each is written as soon as it is reached.

mod json_lines;
mod rows;
mod stepper;

use std::io::{self, Write};

use mentre_outcome::{Console, Outcome, Status};
use mentre_semantics_ref::{Computation, Detail, Repetition, Schedule, Stop, Transition, View};

pub(crate) use self::stepper::CONTROLS;
use crate::{Blanks, PageFormat, Subject};

/// How a trace ends.
#[derive(Debug)]
pub enum End {
    Final(Outcome),
    Stopped(Box<Stop>),
    /// The last configuration is that after this step, and nothing can lead out of the cycle.
    Endless {
        since: u64,
    },
    /// The computation goes on, but no more steps were asked for.
    Cut,
    /// The rules do not allow what the schedule asks for, for this reason.
    OffSchedule(String),
}

impl End {
    pub fn status(&self) -> Option<&Status> {
        match self {
            Self::Final(outcome) => Some(&outcome.status),
            Self::Stopped(stop) => Some(&stop.outcome.status),
            Self::Endless { .. } | Self::Cut | Self::OffSchedule(_) => None,
        }
    }
}

/// One way to write a trace.
trait TraceWriter {
    fn start(&mut self, view: &View) -> io::Result<()>;
    /// `repeats` is an earlier step with the same result, after which a choice could have gone another way.
    fn step(&mut self, number: u64, transition: &Transition, repeats: Option<u64>) -> io::Result<()>;
    /// `view` is the last configuration.
    fn end(&mut self, steps: u64, view: &View, end: &End) -> io::Result<()>;
}

/// Which computation to show, and how much of it.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub most_steps: u64,
    /// The seed decides what this leaves open.
    pub schedule: Schedule,
    pub blanks: Blanks,
}

/// Writes JSON lines if there is no `format`.
pub fn write(
    out: &mut dyn Write,
    format: Option<PageFormat>,
    subject: Subject,
    input: &mut dyn Console,
    plan: Plan,
) -> io::Result<End> {
    let blanks = plan.blanks;
    // A sheet cannot be stepped through, since each step comes with its derivation.
    let has_stepper = format == Some(PageFormat::Html) && !blanks.hides_anything();
    let detail = if has_stepper { Detail::Derivation } else { Detail::Conclusion };
    let computation = Computation::in_detail(subject.code, input, detail);
    match format {
        None => follow(computation, plan, &mut json_lines::JsonLines::new(out, subject, blanks)),
        Some(_) if has_stepper => follow(computation, plan, &mut stepper::Stepper::open(out, subject)?),
        Some(format) => follow(computation, plan, &mut rows::Rows::open(out, format, subject, blanks)?),
    }
}

fn follow(mut computation: Computation, mut plan: Plan, writer: &mut dyn TraceWriter) -> io::Result<End> {
    writer.start(&computation.view())?;
    let (mut has_repeated, mut last_view, mut steps) = (false, None, 0);
    let end = loop {
        if let Some(outcome) = computation.outcome() {
            break plan.schedule.left_over().map_or(End::Final(outcome), End::OffSchedule);
        }
        if steps == plan.most_steps {
            break End::Cut;
        }
        let transition = match computation.step_along(&mut plan.schedule) {
            Ok(Ok(transition)) => transition,
            Ok(Err(stop)) => break End::Stopped(stop),
            Err(refusal) => {
                last_view = Some(refusal.view);
                break End::OffSchedule(refusal.why);
            }
        };
        steps += 1;
        let repetition = computation.repetition();
        // A busy wait repeats itself at every step, and saying so once is enough.
        let news = repetition.filter(|it| !it.is_forced && !std::mem::replace(&mut has_repeated, true));
        let news = news.filter(|_| !plan.blanks.hides_configurations());
        writer.step(steps, &transition, news.map(|it| it.step))?;
        if let Some(Repetition { step, is_forced: true }) = repetition {
            break End::Endless { since: step };
        }
    };
    match &end {
        End::Stopped(stop) => writer.end(steps, &stop.view, &end)?,
        _ => writer.end(steps, &last_view.unwrap_or_else(|| computation.view()), &end)?,
    }
    Ok(end)
}
