//! The rules in the books' notation, premises over conclusion. Each language lists its own in `rules/*/schemas.rs`.
//!
//! A schema is written for states alone wherever environments only come along, and [`chapters`] adds them. In a side
//! condition, formulas stand between dollar signs.

use mentre_outcome::{Language, Scope, Semantics};

use crate::JudgementForm;
use crate::rule_set::{Rule, RuleSet};
use crate::rules::{l1, lw, nat, small, r#while};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schema {
    pub name: &'static str,
    pub premises: Vec<String>,
    pub conclusion: String,
    pub side_condition: String,
}

/// The schemas of one semantics in one form.
#[derive(Debug)]
pub struct Chapter {
    pub title: String,
    /// An equation has no bar over it.
    pub has_equations: bool,
    pub schemas: Vec<Schema>,
}

pub(crate) struct Entry {
    pub rule: Rule,
    pub holds: Holds,
    pub premises: &'static [&'static str],
    pub conclusion: &'static str,
    pub side_condition: &'static str,
}

/// Where a schema is the one that is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holds {
    /// It holds in every form for which its rule has no schema of its own.
    Always,
    In(JudgementForm),
    Under(JudgementForm, Scope),
}

/// Lists schemas as `RULE [where it holds]: premise, premise => conclusion, side condition;`.
macro_rules! schemas {
    ($name:ident for $module:ident: $($rule:ident $([$holds:ident])?: $($premise:literal),* => $conclusion:literal $(, $side:literal)?;)*) => {
        pub(crate) const $name: &[$crate::schema::Entry] = &[$($crate::schema::Entry {
            rule: super::$module::$rule,
            holds: [$($holds,)? $crate::schema::Holds::Always][0],
            premises: &[$($premise),*],
            conclusion: $conclusion,
            side_condition: concat!($($side)?),
        }),*];
    };
}
pub(crate) use schemas;

struct Table {
    title: &'static str,
    /// The semantics that it belongs to.
    of: &'static [Semantics],
    rules: &'static RuleSet,
    entries: &'static [Entry],
    has_equations: bool,
}

/// Gives the rules of a language, or of one of its semantics. In `while`, `setting` asks for all of them in one form.
/// Without it they come for states alone, followed by those that each scope rule adds.
pub fn chapters(
    language: Language,
    semantics: Option<Semantics>,
    setting: Option<(JudgementForm, Scope)>,
) -> Vec<Chapter> {
    let mut chapters = Vec::new();
    for table in tables(language).iter().filter(|table| semantics.is_none_or(|it| table.of.contains(&it))) {
        let mut add = |subtitle: &str, form, is_wanted: &dyn Fn(&Entry) -> bool| {
            let entries = table.entries.iter().filter(|entry| is_wanted(entry));
            let schemas: Vec<Schema> = entries.map(|entry| entry.in_form(table, language, form)).collect();
            let (title, has_equations) =
                (format!("{} of `{language}`{subtitle}", table.title), table.has_equations);
            if !schemas.is_empty() {
                chapters.push(Chapter { title, has_equations, schemas });
            }
        };
        let has_forms = table.entries.iter().any(|entry| entry.holds != Holds::Always);
        let Some((form, scope)) = setting.filter(|_| has_forms) else {
            let states = Holds::In(JudgementForm::States);
            let form =
                if table.of == [Semantics::SmallStep] && matches!(language, Language::Lw | Language::Small) {
                    JudgementForm::Stores
                } else {
                    JudgementForm::States
                };
            add("", form, &|entry| entry.holds == Holds::Always || entry.holds == states);
            let (procedures, stores) = (JudgementForm::Procedures, JudgementForm::Stores);
            add(", for declarations under dynamic scope", procedures, &|it| {
                it.is_special_to(procedures, Scope::Dynamic)
            });
            add(", where mixed scope differs from dynamic", procedures, &|it| {
                it.holds == Holds::Under(procedures, Scope::Mixed)
            });
            add(", for declarations under static scope", stores, &|it| {
                it.is_special_to(stores, Scope::Static)
            });
            continue;
        };
        let is_replaced =
            |rule| table.entries.iter().any(|it| it.rule == rule && it.is_special_to(form, scope));
        add(&format!(", under {scope} scope"), form, &|entry| {
            entry.is_special_to(form, scope) || entry.holds == Holds::Always && !is_replaced(entry.rule)
        });
    }
    chapters
}

