//! A configuration in one piece and without names for its parts, for a message to quote.

use mentre_semantics_ref::phrase::Code;
use mentre_semantics_ref::term::{Term, Terms};

use crate::alphabet::Alphabet;
use crate::notation::{Notation, configuration, literal, mapping};

/// `state` has each variable with the text of its value.
pub fn quote_configuration<'s>(
    code: &Code,
    term: Option<(&Terms, Term)>,
    state: impl Iterator<Item = (&'s str, &'s str)>,
) -> String {
    const UNBOUNDED: usize = usize::MAX / 4;
    let mut notation = Notation::new(code, Alphabet::Unicode, UNBOUNDED);
    let term = term.map(|(terms, term)| notation.writer(terms).exposed(term, UNBOUNDED));
    let entries = state.map(|(name, value)| (name, literal(value, code.language), false));
    Alphabet::Unicode.text(&configuration(term, mapping(code.language, entries)).0)
}
