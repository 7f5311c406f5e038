//! Every piece of sugar means what its expansion does.
//!
//! All engines get the same tree, so none of them can show a fault in the front end. The expansions in `forms.txt`
//! follow the manual, work on text, and bracket every operand. A program and its expansion must have the same
//! tree, and the same outcomes by the rules.

mod forms;
mod shape;

use std::collections::{BTreeMap, BTreeSet};

use bumpalo::Bump;
use fastrand::Rng;
use mentre_outcome::{Language, Limits, Literal, Semantics, Settings, Statistics, split_input};
use mentre_syntax::{ParseOptions, Parsed, lenient_spellings, parse};

use crate::forms::{Form, Sample};

const MANUAL: &str = include_str!("../../../docs/spellings.md");

const SAMPLES_PER_FORM: usize = 12;

#[test]
fn each_form_means_its_expansion() {
    let (forms, mut random) = (forms::all(), Rng::with_seed(1));
    let mut faults = Vec::new();
    for &language in Language::ALL {
        for form in forms.iter().filter(|form| form.is_in(language) && !form.is("wrong")) {
            faults.extend((0..SAMPLES_PER_FORM).find_map(|_| {
                let sample = forms::sample(&forms, form, language, &mut random);
                let fault = compare(&sample, form, language, &mut random).err()?;
                Some(format!("{language}: {fault:?}\n{}\n  is not\n{}", sample.written, sample.expansion))
            }));
        }
    }
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} forms fail:\n\n{}",
        faults.len(),
        faults[..faults.len().min(12)].join("\n\n")
    );
}

#[test]
fn each_false_expansion_is_rejected() {
    let (forms, mut random) = (forms::all(), Rng::with_seed(1));
    for &language in Language::ALL {
        for form in forms.iter().filter(|form| form.is_in(language) && form.is("wrong")) {
            let differs = (0..4 * SAMPLES_PER_FORM).any(|_| {
                let sample = forms::sample(&forms, form, language, &mut random);
                matches!(compare(&sample, form, language, &mut random), Err(Fault::Tree | Fault::Outcomes))
            });
            assert!(differs, "{form:?}");
        }
    }
}

#[test]
fn each_row_of_the_manual_has_an_expansion() {
    let start = MANUAL.find("## Signs and comments").unwrap();
    let lines: Vec<&str> = MANUAL[start..=MANUAL.find("\n## Warnings").unwrap()].lines().collect();
    let is_rule = |line: &str| line.starts_with("|---");
    let rows =
        lines.windows(2).filter(|pair| !is_rule(pair[1])).filter_map(|pair| pair[0].strip_prefix("| "));
    let sections: Vec<&str> =
        forms::TABLE.split("\n## ").skip(1).filter(|section| section.contains('¦')).collect();
    let cited: Vec<&str> = sections.iter().map(|section| section.lines().next().unwrap()).collect();
    let mut count = 0;
    for row in rows {
        assert!(cited.iter().any(|start| row.starts_with(start)), "forms.txt has no expansion for | {row}");
        count += 1;
    }
    assert_eq!(count, cited.len(), "each heading of forms.txt cites one row");
}

#[test]
fn each_lenient_spelling_has_an_expansion_and_no_expansion_has_one() {
    let forms = forms::all();
    for &language in Language::ALL {
        let forms: Vec<&Form> = forms.iter().filter(|form| form.is_in(language)).collect();
        for (plain, spelling) in lenient_spellings(language) {
            let is_covered = forms.iter().any(|form| spells(&form.written, spelling));
            assert!(is_covered || lacks(language, plain), "forms.txt has no `{spelling}` for `{language}`");
            assert!(
                !forms.iter().any(|form| spells(&form.expansion, spelling)),
                "an expansion has `{spelling}`"
            );
        }
    }
}

/// The lexer knows some signs in a language only so that an error can name them.
fn lacks(language: Language, sign: &str) -> bool {
    let signs: &[&str] = match language {
        Language::While => &[],
        Language::Nat => &[".", "!=", "<=", ">=", "*", "/", "%", "||"],
        Language::L1 => &[".", "∧", "||", "¬"],
        Language::Lw | Language::Small => &[".", "↦", "⟨", "⟩"],
    };
    signs.contains(&sign)
}

/// Whether `text` has the spelling, and not only as a part of a longer word or sign.
fn spells(text: &str, spelling: &str) -> bool {
    let is_word = spelling.starts_with(|first: char| first.is_ascii_alphabetic());
    let continues = |next: char| if is_word { next.is_ascii_alphabetic() } else { spelling.contains(next) };
    text.match_indices(spelling).any(|(at, _)| {
        !text[..at].ends_with(continues) && !text[at + spelling.len()..].starts_with(continues)
    })
}

#[derive(Debug)]
enum Fault {
    Refused(#[expect(dead_code, reason = "a failure prints it")] String),
    Tree,
    Outcomes,
}

fn compare(sample: &Sample, form: &Form, language: Language, random: &mut Rng) -> Result<(), Fault> {
    let arena = Bump::new();
    let read = |text, layout| {
        parse(&arena, text, ParseOptions { layout, ..language.into() })
            .map_err(|errors| Fault::Refused(errors[0].message.clone()))
    };
    let (written, meant) = (read(&sample.written, form.is("layout"))?, read(&sample.expansion, false)?);
    if sample.is_exact
        && shape::of(&written.program, &sample.written) != shape::of(&meant.program, &sample.expansion)
    {
        return Err(Fault::Tree);
    }
    for _ in 0..3 {
        let start =
            ["x", "y", "z1"].map(|name| (name.to_owned(), Literal::Integer(random.u8(0..4).to_string())));
        if let (Some(found), Some(expected)) = (outcomes(&written, &start), outcomes(&meant, &start))
            && found != expected
        {
            return Err(Fault::Outcomes);
        }
    }
    Ok(())
}

/// Gives every outcome without its places and line breaks, or nothing if there are too many.
fn outcomes(parsed: &Parsed, start: &[(String, Literal)]) -> Option<BTreeSet<String>> {
    let start: BTreeMap<String, Literal> = start.iter().chain(&parsed.start).cloned().collect();
    let settings = Settings {
        start: start.into_iter().collect(),
        fuel: Some(6),
        limits: Limits { states: 2000, ..Limits::default() },
        ..Settings::default_for(parsed.program.language)
    };
    let input = split_input("5 -2 7 0 11 4 9 1 6");
    let search = mentre_semantics_ref::explore(
        &parsed.program,
        &settings,
        &input,
        Semantics::SmallStep,
        &mut Statistics::default(),
    );
    let outcomes = search.endings.into_iter().map(|ending| ending.outcome).map(|outcome| {
        let words: Vec<&str> = outcome.output.iter().flat_map(|line| line.split_whitespace()).collect();
        format!(
            "{:?}",
            (outcome.status.word(), outcome.status.reason(), words, &outcome.state, &outcome.value)
        )
    });
    search.complete.then(|| outcomes.collect())
}
