//! What a long run says of itself on standard error: where it is, and that it will never end.

use std::io::{self, IsTerminal, Write};
use std::thread::sleep;
use std::time::{Duration, Instant};

use mentre::Problem;
use mentre::unstable::Job;
use mentre_outcome::Cancellation;

use crate::cli::background::in_background;
use crate::cli::streams::{Stdout, status_line, terminal};

const SILENCE: Duration = Duration::from_secs(2);
/// Each refresh takes the run out of native code once.
const REFRESH: Duration = Duration::from_secs(1);
/// The time that the run has for saying where it is.
const ANSWER: Duration = Duration::from_millis(20);
/// No terminal shows more of a source line.
const MOST_CHARACTERS: usize = 400;
/// By then a reader such as `head` has closed the pipe, and the run has ended quietly.
const WARNING_DELAY: Duration = Duration::from_secs(1);

/// Shows the time and the source line on a terminal whenever the run is silent, until the status line is closed.
pub fn show_while_silent(job: &Job, run: &Cancellation) {
    if !io::stderr().is_terminal() {
        return;
    }
    let (job, run, started) = (job.clone(), run.clone(), Instant::now());
    status_line::open();
    let _ = in_background(move || {
        loop {
            let silence = status_line::silence();
            if silence < SILENCE {
                sleep(SILENCE - silence);
                continue;
            }
            run.ask_for_place();
            sleep(ANSWER);
            let time = humantime::format_duration(Duration::from_secs(started.elapsed().as_secs()));
            let place = run.place().map_or_else(String::new, |at| {
                let line = job.source().line_of(at);
                let text: String = job.source().line(line).trim().chars().take(MOST_CHARACTERS).collect();
                format!(", at line {line}: {text}")
            });
            status_line::show(&format!("running for {time}{place}"), SILENCE);
            sleep(REFRESH - ANSWER);
        }
    });
}

/// Says nothing if nobody reads the output any more.
pub fn warn(warning: &Problem) {
    if Stdout.flush().is_ok() {
        terminal::report_problem(warning);
    }
}

/// Warns if the process is still there after a while.
pub fn warn_later(warning: Problem) {
    let _ = in_background(move || {
        sleep(WARNING_DELAY);
        warn(&warning);
    });
}
