#!/usr/bin/env python3
"""Prints a seeded suite of random rectangles of a school district's size."""

import argparse
import random

COUNT = 65
WEIGHTS = [(1, 0), (1, 1), (1, 3), (1, 10), (0, 1)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    draw = random.Random(parser.parse_args().seed)
    print("name,width,height,radius,variant,alpha,beta")
    for index in range(COUNT):
        width, height = draw.randint(20, 100), draw.randint(20, 100)
        radius = f"{draw.randint(2, 17) / 2:g}"
        alpha, beta = WEIGHTS[index % len(WEIGHTS)]
        name = f"street-{width}x{height}-k{radius}-a{alpha}-b{beta}"
        print(name, width, height, radius, "street", alpha, beta, sep=",")


if __name__ == "__main__":
    main()
