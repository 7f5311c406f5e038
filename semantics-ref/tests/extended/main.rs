//! Functions, arrays, exits and dialects mean the same in the three semantics of `while` and in both searches.

mod arithmetic;
mod arrays;
mod control;

use bumpalo::Bump;
use mentre_outcome::{
    Dialect, Language, Limits, Outcome, Recorder, Semantics, Settings, Statistics, Status, split_input,
};
use mentre_semantics_ref::phrase::{Code, OperandOrder};
use mentre_semantics_ref::{explore, replay, run};
use mentre_syntax::ParseOptions;
use mentre_syntax::tree::Program;

fn usual() -> Settings {
    Settings::default_for(Language::While)
}

fn in_dialect(dialect: Dialect) -> Settings {
    Settings { dialect, ..usual() }
}

fn within(limits: Limits) -> Settings {
    Settings { limits, ..usual() }
}

fn parse<'a>(arena: &'a Bump, text: &'a str, settings: &Settings) -> Program<'a> {
    let options = ParseOptions { dialect: settings.dialect, ..Language::While.into() };
    mentre_syntax::parse(arena, text, options).unwrap().program
}

/// The outcome on which the three semantics agree.
#[track_caller]
fn outcome_with(text: &str, settings: &Settings, input: &str) -> Outcome {
    let (arena, input) = (Bump::new(), split_input(input));
    let program = parse(&arena, text, settings);
    let [small_step, natural, denotational] =
        [Semantics::SmallStep, Semantics::Natural, Semantics::Denotational].map(|semantics| {
            let mut console = Recorder::new(&input, u64::MAX);
            let outcome = run(&program, settings, semantics, &mut console, &mut Statistics::default());
            Outcome { output: console.into_output(), ..outcome }
        });
    assert!(small_step == natural && natural == denotational, "{small_step:?} {natural:?} {denotational:?}");
    small_step
}

/// An outcome in one line: how it ends, the output, and the state.
fn summary(outcome: &Outcome) -> String {
    let status = match &outcome.status {
        Status::Stuck(stuck) => format!("{} at {}", stuck.cause, stuck.at),
        Status::Limit(limit) => limit.to_string(),
        other => other.word().to_owned(),
    };
    let state: Vec<String> = outcome.state.iter().map(|(name, value)| format!("{name}={value}")).collect();
    format!("{status} | {} | {}", outcome.output.join("/"), state.join(" "))
}

/// Also checks that both searches find that outcome and no other.
#[track_caller]
fn assert_gives(text: &str, settings: &Settings, input: &str, expected: &str) {
    let outcome = outcome_with(text, settings, input);
    assert_eq!(summary(&outcome), expected);
    let [small_step, natural] = searched(text, settings, input);
    let only = |is_found: bool| Vec::from_iter(is_found.then(|| expected.to_owned()));
    assert_eq!(small_step, only(!matches!(outcome.status, Status::Limit(_))));
    assert_eq!(natural, only(outcome.status == Status::Done));
}

/// What the small-step and the natural search find. The rules must be able to follow each schedule.
#[track_caller]
fn searched(text: &str, settings: &Settings, input: &str) -> [Vec<String>; 2] {
    let (arena, input) = (Bump::new(), split_input(input));
    let program = parse(&arena, text, settings);
    let code = Code::new(&program, settings, OperandOrder::LeftToRight);
    [Semantics::SmallStep, Semantics::Natural].map(|semantics| {
        let endings = explore(&program, settings, &input, semantics, &mut Statistics::default()).endings;
        for ending in &endings {
            assert_eq!(replay(&code, &input, &ending.schedule, |_| true).len(), ending.schedule.len());
        }
        let mut summaries: Vec<String> = endings.iter().map(|ending| summary(&ending.outcome)).collect();
        summaries.sort();
        summaries
    })
}
