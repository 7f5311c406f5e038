//! `diff` on our own engines. What it says of a disagreement is tested in `against`.

use crate::mentre;

fn engines_asked(result: &serde_json::Value) -> Vec<&str> {
    result["engines"].as_array().unwrap().iter().map(|row| row["engine"].as_str().unwrap()).collect()
}

fn engines_in(result: &serde_json::Value) -> Vec<&str> {
    let rows = result["engines"].as_array().unwrap();
    assert!(rows.iter().all(|row| row["verdict"] == "agrees"), "{result}");
    engines_asked(result)
}

#[test]
fn every_engine_and_semantics_is_asked() {
    let answer = mentre("diff --json -e 'while x < 50 do (x := x + 1; y := y * 3 + x)'");
    let report = answer.json();
    let engines = engines_asked(&report["results"][0]);
    for engine in ["ref (small-step)", "ref (natural)", "ref (denotational)", "vm", "vm -O0", "explore (vm)"]
    {
        assert!(engines.contains(&engine), "{engine} is not among {engines:?}");
    }
    assert_eq!(engines.contains(&"jit"), mentre::Engine::Jit.is_available());
    assert_eq!((answer.exit, &report["programs"], &report["disagreements"]), (Some(0), &1.into(), &0.into()));
}

#[test]
fn a_program_with_choices_is_judged_by_a_search() {
    let report = mentre("diff --json -e 'x := 1 par (x := 2; x := x + 2)'").json();
    let result = &report["results"][0];
    assert_eq!(engines_in(result)[0], "explore (small-step)");
    assert_eq!(result["engines"][0]["status"], "3 outcomes");
}

#[test]
fn stuck_and_endless_programs_are_compared_too() {
    for (line, status) in [
        ("diff -e 'x := 1 / y'", "(stuck: division-by-zero)"),
        ("diff -e 'while true do x := x + 1' --fuel 1000", "(out-of-fuel)"),
    ] {
        let answer = mentre(line);
        assert!(answer.exit == Some(0) && answer.stdout.contains(status), "{answer:?}");
    }
}

#[test]
fn a_limit_is_no_agreement() {
    let answer = mentre("diff -e 'begin proc p is call p; call p end' --max-depth 50");
    assert!(answer.exit == Some(4) && answer.stdout.contains("--max-depth"), "{answer:?}");
}

#[test]
fn no_engine_is_sent_after_rules_that_passed_a_limit() {
    for line in [
        "diff --json -e 'x := 3; while true do x := x * x' --max-bits 1000",
        "diff --json -e '(x := 3 or x := 5); while true do x := x * x' --max-bits 1000",
        "diff --json -e '(skip or skip); begin proc p is (call p; x := 1); call p end' --max-depth 50",
    ] {
        let answer = mentre(line);
        let report = answer.json();
        assert_eq!(engines_asked(&report["results"][0]).len(), 1, "{answer:?}");
        assert_eq!((answer.exit, &report["inconclusive"]), (Some(4), &1.into()));
    }
}

#[test]
fn runs_are_still_compared_when_only_one_choice_passes_a_limit() {
    let line = "diff -e 'begin proc p is call p; x := 1 or call p end' --max-depth 50";
    let answer = mentre(line);
    assert_eq!(answer.stderr.matches("--max-depth").count(), 1, "{answer:?}");
    let report = mentre(&format!("{line} --json")).json();
    let asked = engines_asked(&report["results"][0]);
    assert!(asked.contains(&"vm") && !asked.contains(&"explore (vm)"), "{asked:?}");
}

#[test]
fn a_faulty_file_does_not_keep_the_others_from_being_compared() {
    let answer = mentre("diff -e 'x := ' -e 'x := 1'");
    answer.assert_refusal(2, "expected");
    assert!(answer.stdout.contains("1 program: 0 disagreements"), "{answer:?}");
}

#[test]
fn a_folder_stands_for_its_programs() {
    let answer = mentre("diff tests/cases/lw/ --json --fuel 1000");
    let report = answer.json();
    let (compared, refused) = (report["programs"].as_u64().unwrap(), report["errors"].as_array().unwrap());
    assert!(compared > 5 && !refused.is_empty() && report["disagreements"] == 0, "{report}");
}
