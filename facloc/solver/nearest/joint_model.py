"""Positions and assignments in one mixed-integer model, exact for every feature but practical only when small.

    X_j = a convex combination of the corners of facility j's one chosen cell
    Σ_j x_ij = 1,     Σ_i demand_i x_ij <= capacity_j
    length_ij >= g·(X_j - P_i)   for each face g of the norm,     served_i >= length_ij - M (1 - x_ij)

A cautious point has a copy of these at each corner of its box and pays for the dearest; an optimistic P_i is a
variable. A circle's faces are added where the solution falls short. The objective is the total or the worst trip.
"""

import numpy as np

from facloc.basics.geometry import BOX_CORNERS, circle
from facloc.basics.types import Floats, Ints
from facloc.solver.model import Model
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.pricing import Pricing

_MOST_ROUNDS = 12


def is_small(pricing: Pricing) -> bool:
    """Whether there are few enough assignments for HiGHS to go through, with the weak bounds that big M gives."""
    assignments = pricing.points * np.log2(pricing.facilities)
    return pricing.is_flat and assignments <= 16 and pricing.points <= 200 and pricing.problem.allowed.sum() <= 200


def prove_jointly(best: Incumbent) -> None:
    joint = _JointModel(best.pricing)
    joint.cut_towards(best.layout.positions)
    for _ in range(_MOST_ROUNDS):
        if best.is_proven or best.progress.expired:
            return
        best.report()
        answer = joint.model.solve(0.95 * best.progress.remaining)
        if (values := answer.values) is None:
            return
        cells, positions = joint.cell[values[joint.chosen] > 0.5], values[joint.places]
        best.offer_settled(cells, positions, values[joint.serves].argmax(axis=1))
        best.raise_bound(answer.bound * joint.unit)
        if not joint.cut_where_short(values):
            return
        joint.cut_towards(best.layout.positions)


class _JointModel:
    def __init__(self, pricing: Pricing) -> None:
        self._pricing, self.model = pricing, Model()
        problem, model, n, m = pricing.problem, self.model, pricing.facilities, pricing.points
        self.unit = max(pricing.weights.max(), problem.flows.max(), problem.links.max()) / 100 or 1.0
        self._add_places()
        self.serves = model.variables((m, n), upper=1, integer=True)
        model.add(model.rows((m, 1), lower=1, upper=1), self.serves)
        if pricing.is_capacitated:
            unit = problem.demands.max() / 1000
            model.add(model.rows(n, upper=pricing.room / unit), self.serves, problem.demands[:, None] / unit)

        corners = BOX_CORNERS if problem.stance == "cautious" and problem.boxes.any() else np.zeros((1, 2))
        centres = problem.points[:, None] + corners * problem.boxes[:, None]
        leeway = problem.boxes[:, None] * (problem.stance == "optimistic")
        points = model.variables(centres.shape, lower=centres - leeway, upper=centres + leeway)
        first, second = pricing.link_pairs
        lengths, links = model.variables((m, len(corners), n)), model.variables(len(first))
        served = model.variables((m, len(corners)))
        extent = np.vstack(problem.cells)
        longest = problem.norm(extent - centres[:, :, None]).max(axis=2, keepdims=True) + pricing.span * leeway.any()
        rows = model.rows(lengths.shape, upper=longest)
        model.add(rows, lengths)
        model.add(rows, served[..., None], -1)
        model.add(rows, self.serves[:, None], longest)
        self._add_objective(served, lengths, links)
        self._break_symmetry()

        shape = (*lengths.shape, 2)
        self._lengths = np.append(lengths, links)
        self._starts = np.vstack([np.broadcast_to(self.places, shape).reshape(-1, 2), self.places[first]])
        self._ends = np.vstack([np.broadcast_to(points[:, :, None], shape).reshape(-1, 2), self.places[second]])
        self._centres, self._points = centres, points
        for face in problem.norm.polar if problem.norm.is_block else circle(16):
            self._cut(np.arange(len(self._lengths)), face)

    def _add_places(self) -> None:
        problem, model, n = self._pricing.problem, self.model, self._pricing.facilities
        self.places = model.variables((n, 2), lower=-np.inf)
        facility, self.cell = np.nonzero(problem.allowed)
        fixed_costs = problem.fixed_costs[self.cell] / self.unit * (problem.objective == "total")
        self.chosen = model.variables(len(facility), cost=fixed_costs, upper=1, integer=True)
        model.add(model.rows(n, lower=1, upper=1)[facility], self.chosen)
        model.add(model.rows(len(problem.slots), upper=problem.slots)[problem.cell_region[self.cell]], self.chosen)
        owner = np.repeat(np.arange(len(facility)), [len(problem.cells[at]) for at in self.cell])
        shares, sums = model.variables(len(owner)), model.rows(len(facility), lower=0, upper=0)
        model.add(sums[owner], shares)
        model.add(sums, self.chosen, -1)
        mixes = model.rows((n, 2), lower=0, upper=0)
        model.add(mixes, self.places, -1)
        model.add(mixes[facility[owner]], shares[:, None], np.vstack([problem.cells[at] for at in self.cell]))

    def _break_symmetry(self) -> None:
        """Of interchangeable facilities, the earlier serves the earlier first point."""
        kinds, earlier = self._pricing.kinds, np.tri(len(self.serves), k=-1)
        for second in np.flatnonzero(kinds != np.arange(len(kinds))):
            first = np.flatnonzero(kinds[:second] == kinds[second])[-1]
            rows = self.model.rows(len(self.serves), upper=0)
            self.model.add(rows, self.serves[:, second])
            self.model.add(rows[:, None], self.serves[:, first], -earlier)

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

    def cut_towards(self, positions: Floats) -> None:
        """Faces for a known layout, with each facility in each place, since they may be interchangeable."""
        if self._pricing.problem.norm.is_block:
            return
        values = np.zeros(self.model.variable_count)
        values[self._points] = self._centres
        for turn in range(len(positions)):
            values[self.places] = np.roll(positions, turn, axis=0)
            self.cut_where_short(values)

    def cut_where_short(self, values: Floats) -> bool:
        norm, vectors = self._pricing.problem.norm, values[self._starts] - values[self._ends]
        short = np.flatnonzero(norm(vectors) > values[self._lengths] * (1 + 1e-5) + 1e-6)
        self._cut(short, norm.gradient(np.zeros(2), vectors[short]))
        return bool(len(short))

    def _cut(self, trips: Ints, faces: Floats) -> None:
        rows = self.model.rows(len(trips), upper=0)
        self.model.add(rows, self._lengths[trips], -1)
        self.model.add(rows[:, None], self._starts[trips], faces)
        self.model.add(rows[:, None], self._ends[trips], -faces)
