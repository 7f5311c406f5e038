//! What is accepted with a warning, and what is close to it but gets none.

use bumpalo::Bump;
use mentre_outcome::Language::{self, *};
use mentre_outcome::{Literal, Scope, Settings};
use mentre_syntax::check_settings;

use crate::{accepted, all_warnings, assert_outline, with_layout};

#[track_caller]
fn assert_warnings(language: Language, table: &[(&str, &str)]) {
    for (text, expected) in table {
        assert_outline(text, &all_warnings(&accepted(&Bump::new(), text, language)), expected);
    }
}

#[test]
fn indentation_that_disagrees() {
    assert_warnings(
        While,
        &[
            ("while x < 1 do\n  a := 1;\n  b := 2", "3:3 …part of the loop… | 1:1 …parentheses…`--layout`…"),
            ("while x < 1 do\n  a := 1; b := 2", "2:11 …part of the loop…"),
            ("while x < 1 do a := 1;\n  b := 2", "2:3 …part of the loop…"),
            ("if x < 1 then skip else\n\ta := 1;\n\tb := 2", "3:2 …part of the branch… | 1:20 …"),
            ("begin\n  proc p is\n    a := 1;\n    b := 2;\n  call p\nend", "4:5 …part of the procedure…"),
            ("begin\nwhile x < 1 do\n  if y < 1 then skip end;\n  x := 1\nend", "4:3 … | 3:22 this closes…"),
            (
                "if x < 1 then\n  if y < 1 then skip\nelse skip",
                "3:1 this `else` belongs to the nearest… | 2:3 …",
            ),
            (
                "if x < 1 then if y < 1 then skip\nelse skip",
                "2:1 this `else` belongs to the nearest… | 1:15 …",
            ),
            ("while x < 1 do\n  a := 1;\nb := 2", ""),
            ("while x < 1 do a := 1; b := 2", ""),
            ("while x < 1 do (\n  a := 1\n);\nb := 2", ""),
            ("while x < 1 do\n  a := 1\nod; b := 2", ""),
            ("begin proc p is skip;\n        call p end", ""),
            ("if x < 1 then skip;\nif x < 2 then skip\nelse if x < 3 then skip\nelse skip", ""),
        ],
    );
    assert_warnings(Lw, &[("while (true)\n  !(1);\n  !(2);", "3:3 …use braces…")]);
    let text = "while x < 1 do\n  a := 1;\n  b := 2";
    assert_eq!(accepted(&Bump::new(), text, with_layout(While)).warnings, []);
}

#[test]
fn texts_with_two_readings() {
    assert_warnings(
        While,
        &[
            ("x := 5 -- y", "1:8 this `--` is read as two minus signs…"),
            ("x = 5 --note", "1:7 this `--` is read as two minus signs…"),
            ("x := 5\n% y", "2:1 this `%` is read as the remainder…"),
            ("while x < 1 do if y < 1 then a := 1; b := 2 end", "1:45 …loops alone…conditionals alone…"),
            ("skip\n// mentre: --set x=1", "2:12 these options have no effect…"),
            ("// mentre: --fuel 1\n// mentre: --set x=1\nskip", "2:12 these options have no effect…"),
            ("{ x = n }\ny := x", "1:1 this is read as an assignment…"),
            ("{ x = n }\ny = x", ""),
            ("x := 5--1 - -y", ""),
            ("while x < 1 do if y < 1 then a := 1; b := 2 od", ""),
            ("// mentre: --set x=1\nskip", ""),
        ],
    );
}

