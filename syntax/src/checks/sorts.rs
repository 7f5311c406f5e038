//! Checks that integers, truth values and arrays each stand in their place in `while` and `nat`, and that `nat` uses
//! only its own operators.

use mentre_outcome::{Conditions, Language};

use super::{Errors, Rules};
use crate::foreign_words::TRY_WHILE;
use crate::tree::{BuiltIn, Definition, Kind, Operator, Program, Span, Term, statement_kinds};
use crate::{Diagnostic, Precedence};

/// How much the text alone says of an expression's sort.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sorting {
    /// Only integers are stored, printed and compared.
    Integers,
    /// Only integers reach the variables, so variables and calls are integers.
    Plain,
    /// A variable, an element or a call may have any sort.
    Mixed,
    /// There are no truth values.
    IntegerConditions,
}

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Integer,
    Truth,
    Array,
    Any,
}

impl Sorting {
    pub fn of(program: &Program, rules: Rules) -> Self {
        if !rules.is_extended {
            Self::Integers
        } else if rules.conditions == Conditions::Integers {
            Self::IntegerConditions
        } else if rules.has_only_integers && !program.body.contains(brings_other_values) {
            Self::Plain
        } else {
            Self::Mixed
        }
    }

    /// The outermost operator alone gives an expression its sort.
    fn sort(self, expression: &Term) -> Sort {
        let sort = match expression.kind {
            Kind::Array(_) => return Sort::Array,
            Kind::Truth(_) | Kind::Not(_) => Sort::Truth,
            Kind::Chain { links, .. } if links[0].operator.precedence() <= Precedence::Comparison => {
                Sort::Truth
            }
            Kind::Variable(_) | Kind::Element(_) | Kind::Apply(_) | Kind::BuiltIn { .. }
                if self == Self::Mixed =>
            {
                Sort::Any
            }
            Kind::Numeral(_)
            | Kind::Variable(_)
            | Kind::Input
            | Kind::Negate(_)
            | Kind::Chain { .. }
            | Kind::Apply(_)
            | Kind::BuiltIn { .. }
            | Kind::Element(_)
            | statement_kinds!() => Sort::Integer,
        };
        if self == Self::IntegerConditions { Sort::Any } else { sort }
    }
}

/// Whether `term` itself lets something else than an integer reach a variable.
fn brings_other_values(term: &Term) -> bool {
    let mut has_truth = false;
    for_each_stored(term, |value| has_truth |= Sorting::Plain.sort(value) == Sort::Truth);
    has_truth
        || matches!(
            term.kind,
            Kind::Array(_) | Kind::Element(_) | Kind::AssignElement { .. } | Kind::ReadElement(_)
        )
        || matches!(term.kind, Kind::BuiltIn { function: BuiltIn::Array | BuiltIn::Len, .. })
}

/// Visits the right sides, initialisers, arguments and results directly inside `term`.
fn for_each_stored<'a>(term: &Term<'a>, visit: impl FnMut(&'a Term<'a>)) {
    if let Kind::Block { declarations, .. } = term.kind {
        let variables = declarations.iter().filter(|it| matches!(it.definition, Definition::Variable { .. }));
        variables.filter_map(|variable| variable.term()).for_each(visit);
    } else if matches!(
        term.kind,
        Kind::Assign { .. } | Kind::Call(_) | Kind::Apply(_) | Kind::BuiltIn { .. } | Kind::Return(_)
    ) {
        term.for_each_child(visit);
    }
}

