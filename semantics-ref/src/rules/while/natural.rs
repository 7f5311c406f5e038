//! The natural semantics of Nielson's While. All rules but those of its statements, `or`, `par`, `var` and `call` are ours.
//!
//! The comments write s for sto ∘ e, the state that the environment makes of the store. A statement that is left early
//! gives (j, s′), where the jump j is `break`, `continue`, `halt` or `return v`. An expression with a call in it has a
//! judgement ⟨E, s⟩ → (v, s′), which any rule takes as a premise in place of 𝒜⟦E⟧s or ℬ⟦E⟧s.

use mentre_outcome::Offset;

use super::foreign_phrases;
use crate::halt::{Halt, abort, no_result};
use crate::natural::prover::{
    Answer, CONTINUE, Concluded, Conclusion, Prover, as_for, gives, in_scope, in_turn,
};
use crate::phrase::Phrase::{self, *};
use crate::phrase::{self, Definition, Id};
use crate::rule_set::{Rule, no_rule, rule_set};
use crate::value::Value;

rule_set! { "while natural":
    SKIP = "SKIP", ASSIGN = "ASSIGN", COMP = "COMP", IFT = "IFT", IFF = "IFF", WHILET = "WHILET", WHILEF = "WHILEF",
    OR1 = "OR1", OR2 = "OR2", PAR1 = "PAR1", PAR2 = "PAR2",
    BLOCK = "BLOCK", VAR = "VAR", NOVAR = "NOVAR", PROC = "PROC", CALL = "CALL",
    PRINT = "PRINT", READ = "READ", REPEAT = "REPEAT", ASSERT = "ASSERT",
    STORE = "STORE", READAT = "READAT", UNSET = "UNSET", FUN = "FUN", APPLY = "APPLY", OP = "OP", RETURN = "RETURN",
    FORT = "FORT", FORF = "FORF", ROUND = "ROUND", BREAK = "BREAK", NEXT = "CONTINUE", HALT = "HALT",
    LEAVE = "LEAVE", JUMP = "JUMP",
}

/// ⟨S, s⟩ → (break, s′) gives ⟨S ▷ S′, s⟩ → s′, and likewise for a loop whose condition holds and whose body is S.
pub(crate) const ON_BREAK: Rule = LEAVE;

/// A premise that gives (j, s′) cuts off those after it, and gives the conclusion (j, s′).
pub(crate) const ON_JUMP: Rule = JUMP;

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
            let value = operand(p, value)?;
            p.state.assign(&p.locals.environment, target, value);
            CONTINUE
        }
        // ⟨x[A₁] := A₂, s⟩ → s[x[𝒜⟦A₁⟧s] ↦ 𝒜⟦A₂⟧s]
        AssignElement { array, ref indices, value } => {
            p.by(STORE);
            let given = operands(p, id)?;
            p.state.update_element(&p.locals.environment, &given, array, indices, value).and(CONTINUE)
        }
        // ⟨S₁, s⟩ → s′ and ⟨S₂, s′⟩ → s″ give ⟨S₁; S₂, s⟩ → s″
        Sequence { first, second, .. } => {
            p.by(COMP);
            in_turn(first, second)
        }
        // ℬ⟦B⟧s = T and ⟨S₁, s⟩ → s′ give ⟨if B then S₁ else S₂, s⟩ → s′
        If { at, condition, then, .. } if holds(p, condition, at)? => {
            p.by(IFT);
            as_for(then)
        }
        // ℬ⟦B⟧s = F and ⟨S₂, s⟩ → s′ give ⟨if B then S₁ else S₂, s⟩ → s′
        If { otherwise, .. } => {
            p.by(IFF);
            as_for(otherwise)
        }
        // ℬ⟦B⟧s = T, ⟨S, s⟩ → s′ and ⟨while B do S, s′⟩ → s″ give ⟨while B do S, s⟩ → s″
        // ℬ⟦B⟧s = T, ⟨S₁, s⟩ → s′ and ⟨S₂ ▷ for (; B; S₂) S₁, s′⟩ → s″ give ⟨for (; B; S₂) S₁, s⟩ → s″
        While { at, condition, step, body, next, .. } if holds(p, condition, at)? => {
            p.by(if step.is_none() { WHILET } else { FORT });
            p.state.spend_fuel(at)?;
            Ok(Conclusion::InRound(body, next))
        }
        // ℬ⟦B⟧s = F gives ⟨while B do S, s⟩ → s, and likewise for `for`
        While { step, .. } => {
            p.by(if step.is_none() { WHILEF } else { FORF });
            CONTINUE
        }
        // ⟨S₁, s⟩ → s′ and ⟨S₂, s′⟩ → s″ give ⟨S₁ ▷ S₂, s⟩ → s″. Here and in a loop, (continue, s′) counts as s′.
        Round { first, second } => {
            p.by(ROUND);
            Ok(Conclusion::InRound(first, second))
        }
        // ⟨break, s⟩ → (break, s), and likewise for `continue` and `halt`
        Exit(exit) => {
            p.by(match exit {
                phrase::Exit::Break => BREAK,
                phrase::Exit::Continue => NEXT,
                phrase::Exit::Halt => HALT,
            });
            Ok(Conclusion::Is(Answer::Exit(exit)))
        }
        // ⟨return A, s⟩ → (return 𝒜⟦A⟧s, s)
        Return(value) => {
            p.by(RETURN);
            Ok(match value {
                Some(value) if p.state.code.has_call(value) => Conclusion::ResultOf(value),
                _ => Conclusion::Is(Answer::Result(p.state.result(&p.locals.environment, &[], value)?)),
            })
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
        // e′ ⊢ ⟨S, sto⟩ → (return v, sto′) gives e ⊢ ⟨f(A), sto⟩ → (v, sto′). Both rules copy `res` parameters back.
        Call { is_expression, .. } => {
            p.by(if is_expression { APPLY } else { CALL });
            pass_arguments(p, id).map(Conclusion::InCall)
        }
        // ⟨∗, s⟩ has no rule.
        NoResult(callee) => no_result(p.state.code, callee),
        // ⟨A₁, s⟩ → (v₁, s′) and ⟨A₂, s′⟩ → (v₂, s″) give ⟨A₁ + A₂, s⟩ → (v₁ + v₂, s″), and likewise for each operation
        ref operation @ (Unary { .. } | Binary { .. } | BuiltIn { .. } | Array(_) | Element { .. }) => {
            p.by(OP);
            let given = operands(p, id)?;
            gives(p.state.evaluate_operation(&p.locals.environment, &given, operation)?)
        }
        // ⟨print A, s⟩ → s, and the output gains 𝒜⟦A⟧s
        Print(ref parts) => {
            p.by(PRINT);
            let given = operands(p, id)?;
            p.state.write(p.console, &p.state.line(&p.locals.environment, &given, parts)?).and(CONTINUE)
        }
        // ⟨read x, s⟩ → s[x ↦ n], and the input loses its first word n
        Read { at, target } => {
            p.by(READ);
            p.state.read_integer(p.console, &p.locals.environment, target, at).and(CONTINUE)
        }
        // ⟨read x[A], s⟩ → s[x[𝒜⟦A⟧s] ↦ n], and the input loses its first word n
        ReadElement { at, array, ref indices } => {
            p.by(READAT);
            let given = operands(p, id)?;
            let indices = p.state.operands(&p.locals.environment, &given, indices)?;
            p.state.read_element(p.console, &p.locals.environment, array, &indices, at).and(CONTINUE)
        }
        // ⟨S; while ¬B do S, s⟩ → s′ gives ⟨repeat S until B, s⟩ → s′
        Repeat { unfolded, .. } => {
            p.by(REPEAT);
            as_for(unfolded)
        }
        // ℬ⟦B⟧s = T gives ⟨assert B, s⟩ → s
        Assert { condition, .. } if holds(p, condition, p.state.code.start(id))? => {
            p.by(ASSERT);
            CONTINUE
        }
        Assert { .. } => abort(p.state.code.start(id), true),
        // The rules for statements and blocks deal with these.
        Phrase::Value(_) | Phrase::Variable(_) | Phrase::Text(_) | Phrase::Declare { .. } => {
            unreachable!("it has no judgement of its own")
        }
        foreign_phrases!() | Phrase::Running | Phrase::Oversized(_) => no_rule(&p.state.code[id]),
    }
}

