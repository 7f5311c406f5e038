//! What has to be known of a divisor to divide by multiplying.

/// Native code reads the words of this layout.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Reciprocal {
    /// In an entry of the cache that is still empty it is zero, which no division asks for.
    pub divisor: u64,
    /// These three divide two words (Möller and Granlund, "Improved division by invariant integers").
    /// The divisor is shifted left until its top bit is set, and `inverse` is ⌊(2¹²⁸ − 1) / normalised⌋ − 2⁶⁴.
    pub shift: u64,
    pub normalised: u64,
    pub inverse: u64,
    /// These two divide one word. For `n` and a divisor below 2⁶³, the quotient is the high word of
    /// `2n × factor`, shifted right (Granlund and Montgomery, "Division by invariant integers using multiplication").
    pub factor: u64,
    pub factor_shift: u64,
}

/// The cache has so many entries. A division uses the one at its pc, modulo this.
pub const CACHED_RECIPROCALS: u32 = 251;

impl Reciprocal {
    pub const WORDS: usize = size_of::<Self>() / size_of::<u64>();

    /// The divisor must not be zero.
    pub fn of(divisor: u64) -> Self {
        let shift = divisor.leading_zeros();
        let normalised = divisor << shift;
        let factor_shift = u64::BITS - (divisor - 1).leading_zeros();
        Self {
            divisor,
            shift: shift.into(),
            normalised,
            inverse: (u128::MAX / u128::from(normalised)) as u64,
            factor: (1u128 << (63 + factor_shift)).div_ceil(divisor.into()) as u64,
            factor_shift: factor_shift.into(),
        }
    }
}

#[test]
fn the_factor_gives_exact_quotients() {
    let most = i64::MAX as u64;
    for divisor in [1, 2, 3, 7, 10, 641, (1 << 32) - 1, 1 << 32, (1 << 32) + 1, (1 << 62) + 1, most - 1, most]
    {
        let Reciprocal { factor, factor_shift, .. } = Reciprocal::of(divisor);
        let last_multiple = most / divisor * divisor;
        for n in [0, 1, divisor - 1, divisor, most / 3, last_multiple - 1, last_multiple, most] {
            let high = (u128::from(2 * n) * u128::from(factor)) >> u64::BITS;
            assert_eq!(high as u64 >> factor_shift, n / divisor, "{n} / {divisor}");
        }
    }
}
