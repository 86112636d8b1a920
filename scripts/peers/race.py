"""Runs cppg and its two peers on a suite, one solve at a time on all cores."""

import argparse
import csv
import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

PEERS = ["mtz", "cp-sat"]
COLUMNS = ["width", "height", "radius", "method", "status", "cost", "seconds", "error"]
Row = dict[str, Any]


def run(command: list[str], given: str | None = None) -> Row:
    result = subprocess.run(command, input=given, stdout=subprocess.PIPE, text=True, check=True)
    document: Row = json.loads(result.stdout)
    return document


def measure(cppg: str, method: str, case: Row, limit: float) -> Row:
    width, height, radius = case["width"], case["height"], case["radius"]
    flags = ["--grid", f"{width}x{height}", "--radius", radius, "--json"]
    if method in PEERS:
        models = str(Path(__file__).with_name("models.py"))
        threads = str(os.cpu_count())
        answer = run([sys.executable, models, method, width, height, radius, threads, str(limit)])
    else:
        # Our time is the whole process, start and output included.
        start = time.perf_counter()
        answer = run([cppg, "exact", *flags, "--time-limit", str(limit)])
        answer["seconds"] = time.perf_counter() - start
    row = {"width": width, "height": height, "radius": radius, "method": method}
    if not answer["stops"]:
        return row | {"status": "failed", "error": "no path within the time limit"}
    cost = run([cppg, "verify", "-", *flags], json.dumps(answer["stops"]))["cost"]
    return row | {"status": answer["status"], "cost": cost, "seconds": f"{answer['seconds']:.4f}"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cppg")
    parser.add_argument("suite", type=Path, help="street instances at equal weights, by size")
    parser.add_argument("results", type=Path)
    parser.add_argument("--time-limit", type=float, default=30)
    arguments = parser.parse_args()

    rows: list[Row] = []
    speedups: list[float] = []
    # A method that runs out of time is not given the larger grids of that radius.
    beaten: set[tuple[str, str]] = set()
    for case in csv.DictReader(arguments.suite.read_text().splitlines()):
        proved: dict[str, Row] = {}
        for method in ["cppg", *PEERS]:
            if (method, case["radius"]) in beaten:
                continue
            rows.append(measure(arguments.cppg, method, case, arguments.time_limit))
            print(*rows[-1].values(), flush=True)
            if rows[-1]["status"] == "optimal":
                proved[method] = rows[-1]
            else:
                beaten.add((method, case["radius"]))
        if len({row["cost"] for row in proved.values()}) > 1:
            sys.exit(f"the optima disagree: {proved}")
        if peers := [float(proved[peer]["seconds"]) for peer in PEERS if peer in proved]:
            ours = float(proved["cppg"]["seconds"]) if "cppg" in proved else arguments.time_limit
            speedups.append(min(peers) / ours)

    arguments.results.parent.mkdir(parents=True, exist_ok=True)
    with arguments.results.open("w", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    if speedups:
        print(
            f"On the {len(speedups)} instances that a peer proved, cppg was "
            f"{statistics.geometric_mean(speedups):.0f} times as fast as the faster peer "
            f"in geometric mean (from {min(speedups):.0f} to {max(speedups):.0f})."
        )


if __name__ == "__main__":
    main()
