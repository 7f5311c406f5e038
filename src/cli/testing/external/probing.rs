//! Running the probes of a dialect on a command, and telling what they have found.

use std::time::{Duration, Instant};

use mentre_difftest::{Case, Departure, Obstacle, Premises, PrintedAs, Profile, probe};
use mentre_outcome::Language;
use serde_json::{Value, json};

use super::Examiner;
use super::examiner::SPARE_OUTPUT;
use super::implementation::{Ending, Task};
use crate::cli::exit::Failure;
use crate::cli::streams::terminal;
use crate::cli::testing::printable;

/// Some parsers loop on what they do not know, but no search should spend more than so many time-outs on that.
const MOST_TIME_OUTS: u32 = 12;

/// The departures that a campaign allows for.
#[derive(Clone)]
pub struct Probed {
    pub departures: Vec<Departure>,
}

/// No probe has had a right answer.
pub struct Unprobed {
    pub failure: Failure,
    /// It has printed something that is neither a complaint nor an echo.
    pub has_answered: bool,
}

/// How the runs of one search have gone.
#[derive(Default)]
struct Record {
    /// The longest run that has ended by itself.
    slowest: Option<Duration>,
    hung_for: Duration,
    /// A run has ended with status 0, and has been taken as refused for its words.
    has_complained: bool,
    /// Once this is set no more is run.
    stop: Option<Stop>,
}

enum Stop {
    Failure(Failure),
    Hangs,
    Late,
}

impl Examiner {
    pub fn probe(
        &self,
        needs_loops: bool,
        has_modes: bool,
        deadline: Option<Instant>,
    ) -> Result<Result<Profile, Unprobed>, Failure> {
        let premises = Premises {
            notation: self.spelling.0.clone(),
            printed_as: self.printed_as,
            needs_loops,
            has_modes,
        };
        let (mut record, progress) = (Record::default(), terminal::progress(None, "probes of the dialect"));
        let search = |record: &mut Record, heeds_words| {
            probe(&premises, &mut |text, input| {
                progress.inc(1);
                self.answer(text, input, heeds_words, deadline, record)
            })
        };
        // A parser that recovers from an error may compute the right result, so its words count. But those may
        // also be part of every answer, as in "0 errors".
        let mut found = search(&mut record, true);
        if found == Err(Obstacle::NoValue) && record.has_complained {
            found = search(&mut record, false);
        }
        match (record.stop, found) {
            (Some(Stop::Failure(failure)), _) => Err(failure),
            (Some(Stop::Late), _) => Err(Failure::new(
                "the --time was up before the dialect had been worked out; give more, or a --dialect file",
            )),
            (Some(Stop::Hangs), _) => Err(Failure::new(format!(
                "set-up problem: `{}` hangs on the shortest programs. Check the command, or give a longer --timeout",
                self.command()
            ))),
            (None, Ok(profile)) => Ok(Ok(profile)),
            (None, Err(Obstacle::NoLoop(text))) => {
                let task = Task {
                    language: Language::While,
                    text: &text,
                    input: "\n",
                    most_bytes: SPARE_OUTPUT,
                    time: self.timeout,
                };
                Err(Failure::new(format!(
                    "set-up problem: `{}` computes, but runs no loop in any spelling that was tried. Give its spelling, \
                     or --without while. One try was:\n{text}{}",
                    self.command(),
                    self.implementation.run(task)?.words().trim_end()
                )))
            }
            (None, Err(Obstacle::NoValue)) => {
                let text = if self.printed_as == PrintedAs::State { "x := 1" } else { "x := 1; print x" };
                let case = Case { text: text.into(), ..Case::least(Language::While) };
                let evidence = self.examine_once(&case, 1, self.timeout)?;
                let failure = self.problem(
                    &format!("shows no value in any spelling that was tried, as on `{text}`"),
                    &evidence,
                );
                Ok(Err(Unprobed { failure, has_answered: evidence.has_answer() }))
            }
        }
    }

    fn answer(
        &self,
        text: &str,
        input: &str,
        heeds_words: bool,
        deadline: Option<Instant>,
        record: &mut Record,
    ) -> Option<String> {
        if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            record.stop.get_or_insert(Stop::Late);
        }
        if record.stop.is_some() || (!self.takes_input() && !input.trim().is_empty()) {
            return None;
        }
        // A probe has a few rounds at most, so it needs little longer than the others have taken.
        let time =
            record.slowest.map_or(self.timeout, |slowest| self.timeout.min(self.timeout / 5 + 10 * slowest));
        let started = Instant::now();
        let run = self.implementation.run(Task {
            language: Language::While,
            text,
            input,
            most_bytes: SPARE_OUTPUT,
            time,
        });
        let run = run.map_err(|failure| record.stop = Some(Stop::Failure(failure))).ok()?;
        if run.ending == Ending::Hung {
            record.hung_for += time;
            if record.hung_for
                >= self.timeout.saturating_mul(if record.slowest.is_some() { MOST_TIME_OUTS } else { 2 })
            {
                record.stop = Some(Stop::Hangs);
            }
            return None;
        }
        record.slowest = record.slowest.max(Some(started.elapsed()));
        let has_complained = run.ending == Ending::Succeeded && heeds_words && run.complains();
        record.has_complained |= has_complained;
        (run.ending == Ending::Succeeded && !has_complained).then_some(run.stdout)
    }
}

impl Probed {
    /// A line for each departure, with the option that allows for it.
    pub fn list(&self) -> String {
        let option = |it: &Departure| match it.key {
            "constructs" | "operators" | "names" => format!("--{} …", it.key),
            _ => printable(&it.option(), 0, 60),
        };
        let width = self.departures.iter().map(|it| option(it).chars().count()).max().unwrap_or(0);
        self.departures.iter().map(|it| format!("  {:width$}  {}\n", option(it), it.meaning)).collect()
    }

    pub fn departures_to_json(&self) -> Value {
        self.departures.iter().map(|it| json!({"option": it.option(), "meaning": it.meaning})).collect()
    }
}
