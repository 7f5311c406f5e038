//! One program under several scopes or passing modes, with a column or a JSON line for each.

use std::collections::BTreeSet;
use std::io::{self, IsTerminal, Write};
use std::time::Instant;

use clap::{ArgMatches, Args, Command, FromArgMatches};
use mentre::unstable::{EngineOptions, Executable, Job, Verdict};
use mentre::{Engine, Options};
use mentre_outcome::{
    Cancellation, Console, Endless, InputItem, Outcome, Recorder, Refusal, Statistics, Status,
};
use unicode_width::UnicodeWidthStr;

use super::shortened::shortened;
use super::{Arguments, progress, stats};
use crate::cli::exit::{Exit, Failure};
use crate::cli::load::Origin;
use crate::cli::streams::{Stdout, interrupt, status_line, terminal, whole_input};

const FLAGS: [&str; 2] = ["scope", "pass"];

/// For `run`, each of these flags takes a list.
pub struct Modes([Vec<String>; 2]);

impl Args for Modes {
    fn augment_args(command: Command) -> Command {
        FLAGS.iter().fold(command, |command, name| {
            command.mut_arg(name, |flag| {
                let help = format!(
                    "{}. A list runs each, side by side",
                    flag.get_help().expect("each flag has help")
                );
                flag.value_delimiter(',').help(help)
            })
        })
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Modes {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(FLAGS.map(|name| {
            let mut seen = BTreeSet::new();
            matches
                .get_many::<String>(name)
                .into_iter()
                .flatten()
                .filter(|word| seen.insert(*word))
                .cloned()
                .collect()
        })))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|modes| *self = modes)
    }
}

impl Modes {
    pub fn are_several(&self) -> bool {
        self.0.iter().any(|words| words.len() > 1)
    }

    /// Each is a list of flags with their values. A flag with one value is the same in all, and is left out.
    fn combinations(&self) -> Vec<Vec<(&'static str, &str)>> {
        let lists = FLAGS.into_iter().zip(&self.0).filter(|(_, words)| words.len() > 1);
        lists.fold(vec![Vec::new()], |combinations, (flag, words)| {
            let extended = |chosen: &Vec<_>, word| [&chosen[..], &[(flag, word)]].concat();
            combinations
                .iter()
                .flat_map(|chosen| words.iter().map(|word| extended(chosen, word.as_str())))
                .collect()
        })
    }
}

struct Column {
    heading: String,
    job: Job,
    outcome: Outcome,
}

pub fn main(
    arguments: &Arguments,
    engine: Engine,
    options: &Options,
    origin: &Origin,
    contents: &[u8],
) -> Result<Exit, Failure> {
    // A mode that the language lacks is refused before any is run.
    let (mut jobs, mut warnings) = (Vec::new(), Vec::new());
    for chosen in arguments.modes.combinations() {
        let started = Instant::now();
        let mode = Options::from_args(chosen.iter().map(|(flag, word)| format!("--{flag}={word}")))?;
        let mut job = origin.parse(contents.to_vec(), &mode.over(options))?;
        EngineOptions::new(engine, &job).admits(&job)?;
        job.settings.reports_state = arguments.shows_state(&job);
        warnings.extend(job.warnings().into_iter().filter(|it| !warnings.contains(it)).collect::<Vec<_>>());
        let heading = chosen.iter().map(|&(_, word)| word).collect::<Vec<_>>().join(", ");
        jobs.push((heading, job, started.elapsed()));
    }
    terminal::report_problems(&warnings);
    let input = whole_input(&jobs[0].1)?;

    let (mut columns, mut exit, run) = (Vec::new(), Exit::Success, Cancellation::default());
    progress::show_while_silent(&jobs[0].1, &run);
    for (heading, mut job, parse) in jobs {
        let (started, mut statistics, engine) =
            (Instant::now(), Statistics::default(), EngineOptions::new(engine, &job));
        let executable = Executable::compile(&job, engine, &mut statistics)?;
        let compiled = Instant::now();
        job.settings.cancellation = Some(run.clone());
        let mut console = Kept { job: &job, recorder: Recorder::new(&input, job.settings.limits.memory) };
        let outcome = interrupt::cancelling(&run, || executable.run(&job, &mut console, &mut statistics));
        let outcome = Outcome { output: console.recorder.into_output(), ..outcome };
        if arguments.stats {
            terminal::report(format_args!("{heading}:"));
            stats::report(
                engine,
                &stats::Times { parse, compile: compiled - started, run: compiled.elapsed() },
                &statistics,
            );
        }
        exit = std::cmp::max_by_key(exit, Verdict::from(&outcome.status).into(), |&exit| exit as u8);
        let column = Column { heading, job, outcome };
        if arguments.json {
            write_json(column)?;
        } else {
            columns.push(column);
        }
        if run.is_requested() {
            break;
        }
    }
    status_line::close();
    if !arguments.json {
        write_table(&columns, arguments.state)?;
        columns.iter().for_each(Column::explain);
    }
    if run.is_requested() {
        interrupt::end();
    }
    Ok(exit)
}

