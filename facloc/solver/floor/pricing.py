"""What the search needs to know of costs, and the answer for straight trips."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from facloc.basics.geometry import BOX_CORNERS
from facloc.basics.types import Floats, Ints, Objective
from facloc.norms import Norm
from facloc.plans.evaluation import STANCE_SIDE
from facloc.solver.floor import tuning
from facloc.solver.progress import Question
from facloc.travel.kinds import travel_of
from facloc.travel.trips import RADIUS_SLACK


class Pricing(ABC):
    """`xy` has a row for each facility, NaN for one whose trips are to be left out.

    A price is a pair. The *peak* is the objective unless that is the total, and then 0. The *travel* is the total
    without fixed and moving costs. Both are in the scenario's units, and infinite where a trip has no route.
    """

    # Whether a facility's travel is just its `pulls` times rectilinear distance, so that `prices` need not be asked.
    is_separable = False

    @abstractmethod
    def pulls(self, xy: Floats, at: int) -> tuple[Floats, Floats]:
        """Anchors and weights: near these it probably belongs."""

    @abstractmethod
    def prices(self, xy: Floats, at: int, places: Floats) -> tuple[Floats, Floats]:
        """Of this facility's own trips, at each of the places. They only rank the places, so they may be rough."""

    @abstractmethod
    def price(self, xy: Floats) -> tuple[float, float]:
        """Of all trips."""

    def partners(self, at: int) -> Floats | None:
        """Its weight to each facility, if it has any and they are known."""
        return None

    def shortlist(self, at: int) -> int:
        """How many places `prices` should be given at once."""
        return 300

    def lines(self, at: int) -> tuple[Floats, Floats]:
        """Further x and y at which to try it."""
        return np.empty(0), np.empty(0)

    def more_places(self, at: int, xs: Floats, ys: Floats) -> Floats:
        """Places to try besides the crossings of these lines. They need not be free."""
        return np.empty((0, 2))

    def straightened(self, xy: Floats) -> "Legs | None":
        """Straight trips that cost about the same near this layout, for a linear programme to slide it along."""
        return None


