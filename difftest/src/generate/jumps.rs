//! `goto` and `return`: forward, into branches and loops, and out of blocks and calls.

use mentre_outcome::Language;

use super::Generator;
use super::names::Role;
use crate::mutable_tree::{Form, Node, sequence};
use crate::vocabulary::Feature;

impl Generator<'_> {
    /// Now and then this repeats a name, to test that the later of two equal labels counts.
    pub(super) fn new_label(&mut self) -> String {
        if self.labels == 0 || self.options.must_end_normally || self.chance(97) {
            self.labels += 1;
        }
        format!("L{}", self.labels)
    }

    pub(super) fn jump(&mut self, out: &mut Vec<Node>) {
        if self.chance(60) { self.jump_over(out, Self::statements_that_leave) } else { self.jump_into(out) }
    }

    /// What `write` adds can jump to a label after it.
    pub(super) fn jump_over(&mut self, out: &mut Vec<Node>, write: impl FnOnce(&mut Self, &mut Vec<Node>)) {
        let label = self.new_label();
        self.scoped(|generator| {
            generator.bind(&label, Role::Label);
            write(generator, out);
        });
        out.push(Form::Labelled(label).with([sequence(self.body(1))]));
    }

    fn statements_that_leave(&mut self, out: &mut Vec<Node>) {
        let body = |generator: &mut Self| {
            let mut statements = generator.body(2);
            let place = generator.index(statements.len() + 1);
            statements.splice(place..place, generator.early_exit());
            statements
        };
        match self.rng.u32(..3) {
            0 if self.has(Feature::Block) => out.push(self.block(body)),
            1 => out.extend(body(self)),
            _ => self.counted_loop(out, body),
        }
    }

    fn jump_into(&mut self, out: &mut Vec<Node>) {
        if self.chance(60) {
            self.any_loop(out);
        } else {
            let (condition, then, otherwise) = (self.condition(0), self.body(2), self.body(2));
            out.push(Form::If.with([condition, sequence(then), sequence(otherwise)]));
        }
        let Some(mut entered) = out.pop() else { return };
        let label = self.new_label();
        let landing = self.statement_inside(&mut entered);
        *landing = Form::Labelled(label.clone()).with([landing.take()]);
        let jump = Form::Goto(label).leaf();
        let condition = self.condition(0);
        out.extend([if self.chance(30) { jump } else { self.conditional(condition, jump, None) }, entered]);
    }

    /// A statement within `node` that belongs to the same block.
    fn statement_inside<'n>(&mut self, node: &'n mut Node) -> &'n mut Node {
        let is_open = matches!(node.form, Form::Sequence | Form::If | Form::While | Form::Labelled(_));
        let places =
            (0..node.children.len()).filter(|&it| !node.takes_expression_at(it, false, self.language));
        match self.pick_any(&places.collect::<Vec<_>>()) {
            Some(place) if is_open && self.chance(90) => self.statement_inside(&mut node.children[place]),
            _ => node,
        }
    }

    /// A conditional jump, if there is anywhere to go.
    pub(super) fn early_exit(&mut self) -> Option<Node> {
        let exit = match self.enclosure.returns {
            _ if self.is(Language::While) && self.has_exits() => self.exit_statement()?,
            Some(result) => Form::Return.with(Vec::from_iter(result.map(|ty| self.value(ty, 1)))),
            None => Form::Goto(self.pick_name(|role| role == Role::Label)?).leaf(),
        };
        let condition = if self.chance(60) { self.rare_condition() } else { self.condition(0) };
        Some(self.conditional(condition, exit, None))
    }
}
