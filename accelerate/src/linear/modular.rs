//! Advances a system modulo an integer.

use dashu_int::IBig;

use super::matrix::Matrix;
use super::meter::{Held, Meter, OVERHEAD, Paid};
use super::power;
use super::ring::{Integers, Ring, Words};
use super::steps::Steps;
use super::system::System;
use crate::NoStretch;

/// Entries that come round later than this are not followed, which would take minutes.
const LONGEST_PERIOD: u64 = 1 << 31;

/// Gives the residues of the states after so many rounds.
pub(super) fn advance<'m>(
    system: &System,
    modulus: &'m IBig,
    starts: &[&IBig],
    rounds: &IBig,
    meter: &'m Meter<'m>,
) -> Paid<Vec<Held<'m>>> {
    let period = period(system, modulus, meter)?;
    match u128::try_from(modulus) {
        Ok(modulus) if modulus <= 1 << 64 => {
            let residues = advance_in(system, period, starts, rounds, &Words { meter, modulus })?;
            Ok(residues.into_iter().map(|residue| meter.hold(residue.into())).collect())
        }
        _ => advance_in(system, period, starts, rounds, &Integers { meter, modulus: Some(modulus) }),
    }
}

/// Finds a number of rounds after which every entry has the same residues again.
pub(super) fn period(system: &System, modulus: &IBig, meter: &Meter) -> Paid<u64> {
    if system.is_constant() {
        return Ok(1);
    }
    // The denominators of a polynomial with integer values divide the factorial of its degree.
    let mut period = u64::try_from(modulus).unwrap_or(u64::MAX);
    let mut degree = 1;
    for entry in &system.entries {
        loop {
            if period > LONGEST_PERIOD {
                return Err(NoStretch::Declined);
            }
            if entry.value.starting_at(&period.into(), meter)?.modulo(modulus, meter)? == entry.value {
                break;
            }
            degree += 1;
            period *= degree;
        }
    }
    Ok(period)
}

fn advance_in<R: Ring>(
    system: &System,
    period: u64,
    starts: &[&IBig],
    rounds: &IBig,
    ring: &R,
) -> Paid<Vec<R::Element>> {
    let order = system.order();
    let (periods, rest) = (rounds / period, rounds % IBig::from(period));
    let rest = u64::try_from(rest).expect("the rest is below the period");
    ring.meter().expect(period * (system.entries.len() * order) as u64 * OVERHEAD / 2)?;
    // The rounds that are left over after whole periods are like the first ones of a period.
    let mut steps = Steps::new(system, &IBig::ZERO, ring)?;
    let first = steps.run(rest, Matrix::identity(order, ring)?.entries, ring, |_| {})?;
    let copy = first.iter().map(|entry| ring.copy(entry)).collect::<Paid<_>>()?;
    let whole = Matrix { order, entries: steps.run(period - rest, copy, ring, |_| {})? };
    let vector = power::by_polynomial(&whole, &periods, system.start(starts, ring)?, ring)?;
    Matrix { order, entries: first }.apply(&vector, ring)
}
