"""The benchmarks of `solve` on maps. Each time includes the bound."""

import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from timing import Failed, Run, cppg, options, quoted, reference, report, table

Row = dict[str, str]
PORTLAND_INTERSECTIONS = 4150


def map_rows(with_bound: bool) -> list[Row]:
    rows = [row for row in reference("maps") if bool(row["lower_bound"]) == with_bound]
    return rows[: options.first]


def setting(row: Row) -> str:
    ends = (f" --end {row['end']}" if row.get("end") else "") + " --tour" * bool(row.get("tour"))
    return f"--radius {row['radius']} --alpha {row['alpha']} --beta {row['beta']}{ends}"


def map_flags(row: Row) -> str:
    return f"--map instances/maps/{row['map']} {setting(row)}"


def map_name(row: Row) -> str:
    return f"{Path(row['map']).stem} `{setting(row)}`"


def check_against(row: Row, run: Run) -> None:
    """A cost below the reference's bound, or a bound above its cost, shows that one is wrong."""
    cost, bound = run.answer["cost"], run.answer["lower_bound"]
    if cost < float(row["lower_bound"] or 0) or bound > float(row["best_known"]):
        raise Failed(f"{run.result} contradicts the reference {row}")


def solve(instance: str) -> Run:
    run = cppg(f"solve {instance}")
    if not run.answer["verified"]:
        raise Failed(f"cppg solve {instance} gave no verified route")
    return run


def maps() -> None:
    """The rows of maps.csv that have a bound: each that is above the best known, and then all."""
    runs, excesses = [], []
    for row in map_rows(with_bound=True):
        run = solve(map_flags(row))
        check_against(row, run)
        runs.append(run)
        excesses.append(run.answer["cost"] / int(row["best_known"]) - 1)
        if excesses[-1] > 0:
            report(map_name(row), f"{run.result}; best known {row['best_known']}", [run])
    met = f"{sum(excess <= 0 for excess in excesses)} of {len(runs)} at or below the best known"
    report("`maps.csv`, with a bound", f"{met}, worst {max(excesses):+.2%}", runs)


def portland() -> None:
    for row in map_rows(with_bound=False):
        run = solve(map_flags(row))
        check_against(row, run)
        report(map_name(row), f"{run.result}; best known {row['best_known']}", [run])


def drawings() -> None:
    groups: dict[str, list[Run]] = {}
    for row in table("drawings-large")[: options.first]:
        run = solve(f"--map instances/{row['map']} {setting(row)}")
        groups.setdefault(row["name"], []).append(run)
    groups["`drawings-large.csv`"] = [run for runs in groups.values() for run in runs]
    for name, runs in groups.items():
        ratios = [run.ratio for run in runs]
        result = f"mean ratio {statistics.mean(ratios):.4f}, worst {max(ratios):.4f}"
        report(name, f"{result}, of {len(runs)}", runs)


def rectangles() -> None:
    """Rectangles as drawings, whole and less one corner block, against the cost of `--grid`."""
    radii = ["1.5", "2", "2.5", "3"][: options.first]
    for width, height in [(10, 10), (20, 15), (40, 30), (60, 60), (100, 100)][: options.first]:
        grids = [solve(f"--grid {width}x{height} --radius {radius}") for radius in radii]
        costs = [run.answer["cost"] for run in grids]
        what = f"{width}×{height}, radii {radii[0]} to {radii[-1]}"
        report(f"{what}, `--grid`", ", ".join(map(str, costs)), grids)
        whole = ("#" * width + "\n") * height
        for shape, text in [("as a drawing", whole), ("less a corner", "." + whole[1:])]:
            with tempfile.TemporaryDirectory() as folder:
                file = Path(folder, "rectangle.txt")
                file.write_text(text)
                runs = [solve(f"--map {quoted(file)} --radius {radius}") for radius in radii]
            drawn = [run.answer["cost"] for run in runs]
            worst = max(ours / cost for ours, cost in zip(drawn, costs, strict=True)) - 1
            report(f"{what}, {shape}", f"{', '.join(map(str, drawn))}; worst {worst:+.2%}", runs)


def growth() -> None:
    """Time and memory on generated networks of 1, 3 and 10 times Portland's size."""
    generator = Path(__file__).with_name("generate_streets.py")
    runs = []
    for times in [1, 3, 10][: options.first]:
        count = times * PORTLAND_INTERSECTIONS
        with tempfile.NamedTemporaryFile(suffix=".csv") as file:
            subprocess.run([sys.executable, generator, str(count), "1"], stdout=file, check=True)
            run = solve(f"--map {quoted(file.name)} --radius 400 --beta 200 --effort 0.2")
        runs.append(run)
        seconds, memory = run.seconds / runs[0].seconds, run.megabytes / runs[0].megabytes
        factors = f"{times}× the size, {seconds:.1f}× the time, {memory:.1f}× the memory"
        report(f"{count:,} intersections", f"verified, {run.result}; {factors}", [run])


PARTS: list[Callable[[], None]] = [maps, portland, drawings, rectangles, growth]
