//! The worked examples of the source texts, line by line.

use serde_json::{Value, json};

use super::{json_lines, unwrapped, values_of};
use crate::mentre;

/// Each line is a configuration, and the rules of the step to it. `name` stands for `phrase`, as in the book.
#[track_caller]
fn assert_computation(
    arguments: &str,
    (name, phrase): (&str, &str),
    expected: &[(&str, &str)],
    verdict: &str,
) {
    let answer = mentre(&format!("trace --width 200 {arguments}"));
    let (rows, end) = answer.stdout.split_once("\n\n").unwrap();
    let row = |line: &str| {
        let line = line.trim_start_matches(|it: char| it.is_ascii_digit() || " →⇒".contains(it));
        let (configuration, rules) = line.split_once("  ").unwrap_or((line, ""));
        (configuration.replace(phrase, name), rules.trim().to_owned())
    };
    let expected: Vec<_> =
        expected.iter().map(|&(configuration, rules)| (configuration.to_owned(), rules.to_owned())).collect();
    assert_eq!(rows.lines().map(row).collect::<Vec<_>>(), expected);
    assert_eq!((end.trim_end(), answer.exit), (verdict, Some(0)));
}

#[test]
fn example_16_2_of_gabbrielli_and_martini_has_fifteen_transitions() {
    assert_computation(
        "--lang nat --set X=6 -e 'X := 1; while ¬(X == 0) do X := (X - 1)'",
        ("c′", "while ¬(X == 0) do X := (X - 1)"),
        &[
            ("⟨X := 1; c′, [(X, 6)]⟩", ""),
            ("⟨c′, [(X, 1)]⟩", "c4 c2"),
            ("⟨if ¬(X == 0) then X := (X - 1); c′ else skip, [(X, 1)]⟩", "c9"),
            ("⟨if ¬(1 == 0) then X := (X - 1); c′ else skip, [(X, 1)]⟩", "c8 b10 b6 a1"),
            ("⟨if ¬ff then X := (X - 1); c′ else skip, [(X, 1)]⟩", "c8 b10 b2"),
            ("⟨if tt then X := (X - 1); c′ else skip, [(X, 1)]⟩", "c8 b5"),
            ("⟨X := (X - 1); c′, [(X, 1)]⟩", "c6"),
            ("⟨X := (1 - 1); c′, [(X, 1)]⟩", "c5 c3 a6 a1"),
            ("⟨X := 0; c′, [(X, 1)]⟩", "c5 c3 a3"),
            ("⟨c′, [(X, 0)]⟩", "c4 c2"),
            ("⟨if ¬(X == 0) then X := (X - 1); c′ else skip, [(X, 0)]⟩", "c9"),
            ("⟨if ¬(0 == 0) then X := (X - 1); c′ else skip, [(X, 0)]⟩", "c8 b10 b6 a1"),
            ("⟨if ¬tt then X := (X - 1); c′ else skip, [(X, 0)]⟩", "c8 b10 b1"),
            ("⟨if ff then X := (X - 1); c′ else skip, [(X, 0)]⟩", "c8 b4"),
            ("⟨skip, [(X, 0)]⟩", "c7"),
            ("[(X, 0)]", "c1"),
        ],
        "The computation ends after 15 steps.",
    );
}

#[test]
fn their_example_16_3_comes_round() {
    assert_computation(
        "--lang nat --set X=0 -e 'X := 1; while (X == 1) do skip'",
        ("d′", "while (X == 1) do skip"),
        &[
            ("⟨X := 1; d′, [(X, 0)]⟩", ""),
            ("⟨d′, [(X, 1)]⟩", "c4 c2"),
            ("⟨if (X == 1) then skip; d′ else skip, [(X, 1)]⟩", "c9"),
            ("⟨if (1 == 1) then skip; d′ else skip, [(X, 1)]⟩", "c8 b6 a1"),
            ("⟨if tt then skip; d′ else skip, [(X, 1)]⟩", "c8 b1"),
            ("⟨skip; d′, [(X, 1)]⟩", "c6"),
            ("⟨d′, [(X, 1)]⟩", "c4 c1"),
        ],
        "Configuration 6 is configuration 1 again, so the computation is endless.",
    );
}

#[test]
fn nielsons_endless_loop_comes_round() {
    assert_computation(
        "-e 'while (true) skip'",
        ("W", "while true do skip"),
        &[
            ("⟨W, []⟩", ""),
            ("⟨if true then (skip; W) else skip, []⟩", "WHILE"),
            ("⟨skip; W, []⟩", "IFT"),
            ("⟨W, []⟩", "COMP2 SKIP"),
        ],
        "Configuration 3 is configuration 0 again, so the computation is endless.",
    );
}