#[test]
fn spellings_that_may_mislead() {
    assert_warnings(
        While,
        &[
            ("p := a or y = b", "1:8 this `or` is read as the choice…`||`…"),
            ("x = 1 or x = 2; p := a or y := b", ""),
            ("if x < 1 { skip } { x := 1 }", "1:19 this block comes after the `if`, and is not its `else`…"),
            ("if x < 1 { skip }; { x := 1 }", ""),
            (
                "while x < 1 invariant x < 2 invariant x < 3 do {x < 4} x++ od",
                "1:13 invariants are not checked…",
            ),
            ("while x < 1 do {y = x} x++ od", "1:16 this is read as an assignment…"),
            ("while x < 1 do {y = x} od", ""),
            ("while x < 1 do { retrun x }\nx++", "1:16 these braces hold no statement…"),
            ("x := 1; % the first\ny := x   % copy", "2:10 this `%` is read as the remainder…"),
            ("fun start() { skip }", "1:5 …nothing is called…`fun main()`"),
            ("proc main is skip", "1:6 …nothing is called | call `main`…"),
            ("procedure p(a; r) begin for i := 0 to a do r++ end; p(1; x)", "1:36 …`--for-bound exclusive`…"),
            (
                "fun f(x) if x < 1 then return 1; return 2 end print f(1)",
                "1:43 …procedures alone…conditionals alone…",
            ),
            ("fun f(x)\n  if x < 1 then return 1;\n  return 2\nend\nprint f(1)", ""),
            ("def f(x):\n  y = x\n  return y\nprint f(1)", "3:3 …part of the function…`--layout`…"),
        ],
    );
}

#[test]
fn variables_that_look_like_typos() {
    assert_warnings(
        While,
        &[
            (
                "total := 1; x := totla",
                "1:18 `totla` is read, but never given a value | did you mean `total`?",
            ),
            ("N := 1; x := n", "1:14 …did you mean `N`?"),
            ("x := READ", "1:6 …did you mean `read`?…"),
            ("x := TRUE", "1:6 …did you mean `true`…"),
            ("x := y; sum1 := sum2", ""),
            ("proc p(res r) is skip; total := 1; p(totals); print totals", ""),
            ("proc p(val r) is skip; total := 1; p(totals)", "1:38 `totals` is read…"),
            ("row := 1; rows[0] := 1; print rows", ""),
            ("⟨total := totla, [totla ↦ 1]⟩", ""),
        ],
    );
}

#[test]
fn names_that_would_get_stuck() {
    assert_warnings(
        While,
        &[
            ("begin proc show is skip; call shwo end", "1:31 `shwo` is not declared…did you mean `show`?"),
            (
                "begin proc p(a) is skip; call p end",
                "1:31 `p` takes 1 argument but is given 0… | 1:12 declared here",
            ),
            ("begin proc p is call q; proc q is skip; call p end", "1:22 …it is declared later…"),
            ("fun f() = g(); fun g() = p(); proc p is f(); print p()", "1:26 `p` is not declared…"),
            (
                "fun f(x) = x; print f(), min(1), isqr(4)",
                "1:21 `f` takes 1 …\n1:26 `min` takes 2 …\n1:34 …did you mean `isqrt`?",
            ),
            ("whlie (x < 1)\n{ skip }", "1:1 `whlie` is not declared…did you mean `while`?"),
            ("println(1)", "1:1 …output is written `print x`"),
        ],
    );
    assert_warnings(
        Small,
        &[
            ("x := 1", "1:1 `x` is not declared…"),
            ("begin const c = 1; c := 2 end", "1:20 `c` is a constant, not a variable…"),
            ("begin proc p() = skip; output p end", "1:31 `p` is a procedure, not a value…"),
            ("begin fun f() = 1; f() end", "1:20 `f` is a function, not a procedure…"),
            ("begin proc p() = goto l; l: p() end", "1:23 `l` is not declared…"),
            ("goto l; if true then l: skip", ""),
        ],
    );
    assert_warnings(
        Lw,
        &[("int main() { result 0; }", "1:5 `main` is never called…"), ("void main() {} main();", "")],
    );
}

#[test]
fn settings_can_excuse_a_name() {
    let arena = Bump::new();
    let later = accepted(&arena, "begin proc p is call q; proc q is skip; call p end", While).program;
    let dynamic = Settings { scope: Scope::Dynamic, ..Settings::default_for(While) };
    assert_eq!(check_settings(&later, &dynamic), Ok(Vec::new()));
    let start = vec![("x".into(), Literal::Truth(true))];
    let with_x = Settings { start, ..Settings::default_for(Small) };
    assert_eq!(check_settings(&accepted(&arena, "x := 1", Small).program, &with_x), Ok(Vec::new()));
}
