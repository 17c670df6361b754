"""Which algorithm answers which kind of scenario."""

from dataclasses import replace

from facloc.basics.sphere import Sphere
from facloc.basics.types import Method
from facloc.errors import ScenarioError
from facloc.scenario import Scenario
from facloc.scenario.geography import Graticule, swap_notice
from facloc.solver.flows.solve import solve_flows
from facloc.solver.nearest import causes
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.nearest.solve import solve_nearest
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress
from facloc.solver.sphere.solve import PlaneSolver, solve_on_graticule, solve_on_sphere


def run_algorithm(scenario: Scenario, problem: Problem, method: Method, progress: Progress) -> Outcome:
    notices = [*filter(None, [swap_notice(scenario), causes.missing_routes(scenario, problem)])]

    def noted(outcome: Outcome) -> Outcome:
        return replace(outcome, notices=(*notices, *outcome.notices))

    progress = progress.through(noted)
    if scenario.service == "nearest":
        return noted(_nearest(scenario, problem, method, progress))
    return noted(_in_any_coordinates(problem, lambda flat, clock: solve_flows(flat, method, clock), progress))


def _nearest(scenario: Scenario, problem: Problem, method: Method, progress: Progress) -> Outcome:
    if method == "paper":
        raise ScenarioError(
            'The method "paper" cannot be combined with "service": "nearest": '
            "the paper's models charge each point for every facility."
        )
    causes.refuse_pins_without_distances(scenario, problem)
    pricing = Pricing(problem)
    if cause := causes.plain_cause(scenario, pricing):
        return Outcome(infeasible=cause)
    if problem.distance_table is not None or not (pricing.is_flat or pricing.is_area.any()):
        outcome = solve_nearest(problem, progress)
    else:
        outcome = _in_any_coordinates(problem, solve_nearest, progress)
    return Outcome(infeasible=causes.proven_cause(scenario, pricing)) if outcome.infeasible else outcome


def _in_any_coordinates(problem: Problem, solve: PlaneSolver, progress: Progress) -> Outcome:
    if isinstance(problem.metric, Sphere):
        return solve_on_sphere(problem, problem.metric, solve, progress)
    if isinstance(problem.metric, Graticule):
        return solve_on_graticule(problem, problem.metric, solve, progress)
    return solve(problem, progress)
