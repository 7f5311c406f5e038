//! `compile --format dot` and `html`. Graphviz and a browser look at them in `tests/formats`.

use crate::{assert_all, files_in, folder_with, mentre, mentre_in};

/// The labels of the boxes in their order, and the arrows.
fn drawn(words: &str) -> (Vec<String>, Vec<String>) {
    let dot = mentre(&format!("compile --format dot {words}")).stdout;
    let statements =
        dot.lines().map(str::trim).filter(|line| line.starts_with(|it: char| it.is_ascii_digit()));
    let (arrows, boxes): (Vec<_>, Vec<_>) = statements.partition(|line| line.split(' ').nth(1) == Some("->"));
    (
        boxes.iter().map(|line| line.split('"').nth(1).unwrap().to_owned()).collect(),
        arrows.into_iter().map(str::to_owned).collect(),
    )
}

#[test]
fn the_tree_is_the_books_with_two_parts_to_a_sequence_or_a_sum() {
    let (labels, arrows) = drawn("--emit ast -e 'x := 1 + 2 + 3; if true then skip; abort'");
    assert_eq!(labels.join(" "), "; := x + + 1 2 3 ; if true skip skip abort");
    assert_eq!(
        arrows.iter().filter(|arrow| arrow.starts_with("0 ->")).collect::<Vec<_>>(),
        ["0 -> 1;", "0 -> 8;"]
    );
}

#[test]
fn a_loop_has_a_test_a_body_and_an_exit() {
    let (blocks, arrows) = drawn("--emit cfg -O0 --set x=3 -e 'while x > 0 do x := x - 1'");
    assert_eq!(blocks.len(), 3);
    assert_eq!(arrows, [r#"0 -> 1 [label=" true"];"#, r#"0 -> 2 [label=" false"];"#, "1 -> 0;"]);
}

#[test]
fn every_example_can_be_drawn() {
    let examples: Vec<_> =
        files_in("examples").into_iter().filter(|path| mentre::Language::of_file(path).is_some()).collect();
    assert_all(&examples, |path| {
        let answers = ["ast", "cfg", "cfg -O0"]
            .map(|stage| mentre(&format!("compile {} --format html --emit {stage}", path.display())));
        answers
            .iter()
            .find(|it| it.exit != Some(0) || !it.stdout.contains("<rect") || it.stdout.contains("NaN"))
            .map(|it| format!("{path:?}: {}", it.stderr))
    });
}

#[test]
fn only_a_page_bounds_the_size_of_a_picture() {
    let folder =
        folder_with(&[("deep.while", &"x := 1;".repeat(4000)), ("long.while", &"x := 1;".repeat(6000))]);
    let compile = |words: &str| mentre_in(folder.path(), &format!("compile --emit ast {words}"), b"");
    assert_eq!(compile("deep.while --format html").stdout.matches("<rect").count(), 15_999);
    compile("long.while --format html").assert_refusal(2, "--format dot has no limit");
    assert_eq!(compile("long.while --format dot").exit, Some(0));
    mentre("compile -e skip --format dot").assert_refusal(2, "`ast` and `cfg` can be drawn");
}
