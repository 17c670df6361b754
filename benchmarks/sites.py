"""Time the choice among candidate sites, beside the textbook model in HiGHS.

    python -m benchmarks.sites [--only SECTION ...] [--york FOLDER] [--library FOLDER ...]

--york holds incidents.csv and buildings.csv, with longitudes and latitudes. Each --library holds scenario files and
an expected.json with each one's `file` and `cost`. The other sections generate their own data.
"""

import argparse
import json
import math
import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar
from unittest.mock import patch

import numpy as np

import facloc
from benchmarks.measuring import peak_memory, timed
from benchmarks.plain_models import solve_plainly
from benchmarks.towns import centre, coverage, fixed_cost, median, with_capacity
from benchmarks.travel import town
from facloc import Existing, Facility, Norm, Region, Scenario
from facloc.solver.sites import branching, packing, proof, search, tuning, worst

Answer = TypeVar("Answer")

# A problem that takes less than this is run again, and the quickest run counts.
_NOISY_SECONDS, _REPEATS = 0.2, 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    sections = ["large", "roads", "plain", "small", "york", "library", "limits", "stages"]
    parser.add_argument("--only", nargs="+", choices=sections, default=sections)
    parser.add_argument("--york", type=Path)
    parser.add_argument("--library", nargs="+", type=Path, default=[])
    parser.add_argument("--named", default="", help="only the problems or stages whose name contains this")
    parser.add_argument("--seconds", type=float, default=10, help="the time limit, except for the large problems")
    options = parser.parse_args()

    def chosen(problems: dict[str, Scenario]) -> dict[str, Scenario]:
        return {name: scenario for name, scenario in problems.items() if options.named in name}

    # First, because a process's peak memory never falls.
    for section in (large, roads):
        for name, scenario in chosen(section()).items() if section.__name__ in options.only else ():
            run = timed(scenario, time_limit=30)
            print(f"{name:44}{run} cost {run.result.cost} {peak_memory()}", flush=True)
    if "plain" in options.only:
        beside_plain(chosen(clustered()), options.seconds)
    if "small" in options.only:
        beside_plain(chosen(small_coverings()), options.seconds)
    if "york" in options.only and options.york:
        beside_plain(chosen(york(options.york)), options.seconds)
    for folder in options.library if "library" in options.only else ():
        for name, scenario, known in library(folder):
            if options.named in name:
                run = timed(scenario, time_limit=options.seconds)
                excess = f"{(run.result.cost or math.inf) / known - 1:+.4%} on the published value" if known else ""
                print(f"{name:44}{run} {excess}", flush=True)
    if "limits" in options.only:
        limits()
    if "stages" in options.only:
        stages(options.named, options.seconds)


def large() -> dict[str, Scenario]:
    scenario = median(50_000, 20_000, 50)
    return {
        "median 50,000 x 20,000, 50": scenario,
        "coverage 50,000 x 20,000, 50": coverage(scenario, 3),
        "centre 50,000 x 20,000, 50": centre(scenario),
        "fixed cost 50,000 x 20,000, 50": fixed_cost(scenario),
        "capacities 50,000 x 20,000, 50": with_capacity(scenario, 1.2),
    }


def roads() -> dict[str, Scenario]:
    """Ten stations anywhere on generated streets, named by their junctions, for 1,000 points."""
    problems, stations = dict[str, Scenario](), tuple(Facility(f"F{at}") for at in range(10))
    for junctions, minutes in ((20_000, 2.5), (200_000, 8)):
        scenario = replace(town(junctions, 1000, 0), facilities=stations)
        problems |= {f"{junctions:,} median": scenario, f"{junctions:,} coverage": coverage(scenario, minutes)}
    return problems


def clustered() -> dict[str, Scenario]:
    """Named by points, sites and facilities. The sizes are those that the plain model can still prove."""
    problems = {}
    coverings = [(200, 50, 5, 10), (1000, 300, 10, 6), (1000, 500, 30, 6), (2000, 1000, 20, 2), (2000, 1000, 20, 5)]
    for seed, (points, sites, count, radius) in enumerate(coverings):
        name = f"coverage {points} x {sites}, {count}, radius {radius}"
        problems[name] = coverage(median(points, sites, count, seed), radius)
    for seed, (points, sites, count) in enumerate([(30, 10, 3), (200, 50, 5), (300, 100, 20), (500, 150, 10)]):
        problems[f"median {points} x {sites}, {count}"] = median(points, sites, count, seed)
        problems[f"fixed cost {points} x {sites}, {count}"] = fixed_cost(median(points, sites, count, seed + 10))
    return problems | {
        "capacities, coverage 60 x 14, 3": with_capacity(coverage(median(60, 14, 3, 5), 25), 0.55),
        "capacities, median 100 x 25, 5": with_capacity(median(100, 25, 5, 5), 1.3),
        "capacities, fixed cost 100 x 25, 12, split": with_capacity(fixed_cost(median(100, 25, 12, 5)), 2.3, True),
    }


def small_coverings() -> dict[str, Scenario]:
    """Where the plain model is quickest, and breaking ties takes most of facloc's time."""
    sizes = [
        (30, 10, 3, 15),
        (100, 30, 4, 10),
        (200, 50, 5, 10),
        (200, 100, 10, 5),
        (500, 100, 5, 20),
        (500, 200, 10, 4),
    ]
    return {
        f"coverage {points} x {sites}, {count}, town {seed}": coverage(median(points, sites, count, seed), radius)
        for points, sites, count, radius in sizes
        for seed in range(5)
    }


