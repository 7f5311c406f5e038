//! Random loops, against plain iteration.

use dashu_int::IBig;
use fastrand::Rng;
use mentre_accelerate::NoStretch;
use mentre_outcome::Division;

use crate::model::Expression::{self, *};
use crate::model::{Loop, number};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Exact,
    Varying,
    Modular,
    Wrapping,
    Wild,
}

struct Drawer {
    random: Rng,
    kind: Kind,
    variables: usize,
    modulus: IBig,
    division: Division,
    least: i64,
}

impl Drawer {
    fn draw(seed: u64, kind: Kind) -> Loop {
        let mut random = Rng::with_seed(seed);
        let moduli: [i128; 9] = [2, 6, 12, -12, 35, 1_000_000_007, 1 << 64, (1 << 64) + 1, 10_i128.pow(30)];
        let mut drawer = Self {
            kind,
            variables: random.usize(1..=4),
            modulus: random.choice(moduli).unwrap().into(),
            division: random.choice([Division::Truncate, Division::Floor, Division::Euclid]).unwrap(),
            least: random.choice([0, 0, -3]).unwrap(),
            random,
        };
        let starts = (0..drawer.variables).map(|_| drawer.random.i64(drawer.least..40).into()).collect();
        let body =
            (0..drawer.variables + drawer.random.usize(..2)).map(|index| drawer.assignment(index)).collect();
        Loop { starts, body }
    }

    fn assignment(&mut self, index: usize) -> (usize, Expression) {
        let value = match self.kind {
            Kind::Wild => self.wild(3),
            _ if self.random.u8(..5) == 0 => self.variable(),
            Kind::Exact | Kind::Varying | Kind::Wrapping => self.sum(),
            Kind::Modular => {
                let sum = self.sum();
                self.reduced(sum)
            }
        };
        (index % self.variables, value)
    }

    fn sum(&mut self) -> Expression {
        let mut sum = self.term();
        for _ in 0..self.random.u8(..3) {
            sum = if self.least < 0 && self.random.bool() { sum - self.term() } else { sum + self.term() };
            sum = self.perhaps_reduced(sum);
        }
        sum
    }

    fn term(&mut self) -> Expression {
        let term = match self.random.u8(..12) {
            0 => self.known() * self.known(),
            1 => self.known(),
            2 if self.kind != Kind::Exact => self.known() * self.variable(),
            3..6 if self.kind == Kind::Varying => self.known() * self.variable(),
            6 if self.kind == Kind::Modular => self.variable() * self.variable(),
            7 | 8 => self.variable(),
            _ => number(self.random.i64(self.least..6)) * self.variable(),
        };
        self.perhaps_reduced(term)
    }

    fn wild(&mut self, depth: u8) -> Expression {
        if depth == 0 {
            return if self.random.bool() { self.variable() } else { self.known() };
        }
        let left = self.wild(depth - 1);
        match self.random.u8(..10) {
            0 | 1 => left + self.wild(depth - 1),
            2 => left - self.wild(depth - 1),
            3 => left * self.wild(0),
            4 | 5 => self.reduced(left),
            6 => Quotient(
                Box::new(left),
                self.random.choice([-100, -1, 3, 1000]).unwrap().into(),
                self.division,
            ),
            7 => Wrap(Box::new(left), self.random.u32(2..12)),
            8 => Binary('>', Box::new([left, self.wild(depth - 1)])),
            _ => left,
        }
    }

    fn known(&mut self) -> Expression {
        match self.random.u8(..6) {
            0 => Triangle,
            1 => number(self.random.i64(self.least..) >> self.random.u8(..64)),
            2 => number(self.random.i64(..200).max(90)) - Counter(0),
            _ => Counter(self.random.i64(self.least * 20..5)),
        }
    }

    fn variable(&mut self) -> Expression {
        Variable(self.random.usize(..self.variables))
    }

