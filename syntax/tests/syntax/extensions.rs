//! Functions, arrays, truth values and their spellings give the tree of a plain form.

use bumpalo::Bump;
use mentre_outcome::Language::*;
use mentre_syntax::{Source, dump};

use crate::spellings::{assert_same, assert_synonyms};
use crate::{accepted, with_layout};

/// The labels of the tree's nodes, each parent before its children.
fn labels(text: &str) -> String {
    let dumped = dump(&accepted(&Bump::new(), text, While).program, &Source::new("", text));
    dumped.lines().map(|line| line.split_once('|').unwrap().1.trim()).collect::<Vec<_>>().join(", ")
}

fn start(text: &str) -> String {
    let entries = accepted(&Bump::new(), text, While).start;
    entries.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_core_forms() {
    for (text, expected) in [
        ("a[1][i] := [2, []]", "assign element a, numeral 1, variable i, array, numeral 2, array"),
        ("read a[0], b", "sequence, read element a, numeral 0, read b"),
        ("print f(len(a))", "print, apply f, built-in len, variable a"),
        ("proc len is skip; print len(a)", "block, proc len(), skip, print, apply len, variable a"),
        ("fun f(a, ref b, c, res d) is return; halt", "block, fun f(a, ref b, ref c, res d), result, halt"),
        ("for (; p; skip) continue; p := true", "sequence, for, variable p, skip, continue, assign p, true"),
        ("print 25e1000", "print, numeral 25e1000"),
    ] {
        assert_eq!(labels(text), expected, "{text}");
    }
}

#[test]
fn powers_and_numerals() {
    assert_same(
        While,
        &[
            ("x := -a ^ b ** -c * 2", "x := (-(a ^ (b ^ (-c)))) * 2"),
            ("x := 1_000 + 2e3 + 1E+2 + 0e9", "x := 1000 + 2000 + 100 + 0"),
            ("x := ABS(y) + Length(a)", "x := abs(y) + len(a)"),
            ("while i < len a - 1 do x := |a| + |b|", "while i < len(a) - 1 do x := len(a) + len(b)"),
            ("p := q or |a| > len a[0]", "p := (q || len(a) > len(a[0]))"),
        ],
    );
    for (language, frame) in [(Nat, "X := @"), (L1, "-@"), (Lw, "!(@)"), (Small, "output @")] {
        assert_synonyms(language, frame, "1000 1_000 1e3");
    }
}

#[test]
fn earlier_readings_keep_their_meaning() {
    assert_same(
        While,
        &[
            ("x := 1 -- y < 2", "x := 1"),
            ("while x < n (p(1))", "while x < n do call p(1)"),
            ("while x < 1e6 := 2", "while x < 1 do e6 := 2"),
            ("proc return(x) is skip; return(1)", "proc return(x) is skip; call return(1)"),
            ("program p(1)", "call p(1)"),
            ("assume(x)", "call assume(x)"),
            ("halt()", "call halt"),
            // These calls could only get stuck.
            ("return(1)", "return 1"),
            ("program p(n)\nr := n", "r := n"),
        ],
    );
}

#[test]
fn no_word_is_reserved() {
    let words = "fun function def return break continue halt assume pre post invariant let in nat bool void array \
        len val res ref loop times from upto downto step by endp endwh module sigmadef abs";
    for word in words.split(' ') {
        let frame = "@[0] := 1; @ := @ + f(@); read @, @[@]; var @ := -@; proc p(@, res y) is @ += @ ^ @; \
            for @ := @ to @ do @++; if @ < @ then print @, [@] else return @";
        assert_eq!(labels(&frame.replace('@', word)), labels(&frame.replace('@', "qq")).replace("qq", word));
    }
    assert_same(
        While,
        &[
            ("fun f(val start, end) { return end - start }", "fun f(val start, end) is return (end) - start"),
            ("end := [1]; x := end[0] + end ^ 2", "end := [1]; x := (end[0]) + (end) ^ 2"),
            ("output[0] := input[1]; print output[0]", "output[0] := (input[1]); print (output[0])"),
            ("fun mod(a, b) = a % b; print mod(7, 2)", "fun mod(a, b) is return a % b; print (mod(7, 2))"),
        ],
    );
}

#[test]
fn a_parenthesis_after_a_name_is_a_call_or_a_body() {
    assert_same(
        While,
        &[
            ("while x < n (x := x ^ 2)", "while x < n do x := x ^ 2"),
            ("while x < n(x := x ^ 2)", "while x < n do x := x ^ 2"),
            ("while a[x] < n (p(1)); halt", "while a[x] < n do call p(1); halt"),
            ("while x < n (break)", "while x < n do break"),
            ("while x < f (1) do halt", "while x < f(1) do halt"),
            ("if f(x) < g(y) return 1", "if f(x) < g(y) then return 1"),
            ("if x < abs (y) (halt)", "if x < abs(y) then halt"),
            ("x := y\n(halt)", "x := y; halt"),
            ("call p\n(x := 1; halt)", "call p; (x := 1; halt)"),
        ],
    );
}

#[test]
fn or_after_a_right_side() {
    assert_same(
        While,
        &[
            ("p := a or b", "p := a || b"),
            ("p := a or not b or (c)", "p := a || not b || c"),
            ("p := a or f(x) > 1", "p := a || f(x) > 1"),
            ("p := a or (y = b) and c", "p := a || (y = b) and c"),
            ("p := a or f(b or c) > 1", "p := a || f(b || c) > 1"),
            ("p := x < 1 or y = b", "p := x < 1 || y = b"),
            ("p := (x < 1) or (y = b)", "p := x < 1 || y = b"),
            ("p := f(1) or g(2)", "p := f(1) || g(2)"),
            ("return a or y = b", "return a || y = b"),
            ("print (a) or b; p := true", "print a || b; p := true"),
            ("p(a or y = b)", "call p(a || y = b)"),
            ("p := a or y = b", "(p := a) or (y := b)"),
            ("p := a[0] or b[i] := 1 or halt", "(p := a[0]) or (b[i] := 1) or halt"),
            ("p := (x < 1) or p := true", "(p := x < 1) or (p := true)"),
            ("x := a [] x := [] [] skip", "(x := a) or (x := []) or skip"),
        ],
    );
}

#[test]
fn functions() {
    let plain = "fun f(x) is (y := x; return y); print f(1)";
    assert_synonyms(
        While,
        "@ f(x) is return x; print f(1)",
        "fun function func fn def FUNCTION int nat void int[]",
    );
    assert_synonyms(
        While,
        "fun f(x)\n  y := x;\n  return y@\nprint f(1)",
        "\nend \nendp \nendproc \nod . \nEND",
    );
    for written in [
        "int f(int x) { y = x; return y; }\nprint f(1)",
        "function f(x : int) : int; begin y := x; return y end; print f(1)",
        "fn f(x: nat) -> nat { y = x; return y } print f(1)",
        "def f(x): (y := x; return y); print f(1)",
        "function f(x) =\n  y = x;\n  return y.\nprint f(1)",
        "function f(x) y := x; return y end print f(1)",
        "function f(x) is\n  y := x\n  return y\nend f;\nprint f(1)",
        "FUNCTION f(x) IS BEGIN y ← x; RETURN y END END FUNCTION\nPRINT f(1)",
    ] {
        assert_same(While, &[(written, plain)]);
    }
    assert_same(with_layout(While), &[("def f(x):\n  y = x\n  return y\nprint f(1)", plain)]);
    assert_same(
        While,
        &[
            ("fun f(x) = x = 0 or g(x)\nprint f(1)", "fun f(x) is return x = 0 || g(x); print f(1)"),
            (
                "fun f(x) is\n  x++;\n  return x\nend;\nfun g(x) is return x;\nf(1)",
                "fun f(x) is (x++; return x); fun g(x) is return x; f(1)",
            ),
            ("fun f(x) = x * x.\nprint f(1)", "fun f(x) is return x * x; print f(1)"),
            (
                "function f(x)\n  if x < 1 then return 1;\n  return 2\nend\nprint f(1)",
                "fun f(x) is (if x < 1 then return 1; return 2); print f(1)",
            ),
            (
                "function f(x)\n  if x < 1 then return fi;\n  while true do break od\nend\nfun g() { skip }\nf(1)",
                "fun f(x) is (if x < 1 then return; while true do break); fun g() is skip; f(1)",
            ),
            (
                "function f(x : int) : int;\nvar t : int;\nbegin return t end;\nbegin f(1) end.",
                "fun f(x) is begin var t := 0; return t end; begin f(1) end",
            ),
            (
                "procedure r := f(a): (if a < 0 then return; r := a); f(1)",
                "fun f(a) is begin var r := 0; (if a < 0 then return r; r := a); return r end; f(1)",
            ),
            ("int x = 1; int main(void) { return x; }", "x := 1; begin fun main() is return x; main() end"),
        ],
    );
}

#[test]
fn parameters() {
    assert_same(
        While,
        &[
            ("proc p(val a res b) is skip; p(1, x)", "proc p(val a, res b) is skip; p(1, x)"),
            ("proc p(a, var b, c) is skip; skip", "proc p(a, ref b, ref c) is skip; skip"),
            ("procedure p(a : int; var b : bool); begin end; skip", "proc p(a, ref b) is skip; skip"),
            ("procedure p(a : int; b : int); begin end; p(1, 2)", "proc p(a, b) is skip; p(1, 2)"),
            ("void p(int[] a, int b[], array c) { } skip", "fun p(a, b, c) is skip; skip"),
            (
                "int g; procedure p(a; r) begin r := a + g + t end; call p(1; x)",
                "fun p(val a, res r) is begin var g := 0; var t := 0; r := a + g + t end; p(1, x)",
            ),
            (
                "procedure p(n; n) begin n++ end; p(n'; n')",
                "fun p(val n'', res n) is (n := n''; n := n + 1); p(n', n')",
            ),
            ("procedure p(; r) begin r := 1 end; p(; x)", "fun p(res r) is r := 1; p(x)"),
        ],
    );
}

#[test]
fn variables() {
    assert_same(
        While,
        &[
            ("int a[5]; array b[n], c[2][3]", "a := array(5); b := array(n); c := array(2, array(3))"),
            (
                "skip; (bool a[2]; var p, q : bool; skip)",
                "skip; begin var a := array(2, false); var p := false; var q := false; skip end",
            ),
            ("int[] a = [1]; int b[] = a", "a := [1]; b := a"),
            ("let x := 1, y = x in print y end", "begin var x := 1; var y := x; print y end"),
            (
                "var x := 1 in var y := 2 in skip end end; skip",
                "begin var x := 1; begin var y := 2; skip end end; skip",
            ),
            (
                "while true do let x := 1 in if x > 0 then break fi end od",
                "while true do begin var x := 1; if x > 0 then break end",
            ),
            ("a[i] += 2; a[0][1]--; a[2] := read", "a[i] := a[i] + 2; a[0][1] := a[0][1] - 1; read a[2]"),
            ("a[f(1)]++", "begin var index1' := f(1); a[index1'] := a[index1'] + 1 end"),
        ],
    );
    for (text, expected) in [
        ("bool p; nat n; int a, b; a[0] := 1; b[0] := 1; b := 2", "p=false n=0 b=0"),
        ("int a; proc p(a) is a := 1; a[0] := 1", ""),
        ("program p(int n, q : bool) is skip end", "n=0 q=false"),
        ("sigmadef\n  x = -2;\n  p = true\nend\nskip", "x=-2 p=true"),
        ("⟨skip, [a ↦ [1e1, [-2], tt], p ↦ false]⟩", "a=[10, [-2], true] p=false"),
    ] {
        assert_eq!(start(text), expected, "{text}");
    }
}

#[test]
fn loops() {
    let counted = "begin var rounds' := n + 1; while rounds' > 0 do (rounds' := rounds' - 1; x++) end";
    for written in [
        "loop n + 1 do x++",
        "LOOP (n + 1) DO x++ END",
        "repeat n + 1 times x++",
        "repeat (n) + 1 times { x++ }",
        "for n + 1 do x++ od",
    ] {
        assert_same(While, &[(written, counted)]);
    }
    assert_same(
        with_layout(While),
        &[
            ("repeat n + 1 times\n  x++", counted),
            ("while f(x) > 0\n  [x++]^1\n  [skip]^2\nhalt", "while f(x) > 0 do (x++; skip); halt"),
        ],
    );
    assert_same(
        While,
        &[
            (
                "loop rounds' do skip",
                "begin var rounds'' := rounds'; while rounds'' > 0 do (rounds''--; skip) end",
            ),
            ("for i := n downto 1 step 2 do skip", "i := n; while i >= 1 do (skip; i := i - 2)"),
            ("for i = 1 upto n { skip }", "i := 1; while i <= n do (skip; i := i + 1)"),
            ("for i from 0 by 3 to n do skip done", "i := 0; while i < n do (skip; i := i + 3)"),
            ("for i := 1 to n do continue", "i := 1; for (; i <= n; i++) continue"),
            ("for (;;) while true do continue", "while true do while true do continue"),
            ("while x < 1 do skip endwh", "while x < 1 do skip"),
        ],
    );
}

#[test]
fn annotations_and_headers() {
    let plain = "x := 1; while x < 9 do skip";
    for written in [
        "[x := 1]^1; while [x < 9]^2 do [skip]^3",
        "[x:=1]¹\nwhile [x<9]²² do [skip]^{3} od",
        "[x := 1] [1]; while [x < 9] [2] [skip] [3]",
        "x := 1; while x < 9 do {x > 0} {x = y && y > 0} skip od",
        "x := 1; while x < 9\n  invariant x > 0\n  invariant f(x)\n{ skip }",
        "module M\n  x := 1; while x < 9 do skip\nend M.",
        "program p :: x := 1; while x < 9 do skip",
        "program p(a, b) is x := 1; while x < 9 do skip od end",
    ] {
        assert_same(While, &[(written, plain)]);
    }
    assert_same(
        While,
        &[
            (
                "program p(n) pre n > 0 pre n < 9 is skip\npost n > 0 end",
                "assert n > 0; assert n < 9; skip; assert n > 0",
            ),
            ("assume(x > 0) and y > 0", "assert x > 0 and y > 0"),
            ("proc p is¹ [skip]² end^3; [call p]⁴₅; [p()]^6_7", "proc p is skip; call p; call p"),
            ("sigmadef x = 1 + 1; end skip", "x := 1 + 1; skip"),
            (
                "if x > 0 then writeln else writeln\nx := 1",
                "if x > 0 then print \"\" else print \"\"; x := 1",
            ),
        ],
    );
}

#[test]
fn comments_where_nothing_else_fits() {
    assert_same(
        While,
        &[
            ("x := a % b; % the rest, isn't it?\ny := a % 2 % is it odd?", "x := a % b; y := a % 2"),
            (
                "read x % input\np(x) % show\nif x % 2 = 0 print x % if it is even",
                "read x; p(x); if x % 2 = 0 then print x",
            ),
            (
                "{ read the input }\nread x; { x > 0 } while x > 0 do { count down } begin x-- end",
                "read x; while x > 0 do x--",
            ),
            ("{ it's a note; really } if x > 0 { print x } else { halt }", "if x > 0 then print x else halt"),
            ("if x > 0 then {x > 0} p(x)\n{x > 1} else {x <= 0} skip fi", "if x > 0 then p(x) else skip"),
            ("/* a /* b */ c */ skip", "skip"),
            ("if x # 0 then halt % not zero here", "if x != 0 then halt"),
        ],
    );
}

#[test]
fn the_shorthands_of_lw() {
    assert_same(
        Lw,
        &[
            (
                "int x; x++; x--; x += 2; if (x > 0) x *= 1 + 2;",
                "int x; x = x + 1; x = x - 1; x = x + 2; if (x > 0) x = x * (1 + 2);",
            ),
            (
                "for (int i = 0; i < 2; i++) !(i); for (int i = 5; ; ) { }",
                "int i = 0; while (i < 2) { { !(i); } i = i + 1; } i = 5; while (true) { }",
            ),
            ("int for = 1; for++;", "int for = 1; for = for + 1;"),
        ],
    );
}
