"""The least and greatest cost of a fixed plan over the data's cut at α.

The cost separates by existing point, and one position of a point serves all its trips. The point's share is
convex in that position, so it is greatest at a corner of the box; its least value is found numerically.
Around walls it is not convex, and the range is an outer bound (see `leeway`).
"""

from dataclasses import dataclass

import numpy as np

from facloc.basics.geometry import BOX_CORNERS
from facloc.basics.types import Floats, Ints
from facloc.fuzzy.box_minimum import minimise_in_boxes
from facloc.fuzzy.leeway import is_outer_bound, leeway
from facloc.scenario import Scenario
from facloc.travel.interface import Places
from facloc.travel.kinds import travel_of
from facloc.travel.trips import Trips, objective_value


@dataclass(frozen=True)
class Extreme:
    """Data that attain one end of the range: a place for each item, and each trip's weight and distance."""

    cost: float
    places: Floats
    weights: Floats
    distances: Floats


def cost_range(scenario: Scenario, trips: Trips, alpha: float) -> tuple[float, float]:
    return extreme(scenario, trips, alpha, -1).cost, extreme(scenario, trips, alpha, +1).cost


def extreme(scenario: Scenario, trips: Trips, alpha: float, side: int) -> Extreme:
    """The top of the range for `side` +1, the bottom for -1."""
    weights = np.maximum(trips.pairs.weight + side * (1 - alpha) * trips.pairs.spread, 0)
    places, distances = trips.places, trips.distance
    if is_outer_bound(scenario):
        leeways = np.append(leeway(scenario, alpha), np.zeros(len(scenario.facilities)))
        distances = np.maximum(distances + side * leeways[trips.pairs.other], 0)
    elif count := len((shares := _PointShares(scenario, trips, weights, 1 - alpha)).points):
        if side > 0:
            at_corners = [shares(np.arange(count), np.tile(corner, (count, 1)))[0] for corner in BOX_CORNERS]
            offsets = BOX_CORNERS[np.argmax(at_corners, axis=0)]
        else:
            _, offsets = minimise_in_boxes(shares, count)
        places = places.copy()
        places[shares.points] += offsets * shares.halves
        facilities = places[len(scenario.existing) + trips.pairs.facility]
        distances = travel_of(scenario).trip_lengths(Places.at(facilities), Places.at(places[trips.pairs.other]))
    return Extreme(objective_value(scenario, trips, weights, distances, side * (1 - alpha)), places, weights, distances)


class _PointShares:
    """Each uncertain point's part of the objective, as a function of where it lies in its box."""

    def __init__(self, scenario: Scenario, trips: Trips, weights: Floats, cut: float) -> None:
        pairs, spreads = trips.pairs, cut * scenario.arrays.point_spreads
        movable = np.append(spreads.any(axis=1), np.zeros(len(scenario.facilities), bool))
        rows = np.flatnonzero(movable[pairs.other])
        rows = rows[np.argsort(pairs.other[rows], kind="stable")]
        self.points, self._firsts, self._counts = np.unique(pairs.other[rows], return_index=True, return_counts=True)
        self.halves = spreads[self.points]
        self._centres = trips.places[self.points]
        self._facilities = trips.places[len(spreads) + pairs.facility[rows]]
        self._weights = weights[rows]
        self._metric = scenario.metric
        self._is_worst = scenario.objective == "worst"

    def __call__(self, which: Ints, offsets: Floats) -> tuple[Floats, Floats]:
        counts = self._counts[which]
        starts = np.cumsum(counts) - counts
        owner = np.repeat(np.arange(len(which)), counts)
        rows = (self._firsts[which] - starts)[owner] + np.arange(len(owner))
        ends = self._facilities[rows], (self._centres[which] + offsets * self.halves[which])[owner]
        costs = self._weights[rows] * self._metric.distance(*ends)
        slopes = self._weights[rows, None] * self._metric.gradient(*ends)
        if not self._is_worst:
            return np.add.reduceat(costs, starts), np.add.reduceat(slopes, starts) * self.halves[which]
        values = np.maximum.reduceat(costs, starts)
        dearest = np.maximum.reduceat(np.where(costs == values[owner], np.arange(len(owner)), 0), starts)
        return values, slopes[dearest] * self.halves[which]
