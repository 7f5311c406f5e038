//! The static rules of `lw`: declarations, types and results.

use mentre_outcome::Language;

use super::{Errors, arguments, place};
use crate::names::is_slip_for;
use crate::tree::{
    Call, Declaration, Definition, Kind, Link, Name, Operator, Program, Routine, Span, Symbol, Term, Type,
};
use crate::{Diagnostic, Precedence, deeper, foreign_words};

pub(super) fn check(program: &Program) -> Errors {
    let mut checker = Checker {
        bindings: vec![Vec::new(); program.symbols.len()],
        declared: Vec::new(),
        block: 0,
        function: None,
        errors: Errors::default(),
    };
    checker.item(program.body);
    checker.errors
}

/// A habit from C, which gives a program that does nothing.
pub(super) fn idle_main(program: &Program) -> Option<Diagnostic> {
    let Kind::Items([.., Term { kind: Kind::Declare(last), .. }]) = program.body.kind else { return None };
    let is_function = !matches!(last.definition, Definition::Variable { .. });
    (is_function && last.name.text == "main").then(|| {
        Diagnostic::warning(place(last.name), "`main` is never called")
            .with_help("a program runs its outermost items in order: add `main();` at the end")
    })
}

struct Checker<'a> {
    /// For each symbol, its declarations in scope, the innermost last.
    bindings: Vec<Vec<Binding<'a>>>,
    /// Every name in scope, in the order of declaration.
    declared: Vec<Symbol>,
    /// How many blocks are open.
    block: usize,
    function: Option<(Name<'a>, Option<Type>)>,
    errors: Errors,
}

#[derive(Clone, Copy)]
struct Binding<'a> {
    name: Name<'a>,
    block: usize,
    meaning: Meaning<'a>,
}

#[derive(Clone, Copy)]
enum Meaning<'a> {
    Variable(Option<Type>),
    Function(&'a Routine<'a>),
}

pub(super) fn with_article(ty: Type) -> &'static str {
    match ty {
        Type::Int => "an `int`",
        Type::Bool => "a `bool`",
    }
}

impl<'a> Checker<'a> {
    /// Says whether the item ends in a result.
    fn item(&mut self, item: &'a Term<'a>) -> bool {
        if self.errors.is_full() {
            return true;
        }
        deeper(|| {
            match item.kind {
                Kind::Items(_) => return self.in_block(|checker| checker.items(item)),
                Kind::If { arms, otherwise } => {
                    let mut all_end = true;
                    for arm in arms {
                        self.condition(&arm.condition);
                        all_end &= self.item(&arm.then);
                    }
                    return otherwise.is_some_and(|otherwise| self.item(otherwise)) && all_end;
                }
                Kind::Return(value) => {
                    self.result(item.span, value);
                    return true;
                }
                Kind::While { condition, body } => {
                    self.condition(condition);
                    self.item(body);
                }
                Kind::Declare(declaration) => self.declaration(declaration),
                Kind::Read(name) => _ = self.variable(name),
                Kind::Print(_) => item.for_each_child(|value| _ = self.type_of(value)),
                Kind::Apply(call) => _ = self.call(call),
                Kind::Not(operand) if self.type_of(operand) == Some(Type::Int) => {
                    let error = Diagnostic::error(operand.span, "this is an `int`, but `!` takes a `bool`");
                    self.errors.push(error.with_help("output is written with parentheses: `!(e)`"));
                }
                Kind::Not(_) => {}
                _ => _ = self.type_of(item),
            }
            false
        })
    }

    fn items(&mut self, block: &Term<'a>) -> bool {
        let mut any_ends = false;
        block.for_each_child(|item| any_ends |= self.item(item));
        any_ends
    }

    fn in_block(&mut self, inside: impl FnOnce(&mut Self) -> bool) -> bool {
        let outside = self.declared.len();
        self.block += 1;
        let ends = inside(self);
        self.block -= 1;
        for symbol in self.declared.drain(outside..) {
            self.bindings[symbol.0 as usize].pop();
        }
        ends
    }

    fn declare(&mut self, name: Name<'a>, meaning: Meaning<'a>) {
        let bindings = &mut self.bindings[name.symbol.0 as usize];
        if let Some(earlier) = bindings.last().filter(|earlier| earlier.block == self.block) {
            let error =
                Diagnostic::error(place(name), format!("`{}` is declared twice in one block", name.text));
            self.errors.push(error.with_related(place(earlier.name), "first declared here"));
        }
        bindings.push(Binding { name, block: self.block, meaning });
        self.declared.push(name.symbol);
    }

