//! Decides how the variables of a round are advanced, and for how many rounds that is right.

use std::rc::Rc;

use dashu_int::IBig;

use super::demand::{Demand, Need};
use super::meter::{Held, Meter, Paid};
use super::modular;
use super::range::Ranges;
use super::round::Round;
use super::search::most_rounds;
use super::system::System;
use crate::NoStretch;

pub(super) struct Plan<'m> {
    /// It holds for no more rounds than these.
    pub rounds: IBig,
    /// The round, as simple as those allow.
    pub round: Round,
    pub ranges: Ranges<'m>,
    pub demand: Demand,
    /// The variables that are wanted in full.
    pub exact: Option<System<'m>>,
    /// Those of which a residue is wanted, by its modulus.
    modular: Vec<(Rc<IBig>, System<'m>)>,
}

impl<'m> Plan<'m> {
    /// A plan for fewer rounds than were asked for is looked for only if it covers `fewest_rounds`.
    pub fn new(
        round: &Round,
        starts: &[&IBig],
        rounds: &IBig,
        fewest_rounds: &IBig,
        meter: &'m Meter<'m>,
    ) -> Paid<Self> {
        let outline = |rounds: &IBig| Self::outline(round, starts, rounds, meter);
        let mut plan = outline(rounds)?;
        // A polynomial may change its sign, or pass a multiple of a modulus, only late.
        if plan.is_none() && fewest_rounds < rounds && outline(fewest_rounds)?.is_some() {
            let passes = |rounds: &IBig| Ok(outline(rounds)?.is_some());
            plan = outline(&most_rounds(fewest_rounds.clone(), rounds.clone(), passes)?)?;
        }
        let mut plan = plan.ok_or(NoStretch::Declined)?;

        let needs = &plan.demand.steady;
        for (first, need) in needs.iter().enumerate() {
            if needs[..first].contains(need) {
                continue;
            }
            let variables = (first..needs.len()).filter(|index| needs[*index] == *need).collect();
            match need {
                Need::Nothing => {}
                Need::Value => plan.exact = Some(System::new(&plan.round, variables, None, meter)?),
                Need::Residue(modulus) => {
                    let system = System::new(&plan.round, variables, Some(modulus), meter)?;
                    modular::period(&system, modulus, meter)?;
                    plan.modular.push((modulus.clone(), system));
                }
            }
        }
        Ok(plan)
    }

    /// Gives the variables after so many rounds and the closing ones. `exact` has the states of the exact system
    /// before those.
    pub fn complete(
        &self,
        starts: &[&IBig],
        rounds: &IBig,
        exact: Vec<Held<'m>>,
        meter: &'m Meter<'m>,
    ) -> Paid<Vec<Held<'m>>> {
        let mut variables: Vec<Held> = starts.iter().map(|_| meter.hold(IBig::ZERO)).collect();
        for (index, value) in self.exact.iter().flat_map(|system| &system.variables).zip(exact) {
            variables[*index] = value;
        }
        for (modulus, system) in &self.modular {
            for (index, value) in
                system.variables.iter().zip(modular::advance(system, modulus, starts, rounds, meter)?)
            {
                variables[*index] = meter.hold(value.release());
            }
        }
        self.demand.close(&self.round, variables, rounds, meter)
    }

    fn outline(round: &Round, starts: &[&IBig], rounds: &IBig, meter: &'m Meter<'m>) -> Paid<Option<Self>> {
        let ranges = Ranges::new(round, starts, rounds, meter)?;
        let round = ranges.simplify(round, meter)?;
        let Some(demand) = Demand::new(&round, meter)? else { return Ok(None) };
        Ok(Some(Self { rounds: rounds.clone(), round, ranges, demand, exact: None, modular: Vec::new() }))
    }
}
