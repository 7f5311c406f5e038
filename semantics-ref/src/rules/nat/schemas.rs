//! The rules of `nat`, as they are printed.

use crate::schema::schemas;

schemas! { SMALL_STEP for small_step:
    A1: => "⟨X, σ⟩ → ⟨σ(X), σ⟩";
    A2: => "⟨(n + m), σ⟩ → ⟨p, σ⟩", "where $p = n + m$";
    A3: => "⟨(n - m), σ⟩ → ⟨p, σ⟩", "where $p = n - m$ and $n ≥ m$";
    A4: "⟨a₁, σ⟩ → ⟨a′, σ⟩" => "⟨(a₁ + a₂), σ⟩ → ⟨(a′ + a₂), σ⟩";
    A5: "⟨a₂, σ⟩ → ⟨a″, σ⟩" => "⟨(a₁ + a₂), σ⟩ → ⟨(a₁ + a″), σ⟩";
    A6: "⟨a₁, σ⟩ → ⟨a′, σ⟩" => "⟨(a₁ - a₂), σ⟩ → ⟨(a′ - a₂), σ⟩";
    A7: "⟨a₂, σ⟩ → ⟨a″, σ⟩" => "⟨(a₁ - a₂), σ⟩ → ⟨(a₁ - a″), σ⟩";
    B1: => "⟨(n == m), σ⟩ → ⟨tt, σ⟩", "if $n = m$";
    B2: => "⟨(n == m), σ⟩ → ⟨ff, σ⟩", "if $n ≠ m$";
    B3: => "⟨(bv₁ ∧ bv₂), σ⟩ → ⟨bv, σ⟩", "where $bv$ is the conjunction of $bv₁$ and $bv₂$";
    B4: => "⟨¬tt, σ⟩ → ⟨ff, σ⟩";
    B5: => "⟨¬ff, σ⟩ → ⟨tt, σ⟩";
    B6: "⟨a₁, σ⟩ → ⟨a′, σ⟩" => "⟨(a₁ == a₂), σ⟩ → ⟨(a′ == a₂), σ⟩";
    B7: "⟨a₂, σ⟩ → ⟨a″, σ⟩" => "⟨(a₁ == a₂), σ⟩ → ⟨(a₁ == a″), σ⟩";
    B8: "⟨b₁, σ⟩ → ⟨b′, σ⟩" => "⟨(b₁ ∧ b₂), σ⟩ → ⟨(b′ ∧ b₂), σ⟩";
    B9: "⟨b₂, σ⟩ → ⟨b″, σ⟩" => "⟨(b₁ ∧ b₂), σ⟩ → ⟨(b₁ ∧ b″), σ⟩";
    B10: "⟨b, σ⟩ → ⟨b′, σ⟩" => "⟨¬b, σ⟩ → ⟨¬b′, σ⟩";
    C1: => "⟨skip, σ⟩ → σ";
    C2: => "⟨X := n, σ⟩ → σ[X ← n]";
    C3: "⟨a, σ⟩ → ⟨a′, σ⟩" => "⟨X := a, σ⟩ → ⟨X := a′, σ⟩";
    C4: "⟨c₁, σ⟩ → σ′" => "⟨c₁; c₂, σ⟩ → ⟨c₂, σ′⟩";
    C5: "⟨c₁, σ⟩ → ⟨c₁′, σ′⟩" => "⟨c₁; c₂, σ⟩ → ⟨c₁′; c₂, σ′⟩";
    C6: => "⟨if tt then c₁ else c₂, σ⟩ → ⟨c₁, σ⟩";
    C7: => "⟨if ff then c₁ else c₂, σ⟩ → ⟨c₂, σ⟩";
    C8: "⟨b, σ⟩ → ⟨b′, σ⟩" => "⟨if b then c₁ else c₂, σ⟩ → ⟨if b′ then c₁ else c₂, σ⟩";
    C9: => "⟨while b do c, σ⟩ → ⟨if b then c; while b do c else skip, σ⟩";
}

schemas! { NATURAL for natural:
    CONST: => "⟨n, σ⟩ ⇓ n", "and likewise for $tt$ and $ff$";
    VAR: => "⟨X, σ⟩ ⇓ σ(X)";
    SUM: "⟨a₁, σ⟩ ⇓ n", "⟨a₂, σ⟩ ⇓ m" => "⟨(a₁ + a₂), σ⟩ ⇓ p", "where $p = n + m$";
    SUB: "⟨a₁, σ⟩ ⇓ n", "⟨a₂, σ⟩ ⇓ m" => "⟨(a₁ - a₂), σ⟩ ⇓ p", "where $p = n - m$ and $n ≥ m$";
    EQ: "⟨a₁, σ⟩ ⇓ n", "⟨a₂, σ⟩ ⇓ m" => "⟨(a₁ == a₂), σ⟩ ⇓ bv", "where $bv$ is $tt$ if $n = m$, and else $ff$";
    AND: "⟨b₁, σ⟩ ⇓ bv₁", "⟨b₂, σ⟩ ⇓ bv₂" => "⟨(b₁ ∧ b₂), σ⟩ ⇓ bv", "where $bv$ is the conjunction of $bv₁$ and $bv₂$";
    NOT: "⟨b, σ⟩ ⇓ bv" => "⟨¬b, σ⟩ ⇓ bv′", "where $bv′$ is the negation of $bv$";
    SKIP: => "⟨skip, σ⟩ ⇓ σ";
    ASSIGN: "⟨a, σ⟩ ⇓ n" => "⟨X := a, σ⟩ ⇓ σ[X ← n]";
    SEQ: "⟨c₁, σ⟩ ⇓ σ′", "⟨c₂, σ′⟩ ⇓ σ″" => "⟨c₁; c₂, σ⟩ ⇓ σ″";
    IF_TT: "⟨b, σ⟩ ⇓ tt", "⟨c₁, σ⟩ ⇓ σ′" => "⟨if b then c₁ else c₂, σ⟩ ⇓ σ′";
    IF_FF: "⟨b, σ⟩ ⇓ ff", "⟨c₂, σ⟩ ⇓ σ′" => "⟨if b then c₁ else c₂, σ⟩ ⇓ σ′";
    WHILE_TT: "⟨b, σ⟩ ⇓ tt", "⟨c, σ⟩ ⇓ σ′", "⟨while b do c, σ′⟩ ⇓ σ″" => "⟨while b do c, σ⟩ ⇓ σ″";
    WHILE_FF: "⟨b, σ⟩ ⇓ ff" => "⟨while b do c, σ⟩ ⇓ σ";
}
