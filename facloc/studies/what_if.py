"""Moving a facility by hand: what the plan then costs, and how the cost varies over the floor."""

import time
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely

from facloc.basics.types import Floats
from facloc.plans.assignment import places_of, service_lengths
from facloc.plans.floor import has_floor
from facloc.plans.rules import region_at
from facloc.result import Placement, Plan
from facloc.rows import Facility
from facloc.scenario import Scenario
from facloc.solver.problem import build_problem
from facloc.solver.progress import Progress, Question
from facloc.solver.today import served
from facloc.travel.interface import Places
from facloc.travel.kinds import travel_of
from facloc.travel.supply import supply_costs
from facloc.travel.trips import Trips, placed, reach, trip_ends, trips_of

# The heat map must be drawn between a drag and its answer. A route costs far more to measure than a straight line.
_SURFACE_DISTANCES, _MOST_STEPS = 4_000_000, 110
_SURFACE_ROUTES, _MOST_ROUTED_STEPS = 200_000, 48
_ASSIGNMENT_SECONDS = 1.0


def moved_plan(
    scenario: Scenario, plan: Plan, places: Mapping[str, tuple[float, float]], turned: Mapping[str, bool] | None = None
) -> Plan:
    """The plan with some facilities elsewhere or turned, whatever rules that breaks. Points are assigned afresh."""
    turned = turned or {}
    if not places and not turned:
        return plan
    changed = {*places, *turned}
    taken = Counter(one.region for one in plan.placements if one.region and one.facility not in changed)
    placements = []
    for _, facility, placement in placed(scenario, plan):
        if facility.name in changed:
            point = np.array(places.get(facility.name, placement.point), float)
            if scenario.distances:
                # A table has distances to its sites alone.
                sites = scenario.arrays.region_bounds[0]
                point = sites[scenario.metric.distance(sites, point).argmin()]
            is_turned = turned.get(facility.name, placement.turned)
            region = region_at(scenario, facility, point, taken, is_turned)
            taken.update([region.name] if region else [])
            placement = Placement(
                facility.name, region.name if region else None, float(point[0]), float(point[1]), is_turned
            )
        placements.append(placement)
    return served(Question(scenario), Plan(tuple(placements)), Progress(time.monotonic() + _ASSIGNMENT_SECONDS))


@dataclass(frozen=True)
class Surface:
    """`costs[row, column]` is the objective with the facility at `xs[column]`, `ys[row]`; infinite without a route.

    `allowed` holds the centres at which it may stand, or is None if it may stand anywhere.
    """

    xs: Floats
    ys: Floats
    costs: Floats
    allowed: shapely.Geometry | None = None


def cost_surface(scenario: Scenario, plan: Plan, name: str, low: Floats, high: Floats) -> Surface:
    """The most likely cost as one facility moves and the others stay. Fixed costs stay; capacities are ignored."""
    trips, at = trips_of(scenario, plan), scenario.arrays.index[name]
    pricing = _MovePricing(scenario, plan, trips, at)
    work, most = (
        (_SURFACE_DISTANCES, _MOST_STEPS) if travel_of(scenario).scale else (_SURFACE_ROUTES, _MOST_ROUTED_STEPS)
    )
    steps = int(np.clip(np.sqrt(work / max(pricing.trips_priced, 1)), 16, most))
    xs, ys = np.linspace(low, high, steps).T
    centres = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    batches = np.array_split(centres, 1 + len(centres) * pricing.trips_priced // 400_000)
    costs = np.concatenate([pricing.at(Places.at(batch)) for batch in batches]).reshape(steps, steps)
    return Surface(xs, ys, costs, _allowed_centres(scenario, plan, at - len(scenario.existing)))


class _MovePricing:
    def __init__(self, scenario: Scenario, plan: Plan, trips: Trips, mover: int) -> None:
        self._scenario, m = scenario, len(scenario.existing)
        starts, ends = trip_ends(trips.pairs, m)
        weights, is_flow = trips.pairs.weight, np.arange(len(trips.pairs)) >= len(trips.shares)
        is_flow &= weights > 0
        leaving, arriving = is_flow & (starts == mover), is_flow & (ends == mover)
        self._targets, self._sources = trips.ends[ends[leaving]], trips.ends[starts[arriving]]
        self._weights = np.concatenate([weights[leaving], weights[arriving]])
        standing = is_flow & ~leaving & ~arriving
        self._standing = weights[standing] * trips.distance[standing]
        moving_costs = trips.moving_costs.copy()
        facility = scenario.facilities[mover - m]
        moving_costs[mover - m] = 0 if facility.is_pinned else facility.moving_cost
        self._fixed = trips.fixed_costs.sum() + moving_costs.sum()
        self._by_others: Floats | None = None
        if scenario.service == "nearest":
            others = places_of(scenario, [one for one in plan.placements if one.facility != facility.name])
            self._by_others = self._service(others).min(axis=0) if len(others) else np.full(m, np.inf)
        self.trips_priced = len(self._weights) + (m if scenario.service == "nearest" else 0)

    def _service(self, places: Places) -> Floats:
        return service_lengths(self._scenario, places) + supply_costs(self._scenario, places)[:, None]

    def at(self, places: Places) -> Floats:
        scenario, travel = self._scenario, travel_of(self._scenario)
        parts = [np.empty((len(places), 0))]
        parts += [travel.lengths(places, self._targets)] if len(self._targets) else []
        parts += [travel.lengths(self._sources, places).T] if len(self._sources) else []
        lengths, weights = np.hstack(parts), self._weights
        if self._by_others is not None:
            counted = scenario.arrays.weights > 0
            lengths = np.hstack([lengths, np.minimum(self._service(places), self._by_others)[:, counted]])
            weights = np.concatenate([weights, scenario.arrays.weights[counted]])
        if scenario.objective == "worst":
            return (weights * lengths).max(axis=1, initial=self._standing.max(initial=0))
        if scenario.objective == "coverage":
            return (lengths > reach(scenario)) @ weights
        return scenario.rate * ((lengths * weights).sum(axis=1) + self._standing.sum()) + self._fixed


def _allowed_centres(scenario: Scenario, plan: Plan, mover: int) -> shapely.Geometry | None:
    """The solver's own cells for this facility, as it is turned now, with the others pinned."""
    if not has_floor(scenario) and all(region.is_point for region in scenario.regions):
        return None
    facilities, column = list[Facility](), 0
    for at, row, one in placed(scenario, plan):
        width, depth = row.size(one.turned)
        x, y, column = (None, None, len(facilities)) if at == mover else (one.x, one.y, column)
        facilities.append(replace(row, x=x, y=y, width=width, depth=depth, may_turn=False))
    names = {row.name for row in facilities} | {row.name for row in scenario.existing}
    gaps = tuple(row for row in scenario.gaps if {row.source, row.target} <= names)
    problem = build_problem(replace(scenario, facilities=tuple(facilities), gaps=gaps, kept=()))
    cells = [cell for cell, is_open in zip(problem.cells, problem.allowed[column], strict=True) if is_open]
    return shapely.union_all([shapely.make_valid(shapely.Polygon(cell)) for cell in cells if len(cell) > 2])
