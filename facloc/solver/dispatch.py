"""Which algorithm answers which kind of scenario."""

from facloc.errors import ScenarioError
from facloc.scenario import Scenario
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress
from facloc.types import Method


def run_algorithm(scenario: Scenario, problem: Problem, method: Method, progress: Progress) -> Outcome:
    raise ScenarioError("This kind of scenario cannot be solved yet.")
