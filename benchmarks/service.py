"""Time nearest service against its targets, beside spopt with HiGHS where that is installed.

    python -m benchmarks.service FOLDER [--only large towns kinds cases spopt]

FOLDER holds scenario files and an expected.json with each one's `file`, reference `cost` and `options`.
The first three sections generate their own data and need no folder.
"""

import argparse
import json
import statistics
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

import facloc
from benchmarks import measuring
from facloc import Existing, Facility, Flow, Norm, Region, Result, Scenario, Supplier
from facloc.basics.types import Floats, Objective
from facloc.solver.solve import solve_reporting

Answer = TypeVar("Answer")

_REPEATS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    sections = ["large", "towns", "kinds", "cases", "spopt"]
    parser.add_argument("--only", nargs="+", choices=sections, default=sections)
    options = parser.parse_args()
    # First, because a process's peak memory never falls.
    if "large" in options.only:
        large()
    if "towns" in options.only:
        towns()
    if "kinds" in options.only:
        kinds()
    if options.folder is not None:
        listed = json.loads((options.folder / "expected.json").read_text())
        if "cases" in options.only:
            known_values(options.folder, listed)
        if "spopt" in options.only:
            beside_spopt(options.folder, listed)


def town(
    points: int,
    count: int,
    objective: Objective = "total",
    *,
    sites: int = 0,
    areas: int = 0,
    room: float | None = None,
    seed: int = 0,
    **settings: Any,
) -> Scenario:
    """Clustered demand on a map about 10 km across. The facilities can serve `room` times the demand."""
    random = np.random.default_rng(seed)
    centres = random.uniform(0, 10, (max(7, points // 400), 2))
    kilometres = centres[random.integers(len(centres), size=points)] + random.normal(size=(points, 2))
    places, people = _degrees(kilometres), random.integers(50, 900, points).tolist()
    corners = random.uniform(0, 9, (areas, 2))
    boxes = zip(_degrees(corners), _degrees(corners + random.uniform(0.7, 2, (areas, 2))), strict=True)
    spans = [*boxes, *zip(places[:sites], places, strict=False)]
    capacity = room and round(room * sum(people) / count)
    return Scenario(
        service="nearest",
        coordinates="geographic",
        objective=objective,
        existing=tuple(Existing(f"P{at}", x, y, people[at]) for at, (x, y) in enumerate(places)),
        regions=tuple(Region(f"S{at}", low[0], high[0], low[1], high[1]) for at, (low, high) in enumerate(spans)),
        facilities=tuple(Facility(f"F{at}", capacity=capacity) for at in range(count)),
        **{"norm": Norm("euclidean"), "radius": 2.2, **settings},
    )


def _degrees(kilometres: Floats) -> list[list[float]]:
    return (kilometres / (74, 111) + (8, 48)).tolist()


def _linked(scenario: Scenario, weight: float) -> Scenario:
    names = [row.name for row in scenario.facilities]
    return replace(scenario, flows=tuple(Flow(*pair, weight) for pair in pairwise(names)))


def _with_vague_flows(scenario: Scenario) -> Scenario:
    points = tuple(replace(row, x_spread=0.003, y_spread=0.002) for row in scenario.existing)
    flows = tuple(Flow(row.name, f"P{at}", 1000) for at, row in enumerate(scenario.facilities))
    return replace(scenario, existing=points, flows=flows)


def _optional(scenario: Scenario, cost: float) -> Scenario:
    rows = tuple(replace(row, optional=True, fixed_cost=cost) for row in scenario.facilities)
    return replace(scenario, facilities=rows)


_PLANTS = Supplier("South", 8.0, 48.0, 0.3), Supplier("East", 8.13, 48.05, 0.3)

# Points by facilities. They stand anywhere unless `areas` is given.
KINDS: dict[str, Callable[[], Scenario]] = {
    "200 x 5": lambda: town(200, 5),
    "1,000 x 10": lambda: town(1000, 10),
    "5,000 x 8": lambda: town(5000, 8),
    "30,000 x 5": lambda: town(30_000, 5),
    "300 x 5 rectilinear": lambda: town(300, 5, norm=Norm()),
    "200 x 10 optional": lambda: _optional(town(200, 10), 12_000),
    "200 x 4 suppliers": lambda: town(200, 4, suppliers=_PLANTS),
    "200 x 6 longest trip": lambda: town(200, 6, max_distance=3),
    "8 x 2 capacities": lambda: town(8, 2, room=1.04, seed=2),
    "20 x 3 block, capacities": lambda: town(20, 3, areas=6, room=1.1, norm=Norm()),
    "60 x 6 capacities": lambda: town(60, 6, areas=12, room=1.03, seed=1),
    "100 x 8 capacities": lambda: town(100, 8, areas=16, room=1.03),
    "200 x 5 capacities": lambda: town(200, 5, areas=8, room=1.03),
    "1,000 x 8 capacities": lambda: town(1000, 8, areas=20, room=1.03),
    "200 x 5 split demand": lambda: town(200, 5, areas=8, room=1.03, split_demand=True),
    "30 x 3 linked": lambda: _linked(town(30, 3, areas=6), 1000),
    "40 x 3 heavy links": lambda: _linked(town(40, 3, norm=Norm()), 30_000),
    "20 x 2 cautious flows": lambda: _with_vague_flows(town(20, 2)),
    "5,000 x 1 worst": lambda: town(5000, 1, "worst", norm=Norm()),
    "300 x 5 worst": lambda: town(300, 5, "worst"),
    "2,000 x 12 worst": lambda: town(2000, 12, "worst"),
    "200 x 5 worst, capacities": lambda: town(200, 5, "worst", areas=8, room=1.05),
    "30 x 3 worst, linked": lambda: _linked(town(30, 3, "worst"), 1000),
    "60 x 3 coverage": lambda: town(60, 3, "coverage"),
    "200 x 5 coverage": lambda: town(200, 5, "coverage", radius=1.6),
    "1,000 x 8 coverage": lambda: town(1000, 8, "coverage", radius=1.2),
}


def kinds() -> None:
    for name, scenario in KINDS.items():
        run = measuring.timed(scenario(), stance="cautious" if "cautious" in name else "likely", time_limit=20)
        print(f"{name:28}{run}", flush=True)


def large() -> None:
    reports: list[Result] = []
    scenario = town(10_000, 10)
    result, seconds, cpu = timed(partial(solve_reporting, scenario, 10, "auto", "likely", 0, reports.append))
    print(
        f"10,000 points, 10 free facilities: cost {result.cost:.0f}, gap {result.gap or 0:.2%} in {seconds:.1f} s "
        f"({cpu:.1f} s CPU), first plan at {reports[0].seconds:.2f} s. {measuring.peak_memory()}"
    )


def towns() -> None:
    objectives: tuple[Objective, ...] = ("total", "worst", "coverage")
    for points, sites, count, room in ((200, 30, 5, None), (200, 30, 5, 1.15), (60, 0, 3, None)):
        for objective in objectives:
            scenarios = [town(points, count, objective, sites=sites, room=room, seed=seed) for seed in range(_REPEATS)]
            results, seconds, cpu = zip(*(timed(partial(facloc.solve, each)) for each in scenarios), strict=True)
            print(
                f"{points} points, {sites or 'no'} sites, {count} facilities{', capacities' * bool(room)}, "
                f"{objective}: median {statistics.median(seconds):.2f} s ({statistics.median(cpu):.2f} s CPU), "
                f"longest {max(seconds):.2f} s, {sum(r.status == 'optimal' for r in results)} of {_REPEATS} proven"
            )


def known_values(folder: Path, listed: list[dict[str, Any]]) -> None:
    for case in listed:
        limit = case.get("options", {}).get("time-limit", 30)
        result, seconds, cpu = timed(partial(facloc.solve, facloc.load(folder / case["file"]), time_limit=limit))
        excess = "no plan" if result.cost is None else f"{result.cost / case['cost'] - 1:+.4%}"
        print(
            f"{case['file']}: {excess} on the reference, gap {result.gap or 0:.2%}, {seconds:.2f} s ({cpu:.2f} s CPU)"
        )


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
