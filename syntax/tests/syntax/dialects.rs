//! The switches that end in the parser.

use bumpalo::Bump;
use mentre_outcome::Language::While;
use mentre_outcome::{Conditions, Dialect, ForBound, Printing, Settings, Unset};
use mentre_syntax::{ParseOptions, check_settings};

use crate::spellings::assert_same;
use crate::{accepted, assert_outline, in_dialect, refused};

#[test]
fn greedy_bodies_reach_to_the_closing_bracket() {
    let greedy = in_dialect(Dialect { greedy: true, ..Dialect::USUAL });
    assert_same(
        greedy,
        &[
            ("(while x < 1 do a++; b++); c++", "while x < 1 do (a++; b++); c++"),
            ("if x < 1 then a++; b++ else c++; d++;", "if x < 1 then (a++; b++) else (c++; d++)"),
            ("for i := 1 to 2 do if i < 2 then a++; break", "for i := 1 to 2 do if i < 2 then (a++; break)"),
            ("while x < 1 do a++ od; b++", "while x < 1 do a++; b++"),
        ],
    );
    assert_eq!(
        refused(&("while x < 1 do skip\n(".repeat(60) + "x := ;"), greedy)[0].message,
        "expected an expression, found `;`"
    );
}

#[test]
fn an_exclusive_bound_changes_only_to() {
    assert_same(
        in_dialect(Dialect { for_bound: Some(ForBound::Exclusive), ..Dialect::USUAL }),
        &[
            ("for i := 0 to n do skip", "for i from 0 to n do skip"),
            ("for i := 0 upto n do skip", "for i := 0 to n do skip"),
        ],
    );
}

#[test]
fn undeclared_variables_can_be_local() {
    assert_same(
        in_dialect(Dialect { local_variables: true, ..Dialect::USUAL }),
        &[
            (
                "int g = 1; proc p(a) is t := a + g; p(t)",
                "g := 1; proc p(a) is begin var t := 0; t := a + g end; p(t)",
            ),
            (
                "proc p is begin var v := w; proc q is read v, w; q() end; p()",
                "proc p is begin var w := 0; begin var v := w; proc q is begin var w := 0; read v, w end; q() end end; p()",
            ),
        ],
    );
}

#[test]
fn writeln_ends_a_raw_line() {
    assert_same(
        in_dialect(Dialect { print: Printing::Raw, ..Dialect::USUAL }),
        &[("writeln 1; write 2; writeln(); WRITELN", r#"print 1, "\n"; print 2; print "\n"; print "\n""#)],
    );
}

#[test]
fn unset_variables_have_no_start() {
    let options = in_dialect(Dialect { unset: Unset::Stuck, ..Dialect::USUAL });
    assert_eq!(accepted(&Bump::new(), "int x; bool p; skip", options).start, []);
}

#[test]
fn the_switches_decide_what_is_a_condition() {
    let integers = in_dialect(Dialect { conditions: Conditions::Integers, ..Dialect::USUAL });
    accepted(&Bump::new(), "while x + 1 do x := (x > 0) + true", integers);
    assert_outline("", &refused("if [1] then skip", integers), "1:1 this is an array…");
    accepted(&Bump::new(), "if p then skip", ParseOptions { starts_with_integers: false, ..While.into() });
}

#[test]
fn without_recursion_a_procedure_is_undeclared_in_itself() {
    let (arena, text) = (Bump::new(), "proc p is call p; fun f() is f(); p()");
    let settings = Settings {
        dialect: Dialect { no_recursion: true, ..Dialect::USUAL },
        ..Settings::default_for(While)
    };
    let warnings = check_settings(&accepted(&arena, text, While).program, &settings).unwrap();
    assert_outline(text, &warnings, "1:16 `p` is not declared…`--no-recursion`…");
}
