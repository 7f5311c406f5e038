//! Loops over arrays, out of which an engine may hoist the checks of bounds, kinds and sharing.

use mentre_syntax::tree::BuiltIn::{Array, Len};
use mentre_syntax::tree::Operator::{Add, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual, Subtract};

use super::Generator;
use super::array_steps::KEPT;
use super::arrays::Named;
use super::exits::Stepping;
use super::loops::Test;
use super::names::Role;
use super::ranges::Range;
use super::sorts::{Shape, Sort};
use crate::mutable_tree::{
    Form, Formal, Heading, Node, assign, assign_element, binary, built_in, element, numeral, sequence,
    variable,
};
use crate::vocabulary::Feature;

impl Generator<'_> {
    pub(super) fn array_loop(&mut self, out: &mut Vec<Node>) {
        let Some(array) = self.pick_array(true, |_| true) else {
            return self.counted_loop(out, |generator| generator.body(3));
        };
        if self.chance(30) {
            self.copy(&array, out);
        }
        let can_pass_again = self.repeats * 3 * self.length(array.shape) as u64 <= self.work;
        match self.rng.u32(..100) {
            0..7 if self.repeats == 1 => self.linked_list(out),
            7..22 if self.can_interfere() => self.interfering_calls(&array, out),
            22..45 => self.counted_loop(out, |generator| generator.array_body(Vec::new())),
            45..80 if can_pass_again => {
                let work = self.work;
                self.work /= self.length(array.shape) as u64;
                self.counted_loop(out, |generator| {
                    generator.work = work;
                    let mut body = Vec::new();
                    if generator.chance(50) {
                        generator.array_step(&mut body);
                    }
                    generator.any_pass(&array, &mut body);
                    body
                });
            }
            _ => self.any_pass(&array, out),
        }
    }

    fn array_body(&mut self, mut body: Vec<Node>) -> Vec<Node> {
        for _ in 0..self.weighted(&[(if body.is_empty() { 0 } else { 3 }, 0), (4, 1), (2, 2)]) {
            let (place, mut step) = (self.pick(&[0, body.len()]), Vec::new());
            self.array_step(&mut step);
            body.splice(place..place, step);
        }
        let least = u32::from(body.is_empty());
        self.some_statements(least..=1, &mut body);
        body
    }

    fn any_pass(&mut self, array: &Named, out: &mut Vec<Node>) {
        if self.can_move_indices() && self.chance(33) {
            self.moving_indices(array, out)
        } else {
            self.pass_over(array, out)
        }
    }

    /// A loop whose counter is an index of `array`, in all rounds or in all but the last.
    fn pass_over(&mut self, array: &Named, out: &mut Vec<Node>) {
        let length = self.length(array.shape);
        let is_measured = array.shape != Shape::Open && self.chance(55);
        let end = if is_measured { built_in(Len, [variable(&array.name)]) } else { self.known(length) };
        let margins = [(0, 0), (0, 0), (0, 0), (1, 0), (0, 1), (1, 1)];
        let (low, spare) = if length > 2 { self.pick(&margins) } else { (0, 0) };
        let overshoot = i128::from(self.faults > 0 && self.chance(45));
        self.faults -= overshoot as u32;
        let stride = self.weighted(&[(9, 1), (1, 2)]);

        let (counter, outer) = (self.temporary(), self.visible.len());
        let goes_down = self.has(Subtract) && !self.has_only_naturals() && self.chance(25);
        let (first, step, (operator, limit)) = if goes_down {
            let last = low - overshoot;
            let (operator, limit) = self.pick(&[(GreaterOrEqual, last), (Greater, last - 1)]);
            (self.plus(end, -1 - spare), -stride, (operator, self.literal(limit)))
        } else {
            let exact = if stride == 1 && !is_measured { NotEqual } else { Less };
            let (operator, shift) = self.pick(&[(Less, 0), (Less, 0), (LessOrEqual, -1), (exact, 0)]);
            (self.known(low), stride, (operator, self.plus(end, shift + overshoot - spare)))
        };
        let range = Range::between(low, length - 1 - spare);
        let is_exact = !is_measured || self.has_exact_lengths();
        self.bind(&counter, if is_exact { Role::Index(range) } else { Role::Within(range) });
        out.push(assign(&counter, first));

        let stepping =
            if self.draw_stepping() == Stepping::Anywhere { Stepping::Anywhere } else { Stepping::InHeader };
        let mut body = self.repeated(length, |generator| {
            generator.allow_continue(stepping);
            let shift = generator.pick(&[0, 0, -low, spare]);
            let index = generator.plus(variable(&counter), shift);
            let mut body = vec![if generator.chance(60) {
                generator.update_at(array, index)
            } else {
                generator.observe_at(array, index)
            }];
            if generator.repeats * 2 <= generator.work && generator.chance(20) {
                let inner = generator.pick_array(true, |_| true).unwrap_or_else(|| array.clone());
                generator.pass_over(&inner, &mut body);
            }
            generator.array_body(body)
        });
        let (test, advance) =
            (Test { left: variable(&counter), operator, right: limit }, self.plus(variable(&counter), step));
        out.push(if stepping == Stepping::InHeader {
            self.stepped_loop(test, assign(&counter, advance), body, stepping)
        } else {
            body.push(assign(&counter, advance));
            self.spelled_loop(test, body)
        });
        self.visible.truncate(outer);
    }

    /// Nests an array in itself round by round, and then walks back into it, which frees the array that is read.
    fn linked_list(&mut self, out: &mut Vec<Node>) {
        let (list, counter) = (self.extra_global(KEPT), self.temporary());
        let (whole, place) = (|| variable(&list), self.rng.u32(..2));
        let item = if self.chance(70) {
            variable(&counter)
        } else {
            self.without_routines(|it| it.array_value(Shape::Row, 0))
        };
        let mut rounds = self.rounds().min(60);
        let link = match self.rng.u32(..7) {
            0..3 => assign_element(&list, [numeral(place)], whole()),
            3 => {
                rounds = rounds.min(5);
                assign(&list, built_in(Array, [numeral(2), whole()]))
            }
            _ => assign(&list, Form::Array.with(if place == 0 { [whole(), item] } else { [item, whole()] })),
        };
        let mark = assign_element(&list, [numeral(1 - place)], variable(&counter));
        let descend = assign(&list, element(&list, [numeral(place)]));
        out.push(assign(&list, built_in(Array, [numeral(2)])));
        for (rounds, step) in [(rounds, link), (self.rng.i128(0..=rounds), descend)] {
            let mut body = vec![step];
            body.extend(self.chance(40).then(|| mark.clone()));
            body.push(assign(&counter, binary(variable(&counter), Add, numeral(1))));
            let test = self.compare(variable(&counter), Less, numeral(rounds));
            out.extend([assign(&counter, numeral(0)), Form::While.with([test, sequence(body)])]);
            self.cost += rounds as u64;
        }
    }

    fn can_interfere(&self) -> bool {
        self.has(Feature::Function)
            && self.can_declare_routines()
            && self.has(Feature::Parameter)
            && (self.passes_values() || self.has(Feature::Val))
    }

    /// Calls that write or replace `array` while their caller indexes it, or holds it or a part of it as an operand.
    fn interfering_calls(&mut self, array: &Named, out: &mut Vec<Node>) {
        const MEDDLER: &str = "fm";
        const FIRST: &str = "ff1";
        let mark = self.value_mark();
        let function = |name: &str, parameters: &[&str], body| {
            let formal = |&name: &&str| Formal { name: name.into(), ty: Sort::Int.written(), mark };
            let (parameters, result) = (parameters.iter().map(formal).collect(), Some(Sort::Int.written()));
            Form::Routine(Heading { name: name.into(), parameters, result }).with([sequence(body)])
        };
        let give = |name| Form::Return.with([variable(name)]);
        let meddling = self.without_routines(|generator| {
            let mut steps = Vec::new();
            match generator.rng.u32(..5) {
                0 | 1 => steps.push(generator.replacement(array)),
                2 => drop(generator.copy(array, &mut steps)),
                _ => steps.push(generator.element_update(array)),
            }
            let is_rare = generator.has(Feature::If) && generator.chance(30);
            let test = is_rare.then(|| generator.compare(variable("m1"), Greater, numeral(0)));
            test.map_or_else(
                || sequence(steps.clone()),
                |test| generator.conditional(test, sequence(steps.clone()), None),
            )
        });
        let declarations = vec![
            function(MEDDLER, &["m1"], vec![meddling, give("m1")]),
            function(FIRST, &["m1", "m2"], vec![give("m1")]),
        ];
        let mut statements = Vec::new();
        self.counted_loop(&mut statements, |generator| {
            generator.cost += 3 * generator.repeats;
            let uses = (0..generator.rng.u32(1..=2)).map(|_| {
                let index = generator.index_below(generator.length(array.shape));
                let call = Form::Apply(MEDDLER.into()).with([index]);
                let sort = generator.part_sort(array.shape);
                let indices = generator.indices_to(array, sort);
                let (whole, part) = (variable(&array.name), element(&array.name, indices.clone()));
                let first = |held, call| Form::Apply(FIRST.into()).with([held, call]);
                match generator.rng.u32(..7) {
                    0 => generator.update_at(array, call),
                    1 => generator.observe_at(array, call),
                    2 => generator.show(Form::Array.with([whole.clone(), call, whole])),
                    3 => generator.observe_as(Sort::Array(array.shape), first(whole, call)),
                    4 if generator.has(Feature::Print) && generator.has(Feature::String) => {
                        Form::Print.with([whole, call])
                    }
                    5 if sort == Sort::Int => generator.observe(binary(part, Add, call)),
                    _ => assign_element(&array.name, indices, first(part, call)),
                }
            });
            let mut body: Vec<_> = uses.collect();
            generator.some_statements(0..=1, &mut body);
            body
        });
        out.push(self.block_of(declarations, statements));
    }
}
