//! Calls, and arguments that fit the passing mode.

use mentre_outcome::{Language, Pass, Scope};
use mentre_syntax::tree::Mark;

use super::Generator;
use super::names::Role;
use super::recursion::SHARED_LEVEL;
use super::signatures::{Parameter, Signature};
use super::sorts::Sort;
use crate::mutable_tree::{Form, Node, assign, sequence, variable};
use crate::vocabulary::Feature;

impl Generator<'_> {
    /// Whether an argument that denotes no location is stuck.
    pub(super) fn needs_locations(&self) -> bool {
        self.pass == Pass::ValueResult || (self.pass == Pass::Reference && self.is(Language::While))
    }

    pub(super) fn level_needs_location(&self, signature: &Signature) -> bool {
        signature.level_mark.is_none() && self.needs_locations()
    }

    fn affordable_routine(&mut self, fits: impl Fn(&Signature) -> bool) -> Option<String> {
        let most = (2 * self.work / self.repeats).max(if self.pass == Pass::Name { 12 } else { 3 });
        let entry = self.pick_visible(|role| matches!(role, Role::Routine { cost } if cost <= most))?;
        self.signature(&entry.name).is_some_and(|signature| fits(&signature)).then(|| {
            self.cost += self.repeats * entry.role.call_cost();
            entry.name
        })
    }

    pub(super) fn without_routines<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let routines = self.in_sight(|role| matches!(role, Role::Routine { .. }));
        let names: Vec<String> = routines.into_iter().map(|entry| entry.name.clone()).collect();
        self.scoped(|generator| {
            names.iter().for_each(|name| generator.bind(name, Role::Hidden));
            write(generator)
        })
    }

    pub(super) fn can_call(&self) -> bool {
        !self.in_sight(|role| matches!(role, Role::Routine { .. })).is_empty()
    }

    pub(super) fn call_any(&mut self, out: &mut Vec<Node>) {
        if let Some(name) = self.affordable_routine(|_| true) {
            self.call(&name, out);
        }
    }

    pub(super) fn call(&mut self, name: &str, out: &mut Vec<Node>) {
        let Some(signature) = self.signature(name) else { return };
        let mut level = signature.recursion.map(|recursion| self.first_level(recursion));
        if signature.recursion.is_some_and(|recursion| !recursion.is_passed) {
            out.extend(level.take().map(|level| assign(SHARED_LEVEL, level)));
        }
        let call = match signature.result {
            Some(ty) if self.is(Language::Small) || self.chance(90) => {
                let result = Form::Apply(name.into()).with(self.arguments(&signature, level));
                if ty == Sort::Int {
                    let waiting = self.weighted(&[(12, 0), (4, 1), (2, 2), (2, 5)]);
                    // The operands call nothing, so that calls do not nest without end.
                    let result =
                        self.without_routines(|generator| generator.behind_operands(waiting, result));
                    self.observe(result)
                } else if matches!(ty, Sort::Array(_)) {
                    self.observe_as(ty, result)
                } else {
                    let then = self.assignment();
                    self.conditional(result, then, None)
                }
            }
            _ => self.call_statement(name, &signature, level),
        };
        // A local of the caller is what tells the scopes apart.
        let (mut locals, mut declarations) = (Vec::new(), Vec::new());
        if self.scope != Scope::Static && self.chance(30) {
            self.scoped(|generator| generator.declare_locals(1..=1, &mut locals, &mut declarations));
        }
        if self.chance(if self.scope == Scope::Static { 10 } else { 40 }) {
            declarations.extend(self.shadowing_routine(name).unwrap_or_default());
        }
        let mut statements = vec![call];
        self.observe_locals(&locals, &mut statements);
        out.push(if declarations.is_empty() {
            sequence(statements)
        } else {
            self.block_of(declarations, statements)
        });
    }

    pub(super) fn application(&mut self, ty: Sort) -> Option<Node> {
        let name = self.affordable_routine(|signature| signature.result == Some(ty))?;
        self.application_of(&name, ty)
    }

    /// Gives nothing unless `name` is a function whose result has this type.
    pub(super) fn application_of(&mut self, name: &str, ty: Sort) -> Option<Node> {
        let signature = self.signature(name).filter(|signature| signature.result == Some(ty))?;
        let level = signature.recursion.map(|recursion| self.first_level(recursion));
        // The routine is hidden meanwhile, so that calls do not nest in their own arguments without end.
        let arguments = self.scoped(|generator| {
            if generator.chance(80) {
                generator.bind(name, Role::Hidden);
            }
            generator.arguments(&signature, level)
        });
        Some(Form::Apply(name.into()).with(arguments))
    }

    pub(super) fn call_form(&self, name: &str) -> Form {
        if self.is(Language::Lw) { Form::Apply(name.into()) } else { Form::Call(name.into()) }
    }

    pub(super) fn call_statement(&mut self, name: &str, signature: &Signature, level: Option<Node>) -> Node {
        let form = self.call_form(name);
        match level {
            Some(level) if self.level_needs_location(signature) => {
                let call = form.with(self.arguments(signature, Some(variable("m"))));
                Form::Block.with([Form::Var("m".into(), Sort::Int.written()).with([level]), call])
            }
            level => form.with(self.arguments(signature, level)),
        }
    }

    pub(super) fn arguments(&mut self, signature: &Signature, level: Option<Node>) -> Vec<Node> {
        let only_globals = self.only_globals || (self.pass == Pass::Text && self.chance(90));
        let outer =
            (std::mem::replace(&mut self.only_globals, only_globals), std::mem::take(&mut self.may_square));
        let mut arguments = Vec::from_iter(level);
        let mut last_location: Option<(Sort, Node)> = None;
        for &Parameter { ty, is_assigned, mark, .. } in &signature.parameters {
            let is_copied = mark.map_or(self.pass == Pass::Value, |mark| mark == Mark::Value);
            let needs_location = mark.map_or(self.needs_locations(), |mark| mark != Mark::Value);
            if self.faults > 0 && !is_copied && self.chance(15) {
                self.faults -= 1;
                arguments.push(self.doubtful_location(ty));
                continue;
            }
            let argument = if needs_location || (is_assigned && !is_copied) || self.chance(20) {
                // The same location twice makes two parameters aliases.
                let alias = last_location
                    .take()
                    .filter(|(last, _)| *last == ty && self.chance(if mark.is_some() { 50 } else { 35 }));
                let location = alias.map_or_else(|| self.location(ty), |(_, location)| location);
                last_location = Some((ty, location.clone()));
                location
            } else if ty == Sort::Int && self.chance(self.wide_phrases) {
                self.wide_expression()
            } else {
                let depth = self.pick(&[0, 1]);
                let is_delayed = matches!(self.pass, Pass::Name | Pass::Text);
                let call = (is_delayed && self.chance(40)).then(|| self.application(ty)).flatten();
                call.unwrap_or_else(|| self.value(ty, depth))
            };
            arguments.push(argument);
        }
        (self.only_globals, self.may_square) = outer;
        arguments
    }

    /// An argument that denotes no location, or in one round does not.
    fn doubtful_location(&mut self, ty: Sort) -> Node {
        let value = self.value(ty, 1);
        if self.is(Language::Small) && self.has(Feature::If) && self.chance(60) {
            return Form::If.with([self.rare_condition(), value, self.location(ty)]);
        }
        value
    }

    /// An expression that denotes a location.
    pub(super) fn location(&mut self, ty: Sort) -> Node {
        if self.is(Language::Small) && self.has(Feature::If) && self.chance(12) {
            return Form::If.with([self.linear_condition(), self.location(ty), self.location(ty)]);
        }
        match ty {
            Sort::Int => variable(&self.target()),
            Sort::Bool => variable(&self.assignable(ty).unwrap_or_else(|| self.extra_truth())),
            Sort::Array(shape) => {
                let array = self.pick_array(true, |it| it == ty);
                variable(array.as_ref().map_or(shape.names()[0], |array| &array.name))
            }
        }
    }
}
