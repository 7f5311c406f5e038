//! The rules of `while`, as they are printed.
//!
//! In an equation, `§` stands for the environments that 𝒮 takes, and `¶` for that which ℬ takes.

use mentre_outcome::Scope;

use crate::JudgementForm::{Procedures, States, Stores};
use crate::schema::{Holds, schemas};

/// These are for a block that declares nothing, in a program that declares nothing.
const BARE: Holds = Holds::In(States);
const STATES: Holds = Holds::In(Procedures);
const STORES: Holds = Holds::In(Stores);
const DYNAMIC: Holds = Holds::Under(Procedures, Scope::Dynamic);
const MIXED: Holds = Holds::Under(Procedures, Scope::Mixed);
const STATIC: Holds = Holds::Under(Stores, Scope::Static);
/// Parameters by reference need stores under these scope rules too.
const DYNAMIC_STORES: Holds = Holds::Under(Stores, Scope::Dynamic);
const MIXED_STORES: Holds = Holds::Under(Stores, Scope::Mixed);

schemas! { SMALL_STEP for small_step:
    SKIP: => "⟨skip, s⟩ ⇒ s";
    ASSIGN: => "⟨x := A, s⟩ ⇒ s[x ↦ 𝒜⟦A⟧s]";
    COMP1: "⟨S₁, s⟩ ⇒ ⟨S₁′, s′⟩" => "⟨S₁; S₂, s⟩ ⇒ ⟨S₁′; S₂, s′⟩";
    COMP2: "⟨S₁, s⟩ ⇒ s′" => "⟨S₁; S₂, s⟩ ⇒ ⟨S₂, s′⟩";
    IFT: => "⟨if B then S₁ else S₂, s⟩ ⇒ ⟨S₁, s⟩", "if $ℬ⟦B⟧s = T$";
    IFF: => "⟨if B then S₁ else S₂, s⟩ ⇒ ⟨S₂, s⟩", "if $ℬ⟦B⟧s = F$";
    WHILE: => "⟨while B do S, s⟩ ⇒ ⟨if B then (S; while B do S) else skip, s⟩", "with $▷$ for the $;$ if $S$ can leave its round";
    OR1: => "⟨S₁ or S₂, s⟩ ⇒ ⟨S₁, s⟩";
    OR2: => "⟨S₁ or S₂, s⟩ ⇒ ⟨S₂, s⟩";
    PAR1: "⟨S₁, s⟩ ⇒ ⟨S₁′, s′⟩" => "⟨S₁ par S₂, s⟩ ⇒ ⟨S₁′ par S₂, s′⟩";
    PAR2: "⟨S₁, s⟩ ⇒ s′" => "⟨S₁ par S₂, s⟩ ⇒ ⟨S₂, s′⟩";
    PAR3: "⟨S₂, s⟩ ⇒ ⟨S₂′, s′⟩" => "⟨S₁ par S₂, s⟩ ⇒ ⟨S₁ par S₂′, s′⟩";
    PAR4: "⟨S₂, s⟩ ⇒ s′" => "⟨S₁ par S₂, s⟩ ⇒ ⟨S₁, s′⟩";

    PRINT: => "⟨print A, s⟩ ⇒ s", "and the output gains $𝒜⟦A⟧s$";
    READ: => "⟨read x, s⟩ ⇒ s[x ↦ n]", "and the input loses its first word $n$";
    REPEAT: => "⟨repeat S until B, s⟩ ⇒ ⟨S; while ¬B do S, s⟩", "with $▷$ for the $;$ if $S$ can leave its round";
    ASSERTT: => "⟨assert B, s⟩ ⇒ s", "if $ℬ⟦B⟧s = T$";
    ASSERTF: => "⟨assert B, s⟩ ⇒ ⟨abort, s⟩", "if $ℬ⟦B⟧s = F$";
    STORE: => "⟨x[A₁] := A₂, s⟩ ⇒ s[x[𝒜⟦A₁⟧s] ↦ 𝒜⟦A₂⟧s]";
    READAT: => "⟨read x[A], s⟩ ⇒ s[x[𝒜⟦A⟧s] ↦ n]", "and the input loses its first word $n$";
    FOR: => "⟨W, s⟩ ⇒ ⟨if B then (S₁ ▷ S₂ ▷ W) else skip, s⟩", "where $W$ is $for (; B; S₂) S₁$";
    ROUND1: "⟨S₁, s⟩ ⇒ ⟨S₁′, s′⟩" => "⟨S₁ ▷ S₂, s⟩ ⇒ ⟨S₁′ ▷ S₂, s′⟩";
    ROUND2: "⟨S₁, s⟩ ⇒ s′" => "⟨S₁ ▷ S₂, s⟩ ⇒ ⟨S₂, s′⟩";
    BREAK: => "⟨(… break …) ▷ S, s⟩ ⇒ s", "if the `break` is next, inside only sequences and blocks";
    CONTINUE: => "⟨(… continue …) ▷ S, s⟩ ⇒ ⟨S, s⟩", "if the `continue` is next, inside only sequences and blocks";
    HALT: => "⟨… halt …, s⟩ ⇒ s", "if the `halt` is next, and the left side is the whole program";
    RETURN: => "⟨f[D]{… return A …}, s⟩ ⇒ ⟨v, s⟩",
        "if the `return` is next, and $v$ is the value of $A$ there. A call as a statement just ends, a `res` parameter in $D$ leaves $f[D]{v}$, and outside every call the program ends";

    EVAL: => "⟨A, s⟩ ⇒ ⟨𝒜⟦A⟧s, s⟩", "if $A$ has no call in it";
    OP: => "⟨v op A, s⟩ ⇒ ⟨v′, s⟩", "where $v′ = v op 𝒜⟦A⟧s$, and likewise for each operation once its calls have ended";
    OP1: "⟨E, s⟩ ⇒ ⟨E′, s′⟩" => "⟨E op E₂, s⟩ ⇒ ⟨E′ op E₂, s′⟩",
        "and likewise for a prefix. This rule and those down to RETURN1 apply if $E$ or a later operand has a call in it";
    OP2: "⟨E, s⟩ ⇒ ⟨E′, s′⟩" => "⟨v op E, s⟩ ⇒ ⟨v op E′, s′⟩";
    ARG: "⟨E, s⟩ ⇒ ⟨E′, s′⟩" => "⟨f(v, …, E, …), s⟩ ⇒ ⟨f(v, …, E′, …), s′⟩";
    ITEM: "⟨E, s⟩ ⇒ ⟨E′, s′⟩" => "⟨[v, …, E, …], s⟩ ⇒ ⟨[v, …, E′, …], s′⟩";
    INDEX: "⟨E, s⟩ ⇒ ⟨E′, s′⟩" => "⟨x[v]…[E]…, s⟩ ⇒ ⟨x[v]…[E′]…, s′⟩", "also where the element is assigned or read into";
    ASSIGN1: "⟨E, s⟩ ⇒ ⟨E′, s′⟩" => "⟨x := E, s⟩ ⇒ ⟨x := E′, s′⟩", "and likewise for an element";
    IF: "⟨E, s⟩ ⇒ ⟨E′, s′⟩" => "⟨if E then S₁ else S₂, s⟩ ⇒ ⟨if E′ then S₁ else S₂, s′⟩";
    ASSERT1: "⟨E, s⟩ ⇒ ⟨E′, s′⟩" => "⟨assert E, s⟩ ⇒ ⟨assert E′, s′⟩";
    VAR1: "⟨E, s⟩ ⇒ ⟨E′, s′⟩" => "⟨var x := E; S, s⟩ ⇒ ⟨var x := E′; S, s′⟩";
    PRINT1: "⟨E, s⟩ ⇒ ⟨E′, s′⟩" => "⟨print v, …, E, …, s⟩ ⇒ ⟨print v, …, E′, …, s′⟩";
    RETURN1: "⟨E, s⟩ ⇒ ⟨E′, s′⟩" => "⟨return E, s⟩ ⇒ ⟨return E′, s′⟩";

    BLOCK1 [BARE]: "⟨S, s⟩ ⇒ ⟨S′, s′⟩" => "⟨begin S end, s⟩ ⇒ ⟨begin S′ end, s′⟩";
    BLOCK2 [BARE]: "⟨S, s⟩ ⇒ s′" => "⟨begin S end, s⟩ ⇒ s′";

    BLOCK1 [STATES]: "eₚ[D] ⊢ ⟨S, s[D]⟩ ⇒ eₚ[D′] ⊢ ⟨S′, s′[D′]⟩" => "eₚ ⊢ ⟨begin [D] S end, s⟩ ⇒ ⟨begin [D′] S′ end, s′⟩",
        "where $s′$ is $s$ at the names of $D′$, and an environment that stays the same is not written again";
    BLOCK2 [STATES]: "eₚ[D] ⊢ ⟨S, s[D]⟩ ⇒ s′" => "eₚ ⊢ ⟨begin [D] S end, s⟩ ⇒ s′[DV(D) ↦ s]";
    VAR [STATES]: => "eₚ ⊢ ⟨var x := A; S, s⟩ ⇒ ⟨S, s[x ↦ 𝒜⟦A⟧s]⟩", "and the block around it gains $x$";
    UNSET [STATES]: => "eₚ ⊢ ⟨var x; S, s⟩ ⇒ ⟨S, s[x ↦ ⊥]⟩", "and the block around it gains $x$";
    PROC [STATES]: => "eₚ ⊢ ⟨proc p is S₁; S, s⟩ ⇒ eₚ′ ⊢ ⟨S, s⟩", "where $eₚ′$ is as in the natural rule PROC";
    FUN [STATES]: => "eₚ ⊢ ⟨fun f(x) is S₁; S, s⟩ ⇒ eₚ′ ⊢ ⟨S, s⟩", "where $eₚ′$ is as in the natural rule FUN";
    CALL [STATES]: => "eₚ ⊢ ⟨call p(A), s⟩ ⇒ ⟨p[x ↦ 𝒜⟦A⟧s]{S}, s⟩",
        "where $eₚ p$ has the parameter $x$ and the body $S$; likewise in an expression, and for any number of parameters";
    BODY1 [STATES]: "eₚ′ ⊢ ⟨S, s[D]⟩ ⇒ ⟨S′, s′[D′]⟩" => "eₚ ⊢ ⟨p[D]{S}, s⟩ ⇒ ⟨p[D′]{S′}, s′⟩",
        "where $s′$ is $s$ at the names of $D$, and $eₚ′$ is the environment of the premise of the natural rule CALL";
    BODY2 [STATES]: "eₚ′ ⊢ ⟨S, s[D]⟩ ⇒ s′" => "eₚ ⊢ ⟨p[D]{S}, s⟩ ⇒ s′[DV(D) ↦ s]", "and in an expression $∗$ is left";
    LOC [STATES]: => "⟨y, s⟩ ⇒ ⟨&y, s⟩", "as an argument for `ref` or `res`; a program that has one is drawn with stores";
    COPY [STATES]: => "⟨f[r ↦ v → &y]{v′}, s⟩ ⇒ ⟨v′, s[y ↦ v]⟩", "for `res`; a program that has it is drawn with stores";

    BLOCK1 [STORES]: "eᵥ[D], eₚ[D] ⊢ ⟨S, sto⟩ ⇒ eᵥ[D′], eₚ[D′] ⊢ ⟨S′, sto′⟩" => "eᵥ, eₚ ⊢ ⟨begin [D] S end, sto⟩ ⇒ ⟨begin [D′] S′ end, sto′⟩",
        "where $D′$ is $D$ unless the step declares a name, and environments that stay the same are not written again";
    BLOCK2 [STORES]: "eᵥ[D], eₚ[D] ⊢ ⟨S, sto⟩ ⇒ sto′" => "eᵥ, eₚ ⊢ ⟨begin [D] S end, sto⟩ ⇒ sto′";
    VAR [STORES]: => "eᵥ, eₚ ⊢ ⟨var x := A; S, sto⟩ ⇒ eᵥ[x ↦ l], eₚ ⊢ ⟨S, sto[l ↦ v]⟩", "where $v = 𝒜⟦A⟧(sto ∘ eᵥ)$ and $l = newloc()$";
    UNSET [STORES]: => "eᵥ, eₚ ⊢ ⟨var x; S, sto⟩ ⇒ eᵥ[x ↦ l], eₚ ⊢ ⟨S, sto[l ↦ ⊥]⟩", "where $l = newloc()$";
    PROC [STORES]: => "eᵥ, eₚ ⊢ ⟨proc p is S₁; S, sto⟩ ⇒ eᵥ, eₚ′ ⊢ ⟨S, sto⟩", "where $eₚ′$ is as in the natural rule PROC";
    FUN [STORES]: => "eᵥ, eₚ ⊢ ⟨fun f(x) is S₁; S, sto⟩ ⇒ eᵥ, eₚ′ ⊢ ⟨S, sto⟩", "where $eₚ′$ is as in the natural rule FUN";
    CALL [STORES]: => "eᵥ, eₚ ⊢ ⟨call p(A), sto⟩ ⇒ ⟨p[x ↦ l]{S}, sto′⟩",
        "where $l$ and $sto′$ pass $A$ to the parameter $x$ of $eₚ p$ as in the natural rule CALL, and $S$ is its body; likewise in an expression, and for any number of parameters";
    BODY1 [STORES]: "eᵥ′[D], eₚ′ ⊢ ⟨S, sto⟩ ⇒ ⟨S′, sto′⟩" => "eᵥ, eₚ ⊢ ⟨p[D]{S}, sto⟩ ⇒ ⟨p[D]{S′}, sto′⟩",
        "where $eᵥ′, eₚ′$ are the environments of the premise of the natural rule CALL";
    BODY2 [STORES]: "eᵥ′[D], eₚ′ ⊢ ⟨S, sto⟩ ⇒ sto′" => "eᵥ, eₚ ⊢ ⟨p[D]{S}, sto⟩ ⇒ sto′",
        "and in an expression $∗$ is left, or $p[D]{∗}$ if $D$ has a `res` parameter";
    LOC [STORES]: => "eᵥ, eₚ ⊢ ⟨y, sto⟩ ⇒ ⟨eᵥ y, sto⟩", "as an argument for `ref` or `res`";
    COPY [STORES]: => "eᵥ, eₚ ⊢ ⟨f[r ↦ l → l′]{v}, sto⟩ ⇒ ⟨v, sto[l′ ↦ sto l]⟩", "and a call as a statement just ends";
}

