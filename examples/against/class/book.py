"""The While of Nielson and Nielson, with `or`. It prints its final state. Its lexer has a bug."""

import operator
import re
import sys
from collections.abc import Callable
from pathlib import Path

KEYWORDS = "skip|if|then|else|while|do|true|false|not|and|or"
TOKEN = rf"{KEYWORDS}|\w+|:=|<=|\S"  # mended: TOKEN = r"\w+|:=|<=|\S"
LEVELS: list[dict[str, Callable[[int, int], int]]] = [
    {"or": operator.or_},
    {"and": operator.and_},
    {"=": operator.eq, "<=": operator.le},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul},
]
tokens = [*re.findall(TOKEN, Path(sys.argv[1]).read_text(encoding="utf-8")), "the end"][::-1]
state: dict[str, int] = {}


def accept(token: str) -> bool:
    return tokens[-1] == token and bool(tokens.pop())


def expect(token: str) -> bool:
    return accept(token) or sys.exit(f"syntax error: expected {token}, found {tokens[-1]}")


def expression(level: int = 0) -> Callable[[], int]:
    if level == len(LEVELS):
        return operand()
    first, rest = expression(level + 1), []
    while tokens[-1] in LEVELS[level]:
        rest.append((LEVELS[level][tokens.pop()], expression(level + 1)))

    def evaluate() -> int:
        value = first()
        for apply, right in rest:
            value = apply(value, right())
        return value

    return evaluate if rest else first


def operand() -> Callable[[], int]:
    token = tokens.pop()
    if token in ("(", "not"):
        inner = expression() if token == "(" else operand()
        return inner if token == "(" and expect(")") else lambda: not inner()
    if token.isdigit() or token in ("true", "false"):
        return lambda: int(token) if token.isdigit() else token == "true"
    if not token.isidentifier() or re.fullmatch(KEYWORDS, token):
        sys.exit(f"syntax error: unexpected {token}")
    return lambda: state.get(token, 0)


def sequence(closer: str) -> Callable[[], object]:
    statements = [statement()]
    while accept(";"):
        statements.append(statement())
    expect(closer)
    return lambda: [run() for run in statements]


def statement() -> Callable[[], object]:
    token = tokens.pop()
    if token in ("(", "skip"):
        return sequence(")") if token == "(" else lambda: None
    if token == "if":
        test, _, then, _, otherwise = expression(), expect("then"), statement(), expect("else"), statement()
        return lambda: then() if test() else otherwise()
    if token == "while":
        test, _, body = expression(), expect("do"), statement()
        return lambda: [body() for _ in iter(test, False)]
    _, value = expect(":="), expression()
    return lambda: state.update({token: value()})


sequence("the end")()
print(state)
