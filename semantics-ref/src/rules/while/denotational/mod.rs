//! The denotational semantics of Nielson's While.
//!
//! [`Denotations::statement`] makes the meaning of a statement, a function, from the meanings of its parts
//! alone and before anything runs. Loops and recursive procedures are fixed points. A function that is
//! undefined because the program is stuck or out of fuel says so with a [`Halt`].
//!
//! A statement also gives a [`Flow`], and g ∘ f passes on any flow of f but the normal one, without applying g. An
//! expression with a call in it means ℰ⟦E⟧, which gives a value and a store, and stands for 𝒜 or ℬ in any equation.
//!
//! The functions call each other on the host's stack, several deep for each call of a procedure. So work that
//! is over before they do is kept out of their frames, with `#[inline(never)]`.

mod declarations;
mod expressions;

use bumpalo::Bump;
use mentre_outcome::{Offset, Status};

use self::expressions::callee_and_actuals;
use super::foreign_phrases;
use crate::denotational::{Approximated, Flow, Meaning, Transformer, World, apply, bottom};
use crate::halt::{Halt, abort, exceeded};
use crate::phrase::{Code, Exit, Id, Phrase};
use crate::resources::memory::with_room;
use crate::rule_set::{Rule, no_rule, rule_set};
use crate::state::environment::Environment;
use crate::value::Value;

rule_set! { "while denotational":
    SKIP = "skip", ASSIGN = "assign", COMPOSE = "compose", COND = "cond", FIX = "fix", BLOCK = "block",
    UPDATE_V = "update-v", UPDATE_P = "update-p", CALL = "call", PRINT = "print", READ = "read", ABORT = "abort",
    STORE = "store", READ_AT = "read-at", UPDATE_U = "update-u", UPDATE_F = "update-f", APPLY = "apply", OP = "op",
    COPY = "copy", RETURN = "return", FIX_FOR = "fix-for", BREAK = "break", CONTINUE = "continue", HALT = "halt",
}

/// F g = cond(ℬ⟦B⟧, 𝒮⟦S⟧ ▷ g, id), and with a step cond(ℬ⟦B⟧, 𝒮⟦S₁⟧ ▷ 𝒮⟦S₂⟧ ▷ g, id)
#[derive(Clone, Copy)]
pub(crate) struct Functional<'d> {
    at: Offset,
    condition: Meaning<'d, bool>,
    body: Transformer<'d>,
    step: Option<Transformer<'d>>,
}

impl<'d> Functional<'d> {
    /// (F g) e sto
    pub fn apply(
        &self,
        g: impl FnOnce(&mut World<'d>) -> Approximated,
        environment: &Environment,
        world: &mut World<'d>,
    ) -> Result<Approximated, Halt> {
        if !(self.condition)(environment, world)? {
            return Ok(Approximated::Defined);
        }
        world.state.spend_fuel(self.at)?;
        let mut left = leaves_loop(apply(self.body, environment, world)?);
        if let (None, Some(step)) = (left, self.step) {
            left = leaves_loop(apply(step, environment, world)?);
        }
        Ok(left.map_or_else(|| g(world), Approximated::Left))
    }
}

/// f ▷ g is g ∘ f, except that g also follows a `continue` of f, and that a `break` of f ends both normally.
///
/// Gives the flow of f ▷ g if that of f keeps g from being applied.
fn leaves_loop(flow: Flow) -> Option<Flow> {
    match flow {
        Flow::Next | Flow::Continue => None,
        Flow::Break => Some(Flow::Next),
        Flow::Return => Some(Flow::Return),
    }
}

/// The functions live in an arena, so dropping them is no recursion.
#[derive(Clone, Copy)]
pub(crate) struct Denotations<'d> {
    pub code: &'d Code,
    pub arena: &'d Bump,
}