schemas! { NATURAL for natural:
    SKIP: => "⟨skip, s⟩ → s";
    ASSIGN: => "⟨x := A, s⟩ → s[x ↦ 𝒜⟦A⟧s]";
    ASSIGN [STORES]: => "eᵥ, eₚ ⊢ ⟨x := A, sto⟩ → sto[l ↦ v]", "where $l = eᵥ x$ and $v = 𝒜⟦A⟧(sto ∘ eᵥ)$";
    COMP: "⟨S₁, s⟩ → s′", "⟨S₂, s′⟩ → s″" => "⟨S₁; S₂, s⟩ → s″";
    IFT: "ℬ⟦B⟧s = T", "⟨S₁, s⟩ → s′" => "⟨if B then S₁ else S₂, s⟩ → s′";
    IFF: "ℬ⟦B⟧s = F", "⟨S₂, s⟩ → s′" => "⟨if B then S₁ else S₂, s⟩ → s′";
    WHILET: "ℬ⟦B⟧s = T", "⟨S, s⟩ → s′", "⟨while B do S, s′⟩ → s″" => "⟨while B do S, s⟩ → s″";
    WHILEF: "ℬ⟦B⟧s = F" => "⟨while B do S, s⟩ → s";
    OR1: "⟨S₁, s⟩ → s′" => "⟨S₁ or S₂, s⟩ → s′";
    OR2: "⟨S₂, s⟩ → s′" => "⟨S₁ or S₂, s⟩ → s′";
    PAR1: "⟨S₁, s⟩ → s′", "⟨S₂, s′⟩ → s″" => "⟨S₁ par S₂, s⟩ → s″";
    PAR2: "⟨S₂, s⟩ → s′", "⟨S₁, s′⟩ → s″" => "⟨S₁ par S₂, s⟩ → s″";

    PRINT: => "⟨print A, s⟩ → s", "and the output gains $𝒜⟦A⟧s$";
    READ: => "⟨read x, s⟩ → s[x ↦ n]", "and the input loses its first word $n$";
    REPEAT: "⟨S; while ¬B do S, s⟩ → s′" => "⟨repeat S until B, s⟩ → s′", "with $▷$ for the $;$ if $S$ can leave its round";
    ASSERT: "ℬ⟦B⟧s = T" => "⟨assert B, s⟩ → s";
    STORE: => "⟨x[A₁] := A₂, s⟩ → s[x[𝒜⟦A₁⟧s] ↦ 𝒜⟦A₂⟧s]";
    READAT: => "⟨read x[A], s⟩ → s[x[𝒜⟦A⟧s] ↦ n]", "and the input loses its first word $n$";
    FORT: "ℬ⟦B⟧s = T", "⟨S₁, s⟩ → s′", "⟨S₂ ▷ W, s′⟩ → s″" => "⟨W, s⟩ → s″", "where $W$ is $for (; B; S₂) S₁$";
    FORF: "ℬ⟦B⟧s = F" => "⟨for (; B; S₂) S₁, s⟩ → s";
    ROUND: "⟨S₁, s⟩ → s′", "⟨S₂, s′⟩ → s″" => "⟨S₁ ▷ S₂, s⟩ → s″";
    BREAK: => "⟨break, s⟩ → (break, s)";
    NEXT: => "⟨continue, s⟩ → (continue, s)", "and in WHILET, FORT and ROUND, $(continue, s′)$ counts as $s′$";
    HALT: => "⟨halt, s⟩ → (halt, s)";
    RETURN: => "⟨return A, s⟩ → (return 𝒜⟦A⟧s, s)";
    LEAVE: "⟨S₁, s⟩ → (break, s′)" => "⟨S₁ ▷ S₂, s⟩ → s′";
    LEAVE: "ℬ⟦B⟧s = T", "⟨S, s⟩ → (break, s′)" => "⟨while B do S, s⟩ → s′", "and likewise for `for`";
    JUMP: "⟨S₁, s⟩ → (j, s′)" => "⟨S₁; S₂, s⟩ → (j, s′)",
        "for a jump $j$, and likewise wherever one cuts off later premises. A rule whose last premise gives a jump gives it too";
    OP: "⟨E₁, s⟩ → (v₁, s′)", "⟨E₂, s′⟩ → (v₂, s″)" => "⟨E₁ op E₂, s⟩ → (v₁ op v₂, s″)",
        "and likewise for each operation. Here and in every rule, an expression has a premise only if it has a call in it, and else $𝒜$ or $ℬ$ gives its value";

    BLOCK [BARE]: "⟨ε, s⟩ →ᴅ s", "⟨S, s⟩ → s′" => "⟨begin S end, s⟩ → s′";
    NOVAR [BARE]: => "⟨ε, s⟩ →ᴅ s";

    BLOCK [STATES]: "⟨Dᵥ, s⟩ →ᴅ s′", "updateₚ(Dₚ, eₚ) ⊢ ⟨S, s′⟩ → s″" => "eₚ ⊢ ⟨begin Dᵥ Dₚ S end, s⟩ → s″[DV(Dᵥ) ↦ s]",
        "where $updateₚ$ extends $eₚ$ by each routine in turn, as PROC and FUN do";
    BLOCK [STATES]: "⟨D, eₚ, s⟩ →ᴅ (eₚ′, s′)", "eₚ′ ⊢ ⟨S, s′⟩ → s″" => "eₚ ⊢ ⟨begin D S end, s⟩ → s″[DV(D) ↦ s]",
        "if $D$ has a variable after a routine, or a call in an initialiser. Then NOVAR, VAR and UNSET carry $eₚ$ along";
    NOVAR [STATES]: => "⟨ε, s⟩ →ᴅ s";
    VAR [STATES]: "⟨Dᵥ, s[x ↦ 𝒜⟦A⟧s]⟩ →ᴅ s′" => "⟨var x := A; Dᵥ, s⟩ →ᴅ s′";
    UNSET [STATES]: "⟨Dᵥ, s[x ↦ ⊥]⟩ →ᴅ s′" => "⟨var x; Dᵥ, s⟩ →ᴅ s′";
    PROC [DYNAMIC]: "⟨D, eₚ[p ↦ S], s⟩ →ᴅ (eₚ′, s′)" => "⟨proc p is S; D, eₚ, s⟩ →ᴅ (eₚ′, s′)";
    PROC [MIXED]: "⟨D, eₚ[p ↦ (S, eₚ)], s⟩ →ᴅ (eₚ′, s′)" => "⟨proc p is S; D, eₚ, s⟩ →ᴅ (eₚ′, s′)";
    FUN [DYNAMIC]: "⟨D, eₚ[f ↦ (x, S)], s⟩ →ᴅ (eₚ′, s′)" => "⟨fun f(x) is S; D, eₚ, s⟩ →ᴅ (eₚ′, s′)";
    FUN [MIXED]: "⟨D, eₚ[f ↦ (x, S, eₚ)], s⟩ →ᴅ (eₚ′, s′)" => "⟨fun f(x) is S; D, eₚ, s⟩ →ᴅ (eₚ′, s′)";
    CALL [DYNAMIC]: "eₚ ⊢ ⟨eₚ p, s⟩ → s′" => "eₚ ⊢ ⟨call p, s⟩ → s′";
    CALL [MIXED]: "eₚ′[p ↦ (S, eₚ′)] ⊢ ⟨S, s⟩ → s′" => "eₚ ⊢ ⟨call p, s⟩ → s′",
        "where $eₚ p = (S, eₚ′)$. Under `--no-recursion` the premise has just $eₚ′$";
    CALL [STATES]: "eₚ′ ⊢ ⟨S, s[x ↦ 𝒜⟦A⟧s]⟩ → s′" => "eₚ ⊢ ⟨call p(A), s⟩ → s′[x ↦ s x]",
        "where $eₚ p$ has the parameter $x$ and the body $S$, and $eₚ′$ is as for a call without one. A `return` ends at the call";
    APPLY [STATES]: "eₚ′ ⊢ ⟨S, s[x ↦ 𝒜⟦A⟧s]⟩ → (return v, s′)" => "eₚ ⊢ ⟨f(A), s⟩ → (v, s′[x ↦ s x])",
        "as in CALL, where $eₚ′$ also has the functions that are declared next to $f$";

    BLOCK [STORES]: "⟨Dᵥ, eᵥ, sto⟩ →ᴅ (eᵥ′, sto′)", "eᵥ′, eₚ′ ⊢ ⟨S, sto′⟩ → sto″" => "eᵥ, eₚ ⊢ ⟨begin Dᵥ Dₚ S end, sto⟩ → sto″",
        "where $eₚ′ = updateₚ(Dₚ, eᵥ′, eₚ)$ extends $eₚ$ by each routine in turn, as PROC and FUN do";
    BLOCK [STORES]: "⟨D, eᵥ, eₚ, sto⟩ →ᴅ (eᵥ′, eₚ′, sto′)", "eᵥ′, eₚ′ ⊢ ⟨S, sto′⟩ → sto″" => "eᵥ, eₚ ⊢ ⟨begin D S end, sto⟩ → sto″",
        "if $D$ has a variable after a routine, or a call in an initialiser. Then NOVAR, VAR and UNSET carry $eₚ$ along";
    NOVAR [STORES]: => "⟨ε, eᵥ, sto⟩ →ᴅ (eᵥ, sto)";
    VAR [STORES]: "⟨Dᵥ, eᵥ[x ↦ l], sto[l ↦ v]⟩ →ᴅ (eᵥ′, sto′)" => "⟨var x := A; Dᵥ, eᵥ, sto⟩ →ᴅ (eᵥ′, sto′)",
        "where $v = 𝒜⟦A⟧(sto ∘ eᵥ)$ and $l = newloc()$";
    UNSET [STORES]: "⟨Dᵥ, eᵥ[x ↦ l], sto[l ↦ ⊥]⟩ →ᴅ (eᵥ′, sto′)" => "⟨var x; Dᵥ, eᵥ, sto⟩ →ᴅ (eᵥ′, sto′)", "where $l = newloc()$";
    PROC [STORES]: "⟨D, eᵥ, eₚ[p ↦ (S, eᵥ, eₚ)], sto⟩ →ᴅ (eᵥ′, eₚ′, sto′)" => "⟨proc p is S; D, eᵥ, eₚ, sto⟩ →ᴅ (eᵥ′, eₚ′, sto′)",
        "where $p$ keeps only $eₚ$ under mixed scope, and neither under dynamic scope";
    FUN [STORES]: "⟨D, eᵥ, eₚ[f ↦ (x, S, eᵥ, eₚ)], sto⟩ →ᴅ (eᵥ′, eₚ′, sto′)" => "⟨fun f(x) is S; D, eᵥ, eₚ, sto⟩ →ᴅ (eᵥ′, eₚ′, sto′)",
        "where $f$ keeps only $eₚ$ under mixed scope, and neither under dynamic scope";
    CALL [STATIC]: "eᵥ′, eₚ′[p ↦ (S, eᵥ′, eₚ′)] ⊢ ⟨S, sto⟩ → sto′" => "eᵥ, eₚ ⊢ ⟨call p, sto⟩ → sto′",
        "where $eₚ p = (S, eᵥ′, eₚ′)$. Under `--no-recursion` the premise has just $eₚ′$";
    CALL [MIXED_STORES]: "eᵥ, eₚ′[p ↦ (S, eₚ′)] ⊢ ⟨S, sto⟩ → sto′" => "eᵥ, eₚ ⊢ ⟨call p, sto⟩ → sto′",
        "where $eₚ p = (S, eₚ′)$. Under `--no-recursion` the premise has just $eₚ′$";
    CALL [DYNAMIC_STORES]: "eᵥ, eₚ ⊢ ⟨eₚ p, sto⟩ → sto′" => "eᵥ, eₚ ⊢ ⟨call p, sto⟩ → sto′";
    CALL [STORES]: "eᵥ′[x ↦ l], eₚ′ ⊢ ⟨S, sto[l ↦ v]⟩ → sto′" => "eᵥ, eₚ ⊢ ⟨call p(A), sto⟩ → sto′",
        "by value, where $v = 𝒜⟦A⟧(sto ∘ eᵥ)$, $l = newloc()$, $eₚ p$ has the parameter $x$ and the body $S$, and $eᵥ′, eₚ′$ are as for a call without one. A `return` ends at the call";
    CALL [STORES]: "eᵥ′[x ↦ eᵥ y], eₚ′ ⊢ ⟨S, sto⟩ → sto′" => "eᵥ, eₚ ⊢ ⟨call p(y), sto⟩ → sto′", "by reference";
    CALL [STORES]: "eᵥ′[x ↦ l], eₚ′ ⊢ ⟨S, sto[l ↦ 0]⟩ → sto′" => "eᵥ, eₚ ⊢ ⟨call p(y), sto⟩ → sto′[eᵥ y ↦ sto′ l]",
        "for `res`, where $l = newloc()$";
    APPLY [STORES]: "eᵥ′[x ↦ l], eₚ′ ⊢ ⟨S, sto[l ↦ v]⟩ → (return v′, sto′)" => "eᵥ, eₚ ⊢ ⟨f(A), sto⟩ → (v′, sto′)",
        "as in CALL, where $eₚ′$ also has the functions that are declared next to $f$";
}

