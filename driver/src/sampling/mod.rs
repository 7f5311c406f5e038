//! Holds an engine against the rules in windows of a run that is too long for them.
//!
//! The engine runs the program four times. The first run counts the rounds (`count`). The second stops at the start and
//! the end of each window, which the rules follow too (`windows`). A window is too short to be skipped, so the third run
//! stops only at the ends (`landmarks`). The last has no fuel, as a user's run has none. All must end alike.

mod count;
mod difference;
mod landmarks;
mod tape;
mod windows;

use std::cell::RefCell;

use dashu_int::IBig;
use mentre_difftest::{Comparison, Difference, Query, Row, Verdict, status_of};
use mentre_outcome::{Cancellation, Offset, Outcome, Semantics, Settings, Statistics, Status};
use mentre_syntax::Source;
use mentre_vm::{Itinerary, Verified};

use self::count::Count;
use self::landmarks::Landmarks;
use self::tape::{Port, Tape};
use self::windows::Windows;
use crate::Engine;
use crate::ending::describe_limit;

#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub windows: u64,
    pub rounds_per_window: u64,
    /// It must be built on the VM.
    pub engine: Engine,
}

/// As with fuel, a call or a jump counts as a round.
#[derive(Clone, Debug)]
pub struct Sampling {
    pub rounds: IBig,
    /// How the engine's run has ended, such as "done".
    pub status: String,
    pub windows: u64,
    pub rounds_checked: u64,
    pub disagreement: Option<Disagreement>,
}

#[derive(Clone, Debug)]
pub struct Disagreement {
    pub difference: Difference,
    /// The rounds before the start and the end of the window. Without one, the engine has disagreed with itself.
    pub window: Option<(IBig, IBig)>,
    /// Says for people in which run it has shown.
    pub circumstances: String,
}

/// Why a run cannot be sampled, as a clause for people.
pub type Unsampled = String;

/// The places are spread by the query's seed. `text` is the program's.
pub fn sample(
    query: Query,
    text: &str,
    plan: Plan,
    statistics: &mut Statistics,
) -> Result<Sampling, Unsampled> {
    crate::on_large_stack(|| Sampler::new(query, text, plan, statistics)?.sample(statistics))
}

/// Samples a run for the tester, on an engine that the seed draws, unless it is shorter than `fewest_rounds`.
pub fn sample_for_tester(
    query: Query,
    text: &str,
    fewest_rounds: u64,
    statistics: &mut Statistics,
) -> Option<Comparison> {
    let mut random = query.rng_for("sampled");
    let engine = [Engine::Auto, Engine::Jit, Engine::Vm][random.usize(..3)];
    let plan = Plan { windows: 6, rounds_per_window: random.u64(100..1000), engine };
    crate::on_large_stack(|| {
        let sampler = Sampler::new(query, text, plan, statistics).ok()?;
        let sampling = (sampler.rounds >= fewest_rounds.into()).then(|| sampler.sample(statistics))?.ok()?;
        let mut comparison = sampling.to_comparison(engine, query.settings.fuel);
        comparison.rows[0].status += ", in sampled windows only";
        Some(comparison)
    })
}

impl Plan {
    pub fn of(windows: u64) -> Self {
        Self { windows, rounds_per_window: 4000, engine: Engine::Auto }
    }
}

impl Sampling {
    pub fn to_comparison(&self, engine: Engine, fuel: Option<u64>) -> Comparison {
        let row = |engine: String, verdict| Row { engine, status: self.status.clone(), verdict };
        let verdict =
            self.disagreement.as_ref().map_or(Verdict::Agrees, |it| Verdict::Differs(it.difference.clone()));
        let rows =
            vec![row("ref (natural)".into(), Verdict::Agrees), row(format!("{engine} (sampled)"), verdict)];
        Comparison { rows, fuel }
    }
}

/// What all runs of one program share.
struct Subject<'s> {
    query: Query<'s>,
    source: Source,
    plan: Plan,
    bytecode: Verified,
}

