"""From the paper's ratio on a grid to a school bus route in a real neighbourhood.

Needs the packages cppg and networkx. Writes route.png into the working folder.
"""

import csv
from pathlib import Path

import networkx as nx  # type: ignore[import-untyped]

import cppg

STREETS = Path(__file__).parents[2] / "instances/maps/streets/evanston.csv"

# On a grid the paper's path is within a ratio of the optimum. How near is it on a small one?
paper = cppg.solve(grid=(10, 10), radius=2.5, method="paper")
optimum = cppg.exact(grid=(10, 10), radius=2.5)
print(f"10 by 10 blocks: the paper's path costs {paper.cost}, and the optimum is {optimum.cost}")
print(f"That is a ratio of {paper.cost / optimum.cost:.2f}")

# Any networkx graph is a map if its edges have a length. OSMnx's graphs do.
graph = nx.MultiGraph()
with STREETS.open(encoding="utf-8") as file:
    print(next(file).strip("# \n"))
    for street in csv.DictReader(file):
        graph.add_edge(street["from"], street["to"], length=float(street["length"]))
        for end in ("from", "to"):
            graph.add_node(street[end], lon=street[f"{end}_lon"], lat=street[f"{end}_lat"])

# No one walks more than 400 m, and a stop costs as much as 200 m of driving.
route = cppg.exact(map=graph, radius=400, beta=200)
print(f"Evanston: the {route.status} route costs {route.cost}")
print(f"It is {route.length} m long, and stops at {route.stops}")

# The judge checks anyone's stops. Read from the file, the map has its credit on the picture.
assert route.stops is not None
print(cppg.verify(route.stops, map=STREETS, radius=400, beta=200, plot="route.png"))