    fn declaration(&mut self, &Declaration { name, definition, .. }: &'a Declaration<'a>) {
        match definition {
            Definition::Variable { ty, initialiser } => {
                if let Some(value) = initialiser {
                    self.expect(value, ty, || format!("`{}` holds", name.text));
                }
                self.declare(name, Meaning::Variable(ty));
            }
            Definition::Procedure(routine) | Definition::Function(routine) => self.function(name, routine),
            Definition::Constant(_) => unreachable!("`lw` has no constants"),
        }
    }

    fn function(&mut self, name: Name<'a>, routine: &'a Routine<'a>) {
        self.declare(name, Meaning::Function(routine));
        let outer = self.function.replace((name, routine.result));
        let ends = self.in_block(|checker| {
            for parameter in routine.parameters {
                checker.declare(parameter.name, Meaning::Variable(parameter.ty));
            }
            checker.items(&routine.body)
        });
        self.function = outer;
        if routine.result.is_some() && !ends {
            let error = Diagnostic::error(place(name), format!("`{}` can end without a result", name.text));
            self.errors.push(error.with_help(
                "end it with `result`; an `if` counts only when both branches have one, and a loop never",
            ));
        }
    }

    fn result(&mut self, span: Span, value: Option<&'a Term<'a>>) {
        let message = match (self.function, value) {
            (None, _) => "a result can be given only inside a function".to_owned(),
            (Some((name, None)), Some(_)) => format!("`{}` is `void`, so it gives no value", name.text),
            (Some((name, Some(ty))), None) => format!("`{}` must give {}", name.text, with_article(ty)),
            (Some((name, ty)), Some(value)) => {
                return self.expect(value, ty, || format!("`{}` gives", name.text));
            }
            (Some((_, None)), None) => return,
        };
        self.errors.push(Diagnostic::error(span, message));
    }

    fn look_up(&mut self, name: Name<'a>) -> Option<Binding<'a>> {
        let binding = self.bindings[name.symbol.0 as usize].last().copied();
        if binding.is_none() && !self.errors.is_full() {
            let mut in_scope = self.bindings.iter().filter_map(|bindings| Some(bindings.last()?.name.text));
            let help = match in_scope.find(|other| is_slip_for(name.text, other)) {
                Some(other) => format!("did you mean `{other}`?"),
                None => foreign_words::lack(name.text, Language::Lw)
                    .map_or("a name must be declared before it is used", |lack| lack.way_out)
                    .into(),
            };
            self.errors.push(
                Diagnostic::error(place(name), format!("`{}` is not declared", name.text)).with_help(help),
            );
        }
        binding
    }

    fn wrong_use(&mut self, name: Name, binding: Binding, complaint: &str) {
        let error = Diagnostic::error(place(name), format!("`{}` {complaint}", name.text));
        self.errors.push(error.with_related(place(binding.name), "declared here"));
    }

    fn variable(&mut self, name: Name<'a>) -> Option<Type> {
        let binding = self.look_up(name)?;
        if let Meaning::Variable(ty) = binding.meaning {
            return ty;
        }
        self.wrong_use(name, binding, "is a function, not a variable");
        None
    }

    fn call(&mut self, call: &'a Call<'a>) -> Option<&'a Routine<'a>> {
        let binding = self.look_up(call.callee)?;
        let Meaning::Function(routine) = binding.meaning else {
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

    fn condition(&mut self, condition: &'a Term<'a>) {
        let earlier = self.errors.0.len();
        self.expect(condition, Some(Type::Bool), || "a condition is".into());
        if let Some(error) =
            self.errors.0[earlier..].last_mut().filter(|error| error.span == Some(condition.span))
        {
            error.help.push(match condition.kind {
                Kind::Assign { .. } => "`=` assigns, and a comparison is written `==`".into(),
                _ => "an integer is not a condition: compare it, as in `x != 0`".into(),
            });
        }
    }

    fn expect(&mut self, expression: &'a Term<'a>, wanted: Option<Type>, who: impl FnOnce() -> String) {
        let found = self.type_of(expression);
        if let Some((found, wanted)) = found.zip(wanted).filter(|(found, wanted)| found != wanted) {
            let message = format!("this is {}, but {} {}", with_article(found), who(), with_article(wanted));
            self.errors.push(Diagnostic::error(expression.span, message));
        }
    }

    /// `None` after an error, so that one mistake is reported once.
    fn type_of(&mut self, expression: &'a Term<'a>) -> Option<Type> {
        if self.errors.is_full() {
            return None;
        }
        deeper(|| match expression.kind {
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
            _ => unreachable!("the grammar of `lw` has no other expression"),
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
