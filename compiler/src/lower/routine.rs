//! Procedures and functions: their declarations, their parameters and their bodies.

use mentre_outcome::{Cause, Pass, Scope, Settings};
use mentre_syntax::tree::{Declaration, Definition, Mark, Name, Routine};
use mentre_vm::{Function, Instruction, Tag};

use super::{Context, Lowering, Role};
use crate::scope::{Entity, Key, Slot};
use crate::usage::passing_mode;

impl Lowering<'_> {
    /// In `while`, the functions of a run are all declared before any is compiled, so that they see each other.
    pub(super) fn declarations(&mut self, declarations: &[Declaration]) {
        let are_mutual = |one: &Declaration, next: &Declaration| {
            self.traits.calls_any_routine
                && matches!(
                    (one.definition, next.definition),
                    (Definition::Function(_), Definition::Function(_))
                )
        };
        for run in declarations.chunk_by(are_mutual).collect::<Vec<_>>() {
            if let [single] = run {
                self.declaration(single);
                continue;
            }
            let routines = run.iter().filter_map(|declaration| {
                let Definition::Function(routine) = declaration.definition else { return None };
                let number = self.new_function_number();
                self.declare_routine(declaration.name, routine, Tag::Function, number);
                Some((declaration.name, routine, number))
            });
            for (name, routine, number) in routines.collect::<Vec<_>>() {
                self.define_routine(name, routine, Tag::Function, number);
            }
        }
    }

    /// `keyword` is the tag that its declaration suggests.
    pub(super) fn routine(&mut self, name: Name, routine: &Routine, keyword: Tag) {
        let number = self.new_function_number();
        let Settings { dialect, scope, .. } = self.settings;
        if dialect.no_recursion && keyword == Tag::Procedure && *scope != Scope::Dynamic {
            self.define_routine(name, routine, keyword, number);
            self.declare_routine(name, routine, keyword, number);
        } else {
            self.declare_routine(name, routine, keyword, number);
            self.define_routine(name, routine, keyword, number);
        }
    }

    /// In `while` all routines of a name are functions if any of them gives a result, so that one call fits all.
    pub(super) fn routine_tag(&self, name: Name, otherwise: Tag) -> Tag {
        match self.usage.of_name(Key::routine(name.symbol, self.traits)).gives_result {
            _ if !self.traits.calls_any_routine => otherwise,
            true => Tag::Function,
            false => Tag::Procedure,
        }
    }

    /// The program's own variables are globals, so a routine declared there needs a link only as a closure.
    fn has_link(&self, name: Name) -> bool {
        self.depth() > 0 || self.needs.looked_up.contains(&Key::routine(name.symbol, self.traits))
    }

    fn declare_routine(&mut self, name: Name, routine: &Routine, keyword: Tag, function: u32) {
        let (key, tag) = (Key::routine(name.symbol, self.traits), self.routine_tag(name, keyword));
        let (parameters, has_link) = (routine.parameters.len(), self.has_link(name));
        self.declare(key, Entity::Routine { function, tag, parameters, has_link }, name.at);
        let modes: Vec<Pass> = routine.parameters.iter().map(|it| passing_mode(it, self.settings)).collect();
        for (position, &mode) in modes.iter().enumerate() {
            if let Some(&cell) = self.mode_cells.get(&(key, position)) {
                self.rebind(cell, name.at, |this| {
                    this.emit(Instruction::Truth(mode == Pass::Value), name.at)
                });
            }
        }
        self.passing_modes.insert(function, modes);
    }

    fn define_routine(&mut self, name: Name, routine: &Routine, keyword: Tag, function: u32) {
        let (parameters, has_link) = (routine.parameters.len(), self.has_link(name));
        let has_result = self.routine_tag(name, keyword) == Tag::Function;
        let header = if has_link {
            self.linked_header(name.text.into(), parameters, has_result)
        } else {
            Function {
                name: name.text.into(),
                parameters: parameters as u32,
                has_result,
                ..Function::default()
            }
        };
        self.function(function, header, Role::Routine, |this| {
            let end = routine.body.span.end;
            this.block(end, |this| this.routine_body(routine, has_link.into(), has_result));
            if has_result && this.traits.is_typed {
                // The checks have shown that no path comes here.
                this.fail(Cause::Abort, end);
            } else {
                this.emit(Instruction::Return, end);
            }
        });
    }

    fn routine_body(&mut self, routine: &Routine, first_slot: u32, has_result: bool) {
        let mut copies = Vec::new();
        for (parameter, slot) in routine.parameters.iter().zip(first_slot..) {
            let (argument, at) = (Slot { depth: self.depth(), index: slot }, parameter.name.at);
            let variable = |slot| Entity::Variable { slot, constant: None, tracked: None, ty: parameter.ty };
            let entity = match passing_mode(parameter, self.settings) {
                _ if parameter.mark == Some(Mark::Result) => {
                    let own = self.new_local();
                    self.store(own, at, |this| this.emit(Instruction::Integer(0), at));
                    self.innermost_block().copied_back.push((argument, own));
                    variable(own)
                }
                Pass::Reference => Entity::Reference(argument),
                Pass::Name | Pass::Text => Entity::Thunk(argument),
                // A function cannot assign, so it would only copy back what it was given.
                Pass::ValueResult if !has_result => {
                    let copy = self.new_local();
                    self.load(argument, at);
                    self.emit(Instruction::Fetch, at);
                    self.emit(Instruction::Store(copy.index), at);
                    copies.push((argument, copy));
                    variable(copy)
                }
                Pass::Value | Pass::ValueResult => variable(argument),
            };
            self.declare_variable(parameter.name, entity, at);
        }
        let is_expression = has_result && self.traits.has_denotations;
        self.labelled_scope(
            &routine.body,
            if is_expression { self.function_result() } else { Context::Effect },
        );
        let end = routine.body.span.end;
        if has_result && self.traits.calls_any_routine {
            self.emit(Instruction::Nothing, end);
        }
        for (argument, copy) in copies {
            self.load(argument, end);
            self.load(copy, end);
            self.emit(Instruction::StoreAt, end);
        }
    }

    /// Tells what a function's body gives. Where parameters are copies, a location would die with the call.
    pub(super) fn function_result(&self) -> Context {
        match self.settings.pass {
            Pass::Reference | Pass::Name | Pass::Text if self.traits.has_denotations => Context::Denotation,
            Pass::Value | Pass::ValueResult | Pass::Reference | Pass::Name | Pass::Text => Context::Value,
        }
    }
}
