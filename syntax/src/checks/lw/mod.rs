//! The static rules of `lw`: declarations, types and results.

mod expressions;

use super::{Errors, name_span};
use crate::tree::{Declaration, Definition, Kind, Name, Program, Routine, Span, Symbol, Term, Type};
use crate::{Diagnostic, with_stack_room};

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

/// Warns of a `main` that is declared last and never called, a habit from C that gives a program that does nothing.
pub(super) fn idle_main(program: &Program) -> Option<Diagnostic> {
    let Kind::Items([.., Term { kind: Kind::Declare(last), .. }]) = program.body.kind else { return None };
    let is_function = !matches!(last.definition, Definition::Variable { .. });
    (is_function && last.name.text == "main").then(|| {
        Diagnostic::warning(name_span(last.name), "`main` is never called")
            .with_help("a program runs its outermost items in order: add `main();` at the end")
    })
}

struct Checker<'a> {
    /// For each symbol, its declarations in scope, the innermost last.
    bindings: Vec<Vec<TypedName<'a>>>,
    /// Every name in scope, in the order of declaration.
    declared: Vec<Symbol>,
    /// How many blocks are open.
    block: usize,
    function: Option<(Name<'a>, Option<Type>)>,
    errors: Errors,
}

#[derive(Clone, Copy)]
struct TypedName<'a> {
    name: Name<'a>,
    block: usize,
    signature: Signature<'a>,
}

#[derive(Clone, Copy)]
enum Signature<'a> {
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
        with_stack_room(|| {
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
                Kind::Numeral(_)
                | Kind::Truth(_)
                | Kind::Variable(_)
                | Kind::Input
                | Kind::Negate(_)
                | Kind::Chain { .. }
                | Kind::Assign { .. } => _ = self.type_of(item),
                Kind::Skip
                | Kind::Abort
                | Kind::Sequence { .. }
                | Kind::Repeat { .. }
                | Kind::Assert(_)
                | Kind::Block { .. }
                | Kind::Call(_)
                | Kind::Or(_)
                | Kind::Par(_)
                | Kind::Labelled { .. }
                | Kind::AssignElement { .. }
                | Kind::ReadElement(_)
                | Kind::Break
                | Kind::Continue
                | Kind::Halt
                | Kind::For { .. }
                | Kind::BuiltIn { .. }
                | Kind::Array(_)
                | Kind::Element(_)
                | Kind::Goto(_) => unreachable!("the grammar of `lw` has no such item"),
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

    fn declare(&mut self, name: Name<'a>, signature: Signature<'a>) {
        let bindings = &mut self.bindings[name.symbol.0 as usize];
        if let Some(earlier) = bindings.last().filter(|earlier| earlier.block == self.block) {
            let error =
                Diagnostic::error(name_span(name), format!("`{}` is declared twice in one block", name.text));
            self.errors.push(error.with_related(name_span(earlier.name), "first declared here"));
        }
        bindings.push(TypedName { name, block: self.block, signature });
        self.declared.push(name.symbol);
    }

    fn declaration(&mut self, &Declaration { name, definition, .. }: &'a Declaration<'a>) {
        match definition {
            Definition::Variable { ty, initialiser } => {
                if let Some(value) = initialiser {
                    self.expect(value, ty, || format!("`{}` holds", name.text));
                }
                self.declare(name, Signature::Variable(ty));
            }
            Definition::Procedure(routine) | Definition::Function(routine) => self.function(name, routine),
            Definition::Constant(_) => unreachable!("`lw` has no constants"),
        }
    }

    fn function(&mut self, name: Name<'a>, routine: &'a Routine<'a>) {
        self.declare(name, Signature::Function(routine));
        let outer = self.function.replace((name, routine.result));
        let ends = self.in_block(|checker| {
            for parameter in routine.parameters {
                checker.declare(parameter.name, Signature::Variable(parameter.ty));
            }
            checker.items(&routine.body)
        });
        self.function = outer;
        if routine.result.is_some() && !ends {
            let error =
                Diagnostic::error(name_span(name), format!("`{}` can end without a result", name.text));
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
}
