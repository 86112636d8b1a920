"""The two models that a researcher would write first. Prints one solve as JSON.

    models.py mtz|cp-sat WIDTH HEIGHT RADIUS THREADS SECONDS

A block and a stop each cost 1. Only the solver's own time counts, not that of stating the model.
Each solve has a process of its own, since both packages bring their own copy of HiGHS.
"""

import json
import sys
import time
from dataclasses import dataclass
from itertools import permutations

Site = tuple[int, int]
Arc = tuple[int, int]


@dataclass(frozen=True)
class Problem:
    """Node 0 is a depot at no distance from any site, and node i is sites[i - 1]."""

    sites: list[Site]
    coverers: list[list[int]]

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
        return Problem(sites, coverers)

    @property
    def nodes(self) -> range:
        return range(len(self.sites) + 1)

    def cost(self, arc: Arc) -> int:
        """The arc's length, and the stop that it leads to."""
        if 0 in arc:
            return int(arc[1] != 0)
        (a, b), (x, y) = (self.sites[node - 1] for node in arc)
        return abs(a - x) + abs(b - y) + 1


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
    drive = {arc: model.addBinary(obj=problem.cost(arc)) for arc in permutations(nodes, 2)}
    stop = [model.addBinary() for _ in nodes]
    order = [model.addVariable(lb=1, ub=count) for _ in nodes]
    model.addConstr(stop[0] == 1)
    for i in nodes:
        model.addConstr(model.qsum(drive[i, j] for j in nodes if j != i) == stop[i])
        model.addConstr(model.qsum(drive[j, i] for j in nodes if j != i) == stop[i])
    for i, j in permutations(nodes[1:], 2):
        model.addConstr(order[i] - order[j] + count * drive[i, j] <= count - 1)
    for near in problem.coverers:
        model.addConstr(model.qsum(stop[i] for i in near) >= 1)
    start = time.perf_counter()
    model.run()
    seconds = time.perf_counter() - start
    values = model.getSolution().col_value
    arcs = [arc for arc, variable in drive.items() if values[variable.index] > 0.5]
    return Outcome(model.getModelStatus() == highspy.HighsModelStatus.kOptimal, seconds, arcs)


def cp_sat(problem: Problem, threads: int, limit: float) -> Outcome:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    drive = {arc: model.new_bool_var("") for arc in permutations(problem.nodes, 2)}
    skip = {i: model.new_bool_var("") for i in problem.nodes[1:]}
    loops = [(i, i, skipped) for i, skipped in skip.items()]
    model.add_circuit([(i, j, driven) for (i, j), driven in drive.items()] + loops)
    for near in problem.coverers:
        model.add_bool_or([~skip[i] for i in near])
    model.minimize(sum(problem.cost(arc) * driven for arc, driven in drive.items()))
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
    name, width, height, radius, threads, limit = sys.argv[1:]
    problem = Problem.street(int(width), int(height), float(radius))
    outcome = {"mtz": mtz, "cp-sat": cp_sat}[name](problem, int(threads), float(limit))
    following, stops = dict(outcome.arcs), []
    node = following.get(0, 0)
    while node != 0:
        stops.append(problem.sites[node - 1])
        node = following[node]
    status = "optimal" if outcome.optimal else "time_limit"
    print(json.dumps({"status": status, "seconds": outcome.seconds, "stops": stops}))


if __name__ == "__main__":
    main()
