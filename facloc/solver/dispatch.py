"""Which algorithm answers which kind of scenario."""

from dataclasses import replace

from facloc.errors import ScenarioError
from facloc.geography import Graticule, Sphere
from facloc.scenario import Scenario
from facloc.solver.flows.solve import solve_flows
from facloc.solver.nearest import causes
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.nearest.solve import solve_nearest
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress
from facloc.solver.sphere.solve import PlaneSolver, solve_on_graticule, solve_on_sphere
from facloc.types import Method


def run_algorithm(scenario: Scenario, problem: Problem, method: Method, progress: Progress) -> Outcome:
    if scenario.service == "flows":
        return _in_any_coordinates(problem, lambda flat, clock: solve_flows(flat, method, clock), progress)
    if method == "paper":
        raise ScenarioError(
            'The method "paper" cannot be combined with "service": "nearest": '
            "the paper's models charge each point for every facility."
        )
    causes.refuse_pins_without_distances(scenario, problem)
    notices = causes.missing_routes(scenario, problem)
    if cause := causes.plain_cause(scenario, Pricing(problem)):
        return Outcome(infeasible=cause, notices=notices)

    def explained(outcome: Outcome) -> Outcome:
        return replace(outcome, notices=(*outcome.notices, *notices))

    at_candidates = all(len(cell) == 1 for cell in problem.cells)
    if problem.distance_table is not None or (at_candidates and isinstance(problem.metric, Sphere)):
        return explained(solve_nearest(problem, progress.through(explained)))
    return explained(_in_any_coordinates(problem, solve_nearest, progress.through(explained)))


def _in_any_coordinates(problem: Problem, solve: PlaneSolver, progress: Progress) -> Outcome:
    if isinstance(problem.metric, Sphere):
        return solve_on_sphere(problem, problem.metric, solve, progress)
    if isinstance(problem.metric, Graticule):
        return solve_on_graticule(problem, problem.metric, solve, progress)
    return solve(problem, progress)
