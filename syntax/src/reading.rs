//! The ways to read a text, each from its tokens to a checked tree, and which of them counts.

use bumpalo::Bump;
use mentre_outcome::{Language, Offset};

use crate::grammar::{Grammar, Mismatch, StateEntry, Tree};
use crate::tokens::lexer::{Lexed, lex};
use crate::tokens::spellings::Vocabulary;
use crate::tokens::structure::{self, BodyEnd};
use crate::tokens::{Token, TokenKind, TokenSet, outline, soft_keywords};
use crate::{Diagnostic, ParseOptions, checks, memory};

/// The arena keeps the trees of failed readings. Once they take this much, each further reading is first tried in
/// an arena of its own.
const MOST_WASTED_BYTES: usize = 64 << 20;

/// Gives the first reading that is accepted, or else the one that came furthest.
pub(crate) fn search<'t, 'a>(
    arena: &'a Bump,
    text: &'t str,
    options: ParseOptions,
) -> Result<(Scan<'t>, BodyEnd, Accepted<'a>), Furthest> {
    let (mut furthest, size_at_first): (Option<Furthest>, _) = (None, arena.allocated_bytes());
    for vocabulary in [Vocabulary::Strict, Vocabulary::Lenient, Vocabulary::HashIsNotEqual] {
        let needs_hash = vocabulary == Vocabulary::HashIsNotEqual;
        if needs_hash && !text.contains('#') {
            break;
        }
        let scan = Scan::new(text, options, vocabulary);
        if needs_hash && !scan.lexed.tokens.iter().any(|token| token.text(text) == "#") {
            break;
        }
        for body_end in scan.body_ends(&scan.lexed.tokens) {
            let is_thrifty = arena.allocated_bytes() - size_at_first > MOST_WASTED_BYTES;
            let rehearsal = if is_thrifty { scan.read(&Bump::new(), body_end).map(drop) } else { Ok(()) };
            let failure = match rehearsal.and_then(|()| scan.read(arena, body_end)) {
                Ok(accepted) => return Ok((scan, body_end, accepted)),
                Err(failure) => failure,
            };
            let progress = scan.progress(&failure);
            // A text that exceeds a limit in one reading does so in all, unless another takes a part for a comment.
            if failure.is_limit() && scan.lexed.comment_lookalikes.is_empty() || failure.is_out_of_memory() {
                return Err(Furthest { vocabulary, body_end, failure, progress });
            }
            if furthest.as_ref().is_none_or(|best| progress > best.progress) {
                furthest = Some(Furthest { vocabulary, body_end, failure, progress });
            }
        }
    }
    Err(furthest.expect("a reading was tried"))
}

pub(crate) struct Furthest {
    pub vocabulary: Vocabulary,
    pub body_end: BodyEnd,
    pub failure: Failure,
    progress: Progress,
}

/// This is greater for the reading whose errors are more likely to help.
#[derive(PartialEq, PartialOrd)]
struct Progress {
    has_parsed: bool,
    reached: Offset,
    is_lenient: bool,
}

/// A text in the tokens of one vocabulary.
pub(crate) struct Scan<'t> {
    pub text: &'t str,
    pub language: Language,
    pub vocabulary: Vocabulary,
    pub lexed: Lexed,
    state: Option<Vec<Token>>,
    unclosed: BodyEnd,
}

/// A reading that parses and passes the checks.
pub(crate) struct Accepted<'a> {
    pub tree: Tree<'a>,
    pub state: Vec<StateEntry>,
    pub structure: structure::Structure,
}

pub(crate) enum Failure {
    Syntax(ParseStop),
    /// There is at least one error, and they are in the order of the text.
    Checks(Vec<Diagnostic>),
}

/// Where a reading stopped.
#[derive(Clone, Copy)]
pub(crate) struct ParseStop {
    pub found: Token,
    pub expected: TokenSet,
    pub is_in_state: bool,
}

impl<'t> Scan<'t> {
    pub fn new(
        text: &'t str,
        ParseOptions { language, layout, .. }: ParseOptions,
        vocabulary: Vocabulary,
    ) -> Self {
        let mut lexed = lex(text, language, vocabulary);
        // The next two passes may copy the tokens.
        if !memory::is_available(2 * size_of_val(&*lexed.tokens)) {
            lexed.tokens = vec![ParseStop::OUT_OF_MEMORY.found, Token::implied(TokenKind::EndOfProgram, 0)];
        }
        if vocabulary != Vocabulary::Strict {
            soft_keywords::free_names(&mut lexed.tokens, text, language);
        }
        let state = outline::strip(&mut lexed.tokens, language);
        let unclosed = if layout && language != Language::Lw { BodyEnd::Indented } else { BodyEnd::Open };
        Self { text, language, vocabulary, lexed, state, unclosed }
    }

