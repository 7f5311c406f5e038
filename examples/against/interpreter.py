#!/usr/bin/env python3
"""A While interpreter as a student might write it, with one deliberate mistake for `mentre fuzz` to find.

    S ::= skip | x := A | S; S | if B { S } else { S } | while B { S } | write A
    A ::= n | x | A + A | A - A | A * A | A / A | (A)
    B ::= A < A | A <= A | A == A | A != A
"""

import operator
import re
import sys
from collections import defaultdict, deque
from collections.abc import Callable

State = defaultdict[str, int]
Expression = Callable[[State], int]
Statement = Callable[[State], None]

# From the weakest to the tightest.
LEVELS: list[dict[str, Callable[[int, int], int]]] = [
    {"<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": operator.floordiv},
]


class Parser:
    """Turns each phrase into the function that it denotes."""

    def __init__(self, text: str) -> None:
        self.tokens = deque(re.findall(r"\w+|[:<=!]=|\S", text) + ["the end"])

    def accept(self, token: str) -> bool:
        return self.tokens[0] == token and bool(self.tokens.popleft())

    def expect(self, token: str) -> None:
        if not self.accept(token):
            sys.exit(f"syntax error: expected {token}, found {self.tokens[0]}")

    def sequence(self, closer: str) -> Statement:
        statements = [self.statement()]
        while self.accept(";"):
            statements.append(self.statement())
        self.expect(closer)

        def run(state: State) -> None:
            for statement in statements:
                statement(state)

        return run

    def body(self) -> Statement:
        self.expect("{")
        return self.sequence("}")

    def statement(self) -> Statement:
        if self.accept("skip"):
            return lambda state: None
        if self.accept("write"):
            shown = self.expression()
            return lambda state: print(shown(state))
        if self.accept("if"):
            test, then = self.expression(), self.body()
            self.expect("else")
            otherwise = self.body()
            return lambda state: (then if test(state) else otherwise)(state)
        if self.accept("while"):
            return self.loop()
        name = self.name()
        self.expect(":=")
        value = self.expression()
        return lambda state: state.update({name: value(state)})

    def loop(self) -> Statement:
        test, body = self.expression(), self.body()

        def run(state: State) -> None:
            while test(state):
                body(state)

        return run

    def expression(self, level: int = 0) -> Expression:
        if level == len(LEVELS):
            return self.operand()
        left = self.expression(level + 1)
        while self.tokens[0] in LEVELS[level]:
            left = combine(LEVELS[level][self.tokens.popleft()], left, self.expression(level + 1))
        return left

    def operand(self) -> Expression:
        if self.accept("("):
            inner = self.expression()
            self.expect(")")
            return inner
        if self.tokens[0].isdigit():
            number = int(self.tokens.popleft())
            return lambda state: number
        name = self.name()
        return lambda state: state[name]

    def name(self) -> str:
        if not self.tokens[0].isidentifier():
            sys.exit(f"syntax error: expected a name, found {self.tokens[0]}")
        return self.tokens.popleft()


def combine(apply: Callable[[int, int], int], left: Expression, right: Expression) -> Expression:
    return lambda state: apply(left(state), right(state))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: interpreter.py PROGRAM")
    with open(sys.argv[1], encoding="utf-8") as file:
        Parser(file.read()).sequence("the end")(defaultdict(int))
