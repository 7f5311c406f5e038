//! Keywords that a program uses as names.
//!
//! The lenient vocabulary reserves many everyday words. One that the program assigns, declares or reads into
//! is a name wherever a name can stand. One that the strict grammar does not reserve is a name wherever only
//! an operand can stand.

use std::collections::HashMap;

use mentre_outcome::Language;

use super::TokenKind::{self, *};
use super::spellings::{Dictionary, Vocabulary};
use super::{Token, TokenSet};

const DECLARERS: TokenSet = TokenSet::of(&[Var, Const, Proc, Fun, Int, Bool, Void, Function, Let, ArrayType]);
pub(crate) const BEFORE_OPERANDS: TokenSet = TokenSet::OPERATORS
    .and(&[Assign, AddAssign, SubtractAssign, MultiplyAssign, Not, Bang, Question, Comma])
    .and(&[If, While, Until, Assert, To, Print, Return, Call, Goto])
    .and(&[FromWord, UpTo, DownTo, Step, By, Invariant, Length, Yields]);
const BEFORE_STATEMENTS: TokenSet = TokenSet::of(&[
    Semicolon, OpenParen, OpenBrace, CloseBrace, Begin, Do, Then, Else, Repeat, For, In, BodyStart,
]);

pub(crate) fn free_names(tokens: &mut [Token], text: &str, language: Language, vocabulary: Vocabulary) {
    let is_extended_while = vocabulary.is_extended() && language == Language::While;
    let claimed = claim(tokens, text, language);
    let strict = Dictionary::of(language, Vocabulary::Strict);
    // For each open parenthesis, whether it holds an expression.
    let mut parentheses = Vec::new();
    let mut expects_operand = false;
    for at in 0..tokens.len() - 1 {
        let (token, next) = (tokens[at], tokens[at + 1]);
        if is_keyword(token, text) {
            let word = token.text(text);
            let is_input_call =
                token.kind == Input && next.kind == OpenParen && claimed.get(word) != Some(&true);
            let is_name = if let Some(&is_routine) = claimed.get(word) {
                let after_operand = at > 0 && tokens[at - 1].is(TokenSet::OPERAND_ENDS);
                let is_called =
                    is_routine && next.kind == OpenParen && !(after_operand && token.is(TokenSet::OPERATORS));
                let is_operand = next.is(TokenSet::OPERATORS.without(Minus)) && language != Language::L1
                    || next.kind == Minus && !token.is(BEFORE_OPERANDS | Closer | End | LoopEnd | IfEnd)
                    || language == Language::Small && is_whole_branch(tokens, at);
                // In `small`, the `=` of a procedure comes before a command.
                let is_command = language == Language::Small && next.is(Name | Numeral);
                expects_operand && !is_command || is_operand || is_called
            } else {
                expects_operand
                    && !token.starts_line
                    && strict.keyword(&word.to_ascii_lowercase()).is_none()
                    && !is_next_closer(tokens, at)
                    && !is_parameter_type(tokens, at)
                    && !(is_extended_while && tokens[at - 1].kind == Return && token.is(TokenSet::CLOSERS))
            };
            if is_name && !is_input_call {
                tokens[at].kind = Name;
            }
        }
        let after_name = at > 0 && tokens[at - 1].kind == Name && language != Language::While;
        expects_operand = match tokens[at].kind {
            kind if language == Language::L1 => kind == Bang,
            // This opens a configuration.
            Less if at == 0 => false,
            OpenParen => {
                parentheses.push(expects_operand || after_name || is_call(tokens, at));
                parentheses.last() == Some(&true)
            }
            CloseParen => {
                parentheses.pop();
                false
            }
            OpenSquare if is_extended_while => {
                parentheses.push(true);
                true
            }
            CloseSquare if is_extended_while => {
                parentheses.pop();
                false
            }
            Semicolon if is_extended_while => parentheses.last() == Some(&true),
            For if is_extended_while => next.kind != OpenParen,
            Return if is_extended_while => !next.starts_line,
            OrWord => language != Language::While || parentheses.last() == Some(&true),
            kind => BEFORE_OPERANDS.has(kind),
        };
    }
}

