//! The approximations F⁰⊥, F¹⊥, … of a loop or a routine over some states, and in [`equations`] one meaning unfolded.

pub mod equations;
mod page;

use std::collections::{BTreeSet, HashMap};

use mentre_outcome::{InputItem, Limit, Status};
use mentre_semantics_ref::phrase::{Code, Id, Phrase};
use mentre_semantics_ref::term::{Term, Terms};
use mentre_semantics_ref::{Chain, Declared, Fate, Loop, Valuation};
use mentre_syntax::tree::Symbol;
use serde_json::{Value, json};

use crate::Subject;
use crate::notation::{source_text, text};

/// A variable, and the values that it takes in the chosen states.
pub type Range = (Symbol, Vec<mentre_semantics_ref::Value>);

/// What has a least fixed point for its meaning.
pub enum Recursion {
    Loop(Loop),
    Routine(Declared),
}

impl Recursion {
    /// The variables that it sees, each with its value unless a state gives it another.
    pub fn variables(&self, code: &Code) -> Valuation {
        match self {
            Self::Loop(chosen) => chosen.variables(code),
            Self::Routine(chosen) => chosen.variables(code),
        }
    }

    /// The names on which the number of rounds or calls is most likely to depend, the likeliest first.
    pub fn deciding_names(&self, code: &Code) -> Vec<Symbol> {
        let Self::Routine(Declared { routine, .. }) = self else {
            return variables_in(code, code[self.phrase()].parts()[0]);
        };
        let condition = |phrase: &Phrase| match phrase {
            Phrase::If { condition, .. } | Phrase::While { condition, .. } => {
                Some(variables_in(code, *condition))
            }
            _ => None,
        };
        let (mut names, mut seen): (Vec<Symbol>, _) =
            (phrases_in(code, routine.body).filter_map(condition).flatten().collect(), BTreeSet::new());
        if names.is_empty() {
            names.extend(routine.parameters.iter().map(|parameter| parameter.symbol));
        }
        names.retain(|&name| seen.insert(name));
        names
    }

    /// The loop, or the body of the routine.
    fn phrase(&self) -> Id {
        match self {
            Self::Loop(chosen) => chosen.phrase,
            Self::Routine(chosen) => chosen.routine.body,
        }
    }
}

pub struct Approximations<'s> {
    subject: Subject<'s>,
    chosen: Recursion,
    /// Their states hold only the variables that are worth showing.
    chains: Vec<Chain>,
    has_hidden_variables: bool,
}

/// Fⁿ⊥ at one state.
#[derive(Clone, Copy)]
enum Approximant<'c> {
    Undefined,
    Defined(&'c Valuation),
    Unknown,
}

impl<'s> Approximations<'s> {
    /// Follows the chain as far as F^`most`⊥ at each combination of values.
    pub fn over(
        subject: Subject<'s>,
        chosen: Recursion,
        ranges: &[Range],
        input: &[InputItem],
        most: u64,
    ) -> Self {
        let code = subject.code;
        let mut shown: BTreeSet<Symbol> = variables_in(code, chosen.phrase())
            .into_iter()
            .chain(ranges.iter().map(|range| range.0))
            .collect();
        let blank: HashMap<Symbol, _> = chosen.variables(code).iter().cloned().collect();
        let mut states = vec![Vec::new()];
        for (name, values) in ranges {
            let extended = |state: &Vec<_>| {
                Vec::from_iter(values.iter().map(|value| [&state[..], &[(*name, value.clone())]].concat()))
            };
            states = states.iter().flat_map(extended).collect();
        }
        let chain = |state: &Vec<_>| match &chosen {
            Recursion::Loop(chosen) => chosen.chain(code, state, input, most),
            Recursion::Routine(chosen) => chosen.chain(code, state, input, most),
        };
        let mut chains: Vec<Chain> = states.iter().map(chain).collect();
        // A procedure that the loop calls may change variables that the loop does not mention.
        for chain in &chains {
            if let Fate::Defined(end) | Fate::Left(end) = &chain.fate {
                shown.extend(
                    end.iter()
                        .filter(|(name, value)| blank.get(name).is_some_and(|start| start != value))
                        .map(|entry| entry.0),
                );
            }
        }
        let narrow = |state: &mut Valuation| {
            *state = state.iter().filter(|entry| shown.contains(&entry.0)).cloned().collect()
        };
        for chain in &mut chains {
            narrow(&mut chain.start);
            if let Fate::Defined(end) | Fate::Left(end) = &mut chain.fate {
                narrow(end);
            }
        }
        let has_hidden_variables =
            calls(code, chosen.phrase()) && blank.keys().any(|name| !shown.contains(name));
        Self { subject, chosen, chains, has_hidden_variables }
    }

