//! Short windows in generated programs meet every construct, scope rule and passing mode.

use bumpalo::Bump;
use mentre_difftest::GeneratorOptions;
use mentre_outcome::{Language, split_input};

use super::*;

#[test]
fn the_rules_take_over_generated_programs_anywhere() {
    let (oracle, mut sampled) = (crate::engine_matrix::oracle(), std::collections::HashMap::new());
    for number in 0..150 {
        let case = GeneratorOptions::default().program(1, number, &*oracle).unwrap().to_case();
        let (arena, input) = (Bump::new(), split_input(&case.input));
        let program = case.parse(&arena).unwrap();
        let query = Query { program: &program, settings: &case.settings, input: &input };
        let engine = if number % 2 == 0 { Engine::Jit } else { Engine::Vm };
        let plan = Plan { windows: 3, rounds_per_window: 1 + number % 7, engine };
        match sample(query, &case.text, plan, &mut Statistics::default()) {
            Ok(sampling) => {
                assert!(sampling.disagreement.is_none(), "{number}: {sampling:?} on\n{}", case.to_file());
                *sampled.entry(case.language).or_insert(0) += u32::from(sampling.windows > 1);
            }
            Err(why) => assert!(!why.contains("take over"), "{number}: {why} in\n{}", case.to_file()),
        }
    }
    assert!(Language::ALL.iter().all(|language| sampled[language] > 0), "{sampled:?}");
}

/// Samples `text` by its rules, on the bytecode of `other`, which has its loops and calls at the same places.
fn against_bytecode_of(text: &str, other: &str) -> Option<Disagreement> {
    let case = |text: &str| mentre_difftest::Case {
        text: text.into(),
        ..mentre_difftest::Case::least(Language::While)
    };
    let (cases, arena, statistics) = ([text, other].map(case), Bump::new(), &mut Statistics::default());
    let [program, other] = [0, 1].map(|index| cases[index].parse(&arena).unwrap());
    let query = Query { program: &other, settings: &cases[0].settings, input: &[] };
    let mut sampler =
        Sampler::new(query, text, Plan { rounds_per_window: 50, ..Plan::of(4) }, statistics).unwrap();
    sampler.subject.query.program = &program;
    sampler.follow_windows(statistics).unwrap().disagreement
}

#[test]
fn a_late_difference_is_found_in_whatever_holds_it() {
    for (text, what) in [
        ("while i < 1e30 do (i := i + 1; if i > 4e29 then s := s + @)", "variable s"),
        (
            "fun f() is (var s := 0; while i < 1e30 do (i := i + 1; if i > 4e29 then s := s + @); return s); x := f()",
            "local s in the call at depth 1",
        ),
        (
            "a := [0, [0, 0]]; while i < 9000 do (i := i + 1; if i > 4000 then a[1][1] := a[1][1] + @)",
            "element [1][1] of variable a",
        ),
        ("while i < 9000 do (i := i + 1; if i > 4000 then print @)", "output line 1"),
        ("while i < 1e30 do i := i + 1; x := 1 / (@ - 1)", "status"),
    ] {
        let [text, other] = ["1", "2"].map(|numeral| text.replace('@', numeral));
        assert!(against_bytecode_of(&text, &text).is_none(), "{text}");
        assert_eq!(against_bytecode_of(&text, &other).unwrap().difference.what, what);
    }
}
