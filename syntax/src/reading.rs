//! The ways to read a text, each from its tokens to a checked tree, and which of them counts.

use std::collections::HashSet;

use bumpalo::Bump;
use mentre_outcome::{Language, Offset};

use crate::grammar::{Grammar, Mismatch, StateEntry, Tree};
use crate::tokens::lexer::{Lexed, lex};
use crate::tokens::spellings::{Vocabulary, contextual_keyword};
use crate::tokens::structure::{self, BodyEnd, ClosedRoutines, Closing};
use crate::tokens::{Token, TokenKind, TokenSet, context, outline, soft_keywords};
use crate::tree::{Definition, Kind, Name};
use crate::{Diagnostic, ParseOptions, checks, memory};

/// The arena keeps the trees of failed readings. Once they take this much, each further reading is first tried in
/// an arena of its own.
const MOST_WASTED_BYTES: usize = 64 << 20;

/// Gives the first reading that is accepted, or else the one that came furthest.
pub(crate) fn search<'t, 'a>(
    arena: &'a Bump,
    text: &'t str,
    options: ParseOptions,
) -> Result<(Scan<'t>, Closing, Accepted<'a>), Furthest> {
    let (mut furthest, size_at_first): (Option<Furthest>, _) = (None, arena.allocated_bytes());
    // This reading counts only if no extended one is accepted.
    let mut reserve = None;
    for vocabulary in Vocabulary::ALL {
        if reserve.is_some() && !vocabulary.is_extended() {
            continue;
        }
        let Some(scan) = Scan::if_distinct(text, options, vocabulary) else { continue };
        for closing in scan.closings(&scan.lexed.tokens) {
            let is_thrifty = arena.allocated_bytes() - size_at_first > MOST_WASTED_BYTES;
            let rehearsal = if is_thrifty { scan.read(&Bump::new(), closing).map(drop) } else { Ok(()) };
            let failure = match rehearsal.and_then(|()| scan.read(arena, closing)) {
                Ok(accepted) if !vocabulary.is_extended() && calls_a_keyword(&scan, &accepted) => {
                    reserve = Some((scan, closing, accepted));
                    break;
                }
                Ok(accepted) => return Ok((scan, closing, accepted)),
                Err(failure) => failure,
            };
            let progress = scan.progress(&failure);
            // A text that exceeds a limit in one reading does so in all, unless another takes a part for a comment.
            if failure.is_limit() && scan.lexed.comment_lookalikes.is_empty() || failure.is_out_of_memory() {
                return reserve.ok_or(Furthest { vocabulary, closing, failure, progress });
            }
            if scan.may_explain(&failure) && furthest.as_ref().is_none_or(|best| progress > best.progress) {
                furthest = Some(Furthest { vocabulary, closing, failure, progress });
            }
        }
    }
    reserve.ok_or_else(|| furthest.expect("an extended reading was tried"))
}

/// Whether a reading takes `return(x)`, `assume(…)`, `pre(…)`, `post(…)` or `program p(x)` for a call of a procedure
/// that is declared nowhere, which could only get stuck.
fn calls_a_keyword(scan: &Scan, accepted: &Accepted) -> bool {
    let program = &accepted.tree.program;
    let is_keyword =
        |name: &str| matches!(contextual_keyword(name), Some(TokenKind::Return | TokenKind::Assert));
    if scan.language != Language::While
        || scan.vocabulary == Vocabulary::Strict
        || scan.after_program.is_none() && !program.symbols.iter().any(|name| is_keyword(name))
    {
        return false;
    }
    let is_suspect = |name: Name| is_keyword(name.text) || scan.after_program == Some(name.at);
    let (mut called, mut declared) = (HashSet::new(), HashSet::new());
    program.body.contains(|term| {
        match term.kind {
            Kind::Call(call) if call.callee.at == term.span.start && is_suspect(call.callee) => {
                called.insert(call.callee.symbol);
            }
            Kind::Block { declarations, .. } => {
                let procedures =
                    declarations.iter().filter(|it| matches!(it.definition, Definition::Procedure(_)));
                declared.extend(procedures.map(|procedure| procedure.name.symbol));
            }
            _ => {}
        }
        false
    });
    !called.is_subset(&declared)
}

pub(crate) struct Furthest {
    pub vocabulary: Vocabulary,
    pub closing: Closing,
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
    pub options: ParseOptions,
    pub outline: outline::Outline,
    declares_bool: bool,
    /// The place of the token after a leading `program`.
    after_program: Option<Offset>,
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
    pub fn new(text: &'t str, options: ParseOptions, vocabulary: Vocabulary) -> Self {
        let language = options.language;
        let is_extended_while = vocabulary.is_extended() && language == Language::While;
        let mut lexed = lex(text, language, vocabulary);
        // The next passes may copy the tokens.
        let copies = if is_extended_while { 6 } else { 2 };
        if !memory::is_available(copies * size_of_val(&*lexed.tokens)) {
            lexed.tokens = vec![ParseStop::OUT_OF_MEMORY.found, Token::implied(TokenKind::EndOfProgram, 0)];
        }
        let declares_bool = is_extended_while && context::settle(&mut lexed.tokens, text);
        if vocabulary != Vocabulary::Strict {
            soft_keywords::free_names(&mut lexed.tokens, text, language, vocabulary);
        }
        let after_program = (lexed.tokens[0].kind == TokenKind::Program).then(|| lexed.tokens[1].span.start);
        let outline = outline::strip(&mut lexed.tokens, text, language, vocabulary);
        Self { text, language, vocabulary, lexed, options, outline, declares_bool, after_program }
    }

