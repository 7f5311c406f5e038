//! Splits a text into tokens, and skips its comments.

use mentre_outcome::{Language, Offset};

use super::spellings::{BLOCK_COMMENTS, Dictionary, QUOTES, Vocabulary};
use super::{Token, TokenKind, TokenSet, doubtful_comments};
use crate::MAX_DIAGNOSTICS;
use crate::names::{continues_name, is_label_digit, starts_name};
use crate::tree::Span;

const OPTIONS_MARK: &str = "mentre:";

#[derive(Default)]
pub(crate) struct Lexed {
    pub tokens: Vec<Token>,
    /// Operators that look like the start of a comment.
    pub comment_lookalikes: Vec<Span>,
    /// The text after `mentre:` in each comment that starts so.
    pub options: Vec<Span>,
    /// The comments that only a vocabulary with doubtful comments has.
    pub doubtful_comments: Vec<Span>,
}

pub(crate) fn lex(text: &str, language: Language, vocabulary: Vocabulary) -> Lexed {
    let mut lexer = Lexer::new(text, language, vocabulary);
    while let Some(token) = lexer.next_token() {
        if lexer.lexed.tokens.try_reserve(2).is_err() {
            lexer.lexed.tokens = vec![Token::implied(TokenKind::OutOfMemory, 0)];
            break;
        }
        lexer.lexed.tokens.push(token);
        // No strict reading gets past this, and a lenient one words the error.
        if token.kind == TokenKind::Unknown && vocabulary == Vocabulary::Strict {
            break;
        }
    }
    let end = lexer.lexed.tokens.last().map_or(0, |last| last.span.end);
    lexer.lexed.tokens.push(Token::implied(TokenKind::EndOfProgram, end));
    lexer.lexed
}

/// Reads a piece of `while` by itself, as far as it is asked to.
pub(super) fn tokens_of(piece: &str) -> impl Iterator<Item = Token> {
    let mut lexer =
        Lexer { is_at_line_start: false, ..Lexer::new(piece, Language::While, Vocabulary::EXTENDED) };
    std::iter::from_fn(move || lexer.next_token())
}

/// The text after `mentre:` in the first such comment before the program's first token, and its place.
pub fn leading_options(text: &str) -> Option<(&str, Span)> {
    let mut lexer = Lexer::new(text, Language::While, Vocabulary::Lenient);
    lexer.next_token();
    lexer.lexed.options.first().map(|&span| (&text[span.start as usize..span.end as usize], span))
}

/// The word, numeral or sign that starts at `start`. The span is empty if none does.
pub(crate) fn token_at(text: &str, start: usize) -> Span {
    let mut lexer = Lexer { at: start, ..Lexer::new(text, Language::While, Vocabulary::EXTENDED) };
    let empty = lexer.span(0);
    lexer.is_at_line_start = false;
    lexer.next_token().map(|token| token.span).filter(|span| span.start == empty.start).unwrap_or(empty)
}

