mod campaign;
mod report;

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use clap::Args;
use mentre_difftest::{Finding, GeneratorOptions, Tally};
use serde_json::Value;

use self::campaign::Campaign;
use self::report::Report;
use super::exit::{Exit, Failure};
use super::flags::DialectFlag;
use super::options::{self, duration};
use super::streams::interrupt::on_interrupt;
use super::streams::{Stdout, terminal};
use super::testing::{
    Against, Artifacts, BuiltInEngines, ExternalCommand, GeneratorFlags, RunBounds, Spelling, Target,
    counted, shrink,
};

const EXAMPLES: &str = "\
Examples:
  mentre fuzz                                        10,000 programs in all five languages
  mentre fuzz --lang small --pass name --time 60s
  parallel mentre fuzz --count 1000000 --jobs 1 --shard {}/8 ::: 1 2 3 4 5 6 7 8
  mentre fuzz --lang while --against './interpreter {}' --constructs if,while,print --bits 64";

/// With `--keep-going`, so many disagreements are shrunk and so many are saved. The rest are only counted.
const MOST_SHRUNK: u64 = 3;
const MOST_SAVED: u64 = 100;
/// This is more fuel than any generated program is given.
const SHRINKING_FUEL: u64 = 30_000;

/// Compare the engines with the rules on generated programs, and shrink what disagrees
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Programs in the whole campaign, over all shards [default: 10000; with --against, 1000]
    #[arg(long, value_name = "N", value_parser = options::count)]
    count: Option<u64>,
    /// Stop after this time, as in 60s or 2h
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
    _dialect: DialectFlag,
}

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    let Arguments { programs, against, .. } = &arguments;
    let generator = if against.is_asked() {
        programs.options_for_external(against.state, !against.stdin)?
    } else {
        programs.options_for_our_engines()?
    };
    if against.is_asked() && !generator.drawn_switches.is_empty() {
        return Err(Failure::new(
            "another implementation has one dialect: give its switches in place of --with dialects",
        ));
    }
    // Whoever prints the report takes it: this thread at the end, or another on Ctrl-C.
    let report = Arc::new(Mutex::new(Some(Report {
        tally: Tally::default(),
        findings: Vec::new(),
        seed: programs.seed,
        started: Instant::now(),
        languages: (!against.is_asked()).then(|| generator.languages.clone()),
        as_json: arguments.json,
    })));
    let on_signal = Arc::clone(&report);
    on_interrupt(move || drop(lock(&on_signal).take().map(|report| report.print())));

    let ended = arguments.campaign(&generator, &report);
    let Some(report) = lock(&report).take() else {
        loop {
            // The other thread is about to end the process.
            std::thread::park();
        }
    };
    ended?;
    report.print()?;
    let Tally { programs, disagreements, inconclusive, .. } = report.tally;
    Ok(match disagreements {
        1.. => Exit::Finding,
        0 if programs == inconclusive => Exit::Limit,
        0 => Exit::Success,
    })
}

fn lock(report: &Mutex<Option<Report>>) -> MutexGuard<'_, Option<Report>> {
    report.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Arguments {
    fn campaign(&self, generator: &GeneratorOptions, report: &Mutex<Option<Report>>) -> Result<(), Failure> {
        let (seed, shard, started) = (self.programs.seed, self.programs.shard, Instant::now());
        let mut external = self.against.prepare(&self.spelling)?;
        if let Some((external, _)) = &mut external {
            check_setup(external, generator, seed)?;
        }
        let new_target = || -> Box<dyn Target> {
            match &external {
                Some((external, _)) => Box::new(external.clone()),
                None => Box::new(BuiltInEngines::new(self.against.timeout)),
            }
        };
        let count =
            self.count.or(self.time.is_none().then_some(if external.is_some() { 1000 } else { 10_000 }));
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let targets = (0..self.jobs.map_or_else(cores, usize::from)).map(|_| new_target()).collect();
        let mut campaign =
            Campaign::start(targets, generator, seed, shard.numbers(count.unwrap_or(u64::MAX)))?;
        let progress = terminal::progress(count.map(|count| shard.size(count)), "programs");

        let mut disagreements = 0;
        while self.time.is_none_or(|time| started.elapsed() < time)
            && let Some((number, trial)) = campaign.next()
        {
            let trial = trial?;
            lock(report).iter_mut().for_each(|report| report.tally.add(&trial));
            progress.inc(1);
            let Some(finding) = trial.finding else { continue };
            disagreements += 1;
            progress.set_message(counted(disagreements, "disagreement"));
            if !self.keep_going {
                campaign.abandon();
            }
            if disagreements <= MOST_SAVED {
                let shrinker = (disagreements <= MOST_SHRUNK).then(new_target);
                let entry = progress.suspend(|| self.keep(number, finding, generator, shrinker))?;
                lock(report).iter_mut().for_each(|report| report.findings.push(entry.clone()));
            }
        }
        campaign.finish();
        Ok(())
    }

    /// Saves the program as it was generated, and then shrunk if a target is given to try smaller ones on.
    fn keep(
        &self,
        number: u64,
        found: Finding,
        generator: &GeneratorOptions,
        target: Option<Box<dyn Target>>,
    ) -> Result<Value, Failure> {
        let artifacts = Artifacts { folder: &self.out, spelling: &self.spelling };
        let stem = format!("seed{}-{number}", self.programs.seed);
        let mut saved = artifacts.save(&stem, found.clone(), &self.against)?;
        if !self.json {
            let engine = found.comparison.culprit().map_or("", |row| &row.engine);
            writeln!(Stdout, "Program {number} disagrees on {engine}: {}", saved.path().display())?;
            Stdout.flush()?;
        }
        if let Some(mut target) = target {
            let bounds =
                RunBounds { fuel: SHRINKING_FUEL, timeout: self.against.timeout, waits_for_oracle: false };
            let shrunk = shrink(&mut *target, &found, generator, bounds)?;
            saved = artifacts.save(&format!("{stem}-shrunk"), shrunk, &self.against)?;
            if !self.json {
                saved.show()?;
                Stdout.flush()?;
            }
        }
        let mut entry = saved.to_json();
        entry["program"] = number.into();
        Ok(entry)
    }
}

/// A command that fails on the least of programs, and on the first few generated ones too, is not worth a campaign.
fn check_setup(
    external: &mut ExternalCommand,
    generator: &GeneratorOptions,
    seed: u64,
) -> Result<(), Failure> {
    let Some(problem) = external.setup_problem(generator.languages[0])? else { return Ok(()) };
    for number in 1..=2 {
        let finding = external.trial(generator, seed, number)?.finding;
        if !finding.is_some_and(|found| found.comparison.rows.iter().any(|row| row.verdict.is_failure())) {
            return Ok(());
        }
    }
    Err(problem)
}
