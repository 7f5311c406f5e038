//! Each other spelling gives the tree of a plain one.

use bumpalo::Bump;
use mentre_outcome::Language::{self, *};
use mentre_syntax::{ParseOptions, Style, print, same_tree};

use crate::{accepted, with_layout};

#[track_caller]
pub fn assert_same(options: impl Into<ParseOptions>, pairs: &[(&str, &str)]) {
    let (arena, options) = (Bump::new(), options.into());
    for (written, plain) in pairs {
        let (found, meant) = (accepted(&arena, written, options), accepted(&arena, plain, options.language));
        let read_as = print(&found.program, &Style::default());
        assert!(same_tree(&found.program, &meant.program), "{written}\nis read as\n{read_as}");
    }
}

/// `frame` with each of the words in the place of `@` is the same as with the first.
#[track_caller]
pub fn assert_synonyms(language: Language, frame: &str, words: &str) {
    let texts: Vec<_> = words.split(' ').map(|word| frame.replace('@', word)).collect();
    let pairs: Vec<_> = texts.iter().map(|text| (text.as_str(), texts[0].as_str())).collect();
    assert_same(language, &pairs);
}

#[test]
fn signs() {
    for (language, number, truth) in [
        (While, "x := 7 @ 2", "if x = 1 @ y = 2 then skip"),
        (Small, "output 7 @ 2", "output true @ false"),
        (Lw, "!(7 @ 2)", "!(true @ false)"),
        (L1, "7 @ 2", ""),
    ] {
        for words in ["- − –", "* × ⋅ · ∗ ⋆", "/ div ÷ DIV", "% mod"] {
            assert_synonyms(language, number, words);
        }
        for words in ["<= ≤ ⩽ =<", ">= ≥ ⩾", "!= ≠ <> /="] {
            assert_synonyms(
                language,
                if language == While { "if 7 @ 2 then skip else skip" } else { number },
                words,
            );
        }
        for words in ["and && & ∧ /\\ AND", "or || | ∨ \\/ Or"].into_iter().filter(|_| language != L1) {
            assert_synonyms(language, truth, words);
        }
    }
    for language in [While, Nat, L1, Small] {
        assert_synonyms(language, "x @ 1", ":= ::= ≔ ←");
    }
    assert_synonyms(Nat, "if @ tt then skip else skip", "¬ ~ ! not");
    assert_synonyms(Nat, "if tt @ ff then skip else skip", "∧ and && & /\\");
}

#[test]
fn comments_and_blanks() {
    let comments = [
        "// a\n",
        "# a b\n",
        "/* a\nb */",
        "(* a (* b *) *)",
        "{- a {- b -} -}",
        "\n% a b\n",
        " -- a b\n",
        "\n-----\n",
    ];
    for between in comments.into_iter().chain(["\t", "\u{a0}", "\u{200b}", "\r", "\r\n"]) {
        for language in [While, Nat, L1, Small] {
            assert_same(
                language,
                &[(&format!("{between}x := 1;{between}y := 2{between}"), "x := 1; y := 2")],
            );
        }
        assert_same(Lw, &[(&format!("{between}int x;{between}"), "int x;")]);
    }
}

#[test]
fn a_text_without_a_statement_does_nothing() {
    for language in [While, Nat, L1, Small] {
        assert_same(language, &[("", "skip"), ("// a\n/* b */\n", "skip"), ("{ }", "skip")]);
    }
    assert_same(Lw, &[("# a", "")]);
}

#[test]
fn names_and_keywords() {
    assert_same(
        While,
        &[
            ("X₁ := pero\u{300} + s′", "X1 := però + s'"),
            ("WHILE True DO Skip", "while true do skip"),
            ("end := 5; x := end", "end ← 5; x ← end"),
        ],
    );
    assert_eq!(accepted(&Bump::new(), "x := X", While).program.symbols, ["X", "x"]);
}

