//! The ways to read a text, each from its tokens to a checked tree, and which of them counts.

use bumpalo::Bump;
use mentre_outcome::{Language, Offset};

use crate::grammar::{Binding, Grammar, Mismatch, Tree};
use crate::tokens::lexer::{Lexed, lex};
use crate::tokens::spellings::Vocabulary;
use crate::tokens::structure::{self, Ending};
use crate::tokens::{Tag, Tags, Token, outline, words};
use crate::{Diagnostic, ParseOptions, checks};

/// The arena keeps the trees of failed readings. Past this much, a reading is first tried in one that is dropped.
const MOST_WASTED_BYTES: usize = 64 << 20;

/// The first reading that fits, or else the one that came furthest.
pub(crate) fn search<'t, 'a>(
    arena: &'a Bump,
    text: &'t str,
    options: ParseOptions,
) -> Result<(Scan<'t>, Ending, Fit<'a>), Furthest> {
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
        for ending in scan.endings(&scan.lexed.tokens) {
            let is_thrifty = arena.allocated_bytes() - size_at_first > MOST_WASTED_BYTES;
            let rehearsal = if is_thrifty { scan.read(&Bump::new(), ending).map(drop) } else { Ok(()) };
            let failure = match rehearsal.and_then(|()| scan.read(arena, ending)) {
                Ok(fit) => return Ok((scan, ending, fit)),
                Err(failure) => failure,
            };
            let progress = scan.progress(&failure);
            // Too deep in one reading is too deep in all, unless another takes the brackets for a comment.
            if failure.is_limit() && scan.lexed.comment_lookalikes.is_empty() {
                return Err(Furthest { vocabulary, ending, failure, progress });
            }
            if furthest.as_ref().is_none_or(|best| progress > best.progress) {
                furthest = Some(Furthest { vocabulary, ending, failure, progress });
            }
        }
    }
    Err(furthest.expect("a reading was tried"))
}

pub(crate) struct Furthest {
    pub vocabulary: Vocabulary,
    pub ending: Ending,
    pub failure: Failure,
    progress: Progress,
}

/// Greater for the reading whose errors are more worth telling.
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
    unclosed: Ending,
}

/// A reading that parses and passes the checks.
pub(crate) struct Fit<'a> {
    pub tree: Tree<'a>,
    pub state: Vec<Binding>,
    pub structure: structure::Structure,
}

pub(crate) enum Failure {
    Syntax(Stop),
    /// At least one, in the order of the text.
    Checks(Vec<Diagnostic>),
}

/// Where a reading stopped.
#[derive(Clone, Copy)]
pub(crate) struct Stop {
    pub found: Token,
    pub expected: Tags,
    pub is_in_state: bool,
}

impl<'t> Scan<'t> {
    pub fn new(
        text: &'t str,
        ParseOptions { language, layout }: ParseOptions,
        vocabulary: Vocabulary,
    ) -> Self {
        let mut lexed = lex(text, language, vocabulary);
        if vocabulary != Vocabulary::Strict {
            words::free_names(&mut lexed.tokens, text, language);
        }
        let state = outline::strip(&mut lexed.tokens, language);
        let unclosed = if layout && language != Language::Lw { Ending::Indented } else { Ending::Open };
        Self { text, language, vocabulary, lexed, state, unclosed }
    }

    /// The endings to try on `tokens`, in order. The closed ones need a closing word to spare.
    pub fn endings(&self, tokens: &[Token]) -> impl Iterator<Item = Ending> + use<> {
        let count = |tags| tokens.iter().filter(|token| token.is(tags)).count();
        let has_closers = self.vocabulary != Vocabulary::Strict
            && count(Tag::LoopEnd | Tag::IfEnd | Tag::End) > count(Tag::Begin.into());
        [self.unclosed].into_iter().chain(Ending::CLOSED.into_iter().filter(move |_| has_closers))
    }

    pub fn read<'a>(&self, arena: &'a Bump, ending: Ending) -> Result<Fit<'a>, Failure> {
        let (tree, structure) = self.parse(arena, &self.lexed.tokens, ending).map_err(Failure::Syntax)?;
        let state = match &self.state {
            Some(tokens) => self.grammar(arena, tokens, ending).state().map_err(|mismatch| {
                Failure::Syntax(Stop { is_in_state: true, ..Stop::new(tokens, mismatch) })
            })?,
            None => Vec::new(),
        };
        let errors = checks::before_the_run(&tree.program, &state);
        if errors.is_empty() { Ok(Fit { tree, state, structure }) } else { Err(Failure::Checks(errors)) }
    }

    /// `tokens` are this scan's, or a repaired copy.
    pub fn parse<'a>(
        &self,
        arena: &'a Bump,
        tokens: &[Token],
        ending: Ending,
    ) -> Result<(Tree<'a>, structure::Structure), Stop> {
        let structure = structure::mark(tokens, self.text, self.language, ending);
        let tree = self.grammar(arena, &structure.tokens, ending).program();
        Ok((tree.map_err(|mismatch| Stop::new(&structure.tokens, mismatch))?, structure))
    }

    fn progress(&self, failure: &Failure) -> Progress {
        let is_lenient = self.vocabulary != Vocabulary::Strict;
        let reached = match failure {
            Failure::Checks(errors) => errors[0].span.map_or(0, |span| span.start),
            Failure::Syntax(stop) if is_lenient => {
                stop.found.span.end + Offset::from(stop.found.tag == Tag::EndOfProgram)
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

    fn grammar<'g, 'a>(&'g self, arena: &'a Bump, tokens: &'g [Token], ending: Ending) -> Grammar<'g, 'a> {
        Grammar::new(arena, self.text, tokens, self.language, self.vocabulary != Vocabulary::Strict, ending)
    }
}

impl Stop {
    fn new(tokens: &[Token], mismatch: Mismatch) -> Self {
        // The text has no place for the end of an indented body, so the token after it is blamed.
        let is_written = |token: &&Token| !token.is(Tag::Indent | Tag::Dedent);
        let found = *tokens[mismatch.at..].iter().find(is_written).unwrap_or(&tokens[tokens.len() - 1]);
        Self { found, expected: mismatch.expected, is_in_state: false }
    }

    pub fn is_limit(self) -> bool {
        self.found.tag == Tag::TooDeep || self.expected.has(Tag::TooDeep)
    }
}

impl Failure {
    fn is_limit(&self) -> bool {
        match self {
            Self::Syntax(stop) => stop.is_limit(),
            Self::Checks(errors) => errors[0].is_limit(),
        }
    }
}
