//! The structural operational semantics of Nielson's While.
//!
//! All rules but those for `skip`, `:=`, `;`, `if`, `while`, `or` and `par` are ours. `begin [x ↦ n] S end` is a block
//! that has declared `x`, `p[x ↦ n]{S}` is a call under way, and `∗` is the lack of a result. `S₁ ▷ S₂` is a round of a
//! loop that `break` or `continue` may leave, with the rest of the loop. C[S] is S inside sequences and blocks.

use super::foreign_phrases;
use super::operands::Operand;
use crate::halt::{abort, no_result};
use crate::phrase::Phrase::{self, *};
use crate::phrase::{self, Definition, Id};
use crate::rule_set::{Rule, no_rule, rule_set};
use crate::small_step::step::{Contracted, Next, Premise, Step, step_in};
use crate::state::State;
use crate::state::environment::Environment;
use crate::value::Value;

rule_set! { "while small-step":
    SKIP = "SKIP", ASSIGN = "ASSIGN", COMP1 = "COMP1", COMP2 = "COMP2", IFT = "IFT", IFF = "IFF", WHILE = "WHILE",
    OR1 = "OR1", OR2 = "OR2", PAR1 = "PAR1", PAR2 = "PAR2", PAR3 = "PAR3", PAR4 = "PAR4",
    BLOCK1 = "BLOCK1", BLOCK2 = "BLOCK2", VAR = "VAR", PROC = "PROC", CALL = "CALL", BODY1 = "BODY1", BODY2 = "BODY2",
    PRINT = "PRINT", READ = "READ", REPEAT = "REPEAT", ASSERTT = "ASSERTT", ASSERTF = "ASSERTF",
    STORE = "STORE", READAT = "READAT", UNSET = "UNSET", FUN = "FUN", RETURN = "RETURN", COPY = "COPY", HALT = "HALT",
    FOR = "FOR", ROUND1 = "ROUND1", ROUND2 = "ROUND2", BREAK = "BREAK", CONTINUE = "CONTINUE",
    EVAL = "EVAL", LOC = "LOC", OP = "OP", OP1 = "OP1", OP2 = "OP2", ARG = "ARG", ITEM = "ITEM", INDEX = "INDEX",
    ASSIGN1 = "ASSIGN1", IF = "IF", ASSERT1 = "ASSERT1", VAR1 = "VAR1", PRINT1 = "PRINT1", RETURN1 = "RETURN1",
}

pub(crate) const ON_ENDING: &[(Rule, Rule)] = &[
    // ⟨S₁, s⟩ ⇒ s′ gives ⟨S₁; S₂, s⟩ ⇒ ⟨S₂, s′⟩
    (COMP1, COMP2),
    // ⟨S, s⟩ ⇒ s′ gives ⟨begin [D] S end, s⟩ ⇒ s′
    (BLOCK1, BLOCK2),
    // ⟨S₁, s⟩ ⇒ s′ gives ⟨S₁ ▷ S₂, s⟩ ⇒ ⟨S₂, s′⟩
    (ROUND1, ROUND2),
    // ⟨S, s⟩ ⇒ s′ gives ⟨p[D]{S}, s⟩ ⇒ s′, or ⟨∗, s′⟩ in an expression, or ⟨p[D]{∗}, s′⟩ if D has a `res` parameter
    (BODY1, BODY2),
    // ⟨S₁, s⟩ ⇒ s′ gives ⟨S₁ par S₂, s⟩ ⇒ ⟨S₂, s′⟩
    (PAR1, PAR2),
    // ⟨S₂, s⟩ ⇒ s′ gives ⟨S₁ par S₂, s⟩ ⇒ ⟨S₁, s′⟩
    (PAR3, PAR4),
];

