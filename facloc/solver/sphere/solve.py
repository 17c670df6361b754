"""Solve a map problem in the plane, then refine the plan and correct the bound on the sphere."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from facloc.basics.sphere import Sphere
from facloc.basics.words import percent
from facloc.scenario.geography import Graticule
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress
from facloc.solver.projection import Azimuthal, Stretched
from facloc.solver.sphere.refinement import refined

PlaneSolver = Callable[[Problem, Progress], Outcome]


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
    is_wide = chart.stretch > 1 + problem.tolerance / 2
    notices = (_stretch_notice(chart.stretch),) if is_wide else ()

    def back(outcome: Outcome) -> Outcome:
        if solution := outcome.solution:
            solution = replace(solution, positions=chart.back(solution.positions, solution.cells))
        bound = chart.real_bound(outcome.lower_bound or 0.0) or None
        return replace(outcome, solution=solution, lower_bound=bound, notices=(*outcome.notices, *notices))

    flat = solve(chart.flat, progress.within((0.7 if is_wide else 0.9) * progress.remaining).through(back))
    outcome = back(flat)
    if outcome.solution is None:
        return outcome

    def noted(better: Outcome) -> Outcome:
        return replace(better, notices=outcome.notices)

    return noted(refined(problem, chart, outcome.solution, flat.lower_bound or 0.0, progress.through(noted)))


def _stretch_notice(stretch: float) -> str:
    error = f"by up to {percent(stretch - 1)}" if np.isfinite(stretch) else "by more than half"
    return (
        f"The area is wide, so the flat map on which the search began stretches distances {error}. "
        "The plan was then refined and priced on the globe, and any bound allows for that error."
    )


def in_any_coordinates(problem: Problem, solve: PlaneSolver, progress: Progress) -> Outcome:
    if isinstance(problem.metric, Sphere):
        return solve_on_sphere(problem, problem.metric, solve, progress)
    if isinstance(problem.metric, Graticule):
        return solve_on_graticule(problem, problem.metric, solve, progress)
    return solve(problem, progress)
