//! Arrays are values, and none of their shapes makes a semantics slow or deep.

use bumpalo::Bump;
use mentre_outcome::{Limit, Limits, Literal, Recorder, Settings, Status};
use mentre_semantics_ref::phrase::{Code, OperandOrder};
use mentre_semantics_ref::{Computation, derive};

use crate::{assert_gives, outcome_with, parse, searched, summary, usual, within};

#[test]
fn indices_are_checked_one_after_the_other() {
    let stuck = |statement: &str| {
        let text = format!("{statement}; a[0] := 0");
        let start = vec![("a".to_owned(), Literal::Array("[[1], 2]".to_owned()))];
        summary(&outcome_with(&text, &Settings { start, ..usual() }, "5"))
    };
    assert_eq!(stuck("a[0][1] := 3"), "the index 1 is outside an array of length 1 at 0 |  | a=[[1], 2]");
    assert_eq!(stuck("a[9][0] := 3"), "expected an array, found 0 at 0 |  | a=[[1], 2]");
    assert_eq!(stuck("read a[-1][a]"), "the index -1 is outside an array of length 2 at 5 |  | a=[[1], 2]");
    assert_eq!(stuck("print a[a]"), "expected an integer, found an array at 6 |  | a=[[1], 2]");
    assert_eq!(stuck("print a[10 ^ 30]"), "done | 0 | a=[0, 2]");
}

#[test]
fn a_copy_of_an_open_array_is_open_at_any_depth() {
    let text = "M[0] := 1; c := [M]; c[0][2] := 3; M[1] := M";
    assert_gives(text, &usual(), "", "done |  | M=[1, [1]] c=[[1, 0, 3]]");
}

#[test]
fn a_stuck_read_leaves_its_word() {
    let [small_step, _] = searched("a := []; read a[0] par a := [0]", &usual(), "7");
    assert_eq!(small_step, ["done |  | a=[7]"]);
}

#[test]
fn what_cannot_fit_is_refused_at_once() {
    for statement in ["x := array(10 ^ 15)", "x := array(10 ^ 30)", "M[10 ^ 15] := 1", "M[10 ^ 30] := 1"] {
        assert_eq!(outcome_with(statement, &usual(), "").status, Status::Limit(Limit::Memory));
    }
    let small = within(Limits { memory: 1 << 20, ..Limits::default() });
    for endless in ["while true do a := [a]", "while true do (M[i] := i; i := i + 1)"] {
        let text = format!("begin var i := 0; var a := 0; {endless} end");
        let arena = Bump::new();
        let program = parse(&arena, &text, &small);
        for &semantics in program.language.semantics() {
            let (mut console, mut statistics) = (Recorder::new(&[], 0), Default::default());
            let outcome =
                mentre_semantics_ref::run(&program, &small, semantics, &mut console, &mut statistics);
            assert_eq!(outcome.status, Status::Limit(Limit::Memory));
        }
    }
}

#[test]
fn the_state_after_a_limit_leaves_out_large_arrays() {
    let text = "a := array(32768, 1); b := array(32769, 1); x := 2 ^ (2 ^ 60)";
    let outcome = outcome_with(text, &usual(), "");
    assert_eq!(Vec::from_iter(outcome.state.keys()), ["a", "x"]);
}

/// Copying the array in each round would move 10¹⁰ elements.
#[test]
fn passing_returning_and_writing_copy_no_whole_array() {
    let text = "fun set(b, i) is (b[i] := i; return b);
        begin var a := array(1000000); while i < 10000 do (a := set(a, i); i := i + 1); print a[9999] end";
    assert_gives(text, &usual(), "", "done | 9999 | i=10000");
}

#[test]
fn deep_nesting_needs_no_stack() {
    let depth = 200_000;
    let text = format!("while i < {depth} do (a := [a]; i := i + 1); skip or skip");
    let nested = format!("{}0{}", "[".repeat(depth), "]".repeat(depth));
    let start = vec![("b".to_owned(), Literal::Array(nested.clone()))];
    let (arena, settings) = (Bump::new(), Settings { start, ..usual() });
    let (program, semantics) = (parse(&arena, &text, &settings), mentre_outcome::Semantics::SmallStep);
    let found = mentre_semantics_ref::explore(&program, &settings, &[], semantics, &mut Default::default());
    assert!(
        found.endings.len() == 1
            && ["a", "b"].iter().all(|&name| found.endings[0].outcome.state[name] == nested)
    );
}

#[test]
fn an_array_that_holds_another_twice_costs_only_its_nodes() {
    let doubling = "while i < 100 do (a := [a, a]; b := [b, b]; i := i + 1)";
    assert_gives(&format!("{doubling}; a := len(a); b := 0"), &usual(), "", "done |  | a=2 b=0 i=100");
    assert_eq!(summary(&outcome_with(doubling, &usual(), "")), "memory |  | i=100");
    assert_eq!(summary(&outcome_with(&format!("{doubling}; print a"), &usual(), "")), "memory |  | i=100");

    let (arena, text) = (Bump::new(), format!("{doubling}; while true do (c := a; a := b; b := c)"));
    let code = Code::new(&parse(&arena, &text, &usual()), &usual(), OperandOrder::LeftToRight);
    let mut input = Recorder::new(&[], 0);
    assert!(derive(&code, &mut input, 1000).is_none());
    let mut computation = Computation::start(&code, &mut input);
    assert!((0..1000).any(|_| computation.step().is_ok() && computation.repetition().is_some()));
}
