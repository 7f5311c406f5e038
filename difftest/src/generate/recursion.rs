//! Routines that call themselves, and end because they count a level down.

use mentre_outcome::Pass;
use mentre_syntax::tree::Mark;
use mentre_syntax::tree::Operator::{Add, Greater, LessOrEqual, Multiply, Subtract};

use super::Generator;
use super::names::Role;
use super::ranges::Range;
use super::recursive_steps::Itself;
use super::signatures::Signature;
use super::sorts::Sort;
use crate::mutable_tree::{Form, Formal, Heading, Node, assign, binary, numeral, sequence, variable};
use crate::vocabulary::Feature;

/// The parameter that holds the level.
pub(super) const LEVEL: &str = "n";
/// The global that holds it, where it is not passed.
pub(super) const SHARED_LEVEL: &str = "d";

#[derive(Clone, Copy, Debug)]
pub(super) struct Recursion {
    levels: i128,
    /// How often the body calls itself: once or twice.
    calls: u32,
    /// Whether the level is a first parameter, before those of the signature.
    pub is_passed: bool,
}

impl Recursion {
    /// About how often one call from outside runs the body.
    pub fn activations(self) -> u64 {
        if self.calls == 2 { 1 << self.levels } else { self.levels as u64 + 1 }
    }
}

