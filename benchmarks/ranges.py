"""The bottom of a cost range, by the vectorised method and by one linear program for each existing point."""

import argparse
import time

import numpy as np
from scipy.optimize import linprog

from facloc import Existing, Facility, Norm, Placement, Scenario
from facloc.fuzzy.ranges import cost_range
from facloc.result import Plan
from facloc.travel.trips import trips_of

FACILITIES = 10
NORM = Norm("block", ((0, 1), (0.866, 0.5), (1, 0), (0.866, -0.5)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=1_000)
    count, random = parser.parse_args().points, np.random.default_rng(0)
    points, spreads = random.uniform(0, 100, (count, 2)), random.uniform(0, 5, (count, 2))
    sites = random.uniform(0, 100, (FACILITIES, 2))
    existing = (Existing(f"P{at}", x, y, 1, *spreads[at]) for at, (x, y) in enumerate(points))
    scenario = Scenario(
        norm=NORM, existing=tuple(existing), facilities=tuple(Facility(f"X{at}") for at in range(FACILITIES))
    )
    trips = trips_of(scenario, Plan(tuple(Placement(f"X{at}", None, x, y) for at, (x, y) in enumerate(sites))))

    started = time.perf_counter()
    low, _ = cost_range(scenario, trips, 0)
    vectorised = time.perf_counter() - started

    started = time.perf_counter()
    matrix = np.hstack([np.tile(NORM.polar, (FACILITIES, 1)), np.repeat(-np.eye(FACILITIES), len(NORM.polar), axis=0)])
    reference = NORM(sites[:, None] - sites).sum() / 2
    for point, spread in zip(points, spreads, strict=True):
        bounds = [*zip(point - spread, point + spread, strict=True), *[(0, None)] * FACILITIES]
        reference += linprog([0, 0, *[1] * FACILITIES], matrix, (sites @ NORM.polar.T).ravel(), bounds=bounds).fun
    by_point = time.perf_counter() - started

    print(f"{count:,} points: {vectorised:.3f} s against {by_point:.2f} s, {by_point / vectorised:.0f} times faster")
    print(f"The two least costs differ by a relative {abs(low / reference - 1):.0e}")


if __name__ == "__main__":
    main()
