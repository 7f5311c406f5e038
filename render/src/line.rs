//! Text that knows what its parts are, and not yet which format it will be in.

use std::borrow::Cow;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Line(pub Vec<Token>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub text: Cow<'static, str>,
    pub highlight: Highlight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    Keyword,
    /// The text is the Unicode form of the sign.
    Sign,
    Name,
    Number,
    /// A letter with this index, which a legend explains.
    Abbreviation(usize),
    /// A letter with this exponent.
    Power(u64),
    Rule,
    /// A string of the program, or a line of its output.
    Verbatim,
    /// A word of a sentence.
    Prose,
    /// Words of the program that a sentence quotes.
    Quotation,
    Space,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Highlight {
    #[default]
    None,
    /// Where the next step happens.
    Redex,
    /// The last step has changed this.
    Changed,
}

/// Stands for a part in a pattern.
const HOLE: &str = "_";

impl Token {
    pub const SPACE: Self =
        Self { kind: TokenKind::Space, text: Cow::Borrowed(" "), highlight: Highlight::None };

    pub fn new(kind: TokenKind, text: impl Into<Cow<'static, str>>) -> Self {
        Self { kind, text: text.into(), highlight: Highlight::None }
    }

    pub fn name(name: &str) -> Self {
        Self::new(TokenKind::Name, name.to_owned())
    }
}

/// Splits a pattern such as `while _ do _` into keywords, signs and spaces, with `None` for each hole.
pub(crate) fn tokens_of(mut pattern: &'static str) -> impl Iterator<Item = Option<Token>> {
    std::iter::from_fn(move || {
        let first = pattern.chars().next()?;
        let (kind, length) = match first {
            ' ' => (TokenKind::Space, 1),
            'a'..='z' => (
                TokenKind::Keyword,
                pattern.find(|it: char| !it.is_ascii_lowercase()).unwrap_or(pattern.len()),
            ),
            _ if pattern.starts_with(":=") => (TokenKind::Sign, 2),
            _ => (TokenKind::Sign, first.len_utf8()),
        };
        let text;
        (text, pattern) = pattern.split_at(length);
        Some((text != HOLE).then(|| Token::new(kind, text)))
    })
}

impl Line {
    /// Fills the holes of a pattern in turn.
    pub fn of<const N: usize>(pattern: &'static str, parts: [Line; N]) -> Self {
        let (mut line, mut parts) = (Self::default(), parts.into_iter());
        for token in tokens_of(pattern) {
            match token {
                Some(token) => line.0.push(token),
                None => line.0.extend(parts.next().expect("each hole has a part").0),
            }
        }
        line
    }

    pub fn joined(parts: impl IntoIterator<Item = Line>, separator: &'static str) -> Self {
        let mut line = Self::default();
        for (index, part) in parts.into_iter().enumerate() {
            line.0.extend(tokens_of(separator).flatten().filter(|_| index > 0));
            line.0.extend(part.0);
        }
        line
    }

    /// What stands between backticks is a quotation.
    pub fn prose(text: &str) -> Self {
        let mut line = Self::default();
        for (index, part) in text.split('`').enumerate() {
            if index % 2 == 1 {
                line.0.push(Token::new(TokenKind::Quotation, part.to_owned()));
            } else {
                let word = |word: &str| {
                    Self(Vec::from_iter(
                        (!word.is_empty()).then(|| Token::new(TokenKind::Prose, word.to_owned())),
                    ))
                };
                line.0.extend(Self::joined(part.split(' ').map(word), " ").0);
            }
        }
        line
    }

    /// Prose with a formula for each `{}`.
    pub fn sentence<const N: usize>(text: &str, formulas: [Line; N]) -> Self {
        let formulas = formulas.into_iter().chain([Self::default()]);
        Self(
            text.splitn(N + 1, "{}")
                .zip(formulas)
                .flat_map(|(words, formula)| [Self::prose(words).0, formula.0])
                .flatten()
                .collect(),
        )
    }

    /// Lines that the program has printed.
    pub fn output(lines: &[String]) -> Self {
        Self::joined(lines.iter().map(|line| Self::printed(line)), ", ")
    }

    pub fn printed(line: &str) -> Self {
        Token::new(TokenKind::Verbatim, line.to_owned()).into()
    }

    pub fn rules(names: impl IntoIterator<Item = &'static str>) -> Self {
        Self::joined(names.into_iter().map(|name| Token::new(TokenKind::Rule, name).into()), " ")
    }

    pub fn highlighted(mut self, highlight: Highlight) -> Self {
        self.0.iter_mut().for_each(|token| token.highlight = highlight);
        self
    }

    pub fn changed_if(self, is_changed: bool) -> Self {
        if is_changed { self.highlighted(Highlight::Changed) } else { self }
    }

    pub fn then(mut self, rest: Line) -> Self {
        self.0.extend(rest.0);
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The longest stretches of tokens with one highlight.
    pub fn stretches(&self) -> impl Iterator<Item = &[Token]> {
        self.0.chunk_by(|left, right| left.highlight == right.highlight)
    }
}

impl From<Token> for Line {
    fn from(token: Token) -> Self {
        Self(vec![token])
    }
}

/// "1 step", "2 steps".
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
