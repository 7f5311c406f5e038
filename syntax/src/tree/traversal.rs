//! Visits the terms inside a term.

use super::{Declaration, Definition, Kind, Name, Part, Program, Term};

impl<'a> Term<'a> {
    /// Visits the terms directly inside this one in the order of the text, those of its declarations too.
    pub fn for_each_child(&self, mut visit: impl FnMut(&'a Term<'a>)) {
        match self.kind {
            Kind::Numeral(_) | Kind::Truth(_) | Kind::Variable(_) | Kind::Input => {}
            Kind::Skip | Kind::Abort | Kind::Read(_) | Kind::Goto(_) | Kind::Return(None) => {}
            Kind::Break | Kind::Continue | Kind::Halt => {}
            Kind::BuiltIn { arguments: items, .. } | Kind::Array(items) => items.iter().for_each(visit),
            Kind::Element(element) | Kind::ReadElement(element) => element.indices.iter().for_each(visit),
            Kind::AssignElement { target, value } => target.indices.iter().chain([value]).for_each(visit),
            Kind::For { condition, step, body } => [condition, step, body].into_iter().for_each(visit),
            Kind::Negate(child) | Kind::Not(child) | Kind::Assert(child) => visit(child),
            Kind::Assign { value: child, .. } | Kind::Labelled { body: child, .. } => visit(child),
            Kind::Chain { first, links } => {
                visit(first);
                links.iter().for_each(|link| visit(&link.operand));
            }
            Kind::Apply(call) | Kind::Call(call) => call.arguments.iter().for_each(visit),
            Kind::Sequence { items, .. } | Kind::Or(items) | Kind::Par(items) | Kind::Items(items) => {
                items.iter().for_each(visit);
            }
            Kind::If { arms, otherwise } => {
                arms.iter().flat_map(|arm| [&arm.condition, &arm.then]).chain(otherwise).for_each(visit);
            }
            Kind::While { condition: first, body: second } | Kind::Repeat { body: first, until: second } => {
                visit(first);
                visit(second);
            }
            Kind::Block { declarations, body } => {
                declarations.iter().filter_map(Declaration::term).chain([body]).for_each(visit);
            }
            Kind::Print(parts) => {
                for part in parts {
                    if let Part::Value(value) = part {
                        visit(value);
                    }
                }
            }
            Kind::Declare(declaration) => {
                if let Some(child) = declaration.term() {
                    visit(child);
                }
            }
            Kind::Return(Some(child)) => visit(child),
        }
    }

    /// Gives the variable that this term itself reads or writes, wholly or in one element.
    pub(crate) fn variable(&self) -> Option<Name<'a>> {
        match self.kind {
            Kind::Variable(name) | Kind::Assign { target: name, .. } | Kind::Read(name) => Some(name),
            Kind::Element(element)
            | Kind::ReadElement(element)
            | Kind::AssignElement { target: element, .. } => Some(element.array),
            Kind::Numeral(_)
            | Kind::Truth(_)
            | Kind::Input
            | Kind::Negate(_)
            | Kind::Not(_)
            | Kind::Chain { .. }
            | Kind::Apply(_)
            | Kind::BuiltIn { .. }
            | Kind::Array(_)
            | Kind::Skip
            | Kind::Abort
            | Kind::Sequence { .. }
            | Kind::If { .. }
            | Kind::While { .. }
            | Kind::For { .. }
            | Kind::Repeat { .. }
            | Kind::Break
            | Kind::Continue
            | Kind::Halt
            | Kind::Assert(_)
            | Kind::Block { .. }
            | Kind::Call(_)
            | Kind::Or(_)
            | Kind::Par(_)
            | Kind::Print(_)
            | Kind::Labelled { .. }
            | Kind::Goto(_)
            | Kind::Items(_)
            | Kind::Declare(_)
            | Kind::Return(_) => None,
        }
    }

    /// Whether `test` holds for this term or one at any depth inside it.
    pub fn contains(&self, mut test: impl FnMut(&Term<'a>) -> bool) -> bool {
        let mut waiting = vec![self];
        while let Some(term) = waiting.pop() {
            if test(term) {
                return true;
            }
            term.for_each_child(|child| waiting.push(child));
        }
        false
    }
}

impl<'a> Declaration<'a> {
    /// Gives the initialiser or the body, if there is one.
    pub fn term(&self) -> Option<&'a Term<'a>> {
        match self.definition {
            Definition::Variable { initialiser, .. } => initialiser,
            Definition::Constant(value) => Some(value),
            Definition::Procedure(routine) | Definition::Function(routine) => Some(&routine.body),
        }
    }
}

impl Program<'_> {
    pub fn makes_choices(&self) -> bool {
        self.body.contains(|term| matches!(term.kind, Kind::Or(_) | Kind::Par(_)))
    }

    pub fn has_output(&self) -> bool {
        self.body.contains(|term| matches!(term.kind, Kind::Print(_)))
    }
}
