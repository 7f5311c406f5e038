//! The semantic equations of Gordon's SMALL. The names are ours.
//!
//! A jump gives the mark Jump with its label, and the command that owns the label goes on there. That differs
//! from the source, which runs the label's command at the `goto` and lets the mark leave the block.

use mentre_outcome::Pass;

use super::foreign_phrases;
use crate::halt::Halt;
use crate::natural::prover::{
    Answer, CONTINUE, Concluded, Conclusion, Prover, as_for, gives, in_scope, in_turn,
};
use crate::phrase::Phrase::{
    self, Assign, Binary, Block, Call, Goto, If, Input, Labelled, Labels, Print, Sequence, Skip, Target,
    Unary, Update, Variable, While,
};
use crate::phrase::{Definition, Id};
use crate::rule_set::{no_rule, rule_set};
use crate::state::io::print;
use crate::value::Value::{self, Location};

rule_set! { "small natural":
    BASIC = "BASIC", ID = "ID", FORCE = "FORCE", READ = "READ", OP = "OP", PREFIX = "PREFIX", CALL = "CALL",
    SKIP = "SKIP", ASSIGN = "ASSIGN", OUTPUT = "OUTPUT", COMP = "COMP", IFT = "IFT", IFF = "IFF",
    WHILET = "WHILET", WHILEF = "WHILEF", LABEL = "LABEL", LABELS = "LABELS", GOTO = "GOTO",
    BLOCK = "BLOCK", NODEC = "NODEC", CONST = "CONST", VAR = "VAR", PROC = "PROC", FUN = "FUN",
}

