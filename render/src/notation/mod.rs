//! Terms and states as the books write them, with names such as S₁ and s₁ for those that are too long.

mod brackets;
mod environments;
mod forms;
mod states;
mod stores;
mod values;
mod writer;

use std::collections::{BTreeMap, HashMap, VecDeque};

use mentre_outcome::Language;
use mentre_semantics_ref::phrase::Code;
use mentre_semantics_ref::term::{Term, Terms};
use mentre_semantics_ref::{JudgementForm, Valuation};

use self::environments::Environments;
pub(crate) use self::forms::sign;
pub(crate) use self::states::mapping;
use self::stores::Stores;
pub(crate) use self::stores::location;
pub(crate) use self::values::{literal, text, updates, value};
pub(crate) use self::writer::{Writer, sheet_text, source_text};
use crate::alphabet::Alphabet;
use crate::line::{Line, Token, TokenKind};

/// The names that one document has given so far.
pub(crate) struct Notation<'c> {
    pub code: &'c Code,
    pub alphabet: Alphabet,
    pub form: JudgementForm,
    /// An environment of `while` maps a routine to its meaning, and not to its body.
    pub has_meanings: bool,
    /// A definition in the legend has this many columns.
    legend_width: usize,
    /// Definitions that have not been printed yet.
    legend: Vec<Line>,
    indices: BTreeMap<&'static str, usize>,
    phrases: Known,
    states: HashMap<Valuation, Token>,
    environments: Environments,
    stores: Stores,
    /// Anything else is known by its text.
    lines: HashMap<String, Token>,
    /// The state that was named last.
    base: Option<(Valuation, Token)>,
}

/// What has been found out about some terms.
#[derive(Default)]
struct Known {
    names: HashMap<Term, Token>,
    widths: HashMap<Term, usize>,
    /// Those that have a name and no definition yet.
    undefined: VecDeque<Term>,
}

impl<'c> Notation<'c> {
    /// Starts a page that is `width` columns wide.
    pub fn new(code: &'c Code, alphabet: Alphabet, width: usize) -> Self {
        const ROOM_FOR_NAME: usize = 16;
        let (legend, indices, phrases, states, lines, base) = Default::default();
        Self {
            code,
            alphabet,
            form: code.judgement_form(),
            has_meanings: false,
            environments: Environments::default(),
            stores: Stores::default(),
            legend_width: width.saturating_sub(ROOM_FOR_NAME),
            legend,
            indices,
            phrases,
            states,
            lines,
            base,
        }
    }

    pub fn writer<'w>(&'w mut self, terms: &'w Terms) -> Writer<'w, 'c> {
        Writer::new(self, terms)
    }

    /// A phrase of the program, in at most about `budget` columns.
    pub fn phrase(&mut self, term: Term, budget: usize) -> Line {
        self.writer(&Terms::default()).within(term, budget)
    }

    pub fn width(&self, line: &Line) -> usize {
        self.alphabet.width(&line.0)
    }

    /// The definitions of the names that are new, with those of one letter together.
    pub fn take_legend(&mut self) -> Vec<Line> {
        self.writer(&Terms::default()).define_names();
        let mut legend = std::mem::take(&mut self.legend);
        legend.sort_by_cached_key(|Line(tokens)| match tokens[0].kind {
            TokenKind::Abbreviation(index) => (tokens[0].text.clone(), index),
            _ => unreachable!("a definition starts with its name"),
        });
        legend
    }

    /// Drops the definitions that are waiting, in favour of some that were taken earlier.
    pub fn replace_legend(&mut self, legend: Vec<Line>) {
        self.take_legend();
        self.legend = legend;
    }

    /// The line itself if it fits, and otherwise a name for it.
    pub fn fitted(&mut self, letter: &'static str, line: Line, budget: usize) -> Line {
        if self.width(&line) <= budget {
            return line;
        }
        let text = self.alphabet.text(&line.0);
        if !self.lines.contains_key(&text) {
            let name = self.new_name(letter, 1);
            self.define(&name, line);
            self.lines.insert(text.clone(), name);
        }
        self.lines[&text].clone().into()
    }

    /// Names the function that maps `argument` to `body`.
    pub fn function(&mut self, letter: &'static str, argument: Line, body: Line) -> Line {
        let definition = Line::of("_ = _", [argument, body]);
        let text = self.alphabet.text(&definition.0);
        if !self.lines.contains_key(&text) {
            let name = self.new_name(letter, 1);
            self.legend.push(Line::of("_ _", [name.clone().into(), definition]));
            self.lines.insert(text.clone(), name);
        }
        self.lines[&text].clone().into()
    }

    /// The arrow of a small step.
    pub fn arrow(&self) -> Line {
        Line::of(if self.code.language == Language::While { "⇒" } else { "→" }, [])
    }

    /// A state or a store of at most this many columns is defined in full.
    fn longest_written_out(&self) -> usize {
        self.legend_width.min(48)
    }

    fn new_name(&mut self, letter: &'static str, first_index: usize) -> Token {
        let index = *self.indices.entry(letter).and_modify(|index| *index += 1).or_insert(first_index);
        Token::new(TokenKind::Abbreviation(index), letter)
    }

    fn define(&mut self, name: &Token, definition: Line) {
        self.legend.push(Line::of("_ = _", [name.clone().into(), definition]));
    }
}

/// Puts environments before a judgement, if it has any.
pub(crate) fn under(environments: Vec<Line>, judgement: Line) -> Line {
    if environments.is_empty() {
        judgement
    } else {
        Line::of("_ ⊢ _", [Line::joined(environments, ", "), judgement])
    }
}

/// ⟨S, s⟩, or s alone.
pub(crate) fn configuration(term: Option<Line>, state: Line) -> Line {
    match term {
        Some(term) => Line::of("⟨_, _⟩", [term, state]),
        None => state,
    }
}
