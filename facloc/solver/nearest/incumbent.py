"""The best layout and bound so far, and when the caller hears of them."""

import time

import numpy as np

from facloc.basics.geometry import nearest_point
from facloc.basics.types import Floats, Ints
from facloc.solver.nearest.assignment import assigned, nearest_with_room
from facloc.solver.nearest.locate import EXACT, ROUGH
from facloc.solver.nearest.pricing import Layout, Pricing
from facloc.solver.nearest.settling import settled
from facloc.solver.nearest.sites.choice import Chosen
from facloc.solver.progress import Outcome, Progress

_REPORT_SECONDS = 0.5


class Incumbent:
    """`layout` may still break a capacity or lack a route; only one that does not is ever reported."""

    def __init__(self, pricing: Pricing, progress: Progress, layout: Layout) -> None:
        self.pricing, self.progress, self.layout = pricing, progress, layout
        self.bound, self.is_impossible = 0.0, False
        self._is_news, self._next_report = True, 0.0
        is_continuous = pricing.is_area.any() and pricing.problem.objective != "coverage"
        self._tolerance = pricing.problem.tolerance if is_continuous else 1e-6

    @property
    def is_feasible(self) -> bool:
        return self.layout.score.fault == 0

    @property
    def cost(self) -> float:
        return self.layout.score.cost if self.is_feasible else float("inf")

    @property
    def cutoff(self) -> float:
        """A bound that reaches this proves the layout, with half the tolerance to spare."""
        return self.cost * (1 - self._tolerance / 2)

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.cutoff

    def offer(self, layout: Layout) -> bool:
        better = layout.score.beats(self.layout.score, 1e-13)
        if better:
            self.layout, self._is_news = layout, True
        self._report_if_due()
        return better

    def offer_chosen(self, chosen: Chosen, cells: Ints, places: Floats) -> Layout | None:
        """Offer a choice among the given sites, and return it as it was before settling."""
        if chosen.sites is None:
            return None
        return self.offer_settled(cells[chosen.sites], places[chosen.sites], chosen.served_by)

    def offer_settled(self, cells: Ints, positions: Floats, served_by: Ints | None) -> Layout:
        corners = self.pricing.problem.cells
        positions = np.array(
            [nearest_point(corners[cell], place) for cell, place in zip(cells, positions, strict=True)]
        )
        if served_by is None:
            layout = assigned(self.pricing, cells, positions, self.layout.score.cost)
        else:
            layout = self.pricing.priced(cells, positions, served_by)
        self.offer(layout)
        rough = settled(self.pricing, layout, self.progress, ROUGH)
        if rough.score.cost < self.cost * (1 + ROUGH) or self.layout is layout:
            self.offer(settled(self.pricing, rough, self.progress, EXACT))
        return layout

    def raise_bound(self, bound: float) -> None:
        if (bound := min(bound, self.cost)) > self.bound:
            self.bound, self._is_news = bound, True
        self._report_if_due()

    def outcome(self) -> Outcome:
        if not self.is_feasible:
            return Outcome(lower_bound=self.bound or None)
        return Outcome(nearest_with_room(self.pricing, self.layout).solution, self.bound or None)

    def report(self) -> None:
        """Call before a step that cannot be interrupted."""
        if self._is_news and self.is_feasible:
            started = time.monotonic()
            self.progress.report(Outcome(self.layout.solution, self.bound or None))
            # The caller verifies each report, which at 50,000 points must not crowd out the search.
            self._is_news, self._next_report = False, started + max(_REPORT_SECONDS, 8 * (time.monotonic() - started))

    def _report_if_due(self) -> None:
        if time.monotonic() >= self._next_report:
            self.report()
