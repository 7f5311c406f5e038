//! Finds the globals that start as open arrays, so that a declaration without a value does not make them 0.

use crate::tree::{Declaration, Definition, Kind, Name, Program, Term};
use crate::with_stack_room;

/// Tells for each symbol whether its global is indexed, and never assigned or read into as a whole.
pub(crate) fn by_symbol(program: &Program) -> Vec<bool> {
    let mut survey = Survey(vec![Uses::default(); program.symbols.len()]);
    survey.term(program.body);
    survey.0.iter().map(|uses| uses.is_indexed && !uses.is_assigned).collect()
}

struct Survey(Vec<Uses>);

#[derive(Clone, Copy, Default)]
struct Uses {
    /// So many declarations of the name are in scope.
    declarations: u32,
    is_indexed: bool,
    is_assigned: bool,
}

impl Survey {
    fn uses(&mut self, name: Name) -> &mut Uses {
        &mut self.0[name.symbol.0 as usize]
    }

    fn term(&mut self, term: &Term) {
        if let Kind::Block { declarations, body } = term.kind {
            return self.block(declarations, body);
        }
        if let Some(name) = term.variable()
            && self.uses(name).declarations == 0
        {
            let is_assigned = matches!(term.kind, Kind::Assign { .. } | Kind::Read(_));
            self.uses(name).is_assigned |= is_assigned;
            self.uses(name).is_indexed |= !is_assigned && !matches!(term.kind, Kind::Variable(_));
        }
        with_stack_room(|| term.for_each_child(|child| self.term(child)));
    }

    fn block(&mut self, declarations: &[Declaration], body: &Term) {
        let mut declared = Vec::new();
        for declaration in declarations {
            match declaration.definition {
                Definition::Procedure(routine) | Definition::Function(routine) => {
                    let parameters: Vec<_> =
                        routine.parameters.iter().map(|parameter| parameter.name).collect();
                    parameters.iter().for_each(|&name| self.uses(name).declarations += 1);
                    self.last_in_scope(&routine.body, &parameters);
                }
                Definition::Variable { .. } | Definition::Constant(_) => {
                    if let Some(value) = declaration.term() {
                        self.term(value);
                    }
                    self.uses(declaration.name).declarations += 1;
                    declared.push(declaration.name);
                }
            }
        }
        self.last_in_scope(body, &declared);
    }

    /// Walks `term`, after which the scope of the `declared` names ends.
    fn last_in_scope(&mut self, term: &Term, declared: &[Name]) {
        with_stack_room(|| self.term(term));
        declared.iter().for_each(|&name| self.uses(name).declarations -= 1);
    }
}
