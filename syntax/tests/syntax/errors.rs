//! What is refused, where, and in which words.

use mentre_outcome::Language::{self, *};

use crate::{assert_outline, refused};

#[track_caller]
fn assert_errors(language: Language, table: &[(&str, &str)]) {
    for (text, expected) in table {
        assert_outline(text, &refused(text, language), expected);
    }
}

#[test]
fn what_is_not_closed_shows_its_opener() {
    assert_errors(
        While,
        &[
            ("x := (1 + 2; y := 3", "1:12 expected `)`, found `;` | 1:6 to close this `(`"),
            ("while x < 1 do { skip )", "1:23 expected `}`, found `)` | 1:16 …"),
            ("begin skip", "1:1 this `begin` is never closed | 1:11 …"),
            ("repeat skip", "1:1 this `repeat` is never closed…"),
            ("while x < 1 do while y < 1 do skip od", "1:1 this `while` is never closed…"),
            (
                "if x < 1 then skip else if x < 2 then skip fi",
                "1:1 this `if` is never closed…also after `else`",
            ),
            ("{\n  {\n    skip\n}", "1:1 this `{` is never closed… | 2:3 by the indentation…"),
            ("skip /* a", "1:6 this comment is never closed"),
            ("(* a", "1:1 this comment is never closed"),
            ("print \"a\nskip", "1:7 this string is not closed on its line"),
            ("x := 1)", "1:7 this `)` closes nothing"),
            ("⟨skip, [x ↦ 1]", "1:1 this opens a configuration…"),
            ("⟨skip, [x ↦ y]⟩", "1:13 expected an integer in the state…"),
        ],
    );
}

#[test]
fn what_the_languages_lack_is_named() {
    assert_errors(
        While,
        &[
            ("x := [1..5]", "1:8 `while` has no intervals…"),
            ("x := [0; 5]", "1:8 `while` has no intervals…"),
            ("x := {1, 2}", "1:6 `while` has no sets…"),
            ("if x ∈ s then skip", "1:6 `while` has no sets…"),
            ("assert forall i. a[i] > 0", "1:8 `while` has no quantifiers…"),
            ("assume(exists i : i > 0)", "1:8 `while` has no quantifiers…"),
            ("assert ∀ i. i > 0", "1:8 `while` has no quantifiers…"),
            ("x := *", "1:6 `while` has no arbitrary values…"),
            ("havoc x", "1:1 `while` has no `havoc`…"),
            ("try x := 1 catch skip", "1:1 `while` has no exceptions, and no `try` or `catch`…"),
            ("try { x := 1 } catch (e) { skip }", "1:1 `while` has no exceptions…"),
            ("y := x++ + 1", "1:7 `while` has no `++` inside an expression…"),
            ("a[i++] := 1", "1:4 `while` has no `++` inside an expression…"),
            ("y := ++x", "1:6 `while` has no `++` inside an expression…"),
            ("(seq (:= x 1) (while (< x 3) skip))", "1:1 `while` has no S-expressions…"),
            ("for x in a do skip", "1:1 `while` has no `for … in` loop…"),
            ("x := a.length", "1:7 `while` has no records…"),
            ("x := y²", "1:7 `while` has no raised exponents…"),
            ("x := 1.5", "1:6 `while` has no fractions…"),
            ("x := \"a\"", "1:6 `while` has no strings as values…"),
            ("return \"a\"", "1:8 `while` has no strings as values…"),
            ("x := y!", "1:7 `while` has no factorial sign…"),
            ("do skip while x < 1", "1:1 `while` has no `do … while` loop…"),
            ("x := if y < 1 then 1 else 2", "1:6 in `while`, an `if` is a statement…"),
            ("x := read + 1", "1:11 input cannot be a part of an expression…"),
            ("x := 1；", "1:7 …it looks like `;`…"),
            ("x := 1 @ 2", "1:8 `@` has no meaning here"),
            ("x := \u{7}", "1:6 the character `\\u{7}` (U+0007) has no meaning here"),
            ("\u{1b}[32mskip", "1:1 this is a terminal's escape code…"),
        ],
    );
    assert_errors(
        Lw,
        &[
            ("int x; !(x++);", "1:11 `lw` has no `++` inside an expression…"),
            ("int a[2];", "1:6 `lw` has no arrays…"),
        ],
    );
    assert_errors(
        Nat,
        &[
            ("X := 2 ^ 3", "1:8 `nat` has no powers…`--lang while`"),
            ("X += 1", "1:3 `nat` has no such shorthand…"),
        ],
    );
    assert_errors(Small, &[("print 1", "1:1 `small` has no `print` | output is written `output e`…")]);
}

