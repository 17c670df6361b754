"""What each stage of the solver for areas buys: the same case with and without it, in processor time.

    python -m benchmarks.service_stages [STAGE ...] [--on CASE ...]

Each stage runs on the case of benchmarks/service.py that shows its worth. Run it `--on` others before deleting it.
"""

import argparse
import time
from contextlib import ExitStack
from functools import cache
from unittest.mock import patch

from benchmarks.measuring import Run, timed
from benchmarks.service import KINDS

SECONDS = 10


def _nothing(*_: object) -> None:
    """Stands in for a stage that is switched off."""


# For each stage, its case and what stands in for which part of facloc.solver.nearest.
STAGES: dict[str, tuple[str, dict[str, object]]] = {
    "single": ("5,000 x 1 worst", {"solve.is_single": _nothing}),
    "sample": ("30,000 x 5", {"solve.search_sample": _nothing}),
    "weiszfeld": ("200 x 5", {"locate.is_weber": _nothing}),
    "nudging": ("1,000 x 8 coverage", {"assignment.nudged": lambda _, layout, __: layout.positions}),
    "shaking": ("1,000 x 8 coverage", {"solve._patience": lambda _: 0}),
    "aims": ("2,000 x 12 worst", {"tuning.AIMS": (1.0,)}),
    "repacking": ("200 x 5 split demand", {"tuning.REPACKED_PAIRS": 0}),
    "moving-together": ("40 x 3 heavy links", {"assignment.placed_jointly": lambda _, layout, __: layout}),
    "second-search": ("1,000 x 8 capacities", {"tuning.SECOND_SEARCH": 0}),
    "proof-first": ("200 x 5 coverage", {"solve._is_quick_to_prove": _nothing}),
    "active-sites": ("1,000 x 8 coverage", {"tuning.ACTIVE_ENTRIES": 10**12}),
    "rounding": ("200 x 6 longest trip", {"branching.BranchAndBound._try_rounding": _nothing}),
    "dividing": ("30 x 3 linked", {"node.Node.children": lambda *_: []}),
    "exact-corners": ("20 x 3 block, capacities", {"branching.solve_at_corners": _nothing}),
    "joint-model": ("8 x 2 capacities", {"solve.is_small": _nothing}),
    "clusters": ("30,000 x 5", {"tuning.AGGREGATED_FROM": 10**9}),
    "covering": ("200 x 5 coverage", {"solve.prove_coverage": _nothing}),
    "town-map": ("200 x 5 coverage", {"tuning.TOWN": 0}),
    "low-thresholds": ("2,000 x 12 worst", {"tuning.THRESHOLDS": (1.0,)}),
    "bisection": ("30 x 3 worst, linked", {"tuning.BISECTIONS": 0}),
}


@cache
def _run(case: str, without: str | None = None) -> Run:
    """The solver's clock is the processor's too, so that other work on the machine loses no proof."""
    scenario = KINDS[case]()
    with ExitStack() as patches:
        patches.enter_context(patch("time.monotonic", time.process_time))
        for target, stand_in in STAGES[without][1].items() if without else ():
            patches.enter_context(patch(f"facloc.solver.nearest.{target}", stand_in))
        return timed(scenario, stance="cautious" if "cautious" in case else "likely", time_limit=SECONDS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("stages", nargs="*", metavar="STAGE", help=f"any of {', '.join(STAGES)}; all by default")
    parser.add_argument("--on", nargs="+", choices=KINDS, metavar="CASE", help=f"any of {'; '.join(KINDS)}")
    options = parser.parse_args()
    if unknown := set(options.stages) - set(STAGES):
        parser.error(f"no such stage: {', '.join(sorted(unknown))}")
    # Imports pyproj, which would otherwise count against the first stage.
    _run("60 x 3 coverage")
    for stage in options.stages or STAGES:
        for case in options.on or [STAGES[stage][0]]:
            whole, without = _run(case), _run(case, stage)
            dearer = (without.result.cost or 0) / (whole.result.cost or 1) - 1
            print(
                f"{stage:17}{case:28}{whole.cpu_seconds:5.2f} s {whole.verdict:12}"
                f"without: {without.cpu_seconds:5.2f} s {without.verdict:12}cost {dearer:+.2%}",
                flush=True,
            )


if __name__ == "__main__":
    main()
