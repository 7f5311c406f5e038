//! Where bodies end: one pass that pairs brackets, closing words, indentation and each `else` with its `if`.
//!
//! It marks the tokens so that the grammar decides everything by the next one, and never backtracks.

use mentre_outcome::Language;

use super::Tag::{self, *};
use super::lines::Lines;
use super::{Tags, Token};
use crate::MAX_NESTING;

/// How the bodies of loops and conditionals end, throughout a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// After one statement.
    Open,
    Indented,
    AllClosed,
    LoopsClosed,
    ConditionalsClosed,
}

impl Ending {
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
    /// Those that went to the nearest `if` whatever their column.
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

pub(crate) fn mark(tokens: &[Token], text: &str, language: Language, ending: Ending) -> Structure {
    pass_over(tokens, text, language, ending).marked
}

/// The innermost bracket, or keyword that waits for a closing word, which is still open after `tokens`.
pub(crate) fn innermost_opener(
    tokens: &[Token],
    text: &str,
    language: Language,
    ending: Ending,
) -> Option<Token> {
    let pass = pass_over(tokens, text, language, ending);
    let frame = pass.frames.iter().rfind(|frame| !matches!(frame.enclosure, Enclosure::Lines { .. }))?;
    Some(pass.marked.tokens[frame.opener])
}

fn pass_over(tokens: &[Token], text: &str, language: Language, ending: Ending) -> Pass {
    let mut pass = Pass {
        language,
        ending,
        lines: (ending == Ending::Indented).then(|| Lines::new(text, tokens)),
        marked: Structure { tokens: Vec::with_capacity(tokens.len()), dangling: Vec::new() },
        frames: Vec::new(),
        lone_ifs: Vec::new(),
        headers: Vec::new(),
        body_follows: None,
        depths: [0; 2],
    };
    let mut rest = tokens;
    while let [token, after @ ..] = rest {
        pass.follow_layout(*token);
        rest = &after[pass.take(*token, after)..];
        if pass.depths.iter().any(|&depth| depth > MAX_NESTING) {
            pass.marked.tokens.pop();
            pass.marked.tokens.extend([Token { tag: TooDeep, ..*token }, tokens[tokens.len() - 1]]);
            break;
        }
    }
    pass
}

struct Pass {
    language: Language,
    ending: Ending,
    /// Only when indentation counts.
    lines: Option<Lines>,
    marked: Structure,
    frames: Vec<Frame>,
    /// The places in `marked` of the `if`s that may still get an `else`.
    lone_ifs: Vec<usize>,
    /// For each `if` or loop whose condition is being read: its line's indentation, and how many frames were open.
    headers: Vec<(u32, usize)>,
    /// The indentation of the line whose body starts at the next token.
    body_follows: Option<u32>,
    /// Of parentheses, and of other brackets.
    depths: [usize; 2],
}

struct Frame {
    enclosure: Enclosure,
    /// Its place in the marked tokens.
    opener: usize,
    /// How many of the lone `if`s stand outside it.
    ifs_outside: usize,
}

/// Places are in the marked tokens.
#[derive(Clone, Copy)]
enum Enclosure {
    Brackets { closer: Tag },
    Loop,
    Conditional { otherwise: Option<usize>, inner_closer: Option<usize> },
    Lines { deeper_than: u32 },
}

impl Pass {
    /// Gives the number of further tokens that were part of this one.
    fn take(&mut self, mut token: Token, after: &[Token]) -> usize {
        let here = self.marked.tokens.len();
        let mut absorbed = 0;
        match token.tag {
            Else if self.language == Language::Lw => {
                token.tag = if after.first().is_some_and(|next| next.tag == If) { ElseIf } else { Else }
            }
            Else => self.pair_else(token),
            If if self.ending.closes_conditionals() => {
                self.open(Enclosure::Conditional { otherwise: None, inner_closer: None });
            }
            If => self.lone_ifs.push(here),
            While | For if self.ending.closes_loops() => self.open(Enclosure::Loop),
            EndOfProgram => while self.close_lines() {},
            tag if Tags::CLOSERS.has(tag) => {
                while self.close_lines() {}
                if self.close(tag) {
                    absorbed = usize::from(tag == End && names_what_ends(after));
                    token.span.end = after[..absorbed].last().unwrap_or(&token).span.end;
                    token.tag = Closer;
                }
            }
            tag => {
                if let Some(closer) = tag.closer() {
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

    /// Closes the innermost frame if `tag` can. Says whether that ended a loop or a conditional.
    fn close(&mut self, tag: Tag) -> bool {
        match self.innermost() {
            Some(Enclosure::Brackets { closer }) if closer == tag => {
                self.depths[usize::from(closer != CloseParen)] -= 1;
                self.leave_frame();
                false
            }
            Some(Enclosure::Loop) if matches!(tag, LoopEnd | End) => {
                self.leave_frame();
                true
            }
            Some(Enclosure::Conditional { otherwise, inner_closer }) if matches!(tag, IfEnd | End) => {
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
            && tokens[inner_closer + 1..].iter().all(|token| token.tag == Semicolon)
        {
            tokens[otherwise].tag = ElseIf;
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
            self.marked.tokens[nearest].tag = IfWithElse;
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

    /// Puts in the brackets that indentation calls for before `token`.
    fn follow_layout(&mut self, token: Token) {
        let Some(lines) = &self.lines else { return };
        let indent = lines.of(token).indent;
        let header = self.body_follows.take().or_else(|| self.ends_header_without_keyword(token));
        if let Some(header) = header {
            if token.starts_line && indent > header && !token.is(OpenParen | OpenBrace | Begin) {
                self.marked.tokens.push(Token::implied(Indent, token.span.start));
                self.open(Enclosure::Lines { deeper_than: header });
            }
        } else if token.starts_line {
            while matches!(self.innermost(), Some(Enclosure::Lines { deeper_than }) if indent <= deeper_than)
            {
                self.close_lines();
            }
        }
        match token.tag {
            If | While | For => self.headers.push((indent, self.frames.len())),
            Then | Do => self.body_follows = self.headers.pop().map(|(indent, _)| indent),
            Else => self.body_follows = Some(indent),
            _ => {}
        }
    }

    /// In `while`, `then` and `do` are optional: a body also starts where its condition cannot go on.
    fn ends_header_without_keyword(&mut self, token: Token) -> Option<u32> {
        let after_operand = self.marked.tokens.last().is_some_and(|last| last.is(Tags::OPERAND_ENDS));
        let is_body = self.language == Language::While && after_operand && token.is(Tags::STATEMENT_STARTS);
        self.headers
            .pop_if(|&mut (_, frames)| is_body && frames == self.frames.len())
            .map(|(indent, _)| indent)
    }

    /// Closes the innermost frame if it is an indented body. A last `;` in it goes on to separate what follows.
    fn close_lines(&mut self) -> bool {
        if !matches!(self.innermost(), Some(Enclosure::Lines { .. })) {
            return false;
        }
        self.leave_frame();
        let tokens = &mut self.marked.tokens;
        let semicolon = tokens.pop_if(|last| last.tag == Semicolon);
        tokens.push(Token::implied(Dedent, tokens.last().map_or(0, |last| last.span.end)));
        tokens.extend(semicolon);
        true
    }
}

/// `end if` and `end while`, as against an `end` before the next statement.
fn names_what_ends(after_end: &[Token]) -> bool {
    matches!(after_end, [word, next, ..] if word.is(If | While | For)
        && !word.starts_line
        && (next.starts_line || next.is(Tags::CLOSERS | Semicolon | Else | EndOfProgram)))
}
