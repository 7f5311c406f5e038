//! Mistakes in native code for arrays, powers and the dialects' arithmetic.

use crate::edit::Bug;

pub const BUGS: &[Bug] = &[
    Bug {
        name: "bounds-check-dropped",
        mistake: "an index past the end reads the first element",
        file: "jit/src/lower/elements.rs",
        correct: "{ «self.check_bounds(view, index)»; return self.load_checked(view, index, tag);",
        faulty: "self.check_bounds(view, SsaValue::Constant(0)); let inside = self.select(is_outside(view, index), SsaValue::Constant(0), index); return self.load_checked(view, inside, tag)",
    },
    Bug {
        name: "copy-stays-exclusive",
        mistake: "an array is still written in place after the loop has copied it",
        file: "jit/src/lower/views.rs",
        correct: "view.kind.is_exclusive = «false»);",
        faulty: "view.kind.is_exclusive",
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
        file: "jit/src/lower/elements.rs",
        correct: "«check(this, &|this| this.is_shared(row))»;",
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
        faulty: "view.kind.layout == Layout::Tagged && tag == Tag::Array",
    },
    Bug {
        name: "negative-open-index",
        mistake: "a negative index of an open array reads as 0",
        file: "jit/src/lower/elements.rs",
        correct: "Test(«IntCC::SignedLessThan», index, length)",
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
