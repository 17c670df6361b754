"""What a layout costs and which rules it breaks, in the arrays that the search and the proofs share."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from facloc.basics import geometry
from facloc.basics.sphere import Sphere
from facloc.basics.types import Bools, Floats, Ints
from facloc.fuzzy.box_minimum import minimise_in_boxes
from facloc.solver.ends import Ends
from facloc.solver.nearest.tuning import CHUNK_ENTRIES, RADIUS_SLACK, TIE
from facloc.solver.problem import Problem
from facloc.solver.sites.siting import Siting


class Score(NamedTuple):
    """Compared in order. `fault` is 0 for a layout that keeps every rule."""

    fault: float
    cost: float
    total: float

    def beats(self, other: "Score", margin: float = TIE) -> bool:
        """Better by more than the share `margin`. A cost that is worse by more than a tie is never made up for."""
        if abs(self.fault - other.fault) > max(margin, TIE) * min(self.fault, other.fault):
            return self.fault < other.fault
        if self.cost < other.cost * (1 - max(margin, TIE)):
            return True
        return self.cost <= other.cost * (1 + TIE) and self.total < other.total * (1 - margin)


@dataclass(frozen=True)
class Assignment:
    """A point served by -1 is left out. `prices` are those of a unit of each facility's capacity, where known."""

    served_by: Ints
    shares: Floats | None = None
    prices: Floats | None = None

    @cached_property
    def deliveries(self) -> tuple[Ints, Ints, Floats]:
        """The point, the facility and the share of each delivery."""
        if self.shares is None:
            points = np.flatnonzero(self.served_by >= 0)
            return points, self.served_by[points], np.ones(len(points))
        points, facilities = np.nonzero(self.shares)
        return points, facilities, self.shares[points, facilities]


@dataclass(frozen=True)
class Layout:
    cells: Ints
    positions: Floats
    assignment: Assignment
    score: Score


