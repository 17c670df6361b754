"""Search for a layout in which each point is served by one facility."""

from facloc.solver.nearest.pricing import Pricing
from facloc.solver.nearest.search import Search
from facloc.solver.problem import Problem
from facloc.solver.progress import Outcome, Progress


def solve_nearest(problem: Problem, progress: Progress) -> Outcome:
    search = Search(Pricing(problem), progress)
    search.run(12)
    return search.best.outcome()
