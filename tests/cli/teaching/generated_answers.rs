//! Marking, tried on the traces of generated programs.

use std::sync::atomic::{AtomicUsize, Ordering};

use mentre::engine_matrix::oracle;
use mentre::unstable::{Fault, Grade, Job, Marks, Question};
use mentre::{Format, Options, Program, View};
use mentre_difftest::{Case, Feature, GeneratorOptions, Switch, Vocabulary};
use mentre_outcome::Language;

use crate::assert_all;

const STEPS: u64 = 30;
/// Every configuration is parsed, so a long program costs much and shows little more.
const LONGEST_PROGRAM: usize = 500;

struct Sample {
    case: Case,
    program: Program,
    random: fastrand::Rng,
}

impl Sample {
    fn trace(&self, view: View) -> String {
        self.program.trace(&Options::new(), &view.steps(STEPS)).unwrap()
    }

    /// Each row of this trace is one line, and has no names for its parts.
    fn rows(&mut self) -> Vec<String> {
        let ascii = self.random.bool();
        let trace = self.trace(View::new(Format::Text).width(4 * LONGEST_PROGRAM as u16).ascii(ascii));
        // An array that is shortened says too little to be changed.
        let rows =
            trace.lines().take_while(|line| !line.is_empty() && !line.trim_start().starts_with("where"));
        let mut rows: Vec<String> = rows.map(str::to_owned).collect();
        rows.truncate(rows.len() - usize::from(trace.contains("  where ")));
        rows
    }

    fn mark(&self, answer: &str) -> Result<Marks, String> {
        let question = Question::about(Job::new(&self.program, &Options::new()).unwrap()).unwrap();
        marks(&question, answer)
    }

    /// Knows only the language and its dialect, and neither the program nor its input.
    fn mark_alone(&self, answer: &str) -> Result<Marks, String> {
        let mut bare = Case { input: String::new(), ..self.case.clone() };
        bare.settings.start.clear();
        let options = Options::from_args(bare.options()).unwrap();
        marks(&Question::open(&format!("answer.{}", self.case.language), &options).unwrap(), answer)
    }
}

fn marks(question: &Question, answer: &str) -> Result<Marks, String> {
    let marked = question.mark("answer", answer.as_bytes());
    marked.map(|marked| marked.marks).map_err(|error| format!("{error}\n{answer}"))
}

/// `check` tells whether it has compared anything, which it must for most programs.
fn assert_of_programs(seed: u64, count: u64, check: impl Fn(&mut Sample) -> Result<bool, String> + Sync) {
    let generator = GeneratorOptions {
        languages: vec![Language::While, Language::While, Language::Nat, Language::L1],
        vocabulary: Vocabulary::ALL.without(&[Feature::Block, Feature::Procedure, Feature::Function]),
        drawn_switches: Switch::ALL.into(),
        ..GeneratorOptions::default()
    };
    let (oracle, compared) = (oracle(), AtomicUsize::new(0));
    assert_all(&Vec::from_iter(0..count), |&number| {
        let draws =
            (0..).map(|draw| generator.program(seed, draw * count + number, &*oracle).unwrap().to_case());
        let mut case = { draws }.find(|case| case.text.len() <= LONGEST_PROGRAM).unwrap();
        (case.settings.fuel, case.settings.limits.bits) = (None, 1 << 14);
        let program =
            Program::load(&format!("p.{}", case.language), case.to_file(), &Options::new()).unwrap();
        Question::about(Job::new(&program, &Options::new()).unwrap()).ok()?;
        let mut sample = Sample { case, program, random: fastrand::Rng::with_seed(number) };
        match check(&mut sample) {
            Ok(has_compared) => compared.fetch_add(has_compared.into(), Ordering::Relaxed),
            Err(fault) => return Some(format!("program {number}: {fault}\n{}", sample.case.to_file())),
        };
        None
    });
    let compared = compared.into_inner() as u64;
    assert!(2 * compared > count, "only {compared} of {count} were compared");
}

