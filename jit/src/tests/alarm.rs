//! Each of these loops would run for centuries if native code were never looked at again.

use std::time::Duration;

use mentre_outcome::{Status, Topic};

use super::example::Example;
use crate::options::{Options, Tiering};

/// Runs the loop after so many rounds of it that no rule covers, and gives the looks that the alarm has caused.
fn looks_by_the_clock(tiering: Tiering, declarations: &str, regular_round: &str) -> u64 {
    let text = format!(
        "begin {declarations}
            a := [0];
            while i < 1e20 do (i := i + 1; if i < 2e6 then a[0] := i else ({regular_round}));
            assert i = 1e20
        end"
    );
    let options = Options { alarm: Some(Duration::from_millis(1)), ..Options::usual(tiering) };
    let (outcome, statistics) = Example::accelerated(&text).on_jit(options);
    assert_eq!(outcome.status, Status::Done, "{text}");
    statistics.counts.get(&(Topic::Tier, "looks by the clock")).copied().unwrap_or(0)
}

#[test]
fn a_loop_that_becomes_regular_late_is_skipped() {
    assert!(looks_by_the_clock(Tiering::Counted(0), "", "t := x; x := y + i; y := t") > 0);
}

#[test]
fn calls_and_big_integers_do_not_hide_the_alarm() {
    assert!(looks_by_the_clock(Tiering::Counted(0), "proc add(k) is s := s + k;", "call add(i)") > 0);
    assert!(looks_by_the_clock(Tiering::Counted(0), "", "x := (i + 1e40) ^ 3; y := x ^ 2") > 0);
}

#[test]
fn no_clock_keeps_a_loop_from_being_skipped() {
    // Whether the alarm is needed depends on when the code is compiled.
    for tiering in [Tiering::Adaptive, Tiering::Simulated(1), Tiering::Simulated(1000)] {
        looks_by_the_clock(tiering, "", "t := x; x := y + i; y := t");
    }
}
