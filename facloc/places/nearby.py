"""Towns that help to find one's way on a map."""

import numpy as np

from facloc.basics.sphere import EARTH_RADIUS, Sphere, near_longitude
from facloc.basics.types import Floats
from facloc.places.gazetteer import Town, gazetteer

# Smaller places mean little to a reader, and their list takes three times as long to scan.
_LEAST_POPULATION = 5_000
# As in a dense city, so that a town's reach errs on the small side.
_PEOPLE_PER_SQUARE_KM = 8_000
# The room that a label needs, as shares of the box's width and height.
_LABEL_ROOM = (0.12, 0.06)
_EARTH = Sphere(EARTH_RADIUS["km"])


def nearest_town(longitude: float, latitude: float) -> Town:
    """GeoNames lists districts beside their cities, so a place within a city's own reach gets that city."""
    towns = gazetteer(_LEAST_POPULATION)
    population = towns.summary["population"]
    kilometres = _EARTH.distance(_positions(), np.array([longitude, latitude]))
    is_within = kilometres < np.sqrt(population / (np.pi * _PEOPLE_PER_SQUARE_KM))
    return towns.towns([int((population * is_within).argmax() if is_within.any() else kilometres.argmin())])[0]


def largest_towns(west: float, south: float, east: float, north: float, most: int = 12) -> list[Town]:
    """The largest first, leaving out those too near a larger one to be labelled. The box may span the date line."""
    towns = gazetteer(_LEAST_POPULATION)
    east += 360 * (east < west)
    positions = _positions()
    positions[:, 0] = near_longitude(positions[:, 0], (west + east) / 2)
    left = np.flatnonzero(((positions >= (west, south)) & (positions <= (east, north))).all(axis=1))
    room = np.multiply(_LABEL_ROOM, (east - west, north - south))
    chosen: list[int] = []
    while len(left) and len(chosen) < most:
        chosen.append(int(left[towns.summary["population"][left].argmax()]))
        left = left[(abs(positions[left] - positions[chosen[-1]]) > room).any(axis=1)]
    return towns.towns(chosen)


def _positions() -> Floats:
    summary = gazetteer(_LEAST_POPULATION).summary
    return np.column_stack([summary["longitude"], summary["latitude"]]).astype(float)
