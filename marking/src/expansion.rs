//! From a written term to the reference's code, through the parser of programs.
//!
//! Each name for a term is replaced by that term in brackets. `S₁ ▷ S₂`, and a negative numeral of `nat`, are in no
//! program: they are parsed in disguise, and put back in the code.

use std::collections::{HashMap, HashSet};

use bumpalo::Bump;
use mentre_outcome::{Language, Literal, Settings};
use mentre_semantics_ref::phrase::{Code, Id, OperandOrder, Phrase};
use mentre_syntax::{Diagnostic, ParseOptions, canonical_name};

use crate::answer::{Answer, Piece, PieceKind, is_keyword, key_of_name};
use crate::budget::Budget;
use crate::{error_at, first_block_or_call};

/// The variables of the disguises start with this.
pub(crate) const DISGUISE: &str = "mentre'disguise'";

pub(crate) struct Terms<'a> {
    /// By the key of their name.
    definitions: HashMap<String, Vec<NamedTerm<'a>>>,
    /// The names that the answer assigns or gives a value.
    variables: HashSet<String>,
    options: ParseOptions,
    order: OperandOrder,
    budget: &'a Budget,
}

/// The place of a definition, the name as it is written there, and the term.
type NamedTerm<'a> = (usize, &'a str, &'a [Piece]);

/// A piece of a term without names, with its place in the answer.
struct Expanded {
    text: String,
    at: usize,
}

impl<'a> Terms<'a> {
    pub fn of(answer: &'a Answer, options: ParseOptions, order: OperandOrder, budget: &'a Budget) -> Self {
        let states = answer
            .entries
            .iter()
            .map(|it| &it.state)
            .chain(answer.definitions.iter().flat_map(|it| &it.state));
        let mut variables: HashSet<String> =
            states.flat_map(|state| &state.bindings).map(|binding| binding.variable.clone()).collect();
        let terms =
            answer.entries.iter().map(|it| &it.term).chain(answer.definitions.iter().map(|it| &it.term));
        for term in terms.flatten() {
            let written: Vec<&Piece> = term.iter().filter(|piece| !piece.is_blank()).collect();
            let assigned = written.windows(2).filter(|pair| pair[1].is_sign(&[":=", "←"]));
            variables.extend(assigned.filter_map(|pair| Some(canonical_name(&pair[0].text)?.into_owned())));
        }
        let mut terms = Self { definitions: HashMap::new(), variables, options, order, budget };
        for definition in &answer.definitions {
            definition.term.iter().for_each(|term| terms.define(definition.at, &definition.name, term));
        }
        terms
    }

    pub fn know_variables(&mut self, names: &[&str]) {
        self.variables.extend(names.iter().map(|&name| name.to_owned()));
    }

    pub fn define(&mut self, at: usize, name: &'a str, term: &'a [Piece]) {
        self.definitions.entry(key_of_name(name)).or_default().push((at, name, term));
    }

    /// Whether a piece is a name that is neither a variable's nor defined.
    pub fn is_unknown(&self, piece: &Piece) -> bool {
        piece.kind == PieceKind::Word
            && !is_keyword(&piece.text)
            && !self.is_variable(&piece.text)
            && !self.definitions.contains_key(&key_of_name(&piece.text))
    }

    pub fn code(&self, term: &[Piece], settings: &Settings) -> Result<Code, Diagnostic> {
        let (pieces, unknown) = self.expand(term)?;
        // A line end is mostly where the page ended, but it may also stand for a `;`.
        let mut code = self.parse(&pieces, " ", settings).or_else(|error| {
            if !pieces.iter().any(|piece| piece.text == "\n") {
                return Err(error);
            }
            self.parse(&pieces, "\n", settings).map_err(|_| error)
        });
        if let (Err(error), Some(name)) = (&mut code, unknown) {
            error
                .help
                .push(format!("if `{name}` stands for a term, define it with a line `where {name} = …`"));
        }
        code
    }

    fn parse(&self, pieces: &[Expanded], line_end: &str, settings: &Settings) -> Result<Code, Diagnostic> {
        self.budget.parse()?;
        let (mut text, mut starts) = (String::new(), Vec::new());
        for piece in pieces {
            starts.push(text.len());
            text += if piece.text == "\n" { line_end } else { &piece.text };
        }
        let place = |offset: u32| pieces[starts.partition_point(|&start| start <= offset as usize) - 1].at;
        let arena = Bump::new();
        let parsed = mentre_syntax::parse(&arena, &text, self.options).map_err(|mut errors| {
            let Diagnostic { message, span, help, .. } = errors.swap_remove(0);
            let message = message.replace("the end of the program", "the end of the term");
            Diagnostic { help, ..error_at(place(span.map_or(0, |span| span.start)), message) }
        })?;
        if let Some(offset) = first_block_or_call(&parsed.program) {
            return Err(error_at(place(offset), "a term with a block or a call cannot be marked"));
        }
        let mut code = Code::new(&parsed.program, settings, self.order);
        code.rewrite(undisguised);
        Ok(code)
    }

