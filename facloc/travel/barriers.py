"""What blocks a trip on a floor, and what can be seen past it."""

from threading import Lock

import numpy as np
import shapely

from facloc.basics.geometry import BOX_CORNERS, cross, rounding_slack
from facloc.basics.types import Bools, Floats, Ints
from facloc.basics.words import quoted
from facloc.rows import Zone
from facloc.travel.arrays import batches, least_of_groups, runs

# A trip may cut this far into a wall, on top of rounding, and so can run along one.
TOUCH = 1e-6
# Above a full turn, so that one sorted array can hold the bearings of all viewpoints, one after another.
_TURN_APART = 8.0


class Barriers:
    """The walls, and all that lies outside the outline. `corners` jut into the floor: only there does a trip bend."""

    def __init__(self, zones: tuple[Zone, ...]) -> None:
        self.zones = zones
        self.outline, solid = (
            shapely.union_all([shapely.Polygon(zone.polygon) for zone in zones if zone.kind == kind])
            for kind in ("outline", "wall")
        )
        drawn = np.array([corner for zone in zones for corner in zone.polygon] or [(0, 0)], float)
        self.touch = TOUCH + 8 * rounding_slack(drawn)
        self._box = np.array([(-np.inf, -np.inf), (np.inf, np.inf)])
        if not self.outline.is_empty:
            margin = np.ptp(drawn, axis=0).max()
            self._box = np.array([drawn.min(axis=0) - margin / 2, drawn.max(axis=0) + margin / 2])
            frame = shapely.box(*drawn.min(axis=0) - margin, *drawn.max(axis=0) + margin)
            solid = frame.difference(self.outline.difference(solid))
        self.solid = _with_pinches_closed(solid, self.touch)
        points, following = rings(self.solid)
        edges = points[following] - points
        juts = cross(edges, edges[following]) < 0
        corners, sides = points[following][juts], np.stack([-edges, edges[following]])[:, juts]
        self._core = self.solid.buffer(-self.touch, join_style="mitre")
        self._rings = rings(self._core)
        shapely.prepare(self._core)
        self._lock = Lock()  # GEOS lets one thread at a time use a prepared shape
        is_open = self.is_open(corners)
        self.corners: Floats = corners[is_open]
        self._sides = sides[:, is_open] / np.hypot(*sides[:, is_open].T).T[..., None]

    def grazes(self, rows: slice) -> Bools:
        """These corners by all: whether the line between two touches the first one's wall without pointing into it."""
        lines = self.corners - self.corners[rows, None]
        before, after = (cross(lines, side[rows, None]) for side in self._sides)
        slack = 1e-3 * np.abs(lines).max(axis=2) + 10 * self.touch
        return np.asarray((np.minimum(before, after) > -slack) | (np.maximum(before, after) < slack))

    def is_open(self, xy: Floats) -> Bools:
        """Whether each place is inside the outline and out of the walls."""
        inside = ((xy >= self._box[0]) & (xy <= self._box[1])).all(axis=1)
        with self._lock:
            return np.asarray(inside & ~shapely.intersects_xy(self._core, *xy.T))

    def why_closed(self, xy: Floats) -> str | None:
        """The end of a sentence about a place that no trip can reach or leave."""
        if self.is_open(xy[None])[0]:
            return None
        spot = shapely.Point(xy).buffer(8 * self.touch)
        walls = (
            zone.name for zone in self.zones if zone.kind == "wall" and spot.intersects(shapely.Polygon(zone.polygon))
        )
        return next((f"stands inside the wall {quoted(name)}" for name in walls), "stands outside the hall")

    def is_clear(self, starts: Floats, ends: Floats) -> Bools:
        """Whether the straight line from each start to its own end can be travelled."""
        clear = self.is_open(starts) & self.is_open(ends)
        moves = np.flatnonzero(clear & (starts != ends).any(axis=1))
        lines = shapely.linestrings(np.stack([starts[moves], ends[moves]], axis=1))
        with self._lock:
            clear[moves] = ~shapely.intersects(self._core, lines)
        return clear

    def meets_hulls(self, points: Floats) -> Bools:
        """For each row of points, whether a wall reaches into their convex hull."""
        hulls = shapely.convex_hull(shapely.linestrings(points))
        with self._lock:
            return np.asarray(shapely.intersects(self._core, hulls))

    def screens(self, starts: Floats, ends: Floats) -> Bools:
        """For each row, whether one face of a wall lies across every line from one of its starts to one of its ends."""
        points, following = self._rings
        hidden, faces = np.zeros(len(starts), bool), points[following] - points
        for rows in batches(len(starts), 4 * starts.shape[1] * ends.shape[1] * len(points)):
            near, far = starts[rows, :, None] - points, ends[rows, :, None] - points
            is_between = (cross(faces, near) > 0).all(axis=1) & (cross(faces, far) < 0).all(axis=1)
            row, face = np.nonzero(is_between)
            tails, lines = near[row, :, face, None], ends[rows][row, None] - starts[rows][row, :, None]
            is_across = cross(lines, -tails) * cross(lines, faces[face, None, None] - tails) < 0
            hidden[rows][row[is_across.all(axis=(1, 2))]] = True
        return hidden

    def sight_from(self, viewpoints: Floats) -> "Sight":
        return Sight(viewpoints, self.is_open(viewpoints), *self._rings)


