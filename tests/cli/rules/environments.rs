//! Sections 6.3 and 7.2 of the notes on While, figure 16.2 of Gabbrielli and Martini, and the exercise on LW.

use serde_json::{Value, json};

use super::json_lines;
use crate::mentre;

const BLOCK: &str = "-e 'begin var x := 7; proc p is x := 0; begin var x := 5; call p end end'";

/// Each judgement of a drawn tree after the name of its rule, sorted; and the legend.
fn drawn(arguments: &str) -> (Vec<String>, Vec<String>) {
    let text = mentre(&format!("derive --width 400 {arguments}")).stdout;
    let (tree, legend) = text.split_once("\nwhere ").unwrap_or((&text, ""));
    let rows: Vec<Vec<char>> = tree.lines().map(|line| line.chars().collect()).collect();
    let mut judgements = Vec::new();
    for (row, below) in rows.iter().zip(&rows[1..]) {
        for start in (0..row.len()).filter(|&at| row[at] == '─' && (at == 0 || row[at - 1] != '─')) {
            let end = start + row[start..].iter().take_while(|&&it| it == '─').count();
            let rule: String = row[end + 1..].iter().take_while(|&&it| it != ' ').collect();
            judgements
                .push(format!("{rule}: {}", String::from_iter(&below[start..end.min(below.len())]).trim()));
        }
    }
    judgements.sort();
    (judgements, legend.lines().map(|line| line.trim().to_owned()).collect())
}

#[track_caller]
fn assert_tree(arguments: &str, judgements: &[&str], legend: &[&str]) {
    let mut judgements = judgements.to_vec();
    judgements.sort();
    let tree = drawn(arguments);
    assert_eq!(tree.0, judgements);
    assert_eq!(tree.1, legend);
}

/// The lines of a page without their indentation, and with `·` before the name of an equation.
fn lines(command: &str) -> Vec<String> {
    let line = |line: &str| match line.trim().split_once("  ") {
        Some((formula, name)) => {
            format!("{formula} · {}", name.split_whitespace().collect::<Vec<_>>().join(" "))
        }
        None => line.trim().to_owned(),
    };
    mentre(&format!("{command} --width 200")).stdout.lines().filter(|it| !it.is_empty()).map(line).collect()
}

#[test]
fn the_block_of_6_3_under_static_scope() {
    assert_tree(
        BLOCK,
        &[
            "BLOCK: eᵥ₀, eₚ₀ ⊢ ⟨begin var x := 7; proc p is x := 0; begin var x := 5; call p end end, sto₀⟩ → sto₃",
            "VAR: ⟨var x := 7;, eᵥ₀, sto₀⟩ →ᴅ (eᵥ₁, sto₁)",
            "NOVAR: ⟨ε, eᵥ₁, sto₁⟩ →ᴅ (eᵥ₁, sto₁)",
            "BLOCK: eᵥ₁, eₚ₁ ⊢ ⟨begin var x := 5; call p end, sto₁⟩ → sto₃",
            "VAR: ⟨var x := 5;, eᵥ₁, sto₁⟩ →ᴅ (eᵥ₂, sto₂)",
            "NOVAR: ⟨ε, eᵥ₂, sto₂⟩ →ᴅ (eᵥ₂, sto₂)",
            "CALL: eᵥ₂, eₚ₁ ⊢ ⟨call p, sto₂⟩ → sto₃",
            "ASSIGN: eᵥ₁, eₚ₁ ⊢ ⟨x := 0, sto₂⟩ → sto₃",
        ],
        &[
            "eᵥ₀ = []",
            "eᵥ₁ = [x ↦ l₁]",
            "eᵥ₂ = [x ↦ l₂]",
            "eₚ₀ = []",
            "eₚ₁ = [p ↦ (x := 0, eᵥ₁, eₚ₀)]",
            "sto₀ = []",
            "sto₁ = [l₁ ↦ 7]",
            "sto₂ = [l₁ ↦ 7, l₂ ↦ 5]",
            "sto₃ = [l₁ ↦ 0, l₂ ↦ 5]",
        ],
    );
}

