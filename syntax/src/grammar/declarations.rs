//! Declarations: the parts that every language builds them from, and the scope of one among statements.

use std::collections::{HashMap, HashSet};

use chumsky::prelude::*;
use mentre_outcome::{Offset, Unset};

use super::{Global, Grammar, Production};
use crate::tokens::TokenKind::{self, Begin};
use crate::tree::{Declaration, Definition, Kind, Name, Parameter, Routine, Span, Term, Type};
use crate::{Diagnostic, names};

/// The names that the parser makes up.
#[derive(Default)]
pub(super) struct FreshNames<'a> {
    /// These are the text's own names that end in a prime, and the names made so far.
    taken: Option<HashSet<String>>,
    by_stem: HashMap<String, Name<'a>>,
}

impl<'t, 'a> Grammar<'t, 'a> {
    pub(super) fn parameter(&'t self) -> Production<'t, Parameter<'a>> {
        self.name().map(|name| Parameter { name, ty: None, mark: None }).boxed()
    }

    pub(super) fn routine(&self, parameters: &[Parameter<'a>], body: Term<'a>) -> &'a Routine<'a> {
        self.builder.routine(parameters, body)
    }

    pub(super) fn variable(&self, initialiser: Term<'a>) -> Definition<'a> {
        Definition::Variable { ty: None, initialiser: Some(self.builder.alloc(initialiser)) }
    }

    pub(super) fn declaration(
        &'t self,
        production: Production<'t, (Name<'a>, Definition<'a>)>,
    ) -> Production<'t, Declaration<'a>> {
        production
            .map_with(|(name, definition), read| Declaration {
                span: self.span(read.span()),
                name,
                definition,
            })
            .boxed()
    }

    pub(super) fn declare(&self, declaration: Declaration<'a>) -> Term<'a> {
        Term { span: declaration.span, kind: Kind::Declare(self.builder.alloc(declaration)) }
    }

    /// Gives the declarations among the `items` of a sequence their meaning. `first` is its first token.
    pub(super) fn scope_declarations(&self, items: Vec<Term<'a>>, first: usize) -> Term<'a> {
        let span =
            Span { start: self.start(first), end: items[items.len() - 1].span.end.max(self.start(first)) };
        let is_outermost = first <= self.brackets_around;
        let mut is_head_of_block = first > 0 && self.tokens[first - 1].kind == Begin;
        let mut scoped = Vec::with_capacity(items.len());
        for item in items.iter().flat_map(declared) {
            is_head_of_block &= matches!(item.kind, Kind::Declare(_));
            match item.kind {
                Kind::Declare(&Declaration {
                    name,
                    definition: Definition::Variable { ty, initialiser },
                    ..
                }) if is_outermost && !(is_head_of_block && ty.is_none()) => {
                    self.globals.borrow_mut().push(Global { name, ty, has_value: initialiser.is_some() });
                    if let Some(value) = initialiser {
                        scoped.push(Term {
                            kind: Kind::Assign { target: name, sign: name.at, value },
                            ..*item
                        });
                    }
                }
                _ => scoped.push(*item),
            }
        }
        if is_outermost && items.iter().flat_map(declared).all(|item| matches!(item.kind, Kind::Declare(_))) {
            scoped.extend(self.call_of_main(&items));
        }
        self.local_scopes(scoped, span)
    }

    /// Gives the statement that a file of these declarations implies, or warns that its procedures never run.
    fn call_of_main(&self, items: &[Term<'a>]) -> Option<Term<'a>> {
        let routines = items.iter().filter_map(|item| match item.kind {
            Kind::Declare(declaration) if !matches!(declaration.definition, Definition::Variable { .. }) => {
                Some(declaration)
            }
            _ => None,
        });
        let main = routines.clone().rfind(|routine| routine.name.text.eq_ignore_ascii_case("main"));
        let Declaration { name, definition, .. } = *main.or(routines.clone().next_back())?;
        let span = Span { start: name.at, end: name.at };
        let help = match definition {
            Definition::Function(routine) if main.is_some() && routine.parameters.is_empty() => {
                return Some(Term { span, kind: Kind::Call(self.call(name, &[])) });
            }
            _ if main.is_some() => {
                "call `main` at the end; only a `fun main()` without parameters is called by itself"
            }
            _ => "add a statement after the declarations, or declare `fun main()`",
        };
        self.remark(
            Diagnostic::warning(span, "the program has only declarations, so nothing is called")
                .with_help(help),
        );
        None
    }

    /// Gives `stem` with as many primes as make it a name that the text does not have.
    pub(super) fn fresh_name(&self, stem: &str, at: Offset) -> Name<'a> {
        let FreshNames { taken, by_stem } = &mut *self.fresh_names.borrow_mut();
        let taken = taken.get_or_insert_with(|| {
            let words = self
                .tokens
                .iter()
                .filter(|token| token.kind == TokenKind::Name)
                .map(|token| token.text(self.text));
            let parameters: Vec<_> =
                self.globals.borrow().iter().map(|global| global.name.text.into()).collect();
            words
                .map(names::normalise)
                .chain(parameters)
                .filter(|name| name.ends_with('\''))
                .map(String::from)
                .collect()
        });
        let name = by_stem.entry(stem.to_owned()).or_insert_with(|| {
            let mut text = format!("{stem}'");
            while !taken.insert(text.clone()) {
                text.push('\'');
            }
            self.builder.name(&text)
        });
        Name { at, ..*name }
    }

    /// Each run of declarations becomes a block around the items after it.
    pub(super) fn local_scopes(&self, mut items: Vec<Term<'a>>, span: Span) -> Term<'a> {
        while let Some(last) = items.iter().rposition(is_declaration) {
            let start = items.get(last + 1).map_or(span.end, |next| next.span.start.min(span.end));
            let body = self.in_turn(&items.split_off(last + 1), Span { start, ..span });
            let mut declarations = Vec::new();
            while let Some(&Term { kind: Kind::Declare(declaration), .. }) = items.last() {
                declarations.push(self.local(*declaration));
                items.pop();
            }
            declarations.reverse();
            let span = Span { start: declarations[0].span.start, ..span };
            items.push(Term { span, ..self.builder.block(&declarations, body) });
        }
        self.in_turn(&items, span)
    }

    /// Drops a variable's type, and gives it the first value of that type if it needs one.
    pub(super) fn local(&self, declaration: Declaration<'a>) -> Declaration<'a> {
        let Definition::Variable { ty, initialiser } = declaration.definition else { return declaration };
        let kind = if ty == Some(Type::Bool) { Kind::Truth(false) } else { Kind::Numeral("0") };
        let first = || {
            (self.dialect.unset == Unset::Zero)
                .then(|| self.builder.alloc(Term { span: declaration.span, kind }))
        };
        Declaration {
            definition: Definition::Variable { ty: None, initialiser: initialiser.or_else(first) },
            ..declaration
        }
    }
}

pub(super) fn is_declaration(item: &Term) -> bool {
    matches!(declared(item)[0].kind, Kind::Declare(_))
}

/// Gives the declarations of an item such as `int x, y`, which is read as a sequence of them, or else the item
/// itself.
pub(super) fn declared<'i, 'a>(item: &'i Term<'a>) -> &'i [Term<'a>] {
    match item.kind {
        Kind::Sequence { items, .. } if matches!(items[0].kind, Kind::Declare(_)) => items,
        _ => std::slice::from_ref(item),
    }
}
