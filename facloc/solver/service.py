"""The entry point for `nearest` service."""

from dataclasses import replace

from facloc.solver.nearest import causes
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.nearest.solve import solve_nearest
from facloc.solver.posing import solve_as_problem
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress, Question
from facloc.solver.sphere.solve import in_any_coordinates


def solve_service(question: Question, progress: Progress) -> Outcome:
    scenario = question.scenario

    def algorithm(problem: Problem, progress: Progress) -> Outcome:
        causes.refuse_pins_without_distances(scenario, problem)
        pricing = Pricing(problem)
        if cause := causes.plain_cause(scenario, pricing):
            return Outcome(infeasible=cause)
        if problem.distance_table is not None or not (pricing.is_flat or pricing.is_area.any()):
            outcome = solve_nearest(problem, progress)
        else:
            outcome = in_any_coordinates(problem, solve_nearest, progress)
        if outcome.infeasible:
            outcome = Outcome(infeasible=causes.proven_cause(scenario, pricing))
        return replace(outcome, notices=(*filter(None, [causes.missing_routes(scenario, problem)]), *outcome.notices))

    return solve_as_problem(question, algorithm, progress)
