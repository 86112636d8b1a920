#!/usr/bin/env python3
"""Compares the readers of OpenStreetMap and GraphML with OSMnx, street by street.

Each .osm and .graphml file in the folder is read by both. A graph is also saved again, projected
and undirected. The exit status is 1 if any street differs. Needs `pip install osmnx==2.1.2`.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import osmnx  # type: ignore[import-not-found, unused-ignore]
import shapely  # type: ignore[import-not-found, import-untyped, unused-ignore]

ROOT = Path(__file__).resolve().parent.parent
KINDS = {"trunk", "primary", "secondary", "tertiary", "unclassified", "residential"}
KINDS |= {f"{kind}_link" for kind in KINDS} | {"living_street"}
ACCESS_KEYS = ["bus", "psv", "motor_vehicle", "vehicle", "access"]
ADMITTED = {"yes", "permissive", "designated", "official", "destination", "discouraged", "unknown"}
# Our lengths are rounded to centimetres, and our added sites to seven places of a degree.
METRES_APART = 0.00501
DEGREES_APART = 2e-7

Graph = Any


@dataclass
class Street:
    ends: tuple[str, str]
    one_way: bool
    length: float
    shape: list[tuple[float, float]]

    def matches(self, other: "Street") -> bool:
        directions = [self.ends] if self.one_way else [self.ends, self.ends[::-1]]
        if self.one_way != other.one_way or other.ends not in directions:
            return False
        lines = shapely.LineString(self.shape), shapely.LineString(other.shape)
        apart: float = shapely.hausdorff_distance(*lines)
        return abs(self.length - other.length) <= METRES_APART and apart <= DEGREES_APART


def our_streets(program: list[str], file: Path) -> list[Street]:
    """Pieces come in order, and are joined again at the added sites, whose names have an @."""
    printed = subprocess.run([*program, file], check=True, stdout=subprocess.PIPE).stdout
    streets: list[Street] = []
    for piece in map(json.loads, printed.splitlines()):
        if "@" not in piece["from"]:
            streets.append(Street((piece["from"], piece["to"]), piece["oneway"], 0, []))
        street = streets[-1]
        street.ends = (street.ends[0], piece["to"])
        street.length += piece["length"]
        street.shape += piece["shape"]
    return streets


def their_streets(graph: Graph) -> list[Street]:
    largest = osmnx.convert.to_undirected(osmnx.truncate.largest_component(graph))
    return [
        Street(
            (str(edge["from"]), str(edge["to"])),
            edge["oneway"],
            edge["length"],
            list(edge["geometry"].coords),
        )
        for _, _, edge in largest.edges(data=True)
    ]


def graph_of_streets(file: Path, scratch: Path) -> Graph:
    """OSMnx takes every way of a file, so it gets a copy with the public streets only."""
    tree = ElementTree.parse(file)
    for way in tree.findall("way"):
        tags = {tag.get("k"): tag.get("v") for tag in way.findall("tag")}
        access = next((tags[key] for key in ACCESS_KEYS if key in tags), "yes")
        if tags.get("highway") not in KINDS or tags.get("area") == "yes" or access not in ADMITTED:
            tree.getroot().remove(way)
    tree.write(scratch / file.name)
    return osmnx.graph_from_xml(scratch / file.name)


def cases(folder: Path, scratch: Path) -> Iterator[tuple[Path, Graph]]:
    for file in sorted(folder.glob("*.osm")):
        yield file, graph_of_streets(file, scratch)
    for file in sorted(folder.glob("*.graphml")):
        graph = osmnx.load_graphml(file)
        yield file, graph
        forms = {"projected": osmnx.project_graph, "undirected": osmnx.convert.to_undirected}
        for form, convert in forms.items():
            copy = scratch / f"{file.stem}-{form}.graphml"
            osmnx.save_graphml(convert(graph), copy)
            yield copy, graph


def compare(name: str, ours: list[Street], theirs: list[Street]) -> bool:
    only_ours, only_theirs = [], list(theirs)
    for street in ours:
        twin = next((other for other in only_theirs if street.matches(other)), None)
        if twin is None:
            only_ours.append(street)
        else:
            only_theirs.remove(twin)
    print(f"{name}: {len(ours) - len(only_ours)} streets agree")
    for reader, streets, alone in [("cppg", ours, only_ours), ("OSMnx", theirs, only_theirs)]:
        one_way = sum(street.one_way for street in streets)
        length = sum(street.length for street in streets)
        print(f"  {reader}: {len(streets)} streets, {one_way} one-way, {length:.2f} m")
        for street in alone:
            print(f"    only here: {street.ends}, one-way {street.one_way}, {street.length:.2f} m")
    return not only_ours and not only_theirs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--program", help="the example `streets`, if it is built already")
    arguments = parser.parse_args()
    cargo = ["cargo", "run", "-q", "--release", "--manifest-path", str(ROOT / "Cargo.toml")]
    program = [arguments.program] if arguments.program else [*cargo, "--example", "streets", "--"]
    with tempfile.TemporaryDirectory() as scratch:
        agreed = [
            compare(file.name, our_streets(program, file), their_streets(graph))
            for file, graph in cases(arguments.folder, Path(scratch))
        ]
    if not agreed:
        parser.error(f"{arguments.folder} holds no .osm or .graphml file")
    sys.exit(0 if all(agreed) else 1)


if __name__ == "__main__":
    main()