schemas! { DENOTATIONAL for denotational:
    SKIP: => "𝒮⟦skip⟧§ = id";
    ASSIGN: => "𝒮⟦x := A⟧§ s = s[x ↦ 𝒜⟦A⟧s]";
    COMPOSE: => "𝒮⟦S₁; S₂⟧§ = 𝒮⟦S₂⟧§ ∘ 𝒮⟦S₁⟧§", "where $g ∘ f$ passes on a jump of $f$ without applying $g$";
    COND: => "𝒮⟦if B then S₁ else S₂⟧§ = cond(ℬ⟦B⟧¶, 𝒮⟦S₁⟧§, 𝒮⟦S₂⟧§)";
    COND: => "𝒮⟦assert B⟧§ = cond(ℬ⟦B⟧¶, id, ⊥)";
    FIX: => "𝒮⟦while B do S⟧§ = FIX F", "where $F g = cond(ℬ⟦B⟧¶, g ∘ 𝒮⟦S⟧§, id)$, with $𝒮⟦S⟧§ ▷ g$ if $S$ can leave its round";
    FIX: => "𝒮⟦repeat S until B⟧§ = 𝒮⟦S; while ¬B do S⟧§", "with $▷$ for the $;$ if $S$ can leave its round";
    FIX_FOR: => "𝒮⟦for (; B; S₂) S₁⟧§ = FIX F",
        "where $F g = cond(ℬ⟦B⟧¶, 𝒮⟦S₁⟧§ ▷ 𝒮⟦S₂⟧§ ▷ g, id)$. In $f ▷ g$, a `continue` of $f$ goes on with $g$, and a `break` ends both";
    ABORT: => "𝒮⟦abort⟧§ = ⊥";
    PRINT: => "𝒮⟦print A⟧§ s = s", "and the output gains $𝒜⟦A⟧s$";
    READ: => "𝒮⟦read x⟧§ s = s[x ↦ n]", "and the input loses its first word $n$";
    STORE: => "𝒮⟦x[A₁] := A₂⟧§ s = s[x[𝒜⟦A₁⟧s] ↦ 𝒜⟦A₂⟧s]";
    READ_AT: => "𝒮⟦read x[A]⟧§ s = s[x[𝒜⟦A⟧s] ↦ n]", "and the input loses its first word $n$";
    BREAK: => "𝒮⟦break⟧§ s = (break, s)";
    CONTINUE: => "𝒮⟦continue⟧§ s = (continue, s)";
    HALT: => "𝒮⟦halt⟧§ s = (halt, s)";
    RETURN: => "𝒮⟦return A⟧§ s = (return 𝒜⟦A⟧s, s)";
    OP: => "ℰ⟦E₁ op E₂⟧§ s = (v₁ op v₂, s″)",
        "if $ℰ⟦E₁⟧§ s = (v₁, s′)$ and $ℰ⟦E₂⟧§ s′ = (v₂, s″)$. In every equation, $ℰ$ replaces $𝒜$ or $ℬ$ for an expression with a call";

    BLOCK [STATES]: => "𝒮⟦begin Dᵥ Dₚ S end⟧ eₚ s = (𝒮⟦S⟧ eₚ′ s′)[DV(Dᵥ) ↦ s]", "where $s′ = updateᵥ⟦Dᵥ⟧ s$ and $eₚ′ = updateₚ⟦Dₚ⟧ eₚ$";
    UPDATE_V [STATES]: => "updateᵥ⟦var x := A; Dᵥ⟧ s = updateᵥ⟦Dᵥ⟧ s[x ↦ 𝒜⟦A⟧s]", "and $updateᵥ⟦ε⟧ = id$";
    UPDATE_U [STATES]: => "updateᵥ⟦var x; Dᵥ⟧ s = updateᵥ⟦Dᵥ⟧ s[x ↦ ⊥]";
    UPDATE_P [DYNAMIC]: => "updateₚ⟦proc p is S; Dₚ⟧ eₚ = updateₚ⟦Dₚ⟧ eₚ[p ↦ g]", "where $g eₚ′ = 𝒮⟦S⟧ eₚ′$";
    UPDATE_P [MIXED]: => "updateₚ⟦proc p is S; Dₚ⟧ eₚ = updateₚ⟦Dₚ⟧ eₚ[p ↦ FIX F]", "where $F g = 𝒮⟦S⟧ eₚ[p ↦ g]$";
    UPDATE_F [STATES]: => "updateₚ⟦fun f is S; Dₚ⟧ eₚ = updateₚ⟦Dₚ⟧ eₚ[f ↦ g]", "as for `proc`, with one fixed point for functions that are declared next to each other";
    CALL [DYNAMIC]: => "𝒮⟦call p⟧ eₚ = (eₚ p) eₚ", "and each argument is passed before $eₚ$, as $𝒜⟦A⟧s$";
    CALL [MIXED]: => "𝒮⟦call p⟧ eₚ = eₚ p", "and each argument is passed as $𝒜⟦A⟧s$";
    APPLY [STATES]: => "ℰ⟦f(A)⟧ eₚ s = (v, s′)", "if the body of $f$ gives $(return v, s′)$, where it is called as a procedure is";
    COPY [STATES]: => "g y s = s′[y ↦ s′ x]", "for `res`; a program that has it is drawn with stores";

    BLOCK [STORES]: => "𝒮⟦begin Dᵥ Dₚ S end⟧ eᵥ eₚ sto = 𝒮⟦S⟧ eᵥ′ eₚ′ sto′",
        "where $updateᵥ⟦Dᵥ⟧(eᵥ, sto) = (eᵥ′, sto′)$ and $updateₚ⟦Dₚ⟧ eᵥ′ eₚ = eₚ′$";
    UPDATE_V [STORES]: => "updateᵥ⟦var x := A; Dᵥ⟧(eᵥ, sto) = updateᵥ⟦Dᵥ⟧(eᵥ[x ↦ l], sto[l ↦ v])",
        "where $v = 𝒜⟦A⟧(sto ∘ eᵥ)$ and $l = newloc()$, and $updateᵥ⟦ε⟧ = id$";
    UPDATE_U [STORES]: => "updateᵥ⟦var x; Dᵥ⟧(eᵥ, sto) = updateᵥ⟦Dᵥ⟧(eᵥ[x ↦ l], sto[l ↦ ⊥])", "where $l = newloc()$";
    UPDATE_P [STORES]: => "updateₚ⟦proc p is S; Dₚ⟧ eᵥ eₚ = updateₚ⟦Dₚ⟧ eᵥ eₚ[p ↦ FIX F]",
        "where $F g = 𝒮⟦S⟧ eᵥ eₚ[p ↦ g]$. A parameter $x$ by value makes that $F g v sto = 𝒮⟦S⟧ eᵥ[x ↦ l] eₚ[p ↦ g] sto[l ↦ v]$, and one by reference $F g l = 𝒮⟦S⟧ eᵥ[x ↦ l] eₚ[p ↦ g]$. An environment that the scope rule takes from the caller is a further argument of $g$";
    UPDATE_F [STORES]: => "updateₚ⟦fun f is S; Dₚ⟧ eᵥ eₚ = updateₚ⟦Dₚ⟧ eᵥ eₚ[f ↦ FIX F]", "as for `proc`, with one fixed point for functions that are declared next to each other";
    CALL [STORES]: => "𝒮⟦call p⟧ eᵥ eₚ = eₚ p";
    CALL [STORES]: => "𝒮⟦call p(A)⟧ eᵥ eₚ sto = (eₚ p) (𝒜⟦A⟧(sto ∘ eᵥ)) sto", "by value";
    CALL [STORES]: => "𝒮⟦call p(y)⟧ eᵥ eₚ sto = (eₚ p) (eᵥ y) sto", "by reference, and for `res`";
    APPLY [STORES]: => "ℰ⟦f(A)⟧ eᵥ eₚ sto = (v, sto′)", "if $(eₚ f) (𝒜⟦A⟧(sto ∘ eᵥ)) sto = (return v, sto′)$";
    COPY [STORES]: => "g l sto = sto′[l ↦ sto′ l′]", "for `res`, where $sto′ = 𝒮⟦S⟧ eᵥ[x ↦ l′] eₚ sto[l′ ↦ 0]$ and $l′ = newloc()$";
}

