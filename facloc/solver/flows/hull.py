"""The convex-hull model. With one option a facility it is a linear programme; with more, a mixed-integer one.

    minimise    Σ_o (weber_o + fixed_o z_o) + Σ links + Σ joint points,   or the level above every trip
    subject to  Σ_{o of j} z_o = 1,   Σ_{o in r} z_o <= slots_r,   z binary
                u_o ∈ z_o · shape_o,   X_j = Σ_{o of j} u_o
                weber_o >= a z_o + s·u_o         for tangents a + s·X of the Weber function over that shape
                link_jk >= v_jk s·(X_j - X_k)   for slopes s of the polar set, and likewise a joint point's trips

Each option has its own copy u_o of the position, so there is no big M, and only the kinks that cross a shape appear.
Leaving out tangents or slopes relaxes the model, so its bound always holds; cutting planes add those that matter.
"""

from collections.abc import Sequence

import numpy as np

from facloc.basics.geometry import BOX_CORNERS, circle
from facloc.basics.types import Bools, Floats, Ints
from facloc.norms import Norm
from facloc.solver.flows import tuning
from facloc.solver.flows.costs import Goal
from facloc.solver.flows.cut_pool import CutPool, Iterate
from facloc.solver.flows.mesh import mesh_nodes, piece_middles
from facloc.solver.flows.options import Options
from facloc.solver.flows.weber import Weber
from facloc.solver.model import Model