impl<'d> Denotations<'d> {
    /// 𝒮⟦S⟧
    pub fn statement(self, id: Id) -> Transformer<'d> {
        with_room(|| match self.code[id] {
            // 𝒮⟦skip⟧ e = id
            Phrase::Skip => self.function(SKIP, |_, _| Ok(Flow::Next)),
            // 𝒮⟦x := A⟧ e sto = sto[e x ↦ 𝒜⟦A⟧(sto ∘ e)]
            Phrase::Assign { target, value, .. } => {
                self.basic(ASSIGN, id, move |e, given, World { state, .. }| {
                    state.operand(e, given, 0, value).map(|value| state.assign(e, target, value))
                })
            }
            // 𝒮⟦x[A₁] := A₂⟧ e sto = sto[(e x)[𝒜⟦A₁⟧(sto ∘ e)] ↦ 𝒜⟦A₂⟧(sto ∘ e)]
            Phrase::AssignElement { array, ref indices, value } => {
                self.basic(STORE, id, move |e, given, world| {
                    world.state.update_element(e, given, array, indices, value)
                })
            }
            // 𝒮⟦S₁; S₂⟧ e = 𝒮⟦S₂⟧ e ∘ 𝒮⟦S₁⟧ e
            Phrase::Sequence { .. } => {
                let (parts, last) = self.spine(id, |phrase| match *phrase {
                    Phrase::Sequence { first, second, .. } => Some((self.statement(first), second)),
                    _ => None,
                });
                self.compose(parts, self.statement(last))
            }
            // 𝒮⟦if B then S₁ else S₂⟧ e = cond(ℬ⟦B⟧ e, 𝒮⟦S₁⟧ e, 𝒮⟦S₂⟧ e)
            Phrase::If { .. } => {
                let (arms, otherwise) = self.spine(id, |phrase| match *phrase {
                    Phrase::If { at, condition, then, otherwise, .. } => {
                        Some(((self.predicate(condition, at, true), self.statement(then)), otherwise))
                    }
                    _ => None,
                });
                self.cond(arms, self.statement(otherwise))
            }
            // 𝒮⟦while B do S⟧ e = FIX F
            Phrase::While { step: None, .. } => self.fix(FIX, self.functional(id)),
            // 𝒮⟦for (; B; S₂) S₁⟧ e = FIX F
            Phrase::While { step: Some(_), .. } => self.fix(FIX_FOR, self.functional(id)),
            // 𝒮⟦repeat S until B⟧ e = 𝒮⟦S⟧ e ▷ FIX F, with the F of `while ¬B do S`
            Phrase::Repeat { body, until, .. } => {
                let (body, condition) =
                    (self.statement(body), self.predicate(until, self.code.start(id), false));
                let again =
                    self.fix(FIX, Functional { at: self.code.start(id), condition, body, step: None });
                self.function(COMPOSE, move |e, world| {
                    leaves_loop(apply(body, e, world)?).map_or_else(|| apply(again, e, world), Ok)
                })
            }
            // 𝒮⟦break⟧ e sto = (break, sto)
            Phrase::Exit(Exit::Break) => self.function(BREAK, |_, _| Ok(Flow::Break)),
            // 𝒮⟦continue⟧ e sto = (continue, sto)
            Phrase::Exit(Exit::Continue) => self.function(CONTINUE, |_, _| Ok(Flow::Continue)),
            // 𝒮⟦halt⟧ e sto = (halt, sto), which every equation passes on
            Phrase::Exit(Exit::Halt) => self.function(HALT, |_, _| Err(Box::new(Status::Done))),
            // 𝒮⟦return A⟧ e sto = (return 𝒜⟦A⟧(sto ∘ e), sto)
            Phrase::Return(value) => {
                let value = value.map(|value| self.expression(value));
                self.function(RETURN, move |e, world| {
                    world.result = value.map_or(Ok(Value::Skip), |value| value(e, world))?;
                    Ok(Flow::Return)
                })
            }
            // 𝒮⟦assert B⟧ e = cond(ℬ⟦B⟧ e, id, ⊥)
            Phrase::Assert { condition, failure } => self.cond(
                self.arena.alloc([(
                    self.predicate(condition, self.code.start(id), false),
                    self.statement(failure),
                )]),
                self.function(SKIP, |_, _| Ok(Flow::Next)),
            ),
            // 𝒮⟦abort⟧ e = ⊥
            Phrase::Abort { at, is_assertion } => self.function(ABORT, move |_, _| abort(at, is_assertion)),
            // 𝒮⟦begin D S end⟧ e sto = 𝒮⟦S⟧ e′ sto′ where update⟦D⟧(e, sto) = (e′, sto′)
            Phrase::Block(inside) => {
                let (updates, body) = self.spine(inside, |phrase| self.declaration(phrase));
                let body = self.statement(body);
                self.function(BLOCK, move |e, world| {
                    let (mut inner, taken_before) = (e.clone(), world.taken.len());
                    updates.iter().try_for_each(|update| update(&mut inner, world))?;
                    apply(body, &inner, world).inspect(|_| world.release(taken_before))
                })
            }
            // 𝒮⟦call p(A)⟧ e sto = (e p) (𝒜⟦A⟧(sto ∘ e)) sto, and by reference (e p) (e y) sto
            Phrase::Call { .. } => {
                let arguments = self.operands(id);
                self.function(CALL, move |e, world| {
                    let (procedure, actuals) = callee_and_actuals(&arguments, e, world)?;
                    procedure(e, actuals, world)?;
                    world.result = Value::Skip;
                    Ok(Flow::Next)
                })
            }
            // 𝒮⟦print A⟧ e = id, and the output gains 𝒜⟦A⟧(sto ∘ e)
            Phrase::Print(ref parts) => {
                self.basic(PRINT, id, move |e, given, World { state, console, .. }| {
                    state.write(*console, &state.line(e, given, parts)?)
                })
            }
            // 𝒮⟦read x⟧ e sto = sto[e x ↦ n], and the input loses its first word n
            Phrase::Read { at, target } => self
                .basic(READ, id, move |e, _, world| world.state.read_integer(world.console, e, target, at)),
            // 𝒮⟦read x[A]⟧ e sto = sto[(e x)[𝒜⟦A⟧(sto ∘ e)] ↦ n], and likewise
            Phrase::ReadElement { at, array, ref indices } => {
                self.basic(READ_AT, id, move |e, given, World { state, console, .. }| {
                    state.read_element(*console, e, array, &state.operands(e, given, indices)?, at)
                })
            }
            Phrase::Oversized(ref oversized) => {
                self.arena.alloc(|_: &Environment, _: &mut World<'d>| exceeded(oversized.limit()))
            }
            // `or` and `par` have no denotation, and the others are parts of the statements above.
            ref other @ (Phrase::Value(_)
            | Phrase::Variable(_)
            | Phrase::Unary { .. }
            | Phrase::Binary { .. }
            | Phrase::BuiltIn { .. }
            | Phrase::Array(_)
            | Phrase::Element { .. }
            | Phrase::Text(_)
            | Phrase::Or { .. }
            | Phrase::Par { .. }
            | Phrase::Round { .. }
            | Phrase::Declare { .. }) => no_rule(other),
            ref other @ (foreign_phrases!() | Phrase::Running | Phrase::NoResult(_)) => no_rule(other),
        })
    }

