"""Programs that pass a limit, stay just within one, or come in any size. All are generated."""

from collections.abc import Callable
from dataclasses import dataclass

ENGINES = [f"run --engine {engine}" for engine in ["auto", "jit", "vm", "ref"]]
RUNS = [*ENGINES, "run --semantics natural", "run --semantics denotational"]
SEARCHES = ["explore", "explore --engine ref"]
RUNNING = [*RUNS, *SEARCHES, "diff", "equiv {}", "bench --runs 1 --timeout 1h"]
READING = ["check", "compile --emit ast", "compile", "compile --emit asm", "trace --steps 3"]
MILLION = 1_000_000
ENDLESS_RECURSION = "begin proc p is (call p; x := 1); call p end"


@dataclass(frozen=True)
class Extreme:
    name: str
    text: Callable[[], str]
    commands: list[str]
    """`{}` stands for the program, which also comes last."""
    limit: str | None = None
    """A pattern that the refusal matches. Without one the program must be accepted."""


@dataclass(frozen=True)
class Family:
    name: str
    size: int
    text: Callable[[int], str]
    options: str = ""


def joined(separator: str, item: Callable[[int], str], count: int) -> str:
    return separator.join(map(item, range(count)))


def recursion(depth: int) -> str:
    return (f"begin var base := 1; proc down(n) is begin var mine := n; if n > 0 then call down(n - base); "
            f"total := total + mine end; call down({depth}) end; print total")


def recursion_in_small(depth: int) -> str:
    return (f"begin var base = 1; fun down(n) = if n = 0 then 0 else base + down(n - base); "
            f"output down({depth}) end")


NESTINGS: dict[str, Callable[[int], str]] = {
    "brackets": lambda n: f"x := {'(1 + ' * n}x{')' * n}",
    "blocks": lambda n: "begin var y := x; " * n + "x := y" + " end" * n,
    "loops": lambda n: "while x = 0 do " * n + "x := 1",
    "signs": lambda n: "x := " + "-" * n + "x",
}


def extremes() -> list[Extreme]:
    every = [*RUNNING, *READING, "derive", "denote --over x=0..1"]
    large = "x := 3; while i < 20 do (x := x * x; i := i + 1); begin proc p(n) is (call p(n + 1); x := n); call p(x) end"
    return [
        Extreme("a source of 65 MiB", lambda: "skip;\n" * (65 * 2**20 // 6), every, "64 MiB"),
        Extreme("a source of 63 MiB", lambda: "counter := counter + 1000000;\n" * (63 * 2**20 // 30), ["check", "run"]),
        *(Extreme(f"a million {name}", lambda text=text: text(MILLION), every, "10,?000") for name, text in NESTINGS.items()),
        *(Extreme(f"9,990 {name}", lambda text=text: text(9_990), [*RUNS, *READING, *SEARCHES, "diff"])
          for name, text in NESTINGS.items()),
        # `derive` and `equiv` meet bounds of their own first.
        Extreme("endless recursion", lambda: ENDLESS_RECURSION, [*RUNNING, "derive"], "--max-(depth|memory|judgements)|--fuel"),
        Extreme("endless recursion after a choice", lambda: f"(skip or skip); {ENDLESS_RECURSION}", ["diff"], "--max-(depth|memory)"),
        Extreme("a million calls", lambda: recursion(MILLION - 1), RUNS),
        Extreme("one call more", lambda: recursion(MILLION), RUNS, "--max-depth"),
        Extreme("endless squaring", lambda: "x := 3; while true do x := x * x", [*RUNNING, "derive", "trace --json", "denote --over x=3"], "--max-bits"),
        Extreme("endless output", lambda: "while true do print 1234567", [f"{run} --json" for run in RUNS], "--max-memory"),
        Extreme("recursion on large numbers", lambda: large, [*RUNNING, "derive"], "--max-(memory|bits)"),
        Extreme("endless choices", lambda: "while true do (x := x + 1 or y := y + 1)", SEARCHES, "--max-(states|memory)"),
    ]


FAMILIES = [
    Family("statements", 200_000, lambda n: "read x;\n" + joined(";\n", lambda i: f"x := x + {i}", n)),
    Family("ifs without else", 200_000, lambda n: "read x;\n" + joined(";\n", lambda i: f"if x < {i} then y := y + 1", n)),
    Family("else ifs", 200_000, lambda n: "read x;\n" + joined("\nelse ", lambda i: f"if x = {i + 9} then y := {i}", n)),
    Family("summands", 200_000, lambda n: "read x; y := " + joined(" + ", lambda _: "x", n)),
    Family("variables", 100_000, lambda n: "read v0;\n" + joined(";\n", lambda i: f"v{i + 1} := v{i} + 1", n)),
    Family("local variables", 100_000,
           lambda n: "begin var v0 := 1;\n" + joined("", lambda i: f"var v{i + 1} := v{i} + 1;\n", n) + f"print v{n} end"),
    Family("statements in a loop", 200_000,
           lambda n: "read x; while i < 20 do (i := i + 1;\n" + joined(";\n", lambda i: f"x := (x + {i}) % 1009", n) + ")"),
    Family("procedures", 20_000,
           lambda n: "begin proc p0 is read x;\n" + joined("", lambda i: f"proc p{i + 1} is (call p{i}; x := x + 1);\n", n) + f"call p{n} end"),
    Family("variables in nat", 100_000, lambda n: joined(";\n", lambda i: f"V{i + 1} := V{i} + 1", n), "--lang nat --set V0=1"),
    Family("statements in l1", 200_000, lambda n: joined(";\n", lambda i: f"l := !l + {i}", n), "--lang l1 --set l=1"),
    Family("variables in lw", 100_000, lambda n: "int v0; ?(v0);\n" + joined("", lambda i: f"int v{i + 1} = v{i} + 1;\n", n), "--lang lw"),
    Family("labels in small", 100_000,
           lambda n: "x := read;\n" + joined("", lambda i: f"x := x + 1; goto l{i}; l{i}: ", n) + "output x", "--lang small --set x=0"),
    Family("recursion, static", 900_000, recursion),
    Family("recursion, mixed", 900_000, recursion, "--scope mixed"),
    Family("recursion, dynamic", 900_000, recursion, "--scope dynamic"),
    Family("recursion in small, dynamic", 900_000, recursion_in_small, "--lang small --scope dynamic"),
]
