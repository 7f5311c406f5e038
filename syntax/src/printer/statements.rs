//! The statements and declarations of all languages but `lw`.

use mentre_outcome::Language;

use super::bodies::starts_with_bracket;
use super::{Printer, Separators};
use crate::quote;
use crate::tree::{Declaration, Definition, Kind, Part, Term, expression_kinds};

impl Printer<'_> {
    /// Writes a statement or a sequence without brackets, one statement a line.
    pub(super) fn sequence(&mut self, term: &Term) {
        let items =
            if let Kind::Sequence { items, .. } = term.kind { items } else { std::slice::from_ref(term) };
        for (index, item) in items.iter().enumerate() {
            self.statement(item);
            let next = items.get(index + 1);
            if self.needs_semicolon(item, next) {
                self.write(";");
            }
            if next.is_some() {
                self.new_line();
            }
        }
    }

    fn needs_semicolon(&self, item: &Term, next: Option<&Term>) -> bool {
        let line_end_suffices =
            self.language == Language::While && !self.is_inline && !next.is_some_and(starts_with_bracket);
        match self.style.separators {
            Separators::Between => next.is_some(),
            Separators::Lines => next.is_some() && !line_end_suffices,
            Separators::After if self.is_inline || self.text.ends_with(';') => {
                next.is_some() && !self.text.ends_with(';')
            }
            Separators::After => {
                let is_compound = matches!(item.kind, Kind::If { .. } | Kind::While { .. });
                let is_closed = self.text.ends_with('}') || self.style.bodies.loop_closer().is_some();
                !(line_end_suffices && is_compound && is_closed)
            }
        }
    }

    /// Writes one statement, so a sequence gets brackets.
    pub(super) fn statement(&mut self, term: &Term) {
        crate::with_stack_room(|| match term.kind {
            Kind::Skip => self.word("skip"),
            Kind::Abort => self.word("abort"),
            Kind::Sequence { .. } => self.group(term),
            Kind::If { arms, otherwise } => self.conditional(arms, otherwise),
            Kind::While { condition, body } => self.while_loop(condition, body),
            Kind::Repeat { body, until } => {
                self.word("repeat");
                self.indented(|printer| printer.sequence(body));
                self.new_line();
                self.condition("until", until);
            }
            Kind::Assert(condition) => self.condition("assert", condition),
            Kind::Block { declarations, body } => self.block(declarations, body),
            Kind::Call(call) if self.language == Language::Small => self.call(call),
            Kind::Call(call) => {
                let before = self.text.len();
                self.word("call");
                let has_keyword = self.text.len() > before;
                self.write(if has_keyword { " " } else { "" });
                if has_keyword && call.arguments.is_empty() {
                    self.write(call.callee.text)
                } else {
                    self.call(call)
                }
            }
            Kind::Or(sides) => self.sides("or", sides),
            Kind::Par(sides) => self.sides("par", sides),
            Kind::Print(parts) => {
                let plain = if self.language == Language::Small { "output" } else { "print" };
                self.input_or_output("print", plain, |printer| printer.with_commas(parts, Self::part));
            }
            Kind::Read(name) => self.input_or_output("read", "read", |printer| printer.write(name.text)),
            Kind::Labelled { label, body } => {
                self.write(label.text);
                self.write(": ");
                self.statement(body);
            }
            Kind::Goto(label) => {
                self.word("goto ");
                self.write(label.text);
            }
            Kind::Items(_) | Kind::Declare(_) | Kind::Return(_) => self.item(term),
            expression_kinds!() | Kind::Assign { .. } => self.expression(term),
        });
    }

    pub(super) fn condition(&mut self, keyword: &str, condition: &Term) {
        self.word(keyword);
        self.space();
        let is_parenthesised = self.style.parenthesised_conditions || self.language == Language::Lw;
        self.in_parentheses(is_parenthesised, |printer| printer.expression(condition));
    }

    fn sides(&mut self, word: &str, sides: &[Term]) {
        for (index, side) in sides.iter().enumerate() {
            if index > 0 {
                self.space();
                self.keyword(word);
                self.space();
            }
            match side.kind {
                // Without brackets, these would take the `or` or `par` into themselves, or seem to.
                Kind::If { .. }
                | Kind::While { .. }
                | Kind::Repeat { .. }
                | Kind::Assert(_)
                | Kind::Or(_)
                | Kind::Par(_) => {
                    self.group(side);
                }
                expression_kinds!()
                | Kind::Skip
                | Kind::Abort
                | Kind::Assign { .. }
                | Kind::Sequence { .. }
                | Kind::Block { .. }
                | Kind::Call(_)
                | Kind::Print(_)
                | Kind::Read(_)
                | Kind::Labelled { .. }
                | Kind::Goto(_)
                | Kind::Items(_)
                | Kind::Declare(_)
                | Kind::Return(_) => self.statement(side),
            }
        }
    }

    fn input_or_output(&mut self, key: &str, plain: &str, operands: impl FnOnce(&mut Self)) {
        self.spelled(key, plain);
        self.write(if self.style.parenthesised_io { "" } else { " " });
        self.in_parentheses(self.style.parenthesised_io, operands);
    }

    fn part(&mut self, part: &Part) {
        match part {
            Part::Value(value) => self.expression(value),
            Part::Text(text) => self.write(&quote(text)),
        }
    }

    fn block(&mut self, declarations: &[Declaration], body: &Term) {
        self.word("begin");
        self.indented(|printer| {
            for declaration in declarations {
                printer.declaration(declaration);
                printer.write(";");
                printer.new_line();
            }
            printer.sequence(body);
        });
        self.new_line();
        self.word("end");
    }

    fn declaration(&mut self, declaration: &Declaration) {
        let is_small = self.language == Language::Small;
        self.word(match declaration.definition {
            Definition::Variable { .. } => "var",
            Definition::Constant(_) => "const",
            Definition::Procedure(_) => "proc",
            Definition::Function(_) => "fun",
        });
        self.space();
        self.write(declaration.name.text);
        if let Definition::Procedure(routine) | Definition::Function(routine) = declaration.definition {
            self.in_parentheses(is_small || !routine.parameters.is_empty(), |printer| {
                printer
                    .with_commas(routine.parameters, |printer, parameter| printer.write(parameter.name.text));
            });
        }
        if is_small {
            self.write(" = ");
        } else if let Definition::Procedure(_) = declaration.definition {
            self.spaced("is", "is");
        } else if self.style.spellings.iter().any(|(plain, sign)| plain == ":=" && sign == "=") {
            // `var x = e` could name a global.
            self.write(" := ");
        } else {
            self.spaced(":=", ":=");
        }
        if let Definition::Procedure(routine) = declaration.definition {
            self.procedure_body(&routine.body);
        } else if let Some(value) = declaration.term() {
            self.expression(value);
        }
    }
}
