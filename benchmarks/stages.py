"""What each stage of the flows solver buys: the same case with and without it, in processor time.

    python -m benchmarks.stages [STAGE ...] [--every-case] [--cases FOLDER ...]

Each stage runs on the case that shows its worth, or with `--every-case` on all, which is the test for deleting one.
"""

import argparse
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

from benchmarks.layout import grid_layout
from benchmarks.measuring import Run, timed
from benchmarks.workshops import BLOCK, overlapping, with_spreads, workshop
from facloc import Facility, Norm, Scenario, load
from facloc.basics.types import Ints, Stance
from facloc.solver.flows.assignment import Assignment
from facloc.solver.flows.costs import Costs, Goal
from facloc.solver.flows.incumbent import Incumbent
from facloc.solver.flows.leaves import Leaves
from facloc.solver.flows.options import Options
from facloc.solver.flows.tables import choice_bound
from facloc.solver.progress import Progress

SECONDS = 4
EUCLIDEAN = Norm("euclidean")
_REDUCED, _CONSIDER = Assignment.reduced, Leaves.consider


def _worst(scenario: Scenario) -> Scenario:
    return replace(scenario, objective="worst")


def _links_times(scenario: Scenario, factor: float) -> Scenario:
    flows = [replace(row, weight=factor * row.weight) if row.target[0] == "X" else row for row in scenario.flows or ()]
    return replace(scenario, flows=tuple(flows))


def _with_idle(scenario: Scenario, count: int) -> Scenario:
    return replace(scenario, facilities=(*scenario.facilities, *(Facility(f"Idle {at}") for at in range(count))))


CASES: dict[str, Callable[[], Scenario]] = {
    "6 x 30 x 15 and 6 idle": lambda: _with_idle(workshop(6, 30, 15), 6),
    "8 x 50 x 20 alike": lambda: workshop(8, 50, 20, listed_flows=False),
    "5 x 30 x 8 overlapping": lambda: overlapping(workshop(5, 30, 8)),
    "10 x 100 x 400": lambda: workshop(10, 100, 400),
    "10 x 100 x 30 cautious": lambda: with_spreads(workshop(10, 100, 30, 3)),
    "10 x 100 x 30 optimistic": lambda: with_spreads(workshop(10, 100, 30, 1)),
    "15 x 200 x 40": lambda: workshop(15, 200, 40),
    "8 x 50 x 1,200": lambda: workshop(8, 50, 1_200, 1),
    "5 x 3,000, anywhere": lambda: replace(workshop(5, 3_000, 1), regions=()),
    "15 x 200 x 400 worst, no links": lambda: _worst(_links_times(workshop(15, 200, 400), 0)),
    "15 x 200 x 40 cautious": lambda: with_spreads(workshop(15, 200, 40)),
    "15 x 200 x 40 worst": lambda: _worst(workshop(15, 200, 40)),
    "10 x 30 x 20 worst, heavy links": lambda: _worst(_links_times(workshop(10, 30, 20), 3)),
    "20 x 30 x 40 worst, heavy links": lambda: _worst(_links_times(workshop(20, 30, 40), 3)),
    "5 x 10,000 x 50": lambda: replace(workshop(5, 10_000, 50, listed_flows=False), norm=BLOCK),
    "5 x 10,000 x 50 worst": lambda: _worst(workshop(5, 10_000, 50, listed_flows=False)),
    "5 x 20,000 x 5,000 Euclidean": lambda: replace(workshop(5, 20_000, 5_000, listed_flows=False), norm=EUCLIDEAN),
    "grid 4 x 3": lambda: grid_layout(4, 3),
    "grid 6 x 5": lambda: grid_layout(6, 5),
}


def _any_plan(costs: Costs, options: Options, goal: Goal, progress: Progress) -> Incumbent:
    choice, best = (
        Assignment(np.where(options.alive, 0, np.inf), options.seats).choice,
        Incumbent(costs, goal, progress),
    )
    best.offer(options.cells_of(choice), options.centres_of(choice))
    return best


def _solve_at_once(leaves: Leaves, choice: Ints, bound: float = -np.inf) -> None:
    _CONSIDER(leaves, choice, bound)
    leaves.solve(1)


