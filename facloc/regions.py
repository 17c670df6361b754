"""Allowed areas, and the part of one that a facility can use."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely

from facloc.basics import geometry
from facloc.basics.sphere import near_longitude
from facloc.basics.types import Corners, Floats
from facloc.basics.values import frozen

SIDES = ("x_min", "x_max", "y_min", "y_max")
_OUTWARDS = np.array([-1, 1, -1, 1])


@dataclass(frozen=True, slots=True)
class Region:
    """An allowed area: a rectangle (which may be a segment or a point), or a polygon that does not cross itself.

    A candidate site needs no position where a table of distances gives every trip.
    """

    name: str
    x_min: float | None = None
    x_max: float | None = None
    y_min: float | None = None
    y_max: float | None = None
    polygon: Corners | None = None
    slots: int = 1
    fixed_cost: float = 0.0
    x_min_spread: float = 0.0
    x_max_spread: float = 0.0
    y_min_spread: float = 0.0
    y_max_spread: float = 0.0
    spread: float = 0.0
    capacity: float | None = None
    required: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "polygon", frozen(self.polygon))

    @property
    def sides(self) -> Floats:
        return np.array([self.x_min, self.x_max, self.y_min, self.y_max], float)

    @property
    def side_spreads(self) -> Floats:
        """A rectangle's four spreads; `spread` stands in for any side that has none of its own."""
        own = (self.x_min_spread, self.x_max_spread, self.y_min_spread, self.y_max_spread)
        return np.array([spread or self.spread for spread in own], float)

    @property
    def corners(self) -> Floats:
        if not self.has_position:
            return np.full((1, 2), np.nan)
        return geometry.box(*self.sides) if self.polygon is None else np.array(self.polygon, float)

    @property
    def has_position(self) -> bool:
        return self.polygon is not None or self.x_min is not None

    @property
    def is_point(self) -> bool:
        return self.polygon is None and self.x_min == self.x_max and self.y_min == self.y_max

    @property
    def is_uncertain(self) -> bool:
        return bool(self.spread or self.x_min_spread or self.x_max_spread or self.y_min_spread or self.y_max_spread)


@lru_cache(maxsize=8192)
def usable_parts(region: Region, grow: float = 0.0, width: float = 0.0, depth: float = 0.0) -> tuple[Floats, ...]:
    """Convex pieces in which the centre of a width x depth facility may lie; none if it does not fit.

    Each edge first moves outwards by `grow` times its spread, so a negative `grow` shrinks the region.
    """
    half = np.array([width, depth]) / 2
    if not region.has_position:
        return (region.corners,)
    if region.polygon is None:
        return _rectangle_part(region.sides + _OUTWARDS * (grow * region.side_spreads - np.repeat(half, 2)))
    margin = grow * region.spread
    outline = shapely.Polygon(region.polygon)
    if not geometry.is_convex(outline):
        return _concave_parts(outline, margin, half)
    corners = geometry.hull(region.corners)
    if margin or half.any():
        normals, offsets = geometry.half_planes(corners)
        outer = geometry.grown(corners, max(margin, 0))
        corners = geometry.clip(outer, normals, offsets + margin - np.abs(normals) @ half)
    return (corners,) if len(corners) else ()


def _rectangle_part(sides: Floats) -> tuple[Floats, ...]:
    low, high = sides[::2], sides[1::2]
    if (low - high > 1e-14 * np.abs(sides).max()).any():
        return ()
    high = np.maximum(low, high)
    return (geometry.box(low[0], high[0], low[1], high[1]),)


def _concave_parts(outline: shapely.Polygon, margin: float, half: Floats) -> tuple[Floats, ...]:
    # Shrink first and split afterwards: the seams between the parts are not walls.
    shape = outline.buffer(margin, join_style="mitre", mitre_limit=1e6) if margin else outline
    if half.any():
        # A hair smaller, so that a corridor exactly as wide as the facility keeps some area.
        footprint = geometry.BOX_CORNERS * np.maximum(half * (1 - 1e-9), 1e-12 * half.max())
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(shape))]
        walls = [ring[at : at + 2, None] + footprint for ring in rings for at in range(len(ring) - 1)]
        swept = [shapely.multipoints(wall.reshape(-1, 2)).convex_hull for wall in walls]
        shape = shape.difference(shapely.union_all(swept))
    return () if shape.is_empty else tuple(geometry.convex_parts(shape))


def holds(region: Region, point: Floats, grow: float = 0.0, width: float = 0.0, depth: float = 0.0) -> bool:
    """Whether a facility centred on the point lies whole inside the region."""
    return any(
        np.abs(geometry.nearest_point(part, point) - point).max() <= 2e-7 + geometry.rounding_slack(part)
        for part in usable_parts(region, grow, width, depth)
    )


def usable_from_alpha(region: Region) -> float:
    """The least α, in hundredths, at which some of the region is certain."""
    return bisect_left(range(101), True, key=lambda step: bool(usable_parts(region, step / 100 - 1))) / 100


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
