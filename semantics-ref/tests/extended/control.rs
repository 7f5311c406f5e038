//! Functions, `res` parameters, and the ways to leave a statement early.

use mentre_outcome::{Dialect, Limits, Printing, Scope, Settings, Unset};

use crate::{assert_gives, in_dialect, outcome_with, searched, summary, usual, within};

#[test]
fn operands_are_evaluated_from_left_to_right_around_calls() {
    let text =
        "fun f(d) is (x := x + d; return x); x := 1; print x + f(10), \"and\", [x, f(100), x], -f(0) + x";
    assert_gives(text, &usual(), "", "done | 12 and [11, 111, 111] 0 | x=111");
    let text =
        "fun f(p) is (print p; return p); print f(false) and f(true), f(true) or f(false), not f(false)";
    assert_gives(text, &usual(), "", "done | false/true/false/false true true | ");
}

#[test]
fn a_call_is_stuck_before_its_later_arguments_run() {
    let stuck = |call: &str| {
        let text = format!("fun f() is (x := x + 1; return x); proc p(a, ref b, c) is skip; {call}");
        summary(&outcome_with(&text, &usual(), ""))
    };
    assert_eq!(stuck("call q(f())"), "`q` is not declared at 69 |  | x=0");
    assert_eq!(stuck("call p(f())"), "`p` takes 3 arguments, but is given 1 at 69 |  | x=0");
    assert_eq!(stuck("call p(f(), f(), x)"), "this argument does not denote a location at 76 |  | x=1");
}

#[test]
fn a_missing_result_is_stuck_after_the_copy_back() {
    let expected = "`f` has ended without a result at 29 |  | x=0 y=7";
    assert_gives("fun f(res r) is r := 7; x := f(y)", &usual(), "", expected);
    let text = "fun f(res r, val n) is (r := n; return n + 1); x := f(y, f(z, 1)); call f(w, 5)";
    assert_gives(text, &usual(), "", "done |  | w=5 x=3 y=2 z=1");
}

#[test]
fn a_halt_leaves_every_call_and_copies_nothing_back() {
    for place in
        ["x := 1 + f(y)", "begin var v := f(y); x := 1 end", "while f(y) > 0 do x := 1", "return f(y)"]
    {
        let text = format!("fun f(res r) is (r := 1; print x; halt); {place}; print 2");
        assert_gives(&text, &usual(), "", "done | 0 | x=0 y=0");
    }
}

#[test]
fn break_and_continue_belong_to_the_innermost_loop() {
    let text = "for i := 1 to 3 do (
        j := 0;
        repeat begin var k := j + 1; j := k; if k = 1 then continue; if k > i then break; print i, k end until j = 3;
        if i = 2 then continue;
        print i)";
    assert_gives(text, &usual(), "", "done | 1/2 2/3 2/3 3/3 | i=4 j=3");
    let fuel = Settings { fuel: Some(2), ..usual() };
    assert_gives("repeat (i := i + 1; continue) until false", &fuel, "", "out-of-fuel |  | i=3");
}

#[test]
fn the_copy_back_is_one_step_of_a_par() {
    let [small_step, natural] =
        searched("proc p(res r, s) is (r := 1; s := 1); p(x, y) par z := x + y", &usual(), "");
    assert_eq!(small_step, ["done |  | x=1 y=1 z=0", "done |  | x=1 y=1 z=2"]);
    assert_eq!(natural, small_step);
}

#[test]
fn searches_follow_choices_inside_functions() {
    let text = "fun coin() is (skip or (return 1) or halt; return 0);
        while true do (n := 2 * coin() + coin(); (if n > 1 then break) or return)";
    let [small_step, natural] = searched(text, &usual(), "");
    assert_eq!(small_step, ["done |  | n=0", "done |  | n=1", "done |  | n=2", "done |  | n=3"]);
    assert_eq!(natural, small_step);
}

#[test]
fn consecutive_functions_see_the_later_of_two_with_one_name() {
    let text = "fun g() is return 1; fun f() is return g(); fun g() is return 2; proc p is skip; fun g() is return 3; x := f()";
    assert_gives(text, &usual(), "", "done |  | x=2");
    assert_gives(text, &Settings { scope: Scope::Dynamic, ..usual() }, "", "done |  | x=3");
}

#[test]
fn calls_in_expressions_go_as_deep_as_the_limit_allows() {
    let text = "fun f(n) is if n = 1 then return 1 else return 1 + f(n - 1); print f(50000)";
    let ending = |depth| summary(&outcome_with(text, &within(Limits { depth, ..Limits::default() }), ""));
    assert_eq!([ending(50_000), ending(49_999)], ["done | 50000 | ", "call-depth |  | "]);
}

#[test]
fn raw_outputs_with_the_same_lines_are_one_outcome() {
    let raw = in_dialect(Dialect { print: Printing::Raw, ..Dialect::USUAL });
    let found = searched("(print 1; print 2) or print 1, 2 or print \"12\\n\"", &raw, "");
    assert_eq!(found, [["done | 12 | "]; 2]);
}

#[test]
fn a_variable_without_a_value_can_be_passed_by_reference() {
    let unset = in_dialect(Dialect { unset: Unset::Stuck, ..Dialect::USUAL });
    let text =
        "proc p(res r, ref s) is (print r; if r = 1 then r := s); proc q(ref t) is print t; p(x, y); q(y)";
    assert_gives(text, &unset, "", "`t` has no value at 80 | 0 | x=0");
}