# For each stage, its case and what stands in for which part of facloc.solver.flows.
STAGES: dict[str, tuple[str, dict[str, object]]] = {
    "centre-of-gravity": ("10 x 100 x 400", {"solve._first_plan": _any_plan}),
    "sorted-sums": ("5 x 10,000 x 50", {"tuning.SORTED_KINKS": 0}),
    "merged-points": ("5 x 20,000 x 5,000 Euclidean", {"tuning.SCREENING_BUDGET": 1e99, "tuning.TABLES_BUDGET": 1e99}),
    "screening": ("10 x 100 x 400", {"total._screened": lambda options, *_: (options, np.inf)}),
    "single-points": ("grid 4 x 3", {"options.Options.are_points": False}),
    "tabu": ("grid 6 x 5", {"total._Search.improve": lambda _: False}),
    "tree-first": ("8 x 50 x 20 alike", {"tuning.FIRST_NODES": 0}),
    "fewer-columns": ("8 x 50 x 1,200", {"tuning.REBUILD_SHARE": 0}),
    "gilmore-lawler": ("grid 4 x 3", {"tree.sorted_products": lambda *_: 0.0}),
    "message-passing": ("15 x 200 x 40", {"tuning.ROOT_ROUNDS": 0}),
    "centred-prices": (
        "grid 4 x 3",
        {"assignment.Assignment.reduced": lambda found, _: _REDUCED(found, 0)},
    ),
    "single-options": ("15 x 200 x 40", {"tree._cornered": lambda *_: ()}),
    "idle-facilities": ("6 x 30 x 15 and 6 idle", {"costs.Costs.has_trips": True}),
    "twins": ("8 x 50 x 20 alike", {"tree.twin_classes": lambda problem: np.arange(len(problem.flows))}),
    "mirrors": ("grid 4 x 3", {"symmetry._MIRRORS": []}),
    "leaf-bound": ("15 x 200 x 40", {"leaves.choice_bound": lambda *given: (-np.inf, choice_bound(*given)[1])}),
    "leaf-queue": ("5 x 30 x 8 overlapping", {"leaves.Leaves.consider": _solve_at_once}),
    "stencil": ("5 x 3,000, anywhere", {"cut_pool._STENCIL": np.zeros((1, 2))}),
    "hand-over": ("5 x 30 x 8 overlapping", {"total._Search.has_stalled": False}),
    "first-cuts": ("5 x 30 x 8 overlapping", {"hull.piece_middles": lambda nodes: nodes[:, :1, :1]}),
    "multipliers": ("10 x 100 x 30 optimistic", {"decomposition.Decomposition._multipliers": lambda *_: None}),
    "new-tables": ("15 x 200 x 40 cautious", {"total._Search.would_gain_from_new_tables": False}),
    "leaf-decomposition": ("10 x 100 x 30 cautious", {"tuning.REDECOMPOSED_TRIPS": 0}),
    "outermost-points": ("5 x 10,000 x 50 worst", {"tuning.MANY_POINTS": np.inf}),
    "shared-functions": ("5 x 10,000 x 50 worst", {"decomposition.Decomposition._fingerprint": lambda *_: object()}),
    "level-sets": ("15 x 200 x 40 worst", {"tuning.LEVEL_CUTS": 0}),
    "bottleneck": ("15 x 200 x 400 worst, no links", {"worst._try": lambda *_: None}),
    "worst-tabu": ("20 x 30 x 40 worst, heavy links", {"worst._search": lambda *_: False}),
    "worst-tree": ("10 x 30 x 20 worst, heavy links", {"worst._enumerate": lambda *_: False}),
    "propagation": ("10 x 30 x 20 worst, heavy links", {"tree.Propagation": lambda *_: None}),
}


@cache
def _case(name: str) -> tuple[Scenario, Stance]:
    stance: Stance = "cautious" if "cautious" in name else "optimistic" if "optimistic" in name else "likely"
    return CASES[name](), stance


def _run(case: str, without: str | None = None) -> Run:
    """The solver's clock is the processor's too, so that other work on the machine loses no proof."""
    scenario, stance = _case(case)
    with ExitStack() as patches:
        patches.enter_context(patch("time.monotonic", time.process_time))
        for target, stand_in in STAGES[without][1].items() if without else ():
            patches.enter_context(patch(f"facloc.solver.flows.{target}", stand_in))
        return timed(replace(scenario), stance=stance, time_limit=SECONDS)


def compare(stage: str, case: str) -> str:
    """The two take turns, so that both see the machine in the same state, and each counts its best run."""
    pairs: list[tuple[Run, Run]] = []
    while len(pairs) < 5 and sum(run.cpu_seconds for pair in pairs for run in pair) < 1:
        pairs.append((_run(case), _run(case, stage)))
    whole, without = (min(runs, key=lambda run: run.cpu_seconds) for runs in zip(*pairs, strict=True))
    dearer = (without.result.cost or 0) / (whole.result.cost or 1) - 1
    return (
        f"{stage:19}{case:33}{whole.cpu_seconds:5.2f} s {whole.verdict:12}without: {without.cpu_seconds:5.2f} s"
        f" {without.verdict:12}time x{without.cpu_seconds / whole.cpu_seconds:.1f}, cost {dearer:+.2%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("stages", nargs="*", metavar="STAGE", help=f"any of {', '.join(STAGES)}; all by default")
    parser.add_argument("--every-case", action="store_true")
    parser.add_argument("--cases", nargs="*", type=Path, default=[], metavar="FOLDER", help="more scenario files")
    options = parser.parse_args()
    if unknown := set(options.stages) - set(STAGES):
        parser.error(f"no such stage: {', '.join(sorted(unknown))}")
    paths = [path for folder in options.cases for path in sorted(folder.glob("*.json")) if path.stem != "expected"]
    CASES.update({path.stem: partial(load, path) for path in paths})
    for stage in options.stages or STAGES:
        for case in CASES if options.every_case else [STAGES[stage][0], *(path.stem for path in paths)]:
            print(compare(stage, case), flush=True)


if __name__ == "__main__":
    main()
