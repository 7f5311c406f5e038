//! The rules of `small`, as they are printed. Those of small steps that lack an environment get `r ⊢`.

use crate::schema::schemas;

schemas! { SMALL_STEP for small_step:
    ID: => "⟨I, s⟩ → ⟨v, s⟩", "where $v$ is $s(r(I))$ if $r(I)$ is a location, and else $r(I)$";
    LOC: => "⟨I, s⟩ → ⟨r(I), s⟩", "if $r(I)$ is a location, and the context takes one";
    FORCE: => "⟨I, s⟩ → ⟨I{E}, s⟩", "if $r(I)$ is the argument $E$, by name or by text";
    READ: => "⟨read, s⟩ → ⟨v, s⟩", "and the input loses its first word $v$";
    OP: => "⟨v₁ op v₂, s⟩ → ⟨v, s⟩", "if $v₁ op v₂$ has the value $v$";
    OP1: "⟨E₁, s⟩ → ⟨E₁′, s′⟩" => "⟨E₁ op E₂, s⟩ → ⟨E₁′ op E₂, s′⟩";
    OP2: "⟨E₂, s⟩ → ⟨E₂′, s′⟩" => "⟨v op E₂, s⟩ → ⟨v op E₂′, s′⟩";
    PREFIX: => "⟨op v, s⟩ → ⟨v′, s⟩", "if $op v$ has the value $v′$";
    PREFIX1: "⟨E, s⟩ → ⟨E′, s′⟩" => "⟨op E, s⟩ → ⟨op E′, s′⟩";
    CALL: => "⟨F(e), s⟩ → ⟨F[D]{C}, s′⟩",
        "where $F$ has the parameter $I$ and the body $C$, and $D$ and $s′$ bind $I$ to $e$ as in the natural rule CALL; likewise for a function";
    ARG: "⟨E, s⟩ → ⟨E′, s′⟩" => "⟨F(e, …, E, …), s⟩ → ⟨F(e, …, E′, …), s′⟩", "unless arguments are passed by name or by text";
    BODY1: "r′[D] ⊢ ⟨C, s⟩ → ⟨C′, s′⟩" => "⟨F[D]{C}, s⟩ → ⟨F[D]{C′}, s′⟩",
        "where $r′$ is as in the natural rules CALL and FORCE, with the labels of $C$; likewise for an expression";
    BODY2: "r′[D] ⊢ ⟨C, s⟩ → s′" => "⟨F[D]{C}, s⟩ → s″", "where $s″$ is $s′$ after parameters by value-result are copied back";
    RESULT: => "⟨F[D]{e}, s⟩ → ⟨e, s′⟩", "where $s′$ is $s$ after parameters by value-result are copied back";
    SKIP: => "⟨skip, s⟩ → s";
    ASSIGN: => "⟨I := v, s⟩ → s[v/r(I)]", "if $r(I)$ is a location";
    ASSIGN: => "⟨l := v, s⟩ → s[v/l]";
    ASSIGN1: "⟨E, s⟩ → ⟨E′, s′⟩" => "⟨I := E, s⟩ → ⟨I := E′, s′⟩", "and likewise with a location for $I$";
    PLACE: "⟨E₁, s⟩ → ⟨E₁′, s′⟩" => "⟨E₁ := E₂, s⟩ → ⟨E₁′ := E₂, s′⟩", "if arguments are passed by name or by text";
    OUTPUT: => "⟨output v, s⟩ → s", "and the output gains $v$";
    OUTPUT1: "⟨E, s⟩ → ⟨E′, s′⟩" => "⟨output E, s⟩ → ⟨output E′, s′⟩";
    COMP1: "⟨C₁, s⟩ → ⟨C₁′, s′⟩" => "⟨C₁; C₂, s⟩ → ⟨C₁′; C₂, s′⟩";
    COMP2: "⟨C₁, s⟩ → s′" => "⟨C₁; C₂, s⟩ → ⟨C₂, s′⟩";
    IF: "⟨E, s⟩ → ⟨E′, s′⟩" => "⟨if E then C₁ else C₂, s⟩ → ⟨if E′ then C₁ else C₂, s′⟩", "and likewise for an expression";
    IFT: => "⟨if true then C₁ else C₂, s⟩ → ⟨C₁, s⟩", "and likewise for an expression";
    IFF: => "⟨if false then C₁ else C₂, s⟩ → ⟨C₂, s⟩", "and likewise for an expression";
    WHILE: => "⟨while E do C, s⟩ → ⟨if E then (C; while E do C) else skip, s⟩";
    LABEL: => "⟨L: C, s⟩ → ⟨C, s⟩";
    GOTO: => "⟨… goto L …, s⟩ → ⟨r(L), s⟩", "if the `goto` is next, and the left side is what remains of the command that owns $L$";
    BLOCK1: "r[D] ⊢ ⟨C, s⟩ → r[D′] ⊢ ⟨C′, s′⟩" => "⟨begin [D] C end, s⟩ → ⟨begin [D′] C′ end, s′⟩",
        "where $D′$ is $D$ unless the step declares a name, and an environment that stays the same is not written again. After the last declaration, $r[D]$ also has the labels of the block";
    BLOCK2: "r[D] ⊢ ⟨C, s⟩ → s′" => "⟨begin [D] C end, s⟩ → s′";
    DEC1: "⟨E, s⟩ → ⟨E′, s′⟩" => "⟨var I = E; C, s⟩ → ⟨var I = E′; C, s′⟩", "and likewise for `const`";
    CONST: => "⟨const I = v; C, s⟩ → r[v/I] ⊢ ⟨C, s⟩";
    VAR: => "⟨var I = v; C, s⟩ → r[l/I] ⊢ ⟨C, s[v/l]⟩", "where $l$ is new";
    PROC: => "⟨proc F(I) = C₁; C, s⟩ → r[(I, C₁, r)/F] ⊢ ⟨C, s⟩", "and under dynamic scope without the inner $r$";
    FUN: => "⟨fun F(I) = E; C, s⟩ → r[(I, E, r)/F] ⊢ ⟨C, s⟩", "and under dynamic scope without the inner $r$";
}

