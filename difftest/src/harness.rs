//! Running the oracle and the engines on one program.

use bumpalo::Bump;
use mentre_outcome::{Limit, Limits, Offset, Settings, Statistics, Status, split_input};
use mentre_syntax::tree::Kind;
use mentre_syntax::{Diagnostic, Source};
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::comparison::{Comparison, Row, Verdict};
use crate::engine::{Answer, Engine, EngineMatrix, Query, Selection};
use crate::judgement::{Cutoff, Excuses, judge};

pub struct Harness<'e> {
    pub matrix: &'e EngineMatrix,
    pub statistics: Statistics,
    /// This hears of each run before it starts, so that a crash can be put down to the right engine.
    announce: &'e mut dyn FnMut(&str, RunStart),
}

/// What sets one run apart from the others on the same case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RunStart {
    pub purpose: Purpose,
    pub fuel: Option<u64>,
    pub seed: u64,
    #[serde(with = "crate::wire::LimitsForm")]
    pub limits: Limits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Purpose {
    Oracle,
    /// A quick engine finds out whether the program stays within the limits at all.
    Scout,
    UnderTest,
}

/// The limits under which a program that exceeds `limits` is compared. Every engine reaches them in a moment.
pub fn lowered(limits: Limits) -> Limits {
    Limits {
        bits: limits.bits.min(1 << 18),
        depth: limits.depth.min(100_000),
        states: limits.states.min(100_000),
        ..limits
    }
}

impl<'e> Harness<'e> {
    pub fn new(matrix: &'e EngineMatrix, announce: &'e mut dyn FnMut(&str, RunStart)) -> Self {
        Self { matrix, statistics: Statistics::default(), announce }
    }

    /// If the case has no fuel and does not end within `fuel_bound` units, it is compared up to there.
    ///
    /// The default limits take seconds to reach on one engine, and minutes by the rules. So the oracle first runs
    /// under [`lowered`] limits, which is all that most programs need. If it exceeds one of those and the program
    /// turns out to exceed the real limit too, the engines are compared under the lowered ones.
    pub fn compare(
        &mut self,
        case: &Case,
        selection: &Selection,
        fuel_bound: u64,
    ) -> Result<Comparison, Diagnostic> {
        let arena = Bump::new();
        let (program, input) = (case.parse(&arena)?, split_input(&case.input));
        let (text, engines) = (&case.text, self.matrix.select(selection));
        let settings = Settings { reports_schedules: false, ..case.settings.clone() };
        let real = Query { program: &program, settings: &settings, input: &input };
        if self.outlasts_oracle(real)
            && let Some(sampled) = self.sample(real, text, crate::HUGE_FUEL)
        {
            return Ok(sampled);
        }
        let low_settings = Settings { limits: lowered(settings.limits), ..settings.clone() };
        let low = Query { settings: &low_settings, ..real };

        let (low_answer, low_fuel) = self.expect_within(low, fuel_bound);
        if !exceeds_lowered_limit(&low_answer, case.settings.limits) {
            return Ok(self.check_with_fuel(real, low_fuel, text, &low_answer, &engines, fuel_bound));
        }
        let beyond = match self.scout(real, &low_answer, selection, fuel_bound) {
            Some(beyond) => beyond,
            None => {
                let (answer, fuel) = self.expect_within(real, fuel_bound);
                if !matches!(answer.cutoff(), Some(Cutoff::Limit(_))) {
                    return Ok(self.check_with_fuel(real, fuel, text, &answer, &engines, fuel_bound));
                }
                let mut defaults = engines.clone();
                defaults.retain(|engine| self.matrix.defaults.contains(&engine.name()));
                let comparison = self.check_with_fuel(real, fuel, text, &answer, &defaults, fuel_bound);
                if comparison.culprit().is_some() {
                    return Ok(comparison);
                }
                answer
            }
        };
        let mut comparison = self.check_with_fuel(low, low_fuel, text, &low_answer, &engines, fuel_bound);
        if comparison.culprit().is_none() {
            comparison.rows[0] = row(self.matrix.judge_of(&program), &beyond, beyond.own_verdict());
        }
        Ok(comparison)
    }

    /// A quick engine's answer, if that exceeds a limit which the rules would take long to reach.
    fn scout(
        &mut self,
        query: Query<'_>,
        low: &Answer,
        selection: &Selection,
        fuel_bound: u64,
    ) -> Option<Answer> {
        let scout = self.matrix.scout_for(query.program);
        let are_rules_quick = !scout.searches() && low.cutoff() == Some(Cutoff::Limit(Limit::CallDepth));
        if are_rules_quick || selection.has_left_out(scout.name()) {
            return None;
        }
        let fuel = bounded_fuel(query, fuel_bound);
        let settings = Settings { fuel, reports_state: false, ..query.settings.clone() };
        let answer = self.ask(scout, Purpose::Scout, Query { settings: &settings, ..query });
        answer.cutoff().is_some().then_some(answer)
    }

    pub(crate) fn ask(&mut self, engine: &dyn Engine, purpose: Purpose, query: Query<'_>) -> Answer {
        let Settings { fuel, seed, limits, .. } = *query.settings;
        (self.announce)(engine.name(), RunStart { purpose, fuel, seed, limits });
        engine.answer(query, &mut self.statistics)
    }

