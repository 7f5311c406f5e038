//! One program of a campaign, from its number to its verdict.

use std::borrow::Cow;

use bumpalo::Bump;
use fastrand::Rng;
use mentre_outcome::{InputItem, Limit, Statistics, Topic, split_input};
use mentre_syntax::tree::Program;
use serde::{Deserialize, Serialize};

use crate::astronomic::NOT_SKIPPED;
use crate::case::Case;
use crate::comparison::{Comparison, Finding, Row, Verdict};
use crate::difference::{Difference, status_of};
use crate::engine::{Answer, Engine, Query};
use crate::generate::generate;
use crate::generator_options::GeneratorOptions;
use crate::harness::Harness;
use crate::judgement::Cutoff;
use crate::mutable_case::MutableCase;

/// How many programs may be drawn for one number before the options count as impossible.
const ATTEMPTS: u64 = 500;
/// How many of the first programs for another implementation are picked for being short.
const SHORT_PROGRAMS: u64 = 20;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Trial {
    pub language: String,
    /// How the oracle's run ended, such as "done", "stuck: abort", "choices".
    pub outcome: String,
    /// The limits that the oracle exceeded in its runs.
    pub limits: Vec<String>,
    pub is_inconclusive: bool,
    pub finding: Option<Finding>,
    pub runs: u64,
    /// The topic, the name and the count of each event.
    pub counts: Vec<(String, String, u64)>,
}

impl GeneratorOptions {
    /// The first program for this number that the options admit. Only for restrictions is `oracle` run.
    pub fn program(&self, seed: u64, number: u64, oracle: &dyn Engine) -> Option<MutableCase> {
        self.programs(seed, number, oracle).next()
    }

    fn programs(&self, seed: u64, number: u64, oracle: &dyn Engine) -> impl Iterator<Item = MutableCase> {
        // Each step of shrinking starts the other implementation anew, so its first programs are short ones.
        let candidates = if self.must_end_normally && number <= SHORT_PROGRAMS { 8 } else { 1 };
        let drawn = (0..ATTEMPTS).filter_map(move |attempt| {
            let drawn = (1..=candidates)
                .map(|candidate| generate(self, stream(seed, number, attempt * candidates + candidate)));
            drawn.min_by_key(|mutable| mutable.body.nodes().count())
        });
        let admitted = drawn.filter(|mutable| self.admits(mutable, oracle, 0));
        // The names have a stream of their own, so that a seed stands for the same programs under any names.
        admitted.filter_map(move |mutable| {
            mutable.with_drawn_names(&self.names, &mut stream(seed, number, u64::MAX))
        })
    }
}

/// A stream of its own for each program, so that no program depends on those before it.
fn stream(seed: u64, number: u64, purpose: u64) -> Rng {
    let mixed = [number, purpose].into_iter().fold(seed, |state, word| Rng::with_seed(state).u64(..) ^ word);
    Rng::with_seed(Rng::with_seed(mixed).u64(..))
}