pub(crate) fn is_blank(character: char) -> bool {
    // The last is the end-of-file mark of DOS.
    character.is_whitespace()
        || matches!(character, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\x1a')
}

pub(crate) fn ends_line(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

struct Lexer<'t> {
    text: &'t str,
    at: usize,
    language: Language,
    vocabulary: Vocabulary,
    dictionary: &'static Dictionary,
    is_at_line_start: bool,
    /// Nesting is given up after one vain search to the end of the text, which keeps the lexer linear.
    comments_may_nest: bool,
    lexed: Lexed,
}

impl<'t> Lexer<'t> {
    fn new(text: &'t str, language: Language, vocabulary: Vocabulary) -> Self {
        Self {
            text,
            at: 0,
            language,
            vocabulary,
            dictionary: Dictionary::of(language, vocabulary),
            is_at_line_start: true,
            comments_may_nest: true,
            lexed: Lexed::default(),
        }
    }

    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn is_strict(&self) -> bool {
        self.vocabulary == Vocabulary::Strict
    }

    fn next_token(&mut self) -> Option<Token> {
        let (kind, length) = loop {
            let first = self.rest().chars().next()?;
            if is_blank(first) {
                self.is_at_line_start |= ends_line(first);
                self.at += first.len_utf8();
            } else if starts_name(first) {
                let word = self.leading(continues_name);
                break (self.dictionary.keyword(word).unwrap_or(TokenKind::Name), word.len());
            } else if first.is_ascii_digit() {
                break self.number();
            } else if let Some(mark) = self.line_comment(first) {
                self.skip_comment(mark, self.leading(|character| !ends_line(character)).len(), 0);
            } else if let Some((opener, closer, nests)) = self.block_comment() {
                let Some(length) = self.block_comment_length(opener, closer, nests) else {
                    break (TokenKind::UnclosedComment, self.rest().len());
                };
                if opener == "/*" && nests && self.rest()[2..length - 2].contains(closer) {
                    self.lexed.doubtful_comments.push(self.span(length));
                }
                self.skip_comment(opener.len(), length, closer.len());
            } else if let Some((length, closer)) = self.doubtful_comment(first) {
                self.lexed.doubtful_comments.push(self.span(length));
                self.skip_comment(1, length, closer);
            } else {
                break self.sign(first);
            }
        };
        let span = self.span(length);
        self.at += length;
        Some(Token { kind, starts_line: std::mem::take(&mut self.is_at_line_start), is_settled: false, span })
    }

    fn leading(&self, belongs: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        &rest[..rest.find(|character| !belongs(character)).unwrap_or(rest.len())]
    }

    fn number(&self) -> (TokenKind, usize) {
        let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        let mut whole = digits(self.rest());
        let mut take_digits_after = |marks: &[&str]| {
            let mut marked =
                marks.iter().filter_map(|mark| Some((mark, self.rest()[whole..].strip_prefix(mark)?)));
            let more =
                marked.find(|(_, after)| digits(after) > 0).map(|(mark, after)| mark.len() + digits(after));
            whole += more.unwrap_or(0);
            more.is_some()
        };
        if self.vocabulary.is_extended() {
            while take_digits_after(&["_"]) {}
            take_digits_after(&["e", "E", "e+", "E+"]);
        }
        match self.rest()[whole..].strip_prefix('.').map(digits) {
            Some(fraction @ 1..) => (TokenKind::Fraction, whole + 1 + fraction),
            _ => (TokenKind::Numeral, whole),
        }
    }

    fn sign(&self, first: char) -> (TokenKind, usize) {
        if self.is_decrement() {
            return (TokenKind::Decrement, 2);
        }
        if let Some((sign, kind)) = self.dictionary.sign(self.rest()) {
            return (kind, sign.len());
        }
        match QUOTES.iter().find(|(opener, _)| *opener == first) {
            Some(&(_, closer)) if !self.is_strict() => self.string(closer),
            _ if first == '#' && !self.is_strict() => (TokenKind::NotEqual, 1),
            _ if is_label_digit(first) && self.vocabulary.is_extended() => {
                (TokenKind::Raised, self.leading(is_label_digit).len())
            }
            _ => (TokenKind::Unknown, first.len_utf8()),
        }
    }

    /// `x--;` counts down, but `x--1` subtracts.
    fn is_decrement(&self) -> bool {
        let ends_statement = |next: char| is_blank(next) || matches!(next, ';' | ',' | ')' | '}' | '.' | '/');
        !self.is_strict()
            && (self.language == Language::While
                || self.language == Language::Lw && self.vocabulary.is_extended())
            && self
                .rest()
                .strip_prefix("--")
                .is_some_and(|after| after.chars().next().is_none_or(ends_statement))
    }

    fn string(&self, closer: char) -> (TokenKind, usize) {
        let mut is_escaped = false;
        for (at, character) in self.rest().char_indices().skip(1) {
            if ends_line(character) {
                return (TokenKind::UnclosedText, at);
            }
            if character == closer && !is_escaped {
                return (TokenKind::Text, at + closer.len_utf8());
            }
            is_escaped = character == '\\' && !is_escaped;
        }
        (TokenKind::UnclosedText, self.rest().len())
    }

    /// Gives the length of the comment's mark, if a comment that ends with the line starts here.
    fn line_comment(&mut self, first: char) -> Option<usize> {
        let mark = match first {
            '/' => return self.rest().starts_with("//").then_some(2),
            '#' => return (!self.is_strict() && !self.is_hash_an_operator()).then_some(1),
            '%' if self.is_at_line_start => 1,
            '-' if self.has_dashes_before(|next| is_blank(next) || next == '-' && self.is_at_line_start) => 2,
            '-' if self.has_dashes_before(starts_name) => {
                self.note_lookalike(2);
                return None;
            }
            _ => return None,
        };
        if self.is_strict() {
            self.note_lookalike(mark);
        }
        (!self.is_strict()).then_some(mark)
    }

    fn is_hash_an_operator(&self) -> bool {
        let ends = TokenSet::OPERAND_ENDS;
        let ends = if self.vocabulary.is_extended() { ends } else { ends.without(TokenKind::CloseSquare) };
        self.vocabulary.hash_is_not_equal()
            && !self.is_at_line_start
            && self.lexed.tokens.last().is_some_and(|last| last.is(ends))
    }

    /// Whether white space and `--` come before a character that `fits`, or before the end.
    fn has_dashes_before(&self, fits: impl Fn(char) -> bool) -> bool {
        let Some(after) = self.rest().strip_prefix("--") else { return false };
        self.text[..self.at].chars().next_back().is_none_or(is_blank) && after.chars().next().is_none_or(fits)
    }

    fn note_lookalike(&mut self, length: usize) {
        if self.lexed.comment_lookalikes.len() < MAX_DIAGNOSTICS {
            self.lexed.comment_lookalikes.push(self.span(length));
        }
    }

    /// Gives the span of the next `length` bytes.
    fn span(&self, length: usize) -> Span {
        Span { start: self.at as Offset, end: (self.at + length) as Offset }
    }

    fn block_comment(&self) -> Option<(&'static str, &'static str, bool)> {
        let (opener, closer, nests) = BLOCK_COMMENTS
            .into_iter()
            .find(|(opener, ..)| !self.is_strict() && self.rest().starts_with(opener))?;
        Some((opener, closer, nests || self.vocabulary.has_doubtful_comments()))
    }

    /// Gives the lengths of the comment and of its closer, if a `%` or `{` here looks like the start of one.
    fn doubtful_comment(&self, first: char) -> Option<(usize, usize)> {
        let (before, text) = (&self.lexed.tokens, self.text);
        match first {
            _ if !self.vocabulary.has_doubtful_comments() => None,
            '%' if !doubtful_comments::may_be_remainder(before, text, &self.rest()[1..]) => {
                Some((self.leading(|character| !ends_line(character)).len(), 0))
            }
            '{' => doubtful_comments::length_in_braces(before, self.rest(), self.is_at_line_start)
                .map(|length| (length, 1)),
            _ => None,
        }
    }

    fn block_comment_length(&mut self, opener: &str, closer: &str, nests: bool) -> Option<usize> {
        if nests && self.comments_may_nest {
            let bytes = self.rest().as_bytes();
            let (mut at, mut depth) = (opener.len(), 1);
            while at < bytes.len() {
                if bytes[at..].starts_with(closer.as_bytes()) {
                    (at, depth) = (at + closer.len(), depth - 1);
                    if depth == 0 {
                        return Some(at);
                    }
                } else if bytes[at..].starts_with(opener.as_bytes()) {
                    (at, depth) = (at + opener.len(), depth + 1);
                } else {
                    at += 1;
                }
            }
            self.comments_may_nest = false;
        }
        self.rest()[opener.len()..].find(closer).map(|inside| opener.len() + inside + closer.len())
    }

    fn skip_comment(&mut self, opener: usize, length: usize, closer: usize) {
        let inside = self.rest()[opener..length - closer].trim_end();
        if let Some(options) = inside.trim_start().strip_prefix(OPTIONS_MARK)
            && self.lexed.options.len() <= MAX_DIAGNOSTICS
        {
            let end = self.at + opener + inside.len();
            let start = end - options.trim_start().len();
            self.lexed.options.push(Span { start: start as Offset, end: end as Offset });
        }
        self.is_at_line_start |= closer > 0 && self.rest()[..length].contains(ends_line);
        self.at += length;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After an empty token the lexer would stay where it is for ever.
    #[test]
    fn no_character_makes_an_empty_token() {
        for character in char::MIN..=char::MAX {
            let text = character.to_string();
            let token = Lexer::new(&text, Language::While, Vocabulary::Lenient).next_token();
            assert!(token.is_none_or(|token| token.text(&text) == text), "{character:?}");
        }
    }
}
