//! The denotational semantics of Nielson's While.
//!
//! [`Denotations::statement`] makes the meaning of a statement, a function, from the meanings of its parts
//! alone and before anything runs. Loops and recursive procedures are fixed points. A function that is
//! undefined because the program is stuck or out of fuel says so with a [`Halt`].
//!
//! The functions call each other on the host's stack, several deep for each call of a procedure. So work that
//! is over before they do is kept out of their frames, with `#[inline(never)]`.

use std::rc::Rc;

use bumpalo::Bump;
use mentre_outcome::Limit;

use super::foreign_phrases;
use crate::denotational::{Approximated, Predicate, Procedure, Transformer, Update, World, apply, bottom};
use crate::halt::{Halt, abort, exceeded};
use crate::phrase::{Code, Definition, Id, Phrase, Routine};
use crate::resources::memory::{Charge, with_room};
use crate::rule_set::{Rule, no_rule, rule_set};
use crate::state::State;
use crate::state::environment::Environment;
use crate::state::io::print;
use crate::state::store::Cell;
use crate::value::Location;

rule_set! { "while denotational":
    SKIP = "skip", ASSIGN = "assign", COMPOSE = "compose", COND = "cond", FIX = "fix", BLOCK = "block",
    UPDATE_V = "update-v", UPDATE_P = "update-p", CALL = "call", PRINT = "print", READ = "read", ABORT = "abort",
}

/// F g = cond(ℬ⟦B⟧, g ∘ 𝒮⟦S⟧, id)
#[derive(Clone, Copy)]
pub(crate) struct Functional<'d> {
    condition: Predicate<'d>,
    body: Transformer<'d>,
}

