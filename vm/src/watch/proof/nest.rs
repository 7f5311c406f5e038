//! Lets all the periods of an inner rule be one step of an outer period.

use super::{Prover, Source, Symbol};
use crate::watch::refusal::Refusal;
use crate::watch::shape::Shape;

impl Prover<'_, '_> {
    /// The inner loop need not be at its end afterwards, since the steps that follow have their own conditions.
    pub(super) fn repeat(&mut self, shape: &Shape) -> Result<(), Refusal> {
        let (counter, work) = (self.passes.len(), self.work);
        let guess = self.guess(shape)?;
        if !guess.others.is_empty() {
            return Err(Refusal::NoFormula);
        }
        let pass = self.period(shape, guess.formulas.clone())?;
        let (inner, wrong) = self.check(&guess, pass)?;
        if !wrong.is_empty() {
            return Err(Refusal::NoFormula);
        }

        let binding = inner.conditions.binding(counter, work)?.ok_or(Refusal::Irregular)?;
        let last = self.expanded(&binding.last(counter, work)?)?;
        self.assume(last.clone(), Source::Test)?;
        for (condition, source) in inner.conditions.throughout(counter, &last, work)? {
            self.assume(condition, source).map_err(|_| Refusal::Large)?;
        }
        let most = inner.envelope.throughout(counter, &last, work)?;
        self.pass().envelope.cover(&most.into());
        for (address, symbol) in inner.written {
            if self.is_live(address) {
                self.write(
                    address,
                    match symbol {
                        Symbol::Integer(integer) => Symbol::Integer(integer.at(counter, &last, work)?),
                        Symbol::Deferred(_) | Symbol::Other(_) => symbol,
                    },
                );
            }
        }
        Ok(())
    }
}
