"""The entry point: choose an algorithm, then verify and price what it returns."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import get_args

import numpy as np

from facloc.basics import geometry
from facloc.basics.sphere import near_longitude
from facloc.basics.types import Method, Stance
from facloc.basics.values import number_fault
from facloc.basics.words import listing, percent, quoted
from facloc.errors import ScenarioError
from facloc.fuzzy.widths import paper_widths
from facloc.plans.evaluation import evaluate, region_growth
from facloc.result import Placement, Plan, Result
from facloc.scenario import Scenario
from facloc.solver.dispatch import run_algorithm
from facloc.solver.feasibility import slot_shortage, vanished_regions
from facloc.solver.problem import Problem, build_problem
from facloc.solver.progress import Outcome, Progress, Solution

DEFAULT_TIME_LIMIT = 30.0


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
    started = time.monotonic()
    problem = build_problem(scenario, stance, alpha)
    vanished = vanished_regions(scenario, region_growth(stance, alpha))
    notices = (
        *scenario.norm.notices,
        *filter(None, [vanished, _unpaid_costs(scenario), _without_traffic(scenario, problem)]),
    )

    def finished(outcome: Outcome) -> Result:
        result = _verified(scenario, problem, outcome, alpha)
        seconds = time.monotonic() - started
        all_notices = (*result.notices, *outcome.notices, *notices)
        return replace(result, stance=stance, alpha=alpha, notices=all_notices, seconds=seconds)

    if shortage := slot_shortage(scenario, problem):
        cause = f"{shortage}; t{vanished[1:]}" if vanished else f"{shortage}."
        return finished(Outcome(infeasible=cause))
    progress = Progress(started + time_limit)
    if on_progress:
        progress = replace(progress, report=lambda outcome: on_progress(finished(outcome)))
    result = finished(run_algorithm(scenario, problem, method, progress))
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


def _unpaid_costs(scenario: Scenario) -> str | None:
    if scenario.objective != "total" and any(region.fixed_cost for region in scenario.regions):
        return "Fixed costs count only towards the total, so here they merely break ties."
    return None


def _without_traffic(scenario: Scenario, problem: Problem) -> str | None:
    traffic = problem.flows.sum(axis=1) + problem.links.sum(axis=1)
    idle = [
        row.name for row, trips in zip(scenario.facilities, traffic, strict=True) if not trips and not row.is_pinned
    ]
    if scenario.service == "flows" and idle:
        return f"There is no traffic to or from {listing(idle)}, so one place is as good as another. Add some flows."
    return None


def _verified(scenario: Scenario, problem: Problem, outcome: Outcome, alpha: float) -> Result:
    if outcome.infeasible:
        return Result(status="infeasible", message=outcome.infeasible)
    bound = outcome.lower_bound
    bound = max(float(bound), 0.0) if bound is not None and math.isfinite(bound) else None
    if outcome.solution is None:
        return Result(status="no_plan", message="No plan was found within the time limit.", lower_bound=bound)
    plan = _plan(scenario, problem, outcome.solution)
    evaluation = evaluate(scenario, plan, problem.stance, alpha)
    if evaluation.violations:
        return Result(status="no_plan", message=f"The plan found failed its recheck: {evaluation.violations[0]}")
    cost = evaluation.cost
    slack = problem.tolerance * cost + _cost_of_rounding(problem, evaluation.trips.pairs.weight.sum())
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
        cost_range=evaluation.cost_range,
        notices=evaluation.warnings,
    )


def _cost_of_rounding(problem: Problem, total_weight: float) -> float:
    """The cost of moving every trip's end by a rounding error, which matters only when the optimum is 0."""
    if problem.objective == "coverage" or problem.distance_table is not None:
        return 0.0
    step = geometry.rounding_slack(np.vstack([problem.points, *problem.cells]))
    return float(total_weight * problem.metric.distance(np.zeros(2), np.full(2, step)))


def _plan(scenario: Scenario, problem: Problem, solution: Solution) -> Plan:
    region_names = [*(region.name for region in scenario.regions), None]
    placements = []
    for facility, cell, position in zip(scenario.facilities, solution.cells, solution.positions, strict=True):
        corners = problem.cells[cell]
        inside = geometry.nearest_point(corners, position)
        # 3.9999999999999996 is a solver's way of writing 4.
        tidy = np.round(inside, 8)
        x, y = np.where(np.abs(tidy - inside) <= geometry.rounding_slack(corners) / 20, tidy, inside) + 0.0
        if facility.is_pinned:
            x, y = facility.x, facility.y
        elif scenario.is_geographic:
            x = near_longitude(x, 0.0)
        placements.append(Placement(facility.name, region_names[problem.cell_region[cell]], float(x), float(y)))
    if solution.served_by is None:
        return Plan(tuple(placements))
    served = zip(scenario.existing, solution.served_by.tolist(), strict=True)
    return Plan(tuple(placements), {point.name: scenario.facilities[at].name for point, at in served})