class Pricing:
    """A problem with what is derived from it once. Without `weights` only its flows cost anything.

    A facility that is not built stands in cell -1. The arrays here that are indexed by cell or region end with an
    entry for it, so that opening and closing are moves like any other.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.facilities, self.points = problem.flows.shape
        self.weights = np.zeros(self.points) if problem.weights is None else problem.weights
        self.ends, self.cores = Ends(problem, problem.points, problem.boxes), Ends.exact(problem, problem.points)
        self.suppliers = Ends.exact(problem, problem.suppliers)
        self.is_flat, self.is_coverage = not isinstance(problem.metric, Sphere), problem.objective == "coverage"

        self.allowed = np.column_stack([problem.allowed, problem.optional])
        self.is_area: Bools = np.array([*(len(cell) > 1 for cell in problem.cells), False])
        self.regions = np.append(problem.cell_region, len(problem.slots))
        self.slots, self.required = np.append(problem.slots, self.facilities), np.append(problem.required, False)
        self._fixed_costs = np.append(problem.fixed_costs, 0)

        # Coverage holds the stance's length to the radius; otherwise the likely length is held to `longest`.
        self.radius = min(problem.radius or 0.0, problem.max_distance)
        self.longest = np.inf if self.is_coverage else problem.max_distance
        self.room, self.area_room = _room(problem.capacities), _room(np.append(problem.site_capacities, np.inf))
        least = min(self.room.min(), self.area_room.min())
        self.is_capacitated, self.turns_away = least < problem.demands.sum(), self.is_coverage and least < np.inf

        self.flow_pairs, self.link_pairs = np.nonzero(problem.flows), np.nonzero(np.triu(problem.links))
        self.has_flows = bool(len(self.flow_pairs[0]) or len(self.link_pairs[0]))
        # Points whose one uncertain position serves trips to several facilities, which cannot be priced one by one.
        may_split = problem.split_demand and problem.objective == "total"
        trips = (problem.flows > 0).sum(axis=0) + (self.weights > 0) * (1 + may_split)
        apart = self.facilities == 1 or (problem.objective == "worst" and problem.stance == "cautious")
        self.shared: Bools = (trips > 1) & problem.boxes.any(axis=1) & (not apart)

    @cached_property
    def kinds(self) -> Ints:
        """For each facility, the first one that is interchangeable with it."""
        problem, first = self.problem, dict[object, int]()
        alone = (problem.flows.sum(axis=1) + problem.links.sum(axis=1) > 0) | (problem.homes >= 0)
        room, costs = np.minimum(self.room, problem.demands.sum()), problem.own_costs + problem.moving_costs
        keys = [at if alone[at] else (self.allowed[at].tobytes(), room[at], costs[at]) for at in range(len(room))]
        return np.array([first.setdefault(key, at) for at, key in enumerate(keys)])

    @cached_property
    def span(self) -> float:
        """At least the length of any trip."""
        problem = self.problem
        corners = problem.points - problem.boxes, problem.points + problem.boxes
        places = np.vstack([*corners, problem.suppliers, *problem.cells])
        return 2 * float(problem.metric.distance(places[:1], places).max()) or 1.0

    def opening(self, facilities: Ints, cells: Ints) -> Floats:
        """The fixed and moving costs of facilities in cells, which broadcast; infinite where not allowed."""
        problem = self.problem
        own = problem.own_costs[facilities] + problem.moving_costs[facilities] * (problem.homes[facilities] != cells)
        return np.where(self.allowed[facilities, cells], (cells >= 0) * (own + self._fixed_costs[cells]), np.inf)

    def supply(self, positions: Floats) -> Floats:
        """What a unit of weight pays to reach each position from the cheapest supplier."""
        if not len(self.suppliers):
            return np.zeros(len(positions))
        return (self.suppliers.lengths(positions) * self.problem.supplier_factors).min(axis=1)

    def lengths(self, positions: Floats) -> Floats:
        """Places by points."""
        if (step := 1 + CHUNK_ENTRIES // self.points) >= len(positions):
            return self.ends.lengths(positions)
        return np.vstack([self.ends.lengths(positions[at : at + step]) for at in range(0, len(positions), step)])

    def siting(self, cells: Ints, lengths: Floats) -> Siting:
        """The problem's own rules, for sites in these cells. `lengths` are sites by points."""
        problem = self.problem
        return Siting(
            objective=problem.objective,
            lengths=lengths,
            weights=self.weights,
            demands=problem.demands,
            opening=self.opening(np.arange(self.facilities)[:, None], cells),
            capacities=problem.capacities,
            optional=problem.optional,
            regions=problem.cell_region[cells],
            slots=problem.slots,
            required=problem.required,
            site_capacities=problem.site_capacities,
            split_demand=problem.split_demand,
        )

    def priced(self, cells: Ints, positions: Floats, assignment: Assignment) -> Layout:
        problem, (points, servers, shares) = self.problem, assignment.deliveries
        trips = (self.ends if _is_whole(assignment) else self.ends[points]).lengths(positions, servers)
        weights, left_out = self.weights[points], assignment.served_by < 0
        costs = weights * trips * (shares if problem.objective != "worst" else 1)
        rest = self.opening(np.arange(self.facilities), cells).sum()
        if len(self.suppliers):
            rest += (weights * shares) @ self.supply(positions)[servers]
        if self.has_flows or (self.shared.any() and assignment.shares is not None):
            costs = self._with_flows(costs, positions, assignment)
        cost = total = float(costs.sum() + rest)
        if problem.objective == "worst":
            cost = float(costs.max(initial=0))
        elif self.is_coverage:
            left_out[points[trips > self.radius * RADIUS_SLACK]] = True
            cost = float(self.weights[left_out].sum())
        return Layout(cells, positions, assignment, Score(self._fault(cells, positions, assignment), cost, total))

    def overload(self, cells: Ints, assignment: Assignment) -> float:
        points, servers, shares = assignment.deliveries
        loads = np.bincount(servers, shares * self.problem.demands[points], self.facilities)
        by_area = np.bincount(self.regions[cells], loads, len(self.slots))
        return float(np.maximum(loads - self.room, 0).sum() + np.maximum(by_area - self.area_room, 0).sum())

    def overshoot(self, lengths: Floats) -> Floats:
        """A measure of how far each trip breaks the longest allowed, with a step where it first does."""
        return np.where(lengths > self.longest * RADIUS_SLACK, 0.01 + (lengths - self.longest) / self.span, 0)

    def _fault(self, cells: Ints, positions: Floats, assignment: Assignment) -> float:
        points, servers, _ = assignment.deliveries
        demands, tenants = self.problem.demands, np.bincount(self.regions[cells], minlength=len(self.slots))
        fault = self.points * float(((tenants > self.slots) | (tenants < self.required)).sum())
        fault += (cells[servers] < 0).sum()
        if not self.is_coverage and len(homeless := demands[assignment.served_by < 0]):
            fault += 1e-6 + homeless.sum() / (demands.max() or 1)
        if self.is_capacitated:
            fault += self.overload(cells, assignment) / demands.max()
        if self.longest < np.inf:
            fault += self.overshoot(self.cores[points].lengths(positions, servers)).sum()
        return float(fault)

    def _with_flows(self, costs: Floats, positions: Floats, assignment: Assignment) -> Floats:
        problem, (facility, point), (first, second) = self.problem, self.flow_pairs, self.link_pairs
        flows = problem.flows[facility, point] * self.ends[point].lengths(positions, facility)
        links = problem.links[first, second] * problem.metric.distance(positions[first], positions[second])
        if not self.shared.any():
            return np.concatenate([costs, flows, links])
        alone, (_, shared) = ~self.shared[assignment.deliveries[0]], self.shared_ends(positions, assignment)
        return np.concatenate([costs[alone], flows[~self.shared[point]], links, shared.ravel()])

    def shared_ends(self, positions: Floats, assignment: Assignment) -> tuple[Floats, Floats]:
        """Where the stance puts each shared point, and what its trips to each facility then cost."""
        problem, rows, (points, servers, shares) = self.problem, np.flatnonzero(self.shared), assignment.deliveries
        centres, halves, is_worst = problem.points[rows], problem.boxes[rows], problem.objective == "worst"
        weights = problem.flows.T.copy()
        (np.maximum if is_worst else np.add).at(weights, (points, servers), self.weights[points] * (is_worst or shares))
        weights = weights[rows]

        def share(which: Ints, offsets: Floats) -> tuple[Floats, Floats]:
            trips = positions, (centres[which] + offsets * halves[which])[:, None]
            costs = weights[which] * problem.metric.distance(*trips)
            counted = np.arange(self.facilities) == costs.argmax(axis=1)[:, None] if is_worst else costs >= 0
            slopes = (counted * weights[which])[..., None] * problem.metric.gradient(*trips)
            return (counted * costs).sum(axis=1), slopes.sum(axis=1) * halves[which]

        if problem.stance == "cautious":
            at_corners = [share(np.arange(len(rows)), corner)[0] for corner in geometry.BOX_CORNERS]
            offsets = geometry.BOX_CORNERS[np.argmax(at_corners, axis=0)]
        else:
            _, offsets = minimise_in_boxes(share, len(rows))
        ends = centres + offsets * halves
        return ends, weights * problem.metric.distance(positions, ends[:, None])


def _is_whole(assignment: Assignment) -> bool:
    return assignment.shares is None and len(assignment.deliveries[0]) == len(assignment.served_by)


def _room(capacities: Floats) -> Floats:
    """Half of what the recheck allows above a capacity."""
    return capacities * (1 + 5e-13) + 5e-8
