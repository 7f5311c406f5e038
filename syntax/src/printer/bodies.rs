//! Loops and conditionals, and how each style shows where their bodies end.

use mentre_outcome::Language;

use super::{Bodies, DEEPEST_INDENT, Printer, Separators};
use crate::tree::{Arm, Kind, Span, Term, expression_kinds, statement_kinds};

const SKIP: Term = Term { span: Span { start: 0, end: 0 }, kind: Kind::Skip };

impl Printer<'_> {
    /// Writes a loop or a conditional, in brackets if the style has them.
    pub(super) fn enclosed(&mut self, statement: impl FnOnce(&mut Self)) {
        if self.style.enclosed_statements
            && self.style.bodies == Bodies::Braces
            && self.language == Language::While
        {
            self.write("{");
            self.indented(statement);
            self.new_line();
            self.write("}");
        } else {
            self.in_parentheses(self.style.enclosed_statements, statement);
        }
    }

    pub(super) fn while_loop(&mut self, condition: &Term, body: &Term) {
        self.header("while", condition, "do");
        self.loop_body(body);
    }

    pub(super) fn for_loop(&mut self, condition: &Term, step: &Term, body: &Term) {
        self.word("for");
        self.write(" (; ");
        self.expression(condition);
        self.write("; ");
        let was_inline = std::mem::replace(&mut self.is_inline, true);
        if matches!(step.kind, Kind::Or(_) | Kind::Par(_)) {
            self.group(step)
        } else {
            self.statement(step)
        }
        self.is_inline = was_inline;
        self.write(")");
        self.loop_body(body);
    }

    /// Where no `word` ends the condition, its last arguments could be read as the body, and the `e99` of `1e99`
    /// as the body's first name. So such a condition gets parentheses.
    fn header(&mut self, keyword: &str, condition: &Term, word: &str) {
        let is_open_to_doubt = |term: &Term| {
            matches!(term.kind, Kind::Apply(_) | Kind::BuiltIn { .. })
                || matches!(term.kind, Kind::Numeral(digits) if digits.contains('e'))
        };
        if self.language == Language::While
            && self.is_spelled(word, "")
            && condition.contains(is_open_to_doubt)
        {
            self.word(keyword);
            self.space();
            return self.in_parentheses(true, |printer| printer.expression(condition));
        }
        self.condition(keyword, condition);
    }

    fn loop_body(&mut self, body: &Term) {
        self.spaced("do", "do");
        match self.style.bodies.loop_closer() {
            Some(closer) => {
                self.closed_body(body);
                self.spelled("od", closer);
            }
            None => _ = self.open_body(body, false),
        }
    }

    pub(super) fn conditional(&mut self, arms: &[Arm], otherwise: Option<&Term>) {
        let otherwise = otherwise.or(self.style.always_else.then_some(&SKIP));
        let closer = self.style.bodies.conditional_closer();
        let fits_one_line = arms.len() == 1 && is_simple(&arms[0].then) && otherwise.is_none_or(is_simple);
        let nests_arms = closer.is_some() && self.style.always_brackets;
        for (index, arm) in arms.iter().enumerate() {
            if index > 0 && nests_arms {
                self.depth += 1;
                self.new_line();
            }
            self.header("if", &arm.condition, "then");
            self.spaced("then", "then");
            let has_else = index + 1 < arms.len() || otherwise.is_some();
            if closer.is_some() {
                self.closed_body(&arm.then);
            } else {
                let needs_brackets = has_else && ends_in_lone_if(&arm.then);
                let is_bracketed = self.open_body(&arm.then, needs_brackets);
                if has_else && !is_bracketed && (!fits_one_line || self.indents_bodies()) {
                    self.new_line();
                }
            }
            if has_else {
                self.spaced("else", "else");
            }
        }
        // Without brackets, a conditional after `else` would be read as further arms.
        let is_nested = !self.style.enclosed_statements
            && otherwise.is_some_and(|term| matches!(term.kind, Kind::If { .. }));
        match (otherwise, closer) {
            (Some(term), None) => _ = self.open_body(term, is_nested),
            (Some(term), Some(_)) if is_nested => {
                self.group(term);
                self.new_line();
            }
            (Some(term), Some(_)) => self.closed_body(term),
            (None, _) => {}
        }
        if let Some(closer) = closer {
            for index in 0..arms.len() {
                if index > 0 && self.style.separators == Separators::AfterAll {
                    self.write(";");
                }
                if index > 0 && nests_arms {
                    self.depth -= 1;
                    self.new_line();
                }
                self.space();
                self.spelled("fi", closer);
            }
        }
    }

    fn closed_body(&mut self, body: &Term) {
        self.indented(|printer| {
            if printer.looks_like_brackets(body) { printer.group(body) } else { printer.sequence(body) }
        });
        self.new_line();
    }

    fn indents_bodies(&self) -> bool {
        self.style.bodies == Bodies::Layout && !self.is_inline && self.depth < DEEPEST_INDENT
    }

    /// Says whether the body ends in a bracket on a line of its own.
    fn open_body(&mut self, body: &Term, needs_brackets: bool) -> bool {
        if self.indents_bodies() && !self.starts_with_bracket(body) {
            self.indented(|printer| printer.sequence(body));
            return false;
        }
        self.bare_or_bracketed(body, needs_brackets || matches!(body.kind, Kind::Or(_) | Kind::Par(_)))
    }

    pub(super) fn procedure_body(&mut self, body: &Term) {
        self.bare_or_bracketed(body, self.is_greedy(body));
    }

    /// Whether `term` would take the statements after it into its body.
    pub(super) fn is_greedy(&self, term: &Term) -> bool {
        let is_open_loop = matches!(term.kind, Kind::While { .. } | Kind::For { .. })
            && self.style.bodies.loop_closer().is_none();
        let is_open_conditional =
            matches!(term.kind, Kind::If { .. }) && self.style.bodies.conditional_closer().is_none();
        self.style.dialect.greedy && !self.style.enclosed_statements && (is_open_loop || is_open_conditional)
    }

    /// Whether the first statement of `term` may start with a bracket.
    pub(super) fn starts_with_bracket(&self, term: &Term) -> bool {
        let first = if let Kind::Sequence { items, .. } = term.kind { &items[0] } else { term };
        let is_compound = matches!(first.kind, Kind::If { .. } | Kind::While { .. } | Kind::For { .. });
        (is_compound && self.style.enclosed_statements)
            || self.is_greedy(first)
            || may_start_with_bracket(first)
    }

    fn bare_or_bracketed(&mut self, body: &Term, needs_brackets: bool) -> bool {
        // An `if` expression of `small` has expressions for branches, which only parentheses can hold.
        if self.language == Language::Small && is_expression(body) {
            self.in_parentheses(needs_brackets, |printer| printer.expression(body));
            return false;
        }
        let is_sequence = matches!(body.kind, Kind::Sequence { .. });
        if needs_brackets || is_sequence || self.style.always_brackets || self.looks_like_brackets(body) {
            let has_begin = self.style.bodies == Bodies::BeginEnd && self.language == Language::While;
            if has_begin {
                self.bracketed(["begin", "end"], body)
            } else {
                self.group(body)
            }
            return true;
        }
        if matches!(
            without_labels(body).kind,
            Kind::If { .. } | Kind::While { .. } | Kind::For { .. } | Kind::Repeat { .. }
        ) {
            self.indented(|printer| printer.statement(body));
        } else {
            self.statement(body);
        }
        matches!(body.kind, Kind::Block { .. })
    }

    /// In `while`, a bare `begin … end` without declarations would be read as the brackets of the body.
    fn looks_like_brackets(&self, body: &Term) -> bool {
        self.language == Language::While && matches!(body.kind, Kind::Block { declarations: [], .. })
    }

    /// Writes `term` in brackets that leave no node, wherever they stand.
    pub(super) fn group(&mut self, term: &Term) {
        let brackets = match (self.style.bodies, self.language) {
            (_, Language::Small) if is_expression(term) => {
                return self.in_parentheses(true, |printer| printer.expression(term));
            }
            (Bodies::Braces, _) => ["{", "}"],
            (Bodies::BeginEnd, Language::Nat | Language::L1) => ["begin", "end"],
            _ if self.is_inline => return self.in_parentheses(true, |printer| printer.sequence(term)),
            _ => ["(", ")"],
        };
        self.bracketed(brackets, term);
    }

    fn bracketed(&mut self, [open, close]: [&str; 2], term: &Term) {
        self.keyword(open);
        self.indented(|printer| printer.sequence(term));
        self.new_line();
        self.keyword(close);
    }
}

