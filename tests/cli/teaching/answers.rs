//! Single answers: the ways in which a right one may be written, and each kind of wrong one.

use mentre::unstable::{Fault, Grade, Job, Marks, Question};
use mentre::{Options, Problem, Program};

use crate::assert_all;

const EXAMPLE_16_2: &str = "\
c = X := 1; while ¬(X == 0) do X := (X − 1)
σ = [(X, 6)]
c′ = while ¬(X == 0) do X := (X − 1)

⟨c, σ⟩
→ ⟨c′, σ[X ← 1]⟩
→ ⟨if ¬(X == 0) then X := (X − 1); c′ else skip, σ[X ← 1]⟩
→ ⟨if ¬(1 == 0) then X := (X − 1); c′ else skip, σ[X ← 1]⟩
→ ⟨if ¬ff then X := (X − 1); c′ else skip, σ[X ← 1]⟩
→ ⟨if tt then X := (X − 1); c′ else skip, σ[X ← 1]⟩
→ ⟨X := (X − 1); c′, σ[X ← 1]⟩
→ ⟨X := (1 − 1); c′, σ[X ← 1]⟩
→ ⟨X := 0; c′, σ[X ← 1]⟩
→ ⟨c′, σ[X ← 0]⟩
→ ⟨if ¬(X == 0) then X := (X − 1); c′ else skip, σ[X ← 0]⟩
→ ⟨if ¬(0 == 0) then X := (X − 1); c′ else skip, σ[X ← 0]⟩
→ ⟨if ¬tt then X := (X − 1); c′ else skip, σ[X ← 0]⟩
→ ⟨if ff then X := (X − 1); c′ else skip, σ[X ← 0]⟩
→ ⟨skip, σ[X ← 0]⟩
→ σ[X ← 0]
";

const EXAMPLE_16_3: &str = "\
⟨d, τ⟩
→ ⟨d', τ[X ← 1]⟩
→ ⟨if (X == 1) then skip ; d' else skip, τ[X ← 1]⟩
→ ⟨if (1 == 1) then skip ; d' else skip, τ[X ← 1]⟩
→ ⟨if tt then skip ; d' else skip, τ[X ← 1]⟩
→ ⟨skip ; d', τ[X ← 1]⟩
→ ⟨d', τ[X ← 1]⟩
→ …
where d = X := 1; while (X == 1) do skip, τ = [(X, 0)]
  and d' = while (X == 1) do skip
";

fn options(words: &str) -> Options {
    Options::from_args(shlex::split(words).unwrap()).unwrap()
}

fn mark_by(question: &Question, answer: &str) -> Result<Marks, Problem> {
    question.mark("a.txt", answer.as_bytes()).map(|it| it.marks).map_err(|error| error.problems()[0].clone())
}

fn mark(words: &str, answer: &str) -> Result<Marks, Problem> {
    let language = if words.contains("--lang") { "" } else { "--lang while" };
    mark_by(&Question::open("a.txt", &options(&format!("{language} {words}"))).unwrap(), answer)
}

fn about(name: &str, program: &str, words: &str) -> Question {
    Question::about(
        Job::new(&Program::load(name, program, &options(words)).unwrap(), &options(words)).unwrap(),
    )
    .unwrap()
}

fn faults(marks: &Marks) -> Vec<(usize, Fault)> {
    marks.mistakes.iter().map(|mistake| (mistake.step, mistake.fault)).collect()
}

/// Each case is the options, the answer and its number of steps.
fn assert_grade(grade: Grade, cases: &[(&str, &str, usize)]) {
    assert_all(cases, |&(words, answer, steps)| match mark(words, answer) {
        Ok(marks) if (marks.grade(), marks.steps) == (grade, steps) => None,
        other => Some(format!("{answer}\n{other:?}")),
    });
}

