"""Finitely many sites that reach every set of points which any place in the cells can reach.

The places within a given length of a point form a convex zone, bounded by circles and lines. Where some zones and
a cell overlap, the overlap has a corner at which two such curves cross, or it is a whole zone. So the crossings,
the cells' corners and the points themselves are enough (Church, 1984). Plane problems only.
"""

import numpy as np

from facloc.basics.geometry import BOX_CORNERS
from facloc.basics.types import Bools, Floats, Ints
from facloc.plans.evaluation import STANCE_SIDE
from facloc.solver.nearest.lengths import faces, lengths
from facloc.solver.nearest.pricing import RADIUS_SLACK, Complexes, Pricing, as_complex

_BOTH_WAYS = np.array([[1], [-1]])
_MOST_CROSSINGS = 3_000_000
_MOST_TESTS = 30_000_000


def reaching_sites(pricing: Pricing, rows: Ints, radii: Floats) -> tuple[Ints, Floats, Bools] | None:
    """Each site's cell and place, and which of the points in `rows` it reaches; None if there are too many."""
    problem = pricing.problem
    points, boxes = problem.points[rows], problem.boxes[rows]
    zones = _Curves.of_zones(pricing, points, boxes, radii)
    if len(zones) ** 2 > _MOST_CROSSINGS:
        return None

    def on_zone(places: Complexes, owners: Ints) -> Bools:
        return lengths(problem, _plane(places), points[owners], boxes[owners]) <= radii[owners] * RADIUS_SLACK

    places, first, second = zones.crossings(zones)
    places, first, second = places[first <= second], first[first <= second], second[first <= second]
    inner = np.vstack([points, _plane(places[on_zone(places, first) & on_zone(places, second)])])
    found, tests = [], 0
    for cell, corners in enumerate(problem.cells):
        sites = corners
        if len(corners) > 1:
            normals, offsets = pricing.walls(cell)
            places, first, _ = zones.crossings(_Curves.of_lines(normals, offsets))
            sites = np.vstack([corners, inner, _plane(places[on_zone(places, first)])])
            sites = sites[(sites @ normals.T <= offsets + 1e-13 * pricing.span).all(axis=1)]
        if (tests := tests + len(sites) * len(rows) + len(inner)) > _MOST_TESTS:
            return None
        reached = np.vstack(
            [
                lengths(problem, part[:, None], points, boxes) <= radii * RADIUS_SLACK
                for part in np.array_split(sites, 1 + len(sites) * len(rows) // 200_000)
            ]
        )
        kept = _maximal(reached)
        found.append((np.full(len(kept), cell), sites[kept], reached[kept]))
    cells, sites, reached = map(np.concatenate, zip(*found, strict=True))
    return cells, sites, reached.T


def _maximal(reached: Bools) -> Ints:
    """One row for each set that no other set contains."""
    bits = np.packbits(np.pad(reached, ((0, 0), (0, 64 - reached.shape[1] % 64))), axis=1)
    words = np.ascontiguousarray(bits).view(np.uint64)
    waiting, kept = np.argsort(-reached.sum(axis=1), kind="stable"), []
    words = words[waiting]
    while len(waiting):
        kept.append(waiting[0])
        others = (words & ~words[0]).any(axis=1)
        waiting, words = waiting[others], words[others]
    return np.array(kept)


def _plane(places: Complexes) -> Floats:
    return np.column_stack([places.real, places.imag])


class _Curves:
    """Circles and lines {x: normal·x = offset} in complex numbers, each with the point that it belongs to."""

    def __init__(
        self, centres: Complexes, radii: Floats, ringed: Ints, normals: Complexes, offsets: Floats, lined: Ints
    ) -> None:
        self.centres, self.radii, self.ringed = centres, radii, ringed
        self.normals, self.offsets, self.lined = normals / np.abs(normals), offsets / np.abs(normals), lined

    def __len__(self) -> int:
        return len(self.centres) + len(self.normals)

    @staticmethod
    def of_lines(normals: Floats, offsets: Floats) -> "_Curves":
        none = np.zeros(0, np.intp)
        return _Curves(
            np.zeros(0, complex), np.zeros(0), none, as_complex(normals), offsets, np.zeros(len(offsets), np.intp)
        )

    @staticmethod
    def of_zones(pricing: Pricing, points: Floats, boxes: Floats, radii: Floats) -> "_Curves":
        problem, everyone = pricing.problem, np.arange(len(points))
        side = STANCE_SIDE[problem.stance] if boxes.any() else 0
        if problem.norm.is_block:
            corners, half = np.zeros((0, 2)), faces(problem, side)
        else:
            corners, half = BOX_CORNERS if side else np.zeros((1, 2)), np.eye(2) if side < 0 else np.zeros((0, 2))
        centres = as_complex(points[:, None] + corners * boxes[:, None]).ravel()
        normals = np.vstack([half, -half])
        offsets = points @ normals.T + radii[:, None] - side * (boxes @ np.abs(normals).T)
        ringed, lined = np.repeat(everyone, len(corners)), np.repeat(everyone, len(normals))
        return _Curves(
            centres, radii[ringed], ringed, np.tile(as_complex(normals), len(points)), offsets.ravel(), lined
        )

    def crossings(self, other: "_Curves") -> tuple[Complexes, Ints, Ints]:
        """Where these curves meet the other's, with both owners. Curves that just miss give their closest place."""
        forwards, backwards = self._circles_with_lines(other), other._circles_with_lines(self)
        parts = (self._circles(other), self._lines(other), forwards, (backwards[0], backwards[2], backwards[1]))
        places, mine, theirs = zip(*parts, strict=True)
        return np.hstack(places), np.hstack(mine), np.hstack(theirs)

    def _circles(self, other: "_Curves") -> tuple[Complexes, Ints, Ints]:
        apart = np.abs(other.centres - self.centres[:, None])
        mine, theirs = np.nonzero((apart > 0) & (apart <= (self.radii[:, None] + other.radii) * RADIUS_SLACK))
        apart, near, far = apart[mine, theirs], self.radii[mine], other.radii[theirs]
        along = (apart + (near - far) * (near + far) / apart) / 2
        across = 1j * np.sqrt(np.maximum(near**2 - along**2, 0))
        heading = (other.centres[theirs] - self.centres[mine]) / apart
        places = self.centres[mine] + heading * (along + _BOTH_WAYS * across)
        return places.ravel(), np.tile(self.ringed[mine], 2), np.tile(other.ringed[theirs], 2)

    def _circles_with_lines(self, other: "_Curves") -> tuple[Complexes, Ints, Ints]:
        along = other.offsets - (self.centres[:, None] * other.normals.conj()).real
        mine, theirs = np.nonzero(np.abs(along) <= self.radii[:, None] * RADIUS_SLACK)
        along = along[mine, theirs]
        across = 1j * np.sqrt(np.maximum(self.radii[mine] ** 2 - along**2, 0))
        places = self.centres[mine] + other.normals[theirs] * (along + _BOTH_WAYS * across)
        return places.ravel(), np.tile(self.ringed[mine], 2), np.tile(other.lined[theirs], 2)

    def _lines(self, other: "_Curves") -> tuple[Complexes, Ints, Ints]:
        turn = (self.normals.conj()[:, None] * other.normals).imag
        mine, theirs = np.nonzero(np.abs(turn) > 1e-12)
        crossed = other.offsets[theirs] * self.normals[mine] - self.offsets[mine] * other.normals[theirs]
        return 1j * crossed / turn[mine, theirs], self.lined[mine], other.lined[theirs]
