//! Tables, and how their columns share a page.

use crate::alphabet::Alphabet;
use crate::line::Line;

/// This many spaces stand between two columns.
pub(crate) const GAP: usize = 3;

pub(crate) struct Table {
    pub header: Vec<Line>,
    pub rows: Vec<Vec<Line>>,
}

impl Table {
    /// Leaves out the columns in which no row has anything.
    pub fn new(header: Vec<Line>, rows: Vec<Vec<Line>>) -> Self {
        let is_used: Vec<bool> =
            (0..header.len()).map(|column| rows.iter().any(|row| !row[column].is_empty())).collect();
        let used = |row: Vec<Line>| {
            row.into_iter().zip(&is_used).filter(|(_, is_used)| **is_used).map(|(cell, _)| cell).collect()
        };
        Self { header: used(header), rows: rows.into_iter().map(used).collect() }
    }

    pub fn natural_widths(&self, alphabet: Alphabet) -> Vec<usize> {
        let widest = |column: usize| {
            self.rows.iter().chain([&self.header]).map(|row| alphabet.width(&row[column].0)).max()
        };
        (0..self.header.len()).filter_map(widest).collect()
    }

    /// Narrows the widest columns until all fit. Their cells will wrap.
    pub fn widths_within(&self, alphabet: Alphabet, width: usize) -> Vec<usize> {
        const NARROWEST: usize = 4;
        let natural = self.natural_widths(alphabet);
        let capped = |cap: usize| natural.iter().map(|&column| column.min(cap)).collect::<Vec<_>>();
        capped((NARROWEST..=width).rfind(|&cap| total_width(&capped(cap)) <= width).unwrap_or(NARROWEST))
    }
}

pub(crate) fn total_width(columns: &[usize]) -> usize {
    columns.iter().sum::<usize>() + GAP * columns.len().saturating_sub(1)
}
