"""The rows of a linear programme that price straight trips.

    length_t >= s · (X_facility - X_other)      for each slope s of the norm
    share_e  >= Σ weight_t length_t             over the trips t that end at e
    minimise    rate × Σ share_e,   or the peak >= weight_t length_t

A block norm's slopes are its polar set's corners. A circle's are tangents, which never overestimate. Under the cautious
stance there is a copy of the first two rows for each corner of the points' boxes; under the optimistic one the points
are variables within their boxes.
"""

from dataclasses import dataclass

import numpy as np

from facloc.basics import geometry
from facloc.basics.types import Floats, Ints
from facloc.solver.floor import tuning
from facloc.solver.floor.pricing import Legs
from facloc.solver.model import Model, refuse_if_too_large

# Angles round a trip's present direction. The closest leave an error of 3e-6.
_FAN = np.array([0.0, -0.005, 0.005, -0.025, 0.025, -0.1, 0.1])


@dataclass(frozen=True)
class Frame:
    """HiGHS's tolerances are absolute, so it sees the floor centred and scaled to about ±10."""

    origin: Floats
    scale: float

    @classmethod
    def around(cls, places: Floats) -> "Frame":
        low, high = np.nanmin(places, axis=0), np.nanmax(places, axis=0)
        return cls(np.round((low + high) / 2), float(2 ** np.round(np.log2((high - low).max() / 20 or 1))))

    def inward(self, places: Floats) -> Floats:
        return (places - self.origin) / self.scale

    def outward(self, places: Floats) -> Floats:
        return self.origin + self.scale * places


class Lengths:
    """Kept from one model to the next, so that the tangents fitted to earlier plans stay."""

    def __init__(self, legs: Legs, frame: Frame) -> None:
        self.legs, self.frame = legs, frame
        corners = geometry.BOX_CORNERS if legs.side > 0 else np.zeros((1, 2))
        self._offsets = corners[:, None] * legs.spreads[legs.other]
        slopes = legs.norm.polar if legs.norm.is_block else geometry.circle(tuning.TANGENTS)
        self.slopes = np.broadcast_to(slopes, (*self._offsets.shape[:2], *slopes.shape))
        self.ends = self.lengths = self.peak = np.empty(0, np.intp)

    def fit(self, ends: Floats) -> None:
        """Adds tangents that are exact for these positions of the points and the facilities."""
        legs = self.legs
        if not legs.norm.is_block:
            vectors = np.nan_to_num(ends[len(legs.points) + legs.facility] - ends[legs.other] - self._offsets)
            angles = np.arctan2(vectors[..., 1], vectors[..., 0])[..., None] + _FAN
            self.slopes = np.concatenate([self.slopes, np.stack([np.cos(angles), np.sin(angles)], axis=-1)], axis=2)

    def add_to(self, model: Model, positions: Ints, cap: float | None = None) -> Ints:
        """Prices the objective, or with a `cap` on the worst trip the total. Returns the rows of the slopes."""
        legs, scale = self.legs, self.frame.scale
        refuse_if_too_large(5 * self.slopes[..., 0].size, tuning.MOST_NONZEROS)
        centres, play = self.frame.inward(legs.points), (legs.side < 0) * legs.spreads[: len(legs.points)] / scale
        used, points = np.unique(legs.other[legs.other < len(centres)]), np.full(centres.shape, -1)
        points[used] = model.variables((len(used), 2), lower=(centres - play)[used], upper=(centres + play)[used])
        self.ends = np.vstack([points, positions])
        most = np.inf if cap is None else cap / scale / np.maximum(legs.weight, 1e-300)
        self.lengths = model.variables(self._offsets.shape[:2], upper=np.where(most < 1e9, most, np.inf))
        rows = model.rows(self.slopes.shape[:3], lower=-(self.slopes * self._offsets[:, :, None]).sum(axis=-1) / scale)
        model.add(rows, self.lengths[..., None])
        model.add(rows[..., None], positions[legs.facility, None], -self.slopes)
        model.add(rows[..., None], self.ends[legs.other, None], self.slopes)
        heaviest = legs.weight.max(initial=0) or 1.0
        if legs.objective == "worst" and cap is None:
            sums = model.rows(self.lengths.shape, lower=0)
            self.peak = model.variables(1, cost=scale * heaviest)
            model.add(sums, self.peak)
            model.add(sums, self.lengths, -legs.weight / heaviest)
        elif legs.objective != "coverage" or cap is not None:
            distinct, end = np.unique(legs.other, return_inverse=True)
            weights = np.bincount(end, legs.weight, len(distinct))
            sums = model.rows((len(self.lengths), len(distinct)), lower=0)
            model.add(sums, model.variables(len(distinct), cost=scale * legs.rate * weights))
            model.add(sums[:, end], self.lengths, -legs.weight / np.maximum(weights[end], 1e-300))
        return rows

    def ends_in(self, values: Floats) -> Floats:
        """Where the points and the facilities stand in a solution."""
        ends, unused = self.frame.outward(values[self.ends]), np.flatnonzero(self.ends[:, 0] < 0)
        ends[unused] = self.legs.points[unused]
        return ends
