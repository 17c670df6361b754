"""The weighted trips that a plan causes, and the objective they add up to."""

from dataclasses import dataclass

import numpy as np

from facloc.basics.types import Bools, Floats, Ints
from facloc.result import Placement, Plan
from facloc.rows import Facility
from facloc.scenario import Scenario
from facloc.scenario.arrays import Pairs
from facloc.travel.interface import Places
from facloc.travel.kinds import travel_of
from facloc.travel.supply import supply_costs

# A trip of exactly the radius is covered, whatever rounding did to it.
RADIUS_SLACK = 1 + 1e-9


@dataclass(frozen=True)
class Trips:
    """The first `len(shares)` pairs are deliveries under `nearest`, in the points' order; flows follow.

    A split point has several deliveries. One in `left_out` has none, because it has no route or found no room.
    """

    pairs: Pairs
    shares: Floats  # of its point, for each delivery
    left_out: Ints
    ends: Places  # the m existing points and then the n facilities, NaN for those not built
    distance: Floats
    supply: Floats  # for each pair, what a unit of its weight pays to come from a supplier
    built: Bools  # (n,)
    fixed_costs: Floats  # (n,) the facility's own and its site's
    moving_costs: Floats  # (n,)

    @property
    def places(self) -> Floats:
        return self.ends.xy

    @property
    def deliveries(self) -> slice:
        return slice(len(self.shares))


def placed(scenario: Scenario, plan: Plan) -> list[tuple[int, Facility, Placement]]:
    """Each placement with its facility and that facility's row."""
    rows = (scenario.arrays.index[one.facility] - len(scenario.existing) for one in plan.placements)
    return [(at, scenario.facilities[at], one) for at, one in zip(rows, plan.placements, strict=True)]


def weighted(weights: Floats, lengths: Floats) -> Floats:
    """Even a trip without weight needs a route."""
    return np.multiply(
        weights, lengths, out=np.full(np.broadcast(weights, lengths).shape, np.inf), where=lengths < np.inf
    )


def standing_count(scenario: Scenario) -> int:
    """How many facilities are pinned or have a place today."""
    return sum(facility.home is not None for facility in scenario.facilities)


def stays(facility: Facility, placement: Placement) -> bool:
    """Whether it is pinned, or stands exactly as it does today."""
    return facility.is_pinned or (not placement.turned and (placement.x, placement.y) == facility.home)


def reach(scenario: Scenario) -> float:
    """The longest trip that covers a point."""
    lengths = [length for length in (scenario.radius, scenario.max_distance) if length is not None]
    return min(lengths, default=np.inf) * RADIUS_SLACK


def trip_ends(pairs: Pairs, m: int) -> tuple[Ints, Ints]:
    """Where each trip starts and where it ends, as rows of `Trips.ends`."""
    facility = m + pairs.facility
    return np.where(pairs.inward, pairs.other, facility), np.where(pairs.inward, facility, pairs.other)


def trips_of(scenario: Scenario, plan: Plan) -> Trips:
    arrays, m, n = scenario.arrays, len(scenario.existing), len(scenario.facilities)
    positions, sites, built = np.full((n, 2), np.nan), np.full(n, -1), np.zeros(n, bool)
    fixed_costs, moving_costs = np.zeros((2, n))
    for at, facility, placement in placed(scenario, plan):
        positions[at], sites[at], built[at] = placement.point, arrays.region_index.get(placement.region or "", -1), True
        fixed_costs[at] = facility.fixed_cost + (scenario.regions[sites[at]].fixed_cost if sites[at] >= 0 else 0)
        moving_costs[at] = 0 if stays(facility, placement) else facility.moving_cost
    ends = Places(np.vstack([arrays.points, positions]), np.concatenate([np.arange(m), sites]))
    points, servers, shares = _deliveries(scenario, plan)
    # Else the worst trip could be made as light as one likes, by splitting its point ever finer.
    counted = np.ones(len(shares)) if scenario.objective == "worst" else shares
    weights, spreads = counted * arrays.weights[points], counted * arrays.weight_spreads[points]
    pairs = Pairs(servers, points, weights, spreads, np.zeros(len(points), bool)) + arrays.flows
    starts, finishes = trip_ends(pairs, m)
    distance = travel_of(scenario).trip_lengths(ends[starts], ends[finishes])
    to_facility = np.zeros(n)
    to_facility[built] = supply_costs(scenario, ends[m + np.flatnonzero(built)])
    supply = np.concatenate([np.where(weights + spreads > 0, to_facility[servers], 0), np.zeros(len(arrays.flows))])
    left_out = np.flatnonzero(np.bincount(points, minlength=m) == 0) if scenario.service == "nearest" else points
    return Trips(pairs, shares, left_out, ends, distance, supply, built, fixed_costs, moving_costs)


def _deliveries(scenario: Scenario, plan: Plan) -> tuple[Ints, Ints, Floats]:
    arrays, m = scenario.arrays, len(scenario.existing)
    assignments, split = plan.assignments or {}, plan.shares or {}
    # Where room is no concern, distance alone decides who is covered, and a give or take can change that.
    turned_away = set(plan.unserved if arrays.has_capacities else ())
    rows: list[tuple[int, int, float]] = []
    for at, name in enumerate(arrays.names[:m] if scenario.service == "nearest" else ()):
        if name in split and name not in turned_away:
            rows += [(at, arrays.index[facility] - m, share) for facility, share in split[name].items() if share]
        elif name in assignments and name not in turned_away:
            rows.append((at, arrays.index[assignments[name]] - m, 1.0))
    points, servers, shares = np.array(rows, float).reshape(-1, 3).T
    return points.astype(np.intp), servers.astype(np.intp), shares


def total_cost(scenario: Scenario, trips: Trips, weights: Floats, distances: Floats) -> float:
    """The total, which under the other objectives breaks ties."""
    lengths = distances + trips.supply
    if not np.isfinite(lengths).all():
        return np.inf
    return float(scenario.rate * (weights @ lengths) + trips.fixed_costs.sum() + trips.moving_costs.sum())


def objective_value(scenario: Scenario, trips: Trips, weights: Floats, distances: Floats, lean: float = 0.0) -> float:
    """`lean` is how many spreads heavier than their cores the points that are left out count."""
    if scenario.objective == "coverage":
        lost = scenario.arrays.weights[trips.left_out] + lean * scenario.arrays.weight_spreads[trips.left_out]
        # A point that is split is covered only if all its shares are.
        is_far = np.isin(trips.pairs.other, trips.pairs.other[distances > reach(scenario)])
        return float(weights[is_far].sum() + lost.sum())
    if len(trips.left_out) or not np.isfinite(distances).all():
        return np.inf
    if scenario.objective == "worst":
        return float((weights * distances).max(initial=0))
    return total_cost(scenario, trips, weights, distances)


def likely_total(scenario: Scenario, trips: Trips) -> float:
    return total_cost(scenario, trips, trips.pairs.weight, trips.distance)
