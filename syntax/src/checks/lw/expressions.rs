//! The types of the expressions of `lw`, and of the names in them.

use mentre_outcome::Language;

use super::{Checker, Signature, TypedName, with_article};
use crate::checks::{arguments, name_span};
use crate::names::is_typo_for;
use crate::tree::{Call, Kind, Link, Name, Operator, Routine, Term, Type};
use crate::{Diagnostic, Precedence, foreign_words, with_stack_room};

impl<'a> Checker<'a> {
    fn look_up(&mut self, name: Name<'a>) -> Option<TypedName<'a>> {
        let binding = self.bindings[name.symbol.0 as usize].last().copied();
        if binding.is_none() && !self.errors.is_full() {
            let mut in_scope = self.bindings.iter().filter_map(|bindings| Some(bindings.last()?.name.text));
            let help = match in_scope.find(|other| is_typo_for(name.text, other)) {
                Some(other) => format!("did you mean `{other}`?"),
                None => foreign_words::missing_feature(name.text, Language::Lw)
                    .map_or("a name must be declared before it is used", |missing| missing.hint)
                    .into(),
            };
            self.errors.push(
                Diagnostic::error(name_span(name), format!("`{}` is not declared", name.text))
                    .with_help(help),
            );
        }
        binding
    }

    fn wrong_use(&mut self, name: Name, binding: TypedName, complaint: &str) {
        let error = Diagnostic::error(name_span(name), format!("`{}` {complaint}", name.text));
        self.errors.push(error.with_related(name_span(binding.name), "declared here"));
    }

    pub(super) fn variable(&mut self, name: Name<'a>) -> Option<Type> {
        let binding = self.look_up(name)?;
        if let Signature::Variable(ty) = binding.signature {
            return ty;
        }
        self.wrong_use(name, binding, "is a function, not a variable");
        None
    }

    pub(super) fn call(&mut self, call: &'a Call<'a>) -> Option<&'a Routine<'a>> {
        let binding = self.look_up(call.callee)?;
        let Signature::Function(routine) = binding.signature else {
            self.wrong_use(call.callee, binding, "is a variable, not a function");
            return None;
        };
        if routine.parameters.len() != call.arguments.len() {
            let complaint = format!(
                "takes {}, but is given {}",
                arguments(routine.parameters.len()),
                call.arguments.len()
            );
            self.wrong_use(call.callee, binding, &complaint);
        }
        for (argument, parameter) in call.arguments.iter().zip(routine.parameters) {
            self.expect(argument, parameter.ty, || format!("the parameter `{}` is", parameter.name.text));
        }
        Some(routine)
    }

    pub(super) fn condition(&mut self, condition: &'a Term<'a>) {
        let earlier = self.errors.0.len();
        self.expect(condition, Some(Type::Bool), || "a condition is".into());
        if let Some(error) =
            self.errors.0[earlier..].last_mut().filter(|error| error.span == Some(condition.span))
        {
            error.help.push(if let Kind::Assign { .. } = condition.kind {
                "`=` assigns, and a comparison is written `==`".into()
            } else {
                "an integer is not a condition: compare it, as in `x != 0`".into()
            });
        }
    }

    pub(super) fn expect(
        &mut self,
        expression: &'a Term<'a>,
        wanted: Option<Type>,
        who: impl FnOnce() -> String,
    ) {
        let found = self.type_of(expression);
        if let Some((found, wanted)) = found.zip(wanted).filter(|(found, wanted)| found != wanted) {
            let message = format!("this is {}, but {} {}", with_article(found), who(), with_article(wanted));
            self.errors.push(Diagnostic::error(expression.span, message));
        }
    }

    /// Gives `None` after an error, so that the error is reported only once.
    pub(super) fn type_of(&mut self, expression: &'a Term<'a>) -> Option<Type> {
        if self.errors.is_full() {
            return None;
        }
        with_stack_room(|| match expression.kind {
            Kind::Numeral(_) => Some(Type::Int),
            Kind::Truth(_) => Some(Type::Bool),
            Kind::Variable(name) => self.variable(name),
            Kind::Negate(operand) => {
                self.expect(operand, Some(Type::Int), || "`-` takes".into());
                Some(Type::Int)
            }
            Kind::Not(operand) => {
                self.expect(operand, Some(Type::Bool), || "`!` takes".into());
                Some(Type::Bool)
            }
            Kind::Assign { target, value, .. } => {
                let ty = self.variable(target);
                self.expect(value, ty, || format!("`{}` holds", target.text));
                ty
            }
            Kind::Chain { first, links } => Some(self.chain(first, links)),
            Kind::Apply(call) => {
                let result = self.call(call)?.result;
                if result.is_none() {
                    let message = format!("`{}` is `void`, so its call has no value", call.callee.text);
                    self.errors.push(Diagnostic::error(expression.span, message));
                }
                result
            }
            Kind::Input
            | Kind::Skip
            | Kind::Abort
            | Kind::Sequence { .. }
            | Kind::If { .. }
            | Kind::While { .. }
            | Kind::Repeat { .. }
            | Kind::Assert(_)
            | Kind::Block { .. }
            | Kind::Call(_)
            | Kind::Or(_)
            | Kind::Par(_)
            | Kind::Print(_)
            | Kind::Read(_)
            | Kind::Labelled { .. }
            | Kind::Goto(_)
            | Kind::Items(_)
            | Kind::Declare(_)
            | Kind::AssignElement { .. }
            | Kind::ReadElement(_)
            | Kind::Break
            | Kind::Continue
            | Kind::Halt
            | Kind::For { .. }
            | Kind::BuiltIn { .. }
            | Kind::Array(_)
            | Kind::Element(_)
            | Kind::Return(_) => unreachable!("the grammar of `lw` has no other expression"),
        })
    }

    fn chain(&mut self, first: &'a Term<'a>, links: &'a [Link<'a>]) -> Type {
        let sign = |link: &Link| link.operator.sign(Language::Lw);
        let (head, precedence) = (&links[0], links[0].operator.precedence());
        if matches!(head.operator, Operator::Equal | Operator::NotEqual) {
            let left = self.type_of(first);
            self.expect(&head.operand, left, || format!("the other side of `{}` is", sign(head)));
        } else {
            let operands = Some(if precedence < Precedence::Comparison { Type::Bool } else { Type::Int });
            self.expect(first, operands, || format!("`{}` takes", sign(head)));
            for link in links {
                self.expect(&link.operand, operands, || format!("`{}` takes", sign(link)));
            }
        }
        if precedence > Precedence::Comparison { Type::Int } else { Type::Bool }
    }
}
