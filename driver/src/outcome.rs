//! How a run ended.

use std::collections::BTreeMap;

use mentre_syntax::Source;

use crate::Value;

/// How a run ended, and what it had done by then. The fields hold values as text, and
/// [`get`](Self::get) gives them with their types.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it ended.
    pub status: Status,
    /// An entry for each output statement that ran. Under `--print raw`, the lines that they make up, of which the
    /// last may be unfinished.
    pub output: Vec<String>,
    /// The value of each outermost variable that has one.
    pub state: BTreeMap<String, String>,
    /// The value of an `l1` program that is done.
    pub value: Option<String>,
}

/// Why a run ended.
///
/// ```
/// use mentre_driver::{Engine, Language, Options, Program, Status};
///
/// let outcome = Program::parse("X := 5; Y := X - 7", Language::Nat)?.run(Engine::Auto, &Options::new())?;
/// assert!(matches!(outcome.status, Status::Stuck { reason: "negative-result", column: 16, .. }));
/// assert_eq!(outcome.state["X"], "5");
/// # Ok::<(), mentre_driver::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The program came to its end.
    Done,
    /// No rule applies.
    #[non_exhaustive]
    Stuck {
        /// As in the command line's JSON, such as `division-by-zero`.
        reason: &'static str,
        /// For people. Its wording may change.
        message: String,
        /// Of the failing operator, name or keyword, from 1.
        line: usize,
        /// In characters, from 1.
        column: usize,
    },
    /// It needed more than [`Options::fuel`](crate::Options::fuel).
    OutOfFuel,
    /// It exceeded a limit. Every engine does so alike, except for the limit on memory.
    #[non_exhaustive]
    Limit {
        /// `call-depth`, `integer-size` or `memory`.
        reason: &'static str,
    },
    /// Its [`CancelToken`](crate::CancelToken) stopped it.
    Cancelled,
}

impl Outcome {
    /// The value of an outermost variable, if it has one.
    pub fn get(&self, name: &str) -> Option<Value> {
        Value::of(self.state.get(name)?)
    }

    /// The value of an `l1` program that is done.
    pub fn result(&self) -> Option<Value> {
        Value::of(self.value.as_ref()?)
    }

    pub(crate) fn of(outcome: mentre_outcome::Outcome, source: &Source) -> Self {
        use mentre_outcome::Status as Inner;
        let status = match outcome.status {
            Inner::Done => Status::Done,
            Inner::Stuck(stuck) => {
                let (line, column) = source.line_column(stuck.at);
                Status::Stuck {
                    reason: stuck.cause.reason().word(),
                    message: stuck.cause.to_string(),
                    line,
                    column,
                }
            }
            Inner::OutOfFuel => Status::OutOfFuel,
            Inner::Limit(limit) => Status::Limit { reason: limit.word() },
            Inner::Cancelled => Status::Cancelled,
            Inner::OutputClosed => unreachable!("the library's consoles never close"),
        };
        Self { status, output: outcome.output, state: outcome.state, value: outcome.value }
    }
}
