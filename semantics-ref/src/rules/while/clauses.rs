//! The names of our clauses for what all three semantics take as given: arrays, built-in functions and dialects.
//!
//! No derivation shows them, but they are counted like rules. Each is stated in `state/`, where it is applied.

use crate::rule_set::rule_set;

rule_set! { "while clause":
    LITERAL = "literal", ELEMENT = "element", PAST_END = "past-end", REPLACE = "replace", EXTEND = "extend",
    ARRAY = "array", LEN = "len", ABS = "abs", MIN = "min", MAX = "max", GCD = "gcd", ISQRT = "isqrt", POWER = "power",
    FLOOR = "floor", EUCLID = "euclid", WRAP = "wrap", MONUS = "monus", UNSET = "unset", NONZERO = "nonzero",
    RAW = "raw", NO_RECURSION = "no-recursion",
}
