//! Lines as LaTeX. It is all ASCII, and needs no font beyond those that every installation has.

use unicode_normalization::UnicodeNormalization;

use crate::alphabet::SIGNS;
use crate::line::{Highlight, Line, Token, TokenKind, is_inside_entry};

/// Characters after which a line may break at the latest, inside a token too.
const RUN: usize = 12;

const BREAK_FREELY: &str = r"\allowbreak ";
const BREAK_ANYWHERE: &str = r"\penalty9 ";
const LAST_RESORT: &str = r"\penalty9999 ";

/// Escapes for text mode. TeX may break it anywhere that it needs to.
pub(super) fn paragraph(line: &Line) -> String {
    paragraph_within(line, usize::MAX)
}

/// This is for a line that wraps in so many columns. The widest letters take about two each.
pub(super) fn paragraph_within(line: &Line, columns: usize) -> String {
    let is_words =
        |token: &Token| matches!(token.kind, TokenKind::Prose | TokenKind::Quotation | TokenKind::Rule);
    let mut out = Markup::new(RUN.min(columns / 3).max(2));
    let mut rest = &line.0[..];
    while let Some(first) = rest.first() {
        if is_words(first) || first.kind == TokenKind::Space {
            out.words(first);
            rest = &rest[1..];
            continue;
        }
        let end = rest.iter().position(is_words).unwrap_or(rest.len());
        let length =
            rest[..end].iter().rposition(|token| token.kind != TokenKind::Space).map_or(end, |last| last + 1);
        out.push("$");
        out.math(&rest[..length], true);
        out.push("$");
        rest = &rest[length..];
    }
    out.text
}

/// Escapes for math mode, in one piece.
pub(super) fn formula(line: &Line) -> String {
    let mut out = Markup::new(RUN);
    out.math(&line.0, false);
    out.text
}

/// Counts the characters that are shown by their number, and so are far wider than in a terminal.
pub(super) fn numbered_letters(token: &Token) -> usize {
    let text = if token.kind == TokenKind::Sign { "" } else { &token.text };
    text.chars().filter(|&it| !it.is_ascii() && in_text(it, false).contains("U+")).count()
}

struct Markup {
    /// This is [`RUN`], or less in a narrow column.
    run: usize,
    text: String,
    /// Where the last line of `text` starts.
    line_start: usize,
    is_coloured: bool,
}

impl Markup {
    fn new(run: usize) -> Self {
        Self { run, text: String::new(), line_start: 0, is_coloured: false }
    }

    /// Keeps lines short, since TeX reads each into a buffer of fixed size.
    fn push(&mut self, piece: &str) {
        if self.text.len() - self.line_start > 400 && !piece.starts_with(' ') {
            self.text.push_str("%\n");
            self.line_start = self.text.len();
        }
        self.text.push_str(piece);
    }

    fn words(&mut self, token: &Token) {
        let font = match token.kind {
            TokenKind::Quotation => r"\texttt",
            TokenKind::Rule => r"\mentrerule",
            _ => "",
        };
        let longest = if token.kind == TokenKind::Quotation { self.run } else { 2 * self.run };
        self.in_runs(&token.text, longest, true, |run| match font {
            "" => run.iter().map(|&character| in_text(character, false)).collect(),
            _ => format!(
                "{font}{{{}}}",
                run.iter().map(|&it| in_text(it, token.kind == TokenKind::Quotation)).collect::<String>()
            ),
        });
    }

    fn math(&mut self, tokens: &[Token], may_break: bool) {
        let mut unbroken = 0;
        for (index, token) in tokens.iter().enumerate() {
            self.colour(token.highlight != Highlight::None);
            let (before, after) = (index.checked_sub(1).map(|index| &tokens[index]), tokens.get(index + 1));
            if token.kind != TokenKind::Space {
                // A break at a space is better, so one elsewhere is offered only after a long stretch.
                if may_break
                    && unbroken >= 2 * self.run
                    && token.kind == TokenKind::Sign
                    && matches!(&*token.text, "[" | "(" | "{" | "⟦")
                {
                    self.allow_break(BREAK_ANYWHERE);
                    unbroken = 0;
                } else if may_break && unbroken >= 3 * self.run && !is_script(token) {
                    self.allow_break(LAST_RESORT);
                    unbroken = 2 * self.run;
                }
                unbroken += token.text.chars().count();
                self.symbol(token, may_break);
                continue;
            }
            let is_before_infix = after.is_some_and(is_infix);
            self.push(if before.is_some_and(spaces_itself) || is_before_infix { " " } else { r"\ " });
            if may_break && !is_before_infix && !is_inside_entry(tokens, index) {
                let ends_item =
                    before.is_some_and(|it| it.kind == TokenKind::Sign && matches!(&*it.text, "," | ";"));
                self.allow_break(if ends_item { BREAK_FREELY } else { BREAK_ANYWHERE });
                unbroken = 0;
            }
        }
        self.colour(false);
    }

    fn colour(&mut self, is_coloured: bool) {
        if std::mem::replace(&mut self.is_coloured, is_coloured) != is_coloured {
            self.push(if is_coloured { r"\begingroup\mentrechanged " } else { r"\endgroup " });
        }
    }

    /// No colour lasts across a break, since the two lines may be on different slides.
    fn allow_break(&mut self, penalty: &str) {
        let is_coloured = self.is_coloured;
        self.colour(false);
        self.push(penalty);
        self.colour(is_coloured);
    }

