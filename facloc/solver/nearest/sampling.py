"""Search on a sample of the points first: it finds the right districts at a fraction of the work."""

from dataclasses import replace

import numpy as np

from facloc.solver.nearest.assignment import assigned
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.nearest.search import Search
from facloc.solver.progress import Progress

_LEAST_POINTS, _POINTS_A_FACILITY, _KICKS = 1_200, 20, 24


def start_from_sample(best: Incumbent) -> bool:
    """False if the points are too few for that to pay."""
    pricing, problem = best.pricing, best.pricing.problem
    size = max(_LEAST_POINTS, _POINTS_A_FACILITY * pricing.facilities)
    if pricing.points < 2.5 * size or not pricing.weights.any():
        return False
    # Systematic sampling in proportion to weight keeps every heavy point.
    marks = (np.arange(size) + 0.5) * pricing.weights.sum() / size
    draws = np.bincount(np.searchsorted(pricing.weights.cumsum(), marks), minlength=pricing.points)
    rows = np.flatnonzero(draws + problem.flows.sum(axis=0))
    weights = draws[rows] * pricing.weights.sum() / size
    demands = problem.demands[rows] * weights / np.maximum(pricing.weights[rows], 1e-100)
    sample = replace(
        problem,
        points=problem.points[rows],
        boxes=problem.boxes[rows],
        flows=problem.flows[:, rows],
        weights=pricing.weights[rows] if problem.objective == "worst" else weights,
        demands=demands * problem.demands.sum() / (demands.sum() or 1),
        distance_table=None if problem.distance_table is None else problem.distance_table[rows],
    )
    search = Search(Pricing(sample), Progress(best.progress.deadline))
    search.descend()
    first = search.best.layout
    best.offer(assigned(pricing, first.cells, first.positions, first.score.cost))
    if not best.progress.expired:
        best.report()
        search.run(_KICKS if pricing.is_weber and not pricing.is_capacitated else _KICKS // 4)
        best.offer_settled(search.best.layout.cells, search.best.layout.positions, None)
    return True
