//! Writes a term from left to right, and names each part for which there is no room left.

use mentre_outcome::Language;
use mentre_semantics_ref::phrase::{Code, Id, Oversized, Phrase, Prefix};
use mentre_semantics_ref::term::{Node, Term, Terms};
use mentre_semantics_ref::{Value, with_room};
use mentre_syntax::Precedence;

use super::brackets::Slot;
use super::forms::{Forms, Piece};
use super::{Known, Notation};
use crate::Blanks;
use crate::alphabet::Alphabet;
use crate::line::{Highlight, Line, Token};

/// A part that is no wider than this is never named.
const SHORT: usize = 12;
/// About the width of a name, and of the brackets around it.
const NAME_WIDTH: usize = 4;

pub(crate) struct Writer<'w, 'c> {
    pub notation: &'w mut Notation<'c>,
    forms: Forms<'w>,
    /// This is for the terms that steps have made, which mean nothing to another writer.
    made: Known,
    highlighted: Option<(Term, Highlight)>,
}

/// What may not be hidden behind a name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exposure {
    /// The way to the redex, unless it is in a loop.
    Redex,
    /// The outermost form, unless it is a loop.
    Top,
    /// The outermost form.
    Definition,
    Nothing,
}

impl<'w, 'c> Writer<'w, 'c> {
    pub(super) fn new(notation: &'w mut Notation<'c>, terms: &'w Terms) -> Self {
        let forms = Forms { code: notation.code, terms, as_source: false, hides_locals: false };
        Self { notation, forms, made: Known::default(), highlighted: None }
    }

    pub fn highlighting(&mut self, term: Option<Term>, highlight: Highlight) -> &mut Self {
        self.highlighted = term.map(|term| (term, highlight));
        self
    }

    /// Leaves the values of local variables blank, in this term and in the definitions of all that have been named.
    pub fn hiding_locals(&mut self, hides_locals: bool) -> &mut Self {
        self.forms.hides_locals = hides_locals;
        self
    }

    /// Shows all that steps have made, and where the next will happen, even if that exceeds the budget.
    pub fn exposed(&mut self, term: Term, budget: usize) -> Line {
        self.write(term, budget, Exposure::Redex)
    }

    /// Keeps to the budget, if need be with a name for the whole.
    pub fn within(&mut self, term: Term, budget: usize) -> Line {
        let line = self.write(term, budget, Exposure::Top);
        if self.notation.width(&line) > budget.max(SHORT) + NAME_WIDTH {
            self.name(self.plain(term)).into()
        } else {
            line
        }
    }

    /// The width of what [`Writer::exposed`] shows at the least.
    pub fn least_width(&mut self, term: Term) -> usize {
        let pieces = self.forms.of(term).pieces;
        let width = |piece: &Piece| match *piece {
            Piece::Part(part @ Term::Made(_), _) => self.least_width(part),
            _ => self.piece_width(piece, SHORT),
        };
        with_room(|| pieces.iter().map(width).sum())
    }

    /// Writes a declaration without the rest of its block.
    pub fn declaration(&mut self, id: Id, budget: usize) -> Line {
        let pieces = self.forms.declaration(id, None);
        let line = |piece| match piece {
            Piece::Token(token) => token.into(),
            Piece::Part(term, _) => self.within(term, budget),
        };
        Line::joined(pieces.into_iter().map(line), "")
    }

    pub fn width(&mut self, term: Term) -> usize {
        let term = self.plain(term);
        if let Some(&width) = self.known(term).widths.get(&term) {
            return width;
        }
        let pieces = self.forms.of(term).pieces;
        let width = with_room(|| {
            pieces.iter().map(|piece| self.piece_width(piece, usize::MAX)).fold(0, usize::saturating_add)
        });
        self.known(term).widths.insert(term, width);
        width
    }

