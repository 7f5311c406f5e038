//! What may stand around a program: a heading, a final `.`, or the brackets and state of a configuration.

use mentre_outcome::Language;

use super::TokenKind::*;
use super::spellings::{Vocabulary, contextual_keyword};
use super::{Token, TokenSet};

/// What stood around a program.
#[derive(Default)]
pub(crate) struct Outline {
    /// The tokens of a configuration's state, or of a `sigmadef`.
    pub state: Option<Vec<Token>>,
    /// The parameters of the program's header, each with whether it is a `bool`.
    pub parameters: Vec<(Token, bool)>,
}

/// Leaves only the program in `tokens`.
pub(crate) fn strip(
    tokens: &mut Vec<Token>,
    text: &str,
    language: Language,
    vocabulary: Vocabulary,
) -> Outline {
    let state = if matches!(language, Language::Lw | Language::Small) { None } else { split_state(tokens) };
    let mut outline = Outline { state, parameters: Vec::new() };
    match language {
        // Here the final `.` may close a procedure, so it is left to the structure.
        Language::While if vocabulary.is_extended() => {
            strip_header(tokens, text, &mut outline);
            strip_sigmadef(tokens, text, &mut outline);
        }
        Language::While => {
            strip_last(tokens, |last| last.kind == Dot);
            strip_heading(tokens);
        }
        Language::Small => {
            let first = tokens.iter().take_while(|token| token.kind == OpenParen).count();
            if tokens[first].kind == Program {
                tokens.remove(first);
            }
        }
        Language::Nat | Language::L1 | Language::Lw => {}
    }
    outline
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
    let mut depth = 0;
    let start = tokens[..tokens.len() - 2].iter().rposition(|token| {
        depth += i64::from(token.kind == last.kind) - i64::from(token.kind == opener);
        depth == 0
    });
    let comma = start?.checked_sub(1)?;
    if tokens[comma].kind != Comma {
        return None;
    }
    let mut state = tokens.split_off(comma + 1);
    state.remove(state.len() - 2);
    tokens[comma] = Token::implied(EndOfProgram, tokens[comma].span.start);
    tokens.remove(0);
    Some(state)
}

fn strip_last(tokens: &mut Vec<Token>, is_wanted: impl Fn(Token) -> bool) {
    if let [.., last, _] = tokens[..]
        && is_wanted(last)
    {
        tokens.remove(tokens.len() - 2);
    }
}

/// `program` and `program p;`
fn strip_heading(tokens: &mut Vec<Token>) {
    if tokens[0].kind == Program {
        let has_name = tokens[1].kind == Name
            && (tokens[2].starts_line || !tokens[2].is(TokenSet::ASSIGNMENTS | Equal | OpenParen));
        let heading = 1 + usize::from(has_name);
        tokens.drain(..heading + usize::from(tokens[heading].kind == Semicolon));
    }
}

/// `module M … end`, `program p ::` and `program p(…) [pre B] is … end`
fn strip_header(tokens: &mut Vec<Token>, text: &str, outline: &mut Outline) {
    let [keyword, name, ..] = tokens[..] else { return };
    let is_module = keyword.spells("module", text);
    if !(is_module || keyword.kind == Program) || name.kind != Name || name.starts_line {
        return strip_heading(tokens);
    }
    let mut end = 2;
    if let Some((parameters, length)) = parameters(&tokens[end..], text) {
        outline.parameters = parameters;
        end += length;
    } else if !is_module && !tokens[end].is(Colon | Is | Assert) {
        return strip_heading(tokens);
    }
    end += tokens[end..].iter().take(2).take_while(|token| token.is(Colon | Semicolon)).count();
    tokens.drain(..end);
    let is_in_precondition =
        |token: &&Token| !token.is(TokenSet::ASSIGNMENTS | Semicolon | Is | Proc | Function | EndOfProgram);
    let preconditions =
        if tokens[0].kind == Assert { tokens.iter().take_while(is_in_precondition).count() } else { 0 };
    let has_is = tokens[preconditions].kind == Is;
    if has_is && preconditions == 0 {
        tokens.remove(0);
    } else if has_is {
        tokens[preconditions].kind = Semicolon;
    }
    let count = |kinds: TokenSet| tokens.iter().filter(|token| token.is(kinds)).count();
    if (is_module || has_is) && count(End.into()) > count(Begin | Let) {
        strip_last(tokens, |last| last.is(Dot | Semicolon));
        if matches!(tokens[..], [.., end, last, _] if end.kind == End && last.text(text) == name.text(text)) {
            strip_last(tokens, |_| true);
        }
        strip_last(tokens, |last| last.kind == End);
    }
}

