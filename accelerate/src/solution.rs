//! What any number of rounds along one path do.

use std::fmt;

use crate::growth::Growth;
use crate::intermediates::Intermediates;
use crate::{Guard, Polynomial};

/// Its polynomials are in the number of rounds, and in the values that the inputs have before the first.
#[derive(Clone, Debug)]
pub struct Solution<V> {
    /// The variables that are read. They must hold integers, and no other variable may be an alias of one
    /// that is written.
    pub inputs: Vec<V>,
    /// After so many rounds, the next one takes this path if all of these hold. They are in the order of their tests.
    pub guards: Vec<Guard<V>>,
    pub formulas: Vec<Formula<V>>,
    /// The fuel that so many rounds spend.
    pub fuel: Polynomial<V>,
    /// The rounds that inner loops make meanwhile, if that has a formula.
    pub inner_rounds: Option<Polynomial<V>>,
    /// The values that the next round makes, after so many.
    pub(crate) intermediates: Intermediates<V>,
    /// This bounds every value that so many rounds make.
    pub(crate) growth: Growth,
    /// Within a round, a variable may hold a value that its formula gives for no round.
    pub(crate) reassigns: bool,
}

/// The value of a variable after one round or more.
#[derive(Clone, Debug)]
pub struct Formula<V> {
    pub variable: V,
    pub value: Polynomial<V>,
    /// It is right for no rounds too. That is not so for a variable that each round sets afresh.
    pub(crate) holds_at_once: bool,
}

impl<V> Solution<V> {
    /// Estimates the memory that it takes.
    pub fn bytes(&self) -> u64 {
        const BYTES_PER_UNIT_OF_SIZE: u64 = 40;
        let polynomials = (self.guards.iter().map(|guard| &guard.value))
            .chain(self.formulas.iter().map(|formula| &formula.value))
            .chain([&self.fuel])
            .chain(&self.inner_rounds)
            .chain(self.intermediates.listed().unwrap_or_default());
        size_of::<Self>() as u64 + BYTES_PER_UNIT_OF_SIZE * polynomials.map(Polynomial::size).sum::<u64>()
    }
}

/// Each line is indented by the width of the format.
impl<V: fmt::Display + PartialEq> fmt::Display for Solution<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let indent = " ".repeat(f.width().unwrap_or(0));
        for guard in &self.guards {
            writeln!(f, "{indent}while {guard}")?;
        }
        for Formula { variable, value, .. } in &self.formulas {
            writeln!(f, "{indent}{variable} := {value}")?;
        }
        if !self.fuel.terms().is_empty() {
            writeln!(f, "{indent}spends {}", self.fuel)?;
        }
        Ok(())
    }
}
