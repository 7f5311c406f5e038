//! The statements that other courses add to `while`, each turned into what it stands for.

use chumsky::prelude::*;
use mentre_outcome::Language;

use super::commands::Parts;
use super::{Grammar, Rule, before, token, unless};
use crate::tokens::Tag::*;
use crate::tokens::Tags;
use crate::tokens::lexer::unquote;
use crate::tree::{self, Declaration, Definition, Kind, Link, Operator, Part, Span, Term, Type};

impl<'t, 'a> Grammar<'t, 'a> {
    /// These take the place of the strict assignment, `print` and `read`.
    pub(super) fn shorthands(
        &'t self,
        parts: &Parts<'t, 'a>,
        value: &Rule<'t, Term<'a>>,
    ) -> Vec<Rule<'t, Term<'a>>> {
        if self.language == Language::Nat {
            return vec![self.assignment(Assign.into(), value.clone())];
        }
        let call = token(Name).then(Self::tuple(value.clone()));
        let assertion = token(Assert).ignore_then(parts.condition.clone());
        let repeat =
            parts.sequence.clone().delimited_by(token(Repeat), token(Until)).then(parts.condition.clone());
        vec![
            self.assignment(Assign | Equal, value.clone()),
            self.update(value),
            self.assigned_input(),
            self.term(
                call.map(|(callee, arguments)| Kind::Call(self.call(self.name_at(callee), &arguments))),
            ),
            self.print(value),
            self.read(),
            self.for_loop(parts, value),
            self.term(assertion.map(|condition| Kind::Assert(self.builder.alloc(condition)))),
            self.term(repeat.map(|(body, until)| Kind::Repeat {
                body: self.builder.alloc(body),
                until: self.builder.alloc(until),
            })),
        ]
    }

    /// `x += e`, `x++` and their like
    fn update(&'t self, value: &Rule<'t, Term<'a>>) -> Rule<'t, Term<'a>> {
        let by_value = token(AddAssign | SubtractAssign | MultiplyAssign).then(value.clone());
        let by_one = token(Increment | Decrement)
            .map(|sign| (sign, Term { span: self.tokens[sign].span, kind: Kind::Numeral("1") }));
        let update = token(Name).then(by_value.or(by_one)).map_with(|(target, (sign, operand)), read| {
            self.updated(self.name_at(target), self.link(sign, operand), self.span(read.span()))
        });
        update.boxed()
    }

