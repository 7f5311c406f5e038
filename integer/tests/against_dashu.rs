//! Every operation against dashu, with both kinds of kernel, and with usual and small thresholds.

use dashu_int::IBig;
use fastrand::Rng;
use mentre_integer::{Calculator, Divisor, Integer, Thresholds, View, Wanted};

struct Trial {
    random: Rng,
    calculator: Calculator,
    longest: usize,
    /// The destinations keep the words of earlier results, as they do in use.
    out: Integer,
    other: Integer,
}

fn for_each_trial(check: impl Fn(&mut Trial)) {
    let usual = [(12, 3000), (70, 1500), (450, 100)].into_iter().flat_map(|(longest, rounds)| {
        [Thresholds::USUAL, Thresholds::USUAL.portable()].map(|thresholds| (thresholds, longest, rounds))
    });
    let drawn = (0..120).map(|seed| (Thresholds::drawn(seed), [4, 9, 50][seed as usize % 3], 100));
    for (seed, (thresholds, longest, rounds)) in (0..).zip(usual.chain(drawn)) {
        let (random, calculator) = (Rng::with_seed(seed), Calculator::new(thresholds));
        let mut trial =
            Trial { random, calculator, longest, out: Integer::default(), other: Integer::default() };
        (0..rounds).for_each(|_| check(&mut trial));
    }
}

impl Trial {
    fn integer(&mut self) -> IBig {
        let length = self.random.usize(..=self.longest);
        self.of_length(length)
    }

    /// Runs of the words at which carries and estimates go wrong, among random ones.
    fn of_length(&mut self, length: usize) -> IBig {
        let random = &mut self.random;
        let (edges, repeats) = (random.u8(..=4), random.u8(..=8));
        let mut word = 0;
        let mut draw = |_| {
            if random.u8(..8) >= repeats || word == 0 && random.u8(..8) == 0 {
                let edge = [0, 1, u64::MAX, u64::MAX - 1, 1 << 63, (1 << 63) - 1, 1 << random.u32(..64)];
                word = if random.u8(..4) < edges { edge[random.usize(..7)] } else { random.u64(..) };
            }
            word
        };
        let mut words: Vec<u64> = (0..length).map(&mut draw).collect();
        if let Some(top) = words.last_mut().filter(|_| random.bool()) {
            *top = (*top >> random.u32(..64)).max(1);
        }
        View::new(&words, random.bool()).to_ibig()
    }

    /// Mostly at or next to a multiple of the divisor, where an estimate is most likely to be wrong.
    fn dividend(&mut self, divisor: &IBig) -> IBig {
        let length = ours(divisor).view().words().len();
        let quotient = match self.random.u8(..4) {
            0 => self.integer(),
            1 => self.of_length(length),
            choice => self.of_length(usize::from(choice - 1)),
        };
        let offset = [0, 1, length / 2, length][self.random.usize(..4)];
        quotient * divisor + self.of_length(offset) + self.random.i8(-1..=1)
    }
}

fn ours(value: &IBig) -> Integer {
    let mut integer = Integer::default();
    integer.set_ibig(value);
    integer
}

/// Comparing the views also shows that the result has no zero at its top, and that zero has no sign.
#[track_caller]
fn assert_is(found: &Integer, expected: IBig, operands: &[&IBig]) {
    assert!(found.view() == ours(&expected).view(), "{operands:#x?} gave {:#x}", found.view().to_ibig());
}

#[test]
fn sums_and_comparisons() {
    for_each_trial(|trial| {
        let a = trial.integer();
        let b = if trial.random.bool() { trial.integer() } else { trial.of_length(1) - &a };
        let (mut x, y) = (ours(&a), ours(&b));
        assert_eq!(x.view().cmp(&y.view()), a.cmp(&b));
        assert_eq!(x.view().cmp(&y.view().negated()), a.cmp(&-&b));
        trial.calculator.add(&mut trial.out, x.view(), y.view());
        assert_is(&trial.out, &a + &b, &[&a, &b]);
        let is_longer = x.view().words().len() > y.view().words().len();
        assert_eq!(trial.calculator.try_accumulate(&mut x, y.view()), is_longer);
        assert_is(&x, if is_longer { &a + &b } else { a.clone() }, &[&a, &b]);
    });
}

#[test]
fn products_and_squares() {
    for_each_trial(|trial| {
        let a = trial.integer();
        let b = if trial.random.u8(..4) == 0 { trial.of_length(1) } else { trial.integer() };
        let (x, y) = (ours(&a), ours(&b));
        trial.calculator.multiply(&mut trial.out, x.view(), y.view());
        assert_is(&trial.out, &a * &b, &[&a, &b]);
        trial.calculator.multiply(&mut trial.out, x.view(), x.view().negated());
        assert_is(&trial.out, -&a * &a, &[&a]);
    });
}

