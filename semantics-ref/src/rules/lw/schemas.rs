//! The rules of `lw`, as they are printed. Those of small steps that lack an environment get `r ⊢`.

use crate::schema::schemas;

schemas! { SMALL_STEP for small_step:
    ID: => "⟨x, s⟩ → ⟨s(r(x)), s⟩";
    OP: => "⟨v₁ op v₂, s⟩ → ⟨v, s⟩", "if $v₁ op v₂$ has the value $v$";
    OP1: "⟨e₁, s⟩ → ⟨e₁′, s′⟩" => "⟨e₁ op e₂, s⟩ → ⟨e₁′ op e₂, s′⟩";
    OP2: "⟨e₂, s⟩ → ⟨e₂′, s′⟩" => "⟨v op e₂, s⟩ → ⟨v op e₂′, s′⟩", "unless ANDF or ORT applies";
    ANDF: => "⟨false && e, s⟩ → ⟨false, s⟩";
    ORT: => "⟨true || e, s⟩ → ⟨true, s⟩";
    PREFIX: => "⟨op v, s⟩ → ⟨v′, s⟩", "if $op v$ has the value $v′$";
    PREFIX1: "⟨e, s⟩ → ⟨e′, s′⟩" => "⟨op e, s⟩ → ⟨op e′, s′⟩";
    ASSIGN: => "⟨x = v, s⟩ → ⟨v, s[v/r(x)]⟩";
    ASSIGN1: "⟨e, s⟩ → ⟨e′, s′⟩" => "⟨x = e, s⟩ → ⟨x = e′, s′⟩";
    CALL: => "⟨f(v), s⟩ → ⟨f[x ↦ l]{sts}, s[v/l]⟩", "where $r(f) = (x, sts, r′)$ and $l$ is new; likewise for any number of parameters";
    ARG: "⟨e, s⟩ → ⟨e′, s′⟩" => "⟨f(v, …, e, …), s⟩ → ⟨f(v, …, e′, …), s′⟩";
    BODY1: "r′[F/f][D] ⊢ ⟨sts, s⟩ → ⟨sts′, s′⟩" => "⟨f[D]{sts}, s⟩ → ⟨f[D]{sts′}, s′⟩", "where $r(f) = F$ was declared in $r′$";
    BODY2: "r′[F/f][D] ⊢ ⟨sts, s⟩ → s′" => "⟨f[D]{sts}, s⟩ → ⟨∗, s′⟩", "where $r(f) = F$ was declared in $r′$";
    RESULT: => "⟨f[D]{… result v; …}, s⟩ → ⟨v, s⟩", "if the `result` is next, and $v$ is $∗$ if it has no expression";
    RESULT1: "⟨e, s⟩ → ⟨e′, s′⟩" => "⟨result e;, s⟩ → ⟨result e′;, s′⟩";
    EXP: => "⟨v;, s⟩ → s";
    EXP1: "⟨e, s⟩ → ⟨e′, s′⟩" => "⟨e;, s⟩ → ⟨e′;, s′⟩";
    SKIP: => "⟨{}, s⟩ → s";
    COMP1: "⟨st, s⟩ → ⟨st′, s′⟩" => "⟨st sts, s⟩ → ⟨st′ sts, s′⟩";
    COMP2: "⟨st, s⟩ → s′" => "⟨st sts, s⟩ → ⟨sts, s′⟩";
    IF: "⟨e, s⟩ → ⟨e′, s′⟩" => "⟨if (e) st₁ else st₂, s⟩ → ⟨if (e′) st₁ else st₂, s′⟩";
    IFT: => "⟨if (true) st₁ else st₂, s⟩ → ⟨st₁, s⟩";
    IFF: => "⟨if (false) st₁ else st₂, s⟩ → ⟨st₂, s⟩";
    WHILE: => "⟨while (e) st, s⟩ → ⟨if (e) {st while (e) st} else {}, s⟩";
    BLOCK1: "r[D] ⊢ ⟨sts, s⟩ → r[D′] ⊢ ⟨sts′, s′⟩" => "⟨{[D] sts}, s⟩ → ⟨{[D′] sts′}, s′⟩", "where $D′$ is $D$ unless the step declares a name, and an environment that stays the same is not written again";
    BLOCK2: "r[D] ⊢ ⟨sts, s⟩ → s′" => "⟨{[D] sts}, s⟩ → s′";
    VAR: => "⟨T x; sts, s⟩ → r[l/x] ⊢ ⟨sts, s[⊥/l]⟩", "where $l$ is new";
    INIT: => "⟨T x = v; sts, s⟩ → r[l/x] ⊢ ⟨sts, s[v/l]⟩", "where $l$ is new";
    INIT1: "⟨e, s⟩ → ⟨e′, s′⟩" => "⟨T x = e; sts, s⟩ → ⟨T x = e′; sts, s′⟩";
    FUN: => "⟨T f(T x) {sts₁} sts, s⟩ → r[F/f] ⊢ ⟨sts, s⟩", "where $F = (x, sts₁, r)$";
    READ: => "⟨?(x);, s⟩ → s[v/r(x)]", "and the input loses its first word $v$";
    WRITE: => "⟨!(v);, s⟩ → s", "and the output gains $v$";
    WRITE1: "⟨e, s⟩ → ⟨e′, s′⟩" => "⟨!(e);, s⟩ → ⟨!(e′);, s′⟩";
}

