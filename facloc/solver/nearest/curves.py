"""Circles and lines in the plane, and where they cross."""

import numpy as np
from numpy.typing import NDArray

from facloc.basics.geometry import BOX_CORNERS
from facloc.basics.types import Floats, Ints
from facloc.solver.ends import Ends
from facloc.solver.nearest.tuning import RADIUS_SLACK

Complexes = NDArray[np.complex128]

_COMPLEX = np.array([1, 1j])
_BOTH_WAYS = np.array([[1], [-1]])


class Curves:
    """Circles and lines {x: normal·x = offset} in complex numbers, each with the point that it belongs to."""

    def __init__(
        self, centres: Complexes, radii: Floats, ringed: Ints, normals: Complexes, offsets: Floats, lined: Ints
    ) -> None:
        self.centres, self.radii, self.ringed = centres, radii, ringed
        self.normals, self.offsets, self.lined = normals / np.abs(normals), offsets / np.abs(normals), lined

    def __len__(self) -> int:
        return len(self.centres) + len(self.normals)

    @staticmethod
    def of_lines(normals: Floats, offsets: Floats) -> "Curves":
        none = np.zeros(0, np.intp)
        return Curves(
            np.zeros(0, complex), np.zeros(0), none, normals @ _COMPLEX, offsets, np.zeros(len(offsets), np.intp)
        )

    @staticmethod
    def of_zones(ends: Ends, radii: Floats) -> "Curves":
        points, boxes, side, everyone = ends.places, ends.boxes, ends.side, np.arange(len(ends))
        if ends.problem.norm.is_block:
            corners, half = np.zeros((0, 2)), ends.faces
        else:
            corners, half = BOX_CORNERS if side else np.zeros((1, 2)), np.eye(2) if side < 0 else np.zeros((0, 2))
        centres = ((points[:, None] + corners * boxes[:, None]) @ _COMPLEX).ravel()
        normals = np.vstack([half, -half])
        offsets = points @ normals.T + radii[:, None] - side * (boxes @ np.abs(normals).T)
        ringed, lined = np.repeat(everyone, len(corners)), np.repeat(everyone, len(normals))
        return Curves(centres, radii[ringed], ringed, np.tile(normals @ _COMPLEX, len(points)), offsets.ravel(), lined)

    def crossings(self, other: "Curves") -> tuple[Floats, Ints, Ints]:
        """Where these curves meet the other's, with both owners. Curves that just miss give their closest place."""
        forwards, backwards = self._circles_with_lines(other), other._circles_with_lines(self)
        parts = (self._circles(other), self._lines(other), forwards, (backwards[0], backwards[2], backwards[1]))
        places, mine, theirs = zip(*parts, strict=True)
        return np.hstack(places).view(float).reshape(-1, 2), np.hstack(mine), np.hstack(theirs)

    def _circles(self, other: "Curves") -> tuple[Complexes, Ints, Ints]:
        apart = np.abs(other.centres - self.centres[:, None])
        mine, theirs = np.nonzero((apart > 0) & (apart <= (self.radii[:, None] + other.radii) * RADIUS_SLACK))
        apart, near, far = apart[mine, theirs], self.radii[mine], other.radii[theirs]
        along = (apart + (near - far) * (near + far) / apart) / 2
        across = 1j * np.sqrt(np.maximum(near**2 - along**2, 0))
        heading = (other.centres[theirs] - self.centres[mine]) / apart
        places = self.centres[mine] + heading * (along + _BOTH_WAYS * across)
        return places.ravel(), np.tile(self.ringed[mine], 2), np.tile(other.ringed[theirs], 2)

    def _circles_with_lines(self, other: "Curves") -> tuple[Complexes, Ints, Ints]:
        along = other.offsets - (self.centres[:, None] * other.normals.conj()).real
        mine, theirs = np.nonzero(np.abs(along) <= self.radii[:, None] * RADIUS_SLACK)
        along = along[mine, theirs]
        across = 1j * np.sqrt(np.maximum(self.radii[mine] ** 2 - along**2, 0))
        places = self.centres[mine] + other.normals[theirs] * (along + _BOTH_WAYS * across)
        return places.ravel(), np.tile(self.ringed[mine], 2), np.tile(other.lined[theirs], 2)

    def _lines(self, other: "Curves") -> tuple[Complexes, Ints, Ints]:
        turn = (self.normals.conj()[:, None] * other.normals).imag
        mine, theirs = np.nonzero(np.abs(turn) > 1e-12)
        crossed = other.offsets[theirs] * self.normals[mine] - self.offsets[mine] * other.normals[theirs]
        return 1j * crossed / turn[mine, theirs], self.lined[mine], other.lined[theirs]
