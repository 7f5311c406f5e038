//! A walk over the text that knows which declaration each variable's name refers to under static scope.

use mentre_outcome::Offset;
use mentre_syntax::tree::{Declaration, Definition, Kind, Program, Symbol, Term};

use crate::with_stack_room;

/// A name with the place of its declaration, which a global lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variable(pub Symbol, pub Option<Offset>);

pub(crate) enum Visited<'a> {
    Term(&'a Term<'a>),
    /// Its name is not in scope yet.
    Declaration(&'a Declaration<'a>),
}

pub(crate) struct StaticScope {
    /// For each symbol, the places of its declarations from the outermost in.
    declared: Vec<Vec<Offset>>,
    /// The innermost routine around the point of the walk.
    pub routine: Option<Symbol>,
}

impl StaticScope {
    pub fn walk<'a>(program: &Program<'a>, mut visit: impl FnMut(Visited<'a>, &Self)) {
        Self { declared: vec![Vec::new(); program.symbols.len()], routine: None }
            .term(program.body, &mut visit);
    }

    pub fn variable(&self, symbol: Symbol) -> Variable {
        Variable(symbol, self.declared[symbol.0 as usize].last().copied())
    }

    fn term<'a>(&mut self, term: &'a Term<'a>, visit: &mut impl FnMut(Visited<'a>, &Self)) {
        visit(Visited::Term(term), self);
        with_stack_room(|| {
            let Kind::Block { declarations, body } = term.kind else {
                return term.for_each_child(|child| self.term(child, visit));
            };
            let variables: Vec<_> =
                declarations.iter().filter_map(|it| self.declaration(it, visit)).collect();
            self.term(body, visit);
            self.leave(variables);
        });
    }

    /// Gives the variable that it has brought into scope, if any.
    fn declaration<'a>(
        &mut self,
        declaration: &'a Declaration<'a>,
        visit: &mut impl FnMut(Visited<'a>, &Self),
    ) -> Option<Symbol> {
        visit(Visited::Declaration(declaration), self);
        let symbol = declaration.name.symbol;
        match declaration.definition {
            Definition::Variable { .. } | Definition::Constant(_) => {
                if let Some(initialiser) = declaration.term() {
                    self.term(initialiser, visit);
                }
                self.declared[symbol.0 as usize].push(declaration.span.start);
                Some(symbol)
            }
            Definition::Procedure(routine) | Definition::Function(routine) => {
                let names = routine.parameters.iter().map(|parameter| parameter.name);
                names.clone().for_each(|name| self.declared[name.symbol.0 as usize].push(name.at));
                let outer = self.routine.replace(symbol);
                self.term(&routine.body, visit);
                self.routine = outer;
                self.leave(names.map(|name| name.symbol));
                None
            }
        }
    }

    fn leave(&mut self, symbols: impl IntoIterator<Item = Symbol>) {
        symbols.into_iter().for_each(|symbol| _ = self.declared[symbol.0 as usize].pop());
    }
}
