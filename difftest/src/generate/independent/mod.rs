//! Programs around a search whose rounds are independent, or nearly are.
//!
//! A round computes some *values* from its counters, and *gathers* them in sums, extremes and output. Any part of it may
//! lie in an inner loop or a call. A near miss makes one round depend on another, or ends the search in a late one.

mod gathering;
mod near_misses;
mod routines;
mod values;

use mentre_outcome::{Language, Literal};
use mentre_syntax::tree::Operator::{
    Add, And, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual, Subtract,
};

use super::Generator;
use super::loops::Test;
use super::names::Role;
use super::numbers::Magnitude;
use super::ranges::Range;
use super::sorts::Sort;
use crate::mutable_tree::{Form, Node, assign, binary, numeral, sequence, variable};
use crate::vocabulary::Feature;

/// The rounds and calls that a program aims to stay within.
const MOST_WORK: u64 = 600;

struct Search<'g, 'r> {
    generator: &'g mut Generator<'r>,
    /// Parts and near misses that the program may still get.
    room: u32,
    near_misses: u32,
    /// The search's own counter, and its value in each round.
    counter: String,
    counts: Vec<i128>,
    /// The variables that this round has given a value by the place being written, counters included.
    values: Vec<String>,
    /// That of the function which is being written.
    parameter: Option<String>,
    /// The variables that gather, and those that only some rounds assign.
    gathered: Vec<String>,
    /// The search ends when this is no longer 0.
    flag: Option<String>,
    /// The chance in a hundred that a variable is declared around the search.
    local_share: u32,
    locals: Vec<(String, i128)>,
    routines: Vec<Node>,
    /// How many names have been made up.
    names: u32,
}

impl Generator<'_> {
    pub(super) fn can_search(&self) -> bool {
        self.has(Feature::While) && self.has(Feature::If) && self.has(Add) && self.can_compare(Less)
    }

    /// The statements of the whole program, and its fuel.
    pub(super) fn search_program(&mut self) -> (Vec<Node>, u64) {
        let mut statements = self.open_plain_program();
        let room = self.weighted(&[(4, 1), (7, 2), (5, 3), (3, 5)]);
        let near_misses = self.weighted(&[(10, 0), (9, 1), (1, 2)]);
        let can_declare = self.has(Feature::Block) || self.is(Language::Lw);
        let local_share = if can_declare { self.pick(&[0, 0, 50, 100]) } else { 0 };
        let mut search = Search {
            generator: self,
            room,
            near_misses,
            counter: String::new(),
            counts: Vec::new(),
            values: Vec::new(),
            parameter: None,
            gathered: Vec::new(),
            flag: None,
            local_share,
            locals: Vec::new(),
            routines: Vec::new(),
            names: 0,
        };
        let is_called = search.can_call() && search.chance(30);
        statements.push(if is_called { search.in_procedure(Search::whole) } else { search.whole() });
        (statements, 60 + 5 * self.cost.min(3 * MOST_WORK))
    }
}

impl Search<'_, '_> {
    /// The search within its declarations.
    fn whole(&mut self) -> Node {
        let mut statements = self.search();
        let mut declarations = Vec::new();
        for (name, first) in std::mem::take(&mut self.locals) {
            declarations
                .push(Form::Var(name.clone(), Sort::Int.written()).with([self.generator.literal(first)]));
            // The others are dead after the search.
            if self.chance(75) {
                statements.push(assign(&self.global("o", 0), variable(&name)));
            }
        }
        declarations.append(&mut self.routines);
        self.generator.block_of(declarations, statements)
    }