    /// Shows F⁰⊥ to F^`last_column`⊥ at most.
    pub fn to_json(&self, last_column: u64) -> Value {
        let code = self.subject.code;
        let row = |chain: &Chain| {
            let values = self.columns(last_column).map(|n| match approximant(chain, n) {
                Approximant::Undefined => Value::Null,
                Approximant::Defined(state) => crate::json::state(code, state),
                Approximant::Unknown => "unknown".into(),
            });
            let mut row =
                json!({"state": crate::json::state(code, &chain.start), "values": Value::from_iter(values)});
            row["fate"] = match &chain.fate {
                Fate::Defined(_) => "defined",
                Fate::Left(_) => "left",
                Fate::Cycle => "endless",
                Fate::Halted(status) => status.word(),
                Fate::Open => "open",
            }
            .into();
            row["undefined_up_to"] = json!(Some(chain.undefined_up_to).filter(|_| !is_never_defined(chain)));
            if let Fate::Defined(end) | Fate::Left(end) = &chain.fate {
                row["result"] = crate::json::state(code, end);
            }
            if let Some(result) = &chain.result {
                row["value"] = text(result).into();
            }
            row
        };
        let (key, subject) = match &self.chosen {
            Recursion::Loop(chosen) => {
                ("loop", source_text(code, &Terms::default(), Term::Phrase(chosen.phrase), &[]))
            }
            Recursion::Routine(chosen) => ("procedure", code.name(chosen.name).to_owned()),
        };
        json!({
            key: subject,
            "line": self.line(),
            "rows": Value::from_iter(self.chains.iter().map(row)),
            "last_change": self.last_change(),
            "settled": self.chains.iter().all(is_settled),
        })
    }

    /// Gives a limit that has kept a chain from being followed.
    pub fn limit(&self) -> Option<Limit> {
        self.chains.iter().find_map(|chain| match chain.fate {
            Fate::Halted(Status::Limit(limit)) => Some(limit),
            _ => None,
        })
    }

    fn line(&self) -> usize {
        let phrase = match &self.chosen {
            Recursion::Loop(chosen) => chosen.phrase,
            Recursion::Routine(chosen) => chosen.declaration,
        };
        self.subject.source.line_of(self.subject.code.start(phrase))
    }

    /// The last n at which Fⁿ⊥ is known to differ from Fⁿ⁻¹⊥, or 0.
    fn last_change(&self) -> u64 {
        let defined =
            self.chains.iter().filter(|chain| matches!(chain.fate, Fate::Defined(_) | Fate::Left(_)));
        defined.map(|chain| chain.undefined_up_to + 1).max().unwrap_or(0)
    }

    /// Includes one column after the last change, to show that the table stays the same.
    fn columns(&self, last: u64) -> std::ops::RangeInclusive<u64> {
        0..=last.min(self.last_change() + 1)
    }
}

fn approximant(chain: &Chain, n: u64) -> Approximant<'_> {
    match &chain.fate {
        _ if n <= chain.undefined_up_to || is_never_defined(chain) => Approximant::Undefined,
        Fate::Defined(state) | Fate::Left(state) => Approximant::Defined(state),
        _ => Approximant::Unknown,
    }
}

fn is_never_defined(chain: &Chain) -> bool {
    matches!(chain.fate, Fate::Cycle | Fate::Halted(Status::Stuck(_)))
}

/// Whether every approximation is known there.
fn is_settled(chain: &Chain) -> bool {
    is_never_defined(chain) || matches!(chain.fate, Fate::Defined(_) | Fate::Left(_))
}

/// The names that a phrase reads or writes, each once, in the order of the text.
pub fn variables_in(code: &Code, phrase: Id) -> Vec<Symbol> {
    let mut seen = BTreeSet::new();
    let name = |phrase: &Phrase| match phrase {
        Phrase::Variable(name)
        | Phrase::Target(name)
        | Phrase::Assign { target: name, .. }
        | Phrase::Read { target: name, .. }
        | Phrase::Element { array: name, .. }
        | Phrase::AssignElement { array: name, .. }
        | Phrase::ReadElement { array: name, .. } => Some(name.symbol),
        Phrase::Value(_)
        | Phrase::Input(_)
        | Phrase::Unary { .. }
        | Phrase::Binary { .. }
        | Phrase::Call { .. }
        | Phrase::Text(_)
        | Phrase::Skip
        | Phrase::Abort { .. }
        | Phrase::Update { .. }
        | Phrase::Sequence { .. }
        | Phrase::If { .. }
        | Phrase::While { .. }
        | Phrase::Repeat { .. }
        | Phrase::Assert { .. }
        | Phrase::Or { .. }
        | Phrase::Par { .. }
        | Phrase::Print(_)
        | Phrase::Discard(_)
        | Phrase::Return(_)
        | Phrase::Block(_)
        | Phrase::Declare { .. }
        | Phrase::Labels { .. }
        | Phrase::Labelled { .. }
        | Phrase::Goto(_)
        | Phrase::BuiltIn { .. }
        | Phrase::Array(_)
        | Phrase::Round { .. }
        | Phrase::Exit(_)
        | Phrase::NoResult(_)
        | Phrase::Running
        | Phrase::Oversized(_) => None,
    };
    phrases_in(code, phrase).filter_map(name).filter(|&name| seen.insert(name)).collect()
}

fn calls(code: &Code, phrase: Id) -> bool {
    phrases_in(code, phrase).any(|phrase| matches!(phrase, Phrase::Call { .. }))
}

fn phrases_in(code: &Code, phrase: Id) -> impl Iterator<Item = &Phrase> {
    let mut waiting = vec![phrase];
    std::iter::from_fn(move || {
        let phrase = &code[waiting.pop()?];
        waiting.extend(phrase.parts().into_iter().rev());
        Some(phrase)
    })
}
