//! Measures the tester: puts each mutant (a deliberate bug) in a copy of the source, and has `mentre fuzz` look
//! for it. The report is a table in Markdown, as docs/testing.md has it.
//!
//! ```sh
//! cargo run -p mentre-difftest --example mutants -- [OPTION VALUE]… [NAME…]
//! ```

mod bugs;
mod copy;
mod edit;

use std::error::Error;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;

use serde_json::Value;

use crate::copy::{MutatedBuild, SWITCH};
use crate::edit::Bug;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// These options of `fuzz` can be given. The count is about a minute's worth on two free cores; a bound on time
/// would make a miss depend on the machine's load.
const CAMPAIGN_OPTIONS: [(&str, Option<&str>); 7] = [
    ("--seed", Some("0")),
    ("--count", Some("20000")),
    ("--jobs", None),
    ("--timeout", None),
    ("--periodic-share", None),
    ("--independent-share", None),
    ("--without", None),
];

struct Catch {
    programs: u64,
    lines: u64,
}

fn main() -> ExitCode {
    match replay() {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

/// Tells whether every bug was found.
fn replay() -> Result<bool> {
    let mut names: Vec<String> = std::env::args().skip(1).collect();
    let campaign = take_campaign_options(&mut names)?;
    if let Some(unknown) = names.iter().find(|&name| bugs::all().all(|(_, bug)| bug.name != name)) {
        return Err(format!("no mutant is called `{unknown}`").into());
    }
    let chosen: Vec<_> = bugs::all()
        .filter(|(_, bug)| names.is_empty() || names.iter().any(|name| name == bug.name))
        .collect();
    check_fit()?;
    let build = MutatedBuild::build(workspace())?;

    println!("| part | mutant | what is wrong | programs | lines, shrunk |\n|---|---|---|--:|--:|");
    let (mut catches, mut longest) = (Vec::new(), 0_f64);
    for (part, bug) in &chosen {
        let started = Instant::now();
        let is_late = bugs::long_runs::BUGS.iter().any(|late| late.name == bug.name);
        let catch = if is_late { sample(&build, bug)? } else { hunt(&build, bug, &campaign)? };
        longest = longest.max(started.elapsed().as_secs_f64());
        let figures =
            catch.as_ref().map_or("missed | ".into(), |it| format!("{} | {}", it.programs, it.lines));
        println!("| {part} | `{}` | {} | {figures} |", bug.name, bug.mistake);
        catches.extend(catch);
    }
    println!(
        "\nFound {} of {}. Medians: {} programs, {} lines. The longest search, with its shrinking, took {longest:.0} s.",
        catches.len(),
        chosen.len(),
        median(catches.iter().map(|catch| catch.programs).collect()),
        median(catches.iter().map(|catch| catch.lines).collect()),
    );
    println!("The shrunk programs are in {}", build.findings().display());
    Ok(catches.len() == chosen.len())
}

/// Removes the options from `words`, and gives them back as `fuzz` takes them, with the defaults filled in.
fn take_campaign_options(words: &mut Vec<String>) -> Result<Vec<String>> {
    let mut options = Vec::new();
    for (flag, default) in CAMPAIGN_OPTIONS {
        match (words.iter().position(|word| word == flag), default) {
            (Some(at), _) if at + 1 < words.len() => options.extend(words.drain(at..at + 2)),
            (Some(_), _) => return Err(format!("{flag} needs a value").into()),
            (None, Some(default)) => options.extend([flag.to_owned(), default.to_owned()]),
            (None, None) => {}
        }
    }
    Ok(options)
}

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate is in the workspace")
}

/// Runs the campaign, which is told nothing about the bug.
fn hunt(build: &MutatedBuild, bug: &Bug, campaign: &[String]) -> Result<Option<Catch>> {
    let mut fuzz = Command::new(build.binary());
    fuzz.args(["fuzz", "--json"]).args(campaign).arg("--out");
    let printed = fuzz.arg(build.findings().join(bug.name)).env(SWITCH, bug.name).output()?.stdout;
    let report: Value = serde_json::from_slice(&printed)?;
    let programs = report["programs"].as_u64().ok_or_else(|| format!("`fuzz` failed: {report}"))?;
    let finding = &report["findings"][0];
    let (Some(file), Some(lines)) = (finding["file"].as_str(), finding["lines"].as_u64()) else {
        return Ok(None);
    };

    // The finding counts only if this bug is its cause. The limits are those of generated programs.
    let command = shlex::split(finding["command"].as_str().unwrap_or_default()).unwrap_or_default();
    let disagrees = |switch| {
        let ended = Command::new(build.binary()).args(command.iter().skip(1)).env(SWITCH, switch).output();
        ended.map(|ended| ended.status.code() == Some(1))
    };
    if disagrees("")? {
        return Err(format!("{file} disagrees with no mutant switched on: it shows a real fault").into());
    }
    Ok(disagrees(bug.name)?.then_some(Catch { programs, lines }))
}

/// Samples one long run, for a bug that no run by the rules comes to.
fn sample(build: &MutatedBuild, bug: &Bug) -> Result<Option<Catch>> {
    let program = bugs::long_runs::PROGRAM;
    let exit = |switch| {
        let mut diff = Command::new(build.binary());
        diff.args(["diff", "--sample", "20", "-e", program])
            .env(SWITCH, switch)
            .output()
            .map(|it| it.status.code())
    };
    if exit("")? != Some(0) {
        return Err(format!("`{program}` does not pass with no mutant switched on").into());
    }
    Ok((exit(bug.name)? == Some(1)).then_some(Catch { programs: 1, lines: program.lines().count() as u64 }))
}

/// The upper one of an even number.
fn median(mut figures: Vec<u64>) -> u64 {
    figures.sort_unstable();
    figures.get(figures.len() / 2).copied().unwrap_or(0)
}

fn check_fit() -> std::result::Result<(), String> {
    let source = |bug: &Bug| std::fs::read_to_string(workspace().join(bug.file)).unwrap_or_default();
    let misfits: Vec<_> = bugs::all().filter_map(|(_, bug)| bug.locate(&source(bug)).err()).collect();
    if misfits.is_empty() {
        Ok(())
    } else {
        Err(format!("update these in difftest/mutants/bugs/: {}", misfits.join("; ")))
    }
}

#[test]
fn every_bug_still_fits_the_source() {
    assert_eq!(check_fit(), Ok(()));
}

#[test]
fn no_two_bugs_share_a_switch() {
    let mut names = std::collections::HashSet::new();
    assert_eq!(bugs::all().map(|(_, bug)| bug.name).find(|&name| !names.insert(name)), None);
}
