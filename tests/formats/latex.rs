use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{AWKWARD, EXTENDED, RACE, mentre, scratch};

const COUNTING: &str = "while my_i < 40 do my_i := my_i + 1";

/// Fails on an error, on anything wider or taller than the page, on a character that a font lacks, and on a colour that ends on another slide.
fn typeset(source: &Path) {
    let mut command = Command::new("pdflatex");
    command
        .args(["-interaction=batchmode", "-halt-on-error", "-no-shell-escape"])
        .arg(source.file_name().unwrap());
    let ended = command.current_dir(source.parent().unwrap()).output().expect("pdflatex is installed");
    let log = String::from_utf8_lossy(&fs::read(source.with_extension("log")).unwrap()).into_owned();
    let is_complaint = |line: &&str| {
        ["!", "Overfull", "Missing character", "pdfTeX warning: pdflatex: pop empty color"]
            .iter()
            .any(|start| line.starts_with(start))
    };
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

const BLOCK: &str = "begin var x := 7; proc p is x := 0; begin var x := 5; call p end end";
const FACTORIAL: &str = "y := 1; while x > 0 do (y := y * x; x := x - 1)";

/// The ways to hold a fragment: a document's class, and what stands before and after its `\input`.
const ARTICLE: [&str; 3] = ["article", r"\section{Next}", ""];
const FRAME: [&str; 3] = ["beamer", r"\begin{frame}{A title}", r"\end{frame}"];
const BREAKING_FRAME: [&str; 3] = ["beamer", r"\begin{frame}[allowframebreaks]{A title}", r"\end{frame}"];

/// Typesets the fragments of these commands in each way, and gives the PDFs.
fn typeset_fragments<const N: usize>(name: &str, lines: &[Vec<&str>], ways: [[&str; 3]; N]) -> [PathBuf; N] {
    let fragment = |(index, line): (usize, &Vec<&str>)| {
        mentre(&format!("{name}-{index}.tex"), &[line, &["--fragment"][..]].concat())
    };
    let fragments: Vec<PathBuf> = lines.iter().enumerate().map(fragment).collect();
    let first = fs::read_to_string(&fragments[0]).unwrap();
    let packages = first.lines().next().unwrap().strip_prefix("% Needs ").unwrap();
    std::array::from_fn(|way| {
        let [class, before, after] = ways[way];
        let body: String =
            (0..lines.len()).map(|index| format!("{before}\\input{{{name}-{index}}}{after}\n")).collect();
        let source = scratch(&format!("{name}-{class}{way}.tex"));
        let document =
            format!("\\documentclass{{{class}}}{packages}\\begin{{document}}\n{body}\\end{{document}}");
        fs::write(&source, document).unwrap();
        typeset(&source);
        source.with_extension("pdf")
    })
}

/// The lines that lie on the pages of a PDF.
fn lines_of(pdf: &Path) -> Vec<String> {
    let ended =
        Command::new("pdftotext").arg("-layout").arg(pdf).arg("-").output().expect("pdftotext is installed");
    String::from_utf8_lossy(&ended.stdout).lines().map(|line| line.trim().to_owned()).collect()
}

#[test]
fn every_view_of_every_kind_of_program_fits_an_article_and_a_frame() {
    let long = format!(
        "{name} := {digits}; while {name} > 0 do {name} := {name} / {digits}",
        name = "w".repeat(150),
        digits = "9".repeat(300)
    );
    let programs = [
        vec!["-e", AWKWARD],
        vec!["-e", &long],
        vec!["-e", RACE],
        vec!["-e", EXTENDED],
        vec!["--lang", "nat", "-e", "X := 1 - 2"],
        vec!["examples/countdown.nat"],
        vec!["examples/sum.l1", "--set", "n=2"],
        vec!["examples/scope.while"],
        vec!["examples/scope.while", "--scope", "mixed"],
        vec!["examples/hanoi.lw", "--input", "1"],
        vec!["examples/passing.small"],
    ];
    let commands = [
        &["trace", "--steps", "25"][..],
        &["trace", "--machine", "--steps", "25"],
        &["derive"],
        &["derive", "--step", "1"],
        &["explore", "--with-natural"],
    ];
    let mut lines: Vec<Vec<&str>> =
        programs.iter().flat_map(|program| commands.map(|command| [command, program].concat())).collect();
    lines.extend([
        vec!["denote", "examples/factorial.while", "--over", "x=-1..14,y=1"],
        vec!["denote", "-e", &long],
        vec!["trace", "--machine", "-e", "WWWWMMMMWWWW := 10 ^ 40; NUMBER := WWWWMMMMWWWW * 3"],
        vec!["denote", "--equations", "-e", &long],
        vec!["denote", "--equations", "-e", EXTENDED],
        vec!["denote", "examples/passing.small"],
    ]);
    typeset_fragments("all", &lines, [ARTICLE, FRAME]);
}

#[test]
fn a_lecture_fits_its_frames() {
    let lines = [
        vec!["derive", "-e", BLOCK],
        vec!["derive", "-e", BLOCK, "--scope", "dynamic"],
        vec!["derive", "-e", BLOCK, "--step", "5"],
        vec!["denote", "-e", BLOCK],
        vec!["trace", "-e", BLOCK],
        vec!["trace", "-e", "(x + 1) * y < 3", "--set", "x=3"],
        vec!["trace", "-e", FACTORIAL, "--set", "x=2", "--blank"],
        vec!["derive", "-e", FACTORIAL, "--set", "x=1", "--blank"],
        vec![
            "denote",
            "-e",
            "fun f(n) is if n = 0 then return 1 else return n * f(n - 1); skip",
            "--procedure",
            "f",
        ],
        vec!["trace", "-e", FACTORIAL, "--set", "x=1", "--machine"],
        vec!["explore", "-e", RACE],
        vec!["rules", "BLOCK", "CALL", "--scope", "static", "--semantics", "natural"],
    ];
    typeset_fragments("lecture", &lines, [ARTICLE, FRAME, BREAKING_FRAME]);
}

#[test]
fn all_schemas_are_typeset() {
    let mut lines =
        Vec::from(["while", "nat", "l1", "lw", "small"].map(|language| vec!["rules", "--lang", language]));
    lines.push(vec!["rules", "--machine"]);
    typeset_fragments("rules", &lines, [ARTICLE, BREAKING_FRAME]);
}

#[test]
fn every_digit_of_a_large_factorial_reaches_a_page() {
    let run = mentre("factorial.json", &["run", "--json", "-e", FACTORIAL, "--set", "x=2000"]);
    let outcome: serde_json::Value = serde_json::from_slice(&fs::read(run).unwrap()).unwrap();
    let digits = outcome["state"]["y"].as_str().unwrap();
    assert_eq!(digits.len(), 5736);
    let (explore, copy) = (vec!["explore", "-e", FACTORIAL, "--set", "x=2000"], format!("y := {digits}"));
    document("factorial", &explore);
    let mut pdfs = vec![scratch("factorial.pdf")];
    for (name, line) in [
        ("explored", explore),
        ("traced", vec!["trace", "-e", &copy]),
        ("derived", vec!["derive", "-e", &copy]),
    ] {
        pdfs.extend(typeset_fragments(name, &[line], [ARTICLE, FRAME]));
    }
    for pdf in pdfs {
        // Page numbers are short, and the lines of the number are not.
        let runs = lines_of(&pdf).join(" ");
        let runs = runs.split(|it: char| !it.is_ascii_digit()).filter(|run| run.len() >= 12);
        assert!(runs.collect::<String>().contains(digits), "{pdf:?}");
    }
}

#[test]
fn no_line_breaks_inside_an_entry_of_a_state() {
    let assignments: Vec<String> = (0..40)
        .map(|index| format!("{} := {index}", "v".repeat(1 + index % 9) + &index.to_string()))
        .collect();
    let program = assignments.join("; ");
    for pdf in typeset_fragments(
        "entries",
        &[vec!["explore", "-e", &program], vec!["derive", "-e", &program]],
        [ARTICLE, FRAME],
    ) {
        let lines = lines_of(&pdf);
        // The fonts build ↦ from a bar, which reads as 7, and an arrow.
        let is_broken = |line: &&String| {
            line.ends_with(['→', '↦']) || ["7→", "↦"].iter().any(|arrow| line.starts_with(arrow))
        };
        assert_eq!(lines.iter().find(is_broken), None);
        assert!(lines.iter().filter(|line| line.matches(['→', '↦']).count() > 1).count() > 10, "{pdf:?}");
    }
}
