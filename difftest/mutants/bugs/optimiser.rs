//! Mistakes in folding, in dropping checks and in the closed forms of loops.

use crate::edit::Bug;

pub const BUGS: &[Bug] = &[
    Bug {
        name: "fold-negation-wraps",
        mistake: "negating the constant −2⁶³ wraps",
        file: "compiler/src/fold.rs",
        correct: "«last.word.checked_neg()?»",
        faulty: "last.word.wrapping_neg()",
    },
    Bug {
        name: "constant-has-alias",
        mistake: "a variable counts as constant though a reference can reach it",
        file: "compiler/src/lower/declaration.rs",
        correct: "&& «!self.census.has_aliases»",
        faulty: "true",
    },
    Bug {
        name: "check-dropped",
        mistake: "an assignment in a branch counts as sure to have happened",
        file: "compiler/src/lower/mod.rs",
        correct: "code(self); «self.assigned.forget_since(known)»;",
        faulty: "()",
    },
    Bug {
        name: "closed-form-bound",
        mistake: "a closed form takes `<` for `<=`",
        file: "compiler/src/closed_form/round.rs",
        correct: "Operator::Less => («difference.negated().minus(&one)»,",
        faulty: "difference.negated()",
    },
    Bug {
        name: "closed-form-last-round",
        mistake: "a variable that each round sets afresh is one round ahead",
        file: "compiler/src/closed_form/solve.rs",
        correct: "«unknown(Unknown::Rounds).minus(&constant(1))»",
        faulty: "unknown(Unknown::Rounds)",
    },
    Bug {
        name: "closed-form-naturals",
        mistake: "a closed form lets a `nat` subtraction go below zero",
        file: "compiler/src/closed_form/round.rs",
        correct: "«self.assume(comparison(Operator::GreaterOrEqual, &left, &right))?»;",
        faulty: "()",
    },
    Bug {
        name: "closed-form-no-rounds",
        mistake: "an inner loop is taken to run at least once",
        file: "compiler/src/closed_form/inner.rs",
        correct: "let holds_at_once = «result.at_round(&constant(0))? == start(*place)»;",
        faulty: "true",
    },
    Bug {
        name: "closed-form-inner-guard",
        mistake: "an inner loop's branch is checked in its first round only",
        file: "compiler/src/closed_form/inner.rs",
        correct: "«self.assume(Guard { value: guard.value.at_round(rounds)?, sign: guard.sign })»",
        faulty: "Some(())",
    },
    Bug {
        name: "closed-form-inner-fuel",
        mistake: "an inner loop's rounds spend no fuel",
        file: "compiler/src/closed_form/inner.rs",
        correct: "«self.fuel = self.fuel.plus(&on_entry(&path.fuel)?.at_round(&rounds)?)»;",
        faulty: "()",
    },
    Bug {
        name: "closed-form-alias",
        mistake: "a closed form ignores that two names share a location",
        file: "vm/src/summary/apply.rs",
        correct: "other == written || «self.locate(other) != address»",
        faulty: "true",
    },
    Bug {
        name: "closed-form-bisection",
        mistake: "the search for a curved bound stops one short",
        file: "accelerate/src/series.rs",
        correct: "while «&high - &low > IBig::ONE» {",
        faulty: "&high - &low > IBig::from(2)",
    },
];