impl<'d> Functional<'d> {
    /// (F g) e sto
    pub fn apply(
        self,
        g: impl FnOnce(&mut World<'d>) -> Approximated,
        environment: &Environment,
        world: &mut World<'d>,
    ) -> Result<Approximated, Halt> {
        if !(self.condition)(environment, &world.state)? {
            return Ok(Approximated::Defined);
        }
        world.state.spend_fuel()?;
        apply(self.body, environment, world)?;
        Ok(g(world))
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
            Phrase::Skip => self.function(SKIP, |_, _| Ok(())),
            // 𝒮⟦x := A⟧ e sto = sto[e x ↦ 𝒜⟦A⟧(sto ∘ e)]
            Phrase::Assign { target, value, .. } => self.function(ASSIGN, move |e, World { state, .. }| {
                state.evaluate(e, value).map(|value| state.assign(e, target, value))
            }),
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
                    Phrase::If { condition, then, otherwise, .. } => {
                        Some(((self.predicate(condition, true), self.statement(then)), otherwise))
                    }
                    _ => None,
                });
                self.cond(arms, self.statement(otherwise))
            }
            // 𝒮⟦while B do S⟧ e = FIX F
            Phrase::While { condition, body, .. } => self.fix(self.functional(condition, body)),
            // 𝒮⟦repeat S until B⟧ e = FIX F ∘ 𝒮⟦S⟧ e, with the F of `while ¬B do S`
            Phrase::Repeat { body, until, .. } => {
                let body = self.statement(body);
                let again = self.fix(Functional { condition: self.predicate(until, false), body });
                self.compose(self.arena.alloc([body]), again)
            }
            // 𝒮⟦assert B⟧ e = cond(ℬ⟦B⟧ e, id, ⊥)
            Phrase::Assert { condition, failure } => self.cond(
                self.arena.alloc([(self.predicate(condition, false), self.statement(failure))]),
                self.function(SKIP, |_, _| Ok(())),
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
                    apply(body, &inner, world).map(|()| world.release(taken_before))
                })
            }
            // 𝒮⟦call p(A)⟧ e sto = (e p) (𝒜⟦A⟧(sto ∘ e)) sto, and by reference (e p) (e y) sto
            Phrase::Call { ref arguments, .. } => self.function(CALL, move |e, world| {
                let procedure = world.callee(e, id)?;
                procedure(e, world.state.actuals(e, arguments)?, world)
            }),
            Phrase::Print(ref parts) => {
                self.function(PRINT, move |e, world| print(world.console, &world.state.line(e, parts)?))
            }
            Phrase::Read { at, target } => {
                self.function(READ, move |e, world| world.state.read(world.console, e, target, at))
            }
            Phrase::Oversized(_) => {
                self.arena.alloc(|_: &Environment, _: &mut World<'d>| exceeded(Limit::IntegerSize))
            }
            // `or` and `par` have no denotation, and the others are parts of the statements above.
            ref other @ (Phrase::Value(_)
            | Phrase::Variable(_)
            | Phrase::Unary { .. }
            | Phrase::Binary { .. }
            | Phrase::Text(_)
            | Phrase::Or { .. }
            | Phrase::Par { .. }
            | Phrase::Declare { .. }) => no_rule(other),
            ref other @ (foreign_phrases!() | Phrase::Running) => no_rule(other),
        })
    }

    pub fn functional(self, condition: Id, body: Id) -> Functional<'d> {
        Functional { condition: self.predicate(condition, true), body: self.statement(body) }
    }

    /// Gives its meaning to a procedure that has been declared by other means.
    pub fn define(self, location: Location, world: &mut World<'d>) {
        if let Cell::Routine(routine, declared_in) = world.state.store[location].clone() {
            world.define(location, procedure(routine.clone(), self.statement(routine.body), declared_in));
        }
    }

    /// FIX F = ⊔ Fⁿ⊥.
    ///
    /// F applies g last, so where F⊥ applies ⊥ to sto′, Fⁿ⁺¹⊥ sto = Fⁿ⊥ sto′. Each round therefore climbs
    /// the chain by one, until it meets the first approximation that is defined.
    fn fix(self, functional: Functional<'d>) -> Transformer<'d> {
        self.function(FIX, move |e, world| {
            while functional.apply(bottom, e, world)? == Approximated::Bottom {}
            Ok(())
        })
    }

    /// last ∘ … ∘ parts₂ ∘ parts₁
    fn compose(self, parts: &'d [Transformer<'d>], last: Transformer<'d>) -> Transformer<'d> {
        self.function(COMPOSE, move |e, world| {
            parts.iter().try_for_each(|&part| apply(part, e, world))?;
            apply(last, e, world)
        })
    }

    /// cond(p₁, f₁, cond(p₂, f₂, … otherwise))
    fn cond(
        self,
        arms: &'d [(Predicate<'d>, Transformer<'d>)],
        otherwise: Transformer<'d>,
    ) -> Transformer<'d> {
        self.function(COND, move |e, world| {
            for &(predicate, branch) in arms {
                if predicate(e, &world.state)? {
                    return apply(branch, e, world);
                }
            }
            apply(otherwise, e, world)
        })
    }

    /// Whether ℬ⟦B⟧ is `truth`.
    fn predicate(self, condition: Id, truth: bool) -> Predicate<'d> {
        self.arena.alloc(move |e: &Environment, state: &State| Ok(state.holds(e, condition)? == truth))
    }

    fn declaration(self, phrase: &'d Phrase) -> Option<(Update<'d>, Id)> {
        let Phrase::Declare { name, ref definition, rest, .. } = *phrase else { return None };
        let update: Update = match definition {
            // update⟦proc p is S⟧ e = e[p ↦ FIX F] where F g = 𝒮⟦S⟧ e[p ↦ g]
            Definition::Routine(routine) => {
                let body = self.statement(routine.body);
                self.arena.alloc(move |e: &mut Environment, world: &mut World<'d>| {
                    world.uses.count(UPDATE_P);
                    let location = world.take(Cell::Routine(routine.clone(), Environment::default()));
                    e.procedures.bind(name.symbol, location);
                    world.define(location, procedure(routine.clone(), body, e.clone()));
                    Ok(())
                })
            }
            // update⟦var x := A⟧(e, sto) = (e[x ↦ l], sto[l ↦ 𝒜⟦A⟧(sto ∘ e)])
            variable => {
                let value = variable.expression()?;
                self.arena.alloc(move |e: &mut Environment, world: &mut World<'d>| {
                    world.uses.count(UPDATE_V);
                    let location = world.take(Cell::Variable(world.state.evaluate(e, value)?));
                    e.names.bind(name.symbol, location);
                    Ok(())
                })
            }
        };
        Some((update, rest))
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

    fn function(
        self,
        equation: Rule,
        function: impl Fn(&Environment, &mut World<'d>) -> Result<(), Halt> + Copy + 'd,
    ) -> Transformer<'d> {
        self.arena.alloc(move |e: &Environment, world: &mut World<'d>| {
            world.uses.count(equation);
            function(e, world)
        })
    }
}

/// g v sto = 𝒮⟦S⟧ e[x ↦ l] sto[l ↦ v], and by reference g l sto = 𝒮⟦S⟧ e[x ↦ l] sto.
///
/// `declared_in` binds p to the location that this very function is stored at, which makes it solve g = F g.
fn procedure<'d>(routine: Rc<Routine>, body: Transformer<'d>, declared_in: Environment) -> Procedure<'d> {
    const BYTES_PER_CLOSURE: usize = 80;
    let charge = Charge::new(BYTES_PER_CLOSURE);
    Rc::new(move |caller, actuals, world| {
        // Naming the charge moves it into the closure, so that it lasts as long.
        let _charge = &charge;
        let taken_before = world.taken.len();
        let mut inner = declared_in.for_call_from(caller, world.state.code.settings.scope);
        world.bind_parameters(&mut inner, &routine, actuals);
        world.state.begin_call()?;
        apply(body, &inner, world)?;
        world.state.end_call();
        world.release(taken_before);
        Ok(())
    })
}