#[test]
fn the_examples_of_gabbrielli_and_martini_are_right() {
    assert_grade(Grade::Right, &[("--lang nat", EXAMPLE_16_2, 15), ("--lang nat", EXAMPLE_16_3, 6)]);
    // The book defines c and σ in its prose, and so may a question.
    let question = about("c.nat", "X := 1; while ¬(X == 0) do X := (X - 1)", "--set X=6");
    let without_definitions = EXAMPLE_16_2.splitn(3, '\n').last().unwrap();
    assert_eq!(mark_by(&question, without_definitions).unwrap().grade(), Grade::Right);
    let slip = EXAMPLE_16_2.replace("if ¬ff", "if ¬tt");
    assert_eq!(faults(&mark("--lang nat", &slip).unwrap()), [(4, Fault::Value), (5, Fault::Value)]);
}

#[test]
fn an_answer_may_be_laid_out_in_many_ways() {
    let answers = [
        "⟨y := 1; x := x + y, [x ↦ 3]⟩\n  => <x := x + y, [x -> 3, y -> 1]>      COMP2 ASSIGN\n  => [x -> 4, y -> 1]",
        "<y:=1;x:=x+y,[x->3]>=><x:=x+y,[x->3,y->1]>=>[y->1,x->4]",
        "<y:=1;x:=x+y,s>-><x:=x+y,t>->t[x->4] where s={x=3} and t=s[y->1]",
        "Ada, group 2\nExercise 1: run ⟨y := 1; x := x + y, s⟩\n\n1. ⟨y := 1; x := x + y, [x ↦ 3]⟩ ⇒\n2. ⟨x := x + y, [x ↦ 3, y ↦ 1]⟩ ⇒\n3. [x ↦ 4, y ↦ 1]\n\nSo the result is [x ↦ 4, y ↦ 1], with\nx = 4 and y = 1",
        "(1) ⟨y := 1; x := x + y, [x ↦ 3]⟩ ⇒ ⟨x := x + y, [x ↦ 3, y ↦ 1]⟩ by [comp²_sos], [ass_sos]\n(2) ⟨x := x + y, [x ↦ 3, y ↦ 1]⟩ ⇒ [x ↦ 4, y ↦ 1] [ass]",
        "Let s₀ = [x ↦ 3]\nlet S = x := x + y\n⟨y := 1; S, s_0⟩ ⇒[COMP₂] ⟨S, s_{1}⟩ where s1 = s0[y ↦ 1] = [x ↦ 3, y ↦ 1]\n⇒ s₁[x ↦ 4] = [x ↦ 4, y ↦ 1] by rule ASSIGN.",
        "⟨y := 1;\n x := x\n + y, [x\n↦ 3]⟩\n⇒\n⟨x := x + y,\n[x ↦ 3, y ↦ 1]⟩\nASSIGN, COMP2\n\n1\n\u{c}⇒ [x ↦ 4, y ↦ 1] // done, ⇒ no more",
        "⟨y := 1\n x := x + y, [x ↦ 3, z ↦ 0]⟩\n• ⇒ ⟨x = x + y, [x ↦ 3; y ↦ 1]⟩\n• ⇒ [x ↦ 4, y ↦ 1, w ↦ 0]",
        "⟨y := 1; x := x + y, [x ↦ 3]⟩  (COMP2)\n⇒ ⟨x := x + y, s⟩ = ⟨x := x + y, [x ↦ 3, y ↦ 1]⟩  (ASSIGN)\n⇒ s[x ↦ 4]\n====\ns = [x ↦ 3][y ↦ 1]",
        // These have been through a word processor, its equation editor, and a PDF.
        "‹y\u{a0}:=\u{202f}1;\tx := x + y, s’›\u{b}\u{f0e8} ‹x := x + y, s”›\r\u{f0e0} [x –> 4, y —> 1]\r\nWhere s’ = [x \u{f0e0} 3]\u{2028}Where s” = s’[y ⟼ 1]",
        "〈𝑦 ∶= 1; 𝑥 ≔ 𝑥 + 𝑦, [𝑥 ⟼ 3]〉 ⟹ 〈𝑥 ≔ 𝑥 + 𝑦, [𝑥 ↦ 3, 𝑦 ↦ 1]〉 ⟶\u{200b} [𝑥 ↦ 4, 𝑦 ↦ 1]",
        "0\n\n⟨y := 1; x := x + y, [x 7→ 3]⟩\n\n1\n\n⇒ ⟨x := x + y, [x 7→ 3, y 7→ 1]⟩\n2 ⇒ [x 7→ 4, y 7→ 1]\n\nCOMP2 ASSIGN\nASSIGN",
        "⟨y : = 1; x := x + y, [x 7→ 3]⟩ =⇒ ⟨x := x + y, [x 7→ 3, y 7→ 1]⟩ −→ [x 7→ 4, y 7→ 1]",
    ];
    assert_grade(Grade::Right, &answers.map(|answer| ("", answer, 2)));
}

