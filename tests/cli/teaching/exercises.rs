//! `gen --exercise`.

use std::collections::HashSet;
use std::fs;

use mentre::{Engine, Format, Options, Program, View};
use serde_json::Value;

use crate::{folder_with, mentre_in};

/// Each program's file name and text, and its expected outcome.
fn exercises(words: &str) -> Vec<(String, String, Value)> {
    let folder = folder_with(&[]);
    let answer = mentre_in(folder.path(), &format!("gen --exercise --out . {words}"), b"");
    assert_eq!(answer.exit, Some(0), "{answer:?}");
    let mut paths: Vec<_> = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().unwrap() != "json");
    paths.sort();
    let read = |path: &std::path::Path| fs::read_to_string(path).unwrap();
    let outcome = |path: &std::path::Path| serde_json::from_str(&read(&path.with_extension("json"))).unwrap();
    paths
        .iter()
        .map(|path| (path.file_name().unwrap().to_str().unwrap().to_owned(), read(path), outcome(path)))
        .collect()
}

#[test]
fn each_can_be_done_by_hand() {
    let all = [exercises("--count 60"), exercises("--count 40 --lang nat,l1,lw,small")].concat();
    assert_eq!(all.len(), 100);
    for (name, text, expected) in &all {
        let program = Program::load(name, text, &Options::new()).unwrap();
        let trace = program.trace(&Options::new(), &View::new(Format::Json)).unwrap();
        assert!(trace.lines().count() <= 26 && trace.contains(r#""status":"done""#), "{text}");
        // The machine's stack shows the values inside expressions too.
        let within = Options::new().max_bits(7).fuel(3);
        let outcome = program.run(Engine::Stack, &within).unwrap();
        assert_eq!(outcome.status, mentre::Status::Done, "{text}");
        assert_eq!(serde_json::json!(outcome.state), expected["state"], "{text}");
        let numbers = trace.split(|it: char| !it.is_ascii_digit());
        assert!(numbers.into_iter().all(|digits| digits.len() <= 2), "{text}");
        assert_eq!(
            program.run(Engine::Vm, &within.fuel(1)).unwrap().status,
            mentre::Status::OutOfFuel,
            "{text}"
        );
        let statements =
            [":=", " = ", "while", "if ", "skip", "output"].map(|sign| text.matches(sign).count());
        assert!(
            statements.iter().sum::<usize>()
                - text.matches(" % 2 = ").count()
                - text.matches("not (").count()
                <= 8,
            "{text}"
        );
    }
    let (texts, in_while) = (all.iter().map(|it| &it.1), all.iter().filter(|it| it.0.ends_with(".while")));
    assert!(texts.collect::<HashSet<_>>().len() >= 95 && in_while.count() == 60);
}

#[test]
fn the_seed_and_the_restrictions_decide_them() {
    assert_eq!(exercises("--count 5 --seed 1"), exercises("--count 5 --seed 1"));
    assert_ne!(exercises("--count 1 --seed 1")[0].1, exercises("--count 1 --seed 2")[0].1);
    for (_, text, _) in exercises("--count 20 --without if,* --assign-first") {
        assert!(!["if", "*", "--set"].iter().any(|word| text.contains(word)), "{text}");
    }
}
