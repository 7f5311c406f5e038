//! Several implementations at once: a row for each, as text, CSV or JSON.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use mentre::on_large_stack;
use serde_json::{Value, json};

use super::{Evidence, Examiner, Probed, Saved, describe_verdict, printable};
use crate::cli::exit::{Exit, Failure};
use crate::cli::streams::interrupt::{await_end, on_interrupt};
use crate::cli::streams::{Stdout, terminal};

const COLUMNS: [&str; 9] = [
    "implementation",
    "verdict",
    "programs",
    "disagreements",
    "inconclusive",
    "program",
    "detail",
    "file",
    "departures",
];

/// How one implementation has done.
#[derive(Default)]
pub struct Standing {
    pub programs: u64,
    pub disagreements: u64,
    pub inconclusive: u64,
    /// Its smallest failing program, and where that is saved.
    smallest: Option<(Evidence, String, Value)>,
    pub probed: Option<Probed>,
    /// What has kept it from being tested.
    problem: Option<String>,
}

impl Standing {
    /// Keeps a failing program if it is the smallest so far. One that fails every time is worth more.
    pub fn offer(&mut self, evidence: &Evidence, file: &str, json: Value) {
        let size = |it: &Evidence| (it.is_flaky(), it.program().len());
        if self.smallest.as_ref().is_none_or(|(known, ..)| size(evidence) < size(known)) {
            self.smallest = Some((evidence.clone(), file.into(), json));
        }
    }

    pub fn offer_saved(&mut self, saved: &Saved) {
        self.offer(&saved.evidence, &saved.path.display().to_string(), saved.to_json());
    }

    fn verdict(&self) -> (&'static str, Exit) {
        match self.smallest.as_ref().and_then(|(evidence, ..)| evidence.fault()) {
            Some(fault) => (fault, Exit::Finding),
            None if self.problem.is_some() => ("set-up problem", Exit::Error),
            None if self.programs == self.inconclusive => ("not compared", Exit::Limit),
            None => ("pass", Exit::Success),
        }
    }

    fn cells(&self, command: &str) -> [String; 9] {
        let smallest = self.smallest.as_ref();
        let detail = smallest.and_then(|(evidence, ..)| evidence.culprit()).map(describe_verdict);
        let departures =
            self.probed.iter().flat_map(|probed| &probed.departures).map(|it| it.meaning.as_str());
        [
            command.into(),
            self.verdict().0.into(),
            self.programs.to_string(),
            self.disagreements.to_string(),
            self.inconclusive.to_string(),
            smallest.map(|(evidence, ..)| evidence.program().trim_end().into()).unwrap_or_default(),
            detail.or(self.problem.clone()).unwrap_or_default(),
            smallest.map(|(_, file, _)| file.clone()).unwrap_or_default(),
            departures.collect::<Vec<_>>().join("; "),
        ]
    }

    fn to_json(&self, command: &str) -> Value {
        json!({
            "implementation": command, "verdict": self.verdict().0, "programs": self.programs,
            "disagreements": self.disagreements, "inconclusive": self.inconclusive,
            "smallest": self.smallest.as_ref().map(|(.., json)| json), "problem": self.problem,
            "departures": self.probed.as_ref().map(Probed::departures_to_json),
        })
    }
}

#[derive(Clone, Copy)]
pub struct Class {
    pub as_json: bool,
    pub as_csv: bool,
    /// How many implementations are tried at once. The default is one for each core.
    pub jobs: Option<usize>,
}

/// Each command, with its standing once that is known.
type Rows = Vec<(String, Option<Standing>)>;

