"""Solve a map problem in the plane, then refine the plan and correct the bound on the sphere."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from facloc.geography import Graticule, Sphere
from facloc.solver.nearest.locate import EXACT, located
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.nearest.search import settled
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress, Solution
from facloc.solver.sphere.projection import Azimuthal, Stretched
from facloc.words import percent

PlaneSolver = Callable[[Problem, Progress], Outcome]

_REFINING_SHARE = 0.1


def solve_on_graticule(problem: Problem, metric: Graticule, solve: PlaneSolver, progress: Progress) -> Outcome:
    chart = Stretched(problem, metric)

    def back(outcome: Outcome) -> Outcome:
        if solution := outcome.solution:
            outcome = replace(outcome, solution=replace(solution, positions=chart.back(solution.positions)))
        if chart.is_exact:
            return outcome
        notice = "The data span more than half the globe, and the search ignored trips that go the other way round."
        return replace(outcome, lower_bound=None, notices=(*outcome.notices, notice))

    return back(solve(chart.flat, progress.through(back)))


def solve_on_sphere(problem: Problem, metric: Sphere, solve: PlaneSolver, progress: Progress) -> Outcome:
    chart = Azimuthal(problem, metric)

    def back(outcome: Outcome) -> Outcome:
        if solution := outcome.solution:
            solution = replace(solution, positions=chart.back(solution.positions, solution.cells))
        return replace(outcome, solution=solution, lower_bound=None)

    outcome = back(solve(chart.flat, progress.within((1 - _REFINING_SHARE) * progress.remaining).through(back)))
    return replace(outcome, solution=outcome.solution and _refined(problem, outcome.solution, progress))


def _refined(problem: Problem, solution: Solution, progress: Progress) -> Solution:
    pricing = Pricing(problem)
    if solution.served_by is None:
        layout = pricing.priced(solution.cells, solution.positions, np.zeros(pricing.points, np.intp))
        return replace(solution, positions=located(pricing, layout, EXACT).positions)
    layout = pricing.priced(solution.cells, solution.positions, solution.served_by)
    return settled(pricing, layout, progress, EXACT).solution
