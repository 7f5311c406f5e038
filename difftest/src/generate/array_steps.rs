//! Statements on arrays. Engines share an array until it is written, and store it by the kinds of its elements, so
//! these make copies that outlive a write, and elements that change their kind.

use mentre_syntax::tree::BuiltIn::Len;
use mentre_syntax::tree::Operator::{Add, And, GreaterOrEqual, Less, Multiply};

use super::Generator;
use super::arrays::{MEMORY, Named};
use super::numbers::Magnitude;
use super::sorts::{Shape, Sort};
use crate::mutable_tree::{
    Form, Node, assign, assign_element, binary, built_in, element, numeral, sequence, variable,
};
use crate::vocabulary::Feature;

/// A global of no fixed sort, which keeps values where the final state shows them.
pub(super) const KEPT: &str = "Z";

impl Generator<'_> {
    /// Adds nothing if no array in sight can be written.
    pub(super) fn array_step(&mut self, out: &mut Vec<Node>) {
        let Some(array) = self.pick_array(true, |_| true) else { return };
        match self.rng.u32(..100) {
            0..14 => self.copy_and_write(&array, out),
            14..26 => {
                let replacement = self.replacement(&array);
                out.push(self.now_and_then(replacement));
            }
            26..31 => self.exchange_elements(&array, out),
            31..34 => self.exchange_arrays(&array, out),
            34..44 => self.row_out_and_in(out),
            44..53 => {
                let visit = self.stranger_in_element(&array);
                out.push(self.now_and_then(visit));
            }
            53..55 => self.array_in_integer_variable(&array, out),
            55..61 if self.has(Feature::If) => self.guarded_element(&array, out),
            61..63 if self.has(Feature::Read) && array.shape != Shape::Flags => {
                self.count_read();
                out.push(Form::ReadElement(array.name.clone()).with(self.indices_to(&array, Sort::Int)));
            }
            63..67 => out.push(self.show(variable(&array.name))),
            67..82 if array.shape == Shape::Open => self.open_step(&array, out),
            _ => out.push(self.element_update(&array)),
        }
    }

    /// Mostly makes `statement` run in some rounds only, or in one.
    pub(super) fn now_and_then(&mut self, statement: Node) -> Node {
        let condition = match self.rng.u32(..10) {
            _ if !self.has(Feature::If) => return statement,
            0..4 => self.rare_condition(),
            4..6 => self.condition(0),
            _ => return statement,
        };
        self.conditional(condition, statement, None)
    }

    /// A statement after which a value of any sort shows in the outcome.
    pub(super) fn show(&mut self, value: Node) -> Node {
        if self.has(Feature::Print) && self.chance(80) {
            Form::Print.with([value])
        } else {
            assign(&self.extra_global(KEPT), value)
        }
    }

    pub(super) fn element_update(&mut self, array: &Named) -> Node {
        let first = self.index_below(self.length(array.shape));
        self.update_at(array, first)
    }

    /// Writes a part of `array` whose first index is `first`.
    pub(super) fn update_at(&mut self, array: &Named, first: Node) -> Node {
        let sort = self.part_sort(array.shape);
        let indices = [vec![first], self.further_indices(array.shape, sort)].concat();
        let old = element(&array.name, indices.clone());
        let value = match (sort, self.rng.u32(..20)) {
            (Sort::Int, 0..8) => binary(old, self.additive(), self.operand()),
            // The element leaves the word after some rounds.
            (Sort::Int, 8..11) if self.magnitude > Magnitude::Small && self.has(Multiply) => {
                let factor = self.pick(&[3, 1000, 1 << 31]);
                binary(binary(old, Multiply, numeral(factor)), Add, self.operand())
            }
            (Sort::Int, 11) if self.magnitude > Magnitude::Small => self.range_probe(),
            (Sort::Bool, 0..6) if self.has(Feature::Not) => Form::Not.with([old]),
            (_, 12..15) => element(&array.name, self.indices_to(array, sort)),
            _ => {
                let depth = self.pick(&[0, 1, 1, 2]);
                self.value(sort, depth)
            }
        };
        assign_element(&array.name, indices, value)
    }

    /// Reads a part of `array` whose first index is `first`.
    pub(super) fn observe_at(&mut self, array: &Named, first: Node) -> Node {
        let sort = self.part_sort(array.shape);
        let part = element(&array.name, [vec![first], self.further_indices(array.shape, sort)].concat());
        self.observe_as(sort, part)
    }

    pub(super) fn observe_as(&mut self, sort: Sort, value: Node) -> Node {
        match sort {
            Sort::Int => self.observe(value),
            Sort::Bool if self.has(Feature::If) => {
                let then = self.observe(numeral(1));
                self.conditional(value, then, None)
            }
            Sort::Array(_)
                if self.chance(70)
                    && let Some(target) = self.assignable(sort) =>
            {
                assign(&target, value)
            }
            Sort::Bool | Sort::Array(_) => self.show(value),
        }
    }

    /// Gives the whole variable another array.
    pub(super) fn replacement(&mut self, array: &Named) -> Node {
        if array.name == MEMORY {
            return self.element_update(array);
        }
        let sort = Sort::Array(array.shape);
        let result = if self.chance(50) { self.application(sort) } else { None };
        assign(&array.name, result.unwrap_or_else(|| self.array_value(array.shape, 1)))
    }

    /// Another variable for arrays of the shape of `array`, if one is in sight.
    fn partner(&mut self, array: &Named) -> Option<Named> {
        let mut names =
            std::iter::repeat_with(|| self.assignable(Sort::Array(array.shape))).take(4).flatten();
        names.find(|name| *name != array.name).map(|name| Named { name, shape: array.shape })
    }

    pub(super) fn copy(&mut self, array: &Named, out: &mut Vec<Node>) -> Named {
        let copy =
            self.partner(array).unwrap_or_else(|| Named { name: self.extra_global(KEPT), ..array.clone() });
        out.push(assign(&copy.name, variable(&array.name)));
        copy
    }

    fn copy_and_write(&mut self, array: &Named, out: &mut Vec<Node>) {
        let mut copying = Vec::new();
        let copy = self.copy(array, &mut copying);
        if copy.name == KEPT {
            out.push(self.now_and_then(sequence(copying)));
            return out.push(self.element_update(array));
        }
        // A write before the copy tempts an engine to think that the array is still its own after it.
        if self.chance(40) {
            out.push(self.element_update(array));
        }
        out.push(self.now_and_then(sequence(copying)));
        let (written, other) = if self.chance(50) { (array, &copy) } else { (&copy, array) };
        let index = self.index_below(self.length(array.shape));
        out.push(self.update_at(written, index.clone()));
        out.push(if self.chance(75) { self.observe_at(other, index) } else { self.element_update(other) });
    }

    fn exchange_elements(&mut self, array: &Named, out: &mut Vec<Node>) {
        let sort = self.part_sort(array.shape);
        let spare = if sort == Sort::Int { self.temporary() } else { self.extra_global(KEPT) };
        let [one, other] =
            self.without_routines(|generator| [(); 2].map(|()| generator.indices_to(array, sort)));
        out.extend([
            assign(&spare, element(&array.name, one.clone())),
            assign_element(&array.name, one, element(&array.name, other.clone())),
            assign_element(&array.name, other, variable(&spare)),
        ]);
    }

    /// The spare variable is dead afterwards, so the arrays may be moved.
    fn exchange_arrays(&mut self, array: &Named, out: &mut Vec<Node>) {
        let Some(other) = self.partner(array).filter(|_| array.name != MEMORY) else { return };
        let spare = self.temporary();
        out.extend([
            assign(&spare, variable(&array.name)),
            assign(&array.name, variable(&other.name)),
            assign(&other.name, variable(&spare)),
            assign(&spare, numeral(0)),
        ]);
    }

    fn row_out_and_in(&mut self, out: &mut Vec<Node>) {
        let shape = if self.chance(75) { Shape::Row } else { Shape::Grid };
        let sort = Sort::Array(shape);
        let (Some(whole), Some(name)) = (self.pick_array(true, |it| it.holds(sort)), self.assignable(sort))
        else {
            return;
        };
        let row = Named { name, shape };
        let mut steps = [
            assign(&row.name, element(&whole.name, self.indices_to(&whole, sort))),
            self.element_update(&row),
            assign_element(&whole.name, self.indices_to(&whole, sort), variable(&row.name)),
            self.element_update(&whole),
        ];
        steps.rotate_left(self.index(4));
        out.extend(steps.into_iter().take(self.pick(&[2, 3, 4])));
    }

    /// An element holds a value of another kind for a moment, which may be the array itself.
    fn stranger_in_element(&mut self, array: &Named) -> Node {
        let sort = self.part_sort(array.shape);
        let (mut indices, mut inner) = (Vec::new(), Sort::Array(array.shape));
        while let Sort::Array(shape) = inner
            && inner != sort
        {
            indices.push(numeral(self.rng.i128(0..self.length(shape))));
            inner = shape.element();
        }
        self.without_routines(|generator| {
            let stranger = match generator.rng.u32(..6) {
                0 | 1 => variable(&array.name),
                2 if generator.has_truth_variables() => generator.condition(0),
                3 => generator.array_value(Shape::Row, 0),
                4 if generator.options.bits.is_none() => generator.huge(),
                _ => generator.operand(),
            };
            // This is worked out first, since its operands may be the very element.
            let (spare, usual) = (generator.temporary(), generator.value(sort, 0));
            let shown = if generator.chance(60) {
                variable(&array.name)
            } else {
                element(&array.name, indices.clone())
            };
            sequence(vec![
                assign(&spare, usual),
                assign_element(&array.name, indices.clone(), stranger),
                generator.show(shown),
                assign_element(&array.name, indices, variable(&spare)),
                assign(&spare, numeral(0)),
            ])
        })
    }

    fn array_in_integer_variable(&mut self, array: &Named, out: &mut Vec<Node>) {
        let target = self.target();
        let length = built_in(Len, [variable(&target)]);
        let visit = vec![assign(&target, variable(&array.name)), assign(&target, length)];
        out.push(self.now_and_then(sequence(visit)));
    }

    /// Only the test keeps the index in range, so no check may be made ahead of it.
    fn guarded_element(&mut self, array: &Named, out: &mut Vec<Node>) {
        let index = match self.counter() {
            Some((counter, range)) if self.chance(75) => {
                let zero_at = self.inside(range);
                self.plus(counter, -zero_at)
            }
            _ => self.plain_variable(),
        };
        let length = if self.chance(60) {
            built_in(Len, [variable(&array.name)])
        } else {
            numeral(self.length(array.shape))
        };
        let above = self.compare(index.clone(), GreaterOrEqual, numeral(0));
        let below = self.compare(index.clone(), Less, length);
        let access =
            if self.chance(50) { self.update_at(array, index) } else { self.observe_at(array, index) };
        out.push(if self.has(And) && self.chance(60) {
            self.conditional(binary(above, And, below), access, None)
        } else {
            let inner = self.conditional(below, access, None);
            self.conditional(above, inner, None)
        });
    }

    fn open_step(&mut self, array: &Named, out: &mut Vec<Node>) {
        let length = built_in(Len, [variable(&array.name)]);
        match self.rng.u32(..10) {
            0..5 => {
                let gap = self.pick(&[0, 0, 0, 1, 3]);
                out.push(assign_element(&array.name, [self.plus(length, gap)], self.operand()));
            }
            5 | 6 => out.push(self.observe(element(&array.name, [length]))),
            7 | 8 => {
                let far = self.edge().abs() - self.rng.i128(0..=1);
                let index = if self.dialect.integers.wrapping_bits().is_some() { 1 << 30 } else { far };
                let index = self.known(index);
                out.push(self.observe(element(&array.name, [index])));
            }
            // An assignment to a local of its name leaves the global open.
            _ if self.has(Feature::Block) => {
                let local = Form::Var(MEMORY.into(), Sort::Int.written()).with([numeral(0)]);
                out.push(self.block_of(vec![local], vec![assign(MEMORY, numeral(1))]));
            }
            _ => {}
        }
    }
}
