//! Our small-step rules for Gordon's SMALL. `F[x ↦ v]{C}` is a call under way, and `x{E}` is the argument of a
//! by-name or by-text parameter that is being evaluated.

use mentre_outcome::Pass;

use super::foreign_phrases;
use crate::halt::wrong_kind;
use crate::phrase::Phrase::{
    self, Assign, Binary, Block, Call, Declare, Goto, If, Input, Labelled, Print, Running, Sequence, Skip,
    Target, Unary, Update, Variable, While,
};
use crate::phrase::{Definition, Id};
use crate::rule_set::{Rule, no_rule, rule_set};
use crate::small_step::step::{Contracted, Next, Premise, Step, step_in};
use crate::state::State;
use crate::state::environment::Environment;
use crate::state::io::print;
use crate::value::Value::{self, Location, Truth};

rule_set! { "small small-step":
    ID = "ID", LOC = "LOC", FORCE = "FORCE", READ = "READ", OP = "OP", OP1 = "OP1", OP2 = "OP2",
    PREFIX = "PREFIX", PREFIX1 = "PREFIX1", CALL = "CALL", ARG = "ARG", BODY1 = "BODY1", BODY2 = "BODY2", RESULT = "RESULT",
    SKIP = "SKIP", ASSIGN = "ASSIGN", ASSIGN1 = "ASSIGN1", PLACE = "PLACE", OUTPUT = "OUTPUT", OUTPUT1 = "OUTPUT1",
    COMP1 = "COMP1", COMP2 = "COMP2", IF = "IF", IFT = "IFT", IFF = "IFF", WHILE = "WHILE", LABEL = "LABEL", GOTO = "GOTO",
    BLOCK1 = "BLOCK1", BLOCK2 = "BLOCK2", DEC1 = "DEC1", CONST = "CONST", VAR = "VAR", PROC = "PROC", FUN = "FUN",
}

pub(crate) const ON_ENDING: &[(Rule, Rule)] = &[
    // ⟨C₁, s⟩ → s′ gives ⟨C₁; C₂, s⟩ → ⟨C₂, s′⟩
    (COMP1, COMP2),
    // ⟨C, s⟩ → s′ gives ⟨begin [D] C end, s⟩ → s′
    (BLOCK1, BLOCK2),
    // ⟨C, s⟩ → s′ gives ⟨F[D]{C}, s⟩ → s′, after value-result parameters are copied back
    (BODY1, BODY2),
];

/// Each of these rules lets one part step, and keeps the rest of the phrase.
#[inline]
pub(crate) fn premise(
    id: Id,
    operands: &[Value],
    state: &State,
    environment: &Environment,
) -> Option<Premise> {
    let denote = |rule, part| Some(Premise { rule, part, wants_location: true });
    match (&state.code[id], operands) {
        (&Binary { left, .. }, []) => step_in(OP1, left),
        (&Binary { right, .. }, [_]) => step_in(OP2, right),
        (&Unary { operand, .. }, []) => step_in(PREFIX1, operand),
        (Call { .. }, []) if state.callee(environment, id).is_err() => None,
        (Call { arguments, .. }, _) => match (state.code.settings.pass, operands.last()) {
            (Pass::Value, _) => step_in(ARG, *arguments.get(operands.len())?),
            (Pass::Reference, _) | (Pass::ValueResult, None | Some(Location(_))) => {
                denote(ARG, *arguments.get(operands.len())?)
            }
            (Pass::ValueResult | Pass::Name | Pass::Text, _) => None,
        },
        (&Assign { target, value, .. }, []) if state.location_of(environment, target).is_ok() => {
            step_in(ASSIGN1, value)
        }
        (&Update { left, .. }, []) => denote(PLACE, left),
        (&Update { value, .. }, [Location(_)]) => step_in(ASSIGN1, value),
        (Print(parts), []) => step_in(OUTPUT1, parts[0]),
        (&Sequence { first, .. }, []) => step_in(COMP1, first),
        (&If { condition, .. }, []) => step_in(IF, condition),
        (&Block(body), []) => step_in(BLOCK1, body),
        (Declare { definition, .. }, []) => step_in(DEC1, definition.expression()?),
        _ => None,
    }
}

