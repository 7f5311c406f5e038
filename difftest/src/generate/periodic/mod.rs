//! Programs around a loop whose rounds can be skipped, or nearly can.
//!
//! A round is a few *motifs*, such as a swap, a counter that wraps or a recurrence. Each motif assigns only variables
//! of its own, and reads those of the motifs before it. So motifs combine and nest freely, and the loop stays regular
//! until a near miss is put in.

mod loops;
mod motifs;
mod near_misses;
mod readings;
mod recurrences;
mod routines;
mod terms;

use mentre_outcome::Literal;
use mentre_syntax::tree::Operator::{Add, Less, Multiply, NotEqual, Remainder};
use num_bigint::BigInt;

use self::loops::Counter;
use super::Generator;
use crate::mutable_tree::Node;
use crate::vocabulary::Feature;

/// The chance in a hundred that a periodic program has more rounds than the rules can follow.
const ASTRONOMIC_SHARE: u32 = 4;
/// Each leg of a sampled run with so many digits in its rounds still gets the watcher's largest loan.
const FEWEST_DIGITS: u32 = 12;
/// The rounds and calls that the other programs aim to stay within.
const MOST_WORK: u64 = 1500;

struct Periodic<'g, 'r> {
    generator: &'g mut Generator<'r>,
    is_astronomic: bool,
    theme: Theme,
    /// Motifs and near misses that the program may still get.
    room: u32,
    near_misses: u32,
    /// The counters of the loops around the place being written, with the innermost last.
    counters: Vec<Counter>,
    variables: Vec<(String, Growth)>,
    /// Recurrences mostly share one modulus, since only then do they make one linear system.
    modulus: Option<Node>,
    routines: Vec<Node>,
    /// How many names have been made up.
    names: u32,
}

/// What a program is mainly about. Motifs that are drawn freely seldom leave room for a nested rule or a cycle.
#[derive(Clone, Copy, PartialEq)]
enum Theme {
    Free,
    /// Its first motif is an inner loop, and the motifs within that have polynomials.
    Nest,
    /// Its first motif is a state that comes round, and it has the rounds for several cycles.
    Cycle,
}

/// How a variable's value depends on the number of the round, which decides where it may be read.
#[derive(Clone, Copy, PartialEq)]
enum Growth {
    /// It comes round, and stays below this bound.
    Cyclic(i128),
    /// It is a polynomial in each residue class of the rounds, so a condition may read it.
    Polynomial,
    /// It has no polynomial, so only a near miss tests it.
    Recurrent,
    /// Only a near miss changes it.
    Invariant,
}

impl Generator<'_> {
    pub(super) fn can_be_periodic(&self) -> bool {
        self.has(Feature::While)
            && self.has(Feature::If)
            && self.has(Add)
            && (self.can_compare(Less) || self.can_compare(NotEqual))
    }

    /// The statements of the whole program, and its fuel.
    pub(super) fn periodic_program(&mut self) -> (Vec<Node>, u64) {
        let mut statements = self.open_plain_program();
        // A sum that wraps is seldom skipped for long.
        let wraps = self.dialect.integers.wrapping_bits().is_some();
        let is_astronomic =
            self.options.allows_astronomic_loops() && self.chance(if wraps { 1 } else { ASTRONOMIC_SHARE });
        let can_cycle = self.has(Remainder) && self.has(Multiply);
        let theme =
            self.weighted(&[(14, Theme::Free), (4, Theme::Nest), (2 * u32::from(can_cycle), Theme::Cycle)]);
        let room = match theme {
            Theme::Free => self.weighted(&[(6, 1), (7, 2), (4, 3), (2, 5), (1, 8)]),
            Theme::Nest | Theme::Cycle => self.weighted(&[(5, 1), (4, 2), (1, 3)]),
        };
        let near_misses = self.weighted(&[(5, 0), (4, 1), (1, 2)]);
        let mut periodic = Periodic {
            generator: self,
            is_astronomic,
            theme,
            room,
            near_misses,
            counters: Vec::new(),
            variables: Vec::new(),
            modulus: None,
            routines: Vec::new(),
            names: 0,
        };
        let looped = periodic.outer_loop();
        let routines = periodic.routines;
        statements.push(self.block_of(routines, looped));
        let fuel = match is_astronomic {
            true if self.chance(75) => u64::MAX,
            true => 10_u64.pow(FEWEST_DIGITS) + (self.rng.u64(..) >> self.rng.u32(1..24)),
            false => 60 + 5 * self.cost.min(3 * MOST_WORK),
        };
        (statements, fuel)
    }
}

impl Periodic<'_, '_> {
    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    /// A new global that no other motif reads.
    fn private(&mut self, stem: &str, first: impl Into<BigInt>) -> String {
        let name = self.name(stem);
        self.generator.add_global(&name, Literal::Integer(first.into().to_string()), None);
        name
    }

    /// Lets later motifs read these variables.
    fn offer(&mut self, names: &[String], growth: Growth) {
        self.variables.extend(names.iter().map(|name| (name.clone(), growth)));
    }

    fn offered(&mut self, is_wanted: impl Fn(Growth) -> bool) -> Option<(String, Growth)> {
        let wanted: Vec<_> = self.variables.iter().filter(|it| is_wanted(it.1)).cloned().collect();
        self.generator.pick_any(&wanted)
    }

    fn has(&self, feature: impl Into<Feature>) -> bool {
        self.generator.has(feature)
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.generator.chance(percent)
    }

    fn between(&mut self, least: i128, most: i128) -> i128 {
        self.generator.rng.i128(least..=most)
    }

    fn has_negatives(&self) -> bool {
        self.has(Feature::Subtract) && !self.generator.has_only_naturals()
    }
}
