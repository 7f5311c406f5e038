//! What holding the engines against the oracle on one program has shown.

use mentre_outcome::{Limit, Limits};
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::difference::Difference;
use crate::generate::GENERATED_LIMITS;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Comparison {
    /// The oracle's row comes first.
    pub rows: Vec<Row>,
    /// What the engines were given: the case's fuel, or a bound for a program that did not end within it.
    pub fuel: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Row {
    pub engine: String,
    /// How the run ended, such as "done", "stuck: abort" or "3 outcomes".
    pub status: String,
    pub verdict: Verdict,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    Agrees,
    /// The engine exceeded the limit on integers or on calls just as the oracle did.
    AgreesUpToLimit,
    /// The engine or the oracle ran out of memory or of states, or a search stopped too early to tell.
    Inconclusive,
    Differs(Difference),
    /// The engine gave no answer. The text is its crash report.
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

    /// The row of an engine to which the system refused memory.
    pub fn out_of_memory(engine: &str) -> Self {
        Self { engine: engine.into(), status: "limit: memory".into(), verdict: Verdict::Inconclusive }
    }

    pub fn is_at_limit(&self) -> bool {
        self.status.starts_with("limit")
    }
}

impl Verdict {
    pub fn is_failure(&self) -> bool {
        matches!(self, Self::Crashed(_) | Self::Hung)
    }

    pub fn is_disagreement(&self) -> bool {
        match self {
            Self::Agrees | Self::AgreesUpToLimit | Self::Inconclusive => false,
            Self::Differs(_) | Self::Crashed(_) | Self::Hung => true,
        }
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

    /// Whether the rules exceeded the limit on integers or on calls.
    pub fn ends_at_limit(&self) -> bool {
        self.rows.first().is_some_and(|oracle| oracle.verdict == Verdict::AgreesUpToLimit)
    }

    /// How many rows have this verdict, the oracle's among them.
    pub fn count(&self, verdict: &Verdict) -> u64 {
        self.rows.iter().filter(|row| row.verdict == *verdict).count() as u64
    }
}

impl Finding {
    /// Takes away each limit that every generated program has, unless a run may have met it.
    pub fn drop_idle_limits(&mut self) {
        let rows = &self.comparison.rows;
        for limit in [Limit::IntegerSize, Limit::CallDepth] {
            let was_met = rows.iter().any(|row| row.is_at_limit() && row.status.ends_with(limit.word()));
            if !was_met && !rows[0].verdict.is_failure() {
                self.case.drop_generated_limit(limit);
            }
        }
    }
}

impl Case {
    /// A copy whose limits on integers, calls and states are no higher than those of a generated program.
    pub fn within_generated_limits(&self) -> Self {
        let mut case = self.clone();
        let limits = &mut case.settings.limits;
        limits.bits = limits.bits.min(GENERATED_LIMITS.bits);
        limits.depth = limits.depth.min(GENERATED_LIMITS.depth);
        limits.states = limits.states.min(GENERATED_LIMITS.states);
        case
    }

    /// Gives a limit its default if it is still the one that the generator gives every program.
    pub(crate) fn drop_generated_limit(&mut self, limit: Limit) {
        let (limits, default) = (&mut self.settings.limits, Limits::default());
        match limit {
            Limit::IntegerSize if limits.bits == GENERATED_LIMITS.bits => limits.bits = default.bits,
            Limit::CallDepth if limits.depth == GENERATED_LIMITS.depth => limits.depth = default.depth,
            Limit::IntegerSize | Limit::CallDepth | Limit::Memory => {}
        }
    }
}
