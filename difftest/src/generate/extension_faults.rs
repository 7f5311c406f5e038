//! The ways to get stuck that arrays, truth values, functions, powers and `--unset stuck` add to `while`.

use mentre_syntax::tree::BuiltIn::{self, Array, Isqrt, Len};
use mentre_syntax::tree::Operator::{
    Add, And, Divide, Equal, GreaterOrEqual, Less, Multiply, NotEqual, Or, Power, Remainder, Subtract,
};

use super::Generator;
use super::arrays::MEMORY;
use super::built_ins::FUNCTIONS_OF_INTEGERS;
use super::faults::LATE;
use super::names::Role;
use super::sorts::{Shape, Sort};
use crate::mutable_tree::{
    Form, Node, assign, assign_element, binary, built_in, element, numeral, sequence, variable,
};
use crate::vocabulary::Feature;

/// A global that holds a value of the wrong kind.
const ODD: &str = "odd";

type WriteFault<G> = fn(&mut G) -> Option<Node>;

impl Generator<'_> {
    /// A statement that goes wrong in a late round, or nothing where a fault of the core language is to be made.
    pub(super) fn extension_fault(&mut self) -> Option<Node> {
        let has_kinds = self.has_arrays() || self.has_truth_variables();
        let faults: [(bool, u32, WriteFault<Self>); 7] = [
            (self.has_arrays(), 8, Self::index_out_of_range),
            (self.has_arrays(), 5, Self::spoilt_array),
            (has_kinds, 9, Self::wrong_kind),
            (self.built_ins > 0 || self.has_arrays(), 5, Self::bad_argument),
            (self.has(Feature::Function), 3, Self::wrong_application),
            (self.leaves_unset(), 12, Self::unset_variable),
            (true, 3, |_| None),
        ];
        let faults: Vec<_> = faults.into_iter().filter(|it| it.0).map(|it| (it.1, it.2)).collect();
        if faults.len() == 1 { None } else { self.weighted(&faults)(self) }
    }

    fn in_one_round(&mut self, faulty: Node) -> Node {
        let condition = self.rare_condition();
        if self.chance(88) { self.conditional(condition, faulty, None) } else { faulty }
    }

    /// An integer that comes down to -1 in a late round.
    fn falling_below_zero(&mut self) -> Node {
        let Some((counter, range)) = self.counter() else { return self.known(-1) };
        let round = self.inside(range);
        binary(self.literal(round - 1), Subtract, counter)
    }

    fn index_out_of_range(&mut self) -> Option<Node> {
        let array = self.pick_array(true, |_| true)?;
        let sort = self.part_sort(array.shape);
        let mut indices = self.indices_to(&array, sort);
        let place = self.index(indices.len());
        let length = built_in(
            Len,
            [if place == 0 { variable(&array.name) } else { element(&array.name, &indices[..place]) }],
        );
        // A far index would extend an open array until the memory is full.
        let may_be_far = !self.arrays.shapes.contains(&Shape::Open);
        let (index, is_always_wrong) = match (self.rng.u32(..8), self.counter()) {
            (0..3, Some((counter, range))) if may_be_far => {
                // The index is in range until one round takes it just out of it.
                let round = self.inside(range);
                let is_past = self.compare(counter, Equal, self.literal(round));
                let spare = self.temporary();
                let wrong = self.pick(&[length, numeral(-1)]);
                let right = std::mem::replace(&mut indices[place], variable(&spare));
                let choice = self.conditional(is_past, assign(&spare, wrong), Some(assign(&spare, right)));
                return Some(sequence(vec![choice, self.access(&array.name, indices, sort)]));
            }
            (3, Some((counter, range))) if may_be_far => (self.plus(counter, -range.low), false),
            (4 | 5, _) if may_be_far => {
                // Its low bits are in range.
                let far = self.pick(&[1 << 32, 1 << 61, 1 << 64, -(1 << 63), -(1_i128 << 64)]);
                (self.known(far), true)
            }
            (6, _) => (length, true),
            _ => (self.known(-1), true),
        };
        indices[place] = index;
        let access = self.access(&array.name, indices, sort);
        Some(if is_always_wrong { self.in_one_round(access) } else { access })
    }

    fn access(&mut self, name: &str, indices: Vec<Node>, sort: Sort) -> Node {
        match self.rng.u32(..9) {
            0 if self.has(Feature::Read) => {
                self.count_read();
                Form::ReadElement(name.into()).with(indices)
            }
            0..5 => assign_element(name, indices, self.value(sort, 1)),
            _ if sort == Sort::Int => self.use_of(element(name, indices)),
            _ => self.show(element(name, indices)),
        }
    }

    /// This is not stuck in itself: an array gets shorter, or it or an element changes its kind, and the loop goes on.
    fn spoilt_array(&mut self) -> Option<Node> {
        let array = self.pick_array(true, |_| true)?;
        let spoiler = match self.rng.u32(..4) {
            0 if array.name != MEMORY => {
                let shorter = numeral(self.pick(&[0, self.length(array.shape) - 1]));
                assign(&array.name, built_in(Array, [shorter, self.value(array.shape.element(), 0)]))
            }
            1 if array.name != MEMORY => assign(&array.name, self.operand()),
            _ => {
                let sort = self.part_sort(array.shape);
                let stranger = if sort == Sort::Int { self.no_integer() } else { self.operand() };
                assign_element(&array.name, self.indices_to(&array, sort), stranger)
            }
        };
        let spoiler = self.in_one_round(spoiler);
        Some(sequence(vec![spoiler, self.element_update(&array)]))
    }

    /// Its text alone makes a program one whose variables may hold anything.
    fn no_integer(&mut self) -> Node {
        if self.has_truth_variables() && (!self.has_arrays() || self.chance(50)) {
            Form::Truth(self.rng.bool()).leaf()
        } else {
            self.new_array(Shape::Row)
        }
    }

    fn wrong_kind(&mut self) -> Option<Node> {
        if self.chance(15) {
            let spoiler = assign(&self.target(), self.no_integer());
            return Some(self.in_one_round(spoiler));
        }
        let odd = variable(&self.extra_global(ODD));
        let (usual, stranger, used) = if self.has_truth_variables() && self.chance(35) {
            let stranger =
                if self.has_arrays() && self.chance(40) { self.no_integer() } else { self.operand() };
            (Form::Truth(self.rng.bool()).leaf(), stranger, self.use_as_condition(odd))
        } else {
            (numeral(1), self.no_integer(), self.use_as_integer(odd)?)
        };
        let condition = self.rare_condition();
        let choice = self.conditional(condition, assign(ODD, stranger), Some(assign(ODD, usual)));
        Some(sequence(vec![choice, used]))
    }

    fn use_as_condition(&mut self, odd: Node) -> Node {
        let (other, nothing) = (self.condition(0), self.nothing());
        let operator = self.pick(&[And, Or, And, Or, Equal, NotEqual]);
        let never = Form::Truth(false).leaf();
        match self.rng.u32(..9) {
            0 => self.conditional(odd, nothing, None),
            1 => Form::While.with([odd, assign(ODD, never)]),
            2 => Form::Repeat.with([nothing, binary(odd, Or, Form::Truth(true).leaf())]),
            3 => sequence(vec![Form::If.with([other, nothing.clone(), odd, nothing])]),
            4 => self.show(Form::Not.with([odd])),
            5 if self.has(Feature::Assert) => Form::Assert.with([odd]),
            5 | 6 => self.show(binary(other, operator, odd)),
            _ => self.show(binary(odd, operator, other)),
        }
    }

    fn use_as_integer(&mut self, odd: Node) -> Option<Node> {
        let other = if self.chance(20) { odd.clone() } else { self.known(3) };
        let pair = if self.chance(50) { [odd.clone(), other] } else { [other, odd.clone()] };
        let [left, right] = pair.clone();
        let value = match self.rng.u32(..14) {
            0..4 => binary(left, self.pick(&[Add, Subtract, Multiply, Divide, Remainder]), right),
            4 | 5 => {
                let (test, nothing) = (
                    binary(left, self.pick(&[Equal, NotEqual, Less, GreaterOrEqual]), right),
                    self.nothing(),
                );
                return Some(self.conditional(test, nothing, None));
            }
            6 => Form::Negate.with([odd]),
            7 if self.has(Power) => binary(left, Power, right),
            8 | 9 if self.built_ins > 0 => {
                let function = self.pick(&FUNCTIONS_OF_INTEGERS);
                built_in(function, if arity(function) == 1 { vec![odd] } else { pair.into() })
            }
            10 if self.has_arrays() => built_in(Len, [built_in(Array, [odd])]),
            11 if self.has_arrays() => {
                // One index too many.
                let array = self.pick_array(false, |it| it.holds(Sort::Int))?;
                let indices = [self.indices_to(&array, Sort::Int), vec![odd]].concat();
                let access = self.access(&array.name, indices, Sort::Int);
                return Some(self.in_one_round(access));
            }
            _ if self.has_arrays() => {
                let array = self.pick_array(true, |_| true).filter(|array| self.length(array.shape) > 1)?;
                let sort = self.part_sort(array.shape);
                let indices = [vec![odd], self.further_indices(array.shape, sort)].concat();
                return Some(self.access(&array.name, indices, sort));
            }
            _ => odd,
        };
        Some(self.use_of(value))
    }

    fn bad_argument(&mut self) -> Option<Node> {
        let functions: Vec<_> = BuiltIn::ALL.into_iter().filter(|&it| self.has(it)).collect();
        let value = match self.rng.u32(..10) {
            0..3 if self.has(Power) => {
                let (base, falling) = (self.pick(&[-1, 0, 1]), self.falling_below_zero());
                binary(self.known(base), Power, falling)
            }
            0..6 if self.has(Isqrt) => built_in(Isqrt, [self.falling_below_zero()]),
            _ => {
                let function = self.pick_any(&functions)?;
                let value = match self.rng.u32(..4) {
                    0 if self.has_arrays() => built_in(Len, [self.plain_variable()]),
                    1 | 2 if self.has_arrays() => {
                        let length = self.pick(&[-1, -(1_i128 << 64)]);
                        built_in(Len, [built_in(Array, [self.known(length)])])
                    }
                    _ => {
                        let count = self.pick(&[arity(function) - 1, 3]);
                        built_in(function, (0..count).map(|_| self.operand()).collect::<Vec<_>>())
                    }
                };
                let used =
                    if value.form == Form::BuiltIn(Array) { self.show(value) } else { self.use_of(value) };
                return Some(self.in_one_round(used));
            }
        };
        Some(self.use_of(value))
    }

    /// A call in an expression that does not fit, or whose callee gives no result.
    fn wrong_application(&mut self) -> Option<Node> {
        let callee = self.pick_name(|role| matches!(role, Role::Routine { .. }));
        let signature = callee.as_deref().and_then(|name| self.signature(name));
        let call = match (callee, signature) {
            (Some(name), Some(signature)) if signature.result.is_none() && signature.recursion.is_none() => {
                Form::Apply(name).with(self.arguments(&signature, None))
            }
            _ => self.wrong_call(Form::Apply),
        };
        let used = self.use_of(call);
        Some(self.in_one_round(used))
    }

    fn unset_variable(&mut self) -> Option<Node> {
        let rare = self.rare_condition();
        let usual = if self.has(Feature::Not) { Form::Not.with([rare.clone()]) } else { rare.clone() };
        let is_local = self.has(Feature::Block) && self.chance(60);
        let callee = self.pick_name(|role| matches!(role, Role::Routine { .. }));
        let mut statements = match (self.rng.u32(..4), callee) {
            (0, _) if self.has_arrays() => {
                let given = assign(LATE, self.new_array(Shape::Row));
                vec![self.conditional(usual, given, None), self.access(LATE, vec![numeral(0)], Sort::Int)]
            }
            // An exit skips the assignment, though a `repeat` always runs its body.
            _ if self.has(Feature::Break)
                && self.has(Feature::Continue)
                && self.has(Feature::Repeat)
                && self.chance(50) =>
            {
                let exit = self.pick(&[Form::Break, Form::Continue]).leaf();
                let body = sequence(vec![self.conditional(rare, exit, None), assign(LATE, self.operand())]);
                vec![Form::Repeat.with([body, Form::Truth(true).leaf()]), self.use_of(variable(LATE))]
            }
            // A location without a value may be passed, and the callee may or may not give it one.
            (1 | 2, Some(name)) => {
                let mut statements = self.scoped(|generator| {
                    let mut call = Vec::new();
                    let integers = generator.in_sight(|role| role == Role::Variable(Sort::Int));
                    let names: Vec<_> = integers.into_iter().map(|it| it.name.clone()).collect();
                    names.iter().for_each(|name| generator.bind(name, Role::ReadOnly(Sort::Int)));
                    generator.bind(LATE, Role::Variable(Sort::Int));
                    generator.call(&name, &mut call);
                    call
                });
                let given = assign(LATE, self.operand());
                statements.insert(0, self.conditional(usual, given, None));
                statements
            }
            _ => {
                let condition = if is_local { usual } else { self.condition(0) };
                self.doubtful_value(condition)
            }
        };
        if is_local {
            statements = vec![
                Form::Block.with([Form::Var(LATE.into(), Sort::Int.written()).leaf(), sequence(statements)]),
            ];
        }
        Some(sequence(statements))
    }
}

/// The least number of arguments.
fn arity(function: BuiltIn) -> u32 {
    match function {
        BuiltIn::Array | BuiltIn::Len | BuiltIn::Abs | BuiltIn::Isqrt => 1,
        BuiltIn::Min | BuiltIn::Max | BuiltIn::Gcd => 2,
    }
}