class HullModel:
    """HiGHS's tolerances are absolute, so lengths are in units that suit the shapes and costs in ones that suit
    `typical`, the cost of a known plan."""

    def __init__(self, options: Options, goal: Goal, pool: CutPool, typical: float, ceiling: float) -> None:
        self.model, self._options, self._pool = Model(tuning.HULL_NONZEROS), options, pool
        self._costs = costs = pool.costs
        self._facility, self._column = np.nonzero(options.alive)
        self._shape = options.shape[options.alive]
        firsts = np.searchsorted(self._facility, np.arange(len(options.alive)))
        low = np.minimum.reduceat(options.shapes.low[self._shape], firsts)
        high = np.maximum.reduceat(options.shapes.high[self._shape], firsts)
        self._origin = (low + high) / 2
        self._span = max((high - low).max(), costs.problem.boxes.max(initial=0)) / 10 or 1.0
        heaviest = max(costs.weight.max(initial=0), costs.link_weight.max(initial=0))
        self.unit = max(typical / 1e4, self._span * heaviest * costs.problem.norm(np.ones(2)) / 1e7) or 1.0
        self._moves: dict[bool, tuple[Bools, Ints]] = {}

        self._add_positions()
        self._objective = self.model.variables(1, cost=1, upper=ceiling / self.unit)
        links = self._add_links()
        if goal.worst:
            self._add_worst(self._objective, links)
            return
        self._add_total(links)
        if goal.cap < np.inf:
            # The cap is as low as it can be, so rounding could make it impossible; it gives way a little, at a price.
            level, row = self.model.variables(1), self.model.rows(1, upper=goal.cap / self.unit)
            excess = self.model.variables(1, cost=tuning.PRICE_OF_EXCESS, upper=(goal.loose_cap - goal.cap) / self.unit)
            self.model.add(row, np.append(level, excess), (1, -1))
            self._add_worst(level, links)

    def exclude(self, choice: Ints) -> None:
        self.model.add(self.model.rows(1, upper=len(choice) - 1), self._chosen[self._column == choice[self._facility]])

    def read(self, values: Floats) -> tuple[Ints, Iterate]:
        places = {worst: self._costs.problem.points.copy() for worst in (False, True)}
        for worst, (joint, moves) in self._moves.items():
            places[worst][joint] += self._span * values[moves]
        positions = self._origin + self._span * values[self._positions]
        return self._column[values[self._chosen] > 0.5], Iterate(positions, places[False], places[True])

    def _add_positions(self) -> None:
        model, options, n, count = self.model, self._options, len(self._origin), len(self._facility)
        self._chosen = model.variables(count, lower=float(count == n), upper=1, integer=count > n)
        self._positions = self._copies = model.variables((n, 2), lower=-np.inf)
        if count > n:
            model.add(model.rows(n, lower=1, upper=1)[self._facility], self._chosen)
            seats = options.seats
            rows = model.rows(len(seats.room), lower=np.where(seats.required, 1, -np.inf), upper=seats.room)
            model.add(rows[seats.group[self._column]], self._chosen)
            self._copies, sums = model.variables((count, 2), lower=-np.inf), model.rows((n, 2), lower=0, upper=0)
            model.add(sums, self._positions, -1)
            model.add(sums[self._facility], self._copies)
        corners, owner = options.shapes.corners_of(self._shape)
        local = (corners - self._origin[self._facility[owner]]) / self._span
        mixes = model.rows((count, 3), lower=0, upper=0)
        model.add(mixes[owner], model.variables((len(owner), 1)), np.column_stack([local, np.ones(len(owner))]))
        model.add(mixes, np.column_stack([self._copies, self._chosen]), -1)

    def _add_total(self, links: Ints) -> None:
        model, pool = self.model, self._pool
        joint = pool.total_joint
        paid = [links, self._add_webers(pool.for_total.without(joint))]
        if joint.any():
            lengths, point = self._add_joint_trips(joint, False)
            shares, rows = model.variables((joint.sum(), 1)), model.rows((joint.sum(), lengths.shape[1]), upper=0)
            model.add(rows, shares, -1)
            model.add(rows[point], lengths)
            paid.append(shares.ravel())
        charges, row = self._costs.charges(self._options.cell)[self._options.alive] / self.unit, model.rows(1, upper=0)
        model.add(row, np.concatenate(paid))
        model.add(row, np.append(self._chosen, self._objective), np.append(charges, -1))

    def _add_worst(self, level: Ints, links: Ints) -> None:
        model, pool = self.model, self._pool
        rows = model.rows(len(self._origin), upper=0)
        model.add(rows[self._facility], self._add_webers(pool.for_worst.webers))
        model.add(rows, level, -1)
        if pool.worst_joint.any():
            links = np.append(links, self._add_joint_trips(pool.worst_joint, True)[0])
        rows = model.rows(len(links), upper=0)
        model.add(rows, links)
        model.add(rows, level, -1)

    def _add_webers(self, webers: Sequence[Weber]) -> Ints:
        """A variable for each option."""
        shapes, count = self._options.shapes, len(self._shape)
        spread = self._first_probes()
        planes = []
        for facility, weber in enumerate(webers):
            mine = np.flatnonzero(self._facility == facility)
            known = self._pool.probes(facility, shapes.low[self._shape[mine]], shapes.high[self._shape[mine]])
            probes = np.vstack([*known, *spread[mine]])
            owner = np.append(np.repeat(mine, [len(part) for part in known]), np.repeat(mine, spread.shape[1]))
            heights, slopes = weber.tangents(probes)
            heights = heights + (slopes * (self._origin[facility] - probes)).sum(axis=1)
            planes.append(np.column_stack([owner, heights / self.unit, slopes * (self._span / self.unit)]))
        cuts = np.vstack(planes)
        cuts = cuts[np.lexsort(cuts.round(8).T[::-1])]
        cuts = cuts[np.append(True, np.abs(np.diff(cuts, axis=0)).max(axis=1) > 1e-7)]
        payer = cuts[:, 0].astype(np.intp)
        paid, rows = self.model.variables(count, lower=-np.inf), self.model.rows((len(cuts), 1), upper=0)
        self.model.add(rows, np.column_stack([self._chosen, self._copies])[payer], cuts[:, 1:])
        self.model.add(rows, paid[payer, None], -1)
        return paid

    def _first_probes(self) -> Floats:
        """(options, probes, 2), all over each shape. One choice needs none, because its rounds are cheap."""
        shapes, count = self._options.shapes, len(self._shape)
        if count == len(self._origin):
            return shapes.centres[self._shape, None]
        middles = piece_middles(mesh_nodes(shapes, self._shape))[:, ::-2].reshape(count, -1, 2)
        return middles[:, :: min(-(-count * middles.shape[1] // tuning.FIRST_CUTS), 11)]

    def _add_links(self) -> Ints:
        first, second = self._costs.first, self._costs.second
        return self._add_trips(
            self._costs.link_weight,
            (self._positions[first], self._positions[second]),
            self._origin[first] - self._origin[second],
            [iterate.positions[first] - iterate.positions[second] for iterate in self._pool.iterates],
        )

    def _add_joint_trips(self, joint: Bools, worst: bool) -> tuple[Ints, Ints]:
        """(trips, cases) costs, a case being a corner of a cautious point, and each trip's rank among the points."""
        costs, problem, iterates = self._costs, self._costs.problem, self._pool.iterates
        trips = np.flatnonzero(joint[costs.point])
        rank = (np.cumsum(joint) - 1)[costs.point[trips]]
        cases = len(BOX_CORNERS) if costs.stance == "cautious" else 1
        trip = np.repeat(trips, cases)
        facility, point, weight = costs.facility[trip], costs.point[trip], costs.weight[trip]
        if costs.stance == "cautious":
            places = problem.points[point] + np.tile(BOX_CORNERS, (len(trips), 1)) * problem.boxes[point]
            ends, tried = None, [iterate.positions[facility] - places for iterate in iterates]
        else:
            half = problem.boxes[joint] / self._span
            self._moves[worst] = joint, (moves := self.model.variables(half.shape, lower=-half, upper=half))
            places, ends = problem.points[point], moves[rank]
            tried = [t.positions[facility] - (t.worst_places if worst else t.total_places)[point] for t in iterates]
        lengths = self._add_trips(weight, (self._positions[facility], ends), self._origin[facility] - places, tried)
        return lengths.reshape(-1, cases), rank

    def _add_trips(self, weights: Floats, ends: tuple[Ints, Ints | None], usual: Floats, tried: list[Floats]) -> Ints:
        """Variables at least weight x ‖usual + start - end‖."""
        trip, slopes = _slopes(self._costs.problem.norm, np.array(tried))
        slopes = slopes * (weights[trip, None] / self.unit)
        paid = self.model.variables(len(weights))
        rows = self.model.rows(len(trip), upper=-(slopes * usual[trip]).sum(axis=1))
        self.model.add(rows, paid[trip], -1)
        for variables, sign in zip(ends, (1, -1), strict=True):
            if variables is not None:
                self.model.add(rows[:, None], variables[trip], sign * self._span * slopes)
        return paid


def _slopes(norm: Norm, tried: Floats) -> tuple[Ints, Floats]:
    """(trip, slope) pairs. A circle has no end of slopes: it gets a fan, and those of the vectors `tried` so far."""
    count = tried.shape[1]
    fan = norm.polar if norm.is_block else circle(8 if count > tuning.MANY_TRIPS else 24)
    trip, slopes = np.repeat(np.arange(count), len(fan)), np.tile(fan, (count, 1))
    if norm.is_block:
        return trip, slopes
    angles = np.sort(np.arctan2(tried[..., 1], tried[..., 0]).T, axis=1)
    is_new = np.diff(angles, axis=1, prepend=-np.inf) > 1e-4
    angles = angles[is_new]
    return np.append(trip, np.nonzero(is_new)[0]), np.vstack(
        [slopes, np.column_stack([np.cos(angles), np.sin(angles)])]
    )
