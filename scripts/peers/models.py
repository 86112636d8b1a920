"""The two models that a researcher would write first. Prints one solve as JSON.

    models.py mtz|cp-sat WIDTH HEIGHT RADIUS THREADS SECONDS
    models.py mtz|cp-sat FILE.tsp NEAREST THREADS SECONDS

The first is a path on a street grid, where a block and a stop each cost 1. The second is the
covering salesman's tour. Only the solver's own time counts, not that of stating the model.
Each solve has a process of its own, since both packages bring their own copy of HiGHS.
"""

import json
import math
import sys
import time
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations
from pathlib import Path

Arc = tuple[int, int]


@dataclass(frozen=True)
class Problem:
    """Node i stands for stops[i - 1]. A path also has node 0, a depot at no distance from any."""

    stops: list[tuple[int, int] | str]
    costs: dict[Arc, int]
    coverers: list[list[int]]
    tour: bool

    @staticmethod
    def street(width: int, height: int, radius: float) -> "Problem":
        sites = [(x, y) for y in range(height + 1) for x in range(width + 1)]
        # Doubled coordinates: edge midpoints at a whole radius, else intersections.
        reach = int(2 * radius)
        doubled = [(x, y) for y in range(2 * height + 1) for x in range(2 * width + 1)]
        demand = [(x, y) for x, y in doubled if x % 2 + y % 2 == 1 - reach % 2]
        coverers = [
            [i for i, (a, b) in enumerate(sites, 1) if abs(2 * a - x) + abs(2 * b - y) <= reach]
            for x, y in demand
        ]

        def cost(i: int, j: int) -> int:
            """The arc's length, and the stop that it leads to."""
            if 0 in (i, j):
                return int(j != 0)
            (a, b), (x, y) = sites[i - 1], sites[j - 1]
            return abs(a - x) + abs(b - y) + 1

        costs = {(i, j): cost(i, j) for i, j in permutations(range(len(sites) + 1), 2)}
        return Problem([*sites], costs, coverers, tour=False)

    @staticmethod
    def salesman(file: Path, nearest: int) -> "Problem":
        section = file.read_text().partition("NODE_COORD_SECTION")[2].partition("EOF")[0]
        lines = [line.split() for line in section.splitlines() if line.strip()]
        lines.sort(key=lambda line: int(line[0]))
        cities = {i: (Fraction(x), Fraction(y)) for i, (_, x, y) in enumerate(lines, 1)}
        if nearest + 1 >= len(cities):
            sys.exit("one stop covers every city, and these models have no tour of one stop")
        squares = {
            (i, j): (a - x) ** 2 + (b - y) ** 2
            for (i, (a, b)), (j, (x, y)) in permutations(cities.items(), 2)
        }
        coverers = {i: [i] for i in cities}
        for i in cities:
            # As in the published values: by the unrounded distance, ties to the higher number.
            ranked = sorted((squares[i, j], -j) for j in cities if j != i)
            for _, negated in ranked[:nearest]:
                coverers[-negated].append(i)
        costs = {arc: (math.isqrt(int(4 * square)) + 1) // 2 for arc, square in squares.items()}
        return Problem([line[0] for line in lines], costs, list(coverers.values()), tour=True)

    @property
    def sites(self) -> range:
        return range(1, len(self.stops) + 1)

    @property
    def nodes(self) -> range:
        return self.sites if self.tour else range(len(self.stops) + 1)


@dataclass(frozen=True)
class Outcome:
    optimal: bool
    seconds: float
    arcs: list[Arc]


def mtz(problem: Problem, threads: int, limit: float) -> Outcome:
    import highspy

    model = highspy.Highs()
    # Costs are whole, so a gap below 1 is a proof.
    options = {"threads": threads, "time_limit": limit, "mip_rel_gap": 0.0, "mip_abs_gap": 0.99}
    model.setOptionValue("output_flag", False)
    for name, value in options.items():
        model.setOptionValue(name, value)
    nodes, count = problem.nodes, len(problem.sites)
    drive = {arc: model.addBinary(obj=cost) for arc, cost in problem.costs.items()}
    stop = {i: model.addBinary() for i in nodes}
    order = {i: model.addVariable(lb=1, ub=count) for i in nodes}
    # A tour has no depot. Its order starts again at one stop, of the smallest set that has one.
    first = {i: model.addBinary() for i in min(problem.coverers, key=len) if problem.tour}
    model.addConstr((model.qsum(first.values()) if problem.tour else stop[0]) == 1)
    for i, chosen in first.items():
        model.addConstr(chosen <= stop[i])
    for i in nodes:
        model.addConstr(model.qsum(drive[i, j] for j in nodes if j != i) == stop[i])
        model.addConstr(model.qsum(drive[j, i] for j in nodes if j != i) == stop[i])
    for i, j in permutations(problem.sites, 2):
        step = order[i] - order[j] + count * drive[i, j]
        model.addConstr((step - count * first[j] if j in first else step) <= count - 1)
    for near in problem.coverers:
        model.addConstr(model.qsum(stop[i] for i in near) >= 1)
    start = time.perf_counter()
    model.run()
    seconds = time.perf_counter() - start
    values = model.getSolution().col_value
    found = model.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    arcs = [arc for arc, variable in drive.items() if found and values[variable.index] > 0.5]
    return Outcome(model.getModelStatus() == highspy.HighsModelStatus.kOptimal, seconds, arcs)


def cp_sat(problem: Problem, threads: int, limit: float) -> Outcome:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    drive = {arc: model.new_bool_var("") for arc in problem.costs}
    skip = {i: model.new_bool_var("") for i in problem.sites}
    loops = [(i, i, skipped) for i, skipped in skip.items()]
    model.add_circuit([(i, j, driven) for (i, j), driven in drive.items()] + loops)
    for near in problem.coverers:
        model.add_bool_or([~skip[i] for i in near])
    model.minimize(sum(problem.costs[arc] * driven for arc, driven in drive.items()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = threads
    solver.parameters.max_time_in_seconds = limit
    # On few workers the default portfolio leaves out the one subsolver that finds a bound.
    solver.parameters.subsolvers.append("max_lp")
    start = time.perf_counter()
    status = solver.solve(model)
    seconds = time.perf_counter() - start
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    arcs = [arc for arc, driven in drive.items() if found and solver.value(driven)]
    return Outcome(status == cp_model.OPTIMAL, seconds, arcs)


def main() -> None:
    name, *instance, threads, limit = sys.argv[1:]
    if len(instance) == 2:
        problem = Problem.salesman(Path(instance[0]), int(instance[1]))
    else:
        problem = Problem.street(int(instance[0]), int(instance[1]), float(instance[2]))
    outcome = {"mtz": mtz, "cp-sat": cp_sat}[name](problem, int(threads), float(limit))
    following, stops = dict(outcome.arcs), []
    node = min(following, default=0)
    while node in following:
        if node != 0:
            stops.append(problem.stops[node - 1])
        node = following.pop(node)
    status = "optimal" if outcome.optimal else "time_limit"
    print(json.dumps({"status": status, "seconds": outcome.seconds, "stops": stops}))


if __name__ == "__main__":
    main()
