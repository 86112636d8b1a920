import itertools
import json
import random
from pathlib import Path

import networkx as nx
import pytest

import cppg

ODD_NODES = [1, "1", (1, 2), "1_2", "", " a,b\n", "NA", "#", -1, 2.5, frozenset([3]), object(), "é"]


def least_cost(graph, radius, beta):
    """By trying every order of every set of stops that covers the nodes."""
    drive = dict(nx.all_pairs_dijkstra_path_length(graph, weight="length"))
    walk = dict(
        nx.all_pairs_dijkstra_path_length(
            nx.MultiGraph(list(graph.edges(data=True))), weight="length"
        )
    )
    return min(
        beta * count + sum(drive[a][b] for a, b in itertools.pairwise(stops))
        for count in range(1, len(graph) + 1)
        for stops in itertools.permutations(graph, count)
        if all(any(walk[node][stop] <= radius for stop in stops) for node in graph)
    )


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("seed", range(4))
def test_optima_agree_with_exhaustive_search(kind, seed):
    chance = random.Random(seed)
    nodes, graph = chance.sample(ODD_NODES, 6), kind()
    chords = [chance.choices(nodes, k=2) for _ in range(4)]
    for source, target in [*itertools.pairwise([*nodes, nodes[0]]), *chords]:
        length = chance.randint(4, 24) / 8
        graph.add_edge(source, target, length=length)
        if chance.random() < 0.3:
            graph.add_edge(target, source, length=length)
    options = {"map": graph, "radius": 1.5, "beta": 0.5, "variant": "discrete"}
    found = cppg.exact(**options)
    assert found.cost == least_cost(graph, 1.5, 0.5)
    assert all(stop in graph for stop in found.stops)
    assert cppg.verify(found.stops, **options).cost == cppg.verify(found).cost == found.cost
    assert cppg.verify(dict(found), map=graph).cost == found.cost


def lane(nodes, length=1.0):
    graph = nx.path_graph(nodes)
    nx.set_edge_attributes(graph, length, "length")
    return graph


def test_any_node_is_a_stop_an_end_and_a_home():
    ends = {"start": ODD_NODES[0], "end": ODD_NODES[-2]}
    found = cppg.exact(map=lane(ODD_NODES[:-1]), radius=0, homes=ODD_NODES[1:-2], **ends)
    assert (found.stops, found.start, found.end) == (ODD_NODES[1:-2], *ends.values())


def test_a_grid_graph_is_the_grid():
    graph = nx.grid_2d_graph(4, 4)
    nx.set_edge_attributes(graph, 1, "length")
    options = {"radius": 1.5, "end": (1, 2)}
    found = cppg.exact(map=graph, **options, proof="proofs/proof.json")
    assert found.cost == cppg.verify(found.stops, grid=3, **options).cost
    assert found.cost == cppg.exact(grid=3, **options).cost
    assert cppg.verify("proofs/proof.json", map=graph).lower_bound == found.cost
    assert found._repr_svg_() is None
    graph.edges[(0, 0), (0, 1)]["length"] = 2
    with pytest.raises(ValueError, match="checksum"):
        cppg.verify("proofs/proof.json", map=graph)
    nx.set_node_attributes(graph, {node: node for node in graph}, "pos")
    assert "<svg" in cppg.solve(map=graph, radius=1.5, effort=0).svg()


def test_float_lengths_keep_six_places():
    with pytest.warns(cppg.Note, match="rounded 2 lengths"):
        assert cppg.exact(map=lane("abc", 1 / 3), radius=0, variant="discrete").length == 0.666666


def test_a_graph_of_osmnx_is_read_as_its_file_is():
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for node, (x, y) in enumerate([(0, 0), (1, 0), (1, 1), (0, 1), (5, 5), (5, 6)], start=10**10):
        graph.add_node(node, x=-87.68 + x / 1000, y=42.05 + y / 1000)
    a, b, c, d, e, f = graph
    for source, target, length in [(a, b, 82.5714), (b, c, 411.19), (c, d, 82.6), (e, f, 111.2)]:
        graph.add_edge(source, target, length=length, oneway=False, osmid=1)
        graph.add_edge(target, source, length=length, oneway=False, osmid=1)
    bent = "LINESTRING (-87.68 42.051, -87.6801 42.0505, -87.68 42.05)"
    graph.add_edge(d, a, length=112.4, oneway=True, osmid=2, geometry=bent)
    nx.write_graphml(graph, "town.graphml")
    options = {"radius": 100, "beta": 50, "start": a, "within": (-88, 42, -87, 43)}
    with pytest.warns(cppg.Note) as notes:
        found = cppg.exact(map=graph, **options, geojson="graph.geojson")
    with pytest.warns(cppg.Note):
        saved = cppg.exact(map="town.graphml", **options, geojson="file.geojson")
    assert "left out 1 street" in str(notes[0].message) and notes[0].filename == __file__
    assert (found.cost, list(map(str, found.stops))) == (saved.cost, saved.stops)
    assert {type(stop) for stop in found.stops} == {int, str}
    assert Path("graph.geojson").read_text() == Path("file.geojson").read_text()
    assert "OpenStreetMap" in found.svg()


def test_an_area_and_homes_may_be_shapes():
    graph = lane(range(5))
    nx.set_node_attributes(graph, {node: {"x": node, "y": 0} for node in graph})
    area = {"type": "Polygon", "coordinates": [[[-1, -1], [3.5, -1], [3.5, 1], [-1, 1], [-1, -1]]]}
    with pytest.warns(cppg.Note, match="outside the area"):
        found = cppg.exact(map=graph, radius=0, within=area, homes=[(1, 0), (3, 0)])
    assert sorted(found.stops) == [1, 3]
    assert sorted(json.loads(found.to_json())["stops"]) == ["1", "3"]


@pytest.mark.parametrize(
    "graph, words",
    [
        (nx.Graph(), "no edges"),
        (nx.path_graph(2), 'from 0 to 1 needs a "length"'),
        (lane("ab", float("nan")), "but has nan"),
        (lane("ab", -1), "but has -1"),
        (nx.union(lane("ab"), lane("c")), "'c' has no edge"),
        (nx.union(lane("ab"), lane("cd")), "2 parts"),
    ],
)
def test_a_bad_graph_is_refused(graph, words):
    with pytest.raises(ValueError, match=words):
        cppg.solve(map=graph, radius=1)
