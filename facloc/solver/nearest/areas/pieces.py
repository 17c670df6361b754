"""Cells cut into convex pieces, with lengths at the pieces' corners that bound any place inside.

A length is convex in the facility's position, so its tangent at a piece's middle lies below it. A sum of tangents
is least at a corner. The error falls with the square of a piece's size, and is nil once no kink of a block norm
crosses the piece. On the sphere the tangents are lowered by the most that the curvature can take away.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from facloc.basics.sphere import Sphere
from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.nearest.lengths import lengths, tangents
from facloc.solver.nearest.pricing import as_complex
from facloc.solver.problem import Problem


@dataclass(frozen=True)
class Pieces:
    problem: Problem
    cells: Ints  # (P,)
    outlines: list[list[complex]]

    @staticmethod
    def of(problem: Problem) -> "Pieces":
        return Pieces(problem, np.arange(len(problem.cells)), [as_complex(cell).tolist() for cell in problem.cells])

    def __len__(self) -> int:
        return len(self.cells)

    def __add__(self, more: "Pieces") -> "Pieces":
        return Pieces(self.problem, np.append(self.cells, more.cells), self.outlines + more.outlines)

    @cached_property
    def owner(self) -> Ints:
        """The piece of each corner."""
        return np.repeat(np.arange(len(self.cells)), [len(outline) for outline in self.outlines])

    @cached_property
    def starts(self) -> Ints:
        return np.searchsorted(self.owner, np.arange(len(self.cells)))

    @cached_property
    def corners(self) -> Floats:
        return np.array([corner for outline in self.outlines for corner in outline], complex).view(float).reshape(-1, 2)

    @cached_property
    def middles(self) -> Floats:
        return np.add.reduceat(self.corners, self.starts) / np.bincount(self.owner)[:, None]

    def only(self, kept: Bools) -> "Pieces":
        return Pieces(self.problem, self.cells[kept], [self.outlines[at] for at in np.flatnonzero(kept)])

    def floors(self, rows: Ints | slice) -> Floats:
        """Points by corners."""
        problem, steps = self.problem, self.corners - self.middles[self.owner]
        length, slope = tangents(problem, self.middles, problem.points[rows, None], problem.boxes[rows, None])
        if isinstance(problem.metric, Sphere):
            length = length - self._sag(problem.metric, length, steps)
        return length[:, self.owner] + slope[:, self.owner, 0] * steps[:, 0] + slope[:, self.owner, 1] * steps[:, 1]

    def floors_between(self, starts: Ints, ends: Ints) -> Floats:
        """The same for the lengths between pairs of corners, in the plane."""
        slopes = self.problem.norm.gradient(self.middles[self.owner[starts]], self.middles[self.owner[ends]])
        return (slopes * (self.corners[ends] - self.corners[starts])).sum(axis=1)

    def _sag(self, sphere: Sphere, length: Floats, steps: Floats) -> Floats:
        """Half the most negative second derivative of a length along a straight line in longitude and latitude.

        Such a line bends away from a great circle, and beyond a quarter of the globe a length is itself concave.
        """
        east, north = np.radians(np.maximum.reduceat(np.abs(steps), self.starts)).T
        reach = np.hypot(east, north)
        farthest = np.clip(length / sphere.radius + reach, np.pi / 2, np.pi - 1e-9)
        bend = 2 * east * north + east**2 / 2 - reach**2 / np.tan(farthest)
        return sphere.radius * np.minimum(bend / 2, 2 * reach)

    def halved(self) -> "Pieces":
        """Each piece cut across its longer side."""
        sizes = np.maximum.reduceat(self.corners, self.starts) - np.minimum.reduceat(self.corners, self.starts)
        normals = np.eye(2)[sizes.argmax(axis=1)]
        return self._cut(normals, (normals * self.middles).sum(axis=1), sizes.max(axis=1) > 0)

    def cut_at_kinks(self, weights: Floats, reach: Floats) -> "Pieces":
        """Each piece cut along the kink that costs it most, among points whose length there is within their reach."""
        problem, floors = self.problem, self.floors(slice(None))
        errors = lengths(problem, self.corners, problem.points[:, None], problem.boxes[:, None]) - floors
        errors *= errors > 1e-11 * np.abs(self.corners).max()
        errors *= weights[:, None] * (np.minimum.reduceat(floors, self.starts, axis=1) <= reach[:, None])[:, self.owner]
        largest = errors.max(axis=0)
        corner = np.lexsort((-largest, self.owner))[self.starts]
        point, ends = errors[:, corner].argmax(axis=0), np.stack([self.middles, self.corners[corner]])
        length, slope = tangents(problem, ends, problem.points[point], problem.boxes[point])
        heights = length - (slope * ends).sum(axis=2)
        return self._cut(slope[0] - slope[1], heights[1] - heights[0], largest[corner] > 0)

    def _cut(self, normals: Floats, offsets: Floats, wanted: Bools) -> "Pieces":
        sides = (self.corners * normals[self.owner]).sum(axis=1) - offsets[self.owner]
        sides = (sides * (np.abs(sides) > 1e-13 * np.abs(self.corners).max() * np.abs(normals).max())).tolist()
        cells, outlines = [], []
        for cell, outline, start, is_cut in zip(self.cells, self.outlines, self.starts, wanted, strict=True):
            parts = _parts(outline, sides[start : start + len(outline)]) if is_cut else [outline]
            cells += [cell] * len(parts)
            outlines += parts
        return Pieces(self.problem, np.array(cells), outlines)


def _parts(outline: list[complex], sides: list[float]) -> list[list[complex]]:
    if min(sides) >= 0 or max(sides) <= 0:
        return [outline]
    below, above = [], []
    for at, (corner, side) in enumerate(zip(outline, sides, strict=True)):
        before, side_before = outline[at - 1], sides[at - 1]
        # A segment's two edges are one.
        if side * side_before < 0 and (len(outline) > 2 or at):
            crossing = before + (corner - before) * side_before / (side_before - side)
            below.append(crossing)
            above.append(crossing)
        if side <= 0:
            below.append(corner)
        if side >= 0:
            above.append(corner)
    return [below, above]
