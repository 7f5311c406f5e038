//! Finding the one option under which the rules would have done what another implementation did.

use mentre_outcome::{Dialect, Language, Settings};

use crate::case::Case;
use crate::switches::Switch;

const VALUES: [(Switch, &[&str]); 9] = [
    (Switch::Division, &["truncate", "floor", "euclid"]),
    (Switch::Integers, &["exact", "wrap32", "wrap64", "naturals"]),
    (Switch::Unset, &["zero", "stuck"]),
    (Switch::Greedy, &["false", "true"]),
    (Switch::Print, &["lines", "raw"]),
    (Switch::Conditions, &["truth", "integers"]),
    (Switch::ForBound, &["inclusive", "exclusive"]),
    (Switch::LocalVariables, &["false", "true"]),
    (Switch::NoRecursion, &["false", "true"]),
];

/// The first switch, scope or passing mode, as it is typed, with which `explains` accepts the case.
pub fn explaining_option(case: &Case, mut explains: impl FnMut(&Case) -> bool) -> Option<String> {
    let (settings, mut others) = (&case.settings, Vec::new());
    for (switch, words) in VALUES.into_iter().filter(|_| case.language == Language::While) {
        for &word in words {
            let mut dialect: Dialect = settings.dialect;
            switch.set(&mut dialect, word);
            let option = match word {
                "true" => format!("--{}", switch.name()),
                "false" => format!("--{}=false", switch.name()),
                _ => format!("--{} {word}", switch.name()),
            };
            others.push((option, Settings { dialect, ..settings.clone() }));
        }
    }
    for &scope in case.language.scopes() {
        others.push((format!("--scope {scope}"), Settings { scope, ..settings.clone() }));
    }
    for &pass in case.language.passes() {
        others.push((format!("--pass {pass}"), Settings { pass, ..settings.clone() }));
    }
    let found = others
        .into_iter()
        .find(|(_, other)| other != settings && explains(&Case { settings: other.clone(), ..case.clone() }));
    found.map(|(option, _)| option)
}
