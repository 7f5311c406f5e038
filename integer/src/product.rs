//! Products of magnitudes: by rows, by Karatsuba's and Toom's methods, and by transforms, ours or dashu's.
//!
//! A square is a product whose factors are the same slice.

use dashu_int::UBig;

use crate::Thresholds;
use crate::integer::{from_dashu_words, to_ubig};
use crate::kernels::{ADD, Kernels, SUBTRACT};
use crate::magnitude::{propagate, trimmed};

/// The algorithms on magnitudes, with what chooses among them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Algorithms {
    pub kernels: Kernels,
    pub thresholds: Thresholds,
}

impl Algorithms {
    /// The words of scratch space that suffice for every product whose shorter factor has at most so many.
    pub fn product_scratch(&self, shorter: usize) -> usize {
        // A factor of twice that length or more is cut up, and each level of recursion keeps less than it frees.
        12 * shorter.min(self.thresholds.dashu) + 128
    }

    /// Whether a product whose shorter factor has so many words is transformed, which needs no scratch space.
    #[inline(always)]
    pub fn is_for_transform(&self, shorter: usize) -> bool {
        shorter >= self.thresholds.transform && self.kernels.can_transform(shorter)
    }

    /// Whether [`Self::multiply_by_rows`] is the best way.
    #[inline(always)]
    pub fn is_for_rows(&self, long: &[u64], short: &[u64]) -> bool {
        let Thresholds { karatsuba, karatsuba_square, .. } = self.thresholds;
        short.len() < if std::ptr::eq(long, short) { karatsuba_square } else { karatsuba }
    }

    #[inline(always)]
    pub fn multiply_by_rows(&self, out: &mut [u64], long: &[u64], short: &[u64]) {
        if std::ptr::eq(long, short) && long.len() >= self.thresholds.square {
            self.kernels.square(out, long);
        } else {
            self.kernels.product(out, long, short);
        }
    }

    /// `out = a × b`. It has the length of both together, and neither is empty.
    pub fn multiply(&self, out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
        if self.is_for_rows(long, short) {
            self.multiply_by_rows(out, long, short);
        } else if self.is_for_transform(short.len()) {
            self.kernels.transform(out, long, short);
        } else if short.len() >= self.thresholds.dashu {
            by_dashu(out, long, short);
        } else if short.len() <= long.len().div_ceil(2) {
            self.by_pieces(out, long, short, scratch);
        } else if short.len() >= self.thresholds.toom && short.len() > 2 * long.len().div_ceil(3) {
            self.toom(out, long, short, scratch);
        } else {
            self.karatsuba(out, long, short, scratch);
        }
    }

    fn by_pieces(&self, out: &mut [u64], long: &[u64], short: &[u64], scratch: &mut [u64]) {
        let n = short.len();
        let (overlap, scratch) = scratch.split_at_mut(n);
        self.multiply(&mut out[..2 * n], &long[..n], short, scratch);
        for (index, piece) in long.chunks(n).enumerate().skip(1) {
            let out = &mut out[index * n..][..n + piece.len()];
            overlap.copy_from_slice(&out[..n]);
            self.multiply(out, piece, short, scratch);
            self.kernels.accumulate::<ADD>(out, overlap);
        }
    }

    /// The middle coefficient is `a₀ b₀ + a₁ b₁ − (a₀ − a₁) (b₀ − b₁)`.
    fn karatsuba(&self, out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        let (kernels, m) = (self.kernels, a.len().div_ceil(2));
        let ((a0, a1), (b0, b1)) = (a.split_at(m), b.split_at(m));
        let (cross, scratch) = scratch.split_at_mut(2 * m);
        let (low, high) = out.split_at_mut(2 * m);

        let (a_distance, b_distance) = low.split_at_mut(m);
        let a_is_negative = kernels.distance(a_distance, a0, a1);
        let (b_is_negative, b_distance) = if std::ptr::eq(a, b) {
            (a_is_negative, &*a_distance)
        } else {
            (kernels.distance(b_distance, b0, b1), &*b_distance)
        };
        self.multiply(cross, a_distance, b_distance, scratch);
        self.multiply(low, a0, b0, scratch);
        self.multiply(high, a1, b1, scratch);

        let middle = &mut scratch[..2 * m];
        let carry = kernels.sum::<ADD>(middle, low, high);
        let carry = if a_is_negative == b_is_negative {
            carry - kernels.combine_in_place::<SUBTRACT>(middle, cross)
        } else {
            carry + kernels.combine_in_place::<ADD>(middle, cross)
        };
        let carry = carry + kernels.combine_in_place::<ADD>(&mut out[m..3 * m], middle);
        propagate::<ADD>(&mut out[3 * m..], carry);
    }

