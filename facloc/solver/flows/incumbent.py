"""The best plan and bound so far, and when to tell the caller about them."""

import time

import numpy as np

from facloc.solver.flows.costs import Costs, Goal
from facloc.solver.progress import Outcome, Progress, Solution
from facloc.types import Floats, Ints

_SECONDS_BETWEEN_REPORTS = 0.25


class Incumbent:
    solution: Solution

    def __init__(self, costs: Costs, goal: Goal, progress: Progress) -> None:
        self.costs, self.goal, self.progress = costs, goal, progress
        self.value, self.bound = np.inf, 0.0
        # A third each for pruning and for exceeding the cap leaves a margin for the caller's own arithmetic.
        self.tolerance = costs.problem.tolerance / 3
        self._has_news, self._quiet_until = False, 0.0

    @property
    def cutoff(self) -> float:
        """Plans that cost at least this are not worth finding."""
        return self.value * (1 - self.tolerance) - self.costs.rounding

    @property
    def loose_cap(self) -> float:
        """A hair above the cap, so that rounding cannot prune the plan that set it."""
        return self.goal.cap * (1 + 1e-9) + self.costs.rounding / 100

    @property
    def is_finished(self) -> bool:
        return self.bound >= self.cutoff or self.progress.expired

    @property
    def outcome(self) -> Outcome:
        return Outcome(self.solution, min(self.bound, self.value))

    def offer(
        self, cells: Ints, positions: Floats, total_hint: Floats | None = None, worst_hint: Floats | None = None
    ) -> float:
        """Price a plan and keep it if it is the best. The hints are places for optimistic points."""
        costs, cap = self.costs, self.goal.cap
        if self.goal.worst:
            value = costs.worst(positions, worst_hint)
        elif cap < np.inf and costs.worst(positions, worst_hint) > cap * (1 + self.tolerance) + costs.rounding:
            value = np.inf
        else:
            value = costs.total(cells, positions, total_hint)
        if value < self.value:
            self.adopt(Solution(cells, positions), value)
        return value

    def adopt(self, solution: Solution, value: float) -> None:
        self.solution, self.value, self._has_news = solution, value, True
        self.report()

    def prove(self, bound: float) -> None:
        """Record that no plan below the cutoff costs less than `bound`."""
        if (bound := min(bound, self.cutoff)) > self.bound:
            self.bound, self._has_news = bound, True
        self.report()

    def report(self, *, now: bool = False) -> None:
        started = time.monotonic()
        if self._has_news and (now or started >= self._quiet_until):
            self._has_news = False
            self.progress.report(self.outcome)
            # The caller verifies each report, which on a large scenario must not crowd out the search.
            self._quiet_until = started + max(_SECONDS_BETWEEN_REPORTS, 5 * (time.monotonic() - started))