#[test]
fn the_block_of_6_3_under_dynamic_and_mixed_scope() {
    for (scope, procedures) in [("dynamic", "eₚ₁ = [p ↦ x := 0]"), ("mixed", "eₚ₁ = [p ↦ (x := 0, eₚ₀)]")]
    {
        assert_tree(
            &format!("{BLOCK} --scope {scope} --set x=1"),
            &[
                "BLOCK: eₚ₀ ⊢ ⟨begin var x := 7; proc p is x := 0; begin var x := 5; call p end end, [x ↦ 1]⟩ → [x ↦ 1]",
                "VAR: ⟨var x := 7;, [x ↦ 1]⟩ →ᴅ [x ↦ 7]",
                "NOVAR: ⟨ε, [x ↦ 7]⟩ →ᴅ [x ↦ 7]",
                "BLOCK: eₚ₁ ⊢ ⟨begin var x := 5; call p end, [x ↦ 7]⟩ → [x ↦ 7]",
                "VAR: ⟨var x := 5;, [x ↦ 7]⟩ →ᴅ [x ↦ 5]",
                "NOVAR: ⟨ε, [x ↦ 5]⟩ →ᴅ [x ↦ 5]",
                "CALL: eₚ₁ ⊢ ⟨call p, [x ↦ 5]⟩ → [x ↦ 0]",
                "ASSIGN: eₚ₁ ⊢ ⟨x := 0, [x ↦ 5]⟩ → [x ↦ 0]",
            ],
            &["eₚ₀ = []", procedures],
        );
    }
}

#[test]
fn the_three_rules_for_a_call_choose_three_environments() {
    let program =
        "-e 'begin proc p is x := 1; proc q is call p; begin var x := 2; proc p is x := 3; call q end end'";
    for (scope, body) in [
        ("static", "eᵥ₀, eₚ₁ ⊢ ⟨x := 1, sto₁⟩ → sto₂"),
        ("mixed", "eₚ₁ ⊢ ⟨x := 1, [x ↦ 2]⟩ → [x ↦ 1]"),
        ("dynamic", "eₚ₂ ⊢ ⟨x := 3, [x ↦ 2]⟩ → [x ↦ 3]"),
    ] {
        let (judgements, legend) = drawn(&format!("{program} --scope {scope}"));
        assert_eq!(judgements[0], format!("ASSIGN: {body}"), "{legend:?}");
    }
}

#[test]
fn the_schemas_are_those_of_7_2() {
    let schemas = |arguments: &str| {
        let schema = |it: &Value| {
            let premises: Vec<&str> =
                it["premises"].as_array().unwrap().iter().flat_map(Value::as_str).collect();
            format!("{} / {}", premises.join(" & "), it["conclusion"].as_str().unwrap())
        };
        let mut schemas =
            json_lines(&mentre(&format!("rules --json --semantics natural {arguments}")).stdout);
        // The later schemas of a rule are for what the book lacks.
        schemas.dedup_by_key(|schema| schema["rule"].clone());
        schemas.iter().map(schema).collect::<Vec<_>>()
    };
    assert_eq!(
        schemas("BLOCK NOVAR VAR CALL --scope dynamic"),
        [
            "⟨Dᵥ, s⟩ →ᴅ s′ & updateₚ(Dₚ, eₚ) ⊢ ⟨S, s′⟩ → s″ / eₚ ⊢ ⟨begin Dᵥ Dₚ S end, s⟩ → s″[DV(Dᵥ) ↦ s]",
            " / ⟨ε, s⟩ →ᴅ s",
            "⟨Dᵥ, s[x ↦ 𝒜⟦A⟧s]⟩ →ᴅ s′ / ⟨var x := A; Dᵥ, s⟩ →ᴅ s′",
            "eₚ ⊢ ⟨eₚ p, s⟩ → s′ / eₚ ⊢ ⟨call p, s⟩ → s′",
        ]
    );
    assert_eq!(schemas("CALL --scope mixed"), ["eₚ′[p ↦ (S, eₚ′)] ⊢ ⟨S, s⟩ → s′ / eₚ ⊢ ⟨call p, s⟩ → s′"]);
    assert_eq!(
        schemas("SKIP ASSIGN WHILEF BLOCK NOVAR VAR CALL --scope static"),
        [
            " / eᵥ, eₚ ⊢ ⟨skip, sto⟩ → sto",
            " / eᵥ, eₚ ⊢ ⟨x := A, sto⟩ → sto[l ↦ v]",
            "ℬ⟦B⟧(sto ∘ eᵥ) = F / eᵥ, eₚ ⊢ ⟨while B do S, sto⟩ → sto",
            "⟨Dᵥ, eᵥ, sto⟩ →ᴅ (eᵥ′, sto′) & eᵥ′, eₚ′ ⊢ ⟨S, sto′⟩ → sto″ / eᵥ, eₚ ⊢ ⟨begin Dᵥ Dₚ S end, sto⟩ → sto″",
            " / ⟨ε, eᵥ, sto⟩ →ᴅ (eᵥ, sto)",
            "⟨Dᵥ, eᵥ[x ↦ l], sto[l ↦ v]⟩ →ᴅ (eᵥ′, sto′) / ⟨var x := A; Dᵥ, eᵥ, sto⟩ →ᴅ (eᵥ′, sto′)",
            "eᵥ′, eₚ′[p ↦ (S, eᵥ′, eₚ′)] ⊢ ⟨S, sto⟩ → sto′ / eᵥ, eₚ ⊢ ⟨call p, sto⟩ → sto′",
        ]
    );
}

