//! Declares the locals that a procedure has without declaring them.
//!
//! Those are a named result, every variable of a procedure with a `;` among its parameters, and under
//! `--local-variables` each variable that is declared nowhere around its procedure.

#![deny(clippy::wildcard_enum_match_arm)]

use std::collections::{HashMap, HashSet};

use super::Grammar;
use crate::tree::{Arm, Declaration, Definition, Kind, Name, Routine, Span, Symbol, Term, expression_kinds};
use crate::with_stack_room;

/// What a heading says of its procedure's locals.
#[derive(Clone, Copy, Default)]
pub(super) struct Implicit<'a> {
    /// The body sees no variable from outside.
    pub is_sealed: bool,
    pub result: Option<Name<'a>>,
}

impl<'a> Grammar<'_, 'a> {
    pub(super) fn with_implicit_locals(&self, program: Term<'a>) -> Term<'a> {
        if !self.dialect.local_variables && self.implicit_locals.borrow().is_empty() {
            return program;
        }
        let declared = self.globals.borrow().iter().map(|global| (global.name.symbol, vec![0])).collect();
        Rewriter { grammar: self, declared, routines: Vec::new() }.statement(&program)
    }
}

struct Rewriter<'g, 't, 'a> {
    grammar: &'g Grammar<'t, 'a>,
    /// For each declaration of a name that is in scope, how many procedures are around it. The innermost is last.
    declared: HashMap<Symbol, Vec<usize>>,
    /// The procedures around this place, the innermost last.
    routines: Vec<Enclosing<'a>>,
}

struct Enclosing<'a> {
    result: Option<Name<'a>>,
    /// The index of the innermost sealed procedure, which may be this one.
    sealed: Option<usize>,
    locals: Vec<Name<'a>>,
    symbols: HashSet<Symbol>,
}

