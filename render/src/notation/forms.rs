//! How each phrase is written, with holes for its parts.

use mentre_outcome::Language::{self, L1, Lw, Nat, Small, While};
use mentre_semantics_ref::Value;
use mentre_semantics_ref::phrase::{Code, Definition, Id, Name, Oversized, Phrase, Prefix, Routine};
use mentre_semantics_ref::term::{Denoted, Entry, Node, Term, Terms};
use mentre_syntax::tree::{Mark, Operator, Symbol, Type};
use mentre_syntax::{Precedence, quote};

use super::brackets::{Rank, Slot};
use super::stores::location;
use super::values::{in_full, literal, value};
use crate::blanks::VALUE_GAP;
use crate::line::{Line, Token, TokenKind, tokens_of};

pub(super) struct Form {
    pub pieces: Vec<Piece>,
    pub rank: Rank,
}

#[derive(Clone)]
pub(super) enum Piece {
    Token(Token),
    Part(Term, Slot),
}

type Pieces = Vec<Piece>;

const ATOM: Rank = Rank::Operation(Precedence::Atom);

/// Without brackets, an `or` on the right of `:=` could be the choice.
const RIGHT_SIDE: Slot = Slot::Above(Precedence::Or);

#[derive(Clone, Copy)]
pub(super) struct Forms<'f> {
    pub code: &'f Code,
    pub terms: &'f Terms,
    /// Leave out the signs that no program has, wherever a term without them reads back.
    pub as_source: bool,
    pub hides_locals: bool,
}

