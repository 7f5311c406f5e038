//! Runs the `console` blocks of the README and the manual, and compares what they show with what happens.
//!
//! A line `$ COMMAND` is run by `sh` in a folder that holds a copy of `examples/`. The lines under it are its
//! standard output and error. `…` stands for any text within a line, and alone for any number of lines.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::{BINARY, ROOT, TIME_OUT, assert_all, files_in};

#[test]
fn commands_print_what_the_pages_show() {
    assert_all(&pages(), |page| {
        let folder = tempfile::tempdir().unwrap();
        for example in files_in("examples") {
            let copy = folder.path().join(&example);
            fs::create_dir_all(copy.parent().unwrap()).unwrap();
            fs::copy(Path::new(ROOT).join(example), copy).unwrap();
        }
        let faults: Vec<String> = transcripts(&read(page))
            .into_iter()
            .filter(|(command, _)| is_runnable(command, folder.path()))
            .filter_map(|(command, shown)| {
                let printed = run_in_shell(&command, folder.path());
                let lines: Vec<&str> = printed.trim_end().lines().map(str::trim_end).collect();
                (!lines_match(&shown, &lines)).then(|| format!("{}:\n$ {command}\n{printed}", page.display()))
            })
            .collect();
        (!faults.is_empty()).then(|| faults.join("\n"))
    });
}

#[test]
fn links_lead_to_files() {
    assert_all(&pages(), |page| {
        let text = read(page);
        let prose = text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2));
        let targets =
            prose.flat_map(|part| part.split("](").skip(1)).filter_map(|rest| rest.split([')', '#']).next());
        let folder = Path::new(ROOT).join(page.parent().unwrap());
        let broken: Vec<&str> =
            targets.filter(|target| !target.contains("://") && !folder.join(target).exists()).collect();
        (!broken.is_empty()).then(|| format!("{} links to {broken:?}", page.display()))
    });
}

#[test]
fn an_ellipsis_excuses_only_its_own_place() {
    assert!(lines_match(&["a … d", "…", "z"], &["a b c d", "x", "y", "z"]));
    assert!(!lines_match(&["a … d"], &["a b c e"]));
    assert!(!lines_match(&["a", "…", "z"], &["a", "x"]));
    assert!(!lines_match(&["a"], &["a", "b"]));
}

fn pages() -> Vec<PathBuf> {
    let manual = files_in("docs").into_iter().filter(|path| path.extension().is_some_and(|end| end == "md"));
    manual.chain(["README.md".into()]).collect()
}

fn read(page: &Path) -> String {
    fs::read_to_string(Path::new(ROOT).join(page)).unwrap()
}

/// Each command, with the lines that are shown under it.
fn transcripts(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut found: Vec<(String, Vec<&str>)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| !line.starts_with("```")) {
            match (line.strip_prefix("$ "), found.last_mut()) {
                (Some(command), _) => found.push((command.into(), Vec::new())),
                (None, Some((command, _))) if command.ends_with('\\') => *command += &format!("\n{line}"),
                (None, Some((_, shown))) => shown.push(line.trim_end()),
                (None, None) => panic!("a console block starts with `{line}`, not with a command"),
            }
        }
    }
    for (_, shown) in &mut found {
        while shown.pop_if(|line| line.is_empty()).is_some() {}
    }
    found
}

/// These tests must pass with nothing installed but cargo. `.ci/run` sees to it that Python is there.
fn is_runnable(command: &str, folder: &Path) -> bool {
    !command.contains("python3") || !run_in_shell("command -v python3", folder).is_empty()
}

fn run_in_shell(command: &str, folder: &Path) -> String {
    let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), env::var("PATH").unwrap());
    let mut shell = assert_cmd::Command::new("sh");
    shell.arg("-c").arg(format!("exec 2>&1\n{command}")).current_dir(folder).env("PATH", path);
    shell.env_remove("CLICOLOR_FORCE").env_remove("COLUMNS").write_stdin("").timeout(TIME_OUT);
    String::from_utf8_lossy(&shell.output().unwrap().stdout).into_owned()
}

fn lines_match(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([], _) => printed.is_empty(),
        ([gap, rest @ ..], _) if gap.trim() == "…" => {
            (0..=printed.len()).any(|skipped| lines_match(rest, &printed[skipped..]))
        }
        ([pattern, shown @ ..], [line, printed @ ..]) => {
            line_matches(pattern, line) && lines_match(shown, printed)
        }
        (_, []) => false,
    }
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('…') else { return pattern == line };
    line.strip_prefix(start).is_some_and(|line| {
        (0..=line.len()).any(|skipped| line.get(skipped..).is_some_and(|end| line_matches(rest, end)))
    })
}
