//! How errors and warnings are drawn. Each program in `tests/diagnostics/` has its snapshot beside it.

use std::fs;
use std::path::Path;

use crate::{ROOT, files_in, mentre_in};

#[test]
fn likely_mistakes_are_explained() {
    let folder = Path::new(ROOT).join("tests/diagnostics");
    let mut programs = files_in("tests/diagnostics");
    programs.retain(|path| path.extension().is_some_and(|end| end != "snap" && end != "new"));
    assert!(programs.len() >= 20);
    for path in programs {
        let name = path.file_name().unwrap().to_str().unwrap();
        let answer = mentre_in(&folder, &format!("check {name}"), b"");
        let program = fs::read_to_string(folder.join(name)).unwrap();
        insta::with_settings!({snapshot_path => &folder, prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!(name, format!("{program}\n{}exit status {}", answer.stderr, answer.exit.unwrap()));
        });
    }
}

fn check(text: &str) -> String {
    mentre_in(Path::new(ROOT), "check -", text.as_bytes()).stderr
}

#[test]
fn a_long_line_is_cut_and_keeps_its_column() {
    let summands = "π + ".repeat(100_000);
    let drawn = check(&format!("x := ({summands}1; y := {summands}1"));
    assert!(drawn.len() < 600 && drawn.contains("<stdin>:1:400008\n"), "{drawn:.2000}");
    assert!(drawn.contains("line 1, column 6: to close this `(`"), "{drawn}");
    let column_of =
        |sign| drawn.lines().skip(1).find_map(|line| line.chars().position(|other| other == sign));
    assert_eq!(column_of('^'), column_of(';'), "{drawn}");
}

#[test]
fn a_far_opener_is_named_by_its_line() {
    let drawn = check(&format!("skip;\n{{\n{})", "skip;\n".repeat(5000)));
    assert!(drawn.len() < 600 && drawn.contains("line 2, column 1: to close this `{`"), "{drawn:.2000}");
}

#[test]
fn a_source_cannot_command_the_terminal() {
    let drawn = check("x := @ // \u{9b}2J \x07");
    assert!(drawn.contains("2J") && !drawn.contains(['\u{9b}', '\x07']), "{drawn:?}");
}
