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
fn agreement_at_a_limit_is_said_but_is_no_success() {
    let answer = mentre("diff -e 'begin proc p is call p; call p end' --max-depth 50");
    assert_eq!(answer.exit, Some(4), "{answer:?}");
    assert!(
        answer.stdout.contains("agree up to the limit") && answer.stdout.contains("--max-depth"),
        "{answer:?}"
    );
}

#[test]
fn every_engine_is_compared_at_a_limit() {
    for (line, status) in [
        ("-e 'x := 3; while true do x := x * x' --max-bits 1000", "limit: integer-size"),
        ("-e 'while true do (x := x + 100; print x)' --max-bits 10", "limit: integer-size"),
        ("-e '(x := 3 or x := 5); while true do x := x * x' --max-bits 1000", "limit: integer-size"),
        (
            "-e '(skip or skip); begin proc p is (call p; x := 1); call p end' --max-depth 50",
            "limit: call-depth",
        ),
    ] {
        let answer = mentre(&format!("diff --json {line}"));
        let report = answer.json();
        let result = &report["results"][0];
        assert!(
            ["vm", "vm -O0", "explore (vm)"].iter().all(|it| engines_asked(result).contains(it)),
            "{answer:?}"
        );
        for row in result["engines"].as_array().unwrap() {
            let is_alike = row["status"] == status && row["agrees_up_to_limit"] == true;
            assert!(is_alike && row["verdict"] == "inconclusive", "{line}: {row}");
        }
        assert_eq!((answer.exit, &report["inconclusive"]), (Some(4), &1.into()));
    }
}

#[test]
fn a_limit_that_is_dear_to_reach_is_lowered_for_the_engines() {
    for (line, limit, lowered) in [
        ("-e 'x := 3; while true do x := x * x' --max-bits 2000000", "2000000 bits", "262144 bits"),
        ("-e 'begin proc p is call p; call p end' --max-depth 150000", "150000 calls", "100000 calls"),
    ] {
        let answer = mentre(&format!("diff --timeout 60s {line}"));
        assert!(
            answer.stdout.contains("agree up to the limit") && answer.stdout.contains(limit),
            "{answer:?}"
        );
        assert!(answer.exit == Some(4) && answer.stderr.contains(lowered), "{answer:?}");
    }
}

#[test]
fn a_program_between_the_lowered_and_the_real_limits_is_compared_to_its_end() {
    for (program, status) in [
        ("x := 2; while i < 18 do (x := x * x; i := i + 1); x := x % 1000", "(done)"),
        ("begin proc p(n) is (if n > 0 then call p(n - 1)); call p(100500) end", "(done)"),
        ("while x < 51000 do x := x + 1; (y := 1 or y := 2)", "(2 outcomes)"),
    ] {
        let answer = mentre(&format!("diff --timeout 60s -e '{program}'"));
        assert!(answer.exit == Some(0) && answer.stdout.contains(status), "{answer:?}");
    }
}

#[test]
fn endless_choices_are_refused() {
    let answer = mentre("diff -e 'while true do (x := x + 1 or x := x + 2)' --max-states 150000");
    assert!(
        answer.exit == Some(4) && answer.stdout.contains("more than 150000 configurations"),
        "{answer:?}"
    );
}

#[test]
fn runs_are_still_compared_when_only_one_choice_exceeds_a_limit() {
    let line = "diff -e 'begin proc p is call p; x := 1 or call p end' --max-depth 50";
    let answer = mentre(line);
    assert_eq!((answer.exit, answer.stderr.matches("--max-depth").count()), (Some(0), 1), "{answer:?}");
    let report = mentre(&format!("{line} --json")).json();
    let asked = engines_asked(&report["results"][0]);
    assert!(asked.contains(&"vm") && asked.contains(&"explore (vm)"), "{asked:?}");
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

/// With this seed an engine sweeps up a dead operand's digits, and then a product that was to replace it fails.
#[test]
fn a_failed_operation_may_leave_a_swept_slot_behind() {
    let program = "begin
        proc square(x) = begin
            fun f(n, a, x) = if 0 < n then f(n - 1, 0, x * x) else false;
            output f(2, 0, x)
        end;
        square(100000);
        output 9223372036854775808;
        z := -2 * -4611686018427387904;
        square(0 + (z - (0 - (2 + 9223372036854775807))))
    end";
    let options = "--lang small --pass value --set z=0,n4=9223372036854775808 --max-bits 129 --seed 358795";
    let answer = mentre(&format!("diff -e '{program}' {options}"));
    assert!(answer.exit == Some(4) && answer.stdout.contains("agree up to the limit"), "{answer:?}");
}

/// Under the lower caps an arena, a thread or more stack is refused to some engines.
#[cfg(target_os = "linux")]
#[test]
fn a_cap_on_memory_is_no_disagreement() {
    let line = "diff -e 'begin proc p is (call p; x := 1); while x < 300 do x := x + 1; call p end' --max-depth 3000";
    for kilobytes in [200_000, 120_000] {
        let mut shell = assert_cmd::Command::new("sh");
        shell
            .arg("-c")
            .arg(format!("ulimit -v {kilobytes}; \"$0\" {line} --timeout 60s --json"))
            .arg(crate::BINARY);
        let ended = shell.current_dir(crate::ROOT).timeout(crate::TIME_OUT).output().unwrap();
        let report = String::from_utf8_lossy(&ended.stdout);
        assert!(report.contains(r#""disagreements":0"#), "{kilobytes}: {ended:?}");
    }
}
