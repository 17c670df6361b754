"""The entry point for direct travel where facilities need not keep clear of each other, nor stand on listed sites."""

import math

from facloc.basics.sphere import Sphere
from facloc.solver.flows.solve import solve_flows
from facloc.solver.nearest import tuning
from facloc.solver.nearest.causes import proven_cause
from facloc.solver.nearest.joint_model import is_small
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.nearest.solve import solve_nearest
from facloc.solver.posing import solve_as_problem
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress, Question
from facloc.solver.sites.causes import capacity_shortfall
from facloc.solver.sphere.solve import in_any_coordinates


def solve_direct(question: Question, progress: Progress) -> Outcome:
    if question.scenario.service == "nearest":
        return _solve_service(question, progress)

    def with_flows(problem: Problem, progress: Progress) -> Outcome:
        return in_any_coordinates(problem, lambda flat, clock: solve_flows(flat, question.method, clock), progress)

    return solve_as_problem(question, with_flows, progress)


def _solve_service(question: Question, progress: Progress) -> Outcome:
    def explained(problem: Problem, progress: Progress) -> Outcome:
        if shortfall := capacity_shortfall(question.scenario):
            return Outcome(infeasible=shortfall)
        outcome = solve_served(problem, progress)
        if outcome.solution is None and outcome.lower_bound == math.inf:
            return Outcome(infeasible=proven_cause(question.scenario, problem, solve_served, progress))
        if outcome.solution is None and not progress.expired:
            return Outcome(gave_up="No plan was found, and the problem is too large to tell whether there is one.")
        return outcome

    finishing = tuning.FINISHING_SECONDS * len(question.scenario.existing)
    return solve_as_problem(question, explained, progress.within(progress.remaining - finishing))


def solve_served(problem: Problem, progress: Progress) -> Outcome:
    if isinstance(problem.metric, Sphere) and not _needs_flat_map(Pricing(problem)):
        return solve_nearest(problem, progress)
    return in_any_coordinates(problem, solve_nearest, progress)


def _needs_flat_map(pricing: Pricing) -> bool:
    """The proofs for listed flows and the joint model know only the plane."""
    is_packing = pricing.is_capacitated and pricing.problem.objective == "total"
    return pricing.has_flows or (is_packing and is_small(pricing))
