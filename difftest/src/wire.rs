//! How the types of `mentre-outcome` travel to and from a worker process. Nothing is stored in this form.

use std::fmt::Display;

use mentre_outcome::{Cancellation, Dialect, Language, Limits, Literal, Pass, Scope, Settings};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::switches::Switch;

pub trait Worded: Display + Sized {
    const READ: fn(&str) -> Option<Self>;
}

impl Worded for Language {
    const READ: fn(&str) -> Option<Self> = Self::from_word;
}

impl Worded for Scope {
    const READ: fn(&str) -> Option<Self> = Self::from_word;
}

impl Worded for Pass {
    const READ: fn(&str) -> Option<Self> = Self::from_word;
}

fn known<T, E: Error>(value: Option<T>) -> Result<T, E> {
    value.ok_or_else(|| E::custom("an unknown word"))
}

pub mod word {
    use super::*;

    pub fn serialize<T: Worded, S: Serializer>(value: &T, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(value)
    }

    pub fn deserialize<'d, T: Worded, D: Deserializer<'d>>(from: D) -> Result<T, D::Error> {
        known(T::READ(&String::deserialize(from)?))
    }
}

pub mod words {
    use super::*;

    pub fn serialize<T: Worded, S: Serializer>(values: &[T], to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(values.iter().map(T::to_string))
    }

    pub fn deserialize<'d, T: Worded, D: Deserializer<'d>>(from: D) -> Result<Vec<T>, D::Error> {
        known(Vec::<String>::deserialize(from)?.iter().map(|word| T::READ(word)).collect())
    }
}

mod state {
    use super::*;

    pub fn serialize<S: Serializer>(state: &[(String, Literal)], to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(state.iter().map(|(name, value)| (name, value.to_string())))
    }

    pub fn deserialize<'d, D: Deserializer<'d>>(from: D) -> Result<Vec<(String, Literal)>, D::Error> {
        let state = Vec::<(String, String)>::deserialize(from)?;
        known(state.into_iter().map(|(name, value)| Some((name, Literal::parse(&value)?))).collect())
    }
}

pub mod dialect {
    use super::*;

    pub fn serialize<S: Serializer>(dialect: &Dialect, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(Switch::ALL.map(|switch| switch.word(dialect)))
    }

    pub fn deserialize<'d, D: Deserializer<'d>>(from: D) -> Result<Dialect, D::Error> {
        let mut dialect = Dialect::USUAL;
        for (switch, word) in Switch::ALL.into_iter().zip(Vec::<String>::deserialize(from)?) {
            known::<_, D::Error>(switch.set(&mut dialect, &word))?;
        }
        Ok(dialect)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Settings")]
pub struct SettingsForm {
    #[serde(with = "word")]
    scope: Scope,
    #[serde(with = "word")]
    pass: Pass,
    #[serde(with = "dialect")]
    dialect: Dialect,
    #[serde(with = "state")]
    start: Vec<(String, Literal)>,
    fuel: Option<u64>,
    seed: u64,
    #[serde(with = "LimitsForm")]
    limits: Limits,
    reports_state: bool,
    reports_schedules: bool,
    #[serde(skip)]
    cancellation: Option<Cancellation>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Limits")]
pub struct LimitsForm {
    depth: u64,
    memory: u64,
    bits: u64,
    states: u64,
}