#[test]
fn every_trace_is_marked_right() {
    assert_of_programs(1, 80, |sample| {
        let lines = sample.trace(View::new(Format::Json));
        let last: serde_json::Value = serde_json::from_str(lines.lines().last().unwrap()).unwrap();
        let has_ended = ["done", "stuck", "endless"].contains(&last["status"].as_str().unwrap());
        for ascii in [false, true] {
            let trace =
                sample.trace(View::new(Format::Text).width(sample.random.clone().u16(60..140)).ascii(ascii));
            let starts_shortened = trace.split("\n   1 ").next().unwrap().contains("more");
            let is_alone = sample.random.bool() && !starts_shortened;
            let marks = if is_alone { sample.mark_alone(&trace)? } else { sample.mark(&trace)? };
            if !marks.mistakes.is_empty()
                || has_ended && marks.grade() != Grade::Right
                || last["step"] != marks.steps
            {
                return Err(format!("{marks:#?}\n{trace}"));
            }
        }
        Ok(true)
    });
}

#[test]
fn a_changed_value_is_wrong_at_its_step() {
    assert_of_programs(2, 80, |sample| {
        let mut rows = sample.rows();
        let places: Vec<(usize, usize)> = (1..rows.len())
            .flat_map(|step| ends_of_numerals(&rows[step]).into_iter().map(move |end| (step, end)))
            .collect();
        let Some(&(step, end)) = sample.random.choice(&places) else { return Ok(false) };
        rows[step].insert(end, '7');
        // The steps that follow start from the changed value, so only the next one is kept.
        rows.truncate(step + 1);
        let answer = rows.join("\n");
        match &sample.mark(&answer)?.mistakes[..] {
            [mistake] if (mistake.step, mistake.line) == (step, step + 1) => Ok(true),
            mistakes => Err(format!("step {step} was changed: {mistakes:#?}\n{answer}")),
        }
    });
}

#[test]
fn a_step_that_is_left_out_is_wrong_at_its_place() {
    assert_of_programs(3, 80, |sample| {
        let mut rows = sample.rows();
        // One choice may lead where another does in two steps.
        let is_choice = |row: &String| row.contains(" OR") || row.contains(" PAR");
        let inner: Vec<usize> =
            (1..rows.len().max(1) - 1).filter(|&step| !rows[step..step + 2].iter().any(is_choice)).collect();
        let Some(&step) = sample.random.choice(&inner) else { return Ok(false) };
        let removed = rows.remove(step);
        let answer = rows.join("\n");
        let mistakes = sample.mark(&answer)?.mistakes;
        // `if b then (skip; S) else S` has both explanations.
        match &mistakes[..] {
            [mistake] if mistake.step == step && matches!(mistake.fault, Fault::Count | Fault::Branch) => {
                Ok(true)
            }
            _ => Err(format!("{removed}\nwas left out: {mistakes:#?}\n{answer}")),
        }
    });
}

/// Where each numeral of a row's configuration ends.
fn ends_of_numerals(row: &str) -> Vec<usize> {
    let start = row.find(['⇒', '→', '>']).unwrap();
    let end = row[start..]
        .match_indices("  ")
        .map(|(at, _)| start + at)
        .find(|&at| at > start + 4)
        .unwrap_or(row.len());
    let (mut ends, mut is_in_string, mut word) = (Vec::new(), false, String::new());
    for (at, character) in row[..end].char_indices().filter(|&(at, _)| at > start) {
        if character.is_alphanumeric()
            || matches!(character, '_' | '\\')
            || character == '{' && word.ends_with("\\u")
        {
            word.push(character);
            continue;
        }
        if !is_in_string && !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit()) {
            ends.push(at);
        }
        is_in_string ^= character == '"' && !word.ends_with('\\');
        word.clear();
    }
    ends
}