def rings(shape: shapely.Geometry) -> tuple[Floats, Ints]:
    """The points of all its rings, and the index of the point that follows each, with the shape on the right."""
    oriented = shapely.orient_polygons(shapely.remove_repeated_points(shape), exterior_cw=True)
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(oriented)), return_index=True)
    closing = np.flatnonzero(np.diff(ring, append=-1))
    points, ring = np.delete(points, closing, axis=0), np.delete(ring, closing)
    return points, np.where(np.diff(ring, append=-1) == 0, np.arange(len(ring)) + 1, np.searchsorted(ring, ring))


def _with_pinches_closed(solid: shapely.Geometry, touch: float) -> shapely.Geometry:
    """A gap of no width is no door: plug each place where a corner touches an edge other than its own two."""
    points, following = rings(solid)
    edges = shapely.STRtree(shapely.linestrings(np.stack([points, points[following]], axis=1)))
    corner, edge = edges.query(shapely.points(points), "dwithin", touch)
    pinches = points[corner[(edge != corner) & (following[edge] != corner)]]
    plugs = shapely.polygons(pinches[:, None] + 4 * touch * BOX_CORNERS)
    return shapely.union_all([solid, *plugs]) if len(plugs) else solid


class Sight:
    """The visibility polygon of each viewpoint: for every sector of bearings, the nearest edge that faces it.

    Whether a place is in sight then takes one binary search and one cross product.
    """

    def __init__(self, viewpoints: Floats, is_open: Bools, points: Floats, following: Ints) -> None:
        self._viewpoints, self._is_open = viewpoints, is_open
        # One more edge, of no length, stands for an open horizon.
        self._tails, self._runs = (np.vstack([part, (0, 0)]) for part in (points, points[following] - points))
        self._following = following
        sectors = [self._sweep(np.arange(len(viewpoints))[rows]) for rows in batches(len(viewpoints), 8 * len(points))]
        self._bearings = np.concatenate([np.zeros(0), *(bearings for bearings, _ in sectors)])
        self._edges = np.concatenate([np.zeros(0, np.intp), *(edges for _, edges in sectors)])

    def _sweep(self, rows: Ints) -> tuple[Floats, Ints]:
        count, base = len(self._following), _TURN_APART * rows[:, None]
        if not count:
            return base.ravel() - 4, np.zeros(len(rows), np.intp)
        offsets = self._tails[:-1] - self._viewpoints[rows, None]
        bearings = np.arctan2(offsets[..., 1], offsets[..., 0])
        order = np.argsort(bearings, axis=1)
        rank, borders = np.argsort(order, axis=1), np.take_along_axis(bearings, order, axis=1)
        middles = (borders + np.column_stack([borders[:, 1:], borders[:, 0] + 2 * np.pi])).ravel() / 2
        turns = (bearings[:, self._following] - bearings) % (2 * np.pi)
        view, edge = np.nonzero((turns > 0) & (turns < np.pi))
        sector, facing = runs(rank[view, edge], (rank[view, self._following[edge]] - rank[view, edge]) % count)
        sector += count * (view[facing] - (sector >= count))
        rays = np.column_stack([np.cos(middles), np.sin(middles)])
        with np.errstate(divide="ignore", invalid="ignore"):
            depths = cross(offsets[view, edge], self._runs[edge])[facing] / cross(
                rays[sector], self._runs[edge[facing]]
            )
        nearest, edges = least_of_groups(sector, np.abs(depths)), np.full(borders.shape, count)
        edges.flat[sector[nearest]] = edge[facing[nearest]]
        # The last sector wraps round, so it is also the first.
        borders, edges = np.column_stack([np.full(len(rows), -4), borders]), np.column_stack([edges[:, -1], edges])
        changes = np.diff(edges, axis=1, prepend=-1) != 0
        return (base + borders)[changes], edges[changes]

    def sees(self, xy: Floats) -> Bools:
        """Viewpoints by places."""
        x, y = xy[:, 0] - self._viewpoints[:, :1], xy[:, 1] - self._viewpoints[:, 1:]
        bearings = _TURN_APART * np.arange(len(x))[:, None] + np.arctan2(y, x)
        edges = self._edges[np.searchsorted(self._bearings, bearings, side="right") - 1]
        (tail_x, tail_y), (run_x, run_y) = self._tails.T, self._runs.T
        in_front = run_x[edges] * (xy[:, 1] - tail_y[edges]) >= run_y[edges] * (xy[:, 0] - tail_x[edges])
        return np.asarray(in_front & self._is_open[:, None])
