"""Which algorithm answers which kind of scenario."""

from facloc.errors import ScenarioError
from facloc.scenario import Scenario
from facloc.solver.flows.solve import solve_flows
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress
from facloc.types import Method


def run_algorithm(scenario: Scenario, problem: Problem, method: Method, progress: Progress) -> Outcome:
    if scenario.service == "flows" and not scenario.is_geographic:
        return solve_flows(problem, method, progress)
    raise ScenarioError("This kind of scenario cannot be solved yet.")
