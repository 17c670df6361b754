"""The best layout and bound so far, and when the caller hears of them."""

import time

from facloc.solver.nearest.assignment import nearest_with_room
from facloc.solver.nearest.pricing import Layout, Pricing
from facloc.solver.progress import Outcome, Progress

_REPORT_SECONDS = 0.5


class Incumbent:
    """`layout` may still break a capacity or lack a route; only one that does not is ever reported."""

    def __init__(self, pricing: Pricing, progress: Progress, layout: Layout) -> None:
        self.pricing, self.progress, self.layout = pricing, progress, layout
        self.bound = 0.0
        self._is_news, self._next_report = True, 0.0

    @property
    def is_feasible(self) -> bool:
        return self.layout.score.fault == 0

    @property
    def is_impossible(self) -> bool:
        return self.bound == float("inf")

    @property
    def cost(self) -> float:
        return self.layout.score.cost if self.is_feasible else float("inf")

    @property
    def cutoff(self) -> float:
        """A bound that reaches this proves the layout, with half the tolerance to spare."""
        return self.cost * (1 - self.pricing.problem.tolerance / 2)

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.cutoff

    def offer(self, layout: Layout) -> bool:
        better = layout.score.beats(self.layout.score, 1e-13)
        if better:
            self.layout, self._is_news = layout, True
        self._report_if_due()
        return better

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