    pub fn functional(self, looping: Id) -> Functional<'d> {
        let Phrase::While { at, condition, step, body, .. } = self.code[looping] else {
            no_rule(&self.code[looping])
        };
        let step = step.map(|step| self.statement(step));
        Functional { at, condition: self.predicate(condition, at, true), body: self.statement(body), step }
    }

    /// FIX F = ⊔ Fⁿ⊥.
    ///
    /// F applies g last, so where F⊥ applies ⊥ to sto′, Fⁿ⁺¹⊥ sto = Fⁿ⊥ sto′. Each round therefore climbs
    /// the chain by one, until it meets the first approximation that is defined.
    fn fix(self, equation: Rule, functional: Functional<'d>) -> Transformer<'d> {
        self.function(equation, move |e, world| {
            loop {
                match functional.apply(bottom, e, world)? {
                    Approximated::Bottom => {}
                    Approximated::Defined => return Ok(Flow::Next),
                    Approximated::Left(flow) => return Ok(flow),
                }
            }
        })
    }

    /// last ∘ … ∘ parts₂ ∘ parts₁
    fn compose(self, parts: &'d [Transformer<'d>], last: Transformer<'d>) -> Transformer<'d> {
        self.function(COMPOSE, move |e, world| {
            for &part in parts {
                match apply(part, e, world)? {
                    Flow::Next => {}
                    jump => return Ok(jump),
                }
            }
            apply(last, e, world)
        })
    }

    /// cond(p₁, f₁, cond(p₂, f₂, … otherwise))
    fn cond(
        self,
        arms: &'d [(Meaning<'d, bool>, Transformer<'d>)],
        otherwise: Transformer<'d>,
    ) -> Transformer<'d> {
        self.function(COND, move |e, world| {
            for &(predicate, branch) in arms {
                if predicate(e, world)? {
                    return apply(branch, e, world);
                }
            }
            apply(otherwise, e, world)
        })
    }

    /// Takes apart phrases that nest to the right, so that a long one makes no deep recursion when it runs.
    fn spine<T: Copy>(self, mut id: Id, split: impl Fn(&'d Phrase) -> Option<(T, Id)>) -> (&'d [T], Id) {
        let mut parts = Vec::new();
        while let Some((part, rest)) = split(&self.code[id]) {
            parts.push(part);
            id = rest;
        }
        (self.arena.alloc_slice_copy(&parts), id)
    }

    /// A statement that acts once its operands have given their values, and ends normally.
    fn basic(
        self,
        equation: Rule,
        statement: Id,
        act: impl Fn(&Environment, &[Value], &mut World<'d>) -> Result<(), Halt> + Copy + 'd,
    ) -> Transformer<'d> {
        let operands = self.operands(statement);
        if operands.meanings.is_empty() {
            return self.function(equation, move |e, world| act(e, &[], world).and(Ok(Flow::Next)));
        }
        self.function(equation, move |e, world| {
            act(e, &operands.evaluate(e, world)?, world).and(Ok(Flow::Next))
        })
    }

    fn function<T>(
        self,
        equation: Rule,
        function: impl Fn(&Environment, &mut World<'d>) -> Result<T, Halt> + Copy + 'd,
    ) -> Meaning<'d, T> {
        self.arena.alloc(move |e: &Environment, world: &mut World<'d>| {
            world.uses.count(equation);
            function(e, world)
        })
    }
}
