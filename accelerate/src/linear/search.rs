//! Looks for the most rounds that pass a test.

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use super::meter::Paid;

/// So many leading bits of the answer are found. The rest is left to a later attempt.
const LEADING_BITS: usize = 128;

/// `passing` rounds are known to pass, and `failing` rounds to fail. The answer has passed the test, or is `passing`.
pub(super) fn most_rounds(
    mut passing: IBig,
    mut failing: IBig,
    mut passes: impl FnMut(&IBig) -> Paid<bool>,
) -> Paid<IBig> {
    loop {
        let (short, long) = (passing.bit_len(), failing.bit_len());
        let middle = if long > short + 2 {
            // The length is looked for from below, where a test is cheaper.
            IBig::ONE << (2 * short).min((short + long) / 2)
        } else {
            (&passing + &failing) >> 1
        };
        if middle == passing || (&middle - &passing).bit_len() + LEADING_BITS < short {
            return Ok(passing);
        }
        if passes(&middle)? {
            passing = middle;
        } else {
            failing = middle;
        }
    }
}
