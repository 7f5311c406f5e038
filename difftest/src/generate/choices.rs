//! `or` and `par`, kept small enough that every schedule can be searched.

use mentre_syntax::tree::Operator::{Add, Divide, Equal};

use super::Generator;
use super::exits::LoopExits;
use super::names::Enclosure;
use crate::mutable_tree::{Form, Node, assign, binary, numeral, sequence, variable};
use crate::vocabulary::Feature;

pub(super) fn is_choice(node: &Node) -> bool {
    matches!(node.form, Form::Or | Form::Par)
}

impl Generator<'_> {
    pub(super) fn choice(&mut self, out: &mut Vec<Node>) {
        // Each further run of a choice multiplies the states.
        if self.repeats > 3 {
            return out.push(self.assignment());
        }
        self.choices -= 1;
        let is_par = !self.has(Feature::Choice) || (self.has(Feature::Par) && self.chance(60));
        let count = if is_par { self.weighted(&[(6, 2), (1, 3)]) } else { self.pick(&[2, 2, 3]) };
        let mut sides: Vec<Node> = (0..count).map(|_| self.side(count, is_par)).collect();
        if self.chance(30) {
            self.add_waiting(is_par, &mut sides, out);
        }
        out.push(if is_par { Form::Par } else { Form::Or }.with(sides));
    }

    fn side(&mut self, sides: u32, is_par: bool) -> Node {
        let (work, room) = (self.work, self.room);
        (self.work, self.room) = (2, if sides > 2 { 0 } else { self.pick(&[0, 1, 2]) });
        let enclosure = Enclosure {
            is_routine: self.enclosure.is_routine,
            loops: self.enclosure.loops,
            exits: if is_par { LoopExits::None } else { self.enclosure.exits },
            returns: self.enclosure.returns,
            ..Enclosure::default()
        };
        let side = self.enclosed(enclosure, |generator| {
            let mut statements = generator.body(2);
            // A side that is within a call has frames of its own while another side runs.
            if generator.chance(50) {
                let (place, mut call) = (generator.index(statements.len() + 1), Vec::new());
                generator.call_any(&mut call);
                statements.splice(place..place, call);
            }
            statements
        });
        (self.work, self.room) = (work, room - 1);
        side
    }

    /// Makes one side wait for another: in a busy loop, or because its next step is stuck.
    fn add_waiting(&mut self, is_par: bool, sides: &mut [Node], out: &mut Vec<Node>) {
        let flag = self.extra_global("ready");
        out.push(assign(&flag, numeral(0)));
        let raise = assign(&flag, numeral(1));
        let is_lowered = self.compare(variable(&flag), Equal, numeral(0));
        let waiting = match self.rng.u32(..4) {
            0 if self.has(Divide) => assign(&self.target(), binary(numeral(6), Divide, variable(&flag))),
            1 if self.has(Feature::Assert) && self.has(Feature::Not) => {
                Form::Assert.with([Form::Not.with([is_lowered])])
            }
            2 if self.has(Feature::Choice) => {
                let target = self.target();
                let other = if self.chance(70) {
                    self.nothing()
                } else {
                    assign(&target, binary(variable(&target), Add, numeral(1)))
                };
                Form::While.with([is_lowered, Form::Or.with([other, raise.clone()])])
            }
            _ => Form::While.with([is_lowered, self.nothing()]),
        };
        let waiter = self.index(sides.len());
        sides[waiter] = sequence(vec![waiting, sides[waiter].take()]);
        if is_par && self.chance(85) {
            let other = &mut sides[(waiter + 1) % sides.len()];
            *other = sequence(vec![other.take(), raise]);
        }
    }
}
