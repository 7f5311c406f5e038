//! The reports of `bench`. No test depends on how long anything took.

use serde_json::json;

use crate::{engines, mentre, mentre_in};

#[test]
fn every_engine_gets_the_same_input_and_its_own_row() {
    let answer = mentre_in(".".as_ref(), "bench --json --runs 4 -e 'read n; print 1 / (n - 7)'", b"7");
    let program = &answer.json()["programs"][0];
    assert_eq!((answer.exit, &program["agree"]), (Some(0), &json!(true)));
    let rows = program["engines"].as_array().unwrap();
    let benchmarked: Vec<_> = engines().into_iter().filter(|&engine| engine != "stack").collect();
    assert_eq!(rows.iter().map(|row| &row["engine"]).collect::<Vec<_>>(), benchmarked);
    for row in rows {
        assert_eq!((&row["reason"], &row["runs"]), (&json!("division-by-zero"), &json!(4)));
        assert!(
            ["min_seconds", "total_seconds", "max_seconds"].map(|key| row[key].as_f64().unwrap()).is_sorted()
        );
    }
}

#[test]
fn an_endless_program_times_out() {
    let answer = mentre("bench -e 'while true do skip' --engines vm,ref --timeout 50ms");
    assert_eq!((answer.exit, answer.stdout.matches("gave no answer").count()), (Some(4), 2), "{answer:?}");
}

#[test]
fn a_limit_is_named_with_its_option() {
    mentre("bench -e 'x := 3; while true do x := x * x' --max-bits 500").assert_refusal(4, "--max-bits");
}

#[test]
fn choices_are_timed_but_not_compared() {
    let answer = mentre("bench examples/choice.while --runs 1");
    assert!(answer.exit == Some(0) && answer.stdout.contains("Not compared") && answer.stdout.contains('█'));
}

#[test]
fn a_name_stays_text_in_csv() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("=1+1, x.nat"), "X := 1").unwrap();
    let answer = mentre_in(folder.path(), "bench '=1+1, x.nat' --csv --runs 1 --engines vm,ref", b"");
    let rows: Vec<_> =
        csv::Reader::from_reader(answer.stdout.as_bytes()).into_records().map(Result::unwrap).collect();
    assert_eq!(rows[1].iter().take(4).collect::<Vec<_>>(), ["./=1+1, x.nat", "true", "ref", "done"]);
}
