//! Skips the rounds of recurrences that have no polynomial formula.
//!
//! A caller writes down a [`Round`], with the present values in it, and says how many such rounds are to come.
//!
//! | part | its job |
//! |---|---|
//! | `plan` | finds signs and constants (`range`), the moduli that matter (`demand`), and a matrix for each (`system`) |
//! | `limit` | vouches for rounds within the limit on integers, from a `forecast` in floating-point `enclosure`s |
//! | `power`, `splitting`, `modular` | advance a system with constant entries, with polynomial ones, or modulo an integer |
//! | `doom` | takes a run that must exceed the limit to the round in which it does |
//! | `meter` | pays for all that, with no more work than the rounds would take |

mod demand;
mod doom;
mod enclosure;
mod forecast;
mod limit;
mod matrix;
mod meter;
mod modular;
mod plan;
mod power;
mod range;
mod ring;
mod round;
mod search;
mod sequence;
mod splitting;
mod steps;
mod system;

use dashu_int::IBig;

use crate::{NoStretch, Resources, magnitude_bits};
use enclosure::MOST_LIMIT;
use forecast::Forecast;
use limit::{Limit, work_of_round};
use meter::{Held, Meter, Paid};
use plan::Plan;
use ring::Integers;
pub use round::{Node, Round};
use steps::Steps;
use system::System;

/// An endless loop is left to run, unless it may exceed the limit within two to the so many rounds.
pub const ENDLESS_BITS: usize = 100;
/// Finding out what can be skipped may cost a part of the work of the rounds to come, and of no more than so many.
const MOST_ANALYSED_ROUNDS: u64 = 1 << 32;
const ANALYSED_PART: u64 = 4;
const MOST_STAGES: usize = 256;

/// The terms on which rounds are to be skipped.
#[derive(Clone, Debug)]
pub struct Request {
    /// So many whole rounds are sure to come unless the limit on integers ends them, or endlessly many.
    pub rounds: Option<IBig>,
    /// No value in the skipped rounds may have more bits than this.
    pub most_bits: u64,
    /// The work of so many rounds may be done beyond that of the rounds that are saved.
    pub advance_rounds: u64,
    /// If not all the rounds can be skipped alike, no search is made for fewer than these that can.
    pub fewest_rounds: u64,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Skipped {
    /// They are at least one, and may be fewer than were asked for. The loop itself is to go on from there.
    pub rounds: IBig,
    /// What each variable holds after them, in the order in which the variables were added.
    pub values: Vec<IBig>,
    /// The next round exceeds the limit on integers. Values that are too long for the outcome to show are only
    /// right in their leading bits, which is enough for that round to stop at the same operation.
    pub has_stand_ins: bool,
}

/// The rounds that one plan skips.
struct Stage<'m> {
    rounds: IBig,
    values: Vec<Held<'m>>,
    has_stand_ins: bool,
    is_last: bool,
}

impl Round {
    /// Also gives about how many nanoseconds it has taken, as estimated from its operations.
    pub fn skip(&self, request: &Request, resources: &dyn Resources) -> (Result<Skipped, NoStretch>, u64) {
        let meter = Meter::new(resources);
        (self.skip_in_stages(request, &meter), meter.spent())
    }