    fn symbol(&mut self, token: &Token, may_break: bool) {
        let text = &*token.text;
        match token.kind {
            TokenKind::Keyword => self.push(&format!(r"\mathbf{{{text}}}")),
            TokenKind::Sign => self.push(&sign(text)),
            TokenKind::Abbreviation(index) | TokenKind::Indexed(index) => {
                let (letters, subscript) = token.letters_and_subscript();
                self.push(&format!("{}_{{{subscript}{index}}}", name(&Vec::from_iter(letters.chars()))))
            }
            TokenKind::Blank => self.push(&format!(r"\mbox{{\mentreblank{{{}}}}}", text.len() * 4 / 9)),
            TokenKind::Power(exponent) => self.push(&format!("{text}^{{{exponent}}}")),
            TokenKind::Name => self.in_runs(text, self.run, may_break, name),
            TokenKind::Number => {
                self.in_runs(text, self.run, may_break, |run| String::from_iter(run).replace('-', "{-}"))
            }
            _ => self.in_runs(text, self.run, may_break, |run| {
                format!(
                    r"\texttt{{{}}}",
                    run.iter().map(|&character| in_text(character, true)).collect::<String>()
                )
            }),
        }
    }

    fn in_runs(&mut self, text: &str, longest: usize, may_break: bool, spell: impl Fn(&[char]) -> String) {
        let characters: Vec<char> = text.chars().collect();
        // A character outside ASCII may take several columns.
        let length = if text.is_ascii() { longest } else { longest.div_ceil(4) };
        for (index, run) in characters.chunks(length).enumerate() {
            if index > 0 && may_break {
                self.allow_break(BREAK_FREELY);
            }
            self.push(&spell(run));
        }
    }
}

/// TeX puts space around these by itself.
fn is_infix(token: &Token) -> bool {
    const INFIX: &str = ":= = == != < <= > >= + - * / % ^ && || → ⇒ ⇓ ↦ ← ∧ ∨ ≤ ≥ ≠ ∈ ∘ ▷ ⊢";
    token.kind == TokenKind::Sign && INFIX.split(' ').any(|sign| sign == token.text)
}

fn is_script(token: &Token) -> bool {
    token.kind == TokenKind::Sign && sign(&token.text).starts_with(['_', '\''])
}

fn spaces_itself(token: &Token) -> bool {
    is_infix(token) || token.kind == TokenKind::Sign && matches!(&*token.text, "," | "ᴅ")
}

fn sign(text: &str) -> String {
    let known = match text {
        "{" => r"\{",
        "}" => r"\}",
        "!" => "{!}",
        "?" => "{?}",
        ":" => "{:}",
        ";" => "{;}",
        "&" => r"\&",
        "!=" => r"\mathrel{{!}{=}}",
        "/" => r"\mathbin{/}",
        "%" => r"\mathbin{\%}",
        "^" => r"\mathbin{\text{\textasciicircum}}",
        "&&" => r"\mathbin{\&\&}",
        "||" => r"\mathbin{||}",
        _ => SIGNS.iter().find(|sign| text.starts_with(sign.0)).map_or(text, |sign| sign.2),
    };
    known.to_owned()
}

fn name(characters: &[char]) -> String {
    match characters {
        [letter] if letter.is_ascii_alphabetic() => letter.to_string(),
        &[letter] if let Some(command) = greek(letter) => format!("{command} "),
        _ => format!(r"\textit{{{}}}", characters.iter().map(|&it| in_text(it, false)).collect::<String>()),
    }
}

/// One character for text mode. What TeX's fonts lack is shown by its number.
fn in_text(character: char, is_typewriter: bool) -> String {
    match character {
        ' ' if is_typewriter => r"\ ".into(),
        ' ' | 'a'..='z' | 'A'..='Z' | '0'..='9' | '.' | ',' | ':' | ';' | '(' | ')' | '/' | '+' | '=' => {
            character.into()
        }
        // Braces keep these from forming ligatures, and from being taken for an optional argument.
        '!' | '?' | '-' | '\'' | '[' | ']' | '*' => format!("{{{character}}}"),
        '_' if !is_typewriter => r"\_".into(),
        // The typewriter font has all of ASCII in its place, in every encoding.
        '!'..='~' => format!(r"{{\upshape\ttfamily\symbol{{{}}}}}", character as u32),
        _ => greek(character)
            .or_else(|| {
                SIGNS
                    .iter()
                    .find(|sign| sign.0 == character && character != 'ᴅ')
                    .map(|sign| sign.2.to_owned())
            })
            .map(|command| format!(r"\ensuremath{{{command}}}"))
            .or_else(|| latin(character))
            .unwrap_or_else(|| format!(r"{{\upshape\ttfamily\scriptsize U+{:04X}}}", character as u32)),
    }
}

fn greek(letter: char) -> Option<String> {
    const LETTERS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi \
        ρrho σsigma ςvarsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma \
        ΥUpsilon ΦPhi ΨPsi ΩOmega";
    let command = LETTERS.split(' ').find_map(|entry| entry.strip_prefix(letter))?;
    Some(format!(r"\{command}"))
}

fn latin(letter: char) -> Option<String> {
    const LETTERS: &str = "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi";
    const ACCENTS: &str = "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \u{308}\" \u{30a}r \u{30b}H \u{30c}v \u{327}c";
    let find = |table: &'static str, key: char| table.split(' ').find_map(|entry| entry.strip_prefix(key));
    match Vec::from_iter(letter.to_string().nfd())[..] {
        [base, accent] if base.is_ascii_alphabetic() => {
            let base = if base == 'i' { r"\i".to_owned() } else { base.to_string() };
            Some(format!(r"\{}{{{base}}}", find(ACCENTS, accent)?))
        }
        _ => Some(format!(r"{{\{}}}", find(LETTERS, letter)?)),
    }
}
