//! The rules of Gabbrielli and Martini. They name only c1 to c9; the others are numbered as their figures list them.

use mentre_syntax::tree::Operator::{Add, And, Equal, Subtract};

use super::foreign_phrases;
use crate::phrase::Phrase::{self, Assign, Binary, If, Sequence, Skip, Unary, Variable, While};
use crate::rule_set::{Rule, no_rule, rule_set};
use crate::small_step::step::{Contracted, Next, Premise, Step, step_in};
use crate::value::Value::{self, Truth};

rule_set! { "nat small-step":
    A1 = "a1", A2 = "a2", A3 = "a3", A4 = "a4", A5 = "a5", A6 = "a6", A7 = "a7",
    B1 = "b1", B2 = "b2", B3 = "b3", B4 = "b4", B5 = "b5", B6 = "b6", B7 = "b7", B8 = "b8", B9 = "b9", B10 = "b10",
    C1 = "c1", C2 = "c2", C3 = "c3", C4 = "c4", C5 = "c5", C6 = "c6", C7 = "c7", C8 = "c8", C9 = "c9",
}

/// ⟨c₁, σ⟩ → σ′ gives ⟨c₁; c₂, σ⟩ → ⟨c₂, σ′⟩
pub(crate) const ON_ENDING: &[(Rule, Rule)] = &[(C5, C4)];

#[inline]
pub(crate) fn premise(phrase: &Phrase, operands: &[Value]) -> Option<Premise> {
    match (phrase, operands) {
        // ⟨a₁, σ⟩ → ⟨a′, σ⟩ gives ⟨a₁ + a₂, σ⟩ → ⟨a′ + a₂, σ⟩, and likewise for each operand of each operator
        (&Binary { operator: Add, left, .. }, []) => step_in(A4, left),
        (&Binary { operator: Add, right, .. }, [_]) => step_in(A5, right),
        (&Binary { operator: Subtract, left, .. }, []) => step_in(A6, left),
        (&Binary { operator: Subtract, right, .. }, [_]) => step_in(A7, right),
        (&Binary { operator: Equal, left, .. }, []) => step_in(B6, left),
        (&Binary { operator: Equal, right, .. }, [_]) => step_in(B7, right),
        (&Binary { operator: And, left, .. }, []) => step_in(B8, left),
        (&Binary { operator: And, right, .. }, [_]) => step_in(B9, right),
        (&Unary { operand, .. }, []) => step_in(B10, operand),
        // ⟨a, σ⟩ → ⟨a′, σ⟩ gives ⟨X := a, σ⟩ → ⟨X := a′, σ⟩
        (&Assign { value, .. }, []) => step_in(C3, value),
        // ⟨c₁, σ⟩ → ⟨c₁′, σ′⟩ gives ⟨c₁; c₂, σ⟩ → ⟨c₁′; c₂, σ′⟩
        (&Sequence { first, .. }, []) => step_in(C5, first),
        // ⟨b, σ⟩ → ⟨b′, σ⟩ gives ⟨if b then c₁ else c₂, σ⟩ → ⟨if b′ then c₁ else c₂, σ⟩
        (&If { condition, .. }, []) => step_in(C8, condition),
        _ => None,
    }
}

#[inline]
pub(crate) fn axiom(Step { state, locals, .. }: Step, redex: &Phrase, operands: &[Value]) -> Contracted {
    let environment = &locals.environment;
    Ok(match (redex, operands) {
        // ⟨X, σ⟩ → ⟨σ(X), σ⟩
        (&Variable(x), []) => (A1, Next::Value(state.fetch(environment, x)?)),
        // ⟨n + m, σ⟩ → ⟨p, σ⟩ where p = n + m
        (&Binary { operator: Add, at, .. }, [n, m]) => (A2, Next::Value(state.operate(Add, at, n, m)?)),
        // ⟨n - m, σ⟩ → ⟨p, σ⟩ where p = n - m and n ≥ m
        (&Binary { operator: Subtract, at, .. }, [n, m]) => {
            (A3, Next::Value(state.subtract_naturals(at, n, m)?))
        }
        // ⟨n == m, σ⟩ → ⟨tt, σ⟩ if n = m
        (Binary { operator: Equal, .. }, [n, m]) if n == m => (B1, Next::Value(Truth(true))),
        // ⟨n == m, σ⟩ → ⟨ff, σ⟩ if n ≠ m
        (Binary { operator: Equal, .. }, [_, _]) => (B2, Next::Value(Truth(false))),
        // ⟨bv₁ ∧ bv₂, σ⟩ → ⟨bv, σ⟩ where bv is their conjunction
        (Binary { operator: And, .. }, &[Truth(p), Truth(q)]) => (B3, Next::Value(Truth(p && q))),
        // ⟨¬tt, σ⟩ → ⟨ff, σ⟩
        (Unary { .. }, [Truth(true)]) => (B4, Next::Value(Truth(false))),
        // ⟨¬ff, σ⟩ → ⟨tt, σ⟩
        (Unary { .. }, [Truth(false)]) => (B5, Next::Value(Truth(true))),
        // ⟨skip, σ⟩ → σ
        (Skip, []) => (C1, Next::State),
        // ⟨X := n, σ⟩ → σ[X ← n]
        (&Assign { target, .. }, [n]) => {
            state.assign(environment, target, n.clone());
            (C2, Next::State)
        }
        // ⟨if tt then c₁ else c₂, σ⟩ → ⟨c₁, σ⟩
        (&If { at, then, is_loop, .. }, [Truth(true)]) => {
            state.take_first_branch(is_loop, at)?;
            (C6, Next::Phrase(then))
        }
        // ⟨if ff then c₁ else c₂, σ⟩ → ⟨c₂, σ⟩
        (&If { otherwise, .. }, [Truth(false)]) => (C7, Next::Phrase(otherwise)),
        // ⟨while b do c, σ⟩ → ⟨if b then c; while b do c else skip, σ⟩
        (&While { unfolded, .. }, []) => (C9, Next::Phrase(unfolded)),
        // With any other operands, these are no redex.
        (
            Phrase::Value(_)
            | Phrase::Variable(_)
            | Phrase::Unary { .. }
            | Phrase::Binary { .. }
            | Phrase::Skip
            | Phrase::Assign { .. }
            | Phrase::Sequence { .. }
            | Phrase::If { .. }
            | Phrase::While { .. }
            | Phrase::Running
            | Phrase::Oversized(_),
            _,
        ) => no_rule(redex),
        (foreign_phrases!(), _) => no_rule(redex),
    })
}
