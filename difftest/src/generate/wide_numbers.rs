//! Numbers of about two words, where engines change from registers to pairs of them and then to digits.

use num_bigint::BigInt;

use super::Generator;

/// Where signed and unsigned integers of one and two words end, and a few powers beside those.
const EDGE_POWERS: &[(u32, u32)] =
    &[(1, 32), (1, 62), (6, 63), (6, 64), (1, 65), (1, 96), (1, 126), (8, 127), (6, 128), (1, 192), (1, 256)];

/// Moduli that people use: primes just below an edge, and powers of ten.
const USUAL_MODULI: &[u128] = &[
    1_000_000_007,
    (1 << 31) - 1,
    4_294_967_291,
    4_294_967_311,
    10_000_000_000,
    1_000_000_000_000_000_009,
    (1 << 61) - 1,
    (1 << 63) - 25,
    10_000_000_000_000_000_000,
    (1 << 64) - 59,
    (1 << 89) - 1,
    (1 << 127) - 1,
];

/// Words that make carries run far, and that make long division correct its guess.
const AWKWARD_WORDS: &[u64] = &[0, 0, 1, u64::MAX, u64::MAX, u64::MAX - 1, 1 << 63, (1 << 63) - 1, 1 << 32];

pub(super) fn power_of_two(exponent: u32) -> BigInt {
    BigInt::from(1) << exponent
}

impl Generator<'_> {
    pub(super) fn either_sign(&mut self, magnitude: BigInt, percent_negative: u32) -> BigInt {
        magnitude * self.signed(1, percent_negative)
    }

    /// A power of two at which one word or two end, of either sign.
    pub(super) fn wide_edge(&mut self) -> BigInt {
        let power = power_of_two(self.weighted(EDGE_POWERS));
        self.either_sign(power, 35)
    }

    /// A natural number below 2 to the power of `bits`.
    pub(super) fn random_bits(&mut self, bits: u32) -> BigInt {
        let words = bits.div_ceil(64);
        let whole = (0..words).fold(BigInt::ZERO, |high, _| (high << 64) + self.rng.u64(..));
        whole >> (64 * words - bits)
    }

    pub(super) fn wide_number(&mut self) -> BigInt {
        let magnitude = match self.rng.u32(..20) {
            0..6 => return self.wide_edge() + self.rng.i32(-2..=2),
            6..8 => return self.wide_edge() + self.rng.i32(-100..=100),
            8..11 => {
                let words = self.weighted(&[(2, 1), (6, 2), (3, 3), (1, 4), (1, 6)]);
                (0..words).fold(BigInt::ZERO, |high, _| (high << 64) + self.pick(AWKWARD_WORDS))
            }
            11 => power_of_two(self.pick(&[63, 64, 127, 128])).sqrt() + self.rng.i32(-1..=1),
            12..15 => {
                let bits = self.pick(&[62, 63, 64, 126, 127, 128]);
                self.random_bits(bits)
            }
            _ => {
                let bits = self.rng.u32(33..=130);
                self.random_bits(bits)
            }
        };
        self.either_sign(magnitude, 25)
    }

    /// A modulus or a divisor, which is never zero.
    pub(super) fn wide_modulus(&mut self) -> BigInt {
        let magnitude = match self.rng.u32(..20) {
            0..6 => self.pick(USUAL_MODULI).into(),
            6..9 => power_of_two(self.pick(&[31, 32, 48, 62, 63, 64, 64, 64, 127, 128])),
            9 => power_of_two(self.rng.u32(..=130)),
            10..14 => power_of_two(self.weighted(EDGE_POWERS)) + self.pick(&[-2, -1, -1, 1, 1, 2]),
            14 => self.pick(&[1, 1, 2, 3, 7, 10]).into(),
            15..18 => {
                let bits = self.rng.u32(8..=64);
                self.random_bits(bits) + 1
            }
            _ => BigInt::from(self.wide_number().into_parts().1) + 1,
        };
        self.either_sign(magnitude, 12)
    }

    /// Mostly a remainder of `modulus`, and often one of the largest, whose products are the widest.
    pub(super) fn residue(&mut self, modulus: &BigInt) -> BigInt {
        let size = BigInt::from(modulus.magnitude().clone());
        let magnitude = match self.rng.u32(..12) {
            0..3 => size - self.rng.u32(1..=3),
            3 => size / 2 + self.rng.u32(..2),
            4 => size + self.rng.u32(..2),
            5 => return self.wide_number(),
            6 => return self.small().into(),
            _ => self.random_bits(size.bits() as u32 + 8) % size,
        };
        self.either_sign(magnitude, 15)
    }

    /// What a long number is multiplied or divided by. It is never zero, and mostly fits a word.
    pub(super) fn radix(&mut self) -> BigInt {
        let magnitude = match self.rng.u32(..10) {
            0..4 => self.pick(&[2, 3, 7, 10, 10, 31, 256, 1000]).into(),
            4..7 => self.pick(&[1_000_000_000, 1 << 32, 10_u64.pow(18), 10_u64.pow(19), u64::MAX]).into(),
            _ => return self.wide_modulus(),
        };
        self.either_sign(magnitude, 15)
    }
}
