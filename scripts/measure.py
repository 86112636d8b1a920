"""The benchmarks behind scripts/benchmark. Times are of whole processes, one at a time."""

import argparse
import os
import random
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import measure_maps
import measure_proofs
import measure_salesman
from timing import Failed, cppg, flags, matching, options, reference, report, single, table

RADII = ["1.5", "2", "2.5", "3", "3.5"]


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


def reach() -> None:
    for grid, radius in [("3x200", 1.5), ("3x2000", 1.5), (14, 2.5), (16, 3), (16, 5), (10, 1)]:
        single(f"exact --grid {grid} --radius {radius} --time-limit 20")
    single("exact --grid 20 --radius 1.5 --alpha 0 --time-limit 20")


def at_random() -> None:
    runs = [cppg(f"solve {flags(row)}") for row in table("random")]
    ratios = [run.ratio for run in runs]
    result = f"mean ratio {statistics.mean(ratios):.4f}, worst {max(ratios):.4f}"
    report("`random.csv`", f"{result}; {sum(ratio > 1.1 for ratio in ratios)} above 1.1", runs)


def limits() -> None:
    for line in [
        "--radius 2 --beta 0",
        "--radius 3 --beta 0",
        "--radius 3",
        "--radius 2.5 --beta 2",
    ]:
        run = cppg(f"solve --no-stops --grid 100000 {line}")
        papers = run.answer["cost"] / run.answer["paper_lower_bound"]
        report(f"`{line}`", f"ratio {run.ratio:.4f}; to the paper's bound {papers:.4f}", [run])
    with tempfile.TemporaryDirectory() as folder:
        checks = []
        for window in table("windows"):
            line = " ".join(
                f"--{key} {window[key]}" for key in ["variant", "radius", "alpha", "beta"]
            )
            cppg(f"bound --grid 100000 {line} --certificate {folder}/bound.json")
            checks.append(cppg(f"verify {folder}/bound.json"))
        report("`verify`, at the weights of each stored window", f"{len(checks)} accepted", checks)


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
    environment = os.environ | {"CPPG": options.cppg}
    sys.stdout.flush()
    command = [sys.executable, "scripts/page/latency.py"]
    if subprocess.run(command, env=environment, check=False).returncode:
        raise Failed("the page could not be timed")


def main() -> None:
    parts: list[Callable[[], None]] = [scale, exact, reach, best, at_random, domination]
    parts += [bound, limits, sweep, page]
    parts += measure_maps.PARTS + measure_proofs.PARTS + measure_salesman.PARTS
    named = {part.__name__.replace("_", "-"): part for part in parts}

    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("cppg", help="the program")
    add("parts", nargs="*", help=f"any of {', '.join(named)} (default: all)")
    add("--tsplib", type=Path, metavar="FOLDER", help="the .tsp files, for salesman and race")
    add("--out", type=Path, metavar="FOLDER", help=f"for their tables (default: {options.out})")
    add("--race-limit", type=float, metavar="S", help=f"for a solve ({options.race_limit})")
    add("--engine-limit", type=float, metavar="S", help=f"for a solve ({options.engine_limit})")
    add("--portland-limit", type=float, metavar="S", help=f"for a solve ({options.portland_limit})")
    add("--first", type=int, metavar="N", help="try the parts from maps onwards on N rows each")
    chosen = parser.parse_intermixed_args(namespace=options).parts
    if options.first is not None and options.first < 1:
        parser.error("--first must be at least 1")
    for name in chosen:
        if name not in named:
            parser.error(f"{name} is not one of {', '.join(named)}")
        if named[name] in measure_salesman.PARTS and not options.tsplib:
            parser.error(f"{name} needs --tsplib; instances/README.md says where the files are")

    failed = []
    for name in chosen or named:
        if named[name] in measure_salesman.PARTS and not options.tsplib:
            print(f"\n{name} is not run, as it needs --tsplib")
            continue
        print(f"\n{name}\n\n| what | result | seconds | MB |\n| --- | --- | ---: | ---: |")
        try:
            named[name]()
        except Failed as failure:
            print(failure, file=sys.stderr)
            failed.append(name)
    if failed:
        sys.exit(f"failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
