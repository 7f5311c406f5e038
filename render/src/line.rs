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
    /// A letter with this index, which needs no explaining.
    Indexed(usize),
    /// A letter with this exponent.
    Power(u64),
    Rule,
    /// A string of the program, or a line of its output.
    Verbatim,
    /// A word of a sentence.
    Prose,
    /// Words of the program that a sentence quotes.
    Quotation,
    /// A gap to be filled in, of as many columns as it has underscores.
    Blank,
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

/// Stands for the name of a rule that a sheet hides.
pub(crate) const BLANK_RULE: &str = "________";

/// The words of a [`Line::formula`] that are no names.
const KEYWORDS: &str = "abort assert begin bool break call const continue do else end false ff for fun goto halt if int is \
    jump nothing or output par print proc read repeat result return skip stuck then true tt until var while";

impl Token {
    pub const SPACE: Self =
        Self { kind: TokenKind::Space, text: Cow::Borrowed(" "), highlight: Highlight::None };

    pub fn new(kind: TokenKind, text: impl Into<Cow<'static, str>>) -> Self {
        Self { kind, text: text.into(), highlight: Highlight::None }
    }

    pub fn name(name: &str) -> Self {
        Self::new(TokenKind::Name, name.to_owned())
    }

    /// Takes eᵥ apart into e and V, for a format that has subscripts of its own.
    pub fn letters_and_subscript(&self) -> (&str, &'static str) {
        let split = |(small, capital)| Some((self.text.strip_suffix(small)?, capital));
        [('ᵥ', "V"), ('ₚ', "P")].into_iter().find_map(split).unwrap_or((&self.text, ""))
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

    /// Reads the notation of a schema, in which a subscript or a prime is a sign of its own.
    pub fn formula(mut text: &str) -> Self {
        let mut line = Self::default();
        while let Some(first) = text.chars().next() {
            let run = |is_part: fn(&char) -> bool| text.find(|it| !is_part(&it)).unwrap_or(text.len());
            let (kind, length) = match first {
                ' ' => (TokenKind::Space, 1),
                '`' => (TokenKind::Verbatim, text[1..].find('`').expect("it is closed") + 2),
                '0'..='9' => (TokenKind::Number, run(char::is_ascii_digit)),
                'a'..='z' | 'A'..='Z' => (TokenKind::Name, run(char::is_ascii_alphabetic)),
                _ if [":=", "==", "&&", "||"].iter().any(|sign| text.starts_with(sign)) => {
                    (TokenKind::Sign, 2)
                }
                _ => (TokenKind::Sign, first.len_utf8()),
            };
            let token;
            (token, text) = text.split_at(length);
            let kind = if KEYWORDS.split(' ').any(|word| word == token) { TokenKind::Keyword } else { kind };
            line.0.push(Token::new(kind, token.trim_matches('`').to_owned()));
        }
        line
    }

    /// One item stands alone, and more get parentheses.
    pub fn tuple(items: Vec<Line>) -> Self {
        Self::of(if items.len() == 1 { "_" } else { "(_)" }, [Self::joined(items, ", ")])
    }

    pub fn blank(columns: usize) -> Self {
        Token::new(TokenKind::Blank, "_".repeat(columns)).into()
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
        let kind = |name| if name == BLANK_RULE { TokenKind::Blank } else { TokenKind::Rule };
        Self::joined(names.into_iter().map(|name| Token::new(kind(name), name).into()), " ")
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

/// Whether the space at `index` is inside `x ↦ 3`, `X ← 3` or `(X, 3)`, where a line should not break.
pub(crate) fn is_inside_entry(tokens: &[Token], index: usize) -> bool {
    let is = |token: &Token, sign: &str| token.kind == TokenKind::Sign && token.text == sign;
    let is_arrow = |token: &Token| is(token, "↦") || is(token, "←");
    match (&tokens[..index], &tokens[index + 1..]) {
        ([.., open, name, comma], [number, close, ..])
            if is(open, "(") && is(comma, ",") && is(close, ")") =>
        {
            name.kind == TokenKind::Name && number.kind == TokenKind::Number
        }
        (before, after) => before.last().is_some_and(is_arrow) || after.first().is_some_and(is_arrow),
    }
}

/// "1 step", "2 steps".
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
