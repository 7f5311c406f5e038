//! `break`, `continue` and `halt`, and the loops in which a `continue` does not skip the step.

use mentre_syntax::tree::Operator::NotEqual;

use super::Generator;
use super::conditions::opposite;
use super::loops::Test;
use crate::mutable_tree::{Form, Node, sequence};
use crate::vocabulary::Feature;

/// How the innermost loop may be left from here.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum LoopExits {
    #[default]
    None,
    Break,
    BreakAndContinue,
}

/// Where a loop advances its counter.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stepping {
    Anywhere,
    First,
    InHeader,
}

impl Generator<'_> {
    pub(super) fn has_exits(&self) -> bool {
        [Feature::Break, Feature::Continue, Feature::Halt, Feature::Return].into_iter().any(|it| self.has(it))
    }

    pub(super) fn draw_stepping(&mut self) -> Stepping {
        if !self.has(Feature::Continue) {
            return Stepping::Anywhere;
        }
        self.weighted(&[(4, Stepping::Anywhere), (3, Stepping::First), (4, Stepping::InHeader)])
    }

    pub(super) fn allow_continue(&mut self, stepping: Stepping) {
        if stepping != Stepping::Anywhere {
            self.enclosure.exits = LoopExits::BreakAndContinue;
        }
    }

    /// A loop whose body may `continue`.
    pub(super) fn stepped_loop(
        &mut self,
        test: Test,
        mut step: Node,
        mut body: Vec<Node>,
        stepping: Stepping,
    ) -> Node {
        if self.chance(60) {
            let (place, condition) = (self.index(body.len() + 1), self.condition(0));
            body.insert(place, self.conditional(condition, Form::Continue.leaf(), None));
        }
        if stepping == Stepping::InHeader {
            if self.chance(10) {
                let exit =
                    if self.has(Feature::Break) && self.chance(50) { Form::Break } else { Form::Continue };
                let condition = self.rare_condition();
                let exit = self.conditional(condition, exit.leaf(), None);
                step = sequence(vec![step, exit, self.assignment()]);
            }
            let condition = self.compare(test.left, test.operator, test.right);
            return Form::For.with([condition, step, sequence(body)]);
        }
        body.insert(0, step);
        if self.has(Feature::Repeat) && test.operator != NotEqual && self.chance(45) {
            let until = self.compare(test.left, opposite(test.operator), test.right);
            return Form::Repeat.with([sequence(body), until]);
        }
        self.spelled_loop(test, body)
    }

    /// A statement of `while` that leaves the loop, the call or the program.
    pub(super) fn exit_statement(&mut self) -> Option<Node> {
        let exits = self.enclosure.exits;
        let options = [
            (6, Form::Break, self.has(Feature::Break) && exits != LoopExits::None),
            (8, Form::Continue, exits == LoopExits::BreakAndContinue),
            (8, Form::Return, self.enclosure.returns.is_some()),
            (1, Form::Return, self.has(Feature::Return) && !self.enclosure.is_routine),
            (3, Form::Halt, self.has(Feature::Halt)),
        ];
        // The last entry keeps a program from being cut short wherever nothing else can be left.
        let weights = options.iter().enumerate().map(|(at, it)| (it.0 * u32::from(it.2), Some(at)));
        let form = options[self.weighted(&weights.chain([(3, None)]).collect::<Vec<_>>())?].1.clone();
        let returns = self.enclosure.returns;
        let result = match returns {
            _ if form != Form::Return => None,
            Some(Some(_)) if self.faults > 0 && self.chance(40) => {
                self.faults -= 1;
                None
            }
            Some(Some(sort)) => Some(self.value(sort, 1)),
            Some(None) | None => self.chance(25).then(|| self.integer(1)),
        };
        Some(form.with(Vec::from_iter(result)))
    }

    /// A loop that is left from within blocks, whose names must go out of scope all the same.
    pub(super) fn loop_left_from_blocks(&mut self, out: &mut Vec<Node>) {
        self.counted_loop(out, |generator| {
            let levels =
                if generator.has(Feature::Block) { generator.weighted(&[(1, 0), (4, 1), (2, 2)]) } else { 0 };
            let mut body = generator.blocks_with_exit(levels);
            generator.call_any(&mut body);
            body
        });
        self.call_any(out);
    }

    fn blocks_with_exit(&mut self, levels: u32) -> Vec<Node> {
        if levels > 0 {
            return vec![self.block(|generator| generator.blocks_with_exit(levels - 1))];
        }
        let mut statements = self.body(2);
        let place = self.index(statements.len() + 1);
        statements.splice(place..place, self.early_exit());
        statements
    }
}
