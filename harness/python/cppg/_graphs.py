"""A networkx graph as a map file in memory, so that it goes through the readers of files."""

import math
import re
from collections import Counter
from collections.abc import Hashable, Iterator
from numbers import Integral
from typing import Any
from xml.etree import ElementTree

from ._text import table, text


def is_graph(value: object) -> bool:
    """networkx is not imported for this, so that the package needs no other."""
    return all(hasattr(value, name) for name in ("is_directed", "nodes", "edges", "graph"))


class Names:
    """A name for each node, which is the same in every run and plain in every format."""

    def __init__(self, graph: Any = None) -> None:
        self.nodes: dict[str, Hashable] = {}
        for index, node in enumerate(() if graph is None else graph.nodes):
            name = re.sub(r"[^\w-]+", "_", _spelling(node)).strip("_") or f"node{index}"
            while name in self.nodes:
                name += f"_{index}"
            self.nodes[name] = node
        self._names = {node: name for name, node in self.nodes.items()}

    def find(self, value: Any) -> str | None:
        """The name of `value`, if it is a node."""
        try:
            return self._names.get(tuple(value) if isinstance(value, list) else value)
        except TypeError:
            return None

    def name(self, value: Any) -> Any:
        """A node as its name. Anything else is left to the reader, unless it looks like a name."""
        name = self.find(value)
        if name is None and self.nodes.get(text(value), value) is not value:
            meant = self.nodes[text(value)]
            raise ValueError(f"the graph has no node {value!r}; is {meant!r} meant?")
        return value if name is None else name

    def node(self, site: Any) -> Any:
        """A site of a JSON document as the user knows it: a node, a name or a pair."""
        return tuple(site) if isinstance(site, list) else self.nodes.get(site, site)


def _spelling(node: object) -> str:
    """The text of other objects may hold an address or the order of a set, which vary."""
    if isinstance(node, tuple):
        return "_".join(map(_spelling, node))
    return str(node) if isinstance(node, str | Integral | float) else ""


def as_file(graph: Any, names: Names) -> tuple[str, str]:
    """The file's extension and its text. OSMnx's graphs are known by their `crs`."""
    if "crs" in graph.graph:
        return "graphml", _graphml(graph, names)
    return "csv", _edge_list(graph, names)


def _edges(graph: Any) -> Iterator[tuple[Hashable, Hashable, dict[str, Any]]]:
    """The reader would refuse these too, but by a line of a file that the user never saw."""
    for source, target, values in graph.edges(data=True):
        length = values.get("length")
        try:
            is_length = 0 <= float(text(length)) < math.inf
        except ValueError:
            is_length = False
        if not is_length:
            raise ValueError(
                f'the edge from {source!r} to {target!r} needs a "length" of 0 or more, '
                f"but has {length!r}"
            )
        yield source, target, values


def _positions(graph: Any) -> tuple[tuple[str, ...], dict[Hashable, tuple[Any, ...]]]:
    """The names of the axes and each node's coordinates, if every node has them."""
    nodes = dict(graph.nodes(data=True))
    for axes in (("lon", "lat"), ("x", "y")):
        if all(axis in values for values in nodes.values() for axis in axes):
            return axes, {node: tuple(values[a] for a in axes) for node, values in nodes.items()}
    if all(hasattr(v.get("pos"), "__len__") and len(v["pos"]) == 2 for v in nodes.values()):
        return ("x", "y"), {node: tuple(values["pos"]) for node, values in nodes.items()}
    return (), dict.fromkeys(nodes, ())


def _edge_list(graph: Any, names: Names) -> str:
    axes, positions = _positions(graph)
    edges = [(source, target, text(values["length"])) for source, target, values in _edges(graph)]
    if not edges:
        raise ValueError("the graph has no edges")
    # A list of edges would lose such a node, and the route would not cover it.
    for node in graph.nodes:
        if graph.degree(node) == 0:
            raise ValueError(f"the graph is not connected: the node {node!r} has no edge")
    coordinates = [f"{end}_{axis}" for end in ("from", "to") for axis in axes]
    rows: list[list[object]] = [["from", "to", "length", "oneway", *coordinates]]
    unwritten = Counter(edges)
    for edge in edges:
        if unwritten[edge] == 0:
            continue
        unwritten[edge] -= 1
        source, target, length = edge
        # Two opposite edges of one length are one street.
        has_twin = graph.is_directed() and unwritten[target, source, length] > 0
        unwritten[target, source, length] -= has_twin
        one_way = "yes" if graph.is_directed() and not has_twin else "no"
        ends = [names.find(source), names.find(target)]
        rows.append([*ends, length, one_way, *positions[source], *positions[target]])
    return table(rows)


def _graphml(graph: Any, names: Names) -> str:
    """What `osmnx.save_graphml` would write, as far as the reader uses it."""
    root = ElementTree.Element("graphml")
    if any("osmid" in values for *_, values in graph.edges(data=True)):
        # By this key the reader knows whom to credit.
        ElementTree.SubElement(root, "key", id="osmid")

    def add(parent: ElementTree.Element, values: dict[str, Any], *keys: str) -> None:
        for key in keys:
            if values.get(key) is not None:
                ElementTree.SubElement(parent, "data", key=key).text = text(values[key])

    direction = "directed" if graph.is_directed() else "undirected"
    body = ElementTree.SubElement(root, "graph", edgedefault=direction)
    add(body, graph.graph, "crs")
    for node, values in graph.nodes(data=True):
        add(ElementTree.SubElement(body, "node", id=names.name(node)), values, "x", "y")
    for source, target, values in _edges(graph):
        edge = ElementTree.SubElement(
            body, "edge", source=names.name(source), target=names.name(target)
        )
        add(edge, values, "length", "oneway", "geometry")
        add(edge, {"from": names.find(values.get("from"))}, "from")
    return ElementTree.tostring(root, encoding="unicode")
