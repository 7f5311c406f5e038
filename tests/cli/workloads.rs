//! The programs that `benches/compare` times.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::{ROOT, assert_all, engines, mentre_in};

#[test]
fn the_workloads_give_their_answers_on_every_engine() {
    let suite = fs::read_to_string(Path::new(ROOT).join("benches/workloads/suite.json")).unwrap();
    let suite: Vec<Value> = serde_json::from_str(&suite).unwrap();
    assert_all(&suite, |workload| {
        let [name, program] = ["name", "program"].map(|key| workload[key].as_str().unwrap());
        let size = &workload["small_n"];
        let sizing = match program.rsplit_once('.').unwrap().1 {
            "l1" => format!("--set n={size} --no-state"),
            "nat" => format!("--set n={size}"),
            _ => String::new(),
        };
        let input = match suite.iter().find(|other| other["name"] == workload["input_from"]) {
            Some(printer) => lines(&printer["small_expected"]),
            None => size.to_string(),
        };
        engines().into_iter().find_map(|engine| {
            let line = format!("run benches/workloads/{name}/{program} {sizing} --engine {engine}");
            let answer = mentre_in(Path::new(ROOT), &line, input.as_bytes());
            (answer.stdout != lines(&workload["small_expected"])).then(|| format!("{line}: {answer:?}"))
        })
    });
}

fn lines(list: &Value) -> String {
    list.as_array().unwrap().iter().map(|line| line.as_str().unwrap().to_owned() + "\n").collect()
}
