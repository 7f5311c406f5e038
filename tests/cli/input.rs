//! Input as spreadsheets save it, from `--input` and from standard input alike.

use crate::{Answer, mentre, mentre_in};

const ECHO: &str = "-e 'while true do (read x; print x)'";

fn echo(input: &str) -> Answer {
    let streamed = mentre_in(".".as_ref(), &format!("run {ECHO}"), input.as_bytes());
    let given = mentre(&format!("run {ECHO} --input '{input}'"));
    assert_eq!((&streamed.stdout, &streamed.stderr), (&given.stdout, &given.stderr), "{input}");
    streamed
}

#[test]
fn cells_are_read_without_a_warning() {
    for input in [
        "5;1250;-37",
        "\u{feff}\"5\",\"1250\"\r\n\"-37\"\r\n",
        "5.0\t1.25E+03\t-37.00",
        "5,0;1,25E+03\n-37,00",
        "5, 1_250,\n-37e0",
    ] {
        let answer = echo(input);
        assert_eq!(answer.stdout, "5\n1250\n-37\n", "{input}");
        assert!(answer.stderr.contains("no input left") && !answer.stderr.contains("warning"), "{answer:?}");
    }
}

#[test]
fn an_empty_cell_is_skipped_with_one_warning() {
    for (input, line) in [("1,,3", 1), ("1\r\n; ;3;;", 2), (",1,3", 1), ("1,\"\",3", 1)] {
        let answer = echo(input);
        assert_eq!(
            (answer.stdout.as_str(), answer.stderr.matches("warning").count()),
            ("1\n3\n", 1),
            "{input}"
        );
        answer.assert_refusal(1, &format!("line {line} of the input has an empty cell"));
    }
    echo("1,2\n3,\n4,5").assert_refusal(1, "line 2 of the input has an empty cell");
}

#[test]
fn a_decimal_that_may_be_thousands_gets_a_warning() {
    for input in ["12.000", "12,000;"] {
        let answer = echo(input);
        assert_eq!((answer.stdout.as_str(), answer.stderr.matches("warning").count()), ("12\n", 1));
        answer.assert_refusal(1, "write `12000` for thousands");
    }
}

#[test]
fn a_cell_with_a_space_between_its_thousands_gets_a_warning() {
    for input in ["5;1 250;7", "5;1\u{a0}250"] {
        echo(input).assert_refusal(1, "write `1250` for one number");
    }
    assert!(!echo("5; 100; 250").stderr.contains("warning"));
}

#[test]
fn a_refusal_names_the_word_and_the_separators() {
    for (input, word) in [("3,5;4", "3,5"), ("1.5", "1.5"), ("1|2", "1|2"), ("\"1,000\"", "\"1,000\"")] {
        let answer = echo(input);
        answer.assert_refusal(1, &format!("`{word}`"));
        answer.assert_refusal(1, "white space, commas or semicolons");
        assert_eq!(answer.stdout, "");
    }
    let compared = mentre_in(".".as_ref(), "diff -e 'read x'", b"3,5;4");
    assert!(compared.stdout.contains("bad-input"), "{compared:?}");
}

#[test]
fn a_huge_exponent_is_refused_or_reduced_without_being_computed() {
    for given in ["-e 'read x' --input 1e999999999999", "-e skip --set x=1e999999999999"] {
        assert_eq!(mentre(&format!("run {given} --json")).json()["reason"], "integer-size");
        assert_eq!(mentre(&format!("run {given} --integers wrap64")).stdout, "x = 0\n");
    }
}

#[test]
fn reading_into_an_element_takes_standard_input_in_every_command() {
    assert!(mentre_in(".".as_ref(), "explore -e 'read M[0]'", b"41").stdout.contains("[41]"));
}
