//! Which of the extensions of `while` a program has, and what its dialect asks of the rest.

use mentre_outcome::{Conditions, Division, Language, Printing, Unset};
use mentre_syntax::tree::Operator::{Remainder, Subtract};

use super::Generator;
use super::numbers::Magnitude;
use super::sorts::Sort;
use crate::mutable_tree::{Form, Node, assign, binary, numeral, sequence, variable};
use crate::vocabulary::Feature::{self, *};

/// The features that come and go together, and the chance in a hundred that a program keeps them.
const GROUPS: &[(u32, &[Feature])] = &[
    (66, &[Array, OpenArray]),
    (66, &[Return, Function]),
    (55, &[Val, Res, Ref]),
    (40, &[Break, Continue, Halt]),
    (40, &[TruthVariable]),
    (45, &[Power, Abs, Min, Max, Gcd, Isqrt]),
];

impl Generator<'_> {
    /// It draws nothing without extensions, so they do not decide which program a seed stands for there.
    pub(super) fn draw_extensions(&mut self) {
        if !self.is(Language::While) {
            return;
        }
        if !self.has(Return) {
            self.vocabulary = self.vocabulary.without(&[Function]);
        }
        if !GROUPS.iter().flat_map(|group| group.1).any(|&feature| self.has(feature)) {
            return;
        }
        let is_classic = self.chance(22);
        for &(percent, features) in GROUPS {
            if is_classic || !self.chance(percent) {
                self.vocabulary = self.vocabulary.without(features);
            }
        }
        // A program with `par` may have no call in an expression, no `return` and no `halt`.
        if self.choices > 0 && self.has(Par) {
            let keeps_calls = self.has(Choice) && (self.has(Return) || self.has(Halt)) && self.chance(45);
            self.vocabulary =
                self.vocabulary.without(if keeps_calls { &[Par] } else { &[Function, Return, Halt] });
        }
        if self.has(Array) {
            self.arrays = self.draw_arrays();
            self.large_phrase = self.large_phrase.filter(|_| self.chance(50));
        }
        if [Power, Abs, Min, Max, Gcd, Isqrt].into_iter().any(|feature| self.has(feature)) {
            self.built_ins = self.pick(&[10, 30, 50]);
        }
        // There is much more that can go wrong.
        if !is_classic && !self.options.must_end_normally && self.faults == 0 && self.chance(10) {
            self.faults = 1;
        }
    }

    /// Wrapping goes wrong only at the edges, so such a program seldom stays small.
    pub(super) fn fit_magnitude_to_dialect(&mut self) {
        let wraps = self.dialect.integers.wrapping_bits().is_some();
        if wraps && self.options.bits.is_none() && self.magnitude == Magnitude::Small && self.chance(75) {
            self.magnitude = Magnitude::Words;
        }
    }

    pub(super) fn has_return(&self) -> bool {
        self.is(Language::Lw) || self.has(Return)
    }

    pub(super) fn has_integer_conditions(&self) -> bool {
        self.dialect.conditions == Conditions::Integers
    }

    /// Whether no divisor may be negative, since the options forbid that or the dialect would make it 0.
    pub(super) fn has_only_natural_divisors(&self) -> bool {
        self.options.divides_naturals || (self.is(Language::While) && self.has_only_naturals())
    }

    /// Whether a positive divisor never leaves a negative remainder.
    pub(super) fn has_only_natural_remainders(&self) -> bool {
        self.has_only_naturals() || self.dialect.division != Division::Truncate
    }

    /// An integer that is zero in some rounds. Others are zero in their low bits only.
    pub(super) fn integer_condition(&mut self) -> Node {
        match (self.rng.u32(..6), self.counter()) {
            (0 | 1, Some((counter, range))) => {
                let zero_at = self.inside(range);
                self.plus(counter, -zero_at)
            }
            (2, _) if self.has(Remainder) => binary(self.integer_variable(), Remainder, numeral(2)),
            (3, _) if self.has(Subtract) => binary(self.operand(), Subtract, self.operand()),
            (4, _) if self.magnitude > Magnitude::Small => {
                let edge = self.edge();
                self.known(edge)
            }
            _ => self.operand(),
        }
    }

    /// Output that ends no line, one or several.
    pub(super) fn raw_print(&mut self) -> Option<Node> {
        if self.dialect.print != Printing::Raw || !self.has(String) || self.chance(40) {
            return None;
        }
        let parts = (0..self.rng.u32(1..4)).map(|_| {
            match self.pick(&[None, None, Some("\n"), Some(" "), Some("a\n\nb"), Some("")]) {
                Some(text) => Form::Text(text.into()).leaf(),
                None => self.integer(1),
            }
        });
        Some(Form::Print.with(parts.collect::<Vec<_>>()))
    }

    pub(super) fn leaves_unset(&self) -> bool {
        self.dialect.unset == Unset::Stuck
    }

    /// A local without a first value, which gets one on every path before it is read.
    pub(super) fn local_assigned_later(&mut self) -> Node {
        const NAME: &str = "later";
        let (condition, values) = (self.condition(0), [(); 2].map(|()| assign(NAME, self.operand())));
        let given = self.conditional(condition, values[0].clone(), Some(values[1].clone()));
        let body = sequence(vec![given, self.observe(variable(NAME))]);
        Form::Block.with([Form::Var(NAME.into(), Sort::Int.written()).leaf(), body])
    }
}
