"""The best plan and the best bound so far. Only a plan that passes the recheck gets in."""

import math
import time

from facloc.plans.evaluation import evaluate
from facloc.result import Plan
from facloc.solver.problem import proof_tolerance
from facloc.solver.progress import Outcome, Progress, Question
from facloc.travel.trips import likely_total, placed, stays

# Checking and reporting a plan takes milliseconds, so the search's improvements wait this long for a better one.
_PATIENCE_SECONDS = 0.25


class Incumbent:
    def __init__(self, question: Question, progress: Progress, least_fees: float = 0.0) -> None:
        """`least_fees` are paid by every plan. However large, they do not loosen the proof."""
        self._sunk = least_fees if question.scenario.objective == "total" else 0.0
        self._question, self._progress = question, progress
        self._waiting: Plan | None = None
        self._checked = -math.inf
        self._plan: Plan | None = None
        self._cost = self._lowest = self._total = self._moves = math.inf
        self.bound = 0.0
        self.tolerance = proof_tolerance(question.scenario)

    @property
    def plan(self) -> Plan | None:
        self._catch_up()
        return self._plan

    @property
    def cost(self) -> float:
        self._catch_up()
        return self._cost

    @property
    def cutoff(self) -> float:
        """A proof need only look for plans that cost less than this."""
        return self._short_of_cost(0.5)

    @property
    def is_proven(self) -> bool:
        """That the plan is the best, or that there is none."""
        return self.bound >= self._short_of_cost(0.9)

    def _short_of_cost(self, share: float) -> float:
        return self.cost * (1 - share * (self.tolerance + 1e-14)) + share * self.tolerance * self._sunk

    @property
    def outcome(self) -> Outcome:
        return Outcome(plan=self.plan, lower_bound=min(self.bound, self._cost))

    def suggest(self, plan: Plan) -> None:
        """For a stream of plans, each better than the last."""
        self._waiting = plan
        if time.monotonic() > self._checked + _PATIENCE_SECONDS or self._plan is None:
            self._catch_up()

    def offer(self, plan: Plan) -> bool:
        """Whether it keeps the rules."""
        self._catch_up()
        question = self._question
        priced = evaluate(question.scenario, plan, question.stance, question.alpha)
        if priced.violations or not math.isfinite(priced.cost):
            return False
        total = priced.cost if question.scenario.objective == "total" else likely_total(question.scenario, priced.trips)
        self._lowest = min(self._lowest, priced.cost)
        is_tie = max(priced.cost, self._cost) <= self._lowest * (1 + self.tolerance / 10)
        moves = sum(bool(row.home) and not stays(row, one) for _, row, one in placed(question.scenario, plan))
        wins_tie = moves < self._moves if math.isclose(total, self._total, rel_tol=1e-11) else total < self._total
        if wins_tie if is_tie else priced.cost < self._cost:
            self._plan, self._cost, self._total, self._moves = plan, priced.cost, total, moves
            self._progress.report(self.outcome)
        self._checked = time.monotonic()
        return True

    def raise_bound(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = bound
            if self.plan and not self.is_proven:
                self._progress.report(self.outcome)

    def _catch_up(self) -> None:
        if self._waiting:
            plan, self._waiting = self._waiting, None
            self.offer(plan)
