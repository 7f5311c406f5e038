//! `trace`, `derive`, `denote`, `explore` and `rules`. The formats that need other programs are tried in `tests/formats`.

mod books;
mod environments;
mod extended;
mod generated;
mod instances;
mod lessons;
mod options;

use serde_json::Value;

use crate::Answer;

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The output as one line with single spaces, wherever it was wrapped.
fn unwrapped(answer: &Answer) -> String {
    answer.stdout.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The value of a variable in each outcome of an exploration.
fn values_of(name: &str, exploration: &Value) -> Vec<i64> {
    let outcomes = exploration["outcomes"].as_array().unwrap().iter();
    outcomes.map(|outcome| outcome["state"][name].as_str().unwrap().parse().unwrap()).collect()
}
