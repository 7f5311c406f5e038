//! Shows that no value in the skipped rounds exceeds the limit on integers.
//!
//! The solution's coarse growth nearly always shows that at once. Where it does not, each intermediate value
//! becomes two more guards, so that the stretch ends just before the round that exceeds the limit.

use dashu_int::IBig;
use mentre_outcome::SHOWN_BITS_AFTER_LIMIT;

use super::series::first_failure;
use super::{Evaluation, NoStretch, magnitude_bits};
use crate::intermediates::Intermediates;

/// A round is remote if its number has more bits than this. By then the variables that change are usually too
/// long for an outcome to show, so it makes no difference in which remote round the limit is exceeded.
const REMOTE_BITS: u64 = SHOWN_BITS_AFTER_LIMIT + 1024;

impl<V: Copy> Evaluation<'_, '_, V> {
    /// `on_path` is the number of rounds on the path, unless they are endless. This gives how many of them to
    /// skip, and whether a remote one is sure to exceed the limit.
    pub(super) fn within_limit(&mut self, on_path: Option<IBig>) -> Result<(IBig, bool), NoStretch> {
        let remote = || IBig::ONE << REMOTE_BITS as usize;
        let Some(rounds) = on_path else {
            // An endless loop is left to run, unless the limit ends it before a remote round.
            let remote = remote();
            let safe = self.safe_rounds(remote.clone())?;
            return if safe < remote { Ok((safe, false)) } else { Err(NoStretch::Declined) };
        };
        if magnitude_bits(&rounds) > REMOTE_BITS + 1 && self.exceeds_unseen(&rounds)? {
            let remote = remote();
            let safe = self.safe_rounds(remote.clone())?;
            let is_doomed = safe == remote;
            return Ok((safe, is_doomed));
        }
        Ok((self.safe_rounds(rounds)?, false))
    }

    /// Gives how many of so many rounds are sure to stay within the limit.
    fn safe_rounds(&mut self, rounds: IBig) -> Result<IBig, NoStretch> {
        let (growth, most_bits) = (self.solution.growth, self.attempt.most_bits);
        let round_bits = magnitude_bits(&rounds);
        if growth.bits(self.input_bits.max(round_bits)) <= most_bits {
            return Ok(rounds);
        }
        let intermediates = match &self.solution.intermediates {
            Intermediates::Listed(values) => values,
            Intermediates::Enveloped(envelope) => {
                let growth = envelope.in_rounds(|input| magnitude_bits(&(self.present)(input)));
                return match growth.most_unknown_bits(most_bits) {
                    None => Err(NoStretch::Declined),
                    Some(safe_bits) if safe_bits >= round_bits => Ok(rounds),
                    Some(safe_bits) => Ok((IBig::ONE << safe_bits as usize) - 1),
                };
            }
        };
        let mut conditions = Vec::new();
        for value in intermediates {
            let series = self.series(value)?;
            if series.most_bits(round_bits) <= most_bits {
                self.meter.release(series.total_bits());
                continue;
            }
            self.meter.pay_for_sums(series.total_bits() + 3 * most_bits, 1)?;
            self.meter.hold(series.total_bits() + 2 * most_bits)?;
            let largest: IBig = (value.denominator() << most_bits as usize) - 1;
            conditions.push(series.clone().negated().plus(largest.clone()));
            conditions.push(series.plus(largest));
        }
        let exceeding = first_failure(conditions, Some(&rounds), &mut self.meter)?;
        Ok(exceeding.unwrap_or(rounds))
    }

    /// Tells whether lengths alone show that a variable exceeds the limit after so many rounds, and that an
    /// outcome shows the same state at every step of every remote round.
    fn exceeds_unseen(&mut self, rounds: &IBig) -> Result<bool, NoStretch> {
        if self.solution.reassigns {
            return Ok(false);
        }
        let mut exceeds = false;
        for formula in &self.solution.formulas {
            let series = self.series(&formula.value)?;
            self.meter.release(series.total_bits());
            let denominator_bits = magnitude_bits(formula.value.denominator());
            let fewest_bits = |round_bits| series.fewest_bits(round_bits).saturating_sub(denominator_bits);
            if series.degree() > 0 && fewest_bits(REMOTE_BITS) <= SHOWN_BITS_AFTER_LIMIT {
                return Ok(false);
            }
            exceeds |= fewest_bits(magnitude_bits(rounds)) > self.attempt.most_bits;
        }
        Ok(exceeds)
    }
}
