//! Every sign, keyword and comment, with the languages that have it. A new spelling is a new entry here.

use mentre_outcome::Language;

use super::TokenKind::{self, *};

/// Which spellings count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Vocabulary {
    /// Only the spellings of the language's own grammar count.
    Strict,
    Lenient,
    /// The lenient spellings count, and a `#` after an operand is `!=`.
    HashIsNotEqual,
}

/// A set of languages.
#[derive(Clone, Copy)]
struct In(u8);

const WHILE: u8 = 1 << Language::While as u8;
const NAT: u8 = 1 << Language::Nat as u8;
const L1: u8 = 1 << Language::L1 as u8;
const LW: u8 = 1 << Language::Lw as u8;
const SMALL: u8 = 1 << Language::Small as u8;
const ALL: u8 = WHILE | NAT | L1 | LW | SMALL;

/// A row has a token kind, the languages that have it, its strict spellings and its lenient ones.
struct Row(TokenKind, In, &'static [&'static str], &'static [&'static str]);

const SIGNS: &[Row] = &[
    Row(Assign, In(ALL), &[":="], &["::=", "≔", "←"]),
    Row(AddAssign, In(WHILE), &[], &["+="]),
    Row(SubtractAssign, In(WHILE), &[], &["-=", "−="]),
    Row(MultiplyAssign, In(WHILE), &[], &["*="]),
    Row(Increment, In(WHILE), &[], &["++"]),
    Row(Equal, In(ALL), &["="], &[]),
    Row(EqualEqual, In(ALL), &["=="], &[]),
    Row(NotEqual, In(ALL), &["!="], &["≠", "<>", "/="]),
    Row(Less, In(ALL), &["<"], &[]),
    Row(LessOrEqual, In(ALL), &["<="], &["≤", "⩽", "=<"]),
    Row(Greater, In(ALL), &[">"], &[]),
    Row(GreaterOrEqual, In(ALL), &[">="], &["≥", "⩾"]),
    Row(Plus, In(ALL), &["+"], &[]),
    Row(Minus, In(ALL), &["-"], &["−", "–"]),
    Row(Star, In(ALL), &["*"], &["×", "⋅", "·", "∗", "⋆"]),
    Row(Slash, In(ALL), &["/"], &["÷"]),
    Row(Percent, In(ALL), &["%"], &[]),
    Row(And, In(NAT), &["∧"], &[]),
    Row(And, In(ALL), &["&&"], &["&", "∧", "/\\"]),
    Row(Or, In(ALL), &["||"], &["|", "∨", "\\/"]),
    Row(Not, In(ALL), &["¬"], &["~"]),
    Row(Bang, In(ALL), &["!"], &[]),
    Row(Question, In(LW), &["?"], &[]),
    Row(Semicolon, In(ALL), &[";"], &[]),
    Row(Comma, In(ALL), &[","], &[]),
    Row(Colon, In(ALL), &[":"], &[]),
    Row(Dot, In(ALL), &[], &["."]),
    Row(MapsTo, In(ALL), &["↦", "->"], &["|->", "→"]),
    Row(EmptySet, In(ALL), &["∅"], &[]),
    Row(OpenParen, In(ALL), &["("], &[]),
    Row(CloseParen, In(ALL), &[")"], &[]),
    Row(OpenBrace, In(ALL), &["{"], &[]),
    Row(CloseBrace, In(ALL), &["}"], &[]),
    Row(OpenSquare, In(ALL), &["["], &[]),
    Row(CloseSquare, In(ALL), &["]"], &[]),
    Row(OpenAngle, In(ALL), &["⟨"], &["\u{2329}", "\u{3008}", "‹"]),
    Row(CloseAngle, In(ALL), &["⟩"], &["\u{232a}", "\u{3009}", "›"]),
];

