"""The entry point: choose an algorithm, then verify and price what it returns."""

import math
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import get_args

import numpy as np

from facloc.basics import geometry
from facloc.basics.clock import OutOfTime, stopping_at
from facloc.basics.types import Method, Stance
from facloc.basics.values import number_fault
from facloc.basics.words import listing, percent, quoted
from facloc.errors import ScenarioError
from facloc.fuzzy.widths import paper_widths
from facloc.plans.evaluation import Evaluation, evaluate, unserved
from facloc.result import Plan, Result
from facloc.scenario import Scenario
from facloc.solver.dispatch import run_algorithm
from facloc.solver.model import ordinary_weight
from facloc.solver.notices import input_notices, what_is_missing
from facloc.solver.problem import proof_tolerance
from facloc.solver.progress import OPEN_TIE, STILL_PREPARING, Outcome, Progress, Question
from facloc.solver.today import price_today
from facloc.travel.kinds import travel_of
from facloc.travel.trips import Trips

DEFAULT_TIME_LIMIT = 30.0
# With capacities, finding who is served by whom today is a solve of its own.
_TODAY_SHARE = 0.15
# A solve that is still running after this long has a plan rechecked, to learn how much time to keep for the last.
_REHEARSAL_SECONDS = 0.2
# Ties are broken last, so a solve that took this much of its time may not have finished with them.
_NEARLY_ALL = 0.95
# Geometry and routes are broken off this long after the limit, which lets a solver stop and price its plan first.
_GRACE_SECONDS = 0.4


class _Recheck:
    """Evaluates plans, remembering the last and how long it took: near the input limits, seconds."""

    def __init__(self, question: Question) -> None:
        self._question, self.seconds = question, 0.0
        self._last: tuple[Plan, Evaluation] | None = None

    def __call__(self, plan: Plan) -> Evaluation:
        if self._last is None or plan != self._last[0]:
            started, question = time.monotonic(), self._question
            self._last = plan, evaluate(question.scenario, plan, question.stance, question.alpha)
            self.seconds = time.monotonic() - started
        return self._last[1]


def solve(
    scenario: Scenario,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    method: Method = "auto",
    stance: Stance = "likely",
    alpha: float = 0.0,
) -> Result:
    """Find the best plan within `time_limit` seconds. An impossible scenario is a result, not an exception."""
    return solve_reporting(scenario, time_limit, method, stance, alpha, None)


def solve_reporting(
    scenario: Scenario,
    time_limit: float,
    method: Method,
    stance: Stance,
    alpha: float,
    on_progress: Callable[[Result], None] | None,
) -> Result:
    """`solve`, also passing verified interim results to `on_progress`."""
    _check_options(time_limit, method, stance, alpha)
    return answer(Question(scenario, stance, alpha, method), time_limit, on_progress)


def answer(question: Question, time_limit: float, on_progress: Callable[[Result], None] | None = None) -> Result:
    started, scenario, stance, alpha = time.monotonic(), question.scenario, question.stance, question.alpha
    recheck, best = _Recheck(question), Outcome(gave_up=STILL_PREPARING)
    notices, today_cost, today_notices = list[str](), None, tuple[str, ...]()

    def finished(outcome: Outcome) -> Result:
        result = _verified(question, outcome, recheck)
        return replace(
            result,
            stance=stance,
            alpha=alpha,
            today_cost=today_cost,
            notices=(*result.notices, *outcome.notices, *notices, *today_notices),
            seconds=time.monotonic() - started,
        )

    def report(outcome: Outcome) -> None:
        nonlocal best
        best = outcome if outcome.plan else best
        if on_progress:
            on_progress(finished(outcome))
        elif outcome.plan and not recheck.seconds and time.monotonic() > started + _REHEARSAL_SECONDS:
            recheck(outcome.plan)

    def latest() -> float:
        """Leaves time for the last recheck, and for a step of that size that is under way."""
        return started + max(time_limit - 2 * recheck.seconds, time_limit / 2)

    with suppress(OutOfTime), stopping_at(started + time_limit + _GRACE_SECONDS):
        notices.extend(input_notices(question))
        today_cost, today_notices = price_today(question, Progress(started + _TODAY_SHARE * time_limit))
        best = run_algorithm(question, Progress(started + time_limit, report, latest))
    result = finished(best)
    is_cut_short = time.monotonic() - started >= _NEARLY_ALL * (latest() - started)
    if is_cut_short and result.status == "optimal" and scenario.objective != "total":
        result = replace(result, notices=tuple(dict.fromkeys((*result.notices, OPEN_TIE))))
    if result.plan and stance == "likely":
        result = replace(result, widths=paper_widths(scenario, result.plan).as_dict())
    return result


