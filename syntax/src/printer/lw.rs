//! The items of `lw`.

use super::Printer;
use crate::tree::{Declaration, Definition, Kind, Term, Type, expression_kinds};

impl Printer<'_> {
    /// Writes the items of a block, without its braces.
    pub(super) fn items(&mut self, block: &Term) {
        let Kind::Items(items) = block.kind else { return self.item(block) };
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.new_line();
            }
            self.item(item);
        }
    }

    pub(super) fn item(&mut self, item: &Term) {
        match item.kind {
            Kind::Items(_) => return self.braces(item),
            Kind::Declare(declaration) => return self.typed_declaration(declaration),
            Kind::While { condition, body } => {
                self.condition("while", condition);
                return self.braces(body);
            }
            Kind::If { arms, otherwise } => {
                for (index, arm) in arms.iter().enumerate() {
                    if index > 0 {
                        self.spaced("else", "else");
                    }
                    self.condition("if", &arm.condition);
                    self.braces(&arm.then);
                }
                if otherwise.is_some() || self.style.always_else {
                    self.spaced("else", "else");
                    self.braces(otherwise.unwrap_or(&Term { kind: Kind::Items(&[]), ..*item }));
                }
                return;
            }
            Kind::Read(name) => {
                self.spelled("read", "?");
                self.in_parentheses(true, |printer| printer.write(name.text));
            }
            Kind::Print(_) => {
                self.spelled("print", "!");
                self.in_parentheses(true, |printer| item.for_each_child(|value| printer.expression(value)));
            }
            Kind::Return(value) => {
                self.word("result");
                if let Some(value) = value {
                    self.space();
                    self.expression(value);
                }
            }
            expression_kinds!() | Kind::Assign { .. } => {
                self.in_parentheses(starts_with_not(item), |printer| printer.expression(item))
            }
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
            | Kind::Goto(_) => self.expression(item),
        }
        self.write(";");
    }

    fn braces(&mut self, block: &Term) {
        self.space();
        self.write("{");
        if !matches!(block.kind, Kind::Items([])) {
            self.indented(|printer| printer.items(block));
            self.new_line();
        }
        self.write("}");
    }

    fn typed_declaration(&mut self, declaration: &Declaration) {
        match declaration.definition {
            Definition::Procedure(routine) | Definition::Function(routine) => {
                self.typed(routine.result, declaration.name.text);
                self.in_parentheses(true, |printer| {
                    printer.with_commas(routine.parameters, |printer, parameter| {
                        printer.typed(parameter.ty, parameter.name.text)
                    });
                });
                self.braces(&routine.body);
            }
            Definition::Variable { ty, initialiser } => {
                self.typed(ty, declaration.name.text);
                if let Some(value) = initialiser {
                    self.spaced(":=", "=");
                    self.expression(value);
                }
                self.write(";");
            }
            Definition::Constant(_) => unreachable!("`lw` has no constants"),
        }
    }

    fn typed(&mut self, ty: Option<Type>, name: &str) {
        self.keyword(ty.map_or("void", Type::keyword));
        self.space();
        self.write(name);
    }
}

/// At the start of an item, `!(` is output.
fn starts_with_not(mut expression: &Term) -> bool {
    while let Kind::Chain { first, .. } = expression.kind {
        expression = first;
    }
    matches!(expression.kind, Kind::Not(_))
}