    fn perhaps_reduced(&mut self, value: Expression) -> Expression {
        match self.kind {
            Kind::Wrapping => Wrap(Box::new(value), if self.variables.is_multiple_of(2) { 4 } else { 64 }),
            Kind::Modular if self.random.u8(..4) == 0 => self.reduced(value),
            Kind::Exact | Kind::Varying | Kind::Modular | Kind::Wild => value,
        }
    }

    fn reduced(&mut self, value: Expression) -> Expression {
        let factor = self.random.choice([1, 1, 1, 1, 1, 1, 2, 3]).unwrap();
        Remainder(Box::new(value), &self.modulus * factor, self.division)
    }
}

/// Gives the percentage of the loops whose rounds were skipped to the end, or nearly to the limit.
fn agreement(kind: Kind) -> u64 {
    const LOOPS: u64 = 600;
    let mut answered = 0;
    for seed in 0..LOOPS {
        let drawn = Drawer::draw(seed, kind);
        let mut random = Rng::with_seed(!seed);
        let rounds = random.u64(1..300);
        let most_bits = random.choice([63, 64, 65, 128, 200, 20_000, 20_000, 20_000]).unwrap();
        let (whole, _) = drawn.run(rounds, most_bits);
        match drawn.skip(rounds, most_bits) {
            Ok(skipped) => {
                let skipped_rounds = u64::try_from(&skipped.rounds).unwrap();
                assert!((1..=whole).contains(&skipped_rounds), "seed {seed}: {skipped_rounds} of {whole}");
                assert_eq!(skipped.values, drawn.run(skipped_rounds, most_bits).1, "seed {seed}: {drawn:?}");
                assert!(!skipped.has_stand_ins);
                answered += u64::from(skipped_rounds + 8 >= whole);
            }
            Err(failure) => assert_eq!(failure, NoStretch::Declined),
        }
    }
    100 * answered / LOOPS
}

#[test]
fn exact_recurrences_agree_with_iteration() {
    let answered = agreement(Kind::Exact);
    assert!(answered >= 95, "{answered}");
}

#[test]
fn varying_coefficients_agree_with_iteration() {
    let answered = agreement(Kind::Varying);
    assert!(answered >= 90, "{answered}");
}

#[test]
fn remainders_agree_with_iteration() {
    let answered = agreement(Kind::Modular);
    assert!(answered >= 50, "{answered}");
}

#[test]
fn wrapping_agrees_with_iteration() {
    let answered = agreement(Kind::Wrapping);
    assert!(answered >= 75, "{answered}");
}

#[test]
fn any_expressions_agree_with_iteration() {
    let answered = agreement(Kind::Wild);
    assert!(answered >= 25, "{answered}");
}

#[test]
fn stand_ins_meet_the_limit_where_the_true_values_do() {
    const MOST_BITS: u64 = 70_000;
    let shown = |values: Vec<IBig>| -> Vec<_> {
        values
            .into_iter()
            .map(|value| (mentre_accelerate::magnitude_bits(&value) <= 1 << 16).then_some(value))
            .collect()
    };
    let mut doomed = 0;
    for seed in 0..60 {
        let mut drawn = Drawer::draw(seed, [Kind::Exact, Kind::Varying][seed as usize % 2]);
        // Long starts keep the iteration short.
        drawn.starts.iter_mut().for_each(|start| *start = (&*start << 69_000) + 1);
        if seed % 5 == 0 {
            drawn.starts.push(IBig::ZERO);
            drawn.body.push((drawn.starts.len() - 1, Variable(0) % 10));
        }
        let Ok(mut skipped) = drawn.skip(2000, MOST_BITS) else { continue };
        if skipped.has_stand_ins {
            let (whole, last) = drawn.run(2000, MOST_BITS);
            assert_eq!(skipped.rounds, whole.into(), "seed {seed}");
            assert!(drawn.run_round(&mut skipped.values, &skipped.rounds, MOST_BITS).is_err(), "seed {seed}");
            assert_eq!(shown(skipped.values), shown(last), "seed {seed}");
            doomed += 1;
        }
    }
    assert!(doomed >= 30, "{doomed}");
}