/// PAR1 and PAR3 let either side of a `par` step, so a configuration keeps a context for each.
#[inline]
pub(crate) fn premise(id: Id, given: &[Value], state: &State, environment: &Environment) -> Option<Premise> {
    match state.code[id] {
        // ⟨S₁, s⟩ ⇒ ⟨S₁′, s′⟩ gives ⟨S₁; S₂, s⟩ ⇒ ⟨S₁′; S₂, s′⟩
        Sequence { first, .. } => step_in(COMP1, first),
        // ⟨S₁, s⟩ ⇒ ⟨S₁′, s′⟩ gives ⟨S₁ ▷ S₂, s⟩ ⇒ ⟨S₁′ ▷ S₂, s′⟩
        Round { first, .. } => step_in(ROUND1, first),
        // ⟨S, s⟩ ⇒ ⟨S′, s′⟩ gives ⟨begin [D] S end, s⟩ ⇒ ⟨begin [D′] S′ end, s′⟩
        Block(body) => step_in(BLOCK1, body),
        // A loop unfolds before its condition is evaluated.
        While { .. } => None,
        ref phrase => {
            let Operand { expression, wants_location } = state.next_operand(environment, id, given)?;
            Some(Premise { rule: step_in_operand(phrase, given.len()), part: expression, wants_location })
        }
    }
}

/// Each of these rules has the premise ⟨E, s⟩ ⇒ ⟨E′, s′⟩, and applies if E or an operand after it has a call in it.
fn step_in_operand(phrase: &Phrase, index: usize) -> Rule {
    match phrase {
        // ⟨v + E, s⟩ ⇒ ⟨v + E′, s′⟩
        Binary { .. } if index == 1 => OP2,
        // ⟨E + E₂, s⟩ ⇒ ⟨E′ + E₂, s′⟩, and likewise for − and ¬
        Binary { .. } | Unary { .. } => OP1,
        // ⟨f(v, E, E₃), s⟩ ⇒ ⟨f(v, E′, E₃), s′⟩
        Call { .. } | BuiltIn { .. } => ARG,
        // ⟨[v, E, E₃], s⟩ ⇒ ⟨[v, E′, E₃], s′⟩
        Array(_) => ITEM,
        // ⟨x[v] := E, s⟩ ⇒ ⟨x[v] := E′, s′⟩
        AssignElement { indices, .. } if index == indices.len() => ASSIGN1,
        // ⟨x := E, s⟩ ⇒ ⟨x := E′, s′⟩
        Assign { .. } => ASSIGN1,
        // ⟨x[v][E], s⟩ ⇒ ⟨x[v][E′], s′⟩, also where the element is assigned or read into
        Element { .. } | AssignElement { .. } | ReadElement { .. } => INDEX,
        // ⟨if E then S₁ else S₂, s⟩ ⇒ ⟨if E′ then S₁ else S₂, s′⟩
        If { .. } => IF,
        // ⟨assert E, s⟩ ⇒ ⟨assert E′, s′⟩
        Assert { .. } => ASSERT1,
        // ⟨var x := E; S, s⟩ ⇒ ⟨var x := E′; S, s′⟩
        Declare { .. } => VAR1,
        // ⟨print v, E, s⟩ ⇒ ⟨print v, E′, s′⟩
        Print(_) => PRINT1,
        // ⟨return E, s⟩ ⇒ ⟨return E′, s′⟩
        Return(_) => RETURN1,
        other => no_rule(other),
    }
}

