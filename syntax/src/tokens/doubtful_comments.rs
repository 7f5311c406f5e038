//! Tells a `% comment` from a remainder, and a `{ comment }` from a group of statements.
//!
//! These guesses count only for a text that does not fit without such comments. Each looks no further ahead than the
//! next `%` or brace, so the lexer stays linear.

use super::TokenKind::*;
use super::lexer::{ends_line, tokens_of};
use super::spellings::contextual_keyword;
use super::{Token, TokenSet};

const LONGEST_LOOK_BACK: usize = 64;

/// The keywords that programs like to use as variables.
const LIKELY_NAMES: TokenSet = TokenSet::of(&[Input, Print, End, LoopEnd]);

#[derive(PartialEq)]
enum Phrase {
    /// A condition, which a body may follow without `then` or `do`.
    Header,
    Value,
    NoExpression,
}

/// Whether a `%` between the tokens `before` and the text `after` can be an operator.
pub(super) fn may_be_remainder(before: &[Token], text: &str, after: &str) -> bool {
    let is_operand_end = |last: &Token| last.is(TokenSet::OPERAND_ENDS | Input);
    if !before.last().is_some_and(is_operand_end) {
        return false;
    }
    let phrase = phrase_at_end(before, text);
    let piece =
        &after[..after.find(|character| character == '%' || ends_line(character)).unwrap_or(after.len())];
    phrase != Phrase::NoExpression && continues_expression(piece, phrase == Phrase::Header)
}

fn phrase_at_end(tokens: &[Token], text: &str) -> Phrase {
    let (mut phrase, mut depth) = (Phrase::NoExpression, 0_usize);
    for (at, token) in tokens.iter().enumerate().rev().take(LONGEST_LOOK_BACK) {
        let word = if token.kind == Name { contextual_keyword(token.text(text)) } else { None };
        match word.filter(|&word| matches!(word, Return | Assert | For)).unwrap_or(token.kind) {
            CloseParen | CloseSquare => depth += 1,
            OpenParen | OpenSquare if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            If | While | For | To | Repeat => return Phrase::Header,
            Semicolon | Then | Do | Else | Begin | OpenBrace | CloseBrace => return phrase,
            Name | Numeral | Comma | Colon | Read | Input | Call | Var | Int | Proc => {}
            _ => phrase = Phrase::Value,
        }
        let follows_operand = at > 0 && tokens[at - 1].is(TokenSet::OPERAND_ENDS);
        if at == 0 || depth == 0 && token.starts_line && follows_operand && !token.is(TokenSet::OPERATORS) {
            return phrase;
        }
    }
    Phrase::Header
}

fn continues_expression(piece: &str, body_may_follow: bool) -> bool {
    let (mut expects_operand, mut depth) = (true, 0_usize);
    let mut tokens = tokens_of(piece).peekable();
    while let Some(token) = tokens.next() {
        expects_operand = match token.kind {
            OpenParen | OpenSquare => {
                depth += 1;
                true
            }
            CloseParen | CloseSquare if depth > 0 => {
                depth -= 1;
                false
            }
            Minus | Not | Bang if expects_operand => true,
            Name | Numeral | True | False if expects_operand => false,
            _ if expects_operand && token.is(LIKELY_NAMES) => false,
            _ if expects_operand => return false,
            _ if token.is(TokenSet::OPERATORS | Comma) => true,
            Name => {
                let is_statement = tokens
                    .peek()
                    .is_some_and(|next| next.is(TokenSet::ASSIGNMENTS | Equal | OpenParen | OpenSquare));
                let word = contextual_keyword(token.text(piece));
                return word == Some(In) || body_may_follow && (is_statement || word.is_some());
            }
            Dot => return tokens.peek().is_none(),
            To | Then | Do => return body_may_follow,
            _ if token.is(TokenSet::CLOSERS | Semicolon | Else | OrWord | Par) => return true,
            _ => return body_may_follow && token.is(TokenSet::STATEMENT_STARTS),
        };
    }
    true
}

/// Gives the length of the braces at the start of `rest`, if they hold no statement.
pub(super) fn length_in_braces(before: &[Token], rest: &str, starts_line: bool) -> Option<usize> {
    let length = rest[1..].find(['{', '}']).filter(|&end| rest[1 + end..].starts_with('}'))? + 2;
    let inside = &rest[1..length - 1];
    let is_plain_word =
        |token: &Token| token.kind == Name && contextual_keyword(token.text(inside)).is_none();
    let opening: Vec<_> = tokens_of(inside).skip_while(|token| token.kind == OpenParen).take(3).collect();
    let first = opening.first()?;
    if is_plain_word(first) && opening.len() == 3 && opening.iter().all(|token| token.is_word(inside)) {
        return Some(length);
    }
    let may_be_set = before.last().is_some_and(|last| last.is(TokenSet::OPERATORS | Assign | Print));
    if may_be_set || tokens_of(inside).any(|token| token.is(TokenSet::ASSIGNMENTS | Semicolon)) {
        return None;
    }
    let has_signs = tokens_of(inside).any(|token| !token.is_word(inside) && !token.is(Comma | Dot | Numeral));
    let is_comment = if is_plain_word(first) || !first.is(TokenSet::STATEMENT_STARTS) {
        let is_statement =
            first.kind == Name && opening.get(1).is_some_and(|next| next.is(Equal | OpenParen | OpenSquare));
        // Where a body may start, `{ x + 1 }` is more likely a faulty one, but `{ x > 0 }` an annotation.
        let is_condition = tokens_of(inside).any(|token| token.is(TokenSet::COMPARISONS));
        let may_be_body = match before.last().map(|last| last.kind) {
            Some(Do | Then | Else | Is) => !is_condition,
            Some(CloseParen) => !(is_condition && starts_line),
            _ => false,
        };
        let is_faulty_body = has_signs && may_be_body && !starts_body(&rest[length..]);
        !is_statement && !is_faulty_body
    } else {
        !has_signs && !is_statement_of_words(inside)
    };
    is_comment.then_some(length)
}

fn starts_body(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with(['{', '(']) || text.get(..5).is_some_and(|word| word.eq_ignore_ascii_case("begin"))
}

/// Tells `print x` and `if p then halt` from `print the sum` and `while loop`.
fn is_statement_of_words(piece: &str) -> bool {
    let (mut has_action, mut has_header, mut last_is_name) = (false, false, false);
    for token in tokens_of(piece) {
        let word = if token.kind == Name { contextual_keyword(token.text(piece)) } else { None };
        let is_name = token.kind == Name && word.is_none();
        let may_follow_name =
            !is_name && (has_header || token.is(TokenSet::OPERATORS | OrWord | Par | Comma));
        if last_is_name && !may_follow_name && !token.starts_line {
            return false;
        }
        has_header |= matches!(word.unwrap_or(token.kind), If | While | For | Repeat | Begin);
        let actions = TokenSet::STATEMENT_STARTS.without(Name).without(If).without(While).without(For);
        has_action |= actions.has(word.unwrap_or(token.kind));
        last_is_name = is_name;
    }
    has_action
}