#[inline(never)]
pub(crate) fn conclude(p: &mut Prover, id: Id, wants_location: bool) -> Concluded {
    let phrase = &p.state.code[id];
    // ℰ(I)σρ = ℰ(E)σ′ρ if σI is the argument E, where σ′ is the caller's by name and σ by text
    if let Variable(name) | Target(name) = *phrase
        && let Some(argument) = p.locals.force(&mut p.state, id, name)?
    {
        p.by(FORCE);
        return in_scope(argument, wants_location);
    }
    match *phrase {
        Phrase::Value(ref v) => {
            p.by(BASIC);
            gives(v.clone())
        }
        // ℰ(I)σρ = σI, and ℛ takes the value out of a location
        Variable(name) => {
            p.by(ID);
            gives(p.state.denoted(&p.locals.environment, name, wants_location)?)
        }
        Target(name) => {
            p.by(ID);
            gives(Location(p.state.location_of(&p.locals.environment, name)?))
        }
        // ℰ(read)σρ = (first(i), ρ[rest(i)/i])
        Input(at) => {
            p.by(READ);
            gives(p.state.input(p.console, None, at)?)
        }
        // ℰ(f(E₁, E₂))σρ = f(ℛ(E₁)σρ, ℛ(E₂)σρ′)
        Binary { operator, at, left, right } => {
            p.by(OP);
            let (v1, v2) = (p.value(left)?, p.value(right)?);
            gives(p.state.operate(operator, at, &v1, &v2)?)
        }
        Unary { operator, at, operand } => {
            p.by(PREFIX);
            let v = p.value(operand)?;
            gives(p.state.operate_prefix(operator, at, &v)?)
        }
        // 𝒞(F(E))σρ = 𝒞(C)σ′ρ′, where the passing mode and the scope rule give σ′ and ρ′; likewise ℰ for a function
        Call { ref arguments, .. } => {
            p.by(CALL);
            let body = pass_arguments(p, id, arguments)?;
            let wants_location = wants_location && p.state.code.settings.pass != Pass::ValueResult;
            in_scope(body, wants_location)
        }

        Skip => {
            p.by(SKIP);
            CONTINUE
        }
        // 𝒞(I := E)σρ = (ρ[ℛ(E)σρ / σI], Continue) if σI ∈ Loc
        Assign { target, value, .. } => {
            p.by(ASSIGN);
            let l = p.state.location_of(&p.locals.environment, target)?;
            let v = p.value(value)?;
            p.state.update(l, v);
            CONTINUE
        }
        Update { target, left, value } => {
            p.by(ASSIGN);
            let Location(l) = p.denoted(left, true)? else { return p.state.not_a_variable(target) };
            let v = p.value(value)?;
            p.state.update(l, v);
            CONTINUE
        }
        // 𝒞(output E)σρ = (ρ[o ℛ(E)σρ / o], Continue)
        Print(ref parts) => {
            p.by(OUTPUT);
            let v = p.value(parts[0])?;
            print(p.console, &p.state.decimal(&v)?).and(CONTINUE)
        }
        // 𝒞(C₁; C₂)σρ = 𝒞(C₁)σρ if that jumps, and otherwise 𝒞(C₂)σρ′
        Sequence { first, second, .. } => {
            p.by(COMP);
            in_turn(first, second)
        }
        // 𝒞(if E then C₁ else C₂)σρ = 𝒞(C₁)σρ′ or 𝒞(C₂)σρ′, as ℛ(E)σρ is true or false; likewise ℰ
        If { .. } => p.conditional(phrase, [IFT, IFF]),
        // 𝒞(while E do C)σρ = 𝒞(C)σρ′ if that jumps, and otherwise 𝒞(while E do C)σρ″
        While { at, condition, body, .. } if p.test(condition, at)? => {
            p.by(WHILET);
            p.state.spend_fuel(at)?;
            in_turn(body, id)
        }
        While { .. } => {
            p.by(WHILEF);
            CONTINUE
        }
        Labelled { body, .. } => {
            p.by(LABEL);
            as_for(body)
        }
        // 𝒞(goto L)σρ = (ρ, Jump σL)
        Goto(label) => {
            p.by(GOTO);
            let landing = p.state.landing(&p.locals.environment, label)?;
            p.state.spend_fuel(label.at)?;
            Ok(Conclusion::Is(Answer::Jump(landing)))
        }
        // 𝒞(C) in σ[J(C)], and then the command of each of its labels that is jumped to
        Labels { ref labels, body } => {
            p.by(LABELS);
            p.locals.open_labels(&mut p.state, labels);
            let mut answer = p.prove(body, false)?;
            while let Answer::Jump(landing) = answer
                && landing.scopes as usize == p.locals.scopes.len()
            {
                answer = p.prove(landing.command, false)?;
            }
            p.locals.close(&mut p.state);
            Ok(Conclusion::Is(answer))
        }
        // 𝒞(begin D; C end)σρ = 𝒞(C)σ′ρ′ where 𝒟(D)σρ = (σ′, ρ′)
        Block(inside) => {
            p.by(BLOCK);
            p.locals.open_block();
            let body = p.declarations(inside, NODEC, declaration)?;
            in_scope(body, false)
        }
        // The rules for blocks deal with these.
        Phrase::Declare { .. } => unreachable!("it has no judgement of its own"),
        foreign_phrases!() | Phrase::Running | Phrase::Oversized(_) => no_rule(phrase),
    }
}

/// 𝒟(const I = E), 𝒟(var I = E), 𝒟(proc F(I) = C) and 𝒟(fun F(I) = E)
fn declaration(p: &mut Prover, definition: &Definition) -> Result<Option<Value>, Halt> {
    p.by(match definition {
        Definition::Constant(_) => CONST,
        Definition::Variable { .. } => VAR,
        Definition::Routine(routine) if routine.is_function => FUN,
        Definition::Routine(_) => PROC,
    });
    definition.expression().map(|value| p.value(value)).transpose()
}

/// Gives the body, with its scope open.
fn pass_arguments(p: &mut Prover, call: Id, arguments: &[Id]) -> Result<Id, Halt> {
    p.state.callee(&p.locals.environment, call)?;
    let mut evaluated = Vec::new();
    for &argument in arguments {
        evaluated.push(match p.state.code.settings.pass {
            Pass::Name | Pass::Text => break,
            Pass::Value => p.value(argument)?,
            Pass::Reference => p.denoted(argument, true)?,
            Pass::ValueResult => match p.denoted(argument, true)? {
                Location(l) => Location(l),
                _ => return p.state.argument_is_no_variable(argument),
            },
        });
    }
    p.locals.call(&mut p.state, call, &evaluated)
}
