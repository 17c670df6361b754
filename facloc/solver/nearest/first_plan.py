"""A layout to start from. With many points it comes from a search on a sample, at a fraction of the work."""

from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree

from facloc.solver.nearest import tuning
from facloc.solver.nearest.assignment import Allocator
from facloc.solver.nearest.incumbent import Incumbent
from facloc.solver.nearest.locate import is_weber
from facloc.solver.nearest.pricing import Pricing
from facloc.solver.nearest.search import Search
from facloc.solver.nearest.site_pool import sample_sites
from facloc.solver.problem import Problem
from facloc.solver.progress import Progress


def first_plan(pricing: Pricing, progress: Progress) -> Incumbent:
    """Facilities matched to slots, required areas first and then the roomiest, each at a random site of its area."""
    random, count = np.random.default_rng(0), pricing.facilities
    cells, places = sample_sites(pricing, random)
    regions, demand = pricing.regions[cells], pricing.problem.demands.sum() or 1
    draws = np.where(pricing.allowed[:, cells], 1e-3 * random.random((count, len(cells))), np.inf)
    draws -= (cells >= 0) * (
        1 + np.minimum(pricing.room[:, None], pricing.area_room[regions]).clip(max=demand) / demand
    )
    cheapest = np.full((len(pricing.slots), count), np.inf)
    np.minimum.at(cheapest, regions, draws.T)
    slot_region = np.repeat(np.arange(len(pricing.slots)), pricing.slots)
    is_required = pricing.required[slot_region] & (np.diff(slot_region, prepend=-1) > 0)
    taken = slot_region[linear_sum_assignment(cheapest[slot_region].T - 3 * count * is_required)[1]]
    sites = np.where(regions == taken[:, None], draws, np.inf).argmin(axis=1)
    best = Incumbent(pricing, progress, Allocator(pricing, progress).assigned(cells[sites], places[sites], np.inf))
    best.report()
    return best


def search_sample(best: Incumbent, progress: Progress) -> bool:
    """False if the points are too few for that to pay."""
    pricing = best.pricing
    size = max(tuning.SAMPLE_POINTS, tuning.SAMPLE_POINTS_A_FACILITY * pricing.facilities)
    if pricing.points < tuning.SAMPLE_FROM * size or not pricing.weights.any():
        return False
    sample = first_plan(Pricing(_sample(pricing, size)), Progress(progress.deadline))
    search = Search(sample, sample.progress)
    search.run(0)
    best.offer(best.allocator.assigned(sample.layout.cells, sample.layout.positions, sample.layout.score.cost))
    best.report()
    search.run(tuning.SAMPLE_PATIENCE // (1 if is_weber(pricing) and not pricing.is_capacitated else 4))
    if not best.progress.expired:
        best.offer_places(sample.layout.cells, sample.layout.positions)
    return True


def _sample(pricing: Pricing, size: int) -> Problem:
    """Systematic sampling in proportion to weight, which keeps every heavy point.

    The points are taken in the order of a k-d tree, so each neighbourhood gets its due.
    """
    problem, marks = pricing.problem, (np.arange(size) + 0.5) * pricing.weights.sum() / size
    order = KDTree(problem.points, leafsize=2).indices
    draws = np.bincount(order[np.searchsorted(pricing.weights[order].cumsum(), marks)], minlength=pricing.points)
    rows = np.flatnonzero(draws + problem.flows.sum(axis=0))
    weights = draws[rows] * pricing.weights.sum() / size
    demands = problem.demands[rows] * weights / np.maximum(pricing.weights[rows], 1e-100)
    return replace(
        problem,
        points=problem.points[rows],
        boxes=problem.boxes[rows],
        flows=problem.flows[:, rows],
        weights=pricing.weights[rows] if problem.objective == "worst" else weights,
        demands=demands * problem.demands.sum() / (demands.sum() or 1),
    )
