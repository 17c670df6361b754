"""Finitely many places that stand in for the continuous floor, when travel is rectilinear and all sides are upright.

Exact lines. Among the best plans take the lowest and leftmost. No group of its facilities can slide along an axis, so
each coordinate is tied, through a chain of facilities that touch or line up with a partner, to a side of an obstacle or
to a partner that is fixed. Those chains give the exact lines. For whole-number data they are few.

Rounding lines, where the exact ones are too many. Take lines through every such side and partner, the same for all
facilities, and round each coordinate up or down with one random threshold. Every trip keeps its expected length and
every facility stays on free floor, so some rounding costs no more than the plan. It may overlap by one step, and the
grid allows that. Its optimum is therefore a bound, and every good plan lies within a step of labels that survive.

A label is allowed if some free place rounds to it, so the argument holds even if sides are left out. Sides far from the
surviving floor always are. A *coarse* grid, for when the sides are too many, leaves them all out.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from facloc.basics.types import Bools, Floats, Ints
from facloc.solver import carving
from facloc.solver.floor import tuning
from facloc.solver.floor.hall import HOME
from facloc.solver.floor.terrain import AT_HOME, CLOSED, POSES, Patches, Terrain, is_open, overlapping, surroundings

SEVERAL = -1
# For a box's west, south, east and north side: which of its four numbers make that side a box without area.
_SIDES = np.array([(0, 1, 0, 3), (0, 1, 2, 1), (2, 1, 2, 3), (0, 3, 2, 3)])


class Labels(NamedTuple):
    """For each label of one facility."""

    costs: Floats  # of it alone; infinite where it is not allowed
    areas: Ints  # the cheapest that holds it
    regions: Ints  # the one in which it stands, or `SEVERAL`


class Grid:
    """Facility j's labels count through its poses, then `lines[j][0]`, then `lines[j][1]`."""

    def __init__(self, terrain: Terrain, windows: Floats, patches: list[Patches], most_lines: float) -> None:
        """There are no `patches` before the first screening."""
        self.terrain, self.windows, self._patches, hall = terrain, windows, patches, terrain.hall
        self._spans = np.hstack([windows[..., :2].min(axis=1), windows[..., 2:].max(axis=1)])
        overlaps = terrain.contacts(windows, -hall.slack)
        self.may_clash: Bools = np.any(np.all(overlaps, axis=-1), axis=(2, 3))
        touches = terrain.contacts(windows, hall.slack) & overlaps[..., ::-1]
        partners = [self._partners_of(at) for at in range(hall.count)]
        anchors = [
            [np.append(*both) for both in zip(points, self._sides_of(at), strict=True)]
            for at, points in enumerate(partners)
        ]
        lines = [self._rounding_lines(anchors, axis, tuning.ROUNDING_LINES) for axis in (0, 1)]
        most = [max(map(len, own)) for own in lines]
        self.is_coarse, self.is_exact = most[0] * most[1] > most_lines**2, False
        if self.is_coarse:
            lines = [self._rounding_lines(partners, axis, most_lines / 3) for axis in (0, 1)]
        elif (xs := self._chained(anchors, 0, touches, most[0])) and (
            ys := self._chained(anchors, 1, touches, most[1])
        ):
            lines, self.is_exact = [xs, ys], True
        self.lines = list(zip(*lines, strict=True))
        self.poses = [np.flatnonzero(row) for row in is_open(windows)]
        self.sizes = np.array([len(self.poses[at]) * len(xs) * len(ys) for at, (xs, ys) in enumerate(self.lines)])

    def _partners_of(self, at: int) -> list[Floats]:
        """By axis. Its home counts as one."""
        home = self.terrain.hall.homes[at, None][: int(is_open(self.windows[at, AT_HOME]))]
        return list(np.vstack([self.terrain.pulls[at].anchors, home]).T)

    def _sides_of(self, at: int) -> list[Floats]:
        """By axis, those that it could touch on the floor that is left to it."""
        hall, found = self.terrain.hall, [np.empty((0, 2))]
        for area in hall.areas(at):
            boxes, pose = np.vstack([area.bounds, area.boxes]), int(area.turned)
            sides = boxes[:, _SIDES].reshape(-1, 4)
            is_near = carving.meeting(sides, self.windows[at, pose], -hall.slack)
            if self._patches:
                is_near &= self._patches[at].meet(pose, sides)
            found.append(np.where(is_near, boxes.ravel(), np.nan).reshape(-1, 2))
        return list(np.vstack(found).T)

    def _within(self, values: Floats, at: int, axis: int) -> Floats:
        slack, (low, high) = self.terrain.hall.slack, self._spans[at, axis::2]
        return carving.distinct(values[(values >= low - slack) & (values <= high + slack)], slack)

    def _usable(self, values: Floats, at: int, axis: int) -> Floats:
        values = self._within(values, at, axis)
        return values[self._patches[at].crossed_by(values, axis)] if self._patches else values

    def _rounding_lines(self, anchors: list[list[Floats]], axis: int, least: float) -> list[Floats]:
        """With at least so many evenly spaced ones across each facility's windows."""
        found = [self.windows[is_open(self.windows)][:, axis::2].ravel()]
        for at, (low, high) in enumerate(self._spans[:, axis::2].tolist()):
            step = 2.0 ** math.floor(math.log2(max((high - low) / least, 16 * self.terrain.hall.slack)))
            even = np.arange(math.ceil(low / step), high / step) * step
            found += [
                self._within(anchors[at][axis], at, axis),
                even[self._patches[at].crossed_by(even, axis, 2 * step)] if self._patches else even,
            ]
        common = np.concatenate(found)
        return [self._within(common, at, axis) for at in range(len(anchors))]

    def _chained(self, anchors: list[list[Floats]], axis: int, contacts: Bools, rounding: int) -> list[Floats] | None:
        """None if there are many more than a `rounding` grid's."""
        terrain, shifts = self.terrain, list[list[tuple[int, Floats]]]([] for _ in anchors)
        most, touches = max(tuning.EXACT_LINES, tuning.EXACT_LINES_RATIO * rounding), contacts[..., axis]
        for j, k in np.argwhere(np.triu(touches.any(axis=(2, 3)) | (terrain.links > 0), 1)).tolist():
            needed = set(terrain.needed[j, k, ..., axis][touches[j, k]].tolist())
            steps = np.array([*needed, *(-step for step in needed), *([0.0] if terrain.links[j, k] else [])])[:, None]
            shifts[j].append((k, steps))
            shifts[k].append((j, steps))
        lines = [self._usable(values[axis], at, axis) for at, values in enumerate(anchors)]
        for _ in range(len(lines) - 1):
            before = sum(map(len, lines))
            for at, ties in enumerate(shifts):
                reached = [lines[at], *((lines[other] + steps).ravel() for other, steps in ties)]
                lines[at] = self._usable(np.concatenate(reached), at, axis)
                if len(lines[at]) > most:
                    return None
            if sum(map(len, lines)) == before:
                break
        return lines

    def labels(self, at: int) -> Labels:
        hall, pulls, (xs, ys) = self.terrain.hall, self.terrain.pulls[at], self.lines[at]
        shape, poses = (len(self.poses[at]), len(xs), len(ys)), self.poses[at].tolist()
        fees, areas = np.full(shape, np.inf), np.full(shape, HOME)
        regions = np.full(shape, SEVERAL)
        ways = [(index, int(one.turned), one.bounds, one.boxes, one.region) for index, one in enumerate(hall.areas(at))]
        ways.append((HOME, AT_HOME, self.windows[at, AT_HOME], np.empty((0, 4)), hall.home_regions[at]))
        intervals = self._intervals(at)
        for index, pose, bounds, boxes, region in ways:
            low, high = (
                np.maximum(bounds[:2], self.windows[at, pose, :2]),
                np.minimum(bounds[2:], self.windows[at, pose, 2:]),
            )
            if (low <= high + hall.slack).all():
                fee, layer = hall.region_costs[region] + hall.moving_costs[at] * (index >= 0), poses.index(pose)
                is_free = self._free(at, intervals, np.append(low, high), boxes)
                is_sole = (fees[layer] == np.inf) | (regions[layer] == region)
                regions[layer][is_free] = np.where(is_sole, region, SEVERAL)[is_free]
                is_cheaper = is_free & (fee < fees[layer])
                fees[layer][is_cheaper], areas[layer][is_cheaper] = fee, index
        if self._patches:
            fees[~self._patches[at].meet_grid(*intervals)[poses]] = np.inf
        costs = hall.own_costs[at] + fees + pulls.along(xs, 0)[:, None] + pulls.along(ys, 1)
        return Labels(costs.ravel(), areas.ravel(), regions.ravel())

    def _intervals(self, at: int) -> list[Floats]:
        """By axis, the coordinates that each line stands for."""
        slack = self.terrain.hall.slack
        return [
            lines[:, None] + (-slack, slack) if self.is_exact else surroundings(lines, slack)
            for lines in self.lines[at]
        ]

    def _free(self, at: int, intervals: list[Floats], bounds: Floats, boxes: Floats) -> Bools:
        """The crossings that stand for some place within the bounds and in no box."""
        slack, (xs, ys) = self.terrain.hall.slack, self.lines[at]
        boxes = boxes[carving.meeting(boxes, bounds, slack)]
        if self.is_exact:
            across, along = (
                (lines >= bounds[axis] - slack) & (lines <= bounds[2 + axis] + slack)
                for axis, lines in enumerate((xs, ys))
            )
            return np.asarray(across[:, None] & along & ~carving.covered(xs, ys, boxes, slack))
        xs, ys = (
            np.unique(np.clip(np.append(lines, boxes[:, axis::2]), *bounds[axis::2]))
            for axis, lines in enumerate((xs, ys))
        )
        across, along = (
            overlapping(own, np.column_stack([fine, fine])) for own, fine in zip(intervals, (xs, ys), strict=True)
        )
        return np.asarray(across @ ~carving.covered(xs, ys, boxes, slack) @ along.T > 0)

    def patches(self, alive: list[Ints]) -> list[Patches]:
        found = []
        for at, labels in enumerate(alive):
            across, along = self._intervals(at)
            pose, x, y = self._indices(at, labels)
            kept = np.zeros((POSES, len(across), len(along)), bool)
            kept[self.poses[at][pose], x, y] = True
            columns, rows = kept.any(axis=(0, 2)), kept.any(axis=(0, 1))
            found.append(Patches((across[columns], along[rows]), kept[:, columns][:, :, rows]))
        return found

    def pairs(self, everyone: bool) -> list[tuple[int, int]]:
        return [
            (j, k) for j, k in np.argwhere(np.triu((self.terrain.links > 0) | (self.may_clash & everyone), 1)).tolist()
        ]

    def _indices(self, at: int, labels: Ints) -> tuple[Ints, ...]:
        return np.unravel_index(labels, (len(self.poses[at]), *map(len, self.lines[at])))

    def unravel(self, at: int, labels: Ints) -> tuple[Ints, Floats]:
        """Each label's pose and place."""
        (xs, ys), (pose, x, y) = self.lines[at], self._indices(at, labels)
        return self.poses[at][pose], np.column_stack([xs[x], ys[y]])

    def narrowed(self, alive: list[Ints]) -> Floats:
        """The windows round the labels that survive."""
        windows = np.tile(CLOSED, (len(alive), POSES, 1))
        for at, labels in enumerate(alive):
            xs, ys = self.lines[at]
            pose, x, y = self._indices(at, labels)
            step = 0 if self.is_exact else 1
            for layer in set(pose.tolist()):
                across, along, old = x[pose == layer], y[pose == layer], self.windows[at, self.poses[at][layer]]
                west, east = xs[np.clip([across.min() - step, across.max() + step], 0, len(xs) - 1)]
                south, north = ys[np.clip([along.min() - step, along.max() + step], 0, len(ys) - 1)]
                windows[at, self.poses[at][layer]] = np.clip(
                    [west, south, east, north], np.tile(old[:2], 2), np.tile(old[2:], 2)
                )
        return windows

    def pair_table(self, j: int, k: int, first: Ints, second: Ints) -> NDArray[np.float32]:
        """Between these labels: infinite where they overlap by more than rounding explains."""
        mine, theirs = self._indices(j, first), self._indices(k, second)
        table, clashes = np.zeros((len(first), len(second)), np.float32), self.may_clash[j, k]
        for axis in (0, 1):
            # Each term depends on one axis alone, so it is worked out by pose and line.
            own, other = self.lines[j][axis], self.lines[k][axis]
            if weight := self.terrain.links[j, k]:
                table += (weight * np.abs(own[:, None] - other)).astype(np.float32)[mine[1 + axis]][:, theirs[1 + axis]]
            if self.may_clash[j, k]:
                room = np.maximum(self._most_room(own, other), self._most_room(other, own).T)
                is_near = room[:, None, :] < self.terrain.needed[j, k, :, None, :, None, axis]
                rows = is_near[self.poses[j][mine[0]], mine[1 + axis]]
                clashes = clashes & rows[:, self.poses[k][theirs[0]], theirs[1 + axis]]
        table[clashes] = np.inf
        return table

    def _most_room(self, behind: Floats, ahead: Floats) -> Floats:
        """The farthest that a place rounded to a column's line can have been ahead of one rounded to a row's."""
        slack, room = 2 * self.terrain.hall.slack, ahead - behind[:, None]
        if self.is_exact:
            return np.asarray(room + slack)
        steps = np.maximum(np.diff(behind, prepend=behind[0])[:, None], np.diff(ahead, append=ahead[-1]))
        return np.asarray(room + np.maximum(steps - slack, slack))
