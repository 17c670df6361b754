"""Distances between longitudes and latitudes, and the date line."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Protocol

import numpy as np

from facloc.norms import Norm
from facloc.regions import Region
from facloc.types import Floats
from facloc.values import frozen
from facloc.words import listing

if TYPE_CHECKING:
    from facloc.scenario import Scenario

EARTH_RADIUS = {"km": 6371.0088, "mi": 6371.0088 / 1.609344}
# Nearer than this, a place is as likely to be an outlier as a mistake.
_SWAP_KM = 200


class Metric(Protocol):
    """Distances between broadcastable arrays whose last axis is x, y."""

    def distance(self, start: Floats, end: Floats) -> Floats: ...

    def gradient(self, start: Floats, end: Floats) -> Floats:
        """A subgradient of the distance with respect to `end`."""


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


@dataclass(frozen=True)
class Graticule:
    """A block norm on a map: x runs east and y north, with a degree as long as at the area's middle latitude."""

    norm: Norm
    degree: tuple[float, float]

    def _offsets(self, start: Floats, end: Floats) -> Floats:
        offsets = end - start
        offsets[..., 0] = near_longitude(offsets[..., 0], 0.0)
        return offsets * self.degree

    def distance(self, start: Floats, end: Floats) -> Floats:
        return self.norm(self._offsets(start, end))

    def gradient(self, start: Floats, end: Floats) -> Floats:
        return self.norm.gradient(np.zeros(2), self._offsets(start, end)) * self.degree


def metric_of(scenario: "Scenario") -> Metric:
    if not scenario.is_geographic:
        return scenario.norm
    radius = EARTH_RADIUS[scenario.unit or "km"]
    if not scenario.norm.is_block:
        return Sphere(radius)
    degree = float(np.radians(radius))
    return Graticule(scenario.norm, (degree * float(np.cos(np.radians(middle(scenario)[1]))), degree))


def near_longitude(longitudes: Floats, reference: float) -> Floats:
    """The same meridians, numbered within 180 degrees of the reference."""
    return longitudes - 360 * np.round((longitudes - reference) / 360)


def continuous(region: Region) -> Region:
    """The same area with longitudes that do not jump at the date line."""
    if region.polygon is not None:
        corners = region.corners
        corners[:, 0] = np.unwrap(corners[:, 0], period=360)
        return replace(region, polygon=frozen(corners))
    west, east = region.sides[:2]
    return replace(region, x_max=east + 360) if west - east > 180 else region


def on_one_side(region: Region, point: Floats) -> tuple[Region, Floats]:
    """The same area and point, with no jump of the date line in or between them."""
    region = continuous(region)
    return region, np.array([near_longitude(point[0], region.corners[:, 0].mean()), point[1]])


def middle(scenario: "Scenario") -> Floats:
    """The centre of the narrowest band of longitudes, and of the band of latitudes, that holds the data."""
    places = np.vstack([scenario.arrays.points, *(region.corners for region in scenario.regions)])
    if not len(places):
        places = np.array([(row.x, row.y) for row in scenario.facilities if row.is_pinned] or [(0, 0)], float)
    longitudes = np.sort(places[:, 0] % 360)
    gaps = np.diff(longitudes, append=longitudes[0] + 360)
    opposite = longitudes[gaps.argmax()] + gaps.max() / 2
    return np.array([opposite % 360 - 180, (places[:, 1].min() + places[:, 1].max()) / 2])


def swap_notice(scenario: "Scenario") -> str | None:
    """Name the items that lie far from the existing points, but would lie among them with x and y exchanged."""
    points = scenario.arrays.points
    if not scenario.is_geographic or not len(points):
        return None
    pinned = [row for row in scenario.facilities if row.is_pinned]
    names = [row.name for row in scenario.existing] + [row.name for row in scenario.regions]
    names += [row.name for row in pinned]
    areas = [continuous(region).corners.mean(axis=0) for region in scenario.regions]
    places = np.vstack([points, *areas, *(np.array([row.x, row.y], float) for row in pinned)])
    globe = Sphere(EARTH_RADIUS["km"])
    # A real point in the thick of the data: the median of two groups far apart may lie in neither.
    sample = points[:: 1 + len(points) // 200]
    centre = sample[globe.distance(sample[:, None], sample).sum(axis=1).argmin()]
    apart, swapped = globe.distance(centre, places), globe.distance(centre, places[:, ::-1])
    usual = np.median(apart[: len(points)])
    odd = (apart > max(5 * usual, _SWAP_KM)) & (swapped < apart / 5) & (np.abs(places[:, 0]) <= 90)
    if not odd.any():
        return None
    suspects = listing(names[at] for at in np.flatnonzero(odd))
    return (
        f"Latitude and longitude may be swapped: {suspects} would lie near the other places, "
        f"not {apart[odd].min():,.0f} km away, with the two exchanged."
    )
