"""The next best plans, and why a facility is not in a given area.

Where there are areas to choose among, Lawler's partition ranks the choices: the plans other than a given one split
into disjoint sets, "agrees on the first i facilities and differs on the next", and each set is a scenario with
narrower allowed areas. Barring an area for all the remaining twins of a facility at once keeps out the plans that
merely swap identical facilities.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np
import pandas as pd

from facloc.basics.words import listing, number, percent
from facloc.plans.floor import has_floor
from facloc.plans.phrases import cost_words, place_text
from facloc.plans.rules import is_allowed
from facloc.regions import usable_parts
from facloc.result import Placement, Plan, Result, is_settled
from facloc.scenario import Scenario
from facloc.solver.solve import solve
from facloc.studies.other_layouts import other_layouts, real_move
from facloc.studies.twins import twin_groups
from facloc.travel.trips import placed

_Allowed = tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Alternatives:
    """`is_proven` says that no other choice of areas ranks among these."""

    results: tuple[Result, ...] = ()
    is_proven: bool = False
    is_complete: bool = False


def has_alternatives(scenario: Scenario) -> bool:
    return any(not row.is_pinned for row in scenario.facilities) and (len(scenario.regions) > 1 or has_floor(scenario))


def next_best(
    scenario: Scenario, best: Result, wanted: int, seconds: float, report: Callable[[Alternatives], None]
) -> Alternatives:
    if len(scenario.regions) > 1 or not has_floor(scenario):
        return _other_areas(scenario, best, wanted, seconds, report)
    found: list[Result] = []
    for layout in other_layouts(scenario, best, seconds):
        ranked, found = sorted([*found, layout], key=_cost), []
        for one in ranked:
            found += [one] if all(moves(scenario, other, one) for other in (best, *found)) else []
        report(Alternatives(tuple(found[:wanted])))
    return Alternatives(tuple(found[:wanted]), is_complete=True)


def _other_areas(
    scenario: Scenario, best: Result, wanted: int, seconds: float, report: Callable[[Alternatives], None]
) -> Alternatives:
    deadline = time.monotonic() + seconds
    everywhere = tuple(region.name for region in scenario.regions)
    allowed = tuple(facility.allowed_regions or everywhere for facility in scenario.facilities)
    free = [at for at, facility in enumerate(scenario.facilities) if not facility.is_pinned and everywhere]
    # The partition does not tell apart the plans that differ only in what is built or in what stays as it is today.
    is_exact = not any(row.optional or (row.home and not row.is_pinned) for row in scenario.facilities)
    groups = twin_groups(scenario)
    found: list[Result] = []
    waiting: list[tuple[Result, _Allowed, list[int]]] = []
    latest, is_proven = best, best.status == "optimal" and is_exact
    while len(found) < wanted:
        for narrower, still_free in _partition(_regions(scenario, latest), allowed, free, groups):
            if (remaining := deadline - time.monotonic()) <= 0:
                return Alternatives(tuple(sorted([*found, *(one[0] for one in waiting)], key=_cost)[:wanted]))
            result = _solve_within(scenario, narrower, best, remaining / max(2, len(still_free)))
            is_proven &= is_settled(result)
            known = (best, *found, *(one[0] for one in waiting))
            if result.plan and (is_exact or all(moves(scenario, one, result) for one in known)):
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


def _regions(scenario: Scenario, result: Result) -> dict[int, str]:
    return {at: one.region for at, _, one in placed(scenario, Plan(result.placements)) if one.region}


def _partition(
    regions: dict[int, str], allowed: _Allowed, free: list[int], groups: list[int]
) -> Iterator[tuple[_Allowed, list[int]]]:
    agreed, free = list(allowed), sorted(free, key=lambda at: at not in regions)
    for step, at in enumerate(at for at in free if at in regions):
        region, narrower = regions[at], list(agreed)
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
    """How `other` differs. Twins that only trade places are not moves, nor is a nudge within an area."""
    groups, sentences = twin_groups(scenario), []
    by_area = len(scenario.regions) > 1
    nudge = np.inf if by_area else real_move(scenario) / 2

    def is_same(old: Placement, new: Placement) -> bool:
        return old.region == new.region and not np.abs(old.point - new.point).max() > nudge

    def where(placement: Placement) -> str:
        return placement.region if by_area and placement.region else place_text(scenario, placement)

    before, after = (placed(scenario, Plan(result.placements)) for result in (best, other))
    for group in dict.fromkeys(groups):
        arriving, leaving = [one for at, _, one in after if groups[at] == group], []
        for old in (one for at, _, one in before if groups[at] == group):
            if twin := next((new for new in arriving if is_same(old, new)), None):
                arriving.remove(twin)
            else:
                leaving.append(old)
        for gone, new in zip_longest(leaving, arriving):
            if gone and new:
                sentences.append(f"{gone.facility}{f' from {where(gone)}' if by_area else ''} to {where(new)}")
            else:
                sentences.append(f"{gone.facility} out of use" if gone else f"{new.facility} into use at {where(new)}")
    return sentences


def extra_cost(scenario: Scenario, best: float, other: float) -> str:
    """'12 m more (3.1%)', as a phrase after 'costs'."""
    difference = other - best
    if abs(difference) <= 1e-7 * max(best, other):
        return "the same"
    share = f" ({percent(abs(difference) / best)})" if best else ""
    return f"{cost_words(scenario, abs(difference))} {'more' if difference > 0 else 'less'}{share}"


def alternatives_table(scenario: Scenario, best: Result, alternatives: Alternatives) -> pd.DataFrame:
    rows = [
        (extra_cost(scenario, _cost(best), _cost(other)), "; ".join(moves(scenario, best, other)))
        for other in alternatives.results
    ]
    return pd.DataFrame(rows, columns=["Costs", "If you move"])


def ranking_note(alternatives: Alternatives) -> str:
    if not alternatives.results:
        return "No other choice of areas is possible." if alternatives.is_proven else "No other plan was found in time."
    if alternatives.is_proven:
        return "These are proven to be the next best choices of areas. Swaps of identical facilities are left out."
    return "These are the best plans found that really differ, not proven to be the next best."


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
    if _regions(scenario, best).get(at) == region_name:
        return f"{facility_name} is in {region_name} already."
    if not any(usable_parts(region, 0.0, *facility.size(turned)) for turned in {False, facility.may_turn}):
        return f"{facility_name} is {number(facility.width)} by {number(facility.depth)}, too big for {region_name}."
    obstacle = ""
    if facility.is_pinned:
        obstacle = f"{facility_name} is pinned where it is. If it were not: "
    elif not is_allowed(facility, region):
        obstacle = f"{region_name} is not among the areas that {facility_name} may use. If it were: "
    facilities = list(scenario.facilities)
    facilities[at] = replace(
        facility, allowed_regions=(region_name,), x=None, y=None, today_x=None, today_y=None, optional=False
    )
    forced = solve(
        replace(scenario, facilities=tuple(facilities)), time_limit=seconds, stance=best.stance, alpha=best.alpha
    )
    if forced.cost is None or best.cost is None:
        return f"{obstacle}There is no plan with {facility_name} in {region_name}. {forced.message}"
    which = "The best plan" if forced.status == "optimal" else "The best plan found, not proven,"
    changes = moves(scenario, best, forced)
    how = f" It moves {listing(changes)}." if len(changes) > 1 else ""
    extra = extra_cost(scenario, best.cost, forced.cost)
    return f"{obstacle}{which} with {facility_name} in {region_name} costs {extra}.{how}"
