//! `diff --sample`. What it says of a disagreement is tested in the driver, which can be given wrong bytecode.

use serde_json::Value;

use crate::mentre;

#[track_caller]
fn sampled(arguments: &str) -> Value {
    let answer = mentre(&format!("diff --json {arguments}"));
    assert_eq!(answer.exit, Some(0), "{answer:?}");
    answer.json()
}

#[test]
fn astronomic_runs_are_sampled_in_every_language() {
    let rounds = format!("1{}", "0".repeat(30));
    for program in [
        "-e 'while i < 1e30 do (i := i + 1; s := s + i)'",
        "--lang nat -e 'I := 0; S := 0; while !(I == 1e30) do (I := I + 1; S := S + I)'",
        "--lang l1 --set i=0,s=0 -e 'while 1e30 >= !i + 1 do (i := !i + 1; s := !s + !i)'",
        "--lang lw -e 'int i = 0; int s = 0; while (i < 1e30) { i = i + 1; s = s + i; }'",
        "--lang small -e 'begin var i = 0; var s = 0; while i < 1e30 do (i := i + 1; s := s + i); output s end'",
    ] {
        let report = sampled(&format!("--sample 5 {program}"));
        for object in [&report, &report["results"][0]] {
            assert_eq!(
                (&object["windows"], &object["rounds_checked"]),
                (&5.into(), &"20000".into()),
                "{program}"
            );
            assert_eq!(object["rounds"], rounds, "{program}");
        }
    }
}

#[test]
fn nests_and_periods_are_skipped_again_after_a_stop() {
    for program in [
        "while i < 1e20 do (i := i + 1; j := 0; while j < 1e20 do (j := j + 1; s := s + j))",
        "while i < 1e30 do (i := i + 1; j := 0; while j < 5000 do (j := j + 1; s := s + j))",
        "while i < 1e30 do (i := i + 1; if i % 3 = 0 then s := s + i else s := s - 1)",
    ] {
        assert_eq!(sampled(&format!("--sample 4 -e '{program}'"))["windows"], 4);
    }
}

#[test]
fn a_window_starts_inside_calls_with_arrays_and_references() {
    let program = "fun f(ref a, val n) is (var k := 0; while k < n do (k := k + 1; a[k % 4] := (a[k % 4] * 7 + k) % 1009); return k); \
                   fun g(n) is (var b := array(4); return n + f(b, n) + b[1]); read n; print g(n)";
    let report = sampled(&format!("--sample 6 --input 200000 -e '{program}'"));
    assert_eq!((&report["windows"], &report["rounds"]), (&6.into(), &"200002".into()));
}

#[test]
fn a_window_goes_on_outside_a_call_that_ends_too_soon() {
    let program = "fun f(n) is (var k := 0; while k < 20 do (k := k + 1; n := n * n % 1009); return n); \
                   while i < 5000 do (i := i + 1; s := s + f(i))";
    let report = sampled(&format!("--sample 3 -e '{program}'"));
    assert!(report["rounds_checked"].as_str().unwrap().parse::<u64>().unwrap() > 11_000, "{report}");
}

#[test]
fn the_report_gives_the_share_and_calls_it_evidence() {
    for (bound, share) in [
        ("1e30", "8,000 of about 1.00e30 rounds and calls, a share of 8.0e-27"),
        ("1e6", "8,000 of 1,000,000 rounds and calls, 0.80% of the run"),
        ("10", "all 10 rounds"),
    ] {
        let shown = mentre(&format!("diff --sample 2 -e 'while i < {bound} do i := i + 1'")).stdout;
        assert!(shown.contains(share) && shown.contains("evidence"), "{shown}");
    }
}

#[test]
fn a_run_may_end_stuck_or_out_of_fuel() {
    for (arguments, status) in [
        ("-e 'while i < 1e25 do i := i + 1; x := 1 / y'", "stuck: division-by-zero"),
        ("--fuel 1000000000000 -e 'while true do i := i + 1'", "out-of-fuel"),
    ] {
        assert_eq!(sampled(&format!("--sample 3 {arguments}"))["results"][0]["engines"][1]["status"], status);
    }
}

#[test]
fn what_cannot_be_sampled_is_refused_with_the_reason() {
    for (arguments, why) in [
        ("-e 'x := 1 or x := 2'", "`or` or `par`"),
        ("-e 'while true do x := 1 - x'", "never ends"),
        ("-e 'fun f(n) is (if n < 2 then return n else return f(n - 1) + f(n - 2)); x := f(22)'", "no loop"),
        ("--max-bits 70 -e 'while i < 1e20 do (i := i + 1; s := s + i)'", "--max-bits"),
    ] {
        let answer = mentre(&format!("diff --sample 3 {arguments}"));
        assert!(answer.exit == Some(4) && answer.stdout.contains(why), "{answer:?}");
    }
    mentre("diff --sample 0 -e skip").assert_refusal(2, "--sample");
    mentre("diff --sample 3 --shrink -e skip").assert_refusal(2, "--shrink");
}

#[test]
fn huge_fuel_is_sampled_unasked() {
    let shown = mentre("diff --fuel 1000000000000000 -e 'while true do (i := i + 1; s := s + i)'").stdout;
    assert!(shown.contains("no difference") && shown.contains("in sampled windows only"), "{shown}");
}

#[test]
fn a_window_starts_at_a_goto_and_below_tail_calls_without_frames() {
    for arguments in [
        "--lang small -e 'begin var i = 0; var s = 0; L: i := i + 1; s := (s * s + i) % 1009; if i < 100000 then goto L else output s end'",
        "--max-depth 2e18 -e 'begin proc down(k, sum) is if k = 0 then (while j < 1e18 do (j := j + 1; t := t + sum)) \
         else call down(k - 1, sum + k); call down(1e15, 0) end'",
    ] {
        assert_eq!(sampled(&format!("--sample 4 {arguments}"))["windows"], 4, "{arguments}");
    }
}