#[test]
fn these_are_right_by_the_rules() {
    assert_grade(
        Grade::Right,
        &[
            ("", "⟨x := 1; x := 2; x := 3, []⟩ ⇒³ [x ↦ 3]  ASSIGN COMP2", 1),
            ("", "⟨x := 1; x := 2; x := 3, []⟩ =>^{2} ⟨x := 3, [x ↦ 2]⟩ ⇒* [x ↦ 3]", 2),
            ("", "⟨while x < 99 do x := x + 1, ∅⟩\n⇒ …\n⇒ ⟨skip, [x ↦ 99]⟩\n⇒ [x ↦ 99]", 2),
            ("", "⟨while true do skip, []⟩ ⇒* ⟨while true do skip, []⟩", 1),
            (
                "",
                "⟨x := 1; y := 2; z := 3, []⟩ ⇒ ⟨(y := 2); (z := 3), [x ↦ 1]⟩ COMP1 COMP2 ASSIGN ⇒2 [x↦1,y↦2,z↦3]",
                2,
            ),
            (
                "",
                "⟨(x := 1; y := 2); z := 3, []⟩ ⇒ ⟨y := 2; z := 3, [x ↦ 1]⟩ COMP2 ASSIGN ⇒⁺ [x↦1,y↦2,z↦3]",
                2,
            ),
            ("", "⟨x := 1 or x := 2, []⟩ ⇒ ⟨x := 2, []⟩ OR2 ⇒ [x ↦ 2]", 2),
            ("", "⟨x := 1 par x := 2, []⟩ ⇒ ⟨x := 1, [x ↦ 2]⟩ PAR4 ASSIGN ⇒ [x ↦ 1]", 2),
            ("", "⟨x := 1 / x, []⟩ is stuck", 0),
            ("", "⟨s := s + 1; skip, s⟩ ⇒ ⟨skip, s[s ↦ 2]⟩ ⇒ s[s ↦ 2] where s = [s ↦ 1]", 2),
            ("", "<print 1, x > 0, s> => s PRINT, prints 1 true\nwhere s = [x -> 2]", 1),
            ("", "⟨print “a b”; x := x², [x ↦ –3]⟩ ⇒ ⟨x := x ^ 2, [x ↦ −3]⟩ ⇒ [x ↦ 9]", 2),
            (
                "",
                "⟨if x < 1 then skip else abort, []⟩\n⇒ ⟨skip, []⟩ IFT since ℬ⟦x < 1⟧s = tt\nbecause 0 < 1\n⇒ []\nResult: [x ↦ 0]",
                2,
            ),
            ("", "⟨read x, []⟩ ⇒ [x ↦ 41]", 1),
            (
                "--input '4 5'",
                "⟨read x; read x; read x, []⟩ ⇒ ⟨read x; read x, [x ↦ 4]⟩ ⇒ ⟨read x, [x ↦ 5]⟩",
                2,
            ),
            ("", "⟨a := [1]; a[1] := 2, []⟩ ⇒ ⟨a[1] := 2, [a ↦ [1]]⟩ stuck", 1),
            ("", "⟨skip; M[1] := 2, []⟩ ⇒ ⟨M[1] := 2, []⟩ ⇒ [M ↦ [0, 2]]", 2),
            ("--division floor", "⟨x := -7 / 2, []⟩ ⇒ [x ↦ -4]", 1),
            ("--greedy", "⟨if true then skip else skip; x := 1, []⟩ ⇒ ⟨skip, []⟩ ⇒ []", 2),
            (
                "--lang nat",
                "⟨Z := (X + Y), s⟩ → ⟨Z := (X + 2), s⟩ (c3) (a5) →² ⟨Z := 3, s⟩ → s[Z ← 3]\ns = [(X,1),(Y,2)]",
                3,
            ),
            ("--lang nat", "⟨if ﬀ then skip else X := (1 − 2), []⟩ → ⟨X := (1 − 2), []⟩", 1),
            (
                "--lang l1",
                "⟨l := !l + 1, {l ↦ 1}⟩ → ⟨l := 1 + 1, s⟩ → ⟨l := 2, s⟩ (op +) → ⟨skip, s + {l ↦ 2}⟩\ns = {l → 1}",
                3,
            ),
            ("--lang l1", "<-1 >= 2, {}> -> <false, {}> op-geq", 1),
        ],
    );
}

