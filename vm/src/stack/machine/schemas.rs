//! The arms of `transition` as rules, for `mentre rules --machine`.
//!
//! In ⟨pc, k, s⟩, k is the operand stack with its top on the right, and s the store. A side condition has its
//! formulas between dollar signs.

/// One transition of the instruction at `pc`.
#[derive(Clone, Copy, Debug)]
pub struct Transition {
    pub mnemonic: &'static str,
    pub operands: &'static str,
    pub judgement: &'static str,
    pub side_condition: &'static str,
}

macro_rules! transitions {
    ($($mnemonic:literal $operands:literal: $judgement:literal $(, $side_condition:literal)?;)*) => {
        pub const TRANSITIONS: &[Transition] = &[$(Transition {
            mnemonic: $mnemonic,
            operands: $operands,
            judgement: $judgement,
            side_condition: concat!($($side_condition)?),
        }),*];
    };
}

transitions! {
    "integer" "n": "⟨pc, k, s⟩ → ⟨pc + 1, k n, s⟩";
    "big-integer" "n": "⟨pc, k, s⟩ → ⟨pc + 1, k n, s⟩";
    "truth" "b": "⟨pc, k, s⟩ → ⟨pc + 1, k b, s⟩";
    "unit" "": "⟨pc, k, s⟩ → ⟨pc + 1, k skip, s⟩";
    "nothing" "": "⟨pc, k, s⟩ → ⟨pc + 1, k nothing, s⟩";
    "label" "L": "⟨pc, k, s⟩ → ⟨pc + 1, k L, s⟩";
    "closure" "f h": "⟨pc, k, s⟩ → ⟨pc + 1, k (f, a), s⟩", "where $a$ is the frame that is $h$ links out";
    "pop" "": "⟨pc, k v, s⟩ → ⟨pc + 1, k, s⟩";
    "duplicate" "": "⟨pc, k v, s⟩ → ⟨pc + 1, k v v, s⟩";

    "load" "x": "⟨pc, k, s⟩ → ⟨pc + 1, k s(x), s⟩";
    "store" "x": "⟨pc, k v, s⟩ → ⟨pc + 1, k, s[x ↦ v]⟩";
    "load-global" "x": "⟨pc, k, s⟩ → ⟨pc + 1, k s(x), s⟩", "where $x$ is a slot of the main frame";
    "store-global" "x": "⟨pc, k v, s⟩ → ⟨pc + 1, k, s[x ↦ v]⟩", "where $x$ is a slot of the main frame";
    "address" "h x": "⟨pc, k, s⟩ → ⟨pc + 1, k a, s⟩", "where $a$ is the address of $x$ in the frame that is $h$ links out";
    "global-address" "x": "⟨pc, k, s⟩ → ⟨pc + 1, k a, s⟩", "where $a$ is the address of $x$ in the main frame";
    "fetch" "": "⟨pc, k a, s⟩ → ⟨pc + 1, k s(a), s⟩", "if $a$ is an address; any other value stays as it is";
    "store-at" "": "⟨pc, k a v, s⟩ → ⟨pc + 1, k, s[a ↦ v]⟩";
    "find" "x": "⟨pc, k a, s⟩ → ⟨pc + 1, k v, s⟩", "where $v$ is the first binding of $x$ in the chain of records at $a$, or else $nothing$";

    "take" "x": "⟨pc, k, s⟩ → ⟨pc + 1, k s(x), s[x ↦ nothing]⟩";
    "replace" "x": "⟨pc, k v, s⟩ → ⟨pc + 1, k, s[x ↦ v]⟩";
    "array" "n": "⟨pc, k v₁ … vₙ, s⟩ → ⟨pc + 1, k [v₁, …, vₙ], s⟩";
    "fill" "": "⟨pc, k n v, s⟩ → ⟨pc + 1, k [v, …, v], s⟩", "with $n$ elements, if $n ≥ 0$";
    "open" "x": "⟨pc, k, s⟩ → ⟨pc + 1, k, s[x ↦ v]⟩", "where $v$ is $s(x)$ made open if that is an array, an empty open array if it is $nothing$, and else $s(x)$";
    "element" "x": "⟨pc, k i₁ … iₙ, s⟩ → ⟨pc + 1, k s(x)[i₁]…[iₙ], s⟩", "if that element exists";
    "store-element" "x": "⟨pc, k i₁ … iₙ v, s⟩ → ⟨pc + 1, k, s[x[i₁]…[iₙ] ↦ v]⟩", "if that element exists";
    "length" "x": "⟨pc, k i₁ … iₙ, s⟩ → ⟨pc + 1, k len(s(x)[i₁]…[iₙ]), s⟩", "if that is an array";

    "binary" "op": "⟨pc, k v₁ v₂, s⟩ → ⟨pc + 1, k v, s⟩", "if $v₁ op v₂$ has the value $v$";
    "negate" "": "⟨pc, k n, s⟩ → ⟨pc + 1, k (−n), s⟩";
    "not" "": "⟨pc, k b, s⟩ → ⟨pc + 1, k (¬b), s⟩";

    "require" "T": "⟨pc, k v, s⟩ → ⟨pc + 1, k v, s⟩", "if the tag of $v$ is among $T$";
    "require-arity" "n": "⟨pc, k (f, a), s⟩ → ⟨pc + 1, k (f, a), s⟩", "if $f$ has $n$ parameters";
    "fail" "": "⟨pc, k, s⟩ → stuck";

    "jump" "t": "⟨pc, k, s⟩ → ⟨t, k, s⟩";
    "jump-if" "b t": "⟨pc, k b, s⟩ → ⟨t, k, s⟩";
    "jump-if" "b t": "⟨pc, k b′, s⟩ → ⟨pc + 1, k, s⟩", "if $b′$ is the other truth value";
    "jump-unless" "T t": "⟨pc, k v, s⟩ → ⟨pc + 1, k, s⟩", "if the tag of $v$ is among $T$";
    "jump-unless" "T t": "⟨pc, k v, s⟩ → ⟨t, k, s⟩", "if the tag of $v$ is not among $T$";
    "call" "f": "⟨pc, k v₁ … vₙ, s⟩ → ⟨0, ε, s′⟩", "in the code of $f$, where $s′$ has a new frame that starts with $v₁, …, vₙ$; the caller waits with $(pc, k)$";
    "call-closure" "n": "⟨pc, k (f, a) v₁ … vₙ, s⟩ → ⟨0, ε, s′⟩", "in the code of $f$, where $s′$ has a new frame that starts with $a, v₁, …, vₙ$; the caller waits with $(pc, k)$";
    "return" "": "⟨pc, k v, s⟩ → ⟨pc′ + 1, k′ v, s′⟩", "where the caller waits with $(pc′, k′)$, and $s′$ lacks the frame; a procedure has no $v$, and a side of a `par` just ends";
    "halt" "": "⟨pc, k, s⟩ → s", "and a program that has a value leaves it on top of $k$";

    "read" "T": "⟨pc, k, s⟩ → ⟨pc + 1, k v, s⟩", "and the input loses its first word $v$, whose tag is among $T$";
    "peek" "T": "⟨pc, k, s⟩ → ⟨pc + 1, k v, s⟩", "where $v$ is the first word of the input, and its tag is among $T$";
    "print" "": "⟨pc, k v₁ … vₙ, s⟩ → ⟨pc + 1, k, s⟩", "and the output gains $v₁, …, vₙ$";
    "spend" "": "⟨pc, k, s⟩ → ⟨pc + 1, k, s⟩", "if a unit of fuel is left, which it uses";
    "summarise" "": "⟨pc, k, s⟩ → ⟨pc + 1, k, s⟩";

    "yield" "": "⟨pc, k, s⟩ → ⟨pc + 1, k, s⟩", "and other sides of a `par` may move next";
    "choose" "t": "⟨pc, k, s⟩ → ⟨pc + 1, k, s⟩";
    "choose" "t": "⟨pc, k, s⟩ → ⟨t, k, s⟩";
    "fork" "f n": "⟨pc, k, s⟩ → ⟨pc + 1, k, s′⟩", "if some interleaving of the $n$ functions from $f$ on leads from $s$ to $s′$";
}

#[cfg(test)]
mod tests {
    use super::TRANSITIONS;

    #[test]
    fn each_instruction_has_a_transition() {
        let mut mnemonics: Vec<&str> = TRANSITIONS.iter().map(|transition| transition.mnemonic).collect();
        mnemonics.dedup();
        assert_eq!(mnemonics, crate::INSTRUCTIONS);
    }
}
