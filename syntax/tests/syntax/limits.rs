//! Deep and long programs, on a test thread's small stack.

use bumpalo::Bump;
use mentre_outcome::Language::{self, *};
use mentre_syntax::{MAX_NESTING, Style, print, same_tree};

use crate::{accepted, all_warnings, refused};

/// What comes before the nest, opens a level, is innermost, and closes a level.
const NESTS: &[(Language, [&str; 4])] = &[
    (While, ["", "(", "skip", ")"]),
    (While, ["", "begin var x := 1; ", "skip", " end"]),
    (While, ["", "begin proc p is ", "skip", "; call p end"]),
    (While, ["x := ", "(1 + ", "1", ")"]),
    (While, ["x := ", "- ", "1", ""]),
    (While, ["", "while x < 1 do ", "skip", ""]),
    (While, ["", "while x < 1 do ", "skip", " od"]),
    (While, ["", "if x < 1 then ", "skip", " else skip"]),
    (While, ["", "repeat ", "skip", " until true"]),
    (While, ["", "(skip par ", "skip", ")"]),
    (While, ["x := ", "2 ^ ", "1", ""]),
    (While, ["x := ", "a[", "1", "]"]),
    (While, ["x := ", "[", "1", "]"]),
    (While, ["x := ", "f(", "1", ")"]),
    (While, ["", "let x := 1 in ", "skip", " end"]),
    (While, ["", "procedure p(; r) ", "r := 1", " end; skip"]),
    (L1, ["", "l := ", "1", ""]),
    (Lw, ["", "{", "!(1)", "}"]),
    (Lw, ["bool b = ", "!", "true;", ""]),
    (Lw, ["", "void f() {", "f();", "}"]),
    (Small, ["", "l: ", "skip", ""]),
    (Small, ["output ", "f(", "1", ")"]),
    (Small, ["output ", "if true then ", "1", " else 2"]),
];

fn nest([start, open, innermost, close]: [&str; 4], depth: usize) -> String {
    [start, &open.repeat(depth), innermost, &close.repeat(depth)].concat()
}

/// Every pass of the crate takes the text, and printing keeps its tree.
fn assert_survives(text: &str, language: Language) {
    let arena = Bump::new();
    let parsed = accepted(&arena, text, language);
    all_warnings(&parsed);
    let printed = print(&parsed.program, &Style::default());
    assert!(same_tree(&parsed.program, &accepted(&arena, &printed, language).program), "{text:.60}");
}

#[test]
fn nesting_up_to_the_limit_works() {
    for &(language, parts) in NESTS {
        assert_survives(&nest(parts, MAX_NESTING - 1), language);
    }
}

#[test]
fn deeper_nesting_is_one_message() {
    let texts = NESTS.iter().map(|&(language, parts)| (language, nest(parts, MAX_NESTING + 1)));
    for (language, text) in texts
        .chain([(While, "(".repeat(1_000_000)), (While, nest(["int a", "[1]", "", ""], MAX_NESTING + 1))])
    {
        let errors = refused(&text, language);
        assert!(errors.len() == 1 && errors[0].is_limit(), "{text:.60} gives {errors:?}");
    }
}

#[test]
fn length_is_not_nesting() {
    for (language, parts) in [
        (While, ["", "if x < 1 then skip; ", "skip", ""]),
        (While, ["", "if x < 1 then skip else ", "skip", ""]),
        (While, ["", "if x < 1 then skip else ", "skip", " fi"]),
        (While, ["x := ", "1 + ", "1", ""]),
        (While, ["", "skip or ", "skip", ""]),
        (L1, ["", "if true then 1 else ", "1", ""]),
        (Lw, ["", "if (true) !(1); else ", "!(1);", ""]),
        (Small, ["output ", "if true then 1 else ", "1", ""]),
        (Small, ["", "l: skip; ", "skip", ""]),
    ] {
        assert_survives(&nest(parts, MAX_NESTING + 100), language);
    }
}

#[test]
fn a_text_full_of_mistakes_gets_a_screenful() {
    for (language, statement) in [(While, "x := ;"), (While, "x := -true;"), (Lw, "!(y);")] {
        assert_eq!(refused(&statement.repeat(1000), language).len(), 20, "{statement}");
    }
}