/// Judges the terms directly inside `term`.
pub(super) fn check(term: &Term, language: Language, sorting: Sorting, errors: &mut Errors) {
    let mut integer = |operand: &Term, rule: &str| {
        if let Some(error) = no_integer(operand, sorting, rule) {
            errors.push(error);
        }
    };
    if sorting == Sorting::Integers {
        for_each_stored(term, |value| integer(value, "variables hold only integers"));
    }
    match term.kind {
        Kind::Negate(operand) => integer(operand, "`-` takes an integer"),
        Kind::Chain { first, links: [link] }
            if matches!(link.operator, Operator::Equal | Operator::NotEqual)
                && sorting != Sorting::Integers =>
        {
            check_equality(first, &link.operand, sorting, errors);
        }
        Kind::Chain { links, .. } if links[0].operator.is_comparison() => {
            term.for_each_child(|operand| integer(operand, "this comparison takes integers"));
        }
        Kind::Chain { links, .. } if links[0].operator.precedence() > Precedence::Comparison => {
            term.for_each_child(|operand| integer(operand, "arithmetic takes integers"));
        }
        Kind::Print(_) if sorting == Sorting::Integers => {
            term.for_each_child(|value| integer(value, "only integers are printed"))
        }
        Kind::Not(_) | Kind::Chain { .. } | Kind::Assert(_) => {
            term.for_each_child(|operand| check_condition(operand, language, sorting, errors));
        }
        Kind::If { arms, .. } => {
            arms.iter().for_each(|arm| check_condition(&arm.condition, language, sorting, errors))
        }
        Kind::While { condition, .. }
        | Kind::For { condition, .. }
        | Kind::Repeat { until: condition, .. } => {
            check_condition(condition, language, sorting, errors);
        }
        Kind::Numeral(_)
        | Kind::Truth(_)
        | Kind::Variable(_)
        | Kind::Input
        | Kind::Apply(_)
        | Kind::BuiltIn { .. }
        | Kind::Array(_)
        | Kind::Element(_) => {}
        Kind::Skip
        | Kind::Abort
        | Kind::Assign { .. }
        | Kind::AssignElement { .. }
        | Kind::Sequence { .. }
        | Kind::Break
        | Kind::Continue
        | Kind::Halt
        | Kind::Block { .. }
        | Kind::Call(_)
        | Kind::Or(_)
        | Kind::Par(_)
        | Kind::Print(_)
        | Kind::Read(_)
        | Kind::ReadElement(_)
        | Kind::Labelled { .. }
        | Kind::Goto(_)
        | Kind::Items(_)
        | Kind::Declare(_)
        | Kind::Return(_) => {}
    }
    if language == Language::Nat {
        check_nat_operators(term, errors);
    }
}

/// Says why `count` cannot be the number of a loop's rounds.
pub(crate) fn no_count(count: &Term, has_integer_conditions: bool) -> Option<Diagnostic> {
    let sorting = if has_integer_conditions { Sorting::IntegerConditions } else { Sorting::Mixed };
    let error = no_integer(count, sorting, "this loop takes the number of its rounds")?;
    Some(error.with_help("a loop with a condition is written `while b do …`"))
}

fn no_integer(operand: &Term, sorting: Sorting, rule: &str) -> Option<Diagnostic> {
    let error = |what: &str| Diagnostic::error(operand.span, format!("this is {what}, but {rule}"));
    match sorting.sort(operand) {
        Sort::Integer | Sort::Any => None,
        Sort::Truth => Some(error("a truth value")),
        Sort::Array => Some(
            error("an array")
                .with_help("square brackets make an array, not an interval; to group, use `(` and `)`"),
        ),
    }
}

fn check_equality(left: &Term, right: &Term, sorting: Sorting, errors: &mut Errors) {
    let sorts = [left, right].map(|operand| sorting.sort(operand));
    if let Some(array) = [left, right].into_iter().find(|operand| sorting.sort(operand) == Sort::Array) {
        errors.push(
            Diagnostic::error(array.span, "this is an array, and arrays are not compared")
                .with_help("compare their elements in a loop"),
        );
    } else if sorts.contains(&Sort::Truth) && sorts.contains(&Sort::Integer) {
        let truth = if sorts[0] == Sort::Truth { left } else { right };
        errors
            .push(Diagnostic::error(truth.span, "this is a truth value, but it is compared with an integer"));
    }
}

fn check_condition(condition: &Term, language: Language, sorting: Sorting, errors: &mut Errors) {
    let what = match sorting.sort(condition) {
        Sort::Truth | Sort::Any => return,
        Sort::Integer => "an integer",
        Sort::Array => "an array",
    };
    let name = if let Kind::Variable(name) = condition.kind { name.text } else { "x" };
    let help = match (condition.kind, language) {
        (Kind::Array(_), _) => {
            "to group, use `(` and `)`; a labelled condition is written `[b]^1`".to_owned()
        }
        (_, Language::Nat) => format!("compare it, as in `¬({name} == 0)`"),
        _ => format!("compare it, as in `{name} != 0`"),
    };
    errors.push(
        Diagnostic::error(condition.span, format!("this is {what}, and {what} is not a condition"))
            .with_help(help),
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
