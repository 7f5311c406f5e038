//! One campaign against one subject, from its first program to its saved findings.

use std::io::Write;
use std::path::Path;
use std::time::Instant;

use mentre_difftest::{GeneratorOptions, Trial};

use super::Arguments;
use super::campaign::{Campaign, Worker};
use crate::cli::exit::Failure;
use crate::cli::streams::{Stdout, terminal};
use crate::cli::testing::{Artifacts, BuiltInEngines, Evidence, Examiner, RunBounds, Saved, counted, shrink};

/// With `--keep-going`, so many disagreements are shrunk and so many are saved. The rest are only counted.
const MOST_SHRUNK: u64 = 3;
const MOST_SAVED: u64 = 100;
/// This is more fuel than any generated program is given.
const SHRINKING_FUEL: u64 = 30_000;

pub struct Session<'s> {
    pub arguments: &'s Arguments,
    pub generator: GeneratorOptions,
    /// Without one, our own engines are tested.
    pub examiner: Option<Examiner>,
    pub out: &'s Path,
    pub jobs: usize,
    pub deadline: Option<Instant>,
    /// Whether findings are printed as they come.
    pub narrates: bool,
}

pub enum Event<'e> {
    Tried(&'e Trial),
    /// The finding of the program with this number.
    Saved(u64, &'e Saved),
}

impl Session<'_> {
    pub fn run(&self, note: &mut dyn FnMut(Event<'_>)) -> Result<(), Failure> {
        let Arguments { count, time, keep_going, programs, .. } = self.arguments;
        let count = count.or(time.is_none().then_some(if self.examiner.is_some() { 1000 } else { 10_000 }));
        let workers = (0..self.jobs).map(|_| self.worker()).collect();
        let mut campaign = Campaign::start(workers, programs.shard.numbers(count.unwrap_or(u64::MAX)))?;
        let progress = terminal::progress(count.map(|count| programs.shard.size(count)), "programs");

        let mut disagreements = 0;
        while self.deadline.is_none_or(|deadline| Instant::now() < deadline)
            && let Some((number, tried)) = campaign.next()
        {
            let (trial, evidence) = tried?;
            note(Event::Tried(&trial));
            progress.inc(1);
            let Some(evidence) = evidence else { continue };
            disagreements += 1;
            progress.set_message(counted(disagreements, "disagreement"));
            if !keep_going {
                campaign.abandon();
            }
            if disagreements <= MOST_SAVED {
                let saved = progress.suspend(|| self.keep(number, evidence, disagreements <= MOST_SHRUNK))?;
                note(Event::Saved(number, &saved));
            }
        }
        campaign.finish();
        Ok(())
    }

    fn worker(&self) -> Worker {
        let (generator, seed) = (self.generator.clone(), self.arguments.programs.seed);
        if let Some(examiner) = self.examiner.clone() {
            return Box::new(move |number| examiner.trial(&generator, seed, number));
        }
        let mut engines = BuiltInEngines::new(self.arguments.against.commands.timeout);
        Box::new(move |number| {
            let trial = engines.trial(&generator, seed, number)?;
            let evidence = trial.finding.clone().map(Evidence::from);
            Ok((trial, evidence))
        })
    }

    /// Saves the program as it was generated, and then shrunk.
    fn keep(&self, number: u64, found: Evidence, is_shown: bool) -> Result<Saved, Failure> {
        let stem = format!("seed{}-{number}", self.arguments.programs.seed);
        let mut saved = Artifacts::save(self.out, &stem, found.clone())?;
        if self.narrates {
            let engine = found.culprit().map_or("", |row| &row.engine);
            writeln!(Stdout, "Program {number} disagrees on {engine}: {}", saved.path.display())?;
            Stdout.flush()?;
        }
        if is_shown && !found.is_flaky() {
            saved = Artifacts::save(self.out, &format!("{stem}-shrunk"), self.shrunk(found)?)?;
        }
        if is_shown && self.narrates {
            saved.show()?;
            Stdout.flush()?;
        }
        Ok(saved)
    }

    fn shrunk(&self, found: Evidence) -> Result<Evidence, Failure> {
        if let Some(examiner) = &self.examiner {
            return examiner.shrunk(found, &self.generator, SHRINKING_FUEL, self.deadline);
        }
        let timeout = self.arguments.against.commands.timeout;
        let bounds = RunBounds { fuel: SHRINKING_FUEL, timeout, waits_for_oracle: false };
        shrink(&mut BuiltInEngines::new(timeout), &found.finding, &self.generator, bounds, self.deadline)
            .map(Evidence::from)
    }
}
