//! Patterns for the two groups of [`super::Kind`], which keep a match exhaustive where one group needs no case.

/// A pattern for the kinds that are an expression in every language.
///
/// With [`statement_kinds`] it stands in for a wildcard. A new kind is added to one of the two, and every match
/// that lists the kinds of that group then fails to compile until it handles the new one.
macro_rules! expression_kinds {
    () => {
        Kind::Numeral(_)
            | Kind::Truth(_)
            | Kind::Variable(_)
            | Kind::Input
            | Kind::Negate(_)
            | Kind::Not(_)
            | Kind::Chain { .. }
            | Kind::Apply(_)
            | Kind::BuiltIn { .. }
            | Kind::Array(_)
            | Kind::Element(_)
    };
}

/// A pattern for the kinds that are a statement in some language.
macro_rules! statement_kinds {
    () => {
        Kind::Skip
            | Kind::Abort
            | Kind::Assign { .. }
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
            | Kind::Return(_)
            | Kind::AssignElement { .. }
            | Kind::ReadElement(_)
            | Kind::For { .. }
            | Kind::Break
            | Kind::Continue
            | Kind::Halt
    };
}

pub(crate) use {expression_kinds, statement_kinds};
