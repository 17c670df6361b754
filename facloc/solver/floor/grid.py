"""Finitely many places that stand in for the continuous floor, when travel is rectilinear and all sides are upright.

Exact lines. Among the best plans take the lowest and leftmost. No group of its facilities can slide along an axis, so
each coordinate is tied, through a chain of facilities that touch or line up with a partner, to a side of an obstacle or
to a partner that is fixed. Those chains give the exact lines. For whole-number data they are few.

Rounding lines, where the exact ones are too many. Take lines through every such side and partner, the same for all
facilities, and round each coordinate up or down with one random threshold. Every trip keeps its expected length and
every facility stays on free floor, so some rounding costs no more than the plan. It may overlap by one step, and the
grid allows that. Its optimum is therefore a bound, and every good plan lies within a step of labels that survive.

A *window* is the box of centres still open to a facility in one *pose*: unturned, turned, or at home.
"""

import numpy as np

from facloc.basics.types import Bools, Floats, Ints
from facloc.solver import carving
from facloc.solver.floor import tuning
from facloc.solver.floor.hall import HOME, Hall
from facloc.solver.floor.placing import Pulls
from facloc.solver.floor.pricing import Legs

POSES, AT_HOME = 3, 2
CLOSED = np.array([np.inf, np.inf, -np.inf, -np.inf])


class Terrain:
    """What all the grids of one hall share."""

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
                window = windows[at, int(area.turned)]
                window[:2], window[2:] = (
                    np.minimum(window[:2], area.bounds[:2]),
                    np.maximum(window[2:], area.bounds[2:]),
                )
        windows[hall.may_stay, AT_HOME] = np.tile(hall.homes[hall.may_stay], 2)
        return windows

    def contacts(self, windows: Floats, slack: float) -> Bools:
        """By two facilities, their poses and the axis: whether they can come closer than needed along it."""
        low, high = windows[..., :2], windows[..., 2:]
        apart = np.maximum(low[:, None, :, None] - high[:, None], low[:, None] - high[:, None, :, None])
        return np.asarray(np.maximum(apart, 0) < self.needed + slack)


def is_open(windows: Floats) -> Bools:
    return np.asarray((windows[..., :2] <= windows[..., 2:]).all(axis=-1))


