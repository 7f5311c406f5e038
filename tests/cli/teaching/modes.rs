//! `run` with lists of scopes and passing modes.

use super::json_lines;
use crate::{ROOT, mentre, mentre_in};

#[test]
fn each_line_is_the_run_in_that_mode_with_its_name() {
    let lines = json_lines(&mentre(
        "run examples/passing.small --scope static,dynamic --pass value,name,text --json",
    ));
    assert_eq!(lines.len(), 6);
    for (mut line, index) in lines.into_iter().zip(0..) {
        let (scope, pass) = (["static", "dynamic"][index / 3], ["value", "name", "text"][index % 3]);
        let object = line.as_object_mut().unwrap();
        assert_eq!(
            (object.remove("scope").unwrap(), object.remove("pass").unwrap()),
            (scope.into(), pass.into())
        );
        assert_eq!(
            line,
            mentre(&format!("run examples/passing.small --scope {scope} --pass {pass} --json")).json()
        );
    }
}

#[test]
fn every_mode_gets_the_whole_input_and_the_worst_decides_the_exit() {
    let program = "begin proc p(a) is read a; call p(x); print x; print 6 / x end";
    let answer =
        mentre_in(ROOT.as_ref(), &format!("run -e '{program}' --pass reference,value --state"), b"3");
    let table = "         reference   value\noutput   3           0\n         2\nx =      3           0\nstatus   done        stuck\n";
    assert_eq!(answer.stdout, table);
    answer.assert_refusal(1, "divides by zero (value)");
}

#[test]
fn a_mode_that_the_language_lacks_is_refused_before_any_run() {
    let answer = mentre("run examples/swap.while --pass value,name");
    answer.assert_refusal(2, "has no --pass name");
    assert_eq!(answer.stdout, "");
}

#[test]
fn a_flag_that_is_given_twice_still_takes_the_last() {
    assert_eq!(mentre("run examples/scope.while --scope static --scope dynamic").stdout, "200\n");
}
