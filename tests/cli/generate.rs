//! `gen`.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use tempfile::TempDir;

use crate::{assert_all, mentre_in};

fn generate(options: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let answer = mentre_in(folder.path(), &format!("gen --out . {options}"), b"");
    assert_eq!(answer.exit, Some(0), "{answer:?}");
    folder
}

fn files_ending(folder: &TempDir, is_wanted: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| is_wanted(path.extension().unwrap().to_str().unwrap()));
    paths.sort();
    paths
}

fn programs(folder: &TempDir) -> Vec<PathBuf> {
    files_ending(folder, |extension| mentre_outcome::Language::from_word(extension).is_some())
}

fn expectation(program: &Path) -> Value {
    serde_json::from_slice(&fs::read(program.with_extension("json")).unwrap()).unwrap()
}

fn on(program: &Path, command: &str) -> Value {
    let name = program.file_name().unwrap().display();
    mentre_in(program.parent().unwrap(), &format!("{command} --json {name}"), b"").json()
}

#[test]
fn each_file_runs_by_itself_and_gives_what_lies_beside_it() {
    let folder = generate("--count 120");
    let programs = programs(&folder);
    assert_eq!(programs.len(), 120);
    assert!(programs.iter().any(|program| expectation(program)["outcomes"].is_array()));
    assert!(programs.iter().any(|program| expectation(program)["status"] == "limit"));
    assert_all(&programs, |program| {
        let expected = expectation(program);
        let found = on(program, if expected["outcomes"].is_array() { "explore --engine ref" } else { "run" });
        (found != expected).then(|| format!("{}\n{expected}\n{found}", fs::read_to_string(program).unwrap()))
    });
}

#[test]
fn shards_together_write_the_whole() {
    let texts = |options: &str| -> Vec<_> {
        let folder = generate(options);
        programs(&folder)
            .iter()
            .map(|path| (path.file_name().unwrap().to_owned(), fs::read(path).unwrap()))
            .collect()
    };
    let mut joined = [texts("--count 9 --shard 1/2"), texts("--count 9 --shard 2/2")].concat();
    joined.sort();
    assert_eq!(joined, texts("--count 9"));
}

#[test]
fn restrictions_hold_in_the_text_and_in_the_run() {
    let folder = generate(
        "--count 40 --lang while --terminating --constructs if,while,print --operators '+,-,*,/,<' \
         --bits 32 --assign-first --bodies od-fi --spell 'print write'",
    );
    assert_all(&programs(&folder), |program| {
        let text = fs::read_to_string(program).unwrap();
        let respelled = fs::read_to_string(program.with_extension("respelled")).unwrap();
        let words = text.split(|it: char| it.is_whitespace() || "();".contains(it));
        // Names are one letter, and perhaps a number.
        let is_allowed = |word: &str| {
            ["if", "then", "else", "while", "do", "print", ":=", "+", "-", "*", "/", "<"].contains(&word)
                || word.strip_prefix(char::is_alphabetic).unwrap_or(word).chars().all(char::is_numeric)
        };
        let stray: Vec<_> = words.filter(|word| !is_allowed(word)).collect();
        let fits = stray.is_empty()
            && !respelled.contains("print")
            && respelled.matches("while").count() == respelled.matches("od").count()
            && on(&program.with_extension("respelled"), "run --max-bits 31") == expectation(program)
            && expectation(program)["status"] == "done";
        (!fits).then(|| format!("{stray:?} in\n{text}\n{respelled}"))
    });
}