schemas! { NATURAL for natural:
    BASIC: => "⟦v⟧(r, s) = (v, s)";
    ID: => "⟦I⟧(r, s) = (e, s)", "where $e$ is $s(r(I))$ if $r(I)$ is a location and the context takes none, and else $r(I)$";
    FORCE: "⟦E⟧(r′, s) = (e, s′)" => "⟦I⟧(r, s) = (e, s′)", "if $r(I) = (E, r′)$ by name, or $r(I) = E$ and $r′ = r$ by text";
    READ: => "⟦read⟧(r, s) = (v, s)", "and the input loses its first word $v$";
    OP: "⟦E₁⟧(r, s) = (v₁, s′)", "⟦E₂⟧(r, s′) = (v₂, s″)" => "⟦E₁ op E₂⟧(r, s) = (v, s″)", "if $v₁ op v₂$ has the value $v$";
    PREFIX: "⟦E⟧(r, s) = (v, s′)" => "⟦op E⟧(r, s) = (v′, s′)", "if $op v$ has the value $v′$";
    CALL: "⟦E⟧(r, s) = (e, s′)", "⟦C⟧(r′[e/I], s′) = s″" => "⟦F(E)⟧(r, s) = s″",
        "by reference. Under static scope $r(F) = (I, C, r″)$ and $r′ = r″[r(F)/F]$; under dynamic scope $r(F) = (I, C)$ and $r′ = r$. Likewise for a function, and for any number of parameters";
    CALL: "⟦E⟧(r, s) = (v, s′)", "⟦C⟧(r′[l/I], s′[v/l]) = s″" => "⟦F(E)⟧(r, s) = s″", "by value, where $l$ is new";
    CALL: "⟦E⟧(r, s) = (l′, s′)", "⟦C⟧(r′[l/I], s′[s′(l′)/l]) = s″" => "⟦F(E)⟧(r, s) = s″[s″(l)/l′]", "by value-result, where $l$ is new";
    CALL: "⟦C⟧(r′[(E, r)/I], s) = s′" => "⟦F(E)⟧(r, s) = s′", "by name, and by text with $E$ for $(E, r)$";
    SKIP: => "⟦skip⟧(r, s) = s";
    ASSIGN: "⟦E⟧(r, s) = (v, s′)" => "⟦I := E⟧(r, s) = s′[v/r(I)]", "if $r(I)$ is a location";
    ASSIGN: "⟦I⟧(r, s) = (l, s′)", "⟦E⟧(r, s′) = (v, s″)" => "⟦I := E⟧(r, s) = s″[v/l]", "if arguments are passed by name or by text";
    OUTPUT: "⟦E⟧(r, s) = (v, s′)" => "⟦output E⟧(r, s) = s′", "and the output gains $v$";
    COMP: "⟦C₁⟧(r, s) = s′", "⟦C₂⟧(r, s′) = s″" => "⟦C₁; C₂⟧(r, s) = s″";
    IFT: "⟦E⟧(r, s) = (true, s′)", "⟦C₁⟧(r, s′) = s″" => "⟦if E then C₁ else C₂⟧(r, s) = s″", "and likewise for an expression";
    IFF: "⟦E⟧(r, s) = (false, s′)", "⟦C₂⟧(r, s′) = s″" => "⟦if E then C₁ else C₂⟧(r, s) = s″", "and likewise for an expression";
    WHILET: "⟦E⟧(r, s) = (true, s₁)", "⟦C⟧(r, s₁) = s₂", "⟦while E do C⟧(r, s₂) = s₃" => "⟦while E do C⟧(r, s) = s₃";
    WHILEF: "⟦E⟧(r, s) = (false, s′)" => "⟦while E do C⟧(r, s) = s′";
    LABEL: "⟦C⟧(r, s) = s′" => "⟦L: C⟧(r, s) = s′";
    LABELS: "⟦C⟧(r′, s) = (jump L, s′)", "⟦r′(L)⟧(r′, s′) = s″" => "⟦C⟧(r, s) = s″",
        "where $r′ = r[J(C)]$ has the labels that $C$ owns. There is a further premise for each jump to one of them";
    GOTO: => "⟦goto L⟧(r, s) = (jump L, s)",
        "and a rule whose premise gives a jump gives it too, without its later premises, up to the LABELS that has $L$";
    BLOCK: "⟦D⟧(r, s) = (r′, s′)", "⟦C⟧(r′, s′) = s″" => "⟦begin D; C end⟧(r, s) = s″";
    NODEC: => "⟦ε⟧(r, s) = (r, s)";
    CONST: "⟦E⟧(r, s) = (v, s′)", "⟦D⟧(r[v/I], s′) = (r′, s″)" => "⟦const I = E; D⟧(r, s) = (r′, s″)";
    VAR: "⟦E⟧(r, s) = (v, s′)", "⟦D⟧(r[l/I], s′[v/l]) = (r′, s″)" => "⟦var I = E; D⟧(r, s) = (r′, s″)", "where $l$ is new";
    PROC: "⟦D⟧(r[(I, C, r)/F], s) = (r′, s′)" => "⟦proc F(I) = C; D⟧(r, s) = (r′, s′)", "and under dynamic scope without the inner $r$";
    FUN: "⟦D⟧(r[(I, E, r)/F], s) = (r′, s′)" => "⟦fun F(I) = E; D⟧(r, s) = (r′, s′)", "and under dynamic scope without the inner $r$";
}
