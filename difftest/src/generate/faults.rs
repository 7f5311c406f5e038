//! Deliberate ways to get stuck, and values that change their type, timed to come when the code is hot.

use mentre_outcome::Language;
use mentre_syntax::tree::Operator::{Add, And, Equal, Less, Multiply, NotEqual, Or, Subtract};

use super::Generator;
use super::names::Role;
use super::sorts::Sort;
use crate::mutable_tree::{Form, Node, assign, binary, numeral, sequence, variable};
use crate::vocabulary::Feature;

const UNDECLARED: &str = "nowhere";
pub(super) const LATE: &str = "late";

impl Generator<'_> {
    pub(super) fn fault(&mut self, out: &mut Vec<Node>) {
        if self.is(Language::While)
            && let Some(faulty) = self.extension_fault()
        {
            return out.push(faulty);
        }
        if self.chance(25)
            && let Some(division) = self.late_division_by_zero()
        {
            return out.push(division);
        }
        let faulty = match self.language {
            Language::Nat => self.nat_fault(),
            Language::L1 => self.l1_fault(),
            Language::While => self.while_fault(),
            Language::Lw => return out.push(self.lw_fault()),
            Language::Small => self.small_fault(),
        };
        let condition = self.rare_condition();
        out.push(if self.chance(85) { self.conditional(condition, faulty, None) } else { faulty });
    }

    fn late_division_by_zero(&mut self) -> Option<Node> {
        let operator = self.dividing()?;
        let divisor = match self.counter() {
            Some((counter, range)) if self.chance(70) => {
                let zero_at = self.inside(range);
                self.plus(counter, -zero_at)
            }
            _ => self.integer(1),
        };
        let quotient = binary(self.operand(), operator, divisor);
        Some(self.use_of(quotient))
    }

    /// A statement that evaluates `operand`, also where an optimiser may think that it need not.
    pub(super) fn use_of(&mut self, operand: Node) -> Node {
        let target = self.target();
        match self.rng.u32(..8) {
            0 if self.has(Multiply) => assign(&target, binary(operand, Multiply, numeral(0))),
            1 => sequence(vec![assign(&target, operand), assign(&target, self.operand())]),
            2 if self.has(Feature::If) => {
                let (condition, nothing) = (self.compare(operand, Equal, numeral(0)), self.nothing());
                self.conditional(condition, nothing, None)
            }
            // Whether this operand is evaluated depends on the language.
            5 if self.has(Feature::If) && self.has(And) => {
                let condition = binary(self.condition(0), And, self.compare(operand, Equal, numeral(0)));
                let nothing = self.nothing();
                self.conditional(condition, nothing, None)
            }
            3 => assign(&target, binary(operand, Add, self.integer(1))),
            4 => assign(&target, binary(self.integer(1), Add, operand)),
            _ => self.observe(operand),
        }
    }

    fn nat_fault(&mut self) -> Node {
        match self.rng.u32(..4) {
            0 => self.use_of(variable(UNDECLARED)),
            // The variable has a value only if some earlier round has come this way.
            1 | 2 => {
                let condition = self.condition(0);
                sequence(self.doubtful_value(condition))
            }
            _ => {
                let difference = binary(self.operand(), Subtract, self.integer(1));
                self.use_of(difference)
            }
        }
    }

    fn l1_fault(&mut self) -> Node {
        let (skip, never) = (Form::Skip.leaf(), Form::Truth(false).leaf());
        let no_integer = if self.chance(70) { self.condition(0) } else { self.assignment() };
        match self.rng.u32(..9) {
            0 => self.use_of(variable(UNDECLARED)),
            1 => assign(UNDECLARED, if self.chance(50) { self.integer(1) } else { no_integer }),
            2 => sequence(vec![self.integer(1), skip]),
            3 => Form::If.with([self.integer(1), skip.clone(), skip]),
            4 => Form::While.with([self.condition(0), self.operand()]),
            5 => Form::While.with([Form::If.with([self.condition(0), self.operand(), never]), skip]),
            6 => {
                let mixed = Form::If.with([self.rare_condition(), no_integer, self.operand()]);
                self.use_of(mixed)
            }
            _ => self.use_of(no_integer),
        }
    }

    fn while_fault(&mut self) -> Node {
        match self.rng.u32(..5) {
            0 if self.has(Feature::Abort) => Form::Abort.leaf(),
            1 if self.has(Feature::Assert) => Form::Assert.with([self.condition(1)]),
            _ if self.has(Feature::Procedure) => self.wrong_call(Form::Call),
            _ => self.assignment(),
        }
    }

    /// A call of what may be no routine, with arguments that may be too few, too many or no variables.
    pub(super) fn wrong_call(&mut self, form: fn(String) -> Form) -> Node {
        let callee = match self.rng.u32(..6) {
            0 => None,
            1 => self.pick_name(|_| true),
            _ => self.pick_name(|role| matches!(role, Role::Routine { .. })),
        };
        let count = if self.has(Feature::Parameter) { self.rng.u32(..4) } else { 0 };
        let arguments: Vec<_> = (0..count).map(|_| self.operand()).collect();
        form(callee.unwrap_or_else(|| UNDECLARED.into())).with(arguments)
    }

    /// A variable that has a value in most rounds, and must not keep it for the next.
    fn lw_fault(&mut self) -> Node {
        let mut condition = self.rare_condition();
        if self.has(Feature::Not) {
            condition = Form::Not.with([condition]);
        }
        let mut items = vec![Form::Var(LATE.into(), Sort::Int.written()).leaf()];
        items.extend(self.doubtful_value(condition));
        Form::Sequence.with(items)
    }

    /// Gives a variable a value only if `condition` holds, and reads it in either case.
    pub(super) fn doubtful_value(&mut self, condition: Node) -> Vec<Node> {
        let (given, used) = (assign(LATE, self.operand()), self.use_of(variable(LATE)));
        match self.rng.u32(..4) {
            0 => vec![Form::If.with([condition, given, used])],
            1 if self.has(Feature::While) => {
                let flag = self.extra_global("once");
                let [raise, lower] = [1, 0].map(|value| assign(&flag, numeral(value)));
                let test = self.compare(variable(&flag), Equal, numeral(1));
                let once = Form::While.with([test, sequence(vec![given, lower])]);
                vec![self.conditional(condition, raise, None), once, used]
            }
            2 if self.is(Language::Lw) && self.has(And) => {
                let (both, nothing) =
                    (binary(condition, And, self.compare(given, Less, numeral(0))), self.nothing());
                vec![self.conditional(both, nothing, None), used]
            }
            _ => vec![self.conditional(condition, given, None), used],
        }
    }

    fn small_fault(&mut self) -> Node {
        let is_odd = self.chance(70);
        let any_name = self.pick_name(|role| !is_odd || !matches!(role, Role::Variable(_) | Role::Within(_)));
        let any_name = any_name.filter(|_| self.chance(85)).unwrap_or(UNDECLARED.into());
        match self.rng.u32(..16) {
            0 | 1 => self.use_of(variable(&any_name)),
            2 | 14 | 15 => assign(&any_name, self.operand()),
            3 => Form::Goto(any_name).leaf(),
            4 => self.wrong_call(Form::Call),
            5 => {
                let call = self.wrong_call(Form::Apply);
                self.use_of(call)
            }
            6 => Form::If.with([self.operand(), self.nothing(), self.nothing()]),
            7 => Form::While.with([self.operand(), self.nothing()]),
            8 => {
                let (operator, integer, truth) =
                    (self.pick(&[Equal, NotEqual, Less, And, Or]), self.operand(), self.condition(0));
                Form::Print.with([match self.rng.u32(..4) {
                    0 => Form::Not.with([integer]),
                    1 => Form::Negate.with([truth]),
                    2 => binary(integer, operator, truth),
                    _ => binary(truth, operator, integer),
                }])
            }
            // This is not stuck in itself: the variable goes on with another type, for a moment or for good.
            9 | 10 => {
                let target = self.target();
                let shown = Form::Print.with([variable(&target)]);
                sequence(vec![assign(&target, self.condition(0)), shown, assign(&target, self.numeral())])
            }
            11 => assign(&self.assignable(Sort::Bool).unwrap_or(any_name), self.operand()),
            _ => assign(&self.target(), self.condition(0)),
        }
    }
}
