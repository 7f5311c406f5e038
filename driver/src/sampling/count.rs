//! The run that counts the rounds.

use dashu_int::IBig;
use mentre_vm::{Itinerary, Stop};

/// A closed form costs more the more fuel it has to consider, so the legs start at this length, and are squared.
const FIRST_LEG_BITS: usize = 128;
pub(super) const LONGEST_LEG_BITS: usize = 4096;

pub(super) struct Count {
    pub rounds: IBig,
    fuel: Option<u64>,
    leg_bits: usize,
}

impl Count {
    pub fn within(fuel: Option<u64>) -> Self {
        Self { rounds: IBig::ZERO, fuel, leg_bits: FIRST_LEG_BITS }
    }

    fn grant(&mut self, leg: IBig) -> IBig {
        self.rounds += &leg;
        leg
    }
}

impl Itinerary for Count {
    fn first_leg(&mut self) -> IBig {
        self.grant(self.fuel.map_or(IBig::ONE << self.leg_bits, IBig::from))
    }

    fn next_leg(&mut self, _: &mut Stop) -> Option<IBig> {
        self.leg_bits *= 2;
        (self.fuel.is_none() && self.leg_bits <= LONGEST_LEG_BITS)
            .then(|| self.grant(IBig::ONE << self.leg_bits))
    }

    fn end(&mut self, left: IBig) {
        self.rounds -= left;
    }
}
