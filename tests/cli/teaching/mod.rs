//! Exercises, marking, the machine at work and modes side by side.

mod answers;
mod exercises;
mod folders;
mod generated_answers;
mod machine;
mod modes;
mod pictures;

use serde_json::Value;

use crate::Answer;

fn json_lines(answer: &Answer) -> Vec<Value> {
    answer.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}
