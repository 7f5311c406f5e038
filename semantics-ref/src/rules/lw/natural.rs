//! The semantic functions of `lw`, as the rules that define them. The names of the rules are ours.
//!
//! A list of items stops at a `result`, which the source allows only at the end of a function.

use mentre_syntax::tree::Operator;

use super::foreign_phrases;
use crate::halt::Halt;
use crate::natural::prover::{
    Answer, CONTINUE, Concluded, Conclusion, Prover, as_for, gives, in_scope, in_turn,
};
use crate::phrase::Phrase::{
    self, Assign, Binary, Block, Call, Declare, Discard, If, Print, Read, Return, Sequence, Skip, Unary,
    Variable, While,
};
use crate::phrase::{Definition, Id};
use crate::rule_set::{no_rule, rule_set};
use crate::state::io::print;
use crate::value::Value::{self, Truth};

rule_set! { "lw natural":
    CONST = "CONST", ID = "ID", OP = "OP", ANDF = "ANDF", ORT = "ORT", PREFIX = "PREFIX", ASSIGN = "ASSIGN", CALL = "CALL",
    VAR = "VAR", INIT = "INIT", FUN = "FUN", BLOCK = "BLOCK", RESULT = "RESULT", EXP = "EXP", SKIP = "SKIP", COMP = "COMP",
    IFT = "IFT", IFF = "IFF", WHILET = "WHILET", WHILEF = "WHILEF", READ = "READ", WRITE = "WRITE",
}

#[inline(never)]
pub(crate) fn conclude(p: &mut Prover, id: Id) -> Concluded {
    let phrase = &p.state.code[id];
    match *phrase {
        // ⟦n⟧(r, s) = (n, s)
        Phrase::Value(ref v) => {
            p.by(CONST);
            gives(v.clone())
        }
        // ⟦x⟧(r, s) = (s(r(x)), s)
        Variable(x) => {
            p.by(ID);
            gives(p.state.fetch(&p.locals.environment, x)?)
        }
        Binary { operator, at, left, right } => match (operator, p.value(left)?) {
            // ⟦e⟧(r, s) = (ff, s′) gives ⟦e && e′⟧(r, s) = (ff, s′), and likewise for tt and ||
            (Operator::And, Truth(false)) | (Operator::Or, Truth(true)) => {
                p.by(if operator == Operator::And { ANDF } else { ORT });
                gives(Truth(operator == Operator::Or))
            }
            // ⟦e⟧(r, s) = (v, s′) and ⟦e′⟧(r, s′) = (v′, s″) give ⟦e + e′⟧(r, s) = (v + v′, s″)
            (_, v) => {
                p.by(OP);
                let w = p.value(right)?;
                gives(p.state.operate(operator, at, &v, &w)?)
            }
        },
        Unary { operator, at, operand } => {
            p.by(PREFIX);
            let v = p.value(operand)?;
            gives(p.state.operate_prefix(operator, at, &v)?)
        }
        // ⟦e⟧(r, s) = (v, s′) gives ⟦x = e⟧(r, s) = (v, s′[v/r(x)])
        Assign { target, value, .. } => {
            p.by(ASSIGN);
            let v = p.value(value)?;
            p.state.assign(&p.locals.environment, target, v.clone());
            gives(v)
        }
        // ⟦es⟧(r, s) = (lv, s′) gives ⟦f(es)⟧(r, s) = r(f)(lv, s′)
        Call { ref arguments, .. } => {
            p.by(CALL);
            pass_arguments(p, id, arguments).map(Conclusion::InCall)
        }
        // ⟦T x⟧(r, s) = (r[l/x], s[⊥/l]), ⟦T x = e⟧(r, s) = (r[l/x], s′[v/l]), ⟦T f(T x) {sts}⟧(r, s) = (r[F/f], s)
        Declare { ref definition, rest, .. } => {
            p.by(match definition {
                Definition::Routine(_) => FUN,
                Definition::Variable { initialiser: None, .. } => VAR,
                _ => INIT,
            });
            let value = definition.expression().map(|initialiser| p.value(initialiser)).transpose()?;
            p.locals.declare(&mut p.state, phrase, value);
            as_for(rest)
        }
        Block(items) => {
            p.by(BLOCK);
            p.locals.open_block();
            in_scope(items, false)
        }
        // ⟦e⟧(r, s) = (v, s′) gives ⟦result e;⟧(r, s) = (result v, s′)
        Return(value) => {
            p.by(RESULT);
            Ok(value.map_or(Conclusion::Is(Answer::Result(Value::Skip)), Conclusion::ResultOf))
        }
        // ⟦e⟧(r, s) = (v, s′) gives ⟦e;⟧(r, s) = s′
        Discard(expression) => {
            p.by(EXP);
            p.value(expression).and(CONTINUE)
        }
        Skip => {
            p.by(SKIP);
            CONTINUE
        }
        // ⟦st⟧(r, s) = s′ and ⟦sts⟧(r, s′) = s″ give ⟦st sts⟧(r, s) = s″
        Sequence { first, second, .. } => {
            p.by(COMP);
            in_turn(first, second)
        }
        // ⟦e⟧(r, s) = (tt, s′) and ⟦sts⟧(r, s′) = s″ give ⟦if (e) {sts} else {sts′}⟧(r, s) = s″, and likewise for ff
        If { .. } => p.conditional(phrase, [IFT, IFF]),
        // ⟦e⟧(r, s) = (tt, s₁), ⟦sts⟧(r, s₁) = s₂ and ⟦while (e) {sts}⟧(r, s₂) = s₃ give ⟦while (e) {sts}⟧(r, s) = s₃
        While { at, condition, body, .. } if p.test(condition, at)? => {
            p.by(WHILET);
            p.state.spend_fuel(at)?;
            in_turn(body, id)
        }
        // ⟦e⟧(r, s) = (ff, s′) gives ⟦while (e) {sts}⟧(r, s) = s′
        While { .. } => {
            p.by(WHILEF);
            CONTINUE
        }
        // ⟦?(x)⟧(r, (v i, o, m)) = (i, o, m[v/r(x)])
        Read { at, target } => {
            p.by(READ);
            p.state.read(p.console, &p.locals.environment, target, at).and(CONTINUE)
        }
        // ⟦e⟧(r, s) = (v, (i, o, m)) gives ⟦!(e)⟧(r, s) = (i, o v, m)
        Print(ref parts) => {
            p.by(WRITE);
            let v = p.value(parts[0])?;
            print(p.console, &p.state.decimal(&v)?).and(CONTINUE)
        }
        foreign_phrases!() | Phrase::Running | Phrase::Oversized(_) => no_rule(phrase),
    }
}

/// Gives the body, with its scope open.
#[inline(never)]
fn pass_arguments(p: &mut Prover, call: Id, arguments: &[Id]) -> Result<Id, Halt> {
    let values: Vec<Value> = arguments.iter().map(|&argument| p.value(argument)).collect::<Result<_, _>>()?;
    p.locals.call(&mut p.state, call, &values)
}
