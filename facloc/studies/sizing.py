"""How many facilities are needed: cost and coverage against their number, and the fewest that reach everyone."""

import time
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from facloc.basics import limits, words
from facloc.editing.counting import least_count, with_count
from facloc.errors import ScenarioError
from facloc.plans.breakdown import TripFigures, cost_split, trip_figures
from facloc.plans.phrases import length_text
from facloc.result import Result
from facloc.rows import Existing
from facloc.scenario import Scenario
from facloc.solver.feasibility import slot_shortage
from facloc.solver.nearest.causes import out_of_reach
from facloc.solver.problem import build_problem
from facloc.solver.sites.causes import refuse_pins_without_distances
from facloc.solver.solve import solve, solve_reporting
from facloc.travel.trips import RADIUS_SLACK, standing_count


@dataclass(frozen=True)
class Step:
    """The best plan with `count` facilities, the parts of its total, and its trips."""

    count: int
    result: Result
    split: Mapping[str, float]
    trips: TripFigures | None


@dataclass(frozen=True)
class Fewest:
    """`count` is None if no number was found to do; `proven` then says that none can."""

    count: int | None
    proven: bool
    message: str


def sweep(scenario: Scenario, counts: Iterable[int], time_limit_each: float) -> Iterator[Step]:
    """One step for each count. Counts that would remove a pinned facility are skipped."""
    _need_nearest(scenario)
    for count in counts:
        if count >= least_count(scenario):
            sized = with_exactly(scenario, count)
            yield _step(sized, solve(sized, time_limit=time_limit_each))


def fewest_covering(scenario: Scenario, time_limit: float) -> Fewest:
    """The fewest facilities, pinned ones included, that serve every point within the radius and the capacities."""
    _need_nearest(scenario)
    if scenario.radius is None:
        raise ScenarioError("Give a radius to find the fewest facilities that reach every point.")
    deadline, within = time.monotonic() + time_limit, length_text(scenario, scenario.radius)
    plain, least = _coverage_only(scenario), least_count(scenario)
    widest = build_problem(with_count(plain, min(len(plain.facilities) + 1, limits.FACILITIES)))
    refuse_pins_without_distances(plain)
    if (beyond := out_of_reach(widest, scenario.radius * RADIUS_SLACK)).any():
        names = words.listing(scenario.existing[at].name for at in np.flatnonzero(beyond))
        return Fewest(None, True, f"No number of facilities will do: no allowed site is within {within} of {names}.")
    counts = range(least, limits.FACILITIES + 1)
    most = least - 1 + bisect_left(counts, True, key=lambda count: _lacks_slots(with_count(plain, count)))

    # Double the count until it is enough, then halve the interval. `too_few` is the largest count proven short.
    low, enough, too_few, cause = least - 1, None, least - 1, "the allowed areas have no room for them."
    while low < (most if enough is None else enough - 1) and (left := deadline - time.monotonic()) > 0:
        count = min(max(2 * low, low + 1), most) if enough is None else (low + enough) // 2
        result = _first_verdict(with_count(plain, count), left / 3)
        if result.cost == 0:
            enough = count
            continue
        low = count
        if _is_short(result):
            too_few, cause = count, result.message if result.plan is None else "some points stay out of reach."
    if enough is None and too_few == most:
        limit = count_words(scenario, max(most, least))
        return Fewest(None, True, f"Even {limit} cannot put every point within {within}: {cause[0].lower()}{cause[1:]}")
    if enough is None:
        return Fewest(None, False, f"No plan that puts every point within {within} was found in the time allowed.")
    found = f"With {count_words(scenario, enough)}, every point can be within {within}"
    if too_few == enough - 1:
        return Fewest(enough, True, f"{found}. Proven fewest.")
    return Fewest(enough, False, f"{found}. Fewer may do, but not fewer than {count_words(scenario, too_few + 1)}.")


def count_words(scenario: Scenario, count: int) -> str:
    """Where some stand already, people count only the new ones."""
    if standing := standing_count(scenario):
        return words.count(count - standing, "new facility", "new facilities")
    return words.count(count, "facility", "facilities")


def _need_nearest(scenario: Scenario) -> None:
    if scenario.service != "nearest":
        raise ScenarioError('Asking how many facilities needs each point to be served by one ("service": "nearest").')


def with_exactly(scenario: Scenario, count: int) -> Scenario:
    """The scenario with `count` facilities, of which every new one is built. What may be closed still may."""
    sized = with_count(scenario, count)
    return replace(
        sized,
        facilities=tuple(replace(row, optional=row.optional and row.home is not None) for row in sized.facilities),
    )


def _step(scenario: Scenario, result: Result) -> Step:
    if result.plan is None:
        return Step(len(scenario.facilities), result, {}, None)
    return Step(
        len(scenario.facilities), result, cost_split(scenario, result.plan), trip_figures(scenario, result.plan)
    )


def _coverage_only(scenario: Scenario) -> Scenario:
    """Every point counts once, whatever its weight, so the cost is the number of points left out."""
    demands = scenario.arrays.demands.tolist()
    points = [
        Existing(row.name, row.x, row.y, demand=need) for row, need in zip(scenario.existing, demands, strict=True)
    ]
    facilities = tuple(replace(row, optional=False) for row in scenario.facilities)
    return replace(scenario, objective="coverage", existing=tuple(points), facilities=facilities, flows=None, kept=())


def _lacks_slots(scenario: Scenario) -> bool:
    return slot_shortage(scenario, build_problem(scenario)) is not None


def _is_short(result: Result) -> bool:
    return result.status == "infeasible" or (result.lower_bound or 0) > 1e-3


class _Decided(Exception):
    """Carries the interim result that already answers the question."""


def _first_verdict(scenario: Scenario, time_limit: float) -> Result:
    """Solve only until everyone is covered or a bound shows that they cannot be."""

    def stop_if_decided(result: Result) -> None:
        if result.cost == 0 or _is_short(result):
            raise _Decided(result)

    try:
        return solve_reporting(scenario, time_limit, "auto", "likely", 0.0, stop_if_decided)
    except _Decided as decided:
        return decided.args[0]
