"""Decompose the cost of the existing points into one Weber function a facility, without ever overstating it.

That is exact for likely costs. Under the other stances one position of a point serves every facility, so it is a
relaxation, made tight around a reference plan:

- Cautious: the dearest corner costs at least as much as the corner that is dearest for the reference.
- Optimistic: each facility moves its own copy of the point, priced by Lagrangian multipliers. Those of a point add up
  to zero, so copies that agree pay nothing.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from facloc.basics.geometry import BOX_CORNERS
from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.flows import tuning
from facloc.solver.flows.costs import Costs
from facloc.solver.flows.weber import DirectWeber, SortedWeber, TimedWeber, Weber, check_clock
from facloc.solver.progress import Progress


class Decomposition:
    def __init__(self, costs: Costs, worst: bool, reference: Floats, progress: Progress) -> None:
        check_clock(progress)
        self._costs, self._worst, self._progress = costs, worst, progress
        problem = costs.problem
        points = costs.points_at(reference, False)[0] if costs.stance == "cautious" and not worst else problem.points
        boxes = problem.boxes[costs.point] if costs.stance == "optimistic" else None
        self._trips = DirectWeber(problem.norm, points[costs.point], costs.weight, worst, boxes)
        if boxes is not None and not worst:
            self._trips = replace(self._trips, multipliers=self._multipliers(reference))
        self._is_sorted = (
            problem.norm.is_block
            and not worst
            and boxes is None
            and len(costs.weight) * len(problem.norm.directions) <= tuning.SORTED_KINKS
        )

    @cached_property
    def webers(self) -> list[Weber]:
        return self._webers(np.arange(len(self._costs.point)))

    def without(self, points: Bools) -> list[Weber]:
        return self._webers(np.flatnonzero(~points[self._costs.point])) if points.any() else self.webers

    def affordable(self, evaluations: int, budget: float) -> list[Weber]:
        """Weber functions that can each be asked about this many places in about `budget` steps all told."""
        costs, norm = self._costs, self._costs.problem.norm
        most = budget / max(evaluations, 1) / (len(norm.directions) if norm.is_block else 1)
        if self._is_sorted or self._worst or len(costs.point) <= most:
            return self.webers
        side = max(int(np.sqrt(most / len(costs.problem.flows))), 2)
        parts = map(self._part, self._by_facility(np.arange(len(costs.point))))
        return [TimedWeber(_merged(part, side), self._progress) for part in parts]

    def shares(self, positions: Floats) -> Floats:
        """Each point's part of the total, as the Weber functions see it."""
        costs = self._costs
        return costs.by_point(costs.weight * self._trips.trips(positions[costs.facility])[0], False)

    def _multipliers(self, reference: Floats) -> Floats:
        costs = self._costs
        slopes = np.column_stack(self._trips.trips(reference[costs.facility])[1:])
        resultants = np.column_stack([costs.by_point(costs.weight * slope, False) for slope in slopes.T])
        return slopes - resultants[costs.point] / costs.problem.flows.sum(axis=0)[costs.point, None]

    def _by_facility(self, trips: Ints) -> list[Ints]:
        costs = self._costs
        return np.split(trips, np.searchsorted(costs.facility[trips], np.arange(1, len(costs.problem.flows))))

    def _webers(self, kept: Ints) -> list[Weber]:
        built: dict[bytes, Weber] = {}
        webers = []
        for trips in self._by_facility(kept):
            if (key := self._fingerprint(trips)) not in built:
                built[key] = TimedWeber(self._weber(trips), self._progress)
            webers.append(built[key])
        return webers

    def _fingerprint(self, trips: Ints) -> bytes:
        """Equal for facilities that can share one function."""
        parts = self._costs.point, self._costs.weight, self._trips.multipliers
        return b"".join(part[trips].tobytes() for part in parts if part is not None)

    def _part(self, trips: Ints) -> DirectWeber:
        whole = self._trips
        boxes, multipliers = (None if part is None else part[trips] for part in (whole.boxes, whole.multipliers))
        return DirectWeber(whole.norm, whole.points[trips], whole.weights[trips], whole.worst, boxes, multipliers)

    def _weber(self, trips: Ints) -> SortedWeber | DirectWeber:
        check_clock(self._progress)
        part, costs = self._part(trips), self._costs
        if self._is_sorted:
            return SortedWeber.of(part.norm, part.points, part.weights)
        if not self._worst:
            return part
        if costs.stance == "cautious":
            corners = part.points[:, None] + BOX_CORNERS * costs.problem.boxes[costs.point[trips], None]
            part = replace(part, points=corners.reshape(-1, 2), weights=np.repeat(part.weights, len(BOX_CORNERS)))
        return _outermost(part)


def _merged(weber: DirectWeber, side: int) -> DirectWeber:
    """The points of each square of a grid as one at their centroid, which can only cost less (Jensen)."""
    if not len(weber.points):
        return weber
    spots = (weber.points - weber.points.min(axis=0)) / (np.ptp(weber.points, axis=0) + 1e-300)
    _, square = np.unique(np.minimum(spots * side, side - 1).astype(int) @ (side, 1), return_inverse=True)
    weights = np.bincount(square, weber.weights).astype(float)

    def mean(pairs: Floats) -> Floats:
        return np.column_stack([np.bincount(square, weber.weights * column) / weights for column in pairs.T])

    return DirectWeber(
        weber.norm, mean(weber.points), weights, boxes=None if weber.boxes is None else mean(weber.boxes)
    )


def _outermost(weber: DirectWeber) -> DirectWeber:
    """w‖X - P‖ is convex in (w, wP), so only the corners of their hull can make the worst trip."""
    if len(weber.points) <= tuning.MANY_POINTS:
        return weber
    lifted = (
        np.column_stack([weber.points, np.ones(len(weber.points))]) * (weber.weights / weber.weights.max())[:, None]
    )
    try:
        kept = ConvexHull(np.vstack([lifted, np.zeros(3)])).vertices
    except QhullError:  # the points lie on one line
        return weber
    kept = kept[kept < len(lifted)]
    boxes = None if weber.boxes is None else weber.boxes[kept]
    return replace(weber, points=weber.points[kept], weights=weber.weights[kept], boxes=boxes)
