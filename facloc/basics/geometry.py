"""Convex polygons as anticlockwise arrays of corners. One corner is a point and two are a segment."""

import numpy as np
import shapely

from facloc.basics.types import Floats

BOX_CORNERS = np.array([(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)])


def cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def rounding_slack(corners: Floats) -> float:
    """How far apart two coordinates near these corners can be through rounding alone."""
    return float(1e-11 * np.ptp(corners, axis=0).max() + 4e-15 * np.abs(corners).max())


def box(x_min: float, x_max: float, y_min: float, y_max: float) -> Floats:
    corners = [(x_min, y_min), (x_max, y_min), (x_max, y_max), (x_min, y_max)]
    return np.array(list(dict.fromkeys(corners)), float)


def circle(count: int, turn: float = 0.0) -> Floats:
    """Evenly spread unit vectors, the first one `turn` steps from east."""
    angles = 2 * np.pi * (np.arange(count) + turn) / count
    return np.column_stack([np.cos(angles), np.sin(angles)])


def hull(points: Floats) -> Floats:
    """The convex hull, without corners that differ by rounding alone."""
    shape = shapely.convex_hull(shapely.multipoints(points))
    corners = shapely.get_coordinates(shape)
    if shape.geom_type == "Polygon":
        corners = corners[:-1] if shape.exterior.is_ccw else corners[:0:-1]
    distinct = np.abs(corners - np.roll(corners, 1, axis=0)).max(axis=1) > rounding_slack(corners)
    return corners[distinct] if distinct.any() else corners[:1]


def is_convex(shape: shapely.Polygon) -> bool:
    return bool(shape.convex_hull.area - shape.area <= 1e-10 * shape.area)


def half_planes(corners: Floats) -> tuple[Floats, Floats]:
    """(A, b) with unit rows, such that the polygon is {x: A @ x <= b}."""
    if len(corners) > 2:
        edges = np.roll(corners, -1, axis=0) - corners
    else:
        along = corners[-1] - corners[0] if len(corners) == 2 else np.array([1.0, 0.0])
        edges = np.array([along, (-along[1], along[0]), -along, (along[1], -along[0])])
    normals = np.column_stack([edges[:, 1], -edges[:, 0]]) / np.hypot(*edges.T)[:, None]
    return normals, (normals @ corners.T).max(axis=1)


def cut(corners: Floats, excess: Floats, slack: float = 0.0) -> Floats:
    """The part where a linear function, given at the corners, is at most 0. Plain lists are quickest at this size."""
    kept, ring = [], list(zip(corners.tolist(), excess.tolist(), strict=True))
    for ((x, y), here), ((next_x, next_y), there) in zip(ring, ring[1:] + ring[:1], strict=True):
        if here <= slack:
            kept.append((x, y))
        if (here <= slack) != (there <= slack):
            share = min(max(here / (here - there), 0), 1)
            kept.append((x + share * (next_x - x), y + share * (next_y - y)))
    return np.array(kept).reshape(-1, 2)


def clip(corners: Floats, normals: Floats, offsets: Floats) -> Floats:
    """The part with normals @ x <= offsets. Unlike shapely, it keeps a part that has no area."""
    slack = rounding_slack(corners)
    for normal, offset in zip(normals, offsets, strict=True):
        corners = cut(corners, corners @ normal - offset, slack)
    return hull(corners) if len(corners) else corners


def grown(corners: Floats, margin: float) -> Floats:
    """The polygon with every edge moved outwards by `margin`."""
    normals, _ = half_planes(corners)
    before = np.roll(normals, 1, axis=0)
    return corners + margin * (before + normals) / (1 + (before * normals).sum(axis=1))[:, None]


def nearest_point(corners: Floats, points: Floats) -> Floats:
    """For each point (last axis x, y), the polygon's nearest point: itself, if it lies inside."""
    edges = np.roll(corners, -1, axis=0) - corners
    offsets = points[..., None, :] - corners
    shares = np.clip((offsets * edges).sum(axis=-1) / np.maximum((edges**2).sum(axis=1), 1e-300), 0, 1)
    feet = corners + shares[..., None] * edges
    closest = ((feet - points[..., None, :]) ** 2).sum(axis=-1).argmin(axis=-1)
    on_edge = np.take_along_axis(feet, closest[..., None, None], axis=-2)[..., 0, :]
    turns = cross(edges, offsets)
    inside = (turns >= 0).all(axis=-1) & (turns > 0).any(axis=-1)
    # On a sliver, rounding can put a point that is far along its line on the inner side of every edge.
    inside &= ((points >= corners.min(axis=0)) & (points <= corners.max(axis=0))).all(axis=-1)
    return np.where(inside[..., None], points, on_edge)


def convex_parts(shape: shapely.Geometry) -> list[Floats]:
    """Convex polygons that tile the shape: triangles, merged while the result stays convex (Hertel-Mehlhorn)."""
    parts: dict[int, shapely.Polygon] = {}
    owners: dict[frozenset[tuple[float, ...]], list[int]] = {}
    for index, triangle in enumerate(shapely.get_parts(shapely.constrained_delaunay_triangles(shape))):
        parts[index] = triangle
        ring = list(triangle.exterior.coords)
        for side in range(3):
            owners.setdefault(frozenset(ring[side : side + 2]), []).append(index)
    merged_into = list(range(len(parts)))
    diagonals = [(ends, pair) for ends, pair in owners.items() if len(pair) == 2]
    for _, pair in sorted(diagonals, key=lambda diagonal: -shapely.LineString(list(diagonal[0])).length):
        first, second = (merged_into[index] for index in pair)
        union = shapely.union(parts[first], parts[second])
        if first != second and is_convex(union):
            parts[first] = union
            del parts[second]
            merged_into = [first if owner == second else owner for owner in merged_into]
    return [hull(shapely.get_coordinates(part)) for part in parts.values()]
