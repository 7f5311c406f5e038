//! Checks that integers and truth values each stand in their place in `while` and `nat`, and that `nat` uses only
//! its own operators.

use mentre_outcome::Language;

use super::Errors;
use crate::foreign_words::TRY_WHILE;
use crate::names::is_typo_for;
use crate::tree::{Definition, Kind, Span, Term, statement_kinds};
use crate::{Diagnostic, Precedence};

/// Judges the terms directly inside `term`. The outermost operator alone gives an expression its sort.
pub(super) fn check(term: &Term, language: Language, errors: &mut Errors) {
    let mut integer = |operand: &Term, rule: &str| {
        if is_truth_valued(operand) {
            let mut error = Diagnostic::error(operand.span, format!("this is a truth value, but {rule}"));
            error.help.extend(hint(term, operand));
            errors.push(error);
        }
    };
    match term.kind {
        Kind::Negate(operand) => integer(operand, "`-` takes an integer"),
        Kind::Chain { links, .. } if links[0].operator.is_comparison() => {
            term.for_each_child(|operand| integer(operand, "only integers are compared"));
        }
        Kind::Chain { links, .. } if links[0].operator.precedence() > Precedence::Comparison => {
            term.for_each_child(|operand| integer(operand, "arithmetic takes integers"));
        }
        Kind::Assign { value, .. } => integer(value, "variables hold only integers"),
        Kind::Print(_) => term.for_each_child(|value| integer(value, "only integers are printed")),
        Kind::Call(_) => term.for_each_child(|argument| integer(argument, "arguments are integers")),
        Kind::Block { declarations, .. } => {
            for declaration in declarations {
                if let Definition::Variable { initialiser: Some(value), .. } = declaration.definition {
                    integer(value, "variables hold only integers");
                }
            }
        }
        Kind::Not(_) | Kind::Chain { .. } | Kind::Assert(_) => {
            term.for_each_child(|operand| check_condition(operand, language, errors));
        }
        Kind::If { arms, .. } => {
            arms.iter().for_each(|arm| check_condition(&arm.condition, language, errors))
        }
        Kind::While { condition, .. } | Kind::Repeat { until: condition, .. } => {
            check_condition(condition, language, errors);
        }
        Kind::Numeral(_) | Kind::Truth(_) | Kind::Variable(_) | Kind::Input | Kind::Apply(_) => {}
        Kind::Skip
        | Kind::Abort
        | Kind::Sequence { .. }
        | Kind::Or(_)
        | Kind::Par(_)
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
        | Kind::Return(_) => {}
    }
    if language == Language::Nat {
        check_nat_operators(term, errors);
    }
}

/// Gives a hint for a truth-valued `operand` where `term` wants an integer.
fn hint(term: &Term, operand: &Term) -> Option<String> {
    match (term.kind, operand.kind) {
        (_, Kind::Truth(_)) => Some("let 1 and 0 stand for true and false".into()),
        (Kind::Call(call), _) => {
            let keyword =
                ["while", "if", "assert"].into_iter().find(|word| is_typo_for(call.callee.text, word))?;
            Some(format!("did you mean `{keyword}`, not a call of `{}`?", call.callee.text))
        }
        _ => None,
    }
}

fn is_truth_valued(expression: &Term) -> bool {
    match expression.kind {
        Kind::Truth(_) | Kind::Not(_) => true,
        Kind::Chain { links, .. } => links[0].operator.precedence() <= Precedence::Comparison,
        Kind::Numeral(_)
        | Kind::Variable(_)
        | Kind::Input
        | Kind::Negate(_)
        | Kind::Apply(_)
        | Kind::BuiltIn { .. }
        | Kind::Array(_)
        | Kind::Element(_)
        | statement_kinds!() => false,
    }
}

fn check_condition(condition: &Term, language: Language, errors: &mut Errors) {
    if is_truth_valued(condition) {
        return;
    }
    let name = if let Kind::Variable(name) = condition.kind { name.text } else { "x" };
    let example = if language == Language::Nat { format!("¬({name} == 0)") } else { format!("{name} != 0") };
    errors.push(
        Diagnostic::error(condition.span, "this is an integer, and an integer is not a condition")
            .with_help(format!("compare it, as in `{example}`")),
    );
}

fn check_nat_operators(term: &Term, errors: &mut Errors) {
    let mut refuse = |start, what: String| {
        let error = Diagnostic::error(Span { start, end: start }, format!("`nat` has no {what}"));
        errors.push(error.with_help(TRY_WHILE));
    };
    match term.kind {
        Kind::Negate(_) => refuse(term.span.start, "negative numbers".into()),
        Kind::Chain { links, .. } => {
            for link in links.iter().filter(|link| !link.operator.is_in(Language::Nat)) {
                refuse(link.at, format!("`{}`", link.operator.sign(Language::While)));
            }
        }
        Kind::Numeral(_)
        | Kind::Truth(_)
        | Kind::Variable(_)
        | Kind::Input
        | Kind::Not(_)
        | Kind::Apply(_)
        | Kind::BuiltIn { .. }
        | Kind::Array(_)
        | Kind::Element(_)
        | statement_kinds!() => {}
    }
}