impl<'a> Rewriter<'_, '_, 'a> {
    fn statement(&mut self, term: &Term<'a>) -> Term<'a> {
        let builder = &self.grammar.builder;
        let kind = with_stack_room(|| match term.kind {
            Kind::Sequence { items, separators } => {
                Kind::Sequence { items: self.statements(items), separators }
            }
            Kind::Or(sides) => Kind::Or(self.statements(sides)),
            Kind::Par(sides) => Kind::Par(self.statements(sides)),
            Kind::If { arms, otherwise } => {
                let arms = arms.iter().map(|arm| {
                    self.uses(&arm.condition);
                    Arm { then: self.statement(&arm.then), ..*arm }
                });
                let arms = builder.slice(&arms.collect::<Vec<_>>());
                Kind::If { arms, otherwise: otherwise.map(|term| builder.alloc(self.statement(term))) }
            }
            Kind::While { condition, body } => {
                self.uses(condition);
                Kind::While { condition, body: builder.alloc(self.statement(body)) }
            }
            Kind::For { condition, step, body } => {
                self.uses(condition);
                let step = builder.alloc(self.statement(step));
                Kind::For { condition, step, body: builder.alloc(self.statement(body)) }
            }
            Kind::Repeat { body, until } => {
                let body = builder.alloc(self.statement(body));
                self.uses(until);
                Kind::Repeat { body, until }
            }
            Kind::Block { declarations, body } => self.block(declarations, body),
            Kind::Return(None) => self.returning_result(term.span).kind,
            expression_kinds!()
            | Kind::Skip
            | Kind::Abort
            | Kind::Assign { .. }
            | Kind::AssignElement { .. }
            | Kind::Break
            | Kind::Continue
            | Kind::Halt
            | Kind::Assert(_)
            | Kind::Call(_)
            | Kind::Print(_)
            | Kind::Read(_)
            | Kind::ReadElement(_)
            | Kind::Labelled { .. }
            | Kind::Goto(_)
            | Kind::Items(_)
            | Kind::Declare(_)
            | Kind::Return(Some(_)) => {
                self.uses(term);
                term.kind
            }
        });
        Term { kind, ..*term }
    }

    fn statements(&mut self, terms: &[Term<'a>]) -> &'a [Term<'a>] {
        self.grammar.builder.slice(&terms.iter().map(|term| self.statement(term)).collect::<Vec<_>>())
    }

    fn block(&mut self, declarations: &[Declaration<'a>], body: &Term<'a>) -> Kind<'a> {
        let mut variables = Vec::new();
        let declarations = declarations.iter().map(|declaration| {
            let definition = match declaration.definition {
                Definition::Procedure(routine) => {
                    Definition::Procedure(self.routine(declaration.name, routine))
                }
                Definition::Function(routine) => {
                    Definition::Function(self.routine(declaration.name, routine))
                }
                definition @ (Definition::Variable { .. } | Definition::Constant(_)) => {
                    if let Some(value) = declaration.term() {
                        self.uses(value);
                    }
                    self.declare(declaration.name);
                    variables.push(declaration.name);
                    definition
                }
            };
            Declaration { definition, ..*declaration }
        });
        let declarations: Vec<_> = declarations.collect();
        let body = self.statement(body);
        self.forget(&variables);
        self.grammar.builder.block(&declarations, body).kind
    }

    fn routine(&mut self, name: Name<'a>, routine: &Routine<'a>) -> &'a Routine<'a> {
        let (grammar, span) = (self.grammar, routine.body.span);
        let Implicit { is_sealed, result } =
            grammar.implicit_locals.borrow().get(&name.at).copied().unwrap_or_default();
        let sealed = if is_sealed {
            Some(self.routines.len())
        } else {
            self.routines.last().and_then(|outer| outer.sealed)
        };
        self.routines.push(Enclosing { result, sealed, locals: Vec::new(), symbols: HashSet::new() });
        let mut own: Vec<_> = routine.parameters.iter().map(|parameter| parameter.name).collect();
        let local_result =
            result.filter(|result| own.iter().all(|parameter| parameter.symbol != result.symbol));
        own.extend(local_result);
        own.iter().for_each(|&name| self.declare(name));
        let mut body = self.statement(&routine.body);
        if result.is_some() {
            body =
                grammar.in_turn(&[body, self.returning_result(Span { start: name.at, end: name.at })], span);
        }
        self.forget(&own);

        let declare = |name: Name<'a>, definition| Declaration {
            span: Span { start: name.at, end: name.at },
            name,
            definition,
        };
        let without_value = Definition::Variable { ty: None, initialiser: None };
        let mut locals = self.routines.pop().map(|enclosing| enclosing.locals).unwrap_or_default();
        locals.sort_by_key(|name| name.at);
        let zero = grammar.variable(Term { span, kind: Kind::Numeral("0") });
        let result = local_result.map(|name| grammar.local(declare(name, without_value)));
        let declarations: Vec<_> =
            result.into_iter().chain(locals.into_iter().map(|name| declare(name, zero))).collect();
        if !declarations.is_empty() {
            body = Term { span, ..grammar.builder.block(&declarations, body) };
        }
        grammar.routine(routine.parameters, body)
    }

    /// Gives `return`, with the named result if the innermost procedure has one.
    fn returning_result(&self, span: Span) -> Term<'a> {
        let result = self.routines.last().and_then(|enclosing| enclosing.result);
        Term {
            span,
            ..self.grammar.builder.returning(result.map(|name| Term { span, kind: Kind::Variable(name) }))
        }
    }

    fn declare(&mut self, name: Name) {
        self.declared.entry(name.symbol).or_default().push(self.routines.len());
    }

    fn forget(&mut self, names: &[Name]) {
        for name in names {
            self.declared.get_mut(&name.symbol).and_then(Vec::pop);
        }
    }

    /// Notes the variables of a term that has no statement inside it.
    fn uses(&mut self, term: &Term<'a>) {
        if !self.routines.is_empty() {
            term.contains(|term| {
                if let Some(name) = term.variable() {
                    self.use_of(name);
                }
                false
            });
        }
    }

    fn use_of(&mut self, name: Name<'a>) {
        let innermost = self.routines.len() - 1;
        let around = self.declared.get(&name.symbol).and_then(|depths| depths.last()).copied();
        let owner = match (around, self.routines[innermost].sealed) {
            (None, _) if self.grammar.dialect.local_variables => innermost,
            (around, Some(sealed)) if around.is_none_or(|around| around <= sealed) => sealed,
            _ => return,
        };
        let owner = &mut self.routines[owner];
        if owner.symbols.insert(name.symbol) {
            owner.locals.push(name);
        }
    }
}
