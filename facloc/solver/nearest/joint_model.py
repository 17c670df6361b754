"""Positions and assignments in one mixed-integer model, exact for whole demands but practical only when small.

    X_j = a convex combination of the corners of facility j's one chosen cell
    Σ_j x_ij = 1,     Σ_i demand_i x_ij <= capacity_j
    length_ij >= g·(X_j - P_i)   for each face g of the norm,     served_i >= length_ij + supply_j - M (1 - x_ij)

A cautious point has a copy of these at each corner of its box and pays for the dearest; an optimistic P_i is a
variable. A circle's faces are added where the solution falls short. The objective is the total or the worst trip.
"""

import numpy as np
from numpy.typing import ArrayLike

from facloc.basics.geometry import BOX_CORNERS, circle
from facloc.basics.types import Floats, Ints
from facloc.solver.model import Model
from facloc.solver.nearest import tuning
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.pricing import Assignment, Pricing


def is_small(pricing: Pricing) -> bool:
    """Whether there are few enough assignments for HiGHS to go through, with the weak bounds that big M gives."""
    # A split saves capacity, or hedges against a point's dearest corner.
    may_split = pricing.problem.split_demand and (pricing.is_capacitated or pricing.ends.side > 0)
    if pricing.is_coverage or may_split:
        return False
    size = max(pricing.points, pricing.allowed.sum(), len(pricing.suppliers))
    return pricing.points * np.log2(pricing.facilities) <= tuning.JOINT_BITS and size <= tuning.JOINT_ITEMS


def prove_jointly(best: Incumbent) -> None:
    joint = _JointModel(best.pricing)
    for _ in range(tuning.JOINT_ROUNDS):
        if best.is_done:
            return
        joint.cut_towards(best.layout.positions)
        best.report()
        answer = joint.model.solve(0.95 * best.progress.remaining)
        if (values := answer.values) is None:
            return
        cells, served_by = joint.cell[values[joint.chosen] > 0.5], values[joint.serves].argmax(axis=1)
        best.offer_places(cells, values[joint.places], Assignment(served_by))
        best.raise_bound(answer.bound * joint.unit)
        if not joint.cut_where_short(values):
            return


