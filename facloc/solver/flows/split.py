"""Split the cost of the existing points into one pull a facility, without ever overstating it.

Likely costs split exactly. Under the other stances one position of a point serves every facility, so the split is a
relaxation, made tight around a reference plan:

- Cautious: the dearest corner costs at least as much as the corner that is dearest for the reference.
- Optimistic: each facility moves its own copy of the point and pays a toll for it. The tolls on a point add up to
  zero, so copies that agree pay nothing (a Lagrangian relaxation).
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from facloc.basics.geometry import BOX_CORNERS
from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.flows.costs import Costs
from facloc.solver.flows.pulls import DirectPull, Pull, SortedPull, TimedPull
from facloc.solver.progress import Progress

_MOST_KINKS = 6_000_000
_FEW_POINTS = 100


class Split:
    def __init__(self, costs: Costs, worst: bool, reference: Floats, progress: Progress) -> None:
        self._costs, self._worst, self._progress = costs, worst, progress
        problem = costs.problem
        points = costs.points_at(reference, False)[0] if costs.stance == "cautious" and not worst else problem.points
        boxes = problem.boxes[costs.point] if costs.stance == "optimistic" else None
        self._trips = DirectPull(problem.norm, points[costs.point], costs.weight, worst, boxes)
        if boxes is not None and not worst:
            slopes = np.column_stack(self._trips.trips(reference[costs.facility])[1:])
            resultants = np.column_stack([costs.by_point(costs.weight * slope, False) for slope in slopes.T])
            means = resultants[costs.point] / problem.flows.sum(axis=0)[costs.point, None]
            self._trips = replace(self._trips, tolls=slopes - means)
        self._is_sorted = (
            problem.norm.is_block
            and not worst
            and boxes is None
            and len(costs.weight) * len(problem.norm.directions) <= _MOST_KINKS
        )

    @cached_property
    def pulls(self) -> list[Pull]:
        return self._pulls(np.arange(len(self._costs.point)))

    def without(self, points: Bools) -> list[Pull]:
        return self._pulls(np.flatnonzero(~points[self._costs.point])) if points.any() else self.pulls

    def affordable(self, evaluations: int, budget: float) -> list[Pull]:
        """Pulls that can each be asked about this many places in about `budget` steps all told."""
        costs, norm = self._costs, self._costs.problem.norm
        most = budget / max(evaluations, 1) / (len(norm.directions) if norm.is_block else 1)
        if self._is_sorted or self._worst or len(costs.point) <= most:
            return self.pulls
        side = max(int(np.sqrt(most / len(costs.problem.flows))), 2)
        parts = map(self._part, self._by_facility(np.arange(len(costs.point))))
        return [TimedPull(_merged(part, side), self._progress) for part in parts]

    def shares(self, positions: Floats) -> Floats:
        """Each point's part of the total, as the pulls see it."""
        costs = self._costs
        return costs.by_point(costs.weight * self._trips.trips(positions[costs.facility])[0], False)

    def _by_facility(self, trips: Ints) -> list[Ints]:
        costs = self._costs
        return np.split(trips, np.searchsorted(costs.facility[trips], np.arange(1, len(costs.problem.flows))))

    def _pulls(self, kept: Ints) -> list[Pull]:
        costs = self._costs
        built: dict[bytes, Pull] = {}
        pulls = []
        for trips in self._by_facility(kept):
            tolls = b"" if self._trips.tolls is None else self._trips.tolls[trips].tobytes()
            key = costs.point[trips].tobytes() + costs.weight[trips].tobytes() + tolls
            if key not in built:
                built[key] = TimedPull(self._pull(trips), self._progress)
            pulls.append(built[key])
        return pulls

    def _part(self, trips: Ints) -> DirectPull:
        whole = self._trips
        boxes, tolls = (None if part is None else part[trips] for part in (whole.boxes, whole.tolls))
        return DirectPull(whole.norm, whole.points[trips], whole.weights[trips], whole.worst, boxes, tolls)

    def _pull(self, trips: Ints) -> Pull:
        part, costs = self._part(trips), self._costs
        if self._is_sorted:
            return SortedPull.of(part.norm, part.points, part.weights)
        if not self._worst:
            return part
        if costs.stance == "cautious":
            corners = part.points[:, None] + BOX_CORNERS * costs.problem.boxes[costs.point[trips], None]
            part = replace(part, points=corners.reshape(-1, 2), weights=np.repeat(part.weights, len(BOX_CORNERS)))
        return _outermost(part)


def _merged(pull: DirectPull, side: int) -> DirectPull:
    """The points of each square of a grid as one at their centroid, which can only cost less (Jensen)."""
    if not len(pull.points):
        return pull
    spots = (pull.points - pull.points.min(axis=0)) / (np.ptp(pull.points, axis=0) + 1e-300)
    _, square = np.unique(np.minimum(spots * side, side - 1).astype(int) @ (side, 1), return_inverse=True)
    weights = np.bincount(square, pull.weights).astype(float)

    def mean(pairs: Floats) -> Floats:
        return np.column_stack([np.bincount(square, pull.weights * column) / weights for column in pairs.T])

    return DirectPull(pull.norm, mean(pull.points), weights, boxes=None if pull.boxes is None else mean(pull.boxes))


def _outermost(pull: DirectPull) -> DirectPull:
    """w‖X - P‖ is convex in (w, wP), so only the corners of their hull can make the worst trip."""
    if len(pull.points) <= _FEW_POINTS:
        return pull
    lifted = np.column_stack([pull.points, np.ones(len(pull.points))]) * (pull.weights / pull.weights.max())[:, None]
    try:
        kept = ConvexHull(np.vstack([lifted, np.zeros(3)])).vertices
    except QhullError:  # the points lie on one line
        return pull
    kept = kept[kept < len(lifted)]
    boxes = None if pull.boxes is None else pull.boxes[kept]
    return replace(pull, points=pull.points[kept], weights=pull.weights[kept], boxes=boxes)