def york(folder: Path) -> dict[str, Scenario]:
    points, sites = (
        np.loadtxt(folder / f"{name}.csv", delimiter=",", skiprows=1) for name in ("incidents", "buildings")
    )
    scenario = Scenario(
        service="nearest",
        coordinates="geographic",
        norm=Norm("euclidean"),
        existing=tuple(Existing(f"P{at}", x, y) for at, (x, y) in enumerate(points.tolist())),
        regions=tuple(Region(f"S{at}", x, x, y, y) for at, (x, y) in enumerate(sites.tolist())),
        facilities=tuple(Facility(f"F{at}") for at in range(20)),
    )
    return {
        f"York, {count} sites, {metres} m": coverage(replace(scenario, regions=scenario.regions[:count]), metres / 1000)
        for count in (2000, len(sites))
        for metres in (100, 200)
    }


def library(folder: Path) -> Iterator[tuple[str, Scenario, float | None]]:
    """Each case, and the graph of each median also as a centre."""
    for case in json.loads((folder / "expected.json").read_text()):
        yield case["file"], (scenario := facloc.load(folder / case["file"])), case.get("cost")
        if case["file"].startswith("pmed") and scenario.paths:
            yield f"{case['file']} as a centre", centre(scenario), None


def quickest(run: Callable[[], Answer]) -> tuple[Answer, float]:
    """In CPU seconds."""
    times: list[float] = []
    while not times or (len(times) < _REPEATS and min(times) < _NOISY_SECONDS):
        started, answer = time.process_time(), run()
        times.append(time.process_time() - started)
    return answer, min(times)


def beside_plain(problems: dict[str, Scenario], seconds: float) -> None:
    """Both start from the scenario and measure their own lengths. Only facloc also breaks ties and rechecks."""
    ratios = []
    for name, scenario in problems.items():
        result, ours = quickest(partial(facloc.solve, scenario, time_limit=seconds))
        plain, theirs = quickest(partial(solve_plainly, scenario, seconds))
        ratios.append(theirs / ours)
        verdicts = ["" if is_proven else ", unproven" for is_proven in (result.status == "optimal", plain.is_proven)]
        print(
            f"{name:44}facloc {result.cost:10.1f} in {ours:6.3f} s{verdicts[0]}   "
            f"plain {plain.cost:10.1f} in {theirs:6.3f} s{verdicts[1]}   {ratios[-1]:5.1f} times as long",
            flush=True,
        )
    print(f"Geometric mean {statistics.geometric_mean(ratios):.1f}, least {min(ratios):.1f}")


def limits() -> None:
    """How far a short time limit is overrun, at the largest input."""
    problems = large() | {"median 50,000 x 20,000, 500": median(50_000, 20_000, 500)}
    for name, scenario in problems.items():
        for seconds in (1, 4):
            result = facloc.solve(scenario, time_limit=seconds)
            print(f"{name:44}limit {seconds} s, took {result.seconds:.2f} s, {result.status}", flush=True)


def stages(named: str, seconds: float) -> None:
    """Each stage is switched off in turn, on a problem where its absence shows."""
    packed, plain = with_capacity(median(150, 30, 6, 1), 1.3), median(2000, 1000, 20, 3)
    tight, centres = with_capacity(median(500, 60, 10, 1), 1.05), centre(median(2000, 500, 10))
    switches: dict[str, tuple[object, str, object, Scenario]] = {
        "greedy start": (search, "_greedy", lambda *_: None, with_capacity(fixed_cost(median(100, 25, 12, 1)), 2.3)),
        "swaps": (proof, "improved", lambda choice, layout, progress: layout, plain),
        "alternation": (
            search,
            "_alternated",
            lambda choice, layout, progress: layout,
            with_capacity(median(6000, 200, 20), 1.2),
        ),
        "search from the relaxation": (proof, "search_from", lambda *_: None, plain),
        "trimmed pairs": (tuning, "TRIMMED_FROM", math.inf, plain),
        "reduced-cost fixing": (proof, "reduced", lambda choice, *_: choice, coverage(median(2000, 1000, 20), 2)),
        "branch and bound": (tuning, "NODES_A_PAIR", 0, with_capacity(median(100, 25, 5), 1.2)),
        "shortlist": (branching, "shortlist", lambda *_: None, packed),
        "prices in the shortlist": (tuning, "LISTED_PRICE_STEPS", 0, packed),
        "HiGHS on what is left": (tuning, "LARGEST_MODEL", 0, coverage(median(2000, 1000, 100), 3)),
        "dominated sites": (tuning, "LARGEST_BIT_TABLE", 0, coverage(median(3000, 2000, 20, 1), 8)),
        "few points for the worst trip": (tuning, "ALL_POINTS", math.inf, centres),
        "centring for the worst trip": (
            worst,
            "centred",
            lambda choice, layout, *_: layout.sites,
            centre(median(20_000, 2000, 15)),
        ),
        "exchanges in a packing": (tuning, "EXCHANGE_ROUNDS", 0, tight),
        "refilled knapsacks": (
            packing,
            "_refill",
            lambda *_: None,
            with_capacity(coverage(median(60, 14, 3, 1), 25), 0.55),
        ),
    }
    for name, (module, attribute, replacement, scenario) in switches.items():
        if named in name:
            with_it = timed(scenario, time_limit=seconds)
            with patch.object(module, attribute, replacement):
                without = timed(scenario, time_limit=seconds)
            excess = (without.result.cost or math.inf) / (with_it.result.cost or math.inf) - 1
            print(f"{name:32}with {with_it}  without {without} plan {excess:+.1%}", flush=True)


if __name__ == "__main__":
    main()