#[inline]
pub(crate) fn axiom(step: Step, redex: &Phrase, operands: &[Value]) -> Contracted {
    let Step { redex: id, state, locals, console, wants_location, .. } = step;
    // ⟨I, s⟩ → ⟨I{E}, s⟩ if I is bound to the argument E
    if let Variable(name) | Target(name) = *redex
        && let Some(argument) = locals.force(state, id, name)?
    {
        return Ok((FORCE, Next::Body(BODY1, argument)));
    }
    let environment = &locals.environment;
    Ok(match (redex, operands) {
        // ⟨I, s⟩ → ⟨v, s⟩, or its location where the context takes one
        (&Variable(name), []) => match state.denoted(environment, name, wants_location)? {
            Location(l) => (LOC, Next::Value(Location(l))),
            v => (ID, Next::Value(v)),
        },
        (&Target(name), []) => (LOC, Next::Value(Location(state.location_of(environment, name)?))),
        // ⟨read, (m, v i, o)⟩ → ⟨v, (m, i, o)⟩
        (&Input(at), []) => (READ, Next::Value(state.input(console, None, at)?)),
        // ⟨v₁ op v₂, s⟩ → ⟨v, s⟩
        (&Binary { operator, at, .. }, [v1, v2]) => (OP, Next::Value(state.operate(operator, at, v1, v2)?)),
        // ⟨op v, s⟩ → ⟨v′, s⟩
        (&Unary { operator, at, .. }, [v]) => (PREFIX, Next::Value(state.operate_prefix(operator, at, v)?)),
        (Call { arguments, .. }, [earlier @ .., last])
            if state.code.settings.pass == Pass::ValueResult && !matches!(last, Location(_)) =>
        {
            return state.argument_is_no_variable(arguments[earlier.len()]);
        }
        // ⟨F(e), s⟩ → ⟨F[I ↦ e]{C}, s⟩ where F is proc F(I) = C, and likewise for a function
        (Call { .. }, evaluated) => (CALL, Next::Body(BODY1, locals.call(state, id, evaluated)?)),
        // ⟨F[D]{e}, s⟩ → ⟨e, s⟩
        (Running, [e]) => {
            locals.close(state);
            (RESULT, Next::Value(e.clone()))
        }

        // ⟨skip, s⟩ → s
        (Skip, []) => (SKIP, Next::State),
        // ⟨I := v, s⟩ → s[v/l] if I denotes the location l
        (&Assign { target, .. }, value) => {
            state.update(state.location_of(environment, target)?, value[0].clone());
            (ASSIGN, Next::State)
        }
        // ⟨l := v, s⟩ → s[v/l]
        (Update { .. }, [Location(l), v]) => {
            state.update(*l, v.clone());
            (ASSIGN, Next::State)
        }
        (&Update { target, .. }, [_]) => return state.not_a_variable(target),
        // ⟨output v, (m, i, o)⟩ → (m, i, o v)
        (Print(_), [v]) => {
            print(console, &state.decimal(v)?)?;
            (OUTPUT, Next::State)
        }
        // ⟨if true then C₁ else C₂, s⟩ → ⟨C₁, s⟩, and likewise for an expression
        (&If { at, then, is_loop, .. }, [Truth(true)]) => {
            state.take_first_branch(is_loop, at)?;
            (IFT, Next::Phrase(then))
        }
        // ⟨if false then C₁ else C₂, s⟩ → ⟨C₂, s⟩
        (&If { otherwise, .. }, [Truth(false)]) => (IFF, Next::Phrase(otherwise)),
        (&If { at, .. }, [v]) => return wrong_kind("a truth value", v, at),
        // ⟨while E do C, s⟩ → ⟨if E then (C; while E do C) else skip, s⟩
        (&While { unfolded, .. }, []) => (WHILE, Next::Phrase(unfolded)),
        // ⟨L: C, s⟩ → ⟨C, s⟩
        (&Labelled { body, .. }, []) => (LABEL, Next::Phrase(body)),
        // ⟨… goto L …, s⟩ → ⟨J(C) L, s⟩ where the left side is what has become of the command C that owns L
        (&Goto(label), []) => {
            let landing = state.landing(environment, label)?;
            state.spend_fuel(label.at)?;
            (GOTO, Next::Jump(landing))
        }
        // ⟨D; C, s⟩ → ⟨C, s⟩, and the block gains what D declares
        (Declare { definition, rest, .. }, value) => {
            locals.declare(state, redex, value.first().cloned());
            let rule = match definition {
                Definition::Constant(_) => CONST,
                Definition::Variable { .. } => VAR,
                Definition::Routine(routine) if routine.is_function => FUN,
                Definition::Routine(_) => PROC,
            };
            (rule, Next::Phrase(*rest))
        }
        // With any other operands, these are no redex.
        (
            Phrase::Value(_)
            | Phrase::Variable(_)
            | Phrase::Input(_)
            | Phrase::Unary { .. }
            | Phrase::Binary { .. }
            | Phrase::Skip
            | Phrase::Update { .. }
            | Phrase::Target(_)
            | Phrase::Sequence { .. }
            | Phrase::If { .. }
            | Phrase::While { .. }
            | Phrase::Print(_)
            | Phrase::Block(_)
            | Phrase::Labels { .. }
            | Phrase::Labelled { .. }
            | Phrase::Goto(_)
            | Phrase::Running
            | Phrase::Oversized(_),
            _,
        ) => no_rule(redex),
        (foreign_phrases!(), _) => no_rule(redex),
    })
}