/// A program whose rounds have been counted.
struct Sampler<'s> {
    subject: Subject<'s>,
    rounds: IBig,
    ending: Ending<'s>,
}

struct Ending<'s> {
    outcome: Outcome,
    tape: Tape<'s>,
}

impl<'s> Sampler<'s> {
    fn new(query: Query<'s>, text: &str, plan: Plan, statistics: &mut Statistics) -> Result<Self, Unsampled> {
        if query.program.makes_choices() {
            return Err("it has `or` or `par`, so the rules allow more than one run".into());
        }
        let fuelled = Settings { fuel: Some(0), ..query.settings.clone() };
        let options = mentre_compiler::Options { for_sampling: true, ..Default::default() };
        let bytecode = mentre_compiler::compile(query.program, &fuelled, &options, statistics);
        let subject = Subject { query, source: Source::new("", text), plan, bytecode };

        let (mut settings, mut tape) = (query.settings.clone(), Tape::new(query.input));
        if settings.fuel.is_none() && settings.cancellation.is_none() {
            tape.when_endless = Some(settings.cancellation.insert(Cancellation::default()).clone());
        }
        let (tape, mut count) = (RefCell::new(tape), Count::within(settings.fuel));
        let outcome = subject.run(&subject.bytecode, &settings, &tape, Some(&mut count), statistics);
        let tape = tape.into_inner();
        const BOUND: &str = "--fuel N samples its first N rounds";
        match (&outcome.status, tape.endless_at) {
            (Status::OutOfFuel | Status::Cancelled, Some(at)) if settings.fuel.is_none() => {
                Err(format!("the loop at {} never ends; {BOUND}", subject.place(at)))
            }
            (Status::OutOfFuel, _) if settings.fuel.is_none() => {
                Err(format!("it had not ended after 2^{} rounds; {BOUND}", count::LONGEST_LEG_BITS))
            }
            _ => {
                subject.admit(&outcome)?;
                Ok(Self { subject, rounds: count.rounds, ending: Ending { outcome, tape } })
            }
        }
    }

    fn sample(&self, statistics: &mut Statistics) -> Result<Sampling, Unsampled> {
        let (Subject { query, plan, .. }, subject) = (&self.subject, &self.subject);
        let mut sampling = match u64::try_from(&self.rounds) {
            Ok(rounds) if rounds <= plan.windows.saturating_mul(plan.rounds_per_window) => {
                self.follow_whole(rounds)?
            }
            _ => self.follow_windows(statistics)?,
        };
        if sampling.disagreement.is_none() && query.settings.fuel.is_none() {
            let bytecode =
                mentre_compiler::compile(query.program, query.settings, &Default::default(), statistics);
            let tape = RefCell::new(Tape::new(query.input));
            let outcome = subject.run(&bytecode, query.settings, &tape, None, statistics);
            sampling.disagreement =
                self.against_count(outcome, tape.into_inner(), "that counted no rounds")?;
        }
        Ok(sampling)
    }

    /// A run that is no longer than its windows together is one window.
    fn follow_whole(&self, rounds: u64) -> Result<Sampling, Unsampled> {
        let query = self.subject.query;
        let settings = Settings { fuel: Some(rounds), ..query.settings.clone() };
        let tape = RefCell::new(Tape::new(query.input));
        let outcome = mentre_semantics_ref::run(
            query.program,
            &settings,
            Semantics::Natural,
            &mut Port(&tape),
            &mut Statistics::default(),
        );
        self.subject.admit(&outcome)?;
        let expected = Ending { outcome, tape: tape.into_inner() };
        let disagreement = self.subject.in_endings(&expected, &self.ending).map(|difference| Disagreement {
            difference,
            window: Some((IBig::ZERO, rounds.into())),
            circumstances: "The rules followed the whole run.".into(),
        });
        Ok(self.result(1, rounds, disagreement))
    }