fn tables(language: Language) -> Vec<Table> {
    use Semantics::{Denotational, Natural, SmallStep};
    let rules = |title, of, rules, entries| Table { title, of, rules, entries, has_equations: false };
    let equations = |title, of, set, entries| Table { has_equations: true, ..rules(title, of, set, entries) };
    let small_step =
        |entries| rules("Small-step rules", &[SmallStep], crate::small_step::rules(language), entries);
    let natural = |of, entries| rules("Natural rules", of, crate::natural::rules(language), entries);
    match language {
        Language::While => vec![
            small_step(r#while::schemas::SMALL_STEP),
            natural(&[Natural], r#while::schemas::NATURAL),
            equations(
                "Semantic equations",
                &[Denotational],
                &r#while::denotational::RULES,
                r#while::schemas::DENOTATIONAL,
            ),
            rules("Expressions", Semantics::ALL, &r#while::evaluation::RULES, r#while::schemas::EVALUATION),
            equations(
                "Arrays, built-in functions and dialects",
                Semantics::ALL,
                &r#while::clauses::RULES,
                r#while::schemas::CLAUSES,
            ),
        ],
        Language::Nat => {
            vec![small_step(nat::schemas::SMALL_STEP), natural(&[Natural], nat::schemas::NATURAL)]
        }
        Language::L1 => vec![small_step(l1::schemas::SMALL_STEP), natural(&[Natural], l1::schemas::NATURAL)],
        Language::Lw => {
            vec![small_step(lw::schemas::SMALL_STEP), natural(&[Natural, Denotational], lw::schemas::NATURAL)]
        }
        Language::Small => {
            vec![
                small_step(small::schemas::SMALL_STEP),
                natural(&[Natural, Denotational], small::schemas::NATURAL),
            ]
        }
    }
}

impl Entry {
    fn is_special_to(&self, form: JudgementForm, scope: Scope) -> bool {
        self.holds == Holds::In(form) || self.holds == Holds::Under(form, scope)
    }

    fn in_form(&self, table: &Table, language: Language, form: JudgementForm) -> Schema {
        let (turnstile, arguments) = match (form, language) {
            (JudgementForm::States, _) => ("", ""),
            (JudgementForm::Procedures, _) => ("eₚ ⊢ ", " eₚ"),
            (JudgementForm::Stores, Language::While) => ("eᵥ, eₚ ⊢ ", " eᵥ eₚ"),
            (JudgementForm::Stores, _) => ("r ⊢ ", ""),
        };
        let has_stores = form == JudgementForm::Stores && language == Language::While;
        let formula = |text: &str| {
            let text = text.replace('§', arguments).replace('¶', if has_stores { " eᵥ" } else { "" });
            if has_stores && self.holds == Holds::Always { over_stores(&text) } else { text }
        };
        let judgement = |text: &str| {
            let is_bare = self.holds == Holds::Always && text.starts_with('⟨');
            format!("{}{}", if is_bare { turnstile } else { "" }, formula(text))
        };
        Schema {
            name: table.rules.name(self.rule),
            premises: self.premises.iter().map(|premise| judgement(premise)).collect(),
            conclusion: judgement(self.conclusion),
            side_condition: formula(self.side_condition),
        }
    }
}

/// Puts sto for the state s, sto ∘ eᵥ where an expression is evaluated, and eᵥ x for a variable that is updated.
fn over_stores(text: &str) -> String {
    let words = text.split_inclusive(|it: char| !it.is_ascii_alphabetic());
    let word = |word: &str| match word.strip_prefix('s') {
        Some(rest) if !rest.starts_with(|it: char| it.is_ascii_alphabetic()) => format!("sto{rest}"),
        _ => word.to_owned(),
    };
    let text: String = words.map(word).collect();
    text.replace("⟧sto", "⟧(sto ∘ eᵥ)").replace("sto[x ↦", "sto[eᵥ x ↦").replace("sto[x[", "sto[(eᵥ x)[")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rule_has_a_schema_in_every_form() {
        let settings = Scope::ALL.iter().flat_map(|&scope| {
            let procedures = (scope != Scope::Static).then_some((JudgementForm::Procedures, scope));
            procedures.into_iter().chain([(JudgementForm::Stores, scope)])
        });
        for setting in settings {
            for &language in Language::ALL {
                let (tables, chapters) = (tables(language), chapters(language, None, Some(setting)));
                assert_eq!(tables.len(), chapters.len());
                for (table, chapter) in tables.iter().zip(chapters) {
                    let lacks_schema =
                        |name: &&&str| chapter.schemas.iter().all(|schema| schema.name != **name);
                    let missing: Vec<_> = table.rules.names.iter().filter(lacks_schema).collect();
                    assert!(missing.is_empty(), "{}: {missing:?}", chapter.title);
                }
            }
        }
    }

    #[test]
    fn every_set_of_rules_has_a_table() {
        let tables = Language::ALL.iter().flat_map(|&language| tables(language));
        let names: Vec<&str> = tables.flat_map(|table| table.rules.full_names).copied().collect();
        assert_eq!(crate::rule_names().into_iter().find(|name| !names.contains(name)), None);
    }
}