#[test]
fn typos_get_their_hint() {
    assert_errors(
        While,
        &[
            ("whiel x < 1 do skip", "1:1 `whiel` is not a keyword | did you mean `while`?"),
            ("if x < 1 than skip", "1:10 …did you mean `then`?"),
            ("if x < 1 than (y := 1)", "1:10 …did you mean `then`?"),
            ("if x < 1 do skip", "1:10 an `if` takes `then`, not `do`"),
            ("while x < 1 od x := 1", "1:13 the body of a loop starts with `do`"),
            ("x <- 1", "1:3 assignment is written `:=`"),
            ("x =: 1", "1:3 assignment is written `:=`"),
            ("if x := 1 then skip", "1:6 `:=` assigns…"),
            ("if x => 1 then skip", "1:6 this comparison is written `>=`"),
            ("if x < = 1 then skip", "1:6 `<=` is written without a space"),
            ("x := 2(y + 1)", "1:7 …a product needs its `*`"),
            ("x := 1 y := 2", "1:7 expected `;` after `1`"),
            ("x := 1, y := 2", "1:7 statements are separated by `;`…"),
            ("x := 1 +\ny := 2", "1:9 expected an expression after `+`"),
            ("my-sum := 1", "1:1 only one variable can stand left of `:=` | a name may hold `_`…"),
            ("while x < 1 do { x + 1 }", "1:18 this is an expression, not a statement…"),
            ("while x < 1 do { retrun x; }", "1:18 …did you mean `return`?"),
            ("if x > 0 (x := 1) (x := 2)", "1:19 a second block after an `if` is not its `else`…"),
            ("int a[2] = [1]", "1:12 this is no array literal of the declared length…"),
            ("a[i, j] := 1", "1:4 each index has its own brackets…"),
            ("x := f(1)[0]", "1:10 only a variable can be indexed…"),
            ("let x := 1; skip", "1:1 this `let` has no `in`…"),
            ("let x := 1 in skip", "1:1 this `let` is never closed…"),
            ("p := true or p := false", "1:11 after a test or a call, `or` is the operator…"),
            ("for i := 9 to 1 step -1 do skip", "1:22 the step of a `for` is a numeral above 0…"),
            ("proc p(x) print x", "1:11 expected `is`…"),
            ("proc p\n  skip\nendp\nproc q\n  skip", "4:1 this `proc` is never closed…"),
            ("while x < 1 do int y", "1:16 a declaration cannot be a whole body…"),
            ("x + 1", "1:1 this is an expression, not a statement…"),
            ("this is prose", "1:6 expected `:=` after `this`…"),
            ("x := 1 --some prose", "1:8 this `--` starts no comment…"),
            ("while (x < 1); skip", "1:14 this `;` stands where the body should start…"),
            ("skip else skip", "1:6 this `else` belongs to no `if`…"),
            ("var a : int; b : int", "1:14 each list of variables needs its own `var`…"),
        ],
    );
    assert_errors(L1, &[("1 + l", "1:5 a location by itself is no expression | write `!l` for its value")]);
    assert_errors(Small, &[("output if true then 1", "1:8 an `if` that gives a value needs an `else`")]);
}

