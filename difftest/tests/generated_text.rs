//! What holds of generated programs before any engine runs them.

use bumpalo::Bump;
use mentre_difftest::{Answer, Case, Engine, Feature, GeneratorOptions, MutableCase, Query, Vocabulary};
use mentre_outcome::{Language, Literal, Statistics};
use mentre_syntax::tree::Program;
use mentre_syntax::{Bodies, ParseOptions, Separators, Style, parse, same_tree};

/// Some styles give a text that another course means otherwise, and its reader is told so.
const TWO_READINGS: [&str; 3] = ["is read as the choice", "is not its `else`", "if it closes procedures"];

/// Options without restrictions have no need of an oracle.
struct Absent;

impl Engine for Absent {
    fn name(&self) -> &str {
        "absent"
    }

    fn accepts(&self, _: &Program<'_>) -> bool {
        false
    }

    fn answer(&self, _: Query<'_>, _: &mut Statistics) -> Answer {
        panic!("the oracle was asked")
    }

    fn searches(&self) -> bool {
        false
    }
}

fn generated(seed: u64, number: u64) -> MutableCase {
    GeneratorOptions::default().program(seed, number, &Absent).unwrap()
}

#[test]
fn programs_pass_the_checks_and_read_back_in_every_style() {
    let mut rng = fastrand::Rng::with_seed(1);
    for number in 0..600 {
        let (mutable, arena) = (generated(0, number), Bump::new());
        let plain = mutable.to_case();
        let program = plain.parse(&arena).unwrap_or_else(|error| panic!("{error:?}:\n{}", plain.text));
        for bodies in Bodies::ALL {
            let style = draw_style(&mut rng, plain.language, bodies);
            let text = mutable.spelled(&style).text;
            let options = ParseOptions {
                language: plain.language,
                layout: bodies == Bodies::Layout,
                dialect: plain.settings.dialect,
                starts_with_integers: plain
                    .settings
                    .start
                    .iter()
                    .all(|(_, value)| matches!(value, Literal::Integer(_))),
            };
            let again = parse(&arena, &text, options).unwrap_or_else(|errors| panic!("{errors:?}:\n{text}"));
            assert!(same_tree(&program, &again.program), "{style:?}\n{}\n{text}", plain.text);
            let is_due = |message: &str| TWO_READINGS.iter().any(|words| message.contains(words));
            assert_eq!(again.warnings.iter().find(|warning| !is_due(&warning.message)), None, "{text}");
        }
    }
}

fn draw_style(rng: &mut fastrand::Rng, language: Language, bodies: Bodies) -> Style {
    const ANYWHERE: &[(&str, &[&str])] = &[
        (":=", &["::=", "≔", "←"]),
        ("=", &["=="]),
        ("!=", &["≠", "<>", "/="]),
        ("<=", &["≤", "⩽", "=<"]),
        (">=", &["≥", "⩾"]),
        ("-", &["−", "–"]),
        ("*", &["×", "⋅", "·", "∗", "⋆"]),
        ("/", &["div", "÷"]),
        ("%", &["mod"]),
        ("and", &["and", "&&", "&", "∧", "/\\"]),
        ("or", &["or", "||", "|", "∨", "\\/"]),
        ("not", &["not", "¬", "~", "!"]),
        ("true", &["tt", "True"]),
        ("false", &["ff", "False"]),
    ];
    const IN_WHILE: &[(&str, &[&str])] = &[
        (":=", &["="]),
        ("then", &[""]),
        ("do", &[""]),
        ("call", &[""]),
        ("print", &["write", "writeln", "output"]),
        ("read", &["input"]),
        ("proc", &["procedure"]),
    ];
    let is_while = language == Language::While;
    let separators = [Separators::Between, Separators::After, Separators::AfterAll, Separators::Lines];
    let mut style = Style {
        bodies,
        always_brackets: rng.bool(),
        full_parentheses: rng.bool(),
        logic_parentheses: rng.bool(),
        enclosed_statements: rng.u8(..4) == 0,
        parenthesised_conditions: rng.bool(),
        parenthesised_io: rng.bool(),
        separators: separators[rng.usize(..if is_while { 4 } else { 3 })],
        upper_case: rng.bool(),
        one_line: rng.u8(..5) == 0,
        ..Style::default()
    };
    for (plain, others) in ANYWHERE.iter().chain(if is_while { IN_WHILE } else { &[] }) {
        if rng.bool() {
            style = style.spell(plain, rng.choice(*others).unwrap());
        }
    }
    style
}

