//! Procedures and functions: their declarations, their recursion and their calls.

use mentre_outcome::{Language, Pass, Scope};
use mentre_syntax::tree::Operator::{Add, And, Greater, LessOrEqual, Multiply, Or, Subtract};
use mentre_syntax::tree::Type;

use super::Generator;
use super::names::{Frame, Role};
use super::ranges::Range;
use crate::draft::{Form, Heading, Node, assign, binary, numeral, sequence, variable};
use crate::vocabulary::Feature;

const PROCEDURES: &[&str] = &["p", "q", "r"];
const FUNCTIONS: &[&str] = &["f", "g", "h"];
/// Counts the levels of a recursion, as a parameter or as a global.
const LEVEL: &str = "n";
const SHARED_LEVEL: &str = "d";

/// A name keeps its signature throughout a program, so a call fits whichever declaration it finds.
#[derive(Clone, Debug)]
pub(super) struct Signature {
    parameters: Vec<Parameter>,
    result: Option<Type>,
    recursion: Option<Recursion>,
}

#[derive(Clone, Debug)]
struct Parameter {
    name: String,
    ty: Type,
    is_assigned: bool,
}

#[derive(Clone, Copy, Debug)]
struct Recursion {
    levels: i128,
    calls: u32,
    /// Whether the level is a first parameter, before those of the signature.
    is_passed: bool,
}

