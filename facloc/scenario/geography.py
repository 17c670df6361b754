"""The geometry of a scenario's coordinates: what a straight line measures, and where on the globe the data lie."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from facloc.basics.sphere import EARTH_RADIUS, Sphere, near_longitude
from facloc.basics.types import Floats
from facloc.basics.words import listing
from facloc.norms import Norm
from facloc.regions import continuous
from facloc.scenario.fields import Fields

# Nearer than this, a place is as likely to be an outlier as a mistake.
_SWAP_KM = 200


class Metric(Protocol):
    """Distances between broadcastable arrays whose last axis is x, y."""

    def distance(self, start: Floats, end: Floats) -> Floats: ...

    def gradient(self, start: Floats, end: Floats) -> Floats:
        """A subgradient of the distance with respect to `end`."""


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


def metric_of(scenario: Fields) -> Metric:
    if not scenario.is_geographic:
        return scenario.norm
    radius = EARTH_RADIUS[scenario.unit or "km"]
    if not scenario.norm.is_block:
        return Sphere(radius)
    degree = float(np.radians(radius))
    return Graticule(scenario.norm, (degree * float(np.cos(np.radians(middle(scenario)[1]))), degree))


def middle(scenario: Fields) -> Floats:
    """The centre of the narrowest band of longitudes, and of the band of latitudes, that holds the data."""
    places = np.vstack([scenario.points, *(region.corners for region in scenario.regions)])
    places = places[~np.isnan(places[:, 0])]
    if not len(places):
        places = np.array([row.home for row in scenario.facilities if row.home] or [(0, 0)], float)
    longitudes = np.sort(places[:, 0] % 360)
    gaps = np.diff(longitudes, append=longitudes[0] + 360)
    opposite = longitudes[gaps.argmax()] + gaps.max() / 2
    return np.array([opposite % 360 - 180, (places[:, 1].min() + places[:, 1].max()) / 2])


def swap_notice(scenario: Fields) -> str | None:
    """Name the items that lie far from the existing points, but would lie among them with x and y exchanged."""
    points = scenario.points
    if not scenario.is_geographic or not len(points) or not scenario.has_positions:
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
