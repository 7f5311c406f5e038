//! Powers, built-in functions, numerals with exponents, and the dialects' integers.

use mentre_outcome::{Conditions, Dialect, Division, Integers, Limit, Limits, Settings, Status};
use num_bigint::BigInt;

use crate::{assert_gives, in_dialect, outcome_with, summary, usual, within};

fn printed(expressions: &str, settings: &Settings) -> String {
    let outcome = outcome_with(&format!("print {expressions}"), settings, "");
    assert_eq!(outcome.status, Status::Done, "{expressions}");
    outcome.output.concat()
}

#[test]
fn each_division_leaves_the_remainder_that_defines_it() {
    let integers = [1, 2, 7, 1 << 63, (1 << 64) + 1, 3 << 100].into_iter().flat_map(|n: i128| [n, -n]);
    for (n, m) in integers.clone().flat_map(|n| integers.clone().map(move |m| (n, m))) {
        let floor = n.div_euclid(m) - i128::from(m < 0 && n.rem_euclid(m) != 0);
        for (division, quotient) in
            [(Division::Truncate, n / m), (Division::Floor, floor), (Division::Euclid, n.div_euclid(m))]
        {
            let settings = in_dialect(Dialect { division, ..Dialect::USUAL });
            let expected = format!("{quotient} {}", n - quotient * m);
            assert_eq!(printed(&format!("{n} / {m}, {n} % {m}"), &settings), expected);
        }
    }
}

#[test]
fn wrapping_agrees_with_the_machine() {
    let settings = in_dialect(Dialect { integers: Integers::Wrap32, ..Dialect::USUAL });
    let mut random = fastrand::Rng::with_seed(1);
    let mut draw = || [i32::MIN, i32::MAX, -1, 3, random.i32(..) | 1][random.usize(..5)];
    for _ in 0..100 {
        let (n, m) = (draw(), draw());
        let e = m.unsigned_abs() / 2;
        let expected =
            [n.wrapping_add(m), n.wrapping_mul(m), n.wrapping_div(m), n.wrapping_pow(e), n.wrapping_abs()];
        let text = format!("{n} + {m}, {n} * {m}, {n} / {m}, ({n}) ^ {e}, abs({n})");
        assert_eq!(printed(&text, &settings), expected.map(|it| it.to_string()).join(" "));
    }
    let settings = in_dialect(Dialect { integers: Integers::Wrap64, ..Dialect::USUAL });
    let least = i64::MIN;
    assert_eq!(
        printed(&format!("2 ^ 1e30, 1e999999999, gcd({least}, 0)"), &settings),
        format!("0 0 {least}")
    );
}

#[test]
fn powers_and_exponents_are_measured_exactly() {
    for (text, base, exponent) in
        [("2 ^ 64", 2, 64), ("(-3) ^ 50001", 3, 50_001), ("1e70", 10, 70), ("1e30000", 10, 30_000)]
    {
        let bits = BigInt::from(base).pow(exponent).bits();
        let status = |bits| {
            outcome_with(
                &format!("if {text} = 0 then abort"),
                &within(Limits { bits, ..Limits::default() }),
                "",
            )
            .status
        };
        assert_eq!(
            [status(bits), status(bits - 1)],
            [Status::Done, Status::Limit(Limit::IntegerSize)],
            "{text}"
        );
    }
}

/// Computing any of these would take minutes.
#[test]
fn a_huge_power_is_refused_or_left_uncomputed() {
    for text in ["x := 3 ^ 1e30", "x := 3 ^ 1e15", "x := 1e999999999999", "read x"] {
        assert_eq!(summary(&outcome_with(text, &usual(), "7e99999999999999")), "integer-size |  | x=0");
    }
    assert_eq!(
        printed("0 ^ 1e100, 1 ^ 1e100, (-1) ^ (1e100 + 1), 3 ^ 1e8 > 1e9999999", &usual()),
        "0 1 -1 true"
    );
}

#[test]
fn a_built_in_function_checks_number_then_kinds_then_sign() {
    for (call, cause) in [
        ("array()", "`array` takes 1 argument, but is given 0"),
        ("array(true, 1, 2)", "`array` takes 2 arguments, but is given 3"),
        ("array(true, 1)", "`array` does not apply to true"),
        ("array(-1, true)", "no array has the length -1"),
        ("min(1, [])", "`min` does not apply to 1 and an array"),
        ("len(3)", "`len` does not apply to 3"),
        ("isqrt(-4)", "-4 has no square root"),
    ] {
        assert_gives(&format!("print {call}; p := true"), &usual(), "", &format!("{cause} at 6 |  | p=0"));
    }
}

#[test]
fn a_numeral_is_measured_before_its_negation_is_cut_off() {
    let dialect = Dialect { integers: Integers::Naturals, ..Dialect::USUAL };
    let settings = Settings { dialect, ..within(Limits { bits: 8, ..Limits::default() }) };
    assert_gives("print -255, 3 - 5; print -256", &settings, "", "integer-size | 0 0 | ");
}

#[test]
fn the_results_of_tests_have_no_size() {
    let dialect = Dialect { conditions: Conditions::Integers, ..Dialect::USUAL };
    let settings = Settings { dialect, ..within(Limits { bits: 0, ..Limits::default() }) };
    assert_gives("print true, 0 = 0, not 0, (0 or true)", &settings, "", "done | 1 1 1 1 | ");
}
