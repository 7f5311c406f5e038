//! 𝒜 and ℬ equation by equation, for a program that is only an expression.
//!
//! Each equation has those of its operands as premises. The values come from [`super::expressions`].

use mentre_syntax::tree::Operator;

use crate::natural::prover::{Concluded, Prover, gives};
use crate::phrase::{Id, Phrase, Prefix};
use crate::rule_set::rule_set;

rule_set! { "while expression":
    CONST = "const", VAR = "var", OP = "op", MINUS = "minus", NOT = "not", AND = "and", OR = "or",
    BUILT_IN = "built-in", LIST = "list", INDEX = "index",
}

pub(crate) fn conclude(p: &mut Prover, id: Id) -> Concluded {
    let phrase = &p.state.code[id];
    p.by(match phrase {
        Phrase::Value(_) => CONST,
        Phrase::Variable(_) => VAR,
        Phrase::Unary { operator: Prefix::Minus, .. } => MINUS,
        Phrase::Unary { operator: Prefix::Not, .. } => NOT,
        Phrase::Binary { operator: Operator::And, .. } => AND,
        Phrase::Binary { operator: Operator::Or, .. } => OR,
        Phrase::Binary { .. } => OP,
        Phrase::BuiltIn { .. } => BUILT_IN,
        Phrase::Array(_) => LIST,
        Phrase::Element { .. } => INDEX,
        _ => return Err(p.state.callee(&p.locals.environment, id).err().expect("nothing is declared")),
    });
    if let Phrase::Value(_) | Phrase::Variable(_) = phrase {
        return gives(p.state.evaluate(&p.locals.environment, id)?);
    }
    let mut given = Vec::new();
    while let Some(operand) = phrase.operand(given.len()) {
        if let (Phrase::Binary { operator: operator @ (Operator::And | Operator::Or), .. }, [left]) =
            (phrase, &given[..])
            && p.state.as_truth(left) != Some(*operator == Operator::And)
        {
            break;
        }
        given.push(p.value(operand)?);
    }
    gives(p.state.evaluate_operation(&p.locals.environment, &given, phrase)?)
}
