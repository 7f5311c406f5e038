"""Runs the contenders in turn and keeps the fastest time of each."""

import hashlib
import os
import shlex
import sys
import time
from pathlib import Path

from .contenders import AUTO, REFERENCE, Contender, Setup, commands_of
from .rows import Result, Row
from .workloads import Workload, load

# A run of a millisecond or so needs many more tries before its fastest is steady.
START_UP_FACTOR = 100
ENVIRONMENT = dict(os.environ)
CORES = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []


def measure(rows: list[Row], suite: list[Workload], setup: Setup, runs: int) -> list[Result]:
    results = [Result(row, {}) for row in rows]
    for workload in suite:
        for on_reference in (False, True):
            sharing = [
                result
                for result in results
                if result.row.covers(workload) and (result.row.ours == REFERENCE) == on_reference
            ]
            if not sharing:
                continue
            field = list(dict.fromkeys(who for result in sharing for who in (result.row.ours, result.row.peer)))
            size = workload.size_for_reference if on_reference else workload.n
            rounds = runs * START_UP_FACTOR if workload.group == "start-up" else runs
            best = race(field, workload, size, setup, rounds)
            times = ", ".join(f"{who.title} {best[who] * 1000:.1f} ms" for who in field)
            print(f"{workload.name}: {times}", file=sys.stderr)
            for result in sharing:
                result.seconds[workload.name] = (best[result.row.ours], best[result.row.peer])
    return results


def race(field: list[Contender], workload: Workload, size: int, setup: Setup, rounds: int) -> dict[Contender, float]:
    commands = [(who, command) for who in field for command in commands_of(who, workload, size, setup)]
    given, printed = setup.scratch / "input", setup.scratch / "output"
    write_input(workload, size, setup, given)
    # At a size for which the suite has no answer, the contenders must agree with each other.
    expected = workload.expected if size == workload.n else None
    best = dict.fromkeys(field, float("inf"))
    for _ in range(rounds):
        for who, command in commands:
            if CORES:
                os.sched_setaffinity(0, CORES[-who.cores :])
            best[who] = min(best[who], seconds(command, given, printed))
            if workload.expected_sha256:
                if hashlib.sha256(printed.read_bytes()).hexdigest() != workload.expected_sha256:
                    sys.exit(f"what {shlex.join(command)} printed does not have the expected SHA-256")
                continue
            answer = printed.read_text().splitlines()
            expected = expected or answer
            if answer != expected:
                sys.exit(f"{shlex.join(command)} printed {answer[:5]}, not {expected[:5]}")
    return best


def write_input(workload: Workload, size: int, setup: Setup, given: Path) -> None:
    given.write_text(f"{size}\n")
    if workload.input_from:
        printer = next(other for other in load() if other.name == workload.input_from)
        printed = setup.scratch / "numbers"
        seconds(AUTO.command(printer, size, setup), given, printed)
        words, count = printed.read_bytes().split(), workload.per_line
        with given.open("wb") as sink:
            sink.writelines(b" ".join(words[first : first + count]) + b"\n" for first in range(0, len(words), count))


def seconds(command: list[str], given: Path, printed: Path) -> float:
    """Spawns directly, since what `subprocess` adds would flatter the slower of two quick programs."""
    with given.open("rb") as source, printed.open("wb") as sink:
        streams = [(os.POSIX_SPAWN_DUP2, source.fileno(), 0), (os.POSIX_SPAWN_DUP2, sink.fileno(), 1)]
        start = time.perf_counter()
        _, status = os.waitpid(os.posix_spawnp(command[0], command, ENVIRONMENT, file_actions=streams), 0)
        elapsed = time.perf_counter() - start
    if status:
        sys.exit(f"{shlex.join(command)} ended with status {os.waitstatus_to_exitcode(status)}")
    return elapsed
