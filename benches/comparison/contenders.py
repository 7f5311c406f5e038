"""The command that runs a workload, for mentre and for each peer."""

import json
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from .workloads import FOLDER, Workload


@dataclass(frozen=True)
class Setup:
    mentre: Path
    flags: list[str]
    scratch: Path


@dataclass(frozen=True)
class Mentre:
    title: str
    flags: tuple[str, ...] = ()
    program = "mentre"

    def is_installed(self) -> bool:
        return True

    def command(self, workload: Workload, size: int, setup: Setup) -> list[str]:
        source = FOLDER / workload.name / workload.program
        # l1 has no input, and its value is its answer.
        sizing = ["--set", f"n={size}", "--no-state"] if source.suffix == ".l1" else []
        return [str(setup.mentre), "run", str(source), *sizing, *self.flags, *setup.flags]


@dataclass(frozen=True)
class Interpreter:
    title: str
    program: str
    suffixes: tuple[str, ...]

    def is_installed(self) -> bool:
        return shutil.which(self.program) is not None

    def command(self, workload: Workload, size: int, setup: Setup) -> list[str]:
        source = next(source for source in map(workload.source, self.suffixes) if source.exists())
        return [shutil.which(self.program) or self.program, str(source)]


class CheckedC(Interpreter):
    def command(self, workload: Workload, size: int, setup: Setup) -> list[str]:
        binary = setup.scratch / workload.name
        subprocess.run([self.program, "-O2", "-DCHECKED", "-o", binary, workload.source(".c")], check=True)
        return [str(binary)]


Contender = Mentre | Interpreter

AUTO = Mentre("mentre")
VM = Mentre("`--engine vm`", ("--engine", "vm"))
REFERENCE = Mentre("`--engine ref`", ("--engine", "ref"))
FUELLED = Mentre("`--fuel` set high", ("--fuel", str(10**18)))
UNACCELERATED = Mentre("`--no-accelerate`", ("--no-accelerate",))

CHECKED_C = CheckedC("checked C", "gcc", (".c",))
LUAJIT = Interpreter("LuaJIT", "luajit", (".jit.lua", ".lua"))
PYPY = Interpreter("PyPy", "pypy3", (".py",))
NODE = Interpreter("Node", "node", (".js",))
LUA = Interpreter("Lua 5.4", "lua5.4", (".lua",))
CPYTHON = Interpreter("CPython", sys.executable, (".py",))


def build_mentre() -> Path:
    command = ["cargo", "build", "--release", "--bin", "mentre", "--message-format=json-render-diagnostics"]
    messages = subprocess.run(command, cwd=FOLDER, check=True, stdout=subprocess.PIPE, text=True).stdout
    return next(Path(path) for line in messages.splitlines() if (path := json.loads(line).get("executable")))