    fn write(&mut self, term: Term, budget: usize, exposure: Exposure) -> Line {
        let (mut line, root) = (Line::default(), Piece::Part(term, Slot::Any));
        // What has been written, and the least that the waiting pieces will take.
        let mut taken = self.piece_width(&root, SHORT);
        let mut waiting = vec![(root, exposure, Highlight::None)];
        while let Some((piece, own, outer_highlight)) = waiting.pop() {
            let (term, slot) = match piece {
                Piece::Token(token) => {
                    line.0.push(Token {
                        highlight: if token.highlight == Highlight::None {
                            outer_highlight
                        } else {
                            token.highlight
                        },
                        ..token
                    });
                    continue;
                }
                Piece::Part(term, slot) => (term, slot),
            };
            taken -= self.piece_width(&piece, SHORT);
            let highlight = self
                .highlighted
                .filter(|&(highlighted, _)| highlighted == term)
                .map_or(outer_highlight, |(_, highlight)| highlight);
            let plain = self.plain(term);
            let is_kept = exposure == Exposure::Redex && matches!(plain, Term::Made(_));
            let pieces = if !is_kept && self.is_named(plain, own, budget.saturating_sub(taken)) {
                vec![Piece::Token(self.name(plain))]
            } else {
                self.forms.of(term).in_slot(slot, self.forms.code.language)
            };
            taken += pieces.iter().map(|piece| self.piece_width(piece, SHORT)).sum::<usize>();
            let leading = if own == Exposure::Redex { self.leading_parts(plain) } else { Vec::new() };
            waiting.extend(pieces.into_iter().rev().map(|piece| match piece {
                Piece::Part(Term::Phrase(id), _) if leading.contains(&id) => {
                    (piece, Exposure::Redex, highlight)
                }
                Piece::Part(Term::Made(_), _) if exposure == Exposure::Redex => {
                    (piece, Exposure::Redex, highlight)
                }
                _ => (piece, Exposure::Nothing, highlight),
            }));
        }
        line
    }

    fn is_named(&mut self, term: Term, exposure: Exposure, room: usize) -> bool {
        if exposure == Exposure::Definition || exposure != Exposure::Nothing && !self.is_loop(term) {
            return false;
        }
        if self.known(term).names.contains_key(&term) {
            return true;
        }
        if self.width(term) <= room.max(SHORT) {
            return false;
        }
        // Of a list, the first items are shown and the rest is named.
        match (term, self.phrase(term)) {
            (_, Some(&(Phrase::Sequence { second, .. } | Phrase::Round { second, .. })))
                if self.is_loop(Term::Phrase(second)) =>
            {
                room < 3 * NAME_WIDTH
            }
            (_, Some(&(Phrase::Sequence { first, .. } | Phrase::Round { first, .. }))) => {
                room < self.width(Term::Phrase(first)).min(2 * SHORT) + 2 * NAME_WIDTH
            }
            (Term::Declarations(_) | Term::Group(_), _) | (_, Some(Phrase::Declare { .. })) => {
                room < 3 * SHORT
            }
            _ => true,
        }
    }

    /// Where the first step in a phrase of the program happens.
    fn leading_parts(&self, term: Term) -> Vec<Id> {
        match (term, self.phrase(term)) {
            (Term::Made(_), _) => Vec::new(),
            (
                _,
                Some(
                    &(Phrase::Sequence { first: part, .. }
                    | Phrase::Round { first: part, .. }
                    | Phrase::Block(part)
                    | Phrase::Discard(part)),
                ),
            ) => vec![part],
            (_, Some(&Phrase::Par { left, right, .. })) => vec![left, right],
            _ => Vec::new(),
        }
    }

    fn name(&mut self, term: Term) -> Token {
        if let Some(name) = self.known(term).names.get(&term) {
            return name.clone();
        }
        let name = self.notation.new_name(self.letter(term), 1);
        self.known(term).names.insert(term, name.clone());
        self.known(term).undefined.push_back(term);
        name
    }

    /// Adds every name to the legend. It is done late, so that a definition can use the names given after it.
    pub fn define_names(&mut self) {
        self.highlighted = None;
        while let Some(term) =
            self.made.undefined.pop_front().or_else(|| self.notation.phrases.undefined.pop_front())
        {
            let (name, definition) =
                (self.name(term), self.write(term, self.notation.legend_width, Exposure::Definition));
            self.notation.define(&name, definition);
        }
    }

