"""A wall drawn as a line, and a door cut into one. The scenario knows both only as polygons."""

from itertools import pairwise

import numpy as np
import shapely

from facloc.basics.types import Floats

_DIGITS = 8


def wall_polygons(line: Floats, thickness: float) -> list[Floats]:
    """A rectangle for each stretch, because a room's walls in one piece would have a hole. They overlap at corners."""
    stretches = [shapely.LineString(ends) for ends in pairwise(line)]
    return [_corners(one.buffer(thickness / 2, cap_style="square")) for one in stretches if one.length]


def doorway(walls: list[shapely.Polygon], at: Floats, width: float, reach: float) -> shapely.Polygon | None:
    """A rectangle right through the wall nearest to a point, as wide as the door; None if no wall is within reach."""
    point = shapely.Point(at)
    wall = min(walls, key=point.distance, default=None)
    if wall is None or wall.distance(point) > reach:
        return None
    ring = shapely.get_coordinates(shapely.orient_polygons(wall).exterior)
    sides = shapely.linestrings(np.stack([ring[:-1], ring[1:]], axis=1))
    # A wall's short end is not a face that a door can be in.
    faces = sides[shapely.length(sides) >= min(width, shapely.length(sides).max())]
    face = min(faces, key=point.distance)
    start, end = shapely.get_coordinates(face)
    along = (end - start) / face.length
    inwards, foot = np.array([-along[1], along[0]]), start + along * face.project(point)
    chords = shapely.get_parts(wall.intersection(shapely.LineString([foot, foot + inwards * wall.length])))
    thickness = min((one for one in chords if one.length), key=shapely.Point(foot).distance, default=face).length
    outside, inside = foot - inwards * thickness / 100, foot + inwards * thickness * 1.01
    return shapely.LineString([outside, inside]).buffer(width / 2, cap_style="flat")


def wall_pieces(wall: shapely.Polygon, opening: shapely.Polygon) -> list[Floats]:
    return [_corners(piece) for piece in shapely.get_parts(wall.difference(opening)) if piece.area > 1e-9 * wall.area]


def _corners(polygon: shapely.Polygon) -> Floats:
    """Anticlockwise from the lower left, as a drawn rectangle's are."""
    rounded = shapely.Polygon(shapely.get_coordinates(polygon.exterior).round(_DIGITS) + 0.0)
    corners = shapely.get_coordinates(shapely.orient_polygons(rounded.simplify(0)))[:-1]
    return np.roll(corners, -np.lexsort(corners.T[::-1])[0], axis=0)
