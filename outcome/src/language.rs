//! What sets each language apart, in one table.
//!
//! How a language is spelt is in `syntax`, and its book's notation in `render`. The reference does not read
//! [`Traits`] for what a program means, so a wrong entry here shows as a disagreement.

use crate::worded::worded_enum;
use crate::{Pass, Scope, Semantics};

worded_enum! {
    Language { While = "while", Nat = "nat", L1 = "l1", Lw = "lw", Small = "small", }
}

/// Every list has its default first.
#[derive(Debug)]
pub struct Traits {
    pub extensions: &'static [&'static str],
    pub scopes: &'static [Scope],
    pub passes: &'static [Pass],
    pub semantics: &'static [Semantics],
    pub domain: Domain,
    pub undeclared: Undeclared,
    /// Declarations have types, which are checked before the run.
    pub is_typed: bool,
    /// Commands are expressions whose value is `skip`, and the program has a value.
    pub commands_have_values: bool,
    /// A name may denote a location, a value, a routine or a label, and only the run can tell which.
    pub has_denotations: bool,
    /// A variable and a procedure may share a name.
    pub has_two_namespaces: bool,
    /// Procedures and functions are one kind of routine: any may give a result, and any call may call either.
    pub calls_any_routine: bool,
    /// `=` and `!=` take two truth values too.
    pub compares_truths: bool,
    /// `and` and `or` leave out the right operand where the left one decides.
    pub short_circuits: bool,
    /// Every `if` has an `else`.
    pub needs_else: bool,
    /// It has labels and `goto`.
    pub has_labels: bool,
    /// It has `return`.
    pub has_return: bool,
    /// It has `or` and `par`.
    pub has_choices: bool,
    /// Its book also gives rules by which either operand may step.
    pub has_any_order: bool,
}

/// What a variable can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    /// A difference below zero is stuck.
    Naturals,
    Integers,
    IntegersAndTruths,
}

/// What a name is where nothing declares it and the start state does not give it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undeclared {
    /// A global that starts at 0.
    Zero,
    /// A global that has no value until it is assigned.
    Unassigned,
    /// A location outside the store, which can be neither read nor assigned.
    OutsideStore,
    /// Nothing: variables have to be declared.
    Unbound,
}

const WHILE: Traits = Traits {
    extensions: &["while", "imp", "whl", "wh"],
    scopes: Scope::ALL,
    passes: &[Pass::Value, Pass::Reference],
    semantics: Semantics::ALL,
    domain: Domain::Integers,
    undeclared: Undeclared::Zero,
    is_typed: false,
    commands_have_values: false,
    has_denotations: false,
    has_two_namespaces: true,
    calls_any_routine: true,
    compares_truths: true,
    short_circuits: true,
    needs_else: false,
    has_labels: false,
    has_return: false,
    has_choices: true,
    has_any_order: false,
};

const NAT: Traits = Traits {
    extensions: &["nat"],
    scopes: &[Scope::Static],
    passes: &[Pass::Value],
    semantics: &[Semantics::SmallStep, Semantics::Natural],
    domain: Domain::Naturals,
    undeclared: Undeclared::Unassigned,
    is_typed: false,
    commands_have_values: false,
    has_denotations: false,
    has_two_namespaces: false,
    calls_any_routine: false,
    compares_truths: false,
    short_circuits: false,
    needs_else: true,
    has_labels: false,
    has_return: false,
    has_choices: false,
    has_any_order: true,
};

const L1: Traits = Traits {
    extensions: &["l1"],
    scopes: &[Scope::Static],
    passes: &[Pass::Value],
    semantics: &[Semantics::SmallStep, Semantics::Natural],
    domain: Domain::Integers,
    undeclared: Undeclared::OutsideStore,
    is_typed: false,
    commands_have_values: true,
    has_denotations: false,
    has_two_namespaces: false,
    calls_any_routine: false,
    compares_truths: false,
    short_circuits: false,
    needs_else: true,
    has_labels: false,
    has_return: false,
    has_choices: false,
    has_any_order: true,
};

const LW: Traits = Traits {
    extensions: &["lw"],
    scopes: &[Scope::Static],
    passes: &[Pass::Value],
    semantics: Semantics::ALL,
    domain: Domain::IntegersAndTruths,
    undeclared: Undeclared::Unbound,
    is_typed: true,
    commands_have_values: false,
    has_denotations: false,
    has_two_namespaces: false,
    calls_any_routine: false,
    compares_truths: true,
    short_circuits: true,
    needs_else: false,
    has_labels: false,
    has_return: true,
    has_choices: false,
    has_any_order: false,
};

const SMALL: Traits = Traits {
    extensions: &["small"],
    scopes: &[Scope::Static, Scope::Dynamic],
    passes: &[Pass::Reference, Pass::Value, Pass::ValueResult, Pass::Name, Pass::Text],
    semantics: Semantics::ALL,
    domain: Domain::IntegersAndTruths,
    undeclared: Undeclared::Unbound,
    is_typed: false,
    commands_have_values: false,
    has_denotations: true,
    has_two_namespaces: false,
    calls_any_routine: false,
    compares_truths: true,
    short_circuits: false,
    needs_else: false,
    has_labels: true,
    has_return: false,
    has_choices: false,
    has_any_order: false,
};

impl Language {
    pub fn traits(self) -> &'static Traits {
        match self {
            Self::While => &WHILE,
            Self::Nat => &NAT,
            Self::L1 => &L1,
            Self::Lw => &LW,
            Self::Small => &SMALL,
        }
    }

    pub fn scopes(self) -> &'static [Scope] {
        self.traits().scopes
    }

    pub fn passes(self) -> &'static [Pass] {
        self.traits().passes
    }

    pub fn semantics(self) -> &'static [Semantics] {
        self.traits().semantics
    }
}