#[test]
fn the_calculation_of_6_3() {
    // The book works its example before it lets a procedure see itself.
    let mut expected = [
        "𝒮⟦begin var x := 7; proc p is x := 0; begin var x := 5; call p end end⟧ eᵥ₀ eₚ₀ sto₀",
        "updateᵥ⟦var x := 7;⟧(eᵥ₀, sto₀)",
        "= updateᵥ⟦ε⟧(eᵥ₀[x ↦ l₁], sto₀[l₁ ↦ 7]) · update-v",
        "= (eᵥ₁, sto₁)",
        "updateₚ⟦proc p is x := 0;⟧ eᵥ₁ eₚ₀",
        "= updateₚ⟦ε⟧ eᵥ₁ eₚ₀[p ↦ g₁] · update-p",
        "= eₚ₁",
        "= 𝒮⟦begin var x := 5; call p end⟧ eᵥ₁ eₚ₁ sto₁ · block",
        "updateᵥ⟦var x := 5;⟧(eᵥ₁, sto₁)",
        "= updateᵥ⟦ε⟧(eᵥ₁[x ↦ l₂], sto₁[l₂ ↦ 5]) · update-v",
        "= (eᵥ₂, sto₂)",
        "= 𝒮⟦call p⟧ eᵥ₂ eₚ₁ sto₂ · block",
        "= g₁ sto₂ · call",
        "= 𝒮⟦x := 0⟧ eᵥ₁ eₚ₀ sto₂",
        "= sto₂[l₁ ↦ 𝒜⟦0⟧(sto₂ ∘ eᵥ₁)] · assign",
        "= sto₂[l₁ ↦ 0]",
        "= sto₃",
        "where eᵥ₀ = []",
        "eᵥ₁ = [x ↦ l₁]",
        "eᵥ₂ = [x ↦ l₂]",
        "eₚ₀ = []",
        "eₚ₁ = [p ↦ g₁]",
        "g₁ sto = 𝒮⟦x := 0⟧ eᵥ₁ eₚ₀ sto",
        "sto₀ = []",
        "sto₁ = [l₁ ↦ 7]",
        "sto₂ = [l₁ ↦ 7, l₂ ↦ 5]",
        "sto₃ = [l₁ ↦ 0, l₂ ↦ 5]",
    ];
    assert_eq!(lines(&format!("denote {BLOCK} --no-recursion")), expected);
    (expected[13], expected[22]) = ("= 𝒮⟦x := 0⟧ eᵥ₁ eₚ₁ sto₂", "g₁ sto = 𝒮⟦x := 0⟧ eᵥ₁ eₚ₁ sto");
    assert_eq!(lines(&format!("denote {BLOCK}")), expected);
}

#[test]
fn under_the_other_scopes_that_call_changes_the_inner_x() {
    for (scope, call) in [("dynamic", "= g₁ eₚ₁ s₂ · call"), ("mixed", "= g₁ s₂ · call")] {
        let lines = lines(&format!("denote {BLOCK} --scope {scope}"));
        let expected = [
            "𝒮⟦call p⟧ eₚ₁ s₂",
            call,
            "= 𝒮⟦x := 0⟧ eₚ₁ s₂",
            "= s₂[x ↦ 𝒜⟦0⟧s₂] · assign",
            "= s₂[x ↦ 0]",
            "= s₃",
            "= s₃[DV(var x := 5;) ↦ s₁] · block",
            "= s₁",
        ];
        assert_eq!(lines[11..19], expected);
        assert_eq!(lines[lines.len() - 3..], ["s₁ = [x ↦ 7]", "s₂ = [x ↦ 5]", "s₃ = [x ↦ 0]"]);
    }
}

