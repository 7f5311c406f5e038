//! Finds how many periods it takes for variables that swap, rotate or add remainders to follow polynomials.

use std::collections::BTreeMap;

use dashu_int::ops::RemEuclid;
use dashu_int::{IBig, UBig};

use super::{Prover, Symbol};
use crate::watch::refusal::Refusal;
use crate::watch::shape::{Shape, mix};

/// The values are compared modulo this prime.
const PRIME: u64 = (1 << 61) - 1;
/// Fewer values say too little about a polynomial.
const FEWEST_VALUES: usize = 3;

impl Prover<'_, '_> {
    /// Follows up to so many periods. Gives the least multiple at which more variables look like polynomials than
    /// at any other, unless that is 1.
    pub fn multiple(&mut self, shape: &Shape, periods: u64) -> Result<Option<u64>, Refusal> {
        self.defers = true;
        let mut variables: BTreeMap<usize, Vec<u64>> = BTreeMap::new();
        let (mut state, mut followed) = (BTreeMap::new(), 0);
        while followed < periods as usize {
            let pass = match self.period(shape, state) {
                Ok(pass) => pass,
                Err(Refusal::Work) => return Err(Refusal::Work),
                Err(_) => break,
            };
            if followed == 0 {
                let carried = pass.read.keys().filter(|address| pass.written.contains_key(address));
                variables.extend(carried.map(|&address| (address, Vec::new())));
            }
            state = pass.start;
            state.extend(pass.written);
            for (address, values) in &mut variables {
                values.push(residue(&state[address], followed));
            }
            followed += 1;
        }

        let mut best = (0, 1);
        for multiple in (1..).take_while(|multiple| (FEWEST_VALUES - 1) * multiple + 1 < followed) {
            self.work.spend(variables.len() as u64)?;
            let is_regular =
                |values: &&Vec<u64>| (0..2).all(|first| self.is_polynomial(&values[first..], multiple));
            let regular = variables.values().filter(is_regular).count();
            if regular > best.0 {
                best = (regular, multiple as u64);
            }
        }
        Ok((best.1 > 1).then_some(best.1))
    }

    fn is_polynomial(&self, values: &[u64], stride: usize) -> bool {
        let mut values: Vec<u64> =
            values.iter().step_by(stride).take(self.bounds.degree + 2).copied().collect();
        for length in (1..values.len()).rev() {
            for index in 0..length {
                values[index] = (values[index + 1] + PRIME - values[index]) % PRIME;
            }
        }
        values[0] == 0
    }

    /// The live slots that a period writes.
    pub fn written(&mut self, shape: &Shape) -> Result<Vec<usize>, Refusal> {
        let written = self.period(shape, BTreeMap::new())?.written.into_keys();
        Ok(written.filter(|&address| self.is_live(address) && address < self.machine.slots().len()).collect())
    }
}

fn residue(symbol: &Symbol, period: usize) -> u64 {
    match symbol {
        Symbol::Integer(integer) => {
            let residue: UBig = integer.at_origin().rem_euclid(IBig::from(PRIME));
            residue.try_into().expect("it is below the prime")
        }
        Symbol::Other(value) => mix(value.tag as u64 + 2, value.word as u64) % PRIME,
        Symbol::Deferred(_) => mix(mix(1, period as u64), 1) % PRIME,
    }
}