    fn updated(&self, target: tree::Name<'a>, link: Link<'a>, span: Span) -> Term<'a> {
        let value = self.builder.alloc(self.applied(target, link, span));
        Term { span, kind: Kind::Assign { target, sign: link.at, value } }
    }

    /// `name operator operand`
    fn applied(&self, name: tree::Name<'a>, link: Link<'a>, span: Span) -> Term<'a> {
        let first = self.builder.alloc(Term { span, kind: Kind::Variable(name) });
        Term { span, kind: Kind::Chain { first, links: self.builder.slice(&[link]) } }
    }

    /// `x := read` and `x := input()`. The term starts at the keyword, where a read is stuck.
    fn assigned_input(&'t self) -> Rule<'t, Term<'a>> {
        let input = token(Read | Input).then_ignore(token(OpenParen).then(token(CloseParen)).or_not());
        let assigned = token(Name).then_ignore(token(Assign | Equal)).then(input);
        assigned
            .map(|(target, keyword)| Term {
                span: self.tokens[keyword].span,
                kind: Kind::Read(self.name_at(target)),
            })
            .boxed()
    }

    /// `read a, b` and `read(a, b)`
    fn read(&'t self) -> Rule<'t, Term<'a>> {
        let names = Self::list(self.name());
        let read = token(Read | Input).ignore_then(Self::parenthesised(names.clone()).or(names));
        let read = read.map_with(|names, read| {
            let span = self.span(read.span());
            self.in_turn(
                &names.into_iter().map(|name| Term { span, kind: Kind::Read(name) }).collect::<Vec<_>>(),
                span,
            )
        });
        read.boxed()
    }

    /// `print "total:", x` and `write(a, b)`. Parentheses that an operator follows belong to the first part.
    fn print(&'t self, value: &Rule<'t, Term<'a>>) -> Rule<'t, Term<'a>> {
        let text =
            token(Text).map(|at| Part::Text(self.builder.text(&unquote(self.tokens[at].text(self.text)))));
        let part = value.clone().map(Part::Value).or(text).boxed();
        let parts =
            Self::tuple(part.clone()).then_ignore(unless(Tags::OPERATORS | Comma)).or(Self::list(part));
        self.term(token(Print).ignore_then(parts).map(|parts| match parts[..] {
            [] => Kind::Print(&[Part::Text("")]),
            _ => Kind::Print(self.builder.slice(&parts)),
        }))
    }

    /// `for x := a to b do S` and `for (S; B; S) S`
    fn for_loop(&'t self, parts: &Parts<'t, 'a>, value: &Rule<'t, Term<'a>>) -> Rule<'t, Term<'a>> {
        let counted = self.assignment(Assign | Equal, value.clone()).then(token(To)).then(value.clone());
        let counted = counted.map(|((start, to), bound)| {
            let Kind::Assign { target, .. } = start.kind else { unreachable!("an assignment was read") };
            let span = self.tokens[to].span;
            let link = |operator, operand| Link { operator, at: span.start, operand };
            let step =
                self.updated(target, link(Operator::Add, Term { span, kind: Kind::Numeral("1") }), span);
            (Some(start), self.applied(target, link(Operator::LessOrEqual, bound), span), Some(step))
        });
        let start = self.variables(value).or(parts.statement.clone()).or_not().then_ignore(token(Semicolon));
        let general = start.then(parts.condition.clone()).then_ignore(token(Semicolon));
        let general =
            general.then(parts.statement.clone().or_not()).map(|((start, test), step)| (start, test, step));
        let header = counted.or(Self::parenthesised(general.boxed())).then_ignore(self.header_word(Do));
        let rest = Self::nested(&self.statement_depth, header.then(self.loop_body(parts)).boxed());
        let whole = token(For).then(rest).map_with(|(keyword, ((start, condition, step), body)), read| {
            let span = self.span(read.span());
            let round: Vec<_> = [self.note_body(keyword, body)].into_iter().chain(step).collect();
            let repeated = Term { span, ..self.builder.while_loop(condition, self.in_turn(&round, span)) };
            self.local_scopes(start.iter().flat_map(declared).chain([&repeated]).copied().collect(), span)
        });
        whole.boxed()
    }

    /// As an item of a sequence, `for (int i = 0; …) S` declares `i` in that sequence.
    pub(super) fn hoisting_counters(&'t self, item: Rule<'t, Term<'a>>) -> Rule<'t, Term<'a>> {
        let item = item.map_with(|item, read| match item.kind {
            Kind::Block { declarations, body }
                if self.tokens[SimpleSpan::into_range(read.span()).start].tag == For =>
            {
                let counters = declarations.iter().map(|&declaration| self.declare(declaration));
                self.in_turn(&counters.chain([*body]).collect::<Vec<_>>(), item.span)
            }
            _ => item,
        });
        item.boxed()
    }

    /// `var x := 3`, `int x, y` and `var x, y : int`. Only the first form is without a type.
    pub(super) fn variables(&'t self, value: &Rule<'t, Term<'a>>) -> Rule<'t, Term<'a>> {
        let initialiser = Self::optional(Assign | Equal, value.clone());
        let declarator = self.name().then_ignore(Self::optional(Colon, token(Int).boxed())).then(initialiser);
        let declarator = declarator.map_with(|(name, initialiser), read| (name, initialiser, read.span()));
        let variables = before(Var | Int).then(token(Var | Int).ignore_then(Self::list(declarator.boxed())));
        let variables = variables.map_with(|(keyword, declarators), read| {
            let is_var = self.tokens[keyword].tag == Var;
            let declarations =
                declarators.into_iter().map(|(name, initialiser, tokens): (_, Option<Term>, SimpleSpan)| {
                    let is_plain = is_var && self.tokens[tokens.start + 1].tag == Assign;
                    let ty = (!is_plain).then_some(Type::Int);
                    let definition = Definition::Variable {
                        ty,
                        initialiser: initialiser.map(|term| self.builder.alloc(term)),
                    };
                    let span = Span { start: self.start(keyword), ..self.span(tokens) };
                    self.declare(Declaration { span, name, definition })
                });
            self.in_turn(&declarations.collect::<Vec<_>>(), self.span(read.span()))
        });
        variables.boxed()
    }

    /// Gives the declarations among the `items` of a sequence their meaning. `first` is its first token.
    pub(super) fn scope_declarations(&self, items: Vec<Term<'a>>, first: usize) -> Term<'a> {
        let span =
            Span { start: self.start(first), end: items[items.len() - 1].span.end.max(self.start(first)) };
        let is_outermost = first <= self.brackets_around;
        let mut is_head_of_block = first > 0 && self.tokens[first - 1].tag == Begin;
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
    fn local_scopes(&self, mut items: Vec<Term<'a>>, span: Span) -> Term<'a> {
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

    /// A sequence that the text has no `;` for.
    pub(super) fn in_turn(&self, items: &[Term<'a>], span: Span) -> Term<'a> {
        let separators: Vec<_> = items.iter().skip(1).map(|item| item.span.start).collect();
        self.join(items, &separators, span)
    }
}

pub(super) fn is_declaration(item: &Term) -> bool {
    matches!(declared(item)[0].kind, Kind::Declare(_))
}

/// The declarations of an item such as `int x, y`, which is read as a sequence of them; else the item itself.
pub(super) fn declared<'i, 'a>(item: &'i Term<'a>) -> &'i [Term<'a>] {
    match item.kind {
        Kind::Sequence { items, .. } if matches!(items[0].kind, Kind::Declare(_)) => items,
        _ => std::slice::from_ref(item),
    }
}
