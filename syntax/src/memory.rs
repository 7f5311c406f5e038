//! Asks the system for the memory that reading a text will take, before any of it is needed.
//!
//! A failed allocation aborts the process, and neither chumsky nor the arena can report one. So under a cap such
//! as `ulimit -v`, a text that might not fit is refused with a limit instead.

use crate::MAX_NESTING;
use crate::tokens::TokenKind::*;
use crate::tokens::{Token, TokenSet};

/// A reading holds at most this much for each token: its copies, its part of the tree, and the spare room of the
/// lists and of the arena, which grow by doubling.
const BYTES_PER_TOKEN: usize = 192;
/// An item of a list may be a whole declaration, and an update stands for several terms.
const BYTES_PER_EXPANDED_TOKEN: usize = 768;
/// A name or numeral is copied into the arena.
const BYTES_PER_TEXT_BYTE: usize = 3;
/// The grammar takes this much of the host's stack for each level of nesting.
const BYTES_PER_LEVEL: usize = 2048;

/// Tells whether the system would grant this many bytes now.
pub(crate) fn is_available(bytes: usize) -> bool {
    const TOO_FEW_TO_ASK_FOR: usize = 64 << 10;
    if bytes < TOO_FEW_TO_ASK_FOR {
        return true;
    }
    let mut probe = Vec::<u8>::new();
    let is_granted = probe.try_reserve_exact(bytes).is_ok();
    // An unused allocation may be optimised away, and then always succeeds.
    std::hint::black_box(&mut probe);
    is_granted
}

/// Gives an upper estimate of the bytes that parsing and checking `tokens` take.
pub(crate) fn needed_to_read(tokens: &[Token]) -> usize {
    let mut bytes = 0_usize;
    for token in tokens {
        let is_expanded =
            token.is(Comma | Increment | Decrement | For | Var | Int | Bool | Results | Yields | OpenSquare);
        let text = (token.span.end - token.span.start) as usize * BYTES_PER_TEXT_BYTE;
        bytes =
            bytes.saturating_add(text + if is_expanded { BYTES_PER_EXPANDED_TOKEN } else { BYTES_PER_TOKEN });
    }
    bytes.saturating_add(most_levels(tokens) * BYTES_PER_LEVEL)
}

/// Bounds how deep brackets, statements and prefix operators can be nested.
fn most_levels(tokens: &[Token]) -> usize {
    let (mut brackets, mut most_brackets) = (0_usize, 0);
    let (mut prefixes, mut most_prefixes) = (0, 0);
    let mut statements = 0;
    for token in tokens {
        if token.is(TokenSet::OPENERS) {
            brackets += 1;
            most_brackets = most_brackets.max(brackets);
        } else if token.is(CloseParen | CloseBrace | CloseSquare | End | Until) {
            brackets = brackets.saturating_sub(1);
        } else if token.is(If | While | For | Colon | Proc | Function) {
            statements += 1;
        } else if token.is(Minus | Not | Bang | Caret | Assign | Equal) {
            prefixes += 1;
            most_prefixes = most_prefixes.max(prefixes);
        } else if token.is(Semicolon) {
            prefixes = 0;
        }
    }
    // Parentheses and other brackets each have the limit to themselves.
    most_brackets.min(2 * MAX_NESTING) + most_prefixes.min(MAX_NESTING) + statements.min(MAX_NESTING)
}
