"""Where the centre of a facility placed anew may be, by the rules that do not depend on any other that may move.

Those are the outline, zones and aisles, the clearance, and the gaps to existing items and pinned facilities. Each
obstacle grows by the footprint (a Minkowski sum), after which the facility is a point.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from facloc.basics import geometry
from facloc.basics.clock import check_deadline
from facloc.basics.types import Bools, Floats, Ints
from facloc.plans.floor import floor_of
from facloc.rows import Facility
from facloc.scenario import Scenario
from facloc.solver import carving

# Each obstacle adds about three cells. Points are seldom in the way, so a crowd of them is left until one is.
MOST_CARVED, _MOST_POINTS_CARVED = 600, 40
# Clipping keeps what has no area, but takes time with the square of the sides.
_MOST_SIDES_CLIPPED = 24


@dataclass(frozen=True, eq=False)
class Room:
    """The allowed centres of one footprint: inside one of the closed `parts`, and in no open box or polygon."""

    parts: list[Floats]
    boxes: Floats  # (K, 4) as in `carving`
    polygons: list[Floats]  # the obstacles that have a slanted side
    slack: float

    @cached_property
    def part_bounds(self) -> Floats:
        return np.array([carving.bounds_of(part) for part in self.parts]).reshape(-1, 4)

    @cached_property
    def polygon_bounds(self) -> Floats:
        return np.array([carving.bounds_of(polygon) for polygon in self.polygons]).reshape(-1, 4)

    @cached_property
    def polygon_sides(self) -> list[tuple[Floats, Floats]]:
        return [geometry.half_planes(polygon) for polygon in self.polygons]

    def holds(self, points: Floats) -> Bools:
        """For each row x, y: may the centre be there?"""
        free = np.zeros(len(points), bool)
        for part in self.parts:
            normals, offsets = geometry.half_planes(part)
            free |= (points @ normals.T <= offsets + self.slack).all(axis=1)
        for normals, offsets in self.polygon_sides:
            free &= (points @ normals.T >= offsets - self.slack).any(axis=1)
        return free & ~carving.inside_any(points, self.boxes, self.slack)

    def inside(self, area: Floats) -> list[Floats]:
        """What the parts have in common with a convex area."""
        outer, near = carving.bounds_of(area), self.part_bounds
        found = []
        for at in np.flatnonzero(carving.meeting(near, outer, -self.slack)):
            if not (carving.is_upright(area) and carving.is_upright(self.parts[at])):
                found += carving.common_parts([area], self.parts[at])
                continue
            low = np.clip(near[at, :2], outer[:2], outer[2:])
            found.append(carving.corners_of(np.append(low, np.clip(near[at, 2:], low, outer[2:]))))
        return carving.without_repeats(found, self.slack) if len(found) > 1 else found

    def cells(self, area: Floats | None = None) -> list[Floats]:
        """The allowed centres as convex cells; with `area`, those in that convex polygon."""
        parts = self.parts if area is None else self.inside(area)
        cells = [cell for part in parts for cell in carving.without_boxes(part, self.boxes, self.slack)]
        bounds = np.array([carving.bounds_of(cell) for cell in cells] if self.polygons else []).reshape(-1, 4)
        for outer, sides in zip(self.polygon_bounds, self.polygon_sides, strict=True):
            check_deadline()
            hit = carving.meeting(bounds, outer, self.slack)
            cut = [
                piece for at in np.flatnonzero(hit) for piece in carving.without_polygon(cells[at], *sides, self.slack)
            ]
            cells = [cell for cell, is_hit in zip(cells, hit, strict=True) if not is_hit] + cut
            bounds = np.vstack([bounds[~hit], *(carving.bounds_of(piece) for piece in cut)])
        return carving.without_repeats(cells, self.slack) if len(cells) > 1 else cells


def turns(facility: Facility) -> tuple[bool, ...]:
    """The ways in which it can be placed anew that differ."""
    return (False, True) if facility.may_turn and facility.width != facility.depth else (False,)


def first_minded(scenario: Scenario) -> Bools:
    """The existing items that are carved out at once: all, unless too many are in some facility's way."""
    sized = np.array([bool(row.width or row.depth) for row in scenario.existing], bool)
    any_sized = any(any(row.size()) for row in scenario.facilities if not row.is_pinned)
    is_few = np.full(len(sized), sized.sum() <= MOST_CARVED)
    return is_few & (sized | (not any_sized) | (np.count_nonzero(~sized) <= _MOST_POINTS_CARVED))


