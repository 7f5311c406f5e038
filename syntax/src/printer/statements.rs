//! The statements and declarations of all languages but `lw`.

use mentre_outcome::{Language, Printing};

use super::{Printer, Separators};
use crate::tree::{Declaration, Definition, Kind, Parameter, Part, Term, expression_kinds};
use crate::{Precedence, quote};

impl Printer<'_> {
    /// Writes a program of `while`. In a `begin` around all of it, a `var` without a value would name a global.
    pub(super) fn outermost(&mut self, body: &Term) {
        let has_no_value = |declaration: &Declaration| declaration.term().is_none();
        if let Kind::Block { declarations: [], body } = body.kind {
            self.word("begin");
            self.indented(|printer| printer.outermost(body));
        } else if let Kind::Block { declarations, body } = body.kind
            && declarations.iter().any(has_no_value)
        {
            self.word("let");
            self.indented(|printer| printer.declarations(declarations));
            self.word("in");
            self.indented(|printer| printer.sequence(body));
        } else {
            return self.sequence(body);
        }
        self.new_line();
        self.word("end");
        if matches!(self.style.separators, Separators::After | Separators::AfterAll) && !self.is_inline {
            self.write(";");
        }
    }

    /// Writes a statement or a sequence without brackets, one statement a line.
    pub(super) fn sequence(&mut self, term: &Term) {
        let items =
            if let Kind::Sequence { items, .. } = term.kind { items } else { std::slice::from_ref(term) };
        for (index, item) in items.iter().enumerate() {
            let next = items.get(index + 1);
            if next.is_some() && self.is_greedy(item) {
                self.group(item)
            } else {
                self.statement(item)
            }
            if self.needs_semicolon(item, next) {
                self.write(";");
            }
            if next.is_some() {
                self.new_line();
            }
        }
    }

    fn needs_semicolon(&self, item: &Term, next: Option<&Term>) -> bool {
        let line_end_suffices = self.language == Language::While
            && !self.is_inline
            && !next.is_some_and(|next| self.starts_with_bracket(next));
        match self.style.separators {
            Separators::Between => next.is_some(),
            Separators::Lines => next.is_some() && !line_end_suffices,
            Separators::AfterAll => !self.text.ends_with(';'),
            Separators::After if self.is_inline || self.text.ends_with(';') => {
                next.is_some() && !self.text.ends_with(';')
            }
            Separators::After => {
                let is_compound =
                    matches!(item.kind, Kind::If { .. } | Kind::While { .. } | Kind::For { .. });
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
            Kind::If { arms, otherwise } => self.enclosed(|printer| printer.conditional(arms, otherwise)),
            Kind::While { condition, body } => self.enclosed(|printer| printer.while_loop(condition, body)),
            Kind::For { condition, step, body } => {
                self.enclosed(|printer| printer.for_loop(condition, step, body))
            }
            Kind::Break => self.word("break"),
            Kind::Continue => self.word("continue"),
            Kind::Halt => self.word("halt"),
            Kind::Return(value) if self.language == Language::While => {
                self.word("return");
                if let Some(value) = value {
                    self.space();
                    self.expression(value);
                }
            }
            Kind::AssignElement { target, value } => {
                self.element(target);
                self.spaced(":=", ":=");
                self.right_side(value);
            }
            Kind::ReadElement(element) => {
                self.input_or_output("read", "read", |printer| printer.element(element))
            }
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
                let adds_line_end =
                    self.style.dialect.print == Printing::Raw && self.is_spelled("print", "writeln");
                let key = if adds_line_end { "" } else { "print" };
                self.input_or_output(key, plain, |printer| printer.with_commas(parts, Self::part));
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
                | Kind::For { .. }
                | Kind::Return(_)
                | Kind::Assert(_)
                | Kind::Or(_)
                | Kind::Par(_) => {
                    self.group(side);
                }
                Kind::Assign { .. } | Kind::AssignElement { .. } | Kind::Print(_) if may_take_an_or(side) => {
                    self.group(side)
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
                | Kind::AssignElement { .. }
                | Kind::ReadElement(_)
                | Kind::Break
                | Kind::Continue
                | Kind::Halt => self.statement(side),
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
            Part::Value(value) => self.right_side(value),
            Part::Text(text) => self.write(&quote(text)),
        }
    }

    fn block(&mut self, declarations: &[Declaration], body: &Term) {
        self.word("begin");
        self.indented(|printer| {
            printer.declarations(declarations);
            printer.sequence(body);
        });
        self.new_line();
        self.word("end");
    }

    fn declarations(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            self.declaration(declaration);
            self.write(";");
            self.new_line();
        }
    }

    /// A mark is written where it changes.
    fn parameters(&mut self, parameters: &[Parameter]) {
        let mut last_mark = None;
        self.with_commas(parameters, |printer, parameter| {
            if let Some(mark) = parameter.mark.filter(|&mark| last_mark.replace(mark) != Some(mark)) {
                printer.word(mark.keyword());
                printer.space();
            }
            printer.write(parameter.name.text);
        });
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
            let is_function = matches!(declaration.definition, Definition::Function(_));
            let has_list = is_small || is_function || !routine.parameters.is_empty();
            self.in_parentheses(has_list, |printer| printer.parameters(routine.parameters));
        }
        let Some(term) = declaration.term() else { return };
        let is_statement = match declaration.definition {
            Definition::Procedure(_) => true,
            Definition::Function(_) => !is_small,
            Definition::Variable { .. } | Definition::Constant(_) => false,
        };
        if is_small {
            self.write(" = ");
        } else if is_statement {
            self.spaced("is", "is");
        } else if self.style.spellings.iter().any(|(plain, sign)| plain == ":=" && sign == "=") {
            // `var x = e` could name a global.
            self.write(" := ");
        } else {
            self.spaced(":=", ":=");
        }
        if is_statement { self.procedure_body(term) } else { self.right_side(term) }
    }
}

/// Whether an `or` after `statement` could be the operator, as it is after a test or a call.
fn may_take_an_or(statement: &Term) -> bool {
    statement.contains(|term| {
        matches!(term.kind, Kind::Truth(_) | Kind::Not(_) | Kind::Apply(_) | Kind::BuiltIn { .. })
            || matches!(term.kind, Kind::Chain { links, .. } if links[0].operator.precedence() <= Precedence::Comparison)
    })
}
