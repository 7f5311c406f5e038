//! Arrays and truth values, as start values and as results.

use mentre::{Engine, Language, Options, Program, Status, Value};

#[test]
fn compiled_code_stays_right_when_a_start_value_changes_its_kind() {
    let program =
        Program::parse("while i < 3000 do (y := x; i := i + 1); z := y + 1", Language::While).unwrap();
    for &engine in Engine::ALL.iter().filter(|engine| engine.is_available()) {
        let compiled = program.compile(engine, &Options::new().set("x", 1)).unwrap();
        for value in ["[1, [2]]", "5", "true", "[]", "6"] {
            let outcome = compiled.run(&Options::new().set("x", value)).unwrap();
            assert_eq!(outcome.state["y"], value);
            let is_mismatch = matches!(outcome.status, Status::Stuck { reason: "type-mismatch", .. });
            assert_eq!(is_mismatch, value.parse::<i32>().is_err(), "{value} on {engine}");
        }
    }
}

#[test]
fn an_array_comes_apart_and_goes_back_in() {
    let program = Program::parse("b := [a, [], -5, 1 < 2]", Language::While).unwrap();
    let run = |a: String| program.run(Engine::Auto, &Options::new().set("a", a)).unwrap().get("b").unwrap();
    let Value::Array(b) = run("[7]".into()) else { panic!("b is an array") };
    assert_eq!(b.iter().map(|element| element.to_string()).collect::<Vec<_>>(), ["[7]", "[]", "-5", "true"]);
    assert!(matches!(b.get(1), Some(Value::Array(empty)) if empty.is_empty()) && b.get(4).is_none());
    let Value::Array(outer) = run(b.to_string()) else { panic!("b is an array") };
    assert_eq!(outer.get(0), Some(Value::Array(b)));
}

#[test]
fn an_array_is_safe_at_any_depth() {
    let program = Program::parse("while i < 1e6 do (a := [a]; i := i + 1)", Language::While).unwrap();
    let whole = program.run(Engine::Vm, &Options::new()).unwrap().get("a").unwrap();
    assert!(whole == whole.clone() && format!("{whole:?}").len() > 2_000_000);
    let inner = |value: &Value| if let Value::Array(array) = value { array.get(0) } else { None };
    assert_eq!(std::iter::successors(Some(whole), inner).count(), 1_000_001);
}
