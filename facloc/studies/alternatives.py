"""The next best choices of areas, and why a facility is not in a given one.

Lawler's partition: the plans other than a given one split into disjoint sets, "agrees on the first i facilities
and differs on the next", and each set is a scenario with narrower allowed areas. Barring an area for all the
remaining twins of a facility at once keeps out the plans that merely swap identical facilities.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from facloc.basics.words import listing, number, percent
from facloc.plans.rules import is_allowed
from facloc.regions import usable_parts
from facloc.result import Result, is_settled
from facloc.scenario import Scenario
from facloc.solver.solve import solve
from facloc.studies.twins import twin_groups

_Allowed = tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Alternatives:
    """`is_proven` says that no other choice of areas ranks among these."""

    results: tuple[Result, ...] = ()
    is_proven: bool = False
    is_complete: bool = False


def next_best(
    scenario: Scenario, best: Result, wanted: int, seconds: float, report: Callable[[Alternatives], None]
) -> Alternatives:
    deadline = time.monotonic() + seconds
    everywhere = tuple(region.name for region in scenario.regions)
    allowed = tuple(facility.allowed_regions or everywhere for facility in scenario.facilities)
    free = [at for at, facility in enumerate(scenario.facilities) if not facility.is_pinned and everywhere]
    groups = twin_groups(scenario)
    found: list[Result] = []
    waiting: list[tuple[Result, _Allowed, list[int]]] = []
    latest, is_proven = best, best.status == "optimal"
    while len(found) < wanted:
        for narrower, still_free in _partition(latest, allowed, free, groups):
            if (remaining := deadline - time.monotonic()) <= 0:
                return Alternatives(tuple(sorted([*found, *(one[0] for one in waiting)], key=_cost)[:wanted]))
            result = _solve_within(scenario, narrower, best, remaining / max(2, len(still_free)))
            is_proven &= is_settled(result)
            if result.plan:
                waiting.append((result, narrower, still_free))
        if not waiting:
            break
        waiting.sort(key=lambda entry: _cost(entry[0]))
        latest, allowed, free = waiting.pop(0)
        found.append(latest)
        report(Alternatives(tuple(found)))
    return Alternatives(tuple(sorted(found, key=_cost)), is_proven, is_complete=True)


def _cost(result: Result) -> float:
    return np.inf if result.cost is None else result.cost


def _partition(
    result: Result, allowed: _Allowed, free: list[int], groups: list[int]
) -> Iterator[tuple[_Allowed, list[int]]]:
    agreed = list(allowed)
    for step, at in enumerate(free):
        region, narrower = result.placements[at].region or "", list(agreed)
        for twin in free[step:]:
            if groups[twin] == groups[at]:
                narrower[twin] = tuple(name for name in agreed[twin] if name != region)
        if narrower[at]:
            yield tuple(narrower), free[step:]
        agreed[at] = (region,)


def _solve_within(scenario: Scenario, allowed: _Allowed, like: Result, seconds: float) -> Result:
    facilities = (
        facility if facility.is_pinned else replace(facility, allowed_regions=names)
        for facility, names in zip(scenario.facilities, allowed, strict=True)
    )
    narrowed = replace(scenario, facilities=tuple(facilities))
    return solve(narrowed, time_limit=seconds, stance=like.stance, alpha=like.alpha)


def moves(scenario: Scenario, best: Result, other: Result) -> list[str]:
    """How `other` differs in its areas. Twins that only trade places are not moves."""
    groups, sentences = twin_groups(scenario), []
    for group in dict.fromkeys(groups):
        members = [at for at, own in enumerate(groups) if own == group]
        arriving = [other.placements[at].region for at in members]
        leaving = []
        for placement in (best.placements[at] for at in members):
            if placement.region in arriving:
                arriving.remove(placement.region)
            else:
                leaving.append(placement)
        sentences += [f"{old.facility} from {old.region} to {new}" for old, new in zip(leaving, arriving, strict=True)]
    return sentences


def extra_cost(best: float, other: float) -> str:
    """'12 more (3.1%)', as a phrase after 'costs'."""
    difference = other - best
    if abs(difference) <= 1e-7 * max(best, other):
        return "the same"
    share = f" ({percent(abs(difference) / best)})" if best else ""
    return f"{number(abs(difference), 4)} {'more' if difference > 0 else 'less'}{share}"


def alternatives_table(scenario: Scenario, best: Result, alternatives: Alternatives) -> pd.DataFrame:
    rows = [
        (extra_cost(_cost(best), _cost(other)), "; ".join(moves(scenario, best, other)))
        for other in alternatives.results
    ]
    return pd.DataFrame(rows, columns=["Costs", "If you move"])


def ranking_note(alternatives: Alternatives) -> str:
    if not alternatives.results:
        return (
            "No other choice of areas is possible." if alternatives.is_proven else "No other choice was found in time."
        )
    if alternatives.is_proven:
        return "These are proven to be the next best choices of areas. Swaps of identical facilities are left out."
    return "These are the best other choices found, not proven to be the next best."


def why_not(
    scenario: Scenario,
    best: Result,
    facility_name: str,
    region_name: str,
    seconds: float,
    report: Callable[[str], None],
) -> str:
    """One solve, so there is nothing to `report` on the way."""
    at = scenario.arrays.index[facility_name] - len(scenario.existing)
    facility, region = scenario.facilities[at], scenario.regions[scenario.arrays.region_index[region_name]]
    if best.placements[at].region == region_name:
        return f"{facility_name} is in {region_name} already."
    if not usable_parts(region, 0.0, facility.width, facility.depth):
        return f"{facility_name} is {number(facility.width)} by {number(facility.depth)}, too big for {region_name}."
    obstacle = ""
    if facility.is_pinned:
        obstacle = f"{facility_name} is pinned where it is. If it were not: "
    elif not is_allowed(facility, region):
        obstacle = f"{region_name} is not among the areas that {facility_name} may use. If it were: "
    facilities = list(scenario.facilities)
    facilities[at] = replace(facility, allowed_regions=(region_name,), x=None, y=None)
    forced = solve(
        replace(scenario, facilities=tuple(facilities)), time_limit=seconds, stance=best.stance, alpha=best.alpha
    )
    if forced.cost is None or best.cost is None:
        return f"{obstacle}There is no plan with {facility_name} in {region_name}. {forced.message}"
    which = "The best plan" if forced.status == "optimal" else "The best plan found, not proven,"
    changes = moves(scenario, best, forced)
    how = f" It moves {listing(changes)}." if len(changes) > 1 else ""
    return f"{obstacle}{which} with {facility_name} in {region_name} costs {extra_cost(best.cost, forced.cost)}.{how}"
