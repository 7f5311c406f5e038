//! Programs that are large in one way: many variables, many branches, a deep nest or a long body.
//!
//! Engines bound what they track, and go another way beyond each bound. Ordinary programs are small, since they
//! are quick to compile, so a few get one phrase whose size is drawn to cross such bounds.

use mentre_outcome::Language;
use mentre_syntax::tree::Operator::{And, Or};

use super::Generator;
use super::names::Role;
use super::sorts::Sort;
use crate::mutable_tree::{Form, Node, assign, binary, sequence, variable};
use crate::vocabulary::Feature;

/// A phrase that the program is still to get, with its size.
#[derive(Clone, Copy, Debug)]
pub(super) enum LargePhrase {
    Variables(u32),
    Branches(u32),
    Nest(u32),
    Body(u32),
}

impl Generator<'_> {
    pub(super) fn draw_large_phrase(&mut self) -> Option<LargePhrase> {
        if self.choices > 0 || !self.has(Feature::While) || !self.has(Feature::If) || self.chance(93) {
            return None;
        }
        Some(match self.rng.u32(..10) {
            0..5 => LargePhrase::Variables(self.weighted(&[
                (3, 10),
                (2, 26),
                (2, 36),
                (1, 44),
                (3, 70),
                (1, 100),
            ])),
            5 | 6 => LargePhrase::Branches(self.weighted(&[(3, 5), (3, 9), (2, 14), (1, 36)])),
            7 | 8 => LargePhrase::Nest(self.weighted(&[(4, 4), (3, 6), (2, 10), (1, 18)])),
            _ => LargePhrase::Body(self.weighted(&[(6, 20), (3, 60), (1, 200)])),
        })
    }

    pub(super) fn large_phrase(&mut self, phrase: LargePhrase, out: &mut Vec<Node>) {
        // A phrase that only adds polynomials keeps its closed form as long as the compiler's bounds allow.
        let is_polynomial = self.chance(35);
        match phrase {
            LargePhrase::Variables(count) => self.many_variables(count, is_polynomial, out),
            LargePhrase::Branches(count) => self.with_totals(is_polynomial, |generator, totals| {
                generator.counted_loop(out, |generator| generator.many_branches(count, totals));
            }),
            LargePhrase::Nest(levels) => self.with_totals(is_polynomial, |generator, totals| {
                generator.deep_nest(levels, totals, out);
            }),
            LargePhrase::Body(length) => self.counted_loop(out, |generator| {
                let mut body = Vec::new();
                for _ in 0..length {
                    generator.small_statement(&[], &mut body);
                }
                body
            }),
        }
    }

    /// Gives `write` the variables that a polynomial phrase adds to, and none for any other phrase.
    fn with_totals(&mut self, is_polynomial: bool, write: impl FnOnce(&mut Self, &[String])) {
        let totals = if is_polynomial { vec![self.target(), self.target()] } else { Vec::new() };
        self.hiding(&totals, |generator| write(generator, &totals));
    }

    /// Adds to one of `totals`, or if there are none, writes any statement that holds at most one other.
    fn small_statement(&mut self, totals: &[String], out: &mut Vec<Node>) {
        if let Some(total) = self.pick_any(totals) {
            return out.push(self.accumulation(&total));
        }
        let room = self.room;
        self.room = i32::from(self.chance(15));
        self.statement(out);
        self.room = room;
    }

    /// A loop that changes every one of `count` new variables, so that all are live at once.
    fn many_variables(&mut self, count: u32, is_polynomial: bool, out: &mut Vec<Node>) {
        let names: Vec<String> = (1..=count).map(|number| format!("a{number}")).collect();
        let can_declare = self.has(Feature::Block) || self.is(Language::Lw);
        let are_local = can_declare && (self.enclosure.is_routine || self.chance(35));
        let (mut declarations, mut statements) = (Vec::new(), Vec::new());
        for name in &names {
            let value = self.operand();
            if are_local {
                declarations.push(Form::Var(name.clone(), Sort::Int.written()).with([value]));
            } else {
                statements.push(assign(&self.extra_global(name), value));
            }
        }
        self.counted_loop(&mut statements, |generator| {
            if !is_polynomial {
                names.iter().for_each(|name| generator.bind(name, Role::Variable(Sort::Int)));
            }
            let mut body = Vec::new();
            for name in &names {
                generator.update(name, &names, is_polynomial, &mut body);
            }
            body
        });
        if are_local {
            let total = self.extra_global("w");
            let sum =
                names.iter().fold(variable(&total), |sum, name| binary(sum, self.additive(), variable(name)));
            statements.push(assign(&total, sum));
        }
        out.push(self.block_of(declarations, statements));
    }

    fn update(&mut self, name: &str, names: &[String], is_polynomial: bool, out: &mut Vec<Node>) {
        if is_polynomial {
            return out.push(self.accumulation(name));
        }
        let other = variable(&self.pick(names));
        let value = match self.rng.u32(..10) {
            0 => other,
            1 => self.integer(1),
            2..5 => binary(variable(name), self.additive(), other),
            _ => binary(variable(name), self.additive(), self.operand()),
        };
        out.push(assign(name, value));
        // A few other statements stand among the updates, so that calls, joins and exits find many values in hand.
        if self.index(names.len()) < 2 {
            self.small_statement(&[], out);
        }
    }

    /// `count` tests: as separate `if`s, as the arms of one, or as the parts of one condition.
    fn many_branches(&mut self, count: u32, totals: &[String]) -> Vec<Node> {
        let branch = |generator: &mut Self| {
            let mut statements = Vec::new();
            generator.small_statement(totals, &mut statements);
            sequence(statements)
        };
        let test = |generator: &mut Self| {
            if generator.chance(30) { generator.rare_condition() } else { generator.linear_condition() }
        };
        let connective = self.pick(&[And, Or]);
        match self.rng.u32(..3) {
            0 if self.has(connective) => {
                let first = test(self);
                let condition = (1..count).fold(first, |left, _| binary(left, connective, test(self)));
                vec![Form::If.with([condition, branch(self), branch(self)])]
            }
            1 => {
                let mut children: Vec<_> = (0..count).flat_map(|_| [test(self), branch(self)]).collect();
                children.push(branch(self));
                vec![Form::If.with(children)]
            }
            _ => {
                let conditionals = (0..count).map(|_| {
                    let (condition, then) = (test(self), branch(self));
                    self.conditional(condition, then, None)
                });
                conditionals.collect()
            }
        }
    }

    /// Loops within loops, with a few `if`s and blocks between them. Most have one round, since rounds multiply.
    fn deep_nest(&mut self, levels: u32, totals: &[String], out: &mut Vec<Node>) {
        if levels == 0 {
            return self.small_statement(totals, out);
        }
        let inner = |generator: &mut Self| {
            let mut body = Vec::new();
            if generator.chance(25) {
                generator.small_statement(totals, &mut body);
            }
            generator.deep_nest(levels - 1, totals, &mut body);
            if generator.chance(25) {
                generator.small_statement(totals, &mut body);
            }
            body
        };
        match self.rng.u32(..12) {
            0 => out.push(Form::If.with([self.linear_condition(), sequence(inner(self)), self.nothing()])),
            1 if self.has(Feature::Block) && totals.is_empty() => out.push(self.block(inner)),
            _ => {
                let is_repeated = self.repeats < self.work / 2 && self.rng.u32(..levels) < 3;
                let outer = std::mem::replace(&mut self.most_rounds, if is_repeated { 3 } else { 1 });
                self.counted_loop(out, inner);
                self.most_rounds = outer;
            }
        }
    }
}
