"""Time nearest service against its targets, beside spopt with HiGHS where that is installed.

    python -m benchmarks.service FOLDER [--only spopt cases large towns]

FOLDER holds scenario files and an expected.json with each one's `file`, reference `cost` and `options`.
The `large` and `towns` sections generate their own data and need no folder.
"""

import argparse
import json
import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

import facloc
from benchmarks.measuring import peak_memory
from facloc import Existing, Facility, Norm, Region, Result, Scenario
from facloc.basics.types import Objective
from facloc.solver.solve import solve_reporting

Answer = TypeVar("Answer")

_REPEATS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    sections = ["large", "towns", "cases", "spopt"]
    parser.add_argument("--only", nargs="+", choices=sections, default=sections)
    options = parser.parse_args()
    # First, because a process's peak memory never falls.
    if "large" in options.only:
        large()
    if "towns" in options.only:
        towns()
    if options.folder is not None:
        listed = json.loads((options.folder / "expected.json").read_text())
        if "cases" in options.only:
            known_values(options.folder, listed)
        if "spopt" in options.only:
            beside_spopt(options.folder, listed)


def town(seed: int, points: int, sites: int, count: int, objective: Objective, capacities: bool) -> Scenario:
    """Clustered demand on a map about 10 km across. Without sites the facilities may stand anywhere."""
    random = np.random.default_rng(seed)
    centres = random.uniform(0, 10, (max(7, points // 400), 2))
    kilometres = centres[random.integers(len(centres), size=points)] + random.normal(size=(points, 2))
    places, people = (kilometres / (74, 111) + (8, 48)).tolist(), random.integers(50, 900, points).tolist()
    capacity = round(1.15 * sum(people) / count) if capacities else None
    return Scenario(
        service="nearest",
        coordinates="geographic",
        norm=Norm("euclidean"),
        objective=objective,
        radius=2.2,
        existing=tuple(Existing(f"P{at}", x, y, people[at]) for at, (x, y) in enumerate(places)),
        regions=tuple(Region(f"S{at}", x, x, y, y) for at, (x, y) in enumerate(places[:sites])),
        facilities=tuple(Facility(f"F{at}", capacity=capacity) for at in range(count)),
    )


def large() -> None:
    reports: list[Result] = []
    scenario = town(0, 10_000, 0, 10, "total", capacities=False)
    result, seconds, cpu = timed(partial(solve_reporting, scenario, 10, "auto", "likely", 0, reports.append))
    print(
        f"10,000 points, 10 free facilities: {result.status} {result.cost:.0f} in {seconds:.1f} s ({cpu:.1f} s CPU), "
        f"first plan at {reports[0].seconds:.2f} s. {peak_memory()}"
    )


def towns() -> None:
    objectives: tuple[Objective, ...] = ("total", "worst", "coverage")
    for points, sites, count, capacities in ((200, 30, 5, False), (200, 30, 5, True), (60, 0, 3, False)):
        for objective in objectives:
            scenarios = [town(seed, points, sites, count, objective, capacities) for seed in range(_REPEATS)]
            results, seconds, cpu = zip(*(timed(partial(facloc.solve, each)) for each in scenarios), strict=True)
            print(
                f"{points} points, {sites or 'no'} sites, {count} facilities{', capacities' * capacities}, "
                f"{objective}: median {statistics.median(seconds):.2f} s ({statistics.median(cpu):.2f} s CPU), "
                f"longest {max(seconds):.2f} s, {sum(r.status == 'optimal' for r in results)} of {_REPEATS} proven"
            )


def known_values(folder: Path, listed: list[dict[str, Any]]) -> None:
    for case in listed:
        limit = case.get("options", {}).get("time-limit", 30)
        result, seconds, cpu = timed(partial(facloc.solve, facloc.load(folder / case["file"]), time_limit=limit))
        excess = "no plan" if result.cost is None else f"{result.cost / case['cost'] - 1:+.4%}"
        print(f"{case['file']}: {result.status}, {excess} on the reference, {seconds:.2f} s ({cpu:.2f} s CPU)")


def beside_spopt(folder: Path, listed: list[dict[str, Any]]) -> None:
    """Both start from the loaded data and build their own model. Only facloc also breaks ties and rechecks."""
    try:
        import spopt.locate  # noqa: F401
    except ImportError:
        print('spopt is not installed: pip install -e ".[benchmark]"')
        return
    for case in listed:
        scenario = facloc.load(folder / case["file"])
        if scenario.distances and all(facility.capacity is None for facility in scenario.facilities):
            pairs = [
                (timed(partial(facloc.solve, scenario)), timed(partial(by_spopt, scenario))) for _ in range(_REPEATS)
            ]
            ours, theirs = (statistics.median(pair[side][1] for pair in pairs) for side in (0, 1))
            print(
                f"{case['file']}: facloc {pairs[0][0][0].cost:.8g} in {ours:.3f} s, "
                f"spopt {pairs[0][1][0]:.8g} in {theirs:.3f} s, {theirs / ours:.1f} times as long"
            )


def by_spopt(scenario: Scenario) -> float:
    import pulp
    from spopt.locate import MCLP, PCenter, PMedian

    table, weights, count = scenario.arrays.distance_table, scenario.arrays.weights, len(scenario.facilities)
    assert table is not None
    if scenario.objective == "total":
        model = PMedian.from_cost_matrix(table, weights, count)
    elif scenario.objective == "worst":
        model = PCenter.from_cost_matrix(weights[:, None] * table, count)
    else:
        model = MCLP.from_cost_matrix(table, weights, scenario.radius, count)
    value = model.solve(pulp.HiGHS(msg=False), results=False).problem.objective.value()
    return float(weights.sum() - value if scenario.objective == "coverage" else value)


def timed(run: Callable[[], Answer]) -> tuple[Answer, float, float]:
    started, cpu = time.perf_counter(), time.process_time()
    return run(), time.perf_counter() - started, time.process_time() - cpu


if __name__ == "__main__":
    main()
