"""The places that the search may move a facility to. Each function returns their cells and their positions."""

import numpy as np

from facloc.basics import geometry
from facloc.basics.types import Floats, Ints
from facloc.solver.nearest import tuning
from facloc.solver.nearest.pricing import Layout, Pricing


def sample_sites(pricing: Pricing, random: np.random.Generator) -> tuple[Ints, Floats]:
    """Every candidate point, and in each area its middle and its places nearest to suppliers and to some points."""
    problem, sites = pricing.problem, []
    share = max(2, tuning.POOL_SITES // max(pricing.is_area.sum(), 1))
    for corners in problem.cells:
        if len(corners) > 1:
            points = problem.points[random.choice(pricing.points, min(share, pricing.points), replace=False)]
            nearest = geometry.nearest_point(corners, np.vstack([points, problem.suppliers[:share]]))
            corners = np.unique(np.vstack([corners.mean(axis=0), nearest]), axis=0)
        sites.append(corners)
    cells = np.repeat(np.arange(len(sites)), [len(places) for places in sites])
    if problem.optional.any():
        return np.append(cells, -1), np.vstack([*sites, problem.points[0]])
    return cells, np.vstack(sites)


def nudged_sites(pricing: Pricing, layout: Layout, count: int, random: np.random.Generator) -> tuple[Ints, Floats]:
    """Places in each facility's cell, from a hair to a whole radius away from it."""
    movers, problem = np.flatnonzero(pricing.is_area[layout.cells]), pricing.problem
    each = max(1, count // pricing.facilities)
    radius = pricing.radius / problem.metric.distance(np.zeros(2), np.eye(2)).max()
    steps = radius * 50 ** -random.random((len(movers), each, 1)) * random.normal(size=(len(movers), each, 2))
    around = zip(layout.cells[movers], layout.positions[movers, None] + steps, strict=True)
    places = [geometry.nearest_point(problem.cells[cell], nudged) for cell, nudged in around]
    return np.repeat(layout.cells[movers], each), np.reshape(places, (-1, 2))
