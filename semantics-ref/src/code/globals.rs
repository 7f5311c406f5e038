//! Which variables a state lists.

use mentre_syntax::tree::{Definition, Kind, Program, Symbol, Term};

use crate::phrase::Code;
use crate::resources::memory::with_room;
use crate::rules::FreeName;

/// Gives every symbol in the order of the names, and whether a state lists it.
///
/// Where states are partial any name may be listed, since only a global's cell ever gets a value.
pub(crate) fn by_name(program: &Program, code: &Code) -> Vec<(Symbol, bool)> {
    let count = code.names.len();
    let is_total = code.conventions.free_name == FreeName::Zero;
    let mut search = FreeVariables { declarations: vec![0; count], is_free: vec![!is_total; count] };
    if is_total {
        search.visit(program.body);
        code.start_state.iter().for_each(|(symbol, _)| search.mention(*symbol));
    }
    let mut symbols: Vec<(Symbol, bool)> = (0..).map(Symbol).zip(search.is_free).collect();
    symbols.sort_unstable_by_key(|&(symbol, _)| code.name(symbol));
    symbols
}

struct FreeVariables {
    /// For each name, how many of its declarations the visit is in the scope of.
    declarations: Vec<i32>,
    is_free: Vec<bool>,
}

impl FreeVariables {
    fn visit(&mut self, term: &Term) {
        with_room(|| match term.kind {
            Kind::Block { declarations, body } => {
                for declaration in declarations {
                    if let Definition::Procedure(routine) = declaration.definition {
                        routine.parameters.iter().for_each(|it| self.count(it.name.symbol, 1));
                        self.visit(&routine.body);
                        routine.parameters.iter().for_each(|it| self.count(it.name.symbol, -1));
                    } else {
                        declaration.term().into_iter().for_each(|initialiser| self.visit(initialiser));
                        self.count(declaration.name.symbol, 1);
                    }
                }
                self.visit(body);
                let variables =
                    declarations.iter().filter(|it| matches!(it.definition, Definition::Variable { .. }));
                variables.for_each(|variable| self.count(variable.name.symbol, -1));
            }
            Kind::Variable(name) | Kind::Read(name) | Kind::Assign { target: name, .. } => {
                self.mention(name.symbol);
                term.for_each_child(|child| self.visit(child));
            }
            Kind::Numeral(_)
            | Kind::Truth(_)
            | Kind::Input
            | Kind::Negate(_)
            | Kind::Not(_)
            | Kind::Chain { .. }
            | Kind::Apply(_)
            | Kind::Skip
            | Kind::Abort
            | Kind::Sequence { .. }
            | Kind::If { .. }
            | Kind::While { .. }
            | Kind::Repeat { .. }
            | Kind::Assert(_)
            | Kind::Call(_)
            | Kind::Or(_)
            | Kind::Par(_)
            | Kind::Print(_)
            | Kind::Labelled { .. }
            | Kind::Goto(_)
            | Kind::Items(_)
            | Kind::Declare(_)
            | Kind::Return(_) => term.for_each_child(|child| self.visit(child)),
        });
    }

    fn count(&mut self, symbol: Symbol, change: i32) {
        self.declarations[symbol.0 as usize] += change;
    }

    fn mention(&mut self, symbol: Symbol) {
        self.is_free[symbol.0 as usize] |= self.declarations[symbol.0 as usize] == 0;
    }
}
