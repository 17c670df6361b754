"""What a set of positions costs, from the trips that carry weight."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from facloc.basics.geometry import BOX_CORNERS
from facloc.basics.types import Bools, Floats, Ints
from facloc.norms import Norm
from facloc.solver.model import ordinary_weight
from facloc.solver.problem import Problem

_BOX_GRID = np.array([(x, y) for x in (0.0, -1.0, 1.0) for y in (0.0, -1.0, 1.0)])


@dataclass(frozen=True)
class Goal:
    """Minimise the worst trip, or else the total among the plans whose worst trip is at most `cap`."""

    worst: bool = False
    cap: float = np.inf

    @property
    def loose_cap(self) -> float:
        """A hair above the cap, so that rounding cannot prune the plan that set it."""
        return self.cap * (1 + 1e-7) + 1e-12


class Costs:
    """Trips to existing points are sorted by facility; each link between two facilities is listed once."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.facility, self.point = np.nonzero(problem.flows)
        self.weight = problem.flows[self.facility, self.point]
        self.first, self.second = np.nonzero(np.triu(problem.links, 1))
        self.link_weight = problem.links[self.first, self.second]
        self.uncertain: Bools = (problem.boxes.sum(axis=1) > 0) & (problem.flows.sum(axis=0) > 0)
        # Which way the points move in their boxes, or "likely" if none can.
        self.stance = problem.stance if self.uncertain.any() else "likely"
        self._required = np.flatnonzero(problem.required)
        # Every plan pays this, so it is kept out of the search, where it would only widen the tolerance.
        self.constant = float(problem.own_costs.sum() + problem.moving_costs[problem.homes < 0].sum())
        # No bound is trusted closer than this. The second term is what is left of a huge weight's margin.
        weights = np.append(self.weight, self.link_weight)
        self.rounding = float((1e-11 * ordinary_weight(weights) + 1e-13 * weights.sum()) * problem.norm(np.ones(2)))

    @cached_property
    def has_trips(self) -> Bools:
        return self.problem.flows.sum(axis=1) + self.problem.links.sum(axis=1) > 0

    def by_point(self, trip_costs: Floats, worst: bool) -> Floats:
        shares = np.zeros(len(self.problem.points))
        (np.maximum if worst else np.add).at(shares, self.point, trip_costs)
        return shares

    def points_at(self, positions: Floats, worst: bool, hint: Floats | None = None) -> tuple[Floats, Floats]:
        """Where each point stands in its box under the stance, and its share of the objective there.

        The optimistic place is the best of a grid and `hint`, so its share is never too low.
        """
        problem = self.problem
        starts = positions[self.facility]

        def shares_at(places: Floats) -> Floats:
            return self.by_point(self.weight * problem.norm(starts - places[self.point]), worst)

        steps = {"likely": _BOX_GRID[:1], "cautious": BOX_CORNERS, "optimistic": _BOX_GRID}[self.stance]
        candidates = [problem.points + step * problem.boxes for step in steps]
        if hint is not None and self.stance == "optimistic":
            candidates.append(np.clip(hint, problem.points - problem.boxes, problem.points + problem.boxes))
        shares = np.array([shares_at(places) for places in candidates])
        chosen = shares.argmax(axis=0) if self.stance == "cautious" else shares.argmin(axis=0)
        every = np.arange(len(problem.points))
        return np.array(candidates)[chosen, every], shares[chosen, every]

    def links(self, positions: Floats) -> Floats:
        return self.link_weight * self.problem.norm(positions[self.first] - positions[self.second])

    def charges(self, cells: Ints) -> Floats:
        """What each facility (first axis) pays for standing in these cells: the area's fixed cost, and moving."""
        problem = self.problem
        has_moved = (problem.homes != cells.T) & (problem.homes >= 0)
        return problem.fixed_costs[cells] + (has_moved * problem.moving_costs).T

    def fills_required(self, cells: Ints) -> bool:
        return not len(self._required) or bool(np.isin(self._required, self.problem.cell_region[cells]).all())

    def total(self, cells: Ints, positions: Floats, hint: Floats | None = None) -> float:
        _, shares = self.points_at(positions, False, hint)
        return float(shares.sum() + self.links(positions).sum() + self.charges(cells).sum())

    def worst(self, positions: Floats, hint: Floats | None = None) -> float:
        _, shares = self.points_at(positions, True, hint)
        return float(max(shares.max(initial=0), self.links(positions).max(initial=0)))


def subgradients(norm: Norm, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """For each vector (x, y), a point s of the polar set with s·(x, y) equal to its length."""
    if not norm.is_block:
        inverse = 1 / np.sqrt(x * x + y * y + 1e-300)
        return x * inverse, y * inverse
    slope_x, slope_y = np.zeros(x.shape), np.zeros(x.shape)
    for along_x, along_y in norm.directions:
        side = np.sign(along_x * x + along_y * y)
        slope_x += along_x * side
        slope_y += along_y * side
    return slope_x, slope_y
