//! A map from cells or other such keys, in their order. It is small, and is copied and scanned far more often than it grows.

use crate::ir::Cell;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CellMap<T, K = Cell>(Vec<(K, T)>);

impl<T, K: Copy + Ord> CellMap<T, K> {
    fn search(&self, cell: K) -> Result<usize, usize> {
        self.0.binary_search_by_key(&cell, |&(other, _)| other)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, cell: K) -> Option<&T> {
        self.search(cell).ok().map(|index| &self.0[index].1)
    }

    pub fn get_mut(&mut self, cell: K) -> Option<&mut T> {
        self.search(cell).ok().map(|index| &mut self.0[index].1)
    }

    pub fn insert(&mut self, cell: K, value: T) {
        match self.search(cell) {
            Ok(index) => self.0[index].1 = value,
            Err(index) => self.0.insert(index, (cell, value)),
        }
    }

    pub fn remove(&mut self, cell: K) {
        if let Ok(index) = self.search(cell) {
            self.0.remove(index);
        }
    }

    pub fn retain(&mut self, mut is_kept: impl FnMut(K) -> bool) {
        self.0.retain(|&(cell, _)| is_kept(cell));
    }

    pub fn retain_entries(&mut self, mut is_kept: impl FnMut(K, &T) -> bool) {
        self.0.retain(|(cell, value)| is_kept(*cell, value));
    }

    /// Removes the lowest cells, so that at most so many are left.
    pub fn drain_to(&mut self, most: usize) -> impl Iterator<Item = (K, T)> {
        self.0.drain(..self.0.len().saturating_sub(most))
    }

    pub fn filter_map(&self, mut map: impl FnMut(K, &T) -> Option<T>) -> Self {
        let mut entries = Vec::with_capacity(self.0.len());
        entries.extend(self.iter().filter_map(|(cell, value)| Some((cell, map(cell, value)?))));
        Self(entries)
    }

    pub fn iter(&self) -> impl Iterator<Item = (K, &T)> {
        self.0.iter().map(|(cell, value)| (*cell, value))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (K, &mut T)> {
        self.0.iter_mut().map(|(cell, value)| (*cell, value))
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut().map(|(_, value)| value)
    }
}

impl<T, K> Default for CellMap<T, K> {
    fn default() -> Self {
        Self(Vec::new())
    }
}
