//! Polynomials in the number of rounds alone, and where they first turn negative.

use dashu_int::IBig;

use super::meter::Meter;
use super::{NoStretch, magnitude_bits};

/// Gives the first round, up to `end`, in which one of the conditions is negative.
///
/// It looks a few rounds ahead, and then squares that. So each search is paid for by rounds that are known to
/// come, until they are more than any machine could run.
pub(super) fn first_failure(
    mut conditions: Vec<Series>,
    end: Option<&IBig>,
    meter: &mut Meter,
) -> Result<Option<IBig>, NoStretch> {
    // The simple ones narrow the search for the others.
    conditions.sort_by_key(Series::degree);
    let is_cheap =
        conditions.iter().all(|condition| condition.degree() <= 1 && condition.total_bits() <= 512);
    let mut horizon = IBig::from(16);
    loop {
        let is_last = is_cheap || magnitude_bits(&horizon) > 128 || end.is_some_and(|end| *end <= horizon);
        let bound = if is_last { end } else { Some(&horizon) };
        let mut first = None;
        for condition in &conditions {
            first = condition.first_negative(first.as_ref().or(bound), meter)?.or(first);
        }
        if let Some(rounds) = first.as_ref().or(bound) {
            meter.prove(rounds);
        }
        if is_last || first.is_some() {
            return Ok(first);
        }
        horizon = &horizon * &horizon;
    }
}

/// The integer coefficients, from the constant up. The last is not zero.
#[derive(Clone, Debug)]
pub(super) struct Series(Vec<IBig>);

