"""Distances between longitudes and latitudes, and the date line."""

from dataclasses import dataclass

import numpy as np

from facloc.basics.types import Floats

EARTH_RADIUS = {"km": 6371.0088, "mi": 6371.0088 / 1.609344}


@dataclass(frozen=True)
class Sphere:
    """Great-circle distance."""

    radius: float

    def _parts(self, start: Floats, end: Floats) -> tuple[Floats, Floats, Floats]:
        """`start` as a unit vector on the east, north and up axes at `end`."""
        turn = np.radians(start[..., 0] - end[..., 0])
        there, here = np.radians(start[..., 1]), np.radians(end[..., 1])
        sag = 2 * np.cos(there) * np.sin(turn / 2) ** 2
        north, up = np.sin(there - here) + np.sin(here) * sag, np.cos(there - here) - np.cos(here) * sag
        return np.cos(there) * np.sin(turn), north, up

    def distance(self, start: Floats, end: Floats) -> Floats:
        east, north, up = self._parts(start, end)
        return self.radius * np.arctan2(np.hypot(east, north), up)

    def gradient(self, start: Floats, end: Floats) -> Floats:
        east, north, _ = self._parts(start, end)
        towards = np.stack([east * np.cos(np.radians(end[..., 1])), north], axis=-1)
        return -np.radians(self.radius) * towards / np.maximum(np.hypot(east, north), 1e-300)[..., None]


def near_longitude(longitudes: Floats, reference: float) -> Floats:
    """The same meridians, numbered within 180 degrees of the reference."""
    return longitudes - 360 * np.round((longitudes - reference) / 360)
