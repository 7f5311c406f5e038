//! The names that a student may give to a rule.

use mentre_outcome::Language;
use unicode_normalization::UnicodeNormalization;

/// Other names from the books, each with the rules that it may mean.
const ALIASES: &[(Language, &str, &[&str])] = &[
    (Language::While, "ass", &["ASSIGN"]),
    (Language::While, "iftt", &["IFT"]),
    (Language::While, "ifff", &["IFF"]),
    (Language::L1, "seq", &["seq1", "seq2"]),
    (Language::L1, "op≥", &["op-geq"]),
    (Language::L1, "op>=", &["op-geq"]),
    (Language::L1, "if1", &["if-tt"]),
    (Language::L1, "if2", &["if-ff"]),
    (Language::L1, "if3", &["if"]),
];

/// A rule as it was named.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NamedRule {
    pub written: String,
    /// Any of these will do. A rule of another semantics of the language has none.
    pub meant: Vec<&'static str>,
}

pub(crate) struct RuleNames {
    language: Language,
    /// Each has its key, and its name if it is a small-step rule.
    known: Vec<(String, Option<&'static str>)>,
}

impl RuleNames {
    pub fn of(language: Language) -> Self {
        let rule = |full_name: &'static str| {
            let (semantics, name) =
                full_name.strip_prefix(language.word())?.strip_prefix(' ')?.split_once(' ')?;
            match semantics {
                "small-step" => Some((key(name), Some(name))),
                "natural" => Some((key(name), None)),
                _ => None,
            }
        };
        let mut known: Vec<_> = mentre_semantics_ref::rule_names().into_iter().filter_map(rule).collect();
        // No run uses this rule, so it is not among those that are counted.
        if language == Language::L1 {
            known.push((key("op2-ch"), Some("op2-ch")));
        }
        Self { language, known }
    }

    pub fn find(&self, written: &str) -> Option<NamedRule> {
        let key = key(written);
        let named = |meant| NamedRule { written: written.to_owned(), meant };
        if let Some((.., meant)) = ALIASES.iter().find(|alias| alias.0 == self.language && alias.1 == key) {
            return Some(named(meant.to_vec()));
        }
        let mut rules = self.known.iter().filter(|(known, _)| *known == key).peekable();
        rules.peek()?;
        Some(named(rules.filter_map(|&(_, name)| name).collect()))
    }
}

/// `COMP₂`, `comp^2_sos` and `Comp-2` are one name.
fn key(name: &str) -> String {
    let letters =
        name.nfkc().flat_map(char::to_lowercase).filter(|it| !matches!(it, '_' | '^' | '{' | '}' | ' '));
    let key: String = letters.collect();
    let key = key.strip_suffix("sos").unwrap_or(&key);
    if key == "op-" { key.to_owned() } else { key.replace('-', "") }
}

/// The rule for a step in the first part of a `;` that goes on, and the rule by which that part ends.
pub(crate) fn sequence_rules(language: Language) -> [&'static str; 2] {
    match language {
        Language::Nat => ["c5", "c4"],
        Language::L1 => ["seq2", "seq1"],
        Language::While | Language::Lw | Language::Small => ["COMP1", "COMP2"],
    }
}
