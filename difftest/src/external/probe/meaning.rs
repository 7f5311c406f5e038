//! What an implementation means by the text that it accepts, as far as a switch can say it.

use mentre_outcome::{Division, Integers, Pass, Scope, Unset};
use num_bigint::BigInt;

use super::Prober;
use crate::external::Habit;
use crate::vocabulary::Feature;

/// The widths of 128-bit and 64-bit words, of OCaml's integers, of doubles, and of narrower words.
const WIDTHS: [u32; 7] = [128, 64, 63, 54, 32, 31, 16];

impl Prober<'_> {
    pub(super) fn find_meaning(&mut self, has_modes: bool) {
        if self.has(Feature::Subtract) && self.result("y := 3; x := y - 5") == Some(0.0) {
            self.known.profile.dialect.integers = Integers::Naturals;
        } else if self.has(Feature::Subtract) {
            self.find_division();
        }
        self.find_width();
        self.find_unset();
        if has_modes {
            let takes_comment = self.takes_comment();
            self.known.profile.notation.set(Habit::NoComment, !takes_comment);
        } else if self.has(Feature::Procedure) {
            self.find_modes();
        }
    }

    /// Where `%` does not go with `/`, the campaign will say so.
    fn find_division(&mut self) {
        let (sign, floor, euclid) = match (self.has(Feature::Divide), self.has(Feature::Remainder)) {
            (true, _) => ("/", [-4.0, -4.0, 3.0], [-4.0, -3.0, 4.0]),
            (false, true) => ("%", [1.0, -1.0, -1.0], [1.0, 1.0, 1.0]),
            (false, false) => return,
        };
        let results = [("0 - 7", "2"), ("7", "0 - 2"), ("0 - 7", "0 - 2")]
            .map(|(left, right)| self.result(&format!("y := {left}; z := {right}; x := y {sign} z")));
        let profile = &mut self.known.profile;
        if results == floor.map(Some) {
            profile.dialect.division = Division::Floor;
        } else if results == euclid.map(Some) {
            profile.dialect.division = Division::Euclid;
        } else {
            profile.divides_naturals = results == [None; 3];
        }
    }

    fn shows(&mut self, program: &str, expected: &BigInt) -> bool {
        self.value(&self.known.clone(), program, "") == Some(expected.to_string())
    }

    /// Only sums are probed, so that one operator which loses digits stays a bug.
    fn find_width(&mut self) {
        let power = |exponent: u32| BigInt::from(1) << exponent;
        let holds = |prober: &mut Self, bits: u32| {
            let half = power(bits - 2);
            prober.shows(&format!("y := {half}; x := y + {}", &half - 1), &(power(bits - 1) - 1))
        };
        if holds(self, 200) {
            return;
        }
        // Numerals that lose digits where sums do not are a bug in the lexer.
        if self.shows(&format!("x := 1{}", "; x := x + x; x := x + 1".repeat(130)), &(power(131) - 1)) {
            return;
        }
        let bits = WIDTHS.into_iter().find(|&bits| holds(self, bits));
        self.known.profile.bits = bits;
        let (bits, wrapping) = match bits {
            _ if self.known.profile.dialect.integers == Integers::Naturals => return,
            Some(32) => (32, Integers::Wrap32),
            Some(64) => (64, Integers::Wrap64),
            _ => return,
        };
        if self.shows(&format!("y := {}; x := y + 2", power(bits - 1) - 1), &(1 - power(bits - 1))) {
            self.known.profile.dialect.integers = wrapping;
            let huge: BigInt = power(200) + 5;
            let wraps_input = !self.has(Feature::Read)
                || self.result_under(&self.known.clone(), "x := 0; read x", &huge.to_string()) == Some(5.0);
            if wraps_input && self.shows(&format!("x := {huge}"), &5.into()) {
                self.known.profile.bits = None;
            }
        }
    }

    fn find_unset(&mut self) {
        match self.result("x := z + 1") {
            Some(1.0) => {}
            // Whatever was in memory is no value either.
            Some(_) => self.known.profile.assigns_first = true,
            None => {
                self.known.profile.dialect.unset = Unset::Stuck;
                let unreached = "x := 1; y := 3; while TEST do x := z";
                self.known.profile.assigns_first =
                    self.has(Feature::While) && self.result(unreached).is_none();
            }
        }
    }

    /// Nielson and Nielson give rules for three scopes, and for procedures with and without recursion.
    fn find_modes(&mut self) {
        let scope = match self.result(
            "x := 0; begin var z := 1; proc p is x := z; proc q is call p; \
             begin var z := 2; proc p is x := 3; call q end end",
        ) {
            Some(2.0) => Some(Scope::Mixed),
            Some(3.0) => Some(Scope::Dynamic),
            _ => None,
        };
        let assigns = "x := 0; begin proc p(a) is a := 1; call p(x) end";
        let is_by_reference = self.has(Feature::Parameter) && self.result(assigns) == Some(1.0);
        let recursive = "x := 0; y := 0; begin proc p is x := 1; \
            begin proc p is while TEST do (y := 3; call p); call p end end";
        let sees_outer =
            scope != Some(Scope::Dynamic) && self.has(Feature::While) && self.result(recursive) == Some(1.0);
        let profile = &mut self.known.profile;
        (profile.scope, profile.pass) = (scope, is_by_reference.then_some(Pass::Reference));
        profile.dialect.no_recursion = sees_outer;
        profile.notation.set(Habit::NoComment, scope.is_some() || is_by_reference);
    }

    /// Whether a comment before the program is accepted, as one that names a mode would have to be.
    fn takes_comment(&mut self) -> bool {
        let mut guess = self.known.clone();
        let prefix = &mut guess.profile.notation.prefix;
        *prefix = Some(format!("// a comment\n{}", prefix.as_deref().unwrap_or_default()));
        self.result_under(&guess, "x := 1", "") == Some(1.0)
    }
}
