//! Mistakes in the register machine's big integers.

use crate::edit::Bug;

pub const BUGS: &[Bug] = &[
    Bug {
        name: "big-beats-word",
        mistake: "a big integer is taken to be greater than every word",
        file: "vm/src/register/calculation.rs",
        correct: "(Self::Digits(a), Self::Word(_)) => «side(a)»,",
        faulty: "Ordering::Greater",
    },
    Bug {
        name: "in-place-shared",
        mistake: "a big integer that two variables share is updated in place",
        file: "vm/src/register/calculation.rs",
        correct: "let digits = «Rc::get_mut(self.digits[address].as_mut()?)»?;",
        faulty: "{ #[allow(unsafe_code)] let digits = unsafe { Rc::as_ptr(self.digits[address].as_ref()?).cast_mut().as_mut() }; digits }",
    },
    Bug {
        name: "in-place-keeps-stamp",
        mistake: "a big integer that is updated in place is still known by its old stamp",
        file: "vm/src/register/calculation.rs",
        correct: "digits.stamp = «self.pool.new_stamp()»",
        faulty: "digits.stamp",
    },
    Bug {
        name: "fused-past-limit",
        mistake: "a product and a sum are fused although the product may exceed `--max-bits`",
        file: "vm/src/register/calculation.rs",
        correct: "if short.words().len() > 1 || «words > self.safe_words» {",
        faulty: "words > self.safe_words + 2",
    },
    Bug {
        name: "fused-difference-swapped",
        mistake: "`c - a * b` is fused as `a * b - c`",
        file: "vm/src/register/big_operation.rs",
        correct: "let negated = «(subtracts && !is_product_left, subtracts && is_product_left)»;",
        faulty: "(false, subtracts)",
    },
    Bug {
        name: "other-divisor-recalled",
        mistake: "`x / d` takes the quotient that `x % e` has left",
        file: "vm/src/register/divisions.rs",
        correct: "if «operands == self.last» &&",
        faulty: "operands.dividend == self.last.dividend",
    },
    Bug {
        name: "stale-reciprocal",
        mistake: "a prepared divisor's reciprocal is kept when another divisor takes its place",
        file: "vm/src/register/divisions.rs",
        correct: "= (stamp, «Divisor::default()»);",
        faulty: "prepared[*oldest].1.clone()",
    },
    Bug {
        name: "barrett-uncorrected",
        mistake: "a quotient by a reciprocal is not corrected when the division is nearly exact",
        file: "integer/src/barrett.rs",
        correct: "if «guard > u64::MAX - MOST_ERROR» {",
        faulty: "false",
    },
    Bug {
        name: "short-quotient-unchecked",
        mistake: "the leading words of two big integers are always taken to decide their quotient",
        file: "integer/src/signed_division.rs",
        correct: "&& «leading.is_certain(digit, top, rest)» {",
        faulty: "true",
    },
    Bug {
        name: "karatsuba-drops-carry",
        mistake: "Karatsuba's method loses the carry out of its middle coefficient",
        file: "integer/src/product.rs",
        correct: "propagate::<ADD>(&mut out[3 * m..], «carry»);",
        faulty: "0",
    },
    Bug {
        name: "even-divisor-remainder",
        mistake: "a long division by an even word forgets the bits that it has shifted out",
        file: "integer/src/word_division.rs",
        correct: "let remainder = «low_carry << shift | dividend[0] & !(u64::MAX << shift)»;",
        faulty: "low_carry << shift",
    },
];
