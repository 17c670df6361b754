"""Which algorithm answers which kind of scenario."""

from facloc.errors import ScenarioError
from facloc.solver.direct import solve_direct
from facloc.solver.feasibility import unfilled_regions
from facloc.solver.floor import entry as floor
from facloc.solver.progress import Outcome, Progress, Question
from facloc.solver.routed import entry as routed
from facloc.solver.sites import entry as sites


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
    if cause := unfilled_regions(scenario):
        return Outcome(infeasible=cause)
    if sites.applies(question):
        return sites.solve(question, progress)
    if routed.applies(question):
        return routed.solve(question, progress)
    if floor.applies(question):
        return floor.solve(question, progress)
    return solve_direct(question, progress)