schemas! { EVALUATION for evaluation:
    CONST: => "𝒜⟦n⟧s = n", "and $ℬ⟦true⟧s = T$ and $ℬ⟦false⟧s = F$";
    VAR: => "𝒜⟦x⟧s = s x";
    OP: "𝒜⟦A₁⟧s = v₁", "𝒜⟦A₂⟧s = v₂" => "𝒜⟦A₁ op A₂⟧s = v", "if $v₁ op v₂$ has the value $v$, and with $ℬ$ for a comparison";
    MINUS: "𝒜⟦A⟧s = n" => "𝒜⟦−A⟧s = −n";
    NOT: "ℬ⟦B⟧s = b" => "ℬ⟦¬B⟧s = ¬b";
    AND: "ℬ⟦B₁⟧s = F" => "ℬ⟦B₁ ∧ B₂⟧s = F";
    AND: "ℬ⟦B₁⟧s = T", "ℬ⟦B₂⟧s = b" => "ℬ⟦B₁ ∧ B₂⟧s = b";
    OR: "ℬ⟦B₁⟧s = T" => "ℬ⟦B₁ ∨ B₂⟧s = T";
    OR: "ℬ⟦B₁⟧s = F", "ℬ⟦B₂⟧s = b" => "ℬ⟦B₁ ∨ B₂⟧s = b";
    BUILT_IN: "𝒜⟦A₁⟧s = v₁", "…", "𝒜⟦Aₙ⟧s = vₙ" => "𝒜⟦f(A₁, …, Aₙ)⟧s = f(v₁, …, vₙ)", "if $f$ is built in";
    LIST: "𝒜⟦A₁⟧s = v₁", "…", "𝒜⟦Aₙ⟧s = vₙ" => "𝒜⟦[A₁, …, Aₙ]⟧s = [v₁, …, vₙ]";
    INDEX: "𝒜⟦A⟧s = i" => "𝒜⟦x[A]⟧s = (s x)[i]", "and likewise for more indices";
}

