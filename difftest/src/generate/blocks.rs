//! Blocks, and the local variables that they declare.

use std::ops::RangeInclusive;

use mentre_outcome::Language;
use mentre_syntax::tree::Operator::Add;

use super::Generator;
use super::names::{Enclosure, Role};
use super::sorts::Sort;
use crate::mutable_tree::{Form, Node, assign, binary, numeral, sequence, variable};
use crate::vocabulary::Feature;

impl Generator<'_> {
    pub(super) fn block(&mut self, write: impl FnOnce(&mut Self) -> Vec<Node>) -> Node {
        self.scoped(|generator| {
            let mut names = Vec::new();
            let mut declarations = Vec::new();
            generator.declare_locals(1..=3, &mut names, &mut declarations);
            let mut statements = write(generator);
            generator.observe_locals(&names, &mut statements);
            generator.block_of(declarations, statements)
        })
    }

    /// `names` are those that this block has declared.
    pub(super) fn declare_locals(
        &mut self,
        count: RangeInclusive<u32>,
        names: &mut Vec<String>,
        out: &mut Vec<Node>,
    ) {
        for _ in 0..self.rng.u32(count) {
            let may_repeat = !self.is(Language::Lw) && self.chance(20);
            let Some((name, ty)) = self.new_variable(if may_repeat { &[] } else { names }) else { continue };
            let value = self.value(ty, 1);
            if self.has(Feature::Const) && self.chance(20) {
                let name = self.pick(&["c", "e"]);
                out.push(Form::Const(name.into()).with([self.integer(1)]));
                self.bind(name, Role::Constant);
            } else if self.is(Language::Lw) && self.chance(15) {
                let value = self.scoped(|generator| {
                    generator.bind(&name, Role::Hidden);
                    generator.value(ty, 1)
                });
                out.extend([Form::Var(name.clone(), ty.written()).leaf(), assign(&name, value)]);
                self.bind(&name, Role::Variable(ty));
                names.push(name);
            } else {
                out.push(Form::Var(name.clone(), ty.written()).with([value]));
                self.bind(&name, Role::Variable(ty));
                names.push(name);
            }
        }
    }

    /// Locals are in no final state, so their last values must go elsewhere.
    pub(super) fn observe_locals(&mut self, names: &[String], out: &mut Vec<Node>) {
        for name in names {
            let sort = Sort::of_name(name);
            if matches!(sort, Sort::Array(_)) {
                // An array that is not shown is dead sooner, and may be moved.
                out.extend(self.chance(70).then(|| self.show(variable(name))));
            } else if sort == Sort::Int && (!self.has(Feature::Print) || self.chance(50)) {
                let total = self.extra_global("w");
                out.push(assign(&total, binary(variable(&total), Add, variable(name))));
            } else if self.has(Feature::Print) && self.chance(80) {
                out.push(Form::Print.with([variable(name)]));
            }
        }
    }

    /// Writes a body that declares its own temporaries.
    pub(super) fn enclosed(
        &mut self,
        enclosure: Enclosure,
        write: impl FnOnce(&mut Self) -> Vec<Node>,
    ) -> Node {
        let outer = std::mem::replace(&mut self.enclosure, enclosure);
        let statements = self.scoped(write);
        let temporaries = std::mem::replace(&mut self.enclosure, outer).temporaries;
        if !self.has(Feature::Block) && !self.is(Language::Lw) {
            self.enclosure.temporaries.retain(|name| !temporaries.contains(name));
            self.enclosure.temporaries.extend(temporaries);
            return sequence(statements);
        }
        let declare = |name| Form::Var(name, Sort::Int.written()).with([numeral(0)]);
        self.block_of(temporaries.into_iter().map(declare).collect(), statements)
    }

    pub(super) fn block_of(&self, mut declarations: Vec<Node>, statements: Vec<Node>) -> Node {
        if self.is(Language::Lw) {
            declarations.extend(statements);
            Form::Sequence.with(declarations)
        } else if declarations.is_empty() {
            sequence(statements)
        } else {
            declarations.push(sequence(statements));
            Form::Block.with(declarations)
        }
    }
}