    fn search(&mut self) -> Vec<Node> {
        let most = self.generator.weighted(&[(3, 16), (5, 40), (2, 100)]);
        let (rounds, stride) =
            (self.between(most / 2, most), self.generator.weighted(&[(8, 1), (2, 2), (1, 7)]));
        let low = match self.between(0, 9) {
            0 if self.has_negatives() => -stride * self.between(0, rounds),
            1 if self.generator.magnitude > Magnitude::Small => (self.generator.edge().abs() - rounds).max(0),
            _ => self.between(0, 2),
        };
        let falls = self.has(Subtract) && self.generator.can_compare(Greater) && self.chance(25);
        let (first, step) = if falls { (low + stride * rounds, -stride) } else { (low, stride) };
        self.counts = (0..rounds).map(|round| first + step * round).collect();
        self.counter = self.variable("c", first);
        self.values.push(self.counter.clone());

        let outside = self.generator.enter_loop(rounds);
        self.generator.bind(&self.counter, Role::Within(Range::between(first, first + step * rounds)));
        let mut body = self.parts();
        self.generator.leave_loop(outside);
        let advance = assign(&self.counter.clone(), self.stepped(&self.counter.clone(), step));
        let (strict, loose) = if falls { (Greater, GreaterOrEqual) } else { (Less, LessOrEqual) };
        let operator = Some(self.generator.pick(&[strict, strict, loose, NotEqual]));
        let operator = operator.filter(|&it| self.generator.can_compare(it)).unwrap_or(strict);
        let end = first + step * (rounds - i128::from(operator == loose));
        let test = Test { left: variable(&self.counter), operator, right: self.generator.known(end) };
        if self.has(Feature::Continue) && self.chance(15) {
            let (place, condition) = (self.generator.index(body.len() + 1), self.counter_condition());
            body.insert(place, self.when(condition, vec![Form::Continue.leaf()]));
            let condition = self.generator.compare(test.left, test.operator, test.right);
            return vec![Form::For.with([condition, advance, sequence(body)])];
        }
        let place = if self.chance(70) { body.len() } else { self.generator.index(body.len() + 1) };
        body.insert(place, advance);
        let Some(flag) = self.flag.clone() else { return vec![self.generator.spelled_loop(test, body)] };
        let goes_on = self.generator.compare(variable(&flag), Equal, numeral(0));
        let condition = binary(goes_on, And, self.generator.compare(test.left, test.operator, test.right));
        vec![Form::While.with([condition, sequence(body)])]
    }

    /// The step may be a variable that never changes.
    fn stepped(&mut self, counter: &str, step: i128) -> Node {
        let amount = self.generator.known(step.abs());
        if step > 0 && self.chance(20) {
            binary(amount, Add, variable(counter))
        } else {
            binary(variable(counter), if step > 0 { Add } else { Subtract }, amount)
        }
    }

    /// One part or more. The values that they compute are forgotten afterwards.
    fn parts(&mut self) -> Vec<Node> {
        let (known, is_whole_round) =
            (self.values.len(), self.values.len() == 1 && self.generator.repeats <= 100);
        let mut statements = if self.chance(70) { self.computed_value() } else { Vec::new() };
        loop {
            self.room = self.room.saturating_sub(1);
            let part = match self.between(0, 19) {
                0 | 1 if self.affordable_rounds() > 2 => self.inner_loop(Self::parts),
                2 | 3 if self.can_call() => self.called(),
                4 => {
                    let (condition, inner) = (self.condition(), self.parts());
                    vec![self.when(condition, inner)]
                }
                5 => [self.computed_value(), self.gathering()].concat(),
                _ => self.gathering(),
            };
            statements.extend(part);
            if self.room == 0 || !(is_whole_round || self.chance(30)) {
                break;
            }
        }
        while self.near_misses > 0 && (is_whole_round || self.chance(30)) {
            self.near_misses -= 1;
            let miss = self.near_miss();
            let place =
                if self.chance(60) { statements.len() } else { self.generator.index(statements.len() + 1) };
            statements.splice(place..place, miss);
        }
        self.values.truncate(known);
        statements
    }

    /// Some rounds of the search make none of its rounds.
    fn inner_loop(&mut self, write: impl FnOnce(&mut Self) -> Vec<Node>) -> Vec<Node> {
        let (most, counter) = (self.between(2, self.affordable_rounds().clamp(2, 8)), self.variable("j", 0));
        let limit = if self.chance(60) { self.residue(most + 1) } else { None };
        let test =
            Test { left: variable(&counter), operator: Less, right: limit.unwrap_or_else(|| numeral(most)) };
        self.values.push(counter.clone());
        let outside = self.generator.enter_loop(most);
        let mut body = write(self);
        self.generator.leave_loop(outside);
        body.push(assign(&counter, binary(variable(&counter), Add, numeral(1))));
        vec![assign(&counter, numeral(0)), self.generator.spelled_loop(test, body)]
    }

    fn affordable_rounds(&self) -> i128 {
        (MOST_WORK / self.generator.repeats).into()
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn variable(&mut self, stem: &str, first: i128) -> String {
        if !self.chance(self.local_share) {
            return self.global(stem, first);
        }
        let name = self.name(stem);
        self.locals.push((name.clone(), first));
        name
    }

    fn global(&mut self, stem: &str, first: i128) -> String {
        let name = self.name(stem);
        self.generator.add_global(&name, Literal::Integer(first.to_string()), None);
        name
    }

    fn when(&mut self, condition: Node, statements: Vec<Node>) -> Node {
        self.generator.conditional(condition, sequence(statements), None)
    }

    fn has(&self, feature: impl Into<Feature>) -> bool {
        self.generator.has(feature)
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.generator.chance(percent)
    }

    fn between(&mut self, least: i128, most: i128) -> i128 {
        self.generator.rng.i128(least..=most)
    }

    fn has_negatives(&self) -> bool {
        self.has(Subtract) && !self.generator.has_only_naturals()
    }
}
