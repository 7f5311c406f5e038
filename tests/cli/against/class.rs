//! Several implementations at once.

use super::{Bench, MISREADS_PRODUCTS};

/// Each habit shows on a product only, so every script passes the controls.
fn class() -> Bench {
    let on_products =
        |habit: &str| format!(r#"if grep -q '\*' "$1"; then {habit}; else mentre run "$1"; fi"#);
    Bench::with(MISREADS_PRODUCTS)
        .and("right", r#"mentre run "$1""#)
        .and("crashes", &on_products("kill -SEGV $$"))
        .and("floods", &on_products("yes"))
        .and("hangs", &on_products("sleep 600"))
        .and("@cell", "exit 1")
}

fn against(scripts: &[&str]) -> String {
    scripts.iter().map(|script| format!(" --against 'sh {script} {{}}'")).collect()
}

#[test]
fn no_implementation_spoils_the_row_of_another() {
    let commands = against(&["hangs", "floods", "crashes", "theirs", "right"]) + " --against './absent {}'";
    let answer = class().mentre(&format!(
        "diff -e 'x := 2 * 3; print x' -e 'print 2 * 3' -e 'print 1' --timeout 4s --json{commands}"
    ));
    let report = answer.json();
    let rows = report["implementations"].as_array().unwrap();
    let verdicts: Vec<_> = rows.iter().map(|row| row["verdict"].as_str().unwrap()).collect();
    assert_eq!(
        (answer.exit, verdicts),
        (Some(1), vec!["hang", "flood", "crash", "wrong", "pass", "set-up problem"])
    );
    assert!(
        rows[..4].iter().all(|row| row["smallest"]["given"] == "print 2 * 3\n" && row["disagreements"] == 2),
        "{report}"
    );
}

#[test]
fn fuzz_gives_each_its_own_dialect_and_smallest_program() {
    let bench = class().and("floors", r#"mentre run --division floor "$1""#);
    let line = format!("fuzz --lang while --count 12 --constructs print{}", against(&["theirs", "floors"]));
    let answer = bench.mentre(&format!("{line} --against '@cell {{}}' --csv"));
    let rows: Vec<_> =
        csv::Reader::from_reader(answer.stdout.as_bytes()).into_records().map(Result::unwrap).collect();
    let column = |index| rows.iter().map(|row| &row[index]).collect::<Vec<_>>();
    assert_eq!((answer.exit, column(1)), (Some(1), vec!["wrong", "pass", "set-up problem"]), "{answer:?}");
    assert_eq!(column(0)[2], "'@cell {}");
    assert!(
        column(5)[0].contains('*') && column(5)[0].len() < 30 && bench.read(column(7)[0]).contains('*'),
        "{answer:?}"
    );
    assert!(column(8)[1].contains("rounds down") && !column(8)[0].contains("rounds down"), "{answer:?}");
}

#[test]
fn the_table_for_people_ends_with_a_line_for_each() {
    let answer = class().mentre(&format!("diff -e 'print 2 * 3'{}", against(&["right", "theirs"])));
    let table = "implementation  verdict  programs  departures  smallest failing program\n\
                 sh right {}     pass            1           -\n\
                 sh theirs {}    wrong           1           -  print 2 * 3\n";
    assert!(answer.stdout.ends_with(table), "{answer:?}");
    assert_eq!(class().mentre(&format!("diff -e 'print 1'{}", against(&["right", "theirs"]))).exit, Some(0));
    assert_eq!(class().mentre(&format!("diff -e 'print 1'{}", against(&["right", "@cell"]))).exit, Some(2));
}
