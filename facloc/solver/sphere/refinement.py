"""Improve a plan from the flat map with great-circle distances, and win back the proof that the projection cost."""

from dataclasses import replace

import numpy as np

from facloc.solver.nearest import tuning
from facloc.solver.nearest.covering import find_any_plan
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.pricing import Assignment, Pricing
from facloc.solver.nearest.solve import prove, search
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress, Solution
from facloc.solver.projection import Azimuthal

# Beyond this the flat map may have led the search to the wrong areas, not just to the wrong spots in them.
_MISLEADING_STRETCH = 1.01


def refined(problem: Problem, chart: Azimuthal, start: Solution, flat_bound: float, progress: Progress) -> Outcome:
    """For either service: flows are a nearest problem in which the points themselves weigh nothing."""
    pricing = Pricing(problem if len(problem.points) else _with_a_point(problem))
    served_by = np.zeros(pricing.points, np.intp) if start.served_by is None else start.served_by
    if start.served_by is None:
        progress = progress.through(_without_assignments)
    layout = pricing.priced(start.cells, start.positions, Assignment(served_by, start.shares))
    best = Incumbent(pricing, progress, layout)
    best.raise_bound(chart.real_bound(flat_bound))
    best.offer(best.allocator.alternated(layout, tuning.EXACT))
    if chart.stretch > _MISLEADING_STRETCH and start.served_by is not None:
        search(best, progress, tuning.PATIENCE * pricing.facilities)
    if not best.is_feasible:
        find_any_plan(best)
    is_proven = best.bound >= best.cost * (1 - 0.99 * problem.tolerance)
    # Where the flat map gave no proof, the globe will give none. Its pieces know nothing of links.
    is_provable = flat_bound >= best.cost * (1 - 10 * problem.tolerance) / min(chart.stretch, 2)
    is_provable &= not (problem.links.any() and pricing.is_area.any())
    if best.is_feasible and not is_proven and (is_provable or pricing.facilities == 1 or not best.bound):
        prove(best)
    outcome = best.outcome()
    return _without_assignments(outcome) if start.served_by is None else outcome


def _with_a_point(problem: Problem) -> Problem:
    flows = np.zeros((len(problem.allowed), 1))
    return replace(problem, points=problem.cells[0][:1], boxes=np.zeros((1, 2)), flows=flows, demands=np.zeros(1))


def _without_assignments(outcome: Outcome) -> Outcome:
    return replace(outcome, solution=outcome.solution and Solution(outcome.solution.cells, outcome.solution.positions))
