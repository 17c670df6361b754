"""The weighted trips that a plan causes, and the objective they add up to."""

from dataclasses import dataclass

import numpy as np

from facloc.basics.types import Floats
from facloc.result import Plan
from facloc.scenario import Scenario
from facloc.scenario.arrays import Pairs
from facloc.travel.interface import Places
from facloc.travel.kinds import travel_of

# A trip of exactly the radius is covered, whatever rounding did to it.
RADIUS_SLACK = 1 + 1e-9


@dataclass(frozen=True)
class Trips:
    """Under `nearest` the first m pairs are the points' own trips, in order; listed flows follow."""

    pairs: Pairs
    places: Floats
    distance: Floats
    fixed_costs: Floats

    @property
    def total(self) -> float:
        return float(self.pairs.weight @ self.distance + self.fixed_costs.sum())


def trips_of(scenario: Scenario, plan: Plan) -> Trips:
    arrays, m = scenario.arrays, len(scenario.existing)
    places = np.vstack([arrays.points, [(placement.x, placement.y) for placement in plan.placements]])
    regions = np.array([arrays.region_index.get(placement.region or "", -1) for placement in plan.placements])
    pairs = arrays.flows
    if scenario.service == "nearest" and plan.assignments is not None:
        served_by = np.array([arrays.index[plan.assignments[name]] - m for name in arrays.names[:m]], np.intp)
        pairs = Pairs(served_by, np.arange(m), arrays.weights, arrays.weight_spreads) + pairs
    ends = Places(places, np.concatenate([np.arange(m), regions]))
    distance = travel_of(scenario).trip_lengths(ends[m + pairs.facility], ends[pairs.other])
    fixed_costs = np.array([scenario.regions[at].fixed_cost if at >= 0 else 0 for at in regions], float)
    return Trips(pairs, places, distance, fixed_costs)


def objective_value(scenario: Scenario, trips: Trips, weights: Floats, distances: Floats) -> float:
    if not np.isfinite(distances).all():
        return np.inf
    if scenario.objective == "worst":
        return float((weights * distances).max(initial=0))
    if scenario.objective == "coverage":
        return float(weights[distances > (scenario.radius or 0) * RADIUS_SLACK].sum())
    return float(weights @ distances + trips.fixed_costs.sum())