class Grid:
    """Facility j's labels count through its poses, then `lines[j][0]`, then `lines[j][1]`."""

    def __init__(self, terrain: Terrain, windows: Floats) -> None:
        self.terrain, self.windows, hall = terrain, windows, terrain.hall
        self._spans = np.hstack([windows[..., :2].min(axis=1), windows[..., 2:].max(axis=1)])
        overlaps = terrain.contacts(windows, -hall.slack)
        self.may_clash = overlaps.all(axis=-1).any(axis=(2, 3))
        anchors = [self._anchors(at) for at in range(hall.count)]
        touches = terrain.contacts(windows, hall.slack) & overlaps[..., ::-1]
        rounding = [self._rounding_lines([points[:, axis] for points in anchors], axis) for axis in (0, 1)]
        exact = []
        for axis, lines in enumerate(rounding):
            most = max(tuning.EXACT_LINES, tuning.EXACT_LINES_RATIO * max(map(len, lines)))
            if chained := self._chained([points[:, axis] for points in anchors], axis, touches[..., axis], most):
                exact.append(chained)
            else:
                break
        self.is_exact = len(exact) == 2
        self.lines = list(zip(*(exact if self.is_exact else rounding), strict=True))
        self.poses = [np.flatnonzero(row) for row in is_open(windows)]
        self.sizes = np.array(
            [len(poses) * len(xs) * len(ys) for poses, (xs, ys) in zip(self.poses, self.lines, strict=True)]
        )

    def _anchors(self, at: int) -> Floats:
        """Points whose x and y are those of the fixed sides and partners that matter within the windows."""
        hall, windows = self.terrain.hall, self.windows[at]
        found = [self.terrain.pulls[at].anchors, hall.homes[at, None][: int(is_open(windows[AT_HOME]))]]
        for area in hall.areas(at):
            near = area.boxes[carving.meeting(area.boxes, windows[int(area.turned)], -hall.slack)]
            found += [area.bounds.reshape(2, 2), near.reshape(-1, 2)]
        return np.concatenate(found)

    def _within(self, values: Floats, at: int, axis: int) -> Floats:
        slack, (low, high) = self.terrain.hall.slack, self._spans[at, axis::2]
        return carving.distinct(values[(values >= low - slack) & (values <= high + slack)], slack)

    def _rounding_lines(self, anchors: list[Floats], axis: int) -> list[Floats]:
        spans, everyone = self._spans[:, axis::2], range(len(anchors))
        steps = 2.0 ** np.floor(
            np.log2(np.maximum(np.ptp(spans, axis=1) / tuning.ROUNDING_LINES, 4 * self.terrain.hall.slack))
        )
        fill = [
            np.arange(np.ceil(low / step), high / step) * step for (low, high), step in zip(spans, steps, strict=True)
        ]
        ends = self.windows[is_open(self.windows)][:, axis::2].ravel()
        common = np.concatenate([ends, *fill, *(self._within(anchors[at], at, axis) for at in everyone)])
        return [self._within(common, at, axis) for at in everyone]

    def _chained(self, anchors: list[Floats], axis: int, touches: Bools, most: float) -> list[Floats] | None:
        terrain, shifts = self.terrain, list[list[tuple[int, Floats]]]([] for _ in anchors)
        for j, k in np.argwhere(np.triu(touches.any(axis=(2, 3)) | (terrain.links > 0), 1)).tolist():
            needed = set(terrain.needed[j, k, ..., axis][touches[j, k]].tolist())
            steps = np.array([*needed, *(-step for step in needed), *([0.0] if terrain.links[j, k] else [])])[:, None]
            shifts[j].append((k, steps))
            shifts[k].append((j, steps))
        lines = [self._within(values, at, axis) for at, values in enumerate(anchors)]
        for _ in range(len(lines) - 1):
            before = sum(map(len, lines))
            for at, ties in enumerate(shifts):
                reached = [lines[at], *((lines[other] + steps).ravel() for other, steps in ties)]
                lines[at] = self._within(np.concatenate(reached), at, axis)
                if len(lines[at]) > most:
                    return None
            if sum(map(len, lines)) == before:
                break
        return lines

    def costs(self, at: int) -> tuple[Floats, Ints]:
        """Of each label alone, infinite where it is not allowed; and the cheapest area that holds it."""
        hall, pulls, (xs, ys) = self.terrain.hall, self.terrain.pulls[at], self.lines[at]
        shape, poses = (len(self.poses[at]), len(xs), len(ys)), self.poses[at].tolist()
        fees, areas = np.full(shape, np.inf), np.full(shape, HOME, np.int32)
        ways = [
            (index, int(area.turned), area.bounds, area.boxes, area.region) for index, area in enumerate(hall.areas(at))
        ]
        ways.append((HOME, AT_HOME, self.windows[at, AT_HOME], np.empty((0, 4)), hall.home_regions[at]))
        for index, pose, bounds, boxes, region in ways:
            if pose in poses:
                low = np.maximum(bounds[:2], self.windows[at, pose, :2]) - hall.slack
                high = np.minimum(bounds[2:], self.windows[at, pose, 2:]) + hall.slack
                across, along = (
                    slice(*lines.searchsorted([low[axis], high[axis]])) for axis, lines in enumerate((xs, ys))
                )
                fee, part = (
                    hall.region_costs[region] + hall.moving_costs[at] * (index >= 0),
                    (poses.index(pose), across, along),
                )
                is_cheaper = ~carving.covered(xs[across], ys[along], boxes, hall.slack) & (fee < fees[part])
                fees[part][is_cheaper], areas[part][is_cheaper] = fee, index
        return (hall.own_costs[at] + fees + pulls.along(xs, 0)[:, None] + pulls.along(ys, 1)).ravel(), areas.ravel()

    def pairs(self, everyone: bool) -> list[tuple[int, int]]:
        return [
            (j, k) for j, k in np.argwhere(np.triu((self.terrain.links > 0) | (self.may_clash & everyone), 1)).tolist()
        ]

    def unravel(self, at: int, labels: Ints) -> tuple[Ints, Floats]:
        """Each label's pose and place."""
        xs, ys = self.lines[at]
        pose, x, y = np.unravel_index(labels, (len(self.poses[at]), len(xs), len(ys)))
        return self.poses[at][pose], np.column_stack([xs[x], ys[y]])

    def narrowed(self, alive: list[Ints]) -> Floats:
        """The windows round the labels that survive."""
        windows = np.tile(CLOSED, (len(alive), POSES, 1))
        for at, labels in enumerate(alive):
            xs, ys = self.lines[at]
            pose, x, y = np.unravel_index(labels, (len(self.poses[at]), len(xs), len(ys)))
            step = 0 if self.is_exact else 1
            for layer in set(pose.tolist()):
                across, along, old = x[pose == layer], y[pose == layer], self.windows[at, self.poses[at][layer]]
                west, east = xs[np.clip([across.min() - step, across.max() + step], 0, len(xs) - 1)]
                south, north = ys[np.clip([along.min() - step, along.max() + step], 0, len(ys) - 1)]
                windows[at, self.poses[at][layer]] = np.clip(
                    [west, south, east, north], np.tile(old[:2], 2), np.tile(old[2:], 2)
                )
        return windows

    def pair_costs(self, j: int, k: int, first: tuple[Ints, Floats], second: tuple[Ints, Floats]) -> Floats:
        """Between labels of exact lines, as `unravel` gives them."""
        needed = self.terrain.needed[j, k] - 2 * self.terrain.hall.slack
        across, along = (np.abs(first[1][:, None, axis] - second[1][:, axis]) for axis in (0, 1))
        costs = self.terrain.links[j, k] * (across + along)
        if self.may_clash[j, k]:
            costs[(across < needed[first[0], :, 0][:, second[0]]) & (along < needed[first[0], :, 1][:, second[0]])] = (
                np.inf
            )
        return np.asarray(costs)
