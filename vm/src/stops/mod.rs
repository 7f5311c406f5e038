//! Stops a run at chosen rounds, and lets it go on.
//!
//! Each leg of the run gets its length as fuel, which every way of running or skipping rounds respects exactly. A leg may
//! be longer than a word can count, so the machine has a reserve beside the word that fast code spends.

mod liveness;
mod snapshot;

use std::convert::Infallible;

use dashu_int::IBig;
use mentre_outcome::Status;

use crate::{Halt, Machine};
pub(crate) use liveness::Liveness;
pub use snapshot::Stop;

/// Decides where a run stops. Its bytecode must spend fuel, and have no `par`.
pub trait Itinerary {
    fn first_leg(&mut self) -> IBig;

    /// The leg has been spent, and the next unit is about to be. Without a further leg the run is out of fuel.
    fn next_leg(&mut self, stop: &mut Stop) -> Option<IBig>;

    /// The run has ended with so much of its leg left.
    fn end(&mut self, left: IBig);
}

impl Machine<'_> {
    /// Calls `drive` for each leg.
    pub fn travel(
        &mut self,
        itinerary: Option<&mut (dyn Itinerary + '_)>,
        mut drive: impl FnMut(&mut Self) -> Result<Infallible, Halt>,
    ) -> Result<Infallible, Halt> {
        let Some(itinerary) = itinerary else { return drive(self) };
        let mut liveness = Liveness::default();
        self.set_fuel(itinerary.first_leg());
        let Err(mut halt) = drive(self);
        while *halt.0 == Status::OutOfFuel
            && let Some(leg) = itinerary.next_leg(&mut Stop { machine: self, liveness: &mut liveness })
        {
            self.set_fuel(leg);
            Err(halt) = self.resume_skipping().and_then(|()| drive(self));
        }
        itinerary.end(self.fuel_left());
        Err(halt)
    }

    pub(crate) fn fuel_left(&self) -> IBig {
        &self.fuel_reserve + self.fuel
    }

    fn set_fuel(&mut self, fuel: IBig) {
        self.fuel = u64::try_from(&fuel).unwrap_or(u64::MAX);
        self.fuel_reserve = fuel - self.fuel;
    }

    /// Spends the fuel of rounds that are skipped.
    pub(crate) fn spend_for_skip(&mut self, fuel: &IBig) {
        let left = self.fuel_left() - fuel;
        assert!(left >= IBig::ZERO, "the rounds are affordable");
        self.set_fuel(left);
    }

    pub(crate) fn spend(&mut self) -> Result<(), Halt> {
        if self.fuel == 0 {
            self.set_fuel(self.fuel_left());
        }
        self.fuel = self.fuel.checked_sub(1).ok_or(Status::OutOfFuel)?;
        Ok(())
    }
}
