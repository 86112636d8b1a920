"""Prints a connected street network of any size, with Portland's density, as an edge list."""

import argparse
import math
import random

# Those of instances/maps/streets/portland.csv.
STREETS_PER_INTERSECTION = 6460 / 4150
METRES_PER_STREET = 608_182 / 6460
# How far an intersection may lie from its lattice point along each axis, in blocks.
JITTER = 0.3


def streets(count: int, side: int, draw: random.Random) -> list[tuple[int, int]]:
    """A random spanning tree of the lattice, and further edges up to the density."""
    edges = [(i, i + 1) for i in range(count - 1) if (i + 1) % side]
    edges += [(i, i + side) for i in range(count - side)]
    # Only `random()` is promised to repeat in every version of Python.
    edges.sort(key=lambda _: draw.random())
    parent = list(range(count))

    def root(site: int) -> int:
        while parent[site] != site:
            parent[site] = parent[parent[site]]
            site = parent[site]
        return site

    tree: list[tuple[int, int]] = []
    spare: list[tuple[int, int]] = []
    for u, v in edges:
        (spare if root(u) == root(v) else tree).append((u, v))
        parent[root(u)] = root(v)
    return sorted((tree + spare)[: round(count * STREETS_PER_INTERSECTION)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("intersections", type=int)
    parser.add_argument("seed", type=int)
    arguments = parser.parse_args()
    count, draw = arguments.intersections, random.Random(arguments.seed)
    if count < 2:
        parser.error("a street needs 2 intersections")

    side = math.isqrt(count)
    points = [
        [whole + JITTER * (2 * draw.random() - 1) for whole in divmod(site, side)]
        for site in range(count)
    ]
    kept = streets(count, side, draw)
    block = METRES_PER_STREET * len(kept) / sum(math.dist(points[u], points[v]) for u, v in kept)
    metres = [[round(block * value) for value in point] for point in points]
    print("from,to,length,from_x,from_y,to_x,to_y")
    for u, v in kept:
        print(u, v, round(math.dist(metres[u], metres[v])), *metres[u], *metres[v], sep=",")


if __name__ == "__main__":
    main()
