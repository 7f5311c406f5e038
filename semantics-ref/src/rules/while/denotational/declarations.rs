//! The equations for declarations, and the meaning of a procedure.

use std::rc::Rc;

use mentre_syntax::tree::Type;

use super::{COPY, Denotations, UPDATE_F, UPDATE_P, UPDATE_U, UPDATE_V};
use crate::denotational::{Procedure, Transformer, Update, World, apply};
use crate::phrase::{Definition, Id, Name, Phrase, Routine};
use crate::resources::memory::Charge;
use crate::rule_set::no_rule;
use crate::state::environment::Environment;
use crate::state::store::Cell;
use crate::value::Location;

impl<'d> Denotations<'d> {
    /// Gives its meaning to a procedure that has been declared by other means.
    pub fn define(self, location: Location, world: &mut World<'d>) {
        if let Cell::Routine(routine, declared_in) = world.state.store[location].clone() {
            world.define(location, procedure(routine.clone(), self.statement(routine.body), declared_in));
        }
    }

    pub(super) fn declaration(self, phrase: &'d Phrase) -> Option<(Update<'d>, Id)> {
        let Phrase::Declare { name, ref definition, rest, .. } = *phrase else { return None };
        let update: Update = match definition {
            Definition::Routine(routine) if routine.is_function => return Some(self.functions(phrase)),
            // update⟦proc p is S⟧ e = e[p ↦ FIX F] where F g = 𝒮⟦S⟧ e[p ↦ g], and without recursion e[p ↦ 𝒮⟦S⟧ e]
            Definition::Routine(routine) => {
                let body = self.statement(routine.body);
                self.arena.alloc(move |e: &mut Environment, world: &mut World<'d>| {
                    world.uses.count(UPDATE_P);
                    let without_itself = (!world.state.sees_itself(routine)).then(|| e.clone());
                    let location = world.take(Cell::Routine(routine.clone(), Environment::default()));
                    e.procedures.bind(name.symbol, location);
                    let declared_in = without_itself.unwrap_or_else(|| e.clone());
                    world.define(location, procedure(routine.clone(), body, declared_in));
                    Ok(())
                })
            }
            // update⟦var x := A⟧(e, sto) = (e[x ↦ l], sto[l ↦ 𝒜⟦A⟧(sto ∘ e)])
            &Definition::Variable { initialiser: Some(value), .. } => {
                let value = self.expression(value);
                self.arena.alloc(move |e: &mut Environment, world: &mut World<'d>| {
                    world.uses.count(UPDATE_V);
                    let value = value(e, world)?;
                    e.names.bind(name.symbol, world.take(Cell::Variable(value)));
                    Ok(())
                })
            }
            // update⟦var x⟧(e, sto) = (e[x ↦ l], sto[l ↦ ⊥])
            Definition::Variable { initialiser: None, .. } => {
                self.arena.alloc(move |e: &mut Environment, world: &mut World<'d>| {
                    world.uses.count(UPDATE_U);
                    e.names.bind(name.symbol, world.take(Cell::Unset(Type::Int)));
                    Ok(())
                })
            }
            Definition::Constant(_) => no_rule(phrase),
        };
        Some((update, rest))
    }

    /// update⟦fun f₁ is S₁; fun f₂ is S₂⟧ e = FIX F where F e′ = e[f₁ ↦ 𝒮⟦S₁⟧ e′][f₂ ↦ 𝒮⟦S₂⟧ e′]
    fn functions(self, mut phrase: &'d Phrase) -> (Update<'d>, Id) {
        let (mut functions, mut after) = (Vec::<(Name, &Rc<Routine>, Transformer)>::new(), Id::RUNNING);
        while let Phrase::Declare { name, definition: Definition::Routine(routine), rest, .. } = phrase
            && routine.is_function
        {
            functions.push((*name, routine, self.statement(routine.body)));
            (phrase, after) = (&self.code[*rest], *rest);
        }
        let functions = &*self.arena.alloc_slice_copy(&functions);
        let update = self.arena.alloc(move |e: &mut Environment, world: &mut World<'d>| {
            world.uses.count(UPDATE_F);
            let first = world.taken.len();
            for &(name, routine, _) in functions {
                e.procedures
                    .bind(name.symbol, world.take(Cell::Routine(routine.clone(), Environment::default())));
            }
            for (index, &(_, routine, body)) in functions.iter().enumerate() {
                world.define(world.taken[first + index], procedure(routine.clone(), body, e.clone()));
            }
            Ok(())
        });
        (update, after)
    }
}

/// For `res`, g l sto = sto′[l ↦ sto′ l′] where sto′ = 𝒮⟦S⟧ e[x ↦ l′] sto[l′ ↦ 0].
#[inline(never)]
fn copy_back(copies: &[(Location, Location)], world: &mut World) {
    for &(parameter, argument) in copies {
        world.uses.count(COPY);
        world.state.store[argument] = world.state.store[parameter].clone();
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
        let copies = world.bind_parameters(&mut inner, &routine, actuals);
        world.state.begin_call(world.state.code.start(routine.body))?;
        apply(body, &inner, world)?;
        copy_back(&copies, world);
        world.state.end_call();
        world.release(taken_before);
        Ok(())
    })
}
