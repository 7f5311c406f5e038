//! Keywords of other languages, and what to write in their place.

use mentre_outcome::Language::{self, *};

use crate::tokens::TokenKind;
use crate::tokens::spellings::{Dictionary, Vocabulary};

pub(crate) const TRY_WHILE: &str = "for a larger language, try `--lang while`";

#[derive(Clone, Copy)]
pub(crate) struct MissingFeature {
    /// This names the feature, unless the word itself is its best name.
    pub feature: Option<&'static str>,
    pub hint: &'static str,
}

pub(crate) const ARRAYS: MissingFeature = feature("arrays", "use a variable for each element");
pub(crate) const FRACTIONS: MissingFeature =
    feature("fractions", "every number is an integer, of any size, and `/` drops the remainder");
pub(crate) const POWERS: MissingFeature = feature("powers", "multiply, in a loop if need be");
pub(crate) const INTERVALS: MissingFeature =
    feature("intervals", "count with `for i := a to b`, choose with `or`, or list an array as `[1, 2, 3]`");
pub(crate) const QUANTIFIERS: MissingFeature = feature("quantifiers", "test each value in a loop");
pub(crate) const SETS: MissingFeature = feature("sets", "keep the members in an array, such as `[1, 2, 3]`");

const OUTPUT_WORDS: &[&str] = &["print", "println", "printf", "write", "writeln", "output", "echo", "puts"];
const INPUT_WORDS: &[&str] = &["read", "readln", "input", "scanf"];
const ANY: &[Language] = &[While, Nat, L1, Lw, Small];
const NOT_WHILE: &[Language] = &[Nat, L1, Lw, Small];

/// The first row with the language and the word counts.
const TABLE: &[(&[Language], &[&str], MissingFeature)] = &[
    (
        ANY,
        &["elif", "elsif", "elseif"],
        word("write `else if`; where `if`s are closed, each needs its own closing word"),
    ),
    (&[While], &["exit", "stop"], word("`break` ends a loop, `return` a call, and `halt` the program")),
    (
        NOT_WHILE,
        &["break", "continue", "exit"],
        feature("way to leave a loop early", "put the reason to stop into the loop's condition"),
    ),
    (ANY, &["switch", "case", "match"], feature("choice by cases", "write a chain of `else if`")),
    (&[While], &["foreach"], word("count through the indices, as in `for i from 0 to len(a) do …`")),
    (
        NOT_WHILE,
        &["downto", "step", "by", "in", "from"],
        word("write a `while` loop that changes the counter itself"),
    ),
    (NOT_WHILE, &["loop", "foreach"], word("write `while b do …`")),
    (ANY, &["xor"], word("write it with `and`, `or` and `not`")),
    (ANY, &["float", "double", "real"], FRACTIONS),
    (ANY, &["string", "char"], feature("strings as values", "only the `print` of `while` takes a string")),
    (&[While], &["list"], feature("lists", "use an array, such as `[1, 2, 3]` or `array(n)`")),
    (NOT_WHILE, &["array", "list"], ARRAYS),
    (
        ANY,
        &["try", "throw", "raise", "catch"],
        feature("exceptions, and no `try` or `catch`", "test with `if`"),
    ),
    (
        ANY,
        &["havoc"],
        word("give the variable a value with `--set` or from the input, or choose one with `or`"),
    ),
    (ANY, &["forall", "exists"], QUANTIFIERS),
    (&[While], &["set", "union", "intersect"], SETS),
    (&[While], &["result"], word("a function gives its value with `return e`")),
    (&[While], &["const", "new", "local"], word("write `var x := 1`, or just assign")),
    (&[While], &["goto"], feature("jumps", "`--lang small` has labels and `goto`")),
    (
        &[While],
        &["require", "requires", "ensure", "ensures", "inv"],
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

/// Gives the feature that `language` lacks, if `written` is a keyword elsewhere and a name there.
pub(crate) fn missing_feature(written: &str, language: Language) -> Option<MissingFeature> {
    let keyword_in = |language| Dictionary::of(language, Vocabulary::EXTENDED).keyword(written);
    if keyword_in(language).is_some() {
        return None;
    }
    let is_listed = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(written));
    let row = TABLE.iter().find(|(languages, words, _)| languages.contains(&language) && is_listed(words));
    row.map(|&(.., missing)| missing).or_else(|| match (language, keyword_in(While)?) {
        (_, TokenKind::To | TokenKind::Is) => None,
        (Lw, _) => Some(word("it follows C: `if (e) { … } else { … }` and `while (e) { … }`")),
        _ => Some(word(TRY_WHILE)),
    })
}

const fn feature(name: &'static str, hint: &'static str) -> MissingFeature {
    MissingFeature { feature: Some(name), hint }
}

const fn word(hint: &'static str) -> MissingFeature {
    MissingFeature { feature: None, hint }
}