impl Column {
    fn status(&self) -> &'static str {
        if self.outcome.status == Status::Cancelled { "interrupted" } else { self.outcome.status.word() }
    }

    fn explain(&self) {
        if let Some(mut problem) = self.job.explain(&self.outcome.status) {
            problem.message = format!("{} ({})", problem.message, self.heading);
            terminal::report_problem(&problem);
        }
    }
}

fn write_json(column: Column) -> io::Result<()> {
    let Column { job, outcome, .. } = &column;
    let mut object = outcome.to_json(|at| job.source().line_column(at));
    object["status"] = column.status().into();
    object.insert("scope".into(), job.settings.scope.word().into());
    object.insert("pass".into(), job.settings.pass.word().into());
    serde_json::to_writer(Stdout, &object)?;
    Stdout::line("")?;
    // The object has no room for the option that raises a limit.
    if matches!(outcome.status, Status::Limit(_)) {
        column.explain();
    }
    Stdout.flush()
}

/// The rows come in the order in which `run` prints: the output, and then the state.
fn write_table(columns: &[Column], is_whole: bool) -> io::Result<()> {
    const GAP: usize = 3;
    /// A longer cell pushes its neighbour aside, so that it does not widen every row.
    const WIDEST_COLUMN: usize = 60;
    let is_whole = is_whole || !io::stdout().is_terminal();
    let row = |label: &str, cell: &dyn Fn(&Column) -> Option<String>| -> Vec<String> {
        let cells = columns.iter().map(|column| cell(column).unwrap_or_default().replace('\n', "\\n"));
        [label.to_owned()].into_iter().chain(cells).collect()
    };
    let lines = columns.iter().map(|column| column.outcome.output.len()).max().unwrap_or(0);
    let names: BTreeSet<&String> = columns.iter().flat_map(|column| column.outcome.state.keys()).collect();
    let rows = || {
        let output = (0..lines).map(|line| {
            row(if line == 0 { "output" } else { "" }, &|it| it.outcome.output.get(line).cloned())
        });
        let state = names.iter().map(|&name| {
            let shown = |value: &String| if is_whole { value.clone() } else { shortened(value).into_owned() };
            row(&format!("{name} ="), &|it| it.outcome.state.get(name).map(shown))
        });
        [row("", &|it| Some(it.heading.clone()))]
            .into_iter()
            .chain(output)
            .chain(state)
            .chain([row("status", &|it| Some(it.status().into()))])
    };
    let mut widths = vec![0; 1 + columns.len()];
    for cells in rows() {
        widths
            .iter_mut()
            .zip(&cells)
            .for_each(|(width, cell)| *width = cell.width().min(WIDEST_COLUMN).max(*width));
    }
    rows().try_for_each(|cells| {
        let padded = |(cell, width): (&String, &usize)| {
            cell.clone() + &" ".repeat(width.saturating_sub(cell.width()) + GAP)
        };
        Stdout::line(cells.iter().zip(&widths).map(padded).collect::<String>().trim_end())
    })
}

/// Keeps the output for the table, and still warns of an endless loop.
struct Kept<'k> {
    job: &'k Job,
    recorder: Recorder<'k>,
}

impl Console for Kept<'_> {
    fn peek(&mut self) -> InputItem {
        self.recorder.peek()
    }

    fn advance(&mut self) {
        self.recorder.advance();
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        self.recorder.print(line)
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        self.recorder.write(text)
    }

    fn note_endless(&mut self, proof: &Endless) {
        progress::warn(&self.job.warn_of_endless(proof));
    }
}