#[test]
fn json_has_environments_and_stores_exactly_where_the_rules_use_locations() {
    let tree = mentre(&format!("derive --json {BLOCK}")).json();
    let call = tree["judgements"].as_array().unwrap().iter().find(|it| it["rule"] == "CALL").unwrap();
    assert_eq!(
        call["to"],
        json!({"state": {"x": "5"}, "environment": {"x": "l2"}, "store": {"l1": "0", "l2": "5"}})
    );
    let trace = json_lines(&mentre(&format!("trace --json {BLOCK}")).stdout);
    let places = Value::from_iter(trace.iter().map(|line| line["environment"]["x"].clone()));
    assert_eq!(places, json!([null, "l1", "l1", "l2", "l1", null]));
    assert_eq!(trace[5]["store"], json!({"l1": "0", "l2": "5"}));
    let has_store = |arguments: &str| {
        ["trace", "derive", "derive --step 1"]
            .map(|view| mentre(&format!("{view} --json {arguments}")).stdout.contains("store"))
    };
    assert_eq!([has_store("-e 'x := 1'"), has_store(&format!("{BLOCK} --scope mixed"))], [[false; 3]; 2]);
    assert_eq!(has_store("-e 'proc p(ref a) is a := 1; call p(x)' --scope dynamic"), [true; 3]);
}

#[test]
fn a_location_is_never_used_again() {
    let program = "-e 'y := 9; begin var a := 1; skip end; begin var b := 2; var c; skip end' --unset stuck";
    let last = json_lines(&mentre(&format!("trace --json {program}")).stdout).pop().unwrap();
    assert_eq!(last["store"], json!({"l1": "9", "l2": "1", "l3": "2", "l4": null}));
}

#[test]
fn a_small_step_inside_a_call_has_the_environment_of_its_body() {
    assert_eq!(
        drawn(&format!("{BLOCK} --step 5")).0,
        [
            "ASSIGN: eᵥ₁, eₚ₁ ⊢ ⟨x := 0, [l₁ ↦ 7, l₂ ↦ 5]⟩ ⇒ [l₁ ↦ 0, l₂ ↦ 5]",
            "BLOCK2: eᵥ₀, eₚ₀ ⊢ ⟨begin [x ↦ l₁, p] begin [x ↦ l₂] p{x := 0} end end, [l₁ ↦ 7, l₂ ↦ 5]⟩ ⇒ [l₁ ↦ 0, l₂ ↦ 5]",
            "BLOCK2: eᵥ₁, eₚ₁ ⊢ ⟨begin [x ↦ l₂] p{x := 0} end, [l₁ ↦ 7, l₂ ↦ 5]⟩ ⇒ [l₁ ↦ 0, l₂ ↦ 5]",
            "BODY2: eᵥ₂, eₚ₁ ⊢ ⟨p{x := 0}, [l₁ ↦ 7, l₂ ↦ 5]⟩ ⇒ [l₁ ↦ 0, l₂ ↦ 5]",
        ]
    );
}