impl Forms<'_> {
    pub fn of(self, term: Term) -> Form {
        let (language, code) = (self.code.language, self.code);
        match term {
            Term::Phrase(id) => self.phrase(id, &[]),
            Term::Declarations(id) => match &code[id] {
                Phrase::Declare { rest, .. } if matches!(code[*rest], Phrase::Declare { .. }) => form(
                    Rank::Sequence,
                    "_ _",
                    [self.declaration(id, None), part(Term::Declarations(*rest), Slot::Any)],
                ),
                Phrase::Declare { .. } => form(Rank::Sequence, "_", [self.declaration(id, None)]),
                _ => form(ATOM, "ε", []),
            },
            Term::Group(id) => match code[id] {
                Phrase::Declare { rest, .. } if code.declares_routine(rest) == code.declares_routine(id) => {
                    form(
                        Rank::Sequence,
                        "_ _",
                        [self.declaration(id, None), part(Term::Group(rest), Slot::Any)],
                    )
                }
                _ => form(Rank::Sequence, "_", [self.declaration(id, None)]),
            },
            Term::Made(index) => match &self.terms[index] {
                Node::Value(value) => self.value(value),
                Node::Location(_) if let Some(place) = self.terms.place(term).filter(|_| !self.as_source) => {
                    form(ATOM, "_", [tokens(location(place))])
                }
                Node::Location(name) => {
                    form(ATOM, if self.as_source { "_" } else { "&_" }, [self.name(*name)])
                }
                Node::Partial { phrase, parts } => self.phrase(*phrase, parts),
                Node::Scope { call, entries, body: inside } => {
                    let (entries, body) = (self.entries(entries), part(*inside, Slot::Any));
                    let space = tokens(Line::of(if entries.is_empty() { "" } else { " " }, []));
                    match call.map(|call| &code[call]) {
                        None if language == Lw => form(Rank::Braced, "{ ___ }", [entries, space, body]),
                        None => form(Rank::Simple, "begin ___ end", [entries, space, body]),
                        Some(Phrase::Call { callee, .. }) if language == Lw => form(
                            ATOM,
                            "___",
                            [self.name(callee.symbol), entries, part(*inside, Slot::Braces)],
                        ),
                        Some(
                            Phrase::Call { callee: name, .. } | Phrase::Variable(name) | Phrase::Target(name),
                        ) => form(ATOM, "__{_}", [self.name(name.symbol), entries, body]),
                        Some(other) => unreachable!("{other:?} opens no call"),
                    }
                }
            },
        }
    }

    /// `made` stands in place of the first parts.
    fn phrase(self, id: Id, made: &[Term]) -> Form {
        let language = self.code.language;
        let nth = |index: usize, own: Id, slot| {
            // What has been made of a string only keeps its place.
            let made = made.get(index).filter(|_| !matches!(self.code[own], Phrase::Text(_)));
            part(made.copied().unwrap_or(Term::Phrase(own)), slot)
        };
        let list =
            |ids: &[Id]| separated(ids.iter().enumerate().map(|(index, &id)| nth(index, id, Slot::Item)));
        let element = |array: Name, indices: &[Id]| {
            let index = |(index, &id): (usize, &Id)| fill("[_]", [nth(index, id, Slot::Item)]);
            self.name(array.symbol).into_iter().chain(indices.iter().enumerate().flat_map(index)).collect()
        };
        match (&self.code[id], language) {
            (Phrase::Value(value), _) => self.value(value),
            (Phrase::Oversized(Oversized::Numeral(numeral, _)), _) => self.numeral(numeral),
            (&Phrase::Oversized(Oversized::Start(program, _)), _) => self.phrase(program, &[]),
            (Phrase::Variable(name) | Phrase::Target(name), _) => {
                form(ATOM, if language == L1 { "!_" } else { "_" }, [self.name(name.symbol)])
            }
            (Phrase::Input(_), _) => form(ATOM, "read", []),
            (Phrase::Text(text), _) => {
                form(ATOM, "_", [vec![Piece::Token(Token::new(TokenKind::Verbatim, quote(text)))]])
            }
            (&Phrase::Unary { operator, operand, .. }, _) => {
                let (precedence, pattern) = match (operator, language) {
                    (Prefix::Minus, _) => (Precedence::Prefix, "−_"),
                    (Prefix::Not, Lw) => (Precedence::Prefix, "!_"),
                    (Prefix::Not, Nat) => (Precedence::Atom, "¬_"),
                    (Prefix::Not, _) => (Precedence::Not, "¬_"),
                };
                form(Rank::Operation(precedence), pattern, [nth(0, operand, Slot::From(Precedence::Atom))])
            }
            (&Phrase::Binary { operator, left, right, .. }, _) => {
                let (precedence, sign) = (
                    operator.precedence(),
                    tokens(Token::new(TokenKind::Sign, sign(operator, language)).into()),
                );
                let left_slot = if operator.groups_to_the_left() {
                    Slot::From(precedence)
                } else {
                    Slot::Above(precedence)
                };
                let pieces = [nth(0, left, left_slot), sign, nth(1, right, Slot::Above(precedence))];
                // The book of `nat` puts every operation in parentheses.
                if language == Nat {
                    form(ATOM, "(_ _ _)", pieces)
                } else {
                    form(Rank::Operation(precedence), "_ _ _", pieces)
                }
            }
            (Phrase::Call { callee, arguments, is_expression: false, .. }, While) if arguments.is_empty() => {
                form(Rank::Simple, "call _", [self.name(callee.symbol)])
            }
            (Phrase::Call { callee, arguments, is_expression, .. }, _) => form(
                ATOM,
                if language == While && !is_expression { "call _(_)" } else { "_(_)" },
                [self.name(callee.symbol), list(arguments)],
            ),
            (Phrase::BuiltIn { function, arguments, .. }, _) => {
                form(ATOM, "_(_)", [tokens(Token::name(function.name()).into()), list(arguments)])
            }
            (Phrase::Array(elements), _) => form(ATOM, "[_]", [list(elements)]),
            (Phrase::Element { array, indices }, _) => form(ATOM, "_", [element(*array, indices)]),
            (Phrase::NoResult(_), _) => self.value(&Value::Skip),

            (Phrase::Skip, Lw) => form(Rank::Braced, "{}", []),
            (Phrase::Skip, _) => form(Rank::Simple, "skip", []),
            (Phrase::Abort { .. }, _) => form(Rank::Simple, "abort", []),
            (&Phrase::Assign { target, value, .. }, While) => form(
                self.rank_of_assigning(value),
                "_ := _",
                [self.name(target.symbol), nth(0, value, RIGHT_SIDE)],
            ),
            (&Phrase::AssignElement { array, ref indices, value }, _) => form(
                self.rank_of_assigning(value),
                "_ := _",
                [element(array, indices), nth(indices.len(), value, RIGHT_SIDE)],
            ),
            (&Phrase::Assign { target, value, .. }, _) => {
                let pattern = if language == Lw { "_ = _" } else { "_ := _" };
                form(Rank::Simple, pattern, [self.name(target.symbol), nth(0, value, Slot::Item)])
            }
            (&Phrase::Update { left, value, .. }, _) => form(
                Rank::Simple,
                "_ := _",
                [nth(0, left, Slot::From(Precedence::Atom)), nth(1, value, Slot::Item)],
            ),
            (&Phrase::Sequence { first, second, .. }, _) => {
                let pattern = if language == Lw { "_ _" } else { "_; _" };
                form(Rank::Sequence, pattern, [nth(0, first, Slot::Item), nth(1, second, Slot::Any)])
            }
            (&Phrase::If { condition, then, otherwise, .. }, _) => {
                let (pattern, first, second) = match language {
                    Lw => ("if (_) _ else _", Slot::Braces, Slot::Braces),
                    Nat => ("if _ then _ else _", Slot::Any, Slot::Body),
                    _ => ("if _ then _ else _", Slot::Body, Slot::Body),
                };
                form(
                    Rank::Open,
                    pattern,
                    [nth(0, condition, Slot::Item), nth(1, then, first), nth(2, otherwise, second)],
                )
            }
            (&Phrase::Round { first, second }, _) => {
                form(Rank::Sequence, "_ ▷ _", [nth(0, first, Slot::Item), nth(1, second, Slot::Any)])
            }
            (Phrase::Exit(exit), _) => form(Rank::Simple, exit.keyword(), []),
            (&Phrase::While { condition, step: Some(step), body, .. }, _) => form(
                Rank::Open,
                "for (; _; _) _",
                [nth(0, condition, Slot::Item), nth(1, step, Slot::Body), nth(2, body, Slot::Body)],
            ),
            (&Phrase::While { condition, body, .. }, _) => {
                let (pattern, slot) =
                    if language == Lw { ("while (_) _", Slot::Braces) } else { ("while _ do _", Slot::Body) };
                form(Rank::Open, pattern, [nth(0, condition, Slot::Item), nth(1, body, slot)])
            }
            (&Phrase::Repeat { body, until, .. }, _) => {
                form(Rank::Open, "repeat _ until _", [nth(0, body, Slot::Any), nth(1, until, Slot::Item)])
            }
            (&Phrase::Assert { condition, .. }, _) => {
                form(Rank::Open, "assert _", [nth(0, condition, Slot::Item)])
            }
            (&Phrase::Or { left, right, .. }, _) => {
                form(Rank::Choice, "_ or _", [nth(0, left, Slot::LeftSide), nth(1, right, Slot::RightSide)])
            }
            (&Phrase::Par { left, right, .. }, _) => {
                form(Rank::Choice, "_ par _", [nth(0, left, Slot::LeftSide), nth(1, right, Slot::RightSide)])
            }
            (Phrase::Print(parts), Lw) => form(Rank::Simple, "!(_);", [list(parts)]),
            (Phrase::Print(parts), Small) => form(Rank::Simple, "output _", [list(parts)]),
            (Phrase::Print(parts), _) => match parts.last().map(|&last| self.last_operand(last)) {
                None => form(Rank::Simple, "writeln", []),
                Some(Phrase::Call { .. } | Phrase::BuiltIn { .. }) => {
                    form(Rank::Open, "print _", [list(parts)])
                }
                Some(_) => form(Rank::Simple, "print _", [list(parts)]),
            },
            (Phrase::ReadElement { array, indices, .. }, _) => {
                form(Rank::Simple, "read _", [element(*array, indices)])
            }
            (Phrase::Read { target, .. }, _) => form(
                Rank::Simple,
                if language == Lw { "?(_);" } else { "read _" },
                [self.name(target.symbol)],
            ),
            (Phrase::Discard(_), _) if self.as_source && self.is_void(made) => form(Rank::Braced, "{}", []),
            (&Phrase::Discard(expression), _) => {
                form(Rank::Simple, "_;", [nth(0, expression, Slot::Discarded)])
            }
            (&Phrase::Return(Some(value)), While) => {
                form(Rank::Open, "return _", [nth(0, value, Slot::Item)])
            }
            (Phrase::Return(None), While) => form(Rank::Open, "return", []),
            (&Phrase::Return(Some(value)), _) => form(Rank::Simple, "result _;", [nth(0, value, Slot::Item)]),
            (Phrase::Return(None), _) => form(Rank::Simple, "result;", []),

            (&Phrase::Block(body), Lw) => form(Rank::Braced, "{ _ }", [nth(0, body, Slot::Any)]),
            (&Phrase::Block(body), _) => form(Rank::Simple, "begin _ end", [nth(0, body, Slot::Any)]),
            (&Phrase::Declare { rest, .. }, _) => form(
                Rank::Sequence,
                "_ _",
                [self.declaration(id, made.first().copied()), part(Term::Phrase(rest), Slot::Any)],
            ),
            (&Phrase::Labels { body, .. }, _) => self.phrase(body, &[]),
            (&Phrase::Labelled { label, body }, _) => {
                form(Rank::Open, "_: _", [self.name(label.symbol), nth(0, body, Slot::Body)])
            }
            (Phrase::Goto(label), _) => form(Rank::Simple, "goto _", [self.name(label.symbol)]),
            (Phrase::Running, _) => unreachable!("a call under way is a scope"),
        }
    }

    /// After a test or a call, an `or` would be the operator.
    fn rank_of_assigning(self, value: Id) -> Rank {
        match self.last_operand(value) {
            Phrase::Binary { .. } | Phrase::Unary { .. } | Phrase::Value(Value::Truth(_)) => Rank::Open,
            Phrase::Call { .. } | Phrase::BuiltIn { .. } => Rank::Open,
            _ => Rank::Simple,
        }
    }

    /// Follows the arithmetic operators of an expression to the right.
    fn last_operand(&self, mut expression: Id) -> &Phrase {
        loop {
            expression = match self.code[expression] {
                Phrase::Binary { operator, right, .. } if operator.precedence() >= Precedence::Sum => right,
                Phrase::Unary { operator: Prefix::Minus, operand, .. } => operand,
                ref last => return last,
            };
        }
    }

    /// Gives a declaration with its `;`. `made` stands in place of the initialiser.
    pub fn declaration(self, id: Id, made: Option<Term>) -> Pieces {
        let Phrase::Declare { name, definition, .. } = &self.code[id] else {
            unreachable!("it is a declaration")
        };
        let name = self.name(name.symbol);
        let value = |own| part(made.unwrap_or(Term::Phrase(own)), Slot::Item);
        match (definition, self.code.language) {
            (Definition::Variable { initialiser: None, .. }, While) => fill("var _;", [name]),
            (&Definition::Variable { ty, initialiser: None }, _) => fill("_ _;", [type_word(ty), name]),
            (&Definition::Variable { ty, initialiser: Some(own) }, Lw) => {
                fill("_ _ = _;", [type_word(ty), name, value(own)])
            }
            (&Definition::Variable { initialiser: Some(own), .. }, While) => {
                fill("var _ := _;", [name, value(own)])
            }
            (&Definition::Variable { initialiser: Some(own), .. }, _) => {
                fill("var _ = _;", [name, value(own)])
            }
            (&Definition::Constant(own), _) => fill("const _ = _;", [name, value(own)]),
            (Definition::Routine(routine), _) => self.routine(name, routine),
        }
    }

    /// A declaration of `lw` that has been made. A start state gives the variable its value.
    pub fn made_declaration(self, id: Id) -> Pieces {
        match self.code[id] {
            Phrase::Declare { name, definition: Definition::Variable { ty, .. }, .. } => {
                fill("_ _;", [type_word(ty), self.name(name.symbol)])
            }
            _ => self.declaration(id, None),
        }
    }

    fn routine(self, name: Pieces, routine: &Routine) -> Pieces {
        let parameters = separated(routine.parameters.iter().map(|parameter| {
            let name = self.name(parameter.symbol);
            match parameter.ty.map(Type::keyword).or(parameter.mark.map(Mark::keyword)) {
                Some(keyword) => fill("_ _", [fill(keyword, []), name]),
                None => name,
            }
        }));
        let body = |slot| part(Term::Phrase(routine.body), slot);
        match self.code.language {
            Lw => fill("_ _(_) _", [type_word(routine.result), name, parameters, body(Slot::Braces)]),
            Small if routine.is_function => fill("fun _(_) = _;", [name, parameters, body(Slot::Body)]),
            Small => fill("proc _(_) = _;", [name, parameters, body(Slot::Body)]),
            _ if routine.is_function => fill("fun _(_) is _;", [name, parameters, body(Slot::Body)]),
            _ if parameters.is_empty() => fill("proc _ is _;", [name, body(Slot::Body)]),
            _ => fill("proc _(_) is _;", [name, parameters, body(Slot::Body)]),
        }
    }

    fn entries(self, entries: &[Entry]) -> Pieces {
        let entry = |entry: &Entry| {
            let (name, language) = (Line::from(Token::name(self.code.name(entry.name))), self.code.language);
            let value = |known, language| {
                if self.hides_locals { Line::blank(VALUE_GAP) } else { value(known, language) }
            };
            let line = match &entry.denoted {
                _ if let Some((place, copied_to)) = entry.places.filter(|_| !self.as_source) => {
                    let argument = copied_to.map(|argument| Line::of(" → _", [location(argument)]));
                    Line::of("_ ↦ __", [name, location(place), argument.unwrap_or_default()])
                }
                Denoted::Unset if self.hides_locals => Line::of("_ ↦ _", [name, Line::blank(VALUE_GAP)]),
                Denoted::Variable(known) => Line::of("_ ↦ _", [name, value(known, language)]),
                Denoted::Result(known, argument) => Line::of(
                    "_ ↦ _ → &_",
                    [name, value(known, language), Token::name(self.code.name(*argument)).into()],
                ),
                Denoted::Unset => Line::of("_ ↦ ⊥", [name]),
                Denoted::Constant(known) => Line::of("_ = _", [name, value(known, language)]),
                Denoted::Alias(other) => {
                    Line::of("_ = &_", [name, Token::name(self.code.name(*other)).into()])
                }
                Denoted::Argument(argument) => {
                    return fill("_ = {_}", [tokens(name), part(Term::Phrase(*argument), Slot::Any)]);
                }
                Denoted::Routine => name,
            };
            tokens(line.changed_if(entry.is_changed))
        };
        if entries.is_empty() { Vec::new() } else { fill("[_]", [separated(entries.iter().map(entry))]) }
    }

    fn value(self, known: &Value) -> Form {
        let rank = if known.is_negative() { Rank::Operation(Precedence::Prefix) } else { ATOM };
        let line = if self.as_source {
            in_full(known, self.code.language)
        } else {
            value(known, self.code.language)
        };
        Form { pieces: tokens(line), rank }
    }

    fn numeral(self, numeral: &str) -> Form {
        let rank = if numeral.starts_with('-') { Rank::Operation(Precedence::Prefix) } else { ATOM };
        Form { pieces: tokens(literal(numeral, self.code.language)), rank }
    }

    fn is_void(self, made: &[Term]) -> bool {
        matches!(made, &[Term::Made(index)] if matches!(self.terms[index], Node::Value(Value::Skip)))
    }

    fn name(self, symbol: Symbol) -> Pieces {
        tokens(Token::name(self.code.name(symbol)).into())
    }
}