impl Generator<'_> {
    pub(super) fn draw_recursion(
        &mut self,
        is_function: bool,
        level_mark: Option<Mark>,
    ) -> Option<Recursion> {
        let can_pass = self.has(Feature::Parameter)
            && self.pass != Pass::Text
            && !(is_function && level_mark.is_none() && self.needs_locations());
        let can_recur = (can_pass || !is_function) && self.has(Feature::If) && self.has(Subtract);
        (can_recur && self.can_compare(Greater) && self.chance(45)).then(|| {
            let calls = self.pick(&[1, 1, 2]);
            let affordable =
                if calls == 2 || self.pass == Pass::Name { self.work.ilog2().into() } else { self.work };
            let most = affordable.min(self.pick(&[4, 12, 70, 2000])).max(2);
            let is_passed = can_pass && (is_function || self.chance(75));
            Recursion { levels: self.rng.u64(most / 2..=most).into(), calls, is_passed }
        })
    }

    /// What a call from outside starts the level at.
    pub(super) fn first_level(&mut self, recursion: Recursion) -> Node {
        match self.counter() {
            Some((counter, range)) if range.high - range.low <= recursion.levels && self.chance(50) => {
                self.plus(counter, recursion.levels - range.high)
            }
            _ => self.known(recursion.levels),
        }
    }

    /// An effect that must happen exactly once, even if an engine tests the base case at the call.
    pub(super) fn effect_before_base_case(&mut self, signature: &Signature) -> Option<Node> {
        if (signature.result.is_some() && self.has_expression_functions()) || self.chance(65) {
            return None;
        }
        let parameter = signature.parameters.iter().find(|it| it.is_assigned && it.ty == Sort::Int);
        let target = parameter.map_or_else(|| self.target(), |it| it.name.clone());
        Some(assign(&target, self.plus(variable(&target), 1)))
    }

    pub(super) fn recursive_body(
        &mut self,
        name: &str,
        signature: &Signature,
        recursion: Recursion,
    ) -> Vec<Node> {
        let level = if recursion.is_passed { LEVEL.into() } else { self.extra_global(SHARED_LEVEL) };
        self.bind(&level, Role::Within(Range::between(0, recursion.levels)));
        let is_base_first = self.chance(60) && self.can_compare(LessOrEqual);
        let threshold = numeral(self.pick(&[0, 0, 1]));
        let test =
            self.compare(variable(&level), if is_base_first { LessOrEqual } else { Greater }, threshold);
        let (base, step) = match signature.result {
            Some(ty) => self.function_cases(name, signature, recursion, ty),
            None => self.procedure_cases(name, signature, recursion),
        };
        if self.has_return() && is_base_first && self.chance(60) {
            let exit = signature.result.is_none().then(|| Form::Return.leaf());
            let base = sequence(base.into_iter().chain(exit).collect());
            return [self.conditional(test, base, None)].into_iter().chain(step).collect();
        }
        let (base, step) = ((!base.is_empty()).then(|| sequence(base)), sequence(step));
        vec![if is_base_first {
            Form::If.with([test, base.unwrap_or_else(|| self.nothing()), step])
        } else {
            self.conditional(test, step, base)
        }]
    }

    /// A block with a product whose third factor is zero. So is the result, though the later factors' product is long.
    pub(super) fn vanishing_product(&mut self) -> Node {
        const NAME: &str = "fz";
        let levels = self.rng.u32(14..30);
        let below = |down: u32| binary(variable(LEVEL), Subtract, numeral(down));
        let factor = binary(below(levels - 2), Multiply, numeral(1_000_000_007));
        let step = binary(factor, Multiply, Form::Apply(NAME.into()).with([below(1)]));
        let test = self.compare(variable(LEVEL), Greater, numeral(0));
        let body = if self.has_expression_functions() {
            vec![Form::If.with([test, step, numeral(1)])]
        } else {
            vec![self.conditional(test, Form::Return.with([step]), None), Form::Return.with([numeral(1)])]
        };
        let heading = Heading {
            name: NAME.into(),
            parameters: vec![Formal { name: LEVEL.into(), ty: Sort::Int.written(), mark: None }],
            result: Some(Sort::Int.written()),
        };
        self.cost += self.repeats * u64::from(levels);
        let call = self.observe(Form::Apply(NAME.into()).with([numeral(levels)]));
        self.block_of(vec![Form::Routine(heading).with([sequence(body)])], vec![call])
    }

    fn function_cases(
        &mut self,
        name: &str,
        signature: &Signature,
        recursion: Recursion,
        ty: Sort,
    ) -> (Vec<Node>, Vec<Node>) {
        let itself = Itself { name, signature };
        let depth = self.pick(&[0, 0, 1]);
        if ty == Sort::Int && recursion.calls == 2 && signature.passes_values && self.chance(35) {
            let cases = self.recurrence(itself);
            let [base, step] =
                cases.map(|it| if self.has_expression_functions() { it } else { Form::Return.with([it]) });
            return (vec![base], vec![step]);
        }
        // A long result does not come back in registers.
        let is_long = ty == Sort::Int && self.can_be_wide() && self.chance(10);
        let base = if is_long { self.huge() } else { self.value(ty, depth) };
        let mut usual = self.recursive_value(itself, recursion.calls);
        // A second way to recur may combine its result in another way.
        let other = self.chance(25).then(|| (self.condition(0), self.recursive_value(itself, 1)));
        if self.has_expression_functions() {
            if let Some((condition, value)) = other {
                usual = Form::If.with([condition, value, usual]);
            }
            return (vec![base], vec![usual]);
        }
        let mut step = Vec::new();
        if self.chance(60) {
            self.some_statements(0..=2, &mut step);
        }
        if matches!(ty, Sort::Array(_)) {
            self.array_step(&mut step);
            // The result is written on the way back up.
            if self.chance(40)
                && let Some(name) = self.assignable(ty)
            {
                step.push(assign(&name, std::mem::replace(&mut usual, variable(&name))));
                self.array_step(&mut step);
            }
        }
        if let Some((condition, value)) = other {
            step.push(self.conditional(condition, Form::Return.with([value]), None));
        }
        step.push(Form::Return.with([usual]));
        (vec![Form::Return.with([base])], step)
    }

    fn procedure_cases(
        &mut self,
        name: &str,
        signature: &Signature,
        recursion: Recursion,
    ) -> (Vec<Node>, Vec<Node>) {
        let (mut base, mut step) = (Vec::new(), Vec::new());
        self.some_statements(0..=1, &mut base);
        if self.chance(60) {
            base.extend(self.early_exit());
        }
        let has_locals = self.has(Feature::Block) && self.chance(35);
        let (mut locals, mut declarations) = (Vec::new(), Vec::new());
        self.declare_locals(0..=2 * u32::from(has_locals), &mut locals, &mut declarations);
        self.some_statements(0..=2, &mut step);
        let shared = |operator| assign(SHARED_LEVEL, binary(variable(SHARED_LEVEL), operator, numeral(1)));
        step.extend((!recursion.is_passed).then(|| shared(Subtract)));
        for down in 1..=recursion.calls {
            step.push(if recursion.is_passed && !self.level_needs_location(signature) {
                self.call_form(name).with(self.own_arguments(signature, down))
            } else {
                let level = recursion.is_passed.then(|| binary(variable(LEVEL), Subtract, numeral(down)));
                self.call_statement(name, signature, level)
            });
        }
        let ends_with_call = self.chance(35);
        if !ends_with_call {
            step.extend((!recursion.is_passed).then(|| shared(Add)));
            self.some_statements(0..=2, &mut step);
            self.observe_locals(&locals, &mut step);
        }
        (base, if declarations.is_empty() { step } else { vec![self.block_of(declarations, step)] })
    }
}
