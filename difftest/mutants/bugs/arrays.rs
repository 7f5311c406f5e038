//! Mistakes in the interpreter's arrays and functions of words.

use crate::edit::Bug;

pub const BUGS: &[Bug] = &[
    Bug {
        name: "missed-copy",
        mistake: "the fast path writes an array that is shared",
        file: "vm/src/register/fast_path.rs",
        correct: "require!(!($is_written && «(*array).is_shared()»));",
        faulty: "false",
    },
    Bug {
        name: "missed-outer-copy",
        mistake: "the fast path writes a row of a shared array in place",
        file: "vm/src/register/fast_path.rs",
        correct: "require!(!($is_written && «array.is_shared()»));",
        faulty: "false",
    },
    Bug {
        name: "copy-is-closed",
        mistake: "a copy of an open array is not open once it has been written",
        file: "vm/src/register/array/write.rs",
        correct: "Array::allocate(storage, «handle.is_open», self.ledger)",
        faulty: "false",
    },
    Bug {
        name: "truth-stored-as-word",
        mistake: "a truth value that is written among integers becomes 1 or 0",
        file: "vm/src/register/array/mod.rs",
        correct: "Storage::Words(words) if «value.tag == Tag::Small» =>",
        faulty: "value.tag.is_plain()",
    },
    Bug {
        name: "reads-one-past-end",
        mistake: "reading one past the end gives 0",
        file: "vm/src/register/elements.rs",
        correct: "Some(Some(index)) if «index < length» || is_open",
        faulty: "index <= length",
    },
    Bug {
        name: "negative-big-index",
        mistake: "a negative big index counts as a positive one",
        file: "vm/src/register/elements.rs",
        correct: "(«!self.number(operand).view(&mut 0).is_negative()»).then_some",
        faulty: "true",
    },
    Bug {
        name: "exact-floor-quotient",
        mistake: "rounding down also lowers an exact negative quotient",
        file: "vm/src/words.rs",
        correct: "let is_rounded_up = «remainder != 0 && (remainder ^ divisor) < 0»;",
        faulty: "(dividend ^ divisor) < 0",
    },
    Bug {
        name: "root-rounded-up",
        mistake: "`isqrt` trusts floating point",
        file: "vm/src/words.rs",
        correct: "u64::from(«root * root > unsigned»)",
        faulty: "false",
    },
];
