//! Mistakes in the rules that a run proves by watching its loops.

use crate::edit::Bug;

pub const BUGS: &[Bug] = &[
    Bug {
        name: "unchecked-guess",
        mistake: "a guessed formula is taken without the step of the induction",
        file: "vm/src/watch/proof/guess.rs",
        correct: "found => «formula.at(counter, &next, self.work)? == found?.into()»,",
        faulty: "true",
    },
    Bug {
        name: "laxest-condition",
        mistake: "of two conditions in a period that differ by a constant, the laxer is kept",
        file: "accelerate/src/counters/conditions.rs",
        correct: "if «constant < known.0» {",
        faulty: "constant > known.0",
    },
    Bug {
        name: "remainder-reaches-divisor",
        mistake: "an expanded remainder may be as large as its divisor",
        file: "vm/src/watch/proof/operators.rs",
        correct: "divisor.minus(&remainder, self.work)?.offset(&«IBig::NEG_ONE»)",
        faulty: "IBig::ZERO",
    },
    Bug {
        name: "dividend-changes-sign",
        mistake: "a truncated quotient keeps its rounding when the dividend passes zero",
        file: "vm/src/watch/proof/operators.rs",
        correct: "Division::Truncate => «self.is_negative(dividend)?»,",
        faulty: "dividend.dividend().starts_negative()",
    },
    Bug {
        name: "natural-runs-dry",
        mistake: "a natural difference is checked only in the first period",
        file: "vm/src/watch/proof/operators.rs",
        correct: "self.assume(«difference.dividend().clone()», Source::Test)?;",
        faulty: "Counted::integer(difference.at_origin())",
    },
    Bug {
        name: "inner-conditions-at-origin",
        mistake: "the conditions of an inner rule are checked only for the first outer period",
        file: "vm/src/watch/proof/nest.rs",
        correct: "self.assume(«condition», source)",
        faulty: "if condition.starts_negative() { condition } else { last.clone() }",
    },
    Bug {
        name: "inner-values-unbounded",
        mistake: "the values that an inner rule makes are not held to the limit on bits",
        file: "vm/src/watch/proof/nest.rs",
        correct: "«self.pass().envelope.cover(&most.into())»;",
        faulty: "()",
    },
    Bug {
        name: "periods-for-free",
        mistake: "skipped periods spend one unit of fuel too few",
        file: "vm/src/watch/skipping.rs",
        correct: "«machine.spend_for_skip(&skip.fuel)»;",
        faulty: "machine.spend_for_skip(&(&skip.fuel - 1_u8).max(dashu_int::IBig::ZERO))",
    },
    Bug {
        name: "chain-without-depth",
        mistake: "skipped tail calls do not count towards the limit on depth",
        file: "vm/src/watch/skipping.rs",
        correct: "machine.elide_calls(«skip.calls»);",
        faulty: "0",
    },
    Bug {
        name: "deferred-from-next-period",
        mistake: "a deferred value is that of the period after the last",
        file: "vm/src/watch/proof/deferred.rs",
        correct: "&Counted::integer(«&periods - 1»)",
        faulty: "periods.clone()",
    },
    Bug {
        name: "inner-values-one-early",
        mistake: "an inner rule leaves the values of its last period but one",
        file: "vm/src/watch/proof/nest.rs",
        correct: "Symbol::Integer(«integer.at(counter, &last, work)?»)",
        faulty: "integer.at(counter, &last.clone().offset(&-dashu_int::IBig::from(address < super::CALLS_UNDER_WAY)), work)?",
    },
    Bug {
        name: "root-stays",
        mistake: "a square root is taken to stay what it is one square too long",
        file: "vm/src/watch/proof/operators.rs",
        correct: "&Counted::integer(«2 * &root + 1»)",
        faulty: "4 * &root + 4",
    },
    Bug {
        name: "deferred-divisor-unchecked",
        mistake: "the divisor of a deferred quotient may pass zero",
        file: "vm/src/watch/proof/deferred.rs",
        correct: "_ = «self.divisor_is_negative(divisor)?»,",
        faulty: "false",
    },
];