    /// Lists the ways in which bodies may end, in the order to try them. Those by closing words need such a word
    /// that no `begin` accounts for.
    pub fn body_ends(&self, tokens: &[Token]) -> impl Iterator<Item = BodyEnd> + use<> {
        let count = |kinds| tokens.iter().filter(|token| token.is(kinds)).count();
        let has_closers = self.vocabulary != Vocabulary::Strict
            && count(TokenKind::LoopEnd | TokenKind::IfEnd | TokenKind::End) > count(TokenKind::Begin.into());
        [self.unclosed].into_iter().chain(BodyEnd::CLOSED.into_iter().filter(move |_| has_closers))
    }

    pub fn read<'a>(&self, arena: &'a Bump, body_end: BodyEnd) -> Result<Accepted<'a>, Failure> {
        let (tree, structure) = self.parse(arena, &self.lexed.tokens, body_end).map_err(Failure::Syntax)?;
        let state = match &self.state {
            Some(tokens) if !memory::is_available(memory::needed_to_read(tokens)) => {
                return Err(Failure::Syntax(ParseStop::OUT_OF_MEMORY));
            }
            Some(tokens) => self.grammar(arena, tokens, body_end).state().map_err(|mismatch| {
                Failure::Syntax(ParseStop { is_in_state: true, ..ParseStop::new(tokens, mismatch) })
            })?,
            None => Vec::new(),
        };
        let errors = checks::before_the_run(&tree.program, &state);
        if errors.is_empty() { Ok(Accepted { tree, state, structure }) } else { Err(Failure::Checks(errors)) }
    }

    /// Builds the tree of `tokens`, which are this scan's own or a repaired copy of them.
    pub fn parse<'a>(
        &self,
        arena: &'a Bump,
        tokens: &[Token],
        body_end: BodyEnd,
    ) -> Result<(Tree<'a>, structure::Structure), ParseStop> {
        if !memory::is_available(memory::needed_to_read(tokens)) {
            return Err(ParseStop::OUT_OF_MEMORY);
        }
        let structure = structure::mark(tokens, self.text, self.language, body_end);
        let tree = self.grammar(arena, &structure.tokens, body_end).program();
        Ok((tree.map_err(|mismatch| ParseStop::new(&structure.tokens, mismatch))?, structure))
    }

    fn progress(&self, failure: &Failure) -> Progress {
        let is_lenient = self.vocabulary != Vocabulary::Strict;
        let reached = match failure {
            Failure::Checks(errors) => errors[0].span.map_or(0, |span| span.start),
            Failure::Syntax(stop) if is_lenient => {
                stop.found.span.end + Offset::from(stop.found.kind == TokenKind::EndOfProgram)
            }
            // The strict reading takes a stray `od` for a name and stops one token later, which is no progress.
            Failure::Syntax(stop) => {
                let before =
                    self.lexed.tokens.partition_point(|token| token.span.start < stop.found.span.start);
                self.lexed.tokens[..before].last().map_or(0, |last| last.span.end)
            }
        };
        Progress { has_parsed: matches!(failure, Failure::Checks(_)), reached, is_lenient }
    }

    fn grammar<'g, 'a>(&'g self, arena: &'a Bump, tokens: &'g [Token], body_end: BodyEnd) -> Grammar<'g, 'a> {
        Grammar::new(arena, self.text, tokens, self.language, self.vocabulary != Vocabulary::Strict, body_end)
    }
}

impl ParseStop {
    const OUT_OF_MEMORY: Self = Self {
        found: Token::implied(TokenKind::OutOfMemory, 0),
        expected: TokenSet::of(&[]),
        is_in_state: false,
    };

    fn new(tokens: &[Token], mismatch: Mismatch) -> Self {
        // The text has no place for the end of an indented body, so the token after it is blamed.
        let is_written = |token: &&Token| !token.is(TokenKind::Indent | TokenKind::Dedent);
        let found = *tokens[mismatch.at..].iter().find(is_written).unwrap_or(&tokens[tokens.len() - 1]);
        Self { found, expected: mismatch.expected, is_in_state: false }
    }

    pub fn is_limit(self) -> bool {
        self.found.is(TokenKind::TooDeep | TokenKind::OutOfMemory) || self.expected.has(TokenKind::TooDeep)
    }
}

impl Failure {
    pub fn is_out_of_memory(&self) -> bool {
        matches!(self, Self::Syntax(stop) if stop.found.kind == TokenKind::OutOfMemory)
    }

    fn is_limit(&self) -> bool {
        match self {
            Self::Syntax(stop) => stop.is_limit(),
            Self::Checks(errors) => errors[0].is_limit(),
        }
    }
}