#[test]
fn each_rule_of_figure_16_2() {
    let steps = |expression: &str| {
        lines(&format!("trace --lang nat --set X=3 -e '{expression}'")).join("\n").replace("[(X, 3)]", "σ")
    };
    assert_eq!(
        steps("((X + X) - (X - 1))"),
        "0 · ⟨((X + X) - (X - 1)), σ⟩
1 → · ⟨((3 + X) - (X - 1)), σ⟩ a6 a4 a1
2 → · ⟨((3 + 3) - (X - 1)), σ⟩ a6 a5 a1
3 → · ⟨(6 - (X - 1)), σ⟩ a6 a2
4 → · ⟨(6 - (3 - 1)), σ⟩ a7 a6 a1
5 → · ⟨(6 - 2), σ⟩ a7 a3
6 → · ⟨4, σ⟩ a3
The computation ends after 6 steps."
    );
    assert!(steps("(5 - 7)").contains("No rule applies to (5 - 7), since the side condition n ≥ m fails."));
    let figure = json_lines(&mentre("rules --json --lang nat a1 a2 a3 a4 a5 a6 a7").stdout);
    let figure = figure.iter().map(|it| {
        format!("{} {} {}", it["premises"], it["conclusion"], it["side_condition"]).replace('"', "")
    });
    assert_eq!(
        Vec::from_iter(figure),
        [
            "[] ⟨X, σ⟩ → ⟨σ(X), σ⟩ null",
            "[] ⟨(n + m), σ⟩ → ⟨p, σ⟩ where p = n + m",
            "[] ⟨(n - m), σ⟩ → ⟨p, σ⟩ where p = n - m and n ≥ m",
            "[⟨a₁, σ⟩ → ⟨a′, σ⟩] ⟨(a₁ + a₂), σ⟩ → ⟨(a′ + a₂), σ⟩ null",
            "[⟨a₂, σ⟩ → ⟨a″, σ⟩] ⟨(a₁ + a₂), σ⟩ → ⟨(a₁ + a″), σ⟩ null",
            "[⟨a₁, σ⟩ → ⟨a′, σ⟩] ⟨(a₁ - a₂), σ⟩ → ⟨(a′ - a₂), σ⟩ null",
            "[⟨a₂, σ⟩ → ⟨a″, σ⟩] ⟨(a₁ - a₂), σ⟩ → ⟨(a₁ - a″), σ⟩ null",
        ]
    );
    let first = |seed| {
        json_lines(
            &mentre(&format!("trace --json --lang nat --set X=3 -e '(X + X)' --order any --seed {seed}"))
                .stdout,
        )[1]["term"]
            .clone()
    };
    assert_eq!(["(3 + X)", "(X + 3)"].map(|term| (0..12).any(|seed| first(seed) == term)), [true; 2]);
}

#[test]
fn x_plus_one_is_four_where_x_is_three() {
    let expected =
        ["𝒜⟦x + 1⟧s₀", "= 𝒜⟦x⟧s₀ + 𝒜⟦1⟧s₀ · op", "= s₀ x + 1", "= 3 + 1", "= 4", "where s₀ = [x ↦ 3]"];
    assert_eq!([lines("trace -e 'x + 1' --set x=3"), lines("denote -e 'x + 1' --set x=3")], [expected; 2]);
    assert_tree(
        "-e 'x + 1' --set x=3",
        &["op: 𝒜⟦x + 1⟧[x ↦ 3] = 4", "var: 𝒜⟦x⟧[x ↦ 3] = 3", "const: 𝒜⟦1⟧[x ↦ 3] = 1"],
        &[],
    );
}

#[test]
fn the_exercise_on_lw() {
    // This f changes x, so the order of the premises matters.
    assert_tree(
        "--lang lw -e 'int x = 5; int f(int a, int b) { result x = a * b; } x = f(3, x) + 2'",
        &[
            "ASSIGN: ⟦x = f(3, x) + 2⟧(r₁, s₀) = (17, s₃)",
            "OP: ⟦f(3, x) + 2⟧(r₁, s₀) = (17, s₂)",
            "CALL: ⟦f(3, x)⟧(r₁, s₀) = (15, s₂)",
            "CONST: ⟦3⟧(r₁, s₀) = (3, s₀)",
            "ID: ⟦x⟧(r₁, s₀) = (5, s₀)",
            "RESULT: ⟦result x = a * b;⟧(r₂, s₁) = (result 15, s₂)",
            "ASSIGN: ⟦x = a * b⟧(r₂, s₁) = (15, s₂)",
            "OP: ⟦a * b⟧(r₂, s₁) = (15, s₁)",
            "ID: ⟦a⟧(r₂, s₁) = (3, s₁)",
            "ID: ⟦b⟧(r₂, s₁) = (5, s₁)",
            "CONST: ⟦2⟧(r₁, s₂) = (2, s₂)",
        ],
        &[
            "r₀ = [x ↦ l₁]",
            "r₁ = r₀[(a, b, result x = a * b;, r₀)/f]",
            "r₂ = r₁[l₂/a][l₃/b]",
            "s₀ = [l₁ ↦ 5]",
            "s₁ = [l₁ ↦ 5, l₂ ↦ 3, l₃ ↦ 5]",
            "s₂ = [l₁ ↦ 15, l₂ ↦ 3, l₃ ↦ 5]",
            "s₃ = [l₁ ↦ 17, l₂ ↦ 3, l₃ ↦ 5]",
        ],
    );
}
