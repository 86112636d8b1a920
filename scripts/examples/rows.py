#!/usr/bin/env python3
"""A small external method: stop at every intersection along evenly spaced rows.

cppg writes one instance as JSON to standard input, and reads the stops from standard output:

    cppg sweep instances/small.csv --external 'rows=python3 scripts/examples/rows.py' --out run
"""

import json
import math
import sys


def stops(width: int, height: int, radius: float) -> list[tuple[int, int]]:
    # Half a block less than the radius keeps the streets between two stops covered too.
    reach = max(math.floor(radius - 0.5), 0)
    rows = sorted({min(y, height) for y in range(reach, height + reach + 1, 2 * reach + 1)})
    columns = range(width + 1)
    return [(x, y) for turn, y in enumerate(rows) for x in (columns[::-1] if turn % 2 else columns)]


def main() -> None:
    instance = json.load(sys.stdin)
    json.dump(stops(instance["width"], instance["height"], instance["radius"]), sys.stdout)


if __name__ == "__main__":
    main()
