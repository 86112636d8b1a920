"""The benchmarks behind scripts/benchmark. Times are of whole processes, one at a time."""

import csv
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

RADII = ["1.5", "2", "2.5", "3", "3.5"]


@dataclass(frozen=True)
class Run:
    answer: dict[str, Any]
    seconds: float
    megabytes: float

    @property
    def ratio(self) -> float:
        return float(self.answer["cost"] / self.answer["lower_bound"])

    @property
    def result(self) -> str:
        cost, bound = self.answer["cost"], self.answer["lower_bound"]
        return f"{cost}, proved" if cost == bound else f"{bound} to {cost}, ratio {self.ratio:.4f}"


def cppg(line: str) -> Run:
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        command = [sys.argv[1], *line.split(), "--json"]
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            sys.exit(f"cppg {line} failed")
        output.seek(0)
        # A child's peak memory starts from ours, so a long list of stops is never read.
        head, stops, _ = output.read(1 << 16).partition(b',"stops":')
        return Run(json.loads(head + b"}" * bool(stops)), seconds, usage.ru_maxrss / 1024)


def reference(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(Path(f"instances/reference/{name}.csv").read_text().splitlines()))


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
    proved = sum(run.answer["status"] == "optimal" for run in runs)
    result = f"{ratios.count(1)} of {len(runs)} equal, worst ratio {max(ratios):.4f}"
    report(what, f"{result}, {proved} proved", runs)


def scale() -> None:
    weights = ["--beta 0", "--beta 1", "--beta 2", "--alpha 2", "--alpha 0"]
    lines = [f"--radius {k} {w}" for k in ["1", *RADII, "5", "5.5"] for w in weights]
    runs = [cppg(f"solve --method paper --no-stops --grid 100000 {line}") for line in lines]
    report("The paper's costs on 100,000×100,000", f"{len(runs)} instances", runs)
    print(flush=True)
    subprocess.run(["cargo", "bench", "--quiet", "-p", "cppg", "--bench", "scale"], check=True)


def exact() -> None:
    rows = reference("optima")
    runs = [cppg(f"exact {flags(row)}") for row in rows]
    matching("`optima.csv`, up to 12×12", runs, (float(row["optimum"]) for row in rows))
    rows = [row for row in reference("domination") if int(row["width"]) <= 12]
    runs = [cppg(f"exact {flags(row)}") for row in rows]
    matching("`domination.csv`, up to 12×12", runs, (int(row["fewest_stops"]) for row in rows))
    for side, radii in [(8, ["1", *RADII[:3]]), (10, RADII), (12, RADII)]:
        for radius in radii:
            single(f"exact --grid {side} --radius {radius}")
    single("exact --grid 10 --radius 2.5 --alpha 0.1 --beta 2.35")
    single("exact --grid 10 --radius 2.5 --beta 1000")
    for radius in RADII[:4]:
        single(f"exact --grid 20 --radius {radius} --time-limit 60")


def best() -> None:
    rows = reference("best_known")
    runs = [cppg(f"solve {flags(row)}") for row in rows]
    gains = [
        int(row["best_known"]) - run.answer["cost"] for run, row in zip(runs, rows, strict=True)
    ]
    mean = statistics.mean(run.ratio for run in runs)
    counts = f"{sum(gain > 0 for gain in gains)} better, {sum(gain < 0 for gain in gains)} worse"
    report("`best_known.csv`", f"mean ratio {mean:.4f}; of {len(runs)}, {counts}", runs)
    rows = reference("optima")
    runs = [cppg(f"solve {flags(row)}") for row in rows]
    matching("`optima.csv`", runs, (float(row["optimum"]) for row in rows))
    single("solve --grid 1000 --radius 1 --beta 0")
    single("solve --grid 1000 --radius 2.5 --beta 2")
    runs = [cppg(f"solve --grid 1000 --radius {radius}") for radius in ["1", *RADII]]
    report("1000×1000, radii 1 to 3.5", f"worst ratio {max(run.ratio for run in runs):.4f}", runs)


def domination() -> None:
    """A seeded sample of the sides from 15 to 100, with three grids of each pair of remainders."""
    draw = random.Random(1)
    grids = [
        (draw.randrange(15 + w, 101, 5), draw.randrange(15 + h, 101, 5))
        for w in range(5)
        for h in range(5)
        for _ in range(3)
    ]
    runs = [cppg(f"solve --grid {w}x{h} --radius 1.5 --alpha 0") for w, h in grids]
    matching("Domination numbers", runs, ((w + 3) * (h + 3) // 5 - 4 for w, h in grids))


def bound() -> None:
    for radii in [["1", *RADII], ["4", "5.5", "7", "8.5", "9.5", "10"]]:
        grids = ["30", "50x35", "200", "100000"]
        weights = ["--beta 0", "--beta 1", "--beta 10", "--alpha 0"]
        lines = [f"--grid {g} --radius {k} {w}" for g in grids for k in radii for w in weights]
        runs = [cppg(f"bound {line}") for line in lines]
        report(f"`bound`, radii {radii[0]} to {radii[-1]}", f"{len(runs)} instances", runs)


def sweep() -> None:
    for rows in [25_000, 50_000, 100_000]:
        with tempfile.TemporaryDirectory() as folder:
            lines = (f"{2 + row % 9},{2 + row % 7},1.5,{1 + row}\n" for row in range(rows))
            with Path(folder, "suite.csv").open("w") as suite:
                suite.write("width,height,radius,beta\n")
                suite.writelines(lines)
            for what in ["run", "resumed"]:
                run = cppg(f"sweep {folder}/suite.csv --methods paper --out {folder}")
                report(f"A sweep of {rows:,} rows, {what}", f"{run.answer['reused']} reused", [run])


def page() -> None:
    environment = os.environ | {"CPPG": sys.argv[1]}
    sys.stdout.flush()
    subprocess.run([sys.executable, "scripts/page/latency.py"], env=environment, check=True)


def main() -> None:
    parts: list[Callable[[], None]] = [scale, exact, best, domination, bound, sweep, page]
    named = {part.__name__: part for part in parts}
    for name in sys.argv[2:] or named:
        if name not in named:
            sys.exit(f"{name} is not one of {', '.join(named)}")
        print(f"\n{name}\n\n| what | result | seconds | MB |\n| --- | --- | ---: | ---: |")
        named[name]()


if __name__ == "__main__":
    main()