    fn follow_windows(&self, statistics: &mut Statistics) -> Result<Sampling, Unsampled> {
        let (Subject { query, bytecode, .. }, subject) = (&self.subject, &self.subject);
        if !bytecode.bytecode().sites.has_head() {
            return Err("it has no loop at whose head it could be stopped".into());
        }
        // With fuel, the watcher takes the length of a leg for the rounds that are to come, which it is.
        let settings = &Settings { fuel: Some(0), ..query.settings.clone() };
        let tape = RefCell::new(Tape::new(query.input));
        let mut windows = Windows::new(subject, &self.rounds, &tape);
        let outcome = subject.run(bytecode, settings, &tape, Some(&mut windows), statistics);
        let ending = Ending { outcome, tape: tape.borrow().clone() };
        let checked = windows.conclude(&ending)?;
        let result = |disagreement| self.result(checked.windows, checked.rounds, disagreement);
        if checked.disagreement.is_some() {
            return Ok(result(checked.disagreement.clone()));
        }

        let tape = RefCell::new(Tape::new(query.input));
        let mut landmarks = Landmarks::new(subject, &self.rounds, &checked.landmarks, &tape);
        let outcome = subject.run(bytecode, settings, &tape, Some(&mut landmarks), statistics);
        let mut disagreement = landmarks.disagreement;
        if disagreement.is_none() {
            disagreement = self.against_count(ending.outcome, ending.tape, "that stopped for each window")?;
        }
        if disagreement.is_none() {
            disagreement = self.against_count(outcome, tape.take(), "that stopped after each window")?;
        }
        Ok(result(disagreement))
    }

    /// Holds the end of a run against that of the first.
    fn against_count(
        &self,
        outcome: Outcome,
        tape: Tape,
        which: &str,
    ) -> Result<Option<Disagreement>, Unsampled> {
        self.subject.admit_resources(&outcome)?;
        Ok(self.subject.in_endings(&self.ending, &Ending { outcome, tape }).map(|difference| Disagreement {
            difference,
            window: None,
            circumstances: format!(
                "The first run only counted the rounds, and the other is the one {which}."
            ),
        }))
    }

    fn result(&self, windows: u64, rounds_checked: u64, disagreement: Option<Disagreement>) -> Sampling {
        let (rounds, status) = (self.rounds.clone(), status_of(&self.ending.outcome));
        Sampling { rounds, status, windows, rounds_checked, disagreement }
    }
}

impl Subject<'_> {
    fn run(
        &self,
        bytecode: &Verified,
        settings: &Settings,
        tape: &RefCell<Tape>,
        itinerary: Option<&mut (dyn Itinerary + '_)>,
        statistics: &mut Statistics,
    ) -> Outcome {
        let console = &mut Port(tape);
        #[cfg(feature = "jit")]
        if self.plan.engine != Engine::Vm && Engine::Jit.is_available() {
            use mentre_jit::Tiering;
            let tiering =
                if self.plan.engine == Engine::Jit { Tiering::Counted(0) } else { Tiering::Adaptive };
            let options = mentre_jit::Options::usual(tiering);
            return mentre_jit::run_with_stops(bytecode, settings, options, console, itinerary, statistics);
        }
        mentre_vm::run_with_stops(bytecode, settings, console, itinerary, statistics)
    }

    /// Refuses a run that has been cut short.
    fn admit(&self, outcome: &Outcome) -> Result<(), Unsampled> {
        match outcome.status {
            Status::Limit(limit) => Err(describe_limit(limit, &self.query.settings.limits)),
            Status::Cancelled | Status::OutputClosed => Err("it was cancelled".into()),
            Status::Done | Status::Stuck(_) | Status::OutOfFuel => Ok(()),
        }
    }

    /// The other limits are part of the meaning, so a run that alone exceeds one of those is wrong.
    fn admit_resources(&self, outcome: &Outcome) -> Result<(), Unsampled> {
        let is_cut =
            matches!(outcome.status, Status::Limit(mentre_outcome::Limit::Memory) | Status::Cancelled);
        if is_cut { self.admit(outcome) } else { Ok(()) }
    }

    fn place(&self, at: Offset) -> String {
        let (line, column) = self.source.line_column(at);
        format!("line {line}, column {column}")
    }
}

#[cfg(test)]
mod tests;
