//! Programs that can be traced by hand. `draft` proposes them, and the rules tell which are short enough.

mod draft;

use bumpalo::Bump;
use mentre_difftest::{Answer, Case, GeneratorOptions};
use mentre_outcome::{Outcome, Recorder, Settings, Status};
use mentre_semantics_ref::phrase::{Code, OperandOrder, Phrase};
use mentre_semantics_ref::term::{Node, Term};
use mentre_semantics_ref::{Computation, Transition, Value};

const MOST_STEPS: u64 = 25;
const VALUES: std::ops::Range<i64> = 0..100;
const ROUNDS: std::ops::RangeInclusive<u64> = 2..=3;
/// Restrictions that no draft of so many keeps to are taken to be impossible.
const MOST_DRAFTS: usize = 5000;

/// The exercise with this number, and its outcome. The languages of `options` take turns.
pub fn exercise(options: &GeneratorOptions, seed: u64, number: u64) -> Option<(Case, Answer)> {
    let language = options.languages[(number % options.languages.len() as u64) as usize];
    let mut random = fastrand::Rng::with_seed(fastrand::Rng::with_seed(seed).u64(..) ^ number);
    let oracle = crate::engine_matrix::oracle();
    (0..MOST_DRAFTS).find_map(|_| {
        let case = draft::draft(language, options, &mut random);
        let outcome = outcome_by_hand(&case)?;
        options
            .admits(&case.to_mutable().ok()?, &*oracle, *ROUNDS.end())
            .then_some((case, Answer::Run(outcome)))
    })
}

/// The outcome, if the computation is short, has small values and no idle assignment, and its loop has the right
/// number of rounds.
fn outcome_by_hand(case: &Case) -> Option<Outcome> {
    let arena = Bump::new();
    let program = case.parse(&arena).ok()?;
    // A round spends one unit of fuel.
    let with_fuel = |rounds| Settings { fuel: Some(rounds), ..case.settings.clone() };
    let run = |settings: &Settings| {
        let (mut console, semantics) = (Recorder::new(&[], u64::MAX), mentre_outcome::Semantics::SmallStep);
        let outcome =
            mentre_semantics_ref::run(&program, settings, semantics, &mut console, &mut Default::default());
        Outcome { output: console.into_output(), ..outcome }
    };
    let outcome = run(&with_fuel(*ROUNDS.end()));
    if outcome.status != Status::Done || run(&with_fuel(ROUNDS.start() - 1)).status == Status::Done {
        return None;
    }
    let (code, mut no_input) =
        (Code::new(&program, &case.settings, OperandOrder::LeftToRight), Recorder::new(&[], 0));
    let mut computation = Computation::start(&code, &mut no_input);
    while computation.outcome().is_none() {
        let step = computation.step().ok().filter(|_| computation.steps() <= MOST_STEPS)?;
        let is_small = |(_, value): &(_, Value)| matches!(value, Value::Word(word) if VALUES.contains(word));
        if !step.after.iter().all(is_small) || is_idle_assignment(&code, &step) {
            return None;
        }
    }
    Some(outcome)
}

/// A student would get such a step right without doing it. A state does not list the variables of a block.
fn is_idle_assignment(code: &Code, step: &Transition) -> bool {
    let Term::Made(index) = step.axiom().before else { return false };
    let Node::Partial { phrase, .. } = step.terms[index] else { return false };
    matches!(code[phrase], Phrase::Assign { .. }) && !step.after.is_empty() && step.before == step.after
}
