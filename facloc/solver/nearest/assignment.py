"""Who serves each point once the facilities stand, and the alternation of that with location (Cooper, 1964)."""

from dataclasses import replace

import numpy as np

from facloc.basics.types import Floats, Ints
from facloc.solver.nearest import tuning
from facloc.solver.nearest.as_flows import placed_jointly
from facloc.solver.nearest.locate import is_weber, located, nudged
from facloc.solver.nearest.pricing import Assignment, Layout, Pricing
from facloc.solver.progress import Progress
from facloc.solver.sites.packing import pack, shared_room
from facloc.solver.sites.solve import assign


class Allocator:
    """Works with burdens: one additive number for each trip that stands in for the objective and the rules."""

    def __init__(self, pricing: Pricing, progress: Progress) -> None:
        self.pricing, self.progress, problem = pricing, progress, pricing.problem
        heavy = pricing.weights.max() or 1.0
        # The trace of weight sends a weightless point to the nearest facility with room.
        self._weights = pricing.weights + 1e-9 * heavy
        dearest_trip = heavy * pricing.span * (1 + problem.supplier_factors.max(initial=0))
        dearest_site = problem.fixed_costs.max(initial=0) + (problem.own_costs + problem.moving_costs).max()
        # What the objective counts must outweigh every tie-break, and a broken rule must outweigh the objective.
        self._steepness = 100 * (pricing.points + dearest_site / dearest_trip)
        self._broken = 100 * self._steepness * dearest_trip
        self._uncovered = self._steepness * pricing.span * self._weights

    def burdens(self, cells: Ints, places: Floats) -> Floats:
        """Places by points."""
        pricing, trips = self.pricing, self.pricing.lengths(places)
        burdens = self._weights * (trips + pricing.supply(places)[:, None] if len(pricing.suppliers) else trips)
        if pricing.is_coverage:
            beyond = trips > pricing.radius * tuning.RADIUS_SLACK
            beyond[cells < 0], burdens[cells < 0] = True, self._weights * pricing.span
            return np.where(beyond, self._uncovered + (0 if pricing.turns_away else burdens), burdens)
        if pricing.longest < np.inf:
            likely = pricing.cores.lengths(places) if pricing.ends.side else trips
            burdens += 100 * self._broken * pricing.overshoot(likely)
        burdens[cells < 0] = 200 * self._broken
        return burdens

    def aimed(self, burdens: Floats, target: float) -> Floats:
        """Under `worst`, with each trip charged steeply for what it costs above the target."""
        if self.pricing.problem.objective != "worst":
            return burdens
        return burdens + self._steepness * np.maximum(burdens - target, 0)

    def assigned(self, cells: Ints, positions: Floats, target: float, start: Ints | None = None) -> Layout:
        """Each point goes to its cheapest facility, as far as there is room. `start` is an assignment to improve on."""
        pricing, problem, built = self.pricing, self.pricing.problem, np.flatnonzero(cells >= 0)
        if not len(built):
            return pricing.priced(cells, positions, Assignment(np.full(pricing.points, -1)))
        burdens = self.burdens(cells[built], positions[built])
        assignment = Assignment(built[burdens.argmin(axis=0)])
        if pricing.turns_away:
            burdens[burdens >= self._uncovered] = np.inf
            assignment.served_by[np.isinf(burdens.min(axis=0))] = -1
        if pricing.is_capacitated and pricing.overload(cells, assignment):
            costs = np.full((len(cells), pricing.points), np.inf)
            costs[built] = self.aimed(burdens, target)
            room = shared_room(problem.capacities, pricing.regions[cells], np.append(problem.site_capacities, np.inf))
            fallback = self._uncovered if pricing.is_coverage else None
            packing = pack(costs, problem.demands, room, fallback, problem.split_demand, start, self.progress.deadline)
            assignment = Assignment(packing.served_by, packing.shares, packing.prices)
        return pricing.priced(cells, positions, assignment)

    def polished(self, layout: Layout) -> Layout:
        """Alternate to full precision, and with exact steps where the quick ones can stall."""
        pricing, layout = self.pricing, self.alternated(layout, tuning.EXACT)
        is_linked = pricing.problem.links.any() and pricing.is_flat and pricing.is_area[layout.cells].any()
        is_packed = pricing.is_capacitated and pricing.points * pricing.facilities <= tuning.REPACKED_PAIRS
        while not pricing.is_coverage and not self.progress.expired:
            better = placed_jointly(pricing, layout, self.progress) if is_linked else layout
            better = self._repacked(better) if is_packed else better
            if not better.score.beats(layout.score):
                break
            layout = self.alternated(better, tuning.EXACT)
        return layout

    def _repacked(self, layout: Layout) -> Layout:
        """By the site solver, which also divides an area's capacity and splits demand at their best."""
        pricing, cells, count = self.pricing, layout.cells, self.pricing.facilities
        costs = self.aimed(self.burdens(cells, layout.positions), layout.score.cost)
        siting = pricing.siting(cells, np.where(costs < self._broken, costs, np.inf))
        siting = replace(siting, objective="total", weights=np.ones(pricing.points), opening=np.zeros((count, count)))
        sites, clock = np.where(cells >= 0, np.arange(count), -1), Progress(self.progress.deadline)
        if (sited := assign(siting, sites, clock, effort="quick", ties=False)).served_by is None:
            return layout
        dealt = pricing.priced(cells, layout.positions, Assignment(sited.served_by, sited.shares))
        return dealt if dealt.score.beats(layout.score) else layout

    def alternated(self, layout: Layout, precision: float) -> Layout:
        """Locate and allocate in turn, until neither helps."""
        pricing = self.pricing
        if pricing.is_coverage and layout.score.cost and precision == tuning.ROUGH:
            return self._covering_more(layout)
        # Weiszfeld's steps, linked facilities and changes of supplier go on even if no point changes hands.
        is_partial = (
            pricing.has_flows or len(pricing.suppliers) > 1 or (is_weber(pricing) and precision == tuning.ROUGH)
        )
        for _ in range(tuning.ALTERNATIONS):
            if self.progress.expired or not pricing.is_area[layout.cells].any():
                break
            moved = located(pricing, layout, precision, self.progress)
            if self.progress.expired:
                return moved
            start = None if pricing.problem.split_demand or moved.score.fault else moved.assignment.served_by
            dealt = self.assigned(moved.cells, moved.positions, tuning.ALLOCATION_AIM * moved.score.cost, start)
            moved = moved if moved.score.beats(dealt.score) else dealt
            is_still = not is_partial and (moved.assignment.served_by == layout.assignment.served_by).all()
            if is_still or not moved.score.beats(layout.score, max(precision / 50, 1e-9)):
                return layout if layout.score.beats(moved.score, 0.0) else moved
            layout = moved
        return layout

    def _covering_more(self, layout: Layout) -> Layout:
        for _ in range(tuning.ALTERNATIONS):
            if self.progress.expired:
                break
            moved = self.assigned(layout.cells, nudged(self.pricing, layout, self.progress), np.inf)
            if moved.score[:2] >= layout.score[:2]:
                break
            layout = moved
        return layout
