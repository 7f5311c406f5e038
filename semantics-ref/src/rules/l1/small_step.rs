//! The rules of Sewell's L1. The operators other than `+`, `*` and `>=` are ours.

use mentre_syntax::tree::Operator;

use super::foreign_phrases;
use crate::halt::wrong_kind;
use crate::phrase::Phrase::{self, Assign, Binary, If, Sequence, Variable, While};
use crate::rule_set::{Rule, no_rule, rule_set};
use crate::small_step::step::{Contracted, Next, Premise, Step, step_in};
use crate::value::Value::{self, Skip, Truth};

// `op2-ch` is `op2` with a left operand that is no value yet, which only `OperandOrder::Any` allows.
rule_set! { "l1 small-step":
    OP_PLUS = "op+", OP_MINUS = "op-", OP_TIMES = "op*", OP_DIV = "op-div", OP_MOD = "op-mod",
    OP_GEQ = "op-geq", OP_GT = "op-gt", OP_LEQ = "op-leq", OP_LT = "op-lt", OP_EQ = "op-eq", OP_NEQ = "op-neq",
    OP1 = "op1", OP2 = "op2", OP2_CH = "op2-ch", DEREF = "deref", ASSIGN1 = "assign1", ASSIGN2 = "assign2",
    IF_TT = "if-tt", IF_FF = "if-ff", IF = "if", SEQ1 = "seq1", SEQ2 = "seq2", WHILE = "while",
}

#[inline]
pub(crate) fn premise(phrase: &Phrase, operands: &[Value]) -> Option<Premise> {
    match (phrase, operands) {
        // ⟨e₁, s⟩ → ⟨e₁′, s′⟩ gives ⟨e₁ op e₂, s⟩ → ⟨e₁′ op e₂, s′⟩
        (&Binary { left, .. }, []) => step_in(OP1, left),
        // ⟨e₂, s⟩ → ⟨e₂′, s′⟩ gives ⟨v op e₂, s⟩ → ⟨v op e₂′, s′⟩
        (&Binary { right, .. }, [_]) => step_in(OP2, right),
        // ⟨e, s⟩ → ⟨e′, s′⟩ gives ⟨l := e, s⟩ → ⟨l := e′, s′⟩
        (&Assign { value, .. }, []) => step_in(ASSIGN2, value),
        // ⟨e, s⟩ → ⟨e′, s′⟩ gives ⟨if e then e₁ else e₂, s⟩ → ⟨if e′ then e₁ else e₂, s′⟩
        (&If { condition, .. }, []) => step_in(IF, condition),
        // ⟨e₁, s⟩ → ⟨e₁′, s′⟩ gives ⟨e₁; e₂, s⟩ → ⟨e₁′; e₂, s′⟩
        (&Sequence { first, .. }, []) => step_in(SEQ2, first),
        _ => None,
    }
}

#[inline]
pub(crate) fn axiom(Step { state, locals, .. }: Step, redex: &Phrase, operands: &[Value]) -> Contracted {
    let environment = &locals.environment;
    Ok(match (redex, operands) {
        // ⟨n₁ + n₂, s⟩ → ⟨n, s⟩ where n = add(n₁, n₂), and likewise for each operator
        (&Binary { operator, at, .. }, [n1, n2]) => {
            (operator_rule(operator), Next::Value(state.operate(operator, at, n1, n2)?))
        }
        // ⟨!l, s⟩ → ⟨n, s⟩ if l ∈ dom(s) and s(l) = n
        (&Variable(l), []) => (DEREF, Next::Value(state.fetch(environment, l)?)),
        // ⟨l := n, s⟩ → ⟨skip, s[l ↦ n]⟩ if l ∈ dom(s)
        (&Assign { target, .. }, [n]) if n.is_integer() => {
            state.update(state.location_of(environment, target)?, n.clone());
            (ASSIGN1, Next::Value(Skip))
        }
        // ⟨if true then e₁ else e₂, s⟩ → ⟨e₁, s⟩
        (&If { at, then, is_loop, .. }, [Truth(true)]) => {
            state.take_first_branch(is_loop, at)?;
            (IF_TT, Next::Phrase(then))
        }
        // ⟨if false then e₁ else e₂, s⟩ → ⟨e₂, s⟩
        (&If { otherwise, .. }, [Truth(false)]) => (IF_FF, Next::Phrase(otherwise)),
        // ⟨skip; e₂, s⟩ → ⟨e₂, s⟩
        (&Sequence { second, .. }, [Skip]) => (SEQ1, Next::Phrase(second)),
        // ⟨while e do e₁, s⟩ → ⟨if e then (e₁; while e do e₁) else skip, s⟩
        (&While { unfolded, .. }, []) => (WHILE, Next::Phrase(unfolded)),

        (&Assign { sign, .. }, [v]) => return wrong_kind("an integer", v, sign),
        (&If { at, .. }, [v]) => return wrong_kind("a truth value", v, at),
        (&Sequence { at, .. }, [v]) => return wrong_kind("skip", v, at),
        // With any other operands, these are no redex.
        (
            Phrase::Value(_)
            | Phrase::Variable(_)
            | Phrase::Binary { .. }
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

fn operator_rule(operator: Operator) -> Rule {
    match operator {
        Operator::Add => OP_PLUS,
        Operator::Subtract => OP_MINUS,
        Operator::Multiply => OP_TIMES,
        Operator::Divide => OP_DIV,
        Operator::Remainder => OP_MOD,
        Operator::GreaterOrEqual => OP_GEQ,
        Operator::Greater => OP_GT,
        Operator::LessOrEqual => OP_LEQ,
        Operator::Less => OP_LT,
        Operator::Equal => OP_EQ,
        Operator::NotEqual => OP_NEQ,
        Operator::And | Operator::Or | Operator::Power => unreachable!("`l1` has no {operator:?}"),
    }
}
