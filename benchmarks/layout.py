"""Pure layouts, with one site a facility, against scipy.optimize.quadratic_assignment restarted for the same time.

    python -m benchmarks.layout [FOLDER] [--seconds S] [--only TEXT]

A folder holds scenario files and an expected.json that lists each `file` with its best known `cost`. Without one the
layouts are generated, and the reference is the better of the two answers.
"""

import argparse
import itertools
import json
import math
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.optimize import quadratic_assignment

from benchmarks.measuring import peak_memory
from facloc import Facility, Flow, Region, Result, Scenario, load
from facloc.solver.problem import build_problem
from facloc.solver.solve import solve_reporting


def grid_layout(columns: int, rows: int) -> Scenario:
    random = np.random.default_rng([columns, rows])
    names = [f"X{at + 1}" for at in range(columns * rows)]
    pairs = [pair for pair in itertools.combinations(names, 2) if random.random() < 0.6]
    return Scenario(
        regions=tuple(Region(f"S{x}-{y}", x, x, y, y) for x, y in itertools.product(range(columns), range(rows))),
        facilities=tuple(map(Facility, names)),
        flows=tuple(Flow(*pair, int(random.integers(1, 11))) for pair in pairs),
    )


def layouts(folder: Path | None) -> Iterator[tuple[str, Scenario, float]]:
    if folder is None:
        for columns, rows in ((4, 3), (5, 4), (6, 5), (7, 6)):
            yield f"grid {columns} x {rows}", grid_layout(columns, rows), math.inf
    else:
        for case in json.loads((folder / "expected.json").read_text()):
            yield Path(case["file"]).stem, load(folder / case["file"]), case["cost"]


def restarted_scipy(scenario: Scenario, seconds: float) -> float:
    problem, random, deadline = build_problem(scenario), np.random.default_rng(0), time.monotonic() + seconds
    sites = np.vstack(problem.cells)
    distances, least = problem.norm(sites[:, None] - sites), math.inf
    while least == math.inf or time.monotonic() < deadline:
        found = quadratic_assignment(problem.links, distances, options={"P0": "randomized", "rng": random})
        least = min(least, found.fun / 2)
    return least


def compare(name: str, scenario: Scenario, known: float, seconds: float) -> str:
    reports: list[Result] = []
    result = solve_reporting(scenario, seconds, "auto", "likely", 0, reports.append)
    found_after = next(report.seconds for report in [*reports, result] if report.cost == result.cost)
    ours, theirs = result.cost or 0.0, restarted_scipy(scenario, result.seconds)
    reference = known if known < math.inf else min(ours, theirs)
    verdict = f"proven in {result.seconds:.2f} s" if result.status == "optimal" else f"gap {result.gap:.0%}"
    return (
        f"{name:12} reference {reference:8.0f}   facloc {ours / reference - 1:+.2%} after {found_after:5.2f} s, "
        f"{verdict:18} SciPy {theirs / reference - 1:+.2%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--seconds", type=float, default=10, help="the time limit of each layout (10)")
    parser.add_argument("--only", default="", metavar="TEXT", help="only layouts with this in their name")
    options = parser.parse_args()
    for name, scenario, known in layouts(options.folder):
        if options.only in name:
            print(compare(name, scenario, known, options.seconds), flush=True)
    print(peak_memory())


if __name__ == "__main__":
    main()