#[test]
fn a_keyword_that_is_given_a_value_is_a_name() {
    let frames = [
        (While, "@ := 1; while @ < 3 and 0 < @ do @ := -@ + (@) * 2 od; if @ = 1 then print @ fi"),
        (While, "read @\nfor i := @ to @ do { write(@, 1); @++ }\nx = 1 - @"),
        (While, "BEGIN var @ := 1; proc p(a) is a := @; call p(@) END"),
        (While, "procedure @(a) { x := a }\ncall @(1); @(2)"),
        (Nat, "@ ← 1; while ¬(@ == 0) do @ ← @ - 1 od"),
        (L1, "@ ← 1; while !@ ≥ 1 do @ ← !@ - 1"),
        (Lw, "int @ = 1; WHILE (@ ≤ 3) { @ = @ + 1; ?(@); !(@) }"),
        (Lw, "int @(int a) { RESULT a; } @(1); !(1 + @(2))"),
        (Small, "BEGIN var @ = 1; @ := @ + 1; output @ END"),
        (Small, "BEGIN proc @(a) = output a; @(1) END"),
        (Small, "@: OUTPUT 1; goto @"),
    ];
    let words =
        ["end", "done", "fi", "to", "input", "output", "write", "mod", "div", "TRUE", "Skip", "until", "par"];
    let arena = Bump::new();
    for (language, frame) in frames {
        let printed =
            |name| print(&accepted(&arena, &frame.replace('@', name), language).program, &Style::default());
        for word in words.into_iter().filter(|&word| !frame.contains(&format!("{word}("))) {
            assert_eq!(printed(word), printed("NAME").replace("NAME", word), "`{word}` in {frame}");
        }
    }
}

#[test]
fn the_strict_reading_comes_first() {
    assert_same(Small, &[("output if true then 1; else 2", "output if true then 1 else 2")]);
    assert_same(
        While,
        &[
            ("x := 5 -- y", "x := 5 - (-y)"),
            ("x := 5\n% y", "x := 5 % y"),
            ("x := input + od", "x := (input) + (od)"),
            (
                "if x < 1 then x := 1; y := 2 else skip; z := 3",
                "(if x < 1 then (x := 1; y := 2) else skip); z := 3",
            ),
            ("while x < 1 do\n  x := 1;\n  y := 2", "(while x < 1 do x := 1); y := 2"),
        ],
    );
}

#[test]
fn bodies() {
    let plain = "while x < 1 do (if y < 1 then (a := 1; b := 2) else (c := 3; d := 4); e := 5); f := 6";
    let frame = "while x < 1 do L if y < 1 then T a := 1; b := 2 U else T c := 3; d := 4 F; e := 5 M; f := 6";
    for words in [
        ["{", "}", "{", "}", "}"],
        ["begin", "end", "begin", "end", "end"],
        ["", "od", "", "", "fi"],
        ["", "endwhile", "", "", "endif"],
        ["", "end", "", "", "end"],
        ["", "end while", "", "", "end if"],
        ["", "done", "(", ")", ")"],
        ["(", ")", "", "", "fi"],
    ] {
        let written = ['L', 'M', 'T', 'U', 'F']
            .iter()
            .zip(words)
            .fold(frame.to_owned(), |text, (&mark, word)| text.replace(mark, word));
        for language in
            [While, L1, Small].into_iter().filter(|&language| language != Small || words[0] != "begin")
        {
            let read = |text: &str| match language {
                L1 => text.replace("x <", "!x <").replace("y <", "!y <"),
                _ => text.to_owned(),
            };
            assert_same(language, &[(&read(&written), &read(plain))]);
        }
    }
    assert_same(
        While,
        &[
            ("while x < 1 do if y < 1 then skip end if od", "while x < 1 do if y < 1 then skip"),
            (
                "if x < 1 then skip end while done < 1 do skip end",
                "if x < 1 then skip; while done < 1 do skip",
            ),
            ("while x < 1 do od", "while x < 1 do skip"),
            ("if x < 1 then else x := 1 fi", "if x < 1 then skip else x := 1"),
            (
                "if x < 1 then skip else if x < 2 then abort fi fi",
                "if x < 1 then skip else if x < 2 then abort",
            ),
            ("while x # 0 do\n  x := x - 1\n# a comment\nend", "while x != 0 do x := x - 1"),
        ],
    );
}

#[test]
fn layout() {
    assert_same(
        with_layout(While),
        &[
            ("while x < 1 do\n  a := 1;\n  b := 2\nc := 3", "while x < 1 do (a := 1; b := 2); c := 3"),
            ("while x < 1\n  a := 1\n  b := 2\nc := 3", "while x < 1 do (a := 1; b := 2); c := 3"),
            ("while x < 1 do a := 1;\n  b := 2", "while x < 1 do a := 1; b := 2"),
            ("       while x < 1 do\n\ta := 1;\n        b := 2", "while x < 1 do (a := 1; b := 2)"),
            (
                "if x < 1 then\n  if y < 1 then\n    a := 1\nelse\n  b := 2\n  c := 3",
                "if x < 1 then (if y < 1 then a := 1) else (b := 2; c := 3)",
            ),
            (
                "if x < 1 then if y < 1 then a := 1\nelse b := 2",
                "if x < 1 then (if y < 1 then a := 1) else b := 2",
            ),
            (
                "for i := 1 to 2 do\n  a := 1\n  b := 2",
                "i := 1; while i <= 2 do ((a := 1; b := 2); i := i + 1)",
            ),
        ],
    );
    assert_same(
        with_layout(Nat),
        &[("while tt do\n  A := 1;\n  B := 2;\nC := 3", "while tt do (A := 1; B := 2); C := 3")],
    );
    assert_same(with_layout(Lw), &[("while (true)\n  !(1);\n  !(2);", "while (true) { !(1); } !(2);")]);
}

