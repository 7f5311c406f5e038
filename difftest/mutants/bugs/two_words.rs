//! Mistakes in native code for integers of two words.

use crate::edit::Bug;

pub const BUGS: &[Bug] = &[
    Bug {
        name: "wide-unboxed-at-halt",
        mistake: "a run that the VM ends for native code shows a wide variable's old value",
        file: "jit/src/lower/with_vm.rs",
        correct: "wides.retain(|cell| «self.keeping(cell) != Keeping::InRegister»);",
        faulty: "cell == crate::ir::Cell::Global(u32::MAX)",
    },
    Bug {
        name: "wide-unboxed-before-call",
        mistake: "a callee reads the old value of a wide variable",
        file: "jit/src/lower/call.rs",
        correct: "«self.box_shared_cells()»;",
        faulty: "()",
    },
    Bug {
        name: "wide-product-carry",
        mistake: "a wide product overlooks the carry out of its high word",
        file: "jit/src/lower/wide/arithmetic.rs",
        correct: "«self.exit_if(Test(IntCC::UnsignedLessThan, high, cross.low), TOO_WIDE)»;",
        faulty: "()",
    },
    Bug {
        name: "wide-quotient-sign",
        mistake: "a wide quotient ignores the divisor's sign",
        file: "jit/src/lower/wide/division.rs",
        correct: "self.compute(Arithmetic::Xor, dividend_sign, «divisor_sign»)",
        faulty: "if divisor_sign == ZERO { divisor_sign } else { ZERO }",
    },
    Bug {
        name: "wide-long-quotient",
        mistake: "a cached reciprocal is used for a quotient of two words",
        file: "jit/src/lower/wide/division.rs",
        correct: "Test(IntCC::UnsignedGreaterThanOrEqual, «dividend.high», divisor.low)",
        faulty: "ZERO",
    },
    Bug {
        name: "stale-cached-reciprocal",
        mistake: "the reciprocal of an earlier divisor is used",
        file: "jit/src/lower/wide/division.rs",
        correct: "Step::Branch(«Test(IntCC::NotEqual, cached, divisor)», label)",
        faulty: "Test(IntCC::Equal, cached, if divisor == ZERO { divisor } else { ZERO })",
    },
    Bug {
        name: "wrapping-over-limit",
        mistake: "a product wraps around although its true value exceeds the limit on bits",
        file: "jit/src/options.rs",
        correct: "(Optimisation::Wrapping, «wrapped»)",
        faulty: "wrapped.min(pair)",
    },
    Bug {
        name: "unsigned-passed-as-signed",
        mistake: "an argument of 128 bits comes to the callee as a negative one",
        file: "jit/src/lower/call.rs",
        correct: "ValueSource::Wide(Wide { words, range }) if «range.is_within(WideRange::SIGNED)» =>",
        faulty: "range.signedness().is_some()",
    },
];
