//! The terms in which each language states its small-step rules.
//!
//! A language has two functions. `premise` holds the rules that have a step as their premise, and so says
//! where in a phrase the next step happens. `axiom` holds the rules without one. Both see a phrase together
//! with the values that its first operands have been reduced to.

use mentre_outcome::{Console, Language};

use crate::choice::Chooser;
use crate::halt::{Halt, exceeded};
use crate::phrase::{CallResult, Code, Exit, Id, Phrase};
use crate::rule_set::{Rule, RuleSet};
use crate::rules::{l1, lw, nat, small, r#while};
use crate::state::State;
use crate::state::locals::Locals;
use crate::state::store::Landing;
use crate::value::Value;

/// What an axiom may look at and change.
pub(crate) struct Step<'s, 'c> {
    pub redex: Id,
    pub state: &'s mut State<'c>,
    pub locals: &'s mut Locals,
    pub console: &'s mut dyn Console,
    pub choose: Chooser<'s>,
    /// The phrase around the redex takes what it denotes, not its value.
    pub wants_location: bool,
}

/// The part of a phrase that steps next.
pub(crate) struct Premise {
    pub rule: Rule,
    pub part: Id,
    pub wants_location: bool,
}

/// The right side of an axiom.
#[derive(Debug)]
pub(crate) enum Next {
    Phrase(Id),
    Value(Value),
    /// The command has ended: ⟨c, σ⟩ → σ′.
    State,
    /// A call has opened its scope. The rule is that of steps inside the body.
    Body(Rule, Id),
    /// The axiom gives up the context as far as the label's command.
    Jump(Landing),
    /// The axiom gives up the context as far as the innermost call.
    Return(Value),
    /// The axiom gives up the context as far as the innermost round, or all of it.
    Exit(Exit),
}

impl From<CallResult> for Next {
    fn from(result: CallResult) -> Self {
        match result {
            CallResult::Nothing => Self::State,
            CallResult::Value(value) => Self::Value(value),
            CallResult::Missing(phrase) => Self::Phrase(phrase),
        }
    }
}

/// The axiom that applies to a redex, and its right side.
pub(crate) type Contracted = Result<(Rule, Next), Halt>;

pub(crate) fn step_in(rule: Rule, part: Id) -> Option<Premise> {
    Some(Premise { rule, part, wants_location: false })
}

pub(crate) fn rules(language: Language) -> &'static RuleSet {
    match language {
        Language::Nat => &nat::small_step::RULES,
        Language::L1 => &l1::small_step::RULES,
        Language::While => &r#while::small_step::RULES,
        Language::Lw => &lw::small_step::RULES,
        Language::Small => &small::small_step::RULES,
    }
}

#[inline]
pub(super) fn premise(id: Id, operands: &[Value], state: &State, locals: &Locals) -> Option<Premise> {
    let phrase = &state.code[id];
    match state.code.language {
        Language::Nat => nat::small_step::premise(phrase, operands),
        Language::L1 => l1::small_step::premise(phrase, operands),
        Language::While => r#while::small_step::premise(id, operands, state, &locals.environment),
        Language::Lw => lw::small_step::premise(phrase, operands),
        Language::Small => small::small_step::premise(id, operands, state, &locals.environment),
    }
}

#[inline]
pub(super) fn axiom(step: Step, operands: &[Value]) -> Contracted {
    let code = step.state.code;
    let redex = &code[step.redex];
    if let Phrase::Oversized(oversized) = redex {
        return exceeded(oversized.limit());
    }
    match code.language {
        Language::Nat => nat::small_step::axiom(step, redex, operands),
        Language::L1 => l1::small_step::axiom(step, redex, operands),
        Language::While => r#while::small_step::axiom(step, redex, operands),
        Language::Lw => lw::small_step::axiom(step, redex, operands),
        Language::Small => small::small_step::axiom(step, redex, operands),
    }
}

/// The condition that an axiom of `while` has given to ℬ, and its value.
pub(super) fn side_condition(code: &Code, redex: Id, axiom: Rule) -> Option<(Id, bool)> {
    match (code.language, &code[redex]) {
        (Language::While, &(Phrase::If { condition, .. } | Phrase::Assert { condition, .. }))
            if !code.has_call(condition) =>
        {
            Some((condition, matches!(axiom, r#while::small_step::IFT | r#while::small_step::ASSERTT)))
        }
        _ => None,
    }
}

/// The twin of a rule, for when the step in its premise ends a command.
#[inline]
pub(super) fn on_ending(language: Language, rule: Rule) -> Rule {
    let twins = match language {
        Language::Nat => nat::small_step::ON_ENDING,
        Language::L1 => &[],
        Language::While => r#while::small_step::ON_ENDING,
        Language::Lw => lw::small_step::ON_ENDING,
        Language::Small => small::small_step::ON_ENDING,
    };
    twins.iter().find(|(goes_on, _)| *goes_on == rule).map_or(rule, |(_, ends)| *ends)
}

/// The rule for a step in one of two parts that may both step: the sides of a `par`, or operands in any order.
pub(super) fn branch_rule(
    language: Language,
    phrase: &Phrase,
    is_right: bool,
    other_is_running: bool,
) -> Rule {
    let left_operand = &[Value::Skip][..usize::from(is_right)];
    let premise = match language {
        Language::While => {
            return if is_right { r#while::small_step::PAR3 } else { r#while::small_step::PAR1 };
        }
        Language::L1 if is_right && other_is_running => return l1::small_step::OP2_CH,
        Language::L1 => l1::small_step::premise(phrase, left_operand),
        Language::Nat => nat::small_step::premise(phrase, left_operand),
        Language::Lw | Language::Small => unreachable!("only one part of a phrase can step"),
    };
    premise.expect("each operand of an operator can step").rule
}