#[test]
fn sugar() {
    assert_same(
        While,
        &[
            ("x := 1\ny := 2;; z := 3 +\n  4\n- 5", "x := 1; y := 2; z := 3 + 4 - 5"),
            ("if x < 1 { skip } y := 2", "if x < 1 then skip; y := 2"),
            ("while x < 1 do skip od y := 2", "while x < 1 do skip; y := 2"),
            ("program p; x := 1.", "x := 1"),
            ("program x := 1", "x := 1"),
            (
                "x = 1; x += 2; x -= 3 - 4; x *= 5 + 6",
                "x := 1; x := x + 2; x := x - (3 - 4); x := x * (5 + 6)",
            ),
            ("x++; x--", "x := x + 1; x := x - 1"),
            ("write 1; output(2); writeln (3) + 4", "print 1; print 2; print 3 + 4"),
            ("write('a\"', x)", r#"print "a\"", x"#),
            ("read(x); input y; z := read; w := input()", "read x; read y; read z; read w"),
            ("read a, b", "read a; read b"),
            ("procedure p(a, b) is skip; p(1, 2)", "begin proc p(a, b) is skip; call p(1, 2) end"),
            ("procedure p(a : integer); begin skip end; p(1)", "begin proc p(a) is skip; call p(1) end"),
            ("proc p(int a, int b) { skip } p(1, 2)", "begin proc p(a, b) is skip; call p(1, 2) end"),
            ("for i := 1 to n do skip", "i := 1; while i <= n do (skip; i := i + 1)"),
            ("for (i = 0; i < n; i++) skip", "i := 0; while i < n do (skip; i := i + 1)"),
        ],
    );
}

#[test]
fn declarations() {
    assert_same(
        While,
        &[
            ("int x = 3; var y := 4; print x", "x := 3; y := 4; print x"),
            ("var x : int := 3; print x", "x := 3; print x"),
            ("for (int i = 0; i < 1; i++) skip", "i := 0; while i < 1 do (skip; i := i + 1)"),
            ("skip or for (int i = 0; i < 1;) skip", "skip or begin var i := 0; while i < 1 do skip end"),
            (
                "skip; { for (int i = 0; i < 1;) skip; print i }",
                "skip; begin var i := 0; while i < 1 do skip; print i end",
            ),
            ("{ int x = 3; print x }", "x := 3; print x"),
            ("begin var x := 3; write x end", "begin var x := 3; print x end"),
            ("begin int x = 3; write x end", "begin x := 3; print x end"),
            ("skip; { int x; print x }; skip", "skip; begin var x := 0; print x end; skip"),
            ("skip; { skip; int x = 1, y; skip }", "skip; (skip; begin var x := 1; var y := 0; skip end)"),
        ],
    );
}

#[test]
fn start_states() {
    for (language, text, state) in [
        (While, "int x, y; var z : int; skip", "x=0 y=0 z=0"),
        (While, "⟨x := x + 1, [x ↦ 3, y ↦ -4]⟩", "x=3 y=-4"),
        (While, "<skip, {a -> 1, b |-> 2, c → 3, d = 4}>", "a=1 b=2 c=3 d=4"),
        (While, "⟨int x; skip, [x ↦ 3]⟩", "x=3"),
        (While, "⟨skip, ∅⟩", ""),
        (While, "<write 1; x--, [x ↦ 1]>", "x=1"),
        (While, "<done = 1, [x ↦ 1]>", "x=1"),
        (L1, "<l := 1, {l -> 0}>", "l=0"),
        (Nat, "⟨X := 1, [(X, 6), (Y₁, 7)]⟩", "X=6 Y1=7"),
    ] {
        let start = accepted(&Bump::new(), text, language).start;
        let bindings: Vec<_> = start.iter().map(|(name, value)| format!("{name}={value}")).collect();
        assert_eq!(bindings.join(" "), state, "{text}");
    }
}
