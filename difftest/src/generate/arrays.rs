//! A program's arrays, and the expressions that make, measure and index them.

use mentre_outcome::Literal;
use mentre_syntax::tree::BuiltIn::{Abs, Array, Len, Max, Min};
use mentre_syntax::tree::Operator::{Add, Divide, Multiply, Remainder, Subtract};

use super::Generator;
use super::names::Role;
use super::sorts::{Shape, Sort};
use crate::array_literal::array_of;
use crate::mutable_tree::{Form, Node, assign, binary, built_in, element, literal, numeral, variable};
use crate::vocabulary::Feature;

/// The open array. Nothing assigns it as a whole.
pub(super) const MEMORY: &str = "M";

/// The swarm options for arrays.
#[derive(Default)]
pub(super) struct Arrays {
    /// There are none in a program without arrays.
    pub shapes: Vec<Shape>,
    /// The least length of a row, and the least number of a grid's rows.
    length: i128,
    rows: i128,
    /// Whether some arrays are longer than their shape asks.
    is_ragged: bool,
    /// The chance in a hundred that an operand is an element.
    pub elements: u32,
}

/// An array variable.
#[derive(Clone)]
pub(super) struct Named {
    pub name: String,
    pub shape: Shape,
}

impl Generator<'_> {
    pub(super) fn draw_arrays(&mut self) -> Arrays {
        let can_be_open =
            self.has(Feature::OpenArray) && !self.options.assigns_first && !self.dialect.local_variables;
        let mut shapes = vec![Shape::Row];
        for (shape, percent) in [
            (Shape::Flags, if self.has_truth_variables() { 60 } else { 0 }),
            (Shape::Grid, 35),
            (Shape::Open, if can_be_open { 25 } else { 0 }),
        ] {
            shapes.extend(self.chance(percent).then_some(shape));
        }
        let has_cube = shapes.contains(&Shape::Grid) && self.chance(25);
        shapes.extend(has_cube.then_some(Shape::Cube));
        let length = if has_cube || self.choices > 0 {
            self.rng.i128(1..=3)
        } else {
            self.weighted(&[
                (1, 1),
                (2, 2),
                (2, 3),
                (3, 4),
                (3, 5),
                (3, 8),
                (2, 9),
                (3, 16),
                (2, 23),
                (1, 70),
            ])
        };
        let rows = if length > 16 { 2 } else { self.rng.i128(1..=4) };
        Arrays { shapes, length, rows, is_ragged: self.chance(30), elements: self.pick(&[10, 30, 55]) }
    }

    pub(super) fn has_arrays(&self) -> bool {
        !self.arrays.shapes.is_empty()
    }

    pub(super) fn any_shape(&mut self) -> Shape {
        let place = self.index(self.arrays.shapes.len() + 1);
        self.arrays.shapes.get(place).copied().unwrap_or(Shape::Row)
    }

    fn has_memory(&self) -> bool {
        self.arrays.shapes.contains(&Shape::Open)
    }

    /// Whether `len` gives exactly [`Self::length`]. An open array may stand for any row.
    pub(super) fn has_exact_lengths(&self) -> bool {
        !self.arrays.is_ragged && !self.has_memory()
    }

    /// The indices below this are in range.
    pub(super) fn length(&self, shape: Shape) -> i128 {
        match shape {
            Shape::Row | Shape::Flags => self.arrays.length,
            Shape::Grid => self.arrays.rows,
            Shape::Cube => 2,
            Shape::Open => 2 * self.arrays.length + 3,
        }
    }

    fn new_length(&mut self, shape: Shape) -> i128 {
        self.length(shape) + if self.arrays.is_ragged { self.pick(&[0, 0, 1, 3]) } else { 0 }
    }

    pub(super) fn declare_global_arrays(&mut self) {
        for shape in self.arrays.shapes.clone() {
            let count = if shape == Shape::Row { self.pick(&[1, 2, 2, 2, 3]) } else { self.pick(&[1, 1, 2]) };
            for name in shape.names().iter().take(count) {
                let (value, written) = self.first_contents(Sort::Array(shape));
                self.bind(name, Role::Variable(Sort::Array(shape)));
                self.add_global(name, value, Some(written));
            }
        }
        if self.has_memory() {
            let contents: Vec<_> = (0..self.rng.u32(..4)).map(|_| self.first_contents(Sort::Int).0).collect();
            self.bind(MEMORY, Role::Memory);
            self.add_global(MEMORY, array_of(contents), None);
        }
    }

    /// The statements that make [`MEMORY`] open, and the global copy of it.
    pub(super) fn open_memory(&mut self, out: &mut Vec<Node>) {
        if self.has_memory() {
            let index = self.rng.u32(..5);
            out.push(self.observe(element(MEMORY, [numeral(index)])));
            out.push(assign(Shape::Open.names()[0], variable(MEMORY)));
        }
    }

    /// A first value, as a start state and as the text would give it.
    fn first_contents(&mut self, sort: Sort) -> (Literal, Node) {
        let shape = match sort {
            Sort::Int => {
                let value = if self.chance(70) { self.small() } else { self.first_value() };
                return (Literal::Integer(value.to_string()), self.literal(value));
            }
            Sort::Bool => {
                let value = Literal::Truth(self.rng.bool());
                return (value.clone(), literal(&value));
            }
            Sort::Array(Shape::Open) => return (array_of([]), Form::Array.leaf()),
            Sort::Array(shape) => shape,
        };
        let length = self.new_length(shape);
        if length > 9 || self.chance(40) {
            let (value, written) = self.first_contents(shape.element());
            let filled = array_of(std::iter::repeat_n(value, length as usize));
            return (filled, built_in(Array, [numeral(length), written]));
        }
        let (values, written): (Vec<_>, Vec<_>) =
            (0..length).map(|_| self.first_contents(shape.element())).unzip();
        (array_of(values), Form::Array.with(written))
    }

    /// An array in sight whose sort is wanted. If it is to be written, no read-only parameter is.
    pub(super) fn pick_array(&mut self, is_written: bool, wanted: impl Fn(Sort) -> bool) -> Option<Named> {
        let shape_of = |role| match role {
            Role::Variable(Sort::Array(shape)) => Some(shape),
            Role::ReadOnly(Sort::Array(shape)) if !is_written => Some(shape),
            Role::Memory => Some(Shape::Open),
            _ => None,
        };
        let entry =
            self.pick_visible(|role| shape_of(role).is_some_and(|shape| wanted(Sort::Array(shape))))?;
        Some(Named { shape: shape_of(entry.role)?, name: entry.name })
    }

    pub(super) fn array_value(&mut self, shape: Shape, depth: u32) -> Node {
        let sort = Sort::Array(shape);
        let found = match self.rng.u32(..100) {
            0..22 if depth > 0 => self.application(sort),
            22..38 => self.part(sort),
            38..44 if shape == Shape::Row && self.has_memory() => Some(self.array_value(Shape::Open, 0)),
            44..64 if shape != Shape::Open => Some(self.new_array(shape)),
            _ => None,
        };
        found
            .or_else(|| self.pick_array(false, |it| it == sort).map(|array| variable(&array.name)))
            .unwrap_or_else(|| self.new_array(shape))
    }

    pub(super) fn new_array(&mut self, shape: Shape) -> Node {
        if shape == Shape::Open {
            return variable(MEMORY);
        }
        let length = self.new_length(shape);
        if length <= 5 && self.chance(45) {
            let elements = (0..length).map(|_| {
                let depth = self.pick(&[0, 0, 0, 1]);
                self.value(shape.element(), depth)
            });
            return Form::Array.with(elements.collect::<Vec<_>>());
        }
        let model =
            if self.chance(25) { self.pick_array(false, |it| it == Sort::Array(shape)) } else { None };
        let length = match model {
            Some(model) if !self.has_memory() => built_in(Len, [variable(&model.name)]),
            _ => self.known(length),
        };
        if shape == Shape::Row && self.chance(40) {
            return built_in(Array, [length]);
        }
        built_in(Array, [length, self.value(shape.element(), 0)])
    }

    /// An element of this sort, of some array in sight.
    pub(super) fn part(&mut self, sort: Sort) -> Option<Node> {
        let array = self.pick_array(false, |it| it.holds(sort))?;
        Some(element(&array.name, self.indices_to(&array, sort)))
    }

    /// An integer that is read from an array: an element, or a length.
    pub(super) fn array_operand(&mut self) -> Option<Node> {
        if self.chance(88) {
            return self.part(Sort::Int);
        }
        let shape = self.any_shape();
        let depth = self.pick(&[0, 0, 1]);
        let array = self.array_value(shape, depth);
        // An array literal is never an operand.
        (array.form != Form::Array).then(|| built_in(Len, [array]))
    }

    /// The indices that lead from `array` to a part of this sort.
    pub(super) fn indices_to(&mut self, array: &Named, sort: Sort) -> Vec<Node> {
        let mut indices = Vec::new();
        if array.shape != Shape::Open && !self.has_memory() && self.has(Subtract) && self.chance(5) {
            indices.push(binary(built_in(Len, [variable(&array.name)]), Subtract, numeral(1)));
        } else {
            indices.push(self.index_below(self.length(array.shape)));
        }
        indices.extend(self.further_indices(array.shape, sort));
        indices
    }

    /// Those of [`Self::indices_to`] after the first.
    pub(super) fn further_indices(&mut self, mut shape: Shape, sort: Sort) -> Vec<Node> {
        let mut indices = Vec::new();
        while let Sort::Array(inner) = shape.element()
            && shape.element() != sort
        {
            indices.push(self.index_below(self.length(inner)));
            shape = inner;
        }
        indices
    }

    /// The sort of a part of an array of this shape, which is mostly an innermost one.
    pub(super) fn part_sort(&mut self, shape: Shape) -> Sort {
        match shape.element() {
            Sort::Array(inner) if self.chance(70) => self.part_sort(inner),
            sort => sort,
        }
    }

    /// An expression from 0 to `length - 1`, which a compiler can prove of some and not of others.
    pub(super) fn index_below(&mut self, length: i128) -> Node {
        if self.chance(75)
            && let Some(index) = self.index_from_counter(length)
        {
            return index;
        }
        if self.chance(55) {
            let subject = match self.rng.u32(..20) {
                0..11 => self.counter().map(|(counter, _)| counter),
                11 | 12 => self.part(Sort::Int),
                13 => self.application(Sort::Int),
                _ => None,
            };
            let subject = subject.unwrap_or_else(|| self.plain_variable());
            if let Some(index) = self.brought_below(subject, length) {
                return index;
            }
        }
        let index = self.pick(&[0, length - 1]);
        let index = if self.chance(50) { index } else { self.rng.i128(0..length) };
        if self.chance(70) { numeral(index) } else { self.known(index) }
    }

    fn index_from_counter(&mut self, length: i128) -> Option<Node> {
        let entry = self.pick_visible(|role| matches!(role, Role::Index(range) if range.high < length))?;
        let (Role::Index(range), counter) = (entry.role, variable(&entry.name)) else { return None };
        Some(match self.rng.u32(..16) {
            0 if self.has(Subtract) => binary(numeral(length - 1), Subtract, counter),
            1 if self.has(Remainder) => binary(self.plus(counter, 1), Remainder, numeral(length)),
            2 if self.has(Divide) => binary(counter, Divide, numeral(2)),
            3..6 => self.plus(counter, (length - 1 - range.high).min(2)),
            6..9 => self.plus(counter, -range.low),
            9 if 2 * range.high < length && self.has(Multiply) => binary(numeral(2), Multiply, counter),
            _ => counter,
        })
    }

    /// Brings any integer into the range from 0 to `length - 1`.
    pub(super) fn brought_below(&mut self, subject: Node, length: i128) -> Option<Node> {
        if self.has(Min) && self.has(Max) && self.chance(30) {
            return Some(built_in(Max, [numeral(0), built_in(Min, [subject, numeral(length - 1)])]));
        }
        if !self.has(Remainder) {
            return None;
        }
        let modulus = if self.chance(75) { numeral(length) } else { self.known(length) };
        let reduced = |operand| binary(operand, Remainder, modulus.clone());
        Some(if self.has_only_natural_remainders() {
            reduced(subject)
        } else if self.has(Abs) && self.chance(60) {
            built_in(Abs, [reduced(subject)])
        } else {
            reduced(binary(reduced(subject), Add, modulus.clone()))
        })
    }
}
