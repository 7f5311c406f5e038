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
    cores: int = 1
    program = "mentre"

    def is_installed(self) -> bool:
        return True

    def command(self, workload: Workload, size: int, setup: Setup) -> list[str]:
        source = FOLDER / workload.name / workload.program
        # l1 has no input, and its value is its answer.
        sizing = ["--set", f"n={size}", "--no-state"] if source.suffix == ".l1" else []
        # nat has no input either, and its state is its answer.
        if source.suffix == ".nat":
            sizing = ["--set", f"n={size}"]
        return [str(setup.mentre), "run", str(source), *sizing, "--threads", str(self.cores), *self.flags, *setup.flags]


@dataclass(frozen=True)
class Interpreter:
    title: str
    program: str
    suffixes: tuple[str, ...]
    cores: int = 1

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


class OpenMP(Interpreter):
    def command(self, workload: Workload, size: int, setup: Setup) -> list[str]:
        binary, source = setup.scratch / f"{workload.name}-omp", workload.source(self.suffixes[0])
        subprocess.run([self.program, "-O3", "-march=native", "-fopenmp", "-o", binary, source], check=True)
        return ["env", f"OMP_NUM_THREADS={self.cores}", str(binary)]


@dataclass(frozen=True)
class BestC:
    """Has a command for each compiler, and the time of the faster."""

    title: str
    compilers: tuple[str, ...]
    cores: int = 1

    @property
    def program(self) -> str:
        return next((name for name in self.compilers if not shutil.which(name)), self.compilers[0])

    def is_installed(self) -> bool:
        return all(map(shutil.which, self.compilers))

    def compiled_by(self, compiler: str, workload: Workload, setup: Setup) -> list[str]:
        source, binary = workload.source(".c"), setup.scratch / f"{workload.name}-{compiler}"
        libraries = ["-lgmp"] if "<gmp.h>" in source.read_text() else []
        if subprocess.run([compiler, "-O3", "-march=native", "-o", binary, source, *libraries]).returncode:
            sys.exit(f"{compiler} could not compile {source.name}" + (", which needs GMP" if libraries else ""))
        return [str(binary)]


Contender = Mentre | Interpreter | BestC


def commands_of(who: Contender, workload: Workload, size: int, setup: Setup) -> list[list[str]]:
    if isinstance(who, BestC):
        return [who.compiled_by(compiler, workload, setup) for compiler in who.compilers]
    return [who.command(workload, size, setup)]


AUTO = Mentre("mentre", ("--no-accelerate",))
VM = Mentre("`--engine vm`", ("--engine", "vm", "--no-accelerate"))
REFERENCE = Mentre("`--engine ref`", ("--engine", "ref"))
FUELLED = Mentre("`--fuel` set high", ("--fuel", str(10**18), "--no-accelerate"))
SKIPPING = Mentre("mentre, skipping rounds")
TWO_CORES = Mentre("mentre on two cores", ("--no-accelerate",), cores=2)

BEST_C = BestC("best C", ("gcc", "clang"))
CHECKED_C = CheckedC("checked C", "gcc", (".c",))
OPENMP = OpenMP("OpenMP on two cores", "gcc", (".omp.c",), cores=2)
OPENMP_ALONE = OpenMP("OpenMP on one", "gcc", (".omp.c",))
LUAJIT = Interpreter("LuaJIT", "luajit", (".jit.lua", ".lua"))
PYPY = Interpreter("PyPy", "pypy3", (".py",))
NODE = Interpreter("Node", "node", (".js",))
LUA = Interpreter("Lua 5.4", "lua5.4", (".lua",))
CPYTHON = Interpreter("CPython", sys.executable, (".py",))


def build_mentre() -> Path:
    command = ["cargo", "build", "--release", "--bin", "mentre", "--message-format=json-render-diagnostics"]
    messages = subprocess.run(command, cwd=FOLDER, check=True, stdout=subprocess.PIPE, text=True).stdout
    return next(Path(path) for line in messages.splitlines() if (path := json.loads(line).get("executable")))