    /// Gives `None` if an earlier vocabulary has the same tokens.
    fn if_distinct(text: &'t str, options: ParseOptions, vocabulary: Vocabulary) -> Option<Self> {
        let (needs_hash, needs_comment) =
            (vocabulary.hash_is_not_equal(), vocabulary.has_doubtful_comments());
        let may_have_comment = || options.language == Language::While && text.contains(['%', '{', '*']);
        if needs_hash && !text.contains('#') || needs_comment && !may_have_comment() {
            return None;
        }
        let scan = Self::new(text, options, vocabulary);
        let lacks_hash = needs_hash && !scan.lexed.tokens.iter().any(|token| token.text(text) == "#");
        let lacks_comment = needs_comment && scan.lexed.doubtful_comments.is_empty();
        (!lacks_hash && !lacks_comment).then_some(scan)
    }

    pub fn is_extended_while(&self) -> bool {
        self.vocabulary.is_extended() && self.language == Language::While
    }

    /// An extended reading takes all that a lenient one does, and the earlier checks of `while` refuse too much.
    fn may_explain(&self, failure: &Failure) -> bool {
        let is_outdated = self.language == Language::While && matches!(failure, Failure::Checks(_));
        self.vocabulary.is_extended() || self.vocabulary == Vocabulary::Strict && !is_outdated
    }

    /// Lists the ways in which bodies may end, in the order to try them. Those by closing words need such a word
    /// that no `begin` accounts for.
    pub fn closings(&self, tokens: &[Token]) -> impl Iterator<Item = Closing> + use<> {
        let count = |kinds| tokens.iter().filter(|token| token.is(kinds)).count();
        let has_closers = self.vocabulary != Vocabulary::Strict
            && count(TokenKind::LoopEnd | TokenKind::IfEnd | TokenKind::End)
                > count(TokenKind::Begin | TokenKind::Let);
        let has_layout = self.options.layout && self.language != Language::Lw;
        let unclosed = if has_layout { BodyEnd::Indented } else { BodyEnd::Open };
        let ways = if self.is_extended_while() {
            ClosedRoutines::to_try(tokens, self.text)
        } else {
            vec![ClosedRoutines::None]
        };
        ways.into_iter().flat_map(move |routines| {
            let bodies =
                [unclosed].into_iter().chain(BodyEnd::CLOSED.into_iter().filter(move |_| has_closers));
            bodies.map(move |bodies| Closing { bodies, routines })
        })
    }

    pub fn read<'a>(&self, arena: &'a Bump, closing: Closing) -> Result<Accepted<'a>, Failure> {
        let (tree, structure) = self.parse(arena, &self.lexed.tokens, closing).map_err(Failure::Syntax)?;
        let state = match &self.outline.state {
            Some(tokens) if !memory::is_available(memory::needed_to_read(tokens)) => {
                return Err(Failure::Syntax(ParseStop::OUT_OF_MEMORY));
            }
            Some(tokens) => self.grammar(arena, tokens, closing).state().map_err(|mismatch| {
                Failure::Syntax(ParseStop { is_in_state: true, ..ParseStop::new(tokens, mismatch) })
            })?,
            None => Vec::new(),
        };
        let rules = checks::Rules {
            is_extended: self.is_extended_while(),
            conditions: self.options.dialect.conditions,
            has_only_integers: self.options.starts_with_integers
                && !self.declares_bool
                && !self.outline.parameters.iter().any(|&(_, is_bool)| is_bool),
        };
        let errors = checks::before_the_run(&tree, &state, rules);
        if errors.is_empty() { Ok(Accepted { tree, state, structure }) } else { Err(Failure::Checks(errors)) }
    }

    /// Builds the tree of `tokens`, which are this scan's own or a repaired copy of them.
    pub fn parse<'a>(
        &self,
        arena: &'a Bump,
        tokens: &[Token],
        closing: Closing,
    ) -> Result<(Tree<'a>, structure::Structure), ParseStop> {
        if !memory::is_available(memory::needed_to_read(tokens)) {
            return Err(ParseStop::OUT_OF_MEMORY);
        }
        let structure = structure::mark(tokens, self, closing);
        let tree = self.grammar(arena, &structure.tokens, closing).program();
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

    fn grammar<'g, 'a>(&'g self, arena: &'a Bump, tokens: &'g [Token], closing: Closing) -> Grammar<'g, 'a> {
        Grammar::new(arena, self, tokens, closing)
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