impl Series {
    pub fn new(mut coefficients: Vec<IBig>) -> Self {
        while coefficients.last().is_some_and(IBig::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub fn at(&self, rounds: &IBig, meter: &mut Meter) -> Result<IBig, NoStretch> {
        let Some((highest, lower)) = self.0.split_last() else { return Ok(IBig::ZERO) };
        meter.pay_for_sums(self.total_bits(), 1)?;
        lower
            .iter()
            .try_rfold(highest.clone(), |sum, coefficient| Ok(meter.product(&sum, rounds)? + coefficient))
    }

    pub fn negated(self) -> Self {
        Self(self.0.into_iter().map(|coefficient| -coefficient).collect())
    }

    pub fn plus(mut self, offset: IBig) -> Self {
        match self.0.first_mut() {
            Some(constant) => *constant += offset,
            None => self.0.push(offset),
        }
        Self::new(self.0)
    }

    /// Gives the series whose value is this one's a round later.
    pub fn shifted(&self, meter: &mut Meter) -> Result<Self, NoStretch> {
        meter.pay_for_sums(self.total_bits(), self.0.len() as u64)?;
        let mut shifted = self.0.clone();
        for low in 0..shifted.len() {
            for index in (low + 1..shifted.len()).rev() {
                let (lower, higher) = shifted.split_at_mut(index);
                lower[index - 1] += &higher[0];
            }
        }
        Ok(Self(shifted))
    }

    pub fn starts_negative(&self) -> bool {
        self.0.first().is_some_and(|constant| *constant < IBig::ZERO)
    }

    pub fn total_bits(&self) -> u64 {
        self.0.iter().map(magnitude_bits).sum()
    }

    /// Bounds the length of its value from above, for a number of rounds with at most so many bits.
    pub fn most_bits(&self, round_bits: u64) -> u64 {
        let terms = self
            .0
            .iter()
            .zip(0..)
            .map(|(coefficient, power)| magnitude_bits(coefficient) + power * round_bits);
        terms.max().unwrap_or(0) + u64::from(self.0.len().next_power_of_two().ilog2())
    }

    /// Bounds the length of its value from below, for a number of rounds with exactly so many bits.
    pub fn fewest_bits(&self, round_bits: u64) -> u64 {
        match self.0.last() {
            // From twice the bound on the roots on, the other terms come to less than half of the highest.
            Some(highest) if round_bits > self.root_bits() + 1 => {
                magnitude_bits(highest) + self.degree() as u64 * (round_bits - 1) - 1
            }
            _ => 0,
        }
    }

    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// Every root is below 2 to this power, by Fujiwara's bound.
    fn root_bits(&self) -> u64 {
        let highest_bits = self.0.last().map_or(0, magnitude_bits);
        let ratios = self.0.iter().rev().skip(1).zip(1..).map(|(coefficient, distance)| {
            (magnitude_bits(coefficient) + 1).saturating_sub(highest_bits).div_ceil(distance)
        });
        1 + ratios.max().unwrap_or(0)
    }

    /// Gives the least number from 0 up to `end` at which it is negative.
    pub fn first_negative(&self, end: Option<&IBig>, meter: &mut Meter) -> Result<Option<IBig>, NoStretch> {
        if self.starts_negative() {
            return Ok(Some(IBig::ZERO));
        }
        Ok(self.sign_changes(end, meter)?.into_iter().next())
    }

    /// Gives each `n` from 1 up to `end` that is negative when `n - 1` is not, or the other way round, in order.
    fn sign_changes(&self, end: Option<&IBig>, meter: &mut Meter) -> Result<Vec<IBig>, NoStretch> {
        let starts_negative = self.starts_negative();
        let keeps_sign =
            |coefficient: &IBig| coefficient.is_zero() || (*coefficient < IBig::ZERO) == starts_negative;
        if self.0.iter().all(keeps_sign) {
            return Ok(Vec::new());
        }
        if let [constant, slope] = &self.0[..] {
            if let Some(end) = end
                && (self.at(end, meter)? < IBig::ZERO) == starts_negative
            {
                return Ok(Vec::new());
            }
            meter.pay_for_sums(self.total_bits(), 1)?;
            let distance = if starts_negative { constant + 1 } else { constant.clone() };
            return Ok(vec![IBig::ONE - meter.quotient(&distance, slope)?]);
        }
        let root_bits = self.root_bits();
        let end = match end {
            Some(end) if magnitude_bits(end) <= root_bits => end.clone(),
            _ => {
                meter.pay_for_sums(root_bits, 1)?;
                IBig::ONE << root_bits as usize
            }
        };
        // Between two changes in the sign of its differences it is monotone, and so changes sign at most once.
        meter.hold(self.total_bits())?;
        let differences = self.shifted(meter)?.0.into_iter().zip(&self.0).map(|(later, own)| later - own);
        let turns = Self::new(differences.collect()).sign_changes(Some(&end), meter)?;
        meter.release(self.total_bits());

        let mut changes = Vec::new();
        let mut low = self.point(IBig::ZERO, meter)?;
        for turn in turns.into_iter().chain([end]) {
            let high = self.point(turn, meter)?;
            if low.is_negative() != high.is_negative() {
                changes.push(self.crossing(low, high.clone(), meter)?);
            }
            low = high;
        }
        Ok(changes)
    }

    /// Gives the first round that has the sign of `high`, where the sign changes just once after `low`.
    ///
    /// This is quadratic interval refinement. It probes on both sides of where the secant crosses zero. While
    /// that encloses the change it probes ever closer, so the number of correct bits doubles. Otherwise it bisects.
    fn crossing(&self, mut low: Point, mut high: Point, meter: &mut Meter) -> Result<IBig, NoStretch> {
        let held_bits = 4 * magnitude_bits(&low.value).max(magnitude_bits(&high.value));
        meter.hold(held_bits)?;
        let mut precision = 2;
        while &high.round - &low.round > IBig::ONE {
            let width = &high.round - &low.round;
            let fall = &low.value - &high.value;
            // The leading bits decide the guess as far as it is trusted.
            let excess = (magnitude_bits(&fall) as usize).saturating_sub(precision + 8);
            let scaled = meter.product(&width, &(&low.value >> excess))?;
            let guess = &low.round + meter.quotient(&scaled, &(fall >> excess))?;
            let radius = (&width >> precision).max(IBig::ONE);
            self.narrow(&mut low, &mut high, &guess - &radius, meter)?;
            self.narrow(&mut low, &mut high, &guess + &radius, meter)?;
            let is_enclosed = &high.round - &low.round <= radius * 2;
            precision = if is_enclosed { 2 * precision } else { (precision / 2).max(2) };
            if !is_enclosed || precision as u64 > magnitude_bits(&width) {
                let middle = (&low.round + &high.round) >> 1;
                self.narrow(&mut low, &mut high, middle, meter)?;
            }
        }
        meter.release(held_bits);
        Ok(high.round)
    }

    /// Moves one end of the interval to `round`, if that lies inside it.
    fn narrow(
        &self,
        low: &mut Point,
        high: &mut Point,
        round: IBig,
        meter: &mut Meter,
    ) -> Result<(), NoStretch> {
        if low.round < round && round < high.round {
            let point = self.point(round, meter)?;
            let end = if point.is_negative() == high.is_negative() { high } else { low };
            *end = point;
        }
        Ok(())
    }

    fn point(&self, round: IBig, meter: &mut Meter) -> Result<Point, NoStretch> {
        Ok(Point { value: self.at(&round, meter)?, round })
    }
}

#[derive(Clone)]
struct Point {
    round: IBig,
    value: IBig,
}

impl Point {
    fn is_negative(&self) -> bool {
        self.value < IBig::ZERO
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evaluate::single::Plenty;

    fn meter() -> Meter<'static> {
        Meter::new(&Plenty, u64::MAX, 0)
    }

    fn random_series(random: &mut fastrand::Rng) -> Series {
        let coefficients =
            (0..=random.usize(0..5)).map(|power| IBig::from(random.i64(-300..600) >> (2 * power)));
        Series::new(coefficients.collect())
    }

    #[test]
    fn finds_what_counting_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let series = random_series(&mut random);
            let counted =
                (0..700).map(IBig::from).find(|round| series.at(round, &mut meter()).unwrap() < IBig::ZERO);
            let found = |end| first_failure(vec![series.clone()], end, &mut meter()).unwrap();
            assert_eq!(found(None), counted, "{series:?}");
            let end = IBig::from(random.u8(..20));
            assert_eq!(found(Some(&end)), counted.filter(|first| *first <= end), "{series:?}");
        }
    }

    #[test]
    fn the_bounds_on_a_length_enclose_it() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..5000 {
            let series = random_series(&mut random);
            let rounds = IBig::from(random.u32(..) >> random.u32(8..32));
            let bits = magnitude_bits(&series.at(&rounds, &mut meter()).unwrap());
            let round_bits = magnitude_bits(&rounds);
            assert!(
                (series.fewest_bits(round_bits)..=series.most_bits(round_bits)).contains(&bits),
                "{series:?}"
            );
        }
    }

    #[test]
    fn a_long_root_takes_few_evaluations() {
        let root = IBig::from(3).pow(20_000);
        let cube = Series::new(vec![root.pow(3), IBig::ZERO, IBig::ZERO, IBig::NEG_ONE]);
        let mut one_evaluation = meter();
        cube.at(&root, &mut one_evaluation).unwrap();
        let mut search = meter();
        assert_eq!(first_failure(vec![cube], None, &mut search), Ok(Some(root + 1)));
        assert!(search.spent() < 100 * one_evaluation.spent(), "{}", search.spent() / one_evaluation.spent());
    }
}
