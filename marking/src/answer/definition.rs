//! Definitions such as `where S₁ = …`, which name a term or a state.

use mentre_syntax::Diagnostic;
use unicode_normalization::UnicodeNormalization;

use super::cursor::{self, Cursor, is_among, is_keyword};
use super::{Piece, Reader, WrittenState};

const WORDS_OF_DEFINITION: &[&str] = &["where", "let", "with", "dove", "sia"];

/// Only its use tells whether a name is that of a term or of a state.
#[derive(Debug)]
pub(crate) struct Definition {
    pub at: usize,
    pub name: String,
    pub term: Option<Vec<Piece>>,
    pub state: Result<WrittenState, Diagnostic>,
}

/// `S₁`, `S_1` and `S1` have one key.
pub(crate) fn key_of_name(name: &str) -> String {
    name.nfkc().filter(|&it| it != '_').collect()
}

impl Reader<'_> {
    pub(super) fn definition(&mut self) -> Result<(), Diagnostic> {
        let (name, place) = self.cursor.heading_of_definition().expect("a definition starts here");
        self.is_after_gap = true;
        self.cursor.skip_white();
        let mut after_state = self.cursor;
        let state = after_state.state(false);
        let is_surely_state = state.as_ref().is_ok_and(|it| it.base.is_none() || !it.bindings.is_empty());
        let definition = |term, state| Definition { at: place.at, name: name.clone(), term, state };
        if is_surely_state {
            self.cursor = after_state;
            self.answer.definitions.push(definition(None, state));
            // `s₁ = s₀[x ↦ 1] = [x ↦ 1]` defines it twice, and both have to agree.
            while !self.cursor.after_spaces().is_at_arrow()
                && self.cursor.attempt(Cursor::equals_sign).is_some()
            {
                self.cursor.skip_white();
                self.answer.definitions.push(definition(None, Ok(self.cursor.state(false)?)));
            }
        } else {
            let start = self.cursor;
            let term = self.cursor.defined_term(place.column())?;
            let state = state
                .and_then(|alias| if term.len() == 1 { Ok(alias) } else { Err(start.expected("a state")) });
            self.answer.definitions.push(definition(Some(term), state));
        }
        self.cursor.skip_spaces();
        self.cursor.eat_any(&[",", ";", "."]);
        Ok(())
    }
}

impl Cursor<'_> {
    /// Reads `where S₁ =`, and gives the name with its place.
    pub(super) fn heading_of_definition(&mut self) -> Option<(String, Self)> {
        self.attempt(|it| {
            it.attempt(|it| it.name().filter(|word| is_among(WORDS_OF_DEFINITION, word) || word == "and"));
            it.eat(": ");
            it.skip_spaces();
            let place = *it;
            let name = it.name().filter(|name| !is_keyword(name))?;
            let raised = it.take_while(|it| cursor::superscript_digit(it).is_some());
            it.equals_sign()?;
            Some((name + raised, place))
        })
    }

    fn equals_sign(&mut self) -> Option<()> {
        self.skip_spaces();
        (!self.is_at_arrow() && !self.rest().starts_with("==") && self.eat_any(&["=", "≡", "≜"]))
            .then_some(())
    }

    /// Whether a definition starts here with a word such as `where`.
    pub(super) fn is_at_word_of_definition(mut self) -> bool {
        self.clone().name().is_some_and(|word| is_among(WORDS_OF_DEFINITION, &word))
            && self.heading_of_definition().is_some()
    }
}
