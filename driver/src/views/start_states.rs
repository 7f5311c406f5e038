//! The states that `--over` chooses.

use mentre_outcome::{
    ArrayToken, Brief, Domain, Integers, Language, Literal, Settings, array_tokens, split_numeral,
};
use mentre_render::denote::{Range, Recursion};
use mentre_semantics_ref::Value;
use mentre_semantics_ref::phrase::Code;

use crate::Options;
use crate::job::start_value;
use crate::options::{items, literal};

const MOST_STATES: usize = 10_000;

/// Variables with their values, from one `--over`.
#[derive(Clone, Debug)]
pub struct StartStates(Vec<(String, Vec<Literal>)>);

impl StartStates {
    /// Each variable with its values, as they were given.
    pub fn choices(&self) -> &[(String, Vec<Literal>)] {
        &self.0
    }
}

impl Options {
    /// Has the program read as one whose variables may start with these values.
    #[doc(hidden)]
    pub fn starting_over(self, over: &[StartStates]) -> Self {
        let mut values = over.iter().flat_map(|choices| &choices.0).flat_map(|(_, values)| values);
        Self { starts_with_any_value: values.any(|value| !matches!(value, Literal::Integer(_))), ..self }
    }
}

/// Reads `x=-2..5,y=1,10,a=[1,2]`. A range includes both ends.
pub fn start_states(text: &str) -> Result<StartStates, String> {
    let mut choices: Vec<(String, Vec<Literal>)> = Vec::new();
    for mut item in items(text) {
        if let Some((name, values)) = item.split_once('=') {
            let name = name.trim();
            let name =
                mentre_syntax::canonical_name(name).ok_or_else(|| format!("`{name}` is not a name"))?;
            choices.push((name.into_owned(), Vec::new()));
            item = values;
        }
        let (_, values) = choices.last_mut().ok_or("expected a name and its values, as in x=-2..5")?;
        match item.split_once("..") {
            None => values.push(literal(item.trim())?),
            Some((first, last)) => values.extend(range(first, last)?),
        }
    }
    Ok(StartStates(choices))
}

fn range(first: &str, last: &str) -> Result<impl Iterator<Item = Literal>, String> {
    let end = |word: &str| {
        literal(word.trim())?
            .to_string()
            .parse::<i128>()
            .map_err(|_| format!("`{word}` is no integer of at most 38 digits"))
    };
    let (first, last) = (end(first)?, end(last)?);
    if first > last {
        return Err(format!("{first}..{last} is empty"));
    }
    if last.abs_diff(first) >= MOST_STATES as u128 {
        return Err(too_many());
    }
    Ok((first..=last).map(|value| Literal::Integer(value.to_string())))
}

fn too_many() -> String {
    format!("a table has at most {MOST_STATES} states")
}

/// Checks the choices against the variables that the loop or the routine sees.
pub(super) fn ranges(code: &Code, chosen: &Recursion, over: &[StartStates]) -> Result<Vec<Range>, String> {
    if over.is_empty() {
        return Ok(small_values(code, chosen));
    }
    let (variables, mut ranges) = (chosen.variables(code), Vec::<Range>::new());
    let what = if matches!(chosen, Recursion::Loop(_)) { "loop" } else { "procedure" };
    for (name, literals) in over.iter().flat_map(|choices| &choices.0) {
        let variable =
            code.symbol(name).and_then(|symbol| variables.iter().find(|variable| variable.0 == symbol));
        let (symbol, blank) =
            variable.ok_or_else(|| format!("--over: the {what} sees no variable `{name}`"))?;
        let values = literals.iter().map(|literal| value_of(name, literal, &code.settings));
        let values: Vec<Value> = values.collect::<Result<_, _>>().map_err(|why| format!("--over: {why}"))?;
        let traits = code.language.traits();
        let fits = |value: &&Value| match traits.domain {
            _ if code.language == Language::While => true,
            _ if matches!(value, Value::Array(_)) => false,
            Domain::Naturals => value.is_integer() && !value.is_negative(),
            Domain::Integers => value.is_integer(),
            Domain::IntegersAndTruths => !traits.is_typed || value.is_integer() == blank.is_integer(),
        };
        if let Some(misfit) = values.iter().find(|value| !fits(value)) {
            return Err(format!("--over: in `{}`, `{name}` cannot hold {misfit}", code.language));
        }
        match ranges.iter_mut().find(|range| range.0 == *symbol) {
            Some((_, earlier)) => earlier.extend(values),
            None => ranges.push((*symbol, values)),
        }
    }
    let count = ranges.iter().fold(1, |count: usize, range| count.saturating_mul(range.1.len()));
    if count > MOST_STATES { Err(format!("--over: {}", too_many())) } else { Ok(ranges) }
}

/// A table shows each state as it was asked for, so an integer that would wrap around is refused.
fn value_of(name: &str, literal: &Literal, settings: &Settings) -> Result<Value, String> {
    let literal = start_value(name, literal.clone(), settings.dialect)?;
    for token in array_tokens(&literal.to_string()) {
        let ArrayToken::Integer(numeral) = token else { continue };
        let fits = |bits: u32| numeral.parse::<i64>().is_ok_and(|word| matches!(word >> (bits - 1), 0 | -1));
        if !settings.dialect.integers.wrapping_bits().is_none_or(fits) {
            return Err(format!("{} is outside --integers {}", Brief(numeral), settings.dialect.integers));
        }
        // Each zero brings more than three bits.
        if split_numeral(numeral).1 > settings.limits.bits.min(settings.limits.memory) / 3 {
            return Err(format!("{} is too large for --max-bits or --max-memory", Brief(numeral)));
        }
    }
    Ok(Value::from(&literal))
}

/// Chooses values for the first two variables of the conditions.
fn small_values(code: &Code, chosen: &Recursion) -> Vec<Range> {
    let variables = chosen.variables(code);
    let tested = chosen.deciding_names(code).into_iter();
    let tested = tested.filter_map(|name| variables.iter().find(|variable| variable.0 == name));
    let tested: Vec<_> = tested.filter(|(_, blank)| !matches!(blank, Value::Array(_))).take(2).collect();
    let has_only_naturals = code.language.traits().domain == Domain::Naturals
        || code.settings.dialect.integers == Integers::Naturals;
    let numbers = match tested.len() {
        1 if has_only_naturals => 0..=5,
        1 => -2..=5,
        _ => 0..=3,
    };
    let values = |blank: &Value| match blank.is_integer() {
        true => numbers.clone().map(Value::Word).collect(),
        false => vec![Value::Truth(false), Value::Truth(true)],
    };
    tested.into_iter().map(|(name, blank)| (*name, values(blank))).collect()
}
