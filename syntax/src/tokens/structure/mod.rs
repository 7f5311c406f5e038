//! Where bodies end: one pass that pairs brackets, closing words, indentation and each `else` with its `if`.
//!
//! It marks the tokens so that the grammar decides everything by the next one, and never backtracks.

mod layout;

use mentre_outcome::Language;

use super::TokenKind::{self, *};
use super::lines::Lines;
use super::{Token, TokenSet};
use crate::MAX_NESTING;

/// How the bodies of loops and conditionals end, throughout a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BodyEnd {
    /// A body is one statement.
    Open,
    Indented,
    AllClosed,
    LoopsClosed,
    ConditionalsClosed,
}

impl BodyEnd {
    pub const CLOSED: [Self; 3] = [Self::AllClosed, Self::LoopsClosed, Self::ConditionalsClosed];

    pub fn closes_loops(self) -> bool {
        matches!(self, Self::AllClosed | Self::LoopsClosed)
    }

    pub fn closes_conditionals(self) -> bool {
        matches!(self, Self::AllClosed | Self::ConditionalsClosed)
    }
}

pub(crate) struct Structure {
    pub tokens: Vec<Token>,
    /// These `else`s went to the nearest `if`, whatever their column.
    pub dangling: Vec<Dangling>,
}

/// An `else` that starts a line, and the last two `if`s that could take it.
pub(crate) struct Dangling {
    pub otherwise: Token,
    pub nearest: Token,
    earlier: Token,
}

impl Dangling {
    /// Whether the `else` stands too far left for the nearest `if`.
    pub fn is_out_of_line(&self, lines: &Lines) -> bool {
        let (column, line) = (lines.column(self.otherwise), lines.of(self.nearest));
        line.indent > column || line == lines.of(self.earlier) && lines.column(self.nearest) > column
    }
}

pub(crate) fn mark(tokens: &[Token], text: &str, language: Language, body_end: BodyEnd) -> Structure {
    run_marker(tokens, text, language, body_end).marked
}

/// The innermost bracket, or keyword that waits for a closing word, which is still open after `tokens`.
pub(crate) fn innermost_opener(
    tokens: &[Token],
    text: &str,
    language: Language,
    body_end: BodyEnd,
) -> Option<Token> {
    let marker = run_marker(tokens, text, language, body_end);
    let frame = marker.frames.iter().rfind(|frame| !matches!(frame.enclosure, Enclosure::Lines { .. }))?;
    Some(marker.marked.tokens[frame.opener])
}

fn run_marker(tokens: &[Token], text: &str, language: Language, body_end: BodyEnd) -> Marker {
    let mut marker = Marker {
        language,
        body_end,
        lines: (body_end == BodyEnd::Indented).then(|| Lines::new(text, tokens)),
        marked: Structure { tokens: Vec::with_capacity(tokens.len()), dangling: Vec::new() },
        frames: Vec::new(),
        lone_ifs: Vec::new(),
        headers: Vec::new(),
        body_follows: None,
        depths: [0; 2],
    };
    let mut rest = tokens;
    while let [token, after @ ..] = rest {
        marker.follow_layout(*token);
        rest = &after[marker.take(*token, after)..];
        if marker.depths.iter().any(|&depth| depth > MAX_NESTING) {
            marker.marked.tokens.pop();
            marker.marked.tokens.extend([Token { kind: TooDeep, ..*token }, tokens[tokens.len() - 1]]);
            break;
        }
    }
    marker
}

struct Marker {
    language: Language,
    body_end: BodyEnd,
    /// The lines are known only when indentation counts.
    lines: Option<Lines>,
    marked: Structure,
    frames: Vec<Frame>,
    /// The places in `marked` of the `if`s that may still get an `else`.
    lone_ifs: Vec<usize>,
    /// For each `if` or loop whose condition is being read: its line's indentation, and how many frames were open.
    headers: Vec<(u32, usize)>,
    /// The indentation of the line whose body starts at the next token.
    body_follows: Option<u32>,
    /// These are the present depths of parentheses and of other brackets.
    depths: [usize; 2],
}

struct Frame {
    enclosure: Enclosure,
    /// This is the opener's index in the marked tokens.
    opener: usize,
    /// How many of the lone `if`s stand outside it.
    ifs_outside: usize,
}

/// The indices in it are those of marked tokens.
#[derive(Clone, Copy)]
enum Enclosure {
    Brackets { closer: TokenKind },
    Loop,
    Conditional { otherwise: Option<usize>, inner_closer: Option<usize> },
    Lines { deeper_than: u32 },
}

