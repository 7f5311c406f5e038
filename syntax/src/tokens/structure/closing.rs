//! The ways in which the bodies of a file may end, and the order to try them in.

use crate::tokens::TokenKind::*;
use crate::tokens::lines::Lines;
use crate::tokens::{Token, TokenSet};

/// Each look may go through the whole text.
const MOST_ROUTINES_LOOKED_AT: usize = 16;

/// One way holds throughout a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Closing {
    pub bodies: BodyEnd,
    pub routines: ClosedRoutines,
}

/// How the bodies of loops and conditionals end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BodyEnd {
    /// A body is one statement.
    Open,
    Indented,
    AllClosed,
    LoopsClosed,
    ConditionalsClosed,
}

/// Which bodies of procedures a word or a full stop closes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ClosedRoutines {
    None,
    Unbracketed,
    /// Those without brackets that start on a new line.
    OnTheirOwnLines,
    All,
}

impl BodyEnd {
    pub const CLOSED: [Self; 3] = [Self::AllClosed, Self::LoopsClosed, Self::ConditionalsClosed];
}

impl Closing {
    pub fn closes_loops(self) -> bool {
        matches!(self.bodies, BodyEnd::AllClosed | BodyEnd::LoopsClosed)
    }

    pub fn closes_conditionals(self) -> bool {
        matches!(self.bodies, BodyEnd::AllClosed | BodyEnd::ConditionalsClosed)
    }

    /// Whether a word closes the procedure's body that starts with `first`.
    pub(super) fn closes_routine(self, first: Token) -> bool {
        match self.routines {
            ClosedRoutines::None => false,
            ClosedRoutines::Unbracketed => !is_bracket(first),
            ClosedRoutines::OnTheirOwnLines => !is_bracket(first) && first.starts_line,
            ClosedRoutines::All => true,
        }
    }
}

impl ClosedRoutines {
    /// Lists the ways that `tokens` may fit. An `end` can often close either a procedure or the loop that it starts
    /// with, so the way that the text's shape suggests comes first.
    pub fn to_try(tokens: &[Token], text: &str) -> Vec<Self> {
        let count = |kinds: TokenSet| tokens.iter().filter(|token| token.is(kinds)).count();
        let starts: Vec<_> =
            (0..tokens.len() - 1).filter(|&at| tokens[at].is(TokenSet::BEFORE_BODIES)).collect();
        let mut ways = vec![Self::None];
        if starts.is_empty() || count(End | LoopEnd | RoutineEnd | Dot) <= count(Begin | Let) {
            return ways;
        }
        let (bracketed, bare): (Vec<_>, Vec<_>) =
            starts.into_iter().partition(|&at| is_bracket(tokens[at + 1]));
        if !bare.is_empty() {
            let lines = Lines::new(text, tokens);
            let comes_first =
                bare.iter().take(MOST_ROUTINES_LOOKED_AT).any(|&at| seems_closed(&tokens[at..], &lines));
            ways.insert(usize::from(!comes_first), Self::Unbracketed);
            let on_own_lines = bare.iter().filter(|&&at| tokens[at + 1].starts_line).count();
            if (1..bare.len()).contains(&on_own_lines) {
                ways.insert(2 - usize::from(comes_first), Self::OnTheirOwnLines);
            }
        }
        if !bracketed.is_empty() {
            ways.push(Self::All);
        }
        ways
    }
}

fn is_bracket(token: Token) -> bool {
    token.is(OpenParen | OpenBrace | Begin)
}

/// `tokens` start with the one before a procedure's body.
fn seems_closed(tokens: &[Token], lines: &Lines) -> bool {
    // A heading that nothing ends is typical of closed bodies, unless Pascal's `var` follows it.
    let is_typical = tokens[0].span.start == tokens[0].span.end && tokens[1].kind != Var;
    if !tokens[1].starts_line {
        return is_typical;
    }
    let indent = lines.of(tokens[0]).indent;
    let is_outside =
        |token: &Token| token.kind == EndOfProgram || token.starts_line && lines.of(*token).indent <= indent;
    match tokens[1..].iter().position(is_outside) {
        // Nothing is indented, so the lines do not tell.
        None | Some(0) => is_typical,
        Some(inside) => {
            let next = tokens[1 + inside];
            tokens[inside].kind == Dot
                || next.is(End | LoopEnd | RoutineEnd) && lines.of(next).indent == indent
        }
    }
}
