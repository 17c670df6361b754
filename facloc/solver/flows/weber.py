"""A facility's Weber function: what its trips to existing points cost, as a convex function of its own position.

Every bound rests on one promise: the planes that `tangents` returns lie nowhere above it.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from facloc.basics.clock import OutOfTime
from facloc.basics.types import Floats
from facloc.norms import Norm
from facloc.solver.flows import tuning
from facloc.solver.flows.costs import subgradients
from facloc.solver.progress import Progress


class Weber(Protocol):
    def tangents(self, places: Floats) -> tuple[Floats, Floats]:
        """A plane for each place: its height there and its slope."""


def check_clock(progress: Progress) -> None:
    if progress.expired:
        raise OutOfTime


@dataclass(frozen=True)
class TimedWeber:
    """Every long step asks for tangents over and over, so they come in blocks, with a look at the clock between."""

    weber: "SortedWeber | DirectWeber"
    progress: Progress

    def tangents(self, places: Floats) -> tuple[Floats, Floats]:
        heights, slopes = np.zeros(len(places)), np.zeros((len(places), 2))
        terms = len(self.weber.directions if isinstance(self.weber, SortedWeber) else self.weber.points)
        step = max(tuning.WEBER_BLOCK // max(terms, 1), 1)
        for start in range(0, len(places) if terms else 0, step):
            check_clock(self.progress)
            heights[start : start + step], slopes[start : start + step] = self.weber.tangents(
                places[start : start + step]
            )
        return heights, slopes


@dataclass(frozen=True)
class SortedWeber:
    """A block norm is Σ |e·v|, so the total is one piecewise linear function along each direction e.

    Sorting takes m log m once, and prefix sums then price a place in log m. Each array has a row for each direction.
    """

    directions: Floats
    kinks: Floats
    slopes: Floats
    moments: Floats

    @classmethod
    def of(cls, norm: Norm, points: Floats, weights: Floats) -> "SortedWeber":
        along = norm.directions @ points.T
        order = np.argsort(along, axis=1)
        kinks = np.take_along_axis(along, order, axis=1)
        sums = np.zeros((2, len(along), len(points) + 1))
        np.cumsum([weights[order], weights[order] * kinks], axis=2, out=sums[..., 1:])
        return cls(norm.directions, kinks, *(2 * sums - sums[..., -1:]))

    def tangents(self, places: Floats) -> tuple[Floats, Floats]:
        along = self.directions @ places.T
        pieces = np.array([np.searchsorted(kinks, at) for kinks, at in zip(self.kinks, along, strict=True)])
        pieces += self.slopes.shape[1] * np.arange(len(along))[:, None]
        slopes = self.slopes.take(pieces)
        return (slopes * along - self.moments.take(pieces)).sum(axis=0), slopes.T @ self.directions


@dataclass(frozen=True)
class DirectWeber:
    """The sum, or the worst, of the trips taken one by one.

    With `boxes`, each point P may move in its box to suit this facility, and pays `multipliers`·(P - centre) per unit
    of weight. For any s of the polar set such a trip costs at least s·(X - centre) - box·|multiplier - s|.
    """

    norm: Norm
    points: Floats
    weights: Floats
    worst: bool = False
    boxes: Floats | None = None
    multipliers: Floats | None = None

    def tangents(self, places: Floats) -> tuple[Floats, Floats]:
        trips = self.trips(places[:, None])
        if self.worst:
            dearest = (trips[0] * self.weights).argmax(axis=1)
            heights, *slopes = (part[np.arange(len(places)), dearest] * self.weights[dearest] for part in trips)
        else:
            heights, *slopes = (part @ self.weights for part in trips)
        return heights, np.column_stack(slopes)

    def trips(self, places: Floats) -> tuple[Floats, Floats, Floats]:
        """Each trip's length and its slopes along x and y; `places` is broadcast against the points."""
        x, y = places[..., 0] - self.points[:, 0], places[..., 1] - self.points[:, 1]
        if self.boxes is None:
            slope_x, slope_y = subgradients(self.norm, x, y)
            return slope_x * x + slope_y * y, slope_x, slope_y
        half_x, half_y = self.boxes.T
        multiplier_x, multiplier_y = (0.0, 0.0) if self.multipliers is None else self.multipliers.T
        slope_x, slope_y = subgradients(self.norm, x - np.clip(x, -half_x, half_x), y - np.clip(y, -half_y, half_y))
        saving = half_x * np.abs(multiplier_x - slope_x) + half_y * np.abs(multiplier_y - slope_y)
        return slope_x * x + slope_y * y - saving, slope_x, slope_y
