"""Block norms and the Euclidean norm."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import ConvexHull

from facloc.basics import limits
from facloc.basics.types import Corners, Floats, NormKind
from facloc.basics.values import corners_fault, frozen
from facloc.basics.words import listing, number, quoted
from facloc.errors import Fault, ScenarioError

NORM_TITLE = "How distance is measured"
_UNIT_BALLS = {"rectilinear": ((1, 0), (0, 1)), "chebyshev": ((1, 1), (-1, 1))}


@dataclass(frozen=True)
class Norm:
    """A way to measure distance. A block norm is given by points of its unit ball, mirror images implied."""

    kind: NormKind = "rectilinear"
    points: Corners = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", frozen(self.points))
        if cause := self._fault():
            raise ScenarioError(Fault(cause, NORM_TITLE))

    def _fault(self) -> str | None:
        if self.kind not in get_args(NormKind):
            return f"{quoted(self.kind)} is not a kind of norm. Use {listing(get_args(NormKind), joiner='or')}."
        if self.kind != "block":
            return f'only the kind "block" takes points, not "{self.kind}".' if self.points else None
        if cause := corners_fault(self.points, limits.NORM_POINTS):
            return f"points: {cause}"
        extents = np.linalg.svd(np.reshape(self.points, (-1, 2)).astype(float), compute_uv=False)
        if len(extents) < 2 or extents[1] <= max(1e-7 * extents[0], 1e-12):
            return "the points span no area. Give at least two that do not lie on one line through 0, 0."
        return None

    @property
    def is_block(self) -> bool:
        return self.kind != "euclidean"

    @cached_property
    def ball(self) -> Floats:
        """The unit ball's corners, anticlockwise; the second half mirrors the first. Block norms only."""
        given = np.array(_UNIT_BALLS.get(self.kind, self.points), float)
        both = np.vstack([given, -given])
        corners = both[ConvexHull(both).vertices]
        upper = corners[(corners[:, 1] > 0) | ((corners[:, 1] == 0) & (corners[:, 0] > 0))]
        upper = upper[np.argsort(np.arctan2(upper[:, 1], upper[:, 0]))]
        return np.vstack([upper, -upper]) + 0.0

    @property
    def extreme_points(self) -> Floats:
        """The paper's b_g: one corner of each opposite pair."""
        return self.ball[: len(self.ball) // 2]

    @cached_property
    def polar(self) -> Floats:
        """The polar set's corners, anticlockwise: row g has b·v = 1 at both ends of the ball's edge g."""
        edges = np.stack([self.ball, np.roll(self.ball, -1, axis=0)], axis=1)
        return np.linalg.solve(edges, np.ones((len(edges), 2, 1)))[..., 0]

    @cached_property
    def directions(self) -> Floats:
        """Rows e_g with ‖v‖ = Σ |e_g·v|: half the polar polygon's edges, one of each opposite pair."""
        return (self.polar - np.roll(self.polar, 1, axis=0))[: len(self.polar) // 2] / 2

    @property
    def notices(self) -> tuple[str, ...]:
        dropped = [f"({number(x)}, {number(y)})" for x, y in self.points if not (self.ball == (x, y)).all(1).any()]
        if not dropped:
            return ()
        return (f"Left out of the distance measure, because the other points reach as far: {listing(dropped)}.",)

    def __call__(self, vectors: ArrayLike) -> Floats:
        """Lengths along the last axis, by the paper's definition (3): the greatest |v·b°_g|."""
        vectors = np.asarray(vectors, float)
        x, y = vectors[..., 0], vectors[..., 1]
        if not self.is_block:
            return np.hypot(x, y)
        lengths = np.zeros(x.shape)
        for along_x, along_y in self.polar[: len(self.polar) // 2]:
            lengths = np.maximum(lengths, np.abs(along_x * x + along_y * y))
        return lengths

    def steps(self, vector: ArrayLike) -> Floats:
        """The λ_g of the paper's definition (2): v = Σ λ_g b_g with the least Σ |λ_g|, which is ‖v‖."""
        vector = np.asarray(vector, float)
        edge = int(np.argmax(self.polar @ vector))
        ends = [edge, (edge + 1) % len(self.ball)]
        amounts = np.zeros(len(self.ball))
        amounts[ends] = np.linalg.solve(self.ball[ends].T, vector)
        forwards, backwards = np.split(amounts, 2)
        return forwards - backwards

    def distance(self, start: Floats, end: Floats) -> Floats:
        return self(end - start)

    def gradient(self, start: Floats, end: Floats) -> Floats:
        """A subgradient of the distance with respect to `end`."""
        vectors = end - start
        if self.is_block:
            return self.polar[np.argmax(vectors @ self.polar.T, axis=-1)]
        return vectors / np.maximum(self(vectors), 1e-300)[..., None]


def norm_from_travel(headings: Iterable[tuple[float, float]]) -> Norm:
    """The travel time along the given (degrees anticlockwise from east, speed) directions, as a norm."""
    points = [speed * np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle))]) for angle, speed in headings]
    return Norm("block", frozen(np.round(points, 12) + 0.0))
