//! What a run shows after Ctrl-C.

use std::io::{self, IsTerminal};
use std::time::Duration;

use mentre::Problem;
use mentre::unstable::Job;
use mentre_outcome::{Outcome, Status};
use serde_json::{Map, Value};

use super::Arguments;
use super::console::Streams;
use super::shortened::shortened;
use crate::cli::streams::terminal;

/// Standard output gets only the object of `--json`, so that what a script has read so far is all output.
pub fn report(arguments: &Arguments, job: &Job, console: &Streams, mut outcome: Outcome, time: Duration) {
    let at = match &outcome.status {
        // A read that was waiting has found its input ended.
        Status::Stuck(stuck) => Some(stuck.at),
        _ => job.settings.cancellation.as_ref().and_then(|run| run.place()),
    };
    if arguments.no_state {
        outcome.state.clear();
    }
    if let Some(kept) = &console.kept {
        let mut object = Map::from_iter([("status".into(), "interrupted".into())]);
        if let Some((line, column)) = at.map(|at| job.source().line_column(at)) {
            object.extend([("line".into(), line.into()), ("column".into(), column.into())]);
        }
        object.insert("output".into(), Value::Null);
        object.insert("state".into(), outcome.state.into_iter().collect());
        let _ = kept.print_with(object);
        return;
    }
    let is_terminal = io::stderr().is_terminal();
    // A terminal has echoed `^C`, and is still on that line.
    let mut text = String::from(if is_terminal { "\n" } else { "" });
    for (name, value) in &outcome.state {
        let value = if is_terminal && !arguments.state { shortened(value) } else { value.into() };
        text.extend([name, " = ", &value, "\n"]);
    }
    let message = format!("the run was stopped after {}", terminal::time(time));
    terminal::report(text + &Problem::interrupted(message, at, job.source()).render_in_colour());
}
