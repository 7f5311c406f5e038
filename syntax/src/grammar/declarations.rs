//! Declarations: the parts that every language builds them from, and the scope of one among statements.

use chumsky::prelude::*;

use super::{Grammar, Production};
use crate::tokens::TokenKind::Begin;
use crate::tree::{Declaration, Definition, Kind, Name, Parameter, Routine, Span, Term};

impl<'t, 'a> Grammar<'t, 'a> {
    pub(super) fn parameter(&'t self) -> Production<'t, Parameter<'a>> {
        self.name().map(|name| Parameter { name, ty: None, mark: None }).boxed()
    }

    pub(super) fn routine(&self, parameters: &[Parameter<'a>], body: Term<'a>) -> &'a Routine<'a> {
        self.builder.alloc(Routine { parameters: self.builder.slice(parameters), result: None, body })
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
                }) if is_outermost && !(is_head_of_block && ty.is_none()) => match initialiser {
                    Some(value) => scoped
                        .push(Term { kind: Kind::Assign { target: name, sign: name.at, value }, ..*item }),
                    None => self.globals.borrow_mut().push(name),
                },
                _ => scoped.push(*item),
            }
        }
        self.local_scopes(scoped, span)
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

    fn local(&self, declaration: Declaration<'a>) -> Declaration<'a> {
        let Definition::Variable { initialiser, .. } = declaration.definition else { return declaration };
        let zero = Term { span: declaration.span, kind: Kind::Numeral("0") };
        Declaration { definition: self.variable(*initialiser.unwrap_or(&zero)), ..declaration }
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
