//! The lengths, in words, from which each algorithm is used. None of them changes a result.

/// A test campaign makes these small, so that short integers reach every algorithm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Thresholds {
    /// Whether to use the processor's own kernels where it has them.
    pub(crate) allows_assembly: bool,
    /// A schoolbook square computes each cross product once.
    pub(crate) square: usize,
    /// These five are lengths of the shorter factor. Those for Karatsuba's method are two or more.
    pub(crate) karatsuba: usize,
    pub(crate) karatsuba_square: usize,
    pub(crate) toom: usize,
    pub(crate) transform: usize,
    /// It is for the products that the kernels have no transform for.
    pub(crate) dashu: usize,
    /// Half a product is split, after Mulders. It is three or more.
    pub(crate) mulders: usize,
    /// A division whose quotient and divisor are both so long is split. It is two or more.
    pub(crate) recursive_division: usize,
    /// A quotient is tried from the leading words if that leaves out so many of the divisor's. It is one or more.
    pub(crate) short_quotient: usize,
    /// A divisor gets a reciprocal after so many divisions that could have used one.
    pub(crate) divisions_before_barrett: u32,
    /// A remainder by a word folds several words at a time.
    pub(crate) folding: usize,
    /// A division by a word finds the remainder first. It is one or more.
    pub(crate) exact_division: usize,
}

impl Thresholds {
    pub const USUAL: Self = Self {
        allows_assembly: true,
        square: 6,
        karatsuba: 24,
        karatsuba_square: 48,
        toom: 130,
        transform: 500,
        dashu: 8000,
        mulders: 72,
        recursive_division: 40,
        short_quotient: 6,
        divisions_before_barrett: 3,
        folding: 12,
        exact_division: 40,
    };

    /// Small thresholds that differ with the seed.
    pub fn drawn(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        // Drawing 32 bits makes a seed mean the same on every machine.
        let mut draw = |least: u32, most: u32| random.u32(least..=most) as usize;
        Self {
            allows_assembly: draw(0, 2) > 0,
            square: draw(1, 3),
            karatsuba: draw(2, 5),
            karatsuba_square: draw(2, 6),
            toom: draw(3, 8),
            dashu: draw(2, 40),
            mulders: draw(3, 7),
            recursive_division: draw(2, 5),
            short_quotient: draw(1, 2),
            divisions_before_barrett: draw(0, 2) as u32,
            folding: draw(1, 5),
            exact_division: draw(1, 5),
            transform: draw(8, 80),
        }
    }

    /// The same thresholds, with the kernels that every processor has.
    pub fn portable(self) -> Self {
        Self { allows_assembly: false, ..self }
    }
}