@dataclass(frozen=True)
class Legs(Pricing):
    """Straight trips from a `facility` to an `other` end, which counts through the `points` and then the facilities."""

    norm: Norm
    objective: Objective
    count: int
    points: Floats
    facility: Ints
    other: Ints
    weight: Floats  # times the length gives the trip's cost under "worst"; times `rate` too, its part of the total
    rate: float = 1.0
    # Each point stands in a box of this half-size: at its dearest for `side` 1, and at its cheapest for -1.
    boxes: Floats | None = None
    side: int = 0
    # The longest that each trip may be, and under coverage what is lost if it is longer.
    limit: Floats | None = None
    loss: Floats | None = None

    @cached_property
    def is_separable(self) -> bool:  # type: ignore[override]
        return self.norm.kind == "rectilinear" and self.objective == "total" and not self.side and self.limit is None

    @cached_property
    def spreads(self) -> Floats:
        """The half-size of the box at each end."""
        boxes = self.boxes if self.side and self.boxes is not None else np.zeros_like(self.points)
        return np.vstack([boxes, np.zeros((self.count, 2))])

    @cached_property
    def links(self) -> Floats:
        """The weights between facilities, as a symmetric matrix."""
        links, between = np.zeros((self.count, self.count)), self.other >= len(self.points)
        np.add.at(links, (self.facility[between], self.other[between] - len(self.points)), self.weight[between])
        return links + links.T

    @cached_property
    def _own(self) -> list[tuple[Ints, Ints, Ints]]:
        """For each facility: its trips, first those to points; those points; and the facilities of the rest."""
        m, own = len(self.points), []
        for at in range(self.count):
            outward, inward = np.flatnonzero(self.facility == at), np.flatnonzero(self.other == m + at)
            fixed, links = outward[self.other[outward] < m], outward[self.other[outward] >= m]
            partners = np.append(self.other[links] - m, self.facility[inward])
            own.append((np.concatenate([fixed, links, inward]), self.other[fixed], partners))
        return own

    def _ends(self, xy: Floats, at: int) -> tuple[Ints, Floats]:
        trips, points, partners = self._own[at]
        ends = np.concatenate([self.points[points], xy[partners]])
        known = ends[:, 0] == ends[:, 0]
        return trips[known], ends[known]

    def pulls(self, xy: Floats, at: int) -> tuple[Floats, Floats]:
        trips, ends = self._ends(xy, at)
        return ends, self.rate * self.weight[trips]

    def partners(self, at: int) -> Floats | None:
        return self.links[at] if self.links[at].any() else None

    def shortlist(self, at: int) -> int:
        return max(8, tuning.PRICED_AT_ONCE // (len(self._own[at][0]) + 20))

    def prices(self, xy: Floats, at: int, places: Floats) -> tuple[Floats, Floats]:
        trips, ends = self._ends(xy, at)
        return self._summed(trips, self._lengths(places[:, None] - ends, trips))

    def vectors(self, xy: Floats) -> Floats:
        return np.asarray(xy[self.facility] - np.concatenate([self.points, xy])[self.other])

    def lengths(self, xy: Floats) -> Floats:
        return self._lengths(self.vectors(xy), np.arange(len(self.other)))

    def price(self, xy: Floats) -> tuple[float, float]:
        vectors = self.vectors(xy)
        trips = np.flatnonzero(vectors[:, 0] == vectors[:, 0])
        vectors, other = vectors[trips], self.other[trips]
        if self.side and self.objective == "total":
            # One position of a point serves all its trips. The cheapest is only estimated, by a few places in the box.
            steps = BOX_CORNERS if self.side > 0 else _BOX_GRID
            lengths = self.norm(vectors - steps[:, None] * self.spreads[other])
            shares = np.array([np.bincount(other, self.weight[trips] * row, len(self.spreads)) for row in lengths])
            lengths = lengths[(self.side * shares).argmax(axis=0)[other], np.arange(len(trips))]
        else:
            lengths = self._lengths(vectors, trips)
        peak, travel = self._summed(trips, lengths[None])
        return float(peak[0]), float(travel[0])

    def straightened(self, xy: Floats) -> "Legs":
        return self

    def _lengths(self, vectors: Floats, trips: Ints) -> Floats:
        """As if each trip had its point to itself."""
        if not self.side:
            return np.abs(vectors).sum(axis=-1) if self.norm.kind == "rectilinear" else self.norm(vectors)
        spreads = self.spreads[self.other[trips]]
        if self.side < 0:
            return self.norm(vectors - np.clip(vectors, -spreads, spreads))
        return np.asarray(np.max([self.norm(vectors - corner * spreads) for corner in BOX_CORNERS], axis=0))

    def _summed(self, trips: Ints, lengths: Floats) -> tuple[Floats, Floats]:
        weight = self.weight[trips]
        travel = self.rate * (lengths @ weight)
        peaks = (lengths * weight).max(axis=1, initial=0) if self.objective == "worst" else np.zeros(len(lengths))
        if self.limit is None:
            return peaks, travel
        excess = np.maximum(lengths - self.limit[trips] * RADIUS_SLACK, 0)
        if self.loss is not None:
            return (excess > 0) @ self.loss[trips], travel
        # So steep that no saving elsewhere pays for a trip that is too long, yet it shows the way back.
        penalty = _STEEP * (self.weight.sum() or 1) * excess.sum(axis=1)
        return peaks + penalty * (self.objective == "worst"), travel + self.rate * penalty


_BOX_GRID = np.array([(x, y) for x in (0.0, -1.0, 1.0) for y in (0.0, -1.0, 1.0)])
_STEEP = 100.0


def flow_legs(question: Question) -> Legs:
    """The scenario's flows as straight trips, at the stance's weights."""
    scenario, side = question.scenario, STANCE_SIDE[question.stance]
    pairs, cut = scenario.arrays.flows, 1 - question.alpha
    weight = (travel_of(scenario).scale or 1.0) * np.maximum(pairs.weight + side * cut * pairs.spread, 0)
    boxes, used = cut * scenario.arrays.point_spreads, weight > 0
    return Legs(
        norm=scenario.norm,
        objective=scenario.objective,
        count=len(scenario.facilities),
        points=scenario.points,
        facility=pairs.facility[used],
        other=pairs.other[used],
        weight=weight[used],
        rate=scenario.rate,
        boxes=boxes,
        side=side if boxes.any() else 0,
    )