    /// Also gives the first name that may lack a definition.
    fn expand<'p>(&'p self, term: &'p [Piece]) -> Result<(Vec<Expanded>, Option<&'p str>), Diagnostic> {
        let mut out = Output::starting_at(term[0].at);
        let (mut unknown, mut under_way) = (None, HashSet::new());
        // Each term that is being expanded has its pieces, and the name that it stands for.
        let mut open: Vec<(std::slice::Iter<Piece>, Option<&Piece>)> = vec![(term.iter(), None)];
        while let Some((pieces, name)) = open.last_mut() {
            let Some(piece) = pieces.next() else {
                if let Some(name) = name {
                    under_way.remove(&key_of_name(&name.text));
                    out.push(
                        &Piece { kind: PieceKind::Sign, text: ")".into(), at: name.at },
                        self.options.language,
                    );
                }
                open.pop();
                continue;
            };
            self.budget.parsed(piece.text.len() + size_of::<Expanded>() / 8)?;
            match self.definition(piece)? {
                // A string cannot stand in brackets among other parts of a `print`.
                Some([string]) if string.kind == PieceKind::String => out.push(string, self.options.language),
                Some(definition) => {
                    if !under_way.insert(key_of_name(&piece.text)) {
                        return Err(error_at(piece.at, format!("`{}` is defined by itself", piece.text)));
                    }
                    out.push(
                        &Piece { kind: PieceKind::Sign, text: "(".into(), at: piece.at },
                        self.options.language,
                    );
                    open.push((definition.iter(), Some(piece)));
                }
                None => {
                    unknown = unknown.or(self.is_unknown(piece).then_some(piece.text.as_str()));
                    out.push(piece, self.options.language);
                }
            }
        }
        Ok((out.pieces, unknown))
    }

    fn is_variable(&self, name: &str) -> bool {
        canonical_name(name).is_some_and(|name| self.variables.contains(&*name))
    }

    /// `a₁` may be a term beside a variable `a1`, so the spelling counts wherever there is such a variable.
    fn definition(&self, piece: &Piece) -> Result<Option<&'a [Piece]>, Diagnostic> {
        if piece.kind != PieceKind::Word {
            return Ok(None);
        }
        let (name, is_variable) = (&piece.text, self.is_variable(&piece.text));
        // `x = 4` under the last state only says what has come out.
        let is_result = |term: &[Piece]| {
            term.first().is_some_and(|first| first.kind != PieceKind::Word || is_keyword(&first.text))
                && term.iter().all(|piece| piece.kind != PieceKind::Sign || piece.is_sign(&["-", "=", ","]))
        };
        let all = self.definitions.get(&key_of_name(name)).map_or(&[][..], Vec::as_slice);
        self.budget.compared(all.iter().map(|(.., term)| 1 + term.len()).sum())?;
        let mut fitting =
            all.iter().filter(|(_, written, term)| !is_variable || written == name && !is_result(term));
        let Some(&(at, _, term)) = fitting.next() else { return Ok(None) };
        let words =
            |term: &'a [Piece]| term.iter().filter(|piece| !piece.is_blank()).map(|piece| &piece.text);
        if let Some(&(at, ..)) = fitting.find(|(.., other)| !words(other).eq(words(term))) {
            return Err(error_at(at, format!("`{name}` is defined twice, and differently")));
        }
        if self.variables.contains(name) {
            return Err(error_at(at, format!("`{name}` names both a variable and a term")));
        }
        if term.is_empty() {
            return Err(error_at(at, format!("nothing follows the `=` of `{name}`")));
        }
        Ok(Some(term))
    }
}

/// Collects the pieces, and disguises those that need it.
struct Output {
    pieces: Vec<Expanded>,
    /// For each open bracket, an empty piece before the item of its sequence that is being written.
    items: Vec<usize>,
    is_after_operand: bool,
    /// A `-` that no operand comes before.
    sign: Option<usize>,
}

impl Output {
    fn starting_at(at: usize) -> Self {
        Self {
            pieces: vec![Expanded { text: String::new(), at }],
            items: vec![0],
            is_after_operand: false,
            sign: None,
        }
    }

    fn push(&mut self, piece: &Piece, language: Language) {
        let mut text = piece.text.clone();
        let is_round = piece.is_sign(&["▷"]) && language == Language::While;
        if let Some(sign) =
            self.sign.filter(|_| piece.kind == PieceKind::Numeral && language == Language::Nat)
        {
            self.pieces[sign].text = " ".into();
            text = format!("{DISGUISE}{text}");
        } else if is_round {
            self.pieces[self.items[self.items.len() - 1]].text = " repeat (".into();
            text = format!(") until {DISGUISE};");
        }
        if !piece.is_blank() {
            self.sign = (piece.is_sign(&["-"]) && !self.is_after_operand).then_some(self.pieces.len());
            self.is_after_operand = piece.may_end_phrase();
        }
        self.pieces.push(Expanded { text, at: piece.at });

        let ends_item = is_round || piece.is_sign(&[";"]);
        if ends_item || piece.is_sign(&[")", "]", "}"]) && self.items.len() > 1 {
            self.items.pop();
        }
        if ends_item || piece.is_sign(&["(", "[", "{"]) {
            self.items.push(self.pieces.len());
            self.pieces.push(Expanded { text: String::new(), at: piece.at });
        }
    }
}

fn undisguised(code: &Code, phrase: &Phrase) -> Option<Phrase> {
    let disguised = |phrase: &Phrase| {
        let Phrase::Variable(name) = phrase else { return None };
        code.name(name.symbol).strip_prefix(DISGUISE)
    };
    let round = |first: Id| {
        let Phrase::Repeat { body, until, .. } = code[first] else { return None };
        disguised(&code[until]).map(|_| body)
    };
    if let &Phrase::Sequence { first, second, .. } = phrase {
        return Some(Phrase::Round { first: round(first)?, second });
    }
    let negative = Literal::parse(&format!("-{}", disguised(phrase)?))?;
    code.value_of(&negative, false).ok().map(Phrase::Value)
}
