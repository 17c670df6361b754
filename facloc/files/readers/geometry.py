"""GeoJSON geometries as points and polygons. Shapes that the format cuts at the date line are made whole."""

from typing import Any, TypeAlias

import numpy as np
import shapely

from facloc.basics.sphere import near_longitude
from facloc.basics.types import Coordinates, Corners, Floats
from facloc.basics.values import number_fault
from facloc.basics.words import quoted
from facloc.files.grid import Unreadable

Shape: TypeAlias = shapely.Point | shapely.Polygon | Unreadable

# Programs cut at 179.9999 as well as at 180.
_SEAM_DEGREES = 2e-4


def shapes_of(geometry: Any) -> list[Shape]:
    """One point, or one or more polygons."""
    if not isinstance(geometry, dict):
        return [Unreadable("this feature has no geometry.")]
    kind, positions = geometry.get("type"), geometry.get("coordinates", ())
    try:
        if kind == "Point" or (kind == "MultiPoint" and len(positions) == 1):
            return [shapely.Point(_pairs([positions] if kind == "Point" else positions)[0])]
        if kind in ("Polygon", "MultiPolygon") and positions:
            return [_polygon(rings) for rings in ([positions] if kind == "Polygon" else positions)]
        if kind == "GeometryCollection":
            parts = [shape for part in geometry["geometries"] for shape in shapes_of(part)]
            if len(parts) == 1 or (parts and all(isinstance(part, shapely.Polygon) for part in parts)):
                return parts
    except (TypeError, ValueError, LookupError):
        return [Unreadable("its coordinates are not finite numbers in pairs.")]
    return [Unreadable(f"its geometry is {quoted(kind)}; only single points and polygons can be used.")]


def _pairs(positions: Any) -> Corners:
    if any(number_fault(position[0]) or number_fault(position[1]) for position in positions):
        raise ValueError
    return tuple((float(position[0]), float(position[1])) for position in positions)


def _polygon(rings: Any) -> Shape:
    shell, *holes = map(_pairs, rings)
    if any(len(set(ring)) < 3 for ring in (shell, *holes)):
        return Unreadable("a polygon needs at least three different corners.")
    return shapely.Polygon(shell, holes)


def rejoined(parts: list[Shape]) -> list[Shape]:
    """The same shapes with longitudes that run on past 180, and pieces that meet there made one."""
    if isinstance(parts[0], shapely.Point) or np.ptp(shapely.get_coordinates(parts)[:, 0]) <= 180:
        return parts
    if (np.ptp(shapely.bounds(parts)[:, ::2], axis=1) > 360 - _SEAM_DEGREES).any():
        # It goes all the way round, as Antarctica does.
        return parts
    largest = max(parts, key=shapely.area)
    reference = shapely.get_coordinates(largest)[0, 0]

    def moved(points: Floats) -> Floats:
        longitudes = np.unwrap(points[:, 0], period=360)
        longitudes += near_longitude(longitudes[:1], reference) - longitudes[0]
        longitudes = np.where(abs(abs(longitudes) - 180) < _SEAM_DEGREES, longitudes.round(), longitudes)
        return np.column_stack([longitudes, points[:, 1]])

    parts = [shapely.transform(part, moved) for part in parts]
    if len(parts) == 1 or not shapely.is_valid(parts).all():
        return parts
    return list(shapely.get_parts(shapely.union_all(parts).simplify(0)))


def centre_of(parts: list[Shape]) -> Shape:
    return shapely.MultiPolygon(parts).centroid if isinstance(parts[0], shapely.Polygon) else parts[0]


def corners_of(shape: shapely.Point | shapely.Polygon, coordinates: Coordinates) -> Corners:
    """A point is one corner."""
    points = shapely.get_coordinates(shape)
    if coordinates == "geographic":
        points[:, 0] = np.where(abs(points[:, 0]) > 180, near_longitude(points[:, 0], 0).round(10), points[:, 0])
    return tuple(map(tuple, points[: -1 if len(points) > 1 else 1].tolist()))
