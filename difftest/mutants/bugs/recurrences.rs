//! Mistakes in skipping linear recurrences.

use crate::edit::Bug;

pub const BUGS: &[Bug] = &[
    Bug {
        name: "dividend-sign-assumed",
        mistake: "a truncated remainder is skipped as if its dividend were never negative",
        file: "accelerate/src/linear/range.rs",
        correct: "None if «self.is_never_negative()» => Some(IBig::ZERO),",
        faulty: "self.is_never_negative() || !self.is_never_positive()",
    },
    Bug {
        name: "moduli-confused",
        mistake: "a recurrence is solved through a remainder by any greater modulus, not only by a multiple",
        file: "accelerate/src/linear/demand.rs",
        correct: "Self::Residue(own) => «meter.residue(modulus, own)?.is_zero()»,",
        faulty: "meter.difference(modulus, own)? >= IBig::ZERO",
    },
    Bug {
        name: "forcing-lags",
        mistake: "a polynomial that forces a recurrence does not move on from round to round",
        file: "accelerate/src/linear/system.rs",
        correct: "IBig::from(«index + 1 >= order»)",
        faulty: "index >= order",
    },
    Bug {
        name: "recurrence-past-limit",
        mistake: "the rounds of a recurrence are skipped although a value in them is a bit too long",
        file: "accelerate/src/linear/mod.rs",
        correct: "let most_bits = «request.most_bits.min(MOST_LIMIT)»;",
        faulty: "request.most_bits.min(MOST_LIMIT) + 1",
    },
];
