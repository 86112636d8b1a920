"""What our code needs because the running program is Python: how to start the command again."""

import atexit
import os
import signal
import sys
import time
from typing import NoReturn

from . import _native

# Each run of an external program has a supervisor, which is the command started again. Its start
# counts in the row's time, so it imports the native module alone, and none of the user's files.
_LAUNCH = (
    "import sys; sys.path.append(sys.argv[1]); import _native; _native.run_command(sys.argv[2:])"
)
_SECONDS_TO_WIND_UP = 15


def introduce() -> None:
    """Tells the native module where it is."""
    module = os.path.abspath(_native.__file__)
    launch = ["-I", "-S", "-c", _LAUNCH, os.path.dirname(module)]
    _native.set_host(module, sys.executable or "python3", launch)
    atexit.register(_wait_for_solvers)


def _wait_for_solvers() -> None:
    """HiGHS may outlast a time limit on its own thread, and an exit would destroy its statics."""
    end = time.monotonic() + _SECONDS_TO_WIND_UP
    while _native.is_busy() and time.monotonic() < end:
        time.sleep(0.01)


def main() -> NoReturn:
    """The `cppg` command, which handles signals itself."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _native.run_command(sys.argv[1:])
