"""Checks a proof of a lower bound by docs/proofs.md, in exact arithmetic and with no solver.

    python3 check_proof.py PROOF.json

The status is 0 if the proof holds, 1 if it has a flaw, and 2 if it cannot be read.

It reads grids, drawings, TSPLIB files, and edge lists in UTF-8 with commas, decimal points and
only the columns of docs/maps.md. It does not read OpenStreetMap, GraphML, `within`, `homes`, or an
end given by longitude and latitude. It keeps all pairs of sites, so it suits a few hundred.
"""

import csv
import hashlib
import heapq
import json
import math
import re
import sys
from collections import Counter, defaultdict
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")
Json = dict[str, Any]
Site = str | tuple[int, int]
Link = tuple[Site | None, Site | None]  # None is the outer end of a first or last link.
Term = tuple[int, str, frozenset[Site]]  # A factor, and the kind and the sites of a count.
Inequality = tuple[list[Term], int]  # Its side is doubled.
ONE_WAY = dict.fromkeys(["yes", "y", "true", "1"], 1) | dict.fromkeys(["-1", "reverse"], -1)
ONE_WAY |= dict.fromkeys(["no", "n", "false", "0", ""], 0)


class Flaw(Exception):
    """The proof can be read, and does not hold."""


def require(condition: object, flaw: str) -> None:
    if not condition:
        raise Flaw(flaw)


def readable(condition: object, what: str) -> None:
    if not condition:
        raise ValueError(f"this checker does not read {what}")


def whole(value: int, least: float = -math.inf) -> int:
    require(type(value) is int, f"{value} is no whole number")
    require(value >= least, f"{value} is below {least}")
    return value


def item(items: list[T], index: int) -> T:
    require(whole(index, 0) < len(items), f"there is no index {index}")
    return items[index]


def gcd(values: list[Fraction]) -> Fraction:
    scale = math.lcm(*(value.denominator for value in values))
    return Fraction(math.gcd(*(int(value * scale) for value in values)), scale)


class Map(NamedTuple):
    streets: list[tuple[Site, Site, Fraction, bool]]  # From, to, length, one-way. Cities have none.
    points: dict[Site, tuple[Fraction, Fraction]]  # Positions in a plane, where they are known.


def read_blocks(blocks: list[tuple[int, int]]) -> Map:
    sides = {((x, y + i), (x + 1, y + i)) for x, y in blocks for i in (0, 1)}
    sides |= {((x + i, y), (x + i, y + 1)) for x, y in blocks for i in (0, 1)}
    return Map([(u, v, Fraction(1), False) for u, v in sides], {})


def read_edge_list(lines: list[str]) -> Map:
    while lines[0].startswith("#"):
        lines.pop(0)
    header, *rows = (row for row in csv.reader(lines) if row)
    known = {f"{end}_{axis}" for end in ("from", "to") for axis in ("x", "y", "lon", "lat")}
    plain = set(header) - known - {"oneway"} == {"from", "to", "length"}
    readable(plain and len(set(header)) == len(header), f"the columns {header}")
    result = Map([], {})
    for cells in rows:
        row = dict(zip(header, cells, strict=True))
        u, v, way = row["from"], row["to"], ONE_WAY[row.get("oneway", "").lower()]
        readable(all(re.fullmatch(r"[^\s'](.*\S)?", name) for name in (u, v)), f"the row {cells}")
        readable(re.fullmatch(r"\d+(\.\d{1,6})?", row["length"]), f"the length in {cells}")
        if row.get("from_x") and "from_lon" not in row:
            for end in ("from", "to"):
                result.points[row[end]] = Fraction(row[f"{end}_x"]), Fraction(row[f"{end}_y"])
        u, v = (v, u) if way < 0 else (u, v)
        result.streets.append((u, v, Fraction(row["length"]), way != 0))
    return result


