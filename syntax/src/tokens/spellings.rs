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
    /// Functions, arrays and their like count too. These readings come last, so they change no other's meaning.
    Extended {
        hash_is_not_equal: bool,
        /// Trailing `% …`, `{ … }` and nested `/* */` are comments where they look like one.
        has_doubtful_comments: bool,
    },
}

impl Vocabulary {
    pub const EXTENDED: Self = Self::Extended { hash_is_not_equal: false, has_doubtful_comments: false };

    /// They are tried in this order.
    pub const ALL: [Self; 7] = [
        Self::Strict,
        Self::Lenient,
        Self::HashIsNotEqual,
        Self::EXTENDED,
        Self::Extended { hash_is_not_equal: true, has_doubtful_comments: false },
        Self::Extended { hash_is_not_equal: false, has_doubtful_comments: true },
        Self::Extended { hash_is_not_equal: true, has_doubtful_comments: true },
    ];

    pub fn is_extended(self) -> bool {
        matches!(self, Self::Extended { .. })
    }

    pub fn hash_is_not_equal(self) -> bool {
        matches!(self, Self::HashIsNotEqual | Self::Extended { hash_is_not_equal: true, .. })
    }

    pub fn has_doubtful_comments(self) -> bool {
        matches!(self, Self::Extended { has_doubtful_comments: true, .. })
    }
}

/// A set of languages.
#[derive(Clone, Copy)]
struct Of(u8);

const WHILE: u8 = 1 << Language::While as u8;
const NAT: u8 = 1 << Language::Nat as u8;
const L1: u8 = 1 << Language::L1 as u8;
const LW: u8 = 1 << Language::Lw as u8;
const SMALL: u8 = 1 << Language::Small as u8;
const ALL: u8 = WHILE | NAT | L1 | LW | SMALL;

/// A row has a token kind, the languages that have it, its strict spellings and its lenient ones.
struct Row(TokenKind, Of, &'static [&'static str], &'static [&'static str]);

const SIGNS: &[Row] = &[
    Row(Assign, Of(ALL), &[":="], &["::=", "≔", "←"]),
    Row(AddAssign, Of(WHILE), &[], &["+="]),
    Row(SubtractAssign, Of(WHILE), &[], &["-=", "−="]),
    Row(MultiplyAssign, Of(WHILE), &[], &["*="]),
    Row(Increment, Of(WHILE), &[], &["++"]),
    Row(Equal, Of(ALL), &["="], &[]),
    Row(EqualEqual, Of(ALL), &["=="], &[]),
    Row(NotEqual, Of(ALL), &["!="], &["≠", "<>", "/="]),
    Row(Less, Of(ALL), &["<"], &[]),
    Row(LessOrEqual, Of(ALL), &["<="], &["≤", "⩽", "=<"]),
    Row(Greater, Of(ALL), &[">"], &[]),
    Row(GreaterOrEqual, Of(ALL), &[">="], &["≥", "⩾"]),
    Row(Plus, Of(ALL), &["+"], &[]),
    Row(Minus, Of(ALL), &["-"], &["−", "–"]),
    Row(Star, Of(ALL), &["*"], &["×", "⋅", "·", "∗", "⋆"]),
    Row(Slash, Of(ALL), &["/"], &["÷"]),
    Row(Percent, Of(ALL), &["%"], &[]),
    Row(And, Of(NAT), &["∧"], &[]),
    Row(And, Of(ALL), &["&&"], &["&", "∧", "/\\"]),
    Row(Or, Of(ALL), &["||"], &["|", "∨", "\\/"]),
    Row(Not, Of(ALL), &["¬"], &["~"]),
    Row(Bang, Of(ALL), &["!"], &[]),
    Row(Question, Of(LW), &["?"], &[]),
    Row(Semicolon, Of(ALL), &[";"], &[]),
    Row(Comma, Of(ALL), &[","], &[]),
    Row(Colon, Of(ALL), &[":"], &[]),
    Row(Dot, Of(ALL), &[], &["."]),
    Row(MapsTo, Of(ALL), &["↦", "->"], &["|->", "→"]),
    Row(EmptySet, Of(ALL), &["∅"], &[]),
    Row(OpenParen, Of(ALL), &["("], &[]),
    Row(CloseParen, Of(ALL), &[")"], &[]),
    Row(OpenBrace, Of(ALL), &["{"], &[]),
    Row(CloseBrace, Of(ALL), &["}"], &[]),
    Row(OpenSquare, Of(ALL), &["["], &[]),
    Row(CloseSquare, Of(ALL), &["]"], &[]),
    Row(OpenAngle, Of(ALL), &["⟨"], &["\u{2329}", "\u{3008}", "‹"]),
    Row(CloseAngle, Of(ALL), &["⟩"], &["\u{232a}", "\u{3009}", "›"]),
];

