//! A term as it is written, and where it ends: at the state of its configuration, or with its definition.
//!
//! What a term means is left to the parser of programs.

use mentre_syntax::Diagnostic;

use super::cursor::{Cursor, is_among, is_opening_word, superscript_digit};
use super::state::WrittenState;
use crate::error_at;

#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub kind: PieceKind,
    pub text: String,
    pub at: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PieceKind {
    /// A name or a keyword.
    Word,
    Numeral,
    String,
    Sign,
    Space,
    LineEnd,
}

impl Piece {
    pub fn is_blank(&self) -> bool {
        matches!(self.kind, PieceKind::Space | PieceKind::LineEnd)
    }

    pub fn is_sign(&self, signs: &[&str]) -> bool {
        self.kind == PieceKind::Sign && signs.contains(&self.text.as_str())
    }

    /// Whether a phrase can end with it.
    pub fn may_end_phrase(&self) -> bool {
        match self.kind {
            PieceKind::Word => !is_opening_word(&self.text),
            PieceKind::Numeral | PieceKind::String => true,
            PieceKind::Sign => self.is_sign(&[")", "]", "}"]),
            PieceKind::Space | PieceKind::LineEnd => false,
        }
    }
}

/// The pieces of a term so far.
#[derive(Default)]
struct Pieces {
    list: Vec<Piece>,
    /// The brackets that are open.
    depth: usize,
    /// Only the parts of a `print` have commas outside brackets.
    has_print: bool,
}

impl Pieces {
    fn push(&mut self, piece: Piece) {
        self.depth += usize::from(piece.is_sign(&["(", "[", "{"]));
        self.depth = self.depth.saturating_sub(piece.is_sign(&[")", "]", "}"]).into());
        self.has_print |=
            piece.kind == PieceKind::Word && is_among(&["print", "write", "writeln", "output"], &piece.text);
        self.list.push(piece);
    }

    fn last_written(&self) -> Option<&Piece> {
        self.list.iter().rfind(|piece| !piece.is_blank())
    }
}

