//! Our natural rules for `nat`.

use mentre_syntax::tree::Operator::{Add, And, Equal, Subtract};

use super::foreign_phrases;
use crate::natural::prover::{CONTINUE, Concluded, Prover, gives, in_turn};
use crate::phrase::Id;
use crate::phrase::Phrase::{self, Assign, Binary, If, Sequence, Skip, Unary, Variable, While};
use crate::rule_set::{no_rule, rule_set};

rule_set! { "nat natural":
    CONST = "const", VAR = "var", SUM = "sum", SUB = "sub", EQ = "eq", AND = "and", NOT = "not",
    SKIP = "skip", ASSIGN = "assign", SEQ = "seq", IF_TT = "if-tt", IF_FF = "if-ff", WHILE_TT = "while-tt", WHILE_FF = "while-ff",
}

#[inline(never)]
pub(crate) fn conclude(p: &mut Prover, id: Id) -> Concluded {
    let phrase = &p.state.code[id];
    match *phrase {
        // ⟨n, σ⟩ ⇓ n
        Phrase::Value(ref n) => {
            p.by(CONST);
            gives(n.clone())
        }
        // ⟨X, σ⟩ ⇓ σ(X)
        Variable(x) => {
            p.by(VAR);
            gives(p.state.fetch(&p.locals.environment, x)?)
        }
        // ⟨a₁, σ⟩ ⇓ n and ⟨a₂, σ⟩ ⇓ m give ⟨a₁ - a₂, σ⟩ ⇓ n - m if n ≥ m
        Binary { operator: Subtract, at, left, right } => {
            p.by(SUB);
            let (n, m) = (p.value(left)?, p.value(right)?);
            gives(p.state.subtract_naturals(at, &n, &m)?)
        }
        // ⟨a₁, σ⟩ ⇓ n and ⟨a₂, σ⟩ ⇓ m give ⟨a₁ + a₂, σ⟩ ⇓ n + m, and likewise for == and ∧
        Binary { operator, at, left, right } => {
            p.by(match operator {
                Add => SUM,
                Equal => EQ,
                And => AND,
                _ => unreachable!("`nat` has no other operators"),
            });
            let (n, m) = (p.value(left)?, p.value(right)?);
            gives(p.state.operate(operator, at, &n, &m)?)
        }
        // ⟨b, σ⟩ ⇓ bv gives ⟨¬b, σ⟩ ⇓ ¬bv
        Unary { operator, at, operand } => {
            p.by(NOT);
            let truth = p.value(operand)?;
            gives(p.state.operate_prefix(operator, at, &truth)?)
        }
        // ⟨skip, σ⟩ ⇓ σ
        Skip => {
            p.by(SKIP);
            CONTINUE
        }
        // ⟨a, σ⟩ ⇓ n gives ⟨X := a, σ⟩ ⇓ σ[X ← n]
        Assign { target, value, .. } => {
            p.by(ASSIGN);
            let n = p.value(value)?;
            p.state.assign(&p.locals.environment, target, n);
            CONTINUE
        }
        // ⟨c₁, σ⟩ ⇓ σ′ and ⟨c₂, σ′⟩ ⇓ σ″ give ⟨c₁; c₂, σ⟩ ⇓ σ″
        Sequence { first, second, .. } => {
            p.by(SEQ);
            in_turn(first, second)
        }
        // ⟨b, σ⟩ ⇓ tt and ⟨c₁, σ⟩ ⇓ σ′ give ⟨if b then c₁ else c₂, σ⟩ ⇓ σ′, and likewise for ff
        If { .. } => p.conditional(phrase, [IF_TT, IF_FF]),
        // ⟨b, σ⟩ ⇓ tt, ⟨c, σ⟩ ⇓ σ′ and ⟨while b do c, σ′⟩ ⇓ σ″ give ⟨while b do c, σ⟩ ⇓ σ″
        While { at, condition, body, .. } if p.test(condition, at)? => {
            p.by(WHILE_TT);
            p.state.spend_fuel(at)?;
            in_turn(body, id)
        }
        // ⟨b, σ⟩ ⇓ ff gives ⟨while b do c, σ⟩ ⇓ σ
        While { .. } => {
            p.by(WHILE_FF);
            CONTINUE
        }
        foreign_phrases!() | Phrase::Running | Phrase::Oversized(_) => no_rule(phrase),
    }
}
