"""Taking open obstacles out of closed convex cells. What is left may have no area, as where a machine fits exactly.

A box is a row (x_min, y_min, x_max, y_max). Coordinates within `slack` of each other count as equal.
"""

from collections.abc import Iterator

import numpy as np
import shapely

from facloc.basics import geometry
from facloc.basics.types import Bools, Floats

OUTWARDS = np.array([-1.0, -1.0, 1.0, 1.0])
_PAIRS_AT_ONCE = 2_000_000


def bounds_of(corners: Floats) -> Floats:
    return np.concatenate([corners.min(axis=0), corners.max(axis=0)])


def corners_of(box: Floats) -> Floats:
    return geometry.box(box[0], box[2], box[1], box[3])


def is_upright(ring: Floats) -> bool:
    """Whether every side runs along an axis, which makes a convex polygon a box."""
    return bool((ring[1:] == ring[:-1]).any(axis=1).all() and (ring[0] == ring[-1]).any())


def meeting(boxes: Floats, box: Floats, slack: float) -> Bools:
    """Which of the open boxes reach into the closed one."""
    return np.asarray(((boxes[:, :2] < box[2:] - slack) & (boxes[:, 2:] > box[:2] + slack)).all(axis=1))


def distinct(values: Floats, slack: float) -> Floats:
    """Sorted, without values that differ by rounding alone."""
    values = np.sort(values)
    keep = np.ones(len(values), bool)
    keep[1:] = values[1:] - values[:-1] > slack
    return values[keep]


def covered(xs: Floats, ys: Floats, boxes: Floats, slack: float) -> Bools:
    """For each crossing of the lines, whether it lies more than `slack` inside any box."""
    across = (xs[:, None] > boxes[:, 0] + slack) & (xs[:, None] < boxes[:, 2] - slack)
    along = (ys > boxes[:, 1:2] + slack) & (ys < boxes[:, 3:] - slack)
    return across.astype(np.float32) @ along.astype(np.float32) > 0


def inside_any(points: Floats, boxes: Floats, slack: float) -> Bools:
    """For each point, whether it lies more than `slack` inside any box."""
    inside, step = np.zeros(len(points), bool), max(1, _PAIRS_AT_ONCE // max(len(points), 1))
    x, y = points[:, :1], points[:, 1:]
    for first in range(0, len(boxes), step):
        west, south, east, north = (boxes[first : first + step] - slack * OUTWARDS).T
        inside |= ((x > west) & (x < east) & (y > south) & (y < north)).any(axis=1)
    return inside


def tiles(shape: shapely.Geometry) -> list[Floats]:
    """Convex polygons that tile the shape, which are boxes wherever a part has only upright sides."""
    found: list[Floats] = []
    for part in shapely.get_parts(shape):
        if not part.area:
            continue
        if not all(is_upright(shapely.get_coordinates(ring)) for ring in shapely.get_rings(part)):
            found += geometry.convex_parts(part)
            continue
        xs, ys = (np.unique(values) for values in shapely.get_coordinates(part).T)
        inside = shapely.contains_xy(part, (xs[1:] + xs[:-1]) / 2, (ys[1:, None] + ys[:-1, None]) / 2)
        blocks = _stacked(_runs(inside))
        found += [geometry.box(xs[west], xs[east + 1], ys[low], ys[high + 1]) for west, east, low, high in blocks]
    return found


def without_boxes(cell: Floats, boxes: Floats, slack: float) -> list[Floats]:
    outer = bounds_of(cell)
    boxes = boxes[meeting(boxes, outer, slack)]
    if not len(boxes):
        return [cell]
    pieces = [geometry.box(*sides) for sides in _free_rectangles(outer, boxes, slack)]
    return pieces if is_upright(cell) else common_parts(pieces, cell)


def common_parts(cells: list[Floats], other: Floats) -> list[Floats]:
    walls = geometry.half_planes(other)
    return [part for cell in cells if len(part := geometry.clip(cell, *walls))]


def without_polygon(cell: Floats, normals: Floats, offsets: Floats, slack: float) -> list[Floats]:
    """The obstacle is {x: normals @ x < offsets}. Each of its sides in turn cuts off what lies beyond it."""
    if ((cell @ normals.T).min(axis=0) >= offsets - slack).any():
        return [cell]
    pieces, rest = [], cell
    # The side that leaves the most comes first, which keeps the pieces few and large.
    for side in np.argsort(offsets - normals @ cell.mean(axis=0)):
        beyond = rest @ normals[side] - offsets[side]
        if beyond.min() >= -slack:
            return [cell]
        if beyond.max() >= -slack:
            pieces.append(geometry.hull(geometry.cut(rest, -beyond, slack)))
            rest = geometry.cut(rest, beyond)
    return pieces


def without_repeats(cells: list[Floats], slack: float) -> list[Floats]:
    """Drops each point or segment that lies in another cell."""
    if all(len(cell) > 2 for cell in cells):
        return cells
    cells = sorted(cells, key=lambda cell: (-min(len(cell), 3), -np.ptp(cell, axis=0).max()))
    boxes, kept = np.array([bounds_of(cell) for cell in cells]), []
    for at, cell in enumerate(cells):
        around = np.flatnonzero(meeting(boxes[:at], boxes[at], -slack)) if len(cell) < 3 else ()
        if not any(np.abs(geometry.nearest_point(cells[other], cell) - cell).max() <= slack for other in around):
            kept.append(cell)
    return kept


def _free_rectangles(outer: Floats, boxes: Floats, slack: float) -> Iterator[tuple[float, float, float, float]]:
    """The boxes' sides cut the floor into lines and the strips between them; each is free or not as a whole."""
    xs, ys = (_lines_and_strips(outer[axis::2], boxes[:, axis::2], slack) for axis in (0, 1))
    runs = _runs(~covered(xs, ys, boxes, slack).T)
    strips = runs[1::2]
    for west, east, low, high in _stacked(strips):
        yield xs[west], xs[east], ys[2 * low], ys[2 * high + 2]
    for line, on_line in enumerate(runs[::2]):
        beside = sorted(run for strip in strips[max(line - 1, 0) : line + 1] for run in strip)
        for west, east in on_line.difference(beside):
            reached = west
            for start, end in beside:
                reached = max(reached, end) if start <= reached else reached
            if reached < east or west == east:
                yield xs[west], xs[east], ys[2 * line], ys[2 * line]


def _lines_and_strips(ends: Floats, sides: Floats, slack: float) -> Floats:
    lines = distinct(np.clip(np.append(sides, ends), *ends), 2 * slack)
    both = np.empty(2 * len(lines) - 1)
    both[::2], both[1::2] = lines, (lines[1:] + lines[:-1]) / 2
    return both


def _runs(mask: Bools) -> list[set[tuple[int, int]]]:
    """For each row, the first and last column of each run of True."""
    rows, columns = np.nonzero(np.diff(mask, axis=1, prepend=False, append=False))
    runs: list[set[tuple[int, int]]] = [set() for _ in mask]
    for row, first, after in zip(rows[::2].tolist(), columns[::2].tolist(), columns[1::2].tolist(), strict=True):
        runs[row].add((first, after - 1))
    return runs


def _stacked(runs: list[set[tuple[int, int]]]) -> Iterator[tuple[int, int, int, int]]:
    """Equal runs in neighbouring rows as one block: its first and last column, and its first and last row."""
    since: dict[tuple[int, int], int] = {}
    for row, here in enumerate([*runs, set()]):
        for run in sorted(since.keys() - here):
            yield *run, since.pop(run), row - 1
        since |= dict.fromkeys(here - since.keys(), row)
