"""Propose allowed areas: the floor without its machines, zones and clearance, cut into few large convex parts.

The largest convex part that can be found is taken first, then the largest of what is left, and so on. Candidates
are the largest axis-parallel rectangle, which suits aisles, and the parts of a triangulation, which suit slanted
walls.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from facloc.basics import geometry
from facloc.basics.types import Floats
from facloc.basics.values import frozen
from facloc.regions import Region
from facloc.rows import Existing, Facility, Zone
from facloc.solver.carving import is_upright
from facloc.solver.centres import turns

MOST_AREAS = 20
_SMALLEST_SHARE = 0.01
_MOST_GRID_LINES = 90


def _free_floor(
    zones: Sequence[Zone], machines: Sequence[Existing], clearance: float, origin: Floats
) -> shapely.Geometry:
    """Relative to the origin. The clearance is measured along the axes, as the floor's rules do."""
    outline, closed = (
        shapely.union_all(
            [shapely.Polygon(zone.polygon - origin) for zone in zones if (zone.kind == "outline") == wanted]
        )
        for wanted in (True, False)
    )
    floor, blocked = outline.difference(closed), []
    for ring in map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(floor)) if clearance else ()):
        sides = np.stack([ring[:-1], ring[1:]], axis=1)[:, :, None] + clearance * geometry.BOX_CORNERS
        blocked += list(shapely.convex_hull(shapely.multipoints(sides.reshape(len(sides), -1, 2))))
    for machine in machines:
        reach = np.array([machine.width, machine.depth]) / 2 + clearance
        if reach.all():
            blocked.append(
                shapely.Polygon(geometry.BOX_CORNERS * reach + (np.array([machine.x, machine.y], float) - origin))
            )
    return floor.difference(shapely.union_all(blocked))


def propose_regions(
    zones: Sequence[Zone], machines: Sequence[Existing], facilities: Sequence[Facility], clearance: float
) -> list[Region]:
    """Each holds one facility, and has room for at least one of them."""
    # At survey coordinates an area's last digits are noise, which would hide a dent in a polygon.
    origin = np.round(zones[0].polygon[0] if zones else (0, 0))
    left = free = _free_floor(zones, machines, clearance, origin)
    smallest = _SMALLEST_SHARE * left.area
    sizes = np.array([row.size(turned) for row in facilities for turned in turns(row)] or [(0, 0)], float)
    regions: list[Region] = []
    while len(regions) < MOST_AREAS and left.area > smallest:
        rectangle = _largest_rectangle(left, sizes)
        parts = [part for part in geometry.convex_parts(left) if _has_room(part, sizes)]
        # A rectangle is easier to read and to edit, so a polygon has to be clearly larger.
        candidates = [(0.85 * shapely.Polygon(part).area, part) for part in parts]
        candidates += [] if rectangle is None else [(shapely.Polygon(rectangle).area, rectangle)]
        area, corners = max(candidates, key=lambda candidate: candidate[0], default=(0.0, np.empty(0)))
        if area <= smallest:
            break
        regions.append(_region(f"Area {len(regions) + 1}", _tidied(corners, free, origin)))
        pieces = shapely.get_parts(left.difference(shapely.Polygon(corners)))
        left = shapely.MultiPolygon([piece for piece in pieces if piece.area > smallest])
    return regions


def _has_room(corners: Floats, sizes: Floats) -> bool:
    if len(corners) < 3:
        return False
    normals, offsets = geometry.half_planes(corners)
    return any(
        len(geometry.clip(corners, normals, offsets - np.abs(normals) @ half)) for half in np.unique(sizes, axis=0) / 2
    )


def _largest_rectangle(shape: shapely.Geometry, sizes: Floats) -> Floats | None:
    """Among those whose sides pass through the shape's corners."""
    xs, ys = (_grid_lines(values) for values in shapely.get_coordinates(shape).T)
    roomy = shape.buffer(1e-10 * np.sqrt(shape.area), join_style="mitre")
    shapely.prepare(roomy)
    is_free = shapely.covers(roomy, shapely.box(xs[:-1], ys[:-1, None], xs[1:], ys[1:, None]))
    best, best_area = None, 0.0
    columns = np.arange(len(xs) - 1)
    for bottom in range(len(ys) - 1):
        clear = np.logical_and.accumulate(is_free[bottom:], axis=0)
        run_starts = np.maximum.accumulate(np.where(clear, 0, columns + 1), axis=1)
        widths, depths = xs[1:] - xs[run_starts], (ys[bottom + 1 :] - ys[bottom])[:, None]
        fits = ((widths[..., None] >= sizes[:, 0]) & (depths[..., None] >= sizes[:, 1])).any(axis=-1)
        areas = widths * depths * fits
        top, right = np.unravel_index(areas.argmax(), areas.shape)
        if areas[top, right] > best_area:
            best_area = areas[top, right]
            best = geometry.box(xs[int(run_starts[top, right])], xs[right + 1], ys[bottom], ys[bottom + top + 1])
    return best


def _grid_lines(values: Floats) -> Floats:
    distinct = np.unique(values)
    return distinct[np.unique(np.linspace(0, len(distinct) - 1, _MOST_GRID_LINES).round().astype(int))]


def _tidied(corners: Floats, free: shapely.Geometry, origin: Floats) -> Floats:
    """In the user's coordinates, with few digits. Where rounding would leave the free floor, it shrinks first."""
    digits = max(0, 5 - int(np.log10(np.ptp(corners, axis=0).max())))
    step = 10.0**-digits
    if not free.buffer(1e-8, join_style="mitre").covers(shapely.Polygon(corners.round(digits))):
        normals, offsets = geometry.half_planes(corners)
        corners = geometry.clip(corners, normals, offsets - step)
    return np.asarray((geometry.hull(corners.round(digits)) + origin).round(digits) + 0.0)


def _region(name: str, corners: Floats) -> Region:
    (x_min, y_min), (x_max, y_max) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    if is_upright(corners):
        return Region(name, x_min, x_max, y_min, y_max)
    return Region(name, polygon=frozen(corners))
