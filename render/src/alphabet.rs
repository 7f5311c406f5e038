//! How tokens are spelled as text, and how wide they are.

use std::borrow::Cow;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::line::{Line, Token, TokenKind, is_inside_entry};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alphabet {
    Unicode,
    /// Also names are in ASCII, with escapes if need be.
    Ascii,
    /// As a program is typed: signs in ASCII, and names and strings untouched.
    Source,
}

/// Each sign in Unicode, in ASCII, and in LaTeX's math mode.
pub(crate) const SIGNS: &[(char, &str, &str)] = &[
    ('⟨', "<", r"\langle "),
    ('⟩', ">", r"\rangle "),
    ('⟦', "[[", r"[\![ "),
    ('⟧', "]]", r"]\!] "),
    ('→', "->", r"\to "),
    ('⇒', "=>", r"\Rightarrow "),
    ('⇓', "==>", r"\Downarrow "),
    ('↦', "|->", r"\mapsto "),
    ('←', "<-", r"\leftarrow "),
    ('ᴅ', "D", "_D "),
    ('¬', "not ", r"\neg "),
    ('∧', "and", r"\wedge "),
    ('∨', "or", r"\vee "),
    ('≤', "<=", r"\leq "),
    ('≥', ">=", r"\geq "),
    ('≠', "!=", r"\neq "),
    ('∈', "in", r"\in "),
    ('▷', "|>", r"\triangleright "),
    ('∘', "o", r"\circ "),
    ('⊥', "_|_", r"\bot "),
    ('⋮', ":", r"\vdots "),
    ('…', "...", r"\ldots "),
    ('─', "-", "-"),
    ('−', "-", "{-}"),
    ('∗', "*", "{*}"),
    ('ℬ', "B", r"\mathcal{B}"),
    ('𝒮', "S", r"\mathcal{S}"),
    ('σ', "s", r"\sigma "),
    ('ρ', "s", r"\rho "),
    ('ε', "eps", r"\varepsilon "),
    ('⊢', "|-", r"\vdash "),
    ('𝒜', "A", r"\mathcal{A}"),
    ('ℰ', "E", r"\mathcal{E}"),
    ('′', "'", "'"),
    ('″', "''", "''"),
    ('ᵥ', "_V", "_{V}"),
    ('ₚ', "_P", "_{P}"),
    ('ᵢ', "_i", "_{i}"),
    ('ₙ', "_n", "_{n}"),
    ('₀', "_0", "_{0}"),
    ('₁', "_1", "_{1}"),
    ('₂', "_2", "_{2}"),
    ('₃', "_3", "_{3}"),
];

impl Alphabet {
    pub fn spell(self, token: &Token) -> Cow<'_, str> {
        let letter = || self.characters(&token.text, true);
        match (token.kind, self) {
            (TokenKind::Abbreviation(index) | TokenKind::Indexed(index), Self::Unicode) => {
                scripted(&letter(), index as u64, "₀₁₂₃₄₅₆₇₈₉").into()
            }
            (TokenKind::Abbreviation(index), _) if letter().contains('_') => {
                format!("{}{index}", letter()).into()
            }
            (TokenKind::Abbreviation(index) | TokenKind::Indexed(index), _) => {
                format!("{}_{index}", letter()).into()
            }
            (TokenKind::Power(exponent), Self::Unicode) => scripted(&letter(), exponent, "⁰¹²³⁴⁵⁶⁷⁸⁹").into(),
            (TokenKind::Power(exponent), _) => format!("{}^{exponent} ", letter()).into(),
            (TokenKind::Name | TokenKind::Verbatim, Self::Source) => Cow::Borrowed(&token.text),
            (TokenKind::Quotation, _) => format!("`{}`", self.characters(&token.text, false)).into(),
            (kind, _) => self.characters(&token.text, matches!(kind, TokenKind::Sign | TokenKind::Prose)),
        }
    }

    pub fn text(self, tokens: &[Token]) -> String {
        tokens.iter().map(|token| self.spell(token)).collect()
    }

    /// Counts the columns of a terminal.
    pub fn width(self, tokens: &[Token]) -> usize {
        tokens.iter().map(|token| self.spell(token).width()).sum()
    }

    /// Breaks at spaces, and inside a word only if it is longer than a line. Lines after the first are `hang` shorter.
    pub fn wrap(self, line: &Line, width: usize, hang: usize) -> Vec<Line> {
        if self.width(&line.0) <= width {
            return vec![line.clone()];
        }
        let (mut lines, mut room) = (vec![Line::default()], width);
        let later_width = width.saturating_sub(hang).max(4);
        for word in self.words(&line.0, later_width) {
            let is_too_long = self.width(word) > later_width;
            let pieces: Vec<Token> = if is_too_long {
                word.iter().flat_map(|it| self.letters(it)).collect()
            } else {
                word.to_vec()
            };
            for mut piece in pieces.chunks(if is_too_long { 1 } else { word.len() }) {
                if self.width(piece) > room && !lines[lines.len() - 1].is_empty() {
                    lines.push(Line::default());
                    (room, piece) = (later_width, &piece[usize::from(piece[0].kind == TokenKind::Space)..]);
                }
                room = room.saturating_sub(self.width(piece));
                let last = lines.len() - 1;
                lines[last].0.extend_from_slice(piece);
            }
        }
        lines
    }

    /// Each word starts with the space before it. An entry such as `x ↦ 3` is one word, if that fits a line.
    fn words(self, tokens: &[Token], width: usize) -> Vec<&[Token]> {
        let is_break =
            |&index: &usize| tokens[index].kind == TokenKind::Space && !is_inside_entry(tokens, index);
        let (mut words, mut start) = (Vec::new(), 0);
        for end in (1..tokens.len()).filter(is_break).chain([tokens.len()]) {
            let word = &tokens[std::mem::replace(&mut start, end)..end];
            if self.width(word) <= width {
                words.push(word);
            } else {
                words.extend(word.chunk_by(|_, next| next.kind != TokenKind::Space));
            }
        }
        words
    }

    /// The pieces between which a long token may be broken.
    fn letters(self, token: &Token) -> Vec<Token> {
        if matches!(
            token.kind,
            TokenKind::Sign
                | TokenKind::Keyword
                | TokenKind::Space
                | TokenKind::Abbreviation(_)
                | TokenKind::Indexed(_)
                | TokenKind::Blank
                | TokenKind::Power(_)
        ) {
            return vec![token.clone()];
        }
        let letter = |letter: char| Token {
            kind: TokenKind::Verbatim,
            text: letter.to_string().into(),
            highlight: token.highlight,
        };
        self.spell(token).chars().map(letter).collect()
    }

    /// A control character is always escaped, since a terminal would obey it.
    fn characters(self, text: &str, has_signs: bool) -> Cow<'_, str> {
        let is_plain = |it: char| it.width().is_some() && (it.is_ascii() || self == Self::Unicode);
        if text.chars().all(is_plain) {
            return text.into();
        }
        let spelled = |character: char| match SIGNS.iter().find(|sign| has_signs && sign.0 == character) {
            _ if is_plain(character) => character.to_string(),
            Some((_, ascii, _)) => (*ascii).to_owned(),
            None => character.escape_default().to_string(),
        };
        text.chars().map(spelled).collect()
    }
}

fn scripted(letter: &str, number: u64, digits: &str) -> String {
    let small = |digit: u8| digits.chars().nth(usize::from(digit - b'0'));
    letter.chars().chain(number.to_string().bytes().filter_map(small)).collect()
}