fn without_labels<'t, 'a>(mut term: &'t Term<'a>) -> &'t Term<'a> {
    while let Kind::Labelled { body, .. } = term.kind {
        term = body;
    }
    term
}

fn is_simple(term: &Term) -> bool {
    match term.kind {
        Kind::Sequence { .. }
        | Kind::If { .. }
        | Kind::While { .. }
        | Kind::Repeat { .. }
        | Kind::Block { .. }
        | Kind::Or(_)
        | Kind::Par(_)
        | Kind::For { .. }
        | Kind::Labelled { .. } => false,
        expression_kinds!()
        | Kind::Skip
        | Kind::Abort
        | Kind::Assign { .. }
        | Kind::Assert(_)
        | Kind::Call(_)
        | Kind::Print(_)
        | Kind::Read(_)
        | Kind::Goto(_)
        | Kind::Items(_)
        | Kind::Declare(_)
        | Kind::AssignElement { .. }
        | Kind::ReadElement(_)
        | Kind::Break
        | Kind::Continue
        | Kind::Halt
        | Kind::Return(_) => true,
    }
}

/// In `small`, a conditional is a command or an expression as its branches are.
fn is_expression(mut term: &Term) -> bool {
    while let Kind::If { arms, .. } = term.kind {
        term = &arms[0].then;
    }
    match term.kind {
        expression_kinds!() => true,
        statement_kinds!() => false,
    }
}

