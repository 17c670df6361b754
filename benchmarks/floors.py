"""Floor layouts in generated halls, beside the textbook big-M model in HiGHS (the method "paper").

python -m benchmarks.floors [PART ...] [--seeds N] [--folder FOLDER]

small   2 to 6 new machines measured in whole metres, to a proof by both methods
fine    the same, measured to the centimetre
edit    1 to 3 new machines in every norm and objective, to a proof
eight   8 new machines, in metres and in centimetres, with 30 s
large   12 to 100 new machines and a rearrangement, with 10 s for each method
rows    halls one machine deep

A folder holds scenario files and an expected.json that lists each `file` with its best known `cost` and its `options`.
"""

import argparse
import itertools
import json
import statistics
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from benchmarks.halls import hall, rearrangement, single_row
from benchmarks.measuring import peak_memory, timed
from benchmarks.workshops import BLOCK
from facloc import Norm, Result, Scenario, ScenarioError, load
from facloc.basics.types import Objective
from facloc.solver.solve import solve_reporting

SECONDS, PROOF_SECONDS = 10, 30


def small(seeds: int, whole: bool = True) -> None:
    """Where the big-M model runs out of time, the ratio is understated."""
    ratios = []
    for new, seed in itertools.product(range(2, 7), range(seeds)):
        scenario = hall(new, 10 if new < 5 else 12, seed, whole=whole)
        ours, theirs = (timed(scenario, method=method, time_limit=PROOF_SECONDS) for method in ("auto", "paper"))
        ratios.append(theirs.result.seconds / ours.result.seconds)
        excess = (theirs.result.cost or 0) / (ours.result.cost or 1) - 1
        print(f"{scenario.name:12} facloc {ours} big-M {theirs} {excess:+.2%} {ratios[-1]:5.0f} x", flush=True)
    print(f"Geometric mean: {statistics.geometric_mean(ratios):.0f} times faster")


def fine(seeds: int) -> None:
    small(seeds, whole=False)


def eight(seeds: int) -> None:
    for whole, seed in itertools.product((True, False), range(seeds)):
        story = _traced(hall(8, 12, seed, whole=whole), PROOF_SECONDS)[1]
        print(f"8 to the {'metre' if whole else 'centimetre':10} {story}", flush=True)


def edit(seeds: int) -> None:
    objectives: list[Objective] = ["total", "worst"]
    for norm, objective in itertools.product((Norm("rectilinear"), Norm("euclidean"), BLOCK), objectives):
        halls = (hall(new, 10, seed, whole=bool(seed % 2)) for new in (1, 2, 3) for seed in range(2 * seeds))
        runs = [timed(replace(scenario, norm=norm, objective=objective)) for scenario in halls]
        proven = sum(run.result.status == "optimal" for run in runs)
        seconds = [run.result.seconds for run in runs]
        print(
            f"{norm.kind:12} {objective:6} {proven} of {len(runs)} proven, "
            f"median {statistics.median(seconds):.3f} s, slowest {max(seconds):.3f} s",
            flush=True,
        )


def large(seeds: int) -> None:
    for seed in range(seeds):
        halls = [hall(*sizes, seed) for sizes in ((12, 14), (30, 25), (100, 200))]
        for scenario in (*halls, rearrangement(16, 4, seed)):
            ours, story = _traced(scenario, SECONDS)
            print(f"{scenario.name:14} {story}  big-M: {_big_m(scenario, ours)}", flush=True)


def rows(seeds: int) -> None:
    for count, seed in itertools.product((10, 15, 20), range(seeds)):
        print(f"row of {count:<7} {timed(single_row(count, seed), time_limit=SECONDS)}", flush=True)


def from_folder(folder: Path) -> None:
    for case in json.loads((folder / "expected.json").read_text()):
        if "cost" in case:
            result, story = _traced(load(folder / case["file"]), min(SECONDS, case["options"]["time-limit"]))
            excess = (result.cost or 0) / case["cost"] - 1
            print(f"{Path(case['file']).stem:14} {story}  reference {case['cost']:.0f} ({excess:+.2%})", flush=True)


def _traced(scenario: Scenario, seconds: float) -> tuple[Result, str]:
    reports: list[Result] = []
    result = solve_reporting(scenario, seconds, "auto", "likely", 0, reports.append)
    if not result.plan:
        return result, result.message
    first = next(report for report in [*reports, result] if report.plan)
    verdict = "proven" if result.status == "optimal" else f"gap {result.gap or 1:.1%}"
    return result, f"first plan {first.seconds:.2f} s, {result.cost:8.0f} after {result.seconds:5.2f} s, {verdict:9}"


def _big_m(scenario: Scenario, ours: Result) -> str:
    try:
        theirs = timed(scenario, method="paper", time_limit=SECONDS).result
    except ScenarioError:
        return "too large"
    if not theirs.cost or not ours.cost or any("first guess" in notice for notice in theirs.notices):
        return "no plan"
    return f"{theirs.cost / ours.cost - 1:+.1%}, gap {theirs.gap or 0:.1%}"


def main() -> None:
    parts: dict[str, Callable[[int], None]] = {part.__name__: part for part in (small, fine, edit, eight, large, rows)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help="all of them, unless there is a folder")
    parser.add_argument("--seeds", type=int, default=1, help="halls of each kind (1)")
    parser.add_argument("--folder", type=Path)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    if options.folder:
        from_folder(options.folder)
    for name in options.parts or ([] if options.folder else parts):
        parts[name](options.seeds)
    print(peak_memory())


if __name__ == "__main__":
    main()
