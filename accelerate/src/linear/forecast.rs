//! Encloses the states of an exact system in rounds to come, without computing their digits.

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use super::enclosure::Enclosure;
use super::matrix::Matrix;
use super::meter::{Meter, OVERHEAD, Paid, Reservation, product_work};
use super::ring::Enclosures;
use super::steps::Steps;
use super::system::System;

/// Entries that depend on the round are followed for no more rounds than this at a time.
const MOST_STEPS: u64 = 1 << 27;
const ENCLOSURE_BITS: u64 = 8 * size_of::<Enclosure>() as u64;

pub(super) struct Forecast<'a> {
    system: &'a System<'a>,
    ring: Enclosures<'a>,
    /// With constant entries these are for 0, 1, 3, 7 rounds and so on. Otherwise they are a sixty-fourth apart.
    known: Vec<(IBig, Outlook)>,
    /// The matrix, its square, the square of that, and so on.
    squares: Vec<Matrix<Enclosure>>,
    room: Vec<Reservation<'a>>,
}

/// The states after some rounds.
#[derive(Clone)]
pub(super) struct Outlook {
    pub then: Vec<Enclosure>,
    /// This encloses the states at the start and after each of the rounds.
    pub until_then: Vec<Enclosure>,
}

impl<'a> Forecast<'a> {
    pub fn new(system: &'a System<'a>, starts: &[&IBig], meter: &'a Meter<'a>) -> Paid<Self> {
        let ring = Enclosures { meter };
        let start = system.start(starts, &ring)?;
        let known = vec![(IBig::ZERO, Outlook { then: start.clone(), until_then: start })];
        let squares = vec![Steps::new(system, &IBig::ZERO, &ring)?.matrix(&ring)?];
        Ok(Self { system, ring, known, squares, room: Vec::new() })
    }

    /// Gives `None` if a variable may have more than `most_bits` by then, or if that is too far to look.
    pub fn after(&mut self, rounds: &IBig, most_bits: u64) -> Paid<Option<Outlook>> {
        let outlook = if self.system.is_constant() {
            self.by_squares(rounds, most_bits)?
        } else {
            self.by_steps(rounds, most_bits)?
        };
        Ok(outlook.filter(|outlook| self.most_bits(outlook) <= most_bits))
    }

    /// Bounds the length of every variable up to then.
    pub fn most_bits(&self, outlook: &Outlook) -> u64 {
        let variables = &outlook.until_then[..self.system.variables.len()];
        variables.iter().map(|variable| variable.most_bits()).max().unwrap_or(0)
    }

    /// Tells whether squaring the matrix takes less work than squaring a polynomial of its order, by the lengths
    /// in the highest power that so many rounds have needed.
    pub fn favours_squaring(&self, rounds: &IBig) -> bool {
        let square = &self.squares[rounds.bit_len().saturating_sub(2).min(self.squares.len() - 1)];
        let words = |row, column| square[(row, column)].most_bits().div_ceil(64);
        let order = square.order;
        let (mut squaring, mut longest) = (0_u64, 0);
        for (row, inner) in (0..order).flat_map(|row| (0..order).map(move |inner| (row, inner))) {
            longest = longest.max(words(row, inner));
            for column in 0..order {
                squaring = squaring.saturating_add(product_work(words(row, inner), words(inner, column)));
            }
        }
        squaring <= product_work(longest, longest).saturating_mul((order * (order + 1) / 2) as u64)
    }

    fn by_squares(&mut self, rounds: &IBig, most_bits: u64) -> Paid<Option<Outlook>> {
        while self.known.len() < rounds.bit_len() {
            let bit = self.known.len() - 1;
            let (last_rounds, last) = &self.known[bit];
            if self.most_bits(last) > most_bits {
                return Ok(None);
            }
            let entries = self.system.order() * (self.system.order() + 2);
            self.room.push(self.ring.meter.reserve(entries as u64 * ENCLOSURE_BITS + bit as u64)?);
            self.known.push((2 * last_rounds + 1, self.doubled(bit, last)?));
            self.squares.push(self.squares[bit].times(&self.squares[bit], &self.ring)?);
        }
        let mut outlook = self.known[0].1.clone();
        for bit in (0..rounds.bit_len()).filter(|bit| rounds.bit(*bit)) {
            outlook = self.doubled(bit, &outlook)?;
        }
        Ok(Some(outlook))
    }

    /// Adds two to the `bit` to the rounds of an outlook, which are fewer than that.
    fn doubled(&self, bit: usize, outlook: &Outlook) -> Paid<Outlook> {
        let mut until_then = self.squares[bit].apply(&outlook.until_then, &self.ring)?;
        widen(&mut until_then, &self.known[bit].1.until_then);
        Ok(Outlook { then: self.squares[bit].apply(&outlook.then, &self.ring)?, until_then })
    }

    fn by_steps(&mut self, rounds: &IBig, most_bits: u64) -> Paid<Option<Outlook>> {
        if *rounds > MOST_STEPS.into() {
            return Ok(None);
        }
        loop {
            let (from, outlook) = &self.known[self.known.partition_point(|(known, _)| known <= rounds) - 1];
            if self.most_bits(outlook) > most_bits {
                return Ok(None);
            }
            let next: IBig = from + (from >> 6) + 64;
            let count = u64::try_from(rounds.min(&next) - from).expect("the steps are few");
            // A step of the forecast costs less than a round on long integers.
            if self.most_bits(outlook) > 128 {
                self.ring.meter.allow_more(count * OVERHEAD * self.system.entries.len() as u64);
            }
            let mut until_then = outlook.until_then.clone();
            let mut steps = Steps::new(self.system, from, &self.ring)?;
            let then =
                steps.run(count, outlook.then.clone(), &self.ring, |then| widen(&mut until_then, then))?;
            let outlook = Outlook { then, until_then };
            if *rounds < next {
                return Ok(Some(outlook));
            }
            self.room.push(self.ring.meter.reserve(2 * self.system.order() as u64 * ENCLOSURE_BITS)?);
            self.known.push((next, outlook));
        }
    }
}

#[inline]
fn widen(enclosures: &mut [Enclosure], others: &[Enclosure]) {
    for (enclosure, other) in enclosures.iter_mut().zip(others) {
        *enclosure = enclosure.hull(*other);
    }
}
