//! Keywords of other languages, and what to write in their place.

use mentre_outcome::Language::{self, *};

use crate::tokens::Tag;
use crate::tokens::spellings::{Dictionary, Vocabulary};

pub(crate) const TRY_WHILE: &str = "for a larger language, try `--lang while`";

#[derive(Clone, Copy)]
pub(crate) struct Lack {
    /// What the word asks for, unless the word itself says it best.
    pub feature: Option<&'static str>,
    pub way_out: &'static str,
}

pub(crate) const ARRAYS: Lack = feature("arrays", "use a variable for each element");
pub(crate) const FRACTIONS: Lack =
    feature("fractions", "every number is an integer, of any size, and `/` drops the remainder");
pub(crate) const POWERS: Lack = feature("powers", "multiply, in a loop if need be");
pub(crate) const FUNCTIONS: Lack = feature(
    "functions with results",
    "let a procedure, `proc p(x) is …`, assign to a variable; `lw` and `small` have functions",
);

const OUTPUT_WORDS: &[&str] = &["print", "println", "printf", "write", "writeln", "output", "echo", "puts"];
const INPUT_WORDS: &[&str] = &["read", "readln", "input", "scanf"];
const ANY: &[Language] = &[While, Nat, L1, Lw, Small];

/// The first row with the language and the word counts.
const TABLE: &[(&[Language], &[&str], Lack)] = &[
    (
        ANY,
        &["elif", "elsif", "elseif"],
        word("write `else if`; where `if`s are closed, each needs its own closing word"),
    ),
    (
        ANY,
        &["break", "continue", "exit"],
        feature("way to leave a loop early", "put the reason to stop into the loop's condition"),
    ),
    (ANY, &["switch", "case", "match"], feature("choice by cases", "write a chain of `else if`")),
    (
        ANY,
        &["downto", "step", "by", "in", "from"],
        word("write a `while` loop that changes the counter itself"),
    ),
    (ANY, &["loop", "foreach"], word("write `while b do …`")),
    (ANY, &["xor"], word("write it with `and`, `or` and `not`")),
    (ANY, &["float", "double", "real"], FRACTIONS),
    (ANY, &["string", "char"], feature("strings", "every value is an integer or a truth value")),
    (ANY, &["array", "list"], ARRAYS),
    (ANY, &["try", "throw", "raise", "catch"], feature("exceptions", "test with `if`")),
    (&[While], &["function", "fun", "func", "fn", "def", "return", "result"], FUNCTIONS),
    (&[While], &["bool", "boolean"], feature("variables that hold truth values", "use 1 and 0")),
    (&[While], &["const", "let", "val", "new", "local"], word("write `var x := 1`, or just assign")),
    (&[While], &["goto"], feature("jumps", "`--lang small` has labels and `goto`")),
    (
        &[While],
        &["assume", "require", "ensure", "invariant", "inv"],
        word("`assert b` tests a condition in each run"),
    ),
    (&[While], OUTPUT_WORDS, word("output is written `print x`")),
    (&[While], INPUT_WORDS, word("input is written `read x`")),
    (&[L1], &["fn", "fun", "let"], feature("functions or local names", "use a location from `--set`")),
    (&[L1], &["and", "or", "not"], word("write it with `if`, as in `if a then b else false`")),
    (&[Lw], OUTPUT_WORDS, word("output is written `!(e)`")),
    (&[Lw], INPUT_WORDS, word("input is written `?(x)`")),
    (&[Lw], &["var", "let"], word("a variable is declared as `int x;` or `bool x;`")),
    (&[Small], OUTPUT_WORDS, word("output is written `output e`")),
    (&[Small], &["call"], word("a call is written `p(e)`")),
    (&[Small], &["is", "procedure"], word("a procedure is declared as `proc p(x) = …;`")),
    (&[Small], &["function", "return"], word("a function is declared as `fun f(x) = e;`")),
];

/// What `language` lacks, if `written` is a keyword elsewhere and a name there.
pub(crate) fn lack(written: &str, language: Language) -> Option<Lack> {
    let keyword_in = |language| Dictionary::of(language, Vocabulary::Lenient).keyword(written);
    if keyword_in(language).is_some() {
        return None;
    }
    let is_listed = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(written));
    let row = TABLE.iter().find(|(languages, words, _)| languages.contains(&language) && is_listed(words));
    row.map(|&(.., lack)| lack).or_else(|| match (language, keyword_in(While)?) {
        (_, Tag::To | Tag::Is) => None,
        (Lw, _) => Some(word("it follows C: `if (e) { … } else { … }` and `while (e) { … }`")),
        _ => Some(word(TRY_WHILE)),
    })
}

const fn feature(name: &'static str, way_out: &'static str) -> Lack {
    Lack { feature: Some(name), way_out }
}

const fn word(way_out: &'static str) -> Lack {
    Lack { feature: None, way_out }
}
