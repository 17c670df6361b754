"""What the grids of one hall share, and what one grid hands on to the next.

A *window* is the box of centres still open to a facility in one *pose*: unturned, turned, or at home.
"""

from dataclasses import dataclass

import numpy as np

from facloc.basics.types import Bools, Floats
from facloc.solver.floor.hall import Hall
from facloc.solver.floor.placing import Pulls
from facloc.solver.floor.pricing import Legs

POSES, AT_HOME = 3, 2
CLOSED = np.array([np.inf, np.inf, -np.inf, -np.inf])


class Terrain:
    def __init__(self, hall: Hall, legs: Legs) -> None:
        self.hall = hall
        self.pulls = [Pulls(*legs.pulls(hall.empty().xy, at)) for at in range(hall.count)]
        self.links = legs.rate * legs.links
        halves = np.stack([hall.halves, hall.halves[:, ::-1], hall.halves], axis=1)
        gaps = np.tile(hall.gaps[:, :, None, None], (POSES, POSES))
        gaps[:, :, AT_HOME, AT_HOME] = hall.listed_gaps
        # By two facilities, their poses and the axis: how far apart their centres must be along one of the axes.
        self.needed = np.maximum(halves[:, None, :, None] + halves[:, None] + gaps[..., None], 0)

    def windows(self) -> Floats:
        hall, windows = self.hall, np.tile(CLOSED, (self.hall.count, POSES, 1))
        for at in range(hall.count):
            for area in hall.areas(at):
                low, high = windows[at, int(area.turned)].reshape(2, 2)
                low[:], high[:] = np.minimum(low, area.bounds[:2]), np.maximum(high, area.bounds[2:])
        windows[hall.may_stay, AT_HOME] = np.tile(hall.homes[hall.may_stay], 2)
        return windows

    def contacts(self, windows: Floats, slack: float) -> Bools:
        """By two facilities, their poses and the axis: whether they can come closer than needed along it."""
        low, high = windows[..., :2], windows[..., 2:]
        apart = np.maximum(low[:, None, :, None] - high[:, None], low[:, None] - high[:, None, :, None])
        return np.asarray(np.maximum(apart, 0) < self.needed + slack)


def is_open(windows: Floats) -> Bools:
    return np.asarray((windows[..., :2] <= windows[..., 2:]).all(axis=-1))


def overlapping(first: Floats, second: Floats) -> Floats:
    """For two lists of closed intervals, 1 where a row's meets a column's. Floats multiply faster than booleans."""
    return np.asarray((first[:, :1] <= second[:, 1]) & (first[:, 1:] >= second[:, 0]), np.float32)


def surroundings(lines: Floats, slack: float) -> Floats:
    """For each line, the interval of coordinates that can be rounded to it."""
    low, high = np.append(lines[0], lines[:-1] + 2 * slack), np.append(lines[1:] - 2 * slack, lines[-1])
    return np.column_stack([np.minimum(low, lines - slack), np.maximum(high, lines + slack)])


@dataclass(frozen=True)
class Patches:
    """The floor that screening has left to one facility: by pose, which pairs of an x and a y interval are `kept`."""

    intervals: tuple[Floats, Floats]
    kept: Bools

    def crossed_by(self, lines: Floats, axis: int, margin: float = 0.0) -> Bools:
        low, high = self.intervals[axis].T
        return np.asarray(low.searchsorted(lines + margin, "right") > high.searchsorted(lines - margin))

    def meet(self, pose: int, boxes: Floats) -> Bools:
        across, along = (overlapping(boxes[:, axis::2], self.intervals[axis]) for axis in (0, 1))
        return np.asarray(((across @ self.kept[pose]) * along).any(axis=1))

    def meet_grid(self, across: Floats, along: Floats) -> Bools:
        """By pose, for each pair of these intervals."""
        return np.asarray(
            overlapping(across, self.intervals[0]) @ self.kept @ overlapping(self.intervals[1], along) > 0
        )
