"""Signals, threads, the command and the examples."""

import multiprocessing
import os
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import cppg

ENDLESS = {"grid": 30, "radius": 2.5}


def test_ctrl_c_gives_the_best_so_far_and_spares_the_next_call():
    # Another thread sends the signal, which it can only if the call has released the GIL.
    heard = threading.Event()
    threading.Thread(
        target=lambda: heard.wait() and os.kill(os.getpid(), signal.SIGINT), daemon=True
    ).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        cppg.exact(**ENDLESS, progress=lambda cost, bound: heard.set())
    found = caught.value.result
    assert found.status == "time_limit" and cppg.verify(found).cost > found.lower_bound
    assert cppg.exact(grid=4, radius=1.5).status == "optimal"


def test_an_error_in_the_listener_ends_the_call():
    def listener(cost, bound):
        raise LookupError(cost > bound)

    with pytest.raises(LookupError, match="True"):
        cppg.exact(**ENDLESS, progress=listener)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_can_solve():
    found = cppg.exact(grid=4, radius=1.5)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(cppg.exact, kwds={"grid": 4, "radius": 1.5}).get(60) == found


def test_the_command_has_its_exit_statuses(program):
    def status(*words):
        return subprocess.run(words, capture_output=True, check=False).returncode

    Path("stops.csv").write_text("x,y\n0,0\n")
    assert status(program, "verify", "stops.csv", "--grid=3", "--radius=1") == 1
    assert status(program, "solve", "--grid=0", "--radius=1") == 2
    version = subprocess.check_output([sys.executable, "-m", "cppg", "--version"], text=True)
    assert version == f"cppg {cppg.__version__}\n"


def test_the_command_winds_up_at_ctrl_c(program):
    words = [program, "exact", "--grid=30", "--radius=2.5"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        run.stderr.readline()
        run.send_signal(signal.SIGINT)
        output, errors = run.communicate()
    assert run.returncode == 130 and "time_limit" in output and "Traceback" not in errors


def test_the_example_runs(root):
    example = root / "scripts/examples/neighbourhood.py"
    output = subprocess.check_output([sys.executable, example], text=True)
    assert "the optimum is 50" in output and "the optimal route" in output and "valid: " in output
    assert Path("route.png").read_bytes().startswith(b"\x89PNG")


def test_the_manuals_method_runs(root):
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.DOTALL)
    names = {"cppg": cppg}
    exec(next(block for block in blocks if "cppg.sweep" in block), names)  # noqa: S102
    assert (names["run"].rows, names["run"].failed) == (12, 0)
