"""The best plan and bound so far, and when to tell the caller about them."""

import time

import numpy as np

from facloc.basics.clock import OutOfTime
from facloc.basics.types import Floats, Ints
from facloc.solver.flows import tuning
from facloc.solver.flows.costs import Costs, Goal
from facloc.solver.flows.cut_pool import Iterate
from facloc.solver.progress import Outcome, Progress, Solution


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
    def is_finished(self) -> bool:
        return self.bound >= self.cutoff or self.progress.expired

    @property
    def outcome(self) -> Outcome:
        return Outcome(self.solution, min(self.bound, self.value))

    def offer(self, cells: Ints, positions: Floats, iterate: Iterate | None = None) -> float:
        """Price a plan and keep it if it is the best.

        A plan from HiGHS comes with its `iterate`, which places optimistic points. It may pass the cap by a hair,
        and is never too late.
        """
        if iterate is None and self.value < np.inf and time.monotonic() > self.progress.deadline + tuning.LATE_SECONDS:
            raise OutOfTime
        costs, goal = self.costs, self.goal
        total_hint, worst_hint = (iterate.total_places, iterate.worst_places) if iterate else (None, None)
        limit = goal.cap * (1 + (self.tolerance if iterate else 1e-12)) + costs.rounding
        if not costs.fills_required(cells):
            value = np.inf
        elif goal.worst:
            value = costs.worst(positions, worst_hint)
        elif limit < np.inf and costs.worst(positions, worst_hint) > limit:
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
            self._quiet_until = started + max(tuning.SECONDS_BETWEEN_REPORTS, 5 * (time.monotonic() - started))