/// Makes names of the keywords that are assigned, declared or read into, at those places.
/// Lists them, each with whether it names a procedure or function.
fn claim<'t>(tokens: &mut [Token], text: &'t str, language: Language) -> HashMap<&'t str, bool> {
    let mut claimed = HashMap::new();
    let mut is_in_list = false;
    let mut previous = Token::implied(Semicolon, 0);
    for at in 0..tokens.len() - 1 {
        let (token, next) = (tokens[at], tokens[at + 1]);
        let is_type = token.kind == Int && previous.kind == Colon;
        if is_keyword(token, text) && !is_type {
            let starts_statement =
                token.starts_line || previous.is(BEFORE_STATEMENTS) && !is_truth_in_operand(tokens, at);
            let is_assigned = next.is(TokenSet::ASSIGNMENTS | MapsTo)
                || next.kind == Equal && language == Language::Lw
                || next.kind == Equal && language == Language::While && starts_statement
                || next.kind == Colon && language == Language::Small;
            let is_type_of_next = token.is(DECLARERS) && (next.kind == Name || is_keyword(next, text));
            let is_listed = is_in_list && previous.kind != Name && !token.starts_line && !is_type_of_next;
            if is_assigned || is_listed {
                *claimed.entry(token.text(text)).or_default() |=
                    previous.is(Proc | Fun | Function) || next.kind == OpenParen;
                tokens[at].kind = Name;
            }
        }
        is_in_list = match tokens[at].kind {
            _ if previous.is(BEFORE_OPERANDS.without(Comma)) => false,
            Read | Input => language == Language::While,
            Name | Comma | OpenParen | Val | Res | Ref | Results => is_in_list,
            kind => DECLARERS.has(kind) && previous.kind != Colon,
        };
        // A statement follows the bracket that opens a configuration.
        if at > 0 || token.kind != Less {
            previous = tokens[at];
        }
    }
    claimed
}

/// Whether the word at `at` is a truth value in parentheses that can only hold an operand, as in `x := (true = b)`.
/// After `if` it is not taken for one, since programs that compare a variable of that name there keep their meaning.
fn is_truth_in_operand(tokens: &[Token], at: usize) -> bool {
    let before_values = TokenSet::OPERATORS.without(And).without(Or).without(Equal) | TokenSet::ASSIGNMENTS;
    tokens[at].is(True | False)
        && at > 0
        && tokens[at - 1].kind == OpenParen
        && (1..at)
            .rfind(|&before| tokens[before].kind != OpenParen || tokens[before].starts_line)
            .is_some_and(|before| tokens[before].is(before_values | Print | Comma))
}

fn is_keyword(token: Token, text: &str) -> bool {
    token.kind != Name && !token.is_settled && token.is_word(text)
}

/// Whether the word at `at` closes a further body, as in `end if od`, and so starts no condition.
fn is_next_closer(tokens: &[Token], at: usize) -> bool {
    matches!(tokens[at.saturating_sub(2)..], [end, named, word, next, ..]
        if end.kind == End && named.is(If | While) && word.is(End | LoopEnd | IfEnd | Until)
            && !next.is(TokenSet::OPERATORS | Do | Then) && (next.kind != OpenParen || word.kind == Until))
}

/// Whether the word at `at` is the type in `proc p(int a)`.
fn is_parameter_type(tokens: &[Token], at: usize) -> bool {
    matches!(tokens[at.saturating_sub(1)..], [before, word, name, ..]
        if before.is(OpenParen | Comma) && word.kind == Int && name.kind == Name && !name.starts_line)
}

/// Whether the parenthesis at `at` opens the arguments of `call p(…)` or of the statement `p(…)`.
fn is_call(tokens: &[Token], at: usize) -> bool {
    let is = |back: usize, kinds: TokenSet| at.checked_sub(back).is_some_and(|at| tokens[at].is(kinds));
    is(1, Name.into()) && !is(2, TokenSet::OPERATORS)
}

/// Whether the word at `at` is a branch of an `if` expression, since it cannot be a command.
fn is_whole_branch(tokens: &[Token], at: usize) -> bool {
    let can_be_command = |kind: TokenKind| TokenSet::STATEMENT_STARTS.has(kind) || kind == End;
    at > 0 && tokens[at - 1].is(Then | Else) && !can_be_command(tokens[at].kind)
}