def _check_options(time_limit: float, method: Method, stance: Stance, alpha: float) -> None:
    if number_fault(time_limit) or time_limit <= 0:
        raise ScenarioError(f"The time limit must be a number of seconds above 0, not {quoted(time_limit)}.")
    if number_fault(alpha) or not 0 <= alpha <= 1:
        raise ScenarioError(f"Alpha must be between 0 and 1, not {quoted(alpha)}.")
    for what, value, choices in (("method", method, get_args(Method)), ("stance", stance, get_args(Stance))):
        if value not in choices:
            raise ScenarioError(f"The {what} must be {listing(choices, joiner='or')}, not {quoted(value)}.")


def _verified(question: Question, outcome: Outcome, recheck: _Recheck) -> Result:
    scenario, plan = question.scenario, outcome.plan
    if outcome.infeasible:
        return Result(status="infeasible", message=outcome.infeasible)
    bound = outcome.lower_bound
    bound = max(float(bound), 0.0) if bound is not None and math.isfinite(bound) else None
    if plan is None:
        cause = outcome.gave_up or "No plan was found within the time limit."
        return Result(status="no_plan", message=cause, lower_bound=bound)
    evaluation = recheck(plan)
    if evaluation.violations:
        return Result(status="no_plan", message=f"The plan found failed its recheck: {evaluation.violations[0]}")
    cost = evaluation.cost
    slack = proof_tolerance(scenario) * cost + _cost_of_rounding(scenario, evaluation.trips)
    if cost <= slack:
        bound = bound or 0.0
    elif bound is not None and bound > cost + slack:
        # A bound above a verified plan is a numerical failure, and proves nothing.
        bound = None
    proven = bound is not None and cost - bound <= slack
    if proven:
        message = "Proven best."
    elif bound:
        message = f"Not proven best: a better plan could save at most {percent(1 - bound / cost)}."
    else:
        message = "The best plan found, not proven best."
    return Result(
        status="optimal" if proven else "feasible",
        message=message,
        cost=cost,
        lower_bound=None if bound is None else min(bound, cost),
        placements=plan.placements,
        assignments=plan.assignments,
        shares=_all_shares(scenario, plan),
        unserved=unserved(scenario, evaluation.trips, question.stance, question.alpha),
        cost_range=evaluation.cost_range,
        notices=(*what_is_missing(scenario, plan), *evaluation.warnings),
    )


def _cost_of_rounding(scenario: Scenario, trips: Trips) -> float:
    """The cost of moving every trip's end by a rounding error, which matters only when the optimum is 0."""
    if scenario.objective == "coverage" or scenario.distances:
        return 0.0
    places = np.vstack([trips.places, *scenario.arrays.region_bounds])
    step = geometry.rounding_slack(places[~np.isnan(places[:, 0])])
    rate = scenario.rate if scenario.objective == "total" else 1.0
    length = (travel_of(scenario).scale or 1) * scenario.metric.distance(np.zeros(2), np.full(2, step))
    return float(rate * ordinary_weight(trips.pairs.weight) * length)


def _all_shares(scenario: Scenario, plan: Plan) -> dict[str, Mapping[str, float]] | None:
    if not scenario.split_demand:
        return None
    split, left_out = plan.shares or {}, set(plan.unserved)
    return {name: split.get(name, {one: 1.0}) for name, one in (plan.assignments or {}).items() if name not in left_out}
