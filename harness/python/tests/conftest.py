import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

# A shell's background job ignores Ctrl-C, and so would these tests and their children.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return Path(__file__).parents[3]


@pytest.fixture
def program():
    return Path(sys.executable).with_name("cppg")


@pytest.fixture
def command(program):
    """Runs the wheel's command, and gives its JSON."""

    def run(*arguments):
        return json.loads(subprocess.check_output([program, *map(str, arguments), "--json"]))

    return run
