//! What holds of generated programs before any engine runs them.

use bumpalo::Bump;
use mentre_difftest::{Answer, Case, Engine, Job, Recipe, Sketch};
use mentre_outcome::{Language, Statistics};
use mentre_syntax::tree::Program;
use mentre_syntax::{Bodies, Separators, Style, same_tree};

/// A recipe without restrictions has no need of an oracle.
struct Absent;

impl Engine for Absent {
    fn name(&self) -> &str {
        "absent"
    }

    fn accepts(&self, _: &Program<'_>) -> bool {
        false
    }

    fn answer(&self, _: Job<'_>, _: &mut Statistics) -> Answer {
        panic!("the oracle was asked")
    }

    fn searches(&self) -> bool {
        false
    }
}

fn sketch(seed: u64, number: u64) -> Sketch {
    Recipe::default().sketch(seed, number, &Absent).unwrap()
}

#[test]
fn programs_pass_the_checks_and_read_back_in_every_style() {
    let mut rng = fastrand::Rng::with_seed(1);
    for number in 0..3000 {
        let sketch = sketch(0, number);
        let plain = sketch.to_case();
        let separators = [Separators::Between, Separators::After, Separators::Lines];
        let style = Style {
            bodies: rng.choice(Bodies::ALL).unwrap(),
            always_brackets: rng.bool(),
            full_parentheses: rng.bool(),
            parenthesised_conditions: rng.bool(),
            separators: separators[rng.usize(..if plain.language == Language::While { 3 } else { 2 })],
            upper_case: rng.bool(),
            ..if rng.bool() { Style::default().with_unicode_signs() } else { Style::default() }
        };
        let respelled = Case { layout: style.bodies == Bodies::Layout, ..sketch.spelled(&style) };
        let arena = Bump::new();
        let read = |case: &Case| {
            case.parse(&arena).unwrap_or_else(|error| panic!("{error:?} in {style:?}:\n{}", case.to_file()))
        };
        assert!(same_tree(&read(&plain), &read(&respelled)), "{style:?}\n{}\n{}", plain.text, respelled.text);
    }
}

#[test]
fn a_program_depends_on_its_seed_and_its_number_alone() {
    let text = |seed, number| sketch(seed, number).to_case().to_file();
    assert_eq!(text(7, 100), text(7, 100));
    let all: std::collections::HashSet<_> =
        (0..20).flat_map(|seed| (0..20).map(move |number| text(seed, number))).collect();
    assert_eq!(all.len(), 400);
}
