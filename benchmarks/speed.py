"""How fast flows scenarios are proven.

python -m benchmarks.speed [SECTION ...] [--cases FOLDER] [--seeds N]
"""

import argparse
import math
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.measuring import peak_memory, timed
from benchmarks.workshops import BLOCK, with_spreads, workshop
from facloc import Norm, Scenario, load, solve
from facloc.basics.types import Stance
from facloc.examples import EXAMPLES, example

SMALL = ((6, 30, 15), (8, 50, 20), (10, 100, 30))
BASELINE_SECONDS = 60


def examples(options: argparse.Namespace) -> None:
    """The bundled flows examples, best of three."""
    for scenario in map(example, EXAMPLES):
        if scenario.service == "flows":
            # A copy has none of the original's cached arrays.
            runs = [timed(replace(scenario)) for _ in range(3)]
            print(f"{scenario.name[:44]:45}{min(runs, key=lambda run: run.result.seconds)}")


def large(options: argparse.Namespace) -> None:
    """Workshops beyond the paper's model, and a town."""
    generated = [
        *(workshop(15, 200, 40, seed) for seed in range(options.seeds)),
        workshop(30, 500, 100),
        replace(workshop(5, 10_000, 50, listed_flows=False), norm=BLOCK),
    ]
    for scenario in _from_folder(options, lambda scenario: not _is_small(scenario)) or generated:
        print(f"{_label(scenario):32}{timed(scenario, time_limit=60 if len(scenario.facilities) < 30 else 30)}")


def variants(options: argparse.Namespace) -> None:
    """Median and longest time to a proof over the seeds, for other stances, objectives, areas and norms."""
    for size in ((10, 100, 30), (15, 200, 40)):
        by_seed = [_variants(size, seed) for seed in range(options.seeds)]
        for name in by_seed[0]:
            runs = [timed(scenario, stance=stance, time_limit=60) for scenario, stance in (of[name] for of in by_seed)]
            seconds, proven = [run.result.seconds for run in runs], sum(run.result.status == "optimal" for run in runs)
            print(
                f"{size!s:15}{name:12}median {median(seconds):6.2f} s, longest {max(seconds):6.2f} s"
                f" ({max(run.cpu_seconds for run in runs):.2f} s CPU), {proven} of {len(runs)} proven"
            )


def growth(options: argparse.Namespace) -> None:
    """Time and allocated memory against the number of points m, as multiples of the first row."""
    rows = []
    for count in (6_250, 12_500, 25_000, 50_000):
        town = replace(workshop(5, 50_000, 50, listed_flows=False), norm=BLOCK)
        town = replace(town, existing=town.existing[:count])
        run = min((timed(replace(town)) for _ in range(3)), key=lambda run: run.cpu_seconds)
        tracemalloc.start()
        solve(town)
        rows.append((count * math.log(count), run.cpu_seconds, tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
        allowed, slower, larger = (now / first for now, first in zip(rows[-1], rows[0], strict=True))
        print(f"m = {count:6,}{run} m log m x{allowed:4.1f}, time x{slower:4.1f}, memory x{larger:4.1f}")


def limits(options: argparse.Namespace) -> None:
    """How long a solve takes near the input limits: with next to no time, and with a limit of five seconds."""
    town, sprawl = workshop(20, 50_000, 200, listed_flows=False), workshop(100, 10_000, 20_000, listed_flows=False)
    vague, linked = with_spreads(town), workshop(100, 1_000, 2_000)
    cases: dict[str, tuple[Scenario, dict[str, str]]] = {
        "Euclidean": (replace(town, norm=Norm("euclidean")), {}),
        "cautious": (vague, {"stance": "cautious"}),
        "optimistic": (vague, {"stance": "optimistic"}),
        "spreads": (vague, {}),
        "many areas": (sprawl, {}),
        "many areas, worst": (replace(sprawl, objective="worst"), {}),
        "links": (linked, {}),
        "links, worst": (replace(linked, objective="worst"), {}),
        "paper": (workshop(10, 5_000, 400, listed_flows=False), {"method": "paper"}),
    }
    for name, (scenario, choices) in cases.items():
        least, full = (timed(replace(scenario), time_limit=limit, **choices) for limit in (0.001, 5))
        print(f"{_label(scenario):32}{name:18}at least {least.seconds:4.1f} s, in five: {full}", flush=True)


def baseline(options: argparse.Namespace) -> None:
    """Processor time to a proof against the paper's model, which is capped at a minute."""
    generated = [replace(workshop(*size), norm=norm) for size in SMALL for norm in (Norm(), BLOCK)]
    ratios = []
    for scenario in _from_folder(options, _is_small) or generated:
        ours, papers = timed(scenario), timed(scenario, method="paper", time_limit=BASELINE_SECONDS)
        if ours.result.status != "optimal" or (ours.result.cost or 0) > (papers.result.cost or 0) * (1 + 1e-6):
            raise SystemExit(f"{_label(scenario)}: the default method did not prove the best plan.")
        ratios.append(min(papers.cpu_seconds, BASELINE_SECONDS) / ours.cpu_seconds)
        print(f"{_label(scenario):27}{ours} paper {papers} x{ratios[-1]:.0f}")
    print(f"Geometric mean: {geometric_mean(ratios):.0f} times faster")


def _variants(size: tuple[int, int, int], seed: int) -> dict[str, tuple[Scenario, Stance]]:
    plain = workshop(*size, seed)
    found: dict[str, tuple[Scenario, Stance]] = {
        "plain": (plain, "likely"),
        "cautious": (with_spreads(plain), "cautious"),
        "worst": (replace(plain, objective="worst"), "likely"),
        "polygons": (workshop(*size, seed, polygons=True), "likely"),
        "Euclidean": (replace(plain, norm=Norm("euclidean")), "likely"),
    }
    if size in SMALL:
        found["optimistic"] = with_spreads(plain), "optimistic"
    return found


def _from_folder(options: argparse.Namespace, wanted: Callable[[Scenario], bool]) -> list[Scenario]:
    paths = sorted(options.cases.glob("*.json")) if options.cases else []
    return list(filter(wanted, (load(path) for path in paths if path.name != "expected.json")))


def _is_small(scenario: Scenario) -> bool:
    return len(scenario.facilities) <= 10 and len(scenario.existing) <= 100


def _label(scenario: Scenario) -> str:
    return f"{len(scenario.facilities)} x {len(scenario.existing)} x {len(scenario.regions)} {scenario.norm.kind}"


# The last two go last, so that the memory they take is not counted against the others.
SECTIONS = {section.__name__: section for section in (examples, large, variants, growth, limits, baseline)}


def main() -> None:
    parser = argparse.ArgumentParser(description="How fast flows scenarios are proven.")
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)}; all by default")
    parser.add_argument("--cases", type=Path, help="a folder of scenario files for `large` and `baseline`")
    parser.add_argument("--seeds", type=int, default=5, help="generated workshops of each kind (5)")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    for name in options.sections or SECTIONS:
        print(f"\n{name}: {SECTIONS[name].__doc__}")
        SECTIONS[name](options)
        print(peak_memory(), flush=True)


if __name__ == "__main__":
    main()
