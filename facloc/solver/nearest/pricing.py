"""What a layout costs, in the arrays that the search and the proofs share."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from facloc.basics import geometry
from facloc.basics.sphere import Sphere
from facloc.basics.types import Bools, Floats, Ints
from facloc.fuzzy.box_minimum import minimise_in_boxes
from facloc.solver.nearest.lengths import lengths
from facloc.solver.problem import Problem
from facloc.solver.progress import Solution

Complexes = NDArray[np.complex128]

# Half of what the recheck allows, so that rounding between the two never uncovers a point.
RADIUS_SLACK = 1 + 5e-10
# Costs closer than this share are a tie.
TIE = 1e-8


def as_complex(places: Floats) -> Complexes:
    return places[..., 0] + 1j * places[..., 1]


class Score(NamedTuple):
    """Compared in order. `fault` is 0 for a plan that keeps every capacity and has a route for every point."""

    fault: float
    cost: float
    total: float

    def beats(self, other: "Score", margin: float = TIE) -> bool:
        """Better by more than the share `margin`. A cost that is worse by more than a tie is never made up for."""
        if abs(self.fault - other.fault) > TIE * min(self.fault, other.fault):
            return self.fault < other.fault
        if self.cost < other.cost * (1 - max(margin, TIE)):
            return True
        return self.cost <= other.cost * (1 + TIE) and self.total < other.total * (1 - margin)


@dataclass(frozen=True)
class Layout:
    cells: Ints
    positions: Floats
    served_by: Ints
    score: Score

    @property
    def solution(self) -> Solution:
        return Solution(self.cells, self.positions, self.served_by)


class Pricing:
    """A problem with what is derived from it once. Without `weights` only its flows cost anything."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.facilities, self.points = problem.flows.shape
        self.weights = np.zeros(self.points) if problem.weights is None else problem.weights
        self.radius = (problem.radius or 0.0) * RADIUS_SLACK
        self.room = problem.capacities * (1 + 5e-13) + 5e-8
        self.is_capacitated = bool((self.room < problem.demands.sum()).any())
        self.flow_pairs = np.nonzero(problem.flows)
        self.link_pairs = np.nonzero(np.triu(problem.links))
        self.has_flows = bool(len(self.flow_pairs[0]) or len(self.link_pairs[0]))
        self.is_area: Bools = np.array([len(cell) > 1 for cell in problem.cells])
        self.is_fixed: Bools = (problem.allowed.sum(axis=1) == 1) & ~self.is_area[problem.allowed.argmax(axis=1)]
        self.is_flat = not isinstance(problem.metric, Sphere)
        # Points whose one uncertain position serves several trips, which therefore cannot be priced one by one.
        trips = (problem.flows > 0).sum(axis=0) + (self.weights > 0)
        apart = problem.objective == "worst" and problem.stance == "cautious"
        self.shared: Bools = (trips > 1) & problem.boxes.any(axis=1) & (not apart)
        self._walls: dict[int, tuple[Floats, Floats]] = {}
        self._outlines: dict[int, tuple[Complexes, Complexes]] = {}

    @cached_property
    def kinds(self) -> Ints:
        """For each facility, the first one that is interchangeable with it."""
        problem, first = self.problem, dict[object, int]()
        alone = problem.flows.sum(axis=1) + problem.links.sum(axis=1) > 0
        room = np.minimum(self.room, problem.demands.sum())
        keys = [at if alone[at] else (problem.allowed[at].tobytes(), room[at]) for at in range(self.facilities)]
        return np.array([first.setdefault(key, at) for at, key in enumerate(keys)])

    @cached_property
    def span(self) -> float:
        """About the length of the longest trip there can be."""
        problem = self.problem
        if (table := problem.distance_table) is not None:
            return float(table.max(initial=0, where=np.isfinite(table))) or 1.0
        places = np.vstack([problem.points - problem.boxes, problem.points + problem.boxes, *problem.cells])
        return 2 * float(problem.metric.distance(places[:1], places).max()) or 1.0

    @cached_property
    def is_weber(self) -> bool:
        """A plain straight-line total, for which Weiszfeld's iteration works."""
        problem = self.problem
        extras = problem.norm.is_block or self.has_flows or problem.boxes.any()
        return self.is_flat and problem.objective == "total" and not extras

    @cached_property
    def is_roomy(self) -> Bools:
        """Cells that hold every point, so that their walls never stop a facility."""
        corners = geometry.hull(self.problem.points)
        roomy = np.zeros(len(self.is_area), bool)
        for cell in np.flatnonzero(self.is_area):
            normals, offsets = self.walls(int(cell))
            roomy[cell] = (corners @ normals.T <= offsets + 1e-12 * self.span).all()
        return roomy

    def outline(self, cell: int) -> tuple[Complexes, Complexes]:
        """A cell's corners and edges as complex numbers."""
        if cell not in self._outlines:
            corners = as_complex(self.problem.cells[cell])
            self._outlines[cell] = corners, np.roll(corners, -1) - corners
        return self._outlines[cell]

    def walls(self, cell: int) -> tuple[Floats, Floats]:
        if cell not in self._walls:
            self._walls[cell] = geometry.half_planes(self.problem.cells[cell])
        return self._walls[cell]

    def lengths(self, cells: Ints, positions: Floats) -> Floats:
        """Points by places; infinite without a route."""
        problem = self.problem
        if problem.distance_table is not None:
            return problem.distance_table[:, problem.cell_region[cells]]
        step = max(1, 200_000 // max(len(positions), 1))
        found = np.empty((self.points, len(positions)))
        for start in range(0, self.points, step):
            rows = slice(start, start + step)
            found[rows] = lengths(problem, positions, problem.points[rows, None], problem.boxes[rows, None])
        return found

    def burdens(self, trips: Floats, target: float) -> Floats:
        """One additive number for each trip that stands in for the objective; `target` is the worst trip aimed at."""
        routed = np.isfinite(trips)
        heavy = self.weights.max() or 1.0
        # The trace of weight sends a weightless point to the nearest facility with room.
        weights = self.weights[:, None] + 1e-9 * heavy
        burdens = weights * (trips if routed.all() else np.where(routed, trips, 0))
        if self.problem.objective == "worst":
            burdens += 100 * self.points * np.maximum(burdens - target, 0)
        elif self.problem.objective == "coverage":
            burdens += 100 * self.points * self.span * weights * (trips > self.radius)
        if routed.all():
            return burdens
        return np.where(routed, burdens, 1e3 * self.points * heavy * self.span + 10 * self.problem.fixed_costs.sum())

    def priced(self, cells: Ints, positions: Floats, served_by: Ints, trips: Floats | None = None) -> Layout:
        """`trips` are the lengths from each point to its facility, if already known."""
        problem = self.problem
        if trips is None:
            trips = self.own_trips(cells, positions, served_by)
        fault = 0.0
        if problem.distance_table is not None:
            stranded = np.isinf(trips)
            fault, trips = float(stranded.sum()), np.where(stranded, 0, trips)
        if self.is_capacitated:
            loads = np.bincount(served_by, problem.demands, self.facilities)
            fault += float(np.maximum(loads - self.room, 0).sum() / problem.demands.max())
        costs = self.weights * trips
        if self.has_flows:
            costs = self._with_flows(costs, positions, served_by)
        cost = total = float(costs.sum() + problem.fixed_costs[cells].sum())
        if problem.objective == "worst":
            cost = float(costs.max(initial=0))
        elif problem.objective == "coverage":
            cost = float(self.weights[trips > self.radius].sum())
        return Layout(cells, positions, served_by, Score(fault, cost, total))

    def own_trips(self, cells: Ints, positions: Floats, served_by: Ints) -> Floats:
        problem = self.problem
        if problem.distance_table is not None:
            return problem.distance_table[np.arange(self.points), problem.cell_region[cells[served_by]]]
        return lengths(problem, positions[served_by], problem.points, problem.boxes)

    def _with_flows(self, costs: Floats, positions: Floats, served_by: Ints) -> Floats:
        problem, (facility, point), (first, second) = self.problem, self.flow_pairs, self.link_pairs
        flows = problem.flows[facility, point] * lengths(
            problem, positions[facility], problem.points[point], problem.boxes[point]
        )
        links = problem.links[first, second] * problem.metric.distance(positions[first], positions[second])
        if not self.shared.any():
            return np.concatenate([costs, flows, links])
        _, shared = self.shared_ends(positions, served_by)
        return np.concatenate([costs[~self.shared], flows[~self.shared[point]], links, shared.ravel()])

    def shared_ends(self, positions: Floats, served_by: Ints) -> tuple[Floats, Floats]:
        """Where the stance puts each shared point, and what its trips to each facility then cost."""
        problem, rows = self.problem, np.flatnonzero(self.shared)
        centres, halves = problem.points[rows], problem.boxes[rows]
        weights = np.column_stack([problem.flows[:, rows].T, self.weights[rows]])
        starts = positions[np.column_stack([np.tile(np.arange(self.facilities), (len(rows), 1)), served_by[rows]])]

        def share(which: Ints, offsets: Floats) -> tuple[Floats, Floats]:
            ends = starts[which], (centres[which] + offsets * halves[which])[:, None]
            costs = weights[which] * problem.metric.distance(*ends)
            counted = costs >= 0
            if problem.objective == "worst":
                counted = np.arange(costs.shape[1]) == costs.argmax(axis=1)[:, None]
            slopes = (counted * weights[which])[..., None] * problem.metric.gradient(*ends)
            return (counted * costs).sum(axis=1), slopes.sum(axis=1) * halves[which]

        if problem.stance == "cautious":
            at_corners = [share(np.arange(len(rows)), corner)[0] for corner in geometry.BOX_CORNERS]
            offsets = geometry.BOX_CORNERS[np.argmax(at_corners, axis=0)]
        else:
            _, offsets = minimise_in_boxes(share, len(rows))
        ends = centres + offsets * halves
        return ends, weights * problem.metric.distance(starts, ends[:, None])
