//! Which variables a state lists, and which of them are open arrays.

use mentre_syntax::tree::{Definition, Kind, Program, Symbol, Term};

use crate::phrase::Code;
use crate::resources::memory::with_room;
use crate::rules::FreeName;

/// How the text uses a name outside the scope of its declarations.
#[derive(Clone, Copy, Default)]
pub(crate) struct FreeUses {
    is_mentioned: bool,
    is_indexed: bool,
    is_assigned_whole: bool,
}

impl FreeUses {
    pub fn is_open_array(self) -> bool {
        self.is_indexed && !self.is_assigned_whole
    }
}

/// Gives those of each symbol. Only where states are total does anything depend on them.
pub(crate) fn free_uses(program: &Program, code: &Code) -> Vec<FreeUses> {
    let count = code.names.len();
    let mut search = FreeVariables { declarations: vec![0; count], uses: vec![FreeUses::default(); count] };
    if code.conventions.free_name == FreeName::Zero {
        search.visit(program.body);
        code.start_state.iter().for_each(|(symbol, _)| search.mention(*symbol, |_| {}));
    }
    search.uses
}

/// Gives every symbol in the order of the names, and whether a state lists it.
///
/// Where states are partial any name may be listed, since only a global's cell ever gets a value.
pub(crate) fn by_name(code: &Code, uses: &[FreeUses]) -> Vec<(Symbol, bool)> {
    let is_total = code.conventions.free_name == FreeName::Zero;
    let is_listed = uses.iter().map(|uses| uses.is_mentioned || !is_total);
    let mut symbols: Vec<(Symbol, bool)> = (0..).map(Symbol).zip(is_listed).collect();
    symbols.sort_unstable_by_key(|&(symbol, _)| code.name(symbol));
    symbols
}

struct FreeVariables {
    /// For each name, how many of its declarations the visit is in the scope of.
    declarations: Vec<i32>,
    uses: Vec<FreeUses>,
}

impl FreeVariables {
    fn visit(&mut self, term: &Term) {
        with_room(|| match term.kind {
            Kind::Block { declarations, body } => {
                for declaration in declarations {
                    if let Definition::Procedure(routine) | Definition::Function(routine) =
                        declaration.definition
                    {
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
            Kind::Variable(name) => self.mention(name.symbol, |_| {}),
            Kind::Read(name) | Kind::Assign { target: name, .. } => {
                self.mention(name.symbol, |uses| uses.is_assigned_whole = true);
                term.for_each_child(|child| self.visit(child));
            }
            Kind::Element(element)
            | Kind::ReadElement(element)
            | Kind::AssignElement { target: element, .. } => {
                self.mention(element.array.symbol, |uses| uses.is_indexed = true);
                term.for_each_child(|child| self.visit(child));
            }
            Kind::Numeral(_)
            | Kind::Truth(_)
            | Kind::Input
            | Kind::Negate(_)
            | Kind::Not(_)
            | Kind::Chain { .. }
            | Kind::Apply(_)
            | Kind::BuiltIn { .. }
            | Kind::Array(_)
            | Kind::For { .. }
            | Kind::Break
            | Kind::Continue
            | Kind::Halt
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

    fn mention(&mut self, symbol: Symbol, note: impl FnOnce(&mut FreeUses)) {
        if self.declarations[symbol.0 as usize] == 0 {
            let uses = &mut self.uses[symbol.0 as usize];
            uses.is_mentioned = true;
            note(uses);
        }
    }
}
