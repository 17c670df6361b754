"""Lower bounds on the lengths of trips from tiles, and around walls the lines along which a tile is best cut.

A bound to a fixed point is given at the tile's corners. Wherever the facility stands, some mixture of the corners gives
no more than its true lengths, to all points at once. So the least of a sum over the corners bounds that sum.

Around walls a block norm's length is concave in any tile that no line through a wall's corner or through the point
crosses in one of the norm's directions (Hamacher and Klamroth), and there the corners' true lengths will do. Otherwise
they are lowered by the most that the length can *sag* between them.
"""

import numpy as np

from facloc.basics.types import Bools, Floats
from facloc.solver.routed.tiles import Tiles
from facloc.travel.arrays import distinct
from facloc.travel.interface import Places, Travel
from facloc.travel.walls import AroundWalls


def lengths_to(travel: Travel, xy: Floats, ends: Floats, inward: Bools) -> Floats:
    """Places by ends. A trip that is `inward` runs from its end to the place."""
    lengths = np.empty((len(xy), len(ends)))
    if len(xy) and not inward.all():
        lengths[:, ~inward] = travel.lengths(Places.at(xy), Places.at(ends[~inward]))
    if len(xy) and inward.any():
        lengths[:, inward] = travel.lengths(Places.at(ends[inward]), Places.at(xy)).T
    return lengths


class Bounds:
    """Spots get their true lengths. Of larger tiles this class knows only that no length is negative."""

    def __init__(self, travel: Travel, slack: float) -> None:
        self.travel, self.slack = travel, slack

    def to_points(self, tiles: Tiles, ends: Floats, inward: Bools) -> Floats:
        """Tiles by corners by ends."""
        found, is_spot = np.empty((*tiles.corners.shape[:2], len(ends))), tiles.sizes == 0
        xy, which = distinct(tiles.low[is_spot])
        found[is_spot] = lengths_to(self.travel, xy, ends, inward)[which, None]
        if len(ends) and not is_spot.all():
            found[~is_spot] = self._to_points(tiles[~is_spot], ends, inward)
        return found

    def between(self, starts: Tiles, ends: Tiles) -> Floats:
        """From anywhere in each tile to anywhere in each other."""
        rows, columns = starts.sizes == 0, ends.sizes == 0
        found = np.empty((len(starts), len(ends))) if rows.all() and columns.all() else self._between(starts, ends)
        if rows.any() and columns.any():
            found[np.ix_(rows, columns)] = self._true(starts.low[rows], ends.low[columns])
        return found

    def kinks(self, tiles: Tiles, ends: Floats) -> Floats:
        """For `Tiles.cut`: a line across each tile at which the lengths to these ends bend, or zeros."""
        return np.zeros(tiles.corners.shape[:2])

    def _true(self, starts: Floats, ends: Floats) -> Floats:
        (origins, origin), (goals, goal) = distinct(starts), distinct(ends)
        return self.travel.lengths(Places.at(origins), Places.at(goals))[origin][:, goal]

    def _to_points(self, tiles: Tiles, ends: Floats, inward: Bools) -> Floats:
        return np.zeros((*tiles.corners.shape[:2], len(ends)))

    def _between(self, starts: Tiles, ends: Tiles) -> Floats:
        return np.zeros((len(starts), len(ends)))


class WallBounds(Bounds):
    travel: AroundWalls

    def _to_points(self, tiles: Tiles, ends: Floats, inward: Bools) -> Floats:
        xy, which = distinct(self._open(tiles.corners, tiles.centres[:, None]).reshape(-1, 2))
        lengths = self.travel.towards(ends).lengths(xy)[which].reshape(*tiles.corners.shape[:2], -1)
        sags = self._block_sags(tiles, ends) if self.travel.norm.is_block else self._round_sags(tiles, ends)
        return np.asarray(lengths - self.travel.pace * sags[:, None])

    def _open(self, xy: Floats, centres: Floats) -> Floats:
        """Where two walls touch, the gap is plugged. A corner in the plug is measured from just outside it."""
        barriers, inwards = self.travel.barriers, centres - xy
        step = inwards * np.minimum(1, 12 * barriers.touch / np.abs(inwards).max(axis=-1, keepdims=True).clip(1e-300))
        return np.where(barriers.is_open(xy.reshape(-1, 2)).reshape(*xy.shape[:-1], 1), xy, xy + step)

    def _block_sags(self, tiles: Tiles, ends: Floats) -> Floats:
        """The norm is a sum of terms |e·v|. Each sags by at most half the tile's width, and only if a line crosses."""
        sags = np.zeros((len(tiles), len(ends)))
        for direction in self.travel.norm.directions:
            along, bends = tiles.corners @ direction, np.sort(self.travel.corners @ direction)
            slack = self.slack * np.abs(direction).sum()
            low, high = along.min(axis=1) + slack, along.max(axis=1) - slack
            by_corner = bends.searchsorted(high) > bends.searchsorted(low)
            by_end = (low[:, None] < ends @ direction) & (ends @ direction < high[:, None])
            sags += np.ptp(along, axis=1)[:, None] / 2 * (by_end | by_corner[:, None])
        return sags

    def _round_sags(self, tiles: Tiles, ends: Floats) -> Floats:
        """A length curves no more than a circle round the nearest place at which the trip can bend or end."""

        def away(xy: Floats) -> Floats:
            x, y = (np.maximum(tiles.low[:, [a]] - xy[:, a], xy[:, a] - tiles.high[:, [a]]).clip(0) for a in (0, 1))
            return np.asarray(np.hypot(x, y))

        radii = np.hypot(*(tiles.high - tiles.low).T)[:, None] / 2
        nearest = np.minimum(away(ends), away(self.travel.corners).min(axis=1, initial=np.inf)[:, None])
        return np.asarray(radii**2 / np.maximum(2 * nearest, radii))

    def _between(self, starts: Tiles, ends: Tiles) -> Floats:
        """No trip changes by more than the way walked within a tile."""
        walls = self.travel
        here, there = (walls.norm(tiles.corners - tiles.centres[:, None]).max(axis=1) for tiles in (starts, ends))
        return np.maximum(self._true(starts.centres, ends.centres) - walls.pace * (here[:, None] + there), 0)

    def kinks(self, tiles: Tiles, ends: Floats) -> Floats:
        """A line through a wall's corner bends every trip, so it comes before one through an end."""
        at_corners = self._crossing(tiles, self.travel.corners)
        return np.where(at_corners.any(axis=1, keepdims=True), at_corners, self._crossing(tiles, ends))

    def _crossing(self, tiles: Tiles, through: Floats) -> Floats:
        """Of the lines that cross where the tile is widest, the one nearest to its middle."""
        norm, values, widest = self.travel.norm, np.zeros(tiles.corners.shape[:2]), np.zeros(len(tiles))
        for direction in norm.directions if norm.is_block and len(through) else ():
            unit = direction / np.hypot(*direction)
            along, lines = tiles.corners @ unit, np.sort(through @ unit)
            middles, widths = (along.min(axis=1) + along.max(axis=1)) / 2, np.ptp(along, axis=1)
            nearest = lines[((lines[1:] + lines[:-1]) / 2).searchsorted(middles)]
            is_better = (np.abs(nearest - middles) < widths / 2 - self.slack) & (widths > widest)
            values[is_better], widest[is_better] = (along - nearest[:, None])[is_better], widths[is_better]
        return values
