//! The declarations of procedures and functions.

use mentre_outcome::{Language, Pass, Scope};
use mentre_syntax::tree::Operator::Greater;

use super::Generator;
use super::names::{Enclosure, Role};
use super::recursion::{LEVEL, Recursion};
use super::signatures::{Parameter, Signature};
use super::sorts::Sort;
use crate::mutable_tree::{Form, Formal, Heading, Node};
use crate::vocabulary::Feature;

const PROCEDURES: &[&str] = &["p", "q", "r"];
const FUNCTIONS: &[&str] = &["f", "g", "h"];
/// The names of the routines in a chain of calls, which must not hide each other.
const LINKS: &[&str] = &["pa", "pb", "pc", "pd", "pe", "pf", "pg", "ph"];
const MUTUAL: [&str; 2] = ["fa", "fb"];

impl Generator<'_> {
    pub(super) fn can_declare_routines(&self) -> bool {
        (self.has(Feature::Procedure) || self.has(Feature::Function))
            && (self.has(Feature::Block) || self.is(Language::Lw))
    }

    /// A block that declares routines and calls them, mostly from a loop.
    pub(super) fn block_with_routines(&mut self, out: &mut Vec<Node>) {
        let has_functions =
            self.has(Feature::Function) && self.has(Feature::Parameter) && self.passes_values();
        if has_functions
            && self.can_be_wide()
            && self.can_compare(Greater)
            && self.repeats == 1
            && self.chance(8)
        {
            out.push(self.vanishing_product());
        }
        let write = |generator: &mut Self, out: &mut Vec<Node>| {
            out.push(generator.scoped(Self::routines_and_calls));
        };
        if !self.has(Feature::Goto) || self.chance(70) {
            write(self, out);
        } else if self.chance(50) {
            self.jump_over(out, write);
        } else {
            // The loop jumps out of calls again and again.
            self.counted_loop(out, |generator| {
                let mut body = Vec::new();
                generator.jump_over(&mut body, write);
                body
            });
        }
    }

    fn routines_and_calls(&mut self) -> Node {
        let (mut variables, mut declarations) = (Vec::new(), Vec::new());
        let routines = match std::mem::take(&mut self.call_chain) {
            0 => self.declare_routines(&mut variables, &mut declarations),
            length => vec![self.declare_chain(length as usize, &mut declarations)],
        };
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
        let dearest = self.in_sight(|_| true).into_iter().map(|entry| entry.role.call_cost()).max();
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

    /// Declares a few routines among a few variables, and gives the routines' names.
    fn declare_routines(&mut self, variables: &mut Vec<String>, out: &mut Vec<Node>) -> Vec<&'static str> {
        let mut routines = Vec::new();
        for _ in 0..self.weighted(&[(if self.scope == Scope::Static { 5 } else { 2 }, 1), (4, 2), (1, 3)]) {
            self.declare_locals(0..=1, variables, out);
            // A function that comes first can be called in the by-name arguments of the others.
            let functions = match self.pass {
                _ if self.routine_nest > 0 && self.has_expression_functions() => 0,
                Pass::Name if routines.is_empty() => 85,
                _ if self.deep_operands > 0 => 85,
                _ => 50,
            };
            let is_function = self.draw_is_function(functions);
            let name = self.pick(if is_function { FUNCTIONS } else { PROCEDURES });
            if self.is(Language::While) && self.has(Feature::Function) && self.chance(12) {
                routines.extend(self.mutual_routines(is_function, out));
            } else if !routines.contains(&name) {
                let callee = routines.last().copied().filter(|_| self.chance(30));
                out.extend(self.routine(name, is_function, callee));
                routines.push(name);
            }
        }
        routines
    }

    /// Declares routines of which each calls the one before, and gives the name of the last. Only that one may
    /// recur, since the costs would multiply.
    fn declare_chain(&mut self, length: usize, out: &mut Vec<Node>) -> &'static str {
        let (mut callee, mut is_function) = (None, true);
        for (index, &name) in LINKS[..length].iter().enumerate() {
            let can_be_function = is_function || !self.has_expression_functions();
            is_function = self.draw_is_function(if can_be_function { 60 } else { 0 });
            self.new_signature(name, is_function, index + 1 == length);
            out.extend(self.routine(name, is_function, callee));
            callee = Some(name);
        }
        LINKS[length - 1]
    }

    fn draw_is_function(&mut self, percent: u32) -> bool {
        self.has(Feature::Function) && (!self.has(Feature::Procedure) || self.chance(percent))
    }

    /// Whether the body of a function is an expression, which can neither call a procedure nor declare anything.
    pub(super) fn has_expression_functions(&self) -> bool {
        self.is(Language::Small)
    }

    /// Declares two functions that call each other in place of themselves, and gives the name of one.
    fn mutual_routines(&mut self, has_result: bool, out: &mut Vec<Node>) -> Option<&'static str> {
        if self.signature(MUTUAL[0]).is_some() || self.routine_nest > 0 {
            return None;
        }
        let signature = self.new_signature(MUTUAL[0], has_result, true);
        self.signatures.push((MUTUAL[1], signature.clone()));
        for [name, other] in [MUTUAL, [MUTUAL[1], MUTUAL[0]]] {
            self.bind(other, Role::Hidden);
            out.push(self.declaration(name, &signature, Some(other), None, true));
        }
        Some(MUTUAL[1])
    }

    /// Declares a routine. If it can, it calls `callee`, besides what it calls by chance.
    fn routine(&mut self, name: &'static str, has_result: bool, callee: Option<&str>) -> Vec<Node> {
        // Only a body that does not recur declares further routines.
        let (may_recur, is_known) = (self.routine_nest == 0, self.signature(name).is_some());
        let signature =
            self.signature(name).unwrap_or_else(|| self.new_signature(name, has_result, may_recur));
        let signature = if is_known { self.with_other_marks(signature) } else { signature };
        // In `while` the keyword says only who sees the routine, and either kind may give a result.
        let has_both =
            self.is(Language::While) && self.has(Feature::Function) && self.has(Feature::Procedure);
        let is_fun = signature.result.is_some() != (has_both && self.chance(20));
        let mut declarations = Vec::new();
        if self.dialect.no_recursion && signature.recursion.is_some() && !is_fun && self.chance(90) {
            // This is the one that the recursive calls find.
            declarations.push(self.declaration(name, &signature, None, None, false));
        }
        declarations.push(self.declaration(name, &signature, Some(name), callee, is_fun));
        declarations
    }

    /// If the signature is that of a recursion, the body calls `next` with a lower level.
    fn declaration(
        &mut self,
        name: &str,
        signature: &Signature,
        next: Option<&str>,
        callee: Option<&str>,
        is_fun: bool,
    ) -> Node {
        let formal = |name: &str, sort: Sort, mark| Formal { name: name.into(), ty: sort.written(), mark };
        let mut parameters: Vec<_> =
            signature.parameters.iter().map(|it| formal(&it.name, it.ty, it.mark)).collect();
        if signature.recursion.is_some_and(|recursion| recursion.is_passed) {
            parameters.insert(0, formal(LEVEL, Sort::Int, signature.level_mark));
        }
        let activations = signature.recursion.map_or(1, Recursion::activations);
        let outer = (self.repeats, self.cost, self.work);
        (self.repeats, self.cost, self.work) = (activations, activations, (self.work / 6).max(activations));

        self.bind(name, Role::Hidden);
        let returns = self.has_return().then_some(signature.result);
        let body =
            self.enclosed(Enclosure { returns, is_routine: true, ..Enclosure::default() }, |generator| {
                for Parameter { name, ty, is_assigned, .. } in &signature.parameters {
                    generator
                        .bind(name, if *is_assigned { Role::Variable(*ty) } else { Role::ReadOnly(*ty) });
                }
                let first = generator.first_results(signature);
                let mut statements = generator.scoped(|generator| match signature.recursion.zip(next) {
                    Some((recursion, next)) => {
                        let mut statements = Vec::from_iter(generator.effect_before_base_case(signature));
                        statements.extend(generator.recursive_body(next, signature, recursion));
                        statements
                    }
                    None => generator.plain_body(signature),
                });
                if let Some(callee) = callee {
                    generator.add_call(callee, signature, &mut statements);
                }
                statements.splice(..0, first);
                statements
            });
        // Each use of a by-name parameter spends fuel too.
        let cost = self.cost * if matches!(self.pass, Pass::Name | Pass::Text) { 3 } else { 1 };
        self.bind(name, Role::Routine { cost });
        (self.repeats, self.cost, self.work) = outer;
        let result = is_fun.then(|| signature.result.unwrap_or(Sort::Int).written());
        Form::Routine(Heading { name: name.into(), parameters, result }).with([body])
    }

    /// Another declaration of a routine that the callee may call. Its body calls nothing, so no cycle arises.
    pub(super) fn shadowing_routine(&mut self, callee: &str) -> Option<Vec<Node>> {
        let visible = self.in_sight(|role| matches!(role, Role::Routine { .. }));
        let names: Vec<String> = visible.into_iter().map(|entry| entry.name.clone()).collect();
        let others = PROCEDURES.iter().chain(FUNCTIONS).copied();
        let others: Vec<_> =
            others.filter(|&name| name != callee && names.iter().any(|it| it == name)).collect();
        let name = self.pick_any(&others).filter(|_| self.room > -3)?;
        Some(self.scoped(|generator| {
            names.iter().for_each(|name| generator.bind(name, Role::Hidden));
            generator.routine(name, FUNCTIONS.contains(&name), None)
        }))
    }
}