#[test]
fn an_answer_that_stops_early_is_incomplete() {
    assert_grade(
        Grade::Incomplete,
        &[
            ("", "⟨x := 1; skip, []⟩ ⇒ ⟨skip, [x ↦ 1]⟩", 1),
            ("", "⟨x := 1; skip, []⟩ ⇒ ⟨skip, [x ↦ 1]⟩ ⇒ …", 1),
            ("", "⟨x := 1, []⟩ ⇒* ⟨x := 1, []⟩", 1),
            ("", "⟨x := 1, []⟩\n⟨x := 1, []⟩", 0),
            ("", "⟨read x, []⟩", 0),
            ("", "⟨abort par skip, []⟩", 0),
            ("--input '0 0'", "⟨while true do read x, []⟩ ⇒³ ⟨while true do read x, []⟩", 1),
        ],
    );
}

#[test]
fn each_slip_costs_one_mark_and_has_its_kind() {
    use Fault::*;
    let cases = [
        (
            "",
            "⟨x := 1; y := x, []⟩ ⇒ ⟨y := x, [x ↦ 2]⟩ ⇒ [x ↦ 2, y ↦ 2]",
            1,
            Value,
            "x is 2, but the rules give 1",
        ),
        ("", "⟨x := 1, [y ↦ 2]⟩ ⇒ [x ↦ 1]", 1, Value, "y should be 2"),
        ("", "⟨x := 1; y := x, []⟩ ⇒ [x ↦ 1, y ↦ 1]", 1, Count, "two steps taken as one"),
        ("", "⟨while x < 1 do x := 1, []⟩ ⇒ [x ↦ 1]", 1, Count, "6 steps taken as one"),
        ("", "⟨skip; skip, []⟩ ⇒³ []", 1, Count, "this takes 2, not 3"),
        ("", "⟨skip; skip, []⟩ ⇒* [x ↦ 1]", 1, Term, "do not come to it"),
        (
            "",
            "⟨if x < 1 then y := 1 else y := 2; skip, []⟩ ⇒ ⟨y := 2; skip, []⟩",
            1,
            Branch,
            "the condition is true",
        ),
        ("", "⟨if x < 1 then skip else abort, []⟩ ⇒ ⟨skip, []⟩ IFF ⇒ []", 1, Rule, "IFF"),
        ("", "⟨x := 1; y := 2, []⟩ ⇒ ⟨y := 2, [x ↦ 1]⟩\nCOMP1", 1, Rule, "COMP1"),
        ("", "⟨x := 1; y := 2; skip, []⟩ ⇒ ⟨y := 2; skip, [x ↦ 1]⟩ COMP1 ASSIGN", 1, Rule, "COMP1"),
        ("", "⟨x := 1; y := 2, []⟩ ⇒ ⟨y := 2, [x ↦ 1]⟩ [comp]", 1, Rule, "comp"),
        ("", "⟨x := 1; y := 2, []⟩ ⇒* [x ↦ 1, y ↦ 2] SKIP", 1, Rule, "named"),
        ("", "⟨x := 1 or x := 2, []⟩ ⇒ ⟨x := 2, []⟩ OR1 ⇒ [x ↦ 2]", 1, Rule, "OR1"),
        ("", "⟨print 12, []⟩ ⇒ [] PRINT, prints 123", 1, Value, "printed"),
        ("", "⟨x := 1, []⟩ ⇒ ⟨skip, [x ↦ 1]⟩ ⇒ [x ↦ 1]", 1, Term, "only a state is left"),
        ("", "⟨skip; x := 1 + 2 + 3, []⟩ ⇒ ⟨x := 1 + (2 + 3), []⟩ ⇒ [x ↦ 6]", 1, Term, "another term"),
        ("", "⟨skip, []⟩ ⇒ [] ⇒ []", 2, NoStep, "final"),
        ("--input 4", "⟨read x, []⟩ ⇒ [x ↦ 5]", 1, Value, "the rules give 4"),
        ("--integers wrap32", "⟨x := 2147483647 + 1, []⟩ ⇒ [x ↦ 2147483648]", 1, Value, "-2147483648"),
        (
            "--lang nat",
            "⟨X := (5 - 7), []⟩ → ⟨X := -2, []⟩ → [(X, -2)]",
            1,
            NoStep,
            "no value in the naturals",
        ),
        ("--lang nat", "⟨X := 1, [(Y, 0)]⟩ → [(X, 1)]", 1, Value, "Y should be 0"),
        ("--lang l1", "⟨!k + !l, {k ↦ 1, l ↦ 2}⟩ → ⟨!k + 2, {k ↦ 1, l ↦ 2}⟩", 1, Term, "another term"),
    ];
    assert_all(&cases, |&(words, answer, step, fault, message)| match mark(words, answer) {
        Ok(marks) if faults(&marks) == [(step, fault)] && marks.mistakes[0].message.contains(message) => None,
        other => Some(format!("{answer}\n{other:?}")),
    });
}

