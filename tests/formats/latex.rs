use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{AWKWARD, EXTENDED, RACE, mentre, scratch};

const COUNTING: &str = "while my_i < 40 do my_i := my_i + 1";

/// Fails on an error, on anything wider or taller than the page, and on a character that a font lacks.
fn typeset(source: &Path) {
    let mut command = Command::new("pdflatex");
    command
        .args(["-interaction=batchmode", "-halt-on-error", "-no-shell-escape"])
        .arg(source.file_name().unwrap());
    let ended = command.current_dir(source.parent().unwrap()).output().expect("pdflatex is installed");
    let log = String::from_utf8_lossy(&fs::read(source.with_extension("log")).unwrap()).into_owned();
    let is_complaint =
        |line: &&str| ["!", "Overfull", "Missing character"].iter().any(|start| line.starts_with(start));
    let complaints: Vec<&str> = log.lines().filter(is_complaint).collect();
    assert!(
        ended.status.success() && complaints.is_empty() && log.contains("Output written"),
        "{source:?}: {complaints:#?}"
    );
}

fn document(name: &str, arguments: &[&str]) -> String {
    let path = mentre(&format!("{name}.tex"), &[arguments, &["--format", "latex"]].concat());
    typeset(&path);
    fs::read_to_string(path).unwrap()
}

#[test]
fn the_tree_and_the_trace_of_a_long_loop_fit_the_page() {
    assert_eq!(document("trace", &["trace", "-e", COUNTING]).matches("\n\\mentrestep").count(), 124);
    let tree = document("tree", &["derive", "-e", COUNTING]);
    assert_eq!(tree.matches("WHILET").count(), 40);
    // The parts fit as they are, without the shrinking that is there as a last resort.
    let unshrunk = tree.replace(
        r"\begin{document}",
        r"\renewcommand{\mentrefit}[1]{\par\noindent\mbox{#1}\par}\begin{document}",
    );
    fs::write(scratch("unshrunk.tex"), unshrunk).unwrap();
    typeset(&scratch("unshrunk.tex"));
}

#[test]
fn fragments_go_into_one_document() {
    let long = format!(
        "{name} := {digits}; while {name} > 0 do {name} := {name} / {digits}",
        name = "w".repeat(150),
        digits = "9".repeat(300)
    );
    let mut programs = vec![
        vec!["-e", AWKWARD],
        vec!["-e", &long],
        vec!["-e", RACE],
        vec!["-e", EXTENDED],
        vec!["--lang", "nat", "-e", "X := 1 - 2"],
    ];
    programs.extend([
        vec!["examples/countdown.nat"],
        vec!["examples/sum.l1", "--set", "n=2"],
        vec!["examples/scope.while"],
    ]);
    programs.extend([vec!["examples/hanoi.lw", "--input", "1"], vec!["examples/passing.small"]]);
    let commands = [
        &["trace", "--steps", "40"][..],
        &["derive"],
        &["derive", "--step", "1"],
        &["explore", "--with-natural"],
    ];
    let mut lines: Vec<Vec<&str>> =
        programs.iter().flat_map(|program| commands.map(|command| [command, program].concat())).collect();
    lines.extend([
        vec!["denote", "examples/factorial.while", "--over", "x=-1..14,y=1"],
        vec!["denote", "-e", &long],
    ]);
    let mut body = String::new();
    for (index, line) in lines.iter().enumerate() {
        mentre(&format!("fragment{index}.tex"), &[line, &["--fragment"][..]].concat());
        body += &format!("\\section{{{}}}\\input{{fragment{index}}}\n", line[0]);
    }
    let first = fs::read_to_string(scratch("fragment0.tex")).unwrap();
    let packages = first.lines().next().unwrap().strip_prefix("% Needs ").unwrap();
    // The margins of this class are wider than those that the fragments were laid out for.
    fs::write(
        scratch("all.tex"),
        format!("\\documentclass{{article}}{packages}\\begin{{document}}\n{body}\\end{{document}}"),
    )
    .unwrap();
    typeset(&scratch("all.tex"));
}
