"""The part of the map around a scenario's places."""

from dataclasses import dataclass

import numpy as np

from facloc.basics.sphere import EARTH_RADIUS, near_longitude
from facloc.basics.types import Floats
from facloc.basics.words import number

# The best way between two places may leave the box round them, by this share of its longer side or by this much.
_MARGIN_SHARE, _LEAST_MARGIN_KM = 0.1, 1.5
_KM_A_DEGREE = float(np.radians(EARTH_RADIUS["km"]))


@dataclass(frozen=True)
class Area:
    """In degrees. Across the date line, `west` is greater than `east`."""

    south: float
    west: float
    north: float
    east: float

    @classmethod
    def around(cls, places: Floats) -> "Area":
        places = np.column_stack([near_longitude(places[:, 0], places[0, 0]), places[:, 1]])
        low, high = places.min(axis=0), places.max(axis=0)
        degree = _degree_km((low[1] + high[1]) / 2)
        margin = max(_LEAST_MARGIN_KM, _MARGIN_SHARE * ((high - low) * degree).max()) / degree
        # In whole hundredths, so that the box does not give away where the outermost places are.
        low, high = np.floor(100 * (low - margin)) / 100, np.ceil(100 * (high + margin)) / 100
        west, east = near_longitude(np.array([low[0], high[0]]), 0.0) if high[0] - low[0] < 360 else (-180, 180)
        return cls(*(round(float(side), 2) for side in (max(low[1], -90), west, min(high[1], 90), east)))

    @property
    def _span(self) -> float:
        return (self.east - self.west) % 360 or 360

    @property
    def sides_km(self) -> Floats:
        return np.array([self._span, self.north - self.south]) * _degree_km((self.south + self.north) / 2)

    def holds(self, longitude: float, latitude: float) -> bool:
        return self.south <= latitude <= self.north and (longitude - self.west) % 360 <= self._span

    def __str__(self) -> str:
        return " by ".join(number(side, 2) for side in self.sides_km) + " km"


def _degree_km(latitude: float) -> Floats:
    return _KM_A_DEGREE * np.array([max(np.cos(np.radians(latitude)), 1e-3), 1])
