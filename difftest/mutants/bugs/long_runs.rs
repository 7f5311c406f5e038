//! Mistakes that first show after more rounds than the rules can follow. `diff --sample` looks for them.

use crate::edit::Bug;

/// It is sampled in place of a campaign.
pub const PROGRAM: &str = "while i < 1e30 do (i := i + 1; s := s + i)";

pub const BUGS: &[Bug] = &[Bug {
    name: "late-lost-term",
    mistake: "a closed form for more than 10⁸ rounds leaves out the last term of a sum",
    file: "accelerate/src/evaluate/mod.rs",
    correct: "let value = «self.value(&formula.value, &rounds)»?;",
    faulty: "self.value(&formula.value,
        &(&rounds - u8::from(formula.value.degree_in_rounds() > 1 && rounds > IBig::from(100_000_000))))",
}];