const KEYWORDS: &[Row] = &[
    Row(If, Of(ALL), &["if"], &[]),
    Row(Then, Of(ALL & !LW), &["then"], &[]),
    Row(Else, Of(ALL), &["else"], &[]),
    Row(While, Of(ALL), &["while"], &[]),
    Row(Do, Of(ALL & !LW), &["do"], &[]),
    Row(Skip, Of(ALL & !LW), &["skip"], &[]),
    Row(True, Of(ALL), &["true", "tt"], &[]),
    Row(False, Of(ALL), &["false", "ff"], &[]),
    Row(True, Of(SMALL), &["True"], &[]),
    Row(False, Of(SMALL), &["False"], &[]),
    Row(Not, Of(ALL & !L1), &["not"], &[]),
    Row(And, Of(ALL & !L1), &["and"], &[]),
    Row(OrWord, Of(WHILE | LW | SMALL), &["or"], &[]),
    Row(Slash, Of(ALL), &[], &["div"]),
    Row(Percent, Of(ALL), &[], &["mod"]),
    Row(Begin, Of(WHILE | SMALL), &["begin"], &[]),
    Row(End, Of(WHILE | SMALL), &["end"], &[]),
    Row(Begin, Of(NAT | L1), &[], &["begin"]),
    Row(End, Of(NAT | L1), &[], &["end"]),
    Row(LoopEnd, Of(ALL & !LW), &[], &["od", "done", "endwhile", "endfor"]),
    Row(IfEnd, Of(ALL & !LW), &[], &["fi", "endif"]),
    Row(Var, Of(WHILE | SMALL), &["var"], &[]),
    Row(Proc, Of(WHILE), &["proc"], &["procedure"]),
    Row(Is, Of(WHILE), &["is"], &[]),
    Row(Call, Of(WHILE), &["call"], &[]),
    Row(Abort, Of(WHILE), &["abort"], &[]),
    Row(Par, Of(WHILE), &["par"], &[]),
    Row(Print, Of(WHILE), &["print"], &["write", "output", "writeln"]),
    Row(Read, Of(WHILE | SMALL), &["read"], &[]),
    Row(Input, Of(WHILE), &[], &["input"]),
    Row(Int, Of(WHILE), &[], &["int", "integer"]),
    Row(Program, Of(WHILE), &[], &["program"]),
    Row(For, Of(WHILE), &[], &["for"]),
    Row(To, Of(WHILE), &[], &["to"]),
    Row(Repeat, Of(WHILE), &[], &["repeat"]),
    Row(Until, Of(WHILE), &[], &["until"]),
    Row(Assert, Of(WHILE), &[], &["assert"]),
    Row(Int, Of(LW), &["int"], &[]),
    Row(Bool, Of(LW), &["bool"], &[]),
    Row(Void, Of(LW), &["void"], &[]),
    Row(Return, Of(LW), &["result", "return"], &[]),
    Row(Program, Of(SMALL), &["program"], &[]),
    Row(Print, Of(SMALL), &["output"], &[]),
    Row(Goto, Of(SMALL), &["goto"], &[]),
    Row(Const, Of(SMALL), &["const"], &[]),
    Row(Proc, Of(SMALL), &["proc"], &[]),
    Row(Fun, Of(SMALL), &["fun"], &[]),
];

