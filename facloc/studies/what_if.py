"""Moving a facility by hand: what the plan then costs, and how the cost varies over the floor."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from facloc.basics.types import Floats
from facloc.plans.rules import region_at
from facloc.result import Placement, Plan
from facloc.scenario import Scenario
from facloc.solver.solve import solve
from facloc.travel.trips import RADIUS_SLACK, trips_of

_SURFACE_DISTANCES = 4_000_000
_ASSIGNMENT_SECONDS = 1.0


def moved_plan(scenario: Scenario, plan: Plan, places: Mapping[str, tuple[float, float]]) -> Plan:
    """The plan with some facilities elsewhere, whatever rules that breaks. Points are assigned afresh."""
    if not places:
        return plan
    taken = Counter(one.region for one in plan.placements if one.region and one.facility not in places)
    placements = []
    for facility, placement in zip(scenario.facilities, plan.placements, strict=True):
        if facility.name in places:
            point = np.array(places[facility.name], float)
            if scenario.distances:
                # A table has distances to its sites alone.
                sites = np.array([region.corners[0] for region in scenario.regions])
                point = sites[scenario.metric.distance(sites, point).argmin()]
            region = region_at(scenario, facility, point, taken)
            taken.update([region.name] if region else [])
            placement = Placement(facility.name, region.name if region else None, *point.tolist())
        placements.append(placement)
    return Plan(tuple(placements), _assignments(scenario, placements) if scenario.service == "nearest" else None)


def _assignments(scenario: Scenario, placements: list[Placement]) -> Mapping[str, str]:
    arrays = scenario.arrays
    if np.isfinite(arrays.capacities).any():
        pins = (replace(row, x=at.x, y=at.y) for row, at in zip(scenario.facilities, placements, strict=True))
        if within_capacity := solve(
            replace(scenario, facilities=tuple(pins)), time_limit=_ASSIGNMENT_SECONDS
        ).assignments:
            return within_capacity
    nearest = _service_distances(scenario, placements).argmin(axis=1)
    return {point.name: placements[at].facility for point, at in zip(scenario.existing, nearest.tolist(), strict=True)}


def _service_distances(scenario: Scenario, placements: list[Placement]) -> Floats:
    arrays = scenario.arrays
    if arrays.distance_table is not None:
        return arrays.distance_table[:, [arrays.region_index[one.region or ""] for one in placements]]
    places = np.array([(one.x, one.y) for one in placements]).reshape(-1, 2)
    return scenario.metric.distance(places, arrays.points[:, None])


@dataclass(frozen=True)
class Surface:
    """`costs[row, column]` is the objective with the facility at `xs[column]`, `ys[row]`."""

    xs: Floats
    ys: Floats
    costs: Floats


def cost_surface(scenario: Scenario, plan: Plan, at: int, low: Floats, high: Floats) -> Surface:
    """The most likely cost as facility `at` moves and the others stay. Fixed costs stay; capacities are ignored."""
    trips, m, metric = trips_of(scenario, plan), len(scenario.existing), scenario.metric
    pairs, served = trips.pairs, m if scenario.service == "nearest" else 0
    is_flow = np.arange(len(pairs)) >= served
    moves = is_flow & ((pairs.facility == at) | (pairs.other == m + at))
    partners = np.where(pairs.facility == at, pairs.other, m + pairs.facility)[moves]
    ends = trips.places[np.concatenate([np.arange(served), partners])]
    weights = np.concatenate([pairs.weight[:served], pairs.weight[moves]])
    fallback = np.full(len(ends), np.inf)
    if served:
        others = [placement for other, placement in enumerate(plan.placements) if other != at]
        fallback[:m] = _service_distances(scenario, others).min(axis=1, initial=np.inf)
    standing = (pairs.weight * trips.distance)[is_flow & ~moves]

    def costs_at(places: Floats) -> Floats:
        distances = np.minimum(metric.distance(places[:, None], ends), fallback)
        if scenario.objective == "worst":
            return (weights * distances).max(axis=1, initial=standing.max(initial=0))
        if scenario.objective == "coverage":
            return (distances > (scenario.radius or 0) * RADIUS_SLACK) @ weights
        return distances @ weights + standing.sum() + trips.fixed_costs.sum()

    steps = int(np.clip(np.sqrt(_SURFACE_DISTANCES / max(len(ends), 1)), 16, 110))
    xs, ys = np.linspace(low, high, steps).T
    return Surface(xs, ys, np.array([costs_at(np.column_stack([xs, np.full(steps, y)])) for y in ys]))
