"""The entry point for `flows` service in the plane. docs/solver.md describes the method."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from facloc.basics.clock import OutOfTime
from facloc.basics.types import Method
from facloc.solver.flows import tuning
from facloc.solver.flows.assignment import Assignment
from facloc.solver.flows.costs import Costs, Goal
from facloc.solver.flows.cutting_planes import CuttingPlanes
from facloc.solver.flows.fixed_costs import without_unavoidable_costs
from facloc.solver.flows.incumbent import Incumbent
from facloc.solver.flows.level_sets import below_level
from facloc.solver.flows.options import Options
from facloc.solver.flows.paper import refuse_what_it_cannot_express, solve_paper_model
from facloc.solver.flows.total import minimise_total
from facloc.solver.flows.worst import minimise_worst
from facloc.solver.problem import Problem
from facloc.solver.progress import OPEN_TIE, Outcome, Progress

_REQUIRED_UNFILLED = "The areas that must be used cannot each have a facility that is allowed there and fits."
_NO_PAPER_PLAN = "The paper's model found no plan within the time limit, so this is only a first guess."


def solve_flows(problem: Problem, method: Method, progress: Progress) -> Outcome:
    """Every facility must be able to have a slot (see `feasibility`)."""
    problem, origin, scale = problem.normalised()
    options = Options.of(problem)
    problem, unavoidable = without_unavoidable_costs(problem, options)
    if unavoidable == np.inf:
        return Outcome(infeasible=_REQUIRED_UNFILLED)
    costs = Costs(problem)
    constant = costs.constant + unavoidable if problem.objective == "total" else 0.0

    def restored(outcome: Outcome) -> Outcome:
        plan = outcome.solution and replace(outcome.solution, positions=origin + scale * outcome.solution.positions)
        return replace(outcome, solution=plan, lower_bound=scale * ((outcome.lower_bound or 0) + constant))

    progress = progress.through(restored)
    if method == "paper":
        return restored(_by_paper_model(costs, options, progress))
    if problem.objective == "worst":
        return restored(_least_worst(costs, options, progress))
    best = _first_plan(costs, options, Goal(), progress)
    _search_and_prove(options, best)
    return restored(best.outcome)


def _first_plan(costs: Costs, options: Options, goal: Goal, progress: Progress) -> Incumbent:
    """Each facility as near as the slots allow to the centre of gravity of its trips."""
    problem = costs.problem
    weights = problem.flows.sum(axis=1, keepdims=True)
    targets = problem.flows @ problem.points / np.where(weights > 0, weights, 1)
    scores = weights * problem.norm(options.centres - targets[:, None]) + costs.charges(options.cell)
    choice = Assignment(np.where(options.alive, scores, np.inf), options.seats).choice
    best = Incumbent(costs, goal, progress)
    best.offer(options.cells_of(choice), options.centres_of(choice))
    return best


def _search_and_prove(options: Options, best: Incumbent) -> None:
    if best.is_finished:
        return
    cutting = CuttingPlanes(best)
    with suppress(OutOfTime):
        if best.goal.cap < np.inf:
            options = below_level(options, cutting.for_worst.webers, best.goal.loose_cap)
        (minimise_worst if best.goal.worst else minimise_total)(options, cutting, best)


def _least_worst(costs: Costs, options: Options, progress: Progress) -> Outcome:
    best = _first_plan(costs, options, Goal(worst=True), progress.within(tuning.WORST_SHARE * progress.remaining))
    _search_and_prove(options, best)
    best.report(now=True)
    if progress.expired:
        return replace(best.outcome, notices=(OPEN_TIE,))

    def with_worst_bound(outcome: Outcome) -> Outcome:
        return replace(outcome, lower_bound=best.outcome.lower_bound)

    tied = Incumbent(costs, Goal(cap=best.value), progress.through(with_worst_bound))
    tied.adopt(best.solution, costs.total(best.solution.cells, best.solution.positions))
    _search_and_prove(options, tied)
    return replace(with_worst_bound(tied.outcome), notices=() if tied.bound >= tied.cutoff else (OPEN_TIE,))


def _by_paper_model(costs: Costs, options: Options, progress: Progress) -> Outcome:
    refuse_what_it_cannot_express(costs.problem)
    guess = _first_plan(costs, options, Goal(), progress).solution
    solution, bound = solve_paper_model(costs.problem, progress)
    return Outcome(solution or guess, max(bound, 0), notices=() if solution else (_NO_PAPER_PLAN,))
