//! Mistakes in native code for arrays, powers and the dialects' arithmetic.

use crate::edit::Bug;

pub const BUGS: &[Bug] = &[
    Bug {
        name: "bounds-check-dropped",
        mistake: "an index past the end reads the first element",
        file: "jit/src/lower/elements.rs",
        correct: "let place = «self.check_bounds(view, index)»; return self.load_word(view, index, place, tag);",
        faulty: "self.check_bounds(view, Known::small(0)); let is_outside = Test(IntCC::UnsignedGreaterThanOrEqual, index.word, view.length); let word = self.select(is_outside, SsaValue::Constant(0), index.word); let index = Known::any(Tag::Small, word); let place = self.word_place(view, index); return self.load_word(view, index, place, tag)",
    },
    Bug {
        name: "index-may-equal-length",
        mistake: "an index that is at most the length counts as within it",
        file: "jit/src/optimise/bounds_checks.rs",
        correct: "is_some_and(|slack| «slack < 0»);",
        faulty: "slack <= 0",
    },
    Bug {
        name: "sum-keeps-bound",
        mistake: "`i + 1` counts as within the length if `i` is",
        file: "jit/src/optimise/bounds_checks.rs",
        correct: "self.state.note_at_most(result, left, «right.interval.high.into()»);",
        faulty: "i128::from(right.interval.high) - 1",
    },
    Bug {
        name: "copy-stays-exclusive",
        mistake: "an array is still written in place after the loop has copied it",
        file: "jit/src/lower/views.rs",
        correct: "view.kind.is_exclusive = «false»);",
        faulty: "held.view.kind.is_exclusive",
    },
    Bug {
        name: "sharing-not-hoisted",
        mistake: "the check before a loop forgets that the array may be shared",
        file: "jit/src/lower/views.rs",
        correct: "«self.exit_if(is_shared, reason)»;",
        faulty: "()",
    },
    Bug {
        name: "shared-row-written",
        mistake: "a row that another array shares is written in place",
        file: "jit/src/lower/element_stores.rs",
        correct: "«check_sharing(self, &|this| this.load_tagged(outer, pair[0], TaggedField::Word))»;",
        faulty: "()",
    },
    Bug {
        name: "exclusive-on-one-path",
        mistake: "an array counts as unshared after a join if it is on one path",
        file: "jit/src/domain/view.rs",
        correct: "is_exclusive: «one.is_exclusive && other.is_exclusive», ..one",
        faulty: "one.is_exclusive || other.is_exclusive",
    },
    Bug {
        name: "element-tag-ignored",
        mistake: "a tagged element is read as an integer whatever it is",
        file: "jit/src/lower/elements.rs",
        correct: "-> SsaValue { if «view.kind.layout == Layout::Tagged» {",
        faulty: "false",
    },
    Bug {
        name: "negative-open-index",
        mistake: "a negative index of an open array reads as 0",
        file: "jit/src/lower/elements.rs",
        correct: "Test(«IntCC::SignedLessThan», index.word, length)",
        faulty: "IntCC::UnsignedLessThan",
    },
    Bug {
        name: "truncates-for-floor",
        mistake: "rounding down truncates when the divisor is positive",
        file: "jit/src/lower/division.rs",
        correct: "Division::Floor => «dividend.interval.low >= 0 && is_positive»,",
        faulty: "is_positive",
    },
    Bug {
        name: "power-of-two-overflows",
        mistake: "2 ^ 63 is computed as a shift",
        file: "jit/src/lower/functions.rs",
        correct: "let most = Known::small(«i64::from(i64::BITS) - 2»);",
        faulty: "63",
    },
    Bug {
        name: "abs-of-least",
        mistake: "`abs` of −2⁶³ lacks its overflow check",
        file: "jit/src/lower/functions.rs",
        correct: "let operand = «self.guard(operand, IntCC::NotEqual, Known::small(i64::MIN), Failed(Speculation::Overflow))?»;",
        faulty: "operand",
    },
    Bug {
        name: "wrapped-quotient",
        mistake: "−2³¹ / −1 is not reduced under `--integers wrap32`",
        file: "jit/src/lower/twos_complement.rs",
        correct: "if «!right.interval.contains(-1)» {",
        faulty: "true",
    },
];
