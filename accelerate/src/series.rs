//! Polynomials in the number of rounds alone, and where they first turn negative.

use dashu_int::IBig;
use dashu_int::ops::Abs;

/// Integer coefficients from the constant up. The last is not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series(Vec<IBig>);

impl Series {
    pub fn new(mut coefficients: Vec<IBig>) -> Self {
        while coefficients.last().is_some_and(IBig::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub fn at(&self, rounds: &IBig) -> IBig {
        self.0.iter().rev().fold(IBig::ZERO, |sum, coefficient| sum * rounds + coefficient)
    }

    /// `factor * self + offset`
    pub fn scaled(&self, factor: i64, offset: IBig) -> Self {
        let mut coefficients: Vec<IBig> = self.0.iter().map(|coefficient| coefficient * factor).collect();
        match coefficients.first_mut() {
            Some(constant) => *constant += offset,
            None => coefficients.push(offset),
        }
        Self::new(coefficients)
    }

    pub fn is_linear(&self) -> bool {
        self.0.len() <= 2
    }

    /// The least number from 0 at which it is negative, looking no further than `bound`.
    pub fn first_negative(&self, bound: Option<&IBig>) -> Option<IBig> {
        let first = match &self.0[..] {
            [] => None,
            [constant, ..] if *constant < IBig::ZERO => Some(IBig::ZERO),
            [_] => None,
            [constant, slope] => (*slope < IBig::ZERO).then(|| constant / -slope + 1),
            coefficients => {
                // Cauchy's bound: the sign does not change beyond it.
                let settled = coefficients.iter().map(|coefficient| coefficient.abs()).max()? + 2;
                self.sign_changes(bound.map_or(&settled, |bound| bound.min(&settled))).into_iter().next()
            }
        };
        first.filter(|first| bound.is_none_or(|bound| first <= bound))
    }

    /// Each `n` in `1..=end` that is negative when `n - 1` is not, or the other way round, in order.
    fn sign_changes(&self, end: &IBig) -> Vec<IBig> {
        if self.0.len() <= 1 {
            return Vec::new();
        }
        let is_negative = |rounds: &IBig| self.at(rounds) < IBig::ZERO;
        let mut changes = Vec::new();
        let mut start = IBig::ZERO;
        // Between two changes in the sign of its differences it is monotone, and so changes sign at most once.
        for turn in self.differences().sign_changes(end).into_iter().chain([end.clone()]) {
            let after = is_negative(&turn);
            if is_negative(&start) != after {
                let (mut low, mut high) = (start, turn.clone());
                while &high - &low > IBig::ONE {
                    let middle = (&low + &high) / 2;
                    *(if is_negative(&middle) == after { &mut high } else { &mut low }) = middle.clone();
                }
                changes.push(high);
            }
            start = turn;
        }
        changes
    }

    /// `self(n + 1) - self(n)`
    fn differences(&self) -> Self {
        let mut shifted = self.0.clone();
        for low in 0..shifted.len() {
            for index in (low + 1..shifted.len()).rev() {
                let higher = shifted[index].clone();
                shifted[index - 1] += higher;
            }
        }
        Self::new(shifted.into_iter().zip(&self.0).map(|(shifted, own)| shifted - own).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_what_counting_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let degree = random.usize(0..5);
            let coefficients = (0..=degree).map(|power| IBig::from(random.i64(-300..600) >> (2 * power)));
            let series = Series::new(coefficients.collect());
            let counted = (0..700).map(IBig::from).find(|rounds| series.at(rounds) < IBig::ZERO);
            assert_eq!(series.first_negative(None), counted, "{series:?}");
            let bound = IBig::from(random.u8(..20));
            assert_eq!(series.first_negative(Some(&bound)), counted.filter(|first| *first <= bound));
        }
    }
}
