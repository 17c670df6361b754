"""Which algorithm answers which kind of scenario."""

from facloc.errors import ScenarioError
from facloc.solver.floor import entry as floor
from facloc.solver.flows.solve import solve_flows
from facloc.solver.posing import solve_as_problem
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress, Question
from facloc.solver.routed import entry as routed
from facloc.solver.service import solve_service
from facloc.solver.sites import entry as sites
from facloc.solver.sphere.solve import in_any_coordinates


def run_algorithm(question: Question, progress: Progress) -> Outcome:
    scenario = question.scenario
    if question.method == "paper" and scenario.service == "nearest":
        raise ScenarioError(
            'The method "paper" cannot be combined with "service": "nearest": '
            "the paper's models charge each point for every facility."
        )
    if question.method == "paper" and scenario.travel != "direct" and not scenario.distances:
        raise ScenarioError(
            f'The method "paper" cannot be combined with "travel": "{scenario.travel}": '
            'the paper\'s models know only direct trips. Use the method "auto".'
        )
    if sites.applies(question):
        return sites.solve(question, progress)
    if routed.applies(question):
        return routed.solve(question, progress)
    if floor.applies(question):
        return floor.solve(question, progress)
    if scenario.service == "nearest":
        return solve_service(question, progress)

    def with_flows(problem: Problem, progress: Progress) -> Outcome:
        return in_any_coordinates(problem, lambda flat, clock: solve_flows(flat, question.method, clock), progress)

    return solve_as_problem(question, with_flows, progress)
