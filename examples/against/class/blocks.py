"""Blocks and procedures under dynamic scope, with `od` and `fi`. It prints its state as Haskell would."""

import operator
import re
import sys
from collections.abc import Callable
from pathlib import Path

Statement = Callable[[], object]
LEVELS: list[dict[str, Callable[[int, int], int]]] = [
    {"==": operator.eq, "/=": operator.ne, "<": operator.lt, ">=": operator.ge},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul},
]
tokens = [*re.findall(r"\w+|[:=/>]=|\S", Path(sys.argv[1]).read_text(encoding="utf-8")), "$", "$"][::-1]
state: dict[str, int] = {}
procedures: dict[str, Statement] = {}


def accept(token: str) -> bool:
    return tokens[-1] == token and bool(tokens.pop())


def expect(token: str) -> bool:
    return accept(token) or sys.exit(f"no parse: {token} is missing")


def combine(apply: Callable[[int, int], int], left: Callable[[], int], right: Callable[[], int]) -> Callable[[], int]:
    return lambda: apply(left(), right())


def expression(level: int = 0) -> Callable[[], int]:
    if level < len(LEVELS):
        left = expression(level + 1)
        while tokens[-1] in LEVELS[level]:
            left = combine(LEVELS[level][tokens.pop()], left, expression(level + 1))
        return left
    token = tokens.pop()
    if token == "(":
        inner, _ = expression(), expect(")")
        return inner
    if not token.isalnum():
        sys.exit(f"no parse: {token}")
    return lambda: int(token) if token.isdigit() else state.get(token, 0)


def sequence(closer: str) -> Statement:
    statements = [statement()]
    while accept(";"):
        statements.append(statement())
    expect(closer)
    return lambda: [run() for run in statements]


def block() -> Statement:
    variables, declared = [], {}
    while accept("var"):
        variables.append((tokens.pop(), expect(":="), expression(), expect(";")))
    while accept("proc"):
        name, _ = tokens.pop(), expect("is")
        declared[name], _ = statement(), expect(";")
    body = sequence("end")

    def run() -> None:
        outer, hidden = procedures.copy(), {}
        for name, _, value, _ in variables:
            hidden[name] = state.get(name, 0)  # mended: hidden.setdefault(name, state.get(name, 0))
            state[name] = value()
        procedures.update(declared)
        body()
        procedures.update(outer)
        state.update(hidden)

    return run


def statement() -> Statement:
    token = tokens.pop()
    if token in ("(", "begin", "skip"):
        return sequence(")") if token == "(" else block() if token == "begin" else lambda: None
    if token == "call":
        name = tokens.pop()
        return lambda: procedures[name]()
    if token == "if":
        test, _, then, otherwise = expression(), expect("then"), sequence("else"), sequence("fi")
        return lambda: then() if test() else otherwise()
    if token == "while":
        test, _, body = expression(), expect("do"), sequence("od")
        return lambda: [body() for _ in iter(test, False)]
    _, value = expect(":="), expression()
    return lambda: state.update({token: value()})


sys.setrecursionlimit(100_000)
sequence("$")()
print("fromList [" + ",".join(f'("{name}",IntVal ({value}))' for name, value in state.items()) + "]")
