"""Runs cppg for the benchmarks, and prints their rows. Times are of whole processes."""

import argparse
import csv
import json
import os
import shlex
import subprocess
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Run:
    answer: dict[str, Any]
    seconds: float
    megabytes: float

    @property
    def ratio(self) -> float:
        return float(self.answer["cost"] / self.answer["lower_bound"])

    @property
    def proved(self) -> bool:
        return bool(self.answer["status"] == "optimal")

    @property
    def result(self) -> str:
        cost, bound = self.answer["cost"], self.answer["lower_bound"]
        return f"{cost}, proved" if cost == bound else f"{bound} to {cost}, ratio {self.ratio:.4f}"


class Failed(Exception):
    """A command failed, or two results contradict each other."""


@dataclass
class Options(argparse.Namespace):
    """The command line of measure.py, which says what each means."""

    cppg: str = "cppg"
    tsplib: Path | None = None
    out: Path = Path("results/salesman")
    race_limit: float = 60
    engine_limit: float = 3
    first: int | None = None


options = Options()


def quoted(path: Path | str) -> str:
    return shlex.quote(str(path))


def cppg(line: str) -> Run:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        command = [options.cppg, *shlex.split(line), "--json"]
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        if status != 0:
            errors.seek(0)
            said = (output.read(500) + errors.read()[-500:]).decode(errors="replace")
            raise Failed(f"cppg {line} failed: {' '.join(said.split())}")
        # A child's peak memory starts from ours, so a long list of stops is never read.
        head, stops, _ = output.read(1 << 16).partition(b',"stops":')
        return Run(json.loads(head + b"}" * bool(stops)), seconds, usage.ru_maxrss / 1024)


def table(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(Path(f"instances/{name}.csv").read_text().splitlines()))


def reference(name: str) -> list[dict[str, str]]:
    return table(f"reference/{name}")


def flags(row: dict[str, str]) -> str:
    weights = f"--alpha {row.get('alpha', 0)} --beta {row.get('beta', 1)}"
    return f"--grid {row['width']}x{row['height']} --radius {row.get('radius', 1.5)} {weights}"


def report(what: str, result: str, runs: Iterable[Run]) -> None:
    """One row of a table, with the longest time and the most memory of `runs`."""
    seconds, megabytes = map(max, zip(*((run.seconds, run.megabytes) for run in runs), strict=True))
    print(f"| {what} | {result} | {seconds:.2f} | {megabytes:.0f} |", flush=True)


def single(line: str) -> None:
    run = cppg(line)
    report(f"`{line}`", run.result, [run])


def matching(what: str, runs: list[Run], expected: Iterable[float]) -> None:
    ratios = [run.answer["cost"] / value for run, value in zip(runs, expected, strict=True)]
    proved = sum(run.proved for run in runs)
    result = f"{ratios.count(1)} of {len(runs)} equal, worst ratio {max(ratios):.4f}"
    report(what, f"{result}, {proved} proved", runs)
