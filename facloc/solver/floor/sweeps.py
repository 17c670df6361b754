"""Messages on a grid in time proportional to its size, rather than to its square.

A partner stands wholly to the east, west, north or south. Within each of these half-planes the cheapest partner for
every place at once is a running minimum along one axis after a distance transform along the other.
"""

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.floor.grid import Grid

# For each line of the receiver, the sender's first line far enough ahead, and how many are far enough behind.
Reach = tuple[Ints, Ints]


class Sweeps:
    """A `Send` for an ascent whose `alive` lists these are. It works on the box round the labels alive at its start."""

    def __init__(self, grid: Grid, alive: list[Ints]) -> None:
        self._grid, self._alive, self._slack = grid, alive, 2 * grid.terrain.hall.slack
        origin = grid.terrain.hall.rooms.outer_wall[0]
        self._lines: list[list[Floats]] = []
        self._poses: list[Ints] = []
        self._cells: list[Ints] = []  # for each label, its place in the box
        self._neighbours: list[list[tuple[Floats, Floats]]] = []
        for poses, (xs, ys), labels in zip(grid.poses, grid.lines, alive, strict=True):
            shape = (len(poses), len(xs), len(ys))
            used = [np.flatnonzero(np.bincount(index)) for index in np.unravel_index(labels, shape)]
            cells = np.zeros(shape, np.intp)
            cells[np.ix_(*used)] = np.arange(np.prod([len(index) for index in used])).reshape([len(i) for i in used])
            self._cells.append(cells.ravel())
            self._poses.append(poses[used[0]])
            both = list(zip((xs - origin[0], ys - origin[1]), used[1:], strict=True))
            self._lines.append([lines[index] for lines, index in both])
            self._neighbours.append(
                [
                    (lines[np.maximum(index - 1, 0)], lines[np.minimum(index + 1, len(lines) - 1)])
                    for lines, index in both
                ]
            )
        self._reaches: dict[tuple[int, int], list[tuple[Reach, Reach]]] = {}

    def __call__(self, sender: int, receiver: int, values: Floats) -> Floats:
        if (sender, receiver) not in self._reaches:
            self._reaches[sender, receiver] = [self._reach(sender, receiver, axis) for axis in (0, 1)]
        (level_x, apart_x), (level_y, apart_y) = self._reaches[sender, receiver]
        weight = self._grid.terrain.links[sender, receiver]
        from_x, from_y, to_x, to_y = (weight * lines[:, None] for lines in self._lines[sender] + self._lines[receiver])
        box = np.full((len(self._poses[sender]), len(from_x), len(from_y)), np.inf)
        box.ravel()[self._cells[sender][self._alive[sender]]] = values
        spread = _swept(box.swapaxes(1, 2), from_y, to_y, level_y).swapaxes(1, 2)
        least = _swept(spread, from_x, to_x, apart_x).min(axis=0)
        if self._grid.may_clash[sender, receiver]:
            spread = _swept(box, from_x, to_x, level_x).swapaxes(1, 2)
            np.minimum(least, _swept(spread, from_y, to_y, apart_y).min(axis=0).swapaxes(1, 2), out=least)
        return np.asarray(least.ravel()[self._cells[receiver][self._alive[receiver]]])

    def _reach(self, sender: int, receiver: int, axis: int) -> tuple[Reach, Reach]:
        """Without a gap, by the sender's pose; and with the needed one, by the poses of both."""
        grid, slack, theirs, own = self._grid, self._slack, self._lines[sender][axis], self._lines[receiver][axis]
        poses = self._poses[sender]
        needed = grid.terrain.needed[sender, receiver, poses[:, None], self._poses[receiver], axis, None]
        needed = needed * grid.may_clash[sender, receiver]
        ahead, behind = theirs.searchsorted(own + needed - slack), theirs.searchsorted(own - needed + slack)
        if not grid.is_exact:
            # Rounding can bring two facilities closer by almost a step at either's end.
            (their_last, their_next), (last, following) = (self._neighbours[at][axis] for at in (sender, receiver))
            for lines, start in ((theirs, last), (their_next, own)):
                ahead = np.minimum(ahead, lines.searchsorted(start + needed + slack))
            for lines, start in ((theirs, following), (their_last, own)):
                behind = np.maximum(behind, lines.searchsorted(start - needed - slack))
        layers = (len(theirs) + 1) * np.arange(len(poses))[:, None]
        level = layers + theirs.searchsorted(own)
        return (level, level), (layers[..., None] + ahead, layers[..., None] + behind)


def _swept(values: Floats, start: Floats, end: Floats, reach: Reach) -> Floats:
    """Along axis 1: the least value plus weighted distance, over the lines that are far enough ahead or behind."""
    ahead, behind = np.full((2, len(values), len(start) + 1, values.shape[2]), np.inf)
    np.minimum.accumulate((values + start)[:, ::-1], axis=1, out=ahead[:, -2::-1])
    np.minimum.accumulate(values - start, axis=1, out=behind[:, 1:])
    ahead, behind = (
        side.reshape(-1, values.shape[2]).take(rows, axis=0) for side, rows in zip((ahead, behind), reach, strict=True)
    )
    ahead -= end
    behind += end
    return np.minimum(ahead, behind, out=ahead)
