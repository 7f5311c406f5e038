//! Mistakes in native code for recursion.

use crate::edit::Bug;

pub const BUGS: &[Bug] = &[
    Bug {
        name: "jump-one-frame-short",
        mistake: "a side exit forgets the last call that was made as a jump",
        file: "jit/src/native/backend.rs",
        correct: "while «!frames.is_empty()» {",
        faulty: "frames.len() > skipped.sites.first().map_or(0, |site| site.1 as usize)",
    },
    Bug {
        name: "jump-first-site",
        mistake: "every call that was made as a jump returns to the first such call",
        file: "jit/src/native/backend.rs",
        correct: "skipped.sites[«index as usize»]",
        faulty: "(index as usize).min(0)",
    },
    Bug {
        name: "jump-loses-operand",
        mistake: "what a skipped call still has to add is not left in its frame",
        file: "jit/src/optimise/tail_call.rs",
        correct: "«call.slots_needed().for_each(|slot| self.flush(self.local(slot)))»;",
        faulty: "()",
    },
    Bug {
        name: "jump-leaves-digits",
        mistake: "a big result stays in the frame that the last jump has made",
        file: "jit/src/optimise/tail_call.rs",
        correct: "if «self.region.jumps.calls.is_empty()» {",
        faulty: "true",
    },
    Bug {
        name: "jump-without-room",
        mistake: "a call that is made as a jump is not held to the limit on depth",
        file: "jit/src/lower/call.rs",
        correct: "«self.start_call()?»;\n        Err(self.edge(true))",
        faulty: "self.write_through()",
    },
    Bug {
        name: "accumulator-zero-factor",
        mistake: "a factor of zero hides a product that exceeds the limit on bits",
        file: "jit/src/optimise/tail_call.rs",
        correct: "if «are_pending» {",
        faulty: "false",
    },
    Bug {
        name: "accumulator-subtracted",
        mistake: "a constant that is subtracted from a result is added to the accumulator",
        file: "jit/src/shape/tail_calls.rs",
        correct: "word: «constant.word.checked_neg()?»,",
        faulty: "constant.word",
    },
    Bug {
        name: "accumulator-mixed",
        mistake: "a sum and a product go into one accumulator",
        file: "jit/src/shape/tail_calls.rs",
        correct: "|| «*pending.accumulator.get_or_insert(accumulator) != accumulator»",
        faulty: "pending.accumulator.replace(accumulator).is_some() && false",
    },
    Bug {
        name: "shared-call-free",
        mistake: "a call whose result is shared costs no fuel",
        file: "jit/src/optimise/call_sharing.rs",
        correct: "Step::Set(UnitVariable::Fuel, «left»)",
        faulty: "if left == fuel { left } else { fuel }",
    },
    Bug {
        name: "shared-call-impure",
        mistake: "calls of a function that assigns a global are shared",
        file: "jit/src/shape/repetition.rs",
        correct: "Effect::Addresses | Effect::Opaque => «matches!(operation, Operation::Fail { .. })»,",
        faulty: "true",
    },
];
