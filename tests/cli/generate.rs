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
    let folder = generate("--count 160 --with extensions,dialects,periodic");
    let programs = programs(&folder);
    assert_eq!(programs.len(), 160);
    assert!(programs.iter().any(|program| expectation(program)["outcomes"].is_array()));
    assert!(programs.iter().any(|program| expectation(program)["status"] == "limit"));
    assert_all(&programs, |program| {
        let expected = expectation(program);
        let found = on(program, if expected["outcomes"].is_array() { "explore --engine ref" } else { "run" });
        (found != expected).then(|| format!("{}\n{expected}\n{found}", fs::read_to_string(program).unwrap()))
    });
}

fn texts(folder: &TempDir) -> Vec<String> {
    programs(folder).iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}

#[test]
fn extensions_and_switches_come_only_on_request() {
    let pieces = ["[", "fun ", "return", "break", "^", "gcd(", "res ", "--division", "--integers"];
    let found = |options: &str| {
        let all = texts(&generate(&format!("--count 60 --lang while {options}"))).concat();
        pieces.into_iter().filter(|piece| all.contains(piece)).collect::<Vec<_>>()
    };
    assert_eq!(found(""), [""; 0]);
    assert_eq!(found("--terminating --constructs if,while,print,block,function,parameter"), [""; 0]);
    assert_eq!(found("--terminating --with array,function"), ["[", "fun ", "return"]);
    assert_eq!(found("--with extensions,dialects"), pieces);
}

#[test]
fn a_switch_that_is_given_is_not_drawn() {
    let texts = texts(&generate("--count 40 --with dialects --division floor --integers exact"));
    assert_eq!(texts.len(), 40);
    assert!(texts.iter().all(|text| text.contains("--division floor") && !text.contains("--integers")));
    assert!(texts.iter().any(|text| text.contains("--unset stuck")));
}

#[test]
fn a_dialect_file_does_not_change_what_was_saved_below_it() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("mentre.toml"), "integers = 'naturals'").unwrap();
    let answer =
        mentre_in(folder.path(), "gen --out . --count 15 --integers exact --without choice,par", b"");
    assert_eq!(answer.exit, Some(0), "{answer:?}");
    assert_all(&programs(&folder), |program| {
        (on(program, "run") != expectation(program)).then(|| fs::read_to_string(program).unwrap())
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

#[test]
fn a_second_run_overwrites_no_other_program() {
    let folder = generate("--count 3 --lang while --terminating");
    let contents = || {
        files_ending(&folder, |_| true).into_iter().map(|it| (fs::read(&it).unwrap(), it)).collect::<Vec<_>>()
    };
    let again = |options: &str| {
        assert_eq!(mentre_in(folder.path(), &format!("gen --out . --count 3 {options}"), b"").exit, Some(0));
        contents()
    };
    let first = contents();
    assert_eq!(again("--lang while --terminating"), first);
    again("--lang while --state");
    let last = again("--lang nat");
    assert!(first.iter().all(|file| last.contains(file)));
    assert_eq!(programs(&folder).len(), 9);
    assert_all(&programs(&folder), |it| (on(it, "run") != expectation(it)).then(|| it.display().to_string()));
    assert_eq!(again("--lang nat"), last);
}

#[test]
fn other_names_come_on_request_and_change_no_output() {
    let outputs =
        |folder| programs(folder).iter().map(|it| on(it, "run")["output"].clone()).collect::<Vec<_>>();
    let options = "--count 25 --lang while,lw,small --terminating --with extensions";
    let (plain, named) = (generate(options), generate(&format!("{options} --names keyword-like,long")));
    assert_eq!(outputs(&plain), outputs(&named));
    assert!(texts(&named).concat().contains("order") && !texts(&plain).concat().contains("order"));
}