impl Marker {
    /// Marks one token. Gives the number of tokens after it that are a part of it, as the `if` of `end if` is.
    fn take(&mut self, mut token: Token, after: &[Token]) -> usize {
        let here = self.marked.tokens.len();
        let mut absorbed = 0;
        match token.kind {
            Else if self.language == Language::Lw => {
                token.kind = if after.first().is_some_and(|next| next.kind == If) { ElseIf } else { Else }
            }
            Else => self.pair_else(token),
            If if self.body_end.closes_conditionals() => {
                self.open(Enclosure::Conditional { otherwise: None, inner_closer: None });
            }
            If => self.lone_ifs.push(here),
            While | For if self.body_end.closes_loops() => self.open(Enclosure::Loop),
            EndOfProgram => while self.close_lines() {},
            kind if TokenSet::CLOSERS.has(kind) => {
                while self.close_lines() {}
                if self.close(kind) {
                    absorbed = usize::from(kind == End && names_what_ends(after));
                    token.span.end = after[..absorbed].last().unwrap_or(&token).span.end;
                    token.kind = Closer;
                }
            }
            kind => {
                if let Some(closer) = kind.closer() {
                    self.depths[usize::from(closer != CloseParen)] += 1;
                    self.open(Enclosure::Brackets { closer });
                }
            }
        }
        self.marked.tokens.push(token);
        absorbed
    }

    fn open(&mut self, enclosure: Enclosure) {
        self.frames.push(Frame {
            enclosure,
            opener: self.marked.tokens.len(),
            ifs_outside: self.lone_ifs.len(),
        });
    }

    fn innermost(&self) -> Option<Enclosure> {
        self.frames.last().map(|frame| frame.enclosure)
    }

    fn leave_frame(&mut self) {
        if let Some(frame) = self.frames.pop() {
            self.lone_ifs.truncate(frame.ifs_outside);
        }
    }

    /// Closes the innermost frame if `kind` can. Says whether that ended a loop or a conditional.
    fn close(&mut self, kind: TokenKind) -> bool {
        match self.innermost() {
            Some(Enclosure::Brackets { closer }) if closer == kind => {
                self.depths[usize::from(closer != CloseParen)] -= 1;
                self.leave_frame();
                false
            }
            Some(Enclosure::Loop) if matches!(kind, LoopEnd | End) => {
                self.leave_frame();
                true
            }
            Some(Enclosure::Conditional { otherwise, inner_closer }) if matches!(kind, IfEnd | End) => {
                self.close_conditional(otherwise.zip(inner_closer));
                true
            }
            _ => false,
        }
    }

    /// `else if … fi fi` becomes one conditional with one closer, since such a chain is not nesting.
    fn close_conditional(&mut self, else_and_inner_closer: Option<(usize, usize)>) {
        let start = self.frames[self.frames.len() - 1].opener;
        self.leave_frame();
        let tokens = &mut self.marked.tokens;
        if let Some((otherwise, inner_closer)) = else_and_inner_closer
            && tokens[inner_closer + 1..].iter().all(|token| token.kind == Semicolon)
        {
            tokens[otherwise].kind = ElseIf;
            tokens.truncate(inner_closer);
        }
        if let Some(Frame { enclosure: Enclosure::Conditional { otherwise, inner_closer, .. }, .. }) =
            self.frames.last_mut()
            && *otherwise == start.checked_sub(1)
        {
            *inner_closer = Some(tokens.len());
        }
    }

    fn pair_else(&mut self, token: Token) {
        if let Some(Frame { enclosure: Enclosure::Conditional { otherwise, .. }, .. }) =
            self.frames.last_mut()
        {
            otherwise.get_or_insert(self.marked.tokens.len());
            return;
        }
        while self.candidates().is_empty() && self.close_lines() {}
        while let Some(dangling) = self.dangling(token) {
            match &self.lines {
                Some(lines) if dangling.is_out_of_line(lines) => _ = self.lone_ifs.pop(),
                Some(_) => break,
                None => {
                    self.marked.dangling.push(dangling);
                    break;
                }
            }
        }
        if let Some(&nearest) = self.candidates().last() {
            self.marked.tokens[nearest].kind = IfWithElse;
            self.lone_ifs.pop();
        }
    }

    /// The `if`s that an `else` here could belong to.
    fn candidates(&self) -> &[usize] {
        &self.lone_ifs[self.frames.last().map_or(0, |frame| frame.ifs_outside)..]
    }

    fn dangling(&self, otherwise: Token) -> Option<Dangling> {
        let &[.., earlier, nearest] = self.candidates() else { return None };
        let (earlier, nearest) = (self.marked.tokens[earlier], self.marked.tokens[nearest]);
        otherwise.starts_line.then_some(Dangling { otherwise, nearest, earlier })
    }
}

/// Tells `end if` and `end while` from an `end` that the next statement follows.
fn names_what_ends(after_end: &[Token]) -> bool {
    matches!(after_end, [word, next, ..] if word.is(If | While | For)
        && !word.starts_line
        && (next.starts_line || next.is(TokenSet::CLOSERS | Semicolon | Else | OrWord | Par | EndOfProgram)))
}