    /// Takes the factors as polynomials of three terms, and interpolates their product from 0, 1, −1, 2 and ∞.
    fn toom(&self, out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        let (kernels, m) = (self.kernels, a.len().div_ceil(3));
        let is_square = std::ptr::eq(a, b);
        let (at_one, scratch) = scratch.split_at_mut(2 * m + 2);
        let (at_minus_one, scratch) = scratch.split_at_mut(2 * m + 2);
        let (at_two, scratch) = scratch.split_at_mut(2 * m + 2);
        let (points, scratch) = scratch.split_at_mut(2 * m + 2);

        let (x, y) = points.split_at_mut(m + 1);
        let mut multiply_at = |product: &mut [u64], point: i8| {
            let x_is_negative = evaluate(kernels, x, a, point, product);
            let y_is_negative =
                if is_square { x_is_negative } else { evaluate(kernels, y, b, point, product) };
            self.multiply(product, x, if is_square { x } else { y }, scratch);
            x_is_negative != y_is_negative
        };
        multiply_at(at_one, 1);
        multiply_at(at_two, 2);
        let is_negative = multiply_at(at_minus_one, -1);
        let (c0, rest) = out.split_at_mut(2 * m);
        let (gap, c4) = rest.split_at_mut(2 * m);
        self.multiply(c0, &a[..m], &b[..m], scratch);
        self.multiply(c4, &a[2 * m..], &b[2 * m..], scratch);

        // Each comment gives the value in terms of the product's coefficients. None is negative.
        if is_negative {
            kernels.combine_in_place::<ADD>(at_two, at_minus_one);
            kernels.combine::<ADD>(points, at_one, at_minus_one);
        } else {
            kernels.combine_in_place::<SUBTRACT>(at_two, at_minus_one);
            kernels.combine::<SUBTRACT>(points, at_one, at_minus_one);
        }
        let (c1, c2, c3) = (&mut at_minus_one[..=2 * m], &mut at_one[..=2 * m], &mut at_two[..=2 * m]);
        divide_exactly_by_three(c3); // c1 + c2 + 3 c3 + 5 c4
        kernels.funnel(c1, points, 1); // c1 + c3
        kernels.accumulate::<SUBTRACT>(c2, c0); // c1 + c2 + c3 + c4
        kernels.combine::<SUBTRACT>(&mut points[..=2 * m], c3, c2);
        kernels.funnel(c3, points, 1); // c3 + 2 c4
        kernels.combine_in_place::<SUBTRACT>(c2, c1);
        kernels.accumulate::<SUBTRACT>(c2, c4);
        kernels.accumulate::<SUBTRACT>(c3, c4);
        kernels.accumulate::<SUBTRACT>(c3, c4);
        kernels.combine_in_place::<SUBTRACT>(c1, c3);

        gap.copy_from_slice(&c2[..2 * m]);
        propagate::<ADD>(c4, c2[2 * m]);
        kernels.accumulate::<ADD>(&mut out[m..], c1);
        kernels.accumulate::<ADD>(&mut out[3 * m..], trimmed(c3));
    }
}

/// Sets `out` to the magnitude of a polynomial of three terms at 1, −1 or 2, and says whether it is negative.
fn evaluate(kernels: Kernels, out: &mut [u64], terms: &[u64], point: i8, scratch: &mut [u64]) -> bool {
    let m = out.len() - 1;
    let (t0, t1, t2) = (&terms[..m], &terms[m..2 * m], &terms[2 * m..]);
    match point {
        1 => {
            out[m] = kernels.sum::<ADD>(&mut out[..m], t0, t2);
            kernels.accumulate::<ADD>(out, t1);
        }
        2 => {
            out[m] = kernels.row::<ADD>(&mut out[..m], t0, t1, 2, 0);
            let (low, high) = out.split_at_mut(t2.len());
            propagate::<ADD>(high, kernels.row_in_place::<ADD>(low, t2, 4));
        }
        _ => {
            scratch[m] = kernels.sum::<ADD>(&mut scratch[..m], t0, t2);
            return kernels.distance(out, &scratch[..=m], t1);
        }
    }
    false
}

/// With `p = 3 q × (B − 1) / 3`, the quotient is `q = q B − p`, so each of its words follows from the one below.
fn divide_exactly_by_three(words: &mut [u64]) {
    let mut running = 0_u64;
    for word in words {
        let (low, high) = word.carrying_mul(u64::MAX / 3, 0);
        let borrow;
        (*word, borrow) = running.overflowing_sub(low);
        running = word.borrowing_sub(high, borrow).0;
    }
}

#[cold]
fn by_dashu(out: &mut [u64], a: &[u64], b: &[u64]) {
    let product: UBig = if std::ptr::eq(a, b) { to_ubig(a).sqr() } else { to_ubig(a) * to_ubig(b) };
    from_dashu_words(out, product.as_words());
}
