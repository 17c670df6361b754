"""Propose allowed areas: the floor without its machines, no-go zones and clearance, cut into few large convex parts.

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

MOST_AREAS = 20
_SMALLEST_SHARE = 0.01
_MOST_GRID_LINES = 90


def free_floor(zones: Sequence[Zone], machines: Sequence[Existing], clearance: float) -> shapely.Geometry:
    """The clearance is kept from the walls too."""
    floor = shapely.union_all([shapely.Polygon(zone.polygon) for zone in zones if zone.kind == "outline"])
    blocked = [
        shapely.Polygon(zone.polygon).buffer(clearance, join_style="mitre") for zone in zones if zone.kind == "no-go"
    ]
    for machine in machines:
        reach = np.array([machine.width, machine.depth]) / 2 + clearance
        if reach.all():
            blocked.append(shapely.Polygon(geometry.BOX_CORNERS * reach + np.array([machine.x, machine.y])))
    return floor.buffer(-clearance, join_style="mitre").difference(shapely.union_all(blocked))


def propose_regions(
    zones: Sequence[Zone], machines: Sequence[Existing], facilities: Sequence[Facility], clearance: float
) -> list[Region]:
    """Each holds one facility, so that no two overlap, and has room for at least one of them."""
    left = free_floor(zones, machines, clearance)
    smallest = _SMALLEST_SHARE * left.area
    sizes = np.array([(facility.width, facility.depth) for facility in facilities] or [(0, 0)], float)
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
        regions.append(_region(f"Area {len(regions) + 1}", corners))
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


def _region(name: str, corners: Floats) -> Region:
    corners = corners.round(max(0, 5 - int(np.log10(np.ptp(corners, axis=0).max())))) + 0.0
    (x_min, y_min), (x_max, y_max) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    if shapely.Polygon(corners).area >= (1 - 1e-9) * (x_max - x_min) * (y_max - y_min):
        return Region(name, x_min, x_max, y_min, y_max)
    return Region(name, polygon=frozen(corners))
