//! The truncated Fourier transform of van der Hoeven, whose cost has no steps at the powers of two.
//!
//! A *block* holds a polynomial modulo yⁿ − r², where r is the root with the block's number b. Splitting it gives the
//! remainders by y^(n/2) − r and y^(n/2) + r, which are the blocks 2 b and 2 b + 1. The whole is block 0.

use super::field::{Factor, Field, Lanes};

/// Blocks of this length are transformed whole, so that the recursion costs little.
pub const SHORTEST: usize = 16;

pub struct Transform<const P: u32> {
    roots: Vec<u32>,
}

impl<const P: u32> Transform<P> {
    /// The length is a power of two, and at least `SHORTEST`.
    pub fn new(length: usize) -> Self {
        let mut roots = vec![1; length / 2];
        for (octave, root) in Field::<P>::ROOTS.into_iter().enumerate().take(roots.len().ilog2() as usize) {
            let (known, next) = roots.split_at_mut(1 << octave);
            next.iter_mut().zip(known).for_each(|(next, known)| *next = Field::<P>::product(*known, root));
        }
        Self { roots }
    }

    /// The value of y at this point of the spectrum.
    pub fn point(&self, index: usize) -> u32 {
        if index.is_multiple_of(2) { self.roots[index / 2] } else { P - self.roots[index / 2] }
    }

    /// Evaluates at the first `wanted` points. It takes and gives residues below 4 `P`.
    #[target_feature(enable = "avx2")]
    pub fn forward(&self, block: &mut [Lanes], number: usize, wanted: usize) {
        if let Ok(block) = <&mut [Lanes; SHORTEST]>::try_from(&mut *block) {
            self.split_each::<16>(block, number);
            self.split_each::<8>(block, number);
            self.split_each::<4>(block, number);
            return self.split_each::<2>(block, number);
        }
        self.split(block, number);
        let (low, high) = block.split_at_mut(block.len() / 2);
        self.forward(low, 2 * number, wanted);
        if wanted > low.len() {
            self.forward(high, 2 * number + 1, wanted - low.len());
        }
    }

    /// The block has values at its first `known` points, a multiple of `SHORTEST`. After those it has its coefficients,
    /// times its length, which then take the place of the values too. It takes and gives residues below 2 `P`.
    #[target_feature(enable = "avx2")]
    pub fn inverse(&self, block: &mut [Lanes], number: usize, known: usize) {
        if known == 0 {
            return;
        } else if let Ok(block) = <&mut [Lanes; SHORTEST]>::try_from(&mut *block) {
            self.join_each::<2>(block, number);
            self.join_each::<4>(block, number);
            self.join_each::<8>(block, number);
            return self.join_each::<16>(block, number);
        }
        let (low, high) = block.split_at_mut(block.len() / 2);
        let root = Field::<P>::factor(self.roots[number]);
        if let Some(rest) = known.checked_sub(low.len()) {
            self.inverse(low, 2 * number, low.len());
            for (x, y) in low[rest..].iter_mut().zip(&mut high[rest..]) {
                *y = Field::<P>::lowered(Field::<P>::difference(*x, Field::<P>::times(*y, root)));
                *x = Field::<P>::lowered(Field::<P>::sum(*x, *y));
            }
            self.inverse(high, 2 * number + 1, rest);
            self.join(&mut low[..rest], high, number);
        } else {
            let half = Field::<P>::factor(P.div_ceil(2));
            for (x, y) in low[known..].iter_mut().zip(&high[known..]) {
                *x = Field::<P>::times(Field::<P>::sum(*x, Field::<P>::times(*y, root)), half);
            }
            self.inverse(low, 2 * number, known);
            for (x, y) in low[..known].iter_mut().zip(high) {
                let twice = Field::<P>::lowered(Field::<P>::sum(*x, *x));
                *x = Field::<P>::lowered(Field::<P>::difference(twice, Field::<P>::times(*y, root)));
            }
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn split_each<const LENGTH: usize>(&self, block: &mut [Lanes; SHORTEST], number: usize) {
        for (index, part) in block.as_chunks_mut::<LENGTH>().0.iter_mut().enumerate() {
            self.split(part, number * (SHORTEST / LENGTH) + index);
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn join_each<const LENGTH: usize>(&self, block: &mut [Lanes; SHORTEST], number: usize) {
        for (index, part) in block.as_chunks_mut::<LENGTH>().0.iter_mut().enumerate() {
            let (low, high) = part.split_at_mut(LENGTH / 2);
            self.join(low, high, number * (SHORTEST / LENGTH) + index);
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn split(&self, block: &mut [Lanes], number: usize) {
        let (root, (low, high)) =
            (Field::<P>::factor(self.roots[number]), block.split_at_mut(block.len() / 2));
        for (x, y) in low.iter_mut().zip(high) {
            let (a, b) = (Field::<P>::lowered(*x), Field::<P>::times(*y, root));
            (*x, *y) = (Field::<P>::sum(a, b), Field::<P>::difference(a, b));
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn join(&self, low: &mut [Lanes], high: &mut [Lanes], number: usize) {
        let inverse = self.inverse_root(number);
        for (x, y) in low.iter_mut().zip(high) {
            let (sum, difference) = (Field::<P>::sum(*x, *y), Field::<P>::difference(*x, *y));
            (*x, *y) = (Field::<P>::lowered(sum), Field::<P>::times(difference, inverse));
        }
    }

    /// Between two powers of two, the roots from one end are the negated inverses of those from the other.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn inverse_root(&self, number: usize) -> Factor {
        let mirrored = number.checked_ilog2().map(|octave| number ^ ((1 << octave) - 1));
        Field::<P>::factor(mirrored.map_or(1, |mirrored| P - self.roots[mirrored]))
    }
}