/// Words of all ones make the greatest coefficients, and each length truncates a transform in another way.
#[test]
fn transformed_products() {
    let (random, calculator) = (Rng::with_seed(0), Calculator::new(Thresholds::USUAL));
    let mut trial =
        Trial { random, calculator, longest: 0, out: Integer::default(), other: Integer::default() };
    let lengths = (500..2100).step_by(32).map(|length| (length, length + 1));
    for (short, long) in lengths.chain([(512, 512), (512, 1536), (512, 1537), (600, 9000), (8200, 8300)]) {
        let full = [short, long].map(|length| (IBig::ONE << (64 * length)) - 1);
        for [a, b] in [full, [short, long].map(|length| trial.of_length(length))] {
            assert!(mentre_integer::product(&a, &b) == &a * &b, "{short} words by {long}");
            assert!(mentre_integer::product(&a, &a) == &a * &a, "{short} words squared");
        }
    }
}

#[test]
fn fused_products() {
    for_each_trial(|trial| {
        let (a, b) = (trial.integer(), trial.of_length(1));
        let c = if trial.random.bool() { trial.integer() } else { trial.integer() - &a * &b };
        trial.calculator.multiply_add(&mut trial.out, ours(&a).view(), ours(&b).view(), ours(&c).view());
        assert_is(&trial.out, &a * &b + &c, &[&a, &b, &c]);
    });
}

fn check_division(trial: &mut Trial, a: &IBig, b: &IBig, known: &mut Divisor) {
    let (x, y) = (ours(a), ours(b));
    for wanted in [Wanted::Quotient, Wanted::Remainder, Wanted::Both] {
        let results = (&mut trial.out, &mut trial.other);
        trial.calculator.divide(wanted, results, (x.view(), y.view()), || &mut *known);
        if wanted != Wanted::Remainder {
            assert_is(&trial.out, a / b, &[a, b]);
        }
        if wanted != Wanted::Quotient {
            assert_is(&trial.other, a % b, &[a, b]);
        }
    }
}

#[test]
fn quotients_and_remainders() {
    for_each_trial(|trial| {
        let b = match trial.random.u8(..8) {
            0 | 1 => trial.of_length(1),
            2 => (IBig::ONE << trial.random.usize(1..64 * trial.longest)) + trial.random.i8(-1..=1),
            _ => trial.integer(),
        };
        let mut known = Divisor::default();
        for _ in 0..if b.is_zero() { 0 } else { 5 } {
            let a = trial.dividend(&b);
            check_division(trial, &a, &b, &mut known);
        }
    });
}

#[test]
fn lengths_that_reach_the_transforms() {
    let (random, calculator) = (Rng::with_seed(1), Calculator::new(Thresholds::USUAL));
    let mut trial =
        Trial { random, calculator, longest: 0, out: Integer::default(), other: Integer::default() };
    for length in [1100, 4090, 17_000] {
        let (a, b) = (trial.of_length(length), trial.of_length(length));
        trial.calculator.multiply(&mut trial.out, ours(&a).view(), ours(&b).view());
        assert_is(&trial.out, &a * &b, &[]);
        // These kernels have no transform, and leave the longest product to dashu.
        Calculator::new(Thresholds::USUAL.portable()).multiply(
            &mut trial.out,
            ours(&a).view(),
            ours(&b).view(),
        );
        assert_is(&trial.out, &a * &b, &[]);
        let mut known = Divisor::default();
        for offset in -1..=1 {
            check_division(&mut trial, &(&a * &b + offset), &b, &mut known);
        }
        assert_eq!(known.capacity() > 0, length < 17_000);
    }
}

#[test]
fn conversions_at_the_edges_of_words() {
    for bits in [0, 1, 31, 32, 63, 64, 65, 127, 128, 129] {
        for (offset, sign) in [-1, 0, 1].into_iter().flat_map(|offset| [(offset, 1), (offset, -1)]) {
            let magnitude: IBig = (IBig::ONE << bits) + offset;
            let value: IBig = &magnitude * sign;
            let mut integer = ours(&value);
            assert_eq!(integer.view().to_ibig(), value);
            assert_eq!(integer.view().to_i64(), i64::try_from(&value).ok());
            assert_eq!(integer.view().to_wide(), u128::try_from(&magnitude).ok());
            assert_eq!(integer.view().bits(), format!("{magnitude:b}").trim_start_matches('0').len() as u64);
            if let Ok(word) = i64::try_from(&value) {
                assert_eq!(View::of_word(word, &mut 0), integer.view());
            }
            if let Ok(wide) = u128::try_from(&magnitude) {
                integer.reserve(100);
                integer.set_wide(wide, sign < 0);
                integer.shrink();
                assert!(integer.capacity() <= 4);
                assert_is(&integer, value, &[]);
            }
        }
    }
}
