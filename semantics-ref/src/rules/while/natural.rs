//! The natural semantics of Nielson's While. PROC and the rules below CALL are ours.
//!
//! The comments write s for sto ∘ e, the state that the environment makes of the store.

use super::foreign_phrases;
use crate::halt::{Halt, abort};
use crate::natural::prover::{CONTINUE, Concluded, Prover, as_for, in_scope, in_turn};
use crate::phrase::Phrase::{self, *};
use crate::phrase::{Definition, Id};
use crate::rule_set::{no_rule, rule_set};
use crate::state::io::print;
use crate::value::Value;

rule_set! { "while natural":
    SKIP = "SKIP", ASSIGN = "ASSIGN", COMP = "COMP", IFT = "IFT", IFF = "IFF", WHILET = "WHILET", WHILEF = "WHILEF",
    OR1 = "OR1", OR2 = "OR2", PAR1 = "PAR1", PAR2 = "PAR2",
    BLOCK = "BLOCK", VAR = "VAR", NOVAR = "NOVAR", PROC = "PROC", CALL = "CALL",
    PRINT = "PRINT", READ = "READ", REPEAT = "REPEAT", ASSERT = "ASSERT",
}

#[inline(never)]
pub(crate) fn conclude(p: &mut Prover, id: Id) -> Concluded {
    match p.state.code[id] {
        // ⟨skip, s⟩ → s
        Skip => {
            p.by(SKIP);
            CONTINUE
        }
        // ⟨x := A, s⟩ → s[x ↦ 𝒜⟦A⟧s]
        Assign { target, value, .. } => {
            p.by(ASSIGN);
            let environment = &p.locals.environment;
            p.state.assign(environment, target, p.state.evaluate(environment, value)?);
            CONTINUE
        }
        // ⟨S₁, s⟩ → s′ and ⟨S₂, s′⟩ → s″ give ⟨S₁; S₂, s⟩ → s″
        Sequence { first, second, .. } => {
            p.by(COMP);
            in_turn(first, second)
        }
        // ℬ⟦B⟧s = T and ⟨S₁, s⟩ → s′ give ⟨if B then S₁ else S₂, s⟩ → s′
        If { condition, then, .. } if holds(p, condition)? => {
            p.by(IFT);
            as_for(then)
        }
        // ℬ⟦B⟧s = F and ⟨S₂, s⟩ → s′ give ⟨if B then S₁ else S₂, s⟩ → s′
        If { otherwise, .. } => {
            p.by(IFF);
            as_for(otherwise)
        }
        // ℬ⟦B⟧s = T, ⟨S, s⟩ → s′ and ⟨while B do S, s′⟩ → s″ give ⟨while B do S, s⟩ → s″
        While { condition, body, .. } if holds(p, condition)? => {
            p.by(WHILET);
            p.state.spend_fuel()?;
            in_turn(body, id)
        }
        // ℬ⟦B⟧s = F gives ⟨while B do S, s⟩ → s
        While { .. } => {
            p.by(WHILEF);
            CONTINUE
        }
        // ⟨S₂, s⟩ → s′ gives ⟨S₁ or S₂, s⟩ → s′
        Or { right, position, .. } if (p.choose)(position) => {
            p.by(OR2);
            as_for(right)
        }
        // ⟨S₁, s⟩ → s′ gives ⟨S₁ or S₂, s⟩ → s′
        Or { left, .. } => {
            p.by(OR1);
            as_for(left)
        }
        // ⟨S₂, s⟩ → s′ and ⟨S₁, s′⟩ → s″ give ⟨S₁ par S₂, s⟩ → s″
        Par { left, right, .. } if (p.choose)(1) => {
            p.by(PAR2);
            in_turn(right, left)
        }
        // ⟨S₁, s⟩ → s′ and ⟨S₂, s′⟩ → s″ give ⟨S₁ par S₂, s⟩ → s″
        Par { left, right, .. } => {
            p.by(PAR1);
            in_turn(left, right)
        }
        // ⟨abort, s⟩ has no rule.
        Abort { at, is_assertion } => abort(at, is_assertion),
        // ⟨D, e, sto⟩ →ᴅ (e′, sto′) and e′ ⊢ ⟨S, sto′⟩ → sto″ give e ⊢ ⟨begin D S end, sto⟩ → sto″
        Block(inside) => {
            p.by(BLOCK);
            p.locals.open_block();
            let body = p.declarations(inside, NOVAR, declaration)?;
            in_scope(body, false)
        }
        // e′ ⊢ ⟨S, sto⟩ → sto′ gives e ⊢ ⟨call p, sto⟩ → sto′, where S is the body of p and the scope rule gives e′
        Call { ref arguments, .. } => {
            p.by(CALL);
            p.state.callee(&p.locals.environment, id)?;
            let actuals = p.state.actuals(&p.locals.environment, arguments)?;
            let body = p.locals.call(&mut p.state, id, &actuals)?;
            in_scope(body, false)
        }
        // ⟨print A, s⟩ → s, and the output gains 𝒜⟦A⟧s
        Print(ref parts) => {
            p.by(PRINT);
            print(p.console, &p.state.line(&p.locals.environment, parts)?)?;
            CONTINUE
        }
        // ⟨read x, s⟩ → s[x ↦ n], and the input loses its first word n
        Read { at, target } => {
            p.by(READ);
            p.state.read(p.console, &p.locals.environment, target, at)?;
            CONTINUE
        }
        // ⟨S; while ¬B do S, s⟩ → s′ gives ⟨repeat S until B, s⟩ → s′
        Repeat { unfolded, .. } => {
            p.by(REPEAT);
            as_for(unfolded)
        }
        // ℬ⟦B⟧s = T gives ⟨assert B, s⟩ → s
        Assert { condition, .. } if holds(p, condition)? => {
            p.by(ASSERT);
            CONTINUE
        }
        Assert { .. } => abort(p.state.code.start(id), true),
        // The rules for statements and blocks deal with these.
        Phrase::Value(_)
        | Phrase::Variable(_)
        | Phrase::Unary { .. }
        | Phrase::Binary { .. }
        | Phrase::Text(_)
        | Phrase::Declare { .. } => unreachable!("it has no judgement of its own"),
        foreign_phrases!() | Phrase::Running | Phrase::Oversized(_) => no_rule(&p.state.code[id]),
    }
}

fn declaration(p: &mut Prover, definition: &Definition) -> Result<Option<Value>, Halt> {
    match definition.expression() {
        // ⟨D, e[x ↦ l], sto[l ↦ 𝒜⟦A⟧s]⟩ →ᴅ (e′, sto′) gives ⟨var x := A; D, e, sto⟩ →ᴅ (e′, sto′)
        Some(value) => {
            p.by(VAR);
            p.state.evaluate(&p.locals.environment, value).map(Some)
        }
        // ⟨D, e[p ↦ (S, e)], sto⟩ →ᴅ (e′, sto′) gives ⟨proc p is S; D, e, sto⟩ →ᴅ (e′, sto′)
        None => {
            p.by(PROC);
            Ok(None)
        }
    }
}

fn holds(p: &mut Prover, condition: Id) -> Result<bool, Halt> {
    let truth = p.state.holds(&p.locals.environment, condition)?;
    p.note_condition(condition, truth);
    Ok(truth)
}
