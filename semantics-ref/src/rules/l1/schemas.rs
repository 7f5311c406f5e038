//! The rules of `l1`, as they are printed.

use crate::schema::schemas;

schemas! { SMALL_STEP for small_step:
    OP_PLUS: => "⟨n₁ + n₂, s⟩ → ⟨n, s⟩", "where $n = add(n₁, n₂)$";
    OP_MINUS: => "⟨n₁ - n₂, s⟩ → ⟨n, s⟩", "where $n$ is the difference";
    OP_TIMES: => "⟨n₁ * n₂, s⟩ → ⟨n, s⟩", "where $n$ is the product";
    OP_DIV: => "⟨n₁ / n₂, s⟩ → ⟨n, s⟩", "where $n$ is the quotient, rounded towards 0, and $n₂ ≠ 0$";
    OP_MOD: => "⟨n₁ % n₂, s⟩ → ⟨n, s⟩", "where $n$ is the remainder, and $n₂ ≠ 0$";
    OP_GEQ: => "⟨n₁ ≥ n₂, s⟩ → ⟨b, s⟩", "where $b = geq(n₁, n₂)$";
    OP_GT: => "⟨n₁ > n₂, s⟩ → ⟨b, s⟩", "where $b$ says whether $n₁ > n₂$";
    OP_LEQ: => "⟨n₁ ≤ n₂, s⟩ → ⟨b, s⟩", "where $b$ says whether $n₁ ≤ n₂$";
    OP_LT: => "⟨n₁ < n₂, s⟩ → ⟨b, s⟩", "where $b$ says whether $n₁ < n₂$";
    OP_EQ: => "⟨n₁ = n₂, s⟩ → ⟨b, s⟩", "where $b$ says whether $n₁ = n₂$";
    OP_NEQ: => "⟨n₁ ≠ n₂, s⟩ → ⟨b, s⟩", "where $b$ says whether $n₁ ≠ n₂$";
    OP1: "⟨e₁, s⟩ → ⟨e₁′, s′⟩" => "⟨e₁ op e₂, s⟩ → ⟨e₁′ op e₂, s′⟩";
    OP2: "⟨e₂, s⟩ → ⟨e₂′, s′⟩" => "⟨v op e₂, s⟩ → ⟨v op e₂′, s′⟩";
    OP2_CH: "⟨e₂, s⟩ → ⟨e₂′, s′⟩" => "⟨e₁ op e₂, s⟩ → ⟨e₁ op e₂′, s′⟩", "only under `--order any`";
    DEREF: => "⟨!l, s⟩ → ⟨n, s⟩", "if $l ∈ dom(s)$ and $s(l) = n$";
    ASSIGN1: => "⟨l := n, s⟩ → ⟨skip, s[l ↦ n]⟩", "if $l ∈ dom(s)$";
    ASSIGN2: "⟨e, s⟩ → ⟨e′, s′⟩" => "⟨l := e, s⟩ → ⟨l := e′, s′⟩";
    IF_TT: => "⟨if true then e₁ else e₂, s⟩ → ⟨e₁, s⟩";
    IF_FF: => "⟨if false then e₁ else e₂, s⟩ → ⟨e₂, s⟩";
    IF: "⟨e, s⟩ → ⟨e′, s′⟩" => "⟨if e then e₁ else e₂, s⟩ → ⟨if e′ then e₁ else e₂, s′⟩";
    SEQ1: => "⟨skip; e₂, s⟩ → ⟨e₂, s⟩";
    SEQ2: "⟨e₁, s⟩ → ⟨e₁′, s′⟩" => "⟨e₁; e₂, s⟩ → ⟨e₁′; e₂, s′⟩";
    WHILE: => "⟨while e do e₁, s⟩ → ⟨if e then (e₁; while e do e₁) else skip, s⟩";
}

schemas! { NATURAL for natural:
    NUM: => "⟨n, s⟩ ⇓ ⟨n, s⟩";
    VAL: => "⟨v, s⟩ ⇓ ⟨v, s⟩", "if $v$ is $true$, $false$ or $skip$";
    ADD: "⟨e₁, s⟩ ⇓ ⟨n₁, s′⟩", "⟨e₂, s′⟩ ⇓ ⟨n₂, s″⟩" => "⟨e₁ + e₂, s⟩ ⇓ ⟨n₃, s″⟩", "where $n₃ = add(n₁, n₂)$";
    OP: "⟨e₁, s⟩ ⇓ ⟨n₁, s′⟩", "⟨e₂, s′⟩ ⇓ ⟨n₂, s″⟩" => "⟨e₁ op e₂, s⟩ ⇓ ⟨v, s″⟩", "if $n₁ op n₂$ has the value $v$";
    DEREF: => "⟨!l, s⟩ ⇓ ⟨s(l), s⟩", "if $l ∈ dom(s)$";
    ASSIGN: "⟨e, s⟩ ⇓ ⟨n, s′⟩" => "⟨l := e, s⟩ ⇓ ⟨skip, s′[l ↦ n]⟩", "if $l ∈ dom(s′)$";
    SEQ: "⟨e₁, s⟩ ⇓ ⟨skip, s′⟩", "⟨e₂, s′⟩ ⇓ ⟨v, s″⟩" => "⟨e₁; e₂, s⟩ ⇓ ⟨v, s″⟩";
    IF_TT: "⟨e, s⟩ ⇓ ⟨true, s′⟩", "⟨e₁, s′⟩ ⇓ ⟨v, s″⟩" => "⟨if e then e₁ else e₂, s⟩ ⇓ ⟨v, s″⟩";
    IF_FF: "⟨e, s⟩ ⇓ ⟨false, s′⟩", "⟨e₂, s′⟩ ⇓ ⟨v, s″⟩" => "⟨if e then e₁ else e₂, s⟩ ⇓ ⟨v, s″⟩";
    WHILE_TT: "⟨e, s⟩ ⇓ ⟨true, s₁⟩", "⟨e₁, s₁⟩ ⇓ ⟨skip, s₂⟩", "⟨while e do e₁, s₂⟩ ⇓ ⟨v, s₃⟩" => "⟨while e do e₁, s⟩ ⇓ ⟨v, s₃⟩";
    WHILE_FF: "⟨e, s⟩ ⇓ ⟨false, s′⟩" => "⟨while e do e₁, s⟩ ⇓ ⟨skip, s′⟩";
}
