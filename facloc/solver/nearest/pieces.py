"""Cells cut into convex pieces, with lengths at the pieces' corners that bound any place inside.

A length is convex in the facility's position, so its tangent at a piece's middle lies below it. A sum of tangents
is least at a corner. The error falls with the square of a piece's size, and is nil once no kink of a block norm
crosses the piece. On the sphere the tangents are lowered by the most that the curvature can take away.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from facloc.basics import geometry
from facloc.basics.sphere import Sphere, near_longitude
from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.ends import Ends
from facloc.solver.problem import Problem


@dataclass(frozen=True)
class Pieces:
    cells: Ints
    outlines: list[Floats]

    @staticmethod
    def of(problem: Problem) -> "Pieces":
        return Pieces(np.arange(len(problem.cells)), list(problem.cells))

    def __len__(self) -> int:
        return len(self.cells)

    def __add__(self, more: "Pieces") -> "Pieces":
        return Pieces(np.append(self.cells, more.cells), self.outlines + more.outlines)

    def __getitem__(self, which: Bools | Ints | slice) -> "Pieces":
        return Pieces(self.cells[which], [self.outlines[at] for at in np.arange(len(self))[which].tolist()])

    @cached_property
    def owner(self) -> Ints:
        """The piece of each corner."""
        return np.repeat(np.arange(len(self)), [len(outline) for outline in self.outlines])

    @cached_property
    def starts(self) -> Ints:
        return np.searchsorted(self.owner, np.arange(len(self)))

    @cached_property
    def corners(self) -> Floats:
        return np.concatenate([np.empty((0, 2)), *self.outlines])

    @cached_property
    def middles(self) -> Floats:
        return np.add.reduceat(self.corners, self.starts) / np.bincount(self.owner)[:, None]

    @cached_property
    def sizes(self) -> Floats:
        return np.maximum.reduceat(self.corners, self.starts) - self.least(self.corners)

    def least(self, by_corner: Floats) -> Floats:
        return np.minimum.reduceat(by_corner, self.starts)

    def floors(self, ends: Ends) -> Floats:
        """Corners by ends."""
        steps, (length, slope) = self.corners - self.middles[self.owner], ends.tangents(self.middles)
        if isinstance(sphere := ends.problem.metric, Sphere):
            length -= self._sag(sphere, ends, length, steps)
        return length[self.owner] + slope[0][self.owner] * steps[:, :1] + slope[1][self.owner] * steps[:, 1:]

    def _sag(self, sphere: Sphere, ends: Ends, length: Floats, steps: Floats) -> Floats:
        """Half the most negative second derivative of a length along a straight line in longitude and latitude.

        Such a line bends away from a great circle, and beyond a quarter of the globe a length is itself concave.
        """
        east, north = np.radians(-self.least(-np.abs(steps))).T[..., None]
        reach = np.hypot(east, north)
        bend = 2 * east * north + east**2 / 2
        if length.max(initial=0) / sphere.radius + reach.max() > np.pi / 2:
            bend = bend - reach**2 / np.tan(np.clip(length / sphere.radius + reach, np.pi / 2, np.pi - 1e-9))
        if ends.side < 0:
            # Far round the globe, the nearest place in a box can jump from one side of it to the other.
            turn = np.abs(near_longitude(self.middles[:, :1] - ends.places[:, 0], 0.0)) + ends.boxes[:, 0]
            bend = np.where(np.radians(turn) + east < np.pi / 2, bend, np.inf)
        return sphere.radius * np.minimum(bend / 2, 2 * reach)

    def halved(self) -> tuple["Pieces", Ints]:
        """Each piece cut across its longer side, and the piece that each part came from."""
        middles = self.least(self.corners) + self.sizes / 2
        sides = (self.corners - middles[self.owner])[np.arange(len(self.owner)), self.sizes.argmax(axis=1)[self.owner]]
        return self._cut(sides)

    def linear(self, ends: Ends, limits: Floats, most: int) -> "Pieces | None":
        """Under a block norm: cut until, on each piece, every length is linear and on one side of its limit.

        None if that would take more than `most` pieces.
        """
        done, waiting, noise = self[:0], self, 1e-11 * np.abs(self.corners).max()
        while len(waiting):
            floors, owner = waiting.floors(ends), waiting.owner
            lengths, slopes = ends.tangents(waiting.corners)
            is_bent, excess = lengths - floors > noise, floors - limits
            is_crossed = (waiting.least(excess) < -noise) & (waiting.least(-excess) < -noise)
            lines = (np.logical_or.reduceat(is_bent, waiting.starts) | is_crossed).sum(axis=1)
            if len(done) + (1 + lines + lines**2 // 4).sum() > most:
                return None
            # A kink lies where the tangents at the middle and at a corner meet.
            errors = np.where(is_bent, lengths - floors, 0)
            corner = np.lexsort((-errors.max(axis=1), owner))[waiting.starts][owner]
            end, rows = errors.argmax(axis=1)[corner], np.arange(len(owner))
            steps = (waiting.corners - waiting.corners[corner]).T
            kink = lengths[corner, end] + (slopes[:, corner, end] * steps).sum(axis=0) - floors[rows, end]
            sides = np.where(is_bent[corner, end], kink, excess[rows, is_crossed.argmax(axis=1)[owner]])
            parts, parents = waiting._cut(np.where((lines[owner] > 0) & (np.abs(sides) > noise / 10), sides, 0))
            was_cut = np.bincount(parents)[parents] > 1
            done, waiting = done + parts[~was_cut], parts[was_cut]
        return done

    def _cut(self, sides: Floats) -> tuple["Pieces", Ints]:
        """Each piece cut where a linear function, given at its corners, changes sign."""
        is_cut, outlines = (self.least(sides) < 0) & (self.least(-sides) < 0), []
        for outline, start, in_two in zip(self.outlines, self.starts.tolist(), is_cut.tolist(), strict=True):
            side = sides[start : start + len(outline)]
            outlines += [_distinct(geometry.cut(outline, way * side)) for way in (1, -1)] if in_two else [outline]
        parents = np.repeat(np.arange(len(self)), 1 + is_cut)
        return Pieces(self.cells[parents], outlines), parents


def _distinct(corners: Floats) -> Floats:
    """A cut through a corner repeats it."""
    return corners if len(kept := dict.fromkeys(map(tuple, corners.tolist()))) == len(corners) else np.array([*kept])
