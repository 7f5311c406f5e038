//! Goes through the matrices of a system round by round, by adding differences.

use dashu_int::IBig;

use super::matrix::Matrix;
use super::meter::Paid;
use super::ring::Ring;
use super::system::System;

pub(super) struct Steps<E> {
    order: usize,
    /// The row, the column, and the value with its differences.
    entries: Vec<(usize, usize, Vec<E>)>,
}

impl<E> Steps<E> {
    pub fn new<R: Ring<Element = E>>(system: &System, first_round: &IBig, ring: &R) -> Paid<Self> {
        let mut entries = Vec::with_capacity(system.entries.len());
        for entry in &system.entries {
            let value = entry.value.starting_at(first_round, ring.meter())?;
            let differences = value.differences().iter().map(|difference| ring.integer(difference));
            entries.push((entry.row, entry.column, differences.collect::<Paid<_>>()?));
        }
        Ok(Self { order: system.order(), entries })
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, &E)> {
        self.entries.iter().map(|(row, column, differences)| (*row, *column, &differences[0]))
    }

    pub fn matrix<R: Ring<Element = E>>(&self, ring: &R) -> Paid<Matrix<E>> {
        let mut matrix = Matrix::zero(self.order, ring);
        for (row, column, value) in self.entries() {
            matrix[(row, column)] = ring.copy(value)?;
        }
        Ok(matrix)
    }

    #[inline]
    pub fn next_round<R: Ring<Element = E>>(&mut self, ring: &R) -> Paid<()> {
        for (_, _, differences) in &mut self.entries {
            for order in 1..differences.len() {
                differences[order - 1] = ring.add(&differences[order - 1], &differences[order])?;
            }
        }
        Ok(())
    }

    /// Takes a vector, or a matrix that is given row by row, through so many rounds. `visit` sees it after each.
    pub fn run<R: Ring<Element = E>>(
        &mut self,
        rounds: u64,
        mut present: Vec<E>,
        ring: &R,
        mut visit: impl FnMut(&[E]),
    ) -> Paid<Vec<E>> {
        let width = present.len() / self.order;
        let mut next = ring.zeros(present.len());
        for _ in 0..rounds {
            ring.meter().pay((self.entries.len() * width) as u64)?;
            next.fill_with(|| ring.zero());
            for (row, inner, factor) in self.entries() {
                for column in 0..width {
                    ring.add_product(
                        &mut next[row * width + column],
                        factor,
                        &present[inner * width + column],
                    )?;
                }
            }
            std::mem::swap(&mut present, &mut next);
            visit(&present);
            self.next_round(ring)?;
        }
        Ok(present)
    }
}