    /// Each book's own letters for statements, integer expressions and conditions.
    fn letter(&self, term: Term) -> &'static str {
        let [statement, number, condition] = match self.forms.code.language {
            Language::While => ["S", "A", "B"],
            Language::Nat => ["c", "a", "b"],
            Language::L1 => ["e"; 3],
            Language::Lw => ["S", "e", "e"],
            Language::Small => ["C", "E", "E"],
        };
        match (term, self.phrase(term)) {
            (Term::Declarations(_) | Term::Group(_), _) => "D",
            (Term::Made(index), _)
                if matches!(self.forms.terms[index], Node::Value(_) | Node::Location(_)) =>
            {
                number
            }
            (_, Some(Phrase::Binary { operator, .. })) if operator.precedence() < Precedence::Sum => {
                condition
            }
            (_, Some(Phrase::Unary { operator: Prefix::Not, .. } | Phrase::Value(Value::Truth(_)))) => {
                condition
            }
            (
                _,
                Some(Phrase::Binary { .. } | Phrase::Unary { .. } | Phrase::Value(_) | Phrase::Variable(_)),
            ) => number,
            (_, Some(Phrase::Oversized(Oversized::Numeral(..)))) => number,
            (_, Some(Phrase::BuiltIn { .. } | Phrase::Array(_) | Phrase::Element { .. })) => number,
            (_, Some(Phrase::Text(_) | Phrase::Call { is_expression: true, .. })) => number,
            _ => statement,
        }
    }

    /// A term that no step has changed is the phrase of the program, and shares its name.
    fn plain(&self, term: Term) -> Term {
        match term {
            Term::Made(index) => match &self.forms.terms[index] {
                Node::Partial { phrase, parts } if parts.is_empty() => self.plain(Term::Phrase(*phrase)),
                _ => term,
            },
            Term::Phrase(id) if let Phrase::Labels { body, .. } = self.forms.code[id] => Term::Phrase(body),
            _ => term,
        }
    }

    fn phrase(&self, term: Term) -> Option<&'w Phrase> {
        match term {
            Term::Phrase(id) => Some(&self.forms.code[id]),
            Term::Made(index) if let Node::Partial { phrase, .. } = self.forms.terms[index] => {
                Some(&self.forms.code[phrase])
            }
            Term::Made(_) | Term::Declarations(_) | Term::Group(_) => None,
        }
    }

    fn is_loop(&self, term: Term) -> bool {
        matches!(self.phrase(term), Some(Phrase::While { .. } | Phrase::Repeat { .. }))
    }

    fn known(&mut self, term: Term) -> &mut Known {
        if let Term::Made(_) = term { &mut self.made } else { &mut self.notation.phrases }
    }

    /// A part that is wider than `longest` counts as a name.
    fn piece_width(&mut self, piece: &Piece, longest: usize) -> usize {
        match *piece {
            Piece::Token(ref token) => self.notation.alphabet.width(std::slice::from_ref(token)),
            Piece::Part(term, _) => {
                Some(self.width(term)).filter(|&width| width <= longest).unwrap_or(NAME_WIDTH)
            }
        }
    }
}

/// A term in full, as a program is typed. That of `lw` starts with the outermost declarations that it has made.
pub(crate) fn source_text(code: &Code, terms: &Terms, term: Term, declared: &[Id]) -> String {
    sheet_text(code, terms, term, declared, Blanks::default())
}

/// Like [`source_text`], without the values of local variables if states are hidden.
pub(crate) fn sheet_text(code: &Code, terms: &Terms, term: Term, declared: &[Id], blanks: Blanks) -> String {
    let forms = Forms { code, terms, as_source: true, hides_locals: blanks.states };
    // The plain signs of `nat` are the book's.
    let alphabet = if code.language == Language::Nat { Alphabet::Unicode } else { Alphabet::Source };
    let declarations = declared
        .iter()
        .flat_map(|&id| forms.made_declaration(id).into_iter().chain([Piece::Token(Token::SPACE)]));
    let mut waiting: Vec<Piece> = declarations.chain([Piece::Part(term, Slot::Any)]).collect();
    waiting.reverse();
    let mut text = String::new();
    while let Some(piece) = waiting.pop() {
        match piece {
            Piece::Token(token) => text.push_str(&alphabet.spell(&token)),
            Piece::Part(term, slot) => {
                waiting.extend(forms.of(term).in_slot(slot, code.language).into_iter().rev())
            }
        }
    }
    text
}
