"""Layouts that really differ from the best one: in each, one facility is barred from around its place."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from facloc.basics.types import Floats
from facloc.basics.values import frozen
from facloc.plans.evaluation import evaluate
from facloc.plans.rules import is_allowed, region_at
from facloc.regions import Region
from facloc.result import Plan, Result
from facloc.scenario import Scenario
from facloc.solver.solve import solve
from facloc.studies.twins import twin_groups
from facloc.travel.trips import placed, stays

# A facility stands somewhere else once it has left its footprint, and gone this share of the floor's length.
_REAL_MOVE = 0.1
_MOST_TRIES = 6


def real_move(scenario: Scenario) -> float:
    return _REAL_MOVE * float(np.ptp(_extent(scenario), axis=0).max())


def other_layouts(scenario: Scenario, best: Result, seconds: float) -> Iterator[Result]:
    """One for each of the facilities with the least traffic, which are the cheapest to send elsewhere."""
    deadline, pairs, m = time.monotonic() + seconds, scenario.arrays.flows, len(scenario.existing)
    traffic = np.bincount(
        np.append(m + pairs.facility, pairs.other), np.tile(pairs.weight, 2), len(scenario.arrays.names)
    )
    movers = [(at, one) for at, row, one in placed(scenario, Plan(best.placements)) if not stays(row, one)]
    movers = sorted(movers, key=lambda mover: traffic[m + mover[0]] or np.inf)[:_MOST_TRIES]
    for done, (at, placement) in enumerate(movers):
        if (remaining := deadline - time.monotonic()) <= 0:
            return
        half = np.maximum(np.array(scenario.facilities[at].size(placement.turned)) / 2, real_move(scenario))
        barred = _barred(scenario, at, placement.point - half, placement.point + half)
        found = barred and solve(
            barred, time_limit=remaining / (len(movers) - done), stance=best.stance, alpha=best.alpha
        )
        if found and found.plan:
            plan = _in_own_areas(scenario, found.plan)
            if not (priced := evaluate(scenario, plan, best.stance, best.alpha)).violations:
                yield replace(found, placements=plan.placements, cost=priced.cost, status="feasible", lower_bound=None)


def _extent(scenario: Scenario) -> Floats:
    shapes = [np.array(zone.polygon, float) for zone in scenario.zones if zone.kind == "outline"]
    homes = np.array([row.home for row in scenario.facilities if row.home], float).reshape(-1, 2)
    places = np.vstack(shapes or [scenario.points, homes, *scenario.arrays.region_bounds])
    return places if len(places) else np.zeros((1, 2))


def _barred(scenario: Scenario, at: int, low: Floats, high: Floats) -> Scenario | None:
    """The facility and its twins get areas of their own: the four sides of the box, within where they were allowed."""
    n, extent = len(scenario.facilities), _extent(scenario)
    margin = sum(max(row.size()) + 2 * scenario.clearance for row in scenario.facilities) + real_move(scenario) + 1
    (west, south), (east, north) = extent.min(axis=0) - margin, extent.max(axis=0) + margin
    regions = scenario.regions or (Region("Anywhere", west, east, south, north, slots=n),)
    sides = shapely.box(
        [west, high[0], west, west],
        [south, south, south, high[1]],
        [low[0], east, east, east],
        [north, north, low[1], north],
    )
    own: list[Region] = []
    for region in regions:
        if is_allowed(scenario.facilities[at], region) and len(region.corners) > 2:
            for part in shapely.get_parts(shapely.intersection(sides, shapely.Polygon(region.corners))):
                if part.area > 1e-9 * part.length**2:
                    corners = frozen(shapely.get_coordinates(part.exterior)[:-1])
                    own.append(Region(f"\ue000{len(own)}", polygon=corners, slots=n, fixed_cost=region.fixed_cost))
    if not own:
        return None
    groups, usual = twin_groups(scenario), tuple(region.name for region in regions)
    facilities = (
        replace(
            row, allowed_regions=tuple(one.name for one in own) if group == groups[at] else row.allowed_regions or usual
        )
        for row, group in zip(scenario.facilities, groups, strict=True)
    )
    return replace(scenario, regions=(*regions, *own), facilities=tuple(facilities), kept=())


def _in_own_areas(scenario: Scenario, plan: Plan) -> Plan:
    placements, taken = [], Counter[str]()
    for _, row, one in placed(scenario, plan):
        region = region_at(scenario, row, one.point, taken, one.turned)
        taken.update([region.name] if region else [])
        placements.append(replace(one, region=region.name if region else None))
    return replace(plan, placements=tuple(placements))
