"""The best layout and bound so far, and when the caller hears of them."""

import time

import numpy as np

from facloc.basics.geometry import nearest_point
from facloc.basics.types import Bools, Floats, Ints
from facloc.solver.nearest import tuning
from facloc.solver.nearest.assignment import Allocator
from facloc.solver.nearest.locate import located
from facloc.solver.nearest.pricing import Assignment, Layout, Pricing
from facloc.solver.progress import Outcome, Progress, Solution


class Incumbent:
    """`layout` may still break a rule; only one that does not is ever reported. An infinite bound means no plan."""

    def __init__(self, pricing: Pricing, progress: Progress, layout: Layout) -> None:
        self.pricing, self.progress, self.layout, self.bound = pricing, progress, layout, 0.0
        self.allocator = Allocator(pricing, progress)
        self._is_news, self._next_report = True, 0.0
        self._tolerance = pricing.problem.tolerance if pricing.is_area.any() and not pricing.is_coverage else 1e-6
        self._is_whole = pricing.is_coverage and (pricing.weights % 1 == 0).all()

    @property
    def is_feasible(self) -> bool:
        return self.layout.score.fault == 0

    @property
    def cost(self) -> float:
        return self.layout.score.cost if self.is_feasible else float("inf")

    @property
    def cutoff(self) -> float:
        """A bound that reaches this proves the layout, with half the tolerance to spare."""
        cutoff = self.cost * (1 - self._tolerance / 2)
        return min(cutoff, self.cost - 0.99) if self._is_whole else cutoff

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.cutoff

    @property
    def is_close(self) -> bool:
        return self.is_proven or self.bound > (1 - tuning.CLOSE) * self.cost

    @property
    def is_done(self) -> bool:
        return self.is_proven or self.progress.expired

    def offer(self, layout: Layout) -> None:
        if layout.score.beats(self.layout.score, 1e-13):
            self.layout, self._is_news = layout, True
        self._report_if_due()

    def offer_places(
        self, cells: Ints, places: Floats, assignment: Assignment | None = None, covered: Bools | None = None
    ) -> Layout:
        """Offer what these places settle into, and return them as first priced. `covered` is as for `located`."""
        pricing, corners = self.pricing, self.pricing.problem.cells
        positions = np.array([nearest_point(corners[cell], at) for cell, at in zip(cells, places, strict=True)])
        if assignment is None:
            layout = first = self.allocator.assigned(cells, positions, self.layout.score.cost)
        else:
            layout = first = pricing.priced(cells, positions, assignment)
        if covered is not None:
            layout = located(pricing, layout, tuning.EXACT, self.progress, covered)
        self.offer(layout)
        rough = self.allocator.alternated(layout, tuning.ROUGH)
        is_contender = rough.score.cost < self.cost * (1 + tuning.ROUGH) or self.layout is layout
        is_split = pricing.problem.split_demand and pricing.is_capacitated
        if is_split or (is_contender and pricing.problem.links.any()):
            self.offer(self.allocator.polished(rough))
        elif is_contender:
            self.offer(self.allocator.alternated(rough, tuning.EXACT))
        return first

    def raise_bound(self, bound: float) -> None:
        bound = min(float(np.ceil(bound - 0.005)) if self._is_whole else bound, self.cost)
        if bound > self.bound:
            self.bound, self._is_news = bound, True
        self._report_if_due()

    def outcome(self) -> Outcome:
        return Outcome(self._solution() if self.is_feasible else None, self.bound or None)

    def report(self) -> None:
        """Call before a step that cannot be interrupted."""
        if self._is_news and self.is_feasible:
            started = time.monotonic()
            self.progress.report(self.outcome())
            # The caller verifies each report, which at 50,000 points must not crowd out the search.
            pause = max(tuning.REPORT_SECONDS, 8 * (time.monotonic() - started))
            self._is_news, self._next_report = False, started + pause

    def _report_if_due(self) -> None:
        if time.monotonic() >= self._next_report:
            self.report()

    def _solution(self) -> Solution:
        """A point that coverage turns away is still told its nearest facility."""
        layout, pricing = self.layout, self.pricing
        served_by, unserved = layout.assignment.served_by.copy(), layout.assignment.served_by < 0
        if unserved.any() and len(built := np.flatnonzero(layout.cells >= 0)):
            served_by[unserved] = built[pricing.lengths(layout.positions[built])[:, unserved].argmin(axis=0)]
        return Solution(layout.cells, layout.positions, served_by, layout.assignment.shares, unserved)
