"""Spots on lines across the floor: a lattice to search on, and the exact lines that hold a best plan.

Exact lines. With rectilinear travel and upright sides, the total is concave between the lines through the walls'
corners and the fixed points, as long as no two facilities change their order. So in some best plan each coordinate is
tied to such a line, or to a side of the free floor, through a chain of facilities that touch or line up.
"""

import numpy as np

from facloc.basics.types import Floats
from facloc.solver import carving
from facloc.solver.routed import tuning
from facloc.solver.routed.stands import Stands
from facloc.solver.routed.tiles import Tiles
from facloc.solver.routed.traffic import Traffic
from facloc.travel.arrays import distinct, runs
from facloc.travel.walls import AroundWalls


def lattice(stands: Stands, crossings: int) -> tuple[Tiles, bool]:
    """Its spots, and whether it fits: every corner of the free floor is one of its crossings.

    Its step is a power of two, so that it holds round numbers. The cells' sides are added while they are few.
    """
    tiles = stands.tiles
    wide = tiles[tiles.sizes > 0]
    if not len(wide):
        return stands.spots(tiles), True
    low, high = wide.low.min(axis=0), wide.high.max(axis=0)
    step = 2.0 ** np.ceil(np.log2(max(np.sqrt((high - low).prod() / crossings), (high - low).max() / crossings)))
    xs, ys = (step * np.arange(np.ceil(low[axis] / step), high[axis] / step + 1) for axis in (0, 1))
    spots = Tiles.joined([_crossings(wide, xs, ys, stands.slack, sides=True), tiles.vertices(stands.slack)[0]])
    if len(distinct(spots.low)[0]) > tuning.PLACES_A_CROSSING * crossings:
        spots = _crossings(wide, xs, ys, stands.slack, sides=False)
        spots = Tiles.joined([spots, tiles[~np.isin(tiles.stands, spots.stands)].vertices(stands.slack)[0]])
    return stands.spots(spots), not (wide.corners % step).any()


def _crossings(tiles: Tiles, xs: Floats, ys: Floats, slack: float, sides: bool) -> Tiles:
    """The crossings inside each tile; with `sides`, its bounding lines count too."""
    firsts, counts = [], []
    for axis, lines in enumerate((xs, ys)):
        firsts.append(lines.searchsorted(tiles.low[:, axis] - slack) - sides)
        counts.append(lines.searchsorted(tiles.high[:, axis] + slack) + sides - firsts[-1])
    number, tile = runs(np.zeros(len(tiles), np.intp), counts[0] * counts[1])
    steps = np.divmod(number, counts[1][tile])
    padded = (np.concatenate([[-np.inf], lines, [np.inf]]) for lines in (xs, ys))
    xy = np.column_stack(
        [lines[first[tile] + step + 1] for lines, first, step in zip(padded, firsts, steps, strict=True)]
    )
    xy, corners = xy.clip(tiles.low[tile], tiles.high[tile]), tiles.corners[tile]
    edges, offsets = np.roll(corners, -1, axis=1) - corners, xy[:, None] - corners
    turns = edges[..., 0] * offsets[..., 1] - edges[..., 1] * offsets[..., 0]
    is_inside = (turns >= -slack / 100 * np.abs(edges).max(axis=2)).all(axis=1)
    return Tiles.spots(xy[is_inside], tiles.stands[tile[is_inside]])


def has_exact_lines(stands: Stands, traffic: Traffic) -> bool:
    walls, corners = traffic.travel, stands.tiles.corners
    if not isinstance(walls, AroundWalls) or walls.norm.kind != "rectilinear" or traffic.objective != "total":
        return False
    is_upright = (corners == np.roll(corners, 1, axis=1)).any(axis=2).all()
    is_upright &= all(carving.is_upright(np.array(zone.polygon)) for zone in walls.barriers.zones)
    is_open = walls.barriers.is_open(corners[stands.tiles.sizes > 0].reshape(-1, 2)).all()
    is_concave = (traffic.shifts >= 0).all() and stands.hall.scenario.max_distance is None
    return bool(is_upright and is_open and is_concave and stands.is_carved)


def exact_spots(stands: Stands, traffic: Traffic, tiles: list[Tiles], ends: list[Floats]) -> list[Tiles] | None:
    """For each facility, with the fixed `ends` of its trips: the crossings within its tiles. None if they are many."""
    assert isinstance(traffic.travel, AroundWalls)
    hall, slack, lines = stands.hall, stands.slack, []
    is_linked = ~np.isnan(traffic.links) | ~np.isnan(traffic.links).T
    for axis in (0, 1):
        found = []
        for at, own in enumerate(tiles):
            anchors = np.vstack([traffic.travel.corners, ends[at], stands.of(at, stands.tiles).corners.reshape(-1, 2)])
            found.append(_within(anchors[:, axis], own, axis, slack))
        for _ in range(np.count_nonzero(~hall.pinned) - 1 + hall.pinned.any()):
            before = found[:]
            for j, k in np.argwhere((hall.gaps > -np.inf) | is_linked).tolist():
                halves = [np.unique(stands.halves[tiles[at].stands, axis]) for at in (j, k)]
                apart = (halves[0][:, None] + halves[1] + hall.gaps[j, k]).ravel()
                steps = np.concatenate([apart, -apart, np.zeros(int(is_linked[j, k]))])
                reached = (before[k] + steps[np.isfinite(steps), None]).ravel()
                found[j] = _within(np.append(found[j], reached), tiles[j], axis, slack)
            if max(map(len, found)) ** 2 > 20 * tuning.EXACT_CROSSINGS:
                return None
            if sum(map(len, found)) == sum(map(len, before)):
                break
        lines.append(found)
    if max(len(xs) * len(ys) for xs, ys in zip(*lines, strict=True)) > tuning.EXACT_CROSSINGS:
        return None
    return [
        stands.spots(_crossings(own, xs, ys, slack, sides=False)) for own, xs, ys in zip(tiles, *lines, strict=True)
    ]


def _within(values: Floats, tiles: Tiles, axis: int, slack: float) -> Floats:
    values = carving.distinct(values, slack / 100)
    begun = np.sort(tiles.low[:, axis]).searchsorted(values + slack)
    return values[begun > np.sort(tiles.high[:, axis]).searchsorted(values - slack)]
