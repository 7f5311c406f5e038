//! Holding engines against the oracle on one program.

use bumpalo::Bump;
use mentre_outcome::{Exploration, InputItem, Offset, Outcome, Settings, Statistics, Status, split_input};
use mentre_syntax::tree::{Kind, Program};
use mentre_syntax::{Diagnostic, Source};
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::difference::{Difference, outcomes_of, status_of};
use crate::engine::{Answer, Engine, EngineMatrix, Query, Selection};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Comparison {
    /// The oracle's comes first.
    pub rows: Vec<Row>,
    /// What the engines were given: the case's fuel, or a bound for a program that did not end within it.
    pub fuel: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Row {
    pub engine: String,
    /// "done", "stuck: abort", "3 outcomes".
    pub status: String,
    pub verdict: Verdict,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    Agrees,
    /// It, or the oracle, met a limit.
    Inconclusive,
    Differs(Difference),
    /// It gave no answer. The text says why.
    Crashed(String),
    Hung,
}

/// A case on which some engine is wrong.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    pub case: Case,
    pub comparison: Comparison,
}

impl Row {
    pub fn crashed(engine: &str, crash_report: String) -> Self {
        Self { engine: engine.into(), status: "failed".into(), verdict: Verdict::Crashed(crash_report) }
    }

    pub fn hung(engine: &str) -> Self {
        Self { engine: engine.into(), status: "hung".into(), verdict: Verdict::Hung }
    }
}

impl Verdict {
    pub fn is_failure(&self) -> bool {
        matches!(self, Self::Crashed(_) | Self::Hung)
    }

    pub fn is_disagreement(&self) -> bool {
        !matches!(self, Self::Agrees | Self::Inconclusive)
    }
}

impl Comparison {
    /// The first engine that disagrees.
    pub fn culprit(&self) -> Option<&Row> {
        self.rows.iter().find(|row| row.verdict.is_disagreement())
    }

    pub fn is_inconclusive(&self) -> bool {
        self.culprit().is_none() && self.rows.iter().any(|row| row.verdict == Verdict::Inconclusive)
    }
}

pub struct Harness<'e> {
    pub matrix: &'e EngineMatrix,
    pub statistics: Statistics,
    /// Told of each run before it starts, so that a crash can be laid at the right door.
    announce: &'e mut dyn FnMut(&str, Option<u64>),
}

impl<'e> Harness<'e> {
    pub fn new(matrix: &'e EngineMatrix, announce: &'e mut dyn FnMut(&str, Option<u64>)) -> Self {
        Self { matrix, statistics: Statistics::default(), announce }
    }

    /// If the case has no fuel and does not end within `fuel_bound` units, it is compared up to there.
    pub fn compare(
        &mut self,
        case: &Case,
        selection: &Selection,
        fuel_bound: u64,
    ) -> Result<Comparison, Diagnostic> {
        let arena = Bump::new();
        let (program, input) = (case.parse(&arena)?, split_input(&case.input));
        let mut settings = case.settings.clone();
        let expected = if settings.fuel.is_some() {
            self.expect(Query { program: &program, settings: &settings, input: &input })
        } else {
            self.expect_within(&program, &mut settings, &input, fuel_bound)
        };
        let query = Query { program: &program, settings: &settings, input: &input };
        Ok(self.check(query, &case.text, &expected, &self.matrix.select(selection), fuel_bound))
    }

    pub(crate) fn ask(&mut self, engine: &dyn Engine, query: Query<'_>) -> Answer {
        (self.announce)(engine.name(), query.settings.fuel);
        engine.answer(query, &mut self.statistics)
    }

    pub(crate) fn expect(&mut self, query: Query<'_>) -> Answer {
        self.ask(self.matrix.judge_of(query.program), query)
    }

    /// The oracle's answer. Leaves `settings` without fuel if the program needs none to be compared.
    pub(crate) fn expect_within(
        &mut self,
        program: &Program<'_>,
        settings: &mut Settings,
        input: &[InputItem],
        fuel_bound: u64,
    ) -> Answer {
        // A search knows when it goes in circles, and has its own bound otherwise.
        settings.fuel = (!program.makes_choices()).then_some(fuel_bound);
        let expected = self.expect(Query { program, settings, input });
        if matches!(&expected, Answer::Run(outcome) if matches!(outcome.status, Status::Done | Status::Stuck(_)))
        {
            settings.fuel = None;
        }
        expected
    }

