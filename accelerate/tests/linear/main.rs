//! Linear recurrences: their values, their limits and what they cost.

mod drawn;
mod model;

use dashu_int::IBig;
use mentre_accelerate::linear::{Request, Skipped};
use mentre_accelerate::{NoStretch, magnitude_bits};
use model::Expression::{Counter, Variable, Wrap};
use model::{Ledger, Loop, number};

const USUAL_BITS: u64 = 1 << 28;
const PRIME: i128 = 1_000_000_007;

fn astronomic() -> IBig {
    IBig::from(10).pow(30)
}

fn powers_of_three() -> Loop {
    Loop::new(&[1], [(0, Variable(0) * number(3))])
}

fn fibonacci() -> Loop {
    Loop::new(&[0, 1, 0], [(2, Variable(0) + Variable(1)), (0, Variable(1)), (1, Variable(2))])
}

fn harmonic() -> Loop {
    Loop::new(&[0, 1], [(0, Variable(0) * Counter(1) + Variable(1)), (1, Variable(1) * Counter(1))])
}

fn skip_with(ledger: &Ledger, of: &Loop, rounds: Option<IBig>, most_bits: u64) -> Result<Skipped, NoStretch> {
    of.round().skip(&Request { rounds, most_bits, advance_rounds: 1 << 12, fewest_rounds: 1 << 10 }, ledger).0
}

#[test]
fn residues_are_found_after_astronomic_rounds() {
    let body = [
        (2, (Variable(0) + Variable(1)) % PRIME),
        (0, Variable(1)),
        (1, Variable(2)),
        (3, (Variable(3) + Counter(0) * Counter(0)) % PRIME),
        (4, (Variable(4) + Variable(0) * Variable(0) % PRIME) % PRIME),
    ];
    let skipped = Loop::new(&[0, 1, 0, 0, 0], body).skip(astronomic(), USUAL_BITS).unwrap();
    let (a, b) = (820_680_297, 301_914_637);
    // The squares of the Fibonacci numbers add up to the product of the last two.
    assert_eq!(skipped.values, [a, b, b, 936_268_334, a * b % PRIME].map(IBig::from));
}

/// A loop that comes round is in the same state after astronomic rounds as after a few.
#[test]
fn periodic_loops_agree_with_a_short_run() {
    let wrap = |value| Wrap(Box::new(value), 8);
    let loops = [
        (Loop::new(&[3], [(0, (Variable(0) * Counter(0) + number(1)) % 100)]), 100),
        (Loop::new(&[3], [(0, wrap(wrap(Variable(0) * number(77)) - number(5)))]), 256),
        (Loop::new(&[3, 8], [(0, Variable(0) - Variable(1)), (1, Variable(0) + Variable(1))]), 6),
        (Loop::new(&[3], [(0, ((number(2) - Variable(0) * number(3)) % 7 + number(7)) % 7)]), 6),
        (Loop::new(&[-3], [(0, Variable(0) * number(2) % 11)]), 10),
    ];
    for (periodic, period) in loops {
        let skipped = periodic.skip(astronomic() * period + 1005, USUAL_BITS).unwrap();
        assert_eq!(skipped.rounds, astronomic() * period + 1005);
        assert_eq!(skipped.values, periodic.run(1005, USUAL_BITS).1, "{periodic:?}");
    }
}

#[test]
fn a_dividend_is_followed_only_while_its_sign_is_known() {
    let falling = Loop::new(&[0], [(0, (Variable(0) + (number(astronomic()) - Counter(0))) % PRIME)]);
    assert_eq!(falling.skip(astronomic() * 2, USUAL_BITS).unwrap().rounds, astronomic() + 1);
    let mixed = Loop::new(&[400], [(0, (Variable(0) * number(3) - number(500)) % 1009)]);
    assert_eq!(mixed.skip(astronomic(), USUAL_BITS), Err(NoStretch::Declined));
}

#[test]
fn a_limit_that_is_only_just_kept_lets_every_round_be_skipped() {
    for growing in [powers_of_three(), fibonacci(), harmonic()] {
        let (_, last) = growing.run(3000, USUAL_BITS);
        let bits = last.iter().map(magnitude_bits).max().unwrap();
        assert_eq!(growing.skip(3000, bits).unwrap().values, last);
        assert_eq!(growing.skip(3000, bits - 1).unwrap().rounds, growing.run(3000, bits - 1).0.into());
    }
}

