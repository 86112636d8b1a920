"""The benchmarks on the covering salesman instances, whose files are in `--tsplib`."""

import csv
import json
import os
import statistics
import string
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from measure_maps import Row, check_against, solve
from measure_proofs import prove, report_proofs
from timing import Failed, cppg, matching, options, quoted, reference, report

PEERS = ["cp-sat", "mtz"]
# A peer that runs out of time this often in a row gets no larger instance.
MISSES = 3
CAPTION = (
    "Covering salesman instances: a tour in which each stop covers its nearest cities. The "
    "published value is the best in Table 3 of the preprint of Golden, Naji-Azimi, Raghavan, "
    "Salari and Toth, The Generalized Covering Salesman Problem. Our bound is that of a checked "
    "proof, and our cost is optimal where the two are equal. Bold is below the published value."
)


def tsp_file(row: Row) -> Path:
    file = Path(options.tsplib or "", f"{row['instance']}.tsp")
    if not file.is_file():
        raise Failed(f"{file} is missing; instances/README.md says where to get it")
    return file


def tour_flags(row: Row) -> str:
    return f"--map {quoted(tsp_file(row))} --nearest {row['nearest']} --tour --beta 0"


def instances() -> list[Row]:
    """Smallest first. A name of TSPLIB ends in its number of cities."""
    rows = reference("salesman")
    rows.sort(key=lambda row: int(row["instance"].lstrip(string.ascii_letters)))
    return rows[: options.first]


def write_tables(header: list[str], rows: list[list[str]]) -> None:
    """LaTeX needs booktabs. Cells need no escape, and one that begins with * is bold."""

    def cells(row: list[str], bold: str) -> list[str]:
        return [bold % cell[1:] if cell.startswith("*") else cell for cell in row]

    numbers = len(header) - 1
    ruled = [header, ["---"] + ["---:"] * numbers, *rows]
    markdown = [CAPTION, "", *(f"| {' | '.join(cells(row, '**%s**'))} |" for row in ruled)]
    head, *body = (" & ".join(cells(row, r"\textbf{%s}")) + r" \\" for row in [header, *rows])
    latex = [r"\begin{table*}", r"\centering\footnotesize"]
    latex += [rf"\caption{{{CAPTION}}}\label{{tab:salesman}}\smallskip"]
    latex += [rf"\begin{{tabular}}{{l{'r' * numbers}}}", r"\toprule", head, r"\midrule", *body]
    latex += [r"\bottomrule", r"\end{tabular}", r"\end{table*}"]
    options.out.mkdir(parents=True, exist_ok=True)
    for suffix, lines in [("md", markdown), ("tex", latex)]:
        (options.out / f"salesman.{suffix}").write_text("\n".join(lines) + "\n")


def salesman() -> None:
    rows = instances()
    runs = [solve(tour_flags(row)) for row in rows]
    matching("`solve` on `salesman.csv`", runs, (int(row["best_known"]) for row in rows))
    proofs = [prove(tour_flags(row), 60) for row in rows]
    lines = []
    for row, run, proof in zip(rows, runs, proofs, strict=True):
        check_against(row, run)
        check_against(row, proof.found)
        cost, stops = proof.found.answer["cost"], proof.found.answer["stop_count"]
        line = [row["instance"], row["nearest"], row["published"]]
        line += ["*" * (cost < int(row["published"])) + str(cost)]
        line += ["unknown" if proof.bound is None else str(proof.bound), str(stops)]
        lines.append([*line, f"{proof.found.seconds:.2f}"])
    report_proofs("`exact` on `salesman.csv`", proofs)
    header = ["instance", "nearest", "published", "our cost", "our bound", "stops", "seconds"]
    write_tables(header, lines)


def run_peer(peer: str, row: Row) -> dict[str, Any]:
    """One solve on all cores. The cost is the one that `verify` finds for the peer's tour."""
    models = Path(__file__).parent / "peers/models.py"
    arguments = [models, peer, tsp_file(row), row["nearest"], os.cpu_count(), options.race_limit]
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    if done.returncode != 0:
        raise Failed(f"{peer} failed on {row['instance']}; it needs scripts/requirements.txt")
    answer: dict[str, Any] = json.loads(done.stdout)
    answer["cost"] = None
    if answer["stops"]:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "stops.json")
            file.write_text(json.dumps(answer["stops"]))
            answer["cost"] = cppg(f"verify {quoted(file)} {tour_flags(row)}").answer["cost"]
    return answer


def race() -> None:
    """Our time is the whole process, and a peer's is that of its solver alone."""
    records = [["instance", "nearest", "method", "status", "cost", "seconds"]]
    misses = dict.fromkeys(PEERS, 0)
    runs, speedups = [], []
    for row in instances():
        racing = [peer for peer in PEERS if misses[peer] < MISSES]
        if not racing:
            break
        ours = cppg(f"exact {tour_flags(row)} --time-limit {options.race_limit}")
        runs.append(ours)
        answers = {peer: run_peer(peer, row) for peer in racing}
        said, finished = [ours.result], []
        for peer, answer in answers.items():
            proved, cost = answer["status"] == "optimal", answer["cost"]
            below = cost is not None and cost < ours.answer["lower_bound"]
            if below or (proved and cost > ours.answer["cost"]):
                raise Failed(f"{peer}'s {cost} contradicts our {ours.result} on {row}")
            misses[peer] = 0 if proved else misses[peer] + 1
            said.append(f"{peer} {answer['seconds']:.2f} s" if proved else f"{peer} out of time")
            finished += [answer["seconds"]] * proved
        if finished:
            speedups.append(min(finished) / ours.seconds if ours.proved else None)
        report(f"{row['instance']}, {row['nearest']} nearest", "; ".join(said), [ours])
        for method, answer in {"cppg": ours.answer | {"seconds": ours.seconds}, **answers}.items():
            outcome = [answer["status"], answer["cost"], f"{answer['seconds']:.4f}"]
            records.append([row["instance"], row["nearest"], method, *outcome])

    known = [speedup for speedup in speedups if speedup]
    result = f"of {len(runs)} raced, a peer proved {len(speedups)}, and we {len(known)} of those"
    if known:
        result += f", {statistics.geometric_mean(known):.0f} times as fast as the faster peer"
        result += f" in geometric mean (from {min(known):.0f} to {max(known):.0f})"
    report(f"The race, {options.race_limit:g} s each", result, runs)
    options.out.mkdir(parents=True, exist_ok=True)
    with (options.out / "race.csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(records)


PARTS: list[Callable[[], None]] = [salesman, race]