/// Whether an `else` after `term` would find an `if` inside it.
fn ends_in_lone_if(mut term: &Term) -> bool {
    loop {
        term = match term.kind {
            Kind::If { otherwise: None, .. } => return true,
            Kind::If { otherwise: Some(last), .. }
            | Kind::While { body: last, .. }
            | Kind::For { body: last, .. }
            | Kind::Labelled { body: last, .. } => last,
            expression_kinds!()
            | Kind::Skip
            | Kind::Abort
            | Kind::Assign { .. }
            | Kind::Sequence { .. }
            | Kind::Repeat { .. }
            | Kind::Assert(_)
            | Kind::Block { .. }
            | Kind::Call(_)
            | Kind::Or(_)
            | Kind::Par(_)
            | Kind::Print(_)
            | Kind::Read(_)
            | Kind::Goto(_)
            | Kind::Items(_)
            | Kind::Declare(_)
            | Kind::AssignElement { .. }
            | Kind::ReadElement(_)
            | Kind::Break
            | Kind::Continue
            | Kind::Halt
            | Kind::Return(_) => return false,
        };
    }
}

fn may_start_with_bracket(statement: &Term) -> bool {
    match statement.kind {
        Kind::Sequence { .. } | Kind::Block { .. } | Kind::Or(_) | Kind::Par(_) | Kind::Chain { .. } => true,
        Kind::Numeral(_)
        | Kind::Truth(_)
        | Kind::Variable(_)
        | Kind::Input
        | Kind::Negate(_)
        | Kind::Not(_)
        | Kind::Apply(_)
        | Kind::Skip
        | Kind::Abort
        | Kind::Assign { .. }
        | Kind::If { .. }
        | Kind::While { .. }
        | Kind::Repeat { .. }
        | Kind::Assert(_)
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
        | Kind::Halt
        | Kind::For { .. }
        | Kind::BuiltIn { .. }
        | Kind::Array(_)
        | Kind::Element(_)
        | Kind::Return(_) => false,
    }
}
