//! The kinds of statement, and the simple ones among them.

use std::ops::RangeInclusive;

use mentre_outcome::{Language, Printing};
use mentre_syntax::tree::Operator::{Add, LessOrEqual, Multiply, Or, Remainder};

use super::Generator;
use super::numbers::Magnitude;
use super::sorts::Sort;
use crate::mutable_tree::{Form, Node, assign, binary, numeral, sequence, variable};
use crate::vocabulary::Feature;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum StatementKind {
    Assign,
    Observe,
    Print,
    Read,
    Skip,
    Assert,
    Swap,
    Huge,
    Wide,
    Call,
    Leave,
    Choice,
    OnArray,
    // The kinds below hold other statements.
    If,
    Select,
    Guarded,
    Loop,
    Block,
    Jump,
    LoopWithExit,
    UnsetLocal,
}

const TEXTS: &[&str] = &["x =", "", "total:", "a \"b\"", "tab\there", "\\", "città ↦", "// no comment"];

impl Generator<'_> {
    pub(super) fn draw_statement_weights(&mut self) -> Vec<(u32, StatementKind)> {
        let usual = [
            (StatementKind::Observe, 14, true),
            (StatementKind::Print, 4, self.has(Feature::Print)),
            (StatementKind::Read, 1, self.has(Feature::Read) && self.choices == 0),
            (StatementKind::Skip, 1, self.has(Feature::Skip)),
            (StatementKind::Assert, 1, self.has(Feature::Assert)),
            (StatementKind::Swap, 2, true),
            (StatementKind::Huge, 2, self.magnitude == Magnitude::Big && self.has(Multiply)),
            (StatementKind::Leave, 6, self.has(Feature::Goto) || self.has_return() || self.has_exits()),
            (StatementKind::If, 10, self.has(Feature::If)),
            (StatementKind::Select, 5, self.has(Feature::If)),
            (StatementKind::Guarded, 5, self.has(Feature::If)),
            (StatementKind::Loop, 8, true),
            (StatementKind::Block, 4, self.has(Feature::Block)),
            (StatementKind::Jump, 5, self.has(Feature::Goto)),
        ];
        let mut statement_weights = vec![
            (16, StatementKind::Assign),
            (14, StatementKind::Call),
            (self.wide_phrases, StatementKind::Wide),
            (20 * self.choices, StatementKind::Choice),
        ];
        for (kind, weight, is_possible) in usual {
            statement_weights.push((weight * self.pick(&[0, 1, 1, 3]) * u32::from(is_possible), kind));
        }
        let extensions = [
            (StatementKind::OnArray, 40, self.has_arrays()),
            (StatementKind::LoopWithExit, 6, self.has_exits() && self.has(Feature::While)),
            (StatementKind::Assert, 2, self.has(Feature::Return) && self.has(Feature::Assert)),
            (StatementKind::UnsetLocal, 3, self.leaves_unset() && self.has(Feature::Block)),
            (StatementKind::Print, 10, self.dialect.print == Printing::Raw && self.has(Feature::Print)),
        ];
        for (kind, weight, _) in extensions.into_iter().filter(|extension| extension.2) {
            statement_weights.push((weight * self.pick(&[1, 1, 3]), kind));
        }
        statement_weights
    }

    pub(super) fn some_statements(&mut self, count: RangeInclusive<u32>, out: &mut Vec<Node>) {
        let least = *count.start();
        for written in 0..self.rng.u32(count) {
            if written < least || self.room > 0 {
                self.statement(out);
            }
        }
    }

    pub(super) fn body(&mut self, most: u32) -> Vec<Node> {
        let mut statements = Vec::new();
        // Programs with room to spare fill their loops, not their ends.
        let most = if self.room > 14 { self.room as u32 / 2 } else { most };
        self.some_statements(1..=most, &mut statements);
        statements
    }

    /// Adds one statement, after those that prepare it.
    pub(super) fn statement(&mut self, out: &mut Vec<Node>) {
        self.room -= 1;
        let is_hot = self.repeats > 1 || self.enclosure.is_routine;
        if self.faults > 0 && self.chance(if is_hot { 50 } else { 8 }) {
            self.faults -= 1;
            return self.fault(out);
        }
        if self.large_phrase.is_some()
            && self.chance(if self.enclosure.is_routine { 50 } else { 12 })
            && let Some(phrase) = self.large_phrase.take()
        {
            return self.large_phrase(phrase, out);
        }
        let written = out.len();
        while out.len() == written {
            let kind = super::draw_weighted(&mut self.rng, &self.statement_weights);
            self.statement_of_kind(kind, out);
        }
    }

    /// Adds nothing if the kind does not fit here.
    fn statement_of_kind(&mut self, kind: StatementKind, out: &mut Vec<Node>) {
        match kind {
            StatementKind::Assign => out.push(self.assignment()),
            StatementKind::Observe => {
                let depth = self.depth();
                let value = self.integer(depth);
                out.push(self.observe(value));
            }
            StatementKind::Print => out.push(self.print()),
            StatementKind::Read => out.push(self.read()),
            StatementKind::Skip => out.push(Form::Skip.leaf()),
            StatementKind::Assert => out.push(self.assertion()),
            StatementKind::Swap => self.swap(out),
            StatementKind::Huge => self.huge_arithmetic(out),
            StatementKind::Wide if self.room > -3 => self.wide_step(out),
            StatementKind::Wide => {}
            StatementKind::Call => self.call_any(out),
            StatementKind::Leave => out.extend(self.early_exit()),
            StatementKind::Choice if self.choices > 0 => self.choice(out),
            StatementKind::OnArray => self.array_step(out),
            _ if self.room < 0 => {}
            StatementKind::Choice => {}
            StatementKind::If => out.push(self.if_statement()),
            StatementKind::Select => out.push(self.select()),
            StatementKind::Guarded => self.guarded_arithmetic(out),
            StatementKind::Loop => self.any_loop(out),
            StatementKind::Block if self.can_declare_routines() && self.chance(35) => {
                self.block_with_routines(out)
            }
            StatementKind::Block => out.push(self.block(|generator| generator.body(3))),
            StatementKind::Jump => self.jump(out),
            StatementKind::LoopWithExit => self.loop_left_from_blocks(out),
            StatementKind::UnsetLocal => out.push(self.local_assigned_later()),
        }
    }

    pub(super) fn assignment(&mut self) -> Node {
        let depth = self.depth();
        if self.chance(20)
            && let Some(name) = self.assignable(Sort::Bool)
        {
            return assign(&name, self.condition(1));
        }
        let target = self.target();
        if self.magnitude > Magnitude::Small && self.has(Multiply) && self.chance(15) {
            // Leaves the word after some dozens of rounds.
            let factor = self.pick(&[2, 3, -3, 10, 1000]);
            let grown = binary(variable(&target), Multiply, self.literal(factor));
            return assign(&target, binary(grown, self.additive(), self.operand()));
        }
        assign(&target, self.integer(depth))
    }

    /// A statement after which a wrong `value` shows in the outcome, whatever later rounds do.
    pub(super) fn observe(&mut self, value: Node) -> Node {
        if self.has(Feature::Print) && self.chance(20) {
            return Form::Print.with([value]);
        }
        let target = self.target();
        if self.has(Multiply) && self.has(Remainder) && self.chance(25) {
            let mixed = binary(binary(variable(&target), Multiply, numeral(31)), Add, value);
            return assign(&target, binary(mixed, Remainder, numeral(self.modulus())));
        }
        assign(&target, binary(variable(&target), self.additive(), value))
    }

    fn print(&mut self) -> Node {
        if let Some(print) = self.raw_print() {
            return print;
        }
        if self.has(Feature::String) && self.chance(20) {
            let parts = (0..self.rng.u32(1..4)).map(|_| {
                if self.chance(50) { Form::Text(self.pick(TEXTS).into()).leaf() } else { self.integer(1) }
            });
            return Form::Print.with(parts.collect::<Vec<_>>());
        }
        let depth = self.depth();
        let is_truth = self.has_truth_variables() && self.chance(15);
        Form::Print.with([if is_truth { self.condition(1) } else { self.observed_integer(depth) }])
    }

    pub(super) fn count_read(&mut self) {
        self.reads += if self.enclosure.is_routine { self.work } else { self.repeats };
    }

    fn read(&mut self) -> Node {
        self.count_read();
        let target = self.target();
        if self.is(Language::Small) { assign(&target, Form::Input.leaf()) } else { Form::Read(target).leaf() }
    }

    /// The assertion holds for the counter's whole range, if there is a counter.
    fn assertion(&mut self) -> Node {
        let (subject, range) = self.ranged(1);
        let bound = self.literal(range.high);
        let holds = self.compare(subject, LessOrEqual, bound);
        match (self.has(Feature::Return) && self.has(Or)).then(|| self.application(Sort::Int)).flatten() {
            Some(call) => Form::Assert.with([binary(self.compare(call, LessOrEqual, numeral(0)), Or, holds)]),
            None => Form::Assert.with([holds]),
        }
    }

    /// Copies, which tell a value that is shared from one that is updated in place.
    fn swap(&mut self, out: &mut Vec<Node>) {
        let (one, other, spare) = (self.target(), self.target(), self.temporary());
        let second =
            if self.chance(50) { variable(&other) } else { binary(variable(&one), Add, variable(&other)) };
        out.extend([assign(&spare, variable(&one)), assign(&one, second), assign(&other, variable(&spare))]);
    }

    fn huge_arithmetic(&mut self, out: &mut Vec<Node>) {
        let target = self.target();
        out.push(assign(&target, binary(self.huge(), self.additive(), self.operand())));
        if self.repeats == 1 && !self.enclosure.is_routine {
            for _ in 0..self.rng.u32(..4) {
                let factor = binary(variable(&target), self.additive(), self.operand());
                out.push(assign(&target, binary(variable(&target), Multiply, factor)));
            }
        }
        if let Some(operator) = self.dividing() {
            out.push(assign(&target, binary(variable(&target), operator, self.huge())));
        }
    }

    pub(super) fn conditional(&mut self, condition: Node, then: Node, otherwise: Option<Node>) -> Node {
        let otherwise = otherwise.or_else(|| (!self.has(Feature::ShortIf)).then(|| self.nothing()));
        Form::If.with([condition, then].into_iter().chain(otherwise).collect::<Vec<_>>())
    }

    pub(super) fn nothing(&mut self) -> Node {
        if self.has(Feature::Skip) {
            return Form::Skip.leaf();
        }
        let target = self.target();
        assign(&target, variable(&target))
    }

    fn if_statement(&mut self) -> Node {
        let mut children = Vec::new();
        for _ in 0..self.weighted(&[(12, 1), (2, 2), (1, 4)]) {
            let depth = self.pick(&[0, 0, 1, 2]);
            children.extend([self.condition(depth), sequence(self.body(2))]);
        }
        if !self.has(Feature::ShortIf) || self.chance(55) {
            children.push(sequence(self.body(2)));
        }
        Form::If.with(children)
    }

    /// An `if` small enough to run both branches and pick a result. The branch not taken may overflow.
    fn select(&mut self) -> Node {
        let (condition, target) = (self.condition(0), self.target());
        let other_target = if self.chance(70) { target.clone() } else { self.target() };
        let [then, otherwise] = [target, other_target].map(|name| {
            let value = match self.rng.u32(..4) {
                0 => self.operand(),
                1 => self.integer(1),
                _ => binary(variable(&name), self.additive(), self.operand()),
            };
            assign(&name, value)
        });
        let otherwise = self.chance(65).then_some(otherwise);
        self.conditional(condition, then, otherwise)
    }
}