    fn skip_in_stages<'m>(&self, request: &Request, meter: &'m Meter<'m>) -> Paid<Skipped> {
        // A round is copied as it is shifted and simplified.
        let _room = meter.reserve(3 * self.total_bits())?;
        let starts: Vec<&IBig> = self.variables.iter().map(|variable| &*variable.start).collect();
        let mut done = self.stage(&starts, &IBig::ZERO, request, meter)?;
        // The bounds are tighter from nearer by, and the loop would be slow to ask again with such long values.
        for _ in 1..MOST_STAGES {
            if done.is_last {
                break;
            }
            let starts: Vec<&IBig> = done.values.iter().map(|value| &**value).collect();
            match self.stage(&starts, &done.rounds, request, meter) {
                Ok(stage) => done = Stage { rounds: done.rounds + stage.rounds, ..stage },
                Err(NoStretch::Declined) => break,
                Err(failure @ (NoStretch::OutOfMemory | NoStretch::Cancelled)) => return Err(failure),
            }
        }
        let values = done.values.into_iter().map(Held::release).collect();
        Ok(Skipped { rounds: done.rounds, values, has_stand_ins: done.has_stand_ins })
    }

    fn stage<'m>(
        &self,
        starts: &[&IBig],
        first_round: &IBig,
        request: &Request,
        meter: &'m Meter<'m>,
    ) -> Paid<Stage<'m>> {
        let wanted = request.rounds.clone().unwrap_or(IBig::ONE << ENDLESS_BITS) - first_round;
        if wanted <= IBig::ZERO {
            return Err(NoStretch::Declined);
        }
        let saturated = |rounds: &IBig| u64::try_from(rounds).unwrap_or(u64::MAX);
        let longest = |values: &mut dyn Iterator<Item = &IBig>| values.map(magnitude_bits).max().unwrap_or(0);
        let start_bits = longest(&mut starts.iter().copied());
        let present_work = self.operations.len() as u64 * (2 + start_bits / 64);
        let advance = present_work.saturating_mul(request.advance_rounds);
        let analysis =
            present_work.saturating_mul(saturated(&wanted).min(MOST_ANALYSED_ROUNDS)) / ANALYSED_PART;
        meter.allow(advance.saturating_add(analysis));
        let fewest_rounds = IBig::from(request.fewest_rounds.max(1));
        let plan = Plan::new(&self.starting_at(first_round, meter)?, starts, &wanted, &fewest_rounds, meter)?;

        let forecast = plan.exact.as_ref().map(|system| Forecast::new(system, starts, meter)).transpose()?;
        let most_bits = request.most_bits.min(MOST_LIMIT);
        let mut limit = Limit { plan: &plan, starts, forecast, most_bits, meter };
        let closing = plan.demand.closing_rounds();
        let vouched =
            limit.vouch()?.filter(|vouched| vouched.rounds > closing.into()).ok_or(NoStretch::Declined)?;
        if request.rounds.is_none() && vouched.rounds == wanted {
            return Err(NoStretch::Declined);
        }
        let work = work_of_round(&plan.round, |position| vouched.values[position].most_bits());
        meter.commit(work.saturating_mul(saturated(&vouched.rounds)).saturating_add(advance));

        if vouched.rounds < plan.rounds
            && !vouched.is_trial
            && let Some(doom) = limit.doom(&vouched.rounds)?
        {
            let stand_ins = doom.exact.iter().map(|enclosure| {
                meter.pay_for_digits(enclosure.most_bits())?;
                Ok(meter.hold(enclosure.member()))
            });
            let values = plan.complete(starts, &doom.rounds, stand_ins.collect::<Paid<_>>()?, meter)?;
            return Ok(Stage { rounds: doom.rounds + closing, values, has_stand_ins: true, is_last: true });
        }

        let rounds = &vouched.rounds - closing;
        let exact = match plan.exact.as_ref().zip(limit.forecast.as_mut()) {
            Some((system, forecast)) => advance_exactly(system, forecast, starts, &rounds, meter)?,
            None => Vec::new(),
        };
        let values = plan.complete(starts, &rounds, exact, meter)?;
        let has_grown = longest(&mut values.iter().map(|value| &**value)) > 2 * start_bits + 256;
        let is_last = vouched.rounds == wanted || (vouched.is_trial && !has_grown);
        Ok(Stage { rounds: vouched.rounds, values, has_stand_ins: false, is_last })
    }
}

fn advance_exactly<'m>(
    system: &System,
    forecast: &mut Forecast,
    starts: &[&IBig],
    rounds: &IBig,
    meter: &'m Meter<'m>,
) -> Paid<Vec<Held<'m>>> {
    // If the results will not fit, nothing is spent on them.
    let outlook = forecast.after(rounds, u64::MAX)?.ok_or(NoStretch::Declined)?;
    meter.reserve(outlook.then.iter().map(|state| state.fewest_bits()).fold(0, u64::saturating_add))?;

    let ring = Integers { meter, modulus: None };
    let vector = system.start(starts, &ring)?;
    if !system.is_constant() {
        let rounds = u64::try_from(rounds).expect("the forecast has gone through these rounds");
        return splitting::advance(system, rounds, vector, &ring);
    }
    let matrix = Steps::new(system, &IBig::ZERO, &ring)?.matrix(&ring)?;
    if forecast.favours_squaring(rounds) {
        power::by_squaring(&matrix, rounds, vector, &ring)
    } else {
        power::by_polynomial(&matrix, rounds, vector, &ring)
    }
}
