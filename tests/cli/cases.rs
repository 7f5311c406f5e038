//! Runs `tests/cases/` on every engine and semantics. A case is a program followed by comments such as
//!
//! ```text
//! // expect run --set x=3: {"status": "done", "state": {"x": "4"}}
//! ```
//!
//! Only the keys that a comment gives are compared. For `explore` the order of the outcomes does not
//! count. For `trace`, `steps` is the number of transitions and `rules` gives those of the first ones.
//! A comment such as `// engines: vm,auto` leaves out the other engines, on which the case would take too long.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::{Answer, ROOT, assert_all, engines, files_in, mentre};

#[test]
fn runs() {
    let trials = trials("run", ways_to_run);
    for semantics in ["natural", "denotational"] {
        assert!(trials.iter().filter(|trial| trial.line.contains(semantics)).count() > 50);
    }
    assert_all(&trials, |trial| {
        trial.judge(|answer, expected| {
            let statuses = ["done", "stuck", "error", "out-of-fuel", "limit"];
            expected["exit"] = json!(statuses.iter().position(|status| expected["status"] == *status));
            let mut found: Value = serde_json::from_str(&answer.stdout).ok().filter(Value::is_object)?;
            found["exit"] = json!(answer.exit);
            Some(found)
        })
    });
}

#[test]
fn explorations() {
    let searching = |line: &str, engines: &[&str]| {
        on_engines(line, &Vec::from_iter(["ref", "vm"].into_iter().filter(|engine| engines.contains(engine))))
    };
    assert_all(&trials("explore", searching), |trial| {
        trial.judge(|answer, expected| {
            let mut found: Value = serde_json::from_str(&answer.stdout).ok()?;
            let model = expected["outcomes"][0].clone();
            for side in [&mut found, expected] {
                let outcomes = side.get("outcomes")?.as_array()?;
                let mut set: Vec<String> =
                    outcomes.iter().map(|outcome| cut_to(&model, outcome).to_string()).collect();
                set.sort();
                side["outcomes"] = set.into();
            }
            Some(found)
        })
    });
}

#[test]
fn traces() {
    assert_all(&trials("trace", |_, _| vec!["--format json".into()]), |trial| {
        trial.judge(|answer, expected| {
            let steps = answer.stdout.lines().skip(1).map(|line| serde_json::from_str::<Value>(line).ok());
            let rules = steps.map(|step| Some(step?["rules"].clone())).collect::<Option<Vec<_>>>()?;
            let shown = expected.get("rules").and_then(Value::as_array).map_or(0, Vec::len);
            Some(json!({"steps": rules.len(), "rules": rules[..shown.min(rules.len())]}))
        })
    });
}

#[test]
fn every_case_expects_something_that_is_tried() {
    assert_all(&files_in("tests/cases"), |path| {
        let commands: Vec<String> = expectations(path).into_iter().map(|(command, ..)| command).collect();
        let are_known =
            commands.iter().all(|command| ["run", "explore", "trace"].contains(&command.as_str()));
        (commands.is_empty() || !are_known).then(|| format!("{} expects {commands:?}", path.display()))
    });
}

struct Trial {
    line: String,
    expected: Value,
}

impl Trial {
    /// `read` brings the answer, and if need be the expectation, into the form in which they are compared.
    fn judge(&self, read: impl Fn(&Answer, &mut Value) -> Option<Value>) -> Option<String> {
        let (answer, mut expected) = (mentre(&self.line), self.expected.clone());
        let found = read(&answer, &mut expected).map(|found| cut_to(&expected, &found));
        let shown = found.as_ref().map_or_else(|| format!("{answer:?}"), Value::to_string);
        (found.as_ref() != Some(&expected)).then(|| {
            format!("mentre {}\n  expected {:.300}\n  found    {shown:.300}", self.line, expected.to_string())
        })
    }
}

fn trials(command: &str, variants: impl Fn(&str, &[&str]) -> Vec<String>) -> Vec<Trial> {
    let mut trials = Vec::new();
    for path in files_in("tests/cases") {
        for (_, options, expected) in expectations(&path).into_iter().filter(|(own, ..)| own == command) {
            let line = format!("{command} '{}' {options}", path.display());
            trials.extend(
                variants(&line, &engines_for(&path))
                    .iter()
                    .map(|variant| Trial { line: format!("{line} {variant}"), expected: expected.clone() }),
            );
        }
    }
    trials
}

fn engines_for(path: &Path) -> Vec<&'static str> {
    let text = read(path);
    let allowed = text.lines().find_map(|line| line.strip_prefix("// engines: "));
    let is_allowed =
        |engine: &&str| allowed.is_none_or(|names| names.trim().split(',').any(|name| name == *engine));
    engines().into_iter().filter(is_allowed).collect()
}

fn ways_to_run(line: &str, engines: &[&str]) -> Vec<String> {
    let mut ways = on_engines(line, engines);
    // A case that is too long for the rules may be so for code without closed forms too.
    if !line.contains("--semantics") && engines.contains(&"ref") {
        ways.push("--json -O0".into());
        ways.extend(other_semantics(line).iter().map(|semantics| format!("--json --semantics {semantics}")));
    }
    ways
}

/// Those that must give the outcome of the small-step rules. With choices, none need to.
fn other_semantics(line: &str) -> &'static [&'static str] {
    match mentre(&format!("{line} --semantics denotational --fuel 0")).stderr {
        refusal if refusal.contains("no meaning to `or` and `par`") => &[],
        refusal if refusal.contains("has no denotational semantics") => &["natural"],
        _ => &["natural", "denotational"],
    }
}

fn on_engines(line: &str, engines: &[&str]) -> Vec<String> {
    let engines = if line.contains("--semantics") { &["ref"] } else { engines };
    engines.iter().map(|engine| format!("--json --engine {engine}")).collect()
}

fn read(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(Path::new(ROOT).join(path)).unwrap()).into_owned()
}

/// The command, its options and the expected object of each comment.
fn expectations(path: &Path) -> Vec<(String, String, Value)> {
    let text = read(path);
    let comments = text.lines().filter_map(|line| line.strip_prefix("// expect "));
    let read = |comment: &str| {
        let (line, object) = comment.split_at(comment.find(": {")?);
        let (command, options) = line.split_once(' ').unwrap_or((line, ""));
        Some((command.to_owned(), options.to_owned(), serde_json::from_str(&object[1..]).ok()?))
    };
    comments.map(|comment| read(comment).unwrap_or_else(|| panic!("{}: {comment}", path.display()))).collect()
}

/// The keys of `found` that `model` has. Nested objects are sorted, so that equal ones print alike.
fn cut_to(model: &Value, found: &Value) -> Value {
    let keys = model.as_object().into_iter().flat_map(|object| object.keys());
    let mut cut: Value = keys.map(|key| (key, found[key].clone())).collect();
    cut.sort_all_objects();
    cut
}