#[test]
fn a_doomed_run_computes_no_long_product() {
    // Three to the 169,363,916 is the last power that has no more than 2²⁸ bits.
    for rounds in [Some(astronomic()), None] {
        let ledger = Ledger::default();
        let skipped = skip_with(&ledger, &powers_of_three(), rounds, USUAL_BITS).unwrap();
        assert_eq!((skipped.rounds, skipped.has_stand_ins), (169_363_916.into(), true));
        assert_eq!(ledger.long_product_bits.get(), 0);
    }
    for doomed in [fibonacci(), harmonic()] {
        let ledger = Ledger::default();
        assert!(skip_with(&ledger, &doomed, Some(astronomic()), 1 << 20).unwrap().has_stand_ins);
        assert_eq!(ledger.long_product_bits.get(), 0);
    }
}

#[test]
fn powers_of_two_are_shifted_and_not_multiplied() {
    let (ones, ledger) = (Loop::new(&[0], [(0, Variable(0) * number(2) + number(1))]), Ledger::default());
    let skipped = skip_with(&ledger, &ones, Some(1_000_000.into()), USUAL_BITS).unwrap();
    assert_eq!(skipped.values, [(IBig::ONE << 1_000_000) - 1]);
    assert_eq!(ledger.long_product_bits.get(), 0);
}

#[test]
fn long_products_are_few() {
    // Each bound is in lengths of the result. Splitting needs three for each level of its tree.
    for (growing, rounds, most) in
        [(powers_of_three(), 1_000_000, 2), (fibonacci(), 2_000_000, 8), (harmonic(), 80_000, 12)]
    {
        let ledger = Ledger::default();
        let skipped = skip_with(&ledger, &growing, Some(rounds.into()), USUAL_BITS).unwrap();
        assert_eq!(skipped.rounds, rounds.into());
        let (products, result) = (ledger.long_product_bits.get(), magnitude_bits(&skipped.values[0]));
        assert!(products <= most * result, "{products} bits of products for {result}");
    }
}

#[test]
fn growth_that_cancels_is_not_computed() {
    let level = Loop::new(
        &[5, 4],
        [(0, Variable(0) * number(3) - Variable(1) * number(2) - number(1)), (1, Variable(1) + number(1))],
    );
    let ledger = Ledger::default();
    if let Ok(skipped) = skip_with(&ledger, &level, Some(astronomic()), USUAL_BITS) {
        assert_eq!(skipped.values, [&skipped.rounds + 5, &skipped.rounds + 4]);
    }
    assert_eq!(ledger.long_product_bits.get(), 0);
}

#[test]
fn rounds_that_are_cheaper_to_run_are_declined() {
    let factorial = Loop::new(&[1], [(0, Variable(0) * Counter(1) % 10_000_019)]);
    let ledger = Ledger::default();
    assert_eq!(skip_with(&ledger, &factorial, Some(10_000_000.into()), USUAL_BITS), Err(NoStretch::Declined));
    assert!(ledger.polls.get() <= 4, "hardly any work is done");
}

#[test]
fn an_endless_loop_within_the_limit_is_left_to_run() {
    let generator = Loop::new(&[1], [(0, Variable(0) * number(7) % PRIME)]);
    assert_eq!(skip_with(&Ledger::default(), &generator, None, USUAL_BITS), Err(NoStretch::Declined));
}

#[test]
fn a_lack_of_memory_ends_only_a_run_that_is_too_long() {
    let ledger = Ledger { most_bytes: Some(100_000), ..Ledger::default() };
    let skip = |rounds: u64| skip_with(&ledger, &powers_of_three(), Some(rounds.into()), u64::MAX);
    assert_eq!(skip(200_000), Err(NoStretch::Declined));
    assert_eq!(skip(1 << 40), Err(NoStretch::OutOfMemory));
}

#[test]
fn cancelling_stops_the_work() {
    let ledger = Ledger { polls_until_cancelled: Some(3), ..Ledger::default() };
    assert_eq!(
        skip_with(&ledger, &harmonic(), Some(1_000_000.into()), USUAL_BITS),
        Err(NoStretch::Cancelled)
    );
    assert_eq!(ledger.polls.get(), 4);
}
