//! Mistakes in proving that rounds are independent, and in committing their chunks.

use crate::edit::Bug;

pub const BUGS: &[Bug] = &[
    Bug {
        name: "stored-on-some-path",
        mistake: "a variable counts as the round's own if any path has stored to it",
        file: "vm/src/spread/survey.rs",
        correct: "«known.stored &= new.stored»;",
        faulty: "known.stored |= new.stored",
    },
    Bug {
        name: "subtrahend-accumulates",
        mistake: "`s := e - s` counts as a sum",
        file: "vm/src/spread/usage.rs",
        correct: "let from_right = if «operator.exact() == Subtract» {",
        faulty: "false",
    },
    Bug {
        name: "compared-sum",
        mistake: "a sum that a condition reads is still regrouped",
        file: "vm/src/spread/plan.rs",
        correct: "filter(|_| «usage.readers().next().is_none()»)",
        faulty: "usage.escapes.is_empty()",
    },
    Bug {
        name: "witness-read",
        mistake: "a witness may be read by the loop",
        file: "vm/src/spread/extremes.rs",
        correct: "«is_guarded && !usage.is_loaded»",
        faulty: "is_guarded",
    },
    Bug {
        name: "other-value-recorded",
        mistake: "an extreme may be given another value than the one that was compared",
        file: "vm/src/spread/extremes.rs",
        correct: "if «target == cell && !update.stores_candidate(index)» {",
        faulty: "false",
    },
    Bug {
        name: "last-witness-wins",
        mistake: "a later chunk's equal extreme replaces the witness under `>` too",
        file: "vm/src/spread/commit.rs",
        correct: "«ordering.holds(found.cmp(&so_far))»",
        faulty: "ordering.holds(found.cmp(&so_far)) || found == so_far",
    },
    Bug {
        name: "stale-flag",
        mistake: "a chunk is committed although a flag has changed since it was handed out",
        file: "vm/src/spread/chunk.rs",
        correct: "«machine.export(variable.address, &mut { self.most_result_bytes }) == *start»",
        faulty: "variable.role == Role::Flag || machine.export(variable.address, &mut { self.most_result_bytes }) == *start",
    },
    Bug {
        name: "free-chunks",
        mistake: "a chunk's fuel is not spent",
        file: "vm/src/spread/worker.rs",
        correct: "fuel_spent: «chunk.fuel - machine.fuel»,",
        faulty: "0",
    },
    Bug {
        name: "partial-product-unbounded",
        mistake: "a chunk's product is committed without room for it under `--max-bits`",
        file: "vm/src/spread/chunk.rs",
        correct: "|bits| «bits + most_bits <= limit»",
        faulty: "bits <= limit",
    },
    Bug {
        name: "depth-from-zero",
        mistake: "a worker does not count the calls that are under way around its loop",
        file: "vm/src/spread/chunk.rs",
        correct: "depth: «machine.calls_left()»,",
        faulty: "machine.settings.limits.depth",
    },
];
