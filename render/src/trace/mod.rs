//! A computation, one configuration after another. Each is written as soon as it is reached.

mod json_lines;
mod rows;
mod stepper;

use std::io::{self, Write};

use mentre_outcome::{Console, Outcome, Status};
use mentre_semantics_ref::{Computation, Repetition, Stop, Transition, View};

use crate::{PageFormat, Subject};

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
}

impl End {
    pub fn status(&self) -> Option<&Status> {
        match self {
            Self::Final(outcome) => Some(&outcome.status),
            Self::Stopped(stop) => Some(&stop.outcome.status),
            Self::Endless { .. } | Self::Cut => None,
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

/// Writes at most `steps` steps: as JSON lines if there is no `format`.
pub fn write(
    out: &mut dyn Write,
    format: Option<PageFormat>,
    subject: Subject,
    input: &mut dyn Console,
    steps: u64,
) -> io::Result<End> {
    let computation = Computation::start(subject.code, input);
    match format {
        None => follow(computation, steps, &mut json_lines::JsonLines::new(out, subject)),
        Some(PageFormat::Html) => follow(computation, steps, &mut stepper::Stepper::open(out, subject)?),
        Some(format) => follow(computation, steps, &mut rows::Rows::open(out, format, subject)?),
    }
}

fn follow(mut computation: Computation, most: u64, writer: &mut dyn TraceWriter) -> io::Result<End> {
    writer.start(&computation.view())?;
    let mut has_repeated = false;
    let end = loop {
        if let Some(outcome) = computation.outcome() {
            break End::Final(outcome);
        }
        if computation.steps() == most {
            break End::Cut;
        }
        let transition = match computation.step() {
            Ok(transition) => transition,
            Err(stop) => break End::Stopped(stop),
        };
        let repetition = computation.repetition();
        // A busy wait repeats itself at every step, and saying so once is enough.
        let news = repetition.filter(|it| !it.is_forced && !std::mem::replace(&mut has_repeated, true));
        writer.step(computation.steps(), &transition, news.map(|it| it.step))?;
        if let Some(Repetition { step, is_forced: true }) = repetition {
            break End::Endless { since: step };
        }
    };
    match &end {
        End::Stopped(stop) => writer.end(computation.steps(), &stop.view, &end)?,
        _ => writer.end(computation.steps(), &computation.view(), &end)?,
    }
    Ok(end)
}