/// Only an extended vocabulary has these signs.
const EXTENDED_SIGNS: &[Row] = &[
    Row(Caret, Of(WHILE), &["^"], &["**"]),
    Row(AddAssign, Of(LW), &[], &["+="]),
    Row(SubtractAssign, Of(LW), &[], &["-=", "−="]),
    Row(MultiplyAssign, Of(LW), &[], &["*="]),
    Row(Increment, Of(LW), &[], &["++"]),
];

const EXTENDED_KEYWORDS: &[Row] = &[Row(For, Of(LW), &[], &["for"])];

/// These words of `while` are names, except where [`super::context`] finds that only the keyword fits.
const CONTEXTUAL_WORDS: &[(TokenKind, &[&str])] = &[
    (Function, &["fun", "function", "func", "fn", "def"]),
    (Return, &["return"]),
    (Break, &["break"]),
    (Continue, &["continue"]),
    (Halt, &["halt"]),
    (Assert, &["assume", "pre", "post"]),
    (Invariant, &["invariant"]),
    (Let, &["let"]),
    (In, &["in"]),
    (Int, &["nat"]),
    (Bool, &["bool", "boolean"]),
    (Void, &["void"]),
    (ArrayType, &["array"]),
    (Length, &["len"]),
    (Val, &["val"]),
    (Res, &["res"]),
    (Ref, &["ref"]),
    (For, &["loop"]),
    (Do, &["times"]),
    (FromWord, &["from"]),
    (UpTo, &["upto"]),
    (DownTo, &["downto"]),
    (Step, &["step"]),
    (By, &["by"]),
    (LoopEnd, &["endwh", "endloop"]),
    (RoutineEnd, &["endp", "endproc", "endprocedure", "endfun", "endfunc", "endfunction"]),
];

pub(crate) fn contextual_words() -> impl Iterator<Item = (&'static str, TokenKind)> {
    CONTEXTUAL_WORDS.iter().flat_map(|&(kind, words)| words.iter().map(move |&word| (word, kind)))
}

/// The keyword of `while` that the name `word` is in some places.
pub(crate) fn contextual_keyword(word: &str) -> Option<TokenKind> {
    static SORTED: std::sync::LazyLock<Vec<(&str, TokenKind)>> = std::sync::LazyLock::new(|| {
        let mut words: Vec<_> = contextual_words().collect();
        words.sort_by_key(|&(word, _)| word);
        words
    });
    starting_like(&SORTED, word).find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|(_, kind)| kind)
}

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
        static BUILT: [[std::sync::OnceLock<Dictionary>; 3]; 5] =
            [const { [const { std::sync::OnceLock::new() }; 3] }; 5];
        let is_lenient = vocabulary != Vocabulary::Strict;
        let is_extended = vocabulary.is_extended();
        let entries = |rows: &[Row], extended: &[Row]| {
            let rows = rows.iter().chain(if is_extended { extended } else { &[] });
            let mut entries = Vec::new();
            for Row(kind, _, strict, lenient) in rows.filter(|row| row.1.0 >> language as u8 & 1 == 1) {
                let spellings = strict.iter().chain(if is_lenient { *lenient } else { &[] });
                entries.extend(spellings.map(|&spelling| (spelling, *kind)));
            }
            entries.sort_by_key(|(spelling, _)| (first_byte(spelling), usize::MAX - spelling.len()));
            entries
        };
        BUILT[language as usize][usize::from(is_lenient) + usize::from(is_extended)].get_or_init(|| Self {
            ignores_case: is_lenient,
            signs: entries(SIGNS, EXTENDED_SIGNS),
            keywords: entries(KEYWORDS, EXTENDED_KEYWORDS),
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
    let Some(row) = SIGNS.iter().chain(KEYWORDS).chain(EXTENDED_SIGNS).find(|row| row.0 == kind) else {
        return contextual_words().find(|&(_, other)| other == kind).map(|(word, _)| word);
    };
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