/// Reads the parameters of a header, with or without types and marks. Gives how many tokens they take.
fn parameters(tokens: &[Token], text: &str) -> Option<(Vec<(Token, bool)>, usize)> {
    let [open, rest @ ..] = tokens else { return None };
    let length =
        rest.iter().position(|token| !token.is_word(text) && !token.is(Comma | Colon | Semicolon))?;
    if open.kind != OpenParen || open.starts_line || rest[length].kind != CloseParen {
        return None;
    }
    let entries = rest[..length].split(|token| token.is(Comma | Semicolon)).filter(|entry| !entry.is_empty());
    let parameters = entries.map(|entry| {
        let name = *entry.iter().take_while(|token| token.kind != Colon).last()?;
        let is_bool =
            |token: &Token| token.span != name.span && contextual_keyword(token.text(text)) == Some(Bool);
        Some((name, entry.iter().any(is_bool)))
    });
    Some((parameters.collect::<Option<_>>()?, length + 2))
}

/// `sigmadef x = 1; … end` is a state if it gives only constants, and otherwise the first statements.
fn strip_sigmadef(tokens: &mut Vec<Token>, text: &str, outline: &mut Outline) {
    if !tokens[0].spells("sigmadef", text) || !tokens[1].is_word(text) {
        return;
    }
    let Some(end) = tokens.iter().position(|token| token.kind == End) else { return };
    let entries = tokens[1..end].chunk_by(|last, next| last.kind != Semicolon && !next.starts_line);
    let is_constant = |entry: &[Token]| {
        let entry = if let [entry @ .., last] = entry
            && last.kind == Semicolon
        {
            entry
        } else {
            entry
        };
        let [name, sign, value @ ..] = entry else { return false };
        let kinds: Vec<_> = value.iter().take(3).map(|token| token.kind).collect();
        name.kind == Name
            && sign.is(Equal | Assign)
            && matches!(kinds[..], [Numeral | True | False] | [Minus, Numeral])
    };
    if outline.state.is_some() || !entries.clone().all(is_constant) {
        tokens[end].kind = Semicolon;
        tokens.remove(0);
        return;
    }
    let mut state = vec![Token { kind: OpenBrace, ..tokens[0] }];
    for entry in entries {
        state.extend([entry[0], Token { kind: MapsTo, ..entry[1] }]);
        state.extend(entry[2..].iter().filter(|token| token.kind != Semicolon));
        state.push(Token::implied(Comma, entry[entry.len() - 1].span.end));
    }
    state.extend([
        Token { kind: CloseBrace, ..tokens[end] },
        Token::implied(EndOfProgram, tokens[end].span.end),
    ]);
    outline.state = Some(state);
    tokens.drain(..end + 1 + usize::from(tokens[end + 1].kind == Semicolon));
}

/// How many pairs of brackets hold the whole program.
pub(crate) fn brackets_around(tokens: &[Token]) -> usize {
    let leading = tokens.iter().take_while(|token| token.is(OpenParen | OpenBrace | Begin)).count();
    let is_trailing = |token: &Token| token.is(CloseParen | CloseBrace | End | Semicolon | EndOfProgram);
    let last_inside = tokens.iter().rposition(|token| !is_trailing(token)).unwrap_or(0);
    let (mut depth, mut around) = (leading, leading);
    for token in tokens.get(leading..last_inside).unwrap_or_default() {
        if token.is(OpenParen | OpenBrace | Begin | Let) {
            depth += 1;
        } else if token.is(CloseParen | CloseBrace | End) {
            depth = depth.saturating_sub(1);
            around = around.min(depth);
        }
    }
    around
}
