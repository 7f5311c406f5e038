//! The statements that other courses add to `while`, each turned into what it stands for.

use chumsky::prelude::*;
use mentre_outcome::Language;

use super::commands::Parts;
use super::declarations::declared;
use super::{Grammar, Production, before, token, unless};
use crate::tokens::TokenKind::*;
use crate::tokens::TokenSet;
use crate::tokens::strings::unquote;
use crate::tree::{self, Declaration, Definition, Kind, Link, Operator, Part, Span, Term, Type};

impl<'t, 'a> Grammar<'t, 'a> {
    /// Lists the sugared statements, which take the place of the strict assignment, `print` and `read`.
    pub(super) fn sugared_forms(
        &'t self,
        parts: &Parts<'t, 'a>,
        value: &Production<'t, Term<'a>>,
    ) -> Vec<Production<'t, Term<'a>>> {
        if self.language == Language::Nat {
            return vec![self.assignment(Assign.into(), value.clone())];
        }
        let assertion = token(Assert).ignore_then(parts.condition.clone());
        let repeat =
            parts.sequence.clone().delimited_by(token(Repeat), token(Until)).then(parts.condition.clone());
        vec![
            self.assignment(Assign | Equal, value.clone()),
            self.update(value),
            self.assigned_input(),
            self.call_statement(value),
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
    fn update(&'t self, value: &Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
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
    fn assigned_input(&'t self) -> Production<'t, Term<'a>> {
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
    fn read(&'t self) -> Production<'t, Term<'a>> {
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
    fn print(&'t self, value: &Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let text =
            token(Text).map(|at| Part::Text(self.builder.text(&unquote(self.tokens[at].text(self.text)))));
        let part = value.clone().map(Part::Value).or(text).boxed();
        let parts =
            Self::tuple(part.clone()).then_ignore(unless(TokenSet::OPERATORS | Comma)).or(Self::list(part));
        self.term(token(Print).ignore_then(parts).map(|parts| match parts[..] {
            [] => Kind::Print(&[Part::Text("")]),
            _ => Kind::Print(self.builder.slice(&parts)),
        }))
    }

    /// `for x := a to b do S` and `for (S; B; S) S`
    fn for_loop(
        &'t self,
        parts: &Parts<'t, 'a>,
        value: &Production<'t, Term<'a>>,
    ) -> Production<'t, Term<'a>> {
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
    pub(super) fn hoisting_counters(&'t self, item: Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let item = item.map_with(|item, read| match item.kind {
            Kind::Block { declarations, body }
                if self.tokens[SimpleSpan::into_range(read.span()).start].kind == For =>
            {
                let counters = declarations.iter().map(|&declaration| self.declare(declaration));
                self.in_turn(&counters.chain([*body]).collect::<Vec<_>>(), item.span)
            }
            _ => item,
        });
        item.boxed()
    }

    /// `var x := 3`, `int x, y` and `var x, y : int`. Only the first form is without a type.
    pub(super) fn variables(&'t self, value: &Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let initialiser = Self::optional(Assign | Equal, value.clone());
        let declarator = self.name().then_ignore(Self::optional(Colon, token(Int).boxed())).then(initialiser);
        let declarator = declarator.map_with(|(name, initialiser), read| (name, initialiser, read.span()));
        let variables = before(Var | Int).then(token(Var | Int).ignore_then(Self::list(declarator.boxed())));
        let variables = variables.map_with(|(keyword, declarators), read| {
            let is_var = self.tokens[keyword].kind == Var;
            let declarations =
                declarators.into_iter().map(|(name, initialiser, tokens): (_, Option<Term>, SimpleSpan)| {
                    let is_plain = is_var && self.tokens[tokens.start + 1].kind == Assign;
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
}