def read_map(proof: Json, folder: Path) -> Map:
    if "map" not in proof:
        width, height = whole(proof["width"], 1), whole(proof["height"], 1)
        return read_blocks([(x, y) for x in range(width) for y in range(height)])
    file = folder / proof["map"] if (folder / proof["map"]).exists() else Path(proof["map"])
    readable(file.suffix in (".txt", ".csv", ".tsp"), f"{file.suffix} files")
    data = file.read_bytes()
    checksum = hashlib.sha256(data).hexdigest()
    readable(proof.get("map_checksum", checksum) == checksum, "a map with another checksum")
    text = data.decode("utf-8-sig").replace("\r\n", "\n")
    if file.suffix == ".csv":
        return read_edge_list([line + "\n" for line in text.split("\n")])
    if file.suffix == ".txt":
        readable(set(text) <= set("#. \n"), "a drawing with other characters than '#. '")
        rows = enumerate(reversed(text.rstrip().split("\n")))
        return read_blocks([(x, y) for y, row in rows for x, c in enumerate(row) if c == "#"])
    head, _, body = text.partition("NODE_COORD_SECTION")
    readable(re.search(r"EDGE_WEIGHT_TYPE\s*:\s*EUC_2D", head), "other distances than EUC_2D")
    cities = [line.split() for line in body.partition("EOF")[0].split("\n") if line.strip()]
    return Map([], {str(int(name)): (Fraction(x), Fraction(y)) for name, x, y in cities})