schemas! { CLAUSES for clauses:
    LITERAL: => "𝒜⟦[A₁, …, Aₙ]⟧s = [𝒜⟦A₁⟧s, …, 𝒜⟦Aₙ⟧s]";
    ELEMENT: => "[v₀, …, vₙ][i] = vᵢ", "if $0 ≤ i ≤ n$";
    PAST_END: => "a[i] = 0", "if $a$ is open and $i ≥ len(a)$";
    REPLACE: => "[v₀, …, vᵢ, …, vₙ][i ↦ v] = [v₀, …, v, …, vₙ]", "if $0 ≤ i ≤ n$";
    EXTEND: => "[v₀, …, vₙ][i ↦ v] = [v₀, …, vₙ, 0, …, 0, v]", "if the array is open and $i > n$, with $v$ at $i$";
    ARRAY: => "array(n, v) = [v, …, v]", "with $n$ elements, if $n ≥ 0$; without $v$ they are 0";
    LEN: => "len([v₁, …, vₙ]) = n";
    ABS: => "abs(n) = max(n, −n)";
    MIN: => "min(n, m) = n", "if $n ≤ m$, and else $m$";
    MAX: => "max(n, m) = n", "if $n ≥ m$, and else $m$";
    GCD: => "gcd(n, m) = d", "where $d ≥ 0$ is the greatest common divisor";
    ISQRT: => "isqrt(n) = m", "where $m$ is the greatest integer with $m * m ≤ n$";
    POWER: => "n ^ m = n * … * n", "with $m$ factors, if $m ≥ 0$";
    FLOOR: => "n = (n / m) * m + n % m", "where $n % m$ has the sign of $m$, under `--division floor`";
    EUCLID: => "n = (n / m) * m + n % m", "where $n % m ≥ 0$, under `--division euclid`";
    WRAP: => "𝒜⟦n op m⟧s = v", "where $v$ is the exact result in two's complement, if `--integers` gives a width";
    MONUS: => "𝒜⟦n - m⟧s = max(n - m, 0)", "under `--integers naturals`";
    UNSET: => "𝒜⟦x⟧s = ⊥", "if $s x = ⊥$";
    NONZERO: => "ℬ⟦A⟧s = T", "if $𝒜⟦A⟧s ≠ 0$, and else $F$, under `--conditions integers`";
    RAW: => "line(v₁, …, vₙ) = v₁ … vₙ", "with no space between them and no end of line, under `--print raw`";
    NO_RECURSION: => "updateₚ⟦proc p is S⟧ e = e[p ↦ 𝒮⟦S⟧ e]", "under `--no-recursion`";
}
