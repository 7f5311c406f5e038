//! The structural operational semantics of Nielson's While.
//!
//! The rules for blocks, calls, input, output, `repeat` and `assert` are ours. `begin [x ↦ n] S end` is a block
//! that has declared `x`, and `p[x ↦ n]{S}` is a call under way.

use super::foreign_phrases;
use crate::halt::abort;
use crate::phrase::Phrase::{self, *};
use crate::rule_set::{Rule, no_rule, rule_set};
use crate::small_step::step::{Contracted, Next, Premise, Step, step_in};
use crate::state::io::print;

rule_set! { "while small-step":
    SKIP = "SKIP", ASSIGN = "ASSIGN", COMP1 = "COMP1", COMP2 = "COMP2", IFT = "IFT", IFF = "IFF", WHILE = "WHILE",
    OR1 = "OR1", OR2 = "OR2", PAR1 = "PAR1", PAR2 = "PAR2", PAR3 = "PAR3", PAR4 = "PAR4",
    BLOCK1 = "BLOCK1", BLOCK2 = "BLOCK2", VAR = "VAR", PROC = "PROC", CALL = "CALL", BODY1 = "BODY1", BODY2 = "BODY2",
    PRINT = "PRINT", READ = "READ", REPEAT = "REPEAT", ASSERTT = "ASSERTT", ASSERTF = "ASSERTF",
}

pub(crate) const ON_ENDING: &[(Rule, Rule)] = &[
    // ⟨S₁, s⟩ ⇒ s′ gives ⟨S₁; S₂, s⟩ ⇒ ⟨S₂, s′⟩
    (COMP1, COMP2),
    // ⟨S, s⟩ ⇒ s′ gives ⟨begin [D] S end, s⟩ ⇒ s′
    (BLOCK1, BLOCK2),
    // ⟨S, s⟩ ⇒ s′ gives ⟨p[D]{S}, s⟩ ⇒ s′
    (BODY1, BODY2),
    // ⟨S₁, s⟩ ⇒ s′ gives ⟨S₁ par S₂, s⟩ ⇒ ⟨S₂, s′⟩
    (PAR1, PAR2),
    // ⟨S₂, s⟩ ⇒ s′ gives ⟨S₁ par S₂, s⟩ ⇒ ⟨S₁, s′⟩
    (PAR3, PAR4),
];

/// PAR1 and PAR3 let either side of a `par` step, so a configuration keeps a context for each.
#[inline]
pub(crate) fn premise(phrase: &Phrase) -> Option<Premise> {
    match *phrase {
        // ⟨S₁, s⟩ ⇒ ⟨S₁′, s′⟩ gives ⟨S₁; S₂, s⟩ ⇒ ⟨S₁′; S₂, s′⟩
        Sequence { first, .. } => step_in(COMP1, first),
        // ⟨S, s⟩ ⇒ ⟨S′, s′⟩ gives ⟨begin [D] S end, s⟩ ⇒ ⟨begin [D′] S′ end, s′⟩
        Block(body) => step_in(BLOCK1, body),
        _ => None,
    }
}

#[inline]
pub(crate) fn axiom(
    Step { redex: id, state, locals, console, choose, .. }: Step,
    redex: &Phrase,
) -> Contracted {
    let environment = &locals.environment;
    Ok(match *redex {
        // ⟨skip, s⟩ ⇒ s
        Skip => (SKIP, Next::State),
        // ⟨x := A, s⟩ ⇒ s[x ↦ 𝒜⟦A⟧s]
        Assign { target, value, .. } => {
            state.assign(environment, target, state.evaluate(environment, value)?);
            (ASSIGN, Next::State)
        }
        // ⟨if B then S₁ else S₂, s⟩ ⇒ ⟨S₁, s⟩ if ℬ⟦B⟧s = T
        If { condition, then, is_loop, .. } if state.holds(environment, condition)? => {
            state.take_first_branch(is_loop)?;
            (IFT, Next::Phrase(then))
        }
        // ⟨if B then S₁ else S₂, s⟩ ⇒ ⟨S₂, s⟩ if ℬ⟦B⟧s = F
        If { otherwise, .. } => (IFF, Next::Phrase(otherwise)),
        // ⟨while B do S, s⟩ ⇒ ⟨if B then (S; while B do S) else skip, s⟩
        While { unfolded, .. } => (WHILE, Next::Phrase(unfolded)),
        // ⟨S₁ or S₂, s⟩ ⇒ ⟨S₂, s⟩
        Or { right, position, .. } if choose(position) => (OR2, Next::Phrase(right)),
        // ⟨S₁ or S₂, s⟩ ⇒ ⟨S₁, s⟩
        Or { left, .. } => (OR1, Next::Phrase(left)),
        // ⟨abort, s⟩ has no rule.
        Abort { at, is_assertion } => return abort(at, is_assertion),

        Declare { ref definition, rest, .. } => match definition.expression() {
            // ⟨var x := A; S, s⟩ ⇒ ⟨S, s⟩, and the block gains x ↦ 𝒜⟦A⟧s
            Some(value) => {
                let value = state.evaluate(environment, value)?;
                locals.declare(state, redex, Some(value));
                (VAR, Next::Phrase(rest))
            }
            // ⟨proc p is S₁; S, s⟩ ⇒ ⟨S, s⟩, and the block gains p
            None => {
                locals.declare(state, redex, None);
                (PROC, Next::Phrase(rest))
            }
        },
        // ⟨call p(A), s⟩ ⇒ ⟨p[x ↦ 𝒜⟦A⟧s]{S}, s⟩ where p is proc p(x) is S
        Call { ref arguments, .. } => {
            state.callee(environment, id)?;
            let actuals = state.actuals(environment, arguments)?;
            (CALL, Next::Body(BODY1, locals.call(state, id, &actuals)?))
        }
        // ⟨print A, s⟩ ⇒ s, and the output gains 𝒜⟦A⟧s
        Print(ref parts) => {
            print(console, &state.line(environment, parts)?)?;
            (PRINT, Next::State)
        }
        // ⟨read x, s⟩ ⇒ s[x ↦ n], and the input loses its first word n
        Read { at, target } => {
            state.read(console, environment, target, at)?;
            (READ, Next::State)
        }
        // ⟨repeat S until B, s⟩ ⇒ ⟨S; while ¬B do S, s⟩
        Repeat { unfolded, .. } => (REPEAT, Next::Phrase(unfolded)),
        // ⟨assert B, s⟩ ⇒ s if ℬ⟦B⟧s = T
        Assert { condition, .. } if state.holds(environment, condition)? => (ASSERTT, Next::State),
        // ⟨assert B, s⟩ ⇒ ⟨abort, s⟩ if ℬ⟦B⟧s = F
        Assert { failure, .. } => (ASSERTF, Next::Phrase(failure)),
        // None of these is a redex.
        Phrase::Value(_)
        | Phrase::Variable(_)
        | Phrase::Unary { .. }
        | Phrase::Binary { .. }
        | Phrase::Text(_)
        | Phrase::Sequence { .. }
        | Phrase::Par { .. }
        | Phrase::Block(_)
        | Phrase::Running
        | Phrase::Oversized(_) => no_rule(redex),
        foreign_phrases!() => no_rule(redex),
    })
}
