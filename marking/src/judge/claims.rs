//! Holds what a note says, the rules and the output, against what steps do.

use std::collections::HashSet;

use mentre_semantics_ref::Transition;
use mentre_semantics_ref::phrase::Code;

use crate::answer::Note;
use crate::characters::squeezed;
use crate::rule_names::{NamedRule, sequence_rules};
use crate::shape::Tree;

/// What the steps so far have not borne out.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Claims<'n> {
    pub rules: Vec<&'n NamedRule>,
    output: Output,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Output {
    Unclaimed,
    /// The text that has yet to be printed, and whether any step has printed.
    Awaited(String, bool),
    Wrong,
}

impl<'n> Claims<'n> {
    pub fn of(note: &'n Note) -> Self {
        let output =
            note.printed.as_ref().map_or(Output::Unclaimed, |text| Output::Awaited(squeezed(text), false));
        let mut seen = HashSet::new();
        Self { rules: note.rules.iter().filter(|rule| seen.insert(&rule.meant)).collect(), output }
    }

    pub fn after(&self, code: &Code, transition: &Transition) -> Self {
        let [goes_on, _] = sequence_rules(code.language);
        let mut used: Vec<&str> = transition.levels.iter().map(|level| level.rule).collect();
        if !self.rules.is_empty() && regroupings(code, transition) > 0 {
            used.push(goes_on);
        }
        let rules = self
            .rules
            .iter()
            .copied()
            .filter(|rule| !rule.meant.iter().any(|it| used.contains(it)))
            .collect();
        let output = match (&self.output, &transition.printed) {
            (Output::Awaited(text, _), Some(printed)) => {
                // A trace shows a control character by its escape.
                let escape =
                    |it: char| if it.is_control() { it.escape_default().to_string() } else { it.into() };
                let printed = squeezed(&printed.chars().map(escape).collect::<String>());
                let unquoted = text.trim_start_matches([',', '"', '“', '\'']);
                let rest = text.strip_prefix(&printed).or_else(|| unquoted.strip_prefix(&printed));
                rest.map_or(Output::Wrong, |rest| Output::Awaited(rest.to_owned(), true))
            }
            (output, _) => output.clone(),
        };
        Self { rules, output }
    }

    pub fn are_met(&self) -> bool {
        self.rules.is_empty() && self.is_output_met()
    }

    pub fn is_output_met(&self) -> bool {
        match &self.output {
            Output::Unclaimed => true,
            Output::Awaited(rest, has_printed) => {
                let rest = rest.trim_start_matches(['"', '”', '\'', ')', ']']);
                *has_printed
                    && (matches!(rest, "" | ".") || rest.starts_with("//") || rest.starts_with(",asat"))
            }
            Output::Wrong => false,
        }
    }
}

/// The first of the named rules that one step does not use. It need not name all, nor in any order.
pub(super) fn wrong_rule<'n>(
    code: &Code,
    transition: &Transition,
    named: &'n [NamedRule],
) -> Option<&'n NamedRule> {
    let [goes_on, ends] = sequence_rules(code.language);
    let mut unnamed: Vec<&str> = transition.levels.iter().map(|level| level.rule).collect();
    let mut regrouped = Vec::new();
    // A name that may mean several rules takes what the others leave.
    let (sure, unsure): (Vec<_>, Vec<_>) = named.iter().partition(|rule| rule.meant.len() <= 1);
    for rule in sure.into_iter().chain(unsure) {
        match unnamed.iter().position(|used| rule.meant.contains(used)) {
            Some(index) => _ = unnamed.remove(index),
            None if rule.meant.contains(&goes_on) => regrouped.push(rule),
            None => return Some(rule),
        }
    }
    // Under another grouping of `;` a rule that goes on may stand below the one that ends, but never in its place.
    let takes_its_place = unnamed.contains(&ends) && named.iter().any(|rule| !rule.meant.contains(&goes_on));
    regrouped.get(if takes_its_place { 0 } else { regroupings(code, transition) }).copied()
}

/// How many more rules for `;` the step would use if its sequences were grouped to the left.
fn regroupings(code: &Code, transition: &Transition) -> usize {
    let rules = sequence_rules(code.language);
    let tree = Tree { code, terms: &transition.terms };
    let runs =
        transition.levels.chunk_by(|outer, inner| rules.contains(&outer.rule) && rules.contains(&inner.rule));
    runs.filter(|run| rules.contains(&run[0].rule))
        .map(|run| tree.items(run[0].before).saturating_sub(1 + run.len()))
        .sum()
}
