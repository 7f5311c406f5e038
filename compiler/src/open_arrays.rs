//! The globals that start as open arrays: those that the text indexes, and never assigns or reads into as a whole.

use std::collections::HashSet;

use mentre_syntax::tree::{Kind, Program, Symbol};

use crate::static_scope::{StaticScope, Variable, Visited};

pub(crate) fn find(program: &Program) -> HashSet<Symbol> {
    let (mut indexed, mut assigned) = (HashSet::new(), HashSet::new());
    StaticScope::walk(program, |visited, scope| {
        let Visited::Term(term) = visited else { return };
        if let Kind::Element(element)
        | Kind::ReadElement(element)
        | Kind::AssignElement { target: element, .. } = term.kind
        {
            indexed.insert(scope.variable(element.array.symbol));
        } else if let Kind::Assign { target, .. } | Kind::Read(target) = term.kind {
            assigned.insert(scope.variable(target.symbol));
        }
    });
    let global = |&Variable(symbol, declaration): &Variable| declaration.is_none().then_some(symbol);
    indexed.difference(&assigned).filter_map(global).collect()
}
