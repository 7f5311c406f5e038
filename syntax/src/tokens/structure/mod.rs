//! Where bodies end: one pass that pairs brackets, closing words, indentation and each `else` with its `if`.
//!
//! It marks the tokens so that the grammar decides everything by the next one, and never backtracks.

mod closing;
mod invariants;
mod layout;

pub(crate) use closing::{BodyEnd, ClosedRoutines, Closing};
use mentre_outcome::Language;

use super::TokenKind::{self, *};
use super::lines::Lines;
use super::{Token, TokenSet};
use crate::MAX_NESTING;
use crate::reading::Scan;
use crate::tree::Span;

pub(crate) struct Structure {
    pub tokens: Vec<Token>,
    /// These `else`s went to the nearest `if`, whatever their column.
    pub dangling: Vec<Dangling>,
    /// The first invariant, in braces or after its keyword.
    pub invariant: Option<Span>,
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

pub(crate) fn mark(tokens: &[Token], scan: &Scan, closing: Closing) -> Structure {
    run_marker(tokens, scan, closing).marked
}

/// The innermost bracket, or keyword that waits for a closing word, which is still open after `tokens`.
pub(crate) fn innermost_opener(tokens: &[Token], scan: &Scan, closing: Closing) -> Option<Token> {
    let marker = run_marker(tokens, scan, closing);
    let frame = marker.frames.iter().rfind(|frame| !matches!(frame.enclosure, Enclosure::Lines { .. }))?;
    Some(marker.marked.tokens[frame.opener])
}

fn run_marker<'t>(tokens: &[Token], scan: &Scan<'t>, closing: Closing) -> Marker<'t> {
    let text = scan.text;
    let mut marker = Marker {
        text,
        language: scan.language,
        is_extended_while: scan.is_extended_while(),
        heading: None,
        closing,
        lines: (closing.bodies == BodyEnd::Indented).then(|| Lines::new(text, tokens)),
        marked: Structure { tokens: Vec::with_capacity(tokens.len()), dangling: Vec::new(), invariant: None },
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

struct Marker<'t> {
    text: &'t str,
    language: Language,
    is_extended_while: bool,
    /// The index in `marked` of the keyword of the procedure whose heading is being read.
    heading: Option<usize>,
    closing: Closing,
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
    Routine,
    Conditional { otherwise: Option<usize>, inner_closer: Option<usize> },
    Lines { deeper_than: u32 },
}

impl Marker<'_> {
    /// Marks one token. Gives the number of tokens after it that are a part of it, as the `if` of `end if` is.
    fn take(&mut self, mut token: Token, after: &[Token]) -> usize {
        let here = self.marked.tokens.len();
        let mut absorbed = 0;
        match token.kind {
            Else if self.language == Language::Lw => {
                token.kind = if after.first().is_some_and(|next| next.kind == If) { ElseIf } else { Else }
            }
            Else => self.pair_else(token),
            If if self.closing.closes_conditionals() => {
                self.open(Enclosure::Conditional { otherwise: None, inner_closer: None });
            }
            If => self.lone_ifs.push(here),
            While | For if self.closing.closes_loops() => self.open(Enclosure::Loop),
            Do if self.is_extended_while && self.closing.closes_loops() => {
                absorbed = self.invariants_in_braces(after)
            }
            Invariant => _ = self.marked.invariant.get_or_insert(token.span),
            Proc | Function if self.is_extended_while => self.heading = Some(here),
            Is | BodyStart | Yields => token.kind = self.start_routine(token.kind, after),
            Dot if self.is_extended_while => {
                while self.close_lines() {}
                if self.close(Dot) {
                    token.kind = Closer;
                } else if matches!(after, [Token { kind: EndOfProgram, .. }]) {
                    return 0;
                }
            }
            EndOfProgram => while self.close_lines() {},
            kind if TokenSet::CLOSERS.has(kind) => {
                while self.close_lines() {}
                let is_routine = matches!(self.innermost(), Some(Enclosure::Routine));
                if self.close(kind) {
                    let is_named = names_what_ends(after)
                        || self.is_extended_while && self.is_closers_name(after, is_routine);
                    absorbed = usize::from(kind == End && is_named);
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

    /// Opens the body of the procedure whose heading ends in `kind`, if a word closes it. Gives the token's new kind.
    fn start_routine(&mut self, kind: TokenKind, after: &[Token]) -> TokenKind {
        let (Some(opener), Some(&first)) = (self.heading.take(), after.first()) else { return kind };
        let is_closed = match kind {
            Yields => self.closing.routines != ClosedRoutines::None && has_closer_after_expression(after),
            _ => self.closing.closes_routine(first),
        };
        if is_closed {
            self.frames.push(Frame {
                enclosure: Enclosure::Routine,
                opener,
                ifs_outside: self.lone_ifs.len(),
            });
        }
        if is_closed && kind != Yields { ClosedIs } else { kind }
    }

    /// Recognises `end loop`, `end function` and `end` with a procedure's name.
    fn is_closers_name(&self, after_end: &[Token], is_routine: bool) -> bool {
        matches!(after_end, [word, next, ..]
            if (is_routine && word.is(Name | Proc) || word.spells("loop", self.text))
                && !word.starts_line
                && (next.starts_line || next.is(Semicolon | Dot | EndOfProgram)))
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

    /// Closes the innermost frame if `kind` can. Says whether that ended a loop, a conditional or a procedure.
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
            Some(Enclosure::Routine) if matches!(kind, LoopEnd | End | RoutineEnd | Dot) => {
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

fn has_closer_after_expression(tokens: &[Token]) -> bool {
    let inside = TokenSet::OPERAND_STARTS | TokenSet::OPERAND_ENDS | TokenSet::OPERATORS | OrWord | Comma;
    let ends =
        |pair: &&[Token]| !pair[1].is(inside) || pair[0].is(TokenSet::OPERAND_ENDS) && pair[1].kind == Name;
    tokens.windows(2).find(ends).is_some_and(|pair| pair[1].is(End | LoopEnd | RoutineEnd | Dot))
}

/// Tells `end if` and `end while` from an `end` that the next statement follows.
pub(super) fn names_what_ends(after_end: &[Token]) -> bool {
    matches!(after_end, [word, next, ..] if word.is(If | While | For)
        && !word.starts_line
        && (next.starts_line || next.is(TokenSet::CLOSERS | Semicolon | Else | OrWord | Par | ChoiceBox | EndOfProgram)))
}
