"""Aisles that are drawn to meet do meet. Paths join only at a shared point, so one is put wherever they touch."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from facloc.basics.types import Corners, Floats
from facloc.rows import Path

_DIGITS = 8
_TOUCH = 1e-7


def joined(aisle: Path, others: Sequence[Path]) -> tuple[Corners, list[Corners]]:
    """The points of the aisle and of the others, with a junction wherever it crosses or ends on one of them."""
    points, tracks = np.array(aisle.points, float), [np.array(other.points, float) for other in others]
    reaches = [max(aisle.width, other.width) / 2 for other in others]
    _snap_ends(points, list(zip(tracks, reaches, strict=True)))
    shared = Counter(point for other in others for point in other.points)
    for other, track, reach in zip(others, tracks, reaches, strict=True):
        # An end that is a junction already must stay where it is.
        _snap_ends(track, [(points, reach)], [end for end in (0, -1) if shared[other.points[end]] == 1])
    line = shapely.LineString(points)
    junctions = [_meetings(line, shapely.LineString(track)) for track in tracks]
    own = _through(points, np.vstack([np.empty((0, 2)), *junctions]))
    return own, [_through(track, found) for track, found in zip(tracks, junctions, strict=True)]


def _snap_ends(points: Floats, targets: list[tuple[Floats, float]], ends: Sequence[int] = (0, -1)) -> None:
    """An aisle that ends anywhere on another's width was meant to join it."""
    for end in ends:
        feet = [foot for track, reach in targets if (foot := _foot(track, points[end], reach)) is not None]
        snapped = min(feet, key=lambda foot: np.hypot(*(foot - points[end])), default=points[end])
        if not np.array_equal(snapped, points[1 if end == 0 else -2]):
            points[end] = snapped


def _foot(track: Floats, point: Floats, reach: float) -> Floats | None:
    """The track's nearest corner within reach, or else its nearest point within reach."""
    for shape in (shapely.MultiPoint(track), shapely.LineString(track)):
        if (way := shapely.shortest_line(shape, shapely.Point(point))).length <= reach + _TOUCH:
            return np.array(way.coords[0]).round(_DIGITS)
    return None


def _meetings(first: shapely.LineString, second: shapely.LineString) -> Floats:
    corners = shapely.points(shapely.get_coordinates([first, second]))
    # Rounding can leave an end a hair short of a slanted aisle, where the two do not intersect.
    on_both = corners[shapely.dwithin(corners, first, _TOUCH) & shapely.dwithin(corners, second, _TOUCH)]
    crossings = shapely.points(shapely.get_coordinates(first.intersection(second)).round(_DIGITS))
    fresh = crossings[~shapely.dwithin(crossings, shapely.multipoints(corners), _TOUCH)]
    return np.asarray(shapely.get_coordinates([*on_both, *fresh]))


def _through(track: Floats, junctions: Floats) -> Corners:
    points = [track[0]]
    for start, end in pairwise(track):
        on_it = junctions[shapely.dwithin(shapely.points(junctions), shapely.LineString([start, end]), _TOUCH)]
        points += [*on_it[np.argsort((on_it - start) @ (end - start))], end]
    pairs = [(float(x), float(y)) for x, y in points]
    return tuple(point for at, point in enumerate(pairs) if not at or point != pairs[at - 1])


def unconnected(aisles: Sequence[Path]) -> list[int]:
    """Those that are not joined to the largest group."""
    if len(aisles) < 2:
        return []
    nodes: dict[tuple[float, float], int] = {}
    links = [
        (at, nodes.setdefault(point, len(aisles) + len(nodes))) for at, one in enumerate(aisles) for point in one.points
    ]
    graph = coo_array((np.ones(len(links)), np.transpose(links)), shape=(len(aisles) + len(nodes),) * 2)
    groups = connected_components(graph, directed=False)[1][: len(aisles)]
    return np.flatnonzero(groups != np.bincount(groups).argmax()).tolist()