#[test]
fn the_first_configuration_must_be_the_programs() {
    let question = about("q.while", "// mentre: --set x=3\ny := x;\nskip", "");
    let faults_of = |answer| faults(&mark_by(&question, answer).unwrap());
    assert_eq!(faults_of("⟨y := x; skip, [x ↦ 3]⟩ ⇒² [x ↦ 3, y ↦ 3]"), []);
    assert_eq!(faults_of("⟨S, s⟩ ⇒² s[y ↦ 3]"), []);
    assert_eq!(faults_of("⟨y := x; skip, [x ↦ 4]⟩ ⇒² [x ↦ 4, y ↦ 4]"), [(0, Fault::Start)]);
    assert_eq!(faults_of("⟨skip, [x ↦ 3]⟩ ⇒ [x ↦ 3]"), [(0, Fault::Start)]);
}

#[test]
fn what_cannot_be_read_or_decided_gets_its_line_and_cause() {
    let doubling: String = (0..60).map(|it| format!("S{it} = S{0}; S{0}\n", it + 1)).collect();
    let cases = [
        ("", 1, "no configuration"),
        ("\n⇒ ⟨skip, []⟩", 2, "no configuration comes before"),
        ("⟨skip; skip, []⟩\n⇒ ⟨skip, []\n⇒ []", 3, "expected `⟩`"),
        ("⟨skip; skip, []⟩\n⇒ ⟨skip⟩", 2, "has no state"),
        ("⟨skip; skip, []⟩\n⇒ ⟨x := (1, []⟩", 2, "("),
        ("⟨x := 1, []⟩\n⇒ [x ↦ one]", 2, "expected a value"),
        ("⟨x := 1, []⟩\n⇒ [x ↦ 1, x ↦ 2]", 2, "twice"),
        ("⟨x := 1, []⟩\n[x ↦ 1]", 2, "no arrow"),
        ("⟨skip; skip, []⟩\n⟨skip, []⟩", 2, "no arrow"),
        ("⟨x := 1; x := 2, s⟩\n? <x := 2, t>\n=> [x = 2]", 2, "seems to hold a step"),
        ("⟨x := 1, []⟩\nÞ [x = 1]", 2, "seems to hold a step"),
        ("⟨skip; skip, []⟩\n⇒ ⟨skip, []⟩\n⇒ []\n\nCOMP2 SKIP", 3, "stand apart"),
        ("⟨skip; skip, []⟩\n⇒ 2 []", 2, "expected a configuration"),
        ("⟨x := 1, []⟩ ASSIGN\n⇒ [x ↦ 1] SKIP", 2, "both the first and the last"),
        ("⟨x := 1, []⟩\n⇒ [x ↦ 1] ASIGN", 2, "not the name of a rule"),
        ("⟨x := 1, []⟩\n⇒ s₁", 2, "not defined"),
        ("⟨x := 1, s⟩\ns = [x ↦ 1]\ns = [x ↦ 2]", 3, "defined twice"),
        ("⟨x := 1, s⟩\ns = t[x ↦ 1]\nt = s", 3, "by itself"),
        ("⟨S, []⟩\nwhere S = skip; S", 2, "by itself"),
        ("⟨S, []⟩\nwhere S = skip;\n  x := ; skip", 3, "expected"),
        ("⟨y := c; c := 1, []⟩\nwhere c = y + 1", 2, "both a variable and a term"),
        ("⟨begin var x := 1; skip end, []⟩", 1, "a block or a call"),
        ("⟨skip, [a ↦ [0, … 99 more]]⟩", 1, "cannot be told"),
        ("⟨read x; x := 0, []⟩\n⇒* [x ↦ 1]", 2, "no --input"),
        ("⟨while true do x := x * x, [x ↦ 2]⟩\n⇒* []", 2, "limit"),
        (&format!("⟨S0, []⟩\n{doubling}S60 = print \"{}\"", "x".repeat(9999)), 1, "more work"),
    ];
    assert_all(&cases, |&(answer, line, cause)| match mark("--max-bits 9999", answer) {
        Err(problem) if problem.place.unwrap().0 == line && problem.message.contains(cause) => None,
        other => Some(format!("{}\n{other:?}", mentre_outcome::Brief(answer))),
    });
}

#[test]
fn no_damage_to_an_answer_causes_a_panic() {
    let sample = "1. <x := [1]; (break ▷ skip) par print \"a\", s_{0}> =>^{2} (ASSIGN) ⟨S₁, s₀[a[0] ↦ -1]⟩ PRINT, prints a\n\
                  where s₀ = [a ↦ [1, … 2 more]] and S₁ = while x > 0 do\n  read x\n⇒* … ⇒ {(x, 1)}";
    let mut random = fastrand::Rng::with_seed(1);
    let mut outcomes = [0, 0];
    for (words, text) in [("", sample), ("--lang nat", EXAMPLE_16_3)].repeat(300) {
        let mut characters: Vec<char> = text.chars().collect();
        for _ in 0..random.usize(1..4) {
            let (at, other) = (
                random.usize(..characters.len()),
                random.choice(sample.chars().collect::<Vec<_>>()).unwrap(),
            );
            let end = characters.len().min(at + random.usize(..3).pow(3));
            characters.splice(at..end, random.bool().then_some(other));
        }
        outcomes[usize::from(mark(words, &String::from_iter(characters)).is_ok())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
}
