"""The far ends of trips, and the length of a trip to each under the problem's stance.

An end lies somewhere in its box: a cautious trip goes to the farthest corner, an optimistic one to the nearest
place. In the plane both lengths are convex in the facility's position.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from facloc.basics.geometry import BOX_CORNERS
from facloc.basics.sphere import Sphere, near_longitude
from facloc.basics.types import Floats, Ints
from facloc.plans.evaluation import STANCE_SIDE
from facloc.solver.problem import Problem

# Which position each end's trip starts from. By default every one does, and results are positions by ends.
Owners = Ints | tuple[slice, None]
_EVERY = np.s_[:, None]


@dataclass(frozen=True)
class Ends:
    problem: Problem
    places: Floats
    boxes: Floats

    @staticmethod
    def exact(problem: Problem, places: Floats) -> "Ends":
        return Ends(problem, places, np.zeros(places.shape))

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, which: Ints) -> "Ends":
        return Ends(self.problem, self.places[which], self.boxes[which])

    def __add__(self, more: "Ends") -> "Ends":
        return Ends(self.problem, np.vstack([self.places, more.places]), np.vstack([self.boxes, more.boxes]))

    @cached_property
    def side(self) -> int:
        return STANCE_SIDE[self.problem.stance] if self.boxes.any() else 0

    @cached_property
    def faces(self) -> Floats:
        """Rows g for which a block length is the greatest of 0 and |g·v| + side |g|·box."""
        norm = self.problem.norm
        polar = norm.polar[: len(norm.polar) // 2]
        # A ball swept over a box gains the box's own sides.
        return polar if self.side >= 0 else np.vstack([polar, np.diag(1 / np.abs(norm.ball).max(axis=0))])

    def lengths(self, positions: Floats, owners: Owners = _EVERY) -> Floats:
        if isinstance(sphere := self.problem.metric, Sphere):
            if self.side:
                return sphere.distance(self._on_sphere(sphere, positions[owners]), positions[owners])
            return _arcs(sphere, *self._chords(positions, owners))
        x, y = self._offsets(positions, owners)
        if not self.problem.norm.is_block:
            return np.sqrt(x * x + y * y)
        longest = np.zeros(x.shape)
        for face in self.faces:
            along = np.abs(face[0] * x + face[1] * y)
            np.maximum(longest, along + self.side * (self.boxes @ np.abs(face)) if self.side else along, out=longest)
        return longest

    def tangents(self, positions: Floats, owners: Owners = _EVERY) -> tuple[Floats, Floats]:
        """The lengths, and their subgradients with respect to the position, with x and y on the first axis."""
        if isinstance(sphere := self.problem.metric, Sphere):
            return self._tangents_on_sphere(sphere, positions, owners)
        x, y = self._offsets(positions, owners)
        if not self.problem.norm.is_block:
            length = np.sqrt(x * x + y * y)
            return length, np.array([x, y]) / np.maximum(length, 1e-300)
        normals = np.vstack([np.zeros(2), self.faces, -self.faces])
        along = np.stack([x, y], axis=-1) @ normals.T
        if self.side:
            along += self.side * (self.boxes @ np.abs(normals).T)
        steepest = along.argmax(axis=-1)
        return np.take_along_axis(along, steepest[..., None], axis=-1)[..., 0], normals.T[:, steepest]

    def _offsets(self, positions: Floats, owners: Owners) -> list[Floats]:
        offsets = [positions[:, axis][owners] - self.places[:, axis] for axis in (0, 1)]
        if not self.side or self.problem.norm.is_block:
            return offsets
        halves = self.side * self.boxes.T
        return [np.copysign(np.maximum(np.abs(offsets[axis]) + halves[axis], 0), offsets[axis]) for axis in (0, 1)]

    @cached_property
    def _vectors(self) -> list[Floats]:
        return _unit_vectors(self.places)

    def _chords(self, positions: Floats, owners: Owners) -> list[Floats]:
        """Chords need trigonometry once for each place, where `Sphere.distance` needs it for each pair."""
        return [here[owners] - there for here, there in zip(_unit_vectors(positions), self._vectors, strict=True)]

    def _tangents_on_sphere(self, sphere: Sphere, positions: Floats, owners: Owners) -> tuple[Floats, Floats]:
        if self.side:
            trips = self._on_sphere(sphere, positions[owners]), positions[owners]
            return sphere.distance(*trips), np.moveaxis(sphere.gradient(*trips), -1, 0)
        x, y, z = self._chords(positions, owners)
        angles = np.radians(positions).T
        (cos_lon, cos_lat), (sin_lon, sin_lat) = ([row[owners] for row in f(angles)] for f in (np.cos, np.sin))
        east, north = y * cos_lon - x * sin_lon, z * cos_lat - (x * cos_lon + y * sin_lon) * sin_lat
        scale = np.radians(sphere.radius) / np.maximum(np.sqrt(east * east + north * north), 1e-300)
        return _arcs(sphere, x, y, z), np.array([east * cos_lat, north]) * scale

    def _on_sphere(self, sphere: Sphere, positions: Floats) -> Floats:
        """Where in its box each trip ends."""
        places, boxes = self.places, self.boxes
        if self.side > 0:
            corners = places[:, None] + BOX_CORNERS * boxes[:, None]
            return places + BOX_CORNERS[sphere.distance(corners, positions[..., None, :]).argmax(axis=-1)] * boxes
        east = near_longitude(positions[..., 0] - places[:, 0], 0.0).clip(-boxes[:, 0], boxes[:, 0])
        turn, here = np.radians(places[:, 0] + east - positions[..., 0]), np.radians(positions[..., 1])
        foot = np.degrees(np.arctan2(np.sin(here), np.cos(here) * np.cos(turn)))
        north = near_longitude(foot - places[:, 1], 0.0).clip(-boxes[:, 1], boxes[:, 1])
        return places + np.stack([east, north], axis=-1)


def _unit_vectors(places: Floats) -> list[Floats]:
    longitudes, latitudes = np.radians(places).T
    around = np.cos(latitudes)
    return [around * np.cos(longitudes), around * np.sin(longitudes), np.sin(latitudes)]


def _arcs(sphere: Sphere, x: Floats, y: Floats, z: Floats) -> Floats:
    return 2 * sphere.radius * np.arcsin(np.minimum(np.sqrt(x * x + y * y + z * z) / 2, 1))