impl Cursor<'_> {
    /// Reads `⟨S, s⟩`. In ASCII its brackets look like comparisons, so it ends where a state stands between a comma
    /// and a closer.
    pub(super) fn configuration(&mut self) -> Result<(Vec<Piece>, WrittenState), Diagnostic> {
        let opener = self.at;
        self.eat_any(&["⟨", "<"]);
        let (mut pieces, mut fault, mut found) = (Pieces::default(), None, None);
        while !(self.is_beyond_term() || found.is_some() && self.is_at_line_of_definition()) {
            let mut after_comma = *self;
            // A bracket that the term leaves open is for the parser to report, if a whole state follows.
            if after_comma.eat(",") {
                match after_comma.state_and_closer() {
                    Ok((state, has_sure_end)) if pieces.depth == 0 || has_sure_end => {
                        found = Some((pieces.list.len(), state, after_comma));
                        // `print a, b > 0` only looks like an end.
                        if has_sure_end || !pieces.has_print {
                            break;
                        }
                    }
                    Err(error) if pieces.depth == 0 && (fault.is_none() || pieces.has_print) => {
                        fault = Some(error)
                    }
                    Ok(_) | Err(_) => {}
                }
            }
            match self.piece() {
                Ok(piece) => pieces.push(piece),
                Err(_) if found.is_some() => break,
                Err(error) => return Err(error),
            }
        }
        let Some((length, state, end)) = found else {
            return Err(fault.unwrap_or_else(|| {
                error_at(opener, "this configuration has no state, or is not closed")
                    .with_help("write it as `⟨S, [x ↦ 3]⟩` or `<S, [x -> 3]>`")
            }));
        };
        *self = end;
        pieces.list.truncate(length);
        if pieces.last_written().is_none() {
            return Err(error_at(opener, "this configuration has no term")
                .with_help("a final state is written without `⟨` and `⟩`"));
        }
        Ok((pieces.list, state))
    }

    /// Also tells whether this could not be the end of an expression.
    fn state_and_closer(&mut self) -> Result<(WrittenState, bool), Diagnostic> {
        self.skip_white();
        let state = self.state(true)?;
        self.skip_white();
        let has_sure_end = state.base.is_none() || !state.bindings.is_empty() || self.peek() == Some('⟩');
        if self.eat_any(&["⟩", ">"]) {
            Ok((state, has_sure_end))
        } else {
            Err(self.expected("`⟩` after the state"))
        }
    }

    fn is_beyond_term(self) -> bool {
        let rest = self.rest();
        rest.is_empty() || ["⟨", "⟩", "⇒", "=>", "=⇒"].iter().any(|sign| rest.starts_with(sign)) || {
            let mut next = self;
            next.eat("\n") && {
                next.skip_spaces();
                // A state may be broken before a `->` of its own, but no term has one.
                next.starts_row()
            }
        }
    }

    fn is_at_line_of_definition(mut self) -> bool {
        self.eat("\n") && self.after_spaces().is_at_word_of_definition()
    }

    /// Reads what follows the `=` of a definition whose name stands in this column.
    pub(super) fn defined_term(&mut self, column: usize) -> Result<Vec<Piece>, Diagnostic> {
        let mut pieces = Pieces::default();
        while !self.is_beyond_term() && !self.is_at_arrow() && !self.ends_definition(&pieces, column) {
            pieces.push(self.piece()?);
        }
        while pieces.list.pop_if(|last| last.is_blank() || last.is_sign(&[".", ",", ";"])).is_some() {}
        Ok(pieces.list)
    }

    fn ends_definition(self, pieces: &Pieces, column: usize) -> bool {
        let mut next = self;
        if !next.eat("\n") {
            return pieces.depth == 0 && self.is_before_next_definition(pieces.has_print);
        }
        next.skip_spaces();
        // A comparison that starts a line has a space after it.
        let is_configuration = |it: Self| {
            let may_compare = it.rest().starts_with("< ") || it.rest().starts_with("<=");
            it.is_at_configuration()
                && (!may_compare || Cursor::new(it.rest_of_line()).configuration().is_ok())
        };
        if next.is_at_line_end() || next.is_at_word_of_definition() || is_configuration(next.after_label()) {
            return true;
        }
        let Some(last) = pieces.last_written() else { return false };
        if pieces.depth > 0 || !last.may_end_phrase() && !last.is_sign(&[";", "."]) {
            return false;
        }
        if next.clone().heading_of_definition().is_some() || last.is_sign(&["."]) {
            return true;
        }
        let goes_on = match next.clone().name() {
            Some(word) => {
                is_among(&["then", "else", "do", "od", "fi", "end", "or", "par", "and", "until"], &word)
            }
            None => next.peek().is_some_and(|sign| ";+*/=<>≤≥≠∧∨▷(".contains(sign)),
        };
        !(goes_on || last.is_sign(&[";"]) || next.column() > column || next.rest_of_line().contains(":="))
    }

    /// In `where S = skip and s = [x ↦ 1]` another definition follows, but not in `where B = x = 1 and y = 2`.
    fn is_before_next_definition(mut self, has_print: bool) -> bool {
        if self.is_at_word_of_definition() {
            return true;
        }
        let is_comma = self.eat(",");
        if !is_comma && !self.eat_any(&[";", "and "]) {
            return false;
        }
        self.skip_white();
        if self.heading_of_definition().is_none() {
            return false;
        }
        self.skip_white();
        let is_state = self.clone().state(false).is_ok_and(|it| it.base.is_none() || !it.bindings.is_empty());
        let is_statement = self.name().is_some_and(|word| {
            is_among(&["while", "if", "skip"], &word) || self.after_spaces().rest().starts_with(":=")
        });
        is_comma && !has_print || is_state || is_statement
    }

    fn piece(&mut self) -> Result<Piece, Diagnostic> {
        let at = self.at;
        let raised = |it: char| superscript_digit(it).is_some();
        let (kind, text) = if let Some(word) = self.name() {
            (PieceKind::Word, word)
        } else if let Some(numeral) = self.numeral() {
            (PieceKind::Numeral, numeral)
        } else if let Some(string) = self.string()? {
            (PieceKind::String, string)
        } else if self.eat("\n") {
            (PieceKind::LineEnd, "\n".into())
        } else if self.after_spaces().at > at {
            self.skip_spaces();
            (PieceKind::Space, " ".into())
        } else if self.eat_any(&[":=", ": ="]) {
            (PieceKind::Sign, ":=".into())
        } else if self.eat_any(&["▷", "|>"]) {
            (PieceKind::Sign, "▷".into())
        } else if self.peek().is_some_and(raised) {
            let digits = self.take_while(raised).chars().filter_map(superscript_digit);
            (PieceKind::Numeral, ['^'].into_iter().chain(digits).collect())
        } else {
            let sign = self.peek().expect("the text has not ended");
            self.at += sign.len_utf8();
            (PieceKind::Sign, sign.into())
        };
        Ok(Piece { kind, text, at })
    }

    /// Gives a string in straight quotes and on one line.
    fn string(&mut self) -> Result<Option<String>, Diagnostic> {
        let closers = match self.peek() {
            Some('"') => "\"",
            Some('\'') => "'",
            Some('“' | '”' | '„' | '«') => "”“»\"",
            _ => return Ok(None),
        };
        let (mut text, mut is_escaped) = (String::from('"'), false);
        for (offset, character) in self.rest().char_indices().skip(1) {
            match character {
                _ if closers.contains(character) && !is_escaped => {
                    self.at += offset + character.len_utf8();
                    return Ok(Some(text + "\""));
                }
                // A long string is broken anywhere, and its spaces are not compared.
                '\n' | ' ' if is_escaped => continue,
                '\n' => {}
                '"' if !is_escaped => text.push_str("\\\""),
                _ => text.push(character),
            }
            is_escaped = character == '\\' && !is_escaped;
        }
        Err(error_at(self.at, "this string is not closed"))
    }
}
