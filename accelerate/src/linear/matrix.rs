//! Square matrices. Zeros cost next to nothing, and a product of long entries is computed once however often it occurs.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::{Index, IndexMut};

use dashu_int::IBig;

use super::meter::Paid;
use super::ring::Ring;

pub(super) struct Matrix<E> {
    pub order: usize,
    /// Row by row.
    pub entries: Vec<E>,
}

impl<E> Matrix<E> {
    pub fn zero<R: Ring<Element = E>>(order: usize, ring: &R) -> Self {
        Self { order, entries: ring.zeros(order * order) }
    }

    pub fn identity<R: Ring<Element = E>>(order: usize, ring: &R) -> Paid<Self> {
        let mut matrix = Self::zero(order, ring);
        for index in 0..order {
            matrix[(index, index)] = ring.integer(&IBig::ONE)?;
        }
        Ok(matrix)
    }

    pub fn times<R: Ring<Element = E>>(&self, other: &Self, ring: &R) -> Paid<Self> {
        Ok(Self { order: self.order, entries: self.apply(&other.entries, ring)? })
    }

    /// Multiplies a vector, or a matrix of any width that is given row by row.
    pub fn apply<R: Ring<Element = E>>(&self, right: &[E], ring: &R) -> Paid<Vec<E>> {
        let width = right.len() / self.order;
        let mut result = ring.zeros(right.len());
        let mut long = Vec::new();
        let (left_names, right_names) =
            (names(&self.entries, &mut long, ring), names(right, &mut long, ring));
        ring.meter().pay((self.entries.len() * (1 + long.len())) as u64)?;
        let mut products = BTreeMap::new();
        for (position, factor) in self.entries.iter().enumerate().filter(|(_, entry)| !ring.is_zero(entry)) {
            let (row, inner) = (position / self.order, position % self.order);
            ring.meter().pay(width as u64)?;
            for column in 0..width {
                let (sum, other) = (&mut result[row * width + column], inner * width + column);
                let (Some(&Some(a)), Some(&Some(b))) = (left_names.get(position), right_names.get(other))
                else {
                    ring.add_product(sum, factor, &right[other])?;
                    continue;
                };
                if products.len() == REMEMBERED_PRODUCTS {
                    products.clear();
                }
                let product = match products.entry((a.min(b), a.max(b))) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(unknown) => unknown.insert(ring.multiply(factor, &right[other])?),
                };
                *sum = ring.add(sum, product)?;
            }
        }
        Ok(result)
    }
}

/// Remembering more would take memory out of proportion to the matrices.
const REMEMBERED_PRODUCTS: usize = 16;

/// Gives each long entry its position in `long`, where equal ones are listed once. It may stop after the last of them.
fn names<'e, R: Ring>(entries: &'e [R::Element], long: &mut Vec<&'e IBig>, ring: &R) -> Vec<Option<usize>> {
    let mut names = Vec::new();
    for (position, entry) in entries.iter().enumerate() {
        let Some(value) = ring.as_long(entry) else { continue };
        let name = long.iter().position(|known| *known == value).unwrap_or(long.len());
        if name == long.len() {
            long.push(value);
        }
        names.resize(position, None);
        names.push(Some(name));
    }
    names
}

impl<E> Index<(usize, usize)> for Matrix<E> {
    type Output = E;

    fn index(&self, (row, column): (usize, usize)) -> &E {
        &self.entries[row * self.order + column]
    }
}

impl<E> IndexMut<(usize, usize)> for Matrix<E> {
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut E {
        &mut self.entries[row * self.order + column]
    }
}
