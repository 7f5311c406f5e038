//! The dialect switches, listed once: for saved options, the wire, the generator's draw and the shrinker.

use fastrand::Rng;
use mentre_outcome::{Conditions, Dialect, Division, ForBound, Integers, Printing, Unset};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Switch {
    Division,
    Integers,
    Unset,
    Conditions,
    ForBound,
    Print,
    Greedy,
    LocalVariables,
    NoRecursion,
}

impl Switch {
    pub const ALL: [Self; 9] = [
        Self::Division,
        Self::Integers,
        Self::Unset,
        Self::Conditions,
        Self::ForBound,
        Self::Print,
        Self::Greedy,
        Self::LocalVariables,
        Self::NoRecursion,
    ];

    /// The long option, without its dashes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Division => "division",
            Self::Integers => "integers",
            Self::Unset => "unset",
            Self::Conditions => "conditions",
            Self::ForBound => "for-bound",
            Self::Print => "print",
            Self::Greedy => "greedy",
            Self::LocalVariables => "local-variables",
            Self::NoRecursion => "no-recursion",
        }
    }

    /// Its value in `dialect`. That of a switch without a value is "true" or "false".
    pub(crate) fn word(self, dialect: &Dialect) -> &'static str {
        let flag = |is_on| if is_on { "true" } else { "false" };
        match self {
            Self::Division => dialect.division.word(),
            Self::Integers => dialect.integers.word(),
            Self::Unset => dialect.unset.word(),
            Self::Conditions => dialect.conditions.word(),
            Self::ForBound => dialect.for_bound.map_or("", ForBound::word),
            Self::Print => dialect.print.word(),
            Self::Greedy => flag(dialect.greedy),
            Self::LocalVariables => flag(dialect.local_variables),
            Self::NoRecursion => flag(dialect.no_recursion),
        }
    }

    /// Gives `dialect` the value that the option calls `word`, if there is one.
    pub fn set(self, dialect: &mut Dialect, word: &str) -> Option<()> {
        match self {
            Self::Division => dialect.division = Division::from_word(word)?,
            Self::Integers => dialect.integers = Integers::from_word(word)?,
            Self::Unset => dialect.unset = Unset::from_word(word)?,
            Self::Conditions => dialect.conditions = Conditions::from_word(word)?,
            Self::ForBound => dialect.for_bound = ForBound::from_word(word),
            Self::Print => dialect.print = Printing::from_word(word)?,
            Self::Greedy => dialect.greedy = word.parse().ok()?,
            Self::LocalVariables => dialect.local_variables = word.parse().ok()?,
            Self::NoRecursion => dialect.no_recursion = word.parse().ok()?,
        }
        Some(())
    }

    pub fn copy(self, from: &Dialect, to: &mut Dialect) {
        self.set(to, self.word(from));
    }

    pub(crate) fn reset(self, dialect: &mut Dialect) {
        self.copy(&Dialect::USUAL, dialect);
    }

    /// The words that ask for its value in `dialect`. The usual value needs none.
    pub(crate) fn option(self, dialect: &Dialect) -> Vec<String> {
        let flag = format!("--{}", self.name());
        match self.word(dialect) {
            word if word == self.word(&Dialect::USUAL) => Vec::new(),
            "true" => vec![flag],
            word => vec![flag, word.into()],
        }
    }

    /// Now and then gives `dialect` an unusual value. The switches that reach the engines get one most often.
    pub(crate) fn draw(self, dialect: &mut Dialect, rng: &mut Rng) {
        let (percent, words): (u32, &[&str]) = match self {
            Self::Division => (40, &["floor", "euclid"]),
            Self::Integers => (45, &["wrap32", "wrap64", "naturals"]),
            Self::Unset => (22, &["stuck"]),
            Self::Conditions => (22, &["integers"]),
            Self::ForBound => (6, &["inclusive", "exclusive"]),
            Self::Print => (18, &["raw"]),
            Self::Greedy | Self::LocalVariables => (8, &["true"]),
            Self::NoRecursion => (14, &["true"]),
        };
        if rng.u32(..100) < percent {
            self.set(dialect, words[rng.u32(..words.len() as u32) as usize]);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_unusual_value_is_drawn_named_and_reset() {
        let (mut rng, mut options) = (Rng::with_seed(0), BTreeSet::new());
        for switch in Switch::ALL.repeat(300) {
            let mut dialect = Dialect::USUAL;
            switch.draw(&mut dialect, &mut rng);
            options.insert(switch.option(&dialect).join(" "));
            switch.reset(&mut dialect);
            assert_eq!(dialect, Dialect::USUAL);
        }
        assert_eq!(
            Vec::from_iter(options).join(" ").trim(),
            "--conditions integers --division euclid --division floor --for-bound exclusive --for-bound inclusive \
             --greedy --integers naturals --integers wrap32 --integers wrap64 --local-variables --no-recursion \
             --print raw --unset stuck"
        );
    }
}
