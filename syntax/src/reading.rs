//! One way to read a text, from its tokens to a checked tree.

use bumpalo::Bump;
use mentre_outcome::{Language, Offset};

use crate::grammar::{Binding, Grammar, Mismatch, Tree};
use crate::tokens::lexer::{Lexed, lex};
use crate::tokens::spellings::Vocabulary;
use crate::tokens::structure::{self, Ending};
use crate::tokens::{Tag, Tags, Token, outline, words};
use crate::{Diagnostic, checks};

/// A text in the tokens of one vocabulary.
pub(crate) struct Scan<'t> {
    pub text: &'t str,
    pub language: Language,
    pub vocabulary: Vocabulary,
    pub lexed: Lexed,
    state: Option<Vec<Token>>,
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
    pub fn new(text: &'t str, language: Language, vocabulary: Vocabulary) -> Self {
        let mut lexed = lex(text, language, vocabulary);
        if vocabulary != Vocabulary::Strict {
            words::free_names(&mut lexed.tokens, text, language);
        }
        let state = outline::strip(&mut lexed.tokens, language);
        Self { text, language, vocabulary, lexed, state }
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
    /// Greater for the reading that came further.
    pub fn progress(&self) -> (bool, Offset) {
        match self {
            Self::Syntax(stop) => (false, stop.found.span.start),
            Self::Checks(errors) => (true, errors[0].span.map_or(0, |span| span.start)),
        }
    }
}
