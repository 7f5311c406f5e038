//! Multiplies the matrices of many rounds as a balanced tree, so that long factors meet only long factors.

use dashu_int::IBig;

use super::matrix::Matrix;
use super::meter::{Held, OVERHEAD, Paid};
use super::ring::Integers;
use super::steps::Steps;
use super::system::System;

pub(super) fn advance<'m>(
    system: &System,
    rounds: u64,
    mut vector: Vec<Held<'m>>,
    ring: &Integers<'m>,
) -> Paid<Vec<Held<'m>>> {
    ring.meter.expect(rounds.saturating_mul(2 * OVERHEAD * system.entries.len() as u64))?;
    let mut leaves = Leaves { steps: Steps::new(system, &IBig::ZERO, ring)?, order: system.order(), ring };
    // Of the left spine of the tree only the effect on the vector is needed, which takes fewer products.
    let mut done = 0;
    for halvings in (0..=rounds.checked_ilog2().unwrap_or(0)).rev() {
        let end = rounds >> halvings;
        vector = leaves.product(end - done)?.apply(&vector, ring)?;
        done = end;
    }
    Ok(vector)
}

struct Leaves<'r, 'm> {
    steps: Steps<Held<'m>>,
    order: usize,
    ring: &'r Integers<'m>,
}

impl<'m> Leaves<'_, 'm> {
    /// So few rounds are multiplied one after the other.
    const ROUNDS: u64 = 48;

    /// The product of the matrices of the next rounds.
    fn product(&mut self, mut rounds: u64) -> Paid<Matrix<Held<'m>>> {
        if rounds > Self::ROUNDS {
            let earlier = self.product(rounds / 2)?;
            return self.product(rounds - rounds / 2)?.times(&earlier, self.ring);
        }
        let mut product = self.short_product(&mut rounds)?;
        while rounds > 0 {
            product = self.short_product(&mut rounds)?.times(&product, self.ring)?;
        }
        Ok(product)
    }

    /// Takes as many of the rounds as have a product that fits two words, and at least one if any is left.
    fn short_product(&mut self, rounds: &mut u64) -> Paid<Matrix<Held<'m>>> {
        let (order, before) = (self.order, *rounds);
        let mut product: Vec<i128> =
            (0..order * order).map(|position| (position % (order + 1) == 0).into()).collect();
        let mut next = product.clone();
        while *rounds > 0 && self.multiply_words(&product, &mut next).is_some() {
            self.ring.meter.pay(2 * product.len() as u64)?;
            std::mem::swap(&mut product, &mut next);
            self.steps.next_round(self.ring)?;
            *rounds -= 1;
        }
        if *rounds == before && before > 0 {
            let matrix = self.steps.matrix(self.ring)?;
            self.steps.next_round(self.ring)?;
            *rounds -= 1;
            return Ok(matrix);
        }
        Ok(Matrix {
            order,
            entries: product.into_iter().map(|entry| self.ring.meter.hold(entry.into())).collect(),
        })
    }

    fn multiply_words(&self, product: &[i128], next: &mut [i128]) -> Option<()> {
        next.fill(0);
        for (row, inner, factor) in self.steps.entries() {
            let factor = i128::try_from(&**factor).ok()?;
            let sums = next[row * self.order..][..self.order].iter_mut();
            for (sum, entry) in sums.zip(&product[inner * self.order..]).filter(|(_, entry)| **entry != 0) {
                *sum = sum.checked_add(factor.checked_mul(*entry)?)?;
            }
        }
        Some(())
    }
}