/// `lw` keeps the signs of C.
pub(crate) fn sign(operator: Operator, language: Language) -> &'static str {
    match operator {
        _ if language == Lw => operator.sign(language),
        Operator::And => "∧",
        Operator::Or => "∨",
        Operator::NotEqual => "≠",
        Operator::LessOrEqual => "≤",
        Operator::GreaterOrEqual => "≥",
        _ => operator.sign(language),
    }
}

fn type_word(ty: Option<Type>) -> Pieces {
    fill(ty.map_or("void", Type::keyword), [])
}

fn form<const N: usize>(rank: Rank, pattern: &'static str, parts: [Pieces; N]) -> Form {
    Form { pieces: fill(pattern, parts), rank }
}

pub(super) fn fill<const N: usize>(pattern: &'static str, parts: [Pieces; N]) -> Pieces {
    let mut parts = parts.into_iter();
    let piece = |token: Option<Token>| match token {
        Some(token) => vec![Piece::Token(token)],
        None => parts.next().expect("each hole has a part"),
    };
    tokens_of(pattern).flat_map(piece).collect()
}

fn separated(items: impl Iterator<Item = Pieces>) -> Pieces {
    items.enumerate().flat_map(|(index, item)| if index == 0 { item } else { fill(", _", [item]) }).collect()
}

fn part(term: Term, slot: Slot) -> Pieces {
    vec![Piece::Part(term, slot)]
}

fn tokens(line: Line) -> Pieces {
    line.0.into_iter().map(Piece::Token).collect()
}