impl Class {
    /// Has `examine` fill in the standing of each implementation, and prints the table. Each has a folder of its
    /// own under `out`. Ctrl-C prints the rows that are complete.
    pub fn examine(
        self,
        examiners: &[Examiner],
        out: &Path,
        examine: impl Fn(&Examiner, &Path, &mut Standing) -> Result<(), Failure> + Sync,
    ) -> Result<Exit, Failure> {
        let rows: Rows = examiners.iter().map(|it| (it.command().into(), None)).collect();
        let rows = Arc::new(Mutex::new(Some(rows)));
        let take = |rows: &Mutex<Option<Rows>>| rows.lock().unwrap_or_else(PoisonError::into_inner).take();
        let on_signal = Arc::clone(&rows);
        on_interrupt(move || drop(take(&on_signal).map(|rows| self.print(&rows))));

        let (next, progress) =
            (AtomicUsize::new(0), terminal::progress(Some(examiners.len() as u64), "implementations"));
        let work = || {
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(examiner) = examiners.get(index) else { break };
                let mut standing = Standing::default();
                if let Err(failure) = examine(examiner, &folder_of(out, examiner.command()), &mut standing) {
                    standing.problem = Some(failure.message());
                }
                if let Some(rows) = &mut *rows.lock().unwrap_or_else(PoisonError::into_inner) {
                    rows[index].1 = Some(standing);
                }
                progress.inc(1);
            }
        };
        let jobs =
            self.jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get));
        terminal::without_progress(|| {
            std::thread::scope(|scope| {
                // Where the system refuses a thread, the others do its share.
                for _ in 1..jobs.min(examiners.len()) {
                    let _ = std::thread::Builder::new().spawn_scoped(scope, || on_large_stack(work));
                }
                on_large_stack(work);
            })
        });
        drop(progress);
        let Some(rows) = take(&rows) else { await_end() };
        self.print(&rows)?;
        let exits: Vec<_> =
            rows.iter().filter_map(|(_, standing)| Some(standing.as_ref()?.verdict().1)).collect();
        Ok([Exit::Finding, Exit::Error, Exit::Limit]
            .into_iter()
            .find(|exit| exits.contains(exit))
            .unwrap_or(Exit::Success))
    }

    fn print(self, rows: &Rows) -> io::Result<()> {
        let rows: Vec<_> = rows
            .iter()
            .filter_map(|(command, standing)| Some((command.as_str(), standing.as_ref()?)))
            .collect();
        if self.as_json {
            let listed: Vec<_> = rows.iter().map(|(command, standing)| standing.to_json(command)).collect();
            let sum =
                |count: fn(&Standing) -> u64| rows.iter().map(|(_, standing)| count(standing)).sum::<u64>();
            let object = json!({
                "programs": sum(|it| it.programs), "disagreements": sum(|it| it.disagreements),
                "inconclusive": sum(|it| it.inconclusive), "implementations": listed,
            });
            Stdout::line(&object.to_string())
        } else if self.as_csv {
            let mut table = csv::Writer::from_writer(Vec::new());
            table.write_record(COLUMNS)?;
            for (command, standing) in rows {
                table.write_record(standing.cells(command).map(as_text))?;
            }
            Stdout.write_all(&table.into_inner().map_err(csv::IntoInnerError::into_error)?)
        } else {
            print_text(&rows)
        }
    }
}

fn print_text(rows: &[(&str, &Standing)]) -> io::Result<()> {
    for &(command, standing) in rows {
        let departures = standing.probed.as_ref().filter(|probed| !probed.departures.is_empty());
        if standing.smallest.is_none() && standing.problem.is_none() && departures.is_none() {
            continue;
        }
        writeln!(Stdout, "== {}", printable(command, 0, 200))?;
        if let Some((evidence, file, _)) = &standing.smallest {
            writeln!(Stdout, "{file}: {}", evidence.summary().trim_end())?;
        }
        if let Some(problem) = &standing.problem {
            writeln!(Stdout, "{problem}")?;
        }
        if let Some(probed) = departures {
            write!(Stdout, "Its dialect departs from the books:\n{}", probed.list())?;
        }
        writeln!(Stdout)?;
    }
    let mut table = vec![
        ["implementation", "verdict", "programs", "departures", "smallest failing program"].map(String::from),
    ];
    for &(command, standing) in rows {
        let [_, verdict, programs, _, _, program, ..] = standing.cells(command);
        let program = program.split_whitespace().collect::<Vec<_>>().join(" ");
        let departures =
            standing.probed.as_ref().map_or("-".into(), |probed| probed.departures.len().to_string());
        let program = if program.is_empty() { program } else { printable(&program, 0, 70) };
        table.push([printable(command, 0, 200), verdict, programs, departures, program]);
    }
    let [names, verdicts] =
        [0, 1].map(|column| table.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    for [name, verdict, programs, departures, program] in table {
        let line = format!("{name:names$}  {verdict:verdicts$}  {programs:>8}  {departures:>10}  {program}");
        writeln!(Stdout, "{}", line.trim_end())?;
    }
    Ok(())
}

/// A spreadsheet would take some cells for formulas, and these come from students.
fn as_text(cell: String) -> String {
    if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{cell}") } else { cell }
}

/// The folder is named after the end of the command, where a student's name usually is.
fn folder_of(out: &Path, command: &str) -> PathBuf {
    let words: Vec<_> =
        command.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let name = words.join("-");
    out.join(name[name.ceil_char_boundary(name.len().saturating_sub(80))..].trim_start_matches('-'))
}
