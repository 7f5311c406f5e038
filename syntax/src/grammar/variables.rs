//! The lists of variables that `while` may declare among its statements.

use chumsky::prelude::*;

use super::{Grammar, Production, token};
use crate::tokens::TokenKind::*;
use crate::tokens::TokenSet;
use crate::tree::{BuiltIn, Declaration, Definition, Kind, Span, Term, Type};
use crate::{Diagnostic, MAX_NESTING};

impl<'t, 'a> Grammar<'t, 'a> {
    /// `var x := 3`, `int x, y`, `var p, q : bool` and `int a[5]`. Only the first form is without a type.
    pub(super) fn variables(&'t self, value: &Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        self.declarators(Var | Int | Bool | ArrayType, value)
    }

    /// Reads one of `keywords` and the list after it, as a sequence of declarations.
    pub(super) fn declarators(
        &'t self,
        keywords: TokenSet,
        value: &Production<'t, Term<'a>>,
    ) -> Production<'t, Term<'a>> {
        let annotation = Self::optional(Colon, token(Int | Bool | ArrayType).boxed());
        let declarator =
            self.place(value).then(annotation).then(Self::optional(Assign | Equal, value.clone()));
        let declarator = declarator.map_with(|declarator, read| (declarator, read.span()));
        let variables =
            token(keywords).then(Self::list(declarator.boxed())).map_with(|(keyword, declarators), read| {
                // A type after a name holds for the names before it too.
                let mut type_word = keyword;
                let declarations = declarators.into_iter().rev().map(
                    |((((name, lengths), annotation), initialiser), tokens): (_, SimpleSpan)| {
                        type_word = annotation.unwrap_or(type_word);
                        let ty = if self.tokens[type_word].kind == Bool { Type::Bool } else { Type::Int };
                        let is_plain =
                            self.tokens[keyword].kind == Var && self.tokens[tokens.start + 1].kind == Assign;
                        if let Some(value) =
                            initialiser.filter(|value| !lengths.is_empty() && !has_length(value, &lengths[0]))
                        {
                            self.remark(
                                Diagnostic::error(
                                    value.span,
                                    "this is no array literal of the declared length",
                                )
                                .with_help("give either the length or the value"),
                            );
                        }
                        let initialiser =
                            initialiser.or_else(|| self.fresh_array(&lengths, ty, self.span(tokens)));
                        let definition = Definition::Variable {
                            ty: (!is_plain).then_some(ty),
                            initialiser: initialiser.map(|term| self.builder.alloc(term)),
                        };
                        let span = Span { start: self.start(keyword), ..self.span(tokens) };
                        self.declare(Declaration { span, name, definition })
                    },
                );
                let mut declarations: Vec<_> = declarations.collect();
                declarations.reverse();
                self.in_turn(&declarations, self.span(read.span()))
            });
        variables.boxed()
    }

    /// Gives `array(2, array(3))` for the lengths in `a[2][3]`, and `None` if there are none.
    fn fresh_array(&self, lengths: &[Term<'a>], ty: Type, span: Span) -> Option<Term<'a>> {
        if lengths.len() > MAX_NESTING {
            self.remark(Diagnostic::too_deep(lengths[MAX_NESTING].span));
            return None;
        }
        let element =
            (ty == Type::Bool && !lengths.is_empty()).then_some(Term { span, kind: Kind::Truth(false) });
        lengths.iter().rfold(element, |element, &length| {
            let arguments: Vec<_> = [length].into_iter().chain(element).collect();
            Some(Term { span, ..self.builder.built_in(BuiltIn::Array, &arguments) })
        })
    }
}

fn has_length(value: &Term, length: &Term) -> bool {
    matches!((value.kind, length.kind), (Kind::Array(elements), Kind::Numeral(digits)) if digits.parse() == Ok(elements.len()))
}
