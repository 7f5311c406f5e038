//! Checks where `break` and `continue` stand, and what a program with `par` does without.

use super::Errors;
use crate::Diagnostic;
use crate::tree::{Definition, Kind, Program, Span, Term};

/// What lies between a statement and the innermost loop around it.
#[derive(Clone, Copy, PartialEq)]
enum Barrier {
    None,
    NoLoop,
    Procedure,
    Par,
}

pub(super) fn check(program: &Program, errors: &mut Errors) {
    let mut par = None;
    program.body.contains(|term| {
        par = matches!(term.kind, Kind::Par(_)).then_some(term.span);
        par.is_some()
    });
    let mut waiting = vec![(program.body, Barrier::NoLoop)];
    while let Some((term, outside)) = waiting.pop()
        && !errors.is_full()
    {
        if let Some(error) = misplaced_jump(term, outside).or_else(|| beside_par(term, par?)) {
            errors.push(error);
        }
        let behind = |barrier| if outside == Barrier::None { barrier } else { outside };
        let older = waiting.len();
        if let Kind::Block { declarations, body } = term.kind {
            for declaration in declarations {
                let is_routine =
                    matches!(declaration.definition, Definition::Procedure(_) | Definition::Function(_));
                waiting.extend(
                    declaration
                        .term()
                        .map(|term| (term, if is_routine { Barrier::Procedure } else { outside })),
                );
            }
            waiting.push((body, outside));
        } else {
            let is_loop = matches!(term.kind, Kind::While { .. } | Kind::For { .. } | Kind::Repeat { .. });
            let inside = match (is_loop, matches!(term.kind, Kind::Par(_))) {
                (true, _) => Barrier::None,
                (_, true) => behind(Barrier::Par),
                (false, false) => outside,
            };
            term.for_each_child(|child| waiting.push((child, inside)));
        }
        waiting[older..].reverse();
    }
}

fn misplaced_jump(term: &Term, barrier: Barrier) -> Option<Diagnostic> {
    if !matches!(term.kind, Kind::Break | Kind::Continue) {
        return None;
    }
    let word = if matches!(term.kind, Kind::Break) { "break" } else { "continue" };
    let (place, help) = match barrier {
        Barrier::None => return None,
        Barrier::NoLoop => ("", "put the loop's whole body in brackets; `halt` ends the program"),
        Barrier::Procedure => {
            (" of its procedure", "a procedure cannot leave the loop that calls it; `return` ends the call")
        }
        Barrier::Par => (" on its side of the `par`", "set a variable, and test it after the `par`"),
    };
    Some(Diagnostic::error(term.span, format!("this `{word}` is in no loop{place}")).with_help(help))
}

fn beside_par(term: &Term, par: Span) -> Option<Diagnostic> {
    let (what, help) = if matches!(term.kind, Kind::Apply(_)) {
        ("call in an expression", "call it as a statement, with a `res` parameter for the result")
    } else if matches!(term.kind, Kind::Return(_)) {
        ("`return`", "give the result through a `res` parameter, and skip the rest with an `if`")
    } else if matches!(term.kind, Kind::Halt) {
        ("`halt`", "skip the rest with an `if`")
    } else {
        return None;
    };
    let error = Diagnostic::error(term.span, format!("a program with `par` can have no {what}"));
    Some(error.with_related(Span { end: par.start, ..par }, "the `par` starts here").with_help(help))
}