#[inline]
pub(crate) fn axiom(step: Step, redex: &Phrase, given: &[Value]) -> Contracted {
    let Step { redex: id, state, locals, console, choose, wants_location } = step;
    let environment = &locals.environment;
    Ok(match *redex {
        // ⟨skip, s⟩ ⇒ s
        Skip => (SKIP, Next::State),
        // ⟨x := A, s⟩ ⇒ s[x ↦ 𝒜⟦A⟧s]
        Assign { target, value, .. } => {
            state.assign(environment, target, state.operand(environment, given, 0, value)?);
            (ASSIGN, Next::State)
        }
        // ⟨x[A₁] := A₂, s⟩ ⇒ s[x[𝒜⟦A₁⟧s] ↦ 𝒜⟦A₂⟧s]
        AssignElement { array, ref indices, value } => {
            state.update_element(environment, given, array, indices, value)?;
            (STORE, Next::State)
        }
        // ⟨if B then S₁ else S₂, s⟩ ⇒ ⟨S₁, s⟩ if ℬ⟦B⟧s = T
        If { at, condition, then, is_loop, .. } if state.holds(environment, given, condition, at)? => {
            state.take_first_branch(is_loop, at)?;
            (IFT, Next::Phrase(then))
        }
        // ⟨if B then S₁ else S₂, s⟩ ⇒ ⟨S₂, s⟩ if ℬ⟦B⟧s = F
        If { otherwise, .. } => (IFF, Next::Phrase(otherwise)),
        // ⟨while B do S, s⟩ ⇒ ⟨if B then (S; while B do S) else skip, s⟩, with ▷ for the ; if S can leave its round
        While { step: None, unfolded, .. } => (WHILE, Next::Phrase(unfolded)),
        // ⟨for (; B; S₂) S₁, s⟩ ⇒ ⟨if B then (S₁ ▷ S₂ ▷ for (; B; S₂) S₁) else skip, s⟩
        While { step: Some(_), unfolded, .. } => (FOR, Next::Phrase(unfolded)),
        // ⟨C[break] ▷ S, s⟩ ⇒ s
        Exit(phrase::Exit::Break) => (BREAK, Next::Exit(phrase::Exit::Break)),
        // ⟨C[continue] ▷ S, s⟩ ⇒ ⟨S, s⟩
        Exit(phrase::Exit::Continue) => (CONTINUE, Next::Exit(phrase::Exit::Continue)),
        // ⟨… halt …, s⟩ ⇒ s, where the left side is the whole program
        Exit(phrase::Exit::Halt) => (HALT, Next::Exit(phrase::Exit::Halt)),
        // ⟨S₁ or S₂, s⟩ ⇒ ⟨S₂, s⟩
        Or { right, position, .. } if choose(position) => (OR2, Next::Phrase(right)),
        // ⟨S₁ or S₂, s⟩ ⇒ ⟨S₁, s⟩
        Or { left, .. } => (OR1, Next::Phrase(left)),
        // ⟨abort, s⟩ has no rule.
        Abort { at, is_assertion } => return abort(at, is_assertion),

        Declare { ref definition, rest, .. } => {
            let (rule, value) = match definition {
                // ⟨var x := A; S, s⟩ ⇒ ⟨S, s⟩, and the block gains x ↦ 𝒜⟦A⟧s
                &Definition::Variable { initialiser: Some(value), .. } => {
                    (VAR, Some(state.operand(environment, given, 0, value)?))
                }
                // ⟨var x; S, s⟩ ⇒ ⟨S, s⟩, and the block gains x ↦ ⊥
                Definition::Variable { initialiser: None, .. } => (UNSET, None),
                // ⟨fun f is S₁; S, s⟩ ⇒ ⟨S, s⟩, and the block gains f, which the functions just before it see too
                Definition::Routine(routine) if routine.is_function => (FUN, None),
                // ⟨proc p is S₁; S, s⟩ ⇒ ⟨S, s⟩, and the block gains p
                Definition::Routine(_) => (PROC, None),
                Definition::Constant(_) => no_rule(redex),
            };
            locals.declare(state, redex, value);
            (rule, Next::Phrase(rest))
        }
        // ⟨call p(A, y), s⟩ ⇒ ⟨p[x ↦ 𝒜⟦A⟧s, r ↦ 0 → &y]{S}, s⟩ where p is proc p(val x, res r) is S
        Call { .. } => {
            let actuals = state.actuals(environment, given, id)?;
            (CALL, Next::Body(BODY1, locals.call(state, id, &actuals)?))
        }
        // ⟨… return A …, s⟩ ⇒ s outside every call, where the left side is the whole program
        Return(value) if state.calls() == 0 => {
            state.result(environment, given, value)?;
            (RETURN, Next::Exit(phrase::Exit::Halt))
        }
        // ⟨f[D]{… return A …}, s⟩ ⇒ ⟨𝒜⟦A⟧s, s⟩, or s as a statement, or ⟨f[D]{𝒜⟦A⟧s}, s⟩ if D has a `res` parameter
        Return(value) => (RETURN, Next::Return(state.result(environment, given, value)?)),
        // ⟨f[r ↦ v → &y]{v′}, s⟩ ⇒ ⟨v′, s[y ↦ v]⟩, or s[y ↦ v] as a statement
        Running => (COPY, locals.end_call(state, given[0].clone()).into()),
        // ⟨∗, s⟩ has no rule in an expression.
        NoResult(callee) => return no_result(state.code, callee),

        // ⟨y, s⟩ ⇒ ⟨&y, s⟩ as an argument for `ref` or `res`
        Variable(_) if wants_location => {
            (LOC, Next::Value(state.plain_operand(environment, Operand { expression: id, wants_location })?))
        }
        // ⟨A, s⟩ ⇒ ⟨𝒜⟦A⟧s, s⟩ if A has no call in it
        Variable(_) | Unary { .. } | Binary { .. } | BuiltIn { .. } | Array(_) | Element { .. }
            if given.is_empty() =>
        {
            (EVAL, Next::Value(state.evaluate(environment, id)?))
        }
        // ⟨v + A, s⟩ ⇒ ⟨v + 𝒜⟦A⟧s, s⟩ as a value, and likewise for each operation once its calls have ended
        Unary { .. } | Binary { .. } | BuiltIn { .. } | Array(_) | Element { .. } => {
            (OP, Next::Value(state.evaluate_operation(environment, given, redex)?))
        }

        // ⟨print A, s⟩ ⇒ s, and the output gains 𝒜⟦A⟧s
        Print(ref parts) => {
            state.write(console, &state.line(environment, given, parts)?)?;
            (PRINT, Next::State)
        }
        // ⟨read x, s⟩ ⇒ s[x ↦ n], and the input loses its first word n
        Read { at, target } => {
            state.read_integer(console, environment, target, at)?;
            (READ, Next::State)
        }
        // ⟨read x[A], s⟩ ⇒ s[x[𝒜⟦A⟧s] ↦ n], and the input loses its first word n
        ReadElement { at, array, ref indices } => {
            state.read_element(
                console,
                environment,
                array,
                &state.operands(environment, given, indices)?,
                at,
            )?;
            (READAT, Next::State)
        }
        // ⟨repeat S until B, s⟩ ⇒ ⟨S; while ¬B do S, s⟩, with ▷ for the ; if S can leave its round
        Repeat { unfolded, .. } => (REPEAT, Next::Phrase(unfolded)),
        // ⟨assert B, s⟩ ⇒ s if ℬ⟦B⟧s = T
        Assert { condition, .. } if state.holds(environment, given, condition, state.code.start(id))? => {
            (ASSERTT, Next::State)
        }
        // ⟨assert B, s⟩ ⇒ ⟨abort, s⟩ if ℬ⟦B⟧s = F
        Assert { failure, .. } => (ASSERTF, Next::Phrase(failure)),
        // None of these is a redex.
        Phrase::Value(_)
        | Phrase::Variable(_)
        | Phrase::Text(_)
        | Phrase::Sequence { .. }
        | Phrase::Round { .. }
        | Phrase::Par { .. }
        | Phrase::Block(_)
        | Phrase::Oversized(_) => no_rule(redex),
        foreign_phrases!() => no_rule(redex),
    })
}
