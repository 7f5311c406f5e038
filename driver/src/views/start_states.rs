//! The states that `--over` chooses.

use mentre_outcome::{Domain, Literal};
use mentre_render::denote::{Range, variables_in};
use mentre_semantics_ref::phrase::Code;
use mentre_semantics_ref::{Loop, Value};

use crate::options::literal;

const MOST_STATES: usize = 10_000;

/// Variables with their values, from one `--over`.
#[derive(Clone, Debug)]
pub struct StartStates(Vec<(String, Vec<Literal>)>);

/// Reads `x=-2..5,y=1,10`. A range includes both ends.
pub fn start_states(text: &str) -> Result<StartStates, String> {
    let mut choices: Vec<(String, Vec<Literal>)> = Vec::new();
    for mut item in text.split(',') {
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

/// Checks the choices against the variables that the loop sees.
pub(super) fn ranges(code: &Code, chosen: &Loop, over: &[StartStates]) -> Result<Vec<Range>, String> {
    if over.is_empty() {
        return Ok(small_values(code, chosen));
    }
    let (variables, mut ranges) = (chosen.variables(code), Vec::<Range>::new());
    for (name, literals) in over.iter().flat_map(|choices| &choices.0) {
        let variable =
            code.symbol(name).and_then(|symbol| variables.iter().find(|variable| variable.0 == symbol));
        let (symbol, blank) =
            variable.ok_or_else(|| format!("--over: the loop sees no variable `{name}`"))?;
        let values: Vec<Value> = literals.iter().map(Value::from).collect();
        let traits = code.language.traits();
        let fits = |value: &&Value| match traits.domain {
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

/// Chooses values for the first two variables of the condition.
fn small_values(code: &Code, chosen: &Loop) -> Vec<Range> {
    let variables = chosen.variables(code);
    let tested = variables_in(code, chosen.parts(code).0).into_iter();
    let tested: Vec<_> =
        tested.filter_map(|name| variables.iter().find(|variable| variable.0 == name)).take(2).collect();
    let numbers = match (tested.len(), code.language.traits().domain) {
        (1, Domain::Naturals) => 0..=5,
        (1, _) => -2..=5,
        _ => 0..=3,
    };
    let values = |blank: &Value| match blank.is_integer() {
        true => numbers.clone().map(Value::Word).collect(),
        false => vec![Value::Truth(false), Value::Truth(true)],
    };
    tested.into_iter().map(|(name, blank)| (*name, values(blank))).collect()
}