class Instance:
    def __init__(self, proof: Json, folder: Path) -> None:
        readable(not {"within", "homes"} & set(proof), "`within` or `homes`")
        variant = proof.get("variant", "street")
        readable(variant in ("street", "continuous", "discrete"), f"the variant {variant}")
        self.streets, self.points = read_map(proof, folder)
        self.whole_streets = variant != "discrete"
        self.sites = {*self.points, *(site for street in self.streets for site in street[:2])}
        self.alpha, self.beta = (Fraction(proof.get(key, 1)) for key in ("alpha", "beta"))
        readable(min(self.alpha, self.beta) >= 0, "a negative alpha or beta")
        self.unit = gcd([self.beta, self.alpha * (gcd([s[2] for s in self.streets]) or 1)])
        self.drive = self.distances(obey=not proof.get("two_way"))
        self.walk = self.distances(obey=False)
        if "nearest" in proof:
            readable(not self.streets, "`nearest` on streets")
            self.served = {v: self.nearest(v, whole(proof["nearest"], 0)) for v in self.sites}
        else:
            self.radius = Fraction(proof["radius"])
            self.served = {v: self.within(v, self.radius) for v in self.sites}
        self.start, self.end = (self.locate(proof.get(key)) for key in ("start", "end"))
        fixed = {self.start, self.end} - {None}
        self.tour = proof.get("tour") and not fixed
        if proof.get("tour") and fixed:
            readable(len(fixed) == 1, "a tour with two different ends")
            self.start = self.end = fixed.pop()

    def square(self, site: Site, point: tuple[Fraction, ...]) -> Fraction:
        return sum(
            ((a - b) ** 2 for a, b in zip(self.points[site], point, strict=True)), Fraction()
        )

    def distances(self, obey: bool) -> dict[Site, dict[Site, Fraction]]:
        found: dict[Site, dict[Site, Fraction]] = {site: {} for site in self.sites}
        if not self.streets:
            for u in self.sites:
                for v, point in self.points.items():
                    found[u][v] = Fraction((math.isqrt(int(4 * self.square(u, point))) + 1) // 2)
            return found
        leaving = defaultdict(list)
        for u, v, length, one_way in self.streets:
            leaving[u].append((v, length))
            if not (one_way and obey):
                leaving[v].append((u, length))
        for source, reached in found.items():
            queue = [(Fraction(0), source)]
            while queue:
                distance, u = heapq.heappop(queue)
                if u not in reached:
                    reached[u] = distance
                    for v, length in leaving[u]:
                        heapq.heappush(queue, (distance + length, v))
        return found

    def within(self, site: Site, reach: Fraction) -> set[Site]:
        return {v for v, distance in self.walk[site].items() if distance <= reach}

    def nearest(self, city: Site, count: int) -> set[Site]:
        point, others = self.points[city], self.sites - {city}
        return {city, *sorted(others, key=lambda v: (self.square(v, point), -int(str(v))))[:count]}

    def site(self, written: str | list[int]) -> Site:
        site = (written[0], written[1]) if isinstance(written, list) else str(written)
        require(site in self.sites, f"{written} is no site")
        return site

    def locate(self, end: str | None) -> Site | None:
        if end is None or end in self.sites:
            return end
        point = tuple(map(Fraction, end.split(",")))
        if not self.points and point == tuple(map(int, point)):
            return self.site([int(value) for value in point])
        readable(set(self.points) == self.sites, f"the end {end}; name its site")
        least = min(self.square(v, point) for v in self.sites)
        closest = [v for v in self.sites if self.square(v, point) == least]
        readable(len(closest) == 1, f"the end {end}, which is equally near to two sites")
        return closest[0]

    def coverers(self, place: list[Any], listed: list[Site]) -> set[Site]:
        if len(place) == 1:
            return {v for v in self.sites if item(listed, place[0]) in self.served[v]}
        i, a, j, b = place
        u, v = item(listed, i), item(listed, j)
        exists = any({s, t} == {u, v} and a + b == length for s, t, length, _ in self.streets)
        require(exists and min(a, b) >= 0 and self.whole_streets, f"{place} is no place to cover")
        return self.within(u, self.radius - a) | self.within(v, self.radius - b)

    def covers_everything(self, stop: Site) -> bool:
        walk = self.walk[stop]
        return self.served[stop] == self.sites and all(
            2 * self.radius - walk[u] - walk[v] >= length or not self.whole_streets
            for u, v, length, _ in self.streets
        )

    def links(self) -> dict[Link, Fraction]:
        costs: dict[Link, Fraction] = {}
        for u, drives in self.drive.items():
            costs |= {(u, v): self.alpha * d + self.beta for v, d in drives.items() if u != v}
            first = 0 if self.start is None else self.drive[self.start].get(u)
            last = 0 if self.end is None else drives.get(self.end)
            if first is not None and not self.tour:
                costs[None, u] = self.alpha * first + self.beta
            if last is not None and not self.tour:
                costs[u, None] = self.alpha * last
        return costs


def read_row(row: Json, listed: list[Site], instance: Instance) -> Inequality:
    if set(row) == {"once"}:
        return [(-1, "stops", frozenset([item(listed, row["once"])]))], -2
    if set(row) == {"cover"}:
        return [(1, "stops", frozenset(instance.coverers(row["cover"], listed)))], 2
    readable({"enter"} <= set(row) <= {"enter", "sites", "outside"}, f"the row {row}")
    anchors: list[Term] = []

    def witness(written: Json) -> frozenset[Site]:
        if set(written) == {"place"}:
            return frozenset(instance.coverers(written["place"], listed))
        readable(set(written) == {"stop"}, f"the witness {written}")
        anchors.append((-1, "stops", frozenset([item(listed, written["stop"])])))
        return anchors[-1][2]

    inside = witness(row["enter"]) | {item(listed, i) for i in row.get("sites", [])}
    if "outside" in row:
        require(not inside & witness(row["outside"]), f"the outside of {row} is not outside")
    require("outside" in row or not instance.tour, f"{row} needs an outside in a tour")
    return [(1, "entries", inside), *anchors], 2 - 2 * len(anchors)


def read_split(split: Json, listed: list[Site]) -> tuple[Inequality, Inequality]:
    (kind,) = set(split) - {"at_most"}
    readable(kind in ("entries", "stops", "ends", "hops"), f"the split {split}")
    sites, most = frozenset(item(listed, i) for i in split[kind]), whole(split["at_most"])
    require(kind != "hops" or len(split[kind]) == 2, f"{split} does not name two sites")
    return ([(-1, kind, sites)], -2 * most), ([(1, kind, sites)], 2 * most + 2)


def reduced_costs(
    costs: dict[Link, int], terms: list[Term], potential: Counter[Site | None]
) -> dict[Link, int]:
    inside: dict[Site | None, set[int]] = defaultdict(set)  # The `entries` terms that hold a site.
    touching: Counter[Site | None] = Counter()
    charge: Counter[Link] = Counter()
    for index, (weight, kind, sites) in enumerate(terms):
        for site in sites:
            if kind == "entries":
                inside[site].add(index)
            elif kind == "stops":
                touching[site] += weight
            elif kind == "ends":
                charge.update({(None, site): 2 * weight, (site, None): 2 * weight})
            else:
                charge.update({(site, other): 2 * weight for other in sites - {site}})
    for u, v in costs:
        charge[u, v] += sum(terms[index][0] for index in inside[u] ^ inside[v])
        charge[u, v] += touching[u] + touching[v] + potential[v] - potential[u]
    return {link: cost - charge[link] for link, cost in costs.items()}


def check(proof: Json, instance: Instance) -> None:
    claim, denominator = Fraction(proof["lower_bound"]), whole(proof["denominator"], 1)
    if instance.tour and claim > instance.beta:
        require(not any(map(instance.covers_everything, instance.sites)), "one stop is a tour")
    limit = (math.ceil(claim / instance.unit) - 1) * denominator
    listed = [instance.site(site) for site in proof.get("sites", [])]
    rows = [read_row(row, listed, instance) for row in proof.get("rows", [])]
    links = {link: cost // instance.unit * denominator for link, cost in instance.links().items()}

    # Each open case has its conditions, and the costs of its links in play.
    cases: list[tuple[list[Inequality], dict[Link, int]]] = [([], links)]
    for number, node in enumerate(proof.get("nodes", [])):
        readable(set(node) <= {"split", "weights", "conditions", "potentials"}, f"node {number}")
        require(cases, "nodes go on after the tree")
        conditions, costs = cases.pop()
        weighted = [(item(rows, row), whole(w, 0)) for row, w in node.get("weights", [])]
        for depth, w in enumerate(node.get("conditions", [])):
            weighted.append((item(conditions, depth), whole(w, 0)))
        potential: Counter[Site | None] = Counter()
        for i, value in node.get("potentials", []):
            potential[item(listed, i)] += whole(value)
        terms = [(w * f, kind, sites) for (left, _), w in weighted for f, kind, sites in left]
        reduced = reduced_costs(costs, terms, potential)

        bound = sum(w * side for (_, side), w in weighted)
        bound += sum(min(cost, 0) for link, cost in reduced.items() if None not in link)
        extra = {link: max(cost, 0) for link, cost in reduced.items()}
        infinite = False
        for outer in [] if instance.tour else [0, 1]:
            ends = {link: cost for link, cost in reduced.items() if link[outer] is None}
            least = min(ends.values(), default=0)
            infinite |= not ends
            bound += least
            extra |= {link: cost - least for link, cost in ends.items()}

        if "split" in node:
            lower, upper = read_split(node["split"], listed)
            kept = {k: c for k, c in costs.items() if not infinite and bound + extra[k] <= limit}
            cases += [([*conditions, upper], kept), ([*conditions, lower], kept)]
        else:
            require(infinite or bound > limit, f"node {number} does not establish the bound")
    require(not cases, "the tree has cases missing")


def main() -> int:
    if len(sys.argv) != 2:
        print(__doc__, file=sys.stderr)
        return 2
    file = Path(sys.argv[1])
    try:
        proof = json.loads(file.read_bytes(), parse_float=Fraction)
        readable(proof.get("format", 1) == 1, "other formats than 1")
        readable(proof.get("certificate") == "proof", "other documents than proofs")
        check(proof, Instance(proof, file.parent))
    except Flaw as flaw:
        print(f"invalid: {flaw}")
        return 1
    except (OSError, ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as error:
        print(f"cannot read {file}: {type(error).__name__}: {error}", file=sys.stderr)
        return 2
    written = json.loads(file.read_bytes(), parse_float=str)["lower_bound"]
    print(f"valid: no route costs less than {written}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