class Rooms:
    """A scenario's rooms. Facilities with one size and the same gaps share one `Room`.

    `minded` marks the existing items to keep clear of. Leaving some out gives a relaxation.
    """

    def __init__(self, scenario: Scenario, minded: Bools | None = None) -> None:
        self._scenario, m = scenario, len(scenario.existing)
        self._known: dict[object, Room] = {}
        self._centres = np.vstack([scenario.points, [row.home or (np.nan, np.nan) for row in scenario.facilities]])
        sizes = [(row.width, row.depth) for rows in (scenario.existing, scenario.facilities) for row in rows]
        self._halves = np.array(sizes, float) / 2
        is_fixed = np.array([True] * m + [row.is_pinned and not row.optional for row in scenario.facilities])
        self._minded = is_fixed.copy()
        self._minded[:m] = True if minded is None else minded
        self._gaps: list[list[tuple[int, float]]] = [[] for _ in scenario.facilities]
        for row in scenario.gaps:
            ends = scenario.arrays.index[row.source], scenario.arrays.index[row.target]
            for one, other in (ends, ends[::-1]):
                if one >= m and is_fixed[other]:
                    self._gaps[one - m].append((other, row.gap))
        self._floor = floor_of(scenario)
        self.outer_wall = self._outer_wall()
        self.slack = geometry.rounding_slack(self.outer_wall)

    @property
    def is_upright(self) -> bool:
        return carving.is_upright(self.outer_wall) and not self._obstacles[1]

    def of(self, at: int, turned: bool = False) -> Room:
        return self.for_size(at, self._scenario.facilities[at].size(turned))

    def for_size(self, at: int, size: tuple[float, float]) -> Room:
        key = (size, *self._gaps[at])
        if key not in self._known:
            half = np.array(size, float) / 2
            parts, seams, polygons = self._on_floor(half + self._scenario.clearance)
            boxes = np.vstack([self.upright_obstacles(at), seams]) + np.append(-half, half)
            self._known[key] = Room(parts, boxes[(boxes[:, 2:] > boxes[:, :2]).all(axis=1)], polygons, self.slack)
        return self._known[key]

    def upright_obstacles(self, at: int) -> Floats:
        """The boxes that its footprint may only touch, with the clearance or gap round them."""
        clearance, is_sized = self._scenario.clearance, self._halves[len(self._scenario.existing) + at].any()
        others = np.flatnonzero(self._minded & (self._halves.any(axis=1) | is_sized))
        zones = self._obstacles[0] + clearance * carving.OUTWARDS
        return np.vstack([zones, self._around(others, np.full(2, clearance)), self._kept_from(at, np.zeros(2))])

    def may_stay(self, at: int) -> bool:
        """What stays is exempt from every rule but the listed gaps."""
        row = len(self._scenario.existing) + at
        boxes = self._kept_from(at, self._halves[row])
        return not carving.meeting(boxes, np.tile(self._centres[row], 2), self.slack).any()

    def _around(self, rows: Ints, margin: Floats) -> Floats:
        centres, reach = self._centres[rows], self._halves[rows] + margin
        return np.hstack([centres - reach, centres + reach])

    def _kept_from(self, at: int, half: Floats) -> Floats:
        rows, gaps = np.array(self._gaps[at], float).reshape(-1, 2).T
        return self._around(rows.astype(np.intp), half + gaps[:, None])

    def _outer_wall(self) -> Floats:
        """A convex polygon round the floor. Without an outline, it has room for all facilities in a row on any side."""
        scenario, outline = self._scenario, self._floor.outline
        if not outline.is_empty:
            rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(outline))]
            corners = np.vstack(rings)
            is_upright = all(map(carving.is_upright, rings))
            return carving.corners_of(carving.bounds_of(corners)) if is_upright else geometry.hull(corners)
        m, spreads = len(scenario.existing), scenario.arrays.point_spreads
        places = np.vstack(
            [
                *(self._centres + side * self._halves for side in (-1, 1)),
                *(scenario.points + side * spreads for side in (-1, 1)),
                *scenario.arrays.region_bounds,
                shapely.get_coordinates(self._floor.closed),
                *(np.array([(row.x, row.y)], float) for row in scenario.suppliers),
                *(np.array(path.points, float) for path in scenario.paths),
            ]
        )
        places = places[~np.isnan(places[:, 0])]
        gap = max([scenario.clearance, *(row.gap for row in scenario.gaps)])
        margin = (2 * self._halves[m:].max(axis=1) + gap).sum() + gap
        margin += max((max(row.side_spreads) for row in scenario.regions if row.is_uncertain), default=0)
        outer = carving.bounds_of(places) if len(places) else np.zeros(4)
        return carving.corners_of(outer + (margin or 1.0) * carving.OUTWARDS)

    @cached_property
    def _free(self) -> shapely.Geometry:
        outline = self._floor.outline
        return (shapely.Polygon(self.outer_wall) if outline.is_empty else outline).difference(self._floor.closed)

    @cached_property
    def _obstacles(self) -> tuple[Floats, list[Floats]]:
        outline = self._floor.outline
        pieces = carving.tiles(self._floor.closed)
        pieces += [] if outline.is_empty else carving.tiles(shapely.Polygon(self.outer_wall).difference(outline))
        boxes = [carving.bounds_of(piece) for piece in pieces if carving.is_upright(piece)]
        return np.array(boxes).reshape(-1, 4), [piece for piece in pieces if not carving.is_upright(piece)]

    @cached_property
    def _seams(self) -> Floats:
        """The upright sides of obstacles that do not face free floor, as boxes without area."""
        boxes, slanted = self._obstacles
        rings = [*map(carving.corners_of, boxes), *slanted]
        sides = [side for ring in rings for side in np.stack([ring, np.roll(ring, 1, axis=0)], axis=1)]
        upright = shapely.linestrings(np.reshape([side for side in sides if carving.is_upright(side)], (-1, 2, 2)))
        hidden = shapely.get_parts(shapely.difference(upright, self._free))
        return np.asarray(shapely.bounds(hidden[~shapely.is_empty(hidden)])).reshape(-1, 4)

    def _on_floor(self, reach: Floats) -> tuple[list[Floats], Floats, list[Floats]]:
        # Obstacles that touch leave a seam between them, on which something without width must not stand.
        if not reach.any():
            return carving.tiles(self._free), np.empty((0, 4)), []
        if carving.is_upright(self.outer_wall):
            low, high = self.outer_wall.min(axis=0) + reach, self.outer_wall.max(axis=0) - reach
            fits = (low <= high + self.slack).all()
            inner = carving.corners_of(np.append(low, np.maximum(low, high))) if fits else np.empty((0, 2))
        else:
            inner = _shrunk(self.outer_wall, reach)
        seams = (
            np.empty((0, 4))
            if reach.all()
            else self._seams + 3 * self.slack * np.tile(reach == 0, 2) * carving.OUTWARDS
        )
        swept = [(piece[:, None] + reach * geometry.BOX_CORNERS).reshape(-1, 2) for piece in self._obstacles[1]]
        return [inner] if len(inner) else [], seams, [geometry.hull(corners) for corners in swept]


def _shrunk(corners: Floats, reach: Floats) -> Floats:
    """The centres of the boxes of this half-size that lie in a convex polygon."""
    if len(corners) > _MOST_SIDES_CLIPPED:
        common = shapely.intersection_all(shapely.polygons(corners + reach * geometry.BOX_CORNERS[:, None]))
        if common.area:
            return geometry.hull(shapely.get_coordinates(common))
    normals, offsets = geometry.half_planes(corners)
    return geometry.clip(corners, normals, offsets - np.abs(normals) @ reach)
