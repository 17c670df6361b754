"""Take out of the areas' fixed costs the huge part that no good plan can change, which would drown the trips.

A step between two fixed costs that is larger than anything the trips and moves could save is as forbidding when cut
down to that size. What is cut off is paid at least as in the assignment that pays least of it, so bounds stay true.
"""

from dataclasses import replace

import numpy as np

from facloc.basics.geometry import BOX_CORNERS
from facloc.solver.flows.assignment import Assignment
from facloc.solver.flows.options import Options
from facloc.solver.problem import Problem


def without_unavoidable_costs(problem: Problem, options: Options) -> tuple[Problem, float]:
    """The problem with smaller fixed costs, and the rest: infinite if the required regions cannot all be filled."""
    if not problem.fixed_costs.any() and not options.required.any():
        return problem, 0.0
    extent = np.ptp(np.vstack([problem.points, options.shapes.corners]), axis=0) + problem.boxes.max(initial=0)
    longest = problem.norm(BOX_CORNERS * extent).max()
    forbidding = longest * (problem.flows.sum() + problem.links.sum()) + problem.moving_costs.sum()
    levels, rank = np.unique(problem.fixed_costs, return_inverse=True)
    steps = np.diff(levels, prepend=0)
    kept = np.minimum(steps, 2 * forbidding or np.inf)
    rest = Assignment(np.where(options.alive, np.cumsum(steps - kept)[rank][options.cell], np.inf), options.seats).value
    return replace(problem, fixed_costs=np.cumsum(kept)[rank]), rest