#[test]
fn a_case_survives_the_wire_and_the_mutable_tree() {
    for number in 0..300 {
        let case = generated(3, number).to_case();
        let sent: Case = serde_json::from_str(&serde_json::to_string(&case).unwrap()).unwrap();
        assert_eq!(sent, case);
        let again = case.to_mutable().unwrap().to_case();
        assert_eq!((again.text, again.settings), (case.text, case.settings));
    }
}

#[test]
fn every_extension_is_generated() {
    let texts: String = (0..400).map(|number| generated(0, number).to_case().to_file()).collect();
    for piece in [
        "fun ", "return ", "val ", "res ", "ref ", "break", "continue", "halt", "for (", "][", "] := ",
        "read A[", "M[", "array(", "len(", " ^ ", "abs(", "min(", "max(", "gcd(", "isqrt(", "e300", "A=[",
        "t=true",
    ] {
        assert!(texts.contains(piece), "no program has `{piece}`");
    }
}

#[test]
fn any_part_of_the_vocabulary_may_be_left_out() {
    let mut rng = fastrand::Rng::with_seed(2);
    for number in 0..500 {
        let features = Feature::CONSTRUCTS.iter().chain(Feature::OPERATORS).copied();
        let left_out: Vec<_> = features.filter(|&it| it != Feature::Add && rng.u8(..4) == 0).collect();
        let vocabulary = Vocabulary::ALL.without(&left_out);
        let options = GeneratorOptions {
            languages: vec![Language::While],
            vocabulary,
            periodic_share: 30,
            ..GeneratorOptions::default()
        };
        let case = options
            .program(0, number, &Absent)
            .unwrap_or_else(|| panic!("none without {left_out:?}"))
            .to_case();
        assert_eq!(case.parse(&Bump::new()).err(), None, "{}", case.to_file());
    }
}

#[test]
fn periodic_programs_pass_the_checks_in_every_language() {
    let options =
        GeneratorOptions { periodic_share: 100, astronomic_loops: true, ..GeneratorOptions::default() };
    let (mut languages, mut astronomic) = (std::collections::HashSet::new(), 0);
    for number in 0..2000 {
        let case = options.program(0, number, &Absent).unwrap().to_case();
        assert_eq!(case.parse(&Bump::new()).err(), None, "{}", case.to_file());
        languages.insert(case.language.word());
        astronomic += u32::from(case.settings.fuel >= Some(mentre_difftest::HUGE_FUEL));
    }
    assert_eq!(languages.len(), Language::ALL.len());
    assert!((50..200).contains(&astronomic), "{astronomic}");
}

#[test]
fn periodic_programs_leave_the_others_as_they_are() {
    let options = GeneratorOptions { periodic_share: 25, ..GeneratorOptions::default() };
    let is_kept = |&number: &u64| {
        options.program(0, number, &Absent).unwrap().to_case() == generated(0, number).to_case()
    };
    let kept = (0..200).filter(is_kept).count();
    assert!((130..170).contains(&kept), "{kept}");
}

#[test]
fn a_program_depends_on_its_seed_and_its_number_alone() {
    let text = |seed, number| generated(seed, number).to_case().to_file();
    assert_eq!(text(7, 100), text(7, 100));
    let all: std::collections::HashSet<_> =
        (0..20).flat_map(|seed| (0..20).map(move |number| text(seed, number))).collect();
    assert_eq!(all.len(), 400);
}
