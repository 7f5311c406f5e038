//! Big-step rules for L1. The source has B-Num and B-Add; the others are ours.

use mentre_outcome::Offset;
use mentre_syntax::tree::Operator;

use super::foreign_phrases;
use crate::halt::wrong_kind;
use crate::natural::prover::{Concluded, Prover, as_for, gives};
use crate::phrase::Id;
use crate::phrase::Phrase::{self, Assign, Binary, If, Sequence, Variable, While};
use crate::rule_set::{no_rule, rule_set};
use crate::value::Value;

rule_set! { "l1 natural":
    NUM = "B-Num", VAL = "B-Val", ADD = "B-Add", OP = "B-Op", DEREF = "B-Deref", ASSIGN = "B-Assign", SEQ = "B-Seq",
    IF_TT = "B-If-tt", IF_FF = "B-If-ff", WHILE_TT = "B-While-tt", WHILE_FF = "B-While-ff",
}

#[inline(never)]
pub(crate) fn conclude(p: &mut Prover, id: Id) -> Concluded {
    let phrase = &p.state.code[id];
    match *phrase {
        // ⟨v, s⟩ ⇓ ⟨v, s⟩
        Phrase::Value(ref v) => {
            p.by(if v.is_integer() { NUM } else { VAL });
            gives(v.clone())
        }
        // ⟨e₁, s⟩ ⇓ ⟨n₁, s′⟩ and ⟨e₂, s′⟩ ⇓ ⟨n₂, s″⟩ give ⟨e₁ + e₂, s⟩ ⇓ ⟨add(n₁, n₂), s″⟩
        Binary { operator, at, left, right } => {
            p.by(if operator == Operator::Add { ADD } else { OP });
            let (n1, n2) = (p.value(left)?, p.value(right)?);
            gives(p.state.operate(operator, at, &n1, &n2)?)
        }
        // ⟨!l, s⟩ ⇓ ⟨s(l), s⟩ if l ∈ dom(s)
        Variable(l) => {
            p.by(DEREF);
            gives(p.state.fetch(&p.locals.environment, l)?)
        }
        // ⟨e, s⟩ ⇓ ⟨n, s′⟩ gives ⟨l := e, s⟩ ⇓ ⟨skip, s′[l ↦ n]⟩ if l ∈ dom(s′)
        Assign { target, sign, value } => {
            p.by(ASSIGN);
            let n = p.value(value)?;
            if !n.is_integer() {
                return wrong_kind("an integer", &n, sign);
            }
            p.state.update(p.state.location_of(&p.locals.environment, target)?, n);
            gives(Value::Skip)
        }
        // ⟨e₁, s⟩ ⇓ ⟨skip, s′⟩ and ⟨e₂, s′⟩ ⇓ ⟨v, s″⟩ give ⟨e₁; e₂, s⟩ ⇓ ⟨v, s″⟩
        Sequence { first, at, second } => {
            p.by(SEQ);
            skip_and_then(p, first, at, second)
        }
        // ⟨e, s⟩ ⇓ ⟨true, s′⟩ and ⟨e₁, s′⟩ ⇓ ⟨v, s″⟩ give ⟨if e then e₁ else e₂, s⟩ ⇓ ⟨v, s″⟩, and likewise for false
        If { .. } => p.conditional(phrase, [IF_TT, IF_FF]),
        // ⟨e, s⟩ ⇓ ⟨true, s₁⟩, ⟨e₁, s₁⟩ ⇓ ⟨skip, s₂⟩ and ⟨while e do e₁, s₂⟩ ⇓ ⟨v, s₃⟩ give ⟨while e do e₁, s⟩ ⇓ ⟨v, s₃⟩
        While { at, condition, body, .. } if p.test(condition, at)? => {
            p.by(WHILE_TT);
            p.state.spend_fuel(at)?;
            skip_and_then(p, body, at, id)
        }
        // ⟨e, s⟩ ⇓ ⟨false, s′⟩ gives ⟨while e do e₁, s⟩ ⇓ ⟨skip, s′⟩
        While { .. } => {
            p.by(WHILE_FF);
            gives(Value::Skip)
        }
        foreign_phrases!() | Phrase::Running | Phrase::Oversized(_) => no_rule(phrase),
    }
}

fn skip_and_then(p: &mut Prover, first: Id, at: Offset, second: Id) -> Concluded {
    match p.value(first)? {
        Value::Skip => as_for(second),
        other => wrong_kind("skip", &other, at),
    }
}
