//! What may stand around a program: a heading, a final `.`, or the brackets and state of a configuration.

use mentre_outcome::Language;

use super::TokenKind::*;
use super::{Token, TokenSet};

/// Leaves only the program in `tokens`, and gives the tokens of the state if they were a configuration.
pub(crate) fn strip(tokens: &mut Vec<Token>, language: Language) -> Option<Vec<Token>> {
    let state = if matches!(language, Language::Lw | Language::Small) { None } else { split_state(tokens) };
    match language {
        Language::While => strip_heading_and_dot(tokens),
        Language::Small => {
            let first = tokens.iter().position(|token| token.kind != OpenParen)?;
            if tokens[first].kind == Program {
                tokens.remove(first);
            }
        }
        Language::Nat | Language::L1 | Language::Lw => {}
    }
    state
}

fn split_state(tokens: &mut Vec<Token>) -> Option<Vec<Token>> {
    let [open, .., last, close, _] = tokens[..] else { return None };
    if !open.is(OpenAngle | Less) || !close.is(CloseAngle | Greater) {
        return None;
    }
    let opener = match last.kind {
        CloseSquare => OpenSquare,
        CloseBrace => OpenBrace,
        EmptySet => EmptySet,
        _ => return None,
    };
    let comma = tokens.iter().rposition(|token| token.kind == opener)? - 1;
    if tokens[comma].kind != Comma {
        return None;
    }
    let mut state = tokens.split_off(comma + 1);
    state.remove(state.len() - 2);
    tokens[comma] = Token::implied(EndOfProgram, tokens[comma].span.start);
    tokens.remove(0);
    Some(state)
}

fn strip_heading_and_dot(tokens: &mut Vec<Token>) {
    if let [.., last, _] = tokens[..]
        && last.kind == Dot
    {
        tokens.remove(tokens.len() - 2);
    }
    if tokens[0].kind == Program {
        let has_name = tokens[1].kind == Name
            && (tokens[2].starts_line || !tokens[2].is(TokenSet::ASSIGNMENTS | Equal | OpenParen));
        let heading = 1 + usize::from(has_name);
        tokens.drain(..heading + usize::from(tokens[heading].kind == Semicolon));
    }
}

/// How many pairs of brackets hold the whole program.
pub(crate) fn brackets_around(tokens: &[Token]) -> usize {
    let leading = tokens.iter().take_while(|token| token.is(OpenParen | OpenBrace | Begin)).count();
    let is_trailing = |token: &Token| token.is(CloseParen | CloseBrace | End | Semicolon | EndOfProgram);
    let last_inside = tokens.iter().rposition(|token| !is_trailing(token)).unwrap_or(0);
    let (mut depth, mut around) = (leading, leading);
    for token in tokens.get(leading..last_inside).unwrap_or_default() {
        if token.is(OpenParen | OpenBrace | Begin) {
            depth += 1;
        } else if token.is(CloseParen | CloseBrace | End) {
            depth = depth.saturating_sub(1);
            around = around.min(depth);
        }
    }
    around
}