#[test]
fn the_tree_of_the_swap() {
    let tree = "\
───────────────── ASSIGN   ───────────────── ASSIGN
⟨z := x, s₀⟩ → s₁          ⟨x := y, s₁⟩ → s₂
──────────────────────────────────────────── COMP     ───────────────── ASSIGN
         ⟨z := x; x := y, s₀⟩ → s₂                    ⟨y := z, s₂⟩ → s₃
─────────────────────────────────────────────────────────────────────── COMP
                  ⟨(z := x; x := y); y := z, s₀⟩ → s₃

where s₀ = [x ↦ 5, y ↦ 7, z ↦ 0]
      s₁ = [x ↦ 5, y ↦ 7, z ↦ 5]
      s₂ = [x ↦ 7, y ↦ 7, z ↦ 5]
      s₃ = [x ↦ 7, y ↦ 5, z ↦ 5]
";
    assert_eq!(mentre("derive -e '(z := x; x := y); y := z' --set x=5,y=7").stdout, tree);
}

#[test]
fn the_first_approximation_is_the_fixed_point_of_a_loop_that_only_waits() {
    let answer = mentre("denote -e 'while ¬(x = 0) skip' --over x=-1..1");
    let table = "\
F g = cond(ℬ⟦¬(x = 0)⟧, g ∘ 𝒮⟦skip⟧, id)

s          F⁰⊥   F¹⊥       F²⊥
──────────────────────────────────
[x ↦ -1]   ⊥     ⊥         ⊥
[x ↦ 0]    ⊥     [x ↦ 0]   [x ↦ 0]
[x ↦ 1]    ⊥     ⊥         ⊥
";
    assert!(answer.stdout.contains(table), "{}", answer.stdout);
    assert!(
        unwrapped(&answer).contains(
            "On these 3 states the table stops changing at F¹⊥, which equals the fixed point there."
        )
    );
}

#[test]
fn a_choice_hides_an_endless_loop_from_the_natural_semantics_only() {
    let explore = |options| {
        mentre(&format!("explore --json -e '(while (true) skip) or (x := 2; x := x + 2)' {options}")).json()
    };
    for (options, diverges) in [("--engine vm", true), ("--engine ref", true), ("--semantics natural", false)]
    {
        let found = explore(options);
        assert_eq!(
            (values_of("x", &found), &found["diverges"], &found["complete"]),
            (vec![4], &json!(diverges), &json!(true))
        );
    }
    for seed in 0..4 {
        let tree =
            mentre(&format!("derive --json --seed {seed} -e '(while (true) skip) or (x := 2; x := x + 2)'"))
                .json();
        let rules: Vec<&Value> =
            tree["judgements"].as_array().unwrap().iter().map(|it| &it["rule"]).collect();
        assert_eq!(json!(rules), json!(["OR2", "COMP", "ASSIGN", "ASSIGN"]));
    }
}

const RACE: &str = "-e '(x := 1) par (x := 2; x := x + 2)'";

#[test]
fn only_small_steps_interleave() {
    for engine in ["vm", "ref"] {
        let found = mentre(&format!("explore --json --with-natural --engine {engine} {RACE}")).json();
        assert_eq!((values_of("x", &found), values_of("x", &found["natural"])), (vec![1, 3, 4], vec![1, 4]));
        let sides = |outcome: &Value| {
            Value::from_iter(
                outcome["schedule"].as_array().unwrap().iter().map(|step| step["side"][0].clone()),
            )
        };
        assert_eq!(
            Value::from_iter(found["outcomes"].as_array().unwrap().iter().map(sides)),
            json!([[1, 1, 0], [1, 0, 1], [0, 1, 1]])
        );
    }
}

#[test]
fn the_three_computations_of_the_race() {
    let computation = |seed| {
        let lines = json_lines(&mentre(&format!("trace --json --seed {seed} {RACE}")).stdout);
        let line = |line: &Value| {
            format!("{} {} {}", line["rules"], line["term"], line["state"]["x"]).replace('"', "")
        };
        lines[1..].iter().map(line).collect::<Vec<_>>()
    };
    let found: std::collections::BTreeSet<Vec<String>> = (0..24).map(computation).collect();
    assert_eq!(
        Vec::from_iter(found),
        [
            ["[PAR2,ASSIGN] x := 2; x := x + 2 1", "[COMP2,ASSIGN] x := x + 2 2", "[ASSIGN] null 4"],
            ["[PAR3,COMP2,ASSIGN] x := 1 par x := x + 2 2", "[PAR2,ASSIGN] x := x + 2 1", "[ASSIGN] null 3"],
            ["[PAR3,COMP2,ASSIGN] x := 1 par x := x + 2 2", "[PAR4,ASSIGN] x := 1 4", "[ASSIGN] null 1"],
        ]
    );
}

#[test]
fn three_sides_that_each_add_five_end_with_two_to_fifteen() {
    let side = "begin var i := 0; while i < 5 do (begin var t := x; x := t + 1 end; i := i + 1) end";
    let found = mentre(&format!("explore --json -e '{side} par {side} par {side}'")).json();
    assert_eq!((values_of("x", &found), &found["diverges"]), (Vec::from_iter(2..=15), &json!(false)));
}