fn declaration(p: &mut Prover, definition: &Definition) -> Result<Option<Value>, Halt> {
    match definition {
        // ⟨D, e[x ↦ l], sto[l ↦ 𝒜⟦A⟧s]⟩ →ᴅ (e′, sto′) gives ⟨var x := A; D, e, sto⟩ →ᴅ (e′, sto′)
        &Definition::Variable { initialiser: Some(value), .. } => {
            p.by(VAR);
            return operand(p, value).map(Some);
        }
        // ⟨D, e[x ↦ l], sto[l ↦ ⊥]⟩ →ᴅ (e′, sto′) gives ⟨var x; D, e, sto⟩ →ᴅ (e′, sto′)
        Definition::Variable { initialiser: None, .. } => p.by(UNSET),
        // As for `proc`, where e also has the functions that are declared next to f
        Definition::Routine(routine) if routine.is_function => p.by(FUN),
        // ⟨D, e[p ↦ (S, e)], sto⟩ →ᴅ (e′, sto′) gives ⟨proc p is S; D, e, sto⟩ →ᴅ (e′, sto′)
        Definition::Routine(_) => p.by(PROC),
        Definition::Constant(_) => unreachable!("`while` has no constants"),
    }
    Ok(None)
}

fn holds(p: &mut Prover, condition: Id, at: Offset) -> Result<bool, Halt> {
    let value = operand(p, condition)?;
    let truth = p.state.truth(&value, at)?;
    p.note_condition(condition, truth);
    Ok(truth)
}

/// Gives the body, with its scope open.
#[inline(never)]
fn pass_arguments(p: &mut Prover, call: Id) -> Result<Id, Halt> {
    let given = operands(p, call)?;
    let actuals = p.state.actuals(&p.locals.environment, &given, call)?;
    p.locals.call(&mut p.state, call, &actuals)
}

/// Only an expression with a call in it needs a premise.
#[inline]
fn operand(p: &mut Prover, expression: Id) -> Result<Value, Halt> {
    if p.state.code.has_call(expression) {
        p.value(expression)
    } else {
        p.state.evaluate(&p.locals.environment, expression)
    }
}

/// The values of the operands up to the last that needs a premise.
#[inline(never)]
fn operands(p: &mut Prover, phrase: Id) -> Result<Vec<Value>, Halt> {
    let mut given = Vec::new();
    while let Some(next) = p.state.next_operand(&p.locals.environment, phrase, &given) {
        given.push(if p.state.code.has_call(next.expression) {
            p.value(next.expression)?
        } else {
            p.state.plain_operand(&p.locals.environment, next)?
        });
    }
    Ok(given)
}
