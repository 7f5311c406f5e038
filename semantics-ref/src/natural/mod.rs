//! The machinery of the natural semantics. [`prover`] applies the rules, which are in [`crate::rules`].

mod derivation;
pub(crate) mod prover;
mod search;

use fastrand::Rng;
use mentre_outcome::{Console, Language, Outcome, Statistics};

use self::derivation::DerivationBuilder;
pub use self::derivation::{Derivation, Judgement, Yield};
pub(crate) use self::prover::{Answer, Prover};
pub(crate) use self::search::explore;
use crate::choice::takes_last;
use crate::phrase::Code;
use crate::rule_set::RuleSet;
use crate::rules::{l1, lw, nat, small, r#while};
use crate::search::replayed_input::{IoPosition, ReplayedInput};
use crate::state::State;

pub(crate) fn rules(language: Language) -> &'static RuleSet {
    match language {
        Language::Nat => &nat::natural::RULES,
        Language::L1 => &l1::natural::RULES,
        Language::While => &r#while::natural::RULES,
        Language::Lw => &lw::natural::RULES,
        Language::Small => &small::natural::RULES,
    }
}

fn rules_for(code: &Code) -> &'static RuleSet {
    match (code.language, code.expression) {
        (Language::While, Some(_)) => &r#while::evaluation::RULES,
        (language, _) => rules(language),
    }
}

pub(crate) fn run(code: &Code, console: &mut dyn Console, statistics: &mut Statistics) -> Outcome {
    prove_program(code, console, None, statistics).0
}

/// The derivation tree of a run, as far as it exists. Gives nothing if it has more than `max_judgements`.
/// It reads from `input`, and prints nothing on it.
pub fn derive(code: &Code, input: &mut dyn Console, max_judgements: usize) -> Option<Derivation> {
    let mut replayed = ReplayedInput::over(input);
    let mut build = |has_states| {
        replayed.position = IoPosition::default();
        let tree = DerivationBuilder::new(max_judgements, has_states);
        let (outcome, tree) = prove_program(code, &mut replayed, Some(tree), &mut Statistics::default());
        tree?.finish(Outcome { output: replayed.output(replayed.position), ..outcome })
    };
    // States are most of the work, so a first pass without them makes a refusal quick.
    build(false).and_then(|_| build(true))
}

fn prove_program(
    code: &Code,
    console: &mut dyn Console,
    tree: Option<DerivationBuilder>,
    statistics: &mut Statistics,
) -> (Outcome, Option<DerivationBuilder>) {
    let mut random = Rng::with_seed(code.settings.seed);
    let mut replayed = ReplayedInput::over(console);
    // A choice that leads nowhere has no derivation, so choices that are known to end are preferred.
    let mut known = if code.makes_choices {
        search::choices_that_end(code, &mut replayed, &mut random)
    } else {
        Vec::new()
    };
    let mut choose = |others| known.pop().unwrap_or_else(|| takes_last(&mut random, others));
    let mut console = replayed.rewound();
    let mut prover = Prover::new(State::start(code), &mut console, &mut choose);
    if tree.as_ref().is_some_and(|tree| tree.has_states) {
        prover.state.keep_ledger();
    }
    prover.tree = tree;
    let ending = prover.prove(code.root, false).map(|answer| match answer {
        Answer::Value(value) => Some(value),
        _ => None,
    });
    prover.uses.report(rules_for(code), statistics);
    (prover.state.outcome(ending), prover.tree)
}
