"""The trips of a question at its stance's weights, priced along their routes for the floor's search."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from facloc.basics.types import Bools, Floats, Ints, Objective
from facloc.fuzzy.leeway import is_outer_bound, leeway
from facloc.norms import Norm
from facloc.plans.evaluation import STANCE_SIDE
from facloc.solver.floor.pricing import Legs, Pricing
from facloc.solver.progress import Question
from facloc.solver.routed import tuning
from facloc.solver.routed.bounds import lengths_to
from facloc.travel.interface import Places, Travel
from facloc.travel.kinds import travel_of
from facloc.travel.network.network import Network
from facloc.travel.supply import supplier_places
from facloc.travel.trips import RADIUS_SLACK, weighted
from facloc.travel.walls import AroundWalls

# So steep that no saving elsewhere pays for a trip that is too long, yet it shows the way back.
_STEEP = 100.0


@dataclass(frozen=True)
class Traffic(Pricing):
    """`other` counts through the `points`, which are the existing items and the suppliers, and then the facilities."""

    travel: Travel
    objective: Objective
    rate: float
    count: int
    points: Floats
    shifts: Floats  # by `other`: what the stance adds to the length of a trip to it
    facility: Ints
    other: Ints
    weight: Floats
    inward: Bools
    limit: Floats  # the longest that each trip may be before its shift; under coverage, its weight is lost beyond it

    @classmethod
    def of(cls, question: Question) -> "Traffic":
        """The scenario's flows."""
        scenario, side, m = question.scenario, STANCE_SIDE[question.stance], len(question.scenario.existing)
        pairs, count = scenario.arrays.flows, len(scenario.facilities)
        points = np.vstack([scenario.points, supplier_places(scenario).xy])
        shifts = np.zeros(len(points) + count)
        if side and is_outer_bound(scenario):
            shifts[:m] = side * leeway(scenario, question.alpha)
        return cls(
            travel=travel_of(scenario),
            objective=scenario.objective,
            rate=scenario.rate,
            count=count,
            points=points,
            shifts=shifts,
            facility=pairs.facility,
            other=np.where(pairs.other < m, pairs.other, pairs.other - m + len(points)),
            weight=np.maximum(pairs.weight + side * (1 - question.alpha) * pairs.spread, 0),
            inward=pairs.inward,
            limit=np.full(len(pairs), np.inf),
        )

    def plus(self, facility: Ints, other: Ints, weight: Floats, limit: Floats | float, inward: bool) -> "Traffic":
        return replace(
            self,
            facility=np.append(self.facility, facility),
            other=np.append(self.other, other),
            weight=np.append(self.weight, weight),
            inward=np.append(self.inward, np.full(len(other), inward and isinstance(self.travel, Network))),
            limit=np.append(self.limit, np.broadcast_to(limit, len(other))),
        )

    def fixed(self, at: int) -> Ints:
        """This facility's trips to and from fixed points."""
        return np.flatnonzero((self.facility == at) & (self.other < len(self.points)))

    @cached_property
    def links(self) -> Floats:
        """The weights of the trips from each facility to each other; NaN where there is none."""
        rows = np.flatnonzero(self.other >= len(self.points))
        ends = np.array([self.facility[rows], self.other[rows] - len(self.points)])
        links = np.full((self.count, self.count), np.nan)
        links[*np.where(self.inward[rows], ends[::-1], ends)] = self.weight[rows]
        return links

    def _own(self, xy: Floats, at: int) -> tuple[Ints, Floats, Bools]:
        """Its trips whose other end stands somewhere, those ends, and which trips run towards it."""
        trips = np.flatnonzero((self.facility == at) | (self.other == len(self.points) + at))
        is_own = self.facility[trips] == at
        others = np.where(is_own, self.other[trips], len(self.points) + self.facility[trips])
        ends = np.vstack([self.points, xy])[others]
        known = ~np.isnan(ends[:, 0])
        return trips[known], ends[known], (self.inward[trips] == is_own)[known] & isinstance(self.travel, Network)

    def pulls(self, xy: Floats, at: int) -> tuple[Floats, Floats]:
        trips, ends, _ = self._own(xy, at)
        return ends, self.rate * self.weight[trips] + 1e-12

    def shortlist(self, at: int) -> int:
        return max(30, tuning.PRICED_AT_ONCE // (len(self.fixed(at)) + self.count + 10))

    def lines(self, at: int) -> tuple[Floats, Floats]:
        return self._guides

    @cached_property
    def _guides(self) -> tuple[Floats, Floats]:
        """Through the walls' corners; or along the aisles and midway between them, where two are as near."""
        is_walled = isinstance(self.travel, AroundWalls)
        points = self.travel.corners if is_walled else self.travel.graph.xy  # type: ignore[attr-defined]
        lines = [np.unique(values) for values in points.T]
        lines = [values if is_walled else np.append(values, (values[1:] + values[:-1]) / 2) for values in lines]
        xs, ys = (values[:: 1 + len(values) // tuning.GUIDE_LINES] for values in lines)
        return xs, ys

    def prices(self, xy: Floats, at: int, places: Floats) -> tuple[Floats, Floats]:
        trips, ends, inward = self._own(xy, at)
        return self.summed(trips, lengths_to(self.travel, places, ends, inward))

    def _ends(self, xy: Floats) -> tuple[Ints, Places, Places]:
        here, there, inward = xy[self.facility], np.vstack([self.points, xy])[self.other], self.inward[:, None]
        trips = np.flatnonzero(~np.isnan(here[:, 0] + there[:, 0]))
        return trips, Places.at(np.where(inward, there, here)[trips]), Places.at(np.where(inward, here, there)[trips])

    def price(self, xy: Floats) -> tuple[float, float]:
        trips, starts, ends = self._ends(xy)
        peak, travel = self.summed(trips, self.travel.trip_lengths(starts, ends)[None])
        return float(peak[0]), float(travel[0])

    def summed(self, trips: Ints, lengths: Floats) -> tuple[Floats, Floats]:
        """The peak and the travel for each row of these trips' lengths."""
        weight, limit = self.weight[trips], self.limit[trips] * RADIUS_SLACK
        costs = weighted(weight, np.maximum(lengths + self.shifts[self.other[trips]], 0))
        if self.objective == "coverage":
            return (lengths > limit) @ weight, self.rate * costs.sum(axis=1, where=lengths < np.inf)
        excess = np.subtract(lengths, limit, out=np.zeros(lengths.shape), where=lengths > limit).sum(axis=1)
        penalty = _STEEP * (self.weight.sum() or 1) * excess
        peaks = costs.max(axis=1, initial=0) + penalty if self.objective == "worst" else np.zeros(len(costs))
        return peaks, self.rate * (costs.sum(axis=1) + penalty)

    def straightened(self, xy: Floats) -> Legs | None:
        """Each end of a trip is drawn towards the first place where its route turns."""
        trips, starts, ends = self._ends(xy)
        is_plain = self.objective == "total" and np.isinf(self.limit).all()
        if isinstance(self.travel, AroundWalls):
            routes, norm, pace, turn = self.travel.taut_routes(starts, ends), self.travel.norm, self.travel.pace, 1
        elif is_plain and isinstance(self.travel, Network):
            routes, norm, pace, turn = self.travel.routes(starts, ends), Norm(), self.travel.pace, 2
        else:
            return None
        if not len(trips) or not all(map(len, routes)):
            return None
        rows: list[tuple[int, int, float, float]] = []
        points = [self.points]
        for trip, route in zip(trips.tolist(), routes, strict=True):
            at, other, weight, limit = self.facility[trip], self.other[trip], self.weight[trip], self.limit[trip]
            route, link = route[::-1] if self.inward[trip] else route, other - len(self.points)
            if len(route) == 2 and not self.shifts[other]:
                rows.append((at, other if link < 0 else -1 - link, weight, limit))
                continue
            length = norm(np.diff(route, axis=0)).sum() + self.shifts[other] / pace
            for end, way in [(at, route), (link, route[::-1])][: 1 + (link >= 0)]:
                anchor, parts = way[max(1, min(turn, len(way) - 2))], 1 if is_plain else 1 + (link >= 0)
                if not is_plain:
                    # Unfolded, so that the straight trip is as long as this end's part of the route.
                    anchor = way[0] + (anchor - way[0]) * max(length, 0) / parts / max(norm(anchor - way[0]), 1e-12)
                rows.append((end, len(self.points) + len(points) - 1, weight * parts, limit + self.shifts[other]))
                points.append(anchor[None])
        facility, others, weights, limits = map(np.array, zip(*rows, strict=True))
        anchors = np.vstack(points)
        others = np.where(others < 0, len(anchors) - 1 - others, others)
        legs = Legs(norm, self.objective, self.count, anchors, facility, others, pace * weights, self.rate)
        if np.isinf(limits).all():
            return legs
        return replace(legs, limit=limits / pace, loss=weights if self.objective == "coverage" else None)
