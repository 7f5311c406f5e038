//! The names of rules, and how often a run uses each.

use mentre_outcome::{Statistics, Topic};

use crate::phrase::Phrase;

/// A rule of some [`RuleSet`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rule(pub u8);

/// The rules of one semantics of one language.
#[derive(Debug)]
pub(crate) struct RuleSet {
    /// Derivations show these names.
    pub names: &'static [&'static str],
    /// Statistics show these, which start with the language and the semantics.
    pub full_names: &'static [&'static str],
}

impl RuleSet {
    pub fn name(&self, rule: Rule) -> &'static str {
        self.names[rule.0 as usize]
    }
}

/// Defines `RULES`, and a constant for each rule.
macro_rules! rule_set {
    ($title:literal: $($rule:ident = $name:literal),* $(,)?) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Numbered { $($rule),* }

        $(pub(crate) const $rule: $crate::rule_set::Rule = $crate::rule_set::Rule(Numbered::$rule as u8);)*

        pub(crate) const RULES: $crate::rule_set::RuleSet = $crate::rule_set::RuleSet {
            names: &[$($name),*],
            full_names: &[$(concat!($title, " ", $name)),*],
        };
    };
}
pub(crate) use rule_set;

/// Reports a bug of ours. A program that is stuck has an arm of its own, which gives the cause.
#[cold]
#[track_caller]
pub(crate) fn no_rule(phrase: &Phrase) -> ! {
    unreachable!("these rules are never asked about {phrase:?}")
}

/// Counts the uses of each rule.
#[derive(Debug)]
pub(crate) struct Uses([u64; 256]);

impl Default for Uses {
    fn default() -> Self {
        Self([0; 256])
    }
}

impl Uses {
    #[inline]
    pub fn count(&mut self, rule: Rule) {
        self.0[rule.0 as usize] += 1;
    }

    pub fn report(&self, rules: &RuleSet, statistics: &mut Statistics) {
        for (name, &times) in rules.full_names.iter().zip(&self.0) {
            statistics.add(Topic::Rule, name, times);
        }
    }
}