    pub(crate) fn check(
        &mut self,
        query: Query<'_>,
        text: &str,
        expected: &Answer,
        engines: &[&dyn Engine],
        fuel_bound: u64,
    ) -> Comparison {
        let verdict = if is_cut_short(expected) { Verdict::Inconclusive } else { Verdict::Agrees };
        let mut rows = vec![row(self.matrix.judge_of(query.program), expected, verdict)];
        let has_par = query.program.body.contains(|term| matches!(term.kind, Kind::Par(_)));
        let may_not_end = query.settings.fuel.is_none()
            && matches!(expected, Answer::Search(search) if search.diverges || !search.complete);
        let locate = |at| place(text, at);
        let bounded = Settings { fuel: Some(fuel_bound), ..query.settings.clone() };

        for &engine in engines {
            if !engine.accepts(query.program) || !could_agree(engine, expected) {
                continue;
            }
            let is_partial = !engine.interleaves() && (has_par || engine.searches());
            let is_bounded = may_not_end && !engine.searches();
            let found =
                self.ask(engine, if is_bounded { Query { settings: &bounded, ..query } } else { query });
            let verdict = match (expected, &found) {
                // A search of a program without choices is tried only as far as it is cheap.
                (Answer::Run(_), Answer::Search(_)) if is_cut_short(&found) => continue,
                _ if is_cut_short(&found) => Verdict::Inconclusive,
                (Answer::Search(search), Answer::Run(outcome)) => {
                    let is_excused = (is_bounded && outcome.status == Status::OutOfFuel)
                        || (is_partial && outcome.status != Status::Done);
                    among(search, [outcome].into_iter().filter(|_| !is_excused))
                }
                (Answer::Search(search), Answer::Search(other)) if is_partial => {
                    among(search, outcomes_of(other).filter(|outcome| outcome.status == Status::Done))
                }
                (Answer::Search(search), Answer::Search(other)) => {
                    judged(Difference::in_searches(search, other))
                }
                (Answer::Run(outcome), Answer::Run(other)) => {
                    judged(Difference::in_outcomes(outcome, other, &locate))
                }
                (Answer::Run(outcome), Answer::Search(search)) => judged(match search.endings.as_slice() {
                    [only] if !search.diverges => Difference::in_outcomes(outcome, &only.outcome, &locate),
                    _ => Some(Difference::new("the search", "1 outcome", status_of_search(search))),
                }),
            };
            rows.push(row(engine, &found, verdict));
        }
        Comparison { rows, fuel: query.settings.fuel }
    }
}

/// An engine that could not is spared the run: it may take long enough to meet the same limit to pass for hung.
fn could_agree(engine: &dyn Engine, expected: &Answer) -> bool {
    match expected {
        Answer::Run(outcome) => !met_limit(outcome),
        Answer::Search(search) if engine.searches() && engine.interleaves() => is_whole(search),
        Answer::Search(search) => {
            let passed_limit = search.limit.is_some() || outcomes_of(search).any(met_limit);
            !passed_limit || search.diverges || !outcomes_of(search).all(met_limit)
        }
    }
}

fn judged(difference: Option<Difference>) -> Verdict {
    difference.map_or(Verdict::Agrees, Verdict::Differs)
}

fn among<'o>(search: &Exploration, outcomes: impl Iterator<Item = &'o Outcome>) -> Verdict {
    match Difference::unlisted(search, outcomes) {
        Some(_) if !is_whole(search) => Verdict::Inconclusive,
        difference => judged(difference),
    }
}

fn met_limit(outcome: &Outcome) -> bool {
    matches!(outcome.status, Status::Limit(_))
}

fn is_whole(search: &Exploration) -> bool {
    search.complete && !outcomes_of(search).any(met_limit)
}

pub(crate) fn is_cut_short(answer: &Answer) -> bool {
    match answer {
        Answer::Run(outcome) => met_limit(outcome),
        Answer::Search(search) => !is_whole(search),
    }
}

fn row(engine: &dyn Engine, answer: &Answer, verdict: Verdict) -> Row {
    let status = match answer {
        Answer::Run(outcome) => status_of(outcome),
        Answer::Search(search) => status_of_search(search),
    };
    Row { engine: engine.name().into(), status, verdict }
}

fn status_of_search(search: &Exploration) -> String {
    if !search.complete {
        return format!("limit: {}", search.limit.map_or("states", |limit| limit.word()));
    }
    let count = search.endings.len();
    let (plural, endless) =
        (if count == 1 { "" } else { "s" }, if search.diverges { ", or endless" } else { "" });
    format!("{count} outcome{plural}{endless}")
}

fn place(text: &str, at: Offset) -> String {
    if !text.is_char_boundary(at as usize) {
        return format!("byte {at}, which is no place in the text");
    }
    let (line, column) = Source::new("", text).line_column(at);
    format!("line {line}, column {column}")
}