#[test]
fn several_errors_come_at_once_and_without_echoes() {
    assert_errors(
        While,
        &[
            ("x := 1 +; y := * 2; z := 3 3", "1:9 …\n1:16 …\n1:28 …"),
            ("y := (2 +\nz := 3\nwhlie z < 3 do skip\nprint z z", "1:10 …\n3:1 …\n4:9 …"),
            ("x := 1);\ny := ;", "1:7 …\n2:6 …"),
            ("if x < 1 than (\n  y := (1;\n  skip)", "1:10 …\n2:10 …"),
            ("x := 1 + * / 2", "1:10 …"),
            ("x := -true; while y do skip", "1:7 …\n1:19 …"),
            ("repeat skip until x 0;\nskip", "1:21 …"),
        ],
    );
    assert_errors(Small, &[("begin var x 1;\nvar y = 2; skip end", "1:13 expected `=`, found `1`")]);
}

#[test]
fn another_option_is_suggested_only_if_it_would_help() {
    assert_errors(
        While,
        &[
            ("l := !l + 1", "1:7 …`--lang l1`"),
            ("int x = 1; !(x);", "1:12 …`--lang lw`"),
            ("begin const c = 1; output c end", "1:7 …`--lang small`"),
            (
                "while x do skip",
                "1:7 this is an integer, and an integer is not a condition | …`x != 0` | …`--conditions integers`",
            ),
            ("while x < 1 do x++; break", "1:21 this `break` is in no loop | … | …`--greedy`"),
        ],
    );
    assert_errors(
        Nat,
        &[
            ("X := 2 * 3", "1:8 `nat` has no `*` | …`--lang while`"),
            ("print X; X := [", "1:1 `nat` has no `print` | …`--lang while`"),
            ("if tt then skip", "1:1 every `if` of `nat` needs an `else`…`--lang while`"),
        ],
    );
}

#[test]
fn checks_before_the_run() {
    assert_errors(
        While,
        &[
            ("if 1 < x < 3 then skip", "1:10 comparisons do not chain…"),
            ("if true < false then skip", "1:4 …this comparison takes integers…\n1:11 …"),
            ("if x = true then skip", "1:8 this is a truth value, but it is compared with an integer…"),
            ("if f(x) then print abs(x) > 0", "1:4 this is an integer…"),
            ("p := true; if p + 1 then skip", "1:15 this is an integer…"),
            ("x := [1] + 1; p := a = []", "1:6 this is an array…\n1:24 this is an array…"),
            (
                "loop x < 1 do skip",
                "1:6 this is a truth value, but this loop takes the number of its rounds…",
            ),
            ("for i := 1 to 9 step 0 do skip", "1:22 the step of a `for` is a numeral above 0"),
            (
                "while true do (proc p is continue; p())",
                "1:26 this `continue` is in no loop of its procedure…",
            ),
            ("while true do (skip par break)", "1:25 this `break` is in no loop on its side of the `par`…"),
            (
                "x := f(); halt; (return par skip)",
                "1:6 …no call in an expression…\n1:11 …no `halt`…\n1:18 …no `return`…",
            ),
            ("begin proc p(a, a) is skip; skip end", "1:17 `p` has two parameters named `a` | 1:14 …"),
            ("⟨skip, [x ↦ 1, x ↦ 2]⟩", "1:16 the state gives `x` a value twice"),
        ],
    );
    assert_errors(Nat, &[("⟨skip, [X ↦ -1]⟩", "1:9 `X` cannot start as -1…")]);
    assert_errors(
        Lw,
        &[
            ("int total; !(totla)", "1:14 `totla` is not declared | did you mean `total`?"),
            ("bool x = x;", "1:10 `x` is not declared…"),
            ("void f(int x) { bool x; }", "1:22 `x` is declared twice in one block | 1:12 …"),
            ("int x; if (x = 1) !(x);", "1:12 this is an `int`, but a condition is a `bool` | …`==`"),
            ("!(1 == true)", "1:8 this is a `bool`, but the other side of `==` is an `int`"),
            ("void f() {} !(f())", "1:15 `f` is `void`, so its call has no value"),
            ("void f() {} f(1);", "1:13 `f` takes 0 arguments, but is given 1…"),
            ("int f() { while (true) result 1; }", "1:5 `f` can end without a result…"),
            ("result 1;", "1:1 a result can be given only inside a function"),
            ("int x; !x;", "1:9 …`!(e)`"),
        ],
    );
}