class _JointModel:
    def __init__(self, pricing: Pricing) -> None:
        self._pricing, self.model = pricing, Model()
        problem, model, n = pricing.problem, self.model, pricing.facilities
        self.unit = max(pricing.weights.max(), problem.flows.max(), problem.links.max()) / 100 or 1.0
        self._trips, self._known = np.zeros((0, 5), np.intp), list[tuple[Ints, Floats]]()
        self._add_places()
        self._add_assignment()

        corners = BOX_CORNERS if pricing.ends.side > 0 else np.zeros((1, 2))
        centres = problem.points[:, None] + corners * problem.boxes[:, None]
        lengths = self._lengths_to(centres, problem.boxes[:, None] * (pricing.ends.side < 0))
        longest = problem.norm(np.vstack(problem.cells) - centres[:, :, None]).max(axis=2, keepdims=True)
        longest += pricing.span * ((pricing.ends.side < 0) + problem.supplier_factors.max(initial=0))
        served = model.variables(centres.shape[:2])
        rows = self._unless(self.serves[:, None], lengths, 0, longest)
        model.add(rows, served[..., None], -1)
        if pricing.longest < np.inf:
            self._unless(self.serves, self._lengths_to(problem.points), pricing.longest, pricing.span)
        if len(pricing.suppliers):
            supply, picks = model.variables(n), model.variables((len(pricing.suppliers), n), upper=1, integer=True)
            model.add(model.rows(n, lower=1), picks)
            inbound = self._unless(picks, self._lengths_to(problem.suppliers), 0, pricing.span)
            model.add(inbound, supply, -1 / problem.supplier_factors.clip(1e-6)[:, None])
            model.add(rows, supply)
        self._add_objective(served, lengths, self._lengths(*self.places[np.array(pricing.link_pairs)]))
        for face in problem.norm.polar if problem.norm.is_block else circle(16):
            self._cut(self._trips, face)

    def _add_places(self) -> None:
        pricing, problem, model, n = self._pricing, self._pricing.problem, self.model, self._pricing.facilities
        self.places = model.variables((n, 2), lower=-np.inf)
        self._facility, cell = np.nonzero(pricing.allowed)
        self.cell, facility = np.where(cell < len(problem.cells), cell, -1), self._facility
        costs = pricing.opening(facility, self.cell) / self.unit * (problem.objective == "total")
        self.chosen = model.variables(len(facility), cost=costs, upper=1, integer=True)
        model.add(model.rows(n, lower=1, upper=1)[facility], self.chosen)
        tenants = model.rows(len(pricing.slots), lower=pricing.required, upper=pricing.slots)
        model.add(tenants[pricing.regions[self.cell]], self.chosen)
        owner = np.repeat(np.arange(len(facility)), [len(problem.cells[at]) for at in self.cell])
        shares, sums = model.variables(len(owner)), model.rows(len(facility), lower=0, upper=0)
        model.add(sums[owner], shares)
        model.add(sums, self.chosen, -1)
        mixes = model.rows((n, 2), lower=0, upper=0)
        model.add(mixes, self.places, -1)
        model.add(mixes[facility[owner]], shares[:, None], np.vstack([problem.cells[at] for at in self.cell]))

    def _add_assignment(self) -> None:
        """A facility's load rests on its chosen cell. Alike facilities are ordered by their first points."""
        pricing, model, m, n = self._pricing, self.model, self._pricing.points, self._pricing.facilities
        self.serves = model.variables((m, n), upper=1, integer=True)
        model.add(model.rows((m, 1), lower=1, upper=1), self.serves)
        self._unless(self.chosen[self.cell < 0], self.serves[:, self._facility[self.cell < 0]], 0, 1)
        if pricing.is_capacitated:
            unit, whole = pricing.problem.demands.max() / 1000, pricing.problem.demands.sum()
            loads, sums, limits = (
                model.variables(len(self.cell)),
                model.rows(n, upper=0),
                model.rows(len(self.cell), upper=0),
            )
            model.add(sums, self.serves, pricing.problem.demands[:, None] / unit)
            model.add(sums[self._facility], loads, -1)
            model.add(limits, loads)
            model.add(limits, self.chosen, -np.minimum(pricing.room, whole)[self._facility] / unit)
            model.add(model.rows(len(pricing.slots), upper=pricing.area_room / unit)[pricing.regions[self.cell]], loads)
        for second in np.flatnonzero(pricing.kinds != np.arange(n)):
            first, rows = np.flatnonzero(pricing.kinds[:second] == pricing.kinds[second])[-1], model.rows(m, upper=0)
            model.add(rows, self.serves[:, second])
            model.add(rows[:, None], self.serves[:, first], -np.tri(m, k=-1))

    def _add_objective(self, served: Ints, lengths: Ints, links: Ints) -> None:
        pricing, model = self._pricing, self.model
        weights, flows = pricing.weights[:, None] / self.unit, pricing.problem.flows.T[:, None] / self.unit
        link_weights = pricing.problem.links[pricing.link_pairs] / self.unit
        if pricing.problem.objective == "worst":
            worst = model.variables(1, cost=1)
            for variables, costs in ((served, weights), (lengths, flows), (links, link_weights)):
                rows = model.rows(variables.shape, upper=0)
                model.add(rows, variables, costs)
                model.add(rows, worst, -1)
            return
        rows = model.rows(served.shape, upper=0)
        model.add(rows, served, weights)
        model.add(rows[..., None], lengths, flows)
        model.add(rows, model.variables((len(served), 1), cost=1), -1)
        row = model.rows(1, upper=0)
        model.add(row, links, link_weights)
        model.add(row, model.variables(1, cost=1), -1)

    def _unless(self, switches: Ints, variables: Ints, limit: float, big: ArrayLike) -> Ints:
        """Rows that hold the variables to the limit where their switches are on."""
        rows = self.model.rows(variables.shape, upper=np.add(limit, big))
        self.model.add(rows, variables)
        self.model.add(rows, switches, big)
        return rows

    def _lengths_to(self, centres: Floats, leeway: Floats | float = 0.0) -> Ints:
        """From every facility (last axis) to ends that may lie as far as `leeway` from these centres."""
        ends = self.model.variables(centres.shape, lower=centres - leeway, upper=centres + leeway)
        self._known.append((ends, centres))
        return self._lengths(*np.broadcast_arrays(self.places, ends[..., None, :]))

    def _lengths(self, starts: Ints, ends: Ints) -> Ints:
        lengths = self.model.variables(starts.shape[:-1])
        self._trips = np.vstack([self._trips, np.concatenate([lengths[..., None], starts, ends], -1).reshape(-1, 5)])
        return lengths

    def cut_towards(self, positions: Floats) -> None:
        """Faces for a known layout, with each facility in each place, since they may be interchangeable."""
        values = np.zeros(self.model.variable_count)
        for ends, centres in self._known:
            values[ends] = centres
        for turn in range(0 if self._pricing.problem.norm.is_block else len(positions)):
            values[self.places] = np.roll(positions, turn, axis=0)
            self.cut_where_short(values)

    def cut_where_short(self, values: Floats) -> bool:
        norm, trips = self._pricing.problem.norm, values[self._trips]
        vectors = trips[:, 1:3] - trips[:, 3:]
        short = norm(vectors) > trips[:, 0] * (1 + 1e-5) + 1e-6
        self._cut(self._trips[short], norm.gradient(np.zeros(2), vectors[short]))
        return bool(short.any())

    def _cut(self, trips: Ints, faces: Floats) -> None:
        """Each row of `trips` holds the variables of a length, of its start and of its end."""
        rows = self.model.rows((len(trips), 1), upper=0)
        self.model.add(rows, trips[:, :1], -1)
        self.model.add(rows, trips[:, 1:3], faces)
        self.model.add(rows, trips[:, 3:], -faces)