impl Generator<'_> {
    pub(super) fn can_declare_routines(&self) -> bool {
        (self.has(Feature::Procedure) || self.has(Feature::Function))
            && (self.has(Feature::Block) || self.is(Language::Lw))
    }

    fn needs_locations(&self) -> bool {
        self.pass == Pass::ValueResult || (self.pass == Pass::Reference && self.is(Language::While))
    }

    /// A block that declares routines and calls them, mostly from a loop.
    pub(super) fn block_with_routines(&mut self, out: &mut Vec<Node>) {
        let write = |generator: &mut Self, out: &mut Vec<Node>| {
            out.push(generator.scoped(Self::routines_and_calls));
        };
        if !self.has(Feature::Goto) || self.chance(70) {
            write(self, out);
        } else if self.chance(50) {
            self.jump_over(out, write);
        } else {
            // Jumps out of calls, again and again.
            self.counted_loop(out, |generator| {
                let mut body = Vec::new();
                generator.jump_over(&mut body, write);
                body
            });
        }
    }

    fn routines_and_calls(&mut self) -> Node {
        let (mut variables, mut routines, mut declarations) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..self.weighted(&[(if self.scope == Scope::Static { 5 } else { 2 }, 1), (4, 2), (1, 3)]) {
            self.declare_locals(0..=1, &mut variables, &mut declarations);
            // A function that comes first can be called in the by-name arguments of the others.
            let functions = if self.pass == Pass::Name && routines.is_empty() { 85 } else { 50 };
            let is_function =
                self.has(Feature::Function) && (!self.has(Feature::Procedure) || self.chance(functions));
            let name = self.pick(if is_function { FUNCTIONS } else { PROCEDURES });
            if !routines.contains(&name) {
                declarations.push(self.routine(name, is_function));
                routines.push(name);
            }
        }
        if self.scope != Scope::Static || self.chance(30) {
            self.declare_locals(0..=1, &mut variables, &mut declarations);
        }
        let calls = |generator: &mut Self| {
            let mut statements = Vec::new();
            for (index, name) in routines.iter().enumerate() {
                generator.some_statements(0..=1, &mut statements);
                if index + 1 == routines.len() || generator.chance(60) {
                    generator.call(name, &mut statements);
                }
            }
            statements
        };
        let dearest = self.in_sight(|_| true).into_iter().map(|binding| call_cost(binding.role)).max();
        let (mut statements, work) = (Vec::new(), self.work);
        if self.chance(75) {
            self.work = work / dearest.unwrap_or(1).max(1);
            self.counted_loop(&mut statements, |generator| {
                generator.work = work;
                calls(generator)
            });
        } else {
            statements = calls(self);
        }
        self.observe_locals(&variables, &mut statements);
        self.block_of(declarations, statements)
    }

    fn signature(&self, name: &str) -> Option<Signature> {
        self.signatures.iter().find(|(known, _)| *known == name).map(|(_, signature)| signature.clone())
    }

    fn new_signature(&mut self, name: &'static str, is_function: bool) -> Signature {
        let count = self.weighted(&[(4, 0), (8, 1), (6, 2), (2, 3), (1, 9)]);
        let mut parameters: Vec<Parameter> = Vec::new();
        for index in 0..if self.has(Feature::Parameter) { count } else { 0 } {
            let taken: Vec<String> = parameters.iter().map(|it| it.name.clone()).collect();
            // A by-text argument that mentions its own parameter never ends.
            let is_unique = self.chance(if self.pass == Pass::Text { 95 } else { 20 });
            let common = self.new_variable(&taken).filter(|_| !is_unique);
            let (name, ty) = common.unwrap_or_else(|| (format!("{name}{}", index + 1), Type::Int));
            parameters.push(Parameter { name, ty, is_assigned: self.chance(50) });
        }
        let result = is_function
            .then(|| if self.has_truth_variables() && self.chance(15) { Type::Bool } else { Type::Int });
        let is_expression = is_function && self.is(Language::Small);
        let can_pass = self.has(Feature::Parameter)
            && self.pass != Pass::Text
            && !(is_expression && self.needs_locations());
        let can_recur = (can_pass || !is_function) && self.has(Feature::If) && self.has(Subtract);
        let recursion = (can_recur && self.can_compare(Greater) && self.chance(45)).then(|| {
            let calls = self.pick(&[1, 1, 2]);
            let affordable =
                if calls == 2 || self.pass == Pass::Name { self.work.ilog2().into() } else { self.work };
            let most = affordable.min(self.pick(&[4, 12, 70, 2000])).max(2);
            let is_passed = can_pass && (is_function || self.chance(75));
            Recursion { levels: self.rng.u64(most / 2..=most).into(), calls, is_passed }
        });
        let signature = Signature { parameters, result, recursion };
        self.signatures.push((name, signature.clone()));
        signature
    }

    fn routine(&mut self, name: &'static str, is_function: bool) -> Node {
        let signature = self.signature(name).unwrap_or_else(|| self.new_signature(name, is_function));
        let mut parameters: Vec<_> = signature.parameters.iter().map(|it| (it.name.clone(), it.ty)).collect();
        if signature.recursion.is_some_and(|recursion| recursion.is_passed) {
            parameters.insert(0, (LEVEL.into(), Type::Int));
        }
        let activations = signature
            .recursion
            .map_or(1, |it| if it.calls == 2 { 1 << it.levels } else { it.levels as u64 + 1 });
        let outer = (self.repeats, self.cost, self.work);
        (self.repeats, self.cost, self.work) = (activations, activations, (self.work / 6).max(activations));

        self.bind(name, Role::Unfinished);
        let returns = self.is(Language::Lw).then_some(signature.result);
        let body = self.in_frame(Frame { returns, is_routine: true, ..Frame::default() }, |generator| {
            for Parameter { name, ty, is_assigned } in &signature.parameters {
                generator.bind(name, if *is_assigned { Role::Variable(*ty) } else { Role::ReadOnly(*ty) });
            }
            match signature.recursion {
                Some(recursion) => {
                    let mut statements = Vec::from_iter(generator.effect_before_base_case(&signature));
                    statements.extend(generator.recursive_body(name, &signature, recursion));
                    statements
                }
                None => generator.plain_body(&signature),
            }
        });
        // Each use of a by-name parameter spends fuel too.
        let cost = self.cost * if matches!(self.pass, Pass::Name | Pass::Text) { 3 } else { 1 };
        self.bind(name, Role::Routine { cost });
        (self.repeats, self.cost, self.work) = outer;
        Form::Routine(Heading { name: name.into(), parameters, result: signature.result }).with([body])
    }

    fn plain_body(&mut self, signature: &Signature) -> Vec<Node> {
        let mut statements = Vec::new();
        let Some(ty) = signature.result else {
            statements = self.body(3);
            self.further_calls(&mut statements);
            if self.chance(60) {
                let place = self.index(statements.len() + 1);
                statements.splice(place..place, self.early_exit());
            }
            return statements;
        };
        if self.is(Language::Small) {
            let depth = self.depth().max(1);
            return vec![if self.chance(20) { self.location(ty) } else { self.value(ty, depth) }];
        }
        self.some_statements(0..=3, &mut statements);
        self.further_calls(&mut statements);
        statements.push(Form::Return.with([self.value(ty, 2)]));
        statements
    }

    /// Only a chain of calls tells scopes apart, and only nested routines follow links.
    fn further_calls(&mut self, out: &mut Vec<Node>) {
        if self.room > -3 && self.chance(20) {
            self.room -= 1;
            self.block_with_routines(out);
        } else if self.chance(50) {
            self.call_any(out);
        }
    }

    /// Another declaration of a routine that the callee may call. Its body calls nothing, so no cycle arises.
    fn rival_of(&mut self, callee: &str) -> Option<Node> {
        let visible = self.in_sight(|role| matches!(role, Role::Routine { .. }));
        let names: Vec<String> = visible.into_iter().map(|binding| binding.name.clone()).collect();
        let others = PROCEDURES.iter().chain(FUNCTIONS).copied();
        let others: Vec<_> =
            others.filter(|&name| name != callee && names.iter().any(|it| it == name)).collect();
        let name = self.pick_any(&others).filter(|_| self.room > -3)?;
        Some(self.scoped(|generator| {
            names.iter().for_each(|name| generator.bind(name, Role::Unfinished));
            generator.routine(name, FUNCTIONS.contains(&name))
        }))
    }

    /// It must happen once, whether or not the base case was tried at the call.
    fn effect_before_base_case(&mut self, signature: &Signature) -> Option<Node> {
        if (signature.result.is_some() && self.is(Language::Small)) || self.chance(65) {
            return None;
        }
        let parameter = signature.parameters.iter().find(|it| it.is_assigned && it.ty == Type::Int);
        let target = parameter.map_or_else(|| self.target(), |it| it.name.clone());
        Some(assign(&target, self.plus(variable(&target), 1)))
    }

    fn recursive_body(&mut self, name: &str, signature: &Signature, recursion: Recursion) -> Vec<Node> {
        let level = if recursion.is_passed { LEVEL.into() } else { self.extra_global(SHARED_LEVEL) };
        self.bind(&level, Role::Within(Range::between(0, recursion.levels)));
        let is_base_first = self.chance(60) && self.can_compare(LessOrEqual);
        let threshold = numeral(self.pick(&[0, 0, 1]));
        let test =
            self.compare(variable(&level), if is_base_first { LessOrEqual } else { Greater }, threshold);
        let (base, step) = match signature.result {
            Some(ty) => self.function_cases(name, signature, recursion, ty),
            None => self.procedure_cases(name, signature, recursion),
        };
        if self.is(Language::Lw) && is_base_first && self.chance(60) {
            let exit = signature.result.is_none().then(|| Form::Return.leaf());
            let base = sequence(base.into_iter().chain(exit).collect());
            return [self.conditional(test, base, None)].into_iter().chain(step).collect();
        }
        let (base, step) = ((!base.is_empty()).then(|| sequence(base)), sequence(step));
        vec![if is_base_first {
            Form::If.with([test, base.unwrap_or_else(|| self.nothing()), step])
        } else {
            self.conditional(test, step, base)
        }]
    }

    fn function_cases(
        &mut self,
        name: &str,
        signature: &Signature,
        recursion: Recursion,
        ty: Type,
    ) -> (Vec<Node>, Vec<Node>) {
        let inner = |generator: &mut Self, down| {
            let level = binary(variable(LEVEL), Subtract, numeral(down));
            Form::Apply(name.into()).with(generator.arguments(signature, Some(level)))
        };
        let first = inner(self, 1);
        let combined = match (ty, self.rng.u32(..6)) {
            (Type::Bool, _) | (_, 0) if recursion.calls == 1 => first,
            (Type::Bool, _) => binary(first, self.pick(&[And, Or]), inner(self, 2)),
            _ if recursion.calls == 2 => binary(first, self.additive(), inner(self, 2)),
            // Outgrows the word on the way back up.
            (_, 1 | 2) if self.has(Multiply) => {
                let factor =
                    if self.chance(50) { variable(LEVEL) } else { numeral(self.pick(&[3, 1000, 1_000_003])) };
                binary(binary(factor, Multiply, first), Add, self.operand())
            }
            (_, 3) => binary(first, self.additive(), self.integer(1)),
            _ => binary(self.integer(1), self.additive(), first),
        };
        let depth = self.pick(&[0, 0, 1]);
        let base = self.value(ty, depth);
        if self.is(Language::Small) {
            return (vec![base], vec![combined]);
        }
        let mut step = Vec::new();
        self.some_statements(0..=2, &mut step);
        step.push(Form::Return.with([combined]));
        (vec![Form::Return.with([base])], step)
    }

    fn procedure_cases(
        &mut self,
        name: &str,
        signature: &Signature,
        recursion: Recursion,
    ) -> (Vec<Node>, Vec<Node>) {
        let (mut base, mut step) = (Vec::new(), Vec::new());
        self.some_statements(0..=1, &mut base);
        if self.chance(60) {
            base.extend(self.early_exit());
        }
        let has_locals = self.has(Feature::Block) && self.chance(35);
        let (mut locals, mut declarations) = (Vec::new(), Vec::new());
        self.declare_locals(0..=2 * u32::from(has_locals), &mut locals, &mut declarations);
        self.some_statements(0..=2, &mut step);
        let shared = |operator| assign(SHARED_LEVEL, binary(variable(SHARED_LEVEL), operator, numeral(1)));
        step.extend((!recursion.is_passed).then(|| shared(Subtract)));
        for down in 1..=recursion.calls {
            let level = recursion.is_passed.then(|| binary(variable(LEVEL), Subtract, numeral(down)));
            step.push(self.call_statement(name, signature, level));
        }
        step.extend((!recursion.is_passed).then(|| shared(Add)));
        self.some_statements(0..=2, &mut step);
        self.observe_locals(&locals, &mut step);
        (base, if declarations.is_empty() { step } else { vec![self.block_of(declarations, step)] })
    }

    fn affordable_routine(&mut self, fits: impl Fn(&Signature) -> bool) -> Option<String> {
        let most = (2 * self.work / self.repeats).max(if self.pass == Pass::Name { 12 } else { 3 });
        let binding = self.pick_binding(|role| matches!(role, Role::Routine { cost } if cost <= most))?;
        self.signature(&binding.name).is_some_and(|signature| fits(&signature)).then(|| {
            self.cost += self.repeats * call_cost(binding.role);
            binding.name
        })
    }

    pub(super) fn call_any(&mut self, out: &mut Vec<Node>) {
        if let Some(name) = self.affordable_routine(|_| true) {
            self.call(&name, out);
        }
    }

    fn call(&mut self, name: &str, out: &mut Vec<Node>) {
        let Some(signature) = self.signature(name) else { return };
        let mut level = signature.recursion.map(|recursion| self.first_level(recursion));
        if signature.recursion.is_some_and(|recursion| !recursion.is_passed) {
            out.extend(level.take().map(|level| assign(SHARED_LEVEL, level)));
        }
        let call = match signature.result {
            Some(ty) if !self.is(Language::Lw) || self.chance(90) => {
                let result = Form::Apply(name.into()).with(self.arguments(&signature, level));
                if ty == Type::Int {
                    self.observe(result)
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
            declarations.extend(self.rival_of(name));
        }
        let mut statements = vec![call];
        self.observe_locals(&locals, &mut statements);
        out.push(if declarations.is_empty() {
            sequence(statements)
        } else {
            self.block_of(declarations, statements)
        });
    }

    pub(super) fn application(&mut self, ty: Type) -> Option<Node> {
        let name = self.affordable_routine(|signature| signature.result == Some(ty))?;
        let signature = self.signature(&name)?;
        let level = signature.recursion.map(|recursion| self.first_level(recursion));
        // Hidden meanwhile, so that calls do not nest in their own arguments without end.
        let arguments = self.scoped(|generator| {
            if generator.chance(80) {
                generator.bind(&name, Role::Unfinished);
            }
            generator.arguments(&signature, level)
        });
        Some(Form::Apply(name).with(arguments))
    }

    fn first_level(&mut self, recursion: Recursion) -> Node {
        match self.counter() {
            Some((counter, range)) if range.high - range.low <= recursion.levels && self.chance(50) => {
                self.plus(counter, recursion.levels - range.high)
            }
            _ => self.known(recursion.levels),
        }
    }

    fn call_statement(&mut self, name: &str, signature: &Signature, level: Option<Node>) -> Node {
        let form = if self.is(Language::Lw) { Form::Apply(name.into()) } else { Form::Call(name.into()) };
        match level {
            Some(level) if self.needs_locations() => {
                let call = form.with(self.arguments(signature, Some(variable("m"))));
                Form::Block.with([Form::Var("m".into(), Type::Int).with([level]), call])
            }
            level => form.with(self.arguments(signature, level)),
        }
    }

    fn arguments(&mut self, signature: &Signature, level: Option<Node>) -> Vec<Node> {
        let only_globals = self.only_globals || (self.pass == Pass::Text && self.chance(90));
        let outer =
            (std::mem::replace(&mut self.only_globals, only_globals), std::mem::take(&mut self.may_square));
        let mut arguments = Vec::from_iter(level);
        let mut last_location: Option<(Type, Node)> = None;
        for &Parameter { ty, is_assigned, .. } in &signature.parameters {
            if self.faults > 0 && self.pass != Pass::Value && self.chance(15) {
                self.faults -= 1;
                arguments.push(self.doubtful_location(ty));
                continue;
            }
            let argument =
                if self.needs_locations() || (is_assigned && self.pass != Pass::Value) || self.chance(20) {
                    // The same location twice makes two parameters aliases.
                    let alias = last_location.take().filter(|(last, _)| *last == ty && self.chance(35));
                    let location = alias.map_or_else(|| self.location(ty), |(_, location)| location);
                    last_location = Some((ty, location.clone()));
                    location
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
    fn doubtful_location(&mut self, ty: Type) -> Node {
        let value = self.value(ty, 1);
        if self.is(Language::Small) && self.has(Feature::If) && self.chance(60) {
            return Form::If.with([self.rare_condition(), value, self.location(ty)]);
        }
        value
    }

    /// An expression that denotes a location.
    fn location(&mut self, ty: Type) -> Node {
        if self.is(Language::Small) && self.has(Feature::If) && self.chance(12) {
            return Form::If.with([self.linear_condition(), self.location(ty), self.location(ty)]);
        }
        match ty {
            Type::Int => variable(&self.target()),
            Type::Bool => variable(&self.assignable(ty).unwrap_or_else(|| self.extra_truth())),
        }
    }
}

fn call_cost(role: Role) -> u64 {
    if let Role::Routine { cost } = role { cost } else { 0 }
}
