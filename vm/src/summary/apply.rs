//! Skips the rounds that a summary covers.

use dashu_int::IBig;
use mentre_accelerate::Series;

use super::{Path, Place, Polynomial, Root, Sign, Unknown};
use crate::{Halt, Machine, Tag, Value, bits};

/// A loop that keeps changing its path is left to run.
const MOST_SHORT_STRETCHES: u32 = 4;

impl Machine<'_> {
    pub(crate) fn summarise(&mut self, entry: u32) -> Result<(), Halt> {
        let summary = &self.program.bytecode().summaries[entry as usize];
        let mut short_stretches = 0;
        let mut is_first = true;
        while short_stretches < MOST_SHORT_STRETCHES
            && let Some(stretch) = summary.paths.iter().find_map(|path| self.stretch(path))
        {
            self.loops_summarised += u64::from(std::mem::take(&mut is_first));
            short_stretches += u32::from(stretch.rounds < summary.worthwhile_rounds.max(2).into());
            self.fuel -= stretch.fuel;
            for (address, value) in stretch.results {
                self.set_integer(address, value)?;
            }
        }
        Ok(())
    }

    /// What happens for as long as the loop stays on this path, if that is at least one round and not for ever.
    fn stretch(&self, path: &Path) -> Option<Stretch> {
        if !self.applies(path) {
            return None;
        }
        let mut bounds = Vec::with_capacity(path.guards.len() + 1);
        for guard in &path.guards {
            let value = self.series(&guard.value)?;
            let bound = match guard.sign {
                Sign::NotNegative => value,
                Sign::Zero => {
                    bounds.push(value.scaled(-1, IBig::ZERO));
                    value
                }
                // A bound that is stepped over ends this stretch, and the next one goes on from there.
                Sign::NotZero => {
                    value.scaled(if value.at(&IBig::ZERO) < IBig::ZERO { -1 } else { 1 }, IBig::NEG_ONE)
                }
            };
            bounds.push(bound);
        }
        bounds.sort_by_key(|bound| !bound.is_linear());
        let mut rounds: Option<IBig> = None;
        for bound in &bounds {
            rounds = bound.first_negative(rounds.as_ref()).or(rounds);
        }
        // Round `n` is affordable if `n + 1` rounds are, and the rounds up to the first that is not are skipped.
        let fuel = self.series(&path.fuel)?;
        let left_over = fuel.scaled(-1, &path.fuel.denominator * self.fuel);
        let rounds = left_over.first_negative(rounds.as_ref()).map(|too_many| too_many - 1).or(rounds)?;
        if rounds < IBig::ONE {
            return None;
        }
        let results = path.results.iter().map(|(place, result)| {
            Some((self.locate(*place), self.series(result)?.at(&rounds) / &result.denominator))
        });
        let results = results.collect::<Option<_>>()?;
        let fuel = u64::try_from(fuel.at(&rounds) / &path.fuel.denominator).ok()?;
        Some(Stretch { rounds, results, fuel })
    }

    /// Whether the places hold what the path needs, and none that it writes has a second name.
    fn applies(&self, path: &Path) -> bool {
        let slots = &self.memory.slots;
        let is_fit = path.needs.iter().all(|&(place, tags)| tags.contains(slots[self.locate(place)].tag));
        is_fit
            && path.results.iter().all(|&(written, _)| {
                let address = self.locate(written);
                let is_location = !written.is_fetched || address != self.root_address(written.root);
                is_location && path.places().all(|other| other == written || self.locate(other) != address)
            })
    }

    fn root_address(&self, root: Root) -> usize {
        match root {
            Root::Slot(slot) => self.address(slot),
            Root::Global(slot) => slot as usize,
            Root::Outer { hops, slot } => self.outer_frame(hops) + slot as usize,
        }
    }

    fn locate(&self, place: Place) -> usize {
        let root = self.root_address(place.root);
        match self.memory.slots[root] {
            Value { tag: Tag::Address, word } if place.is_fetched => word as usize,
            _ => root,
        }
    }

    /// The numerator, with the present values put in. `None` if it divides by zero or is too large.
    fn series(&self, polynomial: &Polynomial) -> Option<Series> {
        let mut coefficients = Vec::new();
        for (unknowns, numerator) in &polynomial.terms {
            let (mut power, mut product) = (0, numerator.clone());
            for unknown in unknowns {
                match unknown {
                    Unknown::Rounds => power += 1,
                    Unknown::Start(place) => product *= self.memory.integer(self.locate(*place))?,
                    Unknown::Quotient(sides) => {
                        let divisor = self.constant(&sides.1).filter(|divisor| !divisor.is_zero())?;
                        product *= self.constant(&sides.0)? / divisor;
                    }
                }
                self.memory.admit_bits(bits(&product)).ok()?;
            }
            if coefficients.len() <= power {
                coefficients.resize(power + 1, IBig::ZERO);
            }
            coefficients[power] += product;
        }
        Some(Series::new(coefficients))
    }

    fn constant(&self, polynomial: &Polynomial) -> Option<IBig> {
        Some(self.series(polynomial)?.at(&IBig::ZERO) / &polynomial.denominator)
    }
}

struct Stretch {
    rounds: IBig,
    /// Addresses with their new values.
    results: Vec<(usize, IBig)>,
    fuel: u64,
}
