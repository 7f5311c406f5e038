//! Finds where one polynomial with short coefficients turns negative, for the proofs that a run makes.

use dashu_int::IBig;

use super::Resources;
use super::meter::Meter;
use super::series::Series;
use crate::counters::{Exhausted, Work};

/// A unit of [`Work`] is worth so much of a meter's.
const METERED_PER_UNIT: u64 = 32;

/// Gives the least number from 0 up to `end` at which the polynomial with these coefficients is negative.
pub(crate) fn first_negative(
    coefficients: Vec<IBig>,
    end: Option<&IBig>,
    work: &Work,
) -> Result<Option<IBig>, Exhausted> {
    let mut meter = Meter::new(&Plenty, work.left().saturating_mul(2), 0);
    let first = Series::new(coefficients).first_negative(end, &mut meter);
    work.spend(1 + meter.spent() / METERED_PER_UNIT)?;
    first.map_err(|_| Exhausted::Work)
}

/// Where integers are short, the bound on work is one on memory and on time too.
pub(super) struct Plenty;

impl Resources for Plenty {
    fn has_room(&self, _: u64, _: u64) -> bool {
        true
    }

    fn product_bytes(&self, _: u64, _: u64) -> u64 {
        0
    }

    fn quotient_bytes(&self, _: u64, _: u64) -> u64 {
        0
    }

    fn is_cancelled(&self) -> bool {
        false
    }
}
