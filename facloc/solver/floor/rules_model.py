"""The floor's rules as the rows of a mixed-integer model.

    Σ_o z_o = 1,   a · X <= Σ_o h_o(a) z_o          one option o; h_o(a) is how far its cell reaches along a
    ±(X_k - X_j) >= H_j + H_k + gap - M (1 - b)     along x or y, where H = Σ_o half_o z_o
    Σ b >= 1                                        over a pair's four sides, unless one is not built or both stay

With a row for each side a of any of its cells, the first line is exact for whole z and needs no big M.
"""

from dataclasses import dataclass

import numpy as np

from facloc.basics import geometry
from facloc.basics.types import Bools, Floats, Ints
from facloc.solver import carving
from facloc.solver.floor.hall import HOME, NOWHERE, Hall, Layout
from facloc.solver.floor.lengths import Frame
from facloc.solver.floor.options import Option
from facloc.solver.model import Model

_AXES = np.array([(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)])


@dataclass(frozen=True)
class Choices:
    """A model's variables for where facilities stand, with lengths in its frame.

    `positions`, `low` and `high` have a row for each facility; the other arrays have one for each of the `options`.
    """

    options: list[Option]
    frame: Frame
    positions: Ints
    low: Floats
    high: Floats
    chosen: Ints
    facility: Ints
    half: Floats
    area: Ints
    region: Ints

    @classmethod
    def of(cls, options: list[list[Option]], frame: Frame, positions: Ints, chosen: Ints) -> "Choices":
        flat = [option for own in options for option in own]
        facility = np.repeat(np.arange(len(options)), [len(own) for own in options])
        halves = np.array([option.half for option in flat]) / frame.scale
        areas, regions = np.array([(option.area, option.region) for option in flat]).T
        return cls(flat, frame, positions, *_extents(options, frame), chosen, facility, halves, areas, regions)

    def layout(self, hall: Hall, values: Floats) -> Layout:
        layout, places = hall.empty(), self.frame.outward(values[self.positions])
        for at, index in enumerate(np.flatnonzero(values[self.chosen] > 0.5)):
            if (option := self.options[index]).area != NOWHERE:
                hall.put(layout, at, option.area, geometry.nearest_point(option.corners, places[at]))
        return layout

    def keep_apart(self, model: Model, hall: Hall, first: Ints, second: Ints) -> Ints:
        """The binaries, by pair and side: the second is east, north, west or south of the first."""
        axis, sign, gap = np.arange(4) % 2, _AXES.sum(axis=1), hall.gaps[first, second, None] / self.frame.scale
        behind, ahead = (np.where(sign > 0, a[:, None], b[:, None]) for a, b in ((first, second), (second, first)))
        widest = np.zeros(self.low.shape)
        np.maximum.at(widest, self.facility, self.half)
        big = np.maximum((self.high + widest)[behind, axis] - (self.low - widest)[ahead, axis] + gap, 0)
        sides = model.variables(big.shape, upper=1, integer=True)
        rows = model.rows(big.shape, lower=gap - big)
        model.add(rows, self.positions[ahead, axis])
        model.add(rows, self.positions[behind, axis], -1)
        model.add(rows, sides, -big)
        some = model.rows(len(first), lower=1)
        model.add(some[:, None], sides)
        homes_apart = (np.abs(hall.homes[first] - hall.homes[second]) - hall.halves[first] - hall.halves[second]).max(
            axis=1
        )
        both_stay = model.variables(len(first), upper=homes_apart >= hall.listed_gaps[first, second] - 2 * hall.slack)
        model.add(some, both_stay)
        for end in (first, second):
            pair, option = np.nonzero(end[:, None] == self.facility)
            model.add(rows[pair], self.chosen[option, None], -self.half[option][:, axis])
            model.add(some[pair], self.chosen[option], self.area[option] == NOWHERE)
            stays = model.rows(len(first), lower=0)
            model.add(stays, both_stay, -1)
            model.add(stays[pair], self.chosen[option], self.area[option] == HOME)
        return sides

    def cap_moves(self, model: Model, hall: Hall) -> None:
        if hall.most_moves < hall.count:
            moves = (self.area >= 0) & hall.counts_as_move[self.facility]
            model.add(model.rows(1, upper=hall.most_moves), self.chosen[moves])


def add_choices(model: Model, hall: Hall, options: list[list[Option]], frame: Frame, with_fees: bool) -> Choices:
    """Everything but the pairs, which `Choices.keep_apart` adds."""
    fees = [with_fees * option.fee for own in options for option in own]
    chosen, (low, high) = model.variables(len(fees), cost=fees, upper=1, integer=True), _extents(options, frame)
    choices = Choices.of(options, frame, model.variables(low.shape, lower=low, upper=high), chosen)
    model.add(model.rows(hall.count, lower=1, upper=1)[choices.facility], chosen)
    model.add(model.rows(len(hall.slots), lower=hall.required, upper=hall.slots)[choices.region], chosen)
    for at, own in enumerate(options):
        cells = [frame.inward(option.corners) for option in own]
        slanted = [geometry.half_planes(cell)[0] for cell in cells if not carving.is_upright(cell)]
        normals = np.unique(np.vstack([_AXES, *slanted]).round(13), axis=0)
        rows = model.rows(len(normals), upper=0)
        model.add(rows[:, None], choices.positions[at], normals)
        model.add(rows, chosen[choices.facility == at, None], [-(cell @ normals.T).max(axis=0) for cell in cells])
    choices.cap_moves(model, hall)
    return choices


def _extents(options: list[list[Option]], frame: Frame) -> tuple[Floats, Floats]:
    corners = [frame.inward(np.vstack([option.corners for option in own])) for own in options]
    return np.array([own.min(axis=0) for own in corners]), np.array([own.max(axis=0) for own in corners])


def too_near(hall: Hall, layout: Layout, margin: float) -> Bools:
    """The pairs whose gap is less than the needed one plus `margin`."""
    apart = (np.abs(layout.xy[:, None] - layout.xy) - layout.half[:, None] - layout.half).max(axis=2)
    stays = layout.area == HOME
    return np.asarray(apart < np.where(stays[:, None] & stays, hall.listed_gaps, hall.gaps) + margin)
