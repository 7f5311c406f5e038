//! The books' rules, with a folder for each language and a file for each semantics.
//!
//! Each rule is one match arm, under its name and after a line of the book's notation. `small_step::step`,
//! `natural::prover` and `denotational` define the terms that the arms are written in.
//!
//! Beside them, `schemas` has each rule as `mentre rules` prints it.
//!
//! The match that applies the rules names every phrase, so a new phrase fails to compile until each language gives
//! it a rule or lists it as foreign.

pub(crate) mod l1;
pub(crate) mod lw;
pub(crate) mod nat;
pub(crate) mod small;
pub(crate) mod r#while;

use mentre_outcome::Language;

/// What a book says outside its rules.
///
/// The engines have their own table, `mentre_outcome::Traits`, so a wrong entry in either shows as a disagreement.
#[derive(Debug)]
pub(crate) struct Conventions {
    pub free_name: FreeName,
    /// Procedures have an environment of their own, so one may share its name with a variable.
    pub has_procedure_environment: bool,
    /// `=` and `≠` take truth values as well as integers.
    pub compares_truths: bool,
    /// `skip` is the value of a command, and not a command.
    pub skip_is_a_value: bool,
    /// A call does not ask whether its name is that of a procedure or of a function.
    pub calls_any_routine: bool,
    pub has_labels: bool,
}

/// What a name is that neither a declaration nor the start state gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FreeName {
    /// States are total, and the start state maps the name to 0.
    Zero,
    /// States are partial, and an assignment adds the name.
    Unassigned,
    /// It is a location outside the store.
    OutsideStore,
    /// The environment does not have it.
    Unbound,
}

impl Conventions {
    pub fn of(language: Language) -> &'static Self {
        match language {
            Language::While => &r#while::CONVENTIONS,
            Language::Nat => &nat::CONVENTIONS,
            Language::L1 => &l1::CONVENTIONS,
            Language::Lw => &lw::CONVENTIONS,
            Language::Small => &small::CONVENTIONS,
        }
    }
}