schemas! { NATURAL for natural:
    CONST: => "⟦v⟧(r, s) = (v, s)";
    ID: => "⟦x⟧(r, s) = (s(r(x)), s)";
    OP: "⟦e⟧(r, s) = (v, s′)", "⟦e′⟧(r, s′) = (v′, s″)" => "⟦e op e′⟧(r, s) = (a, s″)", "if $v op v′$ has the value $a$, unless ANDF or ORT applies";
    ANDF: "⟦e⟧(r, s) = (false, s′)" => "⟦e && e′⟧(r, s) = (false, s′)";
    ORT: "⟦e⟧(r, s) = (true, s′)" => "⟦e || e′⟧(r, s) = (true, s′)";
    PREFIX: "⟦e⟧(r, s) = (v, s′)" => "⟦op e⟧(r, s) = (a, s′)", "if $op v$ has the value $a$";
    ASSIGN: "⟦e⟧(r, s) = (v, s′)" => "⟦x = e⟧(r, s) = (v, s′[v/r(x)])";
    CALL: "⟦e⟧(r, s) = (v, s′)", "⟦sts⟧(r′[F/f][l/x], s′[v/l]) = (result a, s″)" => "⟦f(e)⟧(r, s) = (a, s″)",
        "where $r(f) = F = (x, sts, r′)$ and $l$ is new, so the last premise says $r(f)(v, s′) = (a, s″)$. Each argument has a premise, from left to right, and $a$ is $∗$ if the body gives only $s″$";
    VAR: "⟦sts⟧(r[l/x], s[⊥/l]) = s′" => "⟦T x; sts⟧(r, s) = s′", "where $l$ is new";
    INIT: "⟦e⟧(r, s) = (v, s′)", "⟦sts⟧(r[l/x], s′[v/l]) = s″" => "⟦T x = e; sts⟧(r, s) = s″", "where $l$ is new";
    FUN: "⟦sts⟧(r[F/f], s) = s′" => "⟦T f(T x) {sts₁} sts⟧(r, s) = s′", "where $F = (x, sts₁, r)$";
    BLOCK: "⟦sts⟧(r, s) = s′" => "⟦{sts}⟧(r, s) = s′";
    RESULT: "⟦e⟧(r, s) = (v, s′)" => "⟦result e;⟧(r, s) = (result v, s′)",
        "and a rule whose premise gives a result gives it too, without its later premises, up to the CALL";
    RESULT: => "⟦result;⟧(r, s) = (result ∗, s)";
    EXP: "⟦e⟧(r, s) = (v, s′)" => "⟦e;⟧(r, s) = s′";
    SKIP: => "⟦{}⟧(r, s) = s";
    COMP: "⟦st⟧(r, s) = s′", "⟦sts⟧(r, s′) = s″" => "⟦st sts⟧(r, s) = s″";
    IFT: "⟦e⟧(r, s) = (true, s′)", "⟦sts⟧(r, s′) = s″" => "⟦if (e) {sts} else {sts′}⟧(r, s) = s″";
    IFF: "⟦e⟧(r, s) = (false, s′)", "⟦sts′⟧(r, s′) = s″" => "⟦if (e) {sts} else {sts′}⟧(r, s) = s″";
    WHILET: "⟦e⟧(r, s) = (true, s₁)", "⟦sts⟧(r, s₁) = s₂", "⟦while (e) {sts}⟧(r, s₂) = s₃" => "⟦while (e) {sts}⟧(r, s) = s₃";
    WHILEF: "⟦e⟧(r, s) = (false, s′)" => "⟦while (e) {sts}⟧(r, s) = s′";
    READ: => "⟦?(x);⟧(r, s) = s[v/r(x)]", "and the input loses its first word $v$";
    WRITE: "⟦e⟧(r, s) = (v, s′)" => "⟦!(e);⟧(r, s) = s′", "and the output gains $v$";
}
