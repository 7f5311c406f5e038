//! Our small-step rules for `lw`. `f[x ↦ v]{sts}` is a call under way, and `*` is what a `void` one gives.

use mentre_syntax::tree::Operator;

use super::foreign_phrases;
use crate::phrase::Definition;
use crate::phrase::Phrase::{
    self, Assign, Binary, Block, Call, Declare, Discard, If, Print, Read, Return, Sequence, Skip, Unary,
    Variable, While,
};
use crate::rule_set::{Rule, no_rule, rule_set};
use crate::small_step::step::{Contracted, Next, Premise, Step, step_in};
use crate::state::io::print;
use crate::value::Value::{self, Truth};

rule_set! { "lw small-step":
    ID = "ID", OP = "OP", OP1 = "OP1", OP2 = "OP2", ANDF = "ANDF", ORT = "ORT", PREFIX = "PREFIX", PREFIX1 = "PREFIX1",
    ASSIGN = "ASSIGN", ASSIGN1 = "ASSIGN1", CALL = "CALL", ARG = "ARG", BODY1 = "BODY1", BODY2 = "BODY2",
    RESULT = "RESULT", RESULT1 = "RESULT1", EXP = "EXP", EXP1 = "EXP1", SKIP = "SKIP",
    COMP1 = "COMP1", COMP2 = "COMP2", IF = "IF", IFT = "IFT", IFF = "IFF", WHILE = "WHILE",
    BLOCK1 = "BLOCK1", BLOCK2 = "BLOCK2", VAR = "VAR", INIT = "INIT", INIT1 = "INIT1", FUN = "FUN",
    READ = "READ", WRITE = "WRITE", WRITE1 = "WRITE1",
}

pub(crate) const ON_ENDING: &[(Rule, Rule)] = &[
    // ⟨st, s⟩ → s′ gives ⟨st sts, s⟩ → ⟨sts, s′⟩
    (COMP1, COMP2),
    // ⟨sts, s⟩ → s′ gives ⟨{[D] sts}, s⟩ → s′
    (BLOCK1, BLOCK2),
    // ⟨sts, s⟩ → s′ gives ⟨f[D]{sts}, s⟩ → ⟨*, s′⟩
    (BODY1, BODY2),
];

/// Each of these rules lets one part step, and keeps the rest of the phrase.
#[inline]
pub(crate) fn premise(phrase: &Phrase, operands: &[Value]) -> Option<Premise> {
    match (phrase, operands) {
        (&Binary { left, .. }, []) => step_in(OP1, left),
        (Binary { operator: Operator::And, .. }, [Truth(false)]) => None,
        (Binary { operator: Operator::Or, .. }, [Truth(true)]) => None,
        (&Binary { right, .. }, [_]) => step_in(OP2, right),
        (&Unary { operand, .. }, []) => step_in(PREFIX1, operand),
        (&Assign { value, .. }, []) => step_in(ASSIGN1, value),
        (Call { arguments, .. }, _) => step_in(ARG, *arguments.get(operands.len())?),
        (&Return(value), []) => step_in(RESULT1, value?),
        (&Discard(expression), []) => step_in(EXP1, expression),
        (&Sequence { first, .. }, []) => step_in(COMP1, first),
        (&If { condition, .. }, []) => step_in(IF, condition),
        (&Block(body), []) => step_in(BLOCK1, body),
        (Declare { definition, .. }, []) => step_in(INIT1, definition.expression()?),
        (Print(parts), []) => step_in(WRITE1, parts[0]),
        _ => None,
    }
}

#[inline]
pub(crate) fn axiom(step: Step, redex: &Phrase, operands: &[Value]) -> Contracted {
    let Step { redex: id, state, locals, console, .. } = step;
    let environment = &locals.environment;
    Ok(match (redex, operands) {
        // ⟨x, s⟩ → ⟨s(r(x)), s⟩
        (&Variable(x), []) => (ID, Next::Value(state.fetch(environment, x)?)),
        // ⟨v₁ op v₂, s⟩ → ⟨v, s⟩
        (&Binary { operator, at, .. }, [v1, v2]) => (OP, Next::Value(state.operate(operator, at, v1, v2)?)),
        // ⟨false && e, s⟩ → ⟨false, s⟩
        (Binary { .. }, [Truth(false)]) => (ANDF, Next::Value(Truth(false))),
        // ⟨true || e, s⟩ → ⟨true, s⟩
        (Binary { .. }, [Truth(true)]) => (ORT, Next::Value(Truth(true))),
        // ⟨op v, s⟩ → ⟨v′, s⟩
        (&Unary { operator, at, .. }, [v]) => (PREFIX, Next::Value(state.operate_prefix(operator, at, v)?)),
        // ⟨x = v, s⟩ → ⟨v, s[v/r(x)]⟩
        (&Assign { target, .. }, [v]) => {
            state.assign(environment, target, v.clone());
            (ASSIGN, Next::Value(v.clone()))
        }
        // ⟨f(v), s⟩ → ⟨f[x ↦ v]{sts}, s⟩ where f is T f(T x) {sts}
        (Call { .. }, values) => (CALL, Next::Body(BODY1, locals.call(state, id, values)?)),
        // ⟨f[D]{… result v; …}, s⟩ → ⟨v, s⟩
        (Return(_), value) => (RESULT, Next::Return(value.first().cloned().unwrap_or(Value::Skip))),
        // ⟨v;, s⟩ → s
        (Discard(_), [_]) => (EXP, Next::State),
        // ⟨{}, s⟩ → s
        (Skip, []) => (SKIP, Next::State),
        // ⟨if (true) st₁ else st₂, s⟩ → ⟨st₁, s⟩
        (&If { at, then, is_loop, .. }, [Truth(true)]) => {
            state.take_first_branch(is_loop, at)?;
            (IFT, Next::Phrase(then))
        }
        // ⟨if (false) st₁ else st₂, s⟩ → ⟨st₂, s⟩
        (&If { otherwise, .. }, [Truth(false)]) => (IFF, Next::Phrase(otherwise)),
        // ⟨while (e) st, s⟩ → ⟨if (e) {st while (e) st} else {}, s⟩
        (&While { unfolded, .. }, []) => (WHILE, Next::Phrase(unfolded)),
        // ⟨d sts, s⟩ → ⟨sts, s⟩, and the block gains what d declares
        (Declare { definition, rest, .. }, value) => {
            locals.declare(state, redex, value.first().cloned());
            let rule = match definition {
                Definition::Routine(_) => FUN,
                _ if value.is_empty() => VAR,
                _ => INIT,
            };
            (rule, Next::Phrase(*rest))
        }
        // ⟨?(x), (v i, o, m)⟩ → (i, o, m[v/r(x)])
        (&Read { at, target }, []) => {
            state.read(console, environment, target, at)?;
            (READ, Next::State)
        }
        // ⟨!(v), (i, o, m)⟩ → (i, o v, m)
        (Print(_), [v]) => {
            print(console, &state.decimal(v)?)?;
            (WRITE, Next::State)
        }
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
            | Phrase::Print(_)
            | Phrase::Read { .. }
            | Phrase::Discard(_)
            | Phrase::Block(_)
            | Phrase::Running
            | Phrase::Oversized(_),
            _,
        ) => no_rule(redex),
        (foreign_phrases!(), _) => no_rule(redex),
    })
}
