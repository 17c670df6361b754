"""From a question to a `Problem`, and from an algorithm's solution back to a plan."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from facloc.basics import geometry
from facloc.basics.sphere import near_longitude
from facloc.basics.types import Bools
from facloc.plans.evaluation import region_growth
from facloc.result import Placement, Plan
from facloc.scenario import Scenario
from facloc.solver.feasibility import slot_shortage, vanished_regions
from facloc.solver.problem import Problem, build_problem
from facloc.solver.progress import Outcome, Progress, Question, Solution

Algorithm = Callable[[Problem, Progress], Outcome]


@dataclass(frozen=True)
class Loosened(Question):
    """A relaxation of a floor, in which facilities keep clear of only the existing items that are `minded`."""

    minded: Bools | None = None


def solve_as_problem(question: Question, algorithm: Algorithm, progress: Progress) -> Outcome:
    scenario, minded = question.scenario, question.minded if isinstance(question, Loosened) else None
    problem = build_problem(scenario, question.stance, question.alpha, minded)
    if shortage := slot_shortage(scenario, problem):
        vanished = vanished_regions(scenario, region_growth(question.stance, question.alpha))
        return Outcome(infeasible=f"{shortage}; t{vanished[1:]}" if vanished else f"{shortage}.")

    def answered(outcome: Outcome) -> Outcome:
        plan = plan_of(scenario, problem, outcome.solution) if outcome.solution else None
        return replace(outcome, plan=plan, lower_bound=outcome.lower_bound and problem.unit * outcome.lower_bound)

    return answered(algorithm(problem, progress.through(answered)))


def plan_of(scenario: Scenario, problem: Problem, solution: Solution) -> Plan:
    built = np.flatnonzero(solution.cells >= 0).tolist()
    placements = tuple(_placement(scenario, problem, solution, at) for at in built)
    if solution.served_by is None:
        return Plan(placements)
    points, facilities = scenario.arrays.names, [row.name for row in scenario.facilities]
    assignments = {points[point]: facilities[at] for point, at in enumerate(solution.served_by.tolist()) if at >= 0}
    shares = None
    if (split := solution.shares) is not None:
        shares = {
            points[point]: {facilities[at]: float(split[point, at]) for at in np.flatnonzero(split[point])}
            for point in np.flatnonzero(np.count_nonzero(split, axis=1) > 1)
        }
    unserved = () if solution.unserved is None else tuple(points[at] for at in np.flatnonzero(solution.unserved))
    return Plan(placements, assignments, shares, unserved)


def _placement(scenario: Scenario, problem: Problem, solution: Solution, at: int) -> Placement:
    facility, cell = scenario.facilities[at], solution.cells[at]
    corners, index = problem.cells[cell], problem.cell_region[cell]
    region = scenario.regions[index].name if index < len(scenario.regions) else None
    if cell == problem.homes[at] and facility.home:
        return Placement(facility.name, region, float(facility.home[0]), float(facility.home[1]))
    if np.isnan(corners).any():
        return Placement(facility.name, region, None, None)
    inside = corners[0] if len(corners) == 1 else geometry.nearest_point(corners, solution.positions[at])
    # 3.9999999999999996 is a solver's way of writing 4.
    tidy = np.round(inside, 8)
    x, y = np.where(np.abs(tidy - inside) <= geometry.rounding_slack(corners) / 20, tidy, inside) + 0.0
    x = near_longitude(x, 0.0) if scenario.is_geographic else x
    return Placement(facility.name, region, float(x), float(y), bool(problem.turned[cell]))