impl Harness<'_> {
    /// The first program for this number that stays within the generator's limits, with the oracle's answer. It has
    /// fuel only if it needs that to end. Unless it must end normally, it now and then has a tight limit of its own.
    pub fn generate(&mut self, options: &GeneratorOptions, seed: u64, number: u64) -> Option<(Case, Answer)> {
        let matrix = self.matrix;
        options.programs(seed, number, &*matrix.oracle).find_map(|mutable| {
            let (arena, mut case) = (Bump::new(), mutable.to_case());
            let (program, input) = (case.parse(&arena).ok()?, split_input(&case.input));
            if self.outlasts_oracle(Query { program: &program, settings: &case.settings, input: &input }) {
                return None;
            }
            let mut expected = self.settle_fuel(&program, &input, &mut case);
            if expected.cutoff().is_some() {
                return None;
            }
            // What a search lists before it exceeds a limit is not fixed, so it would make no expectation.
            let query = Query { program: &program, settings: &case.settings, input: &input };
            if !options.must_end_normally
                && !program.makes_choices()
                && let Some(limits) = self.tight_limits(query, &mut stream(seed, number, 0))
            {
                case.settings.limits = limits;
                expected = self.expect(Query { program: &program, settings: &case.settings, input: &input });
            }
            case.drop_generated_limit(Limit::IntegerSize);
            case.drop_generated_limit(Limit::CallDepth);
            Some((case, expected))
        })
    }

    /// Takes away a generated case's fuel if it can do without.
    fn settle_fuel(&mut self, program: &Program<'_>, input: &[InputItem], case: &mut Case) -> Answer {
        let fuel_bound = case.settings.fuel.take().unwrap_or_default();
        let (expected, fuel) =
            self.expect_within(Query { program, settings: &case.settings, input }, fuel_bound);
        case.settings.fuel = fuel;
        if program.makes_choices() && expected.cutoff().is_some() {
            // There are too many states, or no end of them. Few are within reach of a little fuel.
            case.settings.fuel = Some(3);
            return self.expect(Query { program, settings: &case.settings, input });
        }
        expected
    }

    /// Runs a program up to three times: as it is, with fuel, and under a tight limit. Engines make other code for each.
    pub fn trial(&mut self, mutable: &MutableCase, seed: u64, number: u64) -> Trial {
        self.statistics = Statistics::default();
        let (arena, mut case) = (Bump::new(), mutable.to_case());
        let program = match read_back(mutable, &case, &arena) {
            Ok(program) => program,
            Err(difference) => return Trial::misread(case, difference),
        };
        let (mut rng, input) = (stream(seed, number, 0), split_input(&case.input));
        let is_shortened = self.shorten_unskipped(&program, &input, &mut case);
        if let Some(trial) = self.astronomic_trial(&program, &input, &mut case, &mut rng) {
            return trial;
        }
        let fuel_bound = case.settings.fuel.unwrap_or_default();
        let expected = self.settle_fuel(&program, &input, &mut case);
        let mut trial =
            if is_shortened { Trial::new(&case, NOT_SKIPPED) } else { Trial::of(&case, &expected) };
        let mut try_case = |harness: &mut Self, rng: &mut Rng, case: &Case, known: Option<&Answer>| {
            // Engines draw their inner bounds from this seed. It is saved with a finding, and no oracle reads it.
            let mut case = case.clone();
            case.settings.seed = rng.u64(..1_000_000);
            let query = Query { program: &program, settings: &case.settings, input: &input };
            let expected = known.map_or_else(|| Cow::Owned(harness.expect(query)), Cow::Borrowed);
            let engines = harness.matrix.draw(&program, rng);
            trial.record(&case, harness.check(query, &case.text, &expected, &engines, fuel_bound));
            if let Some(Cutoff::Limit(limit)) = expected.cutoff() {
                trial.limits.push(limit.word().into());
            }
            trial.finding.is_none()
        };

        let mut agrees = try_case(self, &mut rng, &case, Some(&expected));
        if agrees && case.settings.fuel.is_none() {
            let query = Query { program: &program, settings: &case.settings, input: &input };
            let scarce = self.scarce_fuel(query, fuel_bound, &mut rng);
            let mut fuelled = case.clone();
            fuelled.settings.fuel = Some(scarce.unwrap_or(fuel_bound));
            agrees = try_case(self, &mut rng, &fuelled, scarce.is_none().then_some(&expected));
        }
        let query = Query { program: &program, settings: &case.settings, input: &input };
        if agrees
            && expected.cutoff().is_none()
            && let Some(limits) = self.tight_limits(query, &mut rng)
        {
            case.settings.limits = limits;
            if !program.makes_choices() && rng.u32(..3) == 0 {
                // The fuel and the limit race to end the run.
                let query = Query { program: &program, settings: &case.settings, input: &input };
                case.settings.fuel = Some(self.barely_enough_fuel(query, fuel_bound, &mut rng));
            }
            try_case(self, &mut rng, &case, None);
        }
        self.with_counts(trial)
    }

    pub(crate) fn with_counts(&self, trial: Trial) -> Trial {
        let counts = self.statistics.counts.iter();
        let named =
            |(&(topic, name), &count): (&(Topic, &str), &u64)| (topic.word().into(), name.into(), count);
        Trial { counts: counts.map(named).collect(), ..trial }
    }
}

/// All engines share the parser, so only this can show a fault in it.
fn read_back<'a>(mutable: &MutableCase, case: &Case, arena: &'a Bump) -> Result<Program<'a>, Difference> {
    let misread = |found: &str| Difference::new("the text, read back", "the tree that was printed", found);
    let program = case.parse(arena).map_err(|error| misread(&error.message))?;
    let written = if case.settings.dialect.local_variables {
        case.parse_as_written(arena).map_err(|error| misread(&error.message))?
    } else {
        program
    };
    let is_same = mentre_syntax::same_tree(&written, &mutable.body.to_program(mutable.language, arena));
    if is_same { Ok(program) } else { Err(misread("another tree")) }
}

impl Trial {
    pub const PARSER: &str = "parser";

    pub fn new(case: &Case, outcome: impl Into<String>) -> Self {
        let (language, outcome) = (case.language.word().into(), outcome.into());
        Self {
            language,
            outcome,
            limits: Vec::new(),
            is_inconclusive: false,
            finding: None,
            runs: 0,
            counts: Vec::new(),
        }
    }

    pub fn of(case: &Case, expected: &Answer) -> Self {
        match expected {
            Answer::Run(outcome) => Self::new(case, status_of(outcome)),
            Answer::Search(_) => Self::new(case, "choices"),
        }
    }

    pub fn record(&mut self, case: &Case, comparison: Comparison) {
        self.runs += comparison.rows.len() as u64;
        self.is_inconclusive |= comparison.is_inconclusive();
        if comparison.culprit().is_some() {
            self.finding = Some(Finding { case: case.clone(), comparison });
        }
    }

    fn misread(case: Case, difference: Difference) -> Self {
        let row = |engine: &str, verdict| Row { engine: engine.into(), status: String::new(), verdict };
        let rows = vec![row("printer", Verdict::Agrees), row(Self::PARSER, Verdict::Differs(difference))];
        let mut trial = Self::new(&case, "misread");
        trial.record(&case, Comparison { rows, fuel: case.settings.fuel });
        trial
    }
}