const KEYWORDS: &[Row] = &[
    Row(If, In(ALL), &["if"], &[]),
    Row(Then, In(ALL & !LW), &["then"], &[]),
    Row(Else, In(ALL), &["else"], &[]),
    Row(While, In(ALL), &["while"], &[]),
    Row(Do, In(ALL & !LW), &["do"], &[]),
    Row(Skip, In(ALL & !LW), &["skip"], &[]),
    Row(True, In(ALL), &["true", "tt"], &[]),
    Row(False, In(ALL), &["false", "ff"], &[]),
    Row(True, In(SMALL), &["True"], &[]),
    Row(False, In(SMALL), &["False"], &[]),
    Row(Not, In(ALL & !L1), &["not"], &[]),
    Row(And, In(ALL & !L1), &["and"], &[]),
    Row(OrWord, In(WHILE | LW | SMALL), &["or"], &[]),
    Row(Slash, In(ALL), &[], &["div"]),
    Row(Percent, In(ALL), &[], &["mod"]),
    Row(Begin, In(WHILE | SMALL), &["begin"], &[]),
    Row(End, In(WHILE | SMALL), &["end"], &[]),
    Row(Begin, In(NAT | L1), &[], &["begin"]),
    Row(End, In(NAT | L1), &[], &["end"]),
    Row(LoopEnd, In(ALL & !LW), &[], &["od", "done", "endwhile", "endfor"]),
    Row(IfEnd, In(ALL & !LW), &[], &["fi", "endif"]),
    Row(Var, In(WHILE | SMALL), &["var"], &[]),
    Row(Proc, In(WHILE), &["proc"], &["procedure"]),
    Row(Is, In(WHILE), &["is"], &[]),
    Row(Call, In(WHILE), &["call"], &[]),
    Row(Abort, In(WHILE), &["abort"], &[]),
    Row(Par, In(WHILE), &["par"], &[]),
    Row(Print, In(WHILE), &["print"], &["write", "output", "writeln"]),
    Row(Read, In(WHILE | SMALL), &["read"], &[]),
    Row(Input, In(WHILE), &[], &["input"]),
    Row(Int, In(WHILE), &[], &["int", "integer"]),
    Row(Program, In(WHILE), &[], &["program"]),
    Row(For, In(WHILE), &[], &["for"]),
    Row(To, In(WHILE), &[], &["to"]),
    Row(Repeat, In(WHILE), &[], &["repeat"]),
    Row(Until, In(WHILE), &[], &["until"]),
    Row(Assert, In(WHILE), &[], &["assert"]),
    Row(Int, In(LW), &["int"], &[]),
    Row(Bool, In(LW), &["bool"], &[]),
    Row(Void, In(LW), &["void"], &[]),
    Row(Return, In(LW), &["result", "return"], &[]),
    Row(Program, In(SMALL), &["program"], &[]),
    Row(Print, In(SMALL), &["output"], &[]),
    Row(Goto, In(SMALL), &["goto"], &[]),
    Row(Const, In(SMALL), &["const"], &[]),
    Row(Proc, In(SMALL), &["proc"], &[]),
    Row(Fun, In(SMALL), &["fun"], &[]),
];

/// Each entry has the opener, the closer, and whether such comments nest. The lexer knows those that end with the
/// line.
pub(super) const BLOCK_COMMENTS: [(&str, &str, bool); 3] =
    [("/*", "*/", false), ("(*", "*)", true), ("{-", "-}", true)];

pub(super) const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];

/// One vocabulary of one language, sorted by first byte so that a look-up tries only a few spellings.
pub(crate) struct Dictionary {
    ignores_case: bool,
    signs: Vec<(&'static str, TokenKind)>,
    keywords: Vec<(&'static str, TokenKind)>,
}

impl Dictionary {
    pub fn of(language: Language, vocabulary: Vocabulary) -> &'static Self {
        static BUILT: [[std::sync::OnceLock<Dictionary>; 2]; 5] =
            [const { [const { std::sync::OnceLock::new() }; 2] }; 5];
        let is_lenient = vocabulary != Vocabulary::Strict;
        let entries = |rows: &[Row]| {
            let mut entries = Vec::new();
            for Row(kind, _, strict, lenient) in rows.iter().filter(|row| row.1.0 >> language as u8 & 1 == 1)
            {
                let spellings = strict.iter().chain(if is_lenient { *lenient } else { &[] });
                entries.extend(spellings.map(|&spelling| (spelling, *kind)));
            }
            entries.sort_by_key(|(spelling, _)| (first_byte(spelling), usize::MAX - spelling.len()));
            entries
        };
        BUILT[language as usize][usize::from(is_lenient)].get_or_init(|| Self {
            ignores_case: is_lenient,
            signs: entries(SIGNS),
            keywords: entries(KEYWORDS),
        })
    }

    /// The longest sign that `text` starts with.
    pub fn sign(&self, text: &str) -> Option<(&'static str, TokenKind)> {
        starting_like(&self.signs, text).find(|(sign, _)| text.starts_with(sign))
    }

    pub fn keyword(&self, word: &str) -> Option<TokenKind> {
        let is_word =
            |keyword: &str| keyword == word || self.ignores_case && keyword.eq_ignore_ascii_case(word);
        starting_like(&self.keywords, word).find(|(keyword, _)| is_word(keyword)).map(|(_, kind)| kind)
    }

    pub fn keywords(&self) -> impl Iterator<Item = (&'static str, TokenKind)> {
        self.keywords.iter().copied()
    }
}

/// Lists the spellings that only a lenient reading of `language` takes, each after the one that messages use.
pub fn lenient_spellings(language: Language) -> Vec<(&'static str, &'static str)> {
    let rows = SIGNS.iter().chain(KEYWORDS).filter(|row| row.1.0 >> language as u8 & 1 == 1);
    let pairs = rows
        .flat_map(|row| row.3.iter().map(|&spelling| (plain_spelling(row.0).unwrap_or(spelling), spelling)));
    pairs.collect()
}

/// How a message writes a sign or keyword.
pub(crate) fn plain_spelling(kind: TokenKind) -> Option<&'static str> {
    let row = SIGNS.iter().chain(KEYWORDS).find(|row| row.0 == kind)?;
    row.2.first().or(row.3.first()).copied()
}

fn first_byte(text: &str) -> Option<u8> {
    text.bytes().next().map(|byte| byte.to_ascii_lowercase())
}

fn starting_like<'e>(
    entries: &'e [(&'static str, TokenKind)],
    text: &str,
) -> impl Iterator<Item = (&'static str, TokenKind)> + use<'e> {
    let first = first_byte(text);
    let from = entries.partition_point(|(spelling, _)| first_byte(spelling) < first);
    entries[from..].iter().copied().take_while(move |(spelling, _)| first_byte(spelling) == first)
}
