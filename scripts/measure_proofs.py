"""The benchmarks of branch and cut. A proof counts once `verify` has accepted its file."""

import statistics
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from measure_maps import check_against, map_flags, map_name, map_rows
from timing import Failed, Run, cppg, flags, options, quoted, reference, report, table

# Below this, a run's time is mostly that of starting the program and reading the map.
MEASURABLE_SECONDS = 0.1


@dataclass(frozen=True)
class Proof:
    found: Run
    checked: Run | None

    @property
    def closed(self) -> bool:
        return bool(self.bound == self.found.answer["cost"])

    @property
    def bound(self) -> float | None:
        return self.checked.answer["lower_bound"] if self.checked else None

    @property
    def result(self) -> str:
        if not self.bound:
            return f"{self.found.result}; no checked bound"
        if self.bound == self.found.answer["lower_bound"]:
            return f"{self.found.result}, checked"
        ratio = self.found.answer["cost"] / self.bound
        return f"{self.found.result}; checked only {self.bound}, ratio {ratio:.4f}"


def prove(instance: str, limit: float) -> Proof:
    with tempfile.TemporaryDirectory() as folder:
        file = quoted(Path(folder, "proof.json"))
        found = cppg(f"exact {instance} --time-limit {limit} --proof {file}")
        try:
            return Proof(found, cppg(f"verify {file}"))
        except Failed as failure:
            report(f"`{instance}`", f"PROOF REFUSED: {failure}", [found])
            return Proof(found, None)


def report_checking(proofs: list[Proof]) -> None:
    """`exact` checks its own proof, so the time to find one is that of `exact` less `verify`."""
    pairs = [(proof.found, proof.checked) for proof in proofs if proof.checked]
    if not pairs:
        return
    checking = sum(checked.seconds for _, checked in pairs)
    finding = sum(found.seconds for found, _ in pairs) - checking
    shares = [c.seconds / f.seconds for f, c in pairs if f.seconds >= MEASURABLE_SECONDS]
    result = f"{checking:.2f} s in all, against {finding:.2f} s to find them"
    if shares:
        slower = sum(share > 0.5 for share in shares)
        result += f"; slower on {slower} of the {len(shares)} that take {MEASURABLE_SECONDS} s"
        result += f", and at most {max(shares):.0%} of the time of `exact`"
    report(f"`verify` on {len(pairs)} of these proofs", result, [checked for _, checked in pairs])


def report_proofs(what: str, proofs: list[Proof]) -> None:
    closed = [proof.found.seconds for proof in proofs if proof.closed]
    result = f"{len(closed)} of {len(proofs)} proved and checked"
    if closed:
        mean = statistics.geometric_mean(closed)
        result += f", in {mean:.2f} s in geometric mean and {max(closed):.2f} s at most"
    report(what, result, [proof.found for proof in proofs])
    report_checking(proofs)


def map_proofs() -> None:
    proofs = []
    for row in map_rows(with_bound=True):
        proof = prove(map_flags(row), 60)
        check_against(row, proof.found)
        report(map_name(row), proof.result, [proof.found])
        proofs.append(proof)
    report_proofs("`maps.csv`, with a bound, 60 s each", proofs)


def portland_proofs() -> None:
    for row in map_rows(with_bound=False):
        limit = 120 if "east" in row["map"] else 600
        proof = prove(map_flags(row), limit)
        check_against(row, proof.found)
        report(f"{map_name(row)}, {limit} s", proof.result, [proof.found])
        report_checking([proof])


def grid_proofs() -> None:
    """The rows of optima.csv: each that stays open, and then all."""
    proofs = []
    for row in reference("optima")[: options.first]:
        proof = prove(flags(row), 60)
        check_against(
            row | dict.fromkeys(["lower_bound", "best_known"], row["optimum"]), proof.found
        )
        if not proof.closed:
            report(f"`{flags(row)}`", proof.result, [proof.found])
        proofs.append(proof)
    report_proofs("`optima.csv`, 60 s each", proofs)


def engines() -> None:
    """The scan against branch and cut, on the rows of the atlas that both close in the limit."""
    rows = table("atlas")[: options.first]
    runs, by_cuts, by_both, differing = [], 0, 0, 0
    for row in rows:
        line = f"exact {flags(row)} --variant {row['variant']} --time-limit {options.engine_limit}"
        cuts = cppg(f"{line} --engine cuts")
        runs.append(cuts)
        if not cuts.proved:
            continue
        by_cuts += 1
        scan = cppg(f"{line} --engine scan")
        runs.append(scan)
        # A result that rests on floats is from HiGHS, to which the scan gave way.
        by_both += scan.proved and scan.answer["proof"] != "float"
        if not scan.answer["lower_bound"] <= cuts.answer["cost"] <= scan.answer["cost"]:
            differing += 1
            report(row["name"], f"DIFFERENT: scan {scan.result}; cuts {cuts.result}", [scan, cuts])
    result = f"of {len(rows)} rows, cuts close {by_cuts} and both {by_both}; {differing} differ"
    report(f"`atlas.csv`, {options.engine_limit:g} s each", result, runs)
    if differing:
        raise Failed("the engines disagree")


PARTS: list[Callable[[], None]] = [map_proofs, portland_proofs, grid_proofs, engines]
