//! The natural semantics. Each language has a file of rules; [`prover`] applies them.

mod derivation;
mod l1;
mod lw;
mod nat;
mod prover;
mod search;
mod small;
mod r#while;

use fastrand::Rng;
use mentre_outcome::{Console, Language, Outcome, Statistics};

use self::derivation::Growing;
pub use self::derivation::{Derivation, Judgement, Yield};
pub(crate) use self::prover::{Answer, Prover};
pub(crate) use self::search::explore;
use crate::choice::takes_last;
use crate::phrase::Code;
use crate::rule::RuleSet;
use crate::state::State;
use crate::tape::{Mark, Tape};

pub(crate) fn rules(language: Language) -> &'static RuleSet {
    match language {
        Language::Nat => &nat::RULES,
        Language::L1 => &l1::RULES,
        Language::While => &r#while::RULES,
        Language::Lw => &lw::RULES,
        Language::Small => &small::RULES,
    }
}

pub(crate) fn run(code: &Code, console: &mut dyn Console, statistics: &mut Statistics) -> Outcome {
    prove_program(code, console, None, statistics).0
}

/// The derivation tree of a run, as far as it exists. Gives nothing if it has more than `max_judgements`.
/// It reads from `input`, and prints nothing on it.
pub fn derive(code: &Code, input: &mut dyn Console, max_judgements: usize) -> Option<Derivation> {
    let mut tape = Tape::over(input);
    let mut grow = |has_states| {
        tape.mark = Mark::default();
        let tree = Growing::new(max_judgements, has_states);
        let (outcome, tree) = prove_program(code, &mut tape, Some(tree), &mut Statistics::default());
        tree?.finish(Outcome { output: tape.output(tape.mark), ..outcome })
    };
    // States are most of the work, so a first pass without them makes a refusal quick.
    grow(false).and_then(|_| grow(true))
}

fn prove_program(
    code: &Code,
    console: &mut dyn Console,
    tree: Option<Growing>,
    statistics: &mut Statistics,
) -> (Outcome, Option<Growing>) {
    let mut random = Rng::with_seed(code.settings.seed);
    let mut tape = Tape::over(console);
    // A choice that leads nowhere has no derivation, so choices that are known to end are preferred.
    let mut known =
        if code.makes_choices { search::choices_that_end(code, &mut tape, &mut random) } else { Vec::new() };
    let mut choose = |others| known.pop().unwrap_or_else(|| takes_last(&mut random, others));
    let mut console = tape.into_replay();
    let mut prover = Prover::new(State::start(code), &mut console, &mut choose);
    prover.tree = tree;
    let ending = prover.prove(code.root, false).map(|answer| match answer {
        Answer::Value(value) => Some(value),
        _ => None,
    });
    prover.uses.report(rules(code.language), statistics);
    (prover.state.outcome(ending), prover.tree)
}
