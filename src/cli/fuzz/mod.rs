mod campaign;
mod fitting;
mod report;
mod session;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use clap::Args;
use mentre_difftest::Tally;

use self::fitting::{Fitted, fit, generator_for};
use self::report::Report;
use self::session::{Event, Session};
use super::exit::{Exit, Failure};
use super::flags::DialectFlag;
use super::options::{self, duration};
use super::streams::interrupt::{await_end, on_interrupt};
use super::testing::{Against, Class, Examiner, GeneratorFlags, Spelling};

const EXAMPLES: &str = "\
Examples:
  mentre fuzz                                        10,000 programs in all five languages
  mentre fuzz --lang small --pass name --time 60s
  parallel mentre fuzz --count 1000000 --jobs 1 --shard {}/8 ::: 1 2 3 4 5 6 7 8
  mentre fuzz --lang while --against './interpreter {}'          works out its dialect, and tests it
  mentre fuzz --lang while --against 'ann/run {}' --against 'bo/run {}' --csv > marks.csv";

/// Compare the engines with the rules on generated programs, and shrink what disagrees
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Programs in the whole campaign, over all shards [default: 10000; with --against, 1000]
    #[arg(long, value_name = "N", value_parser = options::count)]
    count: Option<u64>,
    /// Stop after this time, as in 60s or 2h; with several --against, for each
    #[arg(long, value_parser = duration)]
    time: Option<Duration>,
    /// Programs tried at once [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Go on after a disagreement
    #[arg(long)]
    keep_going: bool,
    /// The folder for programs that disagree
    #[arg(long, value_name = "DIR", default_value = "findings")]
    out: PathBuf,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    programs: GeneratorFlags,
    #[command(flatten)]
    against: Against,
    #[command(flatten)]
    spelling: Spelling,
    #[command(flatten)]
    dialect: DialectFlag,
}

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    let against = &arguments.against;
    // Whoever prints the report takes it: this thread at the end, or another on Ctrl-C.
    let report = Arc::new(Mutex::new(None::<Report>));
    let on_signal = Arc::clone(&report);
    on_interrupt(move || drop(lock(&on_signal).take().map(|report| report.print())));
    if !against.is_asked() {
        return arguments.test_one(None, &report);
    }
    let (examiners, _folder) = against.commands.prepare(&arguments.spelling, against.shown.printed_as())?;
    if against.makes_table() {
        arguments.test_class(&examiners)
    } else {
        arguments.test_one(examiners.first(), &report)
    }
}

fn lock(report: &Mutex<Option<Report>>) -> MutexGuard<'_, Option<Report>> {
    report.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Arguments {
    fn deadline(&self) -> Option<Instant> {
        self.time.and_then(|time| Instant::now().checked_add(time))
    }

    fn jobs(&self) -> usize {
        self.jobs
            .map_or_else(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get), usize::from)
    }

    fn test_one(&self, examiner: Option<&Examiner>, report: &Mutex<Option<Report>>) -> Result<Exit, Failure> {
        let deadline = self.deadline();
        let (generator, examiner, probed) = match examiner.map(|it| fit(self, it, deadline)).transpose()? {
            Some(Fitted { generator, examiner, probed }) => (generator, Some(examiner), probed),
            None => (self.programs.options_for_our_engines()?, None, None),
        };
        *lock(report) = Some(Report {
            tally: Tally::default(),
            findings: Vec::new(),
            seed: self.programs.seed,
            started: Instant::now(),
            languages: examiner.is_none().then(|| generator.languages.clone()),
            probed,
            as_json: self.json,
        });
        let (out, jobs, narrates) = (&self.out, self.jobs(), !self.json);
        let ended = Session { arguments: self, generator, examiner, out, jobs, deadline, narrates }.run(
            &mut |event| match (event, &mut *lock(report)) {
                (_, None) => {}
                (Event::Tried(trial), Some(report)) => report.tally.add(trial),
                (Event::Saved(number, saved), Some(report)) => {
                    let mut entry = saved.to_json();
                    entry["program"] = number.into();
                    report.findings.push(entry);
                }
            },
        );
        let taken = lock(report).take();
        let Some(report) = taken else { await_end() };
        ended?;
        report.print()?;
        let Tally { programs, disagreements, inconclusive, .. } = report.tally;
        Ok(match disagreements {
            1.. => Exit::Finding,
            0 if programs == inconclusive => Exit::Limit,
            0 => Exit::Success,
        })
    }

    fn test_class(&self, examiners: &[Examiner]) -> Result<Exit, Failure> {
        // A usage error is no implementation's fault.
        generator_for(&self.programs, &examiners[0])?;
        let class = Class { as_json: self.json, as_csv: self.against.csv, jobs: Some(self.jobs()) };
        let jobs = (self.jobs() / examiners.len()).max(1);
        class.examine(examiners, &self.out, |examiner, out, standing| {
            let deadline = self.deadline();
            let Fitted { generator, examiner, probed } = fit(self, examiner, deadline)?;
            standing.probed = probed;
            let mut tally = Tally::default();
            let session = Session {
                arguments: self,
                generator,
                examiner: Some(examiner),
                out,
                jobs,
                deadline,
                narrates: false,
            };
            let ended = session.run(&mut |event| match event {
                Event::Tried(trial) => tally.add(trial),
                Event::Saved(_, saved) => standing.offer_saved(saved),
            });
            (standing.programs, standing.disagreements, standing.inconclusive) =
                (tally.programs, tally.disagreements, tally.inconclusive);
            ended
        })
    }
}
