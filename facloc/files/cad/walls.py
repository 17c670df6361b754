"""Walls from single lines, double lines, closed shapes, hatches and wide polylines. Lengths are in metres."""

import numpy as np
import shapely

from facloc.basics.words import count
from facloc.files.cad.drawing import Stroke, lines_of
from facloc.files.cad.shapes import JOIN, Lines, faces, grown, polygons, thickened, thinned
from facloc.files.dialogue import Dialogue

# Two lines nearer than this are the sides of one wall. It is less than the narrowest door.
DOUBLE_LINE = 0.5
# A closed shape narrower than this is a thick wall or a pillar. A wider one may be a room.
_THICKEST = 1.2
# No trip goes through a slit this narrow: it is a wall drawn a little short.
_SLIT = 0.1
# A shape this many times as long as it is thick is a wall, unless something names it.
_SLENDER = 6
_THICKNESSES = {"0.02": "2 cm, as thin as can be", "0.1": "10 cm", "0.2": "20 cm", "0.3": "30 cm"}


def is_slender(shape: shapely.Geometry) -> bool:
    """Judged by its edge against its area, which holds for a wall with bends too."""
    return bool(_SLENDER * shape.length**2 >= 4 * (1 + _SLENDER) ** 2 * shape.area > 0)


def walls_of(
    strokes: list[Stroke], scale: float, outline: shapely.Geometry, machines: list[shapely.Point], dialogue: Dialogue
) -> shapely.Geometry:
    lines = lines_of([stroke for stroke in strokes if not stroke.width], scale)
    between = thinned(thickened(lines, DOUBLE_LINE), DOUBLE_LINE)
    narrow, wide = _closed_shapes(lines, between, outline, machines)
    if wide:
        dialogue.tell(f"Closed and empty, so taken as solid: {count(len(wide), 'shape')} among the walls.")
    solid = shapely.union_all([between, *narrow, *wide, *(_body(stroke, scale) for stroke in strokes)])
    # A line along the outline adds nothing to it.
    accounted = grown(shapely.union(solid, grown(outline.boundary, JOIN / 4)), JOIN / 20)
    rests = shapely.get_parts(shapely.difference(np.array(lines, object), accounted))
    single = _single_lines([rest for rest in rests if rest.length > JOIN], accounted, dialogue)
    return _without_slits(shapely.union(solid, single), outline)


def _single_lines(lines: Lines, others: shapely.Geometry, dialogue: Dialogue) -> shapely.Geometry:
    """A free end stays where it is drawn, so that a door keeps its width. Any other reaches out to its neighbour."""
    if not lines:
        return shapely.Polygon()
    thickness = dialogue.ask("thickness", "Walls drawn as one line are", _THICKNESSES, "0.02") or "0.02"
    if not dialogue.given("thickness", _THICKNESSES):
        dialogue.warn(f"Walls drawn as one line are taken to be 2 cm thick: {count(len(lines), 'line')}.")
    merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
    ends = np.concatenate([shapely.get_point(merged, at) for at in (0, -1)])
    near = shapely.STRtree([*merged, *polygons(others), *ends]).query(ends, "dwithin", JOIN)[0]
    # Each end is near itself and its own line.
    joints = grown(ends[np.bincount(near) > 2], float(thickness) / 2)
    strips = shapely.buffer(merged, float(thickness) / 2, cap_style="flat", join_style="mitre")
    return shapely.union_all([*strips, *joints])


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
    wide = []

    def is_narrow(face: shapely.Polygon) -> bool:
        return bool(grown(face, -_THICKEST / 2).is_empty) and not any(map(face.contains, machines))

    # A wall that ends at the outline is often left open there.
    edges = [shapely.LineString(part.exterior) for part in polygons(outline)] if lines else []
    narrow = [face for face in faces([*lines, *edges]) if is_narrow(face)]
    for face in faces(lines):
        if (
            not is_narrow(face)
            and face.area < floor_area / 4
            and not len(contents.query(grown(face, -JOIN), "intersects"))
        ):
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
