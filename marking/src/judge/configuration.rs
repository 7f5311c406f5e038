//! Between the reference's configurations and the form in which they are compared.

use std::collections::{BTreeMap, BTreeSet};

use mentre_outcome::{Literal, Settings};
use mentre_semantics_ref::phrase::Code;
use mentre_semantics_ref::term::{Term, Terms as MadeTerms};
use mentre_semantics_ref::{Array, Position, Valuation, Value};
use mentre_syntax::Diagnostic;

use crate::Task;
use crate::budget::Budget;
use crate::expansion::DISGUISE;
use crate::shape::Tree;
use crate::states::{State, bytes_of, is_total};

/// A configuration in the form in which it is compared.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Configuration {
    /// A final state has none.
    pub shape: Option<String>,
    /// It leaves out the variables that a state may leave out.
    pub state: State,
}

impl Configuration {
    pub fn bytes(&self) -> usize {
        self.shape.as_ref().map_or(0, String::len) + bytes_of(&self.state)
    }
}

/// What holds for the whole answer.
pub(super) struct Context<'a> {
    pub task: Task<'a>,
    pub budget: &'a Budget,
    /// The variables that start as open arrays.
    pub open_arrays: BTreeSet<String>,
}

impl Context<'_> {
    pub fn settings(&self) -> Settings {
        Settings { start: Vec::new(), fuel: None, ..self.task.settings.clone() }
    }

    pub fn start_of(&self, code: &Code) -> Result<Configuration, Diagnostic> {
        let term = Some((&MadeTerms::default(), Term::Phrase(code.root)));
        self.configuration(code, term, &Position::start(code).state())
    }

    pub fn configuration(
        &self,
        code: &Code,
        term: Option<(&MadeTerms, Term)>,
        values: &Valuation,
    ) -> Result<Configuration, Diagnostic> {
        let shape = term.map(|(terms, term)| Tree { code, terms }.shape(term));
        let state = self.compared(self.texts(code, values)?);
        let configuration = Configuration { shape, state };
        self.budget.compared(configuration.bytes())?;
        Ok(configuration)
    }

    pub fn quote(
        &self,
        code: &Code,
        term: Option<(&MadeTerms, Term)>,
        values: &Valuation,
    ) -> Result<String, Diagnostic> {
        let state = self.texts(code, values)?;
        Ok(mentre_render::quote_configuration(
            code,
            term,
            state.iter().map(|(name, value)| (&name[..], &value[..])),
        ))
    }

    pub fn texts(&self, code: &Code, values: &Valuation) -> Result<State, Diagnostic> {
        let entry = |(symbol, value): &(_, Value)| {
            // Making the digits of an integer takes time that grows with the square of their number.
            let work = match value {
                Value::Array(array) => array.text_bytes(),
                _ => (value.bits() / 512).saturating_pow(2),
            };
            self.budget.compared(work.try_into().unwrap_or(usize::MAX))?;
            Ok((code.name(*symbol).to_owned(), value.to_string()))
        };
        values.iter().filter(|(symbol, _)| !code.name(*symbol).starts_with(DISGUISE)).map(entry).collect()
    }

    pub fn compared(&self, mut state: State) -> State {
        let is_total = is_total(self.task);
        state.retain(|name, value| {
            !(is_total && value == "0" || value == "[]" && self.open_arrays.contains(name))
        });
        state
    }

    pub fn restate(
        &self,
        code: &mut Code,
        state: &State,
        arrays: &BTreeMap<String, Array>,
    ) -> Result<(), Diagnostic> {
        let left_out =
            self.open_arrays.iter().filter(|name| !state.contains_key(*name)).map(|name| (name, "[]"));
        let mut values = BTreeMap::new();
        for (name, text) in state.iter().map(|(name, text)| (name, text.as_str())).chain(left_out) {
            let value = match arrays.get(name) {
                Some(array) if array.text_bytes() <= 8 * text.len() as u64 && array.to_string() == text => {
                    Value::Array(array.clone())
                }
                known => self.value(code, text, known.is_some_and(Array::is_open))?,
            };
            values.insert(name.as_str(), value);
        }
        code.restate(|name| values.get(name).cloned());
        Ok(())
    }

    pub fn value(&self, code: &Code, text: &str, is_open: bool) -> Result<Value, Diagnostic> {
        code.value_of(&literal(text), is_open)
            .map_err(|limit| self.budget.error(format!("a value of this state exceeds the {limit} limit")))
    }
}

pub(super) fn literal(text: &str) -> Literal {
    Literal::parse(text).expect("a state holds the texts of values")
}

pub(super) fn arrays_of(code: &Code, values: &Valuation) -> BTreeMap<String, Array> {
    let array = |(symbol, value): &(_, Value)| {
        let Value::Array(array) = value else { return None };
        Some((code.name(*symbol).to_owned(), array.clone()))
    };
    values.iter().filter_map(array).collect()
}
