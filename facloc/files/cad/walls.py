"""Walls from single lines, double lines, closed shapes, hatches and wide polylines. Lengths are in metres."""

import numpy as np
import shapely

from facloc.files.cad.drawing import Stroke, lines_of
from facloc.files.cad.shapes import JOIN, Lines, faces, grown, polygons, thickened, thinned

# Two lines nearer than this are the sides of one wall. It is less than the narrowest door.
DOUBLE_LINE = 0.5
# A closed shape narrower than this is a thick wall or a pillar. A wider one may be a room.
_THICKEST = 1.2
# No trip goes through a slit this narrow: it is a wall drawn a little short.
_SLIT = 0.1


def walls_of(
    strokes: list[Stroke], scale: float, outline: shapely.Geometry, machines: list[shapely.Point]
) -> tuple[shapely.Geometry, int]:
    """The walls together, and how many closed shapes as wide as a room were taken as solid."""
    lines = lines_of([stroke for stroke in strokes if not stroke.width], scale)
    between = thinned(thickened(lines, DOUBLE_LINE), DOUBLE_LINE)
    narrow, wide = _closed_shapes(lines, between, outline, machines)
    solid = shapely.union_all([between, *narrow, *wide, *(_body(stroke, scale) for stroke in strokes)])
    # A line along the outline adds nothing to it.
    accounted = grown(shapely.union(solid, grown(outline.boundary, JOIN / 4)), JOIN / 20)
    rests = shapely.get_parts(shapely.difference(np.array(lines, object), accounted))
    single = thickened([rest for rest in rests if rest.length > JOIN], JOIN)
    return _without_slits(shapely.union(solid, single), outline), len(wide)


def _body(stroke: Stroke, scale: float) -> shapely.Geometry:
    if stroke.is_filled and stroke.is_closed:
        return shapely.Polygon(stroke.points * scale).buffer(0)
    if stroke.width and len(stroke.points) > 1:
        line = shapely.LineString(stroke.points * scale)
        return line.buffer(max(stroke.width * scale, JOIN) / 2, cap_style="flat", join_style="mitre")
    return shapely.Polygon()


def _closed_shapes(
    lines: Lines, between: shapely.Geometry, outline: shapely.Geometry, machines: list[shapely.Point]
) -> tuple[list[shapely.Polygon], list[shapely.Polygon]]:
    """Those that are solid: the narrow ones, and the wide ones that nothing marks as a room.

    A room holds something, has double walls, adjoins another room, or is much of the floor.
    """
    contents = shapely.STRtree([*machines, *lines])
    floor_area = outline.area or shapely.multilinestrings(lines).envelope.area if lines else 0
    narrow, wide = [], []
    for face in faces(lines):
        if grown(face, -_THICKEST / 2).is_empty and not any(map(face.contains, machines)):
            narrow.append(face)
        elif face.area < floor_area / 4 and not len(contents.query(grown(face, -JOIN), "intersects")):
            wide.append(face)
    neighbours = shapely.STRtree(wide)

    def is_room(face: shapely.Polygon) -> bool:
        rim = grown(face, JOIN).exterior
        return len(neighbours.query(rim, "intersects")) > 0 or rim.intersection(between).length > 0.6 * rim.length

    return narrow, [face for face in wide if not is_room(face)]


def _without_slits(walls: shapely.Geometry, outline: shapely.Geometry) -> shapely.Geometry:
    if walls.is_empty:
        return walls
    outside = grown(outline, _SLIT).difference(outline)
    closed = thinned(grown(shapely.union(walls, outside), _SLIT / 2), _SLIT)
    closed = closed if outline.is_empty else closed.intersection(outline)
    return shapely.union_all([walls, *(part for part in polygons(closed) if part.intersects(walls))])
