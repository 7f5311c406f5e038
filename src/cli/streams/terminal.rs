//! What is for people's eyes only: colour, width, messages and progress bars.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use mentre::Problem;

use super::{Stdout, status_line};

/// Whether results may be coloured: they go to a terminal, and `NO_COLOR` is not set.
pub fn colours_stdout() -> bool {
    let wanted = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
    wanted && anstyle_query::windows::enable_ansi_colors().unwrap_or(true)
}

/// The columns of the terminal that results go to, if they go to one.
pub fn width() -> Option<usize> {
    terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0.into())
}

/// Writes a line to standard error, after the results so far. Colours are dropped where they are not wanted.
pub fn report(message: impl Display) {
    // A fault of standard output is met again at its next use, and one of standard error has nowhere to go.
    let _ = Stdout.flush();
    let _screen = status_line::make_room();
    let _ = anstream::stderr().write_all(format!("{message}\n").as_bytes());
}

pub fn report_problem(problem: &Problem) {
    report(problem.render_in_colour());
}

/// Leaves an empty line between any two.
pub fn report_problems(problems: &[Problem]) {
    if !problems.is_empty() {
        report(problems.iter().map(Problem::render_in_colour).collect::<Vec<_>>().join("\n\n"));
    }
}

static IS_BAR_TAKEN: AtomicBool = AtomicBool::new(false);

/// Hides the bars that `work` asks for, since those of several threads would share one line.
pub fn without_progress(work: impl FnOnce()) {
    IS_BAR_TAKEN.store(true, Ordering::Relaxed);
    work();
    IS_BAR_TAKEN.store(false, Ordering::Relaxed);
}

/// A bar on standard error, or a spinner if the total is unknown. It shows on a terminal only, and
/// clears itself when dropped. Write results inside its `suspend`, and flush them there.
pub fn progress(total: Option<u64>, unit: &str) -> ProgressBar {
    if IS_BAR_TAKEN.load(Ordering::Relaxed) {
        return ProgressBar::hidden();
    }
    let (bar, template) = match total {
        Some(total) => {
            (ProgressBar::new(total), format!("{{bar:30}} {{human_pos}}/{{human_len}} {unit} {{wide_msg}}"))
        }
        None => {
            (ProgressBar::no_length(), format!("{{spinner}} {{human_pos}} {unit}, {{elapsed}} {{wide_msg}}"))
        }
    };
    let style = ProgressStyle::with_template(&template).expect("the template is well formed");
    let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}

/// Three significant digits, in the unit that suits.
pub fn time(duration: Duration) -> String {
    let (amount, unit) = match duration.as_secs_f64() {
        seconds @ 1.0.. => (seconds, "s"),
        seconds @ 1e-3.. => (seconds * 1e3, "ms"),
        seconds => (seconds * 1e6, "µs"),
    };
    let decimals = usize::from(amount < 100.0) + usize::from(amount < 10.0);
    format!("{amount:.decimals$} {unit}")
}