    pub(crate) fn announce_oracle(&mut self, name: &str, query: Query<'_>) {
        let Settings { fuel, seed, limits, .. } = *query.settings;
        (self.announce)(name, RunStart { purpose: Purpose::Oracle, fuel, seed, limits });
    }

    pub(crate) fn expect(&mut self, query: Query<'_>) -> Answer {
        self.ask(self.matrix.judge_of(query.program), Purpose::Oracle, query)
    }

    /// The oracle's answer, and the fuel that engines need to give the same: the query's own, or `fuel_bound` if
    /// the program has not ended by then.
    pub(crate) fn expect_within(&mut self, query: Query<'_>, fuel_bound: u64) -> (Answer, Option<u64>) {
        let settings = Settings { fuel: bounded_fuel(query, fuel_bound), ..query.settings.clone() };
        let expected = self.expect(Query { settings: &settings, ..query });
        let needs_fuel = matches!(&expected, Answer::Run(outcome)
            if matches!(outcome.status, Status::OutOfFuel | Status::Limit(Limit::Memory)));
        (expected, if needs_fuel { settings.fuel } else { query.settings.fuel })
    }

    fn check_with_fuel(
        &mut self,
        query: Query<'_>,
        fuel: Option<u64>,
        text: &str,
        expected: &Answer,
        engines: &[&dyn Engine],
        fuel_bound: u64,
    ) -> Comparison {
        let settings = Settings { fuel, ..query.settings.clone() };
        self.check(Query { settings: &settings, ..query }, text, expected, engines, fuel_bound)
    }

    /// Holds `engines` against the oracle's answer to the same query.
    pub(crate) fn check(
        &mut self,
        query: Query<'_>,
        text: &str,
        expected: &Answer,
        engines: &[&dyn Engine],
        fuel_bound: u64,
    ) -> Comparison {
        let mut rows = vec![row(self.matrix.judge_of(query.program), expected, expected.own_verdict())];
        let has_par = query.program.body.contains(|term| matches!(term.kind, Kind::Par(_)));
        let extra_fuel = match expected {
            _ if query.settings.fuel.is_some() => None,
            // A search that was cut off lists no outcome that takes more rounds than it has states.
            Answer::Search(search) if !search.complete => Some(fuel_bound.min(query.settings.limits.states)),
            Answer::Search(search) if search.diverges => Some(fuel_bound),
            Answer::Search(_) | Answer::Run(_) => None,
        };
        let bounded = Settings { fuel: extra_fuel, ..query.settings.clone() };

        for &engine in engines {
            if !engine.accepts(query.program) || !could_agree(engine, expected) {
                continue;
            }
            let excuses = Excuses {
                is_partial: !engine.interleaves() && (has_par || engine.searches()),
                has_extra_fuel: extra_fuel.is_some() && !engine.searches(),
            };
            let settings = if excuses.has_extra_fuel { &bounded } else { query.settings };
            let found = self.ask(engine, Purpose::UnderTest, Query { settings, ..query });
            // A search of a program without choices is tried only as far as it is cheap.
            if engine.searches()
                && !query.program.makes_choices()
                && found.cutoff() == Some(Cutoff::Resources)
            {
                continue;
            }
            rows.push(row(engine, &found, judge(expected, &found, excuses, &|at| place(text, at))));
        }
        Comparison { rows, fuel: query.settings.fuel }
    }
}

/// A search needs no fuel: it knows when it goes in circles, and has its own bound otherwise.
fn bounded_fuel(query: Query<'_>, fuel_bound: u64) -> Option<u64> {
    query.settings.fuel.or((!query.program.makes_choices()).then_some(fuel_bound))
}

/// Whether the answer under lowered limits may be another than that under `real` ones.
fn exceeds_lowered_limit(answer: &Answer, real: Limits) -> bool {
    let low = lowered(real);
    match (answer, answer.cutoff()) {
        (_, Some(Cutoff::Limit(Limit::IntegerSize))) if low.bits < real.bits => true,
        (_, Some(Cutoff::Limit(Limit::CallDepth))) if low.depth < real.depth => true,
        // A search that names a limit may have run out of states as well.
        (Answer::Search(search), Some(_)) => low.states < real.states && search.states >= low.states,
        (Answer::Search(_), None) => false,
        (Answer::Run(_), _) => false,
    }
}

/// An engine that could only be inconclusive is spared the run, which may take long enough to pass for hung.
fn could_agree(engine: &dyn Engine, expected: &Answer) -> bool {
    match expected {
        _ if expected.cutoff() != Some(Cutoff::Resources) => true,
        Answer::Run(_) => false,
        Answer::Search(search) => !engine.searches() && !search.endings.is_empty(),
    }
}

fn row(engine: &dyn Engine, answer: &Answer, verdict: Verdict) -> Row {
    Row { engine: engine.name().into(), status: answer.status(), verdict }
}

fn place(text: &str, at: Offset) -> String {
    if !text.is_char_boundary(at as usize) {
        return format!("byte {at}, which is no place in the text");
    }
    let (line, column) = Source::new("", text).line_column(at);
    format!("line {line}, column {column}")
}
