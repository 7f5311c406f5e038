//! The checks before the run.

#![deny(clippy::wildcard_enum_match_arm)]

mod built_ins;
mod control;
mod declarations;
mod lw;
mod settings;
mod sorts;
mod unassigned;

use std::collections::{HashMap, HashSet};

use mentre_outcome::{Conditions, Domain, Language, Literal};
pub use settings::{check_settings, check_start};
pub(crate) use sorts::no_count;

use crate::grammar::{StateEntry, Tree};
use crate::tree::{Definition, Kind, Name, Routine, Span, Term, expression_kinds};
use crate::{Diagnostic, MAX_DIAGNOSTICS, MAX_NESTING, Severity};

/// What the checks depend on beside the program.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    /// Whether this is an extended reading of `while`. In any other, variables hold only integers: which reading
    /// counts depends on the checks, so those of the earlier readings must never take more.
    pub is_extended: bool,
    pub conditions: Conditions,
    /// Whether `--set` gives only integers, and nothing is declared as a `bool`.
    pub has_only_integers: bool,
}

/// Keeps only as many as will be shown, since one long chain or list can have millions.
#[derive(Default)]
struct Errors(Vec<Diagnostic>);

impl Errors {
    fn is_full(&self) -> bool {
        self.0.len() >= MAX_DIAGNOSTICS
    }

    fn push(&mut self, error: Diagnostic) {
        if !self.is_full() {
            self.0.push(error);
        }
    }
}

/// The errors of a program and of its configuration's state, in the order of the text.
pub(crate) fn before_the_run(tree: &Tree, state: &[StateEntry], mut rules: Rules) -> Vec<Diagnostic> {
    let program = &tree.program;
    if let Some(limit) = tree.remarks.iter().find(|remark| remark.is_limit()) {
        return vec![limit.clone()];
    }
    let mut errors =
        Errors(tree.remarks.iter().filter(|remark| remark.severity == Severity::Error).cloned().collect());
    let other_value = state.iter().find(|entry| !matches!(entry.value, Literal::Integer(_)));
    rules.has_only_integers &= other_value.is_none();
    if let Some(entry) = other_value.filter(|_| program.language == Language::While && !rules.is_extended) {
        errors.push(Diagnostic::error(entry.span, "this reading has only integers"));
    }
    let sorting = sorts::Sorting::of(program, rules);
    let traits = program.language.traits();
    // Where only integers are stored and commands have no values, the text alone shows each expression's sort.
    let has_sorts = traits.domain != Domain::IntegersAndTruths && !traits.commands_have_values;
    // The grammar bounds the nesting that it reads. It builds blocks and choices from flat lists too, so their
    // depth is bounded here.
    let mut waiting = vec![(program.body, 0, 0)];
    while let Some((term, blocks, choices)) = waiting.pop()
        && !errors.is_full()
    {
        let blocks = blocks + usize::from(matches!(term.kind, Kind::Block { .. }));
        let choices = choices + usize::from(matches!(term.kind, Kind::Or(_) | Kind::Par(_)));
        if blocks > MAX_NESTING || choices > MAX_NESTING + 1 {
            return vec![Diagnostic::too_deep(Span { end: term.span.start, ..term.span })];
        }
        check_form(term, &mut errors);
        if has_sorts {
            sorts::check(term, program.language, sorting, &mut errors);
        }
        let older = waiting.len();
        term.for_each_child(|child| waiting.push((child, blocks, choices)));
        waiting[older..].reverse();
    }
    if rules.is_extended {
        control::check(program, &mut errors);
    }
    if traits.is_typed && errors.0.is_empty() {
        errors = lw::check(program);
    }
    let mut bound = HashSet::new();
    for StateEntry { name, value, span } in state {
        let twice = (!bound.insert(name)).then(|| format!("the state gives `{name}` a value twice"));
        if let Some(message) = twice.or_else(|| settings::misfit(program.language, name, value)) {
            errors.push(Diagnostic::error(*span, message));
        }
    }
    errors.0.sort_by_key(|error| error.span.map(|span| span.start));
    // An update has its indices twice.
    errors.0.dedup();
    errors.0
}

fn check_form(term: &Term, errors: &mut Errors) {
    match term.kind {
        Kind::Chain { links: [first, second, ..], .. } if first.operator.is_comparison() => {
            let span = Span { start: second.at, end: second.operand.span.end };
            errors.push(
                Diagnostic::error(span, "comparisons do not chain")
                    .with_help("for `a < b < c`, write `a < b and b < c`"),
            );
        }
        Kind::Block { declarations, .. } => {
            for declaration in declarations {
                if let Definition::Procedure(routine) | Definition::Function(routine) = declaration.definition
                {
                    check_parameters(declaration.name, routine, errors);
                }
            }
        }
        expression_kinds!()
        | Kind::Skip
        | Kind::Abort
        | Kind::Assign { .. }
        | Kind::Sequence { .. }
        | Kind::If { .. }
        | Kind::While { .. }
        | Kind::Repeat { .. }
        | Kind::Assert(_)
        | Kind::Call(_)
        | Kind::Or(_)
        | Kind::Par(_)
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
        | Kind::Return(_) => {}
    }
}

fn check_parameters(owner: Name, routine: &Routine, errors: &mut Errors) {
    let mut seen = HashMap::new();
    for name in routine.parameters.iter().map(|parameter| parameter.name) {
        if let Some(first) = seen.insert(name.symbol, name) {
            let message = format!("`{}` has two parameters named `{}`", owner.text, name.text);
            errors.push(
                Diagnostic::error(name_span(name), message)
                    .with_related(name_span(first), "the first is here"),
            );
        }
    }
}

/// Gives an empty span at the start of a name. Normalising may have changed its length, so the renderer finds its
/// end.
fn name_span(name: Name) -> Span {
    Span { start: name.at, end: name.at }
}

/// Writes "1 argument" or "2 arguments".
fn arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}
