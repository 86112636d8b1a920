import hashlib
import json
import shlex
import sys
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import cppg

SUITE = [{"grid": (side, 2), "radius": 1.5} for side in (2, 3)]


def everywhere(instance):
    return ((x, y) for x in range(instance.width + 1) for y in range(instance.height + 1))


def nested(instance):
    return cppg.exact(grid=(instance.width, instance.height), radius=instance.radius)


@pytest.mark.parametrize("jobs", [None, 2])
def test_functions_are_verified_and_scored(jobs):
    heard = []
    run = cppg.sweep(
        pd.DataFrame(SUITE),
        methods=["exact", everywhere, nested],
        out="run",
        keep_stops=True,
        jobs=jobs,
        progress=lambda *rows: heard.append(rows),
    )
    rows = run.to_pandas().set_index("method")
    # Each column is 2 long, and the way to the foot of the next is 3.
    assert list(rows.cost["everywhere"]) == [9 + 3 * 2 + 2 * 3, 12 + 4 * 2 + 3 * 3]
    assert list(rows.ratio_to_optimum["nested"]) == [1, 1]
    assert (run.rows, run.failed, heard[-1]) == (6, 0, (6, 6))
    assert cppg.verify(run.results).paths == 6


@pytest.mark.parametrize(
    "method, words",
    [
        (lambda _: 1 / 0, "ZeroDivisionError"),
        (lambda _: None, "not None"),
        (lambda _: [(0, 0)], "cover"),
    ],
)
def test_a_bad_function_fails_its_rows(method, words):
    with pytest.warns(cppg.Note, match="2 of 4 rows failed"):
        run = cppg.sweep(SUITE, methods="paper", external={"mine": method}, out="run")
    assert all(words in error for error in run.to_pandas().query("method == 'mine'").error)


def test_a_gate_holds_a_function_to_its_baseline():
    run = cppg.sweep(SUITE, external={"mine": everywhere}, out="run")
    assert cppg.gate(run, external={"mine": everywhere}).improved == 0
    assert cppg.gate(run, external={"mine": nested}, update=True).updated
    worse = cppg.gate(run.results, external={"mine": everywhere}, junit="gate.xml")
    assert not worse and list(worse.to_pandas().change) == ["regressed"] * 2
    assert "<failure" in Path("gate.xml").read_text()
    assert cppg.gate(run, external={"mine": everywhere}, tolerance="400%")


def test_stored_rows_are_reused_only_for_the_same_code():
    def reused(method, **options):
        return cppg.sweep(SUITE, external={"mine": method}, out="run", **options).reused

    assert [reused(everywhere), reused(everywhere)] == [0, 0]
    assert [reused(method, reuse_external=True) for method in (everywhere, nested)] == [2, 0]


def test_an_interrupted_sweep_resumes():
    calls = []

    def impatient(instance):
        calls.append(instance.width)
        if len(calls) == 2:
            raise KeyboardInterrupt
        return everywhere(instance)

    with pytest.raises(cppg.Interrupted):
        cppg.sweep(SUITE, methods=impatient, out="run")
    run = cppg.sweep(SUITE, methods=impatient, out="run", reuse_external=True)
    assert (calls, run.reused, run.failed) == ([2, 3, 3], 1, 0)


def test_a_sweep_inside_a_sweep_is_refused():
    with pytest.warns(cppg.Note, match="one at a time"):
        cppg.sweep(SUITE, external={"mine": lambda _: cppg.sweep(SUITE, out="inner")}, out="run")


def test_the_command_verifies_a_sweep_of_graphs(command):
    graph = nx.cycle_graph(5)
    nx.set_edge_attributes(graph, 2.5, "length")
    sites = {"sites": lambda instance: instance.network["sites"]}
    suite = [{"map": graph, "radius": 2.5, "tour": True}]
    run = cppg.sweep(suite, methods="exact", external=sites, out="run", keep_stops=True)
    assert command("verify", run.results)["paths"] == 2
    assert cppg.gate(run, external=sites)


def test_programs_and_manifests_work_from_python_and_from_the_command(root, command):
    rows = shlex.join([sys.executable, str(root / "scripts/examples/rows.py")])
    Path("suite.csv").write_text("width,height,radius\n3,2,1.5\n")
    # Neither may take a user's file for one of its own.
    for name in ("_native.py", "cppg.py"):
        Path(name).write_text("raise SystemExit(9)")
    assert cppg.sweep("suite.csv", external={"rows": rows}, out="one").failed == 0
    assert command("sweep", "suite.csv", "--external", f"rows={rows}", "--out=two")["failed"] == 0
    one, two = (json.loads(Path(out, "manifest.json").read_text()) for out in ("one", "two"))
    build = hashlib.sha256(Path(cppg._native.__file__).read_bytes()).hexdigest()[:32]
    assert one["build"] == two["build"] == build
    assert one["command"] == "a call from Python"
    assert two["command"].startswith("cppg sweep suite.csv --external")


def test_a_program_is_ended_at_its_time_limit():
    with pytest.warns(cppg.Note, match="timed out"):
        cppg.sweep(SUITE[:1], external={"slow": "sleep 60"}, time_limit=0.1, out="run")


@pytest.mark.parametrize(
    "options, words",
    [
        ({"methods": "guess"}, "not one of"),
        ({"methods": [lambda _: []]}, "has no name"),
        ({"external": {"best": everywhere}}, "built-in"),
        ({"methods": [nested], "external": {"nested": everywhere}}, "two methods"),
        ({"shard": (3, 2)}, "^shard"),
    ],
)
def test_bad_methods_are_refused(options, words):
    with pytest.raises(ValueError, match=words):
        cppg.sweep(SUITE, out="run", **options)
